//! Finding elements: by position, from a place back to its position, and by binary search.

use super::branch::{Branch, TO_EDIT, TO_READ};
use super::leaf::Leaf;
use super::{Anchor, Element, LEAF, MIXED, Run, Side, Tree};
use crate::cpu::prefetch;
use crate::memory::NoMemory;
use std::hint::select_unpredictable;
use std::ops::Range;

/// A slot in use, valid until its tree next changes.
#[derive(Clone, Copy)]
pub struct Place {
    pub(super) leaf: Leaf,
    pub(super) slot: usize,
}

impl Place {
    #[inline]
    pub fn read(self) -> Element {
        self.leaf.read(self.slot)
    }

    /// The elements from here to the end of the leaf, valid until the tree changes. Cannot panic.
    #[inline(always)]
    pub fn rest<'a>(self) -> Run<'a> {
        // SAFETY: a place's slot is in use.
        unsafe { self.leaf.run_unchecked(self.slot..self.leaf.end()) }
    }

    /// The tree that holds this place, and its position there. Cannot panic.
    #[inline(always)]
    pub fn position(self) -> (Tree, usize) {
        // SAFETY: a place is in a tree that is not part-way through a change.
        let (tree, before) = unsafe { self.leaf.as_child().climb() };
        let front = tree.end(Side::Front);
        let position = match before {
            // A leaf of the trunk starts at slot 0.
            Some(before) => front.len().wrapping_add(before),
            None if self.leaf == front => front.start().wrapping_neg(),
            None => tree.len().wrapping_sub(self.leaf.end()),
        };
        (tree, position.wrapping_add(self.slot))
    }
}

impl Tree {
    /// The bits at `position` if a long directory lists its leaf. Any number may be asked for.
    #[inline(always)]
    pub fn listed_bits(self, position: usize) -> Option<u64> {
        let inner = position.wrapping_sub(self.end(Side::Front).len());
        let leaf = self.directory.get_if_long(inner / LEAF)?;
        // SAFETY: a listed leaf is full.
        Some(unsafe { leaf.bits_unchecked(inner % LEAF) })
    }

    #[inline(always)]
    pub fn has_edited_trunk(self) -> bool {
        self.directory.len() == 0 && self.root().is_some()
    }

    /// The bits at `position`, if the trunk is listed or absent. Any number may be asked for. It has
    /// no branch on where the element is, which in a short list could not be predicted.
    #[inline(always)]
    pub fn unedited_bits(self, position: usize) -> Option<u64> {
        let listed = self.directory.len().wrapping_mul(LEAF);
        if self.has_edited_trunk() {
            return None;
        }
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        let (mut leaf, mut offset) = (front, position);
        if front != back {
            let inner = position.wrapping_sub(front.len());
            let in_back = (back, inner.wrapping_sub(listed));
            (leaf, offset) = select_unpredictable(position < front.len(), (leaf, offset), in_back);
            let in_trunk = inner < listed;
            // Entry 0 stands in, so that the load needs no branch either.
            if let Some(inner_leaf) =
                self.directory.get(select_unpredictable(in_trunk, inner / LEAF, 0))
            {
                (leaf, offset) =
                    select_unpredictable(in_trunk, (inner_leaf, inner % LEAF), (leaf, offset));
            }
        }
        // SAFETY: the slot is in use.
        (offset < leaf.len())
            .then(|| unsafe { leaf.bits_unchecked(leaf.start().wrapping_add(offset)) })
    }

    /// The bits at `position`, if it is in the trunk. Any number may be asked for.
    #[inline(always)]
    pub fn trunk_bits(self, position: usize) -> Option<u64> {
        let Place { leaf, slot } =
            self.descend(position.wrapping_sub(self.end(Side::Front).len()))?;
        // SAFETY: a located slot is in use.
        Some(unsafe { leaf.bits_unchecked(slot) })
    }

    /// The trunk's element `inner`, if it has one. Cannot panic.
    #[inline(always)]
    fn descend(self, inner: usize) -> Option<Place> {
        let root = self.root().filter(|root| inner < root.total())?;
        // SAFETY: just checked.
        let (_, _, leaf, slot) = unsafe { root.descend::<TO_READ>(inner) };
        Some(Place { leaf, slot })
    }

