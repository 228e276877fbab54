//! Reading a list: one element, packed runs, and in order across calls to the host.

use super::{List, ListData, for_host, lend};
use crate::abi::{MINI_KIND_STRING, mini_span};
use crate::error::Result;
use crate::tree::{Element, Kinds, Place, Run, Side};
use crate::value::callback::Map;
use crate::value::{Busy, Lent, Pausable, Value};
use std::ops::{Deref, Range, RangeInclusive};
use std::ptr::null;

/// Where a read looks while it must not panic.
#[derive(Clone, Copy)]
pub enum Reach {
    /// In the directory.
    Listed,
    /// At the ends and down the tree, unless it is time to build the directory.
    Unlisted,
}

impl List {
    /// `peek`, for a positive index within reach. Cannot panic.
    #[inline(always)]
    pub fn try_peek<const KEPT: bool>(&self, reach: Reach, index: i64) -> Option<Element> {
        let position = index.wrapping_sub(1) as usize;
        let found = match reach {
            Reach::Listed => self.tree().listed(position),
            Reach::Unlisted => self.tree().unlisted(position),
        };
        let element =
            if KEPT { found?.read_expecting_below(MINI_KIND_STRING) } else { found?.read() };
        Some(for_host::<KEPT>(element))
    }

    #[inline]
    fn find(&self, index: i64) -> Option<Element> {
        self.tree().find(self.position_of(index)).map(|found| found.read())
    }

    /// See `for_host`.
    pub fn peek<const KEPT: bool>(&self, index: i64) -> Result<Element> {
        self.find(index).map(for_host::<KEPT>).ok_or_else(|| self.outside(index))
    }

    #[inline]
    pub fn try_get(&self, index: i64) -> Option<Value> {
        self.find(index).map(|element| lend(element).keep())
    }

    pub fn get(&self, index: i64) -> Result<Value> {
        self.try_get(index).ok_or_else(|| self.outside(index))
    }

    /// The kind that every element has.
    pub fn sole_kind(&self) -> Option<u8> {
        self.tree().sole_kind()
    }

    /// The element at `index`, and some that are next to it on `side`.
    #[inline]
    pub fn span(&self, index: i64, side: Side) -> Option<mini_span> {
        self.tree().try_locate(self.position_of(index)).map(|place| self.span_from(place, side))
    }

    /// The span from index 1, if the front leaf has it, and has one kind. Cannot panic.
    #[inline(always)]
    pub fn front_span(&self) -> Option<mini_span> {
        self.tree().packed_front().map(|place| self.span_from(place, Side::Back))
    }

    #[inline(always)]
    fn span_from(&self, place: Place, side: Side) -> mini_span {
        // SAFETY: the run is used only here.
        let run = unsafe { place.run(side) };
        let appends = if side == Side::Back { self.tree().appends_after(place) } else { null() };
        let (kinds, kind) = match run.kinds {
            Kinds::All(kind) => (null(), kind.into()),
            Kinds::Each(kinds) => (kinds.as_ptr(), 0),
        };
        let (bits, changes) = (run.bits.as_ptr(), self.changes.as_ptr());
        mini_span { bits, kinds, kind, count: run.len() as i64, changes, appends }
    }

    /// How many leading elements have a `rank` below `sought`, and whether the next has that one.
    /// `None` if the search meets an element that is not of `kind`. It runs no host code, so the
    /// list need not be marked busy.
    #[inline]
    pub fn search_bits<R: Ord + Copy>(
        &self,
        kind: u8,
        rank: impl Fn(u64) -> R,
        sought: R,
    ) -> Option<(usize, bool)> {
        let rank_of = |element: Element| (element.kind == kind.into()).then(|| rank(element.bits));
        let is_before = |element, _| rank_of(element).map(|rank| rank < sought).ok_or(());
        let (position, next) = self.tree().partition_point(is_before).ok()?;
        Some((position, next.map_or(Some(false), |next| Some(rank_of(next)? == sought))?))
    }

    #[inline]
    pub fn read(&self) -> Reading {
        Reading(self.busy())
    }
}

