//! Balancing siblings: filling those that are too small, and relieving a leaf that is full.
#![forbid(unsafe_code)]

use super::branch::{Branch, TO_EDIT};
use super::gate::Reshaping;
use super::leaf::Leaf;
use super::{FANOUT, LEAF, MIN_BRANCH, MIN_LEAF, Side};
use crate::memory::NoMemory;

/// Siblings merge only if that leaves some room, so that the next insert does not split them.
const fn merge_limit(capacity: usize) -> usize {
    capacity * 7 / 8
}

/// The smaller neighbour of child `rank`. There is at least one.
fn smaller_neighbour(parent: Branch, rank: usize) -> usize {
    let has_next = rank + 1 < parent.count();
    if rank == 0 || (has_next && parent.size(rank + 1) < parent.size(rank - 1)) {
        rank + 1
    } else {
        rank - 1
    }
}

/// Decides how to merge or even out two siblings, each given with its size. Returns the one that
/// gives, the side that it gives from, how many it gives, and the one that takes.
fn plan<T>(left: (T, usize), right: (T, usize), capacity: usize) -> (T, Side, usize, T) {
    let sum = left.1 + right.1;
    let share = if sum <= merge_limit(capacity) { sum } else { sum / 2 };
    match share.checked_sub(left.1) {
        Some(count) => (right.0, Side::Front, count, left.0),
        None => (left.0, Side::Back, left.1 - share, right.0),
    }
}

impl Reshaping {
    /// Merges leaf `rank` with the next, or evens them out.
    fn balance_leaves(&self, parent: Branch, rank: usize) -> Result<(), NoMemory> {
        let (left, right) = (self.resize(parent.leaf(rank))?, self.resize(parent.leaf(rank + 1))?);
        let (from, side, count, to) = match plan((&left, left.len()), (&right, right.len()), LEAF) {
            // Each anchor that moves is a cache miss, so a merge keeps the leaf that has more.
            (from, _, count, to)
                if count == from.len() && from.anchors().len() > to.anchors().len() =>
            {
                (&left, Side::Back, left.len(), &right)
            }
            plan => plan,
        };
        left.prefetch(left.len().min(LEAF / 2)..LEAF);
        right.prefetch(0..right.len());
        to.prepare_for(***from, count)?;
        from.give(side, count, to);
        let (from, _, right) = (***from, left.settle(), right.settle());
        parent.move_border(rank, right.len());
        if from.is_empty() {
            self.recycle(parent.take_leaf(rank + usize::from(from == right)));
        }
        Ok(())
    }

    /// Merges branch `rank` with the next, which needs no memory, or evens them out.
    fn balance_branches(parent: Branch, rank: usize) -> Result<(), NoMemory> {
        let (left, right) = (parent.branch(rank), parent.branch(rank + 1));
        let (from, side, count, to) = plan((left, left.count()), (right, right.count()), FANOUT);
        if count < from.count() {
            to.accept_sums(from.summed())?;
            from.give(side, count, to);
            parent.move_border(rank, right.total());
        } else {
            parent.move_border(rank, 0);
            left.absorb(parent.take_branch(rank + 1));
        }
        Ok(())
    }

    /// Mends both sides of the border before the trunk's element `position`.
    pub(super) fn mend_seam(&self, position: usize) {
        for position in [position.wrapping_sub(1), position] {
            if position < self.trunk_len() {
                self.mend(position);
            }
        }
    }

    /// Fills everything that is too small on the way to the trunk's element `position`.
    /// A part stays small if there is no memory for the columns that its neighbour would bring.
    pub(super) fn mend(&self, position: usize) {
        while self.mend_downwards(position) {}
    }

    /// Works down from the root, and returns true if a merge has left a branch above too small.
    fn mend_downwards(&self, mut position: usize) -> bool {
        self.lower();
        let Some(mut branch) = self.root().filter(|root| root.count() > 1) else { return false };
        loop {
            let (rank, within) = branch.find::<TO_EDIT>(position);
            let pair = || rank.min(smaller_neighbour(branch, rank));
            if branch.height() == 1 {
                if branch.size(rank) >= MIN_LEAF || self.balance_leaves(branch, pair()).is_err() {
                    return false;
                }
            } else if branch.branch(rank).count() < MIN_BRANCH {
                if Self::balance_branches(branch, pair()).is_err() {
                    return false;
                }
            } else {
                (branch, position) = (branch.branch(rank), within);
                continue;
            }
            if branch.count() < if branch.parent().is_some() { MIN_BRANCH } else { 3 } {
                return true;
            }
        }
    }

    /// Makes room in a full leaf of the trunk. Spilling into a neighbour keeps leaves about three
    /// quarters full, where splitting alone would leave them half full.
    pub(super) fn relieve(&self, leaf: Leaf) -> Result<(), NoMemory> {
        let (parent, rank) = leaf.head().parent().expect("the leaf is in the trunk");
        if parent.count() > 1 {
            let neighbour = smaller_neighbour(parent, rank);
            if parent.size(neighbour) < merge_limit(LEAF) {
                return self.balance_leaves(parent, rank.min(neighbour));
            }
        }
        self.split(leaf)
    }
}
