//! The table in which a leaf lists its anchors, each with its slot.
//!
//! Invariants:
//! - A table is one block: its header, a slot byte for each entry, and then the entries. The slot
//!   bytes are all initialised, and are padded to a whole number of words.
//! - The entries below `reach` are initialised. One that is in use holds a record's address. A free
//!   one holds the number of the next free entry, which is too small to be an address.
//! - An entry keeps its number, which is its record's mark, so taking one out touches no other record.

use super::Record;
use crate::cpu::{accelerated, keep_scalar, prefetch};
use crate::memory::{self, NoMemory};
use crate::tree::LEAF;
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

type Entry = Cell<*mut ()>;

/// Slot bytes are renumbered this many at a time, in a table that has so many.
const STRIDE: usize = 32;

#[repr(C, align(8))]
#[derive(Clone, Default)]
pub struct Header {
    len: Cell<u16>,
    reach: Cell<u16>,
    /// The free entry to use next. It means nothing while `len` equals `reach`.
    first_free: Cell<u8>,
    newest: Cell<u8>,
    capacity: u16,
}

#[derive(Clone, Copy)]
pub struct Table(NonNull<Header>);

/// The size of the slot bytes. A capacity is a power of two, so this is a whole number of words.
fn slot_bytes(capacity: usize) -> usize {
    capacity.max(8)
}

fn record_in(entry: &Entry) -> Option<Record> {
    let address = NonNull::new(entry.get()).filter(|address| address.addr().get() > LEAF)?;
    // SAFETY: the entry is in use, so its leaf keeps the record alive.
    Some(unsafe { Record::at(address.cast()) })
}

impl Table {
    fn block_size(capacity: usize) -> usize {
        size_of::<Header>() + slot_bytes(capacity) + capacity * size_of::<Entry>()
    }

    /// A table with the entries of `old`, and room for `needed`, which is more than `old` has.
    pub fn new(needed: usize, old: Option<Table>) -> Result<Table, NoMemory> {
        let capacity = if needed <= 2 { 2 } else { needed.next_power_of_two().max(8) };
        assert!(capacity > old.map_or(0, Table::capacity) && capacity <= LEAF);
        let table = Table(memory::allocate(Self::block_size(capacity))?);
        let header = old.map_or_else(Header::default, |old| old.header().clone());
        // SAFETY: the block is new, and has room for the header, the slot bytes and as many
        // entries as `old`.
        unsafe {
            table.0.write(Header { capacity: capacity as u16, ..header });
            table.first_slot().write_bytes(0, slot_bytes(capacity));
            if let Some(old) = old {
                old.first_slot().copy_to_nonoverlapping(table.first_slot(), old.reach());
                old.first_entry().copy_to_nonoverlapping(table.first_entry(), old.reach());
            }
        }
        Ok(table)
    }

    /// # Safety
    /// `address` is that of a table, which lives while the result is used.
    pub unsafe fn at(address: NonNull<Header>) -> Table {
        Table(address)
    }

    pub fn address(self) -> NonNull<Header> {
        self.0
    }

