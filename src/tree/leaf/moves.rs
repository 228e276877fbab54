//! Storing and moving elements within a leaf and between leaves, with their tags, weights and
//! anchors. Nothing here can fail: `accept` and `prepare_for` come first.

use crate::memory::{Store, reverse_cells, shift_cells, store_all, swap_cells};
use crate::tree::gate::Writing;
use crate::tree::{Element, Kinds, Side};
use std::cell::Cell;
use std::ops::Range;

impl Writing {
    /// The leaf has accepted the element's kind.
    #[inline]
    pub fn write(&self, slot: usize, element: Element) {
        self.slots()[slot].store(element.bits);
        match self.tags() {
            Some(tags) => tags[slot].store(element.kind as u8),
            None => assert!(element.kind == u64::from(self.kind())),
        }
    }

    /// For an element that keeps its kind.
    ///
    /// # Safety
    /// `slot` is in use.
    #[inline(always)]
    pub unsafe fn set_bits(&self, slot: usize, bits: u64) {
        // SAFETY: a slot in use is inside the block.
        unsafe { self.first_slot().add(slot).write(Cell::new(bits)) }
    }

    /// The bits of all the elements.
    #[inline]
    pub fn cells(&self) -> &[Cell<u64>] {
        &self.slots()[self.start()..self.end()]
    }

    /// Swaps the values in `slots` with as many of `other`'s. Each has accepted the other's kinds.
    #[inline]
    pub fn trade(&self, slots: Range<usize>, other: &Writing, first: usize) {
        let theirs = first..first + slots.len();
        assert!(self.start() <= slots.start && slots.end <= self.end());
        assert!(other.start() <= theirs.start && theirs.end <= other.end());
        swap_cells(&self.slots()[slots.clone()], other.slots()[theirs.clone()].iter());
        // A leaf without tags has the one kind that all of these values are.
        if let (Some(ours), Some(tags)) = (self.tags(), other.tags()) {
            swap_cells(&ours[slots], tags[theirs].iter());
        }
    }

    /// Moves `count` slots, with all that goes with them.
    ///
    /// # Safety
    /// `count` slots from `from`, and from `to`, are within the capacity.
    #[inline(always)]
    unsafe fn shift(&self, from: usize, to: usize, count: usize) {
        // SAFETY: passed on from the caller. A raw copy may include uninitialised slots.
        unsafe { self.first_slot().add(from).copy_to(self.first_slot().add(to), count) };
        if !self.is_plain() && count > 0 {
            self.out_of_line(move |it| it.shift_columns(from, to, count));
        }
    }

    fn shift_columns(&self, from: usize, to: usize, count: usize) {
        self.weight_cells().inspect(|weights| shift_cells(weights, from, to, count));
        if let Some(tags) = self.tags() {
            shift_cells(tags, from, to, count);
        }
        if let Some(anchors) = self.anchors() {
            let (first, reach) = (from as u8, (count - 1) as u8);
            let distance = (to as u8).wrapping_sub(first);
            anchors.renumber(move |slot| {
                slot.wrapping_add(if slot.wrapping_sub(first) <= reach { distance } else { 0 })
            });
        }
    }

    /// Moves every element so that `room` slots are free on `side`.
    pub fn slide(&self, side: Side, room: usize) {
        let start = match side {
            Side::Front => room,
            Side::Back => self.capacity() - self.len() - room,
        };
        let (old, len) = (self.start(), self.len());
        if old != start {
            assert!(start <= self.capacity() - len);
            // SAFETY: both the old bounds and the new are within the capacity.
            unsafe { self.shift(old, start, len) };
            self.set_bounds(start, start + len);
        }
    }

    /// Whether an edit at `slot` of an end should move the elements before it, not those after it.
    #[inline]
    fn front_is_cheaper(&self, slot: usize) -> bool {
        assert!((self.start()..=self.end()).contains(&slot));
        slot - self.start() < self.end() - slot
    }

    /// Inserts before `slot`, which may be `end`, and returns the element's slot. The leaf is an
    /// end, has room and has accepted the kind and the weight.
    #[inline(always)]
    pub fn insert(&self, slot: usize, element: Element, weight: i64) -> usize {
        if slot == self.start() && self.try_add::<false>(Side::Front, element) {
            return self.start();
        }
        if slot == self.end() && self.try_add::<false>(Side::Back, element) {
            return slot;
        }
        self.out_of_line(move |it| it.insert_shifting(slot, element, weight))
    }

    fn insert_shifting(&self, slot: usize, element: Element, weight: i64) -> usize {
        let (start, end) = (self.start(), self.end());
        if (self.front_is_cheaper(slot) && start > 0) || end == self.capacity() {
            self.set_bounds(start.wrapping_sub(1), end);
            // SAFETY: the slots were in use, and the new bounds have one more before them.
            unsafe { self.shift(start, start - 1, slot - start) };
            self.write(slot - 1, element);
            self.count_weight(slot - 1, weight);
            return slot - 1;
        }
        // SAFETY: the slot is at most the end, which is below the capacity.
        unsafe { self.insert_shifting_back(slot, end, element, weight) };
        slot
    }

