//! A stable merge sort whose comparison may fail or contradict itself.
//!
//! Invariant of a `Merge`: the output has exactly as many unwritten places as the two runs have
//! items left. Each step takes from a run that is known to have an item, so whatever the comparison
//! says, every item is placed exactly once.
//!
//! The choices of what is inlined save about a tenth of the instructions of a sort of numbers.

use crate::error::Result;
use crate::memory::Buffer;
use std::hint::select_unpredictable;
use std::ops::Range;

/// From this length on, halves are checked for being in order already.
const WORTH_CHECKING: usize = 32;
/// After this many items in a row from one run, the rest of that stretch is searched for.
const STREAK: usize = 12;

/// `after(a, b)` says whether `a`, which came first, belongs after `b`. On failure the items are
/// in no useful state.
pub fn sort<T: Copy>(items: &mut [T], after: impl Fn(&T, &T) -> Result<bool> + Copy) -> Result<()> {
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
        sort_into(&mut scratch, items, run, after)?;
    }
    Ok(())
}

/// Both slices hold the same items, of which the first `sorted` are in order. Sorts into `to`.
#[inline(always)]
fn sort_into<T: Copy>(
    from: &mut [T],
    to: &mut [T],
    sorted: usize,
    after: impl Fn(&T, &T) -> Result<bool> + Copy,
) -> Result<()> {
    if to.len() <= sorted.max(1) {
        return Ok(());
    }
    if let [a, b] = to {
        (*a, *b) = select_unpredictable(after(a, b)?, (*b, *a), (*a, *b));
        return Ok(());
    }
    sort_halves_into(from, to, sorted, after)
}

fn sort_halves_into<T: Copy>(
    from: &mut [T],
    to: &mut [T],
    sorted: usize,
    after: impl Fn(&T, &T) -> Result<bool> + Copy,
) -> Result<()> {
    let half = to.len() / 2;
    let ((from_left, from_right), (to_left, to_right)) =
        (from.split_at_mut(half), to.split_at_mut(half));
    sort_into(to_left, from_left, sorted, after)?;
    sort_into(to_right, from_right, sorted.saturating_sub(half), after)?;
    if to.len() >= WORTH_CHECKING && !after(&from_left[half - 1], &from_right[0])? {
        to.copy_from_slice(from);
        return Ok(());
    }
    // SAFETY: both slices are borrowed until the merge is over.
    unsafe { Merge::new(from, half, to).run(after) }
}

/// What is left of two runs, and the places that are left for their items. It is open while the
/// slices that it was made from are alive, and nothing else has used them.
pub(super) struct Merge<T> {
    left: Range<*const T>,
    right: Range<*const T>,
    out: Range<*mut T>,
}

/// # Safety
/// The range is what is left of a run, which outlives `'a` and is not written.
#[inline]
unsafe fn rest<'a, T>(run: &Range<*const T>) -> &'a [T] {
    // SAFETY: passed on from the caller.
    unsafe { std::slice::from_raw_parts(run.start, run.end.offset_from_unsigned(run.start)) }
}

impl<T: Copy> Merge<T> {
    /// The runs are the items of `from` before `middle`, and the rest.
    pub fn new(from: &[T], middle: usize, to: &mut [T]) -> Merge<T> {
        assert!(from.len() == to.len());
        let (left, right) = from.split_at(middle);
        Merge { left: left.as_ptr_range(), right: right.as_ptr_range(), out: to.as_mut_ptr_range() }
    }

    /// What is left of the left run, and of the right one.
    ///
    /// # Safety
    /// The merge is open.
    pub unsafe fn runs(&self) -> (&[T], &[T]) {
        // SAFETY: passed on from the caller.
        unsafe { (rest(&self.left), rest(&self.right)) }
    }

