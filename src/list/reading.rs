//! A busy list, whose elements can be lent across calls to the host.
//!
//! The loops are always inlined, so that each is compiled together with its caller's test.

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
    pub fn at(&self, index: i64) -> Lent<'_> {
        lend(self.find(index).expect("the index was checked"))
    }

    #[inline]
    pub fn finger(&self) -> Finger<'_> {
        Finger { list: self, first: 0, run: Run::EMPTY }
    }

    /// The position at which the leaf that holds `position` starts, and all of that leaf.
    fn leaf_around(&self, position: usize) -> Option<(usize, Run<'_>)> {
        // SAFETY: the list is busy for as long as `self` is borrowed.
        unsafe { self.tree().run_around(position) }
    }

    /// The bits of the elements at `positions`, a leaf at a time.
    pub fn bits(&self, positions: Range<usize>) -> impl Iterator<Item = &[u64]> {
        // SAFETY: the list is busy for as long as `self` is borrowed.
        unsafe { self.tree().runs(positions) }.map(|run| run.bits)
    }

    /// The elements at `positions`, a leaf at a time.
    #[inline]
    pub fn stretches_at(&self, positions: Range<usize>) -> impl Iterator<Item = Stretch<'_>> {
        // SAFETY: the list is busy for as long as `self` is borrowed, so it keeps its elements.
        unsafe { self.tree().runs(positions).map(|run| Stretch::of_run(run)) }
    }

    #[inline]
    pub fn stretches(&self) -> impl Iterator<Item = Stretch<'_>> {
        self.stretches_at(0..self.len())
    }

    /// Whether the kind of every element is in this range.
    pub fn holds_only(&self, range: RangeInclusive<u8>) -> bool {
        let is_within = |run: Run<'_>| match run.kinds {
            Kinds::All(kind) => range.contains(&kind),
            Kinds::Each(kinds) => kinds.iter().fold(true, |all, kind| all & range.contains(kind)),
        };
        self.each_run(0..self.len(), |run| is_within(run).then_some(()).ok_or(())).is_ok()
    }

    /// The index of the element nearest to `side` that passes. `test` also gets each index.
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

    /// The element at an index from 1, followed by those of its leaf that lie farther from `side`.
    fn stretch_from(&self, index: i64, side: Side) -> Option<Stretch<'_>> {
        let position = index.wrapping_sub(1) as usize;
        // SAFETY: the list is busy for as long as `self` is borrowed.
        let stretch =
            unsafe { Stretch::of_run(self.tree().run_from(position, side.opposite())?.0) };
        Some(if side == Side::Front { stretch } else { stretch.reversed() })
    }

    /// A binary search for the number of leading elements that pass `before`, which also gets the
    /// index of each element that it is shown.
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

/// Reads a busy list by index, and remembers the leaf that it last read. Without that, a gather of
/// ascending indices takes 84 instructions for each, where `make check-costs` allows 60.
pub struct Finger<'a> {
    list: &'a Reading,
    /// The position of the run's first element.
    first: usize,
    run: Run<'a>,
}

impl<'a> Finger<'a> {
    /// Nil for an index outside the list.
    #[inline]
    pub fn at_index(&mut self, index: i64) -> Lent<'a> {
        let position = self.list.position_of(index);
        if position.wrapping_sub(self.first) >= self.run.len() {
            (self.first, self.run) = self.list.leaf_around(position).unwrap_or((0, Run::EMPTY));
        }
        lend(self.run.get(position.wrapping_sub(self.first)).unwrap_or_default())
    }
}
