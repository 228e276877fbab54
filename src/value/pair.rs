//! Pairs: a mutable head and a mutable, shareable tail.

use super::{Counted, Shared, Value};
use crate::abi::{MINI_KIND_PAIR, mini_value};
use crate::error::Result;
use std::cell::Cell;

/// Each cell owns its value. They hold it raw, so that readers on many threads only read.
pub struct PairData {
    parts: [Cell<mini_value>; 2],
}

pub type Pair = Shared<PairData>;

impl Counted for PairData {
    const KIND: u8 = MINI_KIND_PAIR;
}

impl PairData {
    pub const HEAD: usize = 0;
    pub const TAIL: usize = 1;

    #[inline]
    pub fn part(&self, part: usize) -> Value {
        // SAFETY: the cell keeps the value alive until it has been retained.
        unsafe { super::Lent::new(self.parts[part].get()) }.keep()
    }

    #[inline]
    pub fn head(&self) -> Value {
        self.part(Self::HEAD)
    }

    #[inline]
    pub fn tail(&self) -> Value {
        self.part(Self::TAIL)
    }

    /// Changes a part even if the pair is busy or frozen, and returns the old one.
    pub fn replace(&self, part: usize, value: Value) -> Value {
        // SAFETY: the cell owned the old value.
        unsafe { Value::from_raw(self.parts[part].replace(value.into_raw())) }
    }

    pub fn clear(&self) {
        drop([Self::HEAD, Self::TAIL].map(|part| self.replace(part, Value::NIL)));
    }
}

impl Drop for PairData {
    fn drop(&mut self) {
        self.clear();
    }
}

impl Pair {
    pub fn cons(head: Value, tail: Value) -> Result<Pair> {
        Ok(Pair::new(|| PairData { parts: [head, tail].map(|part| Cell::new(part.into_raw())) })?)
    }

    /// Returns the old part.
    pub fn set(&self, part: usize, value: Value) -> Result<Value> {
        self.check_writable()?;
        Ok(self.replace(part, value))
    }
}

/// Keeps consecutive pairs of a chain busy. They cannot change, and so can be walked again to free them.
pub struct BusyStretch {
    first: Pair,
    count: usize,
    /// The tail of the last one.
    next: mini_value,
}

impl BusyStretch {
    pub fn new(first: &Pair) -> BusyStretch {
        first.pin();
        BusyStretch { first: first.clone(), count: 1, next: first.parts[PairData::TAIL].get() }
    }

    /// Panics unless the pair is the tail of the last one.
    #[inline]
    pub fn add(&mut self, pair: &Pair) {
        assert!(self.next.kind == MINI_KIND_PAIR.into() && self.next.bits == pair.address());
        pair.pin();
        (self.count, self.next) = (self.count + 1, pair.parts[PairData::TAIL].get());
    }
}

impl Drop for BusyStretch {
    fn drop(&mut self) {
        // `first` keeps the whole stretch alive, so no destructor runs during the walk.
        let mut rest = Value::from(self.first.clone());
        for _ in 0..self.count {
            let Some(pair) = rest.downcast::<PairData>() else { break };
            // SAFETY: these are the pairs that were pinned, since a busy one keeps its tail.
            unsafe { pair.unpin() };
            rest = pair.tail();
        }
    }
}
