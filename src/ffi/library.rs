//! The library

use super::prelude::*;
use crate::error::error;

/// The library's version, such as "1.0.0". Compare `MINI_VERSION`, the header's.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A status's name, such as "MINI_ERR_RANGE". It is never NULL and needs no release.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_status_name(status: mini_status) -> *const c_char {
    let name = match status {
        MINI_OK => c"MINI_OK",
        MINI_NONE => c"MINI_NONE",
        MINI_ERR_RANGE => c"MINI_ERR_RANGE",
        MINI_ERR_TYPE => c"MINI_ERR_TYPE",
        MINI_ERR_ARGUMENT => c"MINI_ERR_ARGUMENT",
        MINI_ERR_FROZEN => c"MINI_ERR_FROZEN",
        MINI_ERR_BUSY => c"MINI_ERR_BUSY",
        MINI_ERR_DETACHED => c"MINI_ERR_DETACHED",
        MINI_ERR_MEMORY => c"MINI_ERR_MEMORY",
        MINI_ERR_LIMIT => c"MINI_ERR_LIMIT",
        MINI_ERR_CALLBACK => c"MINI_ERR_CALLBACK",
        MINI_ERR_INTERNAL => c"MINI_ERR_INTERNAL",
        ..=-1000 => c"a host's status",
        _ => c"an unknown status",
    };
    name.as_ptr()
}

/// This thread's last error in words, such as "index 8 is outside a list of 6". Successful calls
/// do not clear it. The text lasts until this thread asks again.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_last_error() -> *const c_char {
    super::guard::last_error()
}

/// Sets the allocator for the whole process. NULL chooses libc's, which is the default.
/// Errors: `MINI_ERR_BUSY` after the library's first allocation.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_set_allocator(alloc: mini_alloc_fn, context: Context) -> mini_status {
    let too_late = error!(MINI_ERR_BUSY, "the allocator cannot change after the first allocation");
    call(|| context.set_allocator(alloc).then_some(()).ok_or(too_late))
}
