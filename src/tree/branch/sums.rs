//! A branch's tables of sums: for one column, the running surplus of its children. A surplus is the
//! weight less the number of elements, so it is 0 wherever a column is not in use.
//!
//! Invariants:
//! - A branch has a table for each column that a child uses. A change reserves those first, with
//!   `accept_sums`, so bringing the sums up to date needs no memory.
//! - The tables form a chain, in the order of the columns in `summed`.
//! - Entry `k` is the surplus before child `k`, and the entries past the last child are the total.
//! - A change to a branch's children makes it stale, and each branch above it too. `Reshaping` adds
//!   them up again as the change ends, so no reader meets a stale branch.

use super::{Branch, Child};
use crate::cpu::{accelerated, prefetch};
use crate::memory::{Boxed, NoMemory, boxed};
use crate::tree::leaf::Weights;
use crate::tree::{COLUMNS, ColumnSet, FANOUT};
use std::cell::Cell;
use std::hint::select_unpredictable;
use std::iter::successors;
use std::ops::Range;

pub struct Table {
    next: Option<Boxed<Table>>,
    sums: Cell<[i64; FANOUT + 1]>,
    /// For each leaf, what `Weights::hint` last gave.
    /// Without these, an offset in a million lines takes 0.68 of a rope's time, and not 0.48.
    hints: [Cell<i32>; FANOUT],
}

type Tables = [Option<Boxed<Table>>; COLUMNS];

impl Table {
    fn cells(&self) -> &[Cell<i64>] {
        (&self.sums as &Cell<[i64]>).as_slice_of_cells()
    }

    fn surplus_before(&self, rank: usize) -> i64 {
        self.cells()[rank].get()
    }
}

/// The chain of tables.
impl Branch {
    /// The columns that have a table.
    pub fn summed(self) -> ColumnSet {
        self.block().summed.get()
    }

    fn tables(&self) -> impl Iterator<Item = (usize, &Table)> {
        // SAFETY: only `edit_tables` changes the chain, and no caller keeps a table across that.
        let first = unsafe { &*self.block().tables.get() }.as_deref();
        self.summed().iter().zip(successors(first, |table| table.next.as_deref()))
    }

    fn table(&self, column: usize) -> Option<&Table> {
        let rank = self.summed().rank(column)?;
        // SAFETY: as in `tables`, and the chain has a table for each column in `summed`.
        unsafe {
            let first = (*self.block().tables.get()).as_deref().unwrap_unchecked();
            Some((0..rank).fold(first, |table, _| table.next.as_deref().unwrap_unchecked()))
        }
    }

    /// Takes the chain apart for `edit`, and joins up what that leaves.
    fn edit_tables<T>(self, edit: impl FnOnce(&mut Tables) -> T) -> T {
        // SAFETY: this is a write, so there is no reader, and no table is borrowed meanwhile.
        let (chain, mut tables) = (unsafe { &mut *self.block().tables.get() }, Tables::default());
        for column in self.summed().iter() {
            tables[column] = chain.take();
            *chain = tables[column].as_mut().and_then(|table| table.next.take());
        }
        let result = edit(&mut tables);
        self.block().summed.set(ColumnSet::such_that(|column| tables[column].is_some()));
        for mut table in tables.into_iter().rev().flatten() {
            table.next = chain.take();
            *chain = Some(table);
        }
        result
    }

    pub fn sums_memory(self) -> usize {
        self.tables().count() * size_of::<Table>()
    }

    /// Gives this branch, and each one above it, a table for each of these columns.
    pub fn accept_sums(self, columns: ColumnSet) -> Result<(), NoMemory> {
        if self.summed().includes(columns) { Ok(()) } else { self.add_tables(columns) }
    }

    #[inline(never)]
    fn add_tables(self, columns: ColumnSet) -> Result<(), NoMemory> {
        self.parent().map_or(Ok(()), |(parent, _)| parent.accept_sums(columns))?;
        let zeros =
            || Table { next: None, sums: Cell::new([0; FANOUT + 1]), hints: Default::default() };
        self.edit_tables(|tables| {
            for column in columns.iter().filter(|&column| self.summed().rank(column).is_none()) {
                tables[column] = Some(boxed(zeros())?);
            }
            Ok(())
        })
    }

    /// Takes the tables that this branch lacks from one whose children it is about to take.
    pub(super) fn take_sums_from(self, other: Branch) {
        if !self.summed().includes(other.summed()) {
            let theirs = other.edit_tables(std::mem::take);
            self.edit_tables(|own| {
                own.iter_mut().zip(theirs).for_each(|(a, b)| *a = a.take().or(b))
            });
        }
    }

    /// Gives a new branch the sums of another.
    pub(super) fn copy_sums_from(self, other: Branch) -> Result<(), NoMemory> {
        self.accept_sums(other.summed())?;
        for ((_, own), (_, theirs)) in self.tables().zip(other.tables()) {
            own.sums.set(theirs.sums.get());
            own.hints.iter().zip(&theirs.hints).for_each(|(own, theirs)| own.set(theirs.get()));
        }
        Ok(())
    }

