//! The one gate for writes.
//!
//! A leaf's elements are changed only through a `Writing`, which only this module makes. Getting one
//! may fail, and so belongs to the reserve step. Dropping one settles the leaf. The directory is
//! told of changes here and nowhere else.
//!
//! A sealed leaf is first unsealed, or replaced by a copy if a snapshot still holds it. So the
//! `Writing` may be of another leaf than the one that was asked for, with the same slots.
//!
//! The quick paths go round the gate, for a leaf whose limits or directory entry let them.

mod directory;

pub use directory::Directory;

use super::branch::{Branch, Pool};
use super::leaf::Leaf;
use super::trunk::Landing;
use super::{Element, Found, LEAF, PLAIN_KINDS, Side, Tree};
use crate::cpu::cold_path;
use crate::memory::NoMemory;
use std::mem::ManuallyDrop;
use std::ops::{Deref, Range};

/// A leaf that may be written. It is in `tree`, or on its way there.
pub struct Writing {
    tree: Tree,
    leaf: Leaf,
}

impl Deref for Writing {
    type Target = Leaf;

    #[inline(always)]
    fn deref(&self) -> &Leaf {
        &self.leaf
    }
}

impl Drop for Writing {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn settle(tree: Tree, leaf: Leaf) {
            ManuallyDrop::new(Writing { tree, leaf }).settle();
        }
        if !self.is_plain() {
            settle(self.tree, self.leaf);
        }
    }
}

impl Writing {
    /// Ends without settling. Either the leaf can have lost nothing, or it is written again later
    /// in the same change.
    #[inline(always)]
    pub fn leave(self) -> Leaf {
        ManuallyDrop::new(self).leaf
    }

    #[inline]
    pub fn finish(self) -> Leaf {
        self.leaf
    }

    /// Goes on with another leaf that this change has written.
    pub(super) fn switch_to(self, leaf: Leaf) -> Writing {
        ManuallyDrop::new(self).tree.write_reserved(leaf)
    }

    /// Calls `work` in a function of its own, without having this handle put in memory.
    #[inline(always)]
    pub(super) fn out_of_line<T>(&self, work: impl FnOnce(&Writing) -> T) -> T {
        #[inline(never)]
        fn call<T>(tree: Tree, leaf: Leaf, work: impl FnOnce(&Writing) -> T) -> T {
            work(&ManuallyDrop::new(Writing { tree, leaf }))
        }
        call(self.tree, self.leaf, work)
    }

    /// Follows a change of the leaf's weights, or the loss of their column.
    #[inline]
    pub(super) fn report_surplus(&self) {
        let Some((branch, rank)) = self.as_child().parent() else { return };
        // Without the column, the branch may have no more use for its table.
        if self.is_weighted() {
            branch.note_surplus(rank, **self)
        } else {
            branch.make_stale()
        }
        self.tree.reweigh();
    }

    /// Follows a change of the leaf's kind.
    #[inline]
    pub(super) fn relabel(&self) {
        if self.as_child().has_parent() && self.tree.directory.is_present() {
            self.tree.relabel(self.leaf, self.leaf);
        }
    }
}

/// Leaves.
impl Tree {
    /// For a change that keeps the leaf's length, or to an end.
    #[inline(always)]
    pub(super) fn write(self, leaf: Leaf) -> Result<Writing, NoMemory> {
        Ok(Writing { tree: self, leaf: if leaf.is_sealed() { self.unseal(leaf)? } else { leaf } })
    }

    /// It needs no memory once no snapshot holds the leaf.
    #[cold]
    #[inline(never)]
    fn unseal(self, leaf: Leaf) -> Result<Leaf, NoMemory> {
        let parent = leaf.as_child().parent();
        parent.inspect(|(branch, _)| branch.forget_images());
        if leaf.try_unseal() {
            self.relabel(leaf, leaf);
            return Ok(leaf);
        }
        let copy = self.copy_leaf(leaf)?;
        copy.replace_anchors(leaf.take_anchors());
        copy.claim_anchors();
        match parent {
            Some((branch, rank)) => branch.replace(rank, copy.as_child()),
            None if self.is_lone() => self.set_lone(copy),
            None if self.end(Side::Front) == leaf => self.set_end(Side::Front, copy),
            None => self.set_end(Side::Back, copy),
        }
        self.relabel(leaf, copy);
        // SAFETY: the copy has taken its place and its anchors.
        unsafe { leaf.free() };
        Ok(copy)
    }

