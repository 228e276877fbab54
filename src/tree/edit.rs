//! Inserting, removing and moving single elements anywhere.
//!
//! All three are made of the same steps. `open` gets a leaf ready and may fail. `fill` and `close`
//! cannot.

use super::branch::Branch;
use super::gate::Writing;
use super::leaf::Leaf;
use super::{Anchor, Element, LEAF, MIN_LEAF, Place, Side, Tree};
use crate::memory::NoMemory;
use std::cmp::Ordering;

/// Where an edit happens, valid until the tree changes. For an insert, the slot may be `end`.
struct Spot {
    leaf: Writing,
    slot: usize,
    /// In the trunk, the leaf's branch, rank and length. They come from the branch where possible,
    /// so that the processor can run on while the leaf is fetched.
    inner: Option<(Branch, usize, usize)>,
}

impl Spot {
    #[inline(always)]
    fn fill(self, element: Element, weight: i64) -> Place {
        let Spot { leaf, mut slot, inner } = self;
        match inner {
            None => slot = leaf.insert(slot, element, weight),
            Some((branch, rank, len)) => {
                branch.resize_from(rank, 1);
                // SAFETY: an inner leaf ends at its length, and `open` saw that it has room.
                unsafe { leaf.insert_shifting_back(slot, len, element, weight) };
            }
        }
        if weight != 1 {
            leaf.report_surplus();
        }
        Place { leaf: leaf.leave(), slot }
    }
}

impl Tree {
    #[inline(always)]
    fn spot_at(self, Place { leaf, slot }: Place) -> Result<Spot, NoMemory> {
        let inner = leaf.as_child().parent().map(|(branch, rank)| (branch, rank, leaf.len()));
        let leaf = if inner.is_some() { self.resize(leaf) } else { self.write(leaf) }?;
        Ok(Spot { leaf, slot, inner })
    }

    /// Takes what `locate_in_trunk` gave.
    #[inline(always)]
    fn spot_in_trunk(
        self,
        (branch, rank, place): (Branch, usize, Place),
    ) -> Result<Spot, NoMemory> {
        let inner = Some((branch, rank, branch.size(rank)));
        Ok(Spot { leaf: self.resize(place.leaf)?, slot: place.slot, inner })
    }

    /// A spot before `position` that has room, and accepts that kind and weight. `None` if that is
    /// past the length.
    #[inline(always)]
    fn open(self, position: usize, kind: u8, weight: i64) -> Result<Option<Spot>, NoMemory> {
        let has_room = |&(branch, rank, _): &(Branch, usize, Place)| branch.size(rank) < LEAF;
        let spot = if position == 0 {
            self.open_end(Side::Front)?
        } else if let Some(found) = self.locate_in_trunk(position).filter(has_room) {
            self.spot_in_trunk(found)?
        } else {
            match position.cmp(&self.len()) {
                Ordering::Less => self.spot_at(self.make_room_at(position)?)?,
                Ordering::Equal => self.open_end(Side::Back)?,
                Ordering::Greater => return Ok(None),
            }
        };
        spot.leaf.accept(kind)?;
        spot.leaf.accept_weight(weight).map(|()| Some(spot))
    }

    #[inline(always)]
    fn open_end(self, side: Side) -> Result<Spot, NoMemory> {
        let leaf = self.roomy_end(side)?;
        Ok(Spot { slot: leaf.edge(side), leaf, inner: None })
    }

    #[inline(never)]
    fn make_room_at(self, position: usize) -> Result<Place, NoMemory> {
        let place = self.locate(position);
        if !place.leaf.is_full() {
            return Ok(place);
        }
        let outcome = match Side::BOTH.into_iter().find(|&side| self.end(side) == place.leaf) {
            Some(side) => self.relieve_end(side),
            None => self.relieve(place.leaf),
        };
        self.reweigh();
        outcome.map(|()| self.locate(position))
    }

    /// Returns false if `position` is past the length.
    #[inline(always)]
    pub fn insert(self, position: usize, element: Element, weight: i64) -> Result<bool, NoMemory> {
        let Some(spot) = self.open(position, element.kind as u8, weight)? else { return Ok(false) };
        spot.fill(element, weight).leaf.tidy_anchors();
        Ok(true)
    }

    /// `open`, and then `reserve` on its leaf. `position` is at most the length.
    #[inline(always)]
    fn open_and(
        self,
        position: usize,
        (kind, weight): (u8, i64),
        reserve: impl FnOnce(Leaf) -> Result<(), NoMemory>,
    ) -> Result<Spot, NoMemory> {
        let spot = self.open(position, kind, weight)?.expect("the position was checked");
        reserve(*spot.leaf).map(|()| spot)
    }

