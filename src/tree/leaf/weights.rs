//! A leaf's columns of weights. It has a column while some element weighs other than 1 in it.
//!
//! Sums are kept as a surplus, which is the weight less the number of elements. So an absent column
//! has a surplus of 0, and an element that weighs 1 comes and goes without changing it.
//!
//! Invariant: the columns in `weighted` lie in order in one block, which is all initialised. Each is
//! its surplus, and then a weight for each slot.

use super::Leaf;
use crate::abi::MINI_WEIGHT_COLUMNS;
use crate::cpu::{accelerated, cold_path, keep_scalar, prefetch};
use crate::memory::{self, NoMemory, reverse_cells, shift_cells, store_all};
use crate::tree::TINY;
use crate::tree::gate::Writing;
use std::cell::Cell;
use std::ops::{BitOr, Range};
use std::ptr::NonNull;

pub const COLUMNS: usize = MINI_WEIGHT_COLUMNS as usize;
// `ColumnSet::len` knows the sets of four.
const _: () = assert!(COLUMNS <= 4);

/// Some columns of weights, as a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ColumnSet(u8);

impl ColumnSet {
    pub const NONE: ColumnSet = ColumnSet(0);

    pub fn only(column: usize) -> ColumnSet {
        assert!(column < COLUMNS);
        ColumnSet(1 << column)
    }

    /// The columns that pass.
    pub fn such_that(passes: impl Fn(usize) -> bool) -> ColumnSet {
        ColumnSet((0..COLUMNS).fold(0, |bits, column| bits | u8::from(passes(column)) << column))
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn includes(self, other: ColumnSet) -> bool {
        other.0 & !self.0 == 0
    }

    fn len(self) -> usize {
        // The constant is a table: its hexadecimal digit `n` is the number of bits set in `n`. Not
        // every processor has an instruction for that.
        (0x4332_3221_3221_2110_u64 >> (4 * self.0) & 0xf) as usize
    }

    /// How many of these columns come before `column`, if it is one of them.
    pub fn rank(self, column: usize) -> Option<usize> {
        (self.0 >> column & 1 != 0).then(|| ColumnSet(self.0 & !(!0 << column)).len())
    }

    /// Shows `visit` each column with its rank. Column 0 is inlined apart from the loop, so a list
    /// that has only that one pays nothing for the others.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(usize, usize)) {
        let has_first = usize::from(self.0 & 1);
        if has_first == 1 {
            visit(0, 0);
        }
        if self.0 > 1 {
            cold_path();
            for (passed, column) in ColumnSet(self.0 & !1).iter().enumerate() {
                visit(column, has_first + passed);
            }
        }
    }

    pub fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let column = (self.0 != 0).then(|| self.0.trailing_zeros() as usize % COLUMNS)?;
            self.0 &= self.0 - 1;
            Some(column)
        })
    }
}

impl BitOr for ColumnSet {
    type Output = ColumnSet;

    fn bitor(self, other: ColumnSet) -> ColumnSet {
        ColumnSet(self.0 | other.0)
    }
}

pub fn are_ones(weights: &[i64]) -> bool {
    weights.iter().all(|&weight| weight == 1)
}

fn sum(weights: &[i64]) -> i64 {
    // Part-way through a change, a sum may pass the limit that holds before and after it.
    accelerated(|| weights.iter().fold(0, |sum: i64, &weight| sum.wrapping_add(weight)))
}

/// A search adds up this many weights at a time, before it looks at them one by one.
const STRIDE: usize = if TINY { 2 } else { 16 };

/// An index at most `STRIDE` before the element that covers `offset`, and the weight before that
/// index. The search starts at the nearer end.
fn stride_covering(weights: &[i64], offset: i64, total: i64) -> (usize, i64) {
    if offset < total / 2 {
        let (mut passed, mut before) = (0, 0);
        for stride in weights.as_chunks::<STRIDE>().0 {
            let after = before + stride.iter().sum::<i64>();
            if after > offset {
                break;
            }
            (passed, before) = (passed + STRIDE, after);
        }
        return (passed, before);
    }
    let (mut passed, mut before) = (weights.len(), total);
    for stride in weights.as_rchunks::<STRIDE>().1.iter().rev() {
        (passed, before) = (passed - STRIDE, before - stride.iter().sum::<i64>());
        if before <= offset {
            return (passed, before);
        }
    }
    (0, 0)
}

