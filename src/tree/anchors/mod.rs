//! Anchors, which name an element wherever it moves. They are what the host's nodes are made of.

mod record;
pub mod room;
mod table;
mod waypoint;

pub(super) use record::Record;
pub(super) use table::Table;

use super::{Element, Place, Side, Tree};
use crate::memory::NoMemory;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

/// Owns one count of a record. Each method that gives an `Option` gives `None` if the element is gone.
#[derive(PartialEq, Eq)]
pub struct Anchor(Record);

impl Anchor {
    /// Takes a new count of an attached record. No other thread may be using its list.
    pub(super) fn take(record: Record) -> Anchor {
        record.take();
        Anchor(record)
    }

    pub fn into_address(self) -> NonNull<()> {
        ManuallyDrop::new(self).0.address().cast()
    }

    /// # Safety
    /// `address` came from `into_address`. The result is dropped only to give that count up.
    pub unsafe fn from_address(address: NonNull<()>) -> Anchor {
        // SAFETY: that count keeps the record alive.
        Anchor(unsafe { Record::at(address.cast()) })
    }

    /// The host's bytes, if it asked for any.
    pub fn room(&self) -> Option<NonNull<u8>> {
        self.0.room()
    }

    pub(super) fn record(&self) -> Record {
        self.0
    }

    pub(super) fn place(&self) -> Option<Place> {
        self.0.place()
    }

    /// The element, or the value that a lasting anchor has kept. Cannot panic.
    #[inline]
    pub fn read(&self) -> Option<Element> {
        self.place().map(Place::read).or_else(|| self.0.kept())
    }

    pub fn is_attached(&self) -> bool {
        self.place().is_some()
    }

    /// Returns false if the element has gone. The caller has its tree alone.
    pub fn make_lasting(&self) -> bool {
        self.0.make_lasting()
    }

    /// If the anchor has kept a value, stores `element` instead and returns the old one. The anchor
    /// takes over the caller's count of the new value, and the caller gets that of the old.
    pub fn replace_kept(&self, element: Element) -> Option<Element> {
        self.0.kept().inspect(|_| self.0.keep(element))
    }

    pub fn weight(&self, column: usize) -> Option<i64> {
        self.place().map(|place| place.weight(column))
    }

    pub fn tree(&self) -> Option<Tree> {
        self.place().map(Place::tree)
    }

    /// The element's tree, and its position there. Cannot panic.
    #[inline(always)]
    pub fn position(&self) -> Option<(Tree, usize)> {
        self.place().map(Place::position)
    }

    /// The anchor of the next element on one side, if there is one. If the element has gone and the
    /// anchor has kept its value, `Side::Back` gives the element that followed. `check` is given
    /// the neighbour's tree first, and fails if an anchor may not be taken there now.
    #[inline(always)]
    pub fn neighbour<E: From<NoMemory>>(
        &self,
        side: Side,
        check: impl FnOnce(Tree) -> Result<(), E>,
    ) -> Option<Result<Option<Anchor>, E>> {
        let place = match self.place() {
            Some(place) => place.step(side),
            None => {
                match self.0.kept().filter(|_| side == Side::Back).map(|_| self.0.follower())? {
                    Ok(follower) => follower.and_then(Record::place),
                    Err(refusal) => return Some(Err(refusal.into())),
                }
            }
        };
        let Some(place) = place else { return Some(Ok(None)) };
        // A walk along the list adds anchors to the table in order, so the neighbour's entry is
        // likely to be next to this one.
        let guess = self.0.mark().wrapping_add_signed(if side == Side::Back { 1 } else { -1 });
        Some(match check(place.tree()) {
            Ok(()) => place
                .leaf
                .anchors()
                .get_or_add(place.slot, Some(guess))
                .map(|it| Some(Anchor::take(it)))
                .map_err(E::from),
            Err(error) => Err(error),
        })
    }
}

impl Clone for Anchor {
    fn clone(&self) -> Anchor {
        self.0.retain();
        Anchor(self.0)
    }
}

impl Drop for Anchor {
    fn drop(&mut self) {
        // SAFETY: this owned a count.
        unsafe { self.0.give_up(1) }
    }
}

/// Owns a leaf's share of a record that no leaf lists.
#[must_use]
pub(super) struct Unhooked(pub Record);

impl Unhooked {
    /// Takes out the anchor of an element that is being removed.
    #[inline(always)]
    pub fn take_from(Place { leaf, slot }: Place) -> Option<Unhooked> {
        leaf.anchors().is_used().then(|| leaf.anchors().take_at(slot).map(Unhooked))?
    }

    /// The element has been removed, and its count not yet released. `follower` finds what followed it.
    #[inline]
    pub fn detach(self, element: Element, follower: impl FnOnce() -> Option<Place>) {
        // SAFETY: no leaf lists the record, and this owns a leaf's share.
        unsafe { self.0.detach(Some(element), follower) }
    }
}

/// These need a tree that no other thread is using.
impl Tree {
    /// The anchor of an element, made if it has none. `None` if `position` is outside.
    #[inline(always)]
    pub fn anchor_at(self, position: usize) -> Option<Result<Anchor, NoMemory>> {
        self.assert_live();
        let Place { leaf, slot } = self.find(position)?.place;
        Some(leaf.anchors().get_or_add(slot, None).map(Anchor::take))
    }

    /// Detaches every anchor of this tree, whose elements have been removed from `from` and are
    /// about to be released. `follower` is given an element's position here, in ascending order,
    /// and returns the position that the element after it now has in `from`.
    pub fn see_off(self, from: Tree, mut follower: impl FnMut(usize) -> usize) {
        let mut first = 0;
        self.each_own_leaf(|leaf| {
            if leaf.anchors().is_used() {
                let by_slot = leaf.anchors().by_slot();
                for (slot, record) in leaf.used().filter_map(|slot| Some((slot, by_slot[slot]?))) {
                    leaf.anchors().unhook(record);
                    let follower = || from.try_locate(follower(first + slot - leaf.start()));
                    Unhooked(record).detach(Place { leaf, slot }.read(), follower);
                }
                leaf.anchors().free_if_empty();
            }
            first += leaf.len();
        });
    }
}
