//! One way to read any sequence, and the lazy adaptors on it.
#![forbid(unsafe_code)]

mod chain;
mod cursor;
mod extent;
mod range;
mod reader;
mod recipe;

pub use chain::{ChainReader, LoopCheck, nth_tail};
pub use cursor::Cursor;
pub use extent::{Extent, check_side_by_side};
pub use range::Range;
pub use reader::{Demand, Reader};
pub use recipe::{Plan, Recipe, Seq, Step, check_sequence};
