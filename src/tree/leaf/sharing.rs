//! Leaves that snapshots hold too.
//!
//! Invariants:
//! - A leaf has at most one live holder, which is a tree that can change, and any number of frozen
//!   ones. The leaf owns its elements' counts, and its last holder releases them.
//! - A leaf with a frozen holder is sealed. Its bounds, kind, slots, columns and seal then stay as they
//!   are, and any thread may read them. Its link, limits and anchors are for its live holder alone.
//! - Only the live holder adds a frozen one. So once it finds none, the leaf is its own.

use super::{Leaf, Loose};
use crate::error::Result;
use crate::tree::{Counting, Elements, KindSet, MOST_HOLDERS, TOO_MANY_HOLDERS};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// What the live holder, and each frozen one, add to `holders`.
pub(super) const LIVE: u32 = 1;
const FROZEN: u32 = 2;

impl Leaf {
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

    pub fn is_live(self) -> bool {
        self.header().holders.load(Relaxed) & LIVE != 0
    }

    /// Marks an embedded leaf as that of a snapshot, which is how a tree is known to be one.
    pub fn give_up_life(self) {
        self.header().holders.store(0, Relaxed);
    }

    /// Adds a frozen holder, on behalf of the live one. Returns true if that has sealed the leaf.
    pub fn hold(self) -> Result<bool> {
        let (header, was_sealed) = (self.header(), self.is_sealed());
        if !was_sealed {
            header.holders.store(LIVE + FROZEN, Relaxed);
            header.seal.set(Some(self.kinds()));
            self.refresh();
        } else if self.holders() < MOST_HOLDERS {
            header.holders.fetch_add(FROZEN, Relaxed);
        } else {
            return Err(TOO_MANY_HOLDERS);
        }
        Ok(!was_sealed)
    }

    #[cfg(test)]
    pub fn pretend_holders(self, extra: isize) {
        self.header().holders.fetch_add((extra as u32).wrapping_mul(FROZEN), Relaxed);
    }

    /// Tells the branches above that a leaf has gained an anchor. Only those with an image keep
    /// track of that, and a leaf under one is sealed.
    pub fn note_anchors(self) {
        if self.is_sealed() {
            self.head().parent().inspect(|(parent, _)| parent.note_anchors());
        }
    }

    /// Lets the live holder write the leaf. Returns false, and does nothing, if it has another holder.
    pub fn try_unseal(self) -> bool {
        let is_alone = self.holders() == 1;
        if is_alone {
            self.header().seal.set(None);
            self.refresh();
        }
        is_alone
    }

    /// Makes the caller the live holder of a snapshot's leaf, unless the leaf already has one.
    pub fn try_claim(self) -> Option<Loose> {
        (self.header().holders.fetch_or(LIVE, Acquire) & LIVE == 0).then(|| Loose(self))
    }

    /// # Safety
    /// The caller is a frozen holder, and does not use the leaf again.
    pub unsafe fn release_frozen(self) {
        // SAFETY: passed on from the caller.
        unsafe { self.release(FROZEN) }
    }

    /// # Safety
    /// The caller is the live holder, and no tree, branch or anchor of its own leads to the leaf.
    pub(super) unsafe fn release_live(self) {
        self.anchors().forget();
        // SAFETY: passed on from the caller.
        unsafe { self.release(LIVE) }
    }

    /// # Safety
    /// The caller gives up that hold.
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
