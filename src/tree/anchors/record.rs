//! The record behind a host's node, and its count.
//!
//! Invariants:
//! - A record's block is its fields and then the host's room, which the library zeroes and never reads.
//! - An attached record is listed by the leaf that it points at, which holds `LEAF_SHARE` of its count.
//! - While a list is written, or freed, other threads touch only `count`.
//! - Taking a node needs its list alone, so it adds to `taken`, which needs no locked instruction. The
//!   true count is the sum of the two. The leaf's share keeps `count` above 0 until they are joined.
//! - If only its leaf counts a record, it is abandoned, and only the list's writer can take it again.

use super::room;
use crate::memory::{self, NoMemory};
use crate::tree::Place;
use crate::tree::leaf::Leaf;
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

const LEAF_SHARE: usize = 1 + u16::MAX as usize;

/// 24 bytes, the most that glibc's smallest block holds.
pub struct Fields {
    count: AtomicUsize,
    leaf: Cell<Option<Leaf>>,
    taken: Cell<u16>,
    /// How the leaf finds the slot. See `Anchors`.
    mark: Cell<u8>,
}

/// It owns no count, and is used only while a leaf or an `Anchor` keeps the record alive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Record(NonNull<Fields>);

impl Record {
    pub fn block_size() -> usize {
        size_of::<Fields>() + room::size()
    }

    /// A record with the count of the leaf that it is about to join.
    pub fn new() -> Result<Record, NoMemory> {
        Ok(Record(memory::allocate(Self::block_size())?).blanked())
    }

    /// Makes an abandoned record as good as new, for another element of its leaf.
    pub fn renew(self, leaf: Leaf, mark: usize) {
        assert!(self.is_abandoned());
        self.blanked().point_at(leaf, mark);
    }

    /// The block is new, or the record is abandoned.
    fn blanked(self) -> Record {
        let (leaf, taken, mark) = Default::default();
        // SAFETY: no one else can reach the block, which is the fields and then the room.
        unsafe {
            self.0.write(Fields { count: AtomicUsize::new(LEAF_SHARE), leaf, taken, mark });
            self.room().inspect(|room| room.write_bytes(0, room::size()));
        }
        self
    }

    /// The host's bytes, if it asked for any.
    pub fn room(self) -> Option<NonNull<u8>> {
        // SAFETY: the room follows the fields in one block.
        (room::size() > 0).then(|| unsafe { self.0.add(1).cast() })
    }

    pub fn address(self) -> NonNull<Fields> {
        self.0
    }

    /// # Safety
    /// `address` is that of a record that stays alive while the result is used.
    pub unsafe fn at(address: NonNull<Fields>) -> Record {
        Record(address)
    }

    fn fields(&self) -> &Fields {
        // SAFETY: a handle is used only while a count keeps its record alive.
        unsafe { self.0.as_ref() }
    }

    pub fn mark(self) -> usize {
        self.fields().mark.get().into()
    }

    pub fn point_at(self, leaf: Leaf, mark: usize) {
        self.fields().leaf.set(Some(leaf));
        self.fields().mark.set(mark as u8);
    }

    /// Where the element is, unless it is gone. Cannot panic.
    pub fn place(self) -> Option<Place> {
        let leaf = self.fields().leaf.get()?;
        // SAFETY: the record points at that leaf.
        Some(Place { leaf, slot: unsafe { leaf.anchors().slot_of(self) } })
    }

    pub(super) fn retain(self) {
        self.fields().count.fetch_add(1, Ordering::Relaxed);
    }

    /// `retain`, of an attached record, for a caller that has its list alone.
    pub(super) fn take(self) {
        let (taken, has_wrapped) = self.fields().taken.get().overflowing_add(1);
        self.fields().taken.set(taken);
        if has_wrapped {
            self.fields().count.fetch_add(LEAF_SHARE, Ordering::Relaxed);
        }
    }

    /// # Safety
    /// The caller owns that many counts, and gives them up.
    pub(super) unsafe fn give_up(self, counts: usize) {
        // SAFETY: only the count is borrowed, since another thread may free the rest at once.
        let count = unsafe { &(*self.0.as_ptr()).count };
        // The sole owner can be raced by no one, and so needs no locked instruction.
        if count.load(Ordering::Acquire) == counts
            || count.fetch_sub(counts, Ordering::AcqRel) == counts
        {
            // SAFETY: that was the last count, so neither the host nor a leaf leads here.
            unsafe { memory::free(self.0, Self::block_size()) }
        }
    }

    /// # Safety
    /// No leaf lists the record, and the caller gives up a leaf's share of its count.
    pub unsafe fn detach(self) {
        self.fields().leaf.set(None);
        // SAFETY: passed on from the caller. What was taken stays counted.
        unsafe { self.give_up(LEAF_SHARE - usize::from(self.fields().taken.get())) }
    }

    /// Once this is true, all that other threads did with the record has been seen.
    pub fn is_abandoned(self) -> bool {
        let Fields { count, taken, .. } = self.fields();
        count.load(Ordering::Acquire) + usize::from(taken.get()) == LEAF_SHARE
    }
}
