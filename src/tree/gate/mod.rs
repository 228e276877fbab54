//! The one gate for writes.
//!
//! Only this module makes the three handles through which a tree is changed, and only it tells the
//! directory of a change.
//! - A `Writing` changes a leaf's elements. Dropping it settles the leaf: the branches above are told
//!   of its weights, and it gives up the columns that it no longer needs.
//! - A `Resizing` is a `Writing` that may also change the leaf's length.
//! - A `Reshaping` changes which children the branches have. Dropping it adds up their sums.
//!
//! Getting a handle to a leaf may fail, and so belongs to the reserve step. A sealed leaf is first
//! unsealed, or replaced by a copy if a snapshot still holds it. So the handle may be of another
//! leaf than the one that was asked for, with the same slots.
//!
//! The quick paths write without the gate, but only if the leaf's limits or its directory entry
//! show that the gate would have nothing to do.

mod directory;

pub use directory::Directory;

use super::branch::{Branch, Piece, Pool};
use super::leaf::{Leaf, Loose};
use super::trunk::Landing;
use super::{Element, Found, LEAF, PLAIN_KINDS, Side, Tree};
use crate::cpu::cold_path;
use crate::memory::NoMemory;
use std::mem::ManuallyDrop;
use std::ops::{Deref, Range};

/// Permission to change the elements of a leaf that is in `tree`, or is about to be linked into it.
pub struct Writing {
    tree: Tree,
    leaf: Leaf,
}

pub struct Resizing(Writing);

/// A leaf that is not yet linked, and is discarded unless it is kept.
pub struct NewLeaf(ManuallyDrop<Resizing>, Loose);

pub struct Reshaping(Tree);

macro_rules! deref {
    ($($handle:ty => $field:tt: $target:ty),*) => {$(
        impl Deref for $handle {
            type Target = $target;

            fn deref(&self) -> &$target {
                &self.$field
            }
        }
    )*};
}
deref!(Writing => leaf: Leaf, Resizing => 0: Writing, NewLeaf => 0: Resizing, Reshaping => 0: Tree);

impl Drop for Writing {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.is_plain() {
            self.out_of_line(Writing::settle_columns);
        }
    }
}

impl Drop for Reshaping {
    fn drop(&mut self) {
        self.root().filter(|root| root.is_stale()).inspect(|root| root.reweigh());
    }
}

impl Writing {
    /// Ends without settling, for a change that leaves the sums true and every column needed.
    pub fn skip_settling(self) -> Leaf {
        ManuallyDrop::new(self).leaf
    }

    /// Calls `work` in a function of its own. Passing `self` there would make the caller keep the
    /// handle in memory, on its common path too.
    #[inline(always)]
    pub(super) fn out_of_line<T>(&self, work: impl FnOnce(&Writing) -> T) -> T {
        #[inline(never)]
        fn call<T>(tree: Tree, leaf: Leaf, work: impl FnOnce(&Writing) -> T) -> T {
            work(&ManuallyDrop::new(Writing { tree, leaf }))
        }
        call(self.tree, self.leaf, work)
    }

    /// Tells the directory that the leaf's kind has changed.
    pub(super) fn relabel(&self) {
        if self.head().has_parent() {
            self.tree.relabel(self.leaf, self.leaf);
        }
    }
}

impl Resizing {
    pub fn skip_settling(self) -> Leaf {
        self.0.skip_settling()
    }

    /// Ends the change, as dropping the handle does, and gives the leaf.
    pub fn settle(self) -> Leaf {
        self.leaf
    }
}

impl NewLeaf {
    /// Stops the leaf from being discarded. The caller must then link it into the tree.
    pub fn keep(self) -> Resizing {
        self.1.keep();
        ManuallyDrop::into_inner(self.0)
    }
}

/// Leaves.
impl Tree {
    #[inline]
    pub(super) fn write(self, leaf: Leaf) -> Result<Writing, NoMemory> {
        Ok(Writing { tree: self, leaf: if leaf.is_sealed() { self.unseal(leaf)? } else { leaf } })
    }

    #[inline(always)]
    pub(super) fn resize(self, leaf: Leaf) -> Result<Resizing, NoMemory> {
        if leaf.head().has_parent() {
            self.resize_inner(leaf)
        } else {
            self.write(leaf).map(Resizing)
        }
    }

    /// `resize`, for a caller that has found the leaf in the trunk.
    #[inline(always)]
    pub(super) fn resize_inner(self, leaf: Leaf) -> Result<Resizing, NoMemory> {
        self.directory.note_edit();
        self.write(leaf).map(Resizing)
    }

    /// `resize`, for a leaf that is the embedded one, or has already been through the gate in this
    /// change.
    pub(super) fn resize_again(self, leaf: Leaf) -> Resizing {
        self.resize(leaf).expect("the leaf is not sealed")
    }

    /// Makes a sealed leaf writable, or replaces it with a copy if a snapshot still holds it. Only
    /// the copy needs memory.
    #[cold]
    fn unseal(self, leaf: Leaf) -> Result<Leaf, NoMemory> {
        self.assert_live();
        let parent = leaf.head().parent();
        parent.inspect(|(branch, _)| branch.forget_images());
        if leaf.try_unseal() {
            self.relabel(leaf, leaf);
            return Ok(leaf);
        }
        let copy = self.copy_leaf(leaf)?.keep();
        leaf.anchors().give_all(copy.anchors());
        match parent {
            Some((branch, rank)) => branch.replace(rank, copy),
            None if self.is_lone() => self.set_lone(copy),
            None if self.end(Side::Front) == leaf => self.set_end(Side::Front, copy),
            None => self.set_end(Side::Back, copy),
        }
        self.relabel(leaf, copy);
        // SAFETY: the copy has taken its place and its anchors.
        unsafe { leaf.free() };
        Ok(copy)
    }

