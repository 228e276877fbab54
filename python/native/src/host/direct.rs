//! Python's objects and strings inside the library, as its direct values: each is the object's own
//! address with a tag, and owns one Python reference.
//!
//! There are two tags. C code may use a value with the shared one on any thread, so its functions
//! take the GIL. Those of the private one save that time.
//!
//! Invariant: until `expose_private_values`, only this module calls the library with a private
//! value, and so has the GIL. `store::sharing` keeps such values out of the lists that C can reach.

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

const fn host<const IS_SHARED: bool>() -> Constant<mini_direct> {
    Constant(mini_direct {
        size: size_of::<mini_direct>(),
        retain: Some(retain::<IS_SHARED>),
        release: Some(release::<IS_SHARED>),
        destroy_next: Some(destroy_next),
        object_class: &object_class::CLASS.0,
        bytes: Some(bytes::<IS_SHARED>),
    })
}

arguments! {
    [] &'static mini_direct => *const mini_direct: |host| host;
}

static PRIVATE_TAG: Global<u64> = Global::new(0);
static SHARED_TAG: Global<u64> = Global::new(0);
static ARE_PRIVATE_VALUES_EXPOSED: AtomicBool = AtomicBool::new(false);

/// It comes before any value is made or read.
pub fn register() -> Res<()> {
    static HOSTS: [Constant<mini_direct>; 2] = [host::<false>(), host::<true>()];
    for (host, tag) in HOSTS.iter().zip([&PRIVATE_TAG, &SHARED_TAG]) {
        let count: mini_count_fn =
            Some(if std::ptr::eq(tag, &SHARED_TAG) { count::<true> } else { count::<false> });
        let Reply { status: MINI_OK, made } = make!(mini_direct_register_bulk(&host.0, count))
        else {
            let why = library::last_error();
            return Err(fail!(PyExc_ImportError, "minilist cannot start: {why}"));
        };
        tag.set(made);
    }
    let no_key = || fail!(PyExc_ImportError, "the system has no room for another thread key");
    doomed::prepare().then_some(()).ok_or_else(no_key)
}

/// Has private values take the GIL too, from now on. It comes before C code can reach one.
pub fn expose_private_values() {
    ARE_PRIVATE_VALUES_EXPOSED.store(true, Relaxed);
}

/// The bits of a private value, which take over the reference.
#[inline(always)]
pub fn private_bits(object: Obj) -> u64 {
    lent_bits(&std::mem::ManuallyDrop::new(object))
}

/// The bits of a private value that owns no reference.
#[inline(always)]
pub fn lent_bits(object: &Obj) -> u64 {
    object.ptr().expose_provenance() as u64 | PRIVATE_TAG.get()
}

/// As `private_bits`, for a shared value.
pub fn shared_bits(object: Obj) -> u64 {
    object.into_ptr().expose_provenance() as u64 | SHARED_TAG.get()
}

#[inline(always)]
pub fn is_private(value: &Value) -> bool {
    value.is_counted() && value.bits() & MINI_DIRECT_MASK == PRIVATE_TAG.get()
}

/// The object of one of this module's direct values.
#[inline(always)]
pub fn object_of(value: &Value) -> Option<Borrowed<'_>> {
    let is_shared = || value.is_counted() && value.bits() & MINI_DIRECT_MASK == SHARED_TAG.get();
    let address = (value.bits() & !MINI_DIRECT_MASK) as usize;
    // SAFETY: the value is valid, so with either tag it has a reference to the object there.
    (is_private(value) || is_shared())
        .then(|| unsafe { Borrowed::new(std::ptr::with_exposed_provenance_mut(address)) })
}

/// While Python is exiting, only the thread that is ending it can take the GIL, and at last none.
fn is_too_late() -> bool {
    // SAFETY: it needs neither the GIL nor an interpreter.
    let is_foreign = || unsafe { ffi::PyGILState_GetThisThreadState() }.is_null();
    py::interpreter::has_exited() || (py::interpreter::is_exiting() && is_foreign())
}

/// Runs `work` with the GIL, and tells it whether the caller had it already. None if it is too late.
#[inline(never)]
pub fn with_gil<T>(work: impl FnOnce(bool) -> T) -> Option<T> {
    if is_too_late() {
        return None;
    }
    // Taking it again would crash before 3.12.4, if Python is clearing this thread's state: the
    // release would destroy that state a second time. See CPython's gh-119585.
    if py::interpreter::has_gil() {
        return without_unwinding(|| work(true));
    }
    // SAFETY: the interpreter exists, since the manual has C threads finish before it exits. The
    // state goes back on the same thread.
    without_unwinding(|| unsafe {
        let state = ffi::PyGILState_Ensure();
        let result = work(false);
        ffi::PyGILState_Release(state);
        result
    })
}

