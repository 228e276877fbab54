//! The tree's own block, and the start and end of its life.
//!
//! Invariant: a `Storage` never moves once it is set up, since its leaves and root point back at it.

use super::branch::{Branch, Piece};
use super::gate::{Directory, Reshaping};
use super::leaf::{Embedded, Leaf, Loose};
use super::{Counting, Elements, Kinds, LEAF, Run, Side};
use std::cell::Cell;
use std::mem::{MaybeUninit, offset_of};
use std::ops::Deref;
use std::ptr::NonNull;

/// The length below which a tree that has this end is moved into a smaller leaf. 0 means never.
pub(super) fn floor_of(end: Leaf) -> usize {
    if end.capacity() >= LEAF / 4 && !end.is_embedded() { end.capacity() / 8 } else { 0 }
}

#[repr(C)]
pub struct Fields {
    /// The front and back leaves, which may be empty. They are the same leaf in a short list.
    ends: [Cell<Leaf>; 2],
    pub(super) directory: Directory,
    /// The root of the trunk, which holds the leaves between the ends.
    root: Cell<Option<Branch>>,
    /// An empty full-size leaf, so that a queue does not allocate.
    spare: Cell<Option<Leaf>>,
}

#[repr(C)]
pub struct Storage {
    fields: Fields,
    embedded: Embedded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tree(NonNull<Storage>);

impl Deref for Tree {
    type Target = Fields;

    fn deref(&self) -> &Fields {
        // SAFETY: a handle is used only while its storage lives.
        unsafe { &(*self.0.as_ptr()).fields }
    }
}

impl Tree {
    /// Sets up an empty tree.
    ///
    /// # Safety
    /// `storage` is writable, and stays where it is until the tree is last used.
    pub unsafe fn init(storage: NonNull<Storage>) -> Tree {
        // SAFETY: both writes are to parts of the caller's storage.
        let leaf = unsafe {
            let embedded = storage.byte_add(offset_of!(Storage, embedded)).cast();
            let leaf = Leaf::embed(embedded);
            storage.cast().write(Fields {
                ends: [Cell::new(leaf), Cell::new(leaf)],
                directory: Directory::new(),
                root: Cell::new(None),
                spare: Cell::new(None),
            });
            leaf
        };
        leaf.head().set_owner(Tree(storage));
        Tree(storage)
    }

    /// # Safety
    /// `storage` was set up by `init`, and lives while the result is used.
    pub unsafe fn from_storage(storage: NonNull<Storage>) -> Tree {
        Tree(storage)
    }

    pub fn storage(self) -> NonNull<Storage> {
        self.0
    }

    /// Lends an empty tree on the stack. Whatever `work` leaves in it is forgotten.
    pub(super) fn with_draft<T>(work: impl FnOnce(Tree) -> T) -> T {
        let mut storage = MaybeUninit::<Storage>::uninit();
        // SAFETY: the storage stays put until the draft has been emptied.
        let draft = unsafe { Tree::init(NonNull::from(&mut storage).cast()) };
        let result = work(draft);
        draft.forget();
        result
    }

    pub(super) fn embedded(self) -> Leaf {
        // SAFETY: `init` made a leaf there.
        unsafe { Leaf::from_block(self.0.byte_add(offset_of!(Storage, embedded))) }
    }

    /// It is added up each time. Storing it would cost every push, put, pop and pull a write. Cannot panic.
    #[inline(always)]
    pub fn len(self) -> usize {
        let back = if self.is_lone() { 0 } else { self.end(Side::Back).len() };
        self.end(Side::Front).len().wrapping_add(self.trunk_len()).wrapping_add(back)
    }

    pub(super) fn end(self, side: Side) -> Leaf {
        self.ends[side as usize].get()
    }

    /// Whether one leaf is both ends. There is then no trunk.
    pub(super) fn is_lone(self) -> bool {
        self.end(Side::Front) == self.end(Side::Back)
    }

