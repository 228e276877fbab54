//! Branches allocated before a change, so that the change itself cannot fail.
//!
//! Invariant: a branch in the pool is empty, and has never been linked.

use super::{Branch, Child};
use crate::memory::NoMemory;
use smallvec::SmallVec;
use std::mem::ManuallyDrop;

/// It never spills, so there is nothing of its own to drop.
pub struct Pool(ManuallyDrop<SmallVec<[Branch; 64]>>);

impl Pool {
    #[inline]
    pub fn new() -> Pool {
        Pool(ManuallyDrop::new(SmallVec::new()))
    }

    pub fn reserve(&mut self, count: usize) -> Result<(), NoMemory> {
        // A change needs at most four branches a level, and no tree has sixteen levels.
        assert!(self.0.len() + count <= self.0.inline_size());
        for _ in 0..count {
            self.0.push(Branch::new(0)?);
        }
        Ok(())
    }

    pub fn take(&mut self, height: usize) -> Branch {
        let branch = self.0.pop().expect("enough branches were reserved");
        branch.block().height.set(height as u32);
        branch
    }

    /// Puts `child`, of height `from`, under a chain of only children up to height `to`.
    pub fn lift(&mut self, mut child: Child, size: usize, from: usize, to: usize) -> Child {
        for height in from + 1..=to {
            let branch = self.take(height);
            branch.insert(0, child, size);
            child = branch.as_child();
        }
        child
    }
}

impl Drop for Pool {
    #[inline]
    fn drop(&mut self) {
        for branch in self.0.iter() {
            // SAFETY: a branch still in the pool was never linked.
            unsafe { branch.free() }
        }
    }
}
