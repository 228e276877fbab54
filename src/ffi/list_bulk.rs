//! Lists: many elements at once

use super::prelude::*;
use crate::error::{Error, Result, error};
use crate::list::{List, Number};
use crate::ops::{build, fold, update};
use crate::tree::Side;

/// Calls a function with the Rust type that a `mini_number_type` names.
macro_rules! for_number_type {
    ($type:expr, $function:ident($($argument:expr),*), $sink:expr, $output:ty) => {
        match $type {
            MINI_NUMBER_INT8 => $function::<i8>($($argument),*),
            MINI_NUMBER_UINT8 => $function::<u8>($($argument),*),
            MINI_NUMBER_INT16 => $function::<i16>($($argument),*),
            MINI_NUMBER_UINT16 => $function::<u16>($($argument),*),
            MINI_NUMBER_INT32 => $function::<i32>($($argument),*),
            MINI_NUMBER_UINT32 => $function::<u32>($($argument),*),
            MINI_NUMBER_INT64 => $function::<i64>($($argument),*),
            MINI_NUMBER_UINT64 => $function::<u64>($($argument),*),
            MINI_NUMBER_FLOAT => $function::<f32>($($argument),*),
            MINI_NUMBER_DOUBLE => $function::<f64>($($argument),*),
            unknown => answer($sink, || Err::<$output, _>(unknown_number_type(unknown))),
        }
    };
}

/// Makes a list of the items. From a list, that is a shallow copy, with the same weights.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_from(items: InValue, out: Out<*mut mini_list>) -> mini_status {
    answer(out, || {
        let items = items.keep()?;
        items
            .downcast()
            .map_or_else(|| fold::to_list(&items), |list: &List| list.sublist(0..list.len()))
    })
}

/// Makes a list of `count` values.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_from_values(
    values: In<InValue>,
    count: Count,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || filled(|list| list.add_all(Side::Back, values.values(count)?)))
}

/// Makes a list of `count` integers.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_from_ints(
    values: In<i64>,
    count: Count,
    out: Out<*mut mini_list>,
) -> mini_status {
    from_numbers(values, count, out)
}

/// Makes a list of `count` reals.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_from_reals(
    values: In<f64>,
    count: Count,
    out: Out<*mut mini_list>,
) -> mini_status {
    from_numbers(values, count, out)
}

/// Makes a list of `count` integers from 0 to 255.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_from_bytes(
    bytes: In<u8>,
    count: Count,
    out: Out<*mut mini_list>,
) -> mini_status {
    from_numbers(bytes, count, out)
}

/// Makes a list of `count` numbers of any C type: integers for an integer type, else reals.
/// Errors: `MINI_ERR_LIMIT` for a `uint64_t` above `INT64_MAX`.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_from_numbers(
    numbers: In<c_void>,
    count: Count,
    r#type: mini_number_type,
    out: Out<*mut mini_list>,
) -> mini_status {
    for_number_type!(r#type, from_numbers(numbers.cast(), count, out), out, List)
}

/// Makes a list that holds `value` `count` times.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_repeat(
    value: InValue,
    count: i64,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::repeat(&value.keep()?, count))
}

/// Makes a list of what `make` gives for the integers 1 to `count`.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_generate(
    count: i64,
    make: mini_map_fn,
    context: Context,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::generate(count, context.bind(make)?))
}

/// Copies `count` elements from `index` into `out`. Release each, or use `mini_release_many`.
/// Cost: O(count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_read_values(
    list: ConstHandle<mini_list>,
    index: i64,
    count: Count,
    out: OutArray<mini_value>,
) -> mini_status {
    let out = out.of(count);
    answer(out, || {
        let list = list.borrow()?.read();
        let positions = list.counted_range(index, count.get()? as i64)?;
        out.fill(list.stretches_at(positions).flatten().map(|value| value.keep()))
    })
}

/// Copies `count` integers from `index` into `out`.
/// Errors: `MINI_ERR_TYPE` for an element of another kind.
/// Cost: O(count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_read_ints(
    list: ConstHandle<mini_list>,
    index: i64,
    count: Count,
    out: OutArray<i64>,
) -> mini_status {
    read_numbers(list, index, count, out)
}

/// Copies `count` numbers from `index` into `out`. Integers become the nearest real.
/// Errors: `MINI_ERR_TYPE` for an element that is not a number.
/// Cost: O(count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_read_reals(
    list: ConstHandle<mini_list>,
    index: i64,
    count: Count,
    out: OutArray<f64>,
) -> mini_status {
    read_numbers(list, index, count, out)
}

/// Copies `count` numbers from `index` into an array of any C type. A real type takes integers too,
/// and gets the nearest value.
/// Errors: `MINI_ERR_TYPE` for an element that the type cannot take; `MINI_ERR_RANGE` for an integer
/// that does not fit. An unknown `type` leaves `out` alone, since its size is unknown too.
/// Cost: O(count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_read_numbers(
    list: ConstHandle<mini_list>,
    index: i64,
    count: Count,
    r#type: mini_number_type,
    out: OutArray<c_void>,
) -> mini_status {
    for_number_type!(r#type, read_numbers(list, index, count, out.cast()), (), ())
}

/// Pushes each value in turn, so the last one ends up first.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_push_many(
    list: Handle<mini_list>,
    values: In<InValue>,
    count: Count,
) -> mini_status {
    call(|| list.borrow()?.add_all(Side::Front, values.values(count)?))
}

