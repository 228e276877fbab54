//! Rows of numbers in memory that Python lends.

use crate::host::library::Argument;
use crate::store::prelude::*;
use std::ffi::{c_int, c_void};

unsafe extern "C" {
    // The buffer protocol proper joins the stable ABI only in 3.11. These are in it for good.
    fn PyObject_AsReadBuffer(
        of: *mut ffi::PyObject,
        at: *mut *mut c_void,
        size: *mut isize,
    ) -> c_int;
    fn PyObject_AsWriteBuffer(
        of: *mut ffi::PyObject,
        at: *mut *mut c_void,
        size: *mut isize,
    ) -> c_int;
}

/// A row of numbers, as `_buffers.py` describes it: a contiguous `memoryview`, and a number type.
pub struct Numbers {
    /// Keeps the memory in place. No one else has it, so no one can release it.
    _view: Obj,
    first: *mut c_void,
    count: usize,
    number_type: mini_number_type,
}

impl Numbers {
    pub fn new(description: &Obj, is_written: bool) -> Res<Numbers> {
        let (view, number_type) = (description.item(0)?, description.item(1)?.exact()? as i32);
        let item_size = view.attr(c"itemsize")?.exact()?.max(1) as usize;
        let locate = if is_written { PyObject_AsWriteBuffer } else { PyObject_AsReadBuffer };
        let (mut first, mut size) = (std::ptr::null_mut(), 0);
        // SAFETY: the object is live, and both outputs may be written.
        if unsafe { locate(view.ptr(), &mut first, &mut size) } < 0 {
            return Err(Raised);
        }
        if size > 0 && first.addr() % item_size != 0 && !is_written {
            // A new `bytes` is aligned for any number.
            let copy = view.attr(c"tobytes")?.call(&[])?;
            let copy =
                view.class_object().call1(&copy)?.attr(c"cast")?.call1(&view.attr(c"format")?)?;
            return Numbers::new(&Obj::tuple(&[&copy, &description.item(1)?])?, false);
        }
        Ok(Numbers { _view: view, first, count: size as usize / item_size, number_type })
    }

    /// None if one does not fit.
    pub fn to_list(&self) -> Res<Option<List>> {
        let mut list = List::default();
        let (first, out) = (self.first, (&raw mut list).cast());
        // SAFETY: the view keeps that many numbers there, and `list` takes the new handle.
        let status =
            unsafe { (exports().mini_list_from_numbers)(first, self.count, self.number_type, out) };
        Reply { status, made: list }.unless(MINI_ERR_LIMIT)
    }

    /// Fills the row with a whole list. False if the list does not fit it.
    pub fn fill(&self, view: &View) -> Res<bool> {
        if view.len() != self.count as i64 {
            return Ok(false);
        }
        let read = exports().mini_list_read_numbers;
        // SAFETY: the list is live, and the view keeps room for that many numbers.
        match unsafe { read(view.pass(), 1, self.count, self.number_type, self.first) } {
            MINI_ERR_RANGE | MINI_ERR_TYPE => Ok(false),
            status => check(status).map(|()| true),
        }
    }
}