    /// Frees the tables of all other columns.
    pub(super) fn keep_sums(self, columns: ColumnSet) {
        if !columns.includes(self.summed()) {
            let idle = (0..COLUMNS).filter(|&column| columns.rank(column).is_none());
            self.edit_tables(|tables| idle.for_each(|column| tables[column] = None));
        }
    }
}

/// Reading.
impl Branch {
    pub fn surplus(self, column: usize) -> i64 {
        self.table(column).map_or(0, |table| table.surplus_before(FANOUT))
    }

    /// The offsets that a child covers.
    pub fn offsets(self, column: usize, rank: usize) -> Range<i64> {
        let table = self.table(column);
        let start = |rank| self.start(rank) as i64 + table.map_or(0, |it| it.surplus_before(rank));
        start(rank)..start(rank + 1)
    }

    /// The last child that starts at or before `offset`, which is below the total weight. So it is
    /// never one that weighs 0.
    #[inline]
    pub fn cover(self, column: usize, offset: i64) -> usize {
        let Some(table) = self.table(column) else { return self.find::<2>(offset as usize).0 };
        // Otherwise each step of the search would wait for a cache line of its own.
        table.cells().iter().step_by(8).for_each(|sum| prefetch(sum));
        let start =
            |rank| (self.start(rank) as u64).wrapping_add_signed(table.surplus_before(rank));
        let (mut rank, mut stride) = (0, FANOUT);
        while stride > 1 {
            stride /= 2;
            rank = select_unpredictable(start(rank + stride) <= offset as u64, rank + stride, rank);
        }
        rank
    }

    /// The weights of leaf `rank`. It prefetches those between about `slot` and the leaf's nearer
    /// end.
    #[inline]
    pub fn weights_of(self, column: usize, rank: usize, slot: usize) -> Weights {
        let weights = self.leaf(rank).weights();
        if let Some(table) = self.table(column) {
            weights.prefetch(table.hints[rank].get(), slot, self.size(rank));
        }
        weights
    }

    /// The columns that the children use.
    pub fn used_below(self) -> ColumnSet {
        let used = self.children().map(|child| match child {
            Child::Leaf(leaf) => leaf.weights().in_use(),
            Child::Branch(branch) => branch.summed(),
        });
        used.fold(ColumnSet::NONE, |all, columns| all | columns)
    }

    pub fn add_up(self, column: usize) -> [i64; FANOUT + 1] {
        let mut each = self.children().map(|child| match child {
            Child::Leaf(leaf) => leaf.weights().surplus(column),
            Child::Branch(branch) => branch.surplus(column),
        });
        let mut sums = [0_i64; FANOUT + 1];
        (0..FANOUT)
            .for_each(|rank| sums[rank + 1] = sums[rank].wrapping_add(each.next().unwrap_or(0)));
        sums
    }
}

/// Keeping the sums up to date.
impl Branch {
    pub fn is_stale(self) -> bool {
        self.block().is_stale.get()
    }

    pub(super) fn make_stale(self) {
        if !self.block().is_stale.replace(true) {
            self.parent().inspect(|(parent, _)| parent.make_stale());
        }
    }

    /// Adds up this branch, which is stale, and each stale one below it.
    pub fn reweigh(self) {
        self.prefetch_links(0..self.count());
        self.branches().filter(|branch| branch.is_stale()).for_each(Branch::reweigh);
        self.keep_sums(self.used_below());
        for (column, table) in self.tables() {
            table.sums.set(self.add_up(column));
            let hints = table.hints.iter().zip(self.leaves());
            hints.for_each(|(hint, leaf)| hint.set(leaf.weights().hint(column)));
        }
        self.block().is_stale.set(false);
    }

    /// Updates the sums, here and above, after the weights of leaf `rank` have changed. A stale
    /// branch waits for `reweigh` instead.
    #[inline]
    pub fn note_surplus(self, rank: usize, weights: Weights) {
        if !self.is_stale() {
            weights.in_use().each(
                #[inline(always)]
                |column, _| self.note_column(column, rank, weights),
            );
        }
    }

    #[inline(always)]
    fn note_column(self, column: usize, rank: usize, weights: Weights) {
        let table = self.table(column).expect("a branch has the columns of its leaves");
        table.hints[rank].set(weights.hint(column));
        let known = table.surplus_before(rank + 1).wrapping_sub(table.surplus_before(rank));
        let delta = weights.surplus(column).wrapping_sub(known);
        let mut step = Some((self, rank));
        accelerated(
            #[inline(always)]
            move || {
                while let Some((branch, rank)) = step
                    && let Some(table) = branch.table(column)
                {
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

    /// Frees the tables, here and above, of the columns that a leaf was the last to use.
    pub fn shed_idle_sums(self) {
        let used = self.used_below();
        if !self.is_stale() && !used.includes(self.summed()) {
            self.keep_sums(used);
            self.parent().inspect(|(parent, _)| parent.shed_idle_sums());
        }
    }
}
