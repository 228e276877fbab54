//! Binary search.

use super::branch::Branch;
use super::leaf::Leaf;
use super::{Element, Found, LEAF, MIXED, Place, Side, Tree};
use crate::abi::{MINI_KIND_INT, MINI_KIND_POINTER};
use crate::cpu::prefetch;
use std::convert::identity;
use std::hint::select_unpredictable;
use std::ops::Range;

/// `slot` is in use, and `kind` is the leaf's or `MIXED`.
#[inline(always)]
fn read(leaf: Leaf, kind: u8, slot: usize) -> Element {
    Found { place: Place { leaf, slot }, kind }.read()
}

/// Prefetches what an element in use points to, which a comparison is likely to read.
#[inline(always)]
fn fetch_target(leaf: Leaf, slot: usize) {
    let target = std::ptr::without_provenance::<u8>(Place { leaf, slot }.bits() as usize);
    prefetch(target);
    prefetch(target.wrapping_add(56));
}

impl Tree {
    /// Returns how many elements pass `before`, and the first element that does not. All that pass
    /// must come before all that do not.
    #[inline(always)]
    pub fn partition_point<E>(
        self,
        mut before: impl FnMut(Element, usize) -> Result<bool, E>,
    ) -> Result<(usize, Option<Element>), E> {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        let (mut leaf, mut kind, mut slots, mut first) = (front, front.kind(), front.used(), 0);
        let past_front = !self.is_lone()
            && (front.is_empty() || before(read(front, MIXED, front.end() - 1), front.len() - 1)?);
        if past_front {
            (leaf, kind, slots, first) =
                (back, back.kind(), back.used(), front.len() + self.trunk_len());
            if let Some(root) = self.root()
                && (back.is_empty() || !before(read(back, MIXED, back.start()), first)?)
            {
                (leaf, kind, slots, first) = self.search_trunk(root, &mut before)?;
            }
        }
        if slots.is_empty() {
            return Ok((first, None));
        }
        // Fetching every line at once turns a chain of cache misses into one.
        if slots.len() == LEAF {
            (0..=LEAF / 8)
                .for_each(|line| prefetch(leaf.first_slot().as_ptr().wrapping_add(8 * line)));
        } else {
            leaf.prefetch(slots.clone());
        }
        let shift = first.wrapping_sub(slots.start);
        let mut is_before = identity(
            #[inline(always)]
            |kind, slot: usize| before(read(leaf, kind, slot), slot.wrapping_add(shift)),
        );
        let last = match kind {
            MINI_KIND_INT => last_passing(
                slots.clone(),
                #[inline(always)]
                |slot| is_before(MINI_KIND_INT, slot),
                |_| {},
            ),
            _ => last_passing(
                slots.clone(),
                #[inline(always)]
                |slot| is_before(kind, slot),
                |slot| {
                    if kind >= MINI_KIND_POINTER {
                        fetch_target(leaf, slot)
                    }
                },
            ),
        }?;
        let slot = last + usize::from(last > slots.start || is_before(kind, last)?);
        let next = match slot < slots.end {
            true => Some(read(leaf, kind, slot)),
            false => self.try_locate(slot.wrapping_add(shift)).map(Place::read),
        };
        Ok((slot.wrapping_add(shift), next))
    }

    /// Finds the last leaf of the trunk whose first element passes `before`, or else the first
    /// leaf. Returns it with its kind, its slots in use and its position. An inner leaf is never
    /// empty, and starts at slot 0.
    #[inline(always)]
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
            // In a shorter list, the first element of every leaf stays in the cache.
            let is_far = entries.len() > 1024;
            let index = last_passing(
                0..entries.len(),
                #[inline(always)]
                |index| before(head(index), first + index * LEAF),
                |index| {
                    if is_far {
                        fetch(entry(index).leaf)
                    }
                },
            )?;
            return Ok((entry(index).leaf, entry(index).kind, 0..LEAF, first + index * LEAF));
        }
        loop {
            let leaf = |rank: usize| branch.edge_leaf(rank, Side::Front);
            let ahead = |rank: usize| {
                if branch.height() == 1 {
                    fetch(leaf(rank))
                }
            };
            let rank = last_passing(
                0..branch.count(),
                #[inline(always)]
                |rank| before(read(leaf(rank), MIXED, 0), first + branch.start(rank)),
                ahead,
            )?;
            first += branch.start(rank);
            if branch.height() == 1 {
                return Ok((leaf(rank), leaf(rank).kind(), 0..branch.size(rank), first));
            }
            branch = branch.branch(rank);
        }
    }
}

/// The last of `all` that passes, given that those come first. The first is never tried, and is the
/// answer if no other passes. `ahead` is shown the two that may be tried next, so that it can
/// prefetch both.
#[inline(always)]
fn last_passing<E>(
    all: Range<usize>,
    mut passes: impl FnMut(usize) -> Result<bool, E>,
    ahead: impl Fn(usize),
) -> Result<usize, E> {
    let (mut last, mut count) = (all.start, all.len());
    while count > 1 {
        let half = count / 2;
        count -= half;
        ahead(last + count / 2);
        ahead(last + half + count / 2);
        last = select_unpredictable(passes(last + half)?, last + half, last);
    }
    Ok(last)
}
