//! The package's exceptions, and the exception for each status.

use super::library;
use super::sys::*;
use crate::py::prelude::*;
use std::ffi::CStr;

pub struct ErrorClass {
    name: &'static CStr,
    doc: &'static CStr,
    class: Guarded<Option<Obj>>,
}

pub static FROZEN: ErrorClass =
    ErrorClass::new(c"minilist.FrozenError", c"A write to a constant list.");
pub static BUSY: ErrorClass = ErrorClass::new(
    c"minilist.BusyError",
    c"A write to a list that a call is part-way through, where waiting for it could never end.",
);
pub static DETACHED: ErrorClass = ErrorClass::new(
    c"minilist.DetachedError",
    c"The element of a node, or the first element of a slice, is gone.",
);

impl ErrorClass {
    const fn new(name: &'static CStr, doc: &'static CStr) -> ErrorClass {
        ErrorClass { name, doc, class: Guarded::new(None) }
    }

    fn add(&self, module: &Obj, base: &Obj) -> Res<()> {
        let (name, doc) = (self.name.as_ptr(), self.doc.as_ptr());
        // SAFETY: the texts are C strings, and the call gives a new reference or raises.
        let class = unsafe {
            Obj::own(ffi::PyErr_NewExceptionWithDoc(name, doc, base.ptr(), std::ptr::null_mut()))
        }?;
        module.set_attr(&self.name["minilist.".len()..], &class)?;
        self.class.set(Some(class));
        Ok(())
    }

    pub fn raise(&self, message: &str) -> Raised {
        let class = self.class.get().unwrap_or_else(|| exception!(PyExc_SystemError).clone());
        py::raise(&class, format_args!("{message}"))
    }
}

pub fn add_classes(module: &Obj) -> Res<()> {
    FROZEN.add(module, exception!(PyExc_TypeError))?;
    BUSY.add(module, exception!(PyExc_RuntimeError))?;
    DETACHED.add(module, exception!(PyExc_LookupError))
}

/// Raises for a failed call. What a callback raised is still set, and is left as it is.
#[cold]
#[inline(never)]
pub fn failure(status: mini_status) -> Raised {
    if py::is_raised() {
        return Raised;
    }
    let message = library::last_error();
    match status {
        MINI_ERR_RANGE => fail!(PyExc_IndexError, "{message}"),
        MINI_ERR_TYPE => fail!(PyExc_TypeError, "{message}"),
        MINI_ERR_ARGUMENT => fail!(PyExc_ValueError, "{message}"),
        MINI_ERR_FROZEN => FROZEN.raise(&message),
        MINI_ERR_BUSY => BUSY.raise(&message),
        MINI_ERR_DETACHED => DETACHED.raise(&message),
        MINI_ERR_MEMORY => py::no_memory(),
        MINI_ERR_LIMIT => fail!(PyExc_OverflowError, "{message}"),
        MINI_ERR_INTERNAL => fail!(PyExc_SystemError, "{message}"),
        _ => fail!(PyExc_RuntimeError, "{message}"),
    }
}
