//! Storing other elements in slots that are in use. No leaf changes its length.
#![forbid(unsafe_code)]

use super::gate::Writing;
use super::leaf::{Leaf, Riders};
use super::{Element, Found, Kinds, PLAIN_KINDS, Place, Tree};
use crate::memory::{Buffer, NoMemory, Store};
use std::cell::Cell;
use std::ops::Range;

/// Stores the new bits of one leaf. It is given the leaf's first position, and its slots.
type Fill<'a> = &'a mut dyn FnMut(usize, &[Cell<u64>]);

impl Tree {
    /// Returns the old element, or `None` if `position` is outside.
    #[inline(always)]
    pub fn set(self, position: usize, element: Element) -> Result<Option<Element>, NoMemory> {
        let Some(found) = self.find(position) else { return Ok(None) };
        let (Place { leaf, slot }, old) = (found.place, found.read());
        let leaf = self.write(leaf)?;
        if old.kind == element.kind {
            leaf.set_bits(slot, element.bits);
            leaf.skip_settling().anchors().tidy();
        } else {
            leaf.accept(element.kind as u8)?;
            leaf.set_value(slot, element);
            leaf.anchors().tidy();
        }
        Ok(Some(old))
    }

    /// The leaf and slot of a position, unless it is outside.
    #[inline(always)]
    fn write_at(self, position: usize) -> Result<Option<(Writing, usize)>, NoMemory> {
        let Some(Found { place, .. }) = self.find(position) else { return Ok(None) };
        Ok(Some((self.write(place.leaf)?, place.slot)))
    }

    /// Swaps two elements, with their weights and anchors. Returns false if either position is outside.
    pub fn swap(self, first: usize, second: usize) -> Result<bool, NoMemory> {
        let Some((a, a_slot)) = self.write_at(first)? else { return Ok(false) };
        let Some((b, b_slot)) = self.write_at(second)? else { return Ok(false) };
        if a.is_plain() && b.is_plain() && a.kind() == b.kind() {
            a.swap_bits(a_slot, &b, b_slot);
        } else if first != second {
            let at_a = Place { leaf: *a, slot: a_slot }.row();
            let at_b = Place { leaf: *b, slot: b_slot }.row();
            a.accept_row(&at_b)?;
            b.accept_row(&at_a)?;
            at_a.anchor.inspect(|&anchor| a.anchors().unhook(anchor));
            at_b.anchor.inspect(|&anchor| b.anchors().unhook(anchor));
            a.set_row(a_slot, &at_b);
            b.set_row(b_slot, &at_a);
        }
        Ok(true)
    }

    /// Each leaf that overlaps `positions`, with the slots that do, and the first position of those.
    #[inline(always)]
    pub(super) fn shares(
        self,
        positions: Range<usize>,
    ) -> impl Iterator<Item = (Leaf, (Range<usize>, usize))> {
        let mut next = positions.start;
        self.leaves(positions).map(move |(leaf, slots)| {
            next += slots.len();
            (leaf, (slots.clone(), next - slots.len()))
        })
    }

    /// Releases the values from `first` on, and moves all of another tree's there. Weights and anchors
    /// stay where they are, and the other tree has none. Destructors are deferred.
    pub fn overwrite(self, first: usize, source: Tree) -> Result<(), NoMemory> {
        assert!(source != self);
        source.reserve_writes(0..source.len())?;
        // One leaf here may be filled from several of `source`. For each of those, this gives the
        // slots to fill, the source's leaf, and the slots to take from it.
        let pieces = |(slots, position): (Range<usize>, usize)| {
            let start = position - first;
            source.shares(start..start + slots.len()).map(move |(from, (theirs, at))| {
                let slot = slots.start + at - start;
                (slot..slot + theirs.len(), from, theirs)
            })
        };
        self.write_all(
            || self.shares(first..first + source.len()),
            |leaf, share| {
                pieces(share).try_for_each(|(to, from, at)| leaf.accept_in(&to, from.kind_in(at)))
            },
            |leaf, share| {
                pieces(share).for_each(|(to, from, at)| leaf.overwrite(to, from, at.start));
                leaf.anchors().sweep();
            },
        )?;
        source.forget();
        Ok(())
    }

    fn rewrite(self, kinds: Kinds<'_>, riders: &Riders, fill: Fill<'_>) -> Result<(), NoMemory> {
        self.write_all(
            || self.shares(0..self.len()).map(|(leaf, (slots, at))| (leaf, at..at + slots.len())),
            |leaf, positions| {
                leaf.accept_in(&leaf.used(), kinds.slice(positions.clone()).shared())?;
                riders.prepare(leaf, positions)
            },
            |leaf, positions| {
                fill(positions.start, leaf.cells());
                leaf.replace_kinds(leaf.used(), kinds.slice(positions.clone()));
                leaf.free_idle_tags();
                riders.store(leaf, positions);
            },
        )
    }

    /// Makes element `i` the old element `order[i]`. Panics unless each position comes once.
    pub fn permute(self, order: &[u64]) -> Result<(), NoMemory> {
        assert!(order.len() == self.len());
        // A repeat would give one count two owners, so no caller is trusted with it.
        let mut seen = Buffer::filled(order.len().div_ceil(64), 0_u64)?;
        order.iter().for_each(|&position| seen[position as usize / 64] |= 1 << (position % 64));
        let (whole, rest) = seen.split_at(order.len() / 64);
        assert!(whole.iter().all(|&word| word == u64::MAX));
        assert!(rest.iter().all(|&word| word == (1 << (order.len() % 64)) - 1));

        self.sweep_anchors();
        let (sole_kind, bits) = (self.sole_kind(), self.copy_bits()?);
        let mut tags = Buffer::new();
        if sole_kind.is_none() {
            let old = self.copy_kinds()?;
            tags = Buffer::collect(order.iter().map(|&position| old[position as usize]))?;
        }
        let kinds = sole_kind.map_or(Kinds::Each(&tags), Kinds::All);
        self.rewrite(kinds, &Riders::permuted(self, order)?, &mut |first, slots| {
            let bits = &bits[..];
            slots.iter().zip(&order[first..]).for_each(|(slot, &at)| slot.store(bits[at as usize]));
        })
    }

    /// Has `fill` store new bits in a tree that has one plain kind, and no weights. `foresee` gives the
    /// new position of each element that has an anchor.
    pub fn refill(
        self,
        kind: u8,
        foresee: &dyn Fn(usize) -> usize,
        fill: Fill<'_>,
    ) -> Result<(), NoMemory> {
        assert!(kind <= *PLAIN_KINDS.end());
        self.rewrite(Kinds::All(kind), &Riders::foreseen(self, foresee)?, fill)
    }
}
