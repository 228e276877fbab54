//! The column of tags, which gives the kind of each element while a leaf's kinds differ.
//!
//! Invariant: a leaf whose kind is `MIXED` has a block with a byte for each slot, and the bytes of
//! the slots in use are initialised. Another leaf may keep its block, which is then idle.

use super::Leaf;
use crate::memory::{self, NoMemory, Store, shift_cells, store_all};
use crate::tree::gate::Writing;
use crate::tree::{FIRST_KIND, Kinds, MIXED};
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

#[derive(Clone, Copy)]
pub struct Tags(pub(super) Leaf);

impl Tags {
    pub fn is_used(self) -> bool {
        self.0.kind() == MIXED
    }

    /// A cell for every slot, if the leaf is mixed.
    pub fn cells(&self) -> Option<&[Cell<u8>]> {
        // SAFETY: by the invariant, a mixed leaf has a block. No caller keeps the slice across `free`.
        self.is_used().then(|| unsafe {
            let block = self.0.header().tags.get().unwrap_unchecked();
            NonNull::slice_from_raw_parts(block, self.0.capacity()).as_ref()
        })
    }

    /// The block, unless it is part of the tree's.
    fn own_block(self) -> Option<NonNull<Cell<u8>>> {
        self.0.header().tags.get().filter(|_| !self.0.is_embedded())
    }

    pub fn memory(self) -> usize {
        self.own_block().map_or(0, |_| self.0.capacity())
    }

    /// Frees the block of tags. The leaf must not be mixed, unless it is about to be freed.
    pub fn free(self) {
        if let Some(block) = self.own_block() {
            self.0.header().tags.set(None);
            // SAFETY: `change_kind` made this block, and the header was the only way to it.
            unsafe { memory::free(block, self.0.capacity()) }
        }
    }

    #[inline(never)]
    pub fn shift(self, from: usize, to: usize, count: usize) {
        self.cells().inspect(|tags| shift_cells(tags, from, to, count));
    }

    /// The leaf has accepted the kind.
    #[inline(always)]
    pub fn set(self, slot: usize, kind: u8) {
        match self.cells() {
            Some(tags) => tags[slot].store(kind),
            None => assert!(kind == self.0.kind()),
        }
    }

    /// The leaf has accepted the kinds.
    pub fn store(self, slots: Range<usize>, kinds: Kinds<'_>) {
        match (kinds, self.cells()) {
            (Kinds::Each(kinds), Some(tags)) => store_all(&tags[slots], kinds),
            (Kinds::All(kind), Some(tags)) => tags[slots].iter().for_each(|tag| tag.store(kind)),
            (_, None) => assert!(slots.is_empty() || kinds.shared() == self.0.kind()),
        }
    }
}

impl Writing {
    /// Gets ready to store `kind`, or any kind if that is `MIXED`.
    pub fn accept(&self, kind: u8) -> Result<(), NoMemory> {
        if self.kind() == kind || self.kind() == MIXED {
            return Ok(());
        }
        self.out_of_line(|it| it.change_kind(kind))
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
        Tags(**self).store(self.used(), Kinds::All(old));
        Ok(())
    }

    fn set_kind(&self, kind: u8) {
        self.header().kind.set(kind);
        self.refresh();
        self.relabel();
    }

    /// Gets ready for `replace_kinds`. Replacing every element with one kind needs no tags.
    pub fn accept_in(&self, slots: &Range<usize>, kind: u8) -> Result<(), NoMemory> {
        if *slots == self.used() && kind != MIXED { Ok(()) } else { self.accept(kind) }
    }

    /// Gives the elements in `slots` new kinds, after `accept_in`.
    pub fn replace_kinds(&self, slots: Range<usize>, kinds: Kinds<'_>) {
        match kinds.shared() {
            kind if kind == MIXED || slots != self.used() => Tags(**self).store(slots, kinds),
            kind if kind != self.kind() => self.set_kind(kind),
            _ => {}
        }
    }

    /// Stops using the tags if the kinds agree again.
    pub(super) fn settle_tags(&self) {
        let kind = if self.is_empty() { FIRST_KIND } else { self.sole_kind() };
        if kind != MIXED {
            self.set_kind(kind);
            // An end keeps its block, since a queue may mix its kinds again at any step.
            if self.head().has_parent() {
                self.free_idle_tags();
            }
        }
    }

    pub fn free_idle_tags(&self) {
        if self.kind() != MIXED {
            Tags(**self).free();
        }
    }
}
