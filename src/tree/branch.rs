//! A branch: up to `FANOUT` children with running totals of their sizes, and the links back up.
//!
//! Invariants:
//! - The first `count` children are live. They are leaves if `height` is 1, else branches.
//! - `starts[k]` is the number of elements before child `k`, and `starts[count]` the total.
//!   Later entries are near `BEYOND`, so a search needs no count.
//! - A child's link holds this branch and a rank. A link of rank `TOP` holds a tree, or nothing.
//! - A branch's rank is exact. A leaf's is a hint, so that shifting leaves touches none of them.

use super::leaf::Leaf;
use super::{FANOUT, Side, Tree};
use crate::cpu::{accelerated, keep_scalar, prefetch};
use crate::memory::{self, NoMemory};
use smallvec::SmallVec;
use std::cell::Cell;
use std::hint::select_unpredictable;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::NonNull;

/// A read's search takes the fewest instructions, so that the processor can work on the next call
/// while this one waits for its leaf. An edit is too long for that, and takes the fewest steps.
pub const TO_READ: usize = 2;
pub const TO_EDIT: usize = 8;

const TOP: u8 = u8::MAX;
/// Above any position. Resizing moves these entries too, by amounts that are tiny beside it.
const BEYOND: usize = usize::MAX / 2;

/// The first field of a leaf or branch.
#[repr(C)]
pub struct Link {
    up: Cell<Option<NonNull<()>>>,
    rank: Cell<u8>,
}

impl Link {
    #[inline]
    pub fn new() -> Link {
        Link { up: Cell::new(None), rank: Cell::new(TOP) }
    }
}

/// A leaf or a branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Child(NonNull<Link>);

impl Child {
    /// # Safety
    /// `block` is a live leaf or branch.
    #[inline]
    pub unsafe fn from_block<T>(block: NonNull<T>) -> Child {
        Child(block.cast())
    }

    #[inline]
    fn link(&self) -> &Link {
        // SAFETY: a handle is used only while its block lives.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn has_parent(self) -> bool {
        self.link().rank.get() != TOP
    }

    /// The branch above, and this child's rank in it.
    #[inline(always)]
    pub fn parent(self) -> Option<(Branch, usize)> {
        let (parent, _) = self.parent_and_hint()?;
        Some((parent, parent.rank_of(self)))
    }

    #[inline(always)]
    fn parent_and_hint(self) -> Option<(Branch, usize)> {
        let up = self.link().up.get().filter(|_| self.has_parent())?;
        Some((Branch(up.cast()), self.link().rank.get().into()))
    }

    /// The tree above this child and, unless the child is an end, how many of the trunk's elements
    /// come before it. Cannot panic.
    ///
    /// # Safety
    /// The child is linked into a tree.
    #[inline(always)]
    pub unsafe fn climb(self) -> (Tree, Option<usize>) {
        // SAFETY: each link on the way holds a branch that has this child, or at the top a tree.
        unsafe {
            let up = |child: Child| child.link().up.get().unwrap_unchecked();
            if !self.has_parent() {
                return (Tree::from_storage(up(self).cast()), None);
            }
            let mut branch = Branch(up(self).cast());
            let mut before = branch.starts().get_unchecked(branch.rank_of(self)).get();
            while branch.as_child().has_parent() {
                let rank = usize::from(branch.block().link.rank.get());
                branch = Branch(up(branch.as_child()).cast());
                before = before.wrapping_add(branch.starts().get_unchecked(rank).get());
            }
            (Tree::from_storage(up(branch.as_child()).cast()), Some(before))
        }
    }

    /// The tree whose root or end this is.
    #[cfg(any(test, fuzzing))]
    pub fn owner(self) -> Option<Tree> {
        let up = self.link().up.get().filter(|_| self.link().rank.get() == TOP)?;
        // SAFETY: only `set_owner` stores an address with that rank, and a tree outlives its parts.
        Some(unsafe { Tree::from_storage(up.cast()) })
    }

    #[inline]
    pub fn set_owner(self, tree: Tree) {
        self.link().up.set(Some(tree.storage().cast()));
        self.link().rank.set(TOP);
    }

    /// Tells every branch above that this child grew by `delta`.
    #[inline]
    pub fn resize(self, delta: isize) {
        self.parent().inspect(|&(parent, rank)| parent.resize_from(rank, delta));
    }
}

#[repr(C)]
struct Block {
    link: Link,
    height: Cell<u32>,
    count: Cell<u32>,
    starts: Cell<[usize; FANOUT + 1]>,
    children: [Cell<MaybeUninit<Child>>; FANOUT],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Branch(NonNull<Block>);

impl Branch {
    pub fn new(height: usize) -> Result<Branch, NoMemory> {
        let block: NonNull<Block> = memory::allocate(size_of::<Block>())?;
        let empty = Block {
            link: Link::new(),
            height: Cell::new(height as u32),
            count: Cell::new(0),
            starts: Cell::new(
                const {
                    let mut starts = [BEYOND; FANOUT + 1];
                    starts[0] = 0;
                    starts
                },
            ),
            children: [const { Cell::new(MaybeUninit::uninit()) }; FANOUT],
        };
        // SAFETY: the block is new and has that size.
        unsafe { block.write(empty) };
        Ok(Branch(block))
    }

