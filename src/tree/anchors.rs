//! Anchors, the records behind the host's nodes, and the table in which a leaf lists its own.
//!
//! Invariants:
//! - An attached anchor is entry `id` of its leaf's table, and the table holds one count of it.
//! - Only the table knows an anchor's slot, so shifting elements touches no anchor.
//! - No slice of a table is kept across a call that may replace or free the table.
//! - While a list is written, or freed, other threads touch only `count`. A count of 1 on an attached anchor means that the host
//!   has let go, and only the list's writer can raise it again.
//! - A table is one block: its header, `capacity` slot bytes rounded up to whole `STRIDE`s and all
//!   initialised, then `capacity` anchors.

use super::leaf::Leaf;
use super::{LEAF, Place};
use crate::cpu::{accelerated, prefetch};
use crate::memory::{self, NoMemory};
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

pub struct Record {
    count: AtomicUsize,
    leaf: Cell<Option<Leaf>>,
    id: Cell<u8>,
    /// Where the table and the slot last were. They may be stale, and are only prefetched, which
    /// lets three cache misses overlap.
    table_hint: Cell<*const u8>,
    slot_hint: Cell<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Anchor(NonNull<Record>);

impl Anchor {
    /// A detached anchor with one count, for the table that it is about to join.
    pub(super) fn new() -> Result<Anchor, NoMemory> {
        let record: NonNull<Record> = memory::allocate(size_of::<Record>())?;
        let (count, leaf, id) = (AtomicUsize::new(1), Cell::new(None), Cell::new(0));
        let (table_hint, slot_hint) = (Cell::new(std::ptr::null()), Cell::new(0));
        // SAFETY: the block is new and has a record's size.
        unsafe { record.write(Record { count, leaf, id, table_hint, slot_hint }) };
        Ok(Anchor(record))
    }

    pub fn address(self) -> NonNull<()> {
        self.0.cast()
    }

    /// # Safety
    /// `address` is that of an anchor that stays alive while the result is used.
    pub unsafe fn from_address(address: NonNull<()>) -> Anchor {
        Anchor(address.cast())
    }

    fn record(&self) -> &Record {
        // SAFETY: a handle is used only while a count keeps its record alive.
        unsafe { self.0.as_ref() }
    }

    pub fn retain(self) {
        self.record().count.fetch_add(1, Ordering::Relaxed);
    }

    /// # Safety
    /// The caller owns a count, and gives it up.
    pub unsafe fn release(self) {
        // SAFETY: only the count is borrowed, since another thread may free the rest at once.
        if unsafe { (*self.0.as_ptr()).count.fetch_sub(1, Ordering::AcqRel) } == 1 {
            // SAFETY: that was the last count, so neither the host nor a table leads here.
            unsafe { memory::free(self.0, size_of::<Record>()) }
        }
    }

    /// # Safety
    /// The anchor has left its table, whose count the caller gives up.
    pub(super) unsafe fn detach(self) {
        self.record().leaf.set(None);
        // SAFETY: passed on from the caller.
        unsafe { self.release() }
    }

    fn is_abandoned(self) -> bool {
        self.record().count.load(Ordering::Relaxed) == 1
    }

    /// Where the element is, unless it is gone.
    #[inline]
    pub fn place(self) -> Option<Place> {
        let leaf = self.record().leaf.get()?;
        let (id, table) = (usize::from(self.record().id.get()), self.record().table_hint.get());
        prefetch(table);
        prefetch(table.wrapping_add(size_of::<TableHeader>() + id));
        let slot = leaf.anchors()?.slots()[id].get();
        Some(Place { leaf, slot: slot.into() })
    }

    /// `place`, and asks for all that moving the element will touch, so that the misses overlap.
    #[inline]
    pub fn place_for_move(self) -> Option<Place> {
        let leaf = self.record().leaf.get()?;
        let (id, table) = (usize::from(self.record().id.get()), self.record().table_hint.get());
        (0..LEAF + 64).step_by(64).for_each(|byte| prefetch(table.wrapping_add(byte)));
        leaf.prefetch(usize::from(self.record().slot_hint.get()).saturating_sub(8)..LEAF);
        let table = leaf.anchors()?;
        prefetch(&table.anchors()[id]);
        prefetch(&table.anchors()[table.len() - 1]);
        self.place()
    }

