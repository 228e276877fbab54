//! The directory: a table that gives the leaf and kind at any position of the trunk in one step.
//!
//! The table has an entry for each chunk, which is a fixed number of positions. Positions are
//! shifted by `origin`, which leaves room to grow at the front. While every leaf is full, a chunk
//! is exactly one leaf. Otherwise a chunk is shorter than any leaf but the trunk's first and last,
//! so it overlaps two leaves at most. Growing and shrinking at the ends keeps the table, and any
//! other edit discards it.
//!
//! Invariants:
//! - A table covers the whole trunk, which is not empty. `NO_TABLE` covers nothing, and is never
//!   written.
//! - The entries from the chunk of `origin` to the first chunk that starts at or after the end are
//!   initialised. Each position's leaf is that of its chunk's entry or, if the position is past
//!   that leaf, of the next entry. So an entry at an edge may name a leaf that has gone.
//! - A reader may publish a finished table where there is none. Only a writer, who has the tree
//!   alone, changes or frees one.

use crate::cpu::cold_path;
use crate::memory::{self, NoMemory};
use crate::tree::branch::Branch;
use crate::tree::leaf::Leaf;
use crate::tree::{Found, LEAF, MIN_LEAF, MIXED, Place, Side};
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU32};

/// The base-2 logarithm of a chunk's length: `EVEN` while every leaf is full, and otherwise
/// `UNEVEN`.
const EVEN: u32 = LEAF.ilog2();
const UNEVEN: u32 = MIN_LEAF.ilog2();
/// Entries that a table keeps free at a side that grows, however short it is.
const LEAST_ROOM: usize = 8;
/// A new table has one entry in this many free at each side, so that the first growth at an end
/// does not copy it.
const SPARE_SHARE: usize = 128;
// An entry keeps slots in a byte.
const _: () = assert!(LEAF <= 256);

#[derive(Clone, Copy)]
pub struct Entry {
    pub leaf: Leaf,
    /// The low bits of the leaf's first position, plus `origin`.
    first: u8,
    /// How many of the chunk's positions lie past the leaf. Adding this number to a position moves
    /// it into the next chunk exactly when it is one of those, so a read needs no branch.
    past: u8,
    pub kind: u8,
    /// `try_set` may store an element of this kind without reading the leaf's header. It is
    /// `MIXED`, which matches no element, if the leaf is sealed.
    kind_to_set: u8,
}

impl Entry {
    fn new(leaf: Leaf, first: u8, past: u8) -> Entry {
        let kind_to_set = if leaf.is_sealed() { MIXED } else { leaf.kind() };
        Entry { leaf, first, past, kind: leaf.kind(), kind_to_set }
    }
}

#[repr(C)]
struct Header {
    covered: Cell<usize>,
    /// `covered` if each chunk is a leaf, and otherwise 0. So one comparison tells a read both that
    /// its position is covered, and that it may take the quick way.
    covered_evenly: Cell<usize>,
    origin: Cell<usize>,
    capacity: usize,
    shift: u32,
    /// Keeps each entry within one cache line.
    padding: usize,
}

impl Header {
    const fn new(capacity: usize, shift: u32) -> Header {
        let (covered, covered_evenly, origin) = (Cell::new(0), Cell::new(0), Cell::new(0));
        Header { covered, covered_evenly, origin, capacity, shift, padding: 0 }
    }

    fn cover(&self, positions: Range<usize>) {
        self.origin.set(positions.start);
        self.covered.set(positions.len());
        self.covered_evenly.set(if self.shift == EVEN { positions.len() } else { 0 });
    }
}

#[repr(transparent)]
struct NeverWritten(Header);

// SAFETY: by the invariant, no thread writes it.
unsafe impl Sync for NeverWritten {}

/// Stands in for a table, so that a read has no null to test for.
static NO_TABLE: NeverWritten = NeverWritten(Header::new(0, 0));

#[derive(Clone, Copy, PartialEq, Eq)]
struct Table(NonNull<Header>);

impl Table {
    fn none() -> Table {
        Table(NonNull::from(&NO_TABLE.0))
    }

    fn block_size(capacity: usize) -> usize {
        size_of::<Header>() + capacity * size_of::<Entry>()
    }

