//! Anchors, the records behind the host's nodes, and how a leaf keeps its own.
//!
//! Invariants:
//! - An anchor's block is its record and then the host's room, which is zeroed once and never read.
//! - An attached anchor is entry `id` of its leaf's table, and the table holds `TABLE` counts of it.
//! - Only the table knows an anchor's slot, so shifting elements touches no anchor.
//! - While a list is written, or freed, other threads touch only `count`.
//! - Taking a node needs its list alone, so it adds to `taken`, without a locked instruction. The
//!   true count is the sum of the two, and `TABLE` keeps `count` above 0 until they are joined.
//! - If an attached anchor has only the table's counts, the host has let go, and only the list's
//!   writer can take it again.

pub mod room;
mod table;

pub use table::Anchors;

use super::leaf::Leaf;
use super::{LEAF, Place, Side};
use crate::cpu::prefetch;
use crate::memory::{self, NoMemory};
use std::cell::Cell;
use std::iter::once;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

const TABLE: usize = 1 + u16::MAX as usize;

/// 24 bytes, the most that glibc's smallest block holds.
pub struct Record {
    count: AtomicUsize,
    leaf: Cell<Option<Leaf>>,
    taken: Cell<u16>,
    id: Cell<u8>,
    /// Where the slot last was, and the table, in words from the leaf. They may be wrong, and are
    /// only prefetched, which lets three cache misses overlap.
    slot_hint: Cell<u8>,
    table_hint: Cell<i32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Anchor(NonNull<Record>);

impl Anchor {
    #[inline]
    fn block_size() -> usize {
        size_of::<Record>() + room::size()
    }

    /// A detached anchor with the counts of the table that it is about to join.
    pub(super) fn new() -> Result<Anchor, NoMemory> {
        let record: NonNull<Record> = memory::allocate(Self::block_size())?;
        let (count, leaf, id) = (AtomicUsize::new(TABLE), Cell::new(None), Cell::new(0));
        let (taken, table_hint, slot_hint) = Default::default();
        // SAFETY: the block is new and starts with a record.
        unsafe { record.write(Record { count, leaf, taken, id, table_hint, slot_hint }) };
        // SAFETY: the room has that size, and the host has not seen it.
        Anchor(record).room().inspect(|room| unsafe { room.write_bytes(0, room::size()) });
        Ok(Anchor(record))
    }

    /// The host's bytes, if it asked for any.
    #[inline]
    pub fn room(self) -> Option<NonNull<u8>> {
        // SAFETY: the room follows the record in one block.
        (room::size() > 0).then(|| unsafe { self.0.add(1).cast() })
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

    /// `retain`, for a caller that has the anchor's list alone. It is attached.
    #[inline]
    pub fn take(self) {
        let (taken, has_wrapped) = self.record().taken.get().overflowing_add(1);
        self.record().taken.set(taken);
        if has_wrapped {
            self.record().count.fetch_add(TABLE, Ordering::Relaxed);
        }
    }

    /// # Safety
    /// The caller owns that many counts, and gives them up.
    #[inline]
    unsafe fn give_up(self, counts: usize) {
        // SAFETY: only the count is borrowed, since another thread may free the rest at once.
        if unsafe { (*self.0.as_ptr()).count.fetch_sub(counts, Ordering::AcqRel) } == counts {
            // SAFETY: that was the last count, so neither the host nor a table leads here.
            unsafe { memory::free(self.0, Self::block_size()) }
        }
    }

    /// # Safety
    /// The caller owns a count, and gives it up.
    #[inline]
    pub unsafe fn release(self) {
        // SAFETY: passed on from the caller.
        unsafe { self.give_up(1) }
    }

    /// # Safety
    /// The anchor is in no table, and the caller gives up a table's counts.
    pub(super) unsafe fn detach(self) {
        self.record().leaf.set(None);
        // SAFETY: passed on from the caller. What was taken stays counted.
        unsafe { self.give_up(TABLE - usize::from(self.record().taken.get())) }
    }

    pub(super) fn is_abandoned(self) -> bool {
        self.record().count.load(Ordering::Relaxed) + usize::from(self.record().taken.get())
            == TABLE
    }

    #[inline(always)]
    fn likely_table(self, leaf: Leaf) -> *const u8 {
        leaf.first_slot().as_ptr().wrapping_offset(self.record().table_hint.get() as _).cast()
    }

    /// Where the element is, unless it is gone.
    #[inline]
    pub fn place(self) -> Option<Place> {
        let (leaf, id) = (self.record().leaf.get()?, usize::from(self.record().id.get()));
        prefetch(self.likely_table(leaf).wrapping_add(Anchors::SLOTS_OFFSET + id));
        // SAFETY: an attached anchor is that entry of its leaf's table.
        Some(Place { leaf, slot: unsafe { leaf.anchors()?.slot_unchecked(id) } })
    }

    /// `place`, and asks for all that moving the element will touch, so that the misses overlap.
    #[inline]
    pub fn place_for_move(self) -> Option<Place> {
        let leaf = self.record().leaf.get()?;
        prefetch_slot_bytes(self.likely_table(leaf).addr());
        leaf.prefetch(usize::from(self.record().slot_hint.get()).saturating_sub(8)..LEAF);
        self.place()
    }

    /// Moves an attached anchor to another element, whose leaf has room. Returns where it was.
    #[inline]
    pub(super) fn move_to(self, new: Place) -> Place {
        let old = self.place().expect("the anchor is attached");
        old.leaf.anchors().inspect(|table| table.remove(self.record().id.get().into()));
        new.leaf.hook(new.slot, self);
        old
    }
}

/// An anchor that has left its table, and is detached when this is dropped. Its record is likely to
/// be a cache miss, so other work can go first.
pub(super) struct Leaving(Anchor);

impl Drop for Leaving {
    #[inline(never)]
    fn drop(&mut self) {
        // SAFETY: this holds the counts that the table held.
        unsafe { self.0.detach() }
    }
}

/// Asks for the header and the slot bytes of the table that is likely to be at `address`.
#[inline(always)]
fn prefetch_slot_bytes(address: usize) {
    for offset in (0..Anchors::SLOTS_OFFSET + LEAF + 63).step_by(64) {
        prefetch(std::ptr::without_provenance::<u8>(address.wrapping_add(offset)));
    }
}

impl Leaf {
    #[inline]
    pub(super) fn anchor_count(self) -> usize {
        self.anchors().map_or(0, Anchors::len)
    }

