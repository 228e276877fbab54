//! Leaves that snapshots hold too.
//!
//! Invariants:
//! - A leaf has at most one live holder, which is a tree that can change, and any number of frozen
//!   ones. The leaf owns its elements' counts, and its last holder releases them.
//! - A leaf with a frozen holder is sealed. Its bounds, kind, slots, columns and seal then stay as they
//!   are, and any thread may read them. Its link, limits and anchors are for its live holder alone.
//! - Only the live holder adds a frozen one. So once it finds none, the leaf is its own.

use super::Leaf;
use crate::memory::{NoMemory, store_all};
use crate::tree::gate::Writing;
use crate::tree::{Counting, Elements, KindSet};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// In `holders`.
pub(super) const LIVE: u32 = 1;
const FROZEN: u32 = 2;

impl Leaf {
    #[inline(always)]
    pub fn is_sealed(self) -> bool {
        self.header().seal.get().is_some()
    }

    /// The kinds in a sealed leaf.
    pub fn sealed_kinds(self) -> KindSet {
        self.header().seal.get().unwrap_or_default()
    }

    pub fn holders(self) -> usize {
        self.header().holders.load(Acquire).div_ceil(FROZEN) as usize
    }

    #[inline]
    pub fn is_live(self) -> bool {
        self.header().holders.load(Relaxed) & LIVE != 0
    }

    /// For the embedded leaf of a snapshot.
    pub fn give_up_life(self) {
        self.header().holders.store(0, Relaxed);
    }

    /// Adds a frozen holder, on behalf of the live one. Returns true if that has sealed the leaf.
    #[inline]
    pub fn hold(self) -> bool {
        let (header, was_sealed) = (self.header(), self.is_sealed());
        if was_sealed {
            header.holders.fetch_add(FROZEN, Relaxed);
        } else {
            header.holders.store(LIVE + FROZEN, Relaxed);
            self.seal();
        }
        !was_sealed
    }

    /// For the live holder. Any write then comes through the gate.
    #[inline]
    pub fn seal(self) {
        if !self.is_sealed() {
            self.header().seal.set(Some(KindSet::of(self.elements())));
            self.refresh();
        }
    }

    /// For the live holder. Returns false, and does nothing, if the leaf has another.
    pub fn try_unseal(self) -> bool {
        let is_alone = self.holders() == 1;
        if is_alone {
            self.header().seal.set(None);
            self.refresh();
        }
        is_alone
    }

    /// Becomes the live holder of a leaf that the caller reached by a frozen one, if it has none.
    pub fn try_claim(self) -> bool {
        self.header().holders.fetch_or(LIVE, Acquire) & LIVE == 0
    }

    /// # Safety
    /// The caller is a frozen holder, and does not use the leaf again.
    #[inline]
    pub unsafe fn release_frozen(self) {
        // SAFETY: passed on from the caller.
        unsafe { self.release(FROZEN) }
    }

    /// # Safety
    /// The caller is the live holder, and no tree, branch or anchor of its own leads to the leaf.
    #[inline(never)]
    pub(super) unsafe fn release_live(self) {
        self.replace_anchors(None);
        // SAFETY: passed on from the caller.
        unsafe { self.release(LIVE) }
    }

    /// # Safety
    /// The caller gives up that hold.
    #[inline]
    unsafe fn release(self, hold: u32) {
        // SAFETY: only the count is borrowed, since another thread may free the rest at once.
        if unsafe { (*self.0.as_ptr()).holders.fetch_sub(hold, AcqRel) } == hold {
            self.header().seal.set(None);
            // SAFETY: that was the last holder, and the leaf owned those counts.
            unsafe {
                Elements::release(self.elements());
                self.free();
            }
        }
    }
}

impl Writing {
    /// Gives this empty leaf the elements of another of the same capacity, in the same slots and
    /// with counts of their own. If it fails, the leaf stays empty.
    pub fn copy_from(&self, original: Leaf) -> Result<(), NoMemory> {
        self.accept_columns(original)?;
        let (slots, run) = (original.start()..original.end(), original.elements());
        store_all(&self.slots()[slots.clone()], run.bits);
        self.write_kinds(slots.clone(), run.kinds);
        self.set_bounds(slots.start, slots.end);
        self.set_weights(slots.clone(), original.weights(slots));
        // SAFETY: they are the elements of a tree.
        unsafe { Elements::retain(run) };
        Ok(())
    }
}