    /// Takes an attached anchor out of its table, to be hooked elsewhere. Returns where it was.
    #[inline]
    pub(super) fn unhook(self) -> Place {
        let place = self.place().expect("the anchor is attached");
        place.leaf.anchors().inspect(|table| _ = table.remove(self.record().id.get().into()));
        place
    }
}

/// Slot bytes are renumbered this many at a time.
const STRIDE: usize = 32;

#[repr(C, align(8))]
struct TableHeader {
    len: Cell<u16>,
    capacity: u16,
}

#[derive(Clone, Copy)]
pub struct Anchors(NonNull<TableHeader>);

impl Anchors {
    fn block_size(capacity: usize) -> usize {
        size_of::<TableHeader>()
            + capacity.next_multiple_of(STRIDE)
            + capacity * size_of::<Anchor>()
    }

    /// A table with room for `needed` entries, and with those of `old`.
    fn new(needed: usize, old: Option<Anchors>) -> Result<Anchors, NoMemory> {
        let capacity = needed.next_power_of_two().max(4);
        let header: NonNull<TableHeader> = memory::allocate(Self::block_size(capacity))?;
        // SAFETY: the block is new, and starts with room for the header and the slot bytes.
        unsafe {
            header.write(TableHeader { len: Cell::new(0), capacity: capacity as u16 });
            header.add(1).cast::<u8>().write_bytes(0, capacity.next_multiple_of(STRIDE));
        }
        let table = Anchors(header);
        for (slot, anchor) in old.iter().flat_map(Anchors::entries) {
            table.push(slot, anchor);
            anchor.record().table_hint.set(header.as_ptr().cast());
        }
        Ok(table)
    }

    /// # Safety
    /// No leaf has this table any more. Its anchors are left as they are.
    pub(super) unsafe fn free(self) {
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, Self::block_size(self.capacity())) }
    }

    fn header(&self) -> &TableHeader {
        // SAFETY: a handle is used only while its table lives.
        unsafe { self.0.as_ref() }
    }

    pub(super) fn len(self) -> usize {
        self.header().len.get().into()
    }

    fn capacity(self) -> usize {
        self.header().capacity.into()
    }

    fn columns(self) -> (NonNull<Cell<u8>>, NonNull<Cell<Anchor>>) {
        // SAFETY: both offsets are inside the block.
        unsafe {
            let slots = self.0.add(1).cast::<Cell<u8>>();
            (slots, slots.add(self.capacity().next_multiple_of(STRIDE)).cast())
        }
    }

    fn slots(&self) -> &[Cell<u8>] {
        // SAFETY: the first `len` entries are initialised.
        unsafe { NonNull::slice_from_raw_parts(self.columns().0, self.len()).as_ref() }
    }

    fn anchors(&self) -> &[Cell<Anchor>] {
        // SAFETY: the first `len` entries are initialised.
        unsafe { NonNull::slice_from_raw_parts(self.columns().1, self.len()).as_ref() }
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, Anchor)> {
        self.slots().iter().zip(self.anchors()).map(|(slot, at)| (slot.get().into(), at.get()))
    }

    /// Adds an entry without telling the anchor.
    fn push(self, slot: usize, anchor: Anchor) {
        let (id, (slots, anchors)) = (self.len(), self.columns());
        assert!(id < self.capacity());
        // SAFETY: entry `id` is inside the block.
        unsafe {
            slots.add(id).write(Cell::new(slot as u8));
            anchors.add(id).write(Cell::new(anchor));
        }
        self.header().len.set(id as u16 + 1);
    }

    /// Takes an entry out, and fills the hole with the last one.
    fn remove(self, id: usize) -> Anchor {
        let (last, removed) = (self.len() - 1, self.anchors()[id].get());
        let moved = self.anchors()[last].get();
        self.slots()[id].set(self.slots()[last].get());
        self.anchors()[id].set(moved);
        moved.record().id.set(id as u8);
        self.header().len.set(last as u16);
        removed
    }

    fn find(self, slot: usize) -> Option<usize> {
        let start = self.slots().as_ptr();
        // SAFETY: memchr reads only the initialised slot bytes.
        let found = unsafe { libc::memchr(start.cast(), slot as i32, self.len()) };
        (!found.is_null()).then(|| found.addr() - start.addr())
    }

    pub(super) fn renumber(self, new_slot: impl Fn(u8) -> u8) {
        let (first, count) = (self.columns().0.cast(), self.len().div_ceil(STRIDE));
        // SAFETY: the slot bytes fill whole strides, and all are initialised.
        let strides: &[Cell<[u8; STRIDE]>] =
            unsafe { NonNull::slice_from_raw_parts(first, count).as_ref() };
        accelerated(
            #[inline(always)]
            move || {
                for stride in strides {
                    let mut slots = stride.get();
                    slots.iter_mut().for_each(|slot| *slot = new_slot(*slot));
                    stride.set(slots);
                }
            },
        );
    }
}