    /// A leaf with the elements of another, and counts of its own.
    pub(super) fn copy_leaf(self, leaf: Leaf) -> Result<Loose, NoMemory> {
        let copy = self.new_leaf(leaf.capacity())?;
        copy.copy_from(leaf).map(|()| copy.1)
    }

    /// Has the directory list `new`, as it now is, where it listed `old`.
    fn relabel(self, old: Leaf, new: Leaf) {
        if self.directory.is_present() {
            new.start_in_trunk().inspect(|&inner| self.directory.relabel(old, new, inner));
        }
    }

    /// Unseals the leaves of `positions`, so that writing them later in this change cannot fail.
    pub(super) fn reserve_writes(self, positions: Range<usize>) -> Result<(), NoMemory> {
        let mut sealed = self.leaves(positions).filter(|(leaf, _)| leaf.is_sealed());
        sealed.try_for_each(|(leaf, _)| self.unseal(leaf).map(drop))
    }

    /// Writes several leaves, or none. `shares` gives each leaf with a value that is passed on to
    /// `prepare` and `commit`. `prepare` gets every leaf ready, and only if that succeeds does
    /// `commit` write them.
    #[inline]
    pub(super) fn write_all<S, I: Iterator<Item = (Leaf, S)>>(
        self,
        shares: impl Fn() -> I,
        prepare: impl Fn(&Writing, S) -> Result<(), NoMemory>,
        mut commit: impl FnMut(&Writing, S),
    ) -> Result<(), NoMemory> {
        // Settling waits for the second pass, since it would undo what has been prepared.
        let outcome = shares()
            .try_for_each(|(leaf, share)| prepare(&ManuallyDrop::new(self.write(leaf)?), share));
        for (leaf, share) in shares().filter(|(leaf, _)| !leaf.is_sealed()) {
            let leaf = Writing { tree: self, leaf };
            if outcome.is_ok() {
                commit(&leaf, share);
            }
        }
        outcome
    }

    pub(super) fn new_leaf(self, capacity: usize) -> Result<NewLeaf, NoMemory> {
        self.assert_live();
        let spare = (capacity == LEAF).then(|| self.take_spare()).flatten();
        let leaf = spare.map_or_else(|| Leaf::allocate(capacity), Ok)?;
        Ok(NewLeaf(ManuallyDrop::new(Resizing(Writing { tree: self, leaf: *leaf })), leaf))
    }

    /// The quick path of `set`. It gives `None` unless the directory lists the position, and the
    /// old and new elements have the same plain kind. Neither argument need have been checked. It
    /// returns the old element if that is wanted, and otherwise the new one. Cannot panic.
    #[inline(always)]
    pub fn try_set(self, position: usize, element: Element, wants_old: bool) -> Option<Element> {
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
        let mut old = element;
        if wants_old {
            cold_path();
            old = Found { kind, ..found }.read();
        }
        let leaf = ManuallyDrop::new(Writing { tree: self, leaf: found.place.leaf });
        // SAFETY: a place's slot is in use.
        unsafe { leaf.set_bits_unchecked(found.place.slot, element.bits) };
        Some(old)
    }
}

/// The trunk as a whole.
impl Tree {
    pub(super) fn reshape(self) -> Reshaping {
        self.assert_live();
        Reshaping(self)
    }

    /// `reshape`, for a change that moves leaves between trunks, or frees them. The directory goes,
    /// and the reads so far do not count towards the next one.
    pub(super) fn rebuild(self) -> Reshaping {
        let tree = self.reshape();
        self.directory.clear();
        self.directory.postpone();
        tree
    }

    /// Seals every leaf of the trunk, and gives the image of its root.
    pub(super) fn seal_trunk(self) -> crate::error::Result<Option<Branch>> {
        let sealed = |leaf, inner| self.directory.relabel(leaf, leaf, inner);
        self.root().map(|root| root.make_image(0, &sealed)).transpose()
    }

    /// Takes the trunk away, to be freed.
    pub(super) fn take_trunk(self) -> Option<Piece> {
        self.directory.clear();
        self.take_root()
    }

    /// Takes the trunk of another tree. This one has none.
    pub(super) fn take_trunk_from(self, source: Tree) {
        self.set_root(source.take_root());
        self.directory.take_from(&source.directory);
    }
}

impl Reshaping {
    /// Makes a full-size leaf that is not empty, and is no end, the trunk's outermost.
    pub(super) fn attach(&self, landing: Landing, leaf: Resizing, pool: &mut Pool) {
        let side = landing.side;
        match self.link(landing, leaf, pool) {
            Some(leaf) => self.directory.add(side, leaf, self.trunk_len()),
            None => self.directory.note_edit(),
        }
    }

    /// Takes the trunk's outermost leaf out of it. Never needs memory.
    pub(super) fn detach(&self, side: Side) -> Option<Loose> {
        let leaf = self.outermost_inner_leaf(side)?;
        self.directory.remove(side, leaf.len());
        Some(self.unlink(leaf))
    }

    /// Tells the directory that the trunk's leaves are in a new order.
    pub(super) fn note_reordering(&self) {
        self.root().inspect(|&root| self.directory.refill(root));
    }
}
