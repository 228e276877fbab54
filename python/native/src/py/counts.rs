//! Reference counts, changed in place.
//!
//! This is the code that `Py_INCREF` and `Py_DECREF` compile to under the limited API of 3.10. The
//! stable ABI keeps it working in later versions, for immortal objects too: see PEP 683.

use super::ffi::PyObject;

/// # Safety
/// The object is live.
#[inline(always)]
pub unsafe fn add(object: *mut PyObject) {
    // SAFETY: passed on from the caller.
    unsafe { (*object).ob_refcnt += 1 }
}

/// Gives up a reference, unless it is the last.
///
/// # Safety
/// The caller owns the reference, and no longer does if this returns true.
#[inline(always)]
pub unsafe fn try_subtract(object: *mut PyObject) -> bool {
    // SAFETY: passed on from the caller.
    let count = unsafe { &mut (*object).ob_refcnt };
    (*count != 1).then(|| *count -= 1).is_some()
}
