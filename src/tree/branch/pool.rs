//! Branches that are in no tree.

use super::{Branch, Child, TOP};
use crate::memory::NoMemory;
use crate::tree::ColumnSet;
use smallvec::SmallVec;
use std::mem::ManuallyDrop;
use std::ops::Deref;

/// Owns a branch that no tree or branch leads to. Dropping it frees that branch alone, so its
/// children must first have been given to another.
pub struct Piece(pub(super) Branch);

impl Piece {
    /// # Safety
    /// No tree or branch leads to the branch, and it has no other owner.
    pub unsafe fn new(branch: Branch) -> Piece {
        branch.block().rank.set(TOP);
        Piece(branch)
    }

    /// An empty branch, with a table of sums for each of these columns.
    pub fn empty(height: usize, columns: ColumnSet) -> Result<Piece, NoMemory> {
        let piece = Piece(Branch::new(height)?);
        piece.accept_sums(columns).map(|()| piece)
    }

    /// Gives the branch up to the tree or branch that it is joining.
    pub fn keep(self) -> Branch {
        ManuallyDrop::new(self).0
    }

    pub fn into_child(self) -> Child {
        Child::Branch(self.keep())
    }

    /// Frees this branch and all below it, and has `free` take each leaf, in order. A child that
    /// has been linked into another branch or tree is passed over.
    pub fn dismantle(self, free: &impl Fn(super::Leaf)) {
        self.forget_own_image();
        for child in self.children().filter(|child| child.head().is_under(*self)) {
            match child {
                Child::Leaf(leaf) => free(leaf),
                // SAFETY: only this branch leads to it, and is about to be freed.
                Child::Branch(branch) => unsafe { Piece::new(branch) }.dismantle(free),
            }
        }
    }
}

impl Deref for Piece {
    type Target = Branch;

    fn deref(&self) -> &Branch {
        &self.0
    }
}

impl Drop for Piece {
    fn drop(&mut self) {
        // SAFETY: nothing else leads to it.
        unsafe { self.0.free() }
    }
}

/// Empty branches that were allocated before a change, so that the change itself cannot fail.
pub struct Pool(SmallVec<[Piece; 64]>);

impl Pool {
    pub fn new() -> Pool {
        Pool(SmallVec::new())
    }

    /// Each new branch can take children that use any of these columns.
    pub fn reserve(&mut self, count: usize, columns: ColumnSet) -> Result<(), NoMemory> {
        // A change needs at most four branches a level, and no tree has sixteen levels.
        assert!(self.0.len() + count <= self.0.inline_size());
        (0..count).try_for_each(|_| Piece::empty(0, columns).map(|piece| self.0.push(piece)))
    }

    pub fn take(&mut self, height: usize) -> Piece {
        let piece = self.0.pop().expect("enough branches were reserved");
        piece.block().height.set(height as u8);
        piece
    }

    /// Puts `child` under a chain of only children, whose top has that height.
    pub fn lift(&mut self, mut child: Child, size: usize, height: usize) -> Child {
        while child.height() < height {
            let above = self.take(child.height() + 1);
            above.insert(0, child, size);
            child = above.into_child();
        }
        child
    }
}
