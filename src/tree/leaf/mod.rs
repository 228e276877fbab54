//! A leaf: a header, then `capacity` slots of 8 bytes, of which `start..end` are in use.
//!
//! Invariants:
//! - `start <= end <= capacity <= LEAF`.
//! - A leaf under a branch has `start == 0`, so a reader can find a slot without the header.
//! - Slots outside `start..end` may be uninitialised, so they are written only with `store` or a
//!   raw write, which read nothing.
//! - A slot that an element has left holds no address, for the sake of a host's tracing collector.
//! - The embedded leaf's slots and tags are part of its tree's block.

mod anchors;
mod columns;
mod moves;
mod quick;
mod sharing;
mod tags;
mod weights;

pub use columns::{Riders, Row};
pub use weights::{COLUMNS, ColumnSet, Weights};

use super::branch::{Head, Link, TOP};
use super::{
    Counting, EMBEDDED, Element, Elements, FIRST_KIND, KindSet, Kinds, LEAF, MIXED, PLAIN_KINDS,
    Run, Side,
};
use crate::abi::MINI_KIND_POINTER;
use crate::cpu::{keep_scalar, prefetch};
use crate::memory::{self, NoMemory, Store};
use foldhash::fast::FixedState;
use std::cell::{Cell, UnsafeCell};
use std::hash::BuildHasher;
use std::mem::{ManuallyDrop, MaybeUninit, offset_of};
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::atomic::AtomicU32;

/// 56 bytes, so that glibc adds nothing to a full leaf's block but its own 8.
#[repr(C)]
pub struct Header {
    up: Cell<Option<NonNull<()>>>,
    rank: Cell<u8>,
    /// The kind of every element, or `MIXED`.
    kind: Cell<u8>,
    /// The columns of weights that `weights` holds.
    weighted: Cell<ColumnSet>,
    last_slot: u8,
    start: Cell<u32>,
    end: Cell<u32>,
    /// `refresh` sums up the leaf's state in these three, so that a quick path makes only one test.
    add_plain_limit: Cell<u16>,
    add_limit: Cell<u16>,
    take_limit: Cell<u16>,
    /// The kinds in the leaf, if it is sealed. `sharing` explains this field and the next.
    seal: Cell<Option<KindSet>>,
    holders: AtomicU32,
    tags: Cell<Option<NonNull<Cell<u8>>>>,
    weights: Cell<Option<NonNull<Cell<i64>>>>,
    anchors: anchors::Word,
}

const _: () = assert!(
    offset_of!(Header, up) == offset_of!(Link, up)
        && offset_of!(Header, rank) == offset_of!(Link, rank)
);

/// The low byte of `take_limit` is the leaf's floor. A removal from a leaf that is no longer than its
/// floor takes the slow path, which may move the list to a smaller leaf.
const FLOOR: u16 = 0xff;
/// Set in `take_limit` if the leaf may hold addresses, so that a removal must wipe its slot.
const WIPES: u16 = 1 << 14;
/// Set in `take_limit` if the leaf is not plain, so that every removal takes the slow path.
const ODD: u16 = 1 << 15;

#[repr(C)]
pub struct Embedded {
    header: Header,
    slots: UnsafeCell<MaybeUninit<[u64; EMBEDDED]>>,
    tags: UnsafeCell<MaybeUninit<[u8; EMBEDDED]>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Leaf(NonNull<Header>);

/// Owns a leaf that is in no tree, and discards it when dropped.
pub struct Loose(Leaf);

impl Loose {
    /// # Safety
    /// The caller is the leaf's live holder, and no tree or branch of its own leads to the leaf.
    pub unsafe fn new(leaf: Leaf) -> Loose {
        Loose(leaf)
    }

    /// Gives the leaf up to the tree or branch that it is joining.
    pub fn keep(self) -> Leaf {
        ManuallyDrop::new(self).0
    }
}

impl Deref for Loose {
    type Target = Leaf;

    fn deref(&self) -> &Leaf {
        &self.0
    }
}

impl Drop for Loose {
    fn drop(&mut self) {
        // SAFETY: nothing else leads to it.
        unsafe { self.0.discard() }
    }
}

/// Blocks, and access to them.
impl Leaf {
    fn block_size(capacity: usize) -> usize {
        size_of::<Header>() + capacity * size_of::<u64>()
    }

