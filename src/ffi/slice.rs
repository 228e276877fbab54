//! Slices

use super::prelude::*;
use crate::error::Result;
use crate::list::{List, Slice};
use crate::memory::{Boxed, boxed};
use crate::ops::update;
use std::ops::Range;

/// The slice from `from` up to, but without, `to`. A `to` of 0 is the end. It follows its first
/// element, stops early at the end of the list, and detaches with that element unless it is empty.
/// Errors: as `mini_list_node`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_slice(
    list: Handle<mini_list>,
    from: i64,
    to: i64,
    out: Out<*mut mini_slice>,
) -> mini_status {
    answer(out, || new_slice(list, |list| list.bounded_range(from, to)))
}

/// The same as `mini_list_slice` with `to` + 1, so -1 is the last element.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_slice_inclusive(
    list: Handle<mini_list>,
    from: i64,
    to: i64,
    out: Out<*mut mini_slice>,
) -> mini_status {
    answer(out, || new_slice(list, |list| list.inclusive_range(from, to)))
}

/// How many elements the slice now has.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_slice_length(slice: ConstHandle<mini_slice>, out: Out<i64>) -> mini_status {
    answer(out, || Ok(slice.borrow()?.0.length()? as i64))
}

/// The element at `index`, which counts within the slice.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_slice_at(
    slice: ConstHandle<mini_slice>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || slice.borrow()?.0.at(index))
}

/// Makes a list of the slice's elements.
/// Cost: linear in the slice, plus O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_slice_get(
    slice: ConstHandle<mini_slice>,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || slice.borrow()?.0.to_list())
}

/// Overwrites the slice's elements, and never resizes: missing items become nil, and extra ones are
/// not read. The items are read before anything is written.
/// Cost: linear in the slice, plus O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_slice_assign(slice: Handle<mini_slice>, items: InValue) -> mini_status {
    call(|| {
        // A callback may release the host's slice.
        let slice = slice.borrow()?.0.clone();
        update::assign_slice(&slice, &items.keep()?)
    })
}

/// Frees a slice. Any thread may, at any time.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_slice_release(slice: Handle<mini_slice>) {
    quietly(|| slice.release());
}

fn new_slice(
    list: Handle<mini_list>,
    positions: impl FnOnce(&List) -> Result<Range<usize>>,
) -> Result<Boxed<mini_slice>> {
    let list = list.borrow()?;
    list.check_has_nodes()?;
    Ok(boxed(mini_slice(Slice::new(&list, positions(&list)?)?))?)
}
