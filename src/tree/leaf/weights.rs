//! The column of weights that a leaf has while any of its elements weighs other than 1.
//!
//! Sums are kept as a surplus: the weight less the number of elements. It is 0 without a column, and
//! an element that weighs 1 comes and goes without changing it.
//!
//! Invariant: a column is one block, all initialised: the leaf's surplus, then a weight for each slot.

use super::Leaf;
use crate::cpu::{accelerated, keep_scalar, prefetch};
use crate::memory::{self, NoMemory, store_all};
use crate::tree::TINY;
use crate::tree::gate::Writing;
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

fn sum(weights: &[i64]) -> i64 {
    // Part-way through a change, a sum may pass the limit that holds before and after it.
    accelerated(|| weights.iter().fold(0, |sum: i64, &weight| sum.wrapping_add(weight)))
}

const STRIDE: usize = if TINY { 2 } else { 16 };

/// A place at most `STRIDE` before the element that covers `offset`, and the weight before it. The
/// search starts at the nearer end.
#[inline(always)]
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

pub fn are_ones(weights: &[i64]) -> bool {
    weights.iter().all(|&weight| weight == 1)
}

impl Leaf {
    fn column_size(self) -> usize {
        (1 + self.capacity()) * size_of::<i64>()
    }

    /// The surplus, and the weight of every slot.
    #[inline]
    fn column(&self) -> Option<(&Cell<i64>, &[Cell<i64>])> {
        let block =
            NonNull::slice_from_raw_parts(self.header().weights.get()?, 1 + self.capacity());
        // SAFETY: by the invariant. No caller keeps it across `free_weights`.
        unsafe { block.as_ref() }.split_first()
    }

    #[inline]
    pub(super) fn weight_cells(&self) -> Option<&[Cell<i64>]> {
        Some(self.column()?.1)
    }

    #[inline]
    pub fn is_weighted(self) -> bool {
        self.header().weights.get().is_some()
    }

    /// Where the column is, in words from the leaf. It is only for `prefetch_weights`.
    #[inline]
    pub fn column_hint(self) -> i32 {
        let column = self.header().weights.get().map_or(self.0.addr(), NonNull::addr);
        (column.get().wrapping_sub(self.0.addr().get()) / size_of::<i64>()) as i32
    }

    /// Asks for the header, and for the weights from about `slot` to the nearer end of a leaf of the
    /// trunk. It reads nothing, so the misses overlap, and the hint may be wrong.
    #[inline(always)]
    pub fn prefetch_weights(self, hint: i32, slot: usize, len: usize) {
        self.prefetch_header();
        let column = self.0.as_ptr().cast::<i64>().wrapping_offset(hint as isize);
        let slots =
            if slot < len / 2 { 0..slot + STRIDE } else { slot.saturating_sub(STRIDE)..len };
        for slot in (slots.start..slots.end + 8).step_by(8) {
            prefetch(column.wrapping_add(slot));
            keep_scalar();
        }
    }

    pub(super) fn weights_memory(self) -> usize {
        if self.is_weighted() { self.column_size() } else { 0 }
    }

    /// The weights in `slots`, unless the leaf has no column. They are kept as a `run` is.
    #[inline]
    pub fn weights(&self, slots: Range<usize>) -> Option<&[i64]> {
        // SAFETY: the cells are initialised, and nothing writes them while they are borrowed.
        Some(unsafe { &*(std::ptr::from_ref(&self.weight_cells()?[slots]) as *const [i64]) })
    }

    #[inline]
    pub fn weight(self, slot: usize) -> i64 {
        self.weight_cells().map_or(1, |weights| weights[slot].get())
    }

    #[inline]
    pub fn surplus(self) -> i64 {
        self.column().map_or(0, |(surplus, _)| surplus.get())
    }

    #[inline]
    pub fn total_weight(self) -> i64 {
        self.len() as i64 + self.surplus()
    }

    /// The weight of the elements before `slot`, which may be the end. `total` is as for `cover`.
    #[inline]
    pub fn weight_before(self, slot: usize, total: i64) -> i64 {
        let (before, after) = (self.start()..slot, slot..self.end());
        match (self.weights(before.clone()), self.weights(after)) {
            (Some(before), Some(after)) if after.len() < before.len() => total - sum(after),
            (Some(before), _) => sum(before),
            (None, _) => before.len() as i64,
        }
    }

