//! The running surplus of a branch's children: their weight, less their number of elements.
//!
//! A branch is in one of three states.
//! - Even: it has no table, and no leaf below has a column of weights.
//! - Summed: entry `k` of its table is the surplus before child `k`. Later entries are the total.
//! - Stale: its children have changed, and a reader must add them up. So must each branch above.
//!
//! A change makes branches stale as it goes, and ends with `reweigh`. One stays stale only if its
//! table was refused, so weights never make a change to the trunk fail.

use super::{Branch, Child};
use crate::cpu::{accelerated, prefetch};
use crate::memory::{self, NoMemory};
use crate::tree::FANOUT;
use crate::tree::leaf::Leaf;
use std::array::from_fn;
use std::cell::Cell;
use std::hint::select_unpredictable;
use std::ops::Range;

type Sums = [i64; FANOUT + 1];

#[derive(Clone)]
pub struct Table {
    sums: Cell<Sums>,
    /// Each leaf's `column_hint`.
    hints: [Cell<i32>; FANOUT],
}

impl Branch {
    #[inline]
    fn table(&self) -> Option<&Table> {
        // SAFETY: a table is initialised, and no caller keeps it across `free_sums`.
        self.block().sums.get().map(|table| unsafe { table.as_ref() })
    }

    #[inline]
    pub fn is_stale(self) -> bool {
        self.block().is_stale.get()
    }

    #[inline]
    pub fn is_even(self) -> bool {
        self.table().is_none() && !self.is_stale()
    }

    pub fn sums_memory(self) -> usize {
        self.table().map_or(0, size_of_val)
    }

    #[inline]
    fn with_sums<T>(self, look: impl FnOnce(&Sums) -> T) -> T {
        let added_up;
        look(match self.table() {
            _ if self.is_stale() => {
                added_up = self.add_up();
                &added_up
            }
            // SAFETY: only a writer changes the table, and `look` only reads.
            Some(table) => unsafe { &*table.sums.as_ptr() },
            None => &[0; FANOUT + 1],
        })
    }

    #[inline]
    pub fn surplus_before(self, rank: usize) -> i64 {
        self.with_sums(|sums| sums[rank])
    }

    #[inline]
    pub fn surplus(self) -> i64 {
        self.surplus_before(FANOUT)
    }

    #[inline(never)]
    pub fn add_up(self) -> Sums {
        self.prefetch_links(0..self.count());
        let mut sums: Sums = [0; FANOUT + 1];
        for rank in 0..FANOUT {
            sums[rank + 1] = sums[rank].wrapping_add(match self.height() {
                _ if rank >= self.count() => 0,
                1 => self.leaf(rank).surplus(),
                _ => self.branch(rank).surplus(),
            });
        }
        sums
    }

    /// The last child that starts at or before `offset`, which is below the total weight. So it is
    /// never one that weighs 0.
    #[inline]
    pub fn cover(self, offset: i64) -> usize {
        self.with_sums(|sums| {
            // Each step of the search would otherwise wait for two lines in turn.
            sums.iter().step_by(8).for_each(|sum| prefetch(sum));
            let start = |rank: usize| (self.start(rank) as u64).wrapping_add_signed(sums[rank]);
            let (mut rank, mut stride) = (0, FANOUT);
            while stride > 1 {
                stride /= 2;
                rank = select_unpredictable(
                    start(rank + stride) <= offset as u64,
                    rank + stride,
                    rank,
                );
            }
            rank
        })
    }

    /// The offsets that a child covers.
    #[inline(always)]
    pub fn offsets(self, rank: usize) -> Range<i64> {
        let start = |sums: &Sums, rank: usize| self.start(rank) as i64 + sums[rank];
        self.with_sums(|sums| start(sums, rank)..start(sums, rank + 1))
    }

    /// A leaf whose weights are about to be added up as far as `slot`, or thereabouts.
    #[inline(always)]
    pub fn leaf_to_weigh(self, rank: usize, slot: usize) -> Leaf {
        let leaf = self.leaf(rank);
        if let Some(table) = self.table() {
            leaf.prefetch_weights(table.hints[rank].get(), slot, self.size(rank));
        }
        leaf
    }

    /// Whether a child, or one that is about to join, keeps this branch from being even.
    #[inline]
    pub(super) fn would_notice(self, child: Child) -> bool {
        // SAFETY: the height says what the children are.
        unsafe {
            if self.height() == 1 {
                child.to_leaf().is_weighted()
            } else {
                !child.to_branch().is_even()
            }
        }
    }

    pub fn make_stale(self) {
        if !self.block().is_stale.replace(true) {
            self.parent().inspect(|(parent, _)| parent.make_stale());
        }
    }

    /// Follows a change in the weights of leaf `rank`, which has a column.
    #[inline]
    pub fn note_surplus(self, rank: usize, leaf: Leaf) {
        self.table().inspect(|table| table.hints[rank].set(leaf.column_hint()));
        let surplus = leaf.surplus();
        let known = |sums: &Sums| sums[rank + 1].wrapping_sub(sums[rank]);
        let delta = if self.is_stale() { 0 } else { surplus.wrapping_sub(self.with_sums(known)) };
        let mut step = Some((self, rank));
        accelerated(
            #[inline(always)]
            move || {
                while let Some((branch, rank)) = step {
                    let Some(table) = branch.table().filter(|_| !branch.is_stale()) else {
                        return branch.make_stale();
                    };
                    let mut sums = table.sums.get();
                    for (sum, mask) in sums[1..].iter_mut().zip(Branch::masks_from(rank)) {
                        *sum = sum.wrapping_add(delta & *mask as i64);
                    }
                    table.sums.set(sums);
                    step = branch.parent();
                }
            },
        );
    }

    /// Adds up each stale branch here and below, as far as there is memory.
    pub fn reweigh(self) {
        let below = (0..self.count()).filter(|_| self.height() > 1).map(|rank| self.branch(rank));
        below.clone().filter(|branch| branch.is_stale()).for_each(Branch::reweigh);
        let hint = |rank: usize| match self.height() {
            1 if rank < self.count() => self.leaf(rank).column_hint(),
            _ => 0,
        };
        let table = Table { sums: self.add_up().into(), hints: from_fn(|rank| hint(rank).into()) };
        if !(0..self.count()).any(|rank| self.would_notice(self.child(rank))) {
            self.free_sums();
        } else if below.clone().any(Branch::is_stale) || self.set_table(&table).is_err() {
            return;
        }
        self.block().is_stale.set(false);
    }

    fn set_table(self, new: &Table) -> Result<(), NoMemory> {
        let table =
            self.block().sums.get().map_or_else(|| memory::allocate(size_of::<Table>()), Ok)?;
        // SAFETY: the block has that size, and only this branch leads to it.
        unsafe { table.write(new.clone()) };
        self.block().sums.set(Some(table));
        Ok(())
    }

    /// A branch with no children yet, and this one's height and sums.
    pub(super) fn new_with_same_sums(self) -> Result<Branch, NoMemory> {
        let new = Branch::new(self.height())?;
        if !self.is_even() {
            let hints = self.table().map(|table| table.hints.clone()).unwrap_or_default();
            let table = Table { sums: self.with_sums(|sums| *sums).into(), hints };
            // SAFETY: it was never linked.
            new.set_table(&table).inspect_err(|_| unsafe { new.free() })?;
        }
        Ok(new)
    }

    #[inline]
    pub(super) fn free_sums(self) {
        // SAFETY: `set_table` made this block, and the branch was the only way to it.
        self.block()
            .sums
            .take()
            .inspect(|&table| unsafe { memory::free(table, size_of::<Table>()) });
    }
}