/// A busy list, whose elements can be lent to callbacks.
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

    #[inline]
    pub fn range(&self, positions: Range<usize>) -> impl Iterator<Item = Lent<'_>> {
        self.runs_at(positions).flat_map(LentRun::iter)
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

    /// Appends to a new list what `map` makes of each element from position `first` on.
    pub fn map_onto(&self, first: usize, to: &List, map: Map) -> Result<()> {
        let mut index = first as i64;
        to.fill_with::<true>(|to| {
            for run in self.runs_at(first..self.len()) {
                run.0.try_each(
                    #[inline(always)]
                    |element| {
                        index += 1;
                        to.put(map.call(&lend(element), index)?)
                    },
                )?;
            }
            Ok(())
        })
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
    /// Any position may be asked for.
    #[inline(always)]
    pub fn get(&mut self, position: usize) -> Option<Lent<'a>> {
        if position.wrapping_sub(self.first) >= self.run.len() {
            (self.first, self.run) = self.list.leaf_around(position)?;
        }
        self.run.get(position.wrapping_sub(self.first)).map(lend)
    }

    /// Nil for an index outside the list.
    #[inline(always)]
    pub fn at_index(&mut self, index: i64) -> Lent<'a> {
        self.get(self.list.position_of(index)).unwrap_or(lend(Element::default()))
    }
}

#[derive(Clone, Copy)]
pub struct LentRun<'a>(Run<'a>);

impl<'a> LentRun<'a> {
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Lent<'a>> {
        self.0.iter().map(lend)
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

/// Reads a list in order. The list is busy except while the reader is paused, and if it changes
/// meanwhile, reading goes on by index.
pub struct ListReader {
    list: Pausable<ListData>,
    /// Position of the run's first element.
    first: usize,
    offset: usize,
    /// Valid while the list's counter is `changes`.
    run: Run<'static>,
    changes: u64,
}

impl ListReader {
    pub fn new(list: &List) -> ListReader {
        ListReader { list: Pausable::new(list), first: 0, offset: 0, run: Run::EMPTY, changes: 0 }
    }

    pub fn list(&self) -> &List {
        &self.list
    }

    /// `next`, if the run in hand has it. The reader may be paused. Cannot panic.
    #[inline(always)]
    pub fn try_next(&mut self) -> Option<Value> {
        let element =
            (self.changes == self.list.changes.get()).then(|| self.run.get(self.offset))??;
        self.offset = self.offset.wrapping_add(1);
        Some(lend(element).keep())
    }

    #[inline]
    pub fn next(&mut self) -> Option<Value> {
        self.try_next().or_else(|| self.next_run())
    }

    #[inline(never)]
    fn next_run(&mut self) -> Option<Value> {
        self.skip(0);
        // SAFETY: `try_next` uses the run only while the list's counter stands still.
        self.run = unsafe { self.list.tree().try_locate(self.first)?.run(Side::Back) };
        self.changes = self.list.changes.get();
        self.try_next()
    }

    /// Passes over the elements in hand that are the very same in both readers. Returns how many.
    #[inline]
    pub fn skip_identical(&mut self, other: &mut ListReader) -> usize {
        let is_current = |it: &ListReader| it.changes == it.list.changes.get();
        let (Kinds::All(ours), Kinds::All(theirs)) = (self.run.kinds, other.run.kinds) else {
            return 0;
        };
        if ours != theirs || !is_current(self) || !is_current(other) {
            return 0;
        }
        let pairs = self.run.bits[self.offset..].iter().zip(&other.run.bits[other.offset..]);
        let count = pairs.take_while(|(a, b)| a == b).count();
        (self.offset, other.offset) = (self.offset + count, other.offset + count);
        count
    }

    /// Returns how many there were to skip.
    pub fn skip(&mut self, count: u64) -> u64 {
        let position = self.first + self.offset;
        let skipped = self.list.len().saturating_sub(position).min(count as usize);
        (self.first, self.offset, self.run) = (position + skipped, 0, Run::EMPTY);
        skipped as u64
    }

    /// Appends up to `most` of the elements not yet read to another list, and returns how many.
    pub fn drain_into(&mut self, to: &List, most: u64) -> Result<u64> {
        let first = self.first + self.offset;
        let count = self.skip(most);
        to.put_range(&self.list, first..first + count as usize)?;
        Ok(count)
    }

    /// Appends what `map` makes of all the elements not yet read, and returns how many.
    pub fn map_into(&mut self, to: &List, map: Map) -> Result<u64> {
        self.list.read().map_onto(self.first + self.offset, to, map)?;
        Ok(self.skip(u64::MAX))
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.list.set_paused(paused);
    }
}
