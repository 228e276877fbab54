//! A stable merge sort that asks the host one question at a time, and returns to it in between.
//!
//! It first scans the items for runs that ascend or strictly descend, and reverses the latter. Each
//! pass then merges neighbouring runs in pairs, until one is left. A merge takes from its front and
//! its back in turn. So no question depends on the answer just before it, and the processor can
//! work on two at once. The steps are those of `merge::sort`, whose own progress is on the stack
//! and so cannot be suspended.
//!
//! Invariant: in the stages `Front`, `Back` and `UsedUp`, `merge` is open, from `items` to `merged`.
//! In the first two, neither of its runs is empty, and in the last, one is.

use super::merge::Merge;
use crate::error::{Result, check_count, check_length, error};
use crate::memory::Buffer;
use crate::value::Permutation;

/// Whether the first of these two items comes strictly before the second.
pub type Question = (i64, i64);

/// What the next answer is about.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The item at `scanned`, and the one before it.
    Scan,
    /// The first items of the merge's two runs.
    Front,
    /// Their last items.
    Back,
    /// No answer is due: the merge has used up one of its runs.
    UsedUp,
    Done,
}

pub struct Sorter {
    stage: Stage,
    /// The indices from 1, as this pass found them. It writes them to `merged`.
    items: Buffer<i64>,
    merged: Buffer<i64>,
    /// How many items the scan has assigned to a run, and whether the last run descends.
    scanned: usize,
    descends: bool,
    /// The position at which each of the scan's runs starts, and then the number of items.
    bounds: Buffer<usize>,
    /// How many of the scan's runs make up one run of this pass.
    width: usize,
    /// The entry of `bounds` at which the next merge starts.
    next_bound: usize,
    merge: Merge<i64>,
}

impl Sorter {
    pub fn new(count: i64) -> Result<Sorter> {
        let count = check_length(check_count(count)? as u128)?;
        // Every run but the last has two items or more.
        let mut bounds = Buffer::with_capacity(count / 2 + 2)?;
        bounds.push(0)?;
        Ok(Sorter {
            stage: Stage::Scan,
            items: Buffer::collect((0..count).map(|position| position as i64 + 1))?,
            merged: Buffer::filled(count, 0)?,
            scanned: 0,
            descends: false,
            bounds,
            width: 1,
            next_bound: 0,
            merge: Merge::new(&[], 0, &mut []),
        })
    }

    /// The first half of taking an answer: if it belongs to a merge, places the item that it picks.
    /// Gives the merge's next question. If there is none, the caller goes on with `move_on`.
    /// Cannot panic.
    #[inline]
    pub fn step(&mut self, answer: bool) -> Option<Question> {
        let told = |_: &i64, _: &i64| Ok(answer);
        // SAFETY: by the invariant, in these two stages.
        unsafe {
            if self.stage == Stage::Front {
                _ = self.merge.step_front(told);
                self.ask(Stage::Back)
            } else if self.stage == Stage::Back {
                _ = self.merge.step_back(told);
                self.ask(Stage::Front)
            } else {
                None
            }
        }
    }

    /// The question at one end of the merge. It names the later item first, so that a tie keeps the
    /// earlier one ahead.
    ///
    /// # Safety
    /// The merge is open.
    #[inline]
    unsafe fn ask(&mut self, end: Stage) -> Option<Question> {
        // SAFETY: passed on from the caller.
        let (left, right) = unsafe { self.merge.runs() };
        let pick =
            |run: &[i64]| if end == Stage::Front { run.first() } else { run.last() }.copied();
        let question = pick(right).and_then(|later| Some((later, pick(left)?)));
        self.stage = if question.is_some() { end } else { Stage::UsedUp };
        question
    }

    /// The second half of taking an answer. Gives the next question, or `None` after the last.
    pub fn move_on(&mut self, answer: bool) -> Option<Question> {
        let mut question = if self.stage == Stage::Scan { self.scan(answer) } else { None };
        // A run that has no partner in its pass is used up at once, and is only copied.
        while self.stage == Stage::UsedUp {
            // SAFETY: by the invariant. The next line replaces the merge, or ends the sort.
            unsafe { self.merge.finish() };
            question = self.next_merge();
        }
        question
    }

    fn scan(&mut self, answer: bool) -> Option<Question> {
        // A run's second item sets its direction. The first call has no answer, and comes here too.
        if self.scanned <= self.run_start() + 1 {
            self.descends = answer;
        } else if answer != self.descends {
            self.end_run(self.scanned);
        }
        self.scanned += 1;
        if self.scanned < self.items.len() {
            return Some((self.scanned as i64 + 1, self.scanned as i64));
        }
        self.end_run(self.items.len());
        self.next_merge()
    }

    fn run_start(&self) -> usize {
        self.bounds[self.bounds.len() - 1]
    }

    fn end_run(&mut self, end: usize) {
        let start = self.run_start();
        if self.descends {
            self.items[start..end].reverse();
        }
        self.bounds.fill_up(std::iter::once(end));
    }

    /// Begins to merge the next two runs, in a new pass if this one is over.
    fn next_merge(&mut self) -> Option<Question> {
        self.stage = Stage::Done;
        let runs = self.bounds.len() - 1;
        if self.next_bound >= runs {
            std::mem::swap(&mut self.items, &mut self.merged);
            (self.width, self.next_bound) = (self.width * 2, 0);
        }
        if self.width >= runs {
            return None;
        }
        let [start, middle, end] =
            [0, 1, 2].map(|nth| self.bounds[runs.min(self.next_bound + nth * self.width)]);
        self.next_bound += 2 * self.width;
        self.merge =
            Merge::new(&self.items[start..end], middle - start, &mut self.merged[start..end]);
        // SAFETY: it has just been made.
        unsafe { self.ask(Stage::Front) }
    }

    pub fn order(&self) -> Result<Permutation> {
        if self.stage != Stage::Done {
            return Err(error!(MINI_ERR_ARGUMENT, "the sorter has not finished its questions"));
        }
        Permutation::collect(self.items.len(), self.items.iter().copied())
    }
}
