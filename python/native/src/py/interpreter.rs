//! Which interpreter the module may run in, and that interpreter's GIL.
//!
//! Its classes are in statics, and C code may hand back an object on a thread that belongs to no
//! interpreter. So it serves one: the main interpreter, with a GIL, until that exits.

use super::{Global, Raised, Res, ffi};
use std::ffi::{CStr, c_void};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

static HAS_EXITED: AtomicBool = AtomicBool::new(false);

/// Whether the interpreter that the module served is gone. It needs no GIL.
pub fn has_exited() -> bool {
    HAS_EXITED.load(Relaxed)
}

/// Whether Python has begun to exit, and so has stopped its other threads. It needs no GIL.
pub fn is_exiting() -> bool {
    // SAFETY: it has no preconditions.
    unsafe { ffi::Py_IsInitialized() == 0 }
}

/// Lets other threads run until `must_wait` says no, or a signal's handler raises. Each nap is a
/// quarter longer than the last, so little time is lost on a short wait, and little work on a long one.
pub fn nap_while(mut must_wait: impl FnMut() -> Res<bool>) -> Res<()> {
    let mut nap = Duration::from_micros(20);
    while must_wait()? {
        // SAFETY: nothing of Python's is touched until the state is restored.
        unsafe {
            let state = ffi::PyEval_SaveThread();
            std::thread::sleep(nap);
            ffi::PyEval_RestoreThread(state);
        }
        number!(PyErr_CheckSignals())?;
        nap = (nap + nap / 4).min(Duration::from_millis(10));
    }
    Ok(())
}

/// Raises, and returns true, on a build without the GIL. Objects have another layout there, so this
/// only calls functions, and comes before anything else.
pub fn refuses_free_threading() -> bool {
    let why =
        c"minilist needs the GIL, and this is a free-threaded build of Python: use a standard \
        build";
    // SAFETY: the names are C strings, `sys` lends the object, and a string lends a C string.
    unsafe {
        let flags = ffi::PySys_GetObject(c"abiflags".as_ptr());
        if flags.is_null() {
            return false;
        }
        let flags = ffi::PyUnicode_AsUTF8AndSize(flags, std::ptr::null_mut());
        if !flags.is_null() && CStr::from_ptr(flags).to_bytes().contains(&b't') {
            ffi::PyErr_SetString(ffi::PyExc_ImportError, why.as_ptr());
        }
    }
    super::is_raised()
}

/// A function that CPython documents outside the stable ABI of 3.10, if this version has it.
///
/// # Safety
/// `F` is its type.
pub(super) unsafe fn find<F>(name: &CStr) -> Option<F> {
    // SAFETY: the name is a C string, and the rest is passed on from the caller.
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy::<*mut c_void, F>(&address))
    }
}

/// `PyThreadState_GetUnchecked`, which had another name before 3.13.
static RUNNING_STATE: OnceLock<extern "C" fn() -> *mut ffi::PyThreadState> = OnceLock::new();

/// Whether this thread has the GIL, which it need not have to ask. `PyGILState_Check` will not do,
/// since it always says yes in a process that has had a subinterpreter.
pub fn has_gil() -> bool {
    let running = RUNNING_STATE.get().map(|get| get()).filter(|state| !state.is_null());
    // SAFETY: it needs no GIL. Before 3.12, the running state may be another thread's.
    running.is_some_and(|state| state == unsafe { ffi::PyGILState_GetThisThreadState() })
}

fn is_main() -> bool {
    // SAFETY: that is the function's type, and the caller has the GIL.
    unsafe {
        find::<extern "C" fn() -> *mut ffi::PyInterpreterState>(c"PyInterpreterState_Main")
            .is_some_and(|main| main() == ffi::PyInterpreterState_Get())
    }
}

/// Ties the module to the running interpreter, or raises `ImportError`. No static may be given an
/// object before it.
pub fn claim() -> Res<()> {
    static IS_CLAIMED: Global<bool> = Global::new(false);
    extern "C" fn note_exit() {
        HAS_EXITED.store(true, Relaxed);
    }
    let refuse = |why: &str| Err(fail!(PyExc_ImportError, "minilist cannot be imported {why}"));
    if !is_main() {
        return refuse("in a subinterpreter: import it in the main one, or in another process");
    }
    if has_exited() {
        return refuse("again after Python has been finalized: start another process");
    }
    // SAFETY: the function touches nothing of Python's.
    if !IS_CLAIMED.get() && unsafe { ffi::Py_AtExit(Some(note_exit)) } < 0 {
        return refuse("since Python has no room for another exit function");
    }
    IS_CLAIMED.set(true);
    for name in [c"PyThreadState_GetUnchecked", c"_PyThreadState_UncheckedGet"] {
        // SAFETY: the function has that type by either name.
        _ = unsafe { find(name) }.map(|function| RUNNING_STATE.set(function));
    }
    Ok(())
}
