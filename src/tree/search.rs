//! Binary search.

use super::branch::Branch;
use super::leaf::Leaf;
use super::{Element, Found, LEAF, MIXED, Place, Side, Tree};
use crate::cpu::prefetch;
use std::hint::select_unpredictable;
use std::ops::Range;

/// `slot` is in use, and `kind` is the leaf's or `MIXED`.
#[inline(always)]
fn read(leaf: Leaf, kind: u8, slot: usize) -> Element {
    Found { place: Place { leaf, slot }, kind }.read()
}

impl Tree {
    /// How many leading elements are `before`, given that those come first, and the next one.
    #[inline]
    pub fn partition_point<E>(
        self,
        mut before: impl FnMut(Element, usize) -> Result<bool, E>,
    ) -> Result<(usize, Option<Element>), E> {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        let used = |end: Leaf| end.start()..end.end();
        let (mut leaf, mut kind, mut slots, mut first) = (front, front.kind(), used(front), 0);
        let past_front = !self.is_lone()
            && (front.is_empty() || before(read(front, MIXED, front.end() - 1), front.len() - 1)?);
        if past_front {
            (leaf, kind, slots, first) =
                (back, back.kind(), used(back), front.len() + self.trunk_len());
            if let Some(root) = self.root()
                && (back.is_empty() || !before(read(back, MIXED, back.start()), first)?)
            {
                (leaf, kind, slots, first) = self.search_trunk(root, &mut before)?;
            }
        }
        if slots.is_empty() {
            return Ok((first, None));
        }
        let start = slots.start;
        let mut is_before =
            |offset: usize| before(read(leaf, kind, start + offset), first + offset);
        // Fetching every line at once turns a chain of cache misses into one.
        leaf.prefetch(slots.clone());
        let last = last_passing(slots.len(), &mut is_before, |_| {})?;
        let offset = last + usize::from(last > 0 || is_before(0)?);
        let next = match offset < slots.len() {
            true => Some(read(leaf, kind, start + offset)),
            false => self.try_locate(first + offset).map(Place::read),
        };
        Ok((first + offset, next))
    }

    /// The last leaf of the trunk that starts `before`, or else its first, with its kind, its slots
    /// in use and its position. An inner leaf is never empty, and starts at slot 0.
    #[inline]
    fn search_trunk<E>(
        self,
        root: Branch,
        before: &mut impl FnMut(Element, usize) -> Result<bool, E>,
    ) -> Result<(Leaf, u8, Range<usize>, usize), E> {
        let (mut branch, mut first) = (root, self.end(Side::Front).len());
        let fetch = |leaf: Leaf| prefetch(leaf.first_slot().as_ptr());
        if let Some(entries) = self.directory.full_leaves() {
            // SAFETY: `last_passing` gives only indices below the count, which is not 0.
            let entry = |index: usize| unsafe { entries.get_unchecked(index) };
            let head = |index: usize| read(entry(index).leaf, entry(index).kind, 0);
            let is_before = |index: usize| before(head(index), first + index * LEAF);
            let index = last_passing(entries.len(), is_before, |index| fetch(entry(index).leaf))?;
            return Ok((entry(index).leaf, entry(index).kind, 0..LEAF, first + index * LEAF));
        }
        loop {
            let leaf = |rank: usize| branch.edge_leaf(rank, Side::Front);
            let is_before =
                |rank: usize| before(read(leaf(rank), MIXED, 0), first + branch.start(rank));
            let ahead = |rank: usize| {
                if branch.height() == 1 {
                    fetch(leaf(rank))
                }
            };
            let rank = last_passing(branch.count(), is_before, ahead)?;
            first += branch.start(rank);
            if branch.height() == 1 {
                return Ok((leaf(rank), leaf(rank).kind(), 0..branch.size(rank), first));
            }
            branch = branch.branch(rank);
        }
    }
}

/// The last of `1..count` that passes, given that those come first, or 0 if none does. `ahead` is
/// shown the two that may be tried next, so that both can be on their way.
#[inline(always)]
fn last_passing<E>(
    mut count: usize,
    mut passes: impl FnMut(usize) -> Result<bool, E>,
    ahead: impl Fn(usize),
) -> Result<usize, E> {
    let mut last = 0;
    while count > 1 {
        let half = count / 2;
        count -= half;
        ahead(last + count / 2);
        ahead(last + half + count / 2);
        last = select_unpredictable(passes(last + half)?, last + half, last);
    }
    Ok(last)
}
