//! A branch: up to `FANOUT` children with running totals of their sizes.
//!
//! Invariants:
//! - `count` is at most `FANOUT`. That many children are live, and link back here. They are leaves
//!   if `height` is 1, else branches.
//! - `starts[k]` is the number of elements before child `k`, and `starts[count]` the total.
//!   Later entries are near `BEYOND`, so a search needs no count.

mod image;
mod link;
mod moves;
mod pool;
mod sums;

pub use link::{Child, Link, TOP};
pub use pool::Pool;

use super::leaf::Leaf;
use super::{FANOUT, KindSet, Side};
use crate::cpu::{accelerated, prefetch};
use crate::memory::{self, NoMemory};
use std::cell::Cell;
use std::hint::select_unpredictable;
use std::mem::MaybeUninit;
use std::num::NonZeroU64;
use std::ptr::NonNull;
use std::sync::atomic::AtomicU32;

/// A read's search takes the fewest instructions, so that the processor can work on the next call
/// while this one waits for its leaf. An edit is too long for that, and takes the fewest steps.
pub const TO_READ: usize = 2;
pub const TO_EDIT: usize = 8;

/// Above any position. Resizing moves these entries too, by amounts that are tiny beside it.
const BEYOND: usize = usize::MAX / 2;

#[repr(C)]
struct Block {
    link: Link,
    height: Cell<u32>,
    count: Cell<u32>,
    starts: Cell<[usize; FANOUT + 1]>,
    children: [Cell<MaybeUninit<Child>>; FANOUT],
    /// See `image`, for this and the next two.
    stamp: Cell<Option<NonZeroU64>>,
    image: Cell<Option<Branch>>,
    may_have_anchors: Cell<bool>,
    /// See `sums` for this and the last.
    is_stale: Cell<bool>,
    /// This and the next are for an image.
    kinds: Cell<KindSet>,
    holders: AtomicU32,
    sums: Cell<Option<NonNull<sums::Table>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Branch(NonNull<Block>);

impl Branch {
    pub const BLOCK_SIZE: usize = size_of::<Block>();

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
            stamp: Cell::new(None),
            image: Cell::new(None),
            may_have_anchors: Cell::new(false),
            is_stale: Cell::new(false),
            sums: Cell::new(None),
            kinds: Cell::default(),
            holders: AtomicU32::new(1),
        };
        // SAFETY: the block is new and has that size.
        unsafe { block.write(empty) };
        Ok(Branch(block))
    }

    /// # Safety
    /// No tree, branch or child leads to this branch any more.
    pub unsafe fn free(self) {
        self.forget_own_image();
        self.free_sums();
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
        // SAFETY: a cell has the layout of what it holds.
        unsafe { &*self.block().starts.as_ptr().cast() }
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
        // SAFETY: there are `FANOUT + 1` starts, and the count is at most `FANOUT`.
        unsafe { self.starts().get_unchecked(self.count()) }.get()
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

    /// All ones for each child from `rank` on, so that a loop over those has a fixed length.
    #[inline(always)]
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