    /// # Safety
    /// `block` has room for a header and `capacity` slots, and `tags`, if given, for their tags.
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
            weighted: Cell::default(),
            seal: Cell::new(None),
            holders: AtomicU32::new(sharing::LIVE),
            add_plain_limit: Cell::new(0),
            add_limit: Cell::new(0),
            take_limit: Cell::new(0),
            tags: Cell::new(tags),
            weights: Cell::new(None),
            anchors: anchors::Word::default(),
        };
        // SAFETY: the caller gives the room.
        unsafe { block.write(header) };
        Leaf(block).refresh();
        Leaf(block)
    }

    /// Works out the limits again. Call it after a change to the kind, the columns or the seal.
    fn refresh(self) {
        let header = self.header();
        let can_append = !self.is_sealed() && self.columns().can_be_appended_to();
        let add_limit = if can_append { self.capacity() as u16 } else { 0 };
        header.add_limit.set(add_limit);
        header.add_plain_limit.set(if PLAIN_KINDS.contains(&self.kind()) { add_limit } else { 0 });
        let wipes = if self.may_hold_addresses() { WIPES } else { 0 };
        header.take_limit.update(|limit| limit & FLOOR | wipes);
        self.refresh_plainness();
    }

    /// Updates the `ODD` bit, which is the only part of the limits that depends on anchors.
    fn refresh_plainness(self) {
        let odd = if self.columns().are_unused() && !self.is_sealed() { 0 } else { ODD };
        self.header().take_limit.update(|limit| limit & !ODD | odd);
    }

    fn may_hold_addresses(self) -> bool {
        self.kind() >= MINI_KIND_POINTER
    }

    /// Prefetches both cache lines that the header may lie across.
    pub(super) fn prefetch_header(self) {
        prefetch(self.0.as_ptr());
        prefetch(self.0.as_ptr().wrapping_add(1).wrapping_byte_sub(1));
    }

    /// Whether the leaf is not sealed, and uses none of its columns.
    pub fn is_plain(self) -> bool {
        self.header().take_limit.get() & ODD == 0
    }

    /// Bytes that the leaf holds from the allocator. Only its live holder may count its anchors.
    pub fn memory(self, with_anchors: bool) -> usize {
        let block = if self.is_embedded() { 0 } else { Self::block_size(self.capacity()) };
        block + self.columns().memory(with_anchors)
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
        (self.header().take_limit.get() & FLOOR).into()
    }

    pub fn set_floor(self, floor: usize) {
        self.header().take_limit.update(|limit| limit & !FLOOR | floor as u16);
    }

    /// An empty leaf, larger than the embedded one.
    pub fn allocate(capacity: usize) -> Result<Loose, NoMemory> {
        assert!(capacity > EMBEDDED && capacity <= LEAF);
        let block = memory::allocate(Self::block_size(capacity))?;
        // SAFETY: the block has that size.
        Ok(Loose(unsafe { Self::init(block, capacity, None) }))
    }

    /// # Safety
    /// `block` is writable, and outlives every use of the leaf.
    pub unsafe fn embed(block: NonNull<Embedded>) -> Leaf {
        // SAFETY: `Embedded` is a header, its slots and their tags.
        unsafe {
            let tags = block.byte_add(offset_of!(Embedded, tags)).cast();
            Self::init(block.cast(), EMBEDDED, Some(tags))
        }
    }

    /// # Safety
    /// `block` is a live leaf.
    pub unsafe fn from_block<T>(block: NonNull<T>) -> Leaf {
        Leaf(block.cast())
    }

    /// Detaches the anchors, and gives up the live hold. The last holder releases the elements.
    ///
    /// # Safety
    /// No tree or branch of the leaf's live holder leads to it any more.
    pub unsafe fn discard(self) {
        self.anchors().detach_all(true);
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
    pub unsafe fn free(self) {
        if self.is_sealed() {
            // SAFETY: passed on from the caller.
            return unsafe { self.release_live() };
        }
        if self.is_embedded() {
            return self.reset();
        }
        self.columns().free();
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, Self::block_size(self.capacity())) }
    }

    /// Forgets the elements and anchors of a leaf that is not sealed.
    pub fn reset(self) {
        self.set_bounds(0, 0);
        self.header().kind.set(FIRST_KIND);
        self.columns().free();
        self.refresh();
    }

    fn header(&self) -> &Header {
        // SAFETY: a handle is used only while its leaf lives.
        unsafe { self.0.as_ref() }
    }

    pub fn first_slot(self) -> NonNull<Cell<u64>> {
        // SAFETY: the slots follow the header in one block.
        unsafe { self.0.add(1).cast() }
    }

    /// Every slot, used or not. Forming the slice reads none of them.
    fn slots(&self) -> &[Cell<u64>] {
        // SAFETY: the block has `capacity` slots.
        unsafe { NonNull::slice_from_raw_parts(self.first_slot(), self.capacity()).as_ref() }
    }

    /// # Safety
    /// `slot` is in use.
    pub unsafe fn bits_unchecked(self, slot: usize) -> u64 {
        // SAFETY: a slot in use is inside the block and initialised.
        unsafe { self.first_slot().add(slot).as_ref().get() }
    }

    /// # Safety
    /// `slot` is in use.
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

    /// Prefetches the header and `slots` before an edit, so that their cache misses overlap.
    pub fn prefetch(self, slots: Range<usize>) {
        prefetch(self.0.as_ptr());
        // Each turn fetches four cache lines. Fetching a few too many costs less than more turns.
        let mut slot = slots.start;
        while slot < slots.end + 8 {
            let first = self.first_slot().as_ptr().wrapping_add(slot);
            (0..4).for_each(|line| prefetch(first.wrapping_add(8 * line)));
            slot += 32;
            keep_scalar();
        }
    }

    /// The kind that the elements in `slots` share, or else `MIXED`.
    pub fn kind_in(self, slots: Range<usize>) -> u8 {
        // SAFETY: the run is used only here.
        unsafe { self.run(slots) }.kinds.shared()
    }

    /// The kind that all the elements share, or else `MIXED`.
    pub fn sole_kind(self) -> u8 {
        // SAFETY: the run is used only here.
        unsafe { self.elements() }.kinds.shared()
    }

    fn has_same_values(self, slots: Range<usize>, other: Leaf, first: usize) -> bool {
        // SAFETY: the runs are used only here.
        let (a, b) = unsafe { (self.run(slots.clone()), other.run(first..first + slots.len())) };
        a.bits == b.bits
            && match (a.kinds.simplified(), b.kinds.simplified()) {
                (Kinds::All(a), Kinds::All(b)) => a == b,
                (Kinds::Each(a), Kinds::Each(b)) => a == b,
                _ => slots.is_empty(),
            }
    }

    /// A hash of the bits, the kind and the total weights. The host must not control `seed`, or it
    /// could make many leaves collide.
    pub fn fingerprint(self, seed: u64) -> u64 {
        let totals: [i64; COLUMNS] = std::array::from_fn(|column| self.weights().surplus(column));
        // SAFETY: the run is used only here.
        FixedState::with_seed(seed).hash_one((unsafe { self.elements() }.bits, self.kind(), totals))
    }

    pub fn highest_kind(self) -> u8 {
        // SAFETY: the run is used only here.
        unsafe { self.elements() }.kinds.highest()
    }

    /// The kinds of the elements.
    pub fn kinds(self) -> KindSet {
        // SAFETY: the run is used only here.
        KindSet::of(unsafe { self.elements() })
    }

    /// The elements in `slots`.
    ///
    /// # Safety
    /// The result is not used once the leaf has changed.
    pub unsafe fn run<'a>(self, slots: Range<usize>) -> Run<'a> {
        assert!(self.start() <= slots.start && slots.start <= slots.end && slots.end <= self.end());
        // SAFETY: the slots are in use, and the rest is passed on from the caller.
        unsafe { self.run_unchecked(slots) }
    }

    /// # Safety
    /// As for `run`.
    pub unsafe fn elements<'a>(self) -> Run<'a> {
        // SAFETY: the slots are in use, and the rest is passed on from the caller.
        unsafe { self.run_unchecked(self.used()) }
    }

    /// # Safety
    /// `slots` are in use, and the result is not used once the leaf has changed.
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
    pub fn head(self) -> Head {
        // SAFETY: the header starts with a link.
        unsafe { Head::from_block(self.0) }
    }

    pub fn start(self) -> usize {
        self.header().start.get() as usize
    }

    pub fn end(self) -> usize {
        self.header().end.get() as usize
    }

    pub fn end_address(self) -> *const u32 {
        self.header().end.as_ptr()
    }

    fn set_bounds(self, start: usize, end: usize) {
        assert!(start <= end && end <= self.capacity());
        if self.may_hold_addresses() {
            for left in [self.start()..start.min(self.end()), end.max(self.start())..self.end()] {
                self.slots().get(left).unwrap_or_default().iter().for_each(|slot| slot.store(0));
            }
        }
        self.header().start.set(start as u32);
        self.header().end.set(end as u32);
    }

    pub fn capacity(self) -> usize {
        usize::from(self.header().last_slot) + 1
    }

    pub fn len(self) -> usize {
        self.end().wrapping_sub(self.start())
    }

    pub fn is_empty(self) -> bool {
        self.start() == self.end()
    }

    pub fn is_full(self) -> bool {
        self.len() == self.capacity()
    }

    pub fn is_embedded(self) -> bool {
        self.capacity() == EMBEDDED
    }

    pub fn kind(self) -> u8 {
        self.header().kind.get()
    }

    /// The slots in use.
    pub fn used(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The first or last slot in use. The leaf must not be empty.
    pub fn outermost_slot(self, side: Side) -> usize {
        match side {
            Side::Front => self.start(),
            Side::Back => self.end() - 1,
        }
    }

    /// The slot before which an element is added at one side.
    pub fn edge(self, side: Side) -> usize {
        if side == Side::Front { self.start() } else { self.end() }
    }

    /// Free slots on one side.
    pub fn room(self, side: Side) -> usize {
        match side {
            Side::Front => self.start(),
            Side::Back => self.capacity() - self.end(),
        }
    }
}
