//! Changing, inserting, removing and moving single elements anywhere.

use super::leaf::Leaf;
use super::{Anchor, Element, Kinds, LEAF, MIN_LEAF, MIXED, Place, Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

impl Tree {
    /// Returns the old element.
    pub fn set(self, position: usize, element: Element) -> Result<Element, NoMemory> {
        let Place { leaf, slot } = self.locate(position);
        self.accept(element.kind as u8);
        leaf.accept(element.kind as u8)?;
        leaf.tidy_anchors();
        let old = leaf.read(slot);
        leaf.write(slot, element);
        Ok(old)
    }

    /// Trades the elements from `first` on for all of `other`'s. Anchors stay where they are.
    pub fn trade(self, first: usize, other: Tree) -> Result<(), NoMemory> {
        self.sweep_anchors(first..first + other.len());
        let places = |tree: Tree, positions: Range<usize>| {
            tree.leaves(positions)
                .flat_map(|(leaf, slots)| slots.map(move |slot| Place { leaf, slot }))
        };
        let pairs = || places(self, first..first + other.len()).zip(places(other, 0..other.len()));
        pairs().try_for_each(|(ours, theirs)| self.prepare_trade(ours, other, theirs))?;
        pairs().for_each(|(ours, theirs)| trade_elements(ours, theirs));
        Ok(())
    }

    fn prepare_trade(self, ours: Place, other: Tree, theirs: Place) -> Result<(), NoMemory> {
        let (our_kind, their_kind) = (ours.read().kind as u8, theirs.read().kind as u8);
        self.accept(their_kind);
        other.accept(our_kind);
        ours.leaf.accept(their_kind)?;
        theirs.leaf.accept(our_kind)
    }

    /// Swaps two elements, with their anchors.
    #[inline]
    pub fn swap(self, first: usize, second: usize) -> Result<(), NoMemory> {
        let front = self.end(Side::Front).elements();
        if let (Kinds::All(_), Some(a), Some(b)) =
            (front.kinds, front.bits.get(first), front.bits.get(second))
            && !self.may_have_anchors()
        {
            a.set(b.replace(a.get()));
            return Ok(());
        }
        self.swap_anywhere(first, second)
    }

    #[inline(never)]
    fn swap_anywhere(self, first: usize, second: usize) -> Result<(), NoMemory> {
        let (a, b) = (self.locate(first), self.locate(second));
        if self.kind() == MIXED {
            self.prepare_trade(a, self, b)?;
        }
        if self.may_have_anchors() {
            for (from, to) in [(a, b), (b, a)] {
                to.leaf.reserve_anchors(usize::from(from.leaf.anchor_at(from.slot).is_some()))?;
            }
            for (anchor, to) in [(a.leaf.unhook(a.slot), b), (b.leaf.unhook(b.slot), a)] {
                anchor.inspect(|&anchor| to.leaf.hook(to.slot, anchor));
            }
        }
        trade_elements(a, b);
        Ok(())
    }

    /// `position` may be the length.
    pub fn insert(self, position: usize, element: Element) -> Result<(), NoMemory> {
        if self.try_insert(position, element) {
            Ok(())
        } else {
            self.insert_slowly(position, element)
        }
    }

    /// `insert`, if that only shifts bits in a leaf of the trunk. Any position may be given.
    #[inline(always)]
    pub fn try_insert(self, position: usize, element: Element) -> bool {
        if position == 0 || element.kind != u64::from(self.kind()) || self.may_have_anchors() {
            return false;
        }
        let Some((branch, rank, place)) = self.locate_in_trunk(position) else { return false };
        let len = branch.size(rank);
        if len == LEAF {
            return false;
        }
        self.directory.clear();
        branch.resize_from(rank, 1);
        // SAFETY: the tree has one kind and no anchors, and its branch counted the leaf.
        unsafe { place.leaf.insert_packed(place.slot, len, element.bits) };
        true
    }

    /// `insert`, without `try_insert`.
    #[inline(never)]
    pub fn insert_slowly(self, position: usize, element: Element) -> Result<(), NoMemory> {
        if position == self.len() {
            return self.add(Side::Back, element);
        }
        if position == 0 {
            return self.add(Side::Front, element);
        }
        let mut place = self.locate_for_edit(position);
        if place.leaf.as_child().has_parent() {
            self.directory.clear();
        }
        if place.leaf.is_full() {
            match Side::BOTH.into_iter().find(|&side| self.end(side) == place.leaf) {
                Some(side) => self.relieve_end(side)?,
                None => self.relieve(place.leaf)?,
            }
            place = self.locate(position);
        }
        let Place { leaf, slot } = place;
        self.accept(element.kind as u8);
        leaf.accept(element.kind as u8)?;
        leaf.tidy_anchors();
        leaf.insert(slot, element);
        leaf.as_child().resize(1);
        Ok(())
    }

    /// Removes an element and detaches its anchor. Never needs memory.
    pub fn remove(self, position: usize) -> Element {
        self.try_remove(position).unwrap_or_else(|| self.remove_slowly(position))
    }

    /// `remove`, if that only shifts bits in a leaf of the trunk. Any position may be given.
    #[inline(always)]
    pub fn try_remove(self, position: usize) -> Option<Element> {
        if self.kind() == MIXED || self.may_have_anchors() || self.drained_end(position).is_some() {
            return None;
        }
        let (branch, rank, place) = self.locate_in_trunk(position)?;
        let len = Some(branch.size(rank)).filter(|&len| len > MIN_LEAF)?;
        self.directory.clear();
        branch.resize_from(rank, -1);
        // SAFETY: the tree has one kind and no anchors, and its branch counted the leaf.
        let bits = unsafe { place.leaf.remove_packed(place.slot, len) };
        Some(Element { kind: self.kind().into(), bits })
    }

    /// `remove`, without `try_remove`.
    #[inline(never)]
    pub fn remove_slowly(self, position: usize) -> Element {
        if let Some(side) = self.drained_end(position) {
            return self.take(side).expect("the position was checked");
        }
        let Place { leaf, slot } = self.locate_for_edit(position);
        let first = position - (slot - leaf.start());
        leaf.as_child().resize(-1);
        let element = leaf.remove(slot);
        self.finish_removal(leaf, first);
        element
    }

    /// The side at which `position` is the outermost, if that end leaf is empty. Refilling the end,
    /// unlike editing the trunk, keeps the directory.
    #[inline(always)]
    fn drained_end(self, position: usize) -> Option<Side> {
        if position == 0 && self.end(Side::Front).is_empty() {
            return Some(Side::Front);
        }
        let is_last = || position.wrapping_add(1) == self.len();
        (self.end(Side::Back).is_empty() && is_last()).then_some(Side::Back)
    }

    /// `locate`, which also asks for the slots that an edit in the trunk would move.
    #[inline]
    fn locate_for_edit(self, position: usize) -> Place {
        self.locate_in_trunk(position).map_or_else(|| self.locate(position), |(_, _, place)| place)
    }

    /// `leaf`, and the branches above it, have lost an element. An inner leaf starts at `first`.
    #[inline]
    fn finish_removal(self, leaf: Leaf, first: usize) {
        if leaf.as_child().has_parent() {
            self.directory.clear();
            if leaf.len() < MIN_LEAF {
                self.mend_thin(leaf, first - self.end(Side::Front).len());
            }
        }
        self.shrink();
    }

    #[inline(never)]
    fn mend_thin(self, leaf: Leaf, start: usize) {
        if leaf.is_empty() {
            self.unlink(leaf);
            // SAFETY: it has left the trunk, and an empty leaf has no anchors.
            unsafe { self.recycle(leaf) };
            self.mend_seam(start);
        } else {
            self.mend(start);
        }
    }

    /// Moves an element, with its anchor, so that it ends up at `target` in `to`.
    pub fn move_element(self, position: usize, to: Tree, target: usize) -> Result<(), NoMemory> {
        let from = self.locate(position);
        // An insert may reclaim an anchor that the host has let go, so it is held meanwhile.
        let anchor = from.leaf.anchor_at(from.slot).inspect(|anchor| anchor.retain());
        let outcome = self.move_from(from, position, anchor, to, target);
        // SAFETY: this gives up the count just taken.
        anchor.inspect(|anchor| unsafe { anchor.release() });
        outcome
    }

    /// Gives an element of this tree an anchor from any tree. Its leaf has room.
    #[inline]
    fn hook(self, place: Place, anchor: Anchor) {
        self.anchored.set(true);
        place.leaf.hook(place.slot, anchor);
    }

    /// Moves an anchored element to one side of `to`, if that needs no memory and no mending.
    #[inline(always)]
    pub fn try_move_to_end(self, from: Place, anchor: Anchor, to: Tree, side: Side) -> bool {
        let (end, is_inner) = (to.end(side), from.leaf.as_child().has_parent());
        let would_thin = is_inner && from.leaf.len() <= MIN_LEAF;
        if would_thin || !end.has_room_for_anchors(1) || !end.try_add::<false>(side, from.read()) {
            return false;
        }
        anchor.unhook();
        to.hook(Place { leaf: end, slot: end.outermost_slot(side) }, anchor);
        from.leaf.as_child().resize(-1);
        from.leaf.close(from.slot);
        if is_inner {
            self.directory.clear()
        } else {
            self.shrink()
        }
        true
    }

    /// `move_element`, for a caller that has the element's place, and a count of its anchor.
    #[inline]
    pub fn move_from(
        self,
        from: Place,
        position: usize,
        anchor: Option<Anchor>,
        to: Tree,
        target: usize,
    ) -> Result<(), NoMemory> {
        if self == to && position == target {
            return Ok(());
        }
        // Inserting can fail and removing cannot, so the copy goes in first.
        let landing = target + usize::from(self == to && target > position);
        to.insert(landing, from.read())?;
        let position = position + usize::from(self == to && landing <= position);
        let Some(anchor) = anchor else {
            self.remove(position);
            return Ok(());
        };
        let place = to.locate(landing);
        place.leaf.reserve_anchors(1).inspect_err(|_| _ = to.remove(landing))?;
        let from = anchor.unhook();
        to.hook(place, anchor);
        if position == 0 || position + 1 == self.len() {
            self.remove(position);
        } else {
            let first = position - (from.slot - from.leaf.start());
            from.leaf.as_child().resize(-1);
            from.leaf.close(from.slot);
            self.finish_removal(from.leaf, first);
        }
        Ok(())
    }
}

#[inline]
fn trade_elements(a: Place, b: Place) {
    let (first, second) = (a.read(), b.read());
    a.leaf.write(a.slot, second);
    b.leaf.write(b.slot, first);
}
