//! The types that the host knows only by pointer. Doc comments go into the header.
#![allow(non_camel_case_types)]
#![forbid(unsafe_code)]

use crate::list::Slice;
use crate::ops::permute::Permutations;
use crate::ops::random::Rng;
use crate::ops::sorter::Sorter;
use crate::seq::Cursor;
use std::cell::{Cell, RefCell};

/// A mutable list of values.
pub struct mini_list {}
/// A reference to one element, which it follows wherever the element moves.
pub struct mini_node {}
/// The node of a first element, and a count.
pub struct mini_slice(pub Slice);
/// Steps a list through all its orders.
pub struct mini_permutations(pub RefCell<Permutations>);
/// A sort that asks the host one question at a time, for one thread at a time.
pub struct mini_sorter(pub RefCell<Sorter>);
/// A seeded generator of random numbers, for one thread at a time.
pub struct mini_rng(pub RefCell<Rng>);
/// One reading of a sequence, an item at a time, for one thread at a time.
pub struct mini_cursor {
    pub state: Cell<Cursor>,
    pub is_released: Cell<bool>,
}
