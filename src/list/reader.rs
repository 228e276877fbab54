//! Reading a list in order, across calls to the host.

use super::span::{HeldSpan, SpanKinds};
use super::{List, ListData, lend};
use crate::error::Result;
use crate::tree::{Kinds, Run, Side};
use crate::value::{Pausable, Stretch, Value};

/// The list is busy except while the reader is paused. If the list changes during a pause, reading
/// goes on from the same index.
pub struct ListReader {
    list: Pausable<ListData>,
    /// The position of the next element, counting from 0.
    position: usize,
    /// The elements around `position`. A cursor steps through them in 1.6 times the time of a
    /// `std::deque`'s iterator. Asking the tree for each takes 4.7 times, and the target is 2.5.
    span: HeldSpan,
}

impl ListReader {
    pub fn new(list: &List) -> ListReader {
        ListReader { list: Pausable::new(list), position: 0, span: HeldSpan::default() }
    }

    pub fn list(&self) -> &List {
        &self.list
    }

    /// The next element, if the held span has it. It works on a paused reader, and cannot panic.
    #[inline]
    pub fn try_next(&mut self) -> Option<Value> {
        // SAFETY: the reader keeps the span's list alive.
        let element = unsafe { self.span.get(self.position as i64) }?;
        self.position = self.position.wrapping_add(1);
        Some(lend(element).keep())
    }

    #[inline]
    pub fn next(&mut self) -> Option<Value> {
        self.try_next().or_else(|| self.take_span().and_then(|()| self.try_next()))
    }

    /// Fetches the span that starts at `position`. Never inlined, so that `next` stays small.
    #[inline(never)]
    fn take_span(&mut self) -> Option<()> {
        let first = self.position as i64;
        // SAFETY: the list has just given it.
        self.span = unsafe { HeldSpan::new(self.list.span(first + 1, Side::Back)?, first) };
        Some(())
    }

    /// The next few elements, without moving past them. Panics if the reader is paused.
    #[inline]
    fn ahead(&mut self) -> Option<Run<'_>> {
        assert!(!self.list.is_paused());
        // SAFETY: the list is alive and busy for as long as the reader is borrowed.
        let rest = |it: &ListReader| unsafe { it.span.rest(it.position as i64) };
        let (bits, kinds) = rest(self).or_else(|| self.take_span().and_then(|()| rest(self)))?;
        let kinds = match kinds {
            SpanKinds::All(kind) => Kinds::All(kind as u8),
            SpanKinds::Each(kinds) => Kinds::Each(kinds),
        };
        Some(Run { bits, kinds })
    }

    /// The elements that `ahead` gives, as lent values.
    #[inline]
    pub fn look_ahead(&mut self) -> Option<Stretch<'_>> {
        // SAFETY: they are the elements of a list that stays busy meanwhile.
        self.ahead().map(|run| unsafe { Stretch::of_run(run) })
    }

    /// Moves both readers past elements that have the same kind and bits in both, and returns how
    /// many. A part that the lists share is passed without a look. It stops early at a leaf of mixed
    /// kinds.
    #[inline]
    pub fn skip_identical(&mut self, other: &mut ListReader) -> usize {
        let (first, mut is_at_border) = (self.position, true);
        while is_at_border {
            let count = self.shared_with(other).unwrap_or_else(|| self.identical_with(other));
            (self.position, other.position) = (self.position + count, other.position + count);
            is_at_border = count > 0 && self.is_past_span() && self.position < self.list.len();
        }
        self.position - first
    }

    fn is_past_span(&self) -> bool {
        // SAFETY: the reader keeps the span's list alive.
        unsafe { self.span.get(self.position as i64) }.is_none()
    }

    fn shared_with(&self, other: &ListReader) -> Option<usize> {
        let may_share = self.list.may_share() && other.list.may_share();
        (may_share && self.position == other.position && self.is_past_span())
            .then(|| self.list.tree().shared_len(other.list.tree(), self.position))?
    }

    fn identical_with(&mut self, other: &mut ListReader) -> usize {
        match (self.ahead(), other.ahead()) {
            (
                Some(Run { bits: ours, kinds: Kinds::All(our_kind) }),
                Some(Run { bits: theirs, kinds: Kinds::All(their_kind) }),
            ) if our_kind == their_kind => {
                ours.iter().zip(theirs).take_while(|(a, b)| a == b).count()
            }
            _ => 0,
        }
    }

    /// Moves past up to `count` elements, and returns how many that was.
    pub fn skip(&mut self, count: u64) -> u64 {
        let skipped = self.list.len().saturating_sub(self.position).min(count as usize);
        self.position += skipped;
        skipped as u64
    }

    /// Appends up to `most` of the elements not yet read to another list, and returns how many.
    pub fn drain_into(&mut self, to: &List, most: u64) -> Result<u64> {
        let (first, count) = (self.position, self.skip(most));
        to.put_range(&self.list, first..self.position)?;
        Ok(count)
    }

    pub fn set_paused(&mut self, paused: bool) {
        self.list.set_paused(paused);
    }
}
