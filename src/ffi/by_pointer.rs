//! Callbacks by pointer
//!
//! Invariant: the context of each adaptor is null, or a `mini_callbacks` with `size` readable bytes
//! whose members follow the header's rules. The adaptors cannot panic, so they need no guard.

use super::prelude::*;
use crate::value::host_member;

/// The adaptors for a host whose callbacks cannot take a struct by value. Wherever a call wants a
/// callback and a context, pass one of these and a `mini_callbacks`. The result is never NULL, and
/// needs no release.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_by_pointer() -> *const mini_adaptors {
    &ADAPTORS
}

/// The adaptor that calls the member `$name`, with the values before the semicolon by pointer.
macro_rules! adaptor {
    ($name:ident($($value:ident),+; $($other:ident: $type:ty),+)) => {{
        unsafe extern "C" fn adapt(
            context: *mut c_void,
            $($value: mini_value,)+
            $($other: $type,)+
        ) -> mini_status {
            // SAFETY: by the invariant.
            unsafe {
                let function = host_member!(context.cast(), mini_callbacks, $name);
                function.map_or(MINI_ERR_ARGUMENT, |call| call(context, $(&$value,)+ $($other,)+))
            }
        }
        Some(adapt)
    }};
}

static ADAPTORS: mini_adaptors = mini_adaptors {
    visit: adaptor!(visit(item; index: i64)),
    test: adaptor!(test(item; index: i64, out: *mut bool)),
    map: adaptor!(map(item; index: i64, out: *mut mini_value)),
    compare: adaptor!(compare(a, b; out: *mut c_int)),
    fold: adaptor!(fold(total, item; index: i64, out: *mut mini_value)),
};