    /// How many elements come before the one that covers `offset`, and how far into it that is. The
    /// offset is below `total`, the leaf's weight, which the caller knows a cache miss sooner.
    #[inline]
    pub fn cover(self, offset: i64, total: i64) -> (usize, i64) {
        let Some(weights) = self.weights(self.start()..self.end()) else {
            return (offset as usize, 0);
        };
        let (mut passed, before) = stride_covering(weights, offset, total);
        let offset = offset - before;
        let (mut end, mut within) = (0, offset);
        for &weight in weights[passed..].iter().take(STRIDE) {
            end += weight;
            (passed, within) =
                if end <= offset { (passed + 1, offset - end) } else { (passed, within) };
        }
        (passed, within)
    }

    #[inline]
    pub(super) fn free_weights(self) {
        if let Some(column) = self.header().weights.take() {
            // SAFETY: `accept_weights` made this block, and the header was the only way to it.
            unsafe { memory::free(column, self.column_size()) };
        }
    }
}

impl Writing {
    /// Gets ready to store that weight.
    #[inline(always)]
    pub fn accept_weight(&self, weight: i64) -> Result<(), NoMemory> {
        if weight == 1 { Ok(()) } else { self.accept_weights() }
    }

    /// Gets ready to store any weight.
    #[inline(never)]
    pub fn accept_weights(&self) -> Result<(), NoMemory> {
        if !self.is_weighted() {
            let column: NonNull<Cell<i64>> = memory::allocate(self.column_size())?;
            // SAFETY: the block is new, and has that many cells.
            (0..=self.capacity())
                .for_each(|at| unsafe { column.add(at).write(Cell::new(at.min(1) as i64)) });
            self.header().weights.set(Some(column));
            self.refresh();
        }
        Ok(())
    }

    /// For an element that has entered `slot`, with a weight that the leaf has accepted.
    #[inline]
    pub(super) fn count_weight(&self, slot: usize, weight: i64) {
        if let Some((surplus, weights)) = self.column() {
            weights[slot].set(weight);
            surplus.update(|surplus| surplus.wrapping_add(weight - 1));
        }
    }

    /// For an element that is leaving `slot`.
    #[inline]
    pub(super) fn discount_weight(&self, slot: usize) {
        if let Some((surplus, weights)) = self.column() {
            surplus.update(|surplus| surplus.wrapping_sub(weights[slot].get() - 1));
        }
    }

    /// The leaf has accepted the weight.
    #[inline]
    pub fn set_weight(&self, slot: usize, weight: i64) {
        self.discount_weight(slot);
        self.count_weight(slot, weight);
    }

    /// Gives slots in use these weights, which the leaf has accepted, or else 1 each.
    #[inline(always)]
    pub fn set_weights(&self, slots: Range<usize>, weights: Option<&[i64]>) {
        if self.is_weighted() {
            self.out_of_line(|it| it.store_weights(slots, weights));
        }
    }

    fn store_weights(&self, slots: Range<usize>, weights: Option<&[i64]>) {
        if let Some(cells) = self.weight_cells() {
            match weights {
                Some(weights) => store_all(&cells[slots], weights),
                None => cells[slots].iter().for_each(|cell| cell.set(1)),
            }
            self.recount_weights();
        }
    }

    /// Follows a change to many elements.
    #[inline]
    pub(super) fn recount_weights(&self) {
        if let (Some((surplus, _)), Some(weights)) =
            (self.column(), self.weights(self.start()..self.end()))
        {
            surplus.set(sum(weights).wrapping_sub(weights.len() as i64));
        }
    }

    /// Gives the column back if every weight is 1, and tells the branches above.
    pub(super) fn settle_weights(&self) {
        let Some(weights) = self.weights(self.start()..self.end()) else { return };
        if self.surplus() == 0 && are_ones(weights) {
            self.free_weights();
            self.refresh();
        }
        self.report_surplus();
    }
}
