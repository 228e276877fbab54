//! Storing other elements in slots that are in use. No leaf changes its length.

use super::leaf::Leaf;
use super::{Anchor, Element, Found, Kinds, MIXED, PLAIN_KINDS, Place, Tree};
use crate::cpu::cold_path;
use crate::memory::NoMemory;
use std::cell::Cell;
use std::ops::Range;

/// Anchors, each with a position.
type Anchored = [(usize, Anchor)];

/// Leaves change kind here only through these two, which tell the directory.
impl Tree {
    #[inline]
    fn accept_in(self, leaf: Leaf, kind: u64) -> Result<(), NoMemory> {
        if !leaf.accepts(kind as u8) {
            leaf.accept(kind as u8)?;
            self.relabel(leaf);
        }
        Ok(())
    }

    #[inline]
    fn settle(self, leaf: Leaf) {
        let kind = leaf.kind();
        leaf.settle();
        if leaf.kind() != kind {
            self.relabel(leaf);
        }
    }

    #[inline(never)]
    fn relabel(self, leaf: Leaf) {
        leaf.start_in_trunk().inspect(|&inner| self.directory.relabel(leaf, inner));
    }
}

impl Tree {
    /// The start of `set`, for an element that the directory lists and that keeps its plain kind.
    /// Any position may be given, and an unchecked element. `old` is shown a way to read the old
    /// one. Released anchors are left where they are. Cannot panic.
    #[inline(always)]
    pub fn try_set<T>(
        self,
        position: usize,
        element: Element,
        old: impl FnOnce(Found) -> T,
    ) -> Option<T> {
        let plain = u64::from(*PLAIN_KINDS.start())..=u64::from(*PLAIN_KINDS.end());
        if !plain.contains(&element.kind) {
            cold_path();
            return None;
        }
        let (found, kind) = (self.listed(position)?, element.kind as u8);
        if found.kind != kind {
            cold_path();
            (found.read().kind == element.kind).then_some(())?;
        }
        let old = old(Found { kind, ..found });
        found.place.set_bits(element.bits);
        Some(old)
    }

    /// Returns the old element, or `None` if `position` is outside.
    #[inline(always)]
    pub fn set(self, position: usize, element: Element) -> Result<Option<Element>, NoMemory> {
        let Some(found) = self.find(position) else { return Ok(None) };
        let (Place { leaf, slot }, old) = (found.place, found.read());
        if old.kind == element.kind {
            found.place.set_bits(element.bits);
        } else {
            self.accept_in(leaf, element.kind)?;
            leaf.write(slot, element);
            self.settle(leaf);
        }
        leaf.tidy_anchors();
        Ok(Some(old))
    }

    /// Swaps two elements, with their anchors. Returns false if either position is outside.
    #[inline]
    pub fn swap(self, first: usize, second: usize) -> Result<bool, NoMemory> {
        let (Some(a), Some(b)) = (self.find(first), self.find(second)) else { return Ok(false) };
        let (a, b) = (a.place, b.place);
        if a.leaf.is_plain() && b.leaf.is_plain() && a.leaf.kind() == b.leaf.kind() {
            let bits = a.bits();
            a.set_bits(b.bits());
            b.set_bits(bits);
            return Ok(true);
        }
        let outcome = self.prepare_trade(a, self, b).and_then(|()| swap_anchors(a, b));
        let outcome = outcome.map(|()| trade_elements(a, b));
        self.settle(a.leaf);
        self.settle(b.leaf);
        outcome.map(|()| true)
    }

    /// Trades the elements from `first` on for all of `other`'s. Anchors stay where they are.
    pub fn trade(self, first: usize, other: Tree) -> Result<(), NoMemory> {
        let sides = [(self, first..first + other.len()), (other, 0..other.len())];
        let places = |(tree, positions): (Tree, Range<usize>)| {
            tree.leaves(positions)
                .flat_map(|(leaf, slots)| slots.map(move |slot| Place { leaf, slot }))
        };
        let pairs = || places(sides[0].clone()).zip(places(sides[1].clone()));
        let outcome =
            pairs().try_for_each(|(ours, theirs)| self.prepare_trade(ours, other, theirs));
        let outcome = outcome.map(|()| pairs().for_each(|(a, b)| trade_elements(a, b)));
        for (tree, positions) in sides {
            for (leaf, _) in tree.leaves(positions) {
                leaf.sweep_anchors();
                tree.settle(leaf);
            }
        }
        outcome
    }

    fn prepare_trade(self, ours: Place, other: Tree, theirs: Place) -> Result<(), NoMemory> {
        self.accept_in(ours.leaf, theirs.read().kind)?;
        other.accept_in(theirs.leaf, ours.read().kind)
    }

    /// Replaces every element. `fill` gets each leaf's first position, and its slots. `anchors` has
    /// each of the tree's anchors once, with its new position, and those ascend.
    pub fn rewrite(
        self,
        kinds: Kinds<'_>,
        anchors: &Anchored,
        fill: &mut dyn FnMut(usize, &[Cell<u64>]),
    ) -> Result<(), NoMemory> {
        assert!(anchors.is_sorted_by(|a, b| a.0 < b.0) && anchors.len() == self.anchor_count());
        assert!(anchors.last().is_none_or(|last| last.0 < self.len()));
        let each_share = |visit: &mut dyn FnMut(Leaf, usize, Kinds<'_>, &Anchored)| {
            let (mut first, mut rest) = (0, anchors);
            self.each_leaf(|leaf| {
                let positions = first..first + leaf.len();
                let count =
                    rest[..rest.len().min(leaf.len())].partition_point(|at| at.0 < positions.end);
                let share = &rest[..count];
                (first, rest) = (positions.end, &rest[count..]);
                if !positions.is_empty() {
                    visit(leaf, positions.start, kinds.slice(positions), share);
                }
            });
        };
        let mut outcome = Ok(());
        each_share(&mut |leaf, _, kinds, anchors| {
            outcome = outcome.and_then(|()| {
                leaf.reserve_anchors(anchors.len().saturating_sub(leaf.anchor_count()))?;
                if kinds.shared() == MIXED { leaf.accept(MIXED) } else { Ok(()) }
            });
        });
        each_share(&mut |leaf, first, kinds, anchors| {
            if outcome.is_ok() {
                fill(first, leaf.elements().bits);
                leaf.replace_kinds(kinds);
                leaf.rehook(
                    anchors.iter().map(|&(at, anchor)| (at - first + leaf.start(), anchor)),
                );
            }
            leaf.settle();
            leaf.free_idle_tags();
        });
        self.root().inspect(|&root| self.directory.refill(root));
        outcome
    }
}

fn swap_anchors(a: Place, b: Place) -> Result<(), NoMemory> {
    for (from, to) in [(a, b), (b, a)] {
        to.leaf.reserve_anchors(usize::from(from.leaf.anchor_at(from.slot).is_some()))?;
    }
    for (anchor, to) in [(a.leaf.unhook(a.slot), b), (b.leaf.unhook(b.slot), a)] {
        anchor.inspect(|&anchor| to.leaf.hook(to.slot, anchor));
    }
    Ok(())
}

#[inline]
fn trade_elements(a: Place, b: Place) {
    let (first, second) = (a.read(), b.read());
    a.leaf.write(a.slot, second);
    b.leaf.write(b.slot, first);
}