    #[inline]
    pub(super) fn has_room_for_anchors(self, extra: usize) -> bool {
        self.anchors_with(extra) <= self.anchors().map_or(0, Anchors::capacity)
    }

    #[inline]
    fn anchors_with(self, extra: usize) -> usize {
        (self.anchor_count() + extra).min(LEAF)
    }

    /// Makes room for `extra` more anchors.
    #[inline]
    pub(super) fn reserve_anchors(self, extra: usize) -> Result<(), NoMemory> {
        if self.has_room_for_anchors(extra) {
            Ok(())
        } else {
            self.grow_anchors(self.anchors_with(extra))
        }
    }

    #[inline(never)]
    fn grow_anchors(self, needed: usize) -> Result<(), NoMemory> {
        let table = Anchors::new(needed, self.anchors())?;
        if self.is_sealed() {
            self.as_child().parent().inspect(|(parent, _)| parent.note_anchors());
        }
        self.replace_anchors(Some(table));
        let hint = self.table_hint(table);
        self.each_anchor(|_, anchor| anchor.record().table_hint.set(hint));
        Ok(())
    }

    #[inline]
    pub(super) fn anchor_at(self, slot: usize) -> Option<Anchor> {
        let table = self.anchors()?;
        Some(table.get(table.find(slot)?)?.1)
    }

    /// Shows `visit` each anchor with its slot.
    #[inline]
    pub(super) fn each_anchor(self, mut visit: impl FnMut(usize, Anchor)) {
        let Some(table) = self.anchors() else { return };
        table.all().for_each(|(_, slot, anchor)| visit(slot, anchor));
    }

    #[inline(always)]
    fn reserved_table(self) -> Anchors {
        self.anchors().expect("room was reserved")
    }

    /// Lists an anchor that still belongs to another leaf, until `claim_anchors`. Needs room.
    pub(super) fn list_anchor(self, slot: usize, anchor: Anchor) {
        self.reserved_table().add_all(once((slot, anchor)), |_, _, _| {});
    }

    #[inline(always)]
    fn table_hint(self, table: Anchors) -> i32 {
        (table.address().wrapping_sub(self.first_slot().addr().get()) / size_of::<u64>()) as i32
    }

    #[inline(always)]
    fn claim(self, table: Anchors) -> impl Fn(usize, usize, Anchor) {
        let hint = self.table_hint(table);
        move |id, slot, anchor| {
            let record = anchor.record();
            record.leaf.set(Some(self));
            record.id.set(id as u8);
            record.slot_hint.set(slot as u8);
            record.table_hint.set(hint);
        }
    }

    /// Points the listed anchors at this leaf.
    pub(super) fn claim_anchors(self) {
        let Some(table) = self.anchors() else { return };
        table.all().for_each(|(id, slot, anchor)| self.claim(table)(id, slot, anchor));
    }

    /// Needs room.
    #[inline(always)]
    fn hook_all(self, entries: impl Iterator<Item = (usize, Anchor)>) {
        self.reserved_table().add_all(entries, self.claim(self.reserved_table()));
    }

