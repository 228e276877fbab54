//! Reading a list without calling the host: one element, a span, or a search among bare numbers.

use super::{List, for_host, lend};
use crate::abi::{MINI_KIND_STRING, mini_span};
use crate::error::Result;
use crate::tree::{Element, Kinds, Run, Side};
use crate::value::Value;
use std::ptr::null;

impl List {
    /// One of the two quick steps of `peek`, for a positive index. See `Tree::try_get`. Cannot panic.
    #[inline(always)]
    pub fn try_peek<const KEPT: bool, const LISTED: bool>(&self, index: i64) -> Option<Element> {
        let limit = if KEPT { MINI_KIND_STRING } else { u8::MAX };
        self.tree().try_get::<LISTED>(index.wrapping_sub(1) as usize, limit).map(for_host::<KEPT>)
    }

    pub(super) fn find(&self, index: i64) -> Option<Element> {
        self.tree().get(self.position_of(index))
    }

    /// See `for_host`.
    pub fn peek<const KEPT: bool>(&self, index: i64) -> Result<Element> {
        self.find(index).map(for_host::<KEPT>).ok_or_else(|| self.outside(index))
    }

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

    /// Whether an element has one of these kinds.
    pub fn holds_any(&self, kinds: &[u8]) -> bool {
        let has_none = |run: Run<'_>| match run.kinds {
            Kinds::All(kind) => !kinds.contains(&kind),
            Kinds::Each(each) => !each.iter().any(|kind| kinds.contains(kind)),
        };
        self.each_run(0..self.len(), |run| has_none(run).then_some(()).ok_or(())).is_err()
    }

    /// The element at `index`, and some that are next to it on `side`.
    pub fn span(&self, index: i64, side: Side) -> Option<mini_span> {
        // SAFETY: the host uses a span only until the list's counters move.
        unsafe { self.tree().run_from(self.position_of(index), side) }.map(|it| self.span_of(it))
    }

    /// The span from index 1, if the front leaf has it, and has one kind. Cannot panic.
    pub fn front_span(&self) -> Option<mini_span> {
        // SAFETY: as in `span`.
        unsafe { self.tree().front_run() }.map(|it| self.span_of(it))
    }

    fn span_of(&self, (run, appends): (Run<'_>, *const u32)) -> mini_span {
        let (kinds, kind) = match run.kinds {
            Kinds::All(kind) => (null(), kind.into()),
            Kinds::Each(kinds) => (kinds.as_ptr(), 0),
        };
        let (bits, changes) = (run.bits.as_ptr(), self.changes.as_ptr());
        mini_span { bits, kinds, kind, count: run.len() as i64, changes, appends }
    }

    /// How many leading elements have a `rank` below `sought`, and whether the next element's rank
    /// equals it. `None` if the search meets an element that is not of `kind`. `rank` can borrow
    /// nothing and own no list, so this one need not be marked busy.
    pub fn search_bits<R: Ord + Copy + 'static>(
        &self,
        kind: u8,
        rank: impl Fn(u64) -> R + Copy + 'static,
        sought: R,
    ) -> Option<(usize, bool)> {
        let rank_of = |element: Element| (element.kind == kind.into()).then(|| rank(element.bits));
        let is_before = |element, _| rank_of(element).map(|rank| rank < sought).ok_or(());
        let (position, next) = self.tree().partition_point(is_before).ok()?;
        Some((position, next.map_or(Some(false), |next| Some(rank_of(next)? == sought))?))
    }
}
