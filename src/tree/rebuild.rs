//! Changes to the whole tree. Those that can fail fill a draft, and swap it in once it is whole.

use super::branch::Branch;
use super::leaf::Leaf;
use super::storage::floor_of;
use super::{Kinds, LEAF, Side, Tree};
use crate::memory::{NoMemory, Store};
use std::ops::Range;

/// The offsets in one leaf of the elements that go to one draft, ascending.
struct Hand {
    /// Any byte may index it.
    offsets: [u8; 256],
    len: usize,
}

impl Hand {
    /// Takes no branch on `is_picked`, which a processor could not predict.
    #[inline(always)]
    fn pick(is_picked: impl Iterator<Item = bool>) -> Hand {
        let (mut offsets, mut len) = ([0; 256], 0);
        for (offset, is_picked) in is_picked.enumerate() {
            offsets[usize::from(len as u8)] = offset as u8;
            len += usize::from(is_picked);
        }
        Hand { offsets, len }
    }
}

impl Tree {
    /// Appends copies of some of a leaf's elements to this draft, and lists their anchors here
    /// without claiming them. The draft has been reserved, so no leaf of its own is replaced, which
    /// would claim them.
    fn take_hand(self, from: Leaf, hand: &Hand) -> Result<(), NoMemory> {
        let (run, offsets, first) = (from.elements(), &hand.offsets[..hand.len], self.len());
        let mut tags = [0; LEAF];
        let kinds = match run.kinds {
            Kinds::All(_) => run.kinds,
            Kinds::Each(all) => {
                tags.iter_mut().zip(offsets).for_each(|(tag, &at)| *tag = all[at as usize]);
                Kinds::Each(&tags[..hand.len])
            }
        };
        self.extend(kinds, hand.len, |done, slots| {
            for (slot, &offset) in slots.iter().zip(&offsets[done..]) {
                slot.store(run.bits[usize::from(offset)]);
            }
        })?;
        if from.is_weighted() {
            self.take_weights(first, from, offsets)?;
        }
        if from.anchors().is_none() {
            return Ok(());
        }
        let mut by_offset = [None; LEAF];
        from.each_anchor(|slot, anchor| by_offset[slot - from.start()] = Some(anchor));
        let mut anchors = offsets.iter().map(|&offset| by_offset[usize::from(offset)]);
        for (leaf, slots) in self.leaves(first..self.len()) {
            for (slot, anchor) in slots.zip(&mut anchors) {
                let Some(anchor) = anchor else { continue };
                leaf.reserve_anchors(1)?;
                leaf.list_anchor(slot, anchor);
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn take_weights(self, first: usize, from: Leaf, offsets: &[u8]) -> Result<(), NoMemory> {
        let mut weights = [1; LEAF];
        for (weight, &offset) in weights.iter_mut().zip(offsets) {
            *weight = from.weight(from.start() + usize::from(offset));
        }
        self.set_weights(first, &weights[..offsets.len()])
    }

    /// Fills an empty draft with `count` elements. `pick` is given each leaf's positions.
    fn deal(
        self,
        draft: Tree,
        count: usize,
        pick: &dyn Fn(Range<usize>) -> Hand,
    ) -> Result<(), NoMemory> {
        self.reserve_writes(0..self.len())?;
        draft.reserve(count)?;
        let mut first = 0;
        self.leaves(0..self.len()).try_for_each(|(leaf, slots)| {
            first += slots.len();
            draft.take_hand(leaf, &pick(first - slots.len()..first))
        })
    }

    /// Replaces the contents with a finished draft, whose anchors now become its own.
    fn adopt(self, draft: Tree) {
        self.take_over(draft);
        self.each_leaf(Leaf::claim_anchors);
    }

    /// Moves the elements marked in `leaving` to `removed`, which is empty. Without one they are
    /// forgotten, and must have no anchors.
    pub fn partition(self, leaving: &[bool], removed: Option<Tree>) -> Result<(), NoMemory> {
        assert!(leaving.len() == self.len() && (removed.is_some() || self.anchor_count() == 0));
        self.sweep_anchors();
        let count_in =
            |marks: &[bool]| marks.iter().fold(0_u8, |sum, &leaves| sum + u8::from(leaves));
        // Bytes are added many at a time.
        let count: usize = leaving.chunks(128).map(|marks| usize::from(count_in(marks))).sum();
        if count == 0 {
            return Ok(());
        }
        let deal = |draft, count, mark: bool| {
            self.deal(draft, count, &|at| match mark {
                true => Hand::pick(leaving[at].iter().copied()),
                false => Hand::pick(leaving[at].iter().map(|&leaves| !leaves)),
            })
        };
        Tree::with_draft(|kept| {
            Tree::with_draft(|gone| {
                deal(kept, self.len() - count, false)?;
                if let Some(removed) = removed {
                    deal(gone, count, true)?;
                    removed.adopt(gone);
                }
                self.adopt(kept);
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
            if self.deal(draft, self.len(), &|all| Hand::pick(all.map(|_| true))).is_ok() {
                self.adopt(draft);
            }
        });
    }

    /// Only the gate can make it fail.
    pub fn reverse(self) -> Result<(), NoMemory> {
        fn reverse_branch(branch: Branch) {
            branch.reverse_children();
            (0..branch.count())
                .filter(|_| branch.height() > 1)
                .for_each(|rank| reverse_branch(branch.branch(rank)));
        }
        self.reserve_writes(0..self.len())?;
        self.sweep_anchors();
        for (leaf, _) in self.leaves(0..self.len()) {
            self.write_reserved(leaf).reverse();
        }
        if self.is_lone() {
            return Ok(());
        }
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        self.set_end(Side::Front, back);
        self.set_end(Side::Back, front);
        self.root().inspect(|&root| reverse_branch(root));
        self.note_reordering();
        Ok(())
    }
}
