//! The class through which the library compares, hashes and prints Python's objects.
//!
//! C code may do that on any thread, with or without the GIL, so each function takes it first.

use super::callback::{self, python_order};
use super::direct::{Constant, with_gil};
use super::sys::*;
use crate::py::prelude::*;
use std::ffi::{c_int, c_void};

pub static CLASS: Constant<mini_class> = Constant(mini_class {
    size: size_of::<mini_class>(),
    name: c"python".as_ptr(),
    destroy: None,
    compare: Some(compare),
    equal: Some(equal),
    hash: Some(hash),
    write: Some(write),
    trace: None,
});

/// Runs a function of the class on some objects.
///
/// # Safety
/// `data` are those of live objects, and `out` may be written.
unsafe fn method<T, const N: usize>(
    data: [*mut c_void; N],
    out: *mut T,
    work: impl FnOnce([&Obj; N]) -> Res<T>,
) -> mini_status {
    let objects = data.map(|data| data.cast::<ffi::PyObject>());
    // SAFETY: passed on from the caller.
    let status = with_gil(|had_gil| unsafe {
        let status =
            callback::answer(out, || work(objects.each_ref().map(|each| Obj::borrow(each))));
        if status != MINI_OK && !had_gil {
            // No Python caller is waiting for the exception.
            ffi::PyErr_WriteUnraisable(objects[0]);
        }
        status
    });
    status.unwrap_or(MINI_ERR_CALLBACK)
}

unsafe extern "C" fn compare(a: *mut c_void, b: *mut c_void, out: *mut c_int) -> mini_status {
    // SAFETY: the library passes live objects and an output.
    unsafe { method([a, b], out, |[a, b]| if a.is(b) { Ok(0) } else { python_order(a, b) }) }
}

unsafe extern "C" fn equal(a: *mut c_void, b: *mut c_void, out: *mut bool) -> mini_status {
    // SAFETY: the library passes live objects and an output.
    unsafe { method([a, b], out, |[a, b]| a.holds(ffi::Py_EQ, b)) }
}

unsafe extern "C" fn hash(data: *mut c_void, out: *mut u64) -> mini_status {
    let unhashable = |raised: Raised| raised.forgive(exception!(PyExc_TypeError)).map(|()| 0);
    // SAFETY: the library passes a live object and an output.
    unsafe { method([data], out, |[object]| object.hash().or_else(unhashable)) }
}

unsafe extern "C" fn write(
    data: *mut c_void,
    flags: u64,
    write: mini_write_fn,
    context: *mut c_void,
) -> mini_status {
    let Some(write) = write else { return MINI_ERR_ARGUMENT };
    let mut written = MINI_OK;
    // SAFETY: the library passes a live object, and a function that takes text with this context.
    let status = unsafe {
        method([data], &mut written, |[object]| {
            let text = if flags & MINI_FORMAT_QUOTED != 0 { object.repr() } else { object.str() }?;
            text.with_surrogates(|utf8| Ok(write(context, utf8.as_ptr().cast(), utf8.len())))
        })
    };
    if status == MINI_OK { written } else { status }
}