    /// # Safety
    /// No tree, branch or child leads to this branch any more.
    pub unsafe fn free(self) {
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, size_of::<Block>()) }
    }

    #[inline]
    fn block(&self) -> &Block {
        // SAFETY: a handle is used only while its branch lives.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    fn starts(&self) -> &[Cell<usize>; FANOUT + 1] {
        self.block().starts.as_array_of_cells()
    }

    /// # Safety
    /// `rank` is below the count.
    #[inline(always)]
    unsafe fn child_unchecked(self, rank: usize) -> Child {
        // SAFETY: the first `count` children are initialised.
        unsafe { self.block().children.get_unchecked(rank).get().assume_init() }
    }

    #[inline]
    pub fn as_child(self) -> Child {
        Child(self.0.cast())
    }

    #[inline]
    pub fn height(self) -> usize {
        self.block().height.get() as usize
    }

    #[inline]
    pub fn count(self) -> usize {
        self.block().count.get() as usize
    }

    pub fn is_full(self) -> bool {
        self.count() == FANOUT
    }

    #[inline]
    pub fn total(self) -> usize {
        self.starts()[self.count().min(FANOUT)].get()
    }

    #[inline]
    pub fn start(self, rank: usize) -> usize {
        self.starts()[rank].get()
    }

    #[inline]
    pub fn size(self, rank: usize) -> usize {
        self.start(rank + 1) - self.start(rank)
    }

    #[inline]
    pub fn child(self, rank: usize) -> Child {
        assert!(rank < self.count());
        // SAFETY: just checked.
        unsafe { self.child_unchecked(rank) }
    }

    #[inline]
    pub fn leaf(self, rank: usize) -> Leaf {
        assert!(self.height() == 1);
        // SAFETY: at height 1 the children are leaves.
        unsafe { Leaf::from_block(self.child(rank).0) }
    }

    #[inline]
    pub fn branch(self, rank: usize) -> Branch {
        assert!(self.height() > 1);
        Branch(self.child(rank).0.cast())
    }

    /// The branch above, and this one's rank in it.
    #[inline(always)]
    pub fn parent(self) -> Option<(Branch, usize)> {
        self.as_child().parent_and_hint()
    }

    /// The rank of one of this branch's children. Cannot panic.
    #[inline(always)]
    fn rank_of(self, child: Child) -> usize {
        // SAFETY: it is asked only about ranks below the count.
        let is_at = |rank: usize| unsafe { self.child_unchecked(rank) } == child;
        let hint = usize::from(child.link().rank.get());
        if hint < self.count() && is_at(hint) {
            return hint;
        }
        std::hint::cold_path();
        (0..self.count()).take_while(|&rank| !is_at(rank)).count()
    }

    /// The rank of the outermost child.
    #[inline]
    pub fn edge(self, side: Side) -> usize {
        match side {
            Side::Front => 0,
            Side::Back => self.count() - 1,
        }
    }

    /// The child that holds `position`, which is below the total, and the position within it.
    /// The search has no branch to mispredict, and splits its range up to `WAYS` ways a step.
    #[inline(always)]
    pub fn find<const WAYS: usize>(self, position: usize) -> (usize, usize) {
        let (starts, mut rank, mut stride) = (self.starts(), 0, FANOUT);
        while stride > 1 {
            let ways = WAYS.min(stride);
            stride /= ways;
            let is_passed = |way: usize| starts[rank + way * stride].get() <= position;
            rank = match ways {
                2 => select_unpredictable(is_passed(1), rank + stride, rank),
                _ => {
                    rank + stride * (1..ways).map(|way| usize::from(is_passed(way))).sum::<usize>()
                }
            };
        }
        (rank, position.wrapping_sub(starts[rank].get()))
    }

    /// The lowest branch that holds `position`, the rank of its leaf, that leaf, and its slot.
    /// Cannot panic.
    ///
    /// # Safety
    /// `position` is below the total.
    #[inline(always)]
    pub unsafe fn descend<const WAYS: usize>(
        self,
        mut position: usize,
    ) -> (Branch, usize, Leaf, usize) {
        let (mut branch, mut height) = (self, self.height());
        loop {
            let (rank, within) = branch.find::<WAYS>(position);
            // SAFETY: a position below the total picks a live child.
            let child = unsafe { branch.child_unchecked(rank) };
            height = height.wrapping_sub(1);
            if height == 0 {
                // SAFETY: the children of the last level are leaves.
                return (branch, rank, unsafe { Leaf::from_block(child.0) }, within);
            }
            (branch, position) = (Branch(child.0.cast()), within);
            if height == 1 && WAYS == TO_EDIT {
                // The lowest branches are too many to stay cached, and a search reads in a chain.
                let block = branch.0.as_ptr();
                (0..size_of::<Block>())
                    .step_by(64)
                    .for_each(|at| prefetch(block.wrapping_byte_add(at)));
            }
        }
    }

    /// Tells this branch, and every one above, that child `rank` grew by `delta`.
    #[inline]
    pub fn resize_from(self, rank: usize, delta: isize) {
        accelerated(
            #[inline(always)]
            move || {
                let mut step = Some((self, rank));
                while let Some((branch, rank)) = step {
                    branch.resize_child(rank, delta);
                    step = branch.parent();
                }
            },
        );
    }

    #[inline(always)]
    fn resize_child(self, rank: usize, delta: isize) {
        // A window on this table masks the earlier children, so the loop has a fixed length.
        const MASKS: [usize; 2 * FANOUT] = {
            let (mut masks, mut index) = ([0; 2 * FANOUT], FANOUT);
            while index < 2 * FANOUT {
                masks[index] = usize::MAX;
                index += 1;
            }
            masks
        };
        let masks = &MASKS[FANOUT - rank % FANOUT..][..FANOUT];
        let mut starts = self.block().starts.get();
        for (start, mask) in starts[1..].iter_mut().zip(masks) {
            *start = start.wrapping_add(delta as usize & mask);
        }
        self.block().starts.set(starts);
    }

    #[inline(always)]
    fn list(self, rank: usize, child: Child, start: usize) {
        self.block().children[rank].set(MaybeUninit::new(child));
        self.starts()[rank].set(start);
    }

    #[inline(always)]
    fn place(self, rank: usize, child: Child, start: usize) {
        self.list(rank, child, start);
        child.link().up.set(Some(self.0.cast()));
        child.link().rank.set(rank as u8);
    }

    #[inline(always)]
    fn set_count(self, count: usize, total: usize) {
        let old = self.block().count.replace(count as u32) as usize;
        self.starts()[count].set(total);
        for start in self.starts().get(count + 1..=old).unwrap_or_default() {
            start.set(BEYOND);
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

    /// Branches above are not told of the new size, here or in `remove` and `give`.
    pub fn insert(self, rank: usize, child: Child, size: usize) {
        let start = self.start(rank);
        self.open(rank, 1, size);
        self.place(rank, child, start);
    }

    pub fn remove(self, ranks: Range<usize>) {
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
        self.hand_over(rank..self.count(), to, to.count());
        self.set_count(rank, total);
    }

    /// Gives children to `to`, from rank `first` on. They are still listed here.
    #[inline(always)]
    fn hand_over(self, ranks: Range<usize>, to: Branch, first: usize) {
        let (old_start, new_start) = (self.start(ranks.start), to.start(first));
        to.open(first, ranks.len(), self.start(ranks.end) - old_start);
        self.copy(ranks, to, first, new_start.wrapping_sub(old_start));
    }

    /// Records that elements moved between child `left` and the next, which now has `size`.
    pub fn move_border(self, left: usize, size: usize) {
        self.starts()[left + 1].set(self.start(left + 2) - size);
    }

    pub fn reverse_children(self) {
        let (count, total) = (self.count(), self.total());
        let old: SmallVec<[(Child, usize); FANOUT]> =
            (0..count).map(|rank| (self.child(rank), self.start(rank + 1))).collect();
        for (rank, &(child, end)) in old.iter().rev().enumerate() {
            self.place(rank, child, total - end);
        }
    }
}

/// Branches allocated before a change, so that the change itself cannot fail.
pub struct Pool(SmallVec<[Branch; 64]>);

impl Pool {
    #[inline]
    pub fn new() -> Pool {
        Pool(SmallVec::new())
    }

    pub fn reserve(&mut self, count: usize) -> Result<(), NoMemory> {
        // A change needs at most four branches a level, and no tree has sixteen levels.
        assert!(self.0.len() + count <= self.0.inline_size());
        for _ in 0..count {
            self.0.push(Branch::new(0)?);
        }
        Ok(())
    }

    pub fn take(&mut self, height: usize) -> Branch {
        let branch = self.0.pop().expect("enough branches were reserved");
        branch.block().height.set(height as u32);
        branch
    }

    /// Puts `child`, of height `from`, under a chain of only children up to height `to`.
    pub fn lift(&mut self, mut child: Child, size: usize, from: usize, to: usize) -> Child {
        for height in from + 1..=to {
            let branch = self.take(height);
            branch.insert(0, child, size);
            child = branch.as_child();
        }
        child
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        for branch in &self.0 {
            // SAFETY: a branch still in the pool was never linked.
            unsafe { branch.free() }
        }
    }
}
