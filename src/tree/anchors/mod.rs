//! Anchors, which name an element wherever it moves. They are what the host's nodes are made of.

mod record;
pub mod room;
mod table;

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
    /// The record is attached, and the caller has its list alone.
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

    /// Cannot panic.
    pub fn read(&self) -> Option<Element> {
        self.place().map(Place::read)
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

    /// The anchor of the next element on one side, if there is one. `check` is first shown the tree,
    /// and sees to it that the caller has that alone.
    #[inline(always)]
    pub fn neighbour<E: From<NoMemory>>(
        &self,
        side: Side,
        check: impl FnOnce(Tree) -> Result<(), E>,
    ) -> Option<Result<Option<Anchor>, E>> {
        let Some(place) = self.place()?.step(side) else { return Some(Ok(None)) };
        // Anchors that were made by a walk are listed in order.
        let guess = self.0.mark().wrapping_add_signed(if side == Side::Back { 1 } else { -1 });
        Some(check(place.tree()).and_then(|()| {
            Ok(Some(Anchor::take(place.leaf.anchors().get_or_add(place.slot, Some(guess))?)))
        }))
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

/// Owns a leaf's share of a record that no leaf lists, and detaches the record when dropped.
pub(super) struct Unhooked(Record);

impl Unhooked {
    /// Takes out the anchor of an element that is being removed.
    #[inline(always)]
    pub fn take_from(Place { leaf, slot }: Place) -> Option<Unhooked> {
        leaf.anchors().is_used().then(|| leaf.anchors().take_at(slot).map(Unhooked))?
    }
}

impl Drop for Unhooked {
    fn drop(&mut self) {
        // SAFETY: no leaf lists it, and this holds a leaf's share.
        unsafe { self.0.detach() }
    }
}

/// The caller has the tree alone, and it is no snapshot.
impl Tree {
    /// The anchor of an element, made if it has none. `None` if `position` is outside.
    #[inline]
    pub fn anchor_at(self, position: usize) -> Option<Result<Anchor, NoMemory>> {
        let Place { leaf, slot } = self.find(position)?.place;
        Some(leaf.anchors().get_or_add(slot, None).map(Anchor::take))
    }
}
