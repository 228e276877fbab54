//! Adding and taking at the two ends, which touch the trunk once in a leaf's worth of elements.
#![forbid(unsafe_code)]

use super::branch::Pool;
use super::gate::Resizing;
use super::{Element, Kinds, LEAF, Place, Run, Side, Tree};
use crate::memory::{Blank, Filled, NoMemory};

impl Tree {
    /// `add`, if it takes only a store. See `Leaf::try_add`. Cannot panic.
    pub fn try_add<const PLAIN: bool>(self, side: Side, element: Element) -> bool {
        self.end(side).try_add::<PLAIN>(side, element)
    }

    /// Takes the outermost element, if that takes only a load. Cannot panic.
    pub fn try_take(self, side: Side) -> Option<Element> {
        self.end(side).try_take(side)
    }

    #[inline]
    pub fn add(self, side: Side, element: Element) -> Result<(), NoMemory> {
        if self.try_add::<false>(side, element) { Ok(()) } else { self.add_slowly(side, element) }
    }

    #[inline(always)]
    pub fn take(self, side: Side) -> Result<Option<Element>, NoMemory> {
        self.refill_end(side);
        let quickly = self.try_take(side);
        if quickly.is_some() || self.end(side).is_empty() {
            return Ok(quickly);
        }
        let (leaf, position) = (self.end(side), if side == Side::Front { 0 } else { usize::MAX });
        self.remove_from_end(Place { leaf, slot: leaf.outermost_slot(side) }, position).map(Some)
    }

    /// Replaces an empty end with the next leaf, unless the tree is empty. This is put off until an
    /// element is wanted there, so that adding and taking in turn at a leaf's edge never touches
    /// the trunk.
    pub(super) fn refill_end(self, side: Side) {
        if self.end(side).is_empty() {
            self.replace_spent_end(side);
        }
    }

    #[inline(never)]
    fn replace_spent_end(self, side: Side) {
        if self.len() > 0 {
            let next = self.reshape().detach(side);
            self.recycle(self.replace_end(side, next));
        }
    }

    /// The end leaf, with room on its outer side.
    pub(super) fn roomy_end(self, side: Side) -> Result<Resizing, NoMemory> {
        if self.end(side).room(side) == 0 {
            self.make_room(side)?;
        }
        self.resize(self.end(side))
    }

    #[inline(never)]
    fn make_room(self, side: Side) -> Result<(), NoMemory> {
        let leaf = self.end(side);
        let free = leaf.capacity() - leaf.len();
        let mut room = None;
        if self.is_lone() {
            if free >= leaf.len() || (free > 0 && leaf.is_embedded()) {
                // Both sides grow into this leaf, so both get a share.
                room = Some(if leaf.is_empty() { free } else { free.div_ceil(2) });
            } else if leaf.capacity() < LEAF {
                self.widen(leaf.capacity() * 2)?;
            } else {
                self.set_end(side, self.new_leaf(LEAF)?.keep().settle());
            }
        } else if free == 0 {
            let mut pool = Pool::new();
            let (landing, full) = (self.prepare_landing(side, &mut pool)?, self.resize(leaf)?);
            self.set_end(side, self.new_leaf(LEAF)?.keep().settle());
            self.reshape().attach(landing, full, &mut pool);
        }
        let end = self.resize(self.end(side))?;
        end.slide(side, room.unwrap_or(end.capacity() - end.len()));
        Ok(())
    }

    /// Moves the lone leaf into a larger one.
    pub(super) fn widen(self, capacity: usize) -> Result<(), NoMemory> {
        let (old, new) = (self.resize(self.end(Side::Front))?, self.new_leaf(capacity)?);
        new.prepare_for(**old, 0)?;
        old.give_all(&new);
        drop(old);
        drop(self.replace_lone(new.keep().settle()));
        Ok(())
    }

    /// Widens a small lone leaf once for `extra` more elements, so that it need not double
    /// repeatedly.
    pub fn reserve(self, extra: usize) -> Result<(), NoMemory> {
        let front = self.end(Side::Front);
        let wanted = front.len().saturating_add(extra).min(LEAF);
        if front.capacity() < wanted {
            self.widen(wanted.next_power_of_two())?;
        }
        Ok(())
    }

    /// Appends `count` elements. `fill` gets their slots, a leaf at a time, with the
    /// number done so far. On failure some may have been added.
    pub fn extend(
        self,
        kinds: Kinds<'_>,
        count: usize,
        mut fill: impl FnMut(usize, Blank<'_, u64>) -> Filled,
    ) -> Result<(), NoMemory> {
        self.reserve(count)?;
        let mut done = 0;
        while done < count {
            let leaf = self.roomy_end(Side::Back)?;
            let step = leaf.room(Side::Back).min(count - done);
            let kinds = kinds.slice(done..done + step);
            leaf.accept(kinds.shared())?;
            leaf.append(kinds, step, |slots| fill(done, slots));
            leaf.skip_settling();
            done += step;
        }
        Ok(())
    }

    /// Appends a run from another tree. On failure some of it may have been added.
    pub fn extend_run(self, run: Run<'_>) -> Result<(), NoMemory> {
        self.extend(run.kinds, run.len(), |done, slots| slots.copy(&run.bits[done..]))
    }

    /// Forgets what this change has added at one side, so that `len` elements are left.
    pub fn truncate(self, side: Side, len: usize) {
        (len..self.len()).for_each(|_| _ = self.take(side).expect("its leaf has been written"));
    }

    /// Makes room inside a full end leaf.
    pub(super) fn relieve_end(self, side: Side) -> Result<(), NoMemory> {
        let (leaf, inward) = (self.end(side), side.opposite());
        if leaf.capacity() < LEAF {
            return self.widen(leaf.capacity() * 2);
        }
        let (leaf, mut pool) = (self.resize(leaf)?, Pool::new());
        let landing =
            (!self.is_lone()).then(|| self.prepare_landing(side, &mut pool)).transpose()?;
        let twin = self.twin(**leaf, LEAF / 2)?.keep();
        leaf.give(inward, LEAF / 2, &twin);
        drop(leaf);
        let twin = twin.settle();
        match landing {
            Some(landing) => self.reshape().attach(landing, self.resize_again(twin), &mut pool),
            None => self.set_end(inward, twin),
        }
        Ok(())
    }
}
