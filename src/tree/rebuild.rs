//! Changes to the whole tree. Those that can fail fill a draft, and swap it in once it is whole.

use super::branch::Branch;
use super::leaf::Leaf;
use super::storage::floor_of;
use super::{LEAF, Side, Tree};
use crate::memory::NoMemory;

impl Tree {
    /// Appends a copy of each element to the draft that `pick` gives for it, and lists its anchor
    /// there without claiming it. The drafts have been reserved, so no leaf of theirs is replaced,
    /// which would claim them.
    #[inline(always)]
    fn deal(self, mut pick: impl FnMut() -> Tree) -> Result<(), NoMemory> {
        for (leaf, slots) in self.leaves(0..self.len()) {
            let anchors = leaf.anchors().map(|_| {
                let mut by_slot = [None; LEAF];
                leaf.each_anchor(|slot, anchor| by_slot[slot] = Some(anchor));
                by_slot
            });
            for (slot, element) in slots.zip(leaf.elements().iter()) {
                let draft = pick();
                draft.add(Side::Back, element)?;
                if let Some(anchor) = anchors.as_ref().and_then(|by_slot| by_slot[slot]) {
                    let end = draft.end(Side::Back);
                    end.reserve_anchors(1)?;
                    end.list_anchor(end.end() - 1, anchor);
                }
            }
        }
        Ok(())
    }

    /// Replaces the contents with a finished draft, whose anchors now become its own.
    fn adopt(self, draft: Tree) {
        self.take_over(draft);
        self.each_leaf(Leaf::claim_anchors);
    }

    /// Moves the elements marked in `leaving` to `removed`, which is empty.
    pub fn partition(self, leaving: &[bool], removed: Tree) -> Result<(), NoMemory> {
        assert!(leaving.len() == self.len());
        self.sweep_anchors();
        let count = leaving.iter().filter(|&&leaves| leaves).count();
        if count == 0 {
            return Ok(());
        }
        Tree::with_draft(|kept| {
            Tree::with_draft(|gone| {
                kept.reserve(self.len() - count)?;
                gone.reserve(count)?;
                let (drafts, mut marks) = ([kept, gone], leaving.iter());
                self.deal(|| drafts[usize::from(marks.next() == Some(&true))])?;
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
        self.sweep_anchors();
        Tree::with_draft(|draft| {
            if draft.reserve(self.len()).and_then(|()| self.deal(|| draft)).is_ok() {
                self.adopt(draft);
            }
        });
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
        self.sweep_anchors();
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        front.reverse();
        if back != front {
            back.reverse();
        }
        self.set_end(Side::Front, back);
        self.set_end(Side::Back, front);
        if let Some(root) = self.root() {
            reverse_branch(root);
            self.directory.refill(root);
        }
    }
}
