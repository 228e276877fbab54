//! Adding, removing and moving a branch's children. Nothing here can fail. The caller first gives
//! the branch the tables of sums that its new children need, and afterwards tells the branches
//! above of any change in its size.

use super::{BEYOND, Branch, Child, Head, Piece};
use crate::cpu::{keep_scalar, prefetch};
use crate::tree::leaf::{Leaf, Loose};
use crate::tree::{FANOUT, Side};
use smallvec::SmallVec;
use std::mem::MaybeUninit;
use std::ops::Range;

impl Branch {
    /// Drops the branch's images, and marks its sums as stale. Call it before changing its
    /// children.
    fn touch(self) {
        self.forget_images();
        if !self.summed().is_empty() {
            self.make_stale();
        }
    }

    fn list(self, rank: usize, child: Head, start: usize) {
        self.block().children[rank].set(MaybeUninit::new(child));
        self.starts()[rank].set(start);
    }

    fn place(self, rank: usize, child: Head, start: usize) {
        self.list(rank, child, start);
        child.set_parent(self, rank);
    }

    #[inline(always)]
    fn set_count(self, count: usize, total: usize) {
        self.starts()[count].set(total);
        let old = self.block().count.replace(count as u32) as usize;
        let starts = self.starts().get(count + 1..=old).unwrap_or_default();
        for (start, child) in starts.iter().zip(&self.block().children[count..]) {
            start.set(BEYOND);
            // Otherwise a host's tracing collector would follow the old address into another list.
            child.set(MaybeUninit::zeroed());
            keep_scalar();
        }
    }

    /// Copies children, and their starts plus `offset`, to `to` from rank `first` on. It is
    /// inlined, so that the compiler can drop the tests whose answers each caller knows.
    #[inline(always)]
    fn copy(self, ranks: Range<usize>, to: Branch, first: usize, offset: usize) {
        assert!(ranks.end <= self.count() && first + ranks.len() <= FANOUT);
        let relinks = self != to || self.height() > 1;
        let copy_one = |rank: usize| {
            // SAFETY: the assertion covers both ranks.
            let child = unsafe {
                std::hint::assert_unchecked(rank < FANOUT && rank - ranks.start + first < FANOUT);
                self.child_unchecked(rank)
            };
            let (new_rank, start) =
                (rank - ranks.start + first, self.start(rank).wrapping_add(offset));
            if relinks {
                to.place(new_rank, child, start)
            } else {
                to.list(new_rank, child, start)
            }
            keep_scalar();
        };
        // The ranges may overlap.
        if self == to && first > ranks.start {
            ranks.clone().rev().for_each(copy_one)
        } else {
            ranks.clone().for_each(copy_one)
        }
    }

    /// Makes a gap at `rank` for `count` children that hold `size` elements in all.
    #[inline(always)]
    fn open(self, rank: usize, count: usize, size: usize) {
        let total = self.total() + size;
        if rank < self.count() {
            self.copy(rank..self.count(), self, rank + count, size);
        }
        self.set_count(self.count() + count, total);
    }

    /// Prefetches the links of some children, which are about to be read or written.
    pub fn prefetch_links(self, ranks: Range<usize>) {
        ranks.for_each(|rank| prefetch(self.child(rank).head().0.as_ptr()));
    }

    pub fn insert(self, rank: usize, child: Child, size: usize) {
        assert!(child.height() + 1 == self.height());
        self.touch();
        let start = self.start(rank);
        self.open(rank, 1, size);
        self.place(rank, child.head(), start);
    }

    /// Puts a leaf in the place of one that has been through the gate.
    pub fn replace(self, rank: usize, leaf: Leaf) {
        assert!(rank < self.count() && self.height() == 1 && self.image().is_none());
        self.place(rank, leaf.head(), self.start(rank));
    }

    fn remove(self, ranks: Range<usize>) {
        self.touch();
        let size = self.start(ranks.end) - self.start(ranks.start);
        let total = self.total() - size;
        self.copy(ranks.end..self.count(), self, ranks.start, size.wrapping_neg());
        self.set_count(self.count() - ranks.len(), total);
    }

    pub fn take_leaf(self, rank: usize) -> Loose {
        let leaf = self.leaf(rank);
        self.remove(rank..rank + 1);
        // SAFETY: this branch was the only way to it.
        unsafe { Loose::new(leaf) }
    }

    pub fn take_branch(self, rank: usize) -> Piece {
        let branch = self.branch(rank);
        self.remove(rank..rank + 1);
        // SAFETY: this branch was the only way to it.
        unsafe { Piece::new(branch) }
    }

    /// Moves `count` children from this branch's `side` to the facing side of `to`.
    pub fn give(self, side: Side, count: usize, to: Branch) {
        let (ranks, first) = match side {
            Side::Front => (0..count, to.count()),
            Side::Back => (self.count() - count..self.count(), 0),
        };
        self.hand_over(ranks.clone(), to, first);
        self.remove(ranks);
    }

    /// Takes all the children of another branch at the back, and the tables that they need.
    pub fn absorb(self, other: Piece) {
        self.take_sums_from(*other);
        other.hand_over(0..other.count(), self, self.count());
    }

    /// Moves the children from `rank` on to the back of `to`, and leaves `total` elements here.
    pub fn cut_off(self, rank: usize, total: usize, to: Branch) {
        self.touch();
        self.hand_over(rank..self.count(), to, to.count());
        self.set_count(rank, total);
    }

    /// Gives children to `to`, from rank `first` on. They are still listed here. It is inlined for the
    /// same reason as `copy`.
    #[inline(always)]
    fn hand_over(self, ranks: Range<usize>, to: Branch, first: usize) {
        assert!(self != to && self.height() == to.height());
        to.touch();
        let (old_start, new_start) = (self.start(ranks.start), to.start(first));
        to.open(first, ranks.len(), self.start(ranks.end) - old_start);
        self.copy(ranks, to, first, new_start.wrapping_sub(old_start));
    }

    /// Records that elements moved between child `left` and the next, which now has `size`.
    pub fn move_border(self, left: usize, size: usize) {
        self.starts()[left + 1].set(self.start(left + 2) - size);
    }

    pub fn reverse_children(self) {
        self.touch();
        let (count, total) = (self.count(), self.total());
        let old: SmallVec<[(Head, usize); FANOUT]> =
            (0..count).map(|rank| (self.child(rank).head(), self.start(rank + 1))).collect();
        for (rank, &(child, end)) in old.iter().rev().enumerate() {
            self.place(rank, child, total - end);
        }
    }
}
