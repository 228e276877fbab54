//! A restore in which anchors follow their elements.
//!
//! An anchor in a part that the two versions share, in the same order, stays where it is, and is not
//! looked at. The caller says where each of the others goes.
#![forbid(unsafe_code)]

use super::anchors::{Record, Unhooked};
use super::leaf::Leaf;
use super::overlap::Overlap;
use super::restore::Plan;
use super::{Commons, Gap, Place, Tree};
use crate::error::Result;
use crate::memory::{Buffer, NoMemory, Table};
use std::ops::Range;

/// What becomes of an element. The positions are those of the new version.
#[derive(Clone, Copy)]
pub enum Fate {
    GoesTo(usize),
    Removed { follower: Option<usize> },
}

/// A function that is given what the versions are known to share, and some old positions, and
/// returns the fate of each. It must not change the tree, send two elements to one position, or
/// send one into a shared part from outside it.
pub type Foresee<'a> = &'a dyn Fn(&Commons, &[usize]) -> Result<Buffer<Fate>>;

struct Moves(Buffer<(Record, Place, Fate)>);

impl Moves {
    /// Lists the anchors in some ranges of the old version, each with its place and its fate.
    fn plan(
        tree: Tree,
        ranges: impl Iterator<Item = Range<usize>>,
        foresee: impl FnOnce(&[usize]) -> Result<Buffer<Fate>>,
    ) -> Result<Moves> {
        let (mut positions, mut records, mut outcome) = (Buffer::new(), Buffer::new(), Ok(()));
        for range in ranges {
            tree.each_anchor(range, |position, record| {
                outcome = outcome
                    .and_then(|()| positions.push(position))
                    .and_then(|()| records.push(record));
            });
        }
        outcome?;
        let fates = if records.is_empty() { Buffer::new() } else { foresee(&positions)? };
        assert!(fates.len() == records.len());
        let place = |record: Record| record.place().expect("its leaf lists it");
        let moves = records.iter().zip(fates).map(|(&record, fate)| (record, place(record), fate));
        Ok(Moves(Buffer::collect(moves)?))
    }

    /// Makes room for the anchors in the leaves that will have their positions.
    fn reserve(&self, len: usize, leaf_at: impl Fn(usize) -> Leaf) -> Result<(), NoMemory> {
        let mut arrivals = Table::<(Leaf, usize)>::new();
        for &(_, _, fate) in self.0.iter() {
            let Fate::GoesTo(position) = fate else { continue };
            assert!(position < len);
            let leaf = leaf_at(position);
            match arrivals.get_mut(leaf.head().address()) {
                Some((_, count)) => *count += 1,
                None => _ = arrivals.insert(leaf.head().address(), (leaf, 1))?,
            }
        }
        let outcome =
            arrivals.values().try_for_each(|&(leaf, count)| leaf.anchors().reserve(count));
        outcome
            .inspect_err(|_| arrivals.values().for_each(|(leaf, _)| leaf.anchors().free_if_empty()))
    }

    /// `tree` has the new version, and the old leaves have not yet been discarded.
    fn carry_out(self, tree: Tree) {
        // Every anchor leaves before any arrives, since a leaf may be in both versions.
        self.0.iter().for_each(|&(record, old, _)| old.leaf.anchors().unhook(record));
        for &(record, _, fate) in self.0.iter() {
            if let Fate::GoesTo(position) = fate {
                let Place { leaf, slot } = tree.locate(position);
                leaf.anchors().hook(slot, record);
                leaf.note_anchors();
            }
        }
        for &(record, old, fate) in self.0.iter() {
            old.leaf.anchors().free_if_empty();
            if let Fate::Removed { follower } = fate {
                Unhooked(record).detach(old.read(), || tree.try_locate(follower?));
            }
        }
    }
}

impl Tree {
    /// What this tree and another are known to share, without a look at their elements.
    pub fn commons(self, other: Tree) -> Result<Commons, NoMemory> {
        Overlap::of(self, other)?.commons(other.len())
    }

    /// `restore`, with each anchor going where `foresee` says. `holds_frozen` must be true of the
    /// snapshot.
    pub fn revert(self, snapshot: Tree, foresee: Foresee<'_>) -> Result<()> {
        let overlap = Overlap::of(self, snapshot)?;
        let commons = overlap.commons(snapshot.len())?;
        let gaps = commons.gaps(Gap { old: 0..self.len(), new: 0..snapshot.len() });
        let moves = Moves::plan(self, gaps.map(|gap| gap.old), |at| foresee(&commons, at))?;
        let plan = Plan::new(self, snapshot, overlap)?;
        moves.reserve(snapshot.len(), |position| plan.leaf_at(position))?;
        plan.carry_out(self, || moves.carry_out(self));
        Ok(())
    }

    /// `revert` to a tree whose leaves cannot be shared. It takes those of `copy`, which is a new
    /// tree with the same contents.
    pub fn revert_to_copy(self, from: Tree, copy: Tree, foresee: Foresee<'_>) -> Result<()> {
        let all = std::iter::once(0..self.len());
        let moves = Moves::plan(self, all, |at| foresee(&self.commons(from)?, at))?;
        moves.reserve(copy.len(), |position| copy.locate(position).leaf)?;
        moves.carry_out(copy);
        self.clear();
        self.take_over(copy);
        Ok(())
    }
}
