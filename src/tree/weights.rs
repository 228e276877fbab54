//! Weights by position, and positions by weight.
//!
//! Callers keep each weight from 0 up, and the total near `MINI_MAX_WEIGHT` at most.

use super::branch::{Branch, TO_READ};
use super::leaf::{Leaf, are_ones};
use super::{Place, Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

impl Place {
    #[inline]
    pub fn weight(self) -> i64 {
        self.leaf.weight(self.slot)
    }
}

impl Tree {
    #[inline]
    fn trunk_weight(self) -> i64 {
        self.root().map_or(0, |root| root.total() as i64 + root.surplus())
    }

    #[inline]
    pub fn total_weight(self) -> i64 {
        self.distinct_ends().map(Leaf::total_weight).sum::<i64>() + self.trunk_weight()
    }

    /// The weight of the elements before `position`, which is at most the length.
    pub fn offset(self, position: usize) -> i64 {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        if position <= front.len() {
            return front.weight_before(front.start() + position, front.total_weight());
        }
        let (mut within, mut offset) = (self.inner(position), front.total_weight());
        let Some(mut branch) = self.root().filter(|root| within < root.total()) else {
            let slot = back.start() + within - self.trunk_len();
            return offset + self.trunk_weight() + back.weight_before(slot, back.total_weight());
        };
        loop {
            let rank;
            (rank, within) = branch.find::<TO_READ>(within);
            let Range { start, end } = branch.offsets(rank);
            offset += start;
            if branch.height() == 1 {
                return offset
                    + branch.leaf_to_weigh(rank, within).weight_before(within, end - start);
            }
            branch = branch.branch(rank);
        }
    }

    /// The position of the element that covers `offset`, which is below the total, and how far into
    /// it that is.
    pub fn cover(self, offset: i64) -> (usize, i64) {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        let inner = offset - front.total_weight();
        if inner < 0 {
            return front.cover(offset, front.total_weight());
        }
        let (passed, within) = match self.root().filter(|_| inner < self.trunk_weight()) {
            Some(root) => cover_under(root, inner),
            None => {
                let (passed, within) = back.cover(inner - self.trunk_weight(), back.total_weight());
                (self.trunk_len() + passed, within)
            }
        };
        (front.len() + passed, within)
    }

    /// False only if every element weighs 1.
    #[inline]
    pub fn has_weights(self) -> bool {
        let has_column = |side| self.end(side).is_weighted();
        has_column(Side::Front)
            || has_column(Side::Back)
            || self.root().is_some_and(|root| !root.is_even())
    }

    /// Shows `visit` each stretch of `positions` that has a column: how far in it starts, and its weights.
    pub fn each_weighted<E>(
        self,
        positions: Range<usize>,
        mut visit: impl FnMut(usize, &[i64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut done = 0;
        self.leaves(positions).try_for_each(|(leaf, slots)| {
            done += slots.len();
            leaf.weights(slots).map_or(Ok(()), |weights| visit(done - weights.len(), weights))
        })
    }

    /// Sets the weight at a place that has just been found.
    #[inline]
    pub fn set_weight(self, Place { leaf, slot }: Place, weight: i64) -> Result<(), NoMemory> {
        if leaf.weight(slot) != weight {
            let leaf = self.write(leaf)?;
            leaf.accept_weights()?;
            leaf.set_weight(slot, weight);
        }
        Ok(())
    }

    /// Sets the weights from position `first` on: all of them, or none.
    pub fn set_weights(self, first: usize, weights: &[i64]) -> Result<(), NoMemory> {
        let shares = || {
            let mut rest = weights;
            self.leaves(first..first + weights.len())
                .map(move |(leaf, slots)| {
                    (leaf, rest.split_off(..slots.len()).unwrap_or_default(), slots)
                })
                .filter(|(leaf, share, _)| leaf.is_weighted() || !are_ones(share))
        };
        let outcome = shares().try_for_each(|(leaf, _, _)| {
            let leaf = self.write(leaf)?;
            leaf.accept_weights().map(|()| _ = leaf.leave())
        });
        for (leaf, share, slots) in shares().filter(|(leaf, _, _)| !leaf.is_sealed()) {
            let leaf = self.write_reserved(leaf);
            if outcome.is_ok() {
                leaf.set_weights(slots, Some(share));
            }
        }
        outcome
    }

    /// Ends each change to the trunk's shape.
    #[inline]
    pub(super) fn reweigh(self) {
        self.root().filter(|root| root.is_stale()).inspect(|root| root.reweigh());
    }
}

/// `Tree::cover`, for what is under a branch.
#[inline]
fn cover_under(mut branch: Branch, mut offset: i64) -> (usize, i64) {
    let mut before = 0;
    loop {
        let rank = branch.cover(offset);
        let Range { start, end } = branch.offsets(rank);
        (before, offset) = (before + branch.start(rank), offset - start);
        if branch.height() == 1 {
            let likely = offset as f32 / (end - start) as f32 * branch.size(rank) as f32;
            let leaf = branch.leaf_to_weigh(rank, likely as u16 as usize);
            let (passed, within) = leaf.cover(offset, end - start);
            return (before + passed, within);
        }
        branch = branch.branch(rank);
    }
}
