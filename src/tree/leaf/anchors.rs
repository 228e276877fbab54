//! The column of anchors, which says which of a leaf's elements have one.
//!
//! Invariants:
//! - A leaf with one anchor needs no table, unless it already has one. Its header then points
//!   straight at the record, and the record's mark is the slot. Otherwise the mark is the record's
//!   entry in the table, and only the table knows the slot, so shifting elements touches no record.
//! - The leaf holds a share of the count of each record that it lists. See `Record`.

use super::Leaf;
use crate::cpu::prefetch;
use crate::memory::NoMemory;
use crate::tree::anchors::{Record, Table};
use crate::tree::{LEAF, Place};
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

/// Null, a record, or a table's address plus 1.
#[derive(Default)]
pub struct Word(Cell<Option<NonNull<u8>>>);

#[derive(Clone, Copy)]
enum Listed {
    None,
    One(Record),
    Many(Table),
}

#[derive(Clone, Copy)]
pub struct Anchors(pub(super) Leaf);

/// The two forms of the column.
impl Anchors {
    fn table(self) -> Option<Table> {
        let word = self.0.header().anchors.0.get().filter(|word| word.addr().get() & 1 != 0)?;
        // SAFETY: `set` stored it, and only a table's word is odd, since the blocks are aligned.
        Some(unsafe { Table::at(word.sub(1).cast()) })
    }

    /// The anchor of a leaf that has one, and no table.
    fn sole(self) -> Option<Record> {
        let word = self.0.header().anchors.0.get().filter(|word| word.addr().get() & 1 == 0)?;
        // SAFETY: as in `table`.
        Some(unsafe { Record::at(word.cast()) })
    }

    #[inline(always)]
    fn listed(self) -> Listed {
        self.table().map_or_else(|| self.sole().map_or(Listed::None, Listed::One), Listed::Many)
    }

    /// It does not free the old table, or detach the old anchors.
    fn set(self, listed: Listed) {
        self.0.header().anchors.0.set(match listed {
            Listed::None => None,
            Listed::One(record) => Some(record.address().cast()),
            // SAFETY: a table's block is longer than a byte.
            Listed::Many(table) => Some(unsafe { table.address().cast::<u8>().add(1) }),
        });
        self.0.refresh_plainness();
    }

    /// As `set`, and frees the old table.
    fn replace(self, listed: Listed) {
        if let Listed::Many(table) = self.listed() {
            // SAFETY: the header was the only way to the table, and is about to be overwritten.
            unsafe { table.free() }
        }
        self.set(listed);
    }

    pub fn is_used(self) -> bool {
        self.0.header().anchors.0.get().is_some()
    }

    pub fn len(self) -> usize {
        match self.listed() {
            Listed::None => 0,
            Listed::One(_) => 1,
            Listed::Many(table) => table.len(),
        }
    }

    pub fn capacity(self) -> usize {
        if let Listed::Many(table) = self.listed() { table.capacity() } else { 1 }
    }

    pub(super) fn memory(self) -> usize {
        let table = if let Listed::Many(table) = self.listed() { table.memory() } else { 0 };
        table + self.len() * Record::block_size()
    }

    /// The slot of one of this leaf's records. Cannot panic.
    ///
    /// # Safety
    /// The record points at this leaf.
    pub unsafe fn slot_of(self, record: Record) -> usize {
        match self.listed() {
            // SAFETY: the record's mark is then an entry in use.
            Listed::Many(table) => unsafe { table.slot_unchecked(record.mark()) },
            _ => record.mark(),
        }
    }

    /// The anchor of the element in `slot`.
    #[inline(always)]
    pub fn at(self, slot: usize) -> Option<Record> {
        match self.table() {
            Some(table) => table.find(slot),
            None => self.sole().filter(|record| record.mark() == slot),
        }
    }

    /// The anchor that was added last, or another if that one has gone.
    pub fn newest(self) -> Option<Record> {
        match self.listed() {
            Listed::None => None,
            Listed::One(record) => Some(record),
            Listed::Many(table) => table.newest(),
        }
    }