    fn new(capacity: usize, shift: u32) -> Result<Table, NoMemory> {
        let block: NonNull<Header> = memory::allocate(Self::block_size(capacity))?;
        // SAFETY: the block is new, and starts with room for a header.
        unsafe { block.write(Header::new(capacity, shift)) };
        Ok(Table(block))
    }

    /// # Safety
    /// The table came from `new`, and no directory leads to it.
    unsafe fn free(self) {
        // SAFETY: the block has this size.
        unsafe { memory::free(self.0, Self::block_size(self.header().capacity)) }
    }

    fn header(&self) -> &Header {
        // SAFETY: a handle is used only while its table lives.
        unsafe { self.0.as_ref() }
    }

    fn entry(self, chunk: usize) -> *mut Entry {
        self.0.as_ptr().wrapping_add(1).cast::<Entry>().wrapping_add(chunk)
    }

    fn positions(self) -> Range<usize> {
        let origin = self.header().origin.get();
        origin..origin + self.header().covered.get()
    }

    /// The first chunk that starts at or after `position`.
    fn chunk_from(self, position: usize) -> usize {
        (position + (1 << self.header().shift) - 1) >> self.header().shift
    }

    /// The chunks whose entries a search for `positions` may read.
    fn chunks(self, positions: Range<usize>) -> Range<usize> {
        positions.start >> self.header().shift..self.chunk_from(positions.end) + 1
    }

    fn has_room(self, side: Side, len: usize) -> bool {
        match side {
            Side::Front => self.positions().start >= len,
            Side::Back => self.chunk_from(self.positions().end + len) < self.header().capacity,
        }
    }

    /// Lists one more leaf. The first is added at the back.
    fn add(self, side: Side, leaf: Leaf, len: usize) {
        assert!(self.has_room(side, len));
        let (header, Range { start, end }) = (self.header(), self.positions());
        let (first, chunks) = match side {
            Side::Front => (start - len, (start - len) >> header.shift..self.chunk_from(start)),
            Side::Back => (end, self.chunk_from(end)..self.chunk_from(end + len) + 1),
        };
        for chunk in chunks {
            let past = ((chunk + 1) << header.shift).saturating_sub(first + len) as u8;
            let entry = Entry::new(leaf, first as u8, past);
            // SAFETY: there is room, so the chunk is below the capacity.
            unsafe { self.entry(chunk).write(entry) };
            crate::cpu::keep_scalar();
        }
        header.cover(start.min(first)..end.max(first + len));
    }

    /// The most entries that `total` positions need, if they start a chunk.
    fn entries_for(total: usize, shift: u32) -> usize {
        (total >> shift) + 2
    }

    /// Lists the trunk afresh, in the middle of the table. Returns false if a leaf is too small.
    fn fill(self, root: Branch) -> bool {
        let (header, total, mut fits) = (self.header(), root.total(), true);
        let spare = header.capacity.saturating_sub(Table::entries_for(total, header.shift));
        let origin = (spare / 2) << header.shift;
        header.cover(origin..origin);
        root.each_leaf(&mut |leaf, len| {
            let before = header.covered.get();
            fits &= len >> header.shift > 0 || before == 0 || before + len == total;
            self.add(Side::Back, leaf, len);
        });
        fits
    }

    /// A copy with that many entries free at each side.
    fn with_room(self, [before, after]: [usize; 2]) -> Result<Table, NoMemory> {
        let (chunks, shift) = (self.chunks(self.positions()), self.header().shift);
        let copy = Table::new(before + chunks.len() + after, shift)?;
        let distance = before.wrapping_sub(chunks.start) << shift;
        let origin = self.positions().start.wrapping_add(distance);
        copy.header().cover(origin..origin + self.positions().len());
        for (from, to) in chunks.zip(before..) {
            // SAFETY: these are the initialised entries, and the copy has room for them.
            unsafe {
                let entry = self.entry(from).read();
                let first = entry.first.wrapping_add(distance as u8);
                copy.entry(to).write(Entry { first, ..entry });
            }
        }
        Ok(copy)
    }
}

pub struct Directory {
    table: AtomicPtr<Header>,
    /// Reads that have gone without a table since the last edit. Readers may lose each other's
    /// counts, which only delays the next table.
    reads: AtomicU32,
    /// Edits since a table was last built. If it wraps, that too only delays a table.
    edits: AtomicU32,
}

