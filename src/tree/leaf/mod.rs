//! A leaf: a header, then `capacity` slots of 8 bytes, of which `start..end` are in use.
//!
//! Invariants:
//! - `start <= end <= capacity <= LEAF`.
//! - `kind` is that of every element, or `MIXED`, and then `tags` has a byte for each slot. A leaf
//!   is mixed only while its kinds differ, unless memory was refused part-way through a change.
//! - A leaf under a branch has `start == 0`, so a reader can find a slot without the header.
//! - Slots and tags outside `start..end` may be uninitialised, and are written only
//!   with `store` or a raw write, which read nothing.
//! - A slot that an element has left holds no address, for the sake of a host's tracing collector.
//! - The embedded leaf's slots and tags are part of its tree's block.

mod kinds;
mod moves;
mod quick;
mod sharing;
mod weights;

pub use weights::are_ones;

use super::anchors::Anchors;
use super::branch::{Child, Link, TOP};
use super::{
    Counting, EMBEDDED, Element, Elements, FIRST_KIND, KindSet, Kinds, LEAF, MIXED, PLAIN_KINDS,
    Run, Side,
};
use crate::abi::MINI_KIND_POINTER;
use crate::cpu::{keep_scalar, prefetch};
use crate::memory::{self, NoMemory, Store};
use std::cell::{Cell, UnsafeCell};
use std::mem::{MaybeUninit, offset_of};
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::AtomicU32;

/// 56 bytes, so that glibc adds nothing to a full leaf's block but its own 8.
#[repr(C)]
pub struct Header {
    up: Cell<Option<NonNull<()>>>,
    rank: Cell<u8>,
    kind: Cell<u8>,
    /// At this length or less, the tree wants to hear of a removal. See `Tree::shrink`.
    floor: Cell<u8>,
    last_slot: u8,
    start: Cell<u32>,
    end: Cell<u32>,
    /// The quick paths test these three in place of all that they stand for: see `refresh`.
    add_plain_limit: Cell<u16>,
    add_limit: Cell<u16>,
    take_limit: Cell<u16>,
    /// The kinds in a sealed leaf. See `sharing` for this and the next.
    seal: Cell<Option<KindSet>>,
    holders: AtomicU32,
    tags: Cell<Option<NonNull<Cell<u8>>>>,
    weights: Cell<Option<NonNull<Cell<i64>>>>,
    anchors: Cell<Option<Anchors>>,
}

const _: () = assert!(
    offset_of!(Header, up) == offset_of!(Link, up)
        && offset_of!(Header, rank) == offset_of!(Link, rank)
);

/// The `take_limit` of a leaf that is not plain. No length passes it.
const ODD: u16 = u16::MAX;
/// In the `take_limit` of a plain leaf of addresses, which must wipe each slot that is left.
const WIPES: u16 = 1 << 14;

#[repr(C)]
pub struct Embedded {
    header: Header,
    slots: UnsafeCell<MaybeUninit<[u64; EMBEDDED]>>,
    tags: UnsafeCell<MaybeUninit<[u8; EMBEDDED]>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Leaf(NonNull<Header>);

/// Blocks, and access to them.
impl Leaf {
    fn block_size(capacity: usize) -> usize {
        size_of::<Header>() + capacity * size_of::<u64>()
    }

    /// # Safety
    /// `block` has room for a header and `capacity` slots, and `tags`, if given, for their tags.
    #[inline]
    unsafe fn init(
        block: NonNull<Header>,
        capacity: usize,
        tags: Option<NonNull<Cell<u8>>>,
    ) -> Leaf {
        let header = Header {
            up: Cell::new(None),
            rank: Cell::new(TOP),
            start: Cell::new(0),
            end: Cell::new(0),
            last_slot: (capacity - 1) as u8,
            kind: Cell::new(FIRST_KIND),
            floor: Cell::new(0),
            seal: Cell::new(None),
            holders: AtomicU32::new(sharing::LIVE),
            add_plain_limit: Cell::new(0),
            add_limit: Cell::new(0),
            take_limit: Cell::new(0),
            tags: Cell::new(tags),
            weights: Cell::new(None),
            anchors: Cell::new(None),
        };
        // SAFETY: the caller gives the room.
        unsafe { block.write(header) };
        Leaf(block).refresh();
        Leaf(block)
    }

