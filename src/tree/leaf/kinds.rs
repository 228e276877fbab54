//! A leaf's kind: getting ready for another, and becoming plain again once that has gone.

use super::Leaf;
use crate::memory::{self, NoMemory, Store, store_all};
use crate::tree::gate::Writing;
use crate::tree::{FIRST_KIND, Kinds, MIXED};
use std::ops::Range;

impl Writing {
    /// Gets ready to store `kind`, or any kind if that is `MIXED`.
    #[inline]
    pub fn accept(&self, kind: u8) -> Result<(), NoMemory> {
        if self.accepts(kind) { Ok(()) } else { self.out_of_line(|it| it.change_kind(kind)) }
    }

    fn change_kind(&self, kind: u8) -> Result<(), NoMemory> {
        if self.is_empty() && kind != MIXED {
            self.set_kind(kind);
            return Ok(());
        }
        let (header, old) = (self.header(), self.kind());
        if header.tags.get().is_none() {
            header.tags.set(Some(memory::allocate(self.capacity())?));
        }
        self.set_kind(MIXED);
        self.write_kinds(self.start()..self.end(), Kinds::All(old));
        Ok(())
    }

    #[inline]
    fn set_kind(&self, kind: u8) {
        self.header().kind.set(kind);
        self.refresh();
        self.relabel();
    }

    /// Gets ready for the kinds and weights of `from`, which another thread's list may hold.
    #[inline(always)]
    pub(super) fn accept_columns(&self, from: Leaf) -> Result<(), NoMemory> {
        self.accept(from.kind())?;
        if from.is_weighted() { self.accept_weights() } else { Ok(()) }
    }

    /// Gets ready to be given `count` of `from`'s elements.
    #[inline(always)]
    pub fn prepare_for(&self, from: Leaf, count: usize) -> Result<(), NoMemory> {
        self.accept_columns(from)?;
        if self.has_room_for_anchors(from.anchor_count().min(count)) {
            return Ok(());
        }
        // A table that grows tells each of its anchors, so it grows enough for all of them at once.
        self.reserve_anchors(from.anchor_count())
    }

    /// The leaf has accepted the kinds.
    pub(super) fn write_kinds(&self, slots: Range<usize>, kinds: Kinds<'_>) {
        match (kinds, self.tags()) {
            (Kinds::Each(kinds), Some(tags)) => store_all(&tags[slots], kinds),
            (Kinds::All(kind), Some(tags)) => tags[slots].iter().for_each(|tag| tag.store(kind)),
            (_, None) => assert!(slots.is_empty() || kinds.shared() == self.kind()),
        }
    }

    /// Gives every element a new kind. If those differ, the leaf has accepted that.
    pub fn replace_kinds(&self, kinds: Kinds<'_>) {
        match kinds.shared() {
            MIXED => self.write_kinds(self.start()..self.end(), kinds),
            kind if kind == self.kind() => {}
            kind => self.set_kind(kind),
        }
    }

    /// Gives up what the elements no longer need: tags, weights, and a table with no anchors.
    #[inline]
    pub(in crate::tree) fn settle(&self) {
        if self.kind() == MIXED {
            let kind = if self.is_empty() { FIRST_KIND } else { self.elements().kinds.shared() };
            if kind != MIXED {
                self.set_kind(kind);
                // An end keeps its block for tags, since a queue may mix again at any step.
                if self.as_child().has_parent() {
                    self.free_idle_tags();
                }
            }
        }
        if self.is_weighted() {
            self.out_of_line(Writing::settle_weights);
        }
        if self.anchors().is_some_and(|table| table.len() == 0) {
            self.replace_anchors(None);
        }
    }

    #[inline]
    pub fn free_idle_tags(&self) {
        if self.kind() != MIXED {
            self.free_tags();
        }
    }
}
