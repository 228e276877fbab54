//! Python objects inside the library. Each is a "box": a host object that owns one reference.
//!
//! C code may compare or release a box on any thread, with or without the GIL, so the functions of
//! the class take it first.

use crate::callback::{self, python_order, without_unwinding};
use crate::prelude::*;
use std::ffi::{c_int, c_void};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

struct SharedClass(mini_class);

// SAFETY: it never changes, and its one pointer is to a constant.
unsafe impl Sync for SharedClass {}

static CLASS: SharedClass = SharedClass(mini_class {
    size: size_of::<mini_class>(),
    name: c"python".as_ptr(),
    destroy: Some(destroy),
    compare: Some(compare),
    equal: Some(equal),
    hash: Some(hash),
    write: Some(write),
    trace: None,
});

/// Set once the interpreter is gone. C code may still have boxes then.
static HAS_EXITED: AtomicBool = AtomicBool::new(false);
/// A thread that is known to have the GIL whenever the library destroys a box on it, or 0.
static RELEASING_THREAD: AtomicUsize = AtomicUsize::new(0);

pub extern "C" fn note_exit() {
    HAS_EXITED.store(true, Relaxed);
}

#[inline]
pub fn new(object: &Obj) -> Res<Value> {
    let mut value = Value::default();
    // SAFETY: the class is static, and `value` takes the new count.
    check(unsafe {
        (exports().mini_object_new)(&CLASS.0, object.ptr().cast(), (&raw mut value).cast())
    })?;
    object.clone().into_ptr();
    Ok(value)
}

/// The object in a box, lent for as long as the box lives. None for any other value.
#[inline(always)]
pub fn contents(value: &Value) -> Option<ManuallyDrop<Obj>> {
    if !value.is_object() {
        return None;
    }
    // SAFETY: the value is valid, and the data of this class is an object that the box keeps alive.
    unsafe { Obj::own((exports().mini_object_data)(value.pass(), &CLASS.0).cast()) }
        .ok()
        .map(ManuallyDrop::new)
}

/// Releases a list, and spares each of its boxes the check for the GIL. The library queues what a
/// destructor releases, so all boxes are destroyed from this call's own level, which has the GIL.
#[inline]
pub fn release_all(list: List) {
    RELEASING_THREAD.store(turns::this_thread(), Relaxed);
    drop(list);
    RELEASING_THREAD.store(0, Relaxed);
}

/// Runs `work` with the GIL, and tells it whether the caller had it already.
fn with_gil<T>(work: impl FnOnce(bool) -> T) -> Option<T> {
    if HAS_EXITED.load(Relaxed) {
        return None;
    }
    // SAFETY: the interpreter exists, and the state goes back on the same thread.
    without_unwinding(|| unsafe {
        let state = ffi::PyGILState_Ensure();
        let result = work(matches!(state, ffi::PyGILState_STATE::PyGILState_LOCKED));
        ffi::PyGILState_Release(state);
        result
    })
}

unsafe extern "C" fn destroy(data: *mut c_void) {
    // SAFETY: the box gives up its reference, and each path has the GIL. While the object has
    // another, no Python code runs.
    unsafe {
        if RELEASING_THREAD.load(Relaxed) == turns::this_thread() && ffi::Py_REFCNT(data.cast()) > 1
        {
            ffi::Py_DECREF(data.cast());
        } else {
            with_gil(|_| ffi::Py_DECREF(data.cast()));
        }
    }
}

/// Runs a function of the class on the objects of some boxes.
///
/// # Safety
/// `data` are those of live boxes, and `out` may be written.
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
    // SAFETY: the library passes live boxes and an output.
    unsafe { method([a, b], out, |[a, b]| if a.is(b) { Ok(0) } else { python_order(a, b) }) }
}

unsafe extern "C" fn equal(a: *mut c_void, b: *mut c_void, out: *mut bool) -> mini_status {
    // SAFETY: the library passes live boxes and an output.
    unsafe { method([a, b], out, |[a, b]| a.holds(ffi::Py_EQ, b)) }
}

unsafe extern "C" fn hash(data: *mut c_void, out: *mut u64) -> mini_status {
    let unhashable = |raised: Raised| raised.forgive(exception!(PyExc_TypeError)).map(|()| 0);
    // SAFETY: the library passes a live box and an output.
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
    // SAFETY: the library passes a live box, and a function that takes text with this context.
    let status = unsafe {
        method([data], &mut written, |[object]| {
            let text = if flags & MINI_FORMAT_QUOTED != 0 { object.repr() } else { object.str() }?;
            text.with_surrogates(|utf8| Ok(write(context, utf8.as_ptr().cast(), utf8.len())))
        })
    };
    if status == MINI_OK { written } else { status }
}