    /// # Safety
    /// No leaf has this table any more. Its anchors are left as they are.
    pub unsafe fn free(self) {
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, self.memory()) }
    }

    fn header(&self) -> &Header {
        // SAFETY: a handle is used only while its table lives.
        unsafe { self.0.as_ref() }
    }

    pub fn len(self) -> usize {
        self.header().len.get().into()
    }

    fn reach(self) -> usize {
        self.header().reach.get().into()
    }

    pub fn capacity(self) -> usize {
        self.header().capacity.into()
    }

    pub fn memory(self) -> usize {
        Self::block_size(self.capacity())
    }

    fn first_slot(self) -> NonNull<Cell<u8>> {
        // SAFETY: the slot bytes follow the header in one block.
        unsafe { self.0.add(1).cast() }
    }

    fn first_entry(self) -> NonNull<Entry> {
        // SAFETY: the entries follow the slot bytes.
        unsafe { self.first_slot().add(slot_bytes(self.capacity())).cast() }
    }

    /// The slot bytes and entries below `reach`.
    fn columns(&self) -> (&[Cell<u8>], &[Entry]) {
        let slots = NonNull::slice_from_raw_parts(self.first_slot(), self.reach());
        let entries = NonNull::slice_from_raw_parts(self.first_entry(), self.reach());
        // SAFETY: by the invariants. No caller keeps them across a call that frees the table.
        unsafe { (slots.as_ref(), entries.as_ref()) }
    }

    /// It does not read the table's header, which may be in another cache line.
    ///
    /// # Safety
    /// That entry is in use.
    pub unsafe fn slot_unchecked(self, mark: usize) -> usize {
        // SAFETY: an entry in use is below the capacity.
        unsafe { self.first_slot().add(mark).as_ref() }.get().into()
    }

    /// The slot and record of an entry, if it is in use.
    #[inline]
    pub fn get(self, mark: usize) -> Option<(usize, Record)> {
        let (slots, entries) = self.columns();
        record_in(entries.get(mark)?).map(|record| (slots[mark].get().into(), record))
    }

    /// The slot and record of each entry in use. Entries may be removed meanwhile.
    pub fn entries(&self) -> impl Iterator<Item = (usize, Record)> {
        let (slots, entries) = self.columns();
        slots.iter().zip(entries).filter_map(|(slot, it)| Some((slot.get().into(), record_in(it)?)))
    }

    /// If the newest entry or the one beside it has an abandoned record, moves that entry to
    /// `slot`, makes it the newest, and returns its number and record.
    pub fn reuse_recent(self, slot: usize) -> Option<(usize, Record)> {
        let newest = usize::from(self.header().newest.get());
        let spare = |mark| Some((mark, self.get(mark).filter(|it| it.1.is_abandoned())?.1));
        let (mark, record) = spare(newest).or_else(|| spare(newest ^ 1))?;
        self.columns().0[mark].set(slot as u8);
        self.header().newest.set(mark as u8);
        Some((mark, record))
    }

    pub fn each_mark(self, visit: impl Fn(usize, Record)) {
        (0..self.reach()).for_each(|mark| _ = self.get(mark).map(|(_, it)| visit(mark, it)));
    }

    /// The record that was added last, or another if that one has gone.
    #[inline]
    pub fn newest(self) -> Option<Record> {
        let newest = &self.header().newest;
        if self.get(newest.get().into()).is_none() {
            newest.set((0..self.reach()).find(|&mark| self.get(mark).is_some())? as u8);
        }
        Some(self.get(newest.get().into())?.1)
    }

    /// Adds an entry without telling its record, and returns its number. There is room.
    #[inline]
    pub fn add(self, slot: usize, record: Record) -> usize {
        let header = self.header();
        let mark = if self.len() < self.reach() {
            let mark = usize::from(header.first_free.get());
            header.first_free.set(self.columns().1[mark].get().addr() as u8);
            mark
        } else {
            assert!(self.reach() < self.capacity());
            header.reach.replace(header.reach.get() + 1).into()
        };
        // SAFETY: the mark is below the capacity.
        unsafe {
            self.first_slot().add(mark).write(Cell::new(slot as u8));
            self.first_entry().add(mark).write(Cell::new(record.address().as_ptr().cast()));
        }
        header.len.update(|len| len + 1);
        header.newest.set(mark as u8);
        mark
    }

    /// Frees the entry that `record` has.
    pub fn remove(self, mark: usize, record: Record) {
        let entry = &self.columns().1[mark];
        assert!(record_in(entry) == Some(record));
        self.free_entry(mark, entry);
    }

    fn free_entry(self, mark: usize, entry: &Entry) {
        let next = self.header().first_free.replace(mark as u8);
        entry.set(std::ptr::without_provenance_mut(next.into()));
        self.header().len.update(|len| len - 1);
    }

    pub fn clear(self) {
        // A host's tracing collector would follow an address that was left behind.
        self.columns().1.iter().for_each(|entry| entry.set(std::ptr::null_mut()));
        self.header().len.set(0);
        self.header().reach.set(0);
    }

    /// The entry in use that has `slot`.
    fn search(self, slot: usize) -> Option<(usize, Record)> {
        let (bytes, reach, mut mark) = (self.first_slot().as_ptr(), self.reach(), 0);
        while mark < reach {
            // SAFETY: memchr reads only initialised slot bytes.
            let found = unsafe { libc::memchr(bytes.add(mark).cast(), slot as i32, reach - mark) };
            mark = (!found.is_null()).then(|| found.addr() - bytes.addr())?;
            // A free entry still has the slot that it last had.
            if let Some((_, record)) = self.get(mark) {
                return Some((mark, record));
            }
            mark += 1;
        }
        None
    }

    #[inline(never)]
    pub fn find(self, slot: usize) -> Option<Record> {
        Some(self.search(slot)?.1)
    }

    /// Removes the entry that has `slot`, without reading its record.
    pub fn take(self, slot: usize) -> Option<Record> {
        self.search(slot).inspect(|&(mark, record)| self.remove(mark, record)).map(|it| it.1)
    }

    /// Removes the entries whose slots are in `range`, and gives each slot and record to `take`.
    #[inline(never)]
    pub fn take_out(self, range: Range<usize>, mut take: impl FnMut(usize, Record)) {
        // The marks are picked with no branch on the slot, which a processor could not predict.
        let ((slots, entries), mut marks, mut count) = (self.columns(), [0; 256], 0_usize);
        for (mark, slot) in slots.iter().enumerate() {
            marks[usize::from(count as u8)] = mark as u8;
            count += usize::from(usize::from(slot.get()).wrapping_sub(range.start) < range.len());
        }
        let picked = marks[..count].iter().map(|&mark| usize::from(mark));
        // Each record is likely to be a cache miss, so all are prefetched before any is written.
        picked.clone().for_each(|mark| prefetch(entries[mark].get()));
        for mark in picked {
            if let Some(record) = record_in(&entries[mark]) {
                self.free_entry(mark, &entries[mark]);
                take(slots[mark].get().into(), record);
            }
        }
    }

    pub fn renumber(self, new_slot: impl Fn(u8) -> u8) {
        if self.capacity() < STRIDE {
            return self.columns().0.iter().for_each(|slot| slot.update(&new_slot));
        }
        let (first, count) = (self.first_slot().cast(), self.reach().div_ceil(STRIDE));
        // SAFETY: the capacity is a multiple of the stride, and every slot byte is initialised.
        let strides: &[Cell<[u8; STRIDE]>] =
            unsafe { NonNull::slice_from_raw_parts(first, count).as_ref() };
        accelerated(
            #[inline(always)]
            move || {
                for stride in strides {
                    // A stride is one vector. Vectorising across strides too adds 38 KB of code,
                    // for more of them than a table has.
                    keep_scalar();
                    let mut slots = stride.get();
                    slots.iter_mut().for_each(|slot| *slot = new_slot(*slot));
                    stride.set(slots);
                }
            },
        );
    }
}