/// One column of one leaf.
#[derive(Clone, Copy)]
struct Column<'a> {
    surplus: &'a Cell<i64>,
    cells: &'a [Cell<i64>],
}

impl Column<'_> {
    /// Shows `look` the weights in `slots`. It writes no leaf.
    fn with<T>(self, slots: Range<usize>, look: impl FnOnce(&[i64]) -> T) -> T {
        // SAFETY: the cells are initialised, and no caller in this file writes them from `look`.
        look(unsafe { &*(std::ptr::from_ref(&self.cells[slots]) as *const [i64]) })
    }

    fn add(self, weight: i64) {
        self.surplus.update(|surplus| surplus.wrapping_add(weight));
    }

    fn recount(self, used: Range<usize>) {
        self.surplus.set(self.with(used, |all| sum(all).wrapping_sub(all.len() as i64)));
    }
}

#[derive(Clone, Copy)]
pub struct Weights(pub(super) Leaf);

/// Reading.
impl Weights {
    pub fn in_use(self) -> ColumnSet {
        self.0.header().weighted.get()
    }

    pub fn is_used(self) -> bool {
        !self.in_use().is_empty()
    }

    fn block_size(self, columns: ColumnSet) -> usize {
        columns.len() * (1 + self.0.capacity()) * size_of::<i64>()
    }

    pub(super) fn memory(self) -> usize {
        self.block_size(self.in_use())
    }

