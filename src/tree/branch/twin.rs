//! The weak link from an image to its twin, which is the image of the copy that a restore last made
//! of it.
//!
//! If another list has an image's leaves, each restore needs copies of those that it brings back, and
//! each later snapshot would keep them. Through this link, it finds the copies that earlier snapshots
//! keep already. The link is weak so that no copy outlives the last tree that has it.
//!
//! Invariants:
//! - An image has no parent, so its `up` is the link, and is only used atomically.
//! - An image's `keepers` is 1 for all its holders together, and 1 for a link to it. The last keeper
//!   frees the block. Once it has no holder, nothing but its two counts may be read.
//! - A thread takes the link out before it follows it. So no other can give it up meanwhile.
//! - No link leads to an image with an element that could lie on a cycle. Through a link, another
//!   thread can come to share a list's storage at any time. A collector, the host's or the library's,
//!   would then see counts change as it read them, and could take a live value for garbage.

use super::{Block, Branch};
use crate::memory;
use crate::tree::{LEADING_ON, MOST_HOLDERS};
use std::ops::Deref;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// A holder of an image.
pub struct Twin(Branch);

impl Deref for Twin {
    type Target = Branch;

    fn deref(&self) -> &Branch {
        &self.0
    }
}

impl Drop for Twin {
    fn drop(&mut self) {
        // SAFETY: this held it.
        unsafe { self.0.release() }
    }
}

impl Branch {
    /// Stores a link, and returns the old one.
    fn swap_link(self, new: *mut Block) -> Option<NonNull<Block>> {
        assert!(self.stamp() != 0);
        // SAFETY: by the invariant. An optional `NonNull` has the layout of a pointer.
        NonNull::new(
            unsafe { AtomicPtr::from_ptr(self.block().up.as_ptr().cast()) }.swap(new, AcqRel),
        )
    }

    fn replace_link(self, new: *mut Block) {
        // SAFETY: the old link was a keeper.
        self.swap_link(new).inspect(|&old| unsafe { stop_keeping(old) });
    }

    /// The image's twin, unless it has none that is still held.
    pub fn twin(self) -> Option<Twin> {
        let block = self.swap_link(null_mut())?;
        let one_more = |count: u32| (1..MOST_HOLDERS as u32).contains(&count).then(|| count + 1);
        // SAFETY: the link keeps the block, and only a count is borrowed.
        let held = unsafe { (*block.as_ptr()).holders.fetch_update(Acquire, Relaxed, one_more) };
        self.replace_link(block.as_ptr());
        held.ok().map(|_| Twin(Branch(block)))
    }

    /// `twin` is a new image with this one's contents, which no other thread has seen.
    pub(super) fn set_twin(self, twin: Branch) {
        twin.block().stamp.set(self.stamp());
        if twin.kinds().mask() & LEADING_ON == 0 {
            twin.block().keepers.store(2, Relaxed);
            self.replace_link(twin.0.as_ptr());
        }
    }

    /// Frees an image, all but what a link to it needs.
    ///
    /// # Safety
    /// It has lost its last holder, and has released its children.
    pub(super) unsafe fn free_image(self) {
        self.replace_link(null_mut());
        self.keep_sums(Default::default());
        // SAFETY: its holders were a keeper.
        unsafe { stop_keeping(self.0) }
    }
}

/// # Safety
/// The caller is a keeper of the image, and does not use it again.
unsafe fn stop_keeping(block: NonNull<Block>) {
    // SAFETY: only the count is borrowed, since another thread may free the block at once.
    unsafe {
        if (*block.as_ptr()).keepers.fetch_sub(1, AcqRel) == 1 {
            memory::free(block, size_of::<Block>());
        }
    }
}
