//! What changed between two lists.
//!
//! What they share is the same without a look. Each gap in that is trimmed of what is the same at its
//! edges. Within the rest, equal values are paired in order, and the pairs that do not cross split the
//! gap into smaller ones. That is exact for distinct values, and takes O(n log n) for any.
#![forbid(unsafe_code)]

use super::hash::Hashes;
use crate::error::Result;
use crate::list::{List, Reading};
use crate::memory::Buffer;
use crate::tree::{Common, Commons, Gap, Queues, Side};
use crate::value::{Tuple, Value};
use std::ops::Range;

/// How often a gap is split. Repeated values pair up better in a smaller one, but each round is a pass.
const ROUNDS: usize = 3;

pub struct Versions {
    pub old: Reading,
    pub new: Reading,
}

fn keys(
    hashes: &Hashes,
    list: &Reading,
    ranges: impl Iterator<Item = Range<usize>> + Clone,
) -> Result<Buffer<u64>> {
    let mut keys = Buffer::with_capacity(ranges.clone().map(|range| range.len()).sum())?;
    for stretch in ranges.flat_map(|range| list.stretches_at(range)) {
        keys.fill_up(stretch.map(|value| hashes.of_identity(&value)));
    }
    Ok(keys)
}

impl Versions {
    pub fn of(old: &List, new: &List) -> Versions {
        Versions { old: old.read(), new: new.read() }
    }

    /// The ranges that differ, in order, given what the lists are known to share.
    pub fn changes(&self, shared: &Commons) -> Result<Buffer<Gap>> {
        let (mut changes, whole) =
            (Buffer::new(), Gap { old: 0..self.old.len(), new: 0..self.new.len() });
        shared.gaps(whole).try_for_each(|gap| self.narrow(gap, ROUNDS, &mut changes))?;
        Ok(changes)
    }

    /// Pairs the elements on the two sides of some gaps whose values have the same hash, several of one
    /// value in order. `pair` is shown each pair, in the new order, as a count through each side.
    pub fn pair_up(
        &self,
        gaps: &[Gap],
        mut pair: impl FnMut(usize, usize) -> Result<()>,
    ) -> Result<()> {
        let hashes = Hashes::new();
        let old = keys(&hashes, &self.old, gaps.iter().map(|gap| gap.old.clone()))?;
        let mut waiting = Queues::of(old.into_iter().map(Some))?;
        let new = keys(&hashes, &self.new, gaps.iter().map(|gap| gap.new.clone()))?;
        let mut pairs = new.iter().zip(0..).filter_map(|(&key, at)| Some((waiting.take(key)?, at)));
        pairs.try_for_each(|(old, new)| pair(old, new))
    }

    /// Adds the changes within a gap.
    fn narrow(&self, mut gap: Gap, rounds: usize, changes: &mut Buffer<Gap>) -> Result<()> {
        let same = self.old.count_same(&self.new, &gap, Side::Front);
        (gap.old.start, gap.new.start) = (gap.old.start + same, gap.new.start + same);
        let same = self.old.count_same(&self.new, &gap, Side::Back);
        (gap.old.end, gap.new.end) = (gap.old.end - same, gap.new.end - same);
        let (removed, added) = (gap.old.len(), gap.new.len());
        let may_have_commons = rounds > 0 && removed.saturating_mul(added) > 1;
        let commons = if may_have_commons { self.commons_in(&gap)? } else { Commons::new() };
        if !commons.0.is_empty() {
            return commons.gaps(gap).try_for_each(|gap| self.narrow(gap, rounds - 1, changes));
        }
        if removed + added > 0 {
            changes.push(gap)?;
        }
        Ok(())
    }

    fn commons_in(&self, gap: &Gap) -> Result<Commons> {
        // A restore may have had to copy leaves. Pairing those spares a table of all their elements.
        let (mut pairs, Gap { old, new }) = (self.old.copied_leaves(&self.new, gap)?, gap);
        if pairs.0.is_empty() {
            self.pair_up(std::slice::from_ref(gap), |at, new_at| {
                Ok(pairs.push(Common { old: old.start + at, new: new.start + new_at, len: 1 })?)
            })?;
        }
        let paired = self.same_parts(&pairs.uncrossed()?.0, usize::MAX)?;
        if old.len() != new.len() || paired.0.is_empty() {
            return Ok(paired);
        }
        // A few sets among repeated values can also be read as an insert and a delete. If comparing
        // position by position explains as much, it is what the host did.
        let whole = Common { old: old.start, new: new.start, len: old.len() };
        let in_place = self.same_parts(&[whole], old.len() - paired.total())?;
        Ok(if in_place.total() >= paired.total() { in_place } else { paired })
    }

    /// The parts of some stretches that do have the same values and weights. It gives up once more than
    /// `allowed` elements have differed.
    fn same_parts(&self, stretches: &[Common], mut allowed: usize) -> Result<Commons> {
        let mut parts = Commons::new();
        for &Common { old, new, len } in stretches {
            let mut done = 0;
            while done < len {
                let rest = Gap { old: old + done..old + len, new: new + done..new + len };
                let same = self.old.count_same(&self.new, &rest, Side::Front);
                parts.push(Common { old: old + done, new: new + done, len: same })?;
                done += same + 1;
                let Some(left) = allowed.checked_sub(usize::from(done <= len)) else {
                    return Ok(parts);
                };
                allowed = left;
            }
        }
        Ok(parts)
    }
}

/// A list of `(from_index, removed, to_index, added)`.
pub fn diff(from: &List, to: &List) -> Result<List> {
    let (versions, result) = (Versions::of(from, to), List::empty()?);
    for Gap { old, new } in versions.changes(&versions.old.commons(&versions.new)?)? {
        let numbers = [old.start + 1, old.len(), new.start + 1, new.len()];
        result.put(Tuple::of(numbers.map(|number| Value::int(number as i64)))?.into())?;
    }
    Ok(result)
}