    /// # Safety
    /// The block has more than `rank` columns, and the result is not kept across `set_columns`.
    unsafe fn at_rank(&self, rank: usize) -> Column<'_> {
        let capacity = self.0.capacity();
        // SAFETY: by the invariant.
        unsafe {
            let first = self.0.header().weights.get().unwrap_unchecked().add(rank * (1 + capacity));
            let cells = NonNull::slice_from_raw_parts(first.add(1), capacity).as_ref();
            Column { surplus: first.as_ref(), cells }
        }
    }

    fn column(&self, column: usize) -> Option<Column<'_>> {
        // SAFETY: the column is in use, and no caller in this file keeps it across `set_columns`.
        self.in_use().rank(column).map(|rank| unsafe { self.at_rank(rank) })
    }

    #[inline(always)]
    fn each(self, mut visit: impl FnMut(usize, Column<'_>)) {
        self.in_use().each(
            #[inline(always)]
            // SAFETY: as in `column`.
            move |column, rank| visit(column, unsafe { self.at_rank(rank) }),
        );
    }

    /// The distance in words from the leaf to a column, for a later `prefetch`.
    pub fn hint(self, column: usize) -> i32 {
        let leaf = self.0.0.addr().get();
        let address = self.column(column).map_or(leaf, |it| it.surplus.as_ptr().addr());
        (address.wrapping_sub(leaf) / size_of::<i64>()) as i32
    }

    /// Prefetches the header of an inner leaf of `len` elements, and its weights from about `slot`
    /// to the nearer end. It reads nothing, so the two cache misses overlap, and a wrong hint is
    /// harmless.
    pub fn prefetch(self, hint: i32, slot: usize, len: usize) {
        self.0.prefetch_header();
        let column = self.0.0.as_ptr().cast::<i64>().wrapping_offset(hint as isize);
        let slots =
            if slot < len / 2 { 0..slot + STRIDE } else { slot.saturating_sub(STRIDE)..len };
        for slot in (slots.start..slots.end + 8).step_by(8) {
            prefetch(column.wrapping_add(slot));
            keep_scalar();
        }
    }

    pub fn get(self, column: usize, slot: usize) -> i64 {
        self.column(column).map_or(1, |it| it.cells[slot].get())
    }

    pub(super) fn row(self, slot: usize) -> [i64; COLUMNS] {
        let mut row = [1; COLUMNS];
        self.each(|column, it| row[column] = it.cells[slot].get());
        row
    }

    /// Copies the weights in `slots` to `out`, which is as long.
    pub fn read(self, column: usize, slots: Range<usize>, out: &mut [i64]) {
        match self.column(column) {
            Some(it) => it.with(slots, |weights| out.copy_from_slice(weights)),
            None => out.fill(1),
        }
    }

    /// Whether the slots from `first` on have these weights.
    pub fn are(self, column: usize, first: usize, weights: &[i64]) -> bool {
        let slots = first..first + weights.len();
        self.column(column).map_or(are_ones(weights), |it| it.with(slots, |own| own == weights))
    }

    pub(super) fn are_same(self, slots: Range<usize>, other: Weights, first: usize) -> bool {
        let is_same = |column| match self.column(column) {
            Some(it) => it.with(slots.clone(), |own| other.are(column, first, own)),
            None => {
                other.column(column).is_none_or(|it| it.with(first..first + slots.len(), are_ones))
            }
        };
        (self.in_use() | other.in_use()).iter().all(is_same)
    }

    /// The columns in which an element in `slots` weighs other than 1.
    pub fn needed_by(self, slots: Range<usize>) -> ColumnSet {
        ColumnSet::such_that(|column| {
            self.column(column).is_some_and(|it| !it.with(slots.clone(), are_ones))
        })
    }

    pub fn surplus(self, column: usize) -> i64 {
        self.column(column).map_or(0, |it| it.surplus.get())
    }

    pub fn total(self, column: usize) -> i64 {
        self.0.len() as i64 + self.surplus(column)
    }

    /// The weight of the elements before `slot`, which may be the end. `total` is as for `cover`.
    #[inline]
    pub fn before(self, column: usize, slot: usize, total: i64) -> i64 {
        let (before, after) = (self.0.start()..slot, slot..self.0.end());
        match self.column(column) {
            Some(it) if after.len() < before.len() => total - it.with(after, sum),
            Some(it) => it.with(before, sum),
            None => before.len() as i64,
        }
    }

    /// How many elements come before the one that covers `offset`, and how far into it that is. The
    /// offset is below `total`, which is the leaf's weight. The caller takes that from the branch, so
    /// that the search can start without waiting for the column's first cache line.
    #[inline]
    pub fn cover(self, column: usize, offset: i64, total: i64) -> (usize, i64) {
        let Some(column) = self.column(column) else { return (offset as usize, 0) };
        column.with(self.0.used(), |weights| {
            let (mut passed, before) = stride_covering(weights, offset, total);
            let offset = offset - before;
            let (mut end, mut within) = (0, offset);
            for &weight in weights[passed..].iter().take(STRIDE) {
                end += weight;
                (passed, within) =
                    if end <= offset { (passed + 1, offset - end) } else { (passed, within) };
            }
            (passed, within)
        })
    }
}

/// Writing, for `columns`. The leaf has accepted each weight that it is given.
impl Weights {
    /// Moves the weights to a new block with just these columns. A column that is added is all
    /// ones.
    fn set_columns(self, columns: ColumnSet) -> Result<(), NoMemory> {
        let size = self.block_size(columns);
        let block: Option<NonNull<Cell<i64>>> =
            (size > 0).then(|| memory::allocate(size)).transpose()?;
        let len = 1 + self.0.capacity();
        for (rank, column) in columns.iter().enumerate() {
            // SAFETY: the new block has `len` cells for each of its columns, and so has the old.
            unsafe {
                let first = block.unwrap_unchecked().add(rank * len);
                match self.in_use().rank(column).zip(self.0.header().weights.get()) {
                    Some((rank, old)) => old.add(rank * len).copy_to_nonoverlapping(first, len),
                    None => (0..len).for_each(|at| first.add(at).write(Cell::new(at.min(1) as _))),
                }
            }
        }
        self.free();
        self.0.header().weights.set(block);
        self.0.header().weighted.set(columns);
        self.0.refresh();
        Ok(())
    }

    #[cold]
    fn shed_idle(self) {
        let needed = self.needed_by(self.0.used());
        // If there is no memory for a smaller block, the idle columns stay.
        if needed != self.in_use() && self.set_columns(needed).is_ok() {
            self.0.head().parent().inspect(|(branch, _)| branch.shed_idle_sums());
        }
    }

