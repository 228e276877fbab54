//! A branch: up to `FANOUT` children with running totals of their sizes.
//!
//! Invariants:
//! - `count` is at most `FANOUT`. That many children are alive. They are leaves if `height` is 1,
//!   and otherwise branches. In a live tree, each links back here.
//! - `starts[k]` is the number of elements before child `k`, and `starts[count]` the total.
//!   Later entries are near `BEYOND`, so a search needs no count.

mod image;
mod link;
mod moves;
mod pool;
mod sums;
mod twin;

pub use link::{Head, Link, TOP};
pub use pool::{Piece, Pool};

use super::leaf::Leaf;
use super::{ColumnSet, FANOUT, KindSet, Side};
use crate::cpu::{accelerated, prefetch};
use crate::memory::{self, Boxed, NoMemory};
use std::cell::{Cell, UnsafeCell};
use std::hint::select_unpredictable;
use std::mem::{MaybeUninit, offset_of};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU8, AtomicU32};

/// How many ways each step of a search splits its range. A read splits it in two, which takes the
/// fewest instructions, so the processor can start the next read while this one waits for its leaf.
/// Edits are too long to overlap like that, so they split it in eight, which takes fewer steps.
pub const TO_READ: usize = 2;
pub const TO_EDIT: usize = 8;

/// The start of an unused entry, which is above any position. `resize_child` adds to unused entries
/// too, but by far too little to change that.
const BEYOND: usize = usize::MAX / 2;

#[repr(C)]
struct Block {
    up: Cell<Option<NonNull<()>>>,
    rank: Cell<u8>,
    height: Cell<u8>,
    /// `sums` explains these two, and `tables`.
    summed: Cell<ColumnSet>,
    is_stale: Cell<bool>,
    /// `twin` explains it.
    keepers: AtomicU8,
    /// `image` explains the next three, `stamp` and `image`.
    may_have_anchors: Cell<bool>,
    kinds: Cell<KindSet>,
    holders: AtomicU32,
    count: Cell<u32>,
    tables: UnsafeCell<Option<Boxed<sums::Table>>>,
    starts: Cell<[usize; FANOUT + 1]>,
    children: [Cell<MaybeUninit<Head>>; FANOUT],
    stamp: Cell<u64>,
    image: Cell<Option<Branch>>,
}