    /// Needs room.
    #[inline]
    pub(super) fn hook(self, slot: usize, anchor: Anchor) {
        self.hook_all(once((slot, anchor)));
    }

    /// Forgets the leaf's anchors, which are being hooked elsewhere, and hooks these. Needs room.
    #[inline]
    pub(super) fn rehook(self, entries: impl ExactSizeIterator<Item = (usize, Anchor)>) {
        self.anchors().inspect(|table| table.remove_all(table.ids()));
        if entries.len() > 0 {
            self.hook_all(entries);
        }
    }

    /// Takes a slot's anchor out of the table, to be hooked elsewhere or detached.
    #[inline]
    pub(super) fn unhook(self, slot: usize) -> Option<Anchor> {
        let table = self.anchors()?;
        let id = table.find(slot)?;
        let (_, anchor) = table.get(id)?;
        table.remove(id);
        Some(anchor)
    }

    /// Hands the anchors of `slots` to `to`, which has room, where those slots start at `first`.
    pub(super) fn give_anchors(self, slots: Range<usize>, to: Leaf, first: usize) {
        let Some(table) = self.anchors().filter(|_| !slots.is_empty()) else { return };
        let ids = table.ids_in(slots.clone());
        let moving = table.entries(ids);
        if ids.first().is_some() {
            // Each record is likely to be a cache miss, so all are asked for before any is written.
            moving.clone().for_each(|(_, _, anchor)| prefetch(anchor.0.as_ptr()));
            to.hook_all(moving.map(|(_, slot, anchor)| (slot - slots.start + first, anchor)));
            table.remove_all(ids);
        }
    }

    /// Detaches the anchors that `doomed` picks, and frees the table if that empties it.
    #[inline(never)]
    fn detach_anchors_if(self, table: Anchors, doomed: impl Fn(Anchor) -> bool) {
        table.all().for_each(|(id, _, anchor)| {
            if doomed(anchor) {
                table.remove(id);
                // SAFETY: it has just left the table.
                unsafe { anchor.detach() };
            }
        });
        if table.len() == 0 {
            self.replace_anchors(None);
        }
    }

    /// For an element that is being removed.
    #[inline(always)]
    pub(super) fn take_anchor_at(self, slot: usize) -> Option<Leaving> {
        #[inline(never)]
        fn take(leaf: Leaf, table: Anchors, slot: usize) -> Option<Leaving> {
            prefetch_slot_bytes(table.address());
            let anchor = leaf.unhook(slot).inspect(|anchor| prefetch(anchor.0.as_ptr()));
            leaf.tidy_anchors();
            anchor.map(Leaving)
        }
        take(self, self.anchors()?, slot)
    }

    #[inline]
    pub(super) fn detach_anchors(self) {
        self.anchors().inspect(|&table| self.detach_anchors_if(table, |_| true));
    }

    /// Frees the anchors that the host has released.
    pub(super) fn sweep_anchors(self) {
        self.anchors().inspect(|&table| self.detach_anchors_if(table, Anchor::is_abandoned));
    }

    /// Frees the anchors that the host has released, if the newest is one. That keeps the cost
    /// to one look while they are all in use.
    #[inline(always)]
    pub(super) fn tidy_anchors(self) {
        #[inline(never)]
        fn tidy(leaf: Leaf, table: Anchors) {
            if table.newest().is_none_or(Anchor::is_abandoned) {
                leaf.sweep_anchors();
            }
        }
        self.anchors().inspect(|&table| tidy(self, table));
    }

    /// The slot's anchor, made if it has none.
    #[inline(always)]
    pub(super) fn anchor(
        self,
        slot: usize,
        near: Option<(Anchor, Side)>,
    ) -> Result<Anchor, NoMemory> {
        let guess = near.zip(self.anchors()).and_then(|((near, side), table)| {
            let id =
                near.record().id.get().wrapping_add(if side == Side::Back { 1 } else { u8::MAX });
            table.get(id.into()).filter(|&(listed, _)| listed == slot)
        });
        guess
            .map(|(_, anchor)| anchor)
            .or_else(|| self.anchor_at(slot))
            .map_or_else(|| self.add_anchor(slot), Ok)
    }

    #[inline(never)]
    fn add_anchor(self, slot: usize) -> Result<Anchor, NoMemory> {
        let anchor = Anchor::new()?;
        // SAFETY: the anchor is in no table, and its counts are ours.
        self.reserve_new_anchor().inspect_err(|_| unsafe { anchor.detach() })?;
        self.hook(slot, anchor);
        Ok(anchor)
    }

    /// Frees released anchors before it lets the table grow.
    pub(super) fn reserve_new_anchor(self) -> Result<(), NoMemory> {
        if !self.has_room_for_anchors(1) {
            self.sweep_anchors();
        }
        self.reserve_anchors(1)
    }
}
