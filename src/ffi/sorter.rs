//! A sort that the host drives

use super::args::Truth;
use super::prelude::*;
use crate::memory::boxed;
use crate::ops::sorter::Sorter;
use std::cell::RefCell;

/// Starts a stable sort of the indices 1 to `count`, for a comparison that may suspend, `longjmp` or
/// raise. The sorter calls nothing and knows of no list, so no list is busy meanwhile.
/// Errors: `MINI_ERR_RANGE` if `count` is negative.
/// Cost: O(n), and 20 bytes for each item.
#[unsafe(no_mangle)]
pub extern "C" fn mini_sorter_new(count: i64, out: Out<*mut mini_sorter>) -> mini_status {
    answer(out, || Ok(boxed(mini_sorter(RefCell::new(Sorter::new(count)?)))?))
}

/// Asks whether item `a` comes strictly before item `b`. Pass the answer to the next call. The first
/// call's `answer` is ignored, and `MINI_NONE` ends the questions. There are about n log2 n of them,
/// and n - 1 if the items are in order. Any answers give a permutation. It allocates nothing.
/// Cost: O(1), amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_sorter_next(
    sorter: Handle<mini_sorter>,
    answer: Truth,
    a: Out<i64>,
    b: Out<i64>,
) -> mini_status {
    // See `quick` for why this is a function of its own.
    #[inline(never)]
    extern "C" fn guarded(
        sorter: Handle<mini_sorter>,
        reply: Truth,
        a: Out<i64>,
        b: Out<i64>,
    ) -> mini_status {
        super::guard::answer((a, b), || {
            sorter.borrow()?.0.borrow_mut().move_on(reply.get()).or_nothing()
        })
    }
    let step = || sorter.optional()?.0.try_borrow_mut().ok()?.step(answer.get());
    if a.is_wanted()
        && b.is_wanted()
        && let Some((first, second)) = step()
    {
        a.set(first);
        b.set(second);
        return MINI_OK;
    }
    guarded(sorter, answer, a, b)
}

/// Makes the permutation that sorts the items, for `mini_list_permute`.
/// Errors: `MINI_ERR_ARGUMENT` until `mini_sorter_next` has given `MINI_NONE`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_sorter_order(
    sorter: Handle<mini_sorter>,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || sorter.borrow()?.0.borrow().order())
}

/// Frees a sorter, whether or not it has finished.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_sorter_release(sorter: Handle<mini_sorter>) {
    quietly(|| sorter.release());
}
