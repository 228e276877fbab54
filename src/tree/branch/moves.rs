//! Adding, removing and moving a branch's children. Nothing here can fail.

use super::{BEYOND, Branch, Child};
use crate::cpu::{keep_scalar, prefetch};
use crate::tree::leaf::Leaf;
use crate::tree::{FANOUT, Side};
use smallvec::SmallVec;
use std::mem::MaybeUninit;
use std::ops::Range;

impl Branch {
    /// Comes before each change to which children the branch has.
    #[inline(always)]
    fn touch(self, brings_weights: bool) {
        #[cold]
        fn outdate(branch: Branch, brings_weights: bool) {
            branch.forget_images();
            if brings_weights || !branch.is_even() {
                branch.make_stale();
            }
        }
        if brings_weights || self.stamp().is_some() || !self.is_even() {
            outdate(self, brings_weights);
        }
    }

    #[inline(always)]
    fn list(self, rank: usize, child: Child, start: usize) {
        self.block().children[rank].set(MaybeUninit::new(child));
        self.starts()[rank].set(start);
    }

    #[inline(always)]
    fn place(self, rank: usize, child: Child, start: usize) {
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
            // A host's tracing collector would follow it into another list.
            child.set(MaybeUninit::zeroed());
            keep_scalar();
        }
    }

    /// Copies children, and their starts plus `offset`, to `to` from rank `first` on.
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

    /// Asks for the links of children that are about to move.
    #[inline]
    pub fn prefetch_links(self, ranks: Range<usize>) {
        ranks.for_each(|rank| prefetch(self.child(rank).0.as_ptr()));
    }

    /// Asks for the whole header of each leaf, if those are the children.
    #[inline]
    pub(super) fn prefetch_headers(self) {
        let leaves = (0..self.count()).filter(|_| self.height() == 1).map(|rank| self.leaf(rank));
        leaves.for_each(Leaf::prefetch_header);
    }

    /// Branches above are not told of the new size, here or in `remove` and `give`.
    #[inline]
    pub fn insert(self, rank: usize, child: Child, size: usize) {
        self.touch(self.would_notice(child));
        let start = self.start(rank);
        self.open(rank, 1, size);
        self.place(rank, child, start);
    }

    /// The gate has been passed for the leaf that was there.
    pub fn replace(self, rank: usize, child: Child) {
        assert!(rank < self.count() && self.stamp().is_none());
        self.place(rank, child, self.start(rank));
    }

    pub fn remove(self, ranks: Range<usize>) {
        self.touch(false);
        let size = self.start(ranks.end) - self.start(ranks.start);
        let total = self.total() - size;
        self.copy(ranks.end..self.count(), self, ranks.start, size.wrapping_neg());
        self.set_count(self.count() - ranks.len(), total);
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

    /// Moves all children to the back of `to`, and frees this branch.
    ///
    /// # Safety
    /// No tree or branch leads to this branch any more, or its entry goes next, unread.
    pub unsafe fn dissolve(self, to: Branch) {
        self.hand_over(0..self.count(), to, to.count());
        // SAFETY: its children now point at `to`, and the caller has unlinked it.
        unsafe { self.free() }
    }

    /// Moves the children from `rank` on to the back of `to`, and leaves `total` elements here.
    pub fn cut_off(self, rank: usize, total: usize, to: Branch) {
        self.touch(false);
        self.hand_over(rank..self.count(), to, to.count());
        self.set_count(rank, total);
    }

    /// Gives children to `to`, from rank `first` on. They are still listed here.
    #[inline(always)]
    fn hand_over(self, ranks: Range<usize>, to: Branch, first: usize) {
        to.touch(!self.is_even());
        let (old_start, new_start) = (self.start(ranks.start), to.start(first));
        to.open(first, ranks.len(), self.start(ranks.end) - old_start);
        self.copy(ranks, to, first, new_start.wrapping_sub(old_start));
    }

    /// Records that elements moved between child `left` and the next, which now has `size`.
    pub fn move_border(self, left: usize, size: usize) {
        self.starts()[left + 1].set(self.start(left + 2) - size);
    }

    pub fn reverse_children(self) {
        self.touch(false);
        let (count, total) = (self.count(), self.total());
        let old: SmallVec<[(Child, usize); FANOUT]> =
            (0..count).map(|rank| (self.child(rank), self.start(rank + 1))).collect();
        for (rank, &(child, end)) in old.iter().rev().enumerate() {
            self.place(rank, child, total - end);
        }
    }
}