    /// Shows `visit` each anchor with its slot. It may unhook that anchor, and make no other change.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(usize, Record)) {
        match self.listed() {
            Listed::None => {}
            Listed::One(record) => visit(record.mark(), record),
            Listed::Many(table) => table.entries().for_each(|(slot, record)| visit(slot, record)),
        }
    }

    pub fn by_slot(self) -> [Option<Record>; LEAF] {
        let mut all = [None; LEAF];
        self.each(|slot, record| all[slot] = Some(record));
        all
    }

    pub(super) fn renumber(self, new_slot: impl Fn(u8) -> u8) {
        match self.listed() {
            Listed::None => {}
            Listed::One(record) => record.point_at(self.0, new_slot(record.mark() as u8).into()),
            Listed::Many(table) => table.renumber(new_slot),
        }
    }

    #[inline(never)]
    pub(super) fn shift(self, from: usize, to: usize, count: usize) {
        let (first, reach) = (from as u8, (count - 1) as u8);
        let distance = (to as u8).wrapping_sub(first);
        self.renumber(move |slot| {
            slot.wrapping_add(if slot.wrapping_sub(first) <= reach { distance } else { 0 })
        });
    }

    /// Makes room for `extra` more anchors.
    #[inline]
    pub fn reserve(self, extra: usize) -> Result<(), NoMemory> {
        let needed = (self.len() + extra).min(LEAF);
        if needed <= self.capacity() { Ok(()) } else { self.grow(needed) }
    }

    #[inline(never)]
    fn grow(self, needed: usize) -> Result<(), NoMemory> {
        let table = Table::new(needed, self.table())?;
        if let Listed::One(record) = self.listed() {
            record.point_at(self.0, table.add(record.mark(), record));
        }
        self.replace(Listed::Many(table));
        Ok(())
    }

    /// Gives `slot` an anchor that is in no leaf. Room has been reserved.
    #[inline(always)]
    pub fn hook(self, slot: usize, record: Record) {
        if let Some(table) = self.table() {
            return record.point_at(self.0, table.add(slot, record));
        }
        assert!(!self.is_used(), "room was reserved");
        record.point_at(self.0, slot);
        self.set(Listed::One(record));
    }

    /// Takes one of this leaf's anchors out, to be hooked elsewhere or detached. A table stays.
    #[inline]
    pub fn unhook(self, record: Record) {
        match self.listed() {
            Listed::Many(table) => table.remove(record.mark(), record),
            _ => self.set(Listed::None),
        }
    }

    /// Lists an anchor whose record must go on pointing at another leaf until `claim_all`. The
    /// record cannot hold this slot meanwhile, so even a single anchor needs a table.
    pub(super) fn list(self, slot: usize, record: Record) -> Result<(), NoMemory> {
        self.reserve(if self.is_used() { 1 } else { 2 })?;
        self.table().expect("room for two is a table").add(slot, record);
        Ok(())
    }

    /// Points each listed anchor at this leaf.
    pub fn claim_all(self) {
        match self.listed() {
            Listed::None => {}
            Listed::One(record) => record.point_at(self.0, record.mark()),
            Listed::Many(table) => table.each_mark(|mark, record| record.point_at(self.0, mark)),
        }
    }

    /// Stops listing the anchors, which are being hooked elsewhere. A table stays, with its room.
    pub(super) fn unlist_all(self) {
        self.table().map_or_else(|| self.forget(), Table::clear);
    }

    /// As `unlist_all`, and frees the table.
    pub(super) fn forget(self) {
        if self.is_used() {
            self.replace(Listed::None);
        }
    }

    pub fn free_if_empty(self) {
        if self.table().is_some_and(|table| table.len() == 0) {
            self.forget();
        }
    }

    /// Hands every anchor to a leaf that has none, and the same elements in the same slots.
    pub fn give_all(self, to: Anchors) {
        if self.is_used() {
            to.replace(self.listed());
            self.set(Listed::None);
            to.claim_all();
        }
    }

    /// Hands the anchors of `slots` to another leaf, which has room for them. Their elements are in
    /// its slots from `first` on.
    pub(super) fn give(self, slots: Range<usize>, to: Anchors, first: usize) {
        let new_slot = |slot: usize| slot - slots.start + first;
        if let (Some(ours), Some(theirs)) = (self.table(), to.table()) {
            return ours.take_out(slots.clone(), |slot, record| {
                record.point_at(to.0, theirs.add(new_slot(slot), record));
            });
        }
        self.each(|slot, record| {
            if slots.contains(&slot) {
                self.unhook(record);
                to.hook(new_slot(slot), record);
            }
        });
    }

    /// Takes out the anchor of an element that is being removed. Its record is likely to be a cache
    /// miss, so it is only prefetched, and the caller detaches it after its other work.
    #[inline]
    pub fn take_at(self, slot: usize) -> Option<Record> {
        #[inline(never)]
        fn search(anchors: Anchors, slot: usize) -> Option<Record> {
            let record = anchors.table().and_then(|table| table.take(slot));
            record.inspect(|record| prefetch(record.address().as_ptr()));
            anchors.tidy();
            record
        }
        match self.listed() {
            Listed::One(record) if record.mark() == slot => {
                self.set(Listed::None);
                Some(record)
            }
            _ => search(self, slot),
        }
    }
}

