//! The tree's own block, and the start and end of its life.
//!
//! Invariant: a `Storage` never moves once it is set up, since its leaves and root point back at it.

use super::branch::Branch;
use super::gate::Directory;
use super::leaf::{Embedded, Leaf};
use super::{Counting, Elements, LEAF, Side};
use std::cell::Cell;
use std::mem::{MaybeUninit, offset_of};
use std::ops::Deref;
use std::ptr::NonNull;

/// Below this length, a tree with such an end would fit a much smaller leaf.
#[inline]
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

    #[inline]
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
    #[inline]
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
        leaf.as_child().set_owner(Tree(storage));
        Tree(storage)
    }

    /// # Safety
    /// `storage` was set up by `init`, and lives while the result is used.
    #[inline]
    pub unsafe fn from_storage(storage: NonNull<Storage>) -> Tree {
        Tree(storage)
    }

    #[inline]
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

    #[inline]
    pub(super) fn embedded(self) -> Leaf {
        // SAFETY: `init` made a leaf there.
        unsafe { Leaf::from_block(self.0.byte_add(offset_of!(Storage, embedded))) }
    }

    /// Summed and not stored, which spares every push, put, pop and pull a store. Cannot panic.
    #[inline]
    pub fn len(self) -> usize {
        let back = if self.is_lone() { 0 } else { self.end(Side::Back).len() };
        self.end(Side::Front).len().wrapping_add(self.trunk_len()).wrapping_add(back)
    }

    #[inline]
    pub(super) fn end(self, side: Side) -> Leaf {
        self.ends[side as usize].get()
    }

    /// Whether one leaf is both ends. There is then no trunk.
    #[inline]
    pub(super) fn is_lone(self) -> bool {
        self.end(Side::Front) == self.end(Side::Back)
    }

    /// The front, and the back if that is another leaf.
    pub(super) fn distinct_ends(self) -> impl Iterator<Item = Leaf> {
        let back = (!self.is_lone()).then(|| self.end(Side::Back));
        std::iter::once(self.end(Side::Front)).chain(back)
    }

    /// Gives a snapshot its parts, whose links are not its own to set.
    pub(super) fn set_frozen_parts(self, ends: [Leaf; 2], root: Option<Branch>) {
        self.ends.iter().zip(ends).for_each(|(end, leaf)| end.set(leaf));
        self.root.set(root);
    }

    pub(super) fn set_end(self, side: Side, leaf: Leaf) {
        leaf.as_child().set_owner(self);
        self.ends[side as usize].set(leaf);
        let floor = if self.is_lone() { floor_of(leaf) } else { 0 };
        leaf.set_floor(floor);
        self.end(side.opposite()).set_floor(floor);
    }

    pub(super) fn set_lone(self, leaf: Leaf) {
        self.ends[Side::Front as usize].set(leaf);
        self.set_end(Side::Back, leaf);
    }

    #[inline]
    pub(super) fn root(self) -> Option<Branch> {
        self.root.get()
    }

    pub(super) fn replace_root(self, root: Option<Branch>) -> Option<Branch> {
        root.inspect(|root| root.as_child().set_owner(self));
        self.root.replace(root)
    }

    /// Levels of branches.
    pub(super) fn height(self) -> usize {
        self.root().map_or(0, Branch::height)
    }

    #[inline]
    pub(super) fn trunk_len(self) -> usize {
        self.root().map_or(0, Branch::total)
    }

    pub(super) fn spare(self) -> Option<Leaf> {
        self.spare.get()
    }

    pub(super) fn take_spare(self) -> Option<Leaf> {
        self.spare.take().inspect(|spare| spare.as_child().set_owner(self))
    }

    /// Keeps a leaf as the spare, or frees it.
    ///
    /// # Safety
    /// No tree, branch or anchor leads to the leaf any more.
    pub(super) unsafe fn recycle(self, leaf: Leaf) {
        if leaf.capacity() == LEAF && self.spare.get().is_none() && !leaf.is_sealed() {
            leaf.reset();
            self.spare.set(Some(leaf));
        } else {
            // SAFETY: passed on from the caller.
            unsafe { leaf.free() }
        }
    }

    /// Empties a live tree, and has `free` take each leaf in order.
    fn dismantle(self, free: unsafe fn(Leaf)) {
        fn free_branch(branch: Branch, free_leaf: &impl Fn(Leaf)) {
            branch.forget_own_image();
            for rank in 0..branch.count() {
                match branch.height() {
                    1 => free_leaf(branch.leaf(rank)),
                    _ => free_branch(branch.branch(rank), free_leaf),
                }
            }
            // SAFETY: its children are gone, and its parent is about to go unread.
            unsafe { branch.free() }
        }
        let (front, back, root) = (self.end(Side::Front), self.end(Side::Back), self.take_trunk());
        // SAFETY: the tree's ends and root are all replaced here. If `free` does not detach a leaf's
        // anchors, they have moved to other leaves.
        let free_leaf = |leaf: Leaf| unsafe { free(leaf) };
        free_leaf(front);
        root.inspect(|&root| free_branch(root, &free_leaf));
        if back != front {
            free_leaf(back);
        }
        // SAFETY: the spare is in no tree.
        self.spare.take().inspect(|spare| unsafe { spare.free() });
        self.set_lone(self.embedded());
    }

    /// Empties a tree whose elements and anchors belong to another.
    pub(super) fn forget(self) {
        self.dismantle(Leaf::free);
    }

    /// Empties the tree: detaches its anchors, and releases its elements.
    pub fn clear(self) {
        if self.holds_frozen() { self.release_frozen() } else { self.dismantle(Leaf::discard) }
    }

    /// The kind of the elements, if they have one and the tree has no block but its own.
    #[inline(always)]
    pub fn self_contained_kind(self) -> Option<u8> {
        let leaf = self.end(Side::Front);
        (leaf == self.embedded() && leaf.is_plain() && self.spare().is_none()).then(|| leaf.kind())
    }

    /// `clear`, which need not leave the tree fit for use.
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
        self.forget();
        if source.end(Side::Front).is_embedded() {
            let [from, to] = [source, self].map(|tree| tree.write_reserved(tree.embedded()));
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
