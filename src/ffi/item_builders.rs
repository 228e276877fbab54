//! Any sequence: making a new list

use super::prelude::*;
use crate::error::check_count;
use crate::list::List;
use crate::ops::{build, pattern, unique};
use crate::seq::Step;
use crate::value::Tuple;

/// What `map` makes of each item.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_map(
    items: InValue,
    map: mini_map_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::adapt(items.keep()?, Step::Map(context.bind(map)?)))
}

/// The items that pass.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_select(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::adapt(items.keep()?, Step::Filter(context.bind(test)?)))
}

/// The items of each sequence that `map` makes.
/// Cost: linear in the items and the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_flat_map(
    items: InValue,
    map: mini_map_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::flat_map(items.keep()?, context.bind(map)?))
}

/// The items of each item, one level down.
/// Errors: `MINI_ERR_TYPE` for an item that is not a sequence.
/// Cost: linear in the items and the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_flatten(items: InValue, out: Out<*mut mini_list>) -> mini_status {
    answer(out, || build::flatten(&items.keep()?))
}

/// The items of `first`, then those of `second`.
/// Cost: linear in the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_concat(
    first: InValue,
    second: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::concat(first.keep()?, second.keep()?))
}

/// The first `count` items, or all if there are fewer.
/// Cost: linear in the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_take(
    items: InValue,
    count: i64,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::adapt(items.keep()?, Step::Take(check_count(count)? as u64)))
}

/// The items after the first `count`, or none if there are fewer.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_drop(
    items: InValue,
    count: i64,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::adapt(items.keep()?, Step::Drop(check_count(count)? as u64)))
}

/// The items before the first that fails `test`.
/// Cost: linear in the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_take_while(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::adapt(items.keep()?, Step::TakeWhile(context.bind(test)?)))
}

/// The items from the first that fails `test` on.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_drop_while(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::adapt(items.keep()?, Step::DropWhile(context.bind(test)?)))
}

/// The items, last first.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_reversed(items: InValue, out: Out<*mut mini_list>) -> mini_status {
    answer(out, || build::changed(&items.keep()?, List::reverse))
}

/// The items, sorted stably.
/// Errors: as `mini_list_sort`.
/// Cost: as `mini_list_sort`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_sorted(
    items: InValue,
    ordering: In<mini_ordering>,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::sorted(&items.keep()?, &ordering.order()?))
}

/// The first of each set of equal items, in order. Hashes have a secret key, so numbers, strings
/// and acyclic containers of them cannot be chosen to collide. Objects collide whenever their
/// class's `hash` gives them the same number, so that function decides how well they resist.
/// Cost: linear in the items and their parts. Items that collide are quadratic among themselves:
/// so are objects that compare but have no `hash`, and cyclic values that differ only inside their
/// cyclic parts.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_unique(items: InValue, out: Out<*mut mini_list>) -> mini_status {
    answer(out, || unique::unique(&items.keep()?))
}

/// A tuple of the first items of `count` sequences, then one of their second items, and so on until
/// one ends. If `combine` is not NULL, each tuple is replaced by what it makes of it.
/// Cost: linear in the tuples.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_zip(
    sources: In<InValue>,
    count: Count,
    combine: mini_map_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::zip(sources.tuple(count)?, context.bind_optional(combine)))
}

/// A tuple `(index, item)` for each item.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_indexed(items: InValue, out: Out<*mut mini_list>) -> mini_status {
    answer(out, || build::indexed(&items.keep()?))
}

/// The items, with `separator` between each two.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_intersperse(
    items: InValue,
    separator: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::intersperse(&items.keep()?, &separator.keep()?))
}

/// A tuple `(a, b)` for each item of `first` with each of `second`, `b` changing fastest.
/// Cost: linear in the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_cartesian(
    first: InValue,
    second: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::cartesian(&first.keep()?, &second.keep()?))
}

/// The lists between the items that equal `value`. No items give one empty list.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_split_on(
    items: InValue,
    value: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || pattern::split(&items.keep()?, &Tuple::of([value.keep()?])?.into()))
}

/// The lists between the places where the sequence `separator` comes, from the left.
/// Errors: `MINI_ERR_ARGUMENT` if the separator is empty.
/// Cost: linear in the items and the separator.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_split(
    items: InValue,
    separator: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || pattern::split(&items.keep()?, &separator.keep()?))
}

/// The items, with `value` in place of the one at `index`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_replaced(
    items: InValue,
    index: i64,
    value: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || {
        let value = value.keep()?;
        build::changed(&items.keep()?, |list| list.set(index, value).map(drop))
    })
}

/// `value`, then the items.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_prepended(
    items: InValue,
    value: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::concat(Tuple::of([value.keep()?])?.into(), items.keep()?))
}

/// The items, then `value`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_appended(
    items: InValue,
    value: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::concat(items.keep()?, Tuple::of([value.keep()?])?.into()))
}
