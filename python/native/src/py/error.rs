//! Exceptions, which stay in the interpreter's own state until it is returned to.
//!
//! Each `unsafe` block rests on the invariant of `object`.

use super::{Obj, ffi};
use std::fmt;
use std::ptr::null_mut;

/// Python has an exception set.
pub struct Raised;
pub type Res<T> = Result<T, Raised>;

#[cold]
#[inline(never)]
pub fn raise(class: &Obj, message: fmt::Arguments) -> Raised {
    if let Ok(message) = Obj::text(message.to_string()) {
        // SAFETY: by the invariant.
        unsafe { ffi::PyErr_SetObject(class.ptr(), message.ptr()) };
    }
    Raised
}

#[inline]
pub fn is_raised() -> bool {
    // SAFETY: it needs only the GIL.
    !unsafe { ffi::PyErr_Occurred() }.is_null()
}

impl Raised {
    pub fn is(&self, class: &Obj) -> bool {
        // SAFETY: by the invariant.
        unsafe { ffi::PyErr_ExceptionMatches(class.ptr()) != 0 }
    }

    /// Drops the exception if it is of this class.
    pub fn forgive(self, class: &Obj) -> Res<()> {
        if !self.is(class) {
            return Err(self);
        }
        // SAFETY: it needs only the GIL.
        unsafe { ffi::PyErr_Clear() };
        Ok(())
    }

    /// Raises `class(message)` from this exception.
    pub fn cause(self, class: &Obj, message: &str) -> Raised {
        let [mut kind, mut cause, mut traceback] = [null_mut(); 3];
        // SAFETY: an exception is set, so normalizing gives an instance. Each reference is taken.
        let (_kind, cause, traceback) = unsafe {
            ffi::PyErr_Fetch(&mut kind, &mut cause, &mut traceback);
            ffi::PyErr_NormalizeException(&mut kind, &mut cause, &mut traceback);
            (Obj::own(kind), Obj::own(cause), Obj::own(traceback))
        };
        let chain = || -> Res<()> {
            let (cause, error) = (cause?, class.call1(&Obj::text(message)?)?);
            cause.set_attr(c"__traceback__", &traceback.unwrap_or_else(|_| Obj::none()))?;
            error.set_attr(c"__cause__", &cause)?;
            // SAFETY: by the invariant.
            unsafe { ffi::PyErr_SetObject(class.ptr(), error.ptr()) };
            Ok(())
        };
        _ = chain();
        Raised
    }

    /// For calls whose null may also mean that there is nothing.
    pub(super) fn or_nothing<T>(self) -> Res<Option<T>> {
        if is_raised() { Err(self) } else { Ok(None) }
    }
}
