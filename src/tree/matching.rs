//! Matching two sequences: pairing equal keys in order, and keeping the pairs that do not cross.
#![forbid(unsafe_code)]

use crate::memory::{Buffer, NoMemory, Table};
use std::ops::Range;

/// For each key, the indices at which it occurs in a sequence, to be taken in order.
pub struct Queues {
    first: Table<usize>,
    /// For each index, the next one with its key, or else `END`.
    next: Buffer<usize>,
}

const END: usize = usize::MAX;

impl Queues {
    pub fn of(
        keys: impl DoubleEndedIterator<Item = Option<u64>> + ExactSizeIterator,
    ) -> Result<Queues, NoMemory> {
        let (mut first, mut next) = (Table::new(), Buffer::filled(keys.len(), END)?);
        for (index, key) in keys.enumerate().rev() {
            let Some(key) = key else { continue };
            // Room for a few branches' worth at once spares a small table from growing step by step.
            first.reserve(if first.is_empty() { index.min(64) + 1 } else { 1 })?;
            next[index] = first.insert(key, index)?.unwrap_or(END);
        }
        Ok(Queues { first, next })
    }

    pub fn take(&mut self, key: u64) -> Option<usize> {
        let first = self.first.get_mut(key)?;
        Some(std::mem::replace(first, *self.next.get(*first)?))
    }
}

/// A stretch that two sequences have in common: where it starts in each, and its length.
#[derive(Clone, Copy)]
pub struct Common {
    pub old: usize,
    pub new: usize,
    pub len: usize,
}

/// Stretches that do not overlap, in the order of the new sequence.
pub struct Commons(pub Buffer<Common>);

/// A range of the old sequence, and the range of the new one that stands in its place.
#[derive(Clone)]
pub struct Gap {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

impl Commons {
    pub fn new() -> Commons {
        Commons(Buffer::new())
    }

    /// Adds a stretch, or lengthens the last one if this carries straight on from it.
    pub fn push(&mut self, next: Common) -> Result<(), NoMemory> {
        match self.0.last_mut() {
            Some(last) if (last.old + last.len, last.new + last.len) == (next.old, next.new) => {
                last.len += next.len
            }
            _ if next.len == 0 => {}
            _ => self.0.push(next)?,
        }
        Ok(())
    }

    pub fn total(&self) -> usize {
        self.0.iter().map(|common| common.len).sum()
    }

    /// Drops stretches until the rest are in order in the old sequence too, and keeps as many
    /// elements as it can.
    pub fn uncrossed(self) -> Result<Commons, NoMemory> {
        let all = &self.0[..];
        if all.is_sorted_by_key(|common| common.old) {
            return Ok(self);
        }
        let mut by_old = Buffer::collect(0..all.len())?;
        by_old.sort_unstable_by_key(|&index| all[index].old);
        // A Fenwick tree over the new order. Each entry has the total and the last stretch of the best
        // chain, among those seen so far, that ends within the entry's range.
        let mut best = Buffer::filled(all.len() + 1, (0, END))?;
        let best_before = |best: &[(usize, usize)], end: usize| {
            let entries = std::iter::successors(Some(end), |&at| (at > 0).then(|| at & (at - 1)));
            entries.map(|at| best[at]).max().unwrap_or((0, END))
        };
        let mut previous = Buffer::filled(all.len(), END)?;
        for &index in by_old.iter() {
            let total;
            (total, previous[index]) = best_before(&best, index);
            let mut at = index + 1;
            while let Some(entry) = best.get_mut(at) {
                *entry = (*entry).max((total + all[index].len, index));
                at += at & at.wrapping_neg();
            }
        }
        let (mut chain, mut index) = (Buffer::new(), best_before(&best, all.len()).1);
        while index != END {
            chain.push(all[index])?;
            index = previous[index];
        }
        chain.reverse();
        Ok(Commons(chain))
    }

    /// What lies before, between and after stretches that are `uncrossed`, and are within `whole`.
    pub fn gaps(&self, whole: Gap) -> impl Iterator<Item = Gap> {
        let (mut old, mut new) = (whole.old.start, whole.new.start);
        let end = Common { old: whole.old.end, new: whole.new.end, len: 0 };
        self.0.iter().copied().chain([end]).map(move |common| {
            let gap = Gap { old: old..common.old, new: new..common.new };
            (old, new) = (common.old + common.len, common.new + common.len);
            gap
        })
    }
}
