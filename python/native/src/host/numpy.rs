//! NumPy's scalars, where a `List` compares them.
//!
//! An array's numbers go into a list as native values, while indexing the array gives objects. The
//! library never finds those equal, so both sides of a comparison are first made plain.

use super::library::List;
use super::sys::*;
use super::value::{Nan, Value};
use super::walker::Walker;
use crate::py::prelude::*;

/// `numpy.generic`, once the program has imported it. It is then kept for ever.
static SCALAR: Global<Option<*mut ffi::PyTypeObject>> = Global::new(None);

pub fn is_in_use() -> Res<bool> {
    if SCALAR.get().is_none() {
        SCALAR.set(Obj::imported_class("numpy", c"generic")?);
    }
    Ok(SCALAR.get().is_some())
}

/// As far as `is_in_use` has seen.
fn is_scalar(object: &Obj) -> bool {
    SCALAR.get().is_some_and(|class| object.is_instance(class))
}

/// As `Walker::next_object`, for NumPy's scalars. It runs no Python code.
pub fn next_scalar(
    walker: &mut Walker,
    list: &List,
    positions: &mut std::ops::Range<i64>,
) -> Option<Value> {
    let mut other_class = std::ptr::null_mut();
    loop {
        let value = walker.next_object(list, positions)?;
        match value.object().filter(|object| object.class() != other_class) {
            Some(object) if is_scalar(&object) => return Some(Value::clone(&value)),
            Some(object) => other_class = object.class(),
            None => {}
        }
    }
}

/// False if the first `count` elements hold no scalar. Among many objects it gives up and says true,
/// since comparing those costs as much as making them plain, and may stop at the first.
pub fn may_be_among(list: &List, count: i64) -> bool {
    const MOST_OBJECTS: usize = 64;
    let (mut walker, mut positions) = (Walker::default(), 0..count);
    let objects = std::iter::from_fn(|| walker.next_object(list, &mut positions));
    objects.enumerate().any(|(seen, value)| {
        seen == MOST_OBJECTS || value.object().is_some_and(|object| is_scalar(&object))
    })
}

/// The native value that a NumPy boolean, number or string stands for. Any other value is kept.
pub fn plain(value: Value) -> Res<Value> {
    let Some(object) = value.object() else { return Ok(value) };
    if !is_in_use()? || !is_scalar(&object) {
        return Ok(value);
    }
    if !matches!(object.attr(c"dtype")?.attr(c"kind")?.utf8()?, b"b" | b"i" | b"u" | b"f" | b"U") {
        return Ok(value);
    }
    Ok(Value::native(&object.attr(c"item")?.call(&[])?, Nan::Native)?.unwrap_or(value))
}

/// `plain` as a callback. Its context is any object.
pub const PLAIN: mini_map_fn = callback!(|_items, item, _| -> Value { plain(item.clone()) });
