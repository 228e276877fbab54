//! Storing and moving elements within a leaf and between leaves. `columns` moves what goes with them.
//! Nothing here can fail, since `accept_row` or `prepare_for` comes first.

use super::tags::Tags;
use super::{Leaf, Row};
use crate::memory::{Blank, Filled, NoMemory, Store, reverse_cells, store_all};
use crate::tree::gate::{Resizing, Writing};
use crate::tree::{Counting, Element, Elements, Kinds, LEAF, Side};
use std::cell::Cell;
use std::ops::Range;

/// Changes that keep the leaf's length.
impl Writing {
    /// Replaces a value, whose kind the leaf has accepted. Its weights and anchor stay.
    pub fn set_value(&self, slot: usize, element: Element) {
        self.set_bits(slot, element.bits);
        Tags(**self).set(slot, element.kind as u8);
    }

    /// Replaces a row with one that the leaf has accepted. The caller has unhooked the anchors of
    /// both.
    pub fn set_row(&self, slot: usize, row: &Row) {
        self.columns().leave(slot);
        self.set_bits(slot, row.element.bits);
        self.columns().enter(slot, row);
    }

    /// Replaces a value with one of the same kind.
    pub fn set_bits(&self, slot: usize, bits: u64) {
        self.slots()[slot].store(bits);
    }

    /// # Safety
    /// `slot` is below the capacity.
    pub unsafe fn set_bits_unchecked(&self, slot: usize, bits: u64) {
        // SAFETY: the slot is inside the block.
        unsafe { self.first_slot().add(slot).write(Cell::new(bits)) }
    }

    /// Swaps two values of the same kind.
    pub fn swap_bits(&self, slot: usize, other: &Writing, other_slot: usize) {
        let (a, b) =
            (&self.cells()[slot - self.start()], &other.cells()[other_slot - other.start()]);
        a.set(b.replace(a.get()));
    }

    /// The bits of all the elements.
    pub fn cells(&self) -> &[Cell<u64>] {
        &self.slots()[self.used()]
    }

    /// Releases the values in `slots`, and stores those of another leaf from its slot `first` on,
    /// with their counts. This leaf has been through `accept_in`.
    #[inline]
    pub fn overwrite(&self, slots: Range<usize>, from: Leaf, first: usize) {
        assert!(from != **self);
        // SAFETY: the leaf owns the counts of the old values, and is done with their run before it
        // changes. `from` does not change.
        let new = unsafe {
            Elements::release(self.run(slots.clone()));
            from.run(first..first + slots.len())
        };
        store_all(&self.slots()[slots.clone()], new.bits);
        self.replace_kinds(slots, new.kinds);
    }

    pub fn reverse(&self) {
        reverse_cells(self.cells());
        self.columns().reverse(self.used());
    }
}

