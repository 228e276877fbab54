//! Reading a list: one element, packed runs, and in order across calls to the host.

use super::{List, ListData, element_position, lend};
use crate::abi::mini_span;
use crate::error::Result;
use crate::tree::{Element, Kinds, Place, Run, Side};
use crate::value::callback::Map;
use crate::value::{Busy, Lent, Value, is_counted};
use std::cell::Cell;
use std::ops::{Deref, Range};

/// The quick ways to one element.
#[derive(Clone, Copy)]
pub enum Route {
    Directory,
    Unedited,
    Trunk,
}

impl List {
    /// Whether the elements are of one kind, which needs no count.
    #[inline(always)]
    pub fn is_uncounted(&self) -> bool {
        !is_counted(self.tree().kind().into())
    }

    #[inline(always)]
    pub fn has_edited_trunk(&self) -> bool {
        self.tree().has_edited_trunk()
    }

    /// The element at a positive `index`, if the list is uncounted and `route` leads to it.
    /// Cannot panic.
    #[inline(always)]
    pub fn try_get_by(&self, route: Route, index: i64) -> Option<Value> {
        let (tree, position) = (self.tree(), index.wrapping_sub(1) as usize);
        if !self.is_uncounted() {
            return None;
        }
        let bits = match route {
            Route::Directory => tree.listed_bits(position),
            Route::Unedited => tree.unedited_bits(position),
            Route::Trunk => tree.trunk_bits(position),
        }?;
        Some(super::adopt(Element { kind: tree.kind().into(), bits }))
    }

    /// Cannot panic.
    #[inline(always)]
    pub fn try_get(&self, index: i64) -> Option<Value> {
        self.tree().get(self.position_of(index)).map(|element| lend(element).keep())
    }

    pub fn get(&self, index: i64) -> Result<Value> {
        element_position(index, self.len())?;
        Ok(self.try_get(index).unwrap_or_default())
    }

    /// The kind that every element has.
    pub fn sole_kind(&self) -> Option<u8> {
        self.tree().sole_kind()
    }

    #[inline(always)]
    pub fn span(&self, index: i64) -> Option<mini_span> {
        self.tree().try_locate(self.position_of(index)).map(|place| self.span_from(place))
    }

    /// `span(1)`, if the front leaf has it, and has one kind. Cannot panic.
    #[inline(always)]
    pub fn front_span(&self) -> Option<mini_span> {
        self.tree().packed_front().map(|place| self.span_from(place))
    }

    #[inline(always)]
    fn span_from(&self, place: Place) -> mini_span {
        let (run, appends) = (place.rest(), self.tree().appends_after(place));
        let (kinds, kind) = match run.kinds {
            Kinds::All(kind) => (std::ptr::null(), kind.into()),
            Kinds::Each(kinds) => (kinds.as_ptr().cast(), 0),
        };
        let (bits, changes) = (run.bits.as_ptr().cast(), self.changes.as_ptr());
        mini_span { bits, kinds, kind, count: run.len() as i64, changes, appends }
    }

    /// How many leading elements pass `before`, in a list that holds `kind` alone. It sees their
    /// bits and runs no host code, so the list need not be marked busy.
    #[inline]
    pub fn partition_bits(&self, kind: u8, before: impl Fn(u64) -> bool) -> Option<usize> {
        let search = |element: Element, _| Ok::<_, std::convert::Infallible>(before(element.bits));
        (self.tree().kind() == kind).then(|| self.tree().partition_point(search).ok())?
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
        lend(self.tree().get(position).expect("the position was checked"))
    }

    #[inline]
    pub fn runs(&self) -> impl Iterator<Item = LentRun<'_>> {
        self.tree().runs(0..self.len()).map(LentRun)
    }

    #[inline]
    pub fn range(&self, positions: Range<usize>) -> impl Iterator<Item = Lent<'_>> {
        self.tree().runs(positions).flat_map(|run| LentRun(run).iter())
    }

    /// Shows `visit` each element with its index, in a loop that the compiler keeps tight.
    #[inline]
    pub fn try_each<'a>(
        &'a self,
        mut visit: impl FnMut(Lent<'a>, i64) -> Result<()>,
    ) -> Result<()> {
        let mut index = 0;
        for run in self.runs() {
            for element in run.iter() {
                index += 1;
                visit(element, index)?;
            }
        }
        Ok(())
    }

    /// Appends to a new list what `map` makes of each element from position `first` on.
    pub fn map_onto(&self, first: usize, to: &List, map: Map) -> Result<()> {
        let mut index = first as i64;
        for run in self.tree().runs(first..self.len()) {
            for element in run.iter() {
                index += 1;
                let made = map.call(&lend(element), index)?;
                if !to.try_add_plain(Side::Back, made.raw()) {
                    to.put(made)?;
                }
            }
        }
        Ok(())
    }

    /// How many leading elements are `before`, which also gets their indices.
    pub fn partition_point(
        &self,
        mut before: impl FnMut(&Value, i64) -> Result<bool>,
    ) -> Result<usize> {
        self.tree().partition_point(|element, position| before(&lend(element), position as i64 + 1))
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

    /// The bits, which are only to be read.
    #[inline]
    pub fn cells(self) -> &'a [Cell<u64>] {
        self.0.bits
    }
}

/// Reads a list in order. The list is busy except while the reader is paused, and if it changes
/// meanwhile, reading goes on by index.
pub struct ListReader {
    list: List,
    is_pinned: bool,
    /// Position of the run's first element.
    first: usize,
    offset: usize,
    run: Run<'static>,
}

impl ListReader {
    pub fn new(list: &List) -> ListReader {
        list.pin();
        ListReader { list: list.clone(), is_pinned: true, first: 0, offset: 0, run: Run::EMPTY }
    }

    pub fn list(&self) -> &List {
        &self.list
    }

    #[inline]
    pub fn next(&mut self) -> Option<Value> {
        if self.offset >= self.run.len() {
            self.load_run()?;
        }
        self.offset += 1;
        Some(lend(self.run.get(self.offset - 1)).keep())
    }

    #[inline(never)]
    fn load_run(&mut self) -> Option<()> {
        assert!(self.is_pinned);
        self.skip(0);
        self.run = self.list.tree().run_at(self.first)?;
        Some(())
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
        if self.is_pinned == paused {
            self.is_pinned = !paused;
            self.skip(0);
            if paused { self.list.unpin() } else { self.list.pin() }
        }
    }
}

impl Drop for ListReader {
    fn drop(&mut self) {
        self.set_paused(true);
    }
}
