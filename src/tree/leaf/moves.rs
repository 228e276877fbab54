//! Moving elements within a leaf and between leaves, with their tags and anchors. Nothing here
//! can fail: `accept` and `prepare_for` come first.

use super::Leaf;
use crate::memory::Store;
use crate::tree::run::{copy_cells, reverse_cells};
use crate::tree::{Element, Kinds, Side};
use std::cell::Cell;
use std::ops::Range;

impl Leaf {
    /// Moves `slots`, with their tags and anchors, to start at `to`.
    #[inline]
    fn shift(self, slots: Range<usize>, to: usize) {
        if slots.is_empty() || slots.start == to {
            return;
        }
        let target = to..to + slots.len();
        copy_cells(&self.slots()[slots.clone()], &self.slots()[target.clone()]);
        if let Some(tags) = self.tags() {
            copy_cells(&tags[slots.clone()], &tags[target]);
        }
        if let Some(anchors) = self.anchors() {
            let (first, reach) = (slots.start as u8, (slots.len() - 1) as u8);
            let distance = (to as u8).wrapping_sub(first);
            anchors.renumber(move |slot| {
                slot.wrapping_add(if slot.wrapping_sub(first) <= reach { distance } else { 0 })
            });
        }
    }

    /// Moves every element so that `room` slots are free on `side`.
    pub fn slide(self, side: Side, room: usize) {
        let start = match side {
            Side::Front => room,
            Side::Back => self.capacity() - self.len() - room,
        };
        self.shift(self.start()..self.end(), start);
        self.set_bounds(start, start + self.len());
    }

    /// Whether an edit at `slot` should move the elements before it, not those after it.
    #[inline]
    fn front_is_cheaper(self, slot: usize) -> bool {
        !self.as_child().has_parent() && slot - self.start() < self.end() - slot
    }

    /// Inserts before `slot`, which may be `end`. The leaf has room and has accepted the kind.
    #[inline]
    pub fn insert(self, slot: usize, element: Element) {
        let (start, end) = (self.start(), self.end());
        if end == self.capacity() || (start > 0 && self.front_is_cheaper(slot)) {
            self.shift(start..slot, start - 1);
            self.set_bounds(start - 1, end);
            self.write(slot - 1, element);
        } else {
            self.shift(slot..end, slot + 1);
            self.set_bounds(start, end + 1);
            self.write(slot, element);
        }
    }

    /// Removes an element, and detaches its anchor.
    #[inline]
    pub fn remove(self, slot: usize) -> Element {
        let element = self.read(slot);
        if let Some(anchor) = self.unhook(slot) {
            // SAFETY: `unhook` took it out of the table.
            unsafe { anchor.detach() };
        }
        self.tidy_anchors();
        self.close(slot);
        element
    }

    /// Removes an element that has no anchor.
    #[inline]
    pub fn close(self, slot: usize) {
        let (start, end) = (self.start(), self.end());
        if self.front_is_cheaper(slot) {
            self.shift(start..slot, start + 1);
            self.set_bounds(start + 1, end);
        } else {
            self.shift(slot + 1..end, slot);
            self.set_bounds(start, end - 1);
        }
    }

    /// Adds `count` slots at the back, for `fill` to set. The leaf has accepted `kind`.
    #[inline]
    pub fn append(self, kind: u8, count: usize, fill: impl FnOnce(&[Cell<u64>])) {
        let slots = self.end()..self.end() + count;
        fill(&self.slots()[slots.clone()]);
        if let Some(tags) = self.tags() {
            tags[slots.clone()].iter().for_each(|tag| tag.store(kind));
        }
        self.set_bounds(self.start(), slots.end);
    }

    /// Moves `count` elements from this leaf's `side` to the facing side of `to`, which has been
    /// prepared for them.
    pub fn give(self, side: Side, count: usize, to: Leaf) {
        if to.room(side.opposite()) < count {
            to.slide(side.opposite(), count);
        }
        let (from, first) = match side {
            Side::Front => (self.start()..self.start() + count, to.end()),
            Side::Back => (self.end() - count..self.end(), to.start() - count),
        };
        let (run, target) = (self.run(from.clone()), first..first + count);
        copy_cells(run.bits, &to.slots()[target.clone()]);
        match (run.kinds, to.tags()) {
            (Kinds::Each(kinds), Some(tags)) => copy_cells(kinds, &tags[target.clone()]),
            (Kinds::All(kind), Some(tags)) => {
                tags[target.clone()].iter().for_each(|t| t.store(kind))
            }
            (_, None) => assert!(self.kind() == to.kind()),
        }
        self.give_anchors(from.clone(), to, first);
        to.set_bounds(to.start().min(target.start), to.end().max(target.end));
        match side {
            Side::Front => self.set_bounds(from.end, self.end()),
            Side::Back => self.set_bounds(self.start(), from.start),
        }
        if self.as_child().has_parent() {
            self.slide(Side::Front, 0);
        }
    }

    /// Moves everything to `to`, which is empty, large enough and has accepted this leaf's kind.
    pub fn give_all(self, to: Leaf) {
        let (start, table) = (self.start() as u8, self.header().anchors.take());
        self.refresh();
        to.set_bounds(0, 0);
        self.give(Side::Front, self.len(), to);
        table.inspect(|table| table.renumber(move |slot| slot.wrapping_sub(start)));
        to.replace_anchors(table);
        to.claim_anchors();
    }

    pub fn reverse(self) {
        let run = self.elements();
        reverse_cells(run.bits);
        if let Kinds::Each(kinds) = run.kinds {
            reverse_cells(kinds);
        }
        if let Some(anchors) = self.anchors() {
            let mirror = (self.start() + self.end()).wrapping_sub(1) as u8;
            anchors.renumber(|slot| mirror.wrapping_sub(slot));
        }
    }
}
