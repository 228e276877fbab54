//! Hosts with a collector of their own

use super::prelude::*;
use crate::value::View;

/// How many references a value has, yours included. 0 for a kind that is not counted, and for
/// a direct value. A host's collector may treat what a list or object holds as its own if it can
/// account for them all. One-character ASCII strings are never freed, and their count means nothing.
/// A list or snapshot that shares elements with another counts one more, since they are not its alone.
/// Finding that out is a read of a list that has had a part in a snapshot, and of no other.
/// Cost: O(1). For a list, as `mini_list_shared_kinds`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_reference_count(value: InValue) -> usize {
    let Ok(value) = value.lend() else { return 0 };
    let mut shares = false;
    quietly(|| shares = matches!(value.view(), View::List(list) if list.shared_kinds() != 0));
    value.count() + usize::from(shares)
}

/// As `mini_reference_count`, without the one more for sharing. It never reads the list, so another
/// thread may be writing it. 0 for NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_owner_count(list: ConstHandle<mini_list>) -> usize {
    list.optional().map_or(0, |list| list.count())
}

/// The kinds of the elements that a list or snapshot shares with another, as the bit `1 << kind` for
/// each. A collector may treat elements of the other kinds as the list's own. 0 for NULL.
/// Cost: O(1) for a list that has had no part in a snapshot, and for a snapshot that has just been
/// taken. Otherwise at most one look at each leaf of up to 256 elements.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_shared_kinds(list: ConstHandle<mini_list>) -> u64 {
    let mut kinds = 0;
    quietly(|| kinds = list.optional().map_or(0, |list| list.shared_kinds()));
    kinds
}

/// Lets a host that counts references store its own strings and objects as they are, with nothing
/// allocated for them. Such a "direct" value has the kind `MINI_KIND_STRING` or `MINI_KIND_OBJECT`.
/// Its `bits` are the host's pointer, which is aligned to 8, plus the `tag` that this gives. Every
/// call takes it as it takes any other string or object, but `mini_collect` does not look inside
/// it. A process has seven tags, and the same `direct` always gets the same one.
/// Errors: `MINI_ERR_ARGUMENT` if `direct` is NULL, its `size` does not cover `bytes`, it lacks
/// `retain`, `release` or `destroy_next`, or its class's `size` is not set; `MINI_ERR_LIMIT` if all
/// the tags are taken.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_direct_register(direct: In<mini_direct>, tag: Out<u64>) -> mini_status {
    answer(tag, || direct.register())
}

/// As `mini_direct_register`, for a host that can count many values in one call. Copying or releasing
/// a list of its values is then several times quicker. `direct` may have been registered before.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_direct_register_bulk(
    direct: In<mini_direct>,
    count: mini_count_fn,
    tag: Out<u64>,
) -> mini_status {
    answer(tag, || direct.register_counter(count))
}