    pub(super) fn free(self) {
        if let Some(block) = self.0.header().weights.take() {
            // SAFETY: `set_columns` made this block, and the header was the only way to it.
            unsafe { memory::free(block, self.block_size(self.0.header().weighted.take())) };
        }
    }

    /// Hands the block to a leaf of the same capacity that has none.
    pub(super) fn give_block(self, to: Weights) {
        assert!(self.0.capacity() == to.0.capacity() && !to.is_used());
        to.0.header().weights.set(self.0.header().weights.take());
        to.0.header().weighted.set(self.0.header().weighted.take());
        [self, to].into_iter().for_each(|it| it.0.refresh());
    }

    /// Stores and counts the weights of an element that has entered `slot`.
    #[inline(always)]
    pub(super) fn enter(self, slot: usize, row: [i64; COLUMNS]) {
        self.each(move |column, it| {
            it.cells[slot].set(row[column]);
            it.add(row[column] - 1);
        });
    }

    /// Stops counting the weights of an element that is leaving `slot`.
    #[inline(always)]
    pub(super) fn leave(self, slot: usize) {
        self.each(move |_, it| it.add(1 - it.cells[slot].get()));
    }

    #[inline(always)]
    pub(super) fn shift(self, from: usize, to: usize, count: usize) {
        self.each(move |_, it| shift_cells(it.cells, from, to, count));
    }

    pub(super) fn reverse(self) {
        self.each(move |_, it| reverse_cells(&it.cells[self.0.used()]));
    }

    /// Has `fill` store the weights of `slots` in each column. It returns false to make them all 1.
    pub(super) fn store(self, slots: Range<usize>, fill: impl Fn(usize, &[Cell<i64>]) -> bool) {
        self.each(move |column, it| {
            let cells = &it.cells[slots.clone()];
            if !fill(column, cells) {
                cells.iter().for_each(|cell| cell.set(1));
            }
            it.recount(self.0.used());
        });
    }

    /// Copies the weights in `slots` to another leaf, from its slot `first` on.
    pub(super) fn copy(self, slots: Range<usize>, to: Weights, first: usize) {
        assert!(self.0 != to.0);
        to.store(first..first + slots.len(), |column, cells| {
            let copy = |it: Column<'_>| it.with(slots.clone(), |from| store_all(cells, from));
            self.column(column).map(copy).is_some()
        });
    }

    /// Adds the weights up again, after many elements have left.
    pub(super) fn recount(self) {
        self.each(move |_, it| it.recount(self.0.used()));
    }
}

impl Writing {
    /// Gets the leaf, and the branches above it, ready to store any weight in these columns.
    pub fn accept_weights(&self, columns: ColumnSet) -> Result<(), NoMemory> {
        if self.weights().in_use().includes(columns) {
            return Ok(());
        }
        self.out_of_line(|it| {
            it.head().parent().map_or(Ok(()), |(parent, _)| parent.accept_sums(columns))?;
            it.weights().set_columns(it.weights().in_use() | columns)
        })
    }

    /// Sets weights from slot `first` on, in a column that the leaf has accepted.
    #[inline]
    pub fn set_weights(&self, column: usize, first: usize, weights: &[i64]) {
        let all = self.weights();
        let (it, slots) = (all.column(column).expect("accepted"), first..first + weights.len());
        let cells = &it.cells[slots].iter().zip(weights);
        it.add(
            cells
                .clone()
                .fold(0, |sum: i64, (cell, &new)| sum.wrapping_add(new - cell.replace(new))),
        );
    }

    /// Tells the branches above of the new sums, and frees each column that is all ones again.
    #[inline(always)]
    pub(super) fn settle_weights(&self) {
        let (weights, mut may_be_idle) = (self.weights(), false);
        self.head().parent().inspect(|&(branch, rank)| branch.note_surplus(rank, weights));
        weights.each(|_, it| may_be_idle |= it.surplus.get() == 0);
        if may_be_idle {
            weights.shed_idle();
        }
    }
}
