//! Images: the read-only branches of snapshots.
//!
//! An image has the layout of a branch, so the same code reads both. It points only down, at other
//! images or at sealed leaves, and is a frozen holder of each.
//!
//! Invariants:
//! - An image never changes but for its count of holders, and nothing uses its link.
//! - A live branch may hold the image that was last made of it. That image then stands for just what
//!   is under the branch, so each branch below has its image too.
//! - Branches and images with the same stamp have the same contents. Every image has one. A live
//!   branch has that of its image, or of one that it was restored from, whose leaves it may only have
//!   copies of. Each branch below then has a stamp too, and each leaf is sealed.

use super::Branch;
use crate::memory::NoMemory;
use crate::tree::KindSet;
use crate::tree::leaf::Leaf;
use std::mem::MaybeUninit;
use std::num::NonZeroU64;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

fn new_stamp() -> NonZeroU64 {
    static GIVEN: AtomicU64 = AtomicU64::new(0);
    NonZeroU64::MIN.saturating_add(GIVEN.fetch_add(1, Relaxed))
}

/// Live branches.
impl Branch {
    /// This is for images too.
    #[inline]
    pub fn stamp(self) -> Option<NonZeroU64> {
        self.block().stamp.get()
    }

    #[inline]
    pub fn image(self) -> Option<Branch> {
        self.block().image.get()
    }

    /// The image, made of as much as has changed. `first` is the branch's position in the trunk, and
    /// `sealed` is shown each leaf that this seals, with its own.
    pub fn make_image(
        self,
        first: usize,
        sealed: &impl Fn(Leaf, usize),
    ) -> Result<Branch, NoMemory> {
        if let Some(image) = self.image() {
            return Ok(image);
        }
        self.prefetch_headers();
        for rank in (0..self.count()).filter(|_| self.height() > 1) {
            self.branch(rank).make_image(first + self.start(rank), sealed)?;
        }
        let (image, mut kinds, mut has_anchors) =
            (self.new_with_same_sums()?, KindSet::default(), false);
        for rank in 0..self.count() {
            let child = if self.height() == 1 {
                let leaf = self.leaf(rank);
                if leaf.hold() {
                    sealed(leaf, first + self.start(rank));
                }
                kinds = kinds.union(leaf.sealed_kinds());
                has_anchors |= leaf.anchors().is_some();
                leaf.as_child()
            } else {
                let below = self.branch(rank).image().expect("it has just been made").hold();
                kinds = kinds.union(below.kinds());
                has_anchors |= self.branch(rank).may_have_anchors();
                below.as_child()
            };
            image.block().children[rank].set(MaybeUninit::new(child));
        }
        image.block().starts.set(self.block().starts.get());
        image.block().count.set(self.count() as u32);
        image.block().kinds.set(kinds);
        self.block().may_have_anchors.set(has_anchors);
        self.block().stamp.set(self.stamp().or_else(|| Some(new_stamp())));
        image.block().stamp.set(self.stamp());
        self.block().image.set(Some(image));
        Ok(image)
    }

    /// For a new branch with the contents of an image. It holds the image too if it has the very
    /// same leaves. None of those has anchors.
    pub fn take_after(self, image: Branch) {
        self.block().stamp.set(image.stamp());
        (0..self.count()).filter(|_| self.height() == 1).for_each(|rank| self.leaf(rank).seal());
        let is_same = |rank: usize| match self.height() {
            1 => self.leaf(rank) == image.leaf(rank),
            _ => self.branch(rank).image() == Some(image.branch(rank)),
        };
        if self.count() == image.count() && (0..self.count()).all(is_same) {
            assert!(self.block().image.replace(Some(image.hold())).is_none());
        }
    }

    /// Comes before any change at or under this branch.
    #[inline]
    pub fn forget_images(self) {
        #[inline(never)]
        fn forget(lowest: Branch) {
            let mut next = Some(lowest);
            while let Some(branch) = next.filter(|branch| branch.stamp().is_some()) {
                branch.block().stamp.set(None);
                branch.forget_own_image();
                next = branch.parent().map(|(parent, _)| parent);
            }
        }
        if self.stamp().is_some() {
            forget(self);
        }
    }

    /// For a branch that is about to be freed.
    #[inline]
    pub fn forget_own_image(self) {
        // SAFETY: the branch held it.
        self.block().image.take().inspect(|image| unsafe { image.release() });
    }

    /// It is kept up only while the branch has a stamp.
    pub fn may_have_anchors(self) -> bool {
        self.block().may_have_anchors.get()
    }

    /// For a sealed leaf that is getting its first anchor.
    pub fn note_anchors(self) {
        self.block().may_have_anchors.set(true);
        self.parent().inspect(|(parent, _)| parent.note_anchors());
    }
}

/// Images.
impl Branch {
    pub fn kinds(self) -> KindSet {
        self.block().kinds.get()
    }

    pub fn holders(self) -> usize {
        self.block().holders.load(Acquire) as usize
    }

    /// Adds a holder, on behalf of one that it has.
    pub fn hold(self) -> Branch {
        self.block().holders.fetch_add(1, Relaxed);
        self
    }

    /// It recurses only as deep as the tree is high.
    ///
    /// # Safety
    /// The caller holds the image, and does not use it again.
    pub unsafe fn release(self) {
        // SAFETY: only the count is borrowed, since another thread may free the rest at once.
        if unsafe { (*self.0.as_ptr()).holders.fetch_sub(1, AcqRel) } > 1 {
            return;
        }
        self.prefetch_links(0..self.count());
        // SAFETY: that was the last holder, and the image held each child.
        unsafe {
            for rank in 0..self.count() {
                match self.height() {
                    1 => self.leaf(rank).release_frozen(),
                    _ => self.branch(rank).release(),
                }
            }
            self.free();
        }
    }
}
