//! Changes to a list that take or move many values.

use super::{List, holds_counted};
use crate::cpu::keep_scalar;
use crate::error::{Result, check_length, error};
use crate::tree::{Counting, Element, Elements, Kinds, LEAF, Run, Side, Tree};
use crate::value::{Lent, Value, defer_destructors};
use std::ops::Range;

impl List {
    /// Runs `add`, which adds `count` elements at `side` without retaining them. If it fails they
    /// are forgotten again.
    pub(super) fn add_uncounted(
        &self,
        side: Side,
        count: usize,
        add: impl FnOnce(Tree) -> Result<()>,
    ) -> Result<()> {
        let (tree, len) = (self.begin_change()?, self.len());
        check_length((len + count) as u128)?;
        tree.reserve(count)?;
        add(tree).inspect_err(|_| tree.truncate(side, len))
    }

    /// Retains the elements that `add_uncounted` has added.
    fn count_added(&self, positions: Range<usize>) {
        // SAFETY: no host code runs, and they are the list's elements.
        unsafe { self.tree().runs(positions).for_each(|run| Elements::retain(run)) }
    }

    /// Adds each value in turn, so at the front they end up reversed.
    pub fn add_all(&self, side: Side, values: &[Lent<'_>]) -> Result<()> {
        let len = self.len();
        self.add_uncounted(side, values.len(), |tree| {
            if side == Side::Front || values.len() < 4 {
                return Ok(values.iter().try_for_each(|value| tree.add(side, value.raw()))?);
            }
            values.chunks(LEAF).try_for_each(|values| {
                let mut each;
                let kinds = match values.iter().all(|value| value.kind() == values[0].kind()) {
                    true => Kinds::All(values[0].kind()),
                    false => {
                        each = [0; LEAF];
                        each.iter_mut().zip(values).for_each(|(kind, it)| *kind = it.kind());
                        Kinds::Each(&each[..values.len()])
                    }
                };
                Ok(tree.extend(kinds, values.len(), |done, slots| {
                    slots.convert(&values[done..], |value| {
                        keep_scalar();
                        value.raw().bits
                    })
                })?)
            })
        })?;
        let first = if side == Side::Front { 0 } else { len };
        self.count_added(first..first + values.len());
        Ok(())
    }

    /// Appends `count` copies of a value to a new list.
    pub fn put_copies(&self, value: &Value, count: usize) -> Result<()> {
        let (len, Element { kind, bits }) = (self.len(), value.raw());
        self.add_uncounted(Side::Back, count, |tree| {
            Ok(tree.extend(Kinds::All(kind as u8), count, |_, slots| slots.fill(|_| bits))?)
        })?;
        self.count_added(len..len + count);
        Ok(())
    }

    /// Appends some of another list's elements.
    pub fn put_range(&self, source: &List, positions: Range<usize>) -> Result<()> {
        assert!(source.address() != self.address());
        // SAFETY: only this list changes here, and no host code runs.
        let runs = |count| unsafe { source.tree().runs(positions.start..positions.start + count) };
        let (mut last, mut has_counted) = (Run::EMPTY, false);
        self.add_uncounted(Side::Back, positions.len(), |tree| {
            runs(positions.len()).try_for_each(|run| {
                (last, has_counted) = (run, has_counted || holds_counted(run));
                Ok(tree.extend_run(run)?)
            })
        })?;
        if has_counted {
            // SAFETY: they are the source's elements. A short range is all in its last run.
            unsafe {
                runs(positions.len() - last.len()).for_each(|run| Elements::retain(run));
                Elements::retain(last);
            }
        }
        Ok(())
    }

    /// A list of those elements, with their weights.
    pub fn sublist(&self, positions: Range<usize>) -> Result<List> {
        let copy = self.values_at(positions.clone())?;
        copy.copy_weights(self, positions).map(|()| copy)
    }

    /// As `sublist`, and each weighs 1.
    pub fn values_at(&self, positions: Range<usize>) -> Result<List> {
        let copy = List::empty()?;
        copy.put_range(self, positions)?;
        Ok(copy)
    }

    /// Appends a list that no one else has. It copies the elements, since a splice would discard
    /// the directory that makes reads O(1).
    pub fn put_list(&self, more: List) -> Result<()> {
        match self.len() {
            0 => self.replace(0..0, &more),
            _ => self.put_range(&more, 0..more.len()),
        }
    }

    /// Replaces `count` elements from `index` with all of `source`. They are given back in a new
    /// list if that is wanted, and otherwise released.
    pub fn splice(
        &self,
        index: i64,
        count: i64,
        source: Option<&List>,
        is_wanted: bool,
    ) -> Result<Option<List>> {
        let removed = is_wanted.then(List::empty).transpose()?;
        if source.is_some_and(|source| source.address() == self.address()) {
            return Err(error!(MINI_ERR_ARGUMENT, "a list cannot be spliced into itself"));
        }
        self.check_writable()?;
        source.map(|source| source.check_writable()).transpose()?;
        let positions = self.counted_range(index, count)?;
        source.map(|source| self.check_join(positions.clone(), source)).transpose()?;
        self.exchange(positions, source, removed.as_ref()).map(|()| removed)
    }

    /// `splice`, with a new list that the library has made. The limit on weights is not checked,
    /// since to the host this adds elements, and does not join two lists.
    pub fn replace(&self, positions: Range<usize>, source: &List) -> Result<()> {
        self.exchange(positions, Some(source), None)
    }

    fn exchange(
        &self,
        positions: Range<usize>,
        source: Option<&List>,
        removed: Option<&List>,
    ) -> Result<()> {
        if source.is_some_and(List::may_share) || self.may_share() {
            removed.into_iter().chain([self]).for_each(List::note_sharing);
        }
        let (tree, source) = (self.begin_change()?, source.map(List::begin_change).transpose()?);
        // A discarded value may hold this list's last count.
        let discards = removed.is_none() && !positions.is_empty();
        let _guards = discards.then(|| (self.clone(), defer_destructors()));
        Ok(tree.splice(positions, source, removed.map(List::tree))?)
    }

    /// Releases the values from `first` on, and moves those of a new list there. Nodes and weights
    /// stay put. The caller owns a count of this list.
    pub fn overwrite(&self, first: usize, values: List) -> Result<()> {
        let (tree, source) = (self.begin_change()?, values.begin_change()?);
        assert!(first + source.len() <= tree.len());
        let _deferral = defer_destructors();
        Ok(tree.overwrite(first, source)?)
    }

    /// Moves the marked elements, with their nodes, to a new list. If the caller does not want that
    /// list, their nodes are detached, and it is returned only to be dropped. It is not made at all
    /// if there is nothing to detach or release.
    pub fn partition(&self, leaving: &[bool], is_wanted: bool) -> Result<Option<List>> {
        let removed = (is_wanted || self.packed_kind(0).is_none()).then(List::empty).transpose()?;
        self.begin_change()?.partition(leaving, removed.as_ref().map(List::tree))?;
        if let Some(removed) = removed.as_ref().filter(|_| !is_wanted) {
            // The follower's new position is the number of elements kept before the removed one.
            // That is its old position less its position among those removed.
            let mut gone = leaving.iter().enumerate().filter(|(_, leaves)| **leaves).zip(0..);
            removed.tree().see_off(self.tree(), |position| {
                gone.find(|&(_, rank)| rank == position)
                    .map_or(usize::MAX, |((old, _), _)| old - position)
            });
        }
        Ok(removed)
    }
}
