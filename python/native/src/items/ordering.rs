//! The `key`, `compare` and `reverse` arguments, as a `mini_ordering`.

use crate::host::callback::python_order;
use crate::store::prelude::*;
use std::ffi::{c_int, c_void};

#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub key: Option<&'a Obj>,
    pub compare: Option<&'a Obj>,
    pub is_descending: bool,
    /// Whether Python's `<` orders every pair, and not only those with an object.
    pub is_pythons: bool,
}

/// An optional argument, for which None is the same as leaving it out.
#[inline(always)]
pub fn given(argument: Option<&Obj>) -> Option<&Obj> {
    argument.filter(|argument| !argument.is_none())
}

pub fn flag(argument: Option<&Obj>) -> Res<bool> {
    argument.map_or(Ok(false), Obj::truth)
}

/// The library's own order.
pub fn natural(is_descending: bool) -> mini_ordering {
    mini_ordering { flags: if is_descending { MINI_DESCENDING } else { 0 }, ..Default::default() }
}

impl<'a> Order<'a> {
    pub fn new(key: Option<&'a Obj>, compare: Option<&'a Obj>, reverse: Option<&Obj>) -> Res<Self> {
        let (key, compare) = (given(key), given(compare));
        Ok(Order { key, compare, is_descending: flag(reverse)?, is_pythons: false })
    }

    /// Tries the library's own order first, if there is no function to call. That fails where an
    /// object meets another kind, so `call` must be one that can be repeated unnoticed.
    pub fn apply<T>(&self, mut call: impl FnMut(&mini_ordering) -> Reply<T>) -> Reply<T> {
        if self.key.is_none() && self.compare.is_none() && !self.is_pythons {
            let reply = call(&natural(self.is_descending));
            if reply.status != MINI_ERR_TYPE {
                return reply;
            }
        }
        self.apply_once(call)
    }

    pub fn apply_once<T>(&self, call: impl FnOnce(&mini_ordering) -> T) -> T {
        const KEY: mini_map_fn = callback!(|order: &Order, item, _| -> Value {
            let item = item.decode()?;
            let nan = if order.is_pythons { Nan::Kept } else { Nan::Native };
            Value::encode(&order.key.map_or(Ok(item.clone()), |key| key.call1(&item))?, nan)
        });
        let context = std::ptr::from_ref(self).cast_mut().cast();
        let key = self.key.and(KEY);
        call(&mini_ordering { compare: Some(compare), key, context, ..natural(self.is_descending) })
    }

    fn order(&self, a: &Value, b: &Value) -> Res<c_int> {
        let Some(compare) = self.compare else {
            return match self.is_pythons || a.is_object() || b.is_object() {
                true => python_order(&a.decode()?, &b.decode()?),
                false => make!(mini_compare(a, b)).get(),
            };
        };
        let order = compare.call(&[&a.decode()?, &b.decode()?])?;
        if order.class() == &raw mut ffi::PyBool_Type {
            let wanted = "a negative number, zero or a positive one";
            return Err(fail!(PyExc_TypeError, "compare must return {wanted}, not a bool"));
        }
        python_order(&order, &Obj::int(0)?)
    }
}

unsafe extern "C" fn compare(
    context: *mut c_void,
    a: mini_value,
    b: mini_value,
    out: *mut c_int,
) -> mini_status {
    // SAFETY: the context is the `Order` that `apply_once` lends, and the library lends the values.
    unsafe {
        callback::answer(out, || (*context.cast::<Order>()).order(&Value::lend(a), &Value::lend(b)))
    }
}