    /// `None` if `position` is outside. Cannot panic.
    #[inline(always)]
    pub fn try_locate(self, position: usize) -> Option<Place> {
        let front = self.end(Side::Front);
        let inner = position.wrapping_sub(front.len());
        if let Some(leaf) = self.directory.get(inner / LEAF) {
            return Some(Place { leaf, slot: inner % LEAF });
        }
        if let Some(place) = self.descend(inner) {
            return Some(place);
        }
        let back = self.end(Side::Back);
        let in_front = (position < front.len()) | (front == back);
        let in_back = (back, inner.wrapping_sub(self.trunk_len()));
        let (leaf, offset) = select_unpredictable(in_front, (front, position), in_back);
        (offset < leaf.len()).then(|| Place { leaf, slot: leaf.start().wrapping_add(offset) })
    }

    #[inline(never)]
    pub(super) fn locate(self, position: usize) -> Place {
        self.try_locate(position).expect("the position was checked")
    }

    /// The branch and rank of the trunk's leaf that holds `position`, and the place itself. The
    /// slots that an edit there would move are asked for, and the leaf is not yet read.
    #[inline(always)]
    pub(super) fn locate_in_trunk(self, position: usize) -> Option<(Branch, usize, Place)> {
        let inner = position.wrapping_sub(self.end(Side::Front).len());
        let root = self.root().filter(|root| inner < root.total())?;
        // SAFETY: just checked.
        let (branch, rank, leaf, slot) = unsafe { root.descend::<TO_EDIT>(inner) };
        leaf.prefetch(slot..branch.size(rank));
        Some((branch, rank, Place { leaf, slot }))
    }

    /// `None` if `position` is outside. Cannot panic.
    #[inline(always)]
    pub fn get(self, position: usize) -> Option<Element> {
        let Place { leaf, slot } = self.try_locate(position)?;
        // SAFETY: a located slot is in use.
        Some(unsafe { Self::read_slot(self.kind(), leaf, slot) })
    }

    /// Reads a slot of a tree of `kind`, which unless mixed spares a miss on the leaf's header.
    ///
    /// # Safety
    /// `slot` is in use.
    #[inline(always)]
    unsafe fn read_slot(kind: u8, leaf: Leaf, slot: usize) -> Element {
        // SAFETY: passed on from the caller.
        unsafe {
            match kind {
                MIXED => leaf.read_unchecked(slot),
                _ => Element { kind: kind.into(), bits: leaf.bits_unchecked(slot) },
            }
        }
    }

    /// The elements from `position` to the end of its leaf, valid until the tree changes.
    #[inline(never)]
    pub fn run_at<'a>(self, position: usize) -> Option<Run<'a>> {
        self.try_locate(position).map(Place::rest)
    }

    /// The front leaf's first element, if it has one and no tags. Cannot panic.
    #[inline(always)]
    pub fn packed_front(self) -> Option<Place> {
        let leaf = self.end(Side::Front);
        (leaf.kind() != MIXED && !leaf.is_empty()).then(|| Place { leaf, slot: leaf.start() })
    }

    /// If `place` is in the back leaf, a number that `try_add` at the back raises. Else null.
    #[inline(always)]
    pub fn appends_after(self, place: Place) -> *const u32 {
        if place.leaf == self.end(Side::Back) { place.leaf.end_address() } else { std::ptr::null() }
    }

    /// Each leaf that overlaps `positions`, with the slots that do.
    #[inline]
    pub(super) fn leaves(
        self,
        mut positions: Range<usize>,
    ) -> impl Iterator<Item = (Leaf, Range<usize>)> {
        std::iter::from_fn(move || {
            if positions.is_empty() {
                return None;
            }
            let Place { leaf, slot } = self.locate(positions.start);
            let count = positions.len().min(leaf.end() - slot);
            positions.start += count;
            Some((leaf, slot..slot + count))
        })
    }

    /// The elements at `positions`, valid until the tree changes.
    #[inline]
    pub fn runs<'a>(self, positions: Range<usize>) -> impl Iterator<Item = Run<'a>> {
        self.leaves(positions).map(|(leaf, slots)| leaf.run(slots))
    }

