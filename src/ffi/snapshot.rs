//! Snapshots

use super::prelude::*;

/// Makes a frozen list with the elements and weights that `list` has now. The two share their
/// storage, and a write to `list` copies only the leaf that it changes. A snapshot is shallow, so a
/// list inside it stays live. It has no nodes or slices, and outlives its list.
/// Taking one needs the list alone, as taking a node does, and leaves its nodes and lent values as
/// they were. Any thread may then read or release the snapshot while another writes the list.
/// Taking an element out of storage that a snapshot still shares may give `MINI_ERR_MEMORY`.
/// Errors: `MINI_ERR_BUSY` if a call is part-way through the list, unless that is a snapshot.
/// Cost: one look at each leaf of up to 256 elements the first time. After that, O(log n) in time and
/// memory for each leaf that has changed since the last one.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_snapshot(
    list: Handle<mini_list>,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || list.borrow()?.snapshot())
}

/// Gives `list` the elements and weights of `from`, and detaches its nodes. `from` may be any list,
/// and stays as it was. Restoring a list from itself does nothing.
/// Cost: from a snapshot of the same list, O(log n) for each leaf that differs or has nodes.
/// Otherwise O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_restore(
    list: Handle<mini_list>,
    from: ConstHandle<mini_list>,
) -> mini_status {
    call(|| list.keep()?.restore(&from.keep()?))
}
