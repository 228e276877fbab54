//! Python's objects and strings inside the library, as its direct values: each is the object's own
//! address with a tag, and owns one Python reference.
//!
//! Invariant: until `share_with_c`, only this module calls the library with such values, and so
//! their functions run with the GIL. After it, C code may use one on any thread, so they take it.

use super::callback::without_unwinding;
use super::library::{self, Reply};
use super::sys::*;
use super::value::Value;
use super::{doomed, object_class};
use crate::py::Borrowed;
use crate::py::prelude::*;
use std::ffi::{c_char, c_void};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A struct of the header's that is only ever read.
pub struct Constant<T>(pub T);

// SAFETY: it never changes, and its pointers are to other constants.
unsafe impl Sync for Constant<mini_class> {}
// SAFETY: as above.
unsafe impl Sync for Constant<mini_direct> {}

static HOST: Constant<mini_direct> = Constant(mini_direct {
    size: size_of::<mini_direct>(),
    retain: Some(retain),
    release: Some(release),
    destroy_next: Some(destroy_next),
    object_class: &object_class::CLASS.0,
    bytes: Some(bytes),
});

arguments! {
    [] &'static mini_direct => *const mini_direct: |host| host;
}

static TAG: Guarded<u64> = Guarded::new(0);
static IS_SHARED_WITH_C: AtomicBool = AtomicBool::new(false);
/// Set once the interpreter is gone. C code may still have its values, and start another.
static HAS_EXITED: AtomicBool = AtomicBool::new(false);

/// It comes before any value is made or read.
pub fn register() -> Res<()> {
    extern "C" fn note_exit() {
        HAS_EXITED.store(true, Relaxed);
    }
    let Reply { status, made: tag } = make!(mini_direct_register(&HOST.0));
    if status != MINI_OK {
        return Err(fail!(PyExc_ImportError, "minilist cannot start: {}", library::last_error()));
    }
    TAG.set(tag);
    // SAFETY: the function touches nothing of Python's.
    if unsafe { ffi::Py_AtExit(Some(note_exit)) } < 0 {
        return Err(fail!(PyExc_ImportError, "Python has no room for another exit function"));
    }
    let no_key = || fail!(PyExc_ImportError, "the system has no room for another thread key");
    doomed::prepare().then_some(()).ok_or_else(no_key)
}

/// It comes before C code can have any of this module's lists.
pub fn share_with_c() {
    IS_SHARED_WITH_C.store(true, Relaxed);
}

#[inline(always)]
pub fn is_shared_with_c() -> bool {
    IS_SHARED_WITH_C.load(Relaxed)
}

/// The bits of a direct value, which take over the reference.
#[inline(always)]
pub fn bits_of(object: Obj) -> u64 {
    object.into_ptr().expose_provenance() as u64 | TAG.get()
}

/// The object of one of this module's direct values.
#[inline(always)]
pub fn object_of(value: &Value) -> Option<Borrowed<'_>> {
    let address = value.bits() ^ TAG.get();
    if !value.is_counted() || address & MINI_DIRECT_MASK != 0 {
        return None;
    }
    // SAFETY: the value is valid, so with this tag it has a reference to the object there.
    Some(unsafe { Borrowed::new(std::ptr::with_exposed_provenance_mut(address as usize)) })
}

/// While Python is exiting, only the thread that is ending it can take the GIL, and at last none.
fn is_too_late() -> bool {
    // SAFETY: neither call needs the GIL or an interpreter.
    HAS_EXITED.load(Relaxed)
        || unsafe { ffi::Py_IsInitialized() == 0 && ffi::PyGILState_GetThisThreadState().is_null() }
}

/// Runs `work` with the GIL, and tells it whether the caller had it already. None if it is too late.
#[inline(never)]
pub fn with_gil<T>(work: impl FnOnce(bool) -> T) -> Option<T> {
    if is_too_late() {
        return None;
    }
    // SAFETY: the interpreter exists, since the manual has C threads finish before it exits. The
    // state goes back on the same thread.
    without_unwinding(|| unsafe {
        let state = ffi::PyGILState_Ensure();
        let result = work(matches!(state, ffi::PyGILState_STATE::PyGILState_LOCKED));
        ffi::PyGILState_Release(state);
        result
    })
}

/// Shows a direct value's object to `work`, which runs no Python code.
///
/// # Safety
/// `data` is that of a live direct value.
#[inline(always)]
unsafe fn briefly<T>(data: *mut c_void, work: impl FnOnce(&Obj) -> T) -> Option<T> {
    let object = data.cast();
    // SAFETY: passed on from the caller.
    let work = move || work(unsafe { Obj::borrow(&object) });
    if is_shared_with_c() { with_gil(move |_| work()) } else { Some(work()) }
}

/// Gives up a reference, unless that could run Python code.
///
/// # Safety
/// The caller owns the reference, and no longer does if this returns true.
#[inline(always)]
pub unsafe fn try_release(object: *mut ffi::PyObject) -> bool {
    // SAFETY: passed on from the caller.
    unsafe {
        let is_quiet =
            ffi::Py_REFCNT(object) > 1 || ffi::Py_TYPE(object) == &raw mut ffi::PyUnicode_Type;
        if is_quiet {
            ffi::Py_DECREF(object);
        }
        is_quiet
    }
}

unsafe extern "C" fn retain(data: *mut c_void) {
    // SAFETY: the library passes a live value.
    unsafe { briefly(data, |object| _ = object.clone().into_ptr()) };
}

unsafe extern "C" fn release(data: *mut c_void) -> bool {
    // SAFETY: the library passes a live value, and gives up its reference.
    let must_wait = unsafe { briefly(data, |object| !try_release(object.ptr())) };
    // If it cannot wait, the object is left alive, since destroying it now could crash.
    must_wait == Some(true) && doomed::push(data).is_some()
}

unsafe extern "C" fn destroy_next() -> bool {
    // SAFETY: the queue owned a reference, and this has the GIL.
    let destroy = |data: *mut c_void| with_gil(|_| unsafe { ffi::Py_DECREF(data.cast()) });
    doomed::pop().map(destroy).is_some()
}

unsafe extern "C" fn bytes(data: *mut c_void, length: *mut usize) -> *const c_char {
    // SAFETY: the library passes a live string and an output. The string made its UTF-8 before it
    // was stored, so this cannot fail.
    let lend = |text: &Obj| unsafe { ffi::PyUnicode_AsUTF8AndSize(text.ptr(), length.cast()) };
    // SAFETY: as above.
    unsafe { briefly(data, lend) }.unwrap_or_default()
}
