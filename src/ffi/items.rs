//! Any sequence: reading

use super::prelude::*;
use crate::error::check_count;
use crate::error::check_flags;
use crate::ops::{convert, fold, numeric, pattern, search};
use crate::value::callback::Order;

/// How many items there are. No callback runs if the answer is known without it.
/// Cost: O(1) for a list, tuple, permutation or range, else O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_count(items: InValue, out: Out<i64>) -> mini_status {
    answer(out, || fold::count(&items.keep()?))
}

/// The item at `index`. A lazy map is not called for the items before it.
/// Cost: O(1) for a tuple, permutation or range; as `mini_list_get` for a list; else O(index), and
/// O(n) for an index from the end.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_at(items: InValue, index: i64, out: Out<mini_value>) -> mini_status {
    answer(out, || fold::at(&items.keep()?, index))
}

/// Shows `visit` each item, until it returns `MINI_NONE`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_each(
    items: InValue,
    visit: mini_visit_fn,
    context: Context,
) -> mini_status {
    call(|| fold::each(&items.keep()?, context.bind(visit)?).map(drop))
}

/// Whether an item is equal to `value`. Unless `index` is NULL, it gets the first one's, or 0.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_contains(
    items: InValue,
    value: InValue,
    index: MaybeOut<i64>,
    out: Out<bool>,
) -> mini_status {
    answer((index, out), || {
        let found = search::index_of(&items.keep()?, &value.keep()?)?;
        Ok((found.unwrap_or(0), found.is_some()))
    })
}

/// The first item that passes, and its index. `MINI_NONE` if none does. Either output may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_find(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    index: MaybeOut<i64>,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer((index, out), || {
        let test = context.bind(test)?;
        search::find_item(&items.keep()?, |item, index| test.call(item, index))?.or_nothing()
    })
}

/// Whether every item passes. With a NULL `test`, all but nil, false and zero do.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_all(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    out: Out<bool>,
) -> mini_status {
    answer(out, || Ok(!fold::any_is(&items.keep()?, context.bind_optional(test), false)?))
}

/// Whether some item passes. With a NULL `test`, all but nil, false and zero do.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_any(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    out: Out<bool>,
) -> mini_status {
    answer(out, || fold::any_is(&items.keep()?, context.bind_optional(test), true))
}

/// Whether every item is equal to the first.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_all_equal(items: InValue, out: Out<bool>) -> mini_status {
    answer(out, || fold::all_equal(&items.keep()?))
}

/// Combines the items from the first on. If `start` is NULL, the first item is the start, and no
/// items give `MINI_NONE`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_fold(
    items: InValue,
    start: In<InValue>,
    fold: mini_fold_fn,
    context: Context,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        fold::fold_left(&items.keep()?, start.keep_optional()?, context.bind(fold)?)?.or_nothing()
    })
}

/// As `mini_items_fold`, from the last item back.
/// Cost: O(n), and a temporary list unless the items are one.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_fold_right(
    items: InValue,
    start: In<InValue>,
    fold: mini_fold_fn,
    context: Context,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        fold::fold_right(&items.keep()?, start.keep_optional()?, context.bind(fold)?)?.or_nothing()
    })
}

/// Adds numbers from the first on, starting at 0: exactly up to the first real, then as reals.
/// Errors: `MINI_ERR_TYPE` for another kind; `MINI_ERR_LIMIT` if an integer result does not fit.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_sum(items: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || numeric::sum(&items.keep()?))
}

/// As `mini_items_sum`, multiplying from 1.
/// Errors: as `mini_items_sum`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_product(items: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || numeric::product(&items.keep()?))
}

/// The least item by `ordering`, the earliest among equals. `MINI_NONE` if there are no items.
/// Errors: `MINI_ERR_TYPE` for two items with no order.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_min(
    items: InValue,
    ordering: In<mini_ordering>,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || numeric::least(&items.keep()?, &ordering.order()?)?.or_nothing())
}

/// The greatest item by `ordering`, the earliest among equals. `MINI_NONE` if there are no items.
/// Errors: `MINI_ERR_TYPE` for two items with no order.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_max(
    items: InValue,
    ordering: In<mini_ordering>,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        let order = ordering.order()?;
        numeric::least(&items.keep()?, &Order { descending: !order.descending, ..order })?
            .or_nothing()
    })
}

/// Whether the items begin with those of `prefix`.
/// Errors: `MINI_ERR_LIMIT` if both are endless or too long, and their first 1024 items agree.
/// Cost: linear in the shorter.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_starts_with(
    items: InValue,
    prefix: InValue,
    out: Out<bool>,
) -> mini_status {
    answer(out, || fold::starts_with(&items.keep()?, &prefix.keep()?, false))
}

/// Whether two sequences, of any kinds, have equal items in the same order.
/// Errors: as `mini_items_starts_with`.
/// Cost: linear in the shorter.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_same(a: InValue, b: InValue, out: Out<bool>) -> mini_status {
    answer(out, || fold::starts_with(&a.keep()?, &b.keep()?, true))
}

/// Makes a list with a tuple `(index, rest)` for each place where the sequence `pattern` starts,
/// overlaps included. Each rest is a lazy sequence over one shared snapshot of the items. An empty
/// pattern starts at every item.
/// Cost: linear in the items and the pattern.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_search(
    items: InValue,
    pattern: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || pattern::search(&items.keep()?, &pattern.keep()?))
}

/// As `mini_items_search`, for each item whose rest, from that item on, passes `test`.
/// Cost: O(n) calls.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_search_by(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || pattern::search_by(&items.keep()?, context.bind(test)?))
}

/// Makes a tuple of the items. Flag: `MINI_TUPLE_REVERSED`.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_to_tuple(
    items: InValue,
    flags: u64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        convert::to_tuple(&items.keep()?, None, check_flags(flags, MINI_TUPLE_REVERSED)? != 0)
    })
}

/// Makes a tuple of the first `size` items, with `padding` for any that are missing.
/// `MINI_TUPLE_REVERSED` then reverses it, padding included.
/// Cost: O(size).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_to_sized_tuple(
    items: InValue,
    size: i64,
    padding: InValue,
    flags: u64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        let size = Some((check_count(size)?, padding.keep()?));
        convert::to_tuple(&items.keep()?, size, check_flags(flags, MINI_TUPLE_REVERSED)? != 0)
    })
}

/// Makes a string with one byte for each item.
/// Errors: `MINI_ERR_TYPE` for an item that is not an integer; `MINI_ERR_RANGE` outside 0 to 255.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_to_bytes(items: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || convert::to_bytes(&items.keep()?))
}

/// Makes a new chain of pairs with the items as heads. No items give nil.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_to_pairs(items: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || convert::to_pairs(&items.keep()?))
}
