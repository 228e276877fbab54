//! Changing, inserting, removing and moving single elements anywhere.

use super::{Element, MIN_LEAF, Place, Side, Tree};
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
    pub fn swap(self, first: usize, second: usize) -> Result<(), NoMemory> {
        let (a, b) = (self.locate(first), self.locate(second));
        self.prepare_trade(a, self, b)?;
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
    #[inline]
    pub fn insert(self, position: usize, element: Element) -> Result<(), NoMemory> {
        if position == self.len() {
            return self.add(Side::Back, element);
        }
        if position == 0 {
            return self.add(Side::Front, element);
        }
        let mut place = self.locate(position);
        if place.leaf.as_child().parent().is_some() {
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
        self.len.set(self.len() + 1);
        Ok(())
    }

    /// Removes an element and detaches its anchor. Never needs memory.
    #[inline]
    pub fn remove(self, position: usize) -> Element {
        if position == 0 || position + 1 == self.len() {
            // Going through the end leaf keeps the directory.
            let side = if position == 0 { Side::Front } else { Side::Back };
            if self.end(side).is_empty() {
                return self.take(side).expect("the position was checked");
            }
        }
        self.remove_at(self.locate(position), position)
    }

    #[inline]
    fn remove_at(self, Place { leaf, slot }: Place, position: usize) -> Element {
        let element = leaf.remove(slot);
        self.len.set(self.len() - 1);
        if leaf.as_child().parent().is_some() {
            self.directory.clear();
            leaf.as_child().resize(-1);
            if leaf.len() < MIN_LEAF {
                let start = position - slot - self.end(Side::Front).len();
                if leaf.is_empty() {
                    self.unlink(leaf);
                    // SAFETY: it has left the trunk, and an empty leaf has no anchors.
                    unsafe { self.recycle(leaf) };
                    self.mend_seam(start);
                } else {
                    self.mend(start);
                }
            }
        }
        self.shrink();
        element
    }

    /// Moves an element, with its anchor, so that it ends up at `target` in `to`.
    pub fn move_element(self, position: usize, to: Tree, target: usize) -> Result<(), NoMemory> {
        if self == to && position == target {
            return Ok(());
        }
        // Inserting can fail and removing cannot, so the copy goes in first.
        let landing = target + usize::from(self == to && target > position);
        to.insert(landing, self.locate(position).read())?;
        let position = position + usize::from(self == to && landing <= position);
        let from = self.locate(position);
        if from.leaf.anchor_at(from.slot).is_some() {
            let Place { leaf, slot } = to.locate(landing);
            leaf.reserve_anchors(1).inspect_err(|_| _ = to.remove(landing))?;
            from.leaf.unhook(from.slot).inspect(|&anchor| leaf.hook(slot, anchor));
            to.anchored.set(true);
        }
        self.remove(position);
        Ok(())
    }
}

fn trade_elements(a: Place, b: Place) {
    let (first, second) = (a.read(), b.read());
    a.leaf.write(a.slot, second);
    b.leaf.write(b.slot, first);
}
