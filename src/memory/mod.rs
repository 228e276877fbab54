//! Fallible allocation through the host's allocator. Nothing in the library allocates otherwise.

mod cells;
mod collections;
mod host;

pub use cells::{Blank, Filled, Store, reverse_cells, shift_cells, store_all};
pub use collections::{Boxed, Buffer, Stack, Table, TextBuffer, boxed};
pub use host::{Host, allocate, free, set_allocator};

/// The allocator refused.
#[derive(Clone, Copy, Debug)]
pub struct NoMemory;
