//! A busy list, whose elements can be lent across calls to the host.

use super::{List, ListData, lend};
use crate::error::Result;
use crate::tree::{Kinds, Run, Side};
use crate::value::{Busy, Lent, Stretch, Value};
use std::ops::{Deref, Range, RangeInclusive};

impl List {
    #[inline]
    pub fn read(&self) -> Reading {
        Reading(self.busy())
    }
}

pub struct Reading(Busy<ListData>);

impl Deref for Reading {
    type Target = List;

    #[inline]
    fn deref(&self) -> &List {
        &self.0
    }
}

impl Reading {
    #[inline(never)]
    pub fn at(&self, position: usize) -> Lent<'_> {
        lend(self.find(position as i64 + 1).expect("the position was checked"))
    }

    /// For reads that tend to be near each other.
    #[inline]
    pub fn finger(&self) -> Finger<'_> {
        Finger { list: self, first: 0, run: Run::EMPTY }
    }

    /// The whole leaf that has a position, and the position of its first element.
    #[inline(never)]
    fn leaf_around(&self, position: usize) -> Option<(usize, Run<'_>)> {
        // SAFETY: the list is busy for as long as `self` is borrowed.
        let (offset, run) = unsafe { self.tree().find(position)?.place().whole_run() };
        Some((position - offset, run))
    }

    #[inline]
    fn runs_at(&self, positions: Range<usize>) -> impl Iterator<Item = LentRun<'_>> {
        // SAFETY: the list is busy for as long as `self` is borrowed.
        unsafe { self.tree().runs(positions) }.map(LentRun)
    }

    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = LentRun<'_>> {
        self.runs_at(0..self.len())
    }

    /// The elements at `positions`, a leaf at a time.
    #[inline]
    pub fn stretches(&self, positions: Range<usize>) -> impl Iterator<Item = Stretch<'_>> {
        self.runs_at(positions).map(LentRun::stretch)
    }

    /// The index of the first element from `side` that passes.
    #[inline(always)]
    pub fn find_from<'a>(
        &'a self,
        side: Side,
        mut test: impl FnMut(Lent<'a>, i64) -> Result<bool>,
    ) -> Result<Option<i64>> {
        let (mut index, step) = if side == Side::Front { (1, 1) } else { (self.len() as i64, -1) };
        while let Some(stretch) = self.stretch_from(index, side) {
            for element in stretch {
                if test(element, index)? {
                    return Ok(Some(index));
                }
                index += step;
            }
        }
        Ok(None)
    }

    /// The element at an index from 1, and the rest of its leaf going away from `side`.
    #[inline(never)]
    pub fn stretch_from(&self, index: i64, side: Side) -> Option<Stretch<'_>> {
        let place = self.tree().try_locate(index.wrapping_sub(1) as usize)?;
        // SAFETY: the list is busy for as long as `self` is borrowed.
        let stretch = LentRun(unsafe { place.run(side.opposite()) }).stretch();
        Some(if side == Side::Front { stretch } else { stretch.reversed() })
    }

    /// Shows `visit` each element with its index, in a loop that the compiler keeps tight.
    #[inline]
    pub fn try_each<'a>(
        &'a self,
        mut visit: impl FnMut(Lent<'a>, i64) -> Result<()>,
    ) -> Result<()> {
        let mut index = 0;
        for run in self.runs() {
            run.0.try_each(
                #[inline(always)]
                |element| {
                    index += 1;
                    visit(lend(element), index)
                },
            )?;
        }
        Ok(())
    }

    /// How many leading elements are `before`, which also gets their indices.
    #[inline(always)]
    pub fn partition_point(
        &self,
        mut before: impl FnMut(&Value, i64) -> Result<bool>,
    ) -> Result<usize> {
        let found = self.tree().partition_point(
            #[inline(always)]
            |element, position: usize| before(&lend(element), position as i64 + 1),
        );
        found.map(|(position, _)| position)
    }
}

/// Reads a busy list by position, and keeps the last leaf in hand.
pub struct Finger<'a> {
    list: &'a Reading,
    first: usize,
    run: Run<'a>,
}

impl<'a> Finger<'a> {
    /// Nil for an index outside the list.
    #[inline(always)]
    pub fn at_index(&mut self, index: i64) -> Lent<'a> {
        let position = self.list.position_of(index);
        if position.wrapping_sub(self.first) >= self.run.len() {
            (self.first, self.run) = self.list.leaf_around(position).unwrap_or((0, Run::EMPTY));
        }
        lend(self.run.get(position.wrapping_sub(self.first)).unwrap_or_default())
    }
}

#[derive(Clone, Copy)]
pub struct LentRun<'a>(Run<'a>);

impl<'a> LentRun<'a> {
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Lent<'a>> {
        self.0.iter().map(lend)
    }

    #[inline]
    fn stretch(self) -> Stretch<'a> {
        // SAFETY: they are the elements of a list that is busy for `'a`.
        unsafe { Stretch::of_run(self.0) }
    }

    /// The kind of every element, if the leaf holds only one.
    #[inline]
    pub fn packed_kind(self) -> Option<u8> {
        let Kinds::All(kind) = self.0.kinds else { return None };
        Some(kind)
    }

    #[inline]
    pub fn is_within(self, range: RangeInclusive<u8>) -> bool {
        match self.0.kinds {
            Kinds::All(kind) => range.contains(&kind),
            Kinds::Each(kinds) => kinds.iter().fold(true, |all, kind| all & range.contains(kind)),
        }
    }

    #[inline]
    pub fn bits(self) -> &'a [u64] {
        self.0.bits
    }
}