    /// # Safety
    /// `end` is the leaf's, and is below its capacity. `slot` is at most that. The leaf has accepted
    /// the kind and the weight.
    #[inline(always)]
    pub unsafe fn insert_shifting_back(
        &self,
        slot: usize,
        end: usize,
        element: Element,
        weight: i64,
    ) {
        // SAFETY: slots `slot..=end` are within the capacity.
        unsafe {
            self.shift(slot, slot + 1, end - slot);
            self.first_slot().add(slot).write(Cell::new(element.bits));
        }
        if !self.is_plain() {
            self.tags().inspect(|tags| tags[slot].store(element.kind as u8));
            self.count_weight(slot, weight);
        }
        self.header().end.set(end as u32 + 1);
    }

    /// Removes an element that has no anchor. The leaf is an end.
    #[inline]
    pub fn close(&self, slot: usize) {
        let (start, end) = (self.start(), self.end());
        assert!(slot < end);
        // SAFETY: `front_is_cheaper` checks that the slot is in use.
        unsafe {
            if self.front_is_cheaper(slot) {
                self.discount_weight(slot);
                self.shift(start, start + 1, slot - start);
                self.first_slot().add(start).write(Cell::new(0));
                self.header().start.set(start as u32 + 1);
            } else {
                self.close_shifting_back(slot, end);
            }
        }
    }

    /// # Safety
    /// `end` is the leaf's, and `slot` is in use.
    #[inline(always)]
    pub unsafe fn close_shifting_back(&self, slot: usize, end: usize) {
        self.discount_weight(slot);
        self.header().end.set(end as u32 - 1);
        // SAFETY: slots `slot..end` were in use.
        unsafe {
            self.shift(slot + 1, slot, end - slot - 1);
            // Wiping costs less than asking whether it is needed.
            self.first_slot().add(end - 1).write(Cell::new(0));
        }
    }

    /// Adds `count` slots at the back, for `fill` to set. The leaf has accepted `kinds`.
    #[inline]
    pub fn append(&self, kinds: Kinds<'_>, count: usize, fill: impl FnOnce(&[Cell<u64>])) {
        let slots = self.end()..self.end() + count;
        fill(&self.slots()[slots.clone()]);
        self.write_kinds(slots.clone(), kinds);
        self.set_bounds(self.start(), slots.end);
        self.set_weights(slots, None);
    }

    /// Moves `count` elements from this leaf's `side` to the facing side of `to`, which has been
    /// prepared for them.
    pub fn give(&self, side: Side, count: usize, to: &Writing) {
        if to.room(side.opposite()) < count {
            to.slide(side.opposite(), count);
        }
        let (from, first) = match side {
            Side::Front => (self.start()..self.start() + count, to.end()),
            Side::Back => (self.end() - count..self.end(), to.start() - count),
        };
        let (run, target) = (self.run(from.clone()), first..first + count);
        store_all(&to.slots()[target.clone()], run.bits);
        to.write_kinds(target.clone(), run.kinds);
        self.give_anchors(from.clone(), **to, first);
        to.set_bounds(to.start().min(target.start), to.end().max(target.end));
        to.set_weights(target, self.weights(from.clone()));
        match side {
            Side::Front => self.set_bounds(from.end, self.end()),
            Side::Back => self.set_bounds(self.start(), from.start),
        }
        self.recount_weights();
        if self.as_child().has_parent() {
            self.slide(Side::Front, 0);
        }
    }

    /// Moves everything to `to`, which is empty and large enough. It has been prepared, or else is
    /// of the same size, has accepted the kind, and takes this leaf's column of weights.
    pub fn give_all(&self, to: &Writing) {
        let takes_column = self.is_weighted() && !to.is_weighted();
        if takes_column {
            assert!(self.capacity() == to.capacity());
            self.slide(Side::Front, 0);
        }
        let column = takes_column.then(|| self.header().weights.take());
        let (start, table) = (self.start() as u8, self.take_anchors());
        to.set_bounds(0, 0);
        self.give(Side::Front, self.len(), to);
        if let Some(column) = column {
            to.header().weights.set(column);
            self.refresh();
        }
        table.inspect(|table| table.renumber(move |slot| slot.wrapping_sub(start)));
        to.replace_anchors(table);
        to.claim_anchors();
    }

    pub fn reverse(&self) {
        reverse_cells(self.cells());
        self.weight_cells().inspect(|weights| reverse_cells(&weights[self.start()..self.end()]));
        self.tags().inspect(|tags| reverse_cells(&tags[self.start()..self.end()]));
        if let Some(anchors) = self.anchors() {
            let mirror = (self.start() + self.end()).wrapping_sub(1) as u8;
            anchors.renumber(|slot| mirror.wrapping_sub(slot));
        }
    }
}
