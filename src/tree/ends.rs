//! Adding and taking at the two ends, which touch the trunk once in a leaf's worth of elements.

use super::leaf::Leaf;
use super::{Element, Kinds, LEAF, Place, Run, Side, Tree};
use crate::memory::NoMemory;
use std::cell::Cell;

impl Tree {
    /// `add`, if it takes only a store. See `Leaf::try_add`. Cannot panic.
    #[inline(always)]
    pub fn try_add<const PLAIN: bool>(self, side: Side, element: Element) -> bool {
        self.end(side).try_add::<PLAIN>(side, element)
    }

    /// Takes the outermost element, if that takes only a load. Cannot panic.
    #[inline(always)]
    pub fn try_take(self, side: Side) -> Option<Element> {
        self.end(side).try_take(side)
    }

    #[inline]
    pub fn add(self, side: Side, element: Element) -> Result<(), NoMemory> {
        if self.try_add::<false>(side, element) { Ok(()) } else { self.add_slowly(side, element) }
    }

    #[inline(never)]
    fn add_slowly(self, side: Side, element: Element) -> Result<(), NoMemory> {
        self.roomy_end(side)?.accept(element.kind as u8)?;
        assert!(self.try_add::<false>(side, element));
        Ok(())
    }

    pub fn take(self, side: Side) -> Option<Element> {
        self.refill_end(side);
        self.try_take(side).or_else(|| {
            let leaf = Some(self.end(side)).filter(|leaf| !leaf.is_empty())?;
            let slot = leaf.outermost_slot(side);
            let element = Place { leaf, slot }.read();
            drop(leaf.take_anchor_at(slot));
            self.close_in_end(leaf, slot);
            Some(element)
        })
    }

    /// Replaces an empty end, unless the tree is empty. That waits until an element is wanted, so
    /// that adding and taking in turn at a leaf's edge never touches the trunk.
    #[inline(never)]
    pub(super) fn refill_end(self, side: Side) {
        let spent = self.end(side);
        if spent.is_empty() && self.len() > 0 {
            self.set_end(side, self.detach(side).unwrap_or(self.end(side.opposite())));
            // SAFETY: it is no longer an end, and an empty leaf has no anchors.
            unsafe { self.recycle(spent) };
        }
    }

    /// The end leaf, with room on its outer side.
    #[inline]
    pub(super) fn roomy_end(self, side: Side) -> Result<Leaf, NoMemory> {
        if self.end(side).room(side) == 0 {
            self.make_room(side)?;
        }
        Ok(self.end(side))
    }

    #[inline(never)]
    fn make_room(self, side: Side) -> Result<(), NoMemory> {
        let leaf = self.end(side);
        let free = leaf.capacity() - leaf.len();
        if self.is_lone() {
            if free >= leaf.len() || (free > 0 && leaf.is_embedded()) {
                // Both sides grow into this leaf, so both get a share.
                leaf.slide(side, if leaf.is_empty() { free } else { free.div_ceil(2) });
                return Ok(());
            }
            if leaf.capacity() < LEAF {
                self.widen(leaf.capacity() * 2)?;
            } else {
                self.set_end(side, self.fresh_leaf()?);
            }
        } else if free == 0 {
            let fresh = self.fresh_leaf()?;
            // SAFETY: the fresh leaf was never linked.
            self.attach(side, leaf).inspect_err(|_| unsafe { fresh.free() })?;
            self.set_end(side, fresh);
        }
        self.end(side).slide(side.opposite(), 0);
        Ok(())
    }

    /// Moves the lone leaf into a larger one.
    pub(super) fn widen(self, capacity: usize) -> Result<(), NoMemory> {
        let (old, new) = (self.end(Side::Front), Leaf::new(capacity)?);
        // SAFETY: the new leaf was never linked.
        new.accept(old.kind()).inspect_err(|_| unsafe { new.free() })?;
        old.give_all(new);
        self.set_lone(new);
        // SAFETY: it is no longer an end, and its anchors went with its elements.
        unsafe { old.free() };
        Ok(())
    }

    /// Spares a lone leaf from growing step by step on its way to `extra` more elements.
    pub fn reserve(self, extra: usize) -> Result<(), NoMemory> {
        let wanted = self.len().saturating_add(extra).min(LEAF);
        if self.end(Side::Front).capacity() < wanted {
            self.widen(wanted.next_power_of_two())?;
        }
        Ok(())
    }

    /// Appends `count` elements. `fill` gets their slots, a leaf at a time, with the
    /// number done so far. On failure some may have been added.
    #[inline]
    pub fn extend(
        self,
        kinds: Kinds<'_>,
        count: usize,
        mut fill: impl FnMut(usize, &[Cell<u64>]),
    ) -> Result<(), NoMemory> {
        self.reserve(count)?;
        let mut done = 0;
        while done < count {
            let leaf = self.roomy_end(Side::Back)?;
            let step = leaf.room(Side::Back).min(count - done);
            let kinds = kinds.slice(done..done + step);
            leaf.accept(kinds.shared())?;
            leaf.append(kinds, step, |slots| fill(done, slots));
            done += step;
        }
        Ok(())
    }

    /// Appends a run from another tree. On failure some of it may have been added.
    pub fn extend_run(self, run: Run<'_>) -> Result<(), NoMemory> {
        self.extend(run.kinds, run.len(), |done, slots| {
            super::run::copy_cells(&run.bits[done..done + slots.len()], slots);
        })
    }

    /// Forgets elements at one side until `len` are left. Never needs memory.
    pub fn truncate(self, side: Side, len: usize) {
        (len..self.len()).for_each(|_| _ = self.take(side));
    }

    /// Makes room inside a full end leaf.
    pub(super) fn relieve_end(self, side: Side) -> Result<(), NoMemory> {
        let (leaf, inward) = (self.end(side), side.opposite());
        if leaf.capacity() < LEAF {
            return self.widen(leaf.capacity() * 2);
        }
        let twin = self.twin(leaf, LEAF / 2)?;
        leaf.give(inward, LEAF / 2, twin);
        twin.settle();
        let outcome = if self.is_lone() {
            self.set_end(inward, twin);
            Ok(())
        } else {
            self.attach(side, twin)
        };
        if outcome.is_err() {
            twin.give(side, LEAF / 2, leaf);
            // SAFETY: it was never linked, and its anchors have gone back.
            unsafe { twin.free() };
        }
        leaf.settle();
        outcome
    }
}