    /// The kind that all elements share. `None` for an empty tree too.
    pub fn sole_kind(self) -> Option<u8> {
        let first = self.get(0)?.kind as u8;
        let mut runs = self.runs(0..self.len());
        (self.kind() == first || runs.all(|run| run.kind() == Some(first))).then_some(first)
    }

    /// The element's anchor, made if it has none. No element moves.
    pub fn anchor(self, position: usize) -> Result<Anchor, NoMemory> {
        let Place { leaf, slot } = self.locate(position);
        self.anchored.set(true);
        leaf.anchor(slot)
    }

    /// How many leading elements are `before`, given that those come first.
    #[inline]
    pub fn partition_point<E>(
        self,
        mut before: impl FnMut(Element, usize) -> Result<bool, E>,
    ) -> Result<usize, E> {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        let used = |end: Leaf| end.start()..end.end();
        let (mut leaf, mut slots, mut first) = (front, used(front), 0);
        let past_front = !self.is_lone()
            && (front.is_empty() || before(front.read(front.end() - 1), front.len() - 1)?);
        if past_front {
            (leaf, slots, first) = (back, used(back), front.len() + self.trunk_len());
            if let Some(root) = self.root()
                && (back.is_empty() || !before(back.read(back.start()), first)?)
            {
                (leaf, slots, first) = self.search_trunk(root, &mut before)?;
            }
        }
        if slots.is_empty() {
            return Ok(first);
        }
        let (start, kind) = (slots.start, self.kind());
        let mut is_before = |offset: usize| {
            // SAFETY: only offsets below the leaf's length are asked for.
            before(unsafe { Self::read_slot(kind, leaf, start + offset) }, first + offset)
        };
        // Fetching every line at once turns a chain of cache misses into one.
        leaf.prefetch(slots.clone());
        let last = last_passing(slots.len(), &mut is_before, |_| {})?;
        Ok(first + last + usize::from(last > 0 || is_before(0)?))
    }

    /// The last leaf of the trunk that starts `before`, or else its first, with its slots in use and
    /// its position.
    #[inline]
    fn search_trunk<E>(
        self,
        root: Branch,
        before: &mut impl FnMut(Element, usize) -> Result<bool, E>,
    ) -> Result<(Leaf, Range<usize>, usize), E> {
        let (mut branch, mut first, kind) = (root, self.end(Side::Front).len(), self.kind());
        // SAFETY: an inner leaf is never empty, and starts at slot 0.
        let head = |leaf: Leaf| unsafe { Self::read_slot(kind, leaf, 0) };
        let fetch = |leaf: Leaf| prefetch(leaf.first_slot().as_ptr());
        if self.directory.len() > 0 {
            let leaf =
                |index: usize| self.directory.get(index).expect("the index is below the length");
            let is_before = |index: usize| before(head(leaf(index)), first + index * LEAF);
            let index = last_passing(self.directory.len(), is_before, |index| fetch(leaf(index)))?;
            return Ok((leaf(index), 0..LEAF, first + index * LEAF));
        }
        loop {
            let leaf = |rank: usize| branch.edge_leaf(rank, Side::Front);
            let is_before = |rank: usize| before(head(leaf(rank)), first + branch.start(rank));
            let ahead = |rank: usize| {
                if branch.height() == 1 {
                    fetch(leaf(rank))
                }
            };
            let rank = last_passing(branch.count(), is_before, ahead)?;
            first += branch.start(rank);
            if branch.height() == 1 {
                return Ok((branch.leaf(rank), 0..branch.size(rank), first));
            }
            branch = branch.branch(rank);
        }
    }
}

/// The last of `1..count` that passes, given that those come first, or 0 if none does. `ahead` is
/// shown the two that may be tried next, so that both can be on their way.
#[inline(always)]
fn last_passing<E>(
    mut count: usize,
    mut passes: impl FnMut(usize) -> Result<bool, E>,
    ahead: impl Fn(usize),
) -> Result<usize, E> {
    let mut last = 0;
    while count > 1 {
        let half = count / 2;
        count -= half;
        ahead(last + count / 2);
        ahead(last + half + count / 2);
        last = select_unpredictable(passes(last + half)?, last + half, last);
    }
    Ok(last)
}
