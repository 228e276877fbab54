//! Appending elements that come one at a time, at the cost of appending whole runs.

use super::{List, holds_counted};
use crate::error::Result;
use crate::tree::{Counting, Element, Elements, Kinds, Run, Side};
use crate::value::{Lent, Value};
use std::cell::Cell;
use std::marker::PhantomData;

/// Small enough for the frame of a call that a callback may make again.
const SIZE: usize = if cfg!(feature = "tiny") { 3 } else { 96 };

/// Elements on their way to the back of a list. With `OWNED`, it has a count of each.
struct Batch<const OWNED: bool> {
    len: usize,
    bits: [u64; SIZE],
    kinds: [u8; SIZE],
}

impl<const OWNED: bool> Batch<OWNED> {
    #[inline(always)]
    fn new() -> Self {
        Batch { len: 0, bits: [0; SIZE], kinds: [0; SIZE] }
    }

    /// Returns true if that has filled it.
    #[inline(always)]
    fn note(&mut self, element: Element) -> bool {
        let at = self.len;
        (self.bits[at], self.kinds[at], self.len) = (element.bits, element.kind as u8, at + 1);
        self.len == SIZE
    }

    #[inline]
    fn run(&self) -> Run<'_> {
        let kinds = Kinds::Each(&self.kinds[..self.len]);
        Run { bits: &self.bits[..self.len], kinds: kinds.simplified() }
    }

    #[inline(never)]
    fn flush(&mut self, to: &List) -> Result<()> {
        let run = self.run();
        to.add_uncounted(Side::Back, run.len(), |tree| Ok(tree.extend_run(run)?))?;
        if !OWNED {
            // SAFETY: they were lent for as long as the batch is used.
            unsafe { Elements::retain(run) };
        }
        self.len = 0;
        Ok(())
    }
}

impl<const OWNED: bool> Drop for Batch<OWNED> {
    #[inline]
    fn drop(&mut self) {
        if OWNED && self.len > 0 && holds_counted(self.run()) {
            self.run().iter().map(super::adopt).for_each(drop);
        }
    }
}

/// Takes the elements of a new list. See `List::fill_with`.
pub struct Filler<'a, const OWNED: bool> {
    to: &'a List,
    /// So that `'a` cannot be shortened to let in a value that is lent for less.
    lent: PhantomData<Cell<Lent<'a>>>,
    batch: Batch<OWNED>,
}

impl Filler<'_, true> {
    #[inline(always)]
    pub fn put(&mut self, value: Value) -> Result<()> {
        if self.batch.note(value.into_raw()) { self.batch.flush(self.to) } else { Ok(()) }
    }
}

impl<'a> Filler<'a, false> {
    #[inline(always)]
    pub fn put(&mut self, value: Lent<'a>) -> Result<()> {
        if self.batch.note(value.raw()) { self.batch.flush(self.to) } else { Ok(()) }
    }
}

impl List {
    /// Appends what `fill` puts, to a list that the host cannot yet reach. If it fails, some may
    /// have been added. `fill` stops at the first failure of `put`.
    #[inline(always)]
    pub fn fill_with<'a, const OWNED: bool>(
        &'a self,
        fill: impl FnOnce(&mut Filler<'a, OWNED>) -> Result<()>,
    ) -> Result<()> {
        let mut filler = Filler { to: self, lent: PhantomData, batch: Batch::new() };
        fill(&mut filler)?;
        filler.batch.flush(self)
    }
}
