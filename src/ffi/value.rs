//! Values

use super::prelude::*;
use crate::memory::Buffer;
use crate::ops::compare::{self, Relation};
use crate::ops::{collect, copy, permute};
use crate::value::{Permutation, Tuple, defer_destructors};

/// Adds a reference to a value, and returns it.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_retain(value: InValue) -> mini_value {
    value.keep().map_or(value.unchecked(), |value| value.into_raw())
}

/// Gives up a reference. It never fails, and allocates nothing.
/// Cost: O(1), plus whatever is freed.
#[unsafe(no_mangle)]
pub extern "C" fn mini_release(value: InValue) {
    quietly(|| value.release());
}

/// Gives up a reference to each of `count` values. Destructors run after all have been read.
/// Cost: O(count), plus whatever is freed.
#[unsafe(no_mangle)]
pub extern "C" fn mini_release_many(values: In<InValue>, count: Count) {
    quietly(|| {
        let _deferral = defer_destructors();
        values.array(count).unwrap_or_default().iter().for_each(|value| value.release());
    });
}

/// Gives up a reference, and also frees the cycles that only it kept alive. No other thread may
/// be using what the value leads to. Cycles through a stored callback's context are not seen.
/// Errors: on `MINI_ERR_MEMORY`, or a `trace` that fails, the reference is still yours.
/// Cost: linear in all that the value leads to.
#[unsafe(no_mangle)]
pub extern "C" fn mini_collect(value: InValue) -> mini_status {
    call(|| collect::collect(value.keep()?, || value.release()))
}

/// Makes a tuple of `count` values.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_tuple_new(
    values: In<InValue>,
    count: Count,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || values.tuple(count))
}

/// Lends a tuple's values, and sets `*count` unless it is NULL. NULL and 0 for another kind.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_tuple_data(tuple: InValue, count: MaybeOut<usize>) -> *const mini_value {
    lend_items(tuple, count, |tuple: &Tuple| {
        (tuple.first_item().as_ptr().cast(), tuple.items().len())
    })
}

/// Makes a permutation from the integers 1 to n, each once.
/// Errors: `MINI_ERR_ARGUMENT` if one is missing or repeated.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_permutation_new(indices: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || permute::permutation(&indices.keep()?))
}

/// Lends a permutation's indices, and sets `*count` unless it is NULL. NULL and 0 for another kind.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_permutation_data(
    permutation: InValue,
    count: MaybeOut<usize>,
) -> *const i64 {
    lend_items(permutation, count, |order: &Permutation| {
        (order.first_item().as_ptr(), order.items().len())
    })
}

/// Makes the permutation that undoes this one.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_permutation_invert(
    permutation: InValue,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || permute::invert(permutation.lend()?.expect()?))
}

/// Whether two values are equal. Kinds differ, except that integers and reals compare by exact
/// value. NaN equals NaN. Lists, tuples, pairs and permutations go element by element, objects by
/// their class, and the rest by identity. Cyclic values terminate.
/// Errors: `MINI_ERR_LIMIT` past `MINI_MAX_DEPTH`.
/// Cost: linear in the parts compared. A shared part is compared once.
#[unsafe(no_mangle)]
pub extern "C" fn mini_equal(a: InValue, b: InValue, out: Out<bool>) -> mini_status {
    answer(out, || compare::equal(&a.keep()?, &b.keep()?))
}

/// Natural order: sets `*out` to -1, 0 or 1. NaN comes after every number, false before true, and
/// strings go bytewise.
/// Errors: `MINI_ERR_TYPE` for unequal values with no order; `MINI_ERR_LIMIT` past `MINI_MAX_DEPTH`.
/// Cost: as `mini_equal`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_compare(a: InValue, b: InValue, out: Out<c_int>) -> mini_status {
    answer(out, || compare::compare(&a.keep()?, &b.keep()?))
}

/// Whether `a` stands in `relation` to `b`, as in `mini_holds(a, MINI_LE, b, &out)`.
/// Errors: as `mini_equal` for `MINI_EQ` and `MINI_NE`, else as `mini_compare`.
/// Cost: as `mini_equal`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_holds(
    a: InValue,
    relation: mini_relation,
    b: InValue,
    out: Out<bool>,
) -> mini_status {
    answer(out, || Relation::new(relation, None)?.holds(&a.keep()?, &b.keep()?))
}

/// Copies every list, tuple and pair in a value, and shares the rest. Sharing and cycles are kept.
/// For a shallow copy, use `mini_list_from`.
/// Errors: `MINI_ERR_LIMIT` past `MINI_MAX_DEPTH`.
/// Cost: linear in the copy.
#[unsafe(no_mangle)]
pub extern "C" fn mini_copy(value: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || copy::copy(&value.keep()?, None, false))
}

/// As `mini_copy`, and the copy's lists and pairs are constant.
/// Cost: linear in the copy.
#[unsafe(no_mangle)]
pub extern "C" fn mini_const(value: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || copy::copy(&value.keep()?, None, true))
}

/// As `mini_copy`, and `element` makes the copy of each value that `mini_visit` would show.
/// Cost: linear in the copy.
#[unsafe(no_mangle)]
pub extern "C" fn mini_copy_with(
    value: InValue,
    element: mini_map_fn,
    context: Context,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || copy::copy(&value.keep()?, Some(context.bind(element)?), false))
}

/// As `mini_const`, with `element` as in `mini_copy_with`. Its results are stored as they are.
/// Cost: linear in the copy.
#[unsafe(no_mangle)]
pub extern "C" fn mini_const_with(
    value: InValue,
    element: mini_map_fn,
    context: Context,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || copy::copy(&value.keep()?, Some(context.bind(element)?), true))
}

/// Shows `visit` each value inside that is not a list, tuple or pair, depth first, with its index
/// in its container (0 if it has none). A container that appears twice is entered once.
/// Errors: `MINI_ERR_LIMIT` past `MINI_MAX_DEPTH`.
/// Cost: linear in what is visited.
#[unsafe(no_mangle)]
pub extern "C" fn mini_visit(
    value: InValue,
    visit: mini_visit_fn,
    context: Context,
) -> mini_status {
    call(|| copy::visit(&value.keep()?, context.bind(visit)?))
}

/// The items of a tuple or permutation, or NULL and 0 for another kind.
fn lend_items<T: crate::value::Counted, C>(
    value: InValue,
    count: MaybeOut<usize>,
    items: impl FnOnce(&crate::value::Shared<T>) -> (*mut C, usize),
) -> *const C {
    let (first, len) =
        value.lend().ok().and_then(|value| value.downcast().map(items)).unwrap_or_default();
    count.set(len);
    first
}

/// Makes one result for each of the host's values, before any output is written over them.
pub(super) fn map_values<T>(
    values: In<InValue>,
    count: Count,
    result: impl Fn(crate::value::Lent<'static>) -> T,
) -> crate::error::Result<Buffer<T>> {
    Ok(Buffer::collect(values.values(count)?.iter().copied().map(result))?)
}
