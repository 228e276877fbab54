//! Questions and chores that visit every leaf.
#![forbid(unsafe_code)]

use super::anchors::Record;
use super::branch::Branch;
use super::leaf::Leaf;
use super::{MIXED, Side, Tree};
use std::ops::Range;

impl Branch {
    /// Shows `visit` each leaf below, in order, with its length.
    pub(super) fn each_leaf(self, visit: &mut impl FnMut(Leaf, usize)) {
        if self.height() > 1 {
            return self.branches().for_each(|branch| branch.each_leaf(visit));
        }
        self.prefetch_links(0..self.count());
        (0..self.count()).for_each(|rank| visit(self.leaf(rank), self.size(rank)));
    }

    /// The sum of `measure` over this branch and all below it.
    fn sum(self, measure: &dyn Fn(Branch) -> usize) -> usize {
        measure(self) + self.branches().map(|branch| branch.sum(measure)).sum::<usize>()
    }

    pub(super) fn leaf_count(self) -> usize {
        self.sum(&|branch| if branch.height() == 1 { branch.count() } else { 0 })
    }
}

impl Tree {
    /// Each leaf once, in order, empty ends too.
    pub(super) fn each_leaf(self, mut visit: impl FnMut(Leaf)) {
        visit(self.end(Side::Front));
        if !self.is_lone() {
            self.root().inspect(|root| root.each_leaf(&mut |leaf, _| visit(leaf)));
            visit(self.end(Side::Back));
        }
    }

    /// The kind that all elements share. `None` for an empty tree too.
    pub fn sole_kind(self) -> Option<u8> {
        let mut sole = None;
        self.each_leaf(|leaf| {
            if !leaf.is_empty() && sole != Some(MIXED) {
                let kind = leaf.sole_kind();
                sole = Some(if sole.is_none_or(|sole| sole == kind) { kind } else { MIXED });
            }
        });
        sole.filter(|&kind| kind != MIXED)
    }

    /// `each_leaf`, for a visit that may use what only a leaf's live holder may.
    pub(super) fn each_own_leaf(self, visit: impl FnMut(Leaf)) {
        self.assert_live();
        self.each_leaf(visit);
    }

    pub fn anchor_count(self) -> usize {
        let mut count = 0;
        self.each_own_leaf(|leaf| count += leaf.anchors().len());
        count
    }

    /// Shows `visit` each anchor at `positions` with its position, in no order.
    pub(super) fn each_anchor(self, positions: Range<usize>, mut visit: impl FnMut(usize, Record)) {
        self.assert_live();
        for (leaf, (slots, first)) in self.shares(positions) {
            leaf.anchors().each(|slot, anchor| {
                if slots.contains(&slot) {
                    visit(first + (slot - slots.start), anchor);
                }
            });
        }
    }

    /// Shows `visit` the position of each element that has an anchor, in no order.
    pub fn each_anchored(self, mut visit: impl FnMut(usize)) {
        self.each_anchor(0..self.len(), |position, _| visit(position));
    }

    /// Frees the anchors that the host has released.
    pub fn sweep_anchors(self) {
        self.each_own_leaf(|leaf| leaf.anchors().sweep());
    }

    /// Detaches every anchor, and gives the highest kind among the elements. Lasting anchors keep their values if
    /// `keeps`.
    pub fn detach_anchors(self, keeps: bool) -> u8 {
        let mut highest = 0;
        self.each_own_leaf(|leaf| {
            leaf.anchors().detach_all(keeps);
            highest = leaf.highest_kind().max(highest);
        });
        highest
    }

    /// Bytes held from the allocator, beyond the tree's own block. Those that it shares count in full.
    pub fn memory(self) -> usize {
        let own = |branch: Branch| Branch::BLOCK_SIZE + branch.sums_memory();
        let size = |branch: Branch| own(branch) + branch.image().map_or(0, own);
        let branches = self.root().map_or(0, |root| root.sum(&size));
        let spare = self.spare().map_or(0, |spare| spare.memory(true));
        let mut bytes = branches + self.directory.memory() + spare;
        self.each_leaf(|leaf| bytes += leaf.memory(!self.is_snapshot()));
        bytes
    }
}