/// Changes to the leaf's bounds.
impl Resizing {
    /// Moves `count` slots, with all that goes with them.
    ///
    /// # Safety
    /// `count` slots from `from`, and from `to`, are within the capacity.
    #[inline(always)]
    unsafe fn shift(&self, from: usize, to: usize, count: usize) {
        if count > 0 {
            // SAFETY: passed on from the caller. A raw copy may include uninitialised slots.
            unsafe { self.first_slot().add(from).copy_to(self.first_slot().add(to), count) };
            if !self.is_plain() {
                self.columns().shift(from, to, count);
            }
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

    /// Whether an edit at `slot` should move the elements before it, rather than those after it. An
    /// inner leaf must go on starting at slot 0, so only an end may.
    fn moves_front(&self, slot: usize, is_end: bool) -> bool {
        is_end && slot.wrapping_sub(self.start()) < self.end().wrapping_sub(slot)
    }

    /// Inserts a row that the leaf has accepted before `slot`, and returns its slot. `end` is the
    /// leaf's end. For an inner leaf the caller reads that from the branch, so that the processor
    /// can start on the move while the leaf's header is still being fetched.
    #[inline(always)]
    pub fn insert(&self, mut slot: usize, end: usize, is_end: bool, row: &Row) -> usize {
        let (header, start) = (self.header(), if is_end { self.start() } else { 0 });
        assert!(end == self.end() && start <= slot && slot <= end);
        // SAFETY: each arm has checked that there is a free slot on the side towards which it shifts.
        unsafe {
            if start > 0 && (self.moves_front(slot, is_end) || end == self.capacity()) {
                self.shift(start, start - 1, slot - start);
                header.start.set(start as u32 - 1);
                slot -= 1;
            } else {
                assert!(end < self.capacity());
                self.shift(slot, slot + 1, end - slot);
                header.end.set(end as u32 + 1);
            }
            self.set_bits_unchecked(slot, row.element.bits);
        }
        if !self.is_plain() || row.anchor.is_some() {
            self.columns().enter(slot, row);
        }
        slot
    }

    /// Removes an element whose anchor has been unhooked, and returns it. `end` is as for `insert`.
    #[inline(always)]
    pub fn remove(&self, slot: usize, end: usize, is_end: bool) -> Element {
        let (header, start) = (self.header(), if is_end { self.start() } else { 0 });
        assert!(end == self.end() && start <= slot && slot < end);
        if !self.is_plain() {
            self.columns().leave(slot);
        }
        // SAFETY: all of these slots are in use.
        unsafe {
            let element = self.read_unchecked(slot);
            let left = if self.moves_front(slot, is_end) {
                self.shift(start, start + 1, slot - start);
                header.start.set(start as u32 + 1);
                start
            } else {
                self.shift(slot + 1, slot, end - slot - 1);
                header.end.set(end as u32 - 1);
                end - 1
            };
            // Wiping the slot costs less than asking whether it held an address.
            self.set_bits_unchecked(left, 0);
            element
        }
    }

    /// Adds `count` slots at the back, for `fill` to set. The leaf has accepted `kinds`.
    pub fn append(
        &self,
        kinds: Kinds<'_>,
        count: usize,
        fill: impl FnOnce(Blank<'_, u64>) -> Filled,
    ) {
        let slots = self.end()..self.end() + count;
        fill(Blank::new(&self.slots()[slots.clone()]));
        self.header().end.set(slots.end as u32);
        if !self.is_plain() {
            self.columns().append(slots, kinds);
        }
    }

    /// Appends the elements at some offsets in another leaf. No count is taken.
    pub fn gather(&self, from: Leaf, offsets: &[u8]) -> Result<(), NoMemory> {
        assert!(from != ***self);
        // SAFETY: only this leaf changes here.
        let (run, mut tags) = (unsafe { from.elements() }, [0; LEAF]);
        let kinds = match run.kinds {
            Kinds::All(_) => run.kinds,
            Kinds::Each(all) => {
                tags.iter_mut().zip(offsets).for_each(|(tag, &at)| *tag = all[usize::from(at)]);
                Kinds::Each(&tags[..offsets.len()])
            }
        };
        self.accept(kinds.shared())?;
        self.append(kinds, offsets.len(), |slots| {
            slots.convert(offsets, |&at| run.bits[usize::from(at)])
        });
        let origins = offsets.iter().map(|&offset| from.start() + usize::from(offset));
        from.columns().gather(origins, self, self.end() - offsets.len()..self.end())
    }

    /// Copies `slots` of another leaf to the free slots from `first` on, which border those in use.
    /// No count is taken, and the anchors stay.
    fn copy(&self, from: Leaf, slots: Range<usize>, first: usize) {
        assert!(from != ***self);
        // SAFETY: only this leaf changes here.
        let (run, end) = (unsafe { from.run(slots.clone()) }, first + slots.len());
        assert!(first == self.end() || end == self.start());
        store_all(&self.slots()[first..end], run.bits);
        self.set_bounds(self.start().min(first), self.end().max(end));
        from.columns().copy(slots, run.kinds, ***self, first);
    }

    /// Gives this empty leaf the elements of another of the same capacity, in the same slots and
    /// with counts of their own. If it fails, the leaf stays empty.
    pub fn copy_from(&self, original: Leaf) -> Result<(), NoMemory> {
        self.prepare_for(original, 0)?;
        self.set_bounds(original.start(), original.start());
        self.copy(original, original.used(), original.start());
        // SAFETY: they are the elements of a tree, and the run is used only here.
        unsafe { Elements::retain(self.elements()) };
        Ok(())
    }

    /// Moves `count` elements from this leaf's `side` to the facing side of `to`, which has been
    /// prepared for them.
    pub fn give(&self, side: Side, count: usize, to: &Resizing) {
        if to.room(side.opposite()) < count {
            to.slide(side.opposite(), count);
        }
        let Range { start, end } = self.used();
        let (moving, staying, first) = match side {
            Side::Front => (start..start + count, start + count..end, to.end()),
            Side::Back => (end - count..end, start..end - count, to.start() - count),
        };
        to.copy(***self, moving.clone(), first);
        self.set_bounds(staying.start, staying.end);
        self.columns().hand_over(moving, ***to, first);
        if self.head().has_parent() {
            self.slide(Side::Front, 0);
        }
    }

    /// Moves everything to `to`, which is empty and large enough. Either `to` has been through
    /// `prepare_for`, or it has accepted the kind and has the same capacity. In that case it takes
    /// this leaf's own block of weights.
    pub fn give_all(&self, to: &Resizing) {
        self.slide(Side::Front, 0);
        to.set_bounds(0, 0);
        to.copy(***self, self.used(), 0);
        self.set_bounds(0, 0);
        self.columns().hand_over_all(***to);
    }
}