    /// The front, and the back if that is another leaf.
    pub(super) fn distinct_ends(self) -> impl Iterator<Item = Leaf> {
        let back = (!self.is_lone()).then(|| self.end(Side::Back));
        std::iter::once(self.end(Side::Front)).chain(back)
    }

    /// Gives a snapshot its ends and root. Their upward links are left alone, since a live tree may
    /// be using them.
    pub(super) fn set_frozen_parts(self, ends: [Leaf; 2], root: Option<Branch>) {
        self.directory.clear();
        self.ends.iter().zip(ends).for_each(|(end, leaf)| end.set(leaf));
        self.root.set(root);
    }

    pub(super) fn set_end(self, side: Side, leaf: Leaf) {
        leaf.head().set_owner(self);
        self.ends[side as usize].set(leaf);
        let floor = if self.is_lone() { floor_of(leaf) } else { 0 };
        leaf.set_floor(floor);
        self.end(side.opposite()).set_floor(floor);
    }

    pub(super) fn set_lone(self, leaf: Leaf) {
        self.ends[Side::Front as usize].set(leaf);
        self.set_end(Side::Back, leaf);
    }

    pub(super) fn root(self) -> Option<Branch> {
        self.root.get()
    }

    pub(super) fn take_root(self) -> Option<Piece> {
        self.assert_live();
        // SAFETY: the tree was the only way to it.
        self.root.take().map(|root| unsafe { Piece::new(root) })
    }

    /// The caller has already taken out any old root.
    pub(super) fn set_root(self, root: Option<Piece>) {
        self.root.set(root.map(Piece::keep).inspect(|root| root.head().set_owner(self)));
    }

    /// Takes out one of two distinct ends. Without a leaf to take its place, the other end is left lone.
    pub(super) fn replace_end(self, side: Side, new: Option<Loose>) -> Loose {
        let old = self.end(side);
        assert!(!self.is_lone() && (new.is_some() || self.root().is_none()));
        self.set_end(side, new.map_or(self.end(side.opposite()), Loose::keep));
        // SAFETY: it is no longer an end.
        unsafe { Loose::new(old) }
    }

    pub(super) fn replace_lone(self, new: Leaf) -> Loose {
        let old = self.end(Side::Front);
        assert!(self.is_lone() && old != new);
        self.set_lone(new);
        // SAFETY: it is no longer an end.
        unsafe { Loose::new(old) }
    }

    /// Gives a tree its new root and ends, after `set_aside`. It must already be their live holder.
    pub(super) fn install(self, root: Option<Branch>, ends: [Leaf; 2]) {
        self.root.set(root.inspect(|root| root.head().set_owner(self)));
        Side::BOTH.into_iter().zip(ends).for_each(|(side, leaf)| self.set_end(side, leaf));
    }

    /// Levels of branches.
    pub(super) fn height(self) -> usize {
        self.root().map_or(0, Branch::height)
    }

    pub(super) fn trunk_len(self) -> usize {
        self.root().map_or(0, Branch::total)
    }

    pub(super) fn spare(self) -> Option<Leaf> {
        self.spare.get()
    }

    pub(super) fn take_spare(self) -> Option<Loose> {
        let spare = self.spare.take().inspect(|spare| spare.head().set_owner(self));
        // SAFETY: the tree was the only way to it.
        spare.map(|spare| unsafe { Loose::new(spare) })
    }

    /// Keeps an empty leaf as the spare, or frees it.
    pub(super) fn recycle(self, leaf: Loose) {
        if leaf.capacity() == LEAF && self.spare.get().is_none() && !leaf.is_sealed() {
            leaf.reset();
            self.spare.set(Some(leaf.keep()));
        }
    }