/// Shows a direct value's object to `work`, which runs no Python code.
///
/// # Safety
/// `data` is that of a live direct value, whose tag `is_shared` tells.
#[inline(always)]
unsafe fn briefly<T>(
    is_shared: bool,
    data: *mut c_void,
    work: impl FnOnce(&Obj) -> T,
) -> Option<T> {
    let object = data.cast();
    // SAFETY: passed on from the caller.
    let work = move || work(unsafe { Obj::borrow(&object) });
    surely_with_gil(is_shared, work)
}

#[inline(always)]
fn surely_with_gil<T>(is_shared: bool, work: impl FnOnce() -> T) -> Option<T> {
    let may_lack_gil = is_shared || ARE_PRIVATE_VALUES_EXPOSED.load(Relaxed);
    if may_lack_gil { with_gil(move |_| work()) } else { Some(work()) }
}

/// Gives up a reference, unless that could run Python code.
///
/// # Safety
/// The caller owns the reference, and no longer does if this returns true.
#[inline(always)]
pub unsafe fn try_release(object: *mut ffi::PyObject) -> bool {
    // SAFETY: passed on from the caller.
    unsafe {
        py::counts::try_subtract(object) || {
            let is_quiet = ffi::Py_TYPE(object) == &raw mut ffi::PyUnicode_Type;
            is_quiet.then(|| ffi::Py_DECREF(object)).is_some()
        }
    }
}

unsafe extern "C" fn retain<const IS_SHARED: bool>(data: *mut c_void) {
    // SAFETY: the library passes a live value.
    unsafe { briefly(IS_SHARED, data, |object| _ = object.clone().into_ptr()) };
}

unsafe extern "C" fn release<const IS_SHARED: bool>(data: *mut c_void) -> bool {
    // SAFETY: the library passes a live value, and gives up its reference.
    let must_wait = unsafe { briefly(IS_SHARED, data, |object| !try_release(object.ptr())) };
    // If it cannot wait, the object is left alive, since destroying it now could crash.
    must_wait == Some(true) && doomed::push(data).is_some()
}

unsafe extern "C" fn count<const IS_SHARED: bool>(
    bits: *const u64,
    count: usize,
    is_release: bool,
) -> bool {
    // SAFETY: the library passes the bits of that many live values.
    let bits = unsafe { std::slice::from_raw_parts(bits, count) };
    // SAFETY: with `is_release` it gives up a reference to each.
    let work = move || unsafe { if is_release { release_each(bits) } else { retain_each(bits) } };
    surely_with_gil(IS_SHARED, work) == Some(true)
}

fn objects(bits: &[u64]) -> impl Iterator<Item = *mut ffi::PyObject> {
    bits.iter().map(|bits| std::ptr::with_exposed_provenance_mut((bits & !MINI_DIRECT_MASK) as _))
}

/// Puts none aside, so it returns false.
///
/// # Safety
/// The values are live.
#[inline(never)]
unsafe fn retain_each(bits: &[u64]) -> bool {
    // SAFETY: passed on from the caller.
    objects(bits).for_each(|it| unsafe { py::counts::add(it) });
    false
}

/// Returns true if it has put any aside.
///
/// # Safety
/// The caller gives up a reference to each.
#[inline(never)]
unsafe fn release_each(bits: &[u64]) -> bool {
    // SAFETY: passed on from the caller.
    let last = objects(bits).filter(|&it| !unsafe { try_release(it) });
    last.fold(false, |has_put_aside, it| has_put_aside | doomed::push(it.cast()).is_some())
}

unsafe extern "C" fn destroy_next() -> bool {
    // SAFETY: the queue owned a reference, and this has the GIL.
    let destroy = |data: *mut c_void| with_gil(|_| unsafe { ffi::Py_DECREF(data.cast()) });
    doomed::pop().map(destroy).is_some()
}

unsafe extern "C" fn bytes<const IS_SHARED: bool>(
    data: *mut c_void,
    length: *mut usize,
) -> *const c_char {
    // SAFETY: the library passes a live string and an output. The string made its UTF-8 before it
    // was stored, so this cannot fail.
    let lend = |text: &Obj| unsafe { ffi::PyUnicode_AsUTF8AndSize(text.ptr(), length.cast()) };
    // SAFETY: as above.
    unsafe { briefly(IS_SHARED, data, lend) }.unwrap_or_default()
}
