//! Python's order, found with as little of the interpreter as the objects allow.
//!
//! Each `unsafe` block rests on the invariant of `object`.

use super::{Obj, Res, ffi};
use std::cmp::Ordering;
use std::ffi::c_void;

impl Obj {
    /// For two integers, two floats or two strings, each of the very class. None if Python must say.
    #[inline(always)]
    fn scalar_order(&self, other: &Obj) -> Option<Ordering> {
        let class = self.class();
        if class != other.class() {
            None
        } else if class == &raw mut ffi::PyLong_Type {
            // Neither call can fail on an `int`.
            Some(self.fit().ok()?.ok()?.cmp(&other.fit().ok()?.ok()?))
        } else if class == &raw mut ffi::PyFloat_Type {
            self.to_float().ok()?.partial_cmp(&other.to_float().ok()?)
        } else if class == &raw mut ffi::PyUnicode_Type {
            // SAFETY: by the invariant. It fails only for what is not a string.
            Some(unsafe { ffi::PyUnicode_Compare(self.ptr(), other.ptr()) }.cmp(&0))
        } else {
            None
        }
    }

    /// The first item of a tuple, if that is a 64-bit integer. Each must be of the very class.
    #[inline(always)]
    pub fn leading_int(&self) -> Option<i64> {
        (self.class() == &raw mut ffi::PyTuple_Type && self.stored_length()? > 0).then_some(())?;
        // SAFETY: no Python code runs.
        let first = unsafe { self.lend_item(0) }.ok()?;
        (first.class() == &raw mut ffi::PyLong_Type).then(|| first.fit().ok()?.ok())?
    }

    /// As `scalar_order`, and for two tuples that such items decide. Neither runs Python code.
    #[inline(always)]
    pub fn plain_order(&self, other: &Obj) -> Option<Ordering> {
        let tuple = &raw mut ffi::PyTuple_Type;
        if self.class() != tuple || other.class() != tuple {
            return self.scalar_order(other);
        }
        let lengths = [self.stored_length()?, other.stored_length()?];
        for at in 0..lengths[0].min(lengths[1]) as isize {
            // SAFETY: by the invariant.
            let items = [self, other].map(|it| unsafe { ffi::PyTuple_GetItem(it.ptr(), at) });
            if items.iter().any(|item| item.is_null()) {
                return None;
            }
            // SAFETY: the tuples keep their items alive.
            let order = unsafe { Obj::borrow(&items[0]).scalar_order(Obj::borrow(&items[1])) }?;
            if order.is_ne() {
                return Some(order);
            }
        }
        Some(lengths[0].cmp(&lengths[1]))
    }
}

/// Python's `<`, for many objects that are likely to have one class. As `list.sort` does, it goes
/// straight to the slot of such a class, if no program can change that.
pub struct LessThan {
    class: Obj,
    slot: Option<ffi::richcmpfunc>,
}

impl LessThan {
    #[inline]
    pub fn like(sample: &Obj) -> LessThan {
        // SAFETY: by the invariant. What a class has in this slot is null or such a function.
        let slot = unsafe {
            let is_fixed =
                ffi::PyType_GetFlags(sample.class()) & ffi::Py_TPFLAGS_IMMUTABLETYPE != 0;
            let address = sample.slot(ffi::Py_tp_richcompare);
            std::mem::transmute::<*mut c_void, Option<ffi::richcmpfunc>>(address)
                .filter(|_| is_fixed)
        };
        LessThan { class: sample.class_object(), slot }
    }

    #[inline(always)]
    pub fn holds(&self, a: &Obj, b: &Obj) -> Res<bool> {
        match a.plain_order(b) {
            Some(order) => Ok(order.is_lt()),
            None => self.ask(a, b),
        }
    }

    /// The part of `holds` that may run Python code.
    #[inline(always)]
    pub fn ask(&self, a: &Obj, b: &Obj) -> Res<bool> {
        let class = self.class.ptr().cast();
        if let Some(slot) = self.slot.filter(|_| a.class() == class && b.class() == class) {
            // SAFETY: both are live instances of the slot's class. It gives a new reference or raises.
            let answer = unsafe { Obj::own(slot(a.ptr(), b.ptr(), ffi::Py_LT)) }?;
            // SAFETY: these only give addresses.
            let [yes, no] = unsafe { [ffi::Py_True(), ffi::Py_False()] };
            if answer.ptr() == yes || answer.ptr() == no {
                return Ok(answer.ptr() == yes);
            } else if !answer.is(&Obj::not_implemented()) {
                return answer.truth();
            }
        }
        a.holds(ffi::Py_LT, b)
    }
}
