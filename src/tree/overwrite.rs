//! Storing other elements in slots that are in use. No leaf changes its length.

use super::gate::Writing;
use super::leaf::are_ones;
use super::{Anchor, Element, Kinds, MIXED, Place, Side, Tree};
use crate::memory::NoMemory;
use std::cell::Cell;
use std::ops::Range;

/// Anchors, each with a position.
type Anchored = [(usize, Anchor)];

/// Gets two leaves ready for `Writing::trade`.
#[inline]
fn prepare_trade(
    ours: &Writing,
    slots: Range<usize>,
    theirs: &Writing,
    first: usize,
) -> Result<(), NoMemory> {
    ours.accept(theirs.run(first..first + slots.len()).kinds.shared())?;
    theirs.accept(ours.run(slots).kinds.shared())
}

impl Tree {
    /// The leaf and slot of a position, unless it is outside, and the element there.
    #[inline(always)]
    fn write_at(self, position: usize) -> Result<Option<(Writing, usize, Element)>, NoMemory> {
        let Some(found) = self.find(position) else { return Ok(None) };
        let (Place { leaf, slot }, element) = (found.place, found.read());
        Ok(Some((self.write(leaf)?, slot, element)))
    }

    /// Returns the old element, or `None` if `position` is outside.
    #[inline(always)]
    pub fn set(self, position: usize, element: Element) -> Result<Option<Element>, NoMemory> {
        /// Starting again costs less than keeping all that was found across a call.
        #[cold]
        #[inline(never)]
        fn unseal_first(
            tree: Tree,
            position: usize,
            element: Element,
        ) -> Result<Option<Element>, NoMemory> {
            tree.reserve_writes(position..position + 1)?;
            tree.set(position, element)
        }
        let Some(found) = self.find(position) else { return Ok(None) };
        let (Place { leaf, slot }, old) = (found.place, found.read());
        if leaf.is_sealed() {
            return unseal_first(self, position, element);
        }
        let leaf = self.write_reserved(leaf);
        let leaf = if old.kind == element.kind {
            // SAFETY: a slot that was found is in use.
            unsafe { leaf.set_bits(slot, element.bits) };
            leaf.leave()
        } else {
            leaf.accept(element.kind as u8)?;
            leaf.write(slot, element);
            leaf.finish()
        };
        leaf.tidy_anchors();
        Ok(Some(old))
    }

    /// Swaps two elements, with their weights and anchors. Returns false if either position is outside.
    #[inline]
    pub fn swap(self, first: usize, second: usize) -> Result<bool, NoMemory> {
        let Some((a, a_slot, at_a)) = self.write_at(first)? else { return Ok(false) };
        let Some((b, b_slot, at_b)) = self.write_at(second)? else { return Ok(false) };
        if a.is_plain() && b.is_plain() && a.kind() == b.kind() {
            // SAFETY: slots that were found are in use.
            unsafe {
                a.set_bits(a_slot, at_b.bits);
                b.set_bits(b_slot, at_a.bits);
            }
            return Ok(true);
        }
        a.accept(at_b.kind as u8)?;
        b.accept(at_a.kind as u8)?;
        let (a_weight, b_weight) = (a.weight(a_slot), b.weight(b_slot));
        a.accept_weight(b_weight)?;
        b.accept_weight(a_weight)?;
        swap_anchors(Place { leaf: *a, slot: a_slot }, Place { leaf: *b, slot: b_slot })?;
        a.write(a_slot, at_b);
        b.write(b_slot, at_a);
        a.set_weight(a_slot, b_weight);
        b.set_weight(b_slot, a_weight);
        Ok(true)
    }

