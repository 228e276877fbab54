//! NumPy's scalars, where a `List` compares them.
//!
//! An array's numbers go into a list as native values, while indexing the array gives objects. The
//! library never finds those equal, so both sides of a comparison are first made plain.

use super::sys::*;
use super::value::{Nan, Value};
use crate::py::prelude::*;

/// `numpy.generic`, once the program has imported it.
static SCALAR: Guarded<Option<Obj>> = Guarded::new(None);

pub fn is_in_use() -> Res<bool> {
    if SCALAR.with(|class| class.is_some()) {
        return Ok(true);
    }
    let Some(numpy) = Obj::imported("numpy")? else { return Ok(false) };
    match numpy.attr(c"generic") {
        Ok(class) if class.is_instance(&raw mut ffi::PyType_Type) => SCALAR.set(Some(class)),
        Ok(_) => {}
        Err(raised) => raised.forgive(exception!(PyExc_AttributeError))?,
    }
    Ok(SCALAR.with(|class| class.is_some()))
}

/// The native value that a NumPy boolean, number or string stands for. Any other value is kept.
pub fn plain(value: Value) -> Res<Value> {
    let Some(object) = value.object() else { return Ok(value) };
    if !is_in_use()? || !SCALAR.get().is_some_and(|class| object.is_instance(class.ptr().cast())) {
        return Ok(value);
    }
    if !matches!(object.attr(c"dtype")?.attr(c"kind")?.utf8()?, b"b" | b"i" | b"u" | b"f" | b"U") {
        return Ok(value);
    }
    Ok(Value::native(&object.attr(c"item")?.call(&[])?, Nan::Native)?.unwrap_or(value))
}

/// `plain` as a callback. Its context is any object.
pub const PLAIN: mini_map_fn = callback!(|_items, item, _| -> Value { plain(item.clone()) });