/// Puts each value in turn.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_put_many(
    list: Handle<mini_list>,
    values: In<InValue>,
    count: Count,
) -> mini_status {
    call(|| list.borrow()?.add_all(Side::Back, values.values(count)?))
}

/// Replaces `removed` elements from `index` with `count` values.
/// Cost: O(removed + count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_replace_values(
    list: Handle<mini_list>,
    index: i64,
    removed: i64,
    values: In<InValue>,
    count: Count,
) -> mini_status {
    call(|| {
        update::replace(&list.keep()?, index, removed, count.get()?, |to| {
            to.add_all(Side::Back, values.values(count)?)
        })
    })
}

/// Replaces `removed` elements from `index` with `count` integers.
/// Cost: O(removed + count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_replace_ints(
    list: Handle<mini_list>,
    index: i64,
    removed: i64,
    values: In<i64>,
    count: Count,
) -> mini_status {
    replace_numbers(list, index, removed, values, count)
}

/// Replaces `removed` elements from `index` with `count` reals.
/// Cost: O(removed + count + log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_replace_reals(
    list: Handle<mini_list>,
    index: i64,
    removed: i64,
    values: In<f64>,
    count: Count,
) -> mini_status {
    replace_numbers(list, index, removed, values, count)
}

/// Appends the items, which may be the list itself.
/// Cost: linear in the items.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_grow(list: Handle<mini_list>, items: InValue) -> mini_status {
    call(|| update::grow(&*list.borrow()?, &*items.lend()?))
}

/// Moves all of `source`, with its nodes, to the back of `list`.
/// Errors: `MINI_ERR_ARGUMENT` if they are the same list; `MINI_ERR_LIMIT` past `MINI_MAX_WEIGHT`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_take(
    list: Handle<mini_list>,
    source: Handle<mini_list>,
) -> mini_status {
    call(|| list.borrow()?.splice(0, 0, Some(&*source.borrow()?), false).map(drop))
}

/// Takes out `count` elements from `index`, and moves all of `source` into their place. Nodes go
/// with their elements. `source` may be NULL. So may `removed`, and those elements are then released.
/// Errors: `MINI_ERR_ARGUMENT` if `source` is `list`; `MINI_ERR_LIMIT` past `MINI_MAX_WEIGHT`.
/// Cost: O(log n), plus releasing what is discarded.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_splice(
    list: Handle<mini_list>,
    index: i64,
    count: i64,
    source: Handle<mini_list>,
    removed: MaybeOut<*mut mini_list>,
) -> mini_status {
    answer(removed, || {
        list.borrow()?.splice(index, count, source.optional().as_deref(), removed.is_wanted())
    })
}

/// Makes a list of the elements from `from` up to, but without, `to`, with their weights. A `to` of 0
/// is the end.
/// Cost: linear in the result.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_sublist(
    list: ConstHandle<mini_list>,
    from: i64,
    to: i64,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || list.borrow().and_then(|list| list.sublist(list.bounded_range(from, to)?)))
}

/// Makes a list of the elements at `indices`, with nil for an index outside the list.
/// Cost: one `mini_list_get` for each index.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_gather(
    list: ConstHandle<mini_list>,
    indices: InValue,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || build::gather(&list.keep()?, &indices.keep()?))
}

/// Keeps the elements that pass. The others move, with their nodes, to `*removed`, which may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_filter(
    list: Handle<mini_list>,
    keep: mini_test_fn,
    context: Context,
    removed: MaybeOut<*mut mini_list>,
) -> mini_status {
    answer(removed, || {
        update::extract(&list.keep()?, context.bind(keep)?, false, removed.is_wanted())
    })
}

/// Moves the elements that pass, with their nodes, to `*removed`, which may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_remove(
    list: Handle<mini_list>,
    drop: mini_test_fn,
    context: Context,
    removed: MaybeOut<*mut mini_list>,
) -> mini_status {
    answer(removed, || {
        update::extract(&list.keep()?, context.bind(drop)?, true, removed.is_wanted())
    })
}

/// Replaces each element with what `map` makes of it, once all calls have succeeded. Nodes stay.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_map(
    list: Handle<mini_list>,
    map: mini_map_fn,
    context: Context,
) -> mini_status {
    call(|| update::map_list(&list.keep()?, context.bind(map)?))
}

fn unknown_number_type(number_type: mini_number_type) -> Error {
    error!(MINI_ERR_ARGUMENT, "unknown number type {}", number_type)
}

fn filled(fill: impl FnOnce(&List) -> Result<()>) -> Result<List> {
    let list = List::empty()?;
    fill(&list).map(|()| list)
}

fn from_numbers<T: Number>(numbers: In<T>, count: Count, out: Out<*mut mini_list>) -> mini_status {
    answer(out, || filled(|list| list.put_numbers(numbers.array(count)?)))
}

fn replace_numbers<T: Number>(
    list: Handle<mini_list>,
    index: i64,
    removed: i64,
    values: In<T>,
    count: Count,
) -> mini_status {
    call(|| {
        let fill = |to: &List| to.put_numbers(values.array(count)?);
        update::replace(&list.keep()?, index, removed, count.get()?, fill)
    })
}

fn read_numbers<T: Number>(
    list: Handle<mini_list>,
    index: i64,
    count: Count,
    out: OutArray<T>,
) -> mini_status {
    let out = out.of(count);
    answer(out, || {
        let list = list.borrow()?;
        list.read_numbers(list.counted_range(index, count.get()? as i64)?, out.cells()?)
    })
}
