//! minilist: a mutable, dynamically typed list behind a C ABI.
//!
//! The interface is `include/minilist.h`. Each module below uses only those before it, except
//! that `value` must name lists and lazy sequences in order to view and release them.

mod abi;
mod cpu;
mod memory;

mod errno;
mod error;
mod tree;

mod value;

mod list;

mod seq;

mod ops;

mod ffi;

#[cfg(any(test, fuzzing))]
mod model;
#[cfg(fuzzing)]
pub use model::run as run_model;
