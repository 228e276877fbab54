//! Changes to the whole tree. Those that can fail fill a draft, and swap it in once it is whole.

use super::branch::Branch;
use super::leaf::Leaf;
use super::storage::floor_of;
use super::{Place, Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

impl Tree {
    /// Appends a copy of an element to a draft, and lists its anchor without claiming it.
    #[inline(always)]
    fn append_copy(self, from: Place) -> Result<(), NoMemory> {
        self.add(Side::Back, from.read())?;
        if let Some(anchor) = from.leaf.anchor_at(from.slot) {
            let leaf = self.end(Side::Back);
            leaf.reserve_anchors(1)?;
            leaf.list_anchor(leaf.end() - 1, anchor);
            self.anchored.set(true);
        }
        Ok(())
    }

    /// Replaces the contents with a finished draft, whose anchors now become its own.
    fn adopt(self, draft: Tree) {
        self.take_over(draft);
        if self.may_have_anchors() {
            self.leaves(0..self.len()).for_each(|(leaf, _)| leaf.claim_anchors());
        }
    }

    /// An empty end is at no position, but may still have a table.
    fn leaves_and_ends(self, positions: Range<usize>) -> impl Iterator<Item = Leaf> {
        let empty_ends =
            Side::BOTH.map(|side| self.end(side)).into_iter().filter(|end| end.is_empty());
        self.leaves(positions).map(|(leaf, _)| leaf).chain(empty_ends)
    }

    /// Frees the released anchors of the leaves at `positions`, for a change that visits them all.
    pub(super) fn sweep_anchors(self, positions: Range<usize>) {
        if self.may_have_anchors() {
            let mut has_more = positions.len() < self.len();
            for leaf in self.leaves_and_ends(positions) {
                leaf.sweep_anchors();
                has_more |= leaf.anchors().is_some();
            }
            self.anchored.set(has_more);
        }
    }

    /// Makes element `i` the old element `order[i]`. `order` has each position once.
    pub fn permute(self, mut order: impl Iterator<Item = usize>) -> Result<(), NoMemory> {
        self.sweep_anchors(0..self.len());
        Tree::with_draft(|draft| {
            // Reserving also means that no listed anchor is claimed by a leaf that grows.
            draft.reserve(self.len())?;
            order.try_for_each(|position| draft.append_copy(self.locate(position)))?;
            self.adopt(draft);
            Ok(())
        })
    }

    /// Moves the elements marked in `leaving` to `removed`, which is empty.
    pub fn partition(self, leaving: &[bool], removed: Tree) -> Result<(), NoMemory> {
        assert!(leaving.len() == self.len());
        self.sweep_anchors(0..self.len());
        let count = leaving.iter().filter(|&&leaves| leaves).count();
        if count == 0 {
            return Ok(());
        }
        Tree::with_draft(|kept| {
            Tree::with_draft(|gone| {
                kept.reserve(self.len() - count)?;
                gone.reserve(count)?;
                let (drafts, mut marks) = ([kept, gone], leaving.iter());
                for (leaf, slots) in self.leaves(0..self.len()) {
                    for (slot, &leaves) in slots.zip(&mut marks) {
                        drafts[usize::from(leaves)].append_copy(Place { leaf, slot })?;
                    }
                }
                self.adopt(kept);
                removed.adopt(gone);
                Ok(())
            })
        })
    }

    /// Moves a tree that has become short into a leaf of the right size, if there is memory.
    #[inline]
    pub(super) fn shrink(self) {
        if self.len() < floor_of(self.end(Side::Front)) {
            self.compact();
        }
    }

    #[cold]
    fn compact(self) {
        _ = self.permute(0..self.len());
    }

    pub fn detach_anchors(self) {
        if self.anchored.replace(false) {
            self.leaves_and_ends(0..self.len()).for_each(Leaf::detach_anchors);
        }
    }

    /// Never needs memory.
    pub fn reverse(self) {
        fn reverse_branch(branch: Branch) {
            branch.reverse_children();
            for rank in 0..branch.count() {
                match branch.height() {
                    1 => branch.leaf(rank).reverse(),
                    _ => reverse_branch(branch.branch(rank)),
                }
            }
        }
        self.sweep_anchors(0..self.len());
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        front.reverse();
        if back != front {
            back.reverse();
        }
        self.set_end(Side::Front, back);
        self.set_end(Side::Back, front);
        self.root().inspect(|&root| reverse_branch(root));
        self.directory.reverse();
    }
}
