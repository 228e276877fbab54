//! Weights by position, and positions by weight, in any one column.
//!
//! Callers check that no weight is negative, and that no total passes `MINI_MAX_WEIGHT` by more
//! than plain elements can add. The searches are inlined, so that the exports for column 0 do not
//! spend instructions on finding their column.
#![forbid(unsafe_code)]

use super::branch::{Branch, TO_READ};
use super::{Anchor, ColumnSet, LEAF, Place, Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

impl Place {
    pub fn weight(self, column: usize) -> i64 {
        self.leaf.weights().get(column, self.slot)
    }

    #[inline]
    fn set_weight(self, tree: Tree, column: usize, weight: i64) -> Result<(), NoMemory> {
        if self.weight(column) != weight {
            let leaf = tree.write(self.leaf)?;
            leaf.accept_weights(ColumnSet::only(column))?;
            leaf.set_weights(column, self.slot, &[weight]);
        }
        Ok(())
    }
}

impl Anchor {
    pub fn set_weight(&self, column: usize, weight: i64) -> Result<(), NoMemory> {
        self.place().map_or(Ok(()), |place| place.set_weight(place.tree(), column, weight))
    }
}

impl Tree {
    fn trunk_weight(self, column: usize) -> i64 {
        self.root().map_or(0, |root| root.total() as i64 + root.surplus(column))
    }

    #[inline]
    pub fn total_weight(self, column: usize) -> i64 {
        let ends = self.distinct_ends().map(|end| end.weights().total(column));
        ends.sum::<i64>() + self.trunk_weight(column)
    }

    /// `None` if `position` is outside.
    pub fn weight(self, column: usize, position: usize) -> Option<i64> {
        Some(self.find(position)?.place.weight(column))
    }

    /// The weight of the elements before `position`, which is at most the length.
    #[inline(always)]
    pub fn offset(self, column: usize, position: usize) -> i64 {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        let (mut within, mut offset) = (self.inner(position), front.weights().total(column));
        if position <= front.len() {
            return front.weights().before(column, front.start() + position, offset);
        }
        let Some(mut branch) = self.root().filter(|root| within < root.total()) else {
            let (slot, back) = (back.start() + within - self.trunk_len(), back.weights());
            return offset
                + self.trunk_weight(column)
                + back.before(column, slot, back.total(column));
        };
        loop {
            let rank;
            (rank, within) = branch.find::<TO_READ>(within);
            let Range { start, end } = branch.offsets(column, rank);
            offset += start;
            if branch.height() == 1 {
                let weights = branch.weights_of(column, rank, within);
                return offset + weights.before(column, within, end - start);
            }
            branch = branch.branch(rank);
        }
    }

    /// The position of the element that covers `offset`, which is below the total, and how far into
    /// it that is.
    #[inline(always)]
    pub fn cover(self, column: usize, offset: i64) -> (usize, i64) {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back).weights());
        let (in_front, in_trunk) = (front.weights().total(column), self.trunk_weight(column));
        let inner = offset - in_front;
        if inner < 0 {
            return front.weights().cover(column, offset, in_front);
        }
        let (passed, within) = match self.root().filter(|_| inner < in_trunk) {
            Some(root) => cover_under(root, column, inner),
            None => {
                let (passed, within) = back.cover(column, inner - in_trunk, back.total(column));
                (self.trunk_len() + passed, within)
            }
        };
        (front.len() + passed, within)
    }

    /// The columns that may have a weight other than 1.
    pub fn weighted(self) -> ColumnSet {
        let in_end = |side| self.end(side).weights().in_use();
        in_end(Side::Front) | in_end(Side::Back) | self.summed()
    }

    /// Whether some element really has a weight other than 1. A refused change can leave a column
    /// of ones behind.
    pub fn has_weights(self) -> bool {
        let mut needed = self.leaves(0..self.len()).map(|(leaf, at)| leaf.weights().needed_by(at));
        !self.weighted().is_empty() && needed.any(|columns| !columns.is_empty())
    }

    /// Fills `out` with the weights from position `first` on.
    pub fn read_weights(self, column: usize, first: usize, out: &mut [i64]) {
        for (leaf, (slots, at)) in self.shares(first..first + out.len()) {
            leaf.weights().read(column, slots.clone(), &mut out[at - first..][..slots.len()]);
        }
    }

    pub fn set_weight(self, column: usize, position: usize, weight: i64) -> Result<(), NoMemory> {
        self.find(position)
            .expect("the position was checked")
            .place
            .set_weight(self, column, weight)
    }

    /// Gives every element the weights that another tree has from `first` on. This tree must have
    /// no weights yet.
    pub fn copy_weights(self, source: Tree, first: usize) -> Result<(), NoMemory> {
        let mut buffer = [0; LEAF];
        for (leaf, (slots, at)) in source.shares(first..first + self.len()) {
            for column in leaf.weights().in_use().iter() {
                leaf.weights().read(column, slots.clone(), &mut buffer[..slots.len()]);
                self.set_weights(column, at - first, &buffer[..slots.len()])?;
            }
        }
        Ok(())
    }

    /// Sets the weights from position `first` on: all of them, or none. A leaf that has those
    /// weights already is not written, so it stays shared.
    pub fn set_weights(self, column: usize, first: usize, weights: &[i64]) -> Result<(), NoMemory> {
        let shares = || {
            self.shares(first..first + weights.len())
                .map(|(leaf, (slots, at))| {
                    (leaf, (slots.start, &weights[at - first..][..slots.len()]))
                })
                .filter(|&(leaf, (slot, share))| !leaf.weights().are(column, slot, share))
        };
        self.write_all(
            shares,
            |leaf, _| leaf.accept_weights(ColumnSet::only(column)),
            |leaf, (slot, share)| leaf.set_weights(column, slot, share),
        )
    }
}

/// `Tree::cover`, for what is under a branch.
#[inline(always)]
fn cover_under(mut branch: Branch, column: usize, mut offset: i64) -> (usize, i64) {
    let mut before = 0;
    loop {
        let rank = branch.cover(column, offset);
        let Range { start, end } = branch.offsets(column, rank);
        (before, offset) = (before + branch.start(rank), offset - start);
        if branch.height() == 1 {
            let likely = offset as f32 / (end - start) as f32 * branch.size(rank) as f32;
            let weights = branch.weights_of(column, rank, likely as u16 as usize);
            let (passed, within) = weights.cover(column, offset, end - start);
            return (before + passed, within);
        }
        branch = branch.branch(rank);
    }
}