/// Reading, which any number of threads may do at once.
impl Directory {
    pub fn new() -> Directory {
        let table = AtomicPtr::new(Table::none().0.as_ptr());
        // A new list starts as if it had had many edits, since filling it costs more than a table.
        Directory { table, reads: AtomicU32::new(0), edits: AtomicU32::new(1 << 31) }
    }

    fn table(&self) -> Table {
        // SAFETY: only tables are stored there.
        Table(unsafe { NonNull::new_unchecked(self.table.load(Acquire)) })
    }

    fn present(&self) -> Option<Table> {
        Some(self.table()).filter(|&table| table != Table::none())
    }

    /// Finds the element at position `inner` of the trunk. `None` if there is no table, or the
    /// position is outside it. With `TO_SET`, the kind that it gives is `kind_to_set`. Cannot
    /// panic.
    #[inline(always)]
    pub fn find<const TO_SET: bool>(&self, inner: usize) -> Option<Found> {
        let table = self.table();
        let header = table.header();
        let position = inner.wrapping_add(header.origin.get());
        // SAFETY: in either arm the position is covered, so the invariant gives its entries.
        let (entry, slot) = unsafe {
            if inner < header.covered_evenly.get() {
                (&*table.entry(position >> EVEN), position % LEAF)
            } else {
                cold_path();
                (inner < header.covered.get()).then_some(())?;
                let past = (*table.entry(position >> UNEVEN)).past;
                let entry = &*table.entry(position.wrapping_add(past.into()) >> UNEVEN);
                (entry, (position as u8).wrapping_sub(entry.first).into())
            }
        };
        let place = Place { leaf: entry.leaf, slot };
        Some(Found { place, kind: if TO_SET { entry.kind_to_set } else { entry.kind } })
    }

    /// One entry for each leaf, if all are full. They are valid until the tree changes.
    pub(in crate::tree) fn full_leaves(&self) -> Option<&[Entry]> {
        let table = Some(self.table()).filter(|table| table.header().shift == EVEN)?;
        let (first, count) = (table.positions().start / LEAF, table.positions().len() / LEAF);
        // SAFETY: those entries are initialised, and only a writer changes them.
        Some(unsafe { std::slice::from_raw_parts(table.entry(first), count) })
    }

    /// Counts a read that found no table, and returns false if it is time to build one. That takes a
    /// run of reads, to show that the edits have paused. It also takes enough slow work to pay for
    /// the table even if it is never used, in which an edit counts as eight reads. Cannot panic.
    pub fn can_wait(&self, trunk_len: usize) -> bool {
        let reads = self.reads.load(Relaxed);
        self.reads.store(reads.wrapping_add(1), Relaxed);
        let reads = reads as usize;
        let work = || (self.edits.load(Relaxed) as usize).wrapping_mul(8).wrapping_add(reads);
        reads <= trunk_len / (2 * LEAF) || work() <= (trunk_len / 16).wrapping_add(LEAF / 4)
    }

    /// Resets the counts of reads and edits, so that `can_wait` starts again from nothing.
    pub(super) fn postpone(&self) {
        self.reads.store(0, Relaxed);
        self.edits.store(0, Relaxed);
    }

    /// Publishes a table, unless memory is refused or another reader is first.
    #[cold]
    pub fn build(&self, root: Branch) {
        let total = root.total();
        self.postpone();
        let shift = if root.leaf_count() * LEAF == total { EVEN } else { UNEVEN };
        let needed = Table::entries_for(total, shift);
        let Ok(table) = Table::new(needed + 2 * (needed / SPARE_SHARE), shift) else { return };
        let (none, new) = (Table::none().0.as_ptr(), table.0.as_ptr());
        if !table.fill(root) || self.table.compare_exchange(none, new, Release, Relaxed).is_err() {
            // SAFETY: it was never published.
            unsafe { table.free() }
        }
    }

    pub fn memory(&self) -> usize {
        self.present().map_or(0, |table| Table::block_size(table.header().capacity))
    }

    #[cfg(any(test, fuzzing))]
    pub fn describe(&self) -> [usize; 5] {
        let (Range { start, end }, shift) = (self.table().positions(), self.table().header().shift);
        [
            end - start,
            start,
            shift as usize,
            self.reads.load(Relaxed) as usize,
            self.edits.load(Relaxed).min(2) as usize,
        ]
    }
}

