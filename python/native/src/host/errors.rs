//! The package's exceptions, and the exception for each status.

use super::library;
use super::sys::*;
use crate::py::prelude::*;

pub use super::helpers::{BUSY, DETACHED, FROZEN};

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