impl Leaf {
    pub(super) fn anchor_count(self) -> usize {
        self.anchors().map_or(0, Anchors::len)
    }

    /// Makes room for `extra` more anchors.
    pub(super) fn reserve_anchors(self, extra: usize) -> Result<(), NoMemory> {
        let (old, needed) = (self.anchors(), (self.anchor_count() + extra).min(LEAF));
        if needed > old.map_or(0, Anchors::capacity) {
            self.replace_anchors(Some(Anchors::new(needed, old)?));
        }
        Ok(())
    }

    pub(super) fn anchor_at(self, slot: usize) -> Option<Anchor> {
        let table = self.anchors()?;
        Some(table.anchors()[table.find(slot)?].get())
    }

    /// Lists an anchor that still belongs to another leaf, until `claim_anchors`. Needs room.
    pub(super) fn list_anchor(self, slot: usize, anchor: Anchor) {
        self.anchors().expect("room was reserved").push(slot, anchor);
    }

    /// Points the listed anchors, from entry `first` on, at this leaf.
    pub(super) fn claim_anchors(self, first: usize) {
        let Some(table) = self.anchors() else { return };
        for (id, anchor) in table.anchors().iter().enumerate().skip(first) {
            let anchor = anchor.get();
            anchor.record().leaf.set(Some(self));
            anchor.record().id.set(id as u8);
            anchor.record().table_hint.set(table.0.as_ptr().cast());
            anchor.record().slot_hint.set(table.slots()[id].get());
        }
    }

    /// Needs room.
    pub(super) fn hook(self, slot: usize, anchor: Anchor) {
        self.list_anchor(slot, anchor);
        self.claim_anchors(self.anchor_count() - 1);
    }

    /// Takes a slot's anchor out of the table, to be hooked elsewhere or detached.
    pub(super) fn unhook(self, slot: usize) -> Option<Anchor> {
        let table = self.anchors()?;
        Some(table.remove(table.find(slot)?))
    }

    /// Hands the anchors of `slots` to `to`, which has room, where those slots start at `first`.
    pub(super) fn give_anchors(self, slots: Range<usize>, to: Leaf, first: usize) {
        let Some(table) = self.anchors() else { return };
        for id in (0..table.len()).rev() {
            let slot = usize::from(table.slots()[id].get());
            if slots.contains(&slot) {
                to.hook(slot - slots.start + first, table.remove(id));
            }
        }
    }

    /// Detaches the anchors that `doomed` picks, and frees the table if that empties it.
    fn detach_anchors_if(self, doomed: impl Fn(Anchor) -> bool) {
        let Some(table) = self.anchors() else { return };
        for id in (0..table.len()).rev() {
            if doomed(table.anchors()[id].get()) {
                // SAFETY: `remove` takes the anchor out of the table.
                unsafe { table.remove(id).detach() };
            }
        }
        if table.len() == 0 {
            self.replace_anchors(None);
        }
    }

    pub(super) fn detach_anchors(self) {
        self.detach_anchors_if(|_| true);
    }

    /// Frees the anchors that the host has released.
    pub(super) fn sweep_anchors(self) {
        self.detach_anchors_if(Anchor::is_abandoned);
    }

    /// Frees the anchors that the host has released, if the newest is one. That keeps the cost
    /// to one look while they are all in use.
    #[inline]
    pub(super) fn tidy_anchors(self) {
        let Some(table) = self.anchors() else { return };
        if table.anchors().last().is_none_or(|newest| newest.get().is_abandoned()) {
            self.sweep_anchors();
        }
    }

    /// The slot's anchor, made if it has none.
    pub(super) fn anchor(self, slot: usize) -> Result<Anchor, NoMemory> {
        if let Some(anchor) = self.anchor_at(slot) {
            return Ok(anchor);
        }
        if self.anchors().is_some_and(|table| table.len() == table.capacity()) {
            self.sweep_anchors();
        }
        let anchor = Anchor::new()?;
        // SAFETY: the anchor is in no table, and its one count is ours.
        self.reserve_anchors(1).inspect_err(|_| unsafe { anchor.release() })?;
        self.hook(slot, anchor);
        Ok(anchor)
    }
}
