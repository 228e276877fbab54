//! Hosts with a collector of their own

use super::prelude::*;

/// How many references a value has, yours included. 0 for a kind that is not counted, and for
/// a direct value. A host's collector may treat what a list or object holds as its own if it can
/// account for them all. One-character ASCII strings are never freed, and their count means nothing.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_reference_count(value: InValue) -> usize {
    value.lend().map_or(0, |value| value.count())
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
