//! Python's order for its plainest objects, found without running Python code.
//!
//! Each `unsafe` block rests on the invariant of `object`.

use super::{Obj, ffi};
use std::cmp::Ordering;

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

    /// As `scalar_order`, and for two tuples that such items decide.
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