    /// Trades the elements from `first` on for all of `other`'s. Weights and anchors stay where they are.
    pub fn trade(self, first: usize, other: Tree) -> Result<(), NoMemory> {
        type Step<'a> = &'a dyn Fn(&Writing, Range<usize>, &Writing, usize) -> Result<(), NoMemory>;
        let (theirs, len) = (other.end(Side::Front), other.len());
        let is_one_pair = |at: &Place| theirs.len() == len && at.slot + len <= at.leaf.end();
        if let Some(Place { leaf, slot }) =
            self.try_locate(first).filter(|at| len > 0 && is_one_pair(at))
        {
            // The passes below are for several pairs, which must all be ready before any trades.
            let (ours, theirs) = (self.write(leaf)?, other.write(theirs)?);
            prepare_trade(&ours, slot..slot + len, &theirs, theirs.start())?;
            ours.trade(slot..slot + len, &theirs, theirs.start());
            ours.sweep_anchors();
            return Ok(());
        }
        let sides = [(self, first..first + len), (other, 0..len)];
        sides.iter().try_for_each(|(tree, positions)| tree.reserve_writes(positions.clone()))?;
        let each_pair = |step: Step<'_>| {
            let mut next = first;
            other.leaves(0..other.len()).try_for_each(|(theirs, mut rest)| {
                next += rest.len();
                self.leaves(next - rest.len()..next).try_for_each(|(ours, slots)| {
                    let (ours, theirs) = (self.write_reserved(ours), other.write_reserved(theirs));
                    rest.start += slots.len();
                    let outcome = step(&ours, slots.clone(), &theirs, rest.start - slots.len());
                    _ = (ours.leave(), theirs.leave());
                    outcome
                })
            })
        };
        let outcome = each_pair(&prepare_trade).and_then(|()| {
            each_pair(&|ours, slots, theirs, first| {
                ours.trade(slots, theirs, first);
                Ok(())
            })
        });
        for (tree, positions) in sides {
            tree.leaves(positions).for_each(|(leaf, _)| tree.write_reserved(leaf).sweep_anchors());
        }
        outcome
    }

    /// Replaces every element. `fill` gets each leaf's first position, and its slots. `anchors` has
    /// each of the tree's anchors once, with its new position, and those ascend. Without `weights`,
    /// each element weighs 1.
    pub fn rewrite(
        self,
        kinds: Kinds<'_>,
        weights: Option<&[i64]>,
        anchors: &Anchored,
        fill: &mut dyn FnMut(usize, &[Cell<u64>]),
    ) -> Result<(), NoMemory> {
        assert!(anchors.is_sorted_by(|a, b| a.0 < b.0) && anchors.len() == self.anchor_count());
        assert!(anchors.last().is_none_or(|last| last.0 < self.len()));
        self.reserve_writes(0..self.len())?;
        let each_share = |visit: &mut dyn FnMut(Writing, usize, Kinds<'_>, &Anchored)| {
            let (mut first, mut rest) = (0, anchors);
            self.each_leaf(|leaf| {
                let positions = first..first + leaf.len();
                let count =
                    rest[..rest.len().min(leaf.len())].partition_point(|at| at.0 < positions.end);
                let share = &rest[..count];
                (first, rest) = (positions.end, &rest[count..]);
                if !positions.is_empty() {
                    visit(
                        self.write_reserved(leaf),
                        positions.start,
                        kinds.slice(positions),
                        share,
                    );
                }
            });
        };
        let weights_for = |leaf: &Writing, first: usize| Some(&weights?[first..][..leaf.len()]);
        let mut outcome = Ok(());
        each_share(&mut |leaf, first, kinds, anchors| {
            outcome = outcome.and_then(|()| {
                if !weights_for(&leaf, first).is_none_or(are_ones) {
                    leaf.accept_weights()?;
                }
                leaf.reserve_anchors(anchors.len().saturating_sub(leaf.anchor_count()))?;
                if kinds.shared() == MIXED { leaf.accept(MIXED) } else { Ok(()) }
            });
            leaf.leave();
        });
        each_share(&mut |leaf, first, kinds, anchors| {
            if outcome.is_ok() {
                fill(first, leaf.cells());
                leaf.replace_kinds(kinds);
                leaf.set_weights(leaf.start()..leaf.end(), weights_for(&leaf, first));
                leaf.rehook(
                    anchors.iter().map(|&(at, anchor)| (at - first + leaf.start(), anchor)),
                );
            }
            self.write_reserved(leaf.finish()).free_idle_tags();
        });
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
