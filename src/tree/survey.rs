//! Questions and chores that visit every leaf.

use super::branch::Branch;
use super::leaf::Leaf;
use super::{Anchor, MIXED, Run, Side, Tree};

impl Branch {
    /// Shows `visit` each leaf below, in order, with its length.
    pub(super) fn each_leaf(self, visit: &mut impl FnMut(Leaf, usize)) {
        if self.height() > 1 {
            return (0..self.count()).for_each(|rank| self.branch(rank).each_leaf(visit));
        }
        self.prefetch_links(0..self.count());
        (0..self.count()).for_each(|rank| visit(self.leaf(rank), self.size(rank)));
    }

    /// The sum of `measure` over this branch and all below it.
    fn sum(self, measure: &dyn Fn(Branch) -> usize) -> usize {
        let below = if self.height() > 1 { self.count() } else { 0 };
        measure(self) + (0..below).map(|rank| self.branch(rank).sum(measure)).sum::<usize>()
    }

    pub(super) fn leaf_count(self) -> usize {
        self.sum(&|branch| if branch.height() == 1 { branch.count() } else { 0 })
    }
}

impl Tree {
    /// Each leaf once, in order, empty ends too.
    #[inline]
    pub(super) fn each_leaf(self, mut visit: impl FnMut(Leaf)) {
        #[inline(never)]
        fn rest(tree: Tree, visit: &mut dyn FnMut(Leaf)) {
            tree.root().inspect(|root| root.each_leaf(&mut |leaf, _| visit(leaf)));
            visit(tree.end(Side::Back));
        }
        visit(self.end(Side::Front));
        if !self.is_lone() {
            rest(self, &mut visit);
        }
    }

    /// The kind that all elements share. `None` for an empty tree too.
    pub fn sole_kind(self) -> Option<u8> {
        let mut sole = None;
        self.each_leaf(|leaf| {
            if !leaf.is_empty() && sole != Some(MIXED) {
                let kind = leaf.elements().kinds.shared();
                sole = Some(if sole.is_none_or(|sole| sole == kind) { kind } else { MIXED });
            }
        });
        sole.filter(|&kind| kind != MIXED)
    }

    pub fn anchor_count(self) -> usize {
        let mut count = 0;
        self.each_leaf(|leaf| count += leaf.anchor_count());
        count
    }

    /// Shows `visit` each anchor with its position, in no order.
    #[inline]
    pub fn each_anchor(self, mut visit: impl FnMut(usize, Anchor)) {
        let mut first = 0_usize;
        self.each_leaf(|leaf| {
            let offset = first.wrapping_sub(leaf.start());
            leaf.each_anchor(|slot, anchor| visit(offset.wrapping_add(slot), anchor));
            first += leaf.len();
        });
    }

    /// Frees the anchors that the host has released.
    pub fn sweep_anchors(self) {
        self.each_leaf(Leaf::sweep_anchors);
    }

    /// Detaches every anchor, and on the way shows `look` the elements.
    #[inline]
    pub fn detach_anchors(self, mut look: impl FnMut(Run<'_>)) {
        self.each_leaf(|leaf| {
            leaf.detach_anchors();
            look(leaf.elements());
        });
    }

    /// Bytes held from the allocator, beyond the tree's own block. Those that it shares count in full.
    pub fn memory(self) -> usize {
        let own = |branch: Branch| Branch::BLOCK_SIZE + branch.sums_memory();
        let size = |branch: Branch| own(branch) + branch.image().map_or(0, own);
        let branches = self.root().map_or(0, |root| root.sum(&size));
        let mut bytes = branches + self.directory.memory() + self.spare().map_or(0, Leaf::memory);
        let anchors =
            |leaf: Leaf| (!self.is_snapshot()).then(|| leaf.anchors())?.map(|it| it.memory());
        self.each_leaf(|leaf| bytes += leaf.memory() + anchors(leaf).unwrap_or(0));
        bytes
    }
}