    /// Follows every change of kind, column of weights, anchor table, seal or floor.
    #[inline]
    fn refresh(self) {
        let header = self.header();
        let takes_stores = !self.is_sealed() && !self.is_weighted();
        let add_limit = if takes_stores { self.capacity() as u16 } else { 0 };
        header.add_limit.set(add_limit);
        header.add_plain_limit.set(if PLAIN_KINDS.contains(&self.kind()) { add_limit } else { 0 });
        let is_plain = takes_stores && self.kind() != MIXED && self.anchors().is_none();
        let limit =
            u16::from(header.floor.get()) | if self.may_hold_addresses() { WIPES } else { 0 };
        header.take_limit.set(if is_plain { limit } else { ODD });
    }

    #[inline(always)]
    fn may_hold_addresses(self) -> bool {
        self.kind() >= MINI_KIND_POINTER
    }

    /// A header may lie across two cache lines.
    #[inline(always)]
    pub(super) fn prefetch_header(self) {
        prefetch(self.0.as_ptr());
        prefetch(self.0.as_ptr().wrapping_add(1).wrapping_byte_sub(1));
    }

    /// Whether the leaf has one kind, and no weights, anchors or seal.
    #[inline(always)]
    pub fn is_plain(self) -> bool {
        self.header().take_limit.get() != ODD
    }

    /// Bytes that the leaf holds from the allocator, without its anchors.
    pub fn memory(self) -> usize {
        let tags = self.header().tags.get().map_or(0, |_| self.capacity());
        self.weights_memory()
            + if self.is_embedded() { 0 } else { Self::block_size(self.capacity()) + tags }
    }

    #[cfg(any(test, fuzzing))]
    pub fn has_true_limits(self) -> bool {
        let Header { add_plain_limit, add_limit, take_limit, .. } = self.header();
        let limits = || [add_plain_limit, add_limit, take_limit].map(Cell::get);
        let before = limits();
        self.refresh();
        before == limits()
    }

    #[cfg(any(test, fuzzing))]
    pub fn floor(self) -> usize {
        self.header().floor.get().into()
    }

    #[inline]
    pub fn set_floor(self, floor: usize) {
        if self.header().floor.replace(floor as u8) != floor as u8 {
            self.refresh();
        }
    }

    /// An empty leaf, larger than the embedded one.
    pub fn new(capacity: usize) -> Result<Leaf, NoMemory> {
        assert!(capacity > EMBEDDED && capacity <= LEAF);
        let block = memory::allocate(Self::block_size(capacity))?;
        // SAFETY: the block has that size.
        Ok(unsafe { Self::init(block, capacity, None) })
    }

    /// # Safety
    /// `block` is writable, and outlives every use of the leaf.
    #[inline]
    pub unsafe fn embed(block: NonNull<Embedded>) -> Leaf {
        // SAFETY: `Embedded` is a header, its slots and their tags.
        unsafe {
            let tags = block.byte_add(offset_of!(Embedded, tags)).cast();
            Self::init(block.cast(), EMBEDDED, Some(tags))
        }
    }

    /// # Safety
    /// `block` is a live leaf.
    #[inline]
    pub unsafe fn from_block<T>(block: NonNull<T>) -> Leaf {
        Leaf(block.cast())
    }

    /// Detaches the anchors, releases the elements and frees the leaf, as far as they are its own.
    ///
    /// # Safety
    /// No tree or branch of the leaf's live holder leads to it any more.
    pub unsafe fn discard(self) {
        self.detach_anchors();
        // SAFETY: passed on from the caller. The leaf owns its elements' counts.
        unsafe {
            if !self.is_sealed() {
                Elements::release(self.elements());
            }
            self.free();
        }
    }