    /// Empties a live tree, and has `free` take each leaf in order.
    fn dismantle(self, free: unsafe fn(Leaf)) {
        let (front, back, root) = (self.end(Side::Front), self.end(Side::Back), self.take_trunk());
        // SAFETY: the tree's ends and root are all replaced here. If `free` does not detach a leaf's
        // anchors, they have moved to other leaves.
        let free = |leaf: Leaf| unsafe { free(leaf) };
        free(front);
        root.map(|root| root.dismantle(&free)).unwrap_or_default();
        if back != front {
            free(back);
        }
        drop(self.take_spare());
        self.set_lone(self.embedded());
    }

    /// Removes elements one by one, from leaves that have been through the gate. Their counts are
    /// released if `releases`, and otherwise belong to another tree.
    pub(super) fn remove_each(self, first: usize, count: usize, releases: bool) {
        for _ in 0..count {
            let old = self.remove(first).ok().flatten().expect("it was reserved");
            if releases {
                let run = Run { bits: &[old.bits], kinds: Kinds::All(old.kind as u8) };
                // SAFETY: the tree owned that count.
                unsafe { Elements::release(run) }
            }
        }
    }

    /// Empties a tree whose elements and anchors belong to another.
    pub(super) fn forget(self) {
        match self.self_contained_kind() {
            Some(_) => self.embedded().reset(),
            None => self.dismantle(Leaf::free),
        }
    }

    /// Empties the tree: detaches its anchors, and releases its elements.
    pub fn clear(self) {
        if self.holds_frozen() { self.release_frozen() } else { self.dismantle(Leaf::discard) }
    }

    /// The kind of the elements, if they have one, and the tree has allocated nothing.
    pub fn self_contained_kind(self) -> Option<u8> {
        let leaf = self.end(Side::Front);
        (leaf == self.embedded() && leaf.is_plain() && self.spare().is_none()).then(|| leaf.kind())
    }

    /// Like `clear`, but it may skip resetting the tree, which is about to be freed.
    ///
    /// # Safety
    /// The tree is not used again.
    #[inline]
    pub unsafe fn finish(self) {
        match self.self_contained_kind() {
            // SAFETY: the tree owns those counts, and nothing will read its elements.
            Some(_) => unsafe { Elements::release(self.embedded().elements()) },
            None => self.clear(),
        }
    }

    /// Moves everything from `source` into this tree, which is empty.
    pub(super) fn take_over(self, source: Tree) {
        source.assert_live();
        self.forget();
        if source.end(Side::Front).is_embedded() {
            let [from, to] = [source, self].map(|tree| tree.resize_again(tree.embedded()));
            to.accept(from.kind()).expect("an embedded leaf has its tags");
            from.give_all(&to);
        } else {
            Side::BOTH.into_iter().for_each(|side| self.set_end(side, source.end(side)));
            self.take_trunk_from(source);
            source.set_lone(source.embedded());
        }
        source.forget();
    }
}

/// The parts that a tree had. Dropping this discards those that the tree has not taken back.
pub struct SetAside {
    tree: Tree,
    ends: [Leaf; 2],
    root: Option<Branch>,
}

impl Reshaping {
    /// Takes the root out and notes the ends, so that `install` can give the tree new ones.
    pub(super) fn set_aside(&self) -> SetAside {
        SetAside { tree: **self, ends: self.ends.each_ref().map(Cell::get), root: self.root.take() }
    }
}

impl Drop for SetAside {
    fn drop(&mut self) {
        let SetAside { tree, ends: [front, back], root } = *self;
        // A part that has been taken back is now an end or the root, or else has a new parent.
        let is_lost =
            |end: Leaf| !end.head().has_parent() && tree.distinct_ends().all(|it| it != end);
        let root = root.filter(|&root| !root.head().has_parent() && tree.root() != Some(root));
        let ends =
            [is_lost(front).then_some(front), (back != front && is_lost(back)).then_some(back)];
        // SAFETY: nothing leads to those that are lost, or to the children that still link to them.
        unsafe {
            ends[0].inspect(|end| end.discard());
            root.inspect(|&root| Piece::new(root).dismantle(&|leaf| leaf.discard()));
            ends[1].inspect(|end| end.discard());
        }
    }
}