const _: () = assert!(
    offset_of!(Block, up) == offset_of!(Link, up)
        && offset_of!(Block, rank) == offset_of!(Link, rank)
);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Branch(NonNull<Block>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Child {
    Leaf(Leaf),
    Branch(Branch),
}

impl Child {
    pub fn head(self) -> Head {
        match self {
            Child::Leaf(leaf) => leaf.head(),
            Child::Branch(branch) => branch.head(),
        }
    }

    /// 0 for a leaf.
    pub fn height(self) -> usize {
        if let Child::Branch(branch) = self { branch.height() } else { 0 }
    }
}

impl Branch {
    pub const BLOCK_SIZE: usize = size_of::<Block>();

    /// An empty branch that is in no tree.
    fn new(height: usize) -> Result<Branch, NoMemory> {
        let block: NonNull<Block> = memory::allocate(size_of::<Block>())?;
        let empty = Block {
            up: Cell::new(None),
            rank: Cell::new(TOP),
            height: Cell::new(height as u8),
            summed: Cell::default(),
            is_stale: Cell::new(false),
            keepers: AtomicU8::new(1),
            may_have_anchors: Cell::new(false),
            kinds: Cell::default(),
            holders: AtomicU32::new(1),
            count: Cell::new(0),
            tables: UnsafeCell::new(None),
            starts: Cell::new(
                const {
                    let mut starts = [BEYOND; FANOUT + 1];
                    starts[0] = 0;
                    starts
                },
            ),
            children: [const { Cell::new(MaybeUninit::uninit()) }; FANOUT],
            stamp: Cell::new(0),
            image: Cell::new(None),
        };
        // SAFETY: the block is new and has that size.
        unsafe { block.write(empty) };
        Ok(Branch(block))
    }

    /// Frees a live branch, and none of its children.
    ///
    /// # Safety
    /// No tree, branch or child leads to this branch any more.
    unsafe fn free(self) {
        self.forget_own_image();
        self.keep_sums(ColumnSet::NONE);
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, size_of::<Block>()) }
    }

    fn block(&self) -> &Block {
        // SAFETY: a handle is used only while its branch lives.
        unsafe { self.0.as_ref() }
    }

    fn starts(&self) -> &[Cell<usize>; FANOUT + 1] {
        // SAFETY: a cell has the layout of what it holds.
        unsafe { &*self.block().starts.as_ptr().cast() }
    }

    /// # Safety
    /// `rank` is below the count.
    unsafe fn child_unchecked(self, rank: usize) -> Head {
        // SAFETY: the first `count` children are initialised.
        unsafe { self.block().children.get_unchecked(rank).get().assume_init() }
    }

    pub fn head(self) -> Head {
        Head(self.0.cast())
    }

    pub fn height(self) -> usize {
        self.block().height.get() as usize
    }

    pub fn count(self) -> usize {
        self.block().count.get() as usize
    }

    pub fn is_full(self) -> bool {
        self.count() == FANOUT
    }

    pub fn total(self) -> usize {
        // SAFETY: there are `FANOUT + 1` starts, and the count is at most `FANOUT`.
        unsafe { self.starts().get_unchecked(self.count()) }.get()
    }

    pub fn start(self, rank: usize) -> usize {
        self.starts()[rank].get()
    }

    #[inline(always)]
    pub fn size(self, rank: usize) -> usize {
        self.start(rank % FANOUT + 1) - self.start(rank % FANOUT)
    }

    pub fn child(self, rank: usize) -> Child {
        assert!(rank < self.count());
        // SAFETY: the rank has been checked, and the height says what the children are.
        unsafe {
            let block = self.child_unchecked(rank).0;
            match self.height() {
                1 => Child::Leaf(Leaf::from_block(block)),
                _ => Child::Branch(Branch(block.cast())),
            }
        }
    }

    pub fn leaf(self, rank: usize) -> Leaf {
        let Child::Leaf(leaf) = self.child(rank) else { unreachable!("the height is 1") };
        leaf
    }

    pub fn branch(self, rank: usize) -> Branch {
        let Child::Branch(branch) = self.child(rank) else { unreachable!("the height is over 1") };
        branch
    }

    pub fn children(self) -> impl ExactSizeIterator<Item = Child> {
        (0..self.count()).map(move |rank| self.child(rank))
    }

    /// The children, if they are leaves.
    pub fn leaves(self) -> impl Iterator<Item = Leaf> {
        (0..if self.height() == 1 { self.count() } else { 0 }).map(move |rank| self.leaf(rank))
    }

    /// The children, if they are branches.
    pub fn branches(self) -> impl Iterator<Item = Branch> {
        (0..if self.height() > 1 { self.count() } else { 0 }).map(move |rank| self.branch(rank))
    }

    /// The rank of the outermost child.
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
                // The lowest branches are too many to stay in the cache. Without this, each step of
                // the search would wait for its own cache line.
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

    /// A mask for each child, which is all ones from `rank` on. With it, a loop over those children
    /// has a fixed length, and is vectorised.
    fn masks_from(rank: usize) -> &'static [usize] {
        const MASKS: [usize; 2 * FANOUT] = {
            let (mut masks, mut index) = ([0; 2 * FANOUT], FANOUT);
            while index < 2 * FANOUT {
                masks[index] = usize::MAX;
                index += 1;
            }
            masks
        };
        &MASKS[FANOUT - rank % FANOUT..][..FANOUT]
    }

    #[inline(always)]
    fn resize_child(self, rank: usize, delta: isize) {
        let mut starts = self.block().starts.get();
        for (start, mask) in starts[1..].iter_mut().zip(Self::masks_from(rank)) {
            *start = start.wrapping_add(delta as usize & mask);
        }
        self.block().starts.set(starts);
    }
}
