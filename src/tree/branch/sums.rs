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
use crate::cpu::accelerated;
use crate::memory::{self, NoMemory};
use crate::tree::FANOUT;
use std::cell::Cell;
use std::hint::select_unpredictable;

pub type Sums = [i64; FANOUT + 1];

impl Branch {
    #[inline]
    fn table(&self) -> Option<&Cell<Sums>> {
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
            Some(table) => unsafe { &*table.as_ptr() },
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

    /// The last child that starts at or before `offset`, which is below the total weight, and the
    /// offset within it. So it is never one that weighs 0.
    #[inline]
    pub fn cover(self, offset: i64) -> (usize, i64) {
        self.with_sums(|sums| {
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
            (rank, offset - start(rank) as i64)
        })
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

    /// Follows a change in the weights of leaf `rank`, which has a column and this surplus.
    #[inline]
    pub fn note_surplus(self, rank: usize, surplus: i64) {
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
                    let mut sums = table.get();
                    for (sum, mask) in sums[1..].iter_mut().zip(Branch::masks_from(rank)) {
                        *sum = sum.wrapping_add(delta & *mask as i64);
                    }
                    table.set(sums);
                    step = branch.parent();
                }
            },
        );
    }

    /// Adds up each stale branch here and below, as far as there is memory.
    pub fn reweigh(self) {
        let below = (0..self.count()).filter(|_| self.height() > 1).map(|rank| self.branch(rank));
        below.clone().filter(|branch| branch.is_stale()).for_each(Branch::reweigh);
        let sums = self.add_up();
        if !(0..self.count()).any(|rank| self.would_notice(self.child(rank))) {
            self.free_sums();
        } else if below.clone().any(Branch::is_stale) || self.set_sums(&sums).is_err() {
            return;
        }
        self.block().is_stale.set(false);
    }

    fn set_sums(self, sums: &Sums) -> Result<(), NoMemory> {
        let table =
            self.block().sums.get().map_or_else(|| memory::allocate(size_of::<Sums>()), Ok)?;
        // SAFETY: the block has that size, and only this branch leads to it.
        unsafe { table.write(Cell::new(*sums)) };
        self.block().sums.set(Some(table));
        Ok(())
    }

    /// A branch with no children yet, and this one's height and sums.
    pub(super) fn new_with_same_sums(self) -> Result<Branch, NoMemory> {
        let new = Branch::new(self.height())?;
        if !self.is_even() {
            // SAFETY: it was never linked.
            self.with_sums(|sums| new.set_sums(sums)).inspect_err(|_| unsafe { new.free() })?;
        }
        Ok(new)
    }

    #[inline]
    pub(super) fn free_sums(self) {
        // SAFETY: `set_sums` made this block, and the branch was the only way to it.
        self.block()
            .sums
            .take()
            .inspect(|&table| unsafe { memory::free(table, size_of::<Sums>()) });
    }
}