    /// Frees the leaf, or only empties the embedded one. Elements and anchors are forgotten. A sealed
    /// leaf keeps its elements, and is left to its last holder.
    ///
    /// # Safety
    /// No tree, branch or anchor of the leaf's live holder leads to it any more.
    #[inline]
    pub unsafe fn free(self) {
        if self.is_sealed() {
            // SAFETY: passed on from the caller.
            return unsafe { self.release_live() };
        }
        if self.is_embedded() {
            return self.reset();
        }
        self.free_parts();
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, Self::block_size(self.capacity())) }
    }

    /// Forgets the elements and anchors of a leaf that is not sealed.
    #[inline]
    pub fn reset(self) {
        self.set_bounds(0, 0);
        self.header().kind.set(FIRST_KIND);
        self.free_parts();
        self.refresh();
    }

    #[inline(always)]
    fn free_parts(self) {
        #[inline(never)]
        fn free(leaf: Leaf) {
            leaf.replace_anchors(None);
            leaf.free_tags();
            leaf.free_weights();
        }
        let has_own_tags = self.header().tags.get().is_some() && !self.is_embedded();
        if has_own_tags || self.anchors().is_some() || self.is_weighted() {
            free(self);
        }
    }

    /// The leaf is not mixed.
    #[inline]
    fn free_tags(self) {
        if !self.is_embedded()
            && let Some(tags) = self.header().tags.take()
        {
            // SAFETY: `change_kind` made this block, and the header was the only way to it.
            unsafe { memory::free(tags, self.capacity()) }
        }
    }

    /// Takes the table away, for another leaf.
    pub fn take_anchors(self) -> Option<Anchors> {
        self.header().anchors.take().inspect(|_| self.refresh())
    }

    #[inline]
    pub fn replace_anchors(self, table: Option<Anchors>) {
        if let Some(old) = self.header().anchors.replace(table) {
            // SAFETY: the header was the only way to the table.
            unsafe { old.free() }
        }
        self.refresh();
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: a handle is used only while its leaf lives.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn first_slot(self) -> NonNull<Cell<u64>> {
        // SAFETY: the slots follow the header in one block.
        unsafe { self.0.add(1).cast() }
    }

    /// Every slot, used or not. Forming the slice reads none of them.
    #[inline]
    fn slots(&self) -> &[Cell<u64>] {
        // SAFETY: the block has `capacity` slots.
        unsafe { NonNull::slice_from_raw_parts(self.first_slot(), self.capacity()).as_ref() }
    }

    #[inline]
    fn tags(&self) -> Option<&[Cell<u8>]> {
        let tags = self.header().tags.get().filter(|_| self.kind() == MIXED)?;
        // SAFETY: a tag block has a byte for each slot, and no caller keeps the slice across
        // `free_tags`.
        Some(unsafe { NonNull::slice_from_raw_parts(tags, self.capacity()).as_ref() })
    }

    /// # Safety
    /// `slot` is in use.
    #[inline]
    pub unsafe fn bits_unchecked(self, slot: usize) -> u64 {
        // SAFETY: a slot in use is inside the block and initialised.
        unsafe { self.first_slot().add(slot).as_ref().get() }
    }

    /// # Safety
    /// `slot` is in use.
    #[inline]
    pub unsafe fn read_unchecked(self, slot: usize) -> Element {
        // SAFETY: a slot in use is initialised, and so is its tag in a mixed leaf.
        unsafe {
            let kind = match self.kind() {
                MIXED => self.header().tags.get().unwrap_unchecked().add(slot).as_ref().get(),
                kind => kind,
            };
            Element { kind: kind.into(), bits: self.bits_unchecked(slot) }
        }
    }

    /// Asks for the header and `slots` ahead of an edit, so that their cache misses overlap.
    #[inline(always)]
    pub fn prefetch(self, slots: Range<usize>) {
        prefetch(self.0.as_ptr());
        // Four lines a turn: a few too many cost less than the loop does.
        let mut slot = slots.start;
        while slot < slots.end + 8 {
            let first = self.first_slot().as_ptr().wrapping_add(slot);
            (0..4).for_each(|line| prefetch(first.wrapping_add(8 * line)));
            slot += 32;
            keep_scalar();
        }
    }

    /// The elements in `slots`. The tree's own code never keeps them across a write to the leaf.
    #[inline]
    pub fn run(&self, slots: Range<usize>) -> Run<'_> {
        assert!(self.start() <= slots.start && slots.start <= slots.end && slots.end <= self.end());
        // SAFETY: just checked.
        unsafe { self.run_unchecked(slots) }
    }

    /// # Safety
    /// `slots` are in use, and the result is not used once the leaf has changed.
    #[inline(always)]
    pub unsafe fn run_unchecked<'a>(self, slots: Range<usize>) -> Run<'a> {
        // SAFETY: slots in use are initialised, and so are their tags in a mixed leaf.
        unsafe {
            let bits = self.first_slot().add(slots.start).cast();
            let kinds = match self.kind() {
                MIXED => {
                    let tags = self.header().tags.get().unwrap_unchecked().cast::<u8>();
                    let tags = NonNull::slice_from_raw_parts(tags.add(slots.start), slots.len());
                    Kinds::Each(tags.as_ref())
                }
                kind => Kinds::All(kind),
            };
            Run { bits: NonNull::slice_from_raw_parts(bits, slots.len()).as_ref(), kinds }
        }
    }
}