    /// Inserts an element with a new anchor, or does nothing. `position` is at most the length.
    pub fn insert_anchored(
        self,
        position: usize,
        element: Element,
        weight: i64,
    ) -> Result<Anchor, NoMemory> {
        let anchor = Anchor::new()?;
        let spot = self.open_and(position, (element.kind as u8, weight), Leaf::reserve_new_anchor);
        // SAFETY: the anchor is in no table, and its counts are ours.
        let Place { leaf, slot } =
            spot.inspect_err(|_| unsafe { anchor.detach() })?.fill(element, weight);
        leaf.hook(slot, anchor);
        Ok(anchor)
    }

    /// Removes an element and detaches its anchor. `None` if `position` is outside. Only the gate
    /// can make it fail.
    #[inline(always)]
    pub fn remove(self, position: usize) -> Result<Option<Element>, NoMemory> {
        self.refill_end_at(position);
        let spot = match self.locate_in_trunk(position) {
            Some(found) => self.spot_in_trunk(found)?,
            None => {
                let Some(Place { leaf, slot }) = self.try_locate(position) else { return Ok(None) };
                Spot { leaf: self.write(leaf)?, slot, inner: None }
            }
        };
        // SAFETY: a located slot is in use.
        let element = unsafe { spot.leaf.read_unchecked(spot.slot) };
        let anchor = spot.leaf.take_anchor_at(spot.slot);
        self.close(spot);
        drop(anchor);
        Ok(Some(element))
    }

    /// If `position` is the first or last, moves it into its end, so that the trunk is not edited.
    #[inline(always)]
    fn refill_end_at(self, position: usize) {
        if position == 0 {
            self.refill_end(Side::Front);
        } else if self.end(Side::Back).is_empty() && position.wrapping_add(1) == self.len() {
            self.refill_end(Side::Back);
        }
    }

    /// Removes an element that has no anchor.
    #[inline(always)]
    fn close(self, Spot { leaf, slot, inner }: Spot) {
        let Some((branch, rank, len)) = inner else { return self.close_in_end(leaf, slot) };
        branch.resize_from(rank, -1);
        // SAFETY: an inner leaf ends at its length, and the slot is in use.
        unsafe { leaf.close_shifting_back(slot, len) };
        let leaf = leaf.finish();
        if len <= MIN_LEAF {
            self.mend_thin(leaf);
        }
    }

    #[inline(never)]
    pub(super) fn close_in_end(self, leaf: Writing, slot: usize) {
        leaf.close(slot);
        drop(leaf);
        self.shrink();
    }

    #[inline(never)]
    fn mend_thin(self, leaf: Leaf) {
        let start = leaf.start_in_trunk().expect("the leaf is in the trunk");
        if leaf.is_empty() {
            self.unlink(leaf);
            // SAFETY: it has left the trunk, and an empty leaf has no anchors.
            unsafe { self.recycle(leaf) };
            self.mend_seam(start);
        } else {
            self.mend(start);
        }
        self.reweigh();
        self.shrink();
    }

    /// Moves an element to before what is now at `landing` in `to`, which may be its length.
    /// `claim` is shown the copy, and gives the place that the element then has.
    #[inline(always)]
    fn move_element(
        self,
        from: Place,
        (to, landing): (Tree, usize),
        anchors: usize,
        claim: impl FnOnce(Place) -> Place,
    ) -> Result<(), NoMemory> {
        let (element, weight) = (from.read(), from.weight());
        // Once its leaf may be written, removing cannot fail. Inserting can, so it goes first.
        self.write(from.leaf)?.leave();
        let spot = to.open_and(landing, (element.kind as u8, weight), |leaf| {
            leaf.reserve_anchors(anchors)
        })?;
        self.close(
            self.spot_at(claim(spot.fill(element, weight))).expect("its leaf has been written"),
        );
        Ok(())
    }

    /// Moves the element at `from`, which has that anchor, as `move_element` does. Nothing frees a
    /// released anchor before the last step, so it need not be held.
    #[inline(never)]
    pub fn move_anchored(
        self,
        from: Place,
        anchor: Anchor,
        to: Tree,
        landing: usize,
    ) -> Result<(), NoMemory> {
        self.move_element(from, (to, landing), 1, |copy| anchor.move_to(copy))
    }

    /// Moves the outermost element of one side to the other. The directory is kept.
    pub(super) fn move_round(self, side: Side) -> Result<(), NoMemory> {
        self.refill_end(side);
        let len = self.len();
        let (position, landing, later) =
            if side == Side::Front { (0, len, 0) } else { (len - 1, 0, len) };
        let from = self.locate(position);
        match from.anchor() {
            Some(anchor) => self.move_anchored(from, anchor, self, landing),
            None => self.move_element(from, (self, landing), 0, |_| self.locate(later)),
        }
    }
}
