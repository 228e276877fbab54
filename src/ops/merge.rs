//! A stable merge sort whose comparison may fail or contradict itself.
//!
//! Each step takes one item from a run that is known to have it, so whatever the comparison says,
//! every item is placed exactly once.
#![forbid(unsafe_code)]

use crate::error::Result;
use crate::memory::Buffer;
use std::hint::select_unpredictable;

/// From this length on, halves are checked for being in order already.
const WORTH_CHECKING: usize = 32;

/// `after(a, b)` says whether `a`, which came first, belongs after `b`. On failure the items are
/// in no useful state.
pub fn sort<T: Copy>(items: &mut [T], mut after: impl FnMut(&T, &T) -> Result<bool>) -> Result<()> {
    if items.len() < 2 {
        return Ok(());
    }
    let descends = after(&items[0], &items[1])?;
    let mut run = 2;
    while run < items.len() && after(&items[run - 1], &items[run])? == descends {
        run += 1;
    }
    if descends {
        items[..run].reverse();
    }
    if run < items.len() {
        let mut scratch = Buffer::collect(items.iter().copied())?;
        sort_into(&mut scratch, items, run, &mut after)?;
    }
    Ok(())
}

/// Both slices hold the same items, of which the first `sorted` are in order. Sorts into `to`.
fn sort_into<T: Copy>(
    from: &mut [T],
    to: &mut [T],
    sorted: usize,
    after: &mut impl FnMut(&T, &T) -> Result<bool>,
) -> Result<()> {
    if to.len() <= sorted.max(1) {
        return Ok(());
    }
    if let [a, b] = to {
        (*a, *b) = select_unpredictable(after(a, b)?, (*b, *a), (*a, *b));
        return Ok(());
    }
    let half = to.len() / 2;
    let ((from_left, from_right), (to_left, to_right)) =
        (from.split_at_mut(half), to.split_at_mut(half));
    sort_into(to_left, from_left, sorted, after)?;
    sort_into(to_right, from_right, sorted.saturating_sub(half), after)?;
    if to.len() >= WORTH_CHECKING && !after(&from_left[half - 1], &from_right[0])? {
        to.copy_from_slice(from);
        return Ok(());
    }
    merge(from, half, to, after)
}

#[inline]
fn merge<T: Copy>(
    from: &[T],
    half: usize,
    to: &mut [T],
    after: &mut impl FnMut(&T, &T) -> Result<bool>,
) -> Result<()> {
    let (mut left, mut left_end, mut right, mut right_end) = (0, half, half, from.len());
    let (mut front, mut back) = (0, to.len());
    // Working from both ends gives the processor two independent chains of comparisons.
    while left < left_end && right < right_end {
        let takes_right = after(&from[left], &from[right])?;
        let has_two_each = left + 1 < left_end && right + 1 < right_end;
        to[front] = from[select_unpredictable(takes_right, right, left)];
        (left, right, front) =
            (left + usize::from(!takes_right), right + usize::from(takes_right), front + 1);
        if has_two_each {
            let takes_left = after(&from[left_end - 1], &from[right_end - 1])?;
            back -= 1;
            to[back] = from[select_unpredictable(takes_left, left_end, right_end) - 1];
            (left_end, right_end) =
                (left_end - usize::from(takes_left), right_end - usize::from(!takes_left));
        }
    }
    let rest = if left < left_end { left..left_end } else { right..right_end };
    to[front..back].copy_from_slice(&from[rest]);
    Ok(())
}
