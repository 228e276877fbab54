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

pub const TOP: u8 = u8::MAX;

/// The first fields of both a leaf and a branch. Each keeps other fields in this struct's padding,
/// so no reference to a whole `Link` is ever made.
#[repr(C)]
pub struct Link {
    pub up: Cell<Option<NonNull<()>>>,
    pub rank: Cell<u8>,
}

/// The link of a leaf or of a branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Head(pub(super) NonNull<Link>);

impl Head {
    /// # Safety
    /// `block` is a live leaf or branch.
    pub unsafe fn from_block<T>(block: NonNull<T>) -> Head {
        Head(block.cast())
    }

    pub fn address(self) -> u64 {
        self.0.addr().get() as u64
    }

    fn up(&self) -> &Cell<Option<NonNull<()>>> {
        // SAFETY: a handle is used only while its block lives.
        unsafe { &(*self.0.as_ptr()).up }
    }

    fn rank(&self) -> &Cell<u8> {
        // SAFETY: a handle is used only while its block lives.
        unsafe { &(*self.0.as_ptr()).rank }
    }

    pub fn has_parent(self) -> bool {
        self.rank().get() != TOP
    }

    /// The branch above, and this child's rank in it.
    pub fn parent(self) -> Option<(Branch, usize)> {
        let (parent, _) = self.parent_and_hint()?;
        Some((parent, parent.rank_of(self)))
    }

    fn parent_and_hint(self) -> Option<(Branch, usize)> {
        let up = self.up().get().filter(|_| self.has_parent())?;
        Some((Branch(up.cast()), self.rank().get().into()))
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
            let up = |child: Head| child.up().get().unwrap_unchecked();
            if !self.has_parent() {
                return (Tree::from_storage(up(self).cast()), None);
            }
            let mut branch = Branch(up(self).cast());
            let mut before = branch.starts().get_unchecked(branch.rank_of(self)).get();
            while branch.head().has_parent() {
                let rank = usize::from(branch.head().rank().get());
                branch = Branch(up(branch.head()).cast());
                before = before.wrapping_add(branch.starts().get_unchecked(rank).get());
            }
            (Tree::from_storage(up(branch.head()).cast()), Some(before))
        }
    }

    /// `climb`, for the tree alone.
    ///
    /// # Safety
    /// The child is linked into a tree.
    pub unsafe fn top(mut self) -> Tree {
        while let Some((parent, _)) = self.parent_and_hint() {
            self = parent.head();
        }
        // SAFETY: passed on from the caller.
        unsafe { self.climb() }.0
    }

    /// The tree whose root or end this is.
    #[cfg(any(test, fuzzing))]
    pub fn owner(self) -> Option<Tree> {
        let up = self.up().get().filter(|_| self.rank().get() == TOP)?;
        // SAFETY: only `set_owner` stores an address with that rank, and a tree outlives its parts.
        Some(unsafe { Tree::from_storage(up.cast()) })
    }

    pub fn set_owner(self, tree: Tree) {
        self.up().set(Some(tree.storage().cast()));
        self.rank().set(TOP);
    }

    /// Corrects a leaf's hint, for a caller that knows its true rank.
    pub fn hint_rank(self, rank: usize) {
        self.rank().set(rank as u8);
    }

    pub(super) fn is_under(self, branch: Branch) -> bool {
        self.parent_and_hint().is_some_and(|(parent, _)| parent == branch)
    }

    pub(super) fn set_parent(self, parent: Branch, rank: usize) {
        self.up().set(Some(parent.0.cast()));
        self.rank().set(rank as u8);
    }

    /// Tells every branch above that this child grew by `delta`.
    pub fn resize(self, delta: isize) {
        self.parent().inspect(|&(parent, rank)| parent.resize_from(rank, delta));
    }
}

impl Branch {
    /// The branch above, and this one's rank in it.
    pub fn parent(self) -> Option<(Branch, usize)> {
        self.head().parent_and_hint()
    }

    /// The rank of one of this branch's children. Cannot panic.
    fn rank_of(self, child: Head) -> usize {
        // SAFETY: it is asked only about ranks below the count.
        let is_at = |rank: usize| unsafe { self.child_unchecked(rank) } == child;
        let hint = usize::from(child.rank().get());
        if hint < self.count() && is_at(hint) {
            return hint;
        }
        crate::cpu::cold_path();
        (0..self.count()).take_while(|&rank| !is_at(rank)).count()
    }
}
