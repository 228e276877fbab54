//! The exports as a host sees them. `build.rs` writes their declarations, as it does the header.
//!
//! They are declared `safe` on the strength of the invariant in `mod.rs`.
#![allow(dead_code, reason = "the model does not call every export")]

pub use crate::abi::*;
use libc::size_t;
use std::ffi::{c_int, c_void};

pub type Handle = *mut c_void;

include!(concat!(env!("OUT_DIR"), "/exports.rs"));

pub fn list_value(list: Handle) -> mini_value {
    mini_value { kind: MINI_KIND_LIST.into(), bits: list.expose_provenance() as u64 }
}
