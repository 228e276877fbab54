//! Lists: rearranging

use super::prelude::*;
use crate::memory::boxed;
use crate::ops::permute::{self, Permutations};
use crate::ops::sort;
use std::cell::RefCell;

/// Reverses the list. It allocates nothing, except to copy what a snapshot shares.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_reverse(list: Handle<mini_list>) -> mini_status {
    call(|| list.borrow()?.reverse())
}

/// Moves every element `steps` places towards the back, and round: 1 makes the last one first.
/// `steps` may be negative, or more than the length.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_rotate(list: Handle<mini_list>, steps: i64) -> mini_status {
    call(|| list.borrow()?.rotate(steps))
}

/// Swaps two elements, with their nodes.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_swap(list: Handle<mini_list>, first: i64, second: i64) -> mini_status {
    call(|| list.borrow()?.swap(first, second))
}

/// Sorts the list, stably. A key is computed once for each element. A comparison that contradicts
/// itself gives some order, and loses nothing.
/// Errors: `MINI_ERR_TYPE` for two elements with no order.
/// Cost: O(n log n), and O(n) for integers or reals in natural order.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_sort(
    list: Handle<mini_list>,
    ordering: In<mini_ordering>,
) -> mini_status {
    call(|| sort::sort(&list.keep()?, &ordering.order()?))
}

/// Makes the permutation that would sort the list.
/// Errors: as `mini_list_sort`.
/// Cost: as `mini_list_sort`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_order(
    list: ConstHandle<mini_list>,
    ordering: In<mini_ordering>,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || sort::order(&list.keep()?, &ordering.order()?))
}

/// Makes the new element i the old element `indices[i]`.
/// Errors: `MINI_ERR_ARGUMENT` unless the indices are 1 to length, each once.
/// Cost: one `mini_list_get` for each element.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_permute(list: Handle<mini_list>, indices: InValue) -> mini_status {
    call(|| permute::permute(&list.keep()?, &indices.keep()?))
}

/// Starts stepping a list through its n! orders, in place and by position. It retains the list.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_permutations_new(
    list: Handle<mini_list>,
    out: Out<*mut mini_permutations>,
) -> mini_status {
    answer(out, || {
        Ok(boxed(mini_permutations(RefCell::new(Permutations::new(&*list.borrow()?)?)))?)
    })
}

/// Moves the list to its next order. The first call leaves it as it is, and after n! calls comes
/// `MINI_NONE`.
/// Errors: `MINI_ERR_RANGE` if the list's length has changed.
/// Cost: one swap, amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_permutations_next(permutations: Handle<mini_permutations>) -> mini_status {
    call(|| permutations.borrow()?.0.borrow_mut().advance()?.then_some(()).or_nothing())
}

/// Frees the stepper, and leaves the list in its present order.
/// Cost: O(1), plus whatever is freed.
#[unsafe(no_mangle)]
pub extern "C" fn mini_permutations_release(permutations: Handle<mini_permutations>) {
    quietly(|| permutations.release());
}
