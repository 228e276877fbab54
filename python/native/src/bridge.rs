//! The module's own functions, through which the package's Python code reaches raw memory.

use crate::plan::Plan;
use crate::prelude::*;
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
        library::Reply { status, made: list }.unless(MINI_ERR_LIMIT)
    }
}

methods! {
    FUNCTIONS for Obj;

    /// The kind that every element has, or None.
    fn sole_kind(_, items) {
        let kind = make!(mini_list_kind(&**View::expect(items)?)).found()?;
        Ok(kind.map(|kind| kind as i64))
    }

    /// Fills a row of numbers with the whole list. False if the list does not fit it.
    fn read_numbers(_, items, description) {
        let (view, out) = (View::expect(items)?, Numbers::new(description, true)?);
        if view.len() != out.count as i64 {
            return Ok(false);
        }
        let read = exports().mini_list_read_numbers;
        // SAFETY: the list is live, and the view keeps room for that many numbers.
        match unsafe { read((&**view).pass(), 1, out.count, out.number_type, out.first) } {
            MINI_ERR_RANGE | MINI_ERR_TYPE => Ok(false),
            status => check(status).map(|()| true),
        }
    }

    /// Says that C code may use this module's lists from now on.
    fn share_with_c(_) {
        crate::direct::share_with_c();
        crate::storage::copy_strings()
    }

    /// The address of a list, and an object that owns a count of it as C code would.
    fn retain_list(_, items) {
        let list = View::expect(items)?.storage().value();
        let address = Obj::unsigned(list.bits())?;
        Obj::tuple(&[&address, Plan::Native(list).share()?.object()])
    }

    /// The `List` over the list at an address, which stays the caller's too.
    fn wrap_list(_, address) {
        let raw = mini_value { kind: MINI_KIND_LIST, bits: address.to_unsigned()? };
        if raw.bits == 0 {
            return Err(fail!(PyExc_ValueError, "the pointer is NULL"));
        }
        // SAFETY: as everywhere in ctypes, the caller answers for the address.
        unsafe { Value::lend(raw) }.decode()
    }

    /// For `os.register_at_fork`.
    fn after_fork(_) {
        turns::after_fork();
        Ok(())
    }
}

pub fn add_functions(module: &Obj) -> Res<()> {
    let mut table: Vec<_> = FUNCTIONS.iter().map(py::Method::definition).collect();
    table.push(ffi::PyMethodDef::zeroed());
    // SAFETY: the table ends with a zeroed entry, and is never freed.
    match unsafe { ffi::PyModule_AddFunctions(module.ptr(), table.leak().as_mut_ptr()) } {
        0 => Ok(()),
        _ => Err(Raised),
    }
}
