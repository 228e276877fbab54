//! Weights

use super::prelude::*;
use crate::list;

/// The weight of the element at `index`. Every element has one, which is 1 until it is set: a line's
/// bytes, a row's height or an order's volume. A weight follows its element wherever a node would,
/// and stays when the element is set. Equality, order and format ignore weights.
/// The calls that name no column use column 0.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_weight(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<i64>,
) -> mini_status {
    answer(out, || list.borrow()?.weight(0, index))
}

/// Whether any element has a weight other than 1, in any column. False for NULL.
/// Cost: O(1) for a list with none. Otherwise at most one look at each leaf of up to 256 elements.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_has_weights(list: ConstHandle<mini_list>) -> bool {
    let mut has_weights = false;
    quietly(|| has_weights = list.optional().is_some_and(|list| list.has_weights()));
    has_weights
}

/// Sets the weight of the element at `index`.
/// Errors: `MINI_ERR_ARGUMENT` for a negative weight; `MINI_ERR_LIMIT` if the list's total would rise
/// past `MINI_MAX_WEIGHT`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_set_weight(
    list: Handle<mini_list>,
    index: i64,
    weight: i64,
) -> mini_status {
    call(|| list.borrow()?.set_weight(0, index, weight))
}

/// Sets the weights of `count` elements from `index`.
/// Errors: as `mini_list_set_weight`.
/// Cost: O(count), plus O(log n) for each leaf of up to 256 elements.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_set_weights(
    list: Handle<mini_list>,
    index: i64,
    weights: In<i64>,
    count: Count,
) -> mini_status {
    call(|| list.borrow()?.set_weights(0, index, weights.array(count)?))
}

/// As `mini_list_insert`, for an element with a weight. It gives the element's node unless `out` is NULL.
/// Errors: as `mini_list_set_weight`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_insert_weighted(
    list: Handle<mini_list>,
    index: i64,
    value: InValue,
    weight: i64,
    out: MaybeOut<*mut mini_node>,
) -> mini_status {
    answer(out, || list.borrow()?.insert_weighted(index, value.keep()?, &[weight], out.is_wanted()))
}

/// The sum of the weights before `index`. Index 0, or length + 1, gives the total.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_offset(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<i64>,
) -> mini_status {
    answer(out, || list.borrow()?.offset(0, index))
}

/// The element that covers `offset`, and how far into it that is. It is never one that weighs 0. The
/// total gives length + 1 and 0. `within` may be NULL.
/// Errors: `MINI_ERR_RANGE` for an offset that is negative, or past the total.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_seek(
    list: ConstHandle<mini_list>,
    offset: i64,
    index: Out<i64>,
    within: MaybeOut<i64>,
) -> mini_status {
    answer((index, within), || list.borrow()?.seek(0, offset))
}

/// As `mini_list_weight`, in one of `MINI_WEIGHT_COLUMNS` columns, such as a line's bytes and its UTF-16
/// units. All that is said of weights holds for each column alone. A list needs no setting up, and pays
/// only for the columns that it uses.
/// Errors: `MINI_ERR_ARGUMENT` if there is no such column.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_weight_in(
    list: ConstHandle<mini_list>,
    column: u32,
    index: i64,
    out: Out<i64>,
) -> mini_status {
    answer(out, || list.borrow()?.weight(list::column(column)?, index))
}

/// As `mini_list_set_weights`, in one column.
/// Cost: O(count), plus O(log n) for each leaf of up to 256 elements.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_set_weights_in(
    list: Handle<mini_list>,
    column: u32,
    index: i64,
    weights: In<i64>,
    count: Count,
) -> mini_status {
    call(|| list.borrow()?.set_weights(list::column(column)?, index, weights.array(count)?))
}

/// As `mini_list_offset`, in one column.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_offset_in(
    list: ConstHandle<mini_list>,
    column: u32,
    index: i64,
    out: Out<i64>,
) -> mini_status {
    answer(out, || list.borrow()?.offset(list::column(column)?, index))
}

/// As `mini_list_seek`, in one column.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_seek_in(
    list: ConstHandle<mini_list>,
    column: u32,
    offset: i64,
    index: Out<i64>,
    within: MaybeOut<i64>,
) -> mini_status {
    answer((index, within), || list.borrow()?.seek(list::column(column)?, offset))
}

/// As `mini_list_insert_weighted`, for an element that has these weights in the first `columns` columns,
/// and 1 in the others.
/// Errors: as `mini_list_set_weight`; `MINI_ERR_ARGUMENT` if `columns` is over `MINI_WEIGHT_COLUMNS`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_insert_with_weights(
    list: Handle<mini_list>,
    index: i64,
    value: InValue,
    weights: In<i64>,
    columns: Count,
    out: MaybeOut<*mut mini_node>,
) -> mini_status {
    answer(out, || {
        let (list, value) = (list.borrow()?, value.keep()?);
        list.insert_weighted(index, value, weights.array(columns.of_columns()?)?, out.is_wanted())
    })
}

/// The weight of the node's element.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_weight(node: ConstHandle<mini_node>, out: Out<i64>) -> mini_status {
    answer(out, || node.borrow()?.weight(0))
}

/// Sets the weight of the node's element.
/// Errors: as `mini_list_set_weight`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_set_weight(node: Handle<mini_node>, weight: i64) -> mini_status {
    call(|| node.borrow()?.set_weight(0, weight))
}

/// The sum of the weights before the node's element.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_offset(node: ConstHandle<mini_node>, out: Out<i64>) -> mini_status {
    answer(out, || node.borrow()?.offset(0))
}