    /// # Safety
    /// The merge is open.
    #[inline(always)]
    unsafe fn run(&mut self, after: impl Fn(&T, &T) -> Result<bool> + Copy) -> Result<()> {
        // SAFETY: a round of `steps` takes at most twice that many from either run, which has
        // them. A stretch is no longer than its run, and the last loop tests both runs each time.
        unsafe {
            loop {
                let steps = (rest(&self.left).len().min(rest(&self.right).len()) / 2).min(STREAK);
                if steps == 0 {
                    break;
                }
                let (left, right) = (self.left.start, self.right.start);
                // Working from both ends gives the processor two independent chains of comparisons.
                for _ in 0..steps {
                    self.step_front(after)?;
                    self.step_back(after)?;
                }
                if steps == STREAK && (left == self.left.start || right == self.right.start) {
                    self.take_stretch(left == self.left.start, after)?;
                }
            }
            while !self.left.is_empty() && !self.right.is_empty() {
                self.step_front(after)?;
            }
            self.finish();
        }
        Ok(())
    }

    /// Copies the rest of the run that still has items.
    ///
    /// # Safety
    /// The merge is open, and one run is empty. It is not used again.
    #[inline]
    pub unsafe fn finish(&mut self) {
        let Range { mut start, end } =
            if self.left.is_empty() { &self.right } else { &self.left }.clone();
        while start != end {
            // SAFETY: the run has this item, so the output has a place.
            unsafe {
                self.out.start.write(*start);
                (start, self.out.start) = (start.add(1), self.out.start.add(1));
            }
        }
    }

    /// # Safety
    /// The merge is open, and neither run is empty.
    #[inline]
    pub unsafe fn step_front(&mut self, after: impl Fn(&T, &T) -> Result<bool>) -> Result<()> {
        // SAFETY: both runs have a first item, so the output has a place.
        unsafe {
            let takes_right = after(&*self.left.start, &*self.right.start)?;
            self.out.start.write(*select_unpredictable(
                takes_right,
                self.right.start,
                self.left.start,
            ));
            self.out.start = self.out.start.add(1);
            self.left.start = self.left.start.add(usize::from(!takes_right));
            self.right.start = self.right.start.add(usize::from(takes_right));
        }
        Ok(())
    }

    /// # Safety
    /// The merge is open, and neither run is empty.
    #[inline]
    pub unsafe fn step_back(&mut self, after: impl Fn(&T, &T) -> Result<bool>) -> Result<()> {
        // SAFETY: both runs have a last item, so the output has a place.
        unsafe {
            let takes_left = after(&*self.left.end.sub(1), &*self.right.end.sub(1))?;
            self.out.end = self.out.end.sub(1);
            self.out
                .end
                .write(*select_unpredictable(takes_left, self.left.end, self.right.end).sub(1));
            self.left.end = self.left.end.sub(usize::from(takes_left));
            self.right.end = self.right.end.sub(usize::from(!takes_left));
        }
        Ok(())
    }

    /// Takes all of one run that comes before the other's first item, in O(log n) comparisons.
    ///
    /// # Safety
    /// The merge is open.
    #[inline]
    unsafe fn take_stretch(
        &mut self,
        from_right: bool,
        after: impl Fn(&T, &T) -> Result<bool>,
    ) -> Result<()> {
        let (run, other) =
            if from_right { (&mut self.right, &self.left) } else { (&mut self.left, &self.right) };
        // SAFETY: both ranges are what is left of a run.
        let (items, Some(rival)) = (unsafe { rest(run) }, unsafe { rest(other) }.first()) else {
            return Ok(());
        };
        let count = gallop(items, |item| {
            if from_right {
                after(rival, item)
            } else {
                after(item, rival).map(|is_after| !is_after)
            }
        })?;
        // SAFETY: the run has `count` items, so the output has that many places.
        unsafe {
            self.out.start.copy_from_nonoverlapping(run.start, count);
            (run.start, self.out.start) = (run.start.add(count), self.out.start.add(count));
        }
        Ok(())
    }
}

/// How many leading items pass, given that those come first. Never more than there are.
#[inline(never)]
fn gallop<T>(items: &[T], passes: impl Fn(&T) -> Result<bool>) -> Result<usize> {
    let (mut passed, mut stride) = (0, 1);
    while passed + stride <= items.len() && passes(&items[passed + stride - 1])? {
        (passed, stride) = (passed + stride, stride * 2);
    }
    while stride > 1 {
        stride /= 2;
        if passed + stride <= items.len() && passes(&items[passed + stride - 1])? {
            passed += stride;
        }
    }
    Ok(passed)
}
