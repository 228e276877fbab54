//! Lists: searching

use super::prelude::*;
use crate::ops::compare::Relation;
use crate::ops::search::{self, Bound};
use crate::ops::update;
use crate::tree::Side;

/// The index of the first element equal to `value`. `MINI_NONE` if there is none.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_find(
    list: ConstHandle<mini_list>,
    value: InValue,
    index: Out<i64>,
) -> mini_status {
    answer(index, || search::index_of(&list.keep()?.into(), &value.keep()?)?.or_nothing())
}

/// The index of the first element to which `value` stands in `relation`: with `MINI_LT`, the first
/// that is greater. `compare(value, element)` decides, or natural order if it is NULL. `MINI_NONE`
/// if there is none.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_find_by(
    list: ConstHandle<mini_list>,
    value: InValue,
    relation: mini_relation,
    compare: mini_compare_fn,
    context: Context,
    index: Out<i64>,
) -> mini_status {
    answer(index, || {
        let (value, relation) =
            (value.keep()?, Relation::new(relation, context.bind_optional(compare))?);
        Ok(search::find_item(&list.keep()?.into(), |item, _| relation.holds(&value, item))?
            .or_nothing()?
            .0)
    })
}

/// Removes the first element that passes. `MINI_NONE` if none does. `out` may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_pop_if(
    list: Handle<mini_list>,
    test: mini_test_fn,
    context: Context,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer(out, || {
        update::take_first(&list.keep()?, Side::Front, context.bind(test)?)?.or_nothing()
    })
}

/// Removes the last element that passes. `MINI_NONE` if none does. `out` may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_pull_if(
    list: Handle<mini_list>,
    test: mini_test_fn,
    context: Context,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer(out, || update::take_first(&list.keep()?, Side::Back, context.bind(test)?)?.or_nothing())
}

/// Binary search in a list sorted by `ordering`. `*position` is the first element not before
/// `value`, or length + 1. `*found` is the same index if that element is equal, else 0. It calls
/// `compare(value, element)`, or `compare(value, key(element))`. Either output may be NULL.
/// Cost: O(log n) comparisons.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_bfind(
    list: ConstHandle<mini_list>,
    value: InValue,
    ordering: In<mini_ordering>,
    found: MaybeOut<i64>,
    position: MaybeOut<i64>,
) -> mini_status {
    answer((found, position), || {
        let (index, is_equal) =
            search::bound(&*list.borrow()?, &*value.lend()?, &ordering.order()?, Bound::Lower)?;
        Ok((if is_equal { index } else { 0 }, index))
    })
}

/// As `mini_list_bfind`, for the first element after `value`, or length + 1.
/// Cost: O(log n) comparisons.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_upper_bound(
    list: ConstHandle<mini_list>,
    value: InValue,
    ordering: In<mini_ordering>,
    position: Out<i64>,
) -> mini_status {
    answer(position, || {
        Ok(search::bound(&list.keep()?, &value.keep()?, &ordering.order()?, Bound::Upper)?.0)
    })
}

/// Inserts into a list sorted by `ordering`, after any equal elements. A `key` is applied to
/// `value` too, with index 0. `index` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_insert_sorted(
    list: Handle<mini_list>,
    value: InValue,
    ordering: In<mini_ordering>,
    index: MaybeOut<i64>,
) -> mini_status {
    answer(index, || search::insert_sorted(&list.keep()?, value.keep()?, &ordering.order()?))
}
