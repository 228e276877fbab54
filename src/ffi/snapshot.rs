//! Snapshots

use super::prelude::*;
use crate::ops::{diff, revert};

/// Makes a frozen list with the elements and weights that `list` has now. The two share their
/// storage, and a write to `list` copies only the leaf that it changes. A snapshot is shallow, so a
/// list inside it stays live. It has no nodes or slices, and outlives its list.
/// Taking one needs the list alone, as taking a node does, and leaves its nodes and lent values as
/// they were. Any thread may then read or release the snapshot while another writes the list.
/// Taking an element out of storage that a snapshot still shares may give `MINI_ERR_MEMORY`.
/// Errors: `MINI_ERR_BUSY` if a call is part-way through the list, unless that is a snapshot;
/// `MINI_ERR_LIMIT` if 2 to the power of 30 snapshots already share a part of it.
/// Cost: one look at each leaf of up to 256 elements the first time. After that, O(log n) in time and
/// memory for each leaf that has changed since the last one.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_snapshot(
    list: Handle<mini_list>,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || list.borrow()?.snapshot())
}

/// Gives `list` the elements and weights of `from`, and detaches its nodes, which `mini_list_revert`
/// would keep. `from` may be any list, and stays as it was.
/// Restoring a list from itself does nothing.
/// Cost: from a snapshot of the same list, O(log n) for each leaf that differs or has nodes.
/// Otherwise O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_restore(
    list: Handle<mini_list>,
    from: ConstHandle<mini_list>,
) -> mini_status {
    call(|| list.keep()?.restore(&from.keep()?))
}

/// What changed from one list to another, as a list of tuples `(from_index, removed, to_index, added)`
/// in order. Each says that `removed` elements of `from` became `added` elements of `to`, so a view can
/// apply them in order at `to_index`. Elsewhere the lists have the same values and weights. Two values
/// are the same if their kind and bits are, or they are strings with the same bytes. From 1, 2, 3, 4 to
/// 1, 9, 3, 4, 5 it gives `(2, 1, 2, 1)` and `(5, 0, 5, 1)`.
/// No two ranges touch, and none starts or ends with a pair of elements that are the same. A few edits
/// that lie apart among distinct values are given exactly, but other ranges may be wider than they
/// need be. It only reads, so two snapshots may be compared while their list is written.
/// Cost: between versions of one list, O(log n) for each leaf that differs, plus that leaf's elements.
/// O(n log n) at worst.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_diff(
    from: ConstHandle<mini_list>,
    to: ConstHandle<mini_list>,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || diff::diff(&*from.borrow()?, &*to.borrow()?))
}

/// As `mini_list_restore`, but nodes follow their elements. Outside the ranges of
/// `mini_list_diff(list, from)`, a node stays on its element. Inside them, it goes to the added element
/// that has the same value, in whichever range, and several of one value pair up in order. If none is
/// left for it, and the added element at the same distance into its range paired with none, the
/// element counts as set, and the node stays on it. Otherwise its element has been removed.
/// Cost: from a snapshot of the same list, as `mini_list_diff`, plus the elements of all the ranges if a
/// node is inside one. Nodes elsewhere cost nothing. From any other list, O(n log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_revert(
    list: Handle<mini_list>,
    from: ConstHandle<mini_list>,
) -> mini_status {
    call(|| revert::revert(&list.keep()?, &from.keep()?))
}
