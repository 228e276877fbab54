//! This module as a host of the library: loading it, Python's objects as its values, and callbacks.

/// Declares the table of the library's functions, which `sys` lists.
macro_rules! exports {
    ($($name:ident: $type:ty,)*) => {
        pub struct Exports {
            $(pub $name: $type,)*
        }

        impl Exports {
            /// # Safety
            /// `find` gives the address of the function with that name.
            pub unsafe fn find(
                find: impl Fn(&str) -> Result<*mut c_void, String>,
            ) -> Result<Exports, String> {
                // SAFETY: each function has the type that the header gives it.
                unsafe {
                    Ok(Exports {
                        $($name: std::mem::transmute::<*mut c_void, $type>(find(stringify!($name))?),)*
                    })
                }
            }
        }
    };
}

#[rustfmt::skip]
mod sys;
#[macro_use]
pub mod library;
#[macro_use]
pub mod callback;

#[allow(dead_code, unexpected_cfgs, reason = "only `prefetch` is used here")]
#[path = "../../../../src/cpu.rs"]
mod cpu;
pub mod direct;
mod doomed;
pub mod errors;
pub mod helpers;
pub mod numpy;
mod object_class;
#[path = "../../../../src/list/span.rs"]
mod span;
pub mod turns;
pub mod value;
pub mod walker;

use sys::{mini_span, mini_value};

/// What the layers above use everywhere.
pub mod prelude {
    pub(crate) use super::library::{
        self, Context, Count, List, Null, Owned, Reply, check, exports,
    };
    pub(crate) use super::sys::*;
    pub(crate) use super::turns::Hold;
    pub(crate) use super::value::{Lent, Nan, Value};
    pub(crate) use super::walker::{self, Walker};
    pub(crate) use super::{callback, errors, helpers, numpy, turns};
    pub(crate) use crate::py::prelude::*;
}