/// Writing, which needs the tree alone.
impl Directory {
    #[inline(never)]
    fn replace(&self, new: Table) {
        let old = self.present();
        self.table.store(new.0.as_ptr(), Relaxed);
        // SAFETY: this was the only way to it.
        old.inspect(|old| unsafe { old.free() });
    }

    pub(super) fn is_present(&self) -> bool {
        self.present().is_some()
    }

    pub(in crate::tree) fn clear(&self) {
        if self.is_present() {
            self.replace(Table::none());
        }
    }

    pub(super) fn note_edit(&self) {
        self.clear();
        self.reads.store(0, Relaxed);
        self.edits.store(self.edits.load(Relaxed).wrapping_add(1), Relaxed);
    }

    /// Updates the table for a leaf that has joined the trunk, which now has `trunk_len` elements.
    pub(super) fn add(&self, side: Side, leaf: Leaf, trunk_len: usize) {
        // If there is no table, this does not count as an edit. Otherwise a queue would keep
        // resetting the count of reads, and never get a table.
        if self.try_add(side, leaf, trunk_len).is_none() && self.is_present() {
            self.note_edit();
        }
    }

    fn try_add(&self, side: Side, leaf: Leaf, trunk_len: usize) -> Option<()> {
        let len = leaf.len();
        if len == trunk_len && len == LEAF {
            let table = Table::new(LEAST_ROOM, EVEN).ok()?;
            table.add(Side::Back, leaf, len);
            self.replace(table);
            return Some(());
        }
        let mut table =
            self.present().filter(|table| len == LEAF || table.header().shift != EVEN)?;
        if !table.has_room(side, len) {
            let chunks = table.chunks(table.positions());
            let free = [chunks.start, table.header().capacity - chunks.end];
            let mut room =
                free.map(|free| free.clamp(chunks.len() / SPARE_SHARE, chunks.len() / 4));
            room[side as usize] = chunks.len() / 2 + LEAST_ROOM;
            table = table.with_room(room).ok()?;
            self.replace(table);
        }
        table.add(side, leaf, len);
        Some(())
    }

    /// Updates the table for a leaf of `len` elements that has left one side of the trunk.
    pub(super) fn remove(&self, side: Side, len: usize) {
        let Some(table) = self.present() else { return };
        let header = table.header();
        if header.covered.get() == len {
            return self.clear();
        }
        let Range { start, end } = table.positions();
        header.cover(if side == Side::Front { start + len..end } else { start..end - len });
        let (before, now) = (table.chunks(start..end), table.chunks(table.positions()));
        for chunk in (before.start..now.start).chain(now.end..before.end) {
            // SAFETY: the entry was in use. It is wiped for the sake of a host's tracing collector.
            unsafe { table.entry(chunk).write_bytes(0, 1) };
            crate::cpu::keep_scalar();
        }
        let used = now.len();
        if header.capacity > 4 * (used + LEAST_ROOM) {
            // The larger table serves if there is no memory for a smaller one.
            _ = table.with_room([used / 4; 2]).map(|smaller| self.replace(smaller));
        }
    }

    /// Rewrites the entries of `old` with the address, kind and seal of `leaf`, which is `old`
    /// itself or its replacement. It starts at position `inner` of the trunk.
    pub(super) fn relabel(&self, old: Leaf, leaf: Leaf, inner: usize) {
        let Some(table) = self.present() else { return };
        let first = table.positions().start + inner;
        assert!(first + leaf.len() <= table.positions().end);
        for chunk in table.chunks(first..first + leaf.len()) {
            // SAFETY: the positions are covered, and no reader has the table now.
            let entry = unsafe { &mut *table.entry(chunk) };
            if entry.leaf == old {
                *entry = Entry::new(leaf, entry.first, entry.past);
            }
        }
    }

    /// Fills the table again after the trunk's leaves have been put in another order.
    pub(super) fn refill(&self, root: Branch) {
        if self.present().is_some_and(|table| !table.fill(root)) {
            self.clear();
        }
    }

    /// Takes the table of a tree whose trunk has moved here.
    pub(super) fn take_from(&self, source: &Directory) {
        self.replace(source.table());
        source.table.store(Table::none().0.as_ptr(), Relaxed);
        self.edits.store(source.edits.load(Relaxed), Relaxed);
    }
}
