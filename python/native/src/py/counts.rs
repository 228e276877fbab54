//! Reference counts, changed in place.
//!
//! This is the code that `Py_INCREF` and `Py_DECREF` compile to under the limited API of 3.10, which
//! the stable ABI keeps working in later versions. A count that may mark an immortal object is left
//! to the interpreter, so that it does not drift: see PEP 683.

use super::ffi::{self, PyObject};

/// # Safety
/// The object is live.
#[inline(always)]
pub unsafe fn add(object: *mut PyObject) {
    // SAFETY: passed on from the caller.
    unsafe {
        match (*object).ob_refcnt as i32 {
            0.. => (*object).ob_refcnt += 1,
            _ => ffi::Py_INCREF(object),
        }
    }
}

/// Gives up a reference, unless it is the last.
///
/// # Safety
/// The caller owns the reference, and no longer does if this returns true.
#[inline(always)]
pub unsafe fn try_subtract(object: *mut PyObject) -> bool {
    // SAFETY: passed on from the caller.
    unsafe {
        match (*object).ob_refcnt {
            count if count as i32 > 1 => (*object).ob_refcnt -= 1,
            1 => return false,
            _ => ffi::Py_DECREF(object),
        }
    }
    true
}
