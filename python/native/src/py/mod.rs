//! A small layer over PyO3's declarations of the stable ABI.
//!
//! PyO3's `#[pyclass]` cannot take raw slots under the stable ABI, and the hot paths need them, so
//! the classes are built here.
//!
//! Invariant: all code in this crate runs with the GIL, except where it says otherwise. "Python
//! code may run" also means that other threads may, and that any list may change.

/// One of Python's own exception classes.
macro_rules! exception {
    ($name:ident) => {{
        // SAFETY: the interpreter sets these before it loads any module, and never frees them.
        unsafe { $crate::py::Obj::borrow(&*&raw const $crate::py::ffi::$name) }
    }};
}

/// Raises one of Python's own exceptions, with a formatted message.
macro_rules! fail {
    ($name:ident, $($message:tt)*) => {
        $crate::py::raise(exception!($name), format_args!($($message)*))
    };
}

/// Takes the new reference that a call of Python's gives.
macro_rules! new {
    ($function:ident($($argument:expr),*)) => {
        // SAFETY: by the invariant of `object`, and the function gives a new reference or raises.
        unsafe { Obj::own(ffi::$function($($argument),*)) }
    };
}

/// Makes a call of Python's that answers with a number, which is negative if it raises.
macro_rules! number {
    ($function:ident($($argument:expr),*)) => {
        // SAFETY: by the invariant of `object`.
        match unsafe { ffi::$function($($argument),*) } {
            ..0 => Err(Raised),
            number => Ok(number),
        }
    };
}

#[macro_use]
mod methods;

mod acyclic;
mod calls;
mod class;
pub mod collector;
pub mod counts;
mod error;
mod guarded;
pub mod interpreter;
mod object;
mod order;
mod room;
mod stack;
mod unowned;

pub use acyclic::find_decimal;
pub use calls::find_vectorcall;
pub use class::{Class, Ref, Spec, TypeCell, Visitor};
pub use collector::without_collecting;
pub use error::{Raised, Res, is_raised, raise};
pub use guarded::{Global, Guarded};
pub use methods::{
    Answer, Functions, Method, NOT_PICKLED, Receiver, Signature, Slot, SlotArgument, SlotParameter,
    Static, respond,
};
pub use object::{Borrowed, Obj, builtin};
pub use order::LessThan;
pub use pyo3_ffi as ffi;
pub use room::Room;
pub use unowned::{Unowned, Weak};

/// Adds to a vector, with a `MemoryError` where `push` would abort.
pub fn push<T>(items: &mut Vec<T>, item: T) -> Res<()> {
    items.try_reserve(1).map_err(|_| no_memory())?;
    items.push(item);
    Ok(())
}

#[cold]
pub fn no_memory() -> Raised {
    // SAFETY: it needs only the GIL.
    unsafe { ffi::PyErr_NoMemory() };
    Raised
}

/// Raises `RecursionError` near the end of the stack. It comes before calling a function or
/// starting an iteration, and in each slot that can lead to itself.
#[inline]
pub fn check_stack() -> Res<()> {
    match stack::is_nearly_full() {
        true => Err(fail!(PyExc_RecursionError, "maximum recursion depth exceeded in minilist")),
        false => Ok(()),
    }
}

/// Counts `work` towards Python's limit on recursion, and refuses it at the end of the stack.
#[inline]
pub fn nested<T>(work: impl FnOnce() -> Res<T>) -> Res<T> {
    check_stack()?;
    // SAFETY: the text is a C string.
    if unsafe { ffi::Py_EnterRecursiveCall(c" in minilist".as_ptr()) } != 0 {
        return Err(Raised);
    }
    let outcome = work();
    // SAFETY: it matches the call above.
    unsafe { ffi::Py_LeaveRecursiveCall() };
    outcome
}

/// What the layers above use everywhere.
pub mod prelude {
    pub(crate) use crate::py::{
        self, Answer, Class, Global, Guarded, Obj, Raised, Ref, Res, Spec, Static, TypeCell,
        Visitor, ffi,
    };
}
