//! Places: slots that are in use.
//!
//! Invariant: no code outside `src/tree` has a place, and none is kept once its leaf has changed.

use super::leaf::Leaf;
use super::{Element, MIXED, Run, Side, Tree};
use crate::cpu::cold_path;

#[derive(Clone, Copy)]
pub struct Place {
    pub(super) leaf: Leaf,
    pub(super) slot: usize,
}

/// A place, and its element's kind if that is known without the leaf's header, which may be a cache
/// miss away.
#[derive(Clone, Copy)]
pub struct Found {
    pub(super) place: Place,
    /// `MIXED` if only the leaf knows.
    pub(super) kind: u8,
}

impl Found {
    /// `read`, for a caller that will next ask whether the kind is below `limit`. One comparison then
    /// tells that, and also that the kind is not `MIXED`. Cannot panic.
    pub fn read_expecting_below(self, limit: u8) -> Element {
        if self.kind < limit {
            return Element { kind: self.kind.into(), bits: self.place.bits() };
        }
        cold_path();
        match self.kind {
            MIXED => self.place.read(),
            kind => Element { kind: kind.into(), bits: self.place.bits() },
        }
    }

    /// Cannot panic.
    pub fn read(self) -> Element {
        self.read_expecting_below(MIXED)
    }
}

impl Place {
    /// Cannot panic.
    pub fn read(self) -> Element {
        // SAFETY: a place's slot is in use.
        unsafe { self.leaf.read_unchecked(self.slot) }
    }

    /// Cannot panic.
    pub(super) fn bits(self) -> u64 {
        // SAFETY: a place's slot is in use.
        unsafe { self.leaf.bits_unchecked(self.slot) }
    }

    /// This element and the rest of its leaf on one side. Cannot panic.
    ///
    /// # Safety
    /// The result is not used once the tree has changed.
    pub unsafe fn run<'a>(self, side: Side) -> Run<'a> {
        let slots = match side {
            Side::Front => self.leaf.start()..self.slot.wrapping_add(1),
            Side::Back => self.slot..self.leaf.end(),
        };
        // SAFETY: a place's slot is in use, and so are those between it and either bound.
        unsafe { self.leaf.run_unchecked(slots) }
    }

    /// The tree that holds this place, and its position there. Cannot panic.
    #[inline(always)]
    pub fn position(self) -> (Tree, usize) {
        // SAFETY: a place is in a tree that is not part-way through a change.
        let (tree, before) = unsafe { self.leaf.head().climb() };
        let front = tree.end(Side::Front);
        let position = match before {
            // A leaf of the trunk starts at slot 0.
            Some(before) => front.len().wrapping_add(before),
            None if self.leaf == front => front.start().wrapping_neg(),
            None => tree.len().wrapping_sub(self.leaf.end()),
        };
        (tree, position.wrapping_add(self.slot))
    }

    pub fn tree(self) -> Tree {
        // SAFETY: a place is in a tree.
        unsafe { self.leaf.head().top() }
    }

    /// The next place on one side, if there is one.
    #[inline(always)]
    pub fn step(self, side: Side) -> Option<Place> {
        let step = if side == Side::Front { usize::MAX } else { 1 };
        let slot = self.slot.wrapping_add(step);
        if (self.leaf.start()..self.leaf.end()).contains(&slot) {
            return Some(Place { slot, ..self });
        }
        let (tree, position) = self.position();
        tree.try_locate(position.wrapping_add(step))
    }
}

impl Leaf {
    /// How many of the trunk's elements come before this leaf, which must be in a tree. `None` for
    /// an end.
    pub(super) fn start_in_trunk(self) -> Option<usize> {
        // SAFETY: callers pass only leaves of a tree whose branches are whole.
        unsafe { self.head().climb() }.1
    }
}
