//! Changes to the whole tree. Those that can fail fill a draft, and swap it in once it is whole.
#![forbid(unsafe_code)]

use super::branch::Branch;
use super::leaf::Leaf;
use super::storage::floor_of;
use super::{Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

/// The offsets in one leaf of the elements that go to one draft, ascending.
struct Hand {
    /// It has an entry for every byte, so indexing it with one needs no check.
    offsets: [u8; 256],
    len: usize,
}

impl Hand {
    /// It does not branch on `is_picked`, which a processor could not predict.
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
    /// Appends copies of some of a leaf's elements to this draft. Their anchors must go on pointing
    /// at `from`, in case the change fails. Widening the draft's leaf would point them at that
    /// leaf, so the caller has reserved its room.
    fn take_hand(self, from: Leaf, hand: &Hand) -> Result<(), NoMemory> {
        let mut offsets = &hand.offsets[..hand.len];
        while !offsets.is_empty() {
            let leaf = self.roomy_end(Side::Back)?;
            let (some, rest) = offsets.split_at(leaf.room(Side::Back).min(offsets.len()));
            leaf.gather(from, some)?;
            offsets = rest;
        }
        Ok(())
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
        self.each_leaf(|leaf| leaf.anchors().claim_all());
    }

    /// Moves the elements marked in `leaving` to `removed`, which is empty. Without one they are
    /// forgotten, and must have no anchors.
    pub fn partition(self, leaving: &[bool], removed: Option<Tree>) -> Result<(), NoMemory> {
        assert!(leaving.len() == self.len() && (removed.is_some() || self.anchor_count() == 0));
        assert!(removed.is_none_or(|removed| removed != self && removed.len() == 0));
        self.sweep_anchors();
        let count_in =
            |marks: &[bool]| marks.iter().fold(0_u8, |sum, &leaves| sum + u8::from(leaves));
        // The marks are added up as bytes, many at a time, in chunks too short to overflow one.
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

    /// It fails only if there is no memory to copy a leaf that a snapshot shares.
    pub fn reverse(self) -> Result<(), NoMemory> {
        fn reverse_branch(branch: Branch) {
            branch.reverse_children();
            branch.branches().for_each(reverse_branch);
        }
        self.write_all(
            || self.leaves(0..self.len()),
            |_, _| Ok(()),
            |leaf, _| {
                leaf.anchors().sweep();
                leaf.reverse();
            },
        )?;
        if self.is_lone() {
            return Ok(());
        }
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        self.set_end(Side::Front, back);
        self.set_end(Side::Back, front);
        let tree = self.reshape();
        tree.root().inspect(|&root| reverse_branch(root));
        tree.note_reordering();
        Ok(())
    }
}
