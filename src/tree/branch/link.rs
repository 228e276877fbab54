//! The link from a leaf or branch up to its branch or tree.
//!
//! Invariants:
//! - A link holds the branch that has this child, and a rank. One of rank `TOP` holds a tree, or
//!   nothing.
//! - A branch's rank is exact. A leaf's is a hint, so that shifting leaves touches none of them.

use super::Branch;
use crate::tree::Tree;
use std::cell::Cell;
use std::ptr::NonNull;

const TOP: u8 = u8::MAX;

/// The first field of a leaf or branch.
#[repr(C)]
pub struct Link {
    up: Cell<Option<NonNull<()>>>,
    rank: Cell<u8>,
}

impl Link {
    #[inline]
    pub fn new() -> Link {
        Link { up: Cell::new(None), rank: Cell::new(TOP) }
    }
}

/// A leaf or a branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Child(pub(super) NonNull<Link>);

impl Child {
    /// # Safety
    /// `block` is a live leaf or branch.
    #[inline]
    pub unsafe fn from_block<T>(block: NonNull<T>) -> Child {
        Child(block.cast())
    }

    #[inline]
    fn link(&self) -> &Link {
        // SAFETY: a handle is used only while its block lives.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn has_parent(self) -> bool {
        self.link().rank.get() != TOP
    }

    /// The branch above, and this child's rank in it.
    #[inline(always)]
    pub fn parent(self) -> Option<(Branch, usize)> {
        let (parent, _) = self.parent_and_hint()?;
        Some((parent, parent.rank_of(self)))
    }

    #[inline(always)]
    fn parent_and_hint(self) -> Option<(Branch, usize)> {
        let up = self.link().up.get().filter(|_| self.has_parent())?;
        Some((Branch(up.cast()), self.link().rank.get().into()))
    }

    /// The tree above this child and, unless the child is an end, how many of the trunk's elements
    /// come before it. Cannot panic.
    ///
    /// # Safety
    /// The child is linked into a tree.
    #[inline(always)]
    pub unsafe fn climb(self) -> (Tree, Option<usize>) {
        // SAFETY: each link on the way holds a branch that has this child, or at the top a tree.
        unsafe {
            let up = |child: Child| child.link().up.get().unwrap_unchecked();
            if !self.has_parent() {
                return (Tree::from_storage(up(self).cast()), None);
            }
            let mut branch = Branch(up(self).cast());
            let mut before = branch.starts().get_unchecked(branch.rank_of(self)).get();
            while branch.as_child().has_parent() {
                let rank = usize::from(branch.as_child().link().rank.get());
                branch = Branch(up(branch.as_child()).cast());
                before = before.wrapping_add(branch.starts().get_unchecked(rank).get());
            }
            (Tree::from_storage(up(branch.as_child()).cast()), Some(before))
        }
    }

    /// The tree whose root or end this is.
    #[cfg(any(test, fuzzing))]
    pub fn owner(self) -> Option<Tree> {
        let up = self.link().up.get().filter(|_| self.link().rank.get() == TOP)?;
        // SAFETY: only `set_owner` stores an address with that rank, and a tree outlives its parts.
        Some(unsafe { Tree::from_storage(up.cast()) })
    }

    #[inline]
    pub fn set_owner(self, tree: Tree) {
        self.link().up.set(Some(tree.storage().cast()));
        self.link().rank.set(TOP);
    }

    #[inline(always)]
    pub(super) fn set_parent(self, parent: Branch, rank: usize) {
        self.link().up.set(Some(parent.0.cast()));
        self.link().rank.set(rank as u8);
    }

    /// Tells every branch above that this child grew by `delta`.
    #[inline]
    pub fn resize(self, delta: isize) {
        self.parent().inspect(|&(parent, rank)| parent.resize_from(rank, delta));
    }
}

impl Branch {
    /// The branch above, and this one's rank in it.
    #[inline(always)]
    pub fn parent(self) -> Option<(Branch, usize)> {
        self.as_child().parent_and_hint()
    }

    /// The rank of one of this branch's children. Cannot panic.
    #[inline(always)]
    fn rank_of(self, child: Child) -> usize {
        // SAFETY: it is asked only about ranks below the count.
        let is_at = |rank: usize| unsafe { self.child_unchecked(rank) } == child;
        let hint = usize::from(child.link().rank.get());
        if hint < self.count() && is_at(hint) {
            return hint;
        }
        crate::cpu::cold_path();
        (0..self.count()).take_while(|&rank| !is_at(rank)).count()
    }
}
