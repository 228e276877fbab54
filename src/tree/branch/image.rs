//! Images: the read-only branches of snapshots.
//!
//! An image has the layout of a branch, so the same code reads both. It points only down, at other
//! images or at sealed leaves, and is a frozen holder of each.
//!
//! Invariants:
//! - An image never changes but for its counts, and its link to its twin.
//! - A live branch may hold an image of itself. That image has just the branch's leaves, so each
//!   branch below has its image too.
//! - Only an image has a stamp. Two with the same stamp have the same contents: one was made by a
//!   restore from the other, which had to copy some of its leaves.

use super::{Branch, Child, Piece};
use crate::error::Result;
use crate::tree::leaf::Leaf;
use crate::tree::{KindSet, MOST_HOLDERS, TOO_MANY_HOLDERS};
use std::mem::MaybeUninit;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// Live branches.
impl Branch {
    pub fn image(self) -> Option<Branch> {
        self.block().image.get()
    }

    /// A new branch with this one's height, sizes and sums, but no children yet.
    fn outline(self) -> Result<Piece> {
        let piece = Piece(Branch::new(self.height())?);
        piece.block().starts.set(self.block().starts.get());
        Ok(piece.copy_sums_from(self).map(|()| piece)?)
    }

    fn push(self, child: Child) {
        self.block().children[self.count()].set(MaybeUninit::new(child.head()));
        self.block().count.update(|count| count + 1);
    }

    /// The branch's image. New images are made only for the branches that have changed since their
    /// last. `first` is the branch's position in the trunk, and `sealed` is shown each leaf that
    /// this seals, with its position.
    pub fn make_image(self, first: usize, sealed: &impl Fn(Leaf, usize)) -> Result<Branch> {
        static STAMPS: AtomicU64 = AtomicU64::new(1);
        if let Some(image) = self.image() {
            return Ok(image);
        }
        self.leaves().for_each(Leaf::prefetch_header);
        let image = self.outline()?.keep();
        image.block().stamp.set(STAMPS.fetch_add(1, Relaxed));
        let hold_child = |rank: usize| -> Result<()> {
            let (child, kinds) = match self.child(rank) {
                Child::Leaf(leaf) => {
                    if leaf.hold()? {
                        sealed(leaf, first + self.start(rank));
                    }
                    (Child::Leaf(leaf), leaf.sealed_kinds())
                }
                Child::Branch(branch) => {
                    let below = branch.make_image(first + self.start(rank), sealed)?.hold()?;
                    (Child::Branch(below), below.kinds())
                }
            };
            image.push(child);
            image.block().kinds.update(|all| all.union(kinds));
            Ok(())
        };
        // SAFETY: nothing else has the new image, and it holds each child that it has listed.
        (0..self.count()).try_for_each(hold_child).inspect_err(|_| unsafe { image.release() })?;
        self.block().image.set(Some(image));
        self.recheck_anchors();
        Ok(image)
    }

    /// Drops the images of this branch and of those above it. Call it before any change at or under
    /// this branch.
    pub fn forget_images(self) {
        let mut next = Some(self);
        while let Some(branch) = next.filter(|branch| branch.image().is_some()) {
            branch.forget_own_image();
            next = branch.parent().map(|(parent, _)| parent);
        }
    }

    pub(super) fn forget_own_image(self) {
        // SAFETY: the branch held it.
        self.block().image.take().inspect(|image| unsafe { image.release() });
    }

    /// False only if no leaf below has an anchor. That is known only while the branch has an image.
    pub fn may_have_anchors(self) -> bool {
        self.image().is_none() || self.block().may_have_anchors.get()
    }

    /// Asks the children whether they have anchors.
    pub fn recheck_anchors(self) {
        let has_any = self.leaves().any(|leaf| leaf.anchors().is_used())
            || self.branches().any(Branch::may_have_anchors);
        self.block().may_have_anchors.set(has_any);
    }

    /// Notes, here and in each branch above, that a leaf below has gained an anchor.
    pub fn note_anchors(self) {
        self.block().may_have_anchors.set(true);
        self.parent().inspect(|(parent, _)| parent.note_anchors());
    }
}

/// Images.
impl Branch {
    /// The image that stands for this branch, which may be one itself.
    pub fn as_image(self) -> Option<Branch> {
        if self.stamp() == 0 { self.image() } else { Some(self) }
    }

    pub fn stamp(self) -> u64 {
        self.block().stamp.get()
    }

    pub fn kinds(self) -> KindSet {
        self.block().kinds.get()
    }

    pub fn holders(self) -> usize {
        self.block().holders.load(Acquire) as usize
    }

    /// Adds a holder. The caller must have reached the image through one of its present holders.
    pub fn hold(self) -> Result<Branch> {
        if self.holders() >= MOST_HOLDERS {
            return Err(TOO_MANY_HOLDERS);
        }
        self.block().holders.fetch_add(1, Relaxed);
        Ok(self)
    }

    /// A live branch with this image's contents. Each of `children` is a live leaf or branch with the
    /// contents of one of the image's. They are only listed, and keep their links until `link_children`.
    pub fn revive(self, twin: Option<Branch>, children: &[Child]) -> Result<Piece> {
        assert!(children.iter().map(|it| it.height()).eq(self.children().map(Child::height)));
        let branch = self.outline()?;
        children.iter().for_each(|&child| branch.push(child));
        // A branch that was kept may have an idle table, which its image lacks.
        branch.branches().try_for_each(|below| branch.accept_sums(below.summed()))?;
        let frozen = |&child: &Child| match child {
            Child::Leaf(_) => Some(child),
            Child::Branch(below) => below.image().map(Child::Branch),
        };
        let fits = |image: &Branch| children.iter().map(frozen).eq(image.children().map(Some));
        match [self].into_iter().chain(twin).find(fits) {
            Some(image) => branch.block().image.set(Some(image.hold()?)),
            None => self.set_twin(branch.make_image(0, &|_, _| {})?),
        }
        Ok(branch)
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
            self.leaves().for_each(|leaf| leaf.release_frozen());
            self.branches().for_each(|image| image.release());
            self.free_image();
        }
    }
}

impl Piece {
    /// Makes a branch from `revive` the parent of its children. Those that are branches have been
    /// through this already.
    pub fn link_children(self) -> Branch {
        let children = self.children().enumerate();
        children.for_each(|(rank, child)| child.head().set_parent(*self, rank));
        self.recheck_anchors();
        self.keep()
    }
}
