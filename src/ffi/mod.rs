//! The exports. Each checks its arguments, calls down, and maps the result.
//!
//! `build.rs` turns the files listed there into the header, so their doc comments are for C
//! programmers. Raw pointers stay in `args`, `out` and `handles`, whose types the header spells as
//! the plain C types that they wrap.

mod args;
mod guard;
mod handles;
mod opaque;
mod out;
mod quick;

mod by_pointer;
mod item_builders;
mod items;
mod lazy;
mod library;
mod list;
mod list_bulk;
mod list_order;
mod list_search;
mod node;
mod object;
mod pair;
mod random;
mod references;
mod slice;
mod snapshot;
mod sorter;
mod text;
mod value;
mod weights;

/// What every file of exports uses.
mod prelude {
    pub use super::args::{Context, Count, In, InValue};
    pub use super::guard::{answer, call, quietly};
    pub use super::handles::*;
    pub use super::opaque::*;
    pub use super::out::{MaybeOut, OrNothing, Out, OutArray};
    pub use crate::abi::*;
    pub use std::ffi::{c_char, c_int, c_void};
}