/// The header's fields.
impl Leaf {
    #[inline]
    pub fn as_child(self) -> Child {
        // SAFETY: the header starts with a link.
        unsafe { Child::from_block(self.0) }
    }

    #[inline]
    pub fn start(self) -> usize {
        self.header().start.get() as usize
    }

    #[inline]
    pub fn end(self) -> usize {
        self.header().end.get() as usize
    }

    #[inline]
    pub fn end_address(self) -> *const u32 {
        self.header().end.as_ptr()
    }

    #[inline]
    fn set_bounds(self, start: usize, end: usize) {
        #[inline(never)]
        fn wipe_outside(leaf: Leaf, start: usize, end: usize) {
            for left in [leaf.start()..start.min(leaf.end()), end.max(leaf.start())..leaf.end()] {
                if !left.is_empty() {
                    leaf.slots()[left].iter().for_each(|slot| slot.store(0));
                }
            }
        }
        assert!(start <= end && end <= self.capacity());
        if self.may_hold_addresses() && (start > self.start() || end < self.end()) {
            wipe_outside(self, start, end);
        }
        self.header().start.set(start as u32);
        self.header().end.set(end as u32);
    }

    #[inline]
    pub fn capacity(self) -> usize {
        usize::from(self.header().last_slot) + 1
    }

    #[inline]
    pub fn len(self) -> usize {
        self.end().wrapping_sub(self.start())
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start() == self.end()
    }

    #[inline]
    pub fn is_full(self) -> bool {
        self.len() == self.capacity()
    }

    #[inline]
    pub fn is_embedded(self) -> bool {
        self.capacity() == EMBEDDED
    }

    #[inline]
    pub fn kind(self) -> u8 {
        self.header().kind.get()
    }

    #[inline]
    pub fn anchors(self) -> Option<Anchors> {
        self.header().anchors.get()
    }

    /// The leaf is not empty.
    #[inline]
    pub fn outermost_slot(self, side: Side) -> usize {
        match side {
            Side::Front => self.start(),
            Side::Back => self.end() - 1,
        }
    }

    /// The slot before which an element is added at one side.
    #[inline]
    pub fn edge(self, side: Side) -> usize {
        if side == Side::Front { self.start() } else { self.end() }
    }

    /// Free slots on one side.
    #[inline]
    pub fn room(self, side: Side) -> usize {
        match side {
            Side::Front => self.start(),
            Side::Back => self.capacity() - self.end(),
        }
    }

    #[inline]
    pub fn elements(&self) -> Run<'_> {
        // SAFETY: those are the slots in use, and the result is kept as that of `run` is.
        unsafe { self.run_unchecked(self.start()..self.end()) }
    }

    #[inline]
    pub fn accepts(self, kind: u8) -> bool {
        self.kind() == kind || self.kind() == MIXED
    }
}