/// Making anchors, and reclaiming those that the host has released.
impl Anchors {
    /// Detaches the anchors that `doomed` picks, with nothing to follow them, and frees the table if
    /// that empties it. Lasting ones keep their values if `keeps`.
    #[inline]
    fn detach_if(self, keeps: bool, doomed: impl Fn(Record) -> bool) {
        self.each(|slot, record| {
            if doomed(record) {
                self.unhook(record);
                let element = keeps.then(|| Place { leaf: self.0, slot }.read());
                // SAFETY: it has just left the leaf, which has a count of the element.
                unsafe { record.detach(element, || None) };
            }
        });
        self.free_if_empty();
    }

    /// Detaches every anchor, before the elements are released. Lasting anchors keep their values
    /// if `keeps`.
    #[inline]
    pub fn detach_all(self, keeps: bool) {
        if self.is_used() {
            self.detach_if(keeps, |_| true);
        }
    }

    /// Frees the anchors that nothing leads to any more.
    pub fn sweep(self) {
        if self.is_used() {
            self.detach_if(false, Record::is_abandoned);
        }
    }

    /// Sweeps only if the newest anchor has been released. So while the host holds every node, this
    /// reads just one record.
    #[inline]
    pub fn tidy(self) {
        #[inline(never)]
        fn tidy(anchors: Anchors) {
            if anchors.newest().is_none_or(Record::is_abandoned) {
                anchors.sweep();
            }
        }
        if self.is_used() {
            tidy(self);
        }
    }

    /// Makes room for one more anchor, and a record for it. Released ones go before the table grows.
    #[inline]
    pub fn new_record(self) -> Result<Record, NoMemory> {
        #[inline(never)]
        fn make_room(anchors: Anchors) -> Result<(), NoMemory> {
            anchors.sweep();
            anchors.reserve(1)
        }
        if self.is_used() && self.len() == self.capacity() {
            make_room(self)?;
        }
        Record::new()
    }

    /// The anchor of the element in `slot`, made if it has none. `guess` may be its mark.
    #[inline(always)]
    pub fn get_or_add(self, slot: usize, guess: Option<usize>) -> Result<Record, NoMemory> {
        if let Some((found, record)) = guess.and_then(|mark| self.table()?.get(mark))
            && found == slot
        {
            return Ok(record);
        }
        if let Some(record) = self.at(slot) { Ok(record) } else { self.add(slot) }
    }

    /// Gives `slot` an anchor. Hosts often release the newest node, or the one before it, just
    /// before they take another. Such a record is used again, so that nothing is allocated.
    #[inline(always)]
    fn add(self, slot: usize) -> Result<Record, NoMemory> {
        let spare = match self.table() {
            Some(table) => table.reuse_recent(slot),
            None => self.sole().filter(|record| record.is_abandoned()).map(|record| (slot, record)),
        };
        if let Some((mark, record)) = spare {
            record.renew(self.0, mark);
            return Ok(record);
        }
        let record = self.new_record()?;
        self.hook(slot, record);
        self.0.note_anchors();
        Ok(record)
    }
}