    /// A leaf that is not yet linked, with the elements of another and counts of its own.
    pub(super) fn copy_leaf(self, leaf: Leaf) -> Result<Leaf, NoMemory> {
        let copy = self.new_leaf(leaf.capacity())?;
        let (outcome, copy) = (copy.copy_from(leaf), copy.leave());
        // SAFETY: it was never linked.
        outcome.inspect_err(|_| unsafe { copy.free() }).map(|()| copy)
    }

    /// Has the directory list `new`, as it now is, where it listed `old`.
    #[inline(never)]
    fn relabel(self, old: Leaf, new: Leaf) {
        if self.directory.is_present() {
            new.start_in_trunk().inspect(|&inner| self.directory.relabel(old, new, inner));
        }
    }

    /// For a change to the length of a leaf of the trunk.
    #[inline(always)]
    pub(super) fn resize(self, leaf: Leaf) -> Result<Writing, NoMemory> {
        self.directory.note_edit();
        self.write(leaf)
    }

    /// Sees to it that writing the leaves of `positions` cannot fail, for the rest of this change.
    pub(super) fn reserve_writes(self, positions: Range<usize>) -> Result<(), NoMemory> {
        self.leaves(positions).try_for_each(|(leaf, _)| self.write(leaf).map(|it| _ = it.leave()))
    }

    /// `write`, for a leaf that is new, reserved or already written in this change.
    #[inline(always)]
    pub(super) fn write_reserved(self, leaf: Leaf) -> Writing {
        assert!(!leaf.is_sealed());
        Writing { tree: self, leaf }
    }

    /// An empty leaf that is not yet linked.
    #[inline(always)]
    pub(super) fn new_leaf(self, capacity: usize) -> Result<Writing, NoMemory> {
        let spare = (capacity == LEAF).then(|| self.take_spare()).flatten();
        Ok(self.write_reserved(spare.map_or_else(|| Leaf::new(capacity), Ok)?))
    }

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
        let (found, kind) =
            (self.directory.find::<true>(self.inner(position))?, element.kind as u8);
        if found.kind != kind {
            cold_path();
            (found.read().kind == element.kind && !found.place.leaf.is_sealed()).then_some(())?;
        }
        let old = old(Found { kind, ..found });
        // SAFETY: a place's slot is in use.
        unsafe {
            ManuallyDrop::new(Writing { tree: self, leaf: found.place.leaf })
                .set_bits(found.place.slot, element.bits)
        };
        Some(old)
    }
}

/// The trunk as a whole.
impl Tree {
    /// Makes a full-size leaf that is not empty, and is no end, the trunk's outermost.
    pub(super) fn attach(self, landing: Landing, leaf: Writing, pool: &mut Pool) {
        let side = landing.side;
        match self.link(landing, leaf, pool) {
            Some(leaf) => self.directory.add(side, leaf, self.trunk_len()),
            None => self.directory.note_edit(),
        }
        self.reweigh();
    }

    /// Takes the trunk's outermost leaf out of it. Never needs memory.
    pub(super) fn detach(self, side: Side) -> Option<Leaf> {
        let leaf = self.outermost_inner_leaf(side)?;
        self.directory.remove(side, leaf.len());
        self.unlink(leaf);
        leaf.as_child().set_owner(self);
        self.reweigh();
        Some(leaf)
    }

    /// For a change that moves leaves between trunks, or frees them. None of those that it leaves
    /// here has paid towards a directory.
    pub(super) fn begin_rebuilding(self) {
        self.directory.clear();
        self.directory.postpone();
    }

    /// Seals every leaf of the trunk, and gives the image of its root.
    pub(super) fn seal_trunk(self) -> Result<Option<Branch>, NoMemory> {
        let sealed = |leaf, inner| self.directory.relabel(leaf, leaf, inner);
        self.root().map(|root| root.make_image(0, &sealed)).transpose()
    }

    /// Takes the trunk away, to be freed.
    pub(super) fn take_trunk(self) -> Option<Branch> {
        self.directory.clear();
        self.replace_root(None)
    }

    /// Takes the trunk of another tree. This one has none.
    pub(super) fn take_trunk_from(self, source: Tree) {
        self.replace_root(source.replace_root(None));
        self.directory.take_from(&source.directory);
    }

    /// Follows a change in the order of the trunk's leaves.
    pub(super) fn note_reordering(self) {
        self.root().inspect(|&root| self.directory.refill(root));
        self.reweigh();
    }
}
