//! Filling a new list with elements that come one at a time. They are gathered into batches, since
//! appending a batch costs far less for each element than a put does.

use super::{List, holds_counted};
use crate::error::Result;
use crate::tree::{Counting, Element, Elements, Kinds, Run, Side};
use crate::value::{Lent, Value};
use std::cell::Cell;
use std::marker::PhantomData;

/// A batch lies on the stack, and callbacks may nest the calls that have one, so it is kept small.
const SIZE: usize = if cfg!(feature = "tiny") { 3 } else { 96 };

/// Elements that are waiting to be appended. With `OWNED`, the batch owns a reference to each.
/// Otherwise they are only lent, and are retained together once the list has them.
struct Batch<const OWNED: bool> {
    len: usize,
    bits: [u64; SIZE],
    kinds: [u8; SIZE],
}

impl<const OWNED: bool> Batch<OWNED> {
    #[inline]
    fn new() -> Self {
        Batch { len: 0, bits: [0; SIZE], kinds: [0; SIZE] }
    }

    /// Adds an element, and returns true if the batch is now full.
    #[inline]
    fn add(&mut self, element: Element) -> bool {
        let at = self.len;
        (self.bits[at], self.kinds[at], self.len) = (element.bits, element.kind as u8, at + 1);
        self.len == SIZE
    }

    #[inline]
    fn run(&self) -> Run<'_> {
        let kinds = Kinds::Each(&self.kinds[..self.len]);
        Run { bits: &self.bits[..self.len], kinds: kinds.simplified() }
    }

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
    /// Makes `'a` invariant. Otherwise `put` could accept a value that dies before the batch is flushed.
    lent: PhantomData<Cell<Lent<'a>>>,
    batch: Batch<OWNED>,
}

impl Filler<'_, true> {
    #[inline]
    pub fn put(&mut self, value: Value) -> Result<()> {
        if self.batch.add(value.into_raw()) { self.batch.flush(self.to) } else { Ok(()) }
    }
}

impl<'a> Filler<'a, false> {
    #[inline]
    pub fn put(&mut self, value: Lent<'a>) -> Result<()> {
        if self.batch.add(value.raw()) { self.batch.flush(self.to) } else { Ok(()) }
    }
}

impl List {
    /// Appends what `fill` puts, to a list that the host cannot yet reach. After a failure, the list
    /// may hold some of the elements. `fill` must not call `put` again once that has failed.
    #[inline]
    pub fn fill_with<'a, const OWNED: bool>(
        &'a self,
        fill: impl FnOnce(&mut Filler<'a, OWNED>) -> Result<()>,
    ) -> Result<()> {
        let mut filler = Filler { to: self, lent: PhantomData, batch: Batch::new() };
        fill(&mut filler)?;
        filler.batch.flush(self)
    }
}
