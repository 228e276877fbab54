//! What lists and other sequences can do, one file to a family.
//!
//! An operation that changes a list first runs every callback with the list busy, and then makes
//! one change that either happens whole or not at all.

pub mod build;
pub mod collect;
pub mod compare;
pub mod convert;
pub mod copy;
pub mod diff;
pub mod fold;
pub mod format;
mod hash;
mod merge;
pub mod numeric;
pub mod pattern;
pub mod permute;
mod radix;
pub mod random;
mod ranks;
pub mod revert;
mod scalar_text;
pub mod search;
pub mod sort;
pub mod sorter;
pub mod unique;
pub mod update;
mod walk;
