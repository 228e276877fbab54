//! The record behind a host's node: its count, and what it keeps once its element has gone.
//!
//! Invariants:
//! - A record's block is its fields and then the host's room, which the library zeroes and never reads.
//! - An attached record is listed by the leaf that it points at, which holds `LEAF_SHARE` of its count.
//! - While a list is written, or freed, other threads touch only `count`. Whoever gives up the last
//!   count has the record alone.
//! - The true count is `count` plus `taken`. Only one thread at a time takes a list's nodes, so
//!   that adds to `taken`, without a locked instruction. Releases subtract from `count`, which the
//!   leaf's large share keeps above 0 until `detach` adds `taken` to it.
//! - If only its leaf counts a record, only the list's writer can take it again.
//! - A count that reaches `PINNED` stays there, so the record is leaked rather than freed too soon.

use super::room;
use super::waypoint::{self, Waypoint};
use crate::memory::{self, NoMemory};
use crate::tree::leaf::Leaf;
use crate::tree::{Counting, Element, Elements, Kinds, Place, Run};
use std::cell::Cell;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU32, Ordering};

const LEAF_SHARE: u32 = 1 + u16::MAX as u32;
const PINNED: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum State {
    Attached,
    /// Attached, and to keep its value when its element goes.
    Lasting,
    Detached,
    /// It owns a count of its value, and its waypoint, if it has one, leads to what followed.
    Kept,
    /// As `Kept`, but there was no memory to note what followed.
    KeptAstray,
}

#[derive(Clone, Copy)]
union Target {
    /// While the record is attached.
    leaf: Leaf,
    /// Once it is detached: the bits of the value that it has kept, or else 0.
    bits: u64,
}

pub struct Fields {
    count: AtomicU32,
    taken: Cell<u16>,
    /// While the record is attached, its slot or its entry in the leaf's table: see `Anchors`.
    /// Afterwards, the kind of the value that it has kept.
    mark: Cell<u8>,
    state: Cell<State>,
    target: Cell<Target>,
    /// While the record is attached, the waypoint that leads to it.
    waypoint: Cell<Option<Waypoint>>,
}

// That is the most that glibc's smallest block holds.
const _: () = assert!(size_of::<Fields>() <= 24);

/// It owns no count, and is used only while a leaf or an `Anchor` keeps the record alive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Record(NonNull<Fields>);

/// The block, and where the element is.
impl Record {
    pub fn block_size() -> usize {
        size_of::<Fields>() + room::size()
    }

    /// A record with the count of the leaf that it is about to join.
    pub fn new() -> Result<Record, NoMemory> {
        Ok(Record(memory::allocate(Self::block_size())?).blanked())
    }

    /// Makes an abandoned record as good as new, for another element of its leaf.
    #[inline]
    pub fn renew(self, leaf: Leaf, mark: usize) {
        assert!(self.is_abandoned());
        drop(self.fields().waypoint.take());
        self.blanked().point_at(leaf, mark);
    }

    /// Resets the fields, and zeroes the host's room. The block must be new, or the record
    /// abandoned.
    fn blanked(self) -> Record {
        let fields = Fields {
            count: AtomicU32::new(LEAF_SHARE),
            taken: Cell::new(0),
            mark: Cell::new(0),
            state: Cell::new(State::Attached),
            target: Cell::new(Target { bits: 0 }),
            waypoint: Cell::new(None),
        };
        // SAFETY: no one else can reach the block, which is the fields and then the room.
        unsafe {
            self.0.write(fields);
            self.room().inspect(|room| room.write_bytes(0, room::size()));
        }
        self
    }

    /// The host's bytes, if it asked for any.
    pub fn room(self) -> Option<NonNull<u8>> {
        // SAFETY: the room follows the fields in one block.
        (room::size() > 0).then(|| unsafe { self.0.add(1).cast() })
    }

    pub fn address(self) -> NonNull<Fields> {
        self.0
    }

    /// # Safety
    /// `address` is that of a record that stays alive while the result is used.
    pub unsafe fn at(address: NonNull<Fields>) -> Record {
        Record(address)
    }

    fn fields(&self) -> &Fields {
        // SAFETY: a handle is used only while a count keeps its record alive.
        unsafe { self.0.as_ref() }
    }

    fn state(self) -> State {
        self.fields().state.get()
    }

    pub fn mark(self) -> usize {
        self.fields().mark.get().into()
    }

    /// The record is new, or attached.
    pub fn point_at(self, leaf: Leaf, mark: usize) {
        self.fields().target.set(Target { leaf });
        self.fields().mark.set(mark as u8);
    }

    /// Where the element is, unless it is gone. Cannot panic.
    #[inline]
    pub fn place(self) -> Option<Place> {
        // SAFETY: an attached record points at its leaf, from the moment that it is hooked.
        (self.state() <= State::Lasting).then(|| unsafe {
            let leaf = self.fields().target.get().leaf;
            Place { leaf, slot: leaf.anchors().slot_of(self) }
        })
    }
}

/// Counting.
impl Record {
    fn add_counts(self, counts: u32) {
        if self.fields().count.fetch_add(counts, Ordering::Relaxed) >= PINNED {
            self.fields().count.store(PINNED + PINNED / 2, Ordering::Relaxed);
        }
    }

    pub(super) fn retain(self) {
        self.add_counts(1);
    }

    /// `retain`, of an attached record, for a caller that has its list alone.
    #[inline]
    pub(super) fn take(self) {
        // A node that the host has fully released stops being lasting. Otherwise that would depend
        // on whether its record happened to have been reclaimed.
        if self.state() == State::Lasting && !self.is_held() {
            self.fields().state.set(State::Attached);
        }
        let (taken, has_wrapped) = self.fields().taken.get().overflowing_add(1);
        self.fields().taken.set(taken);
        if has_wrapped {
            self.add_counts(LEAF_SHARE);
        }
    }

    /// The last count releases a kept value, which may run a destructor.
    ///
    /// # Safety
    /// The caller owns that many counts, and gives them up.
    #[inline]
    pub(super) unsafe fn give_up(self, counts: u32) {
        // SAFETY: only the count is borrowed, since another thread may free the rest at once.
        let count = unsafe { &(*self.0.as_ptr()).count };
        // The sole owner of a detached record can be raced by no one, and needs no locked instruction.
        let seen = count.load(Ordering::Acquire);
        let is_last = || count.fetch_sub(counts, Ordering::AcqRel) == counts;
        if seen == counts || (seen < PINNED && is_last()) {
            // SAFETY: that was the last count, so neither the host nor a leaf leads here.
            unsafe { self.free() }
        }
    }

    /// # Safety
    /// Nothing leads to the record any more.
    #[inline]
    unsafe fn free(self) {
        #[inline(never)]
        fn let_go(record: Record) {
            drop(record.fields().waypoint.take());
            // SAFETY: the record owned a count of the value, and no destructor can reach the record.
            record.kept().inspect(|it| unsafe { Elements::release(run_of(it)) });
        }
        if self.state() != State::Detached {
            let_go(self);
        }
        // SAFETY: the block has this size.
        unsafe { memory::free(self.0, Self::block_size()) }
    }

    /// Whether the host still has a reference to this attached record. If not, the acquiring load
    /// has made all that other threads did with the record visible to this one.
    fn is_held(self) -> bool {
        let Fields { count, taken, .. } = self.fields();
        count.load(Ordering::Acquire).wrapping_add(taken.get().into()) != LEAF_SHARE
    }

    /// Whether neither the host nor a removed node can reach an attached record.
    #[inline]
    pub fn is_abandoned(self) -> bool {
        !self.is_held() && !self.with_waypoint(|it| it.is_some_and(Waypoint::is_shared))
    }
}

fn run_of(element: &Element) -> Run<'_> {
    Run { bits: std::slice::from_ref(&element.bits), kinds: Kinds::All(element.kind as u8) }
}

/// Outliving the element.
impl Record {
    fn with_waypoint<T>(self, look: impl FnOnce(Option<&Waypoint>) -> T) -> T {
        // SAFETY: no `look` in this file writes the cell.
        look(unsafe { &*self.fields().waypoint.as_ptr() }.as_ref())
    }

    pub(super) fn replace_waypoint(self, new: Option<Waypoint>) -> Option<Waypoint> {
        self.fields().waypoint.replace(new)
    }

    /// Returns false if the element has gone.
    pub(super) fn make_lasting(self) -> bool {
        self.place().inspect(|_| self.fields().state.set(State::Lasting)).is_some()
    }

    /// The value of a lasting record whose element has gone. Cannot panic.
    pub(super) fn kept(self) -> Option<Element> {
        let Fields { mark, target, .. } = self.fields();
        (self.state() >= State::Kept).then(|| {
            // SAFETY: in these states the target is the bits.
            Element { kind: mark.get().into(), bits: unsafe { target.get().bits } }
        })
    }

    /// Stores a value in a record that is not attached. The record takes over a count of it.
    pub(super) fn keep(self, element: Element) {
        self.fields().mark.set(element.kind as u8);
        self.fields().target.set(Target { bits: element.bits });
    }

    /// The record of what followed, for a record that has kept its value.
    pub(super) fn follower(self) -> Result<Option<Record>, NoMemory> {
        match self.state() {
            State::KeptAstray => Err(NoMemory),
            _ => self.with_waypoint(|it| it.map_or(Ok(None), Waypoint::destination)),
        }
    }

    /// Ends the record's time in a list. If it is lasting, it keeps `element`. `follower` finds the
    /// element that followed, and is called only if a lasting record needs to know.
    ///
    /// # Safety
    /// No leaf lists the record, and the caller gives up a leaf's share of its count. Someone else
    /// has a count of `element`.
    #[inline]
    pub unsafe fn detach(self, element: Option<Element>, follower: impl FnOnce() -> Option<Place>) {
        let matters = self.state() == State::Lasting || self.with_waypoint(|it| it.is_some());
        let was_lasting = self.fields().state.replace(State::Detached) == State::Lasting;
        // A host's tracing collector would follow the leaf's address.
        self.fields().target.set(Target { bits: 0 });
        if matters {
            self.outlive(element.filter(|_| was_lasting && self.is_held()), follower);
        }
        // SAFETY: passed on from the caller. Giving up `taken` fewer counts adds it to `count`.
        unsafe { self.give_up(LEAF_SHARE - u32::from(self.fields().taken.get())) }
    }

    /// The rest of `detach`, for a record that keeps `element`, or that a waypoint leads to.
    #[inline(never)]
    fn outlive(self, element: Option<Element>, follower: impl FnOnce() -> Option<Place>) {
        let leading_here = self.replace_waypoint(None).filter(Waypoint::is_shared);
        if element.is_some() || leading_here.is_some() {
            let onward = waypoint::pass_on(leading_here, follower());
            let Some(element) = element else { return };
            // SAFETY: the caller of `detach` vouches for a count of it.
            unsafe { Elements::retain(run_of(&element)) };
            self.keep(element);
            self.fields().state.set(if onward.is_ok() { State::Kept } else { State::KeptAstray });
            self.replace_waypoint(onward.unwrap_or(None));
        }
    }

    #[cfg(any(test, fuzzing))]
    pub fn has_true_waypoint(self) -> bool {
        self.with_waypoint(|it| it.is_none_or(|it| it.leads_straight_to(self)))
    }

    /// What decides the paths that later calls take.
    #[cfg(all(test, feature = "tiny"))]
    pub fn describe(self) -> [u8; 4] {
        let waypoint = self.with_waypoint(|it| it.map_or(0, |it| 1 + u8::from(it.is_shared())));
        [self.mark() as u8, self.is_held().into(), self.state() as u8, waypoint]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_count_that_could_wrap_is_pinned() {
        crate::model::allocator::install();
        let record = Record::new().unwrap();
        record.fields().count.store(PINNED - 1, Ordering::Relaxed);
        (0..3).for_each(|_| record.retain());
        // SAFETY: the record is never freed, which is what this checks.
        unsafe { record.give_up(1) };
        assert_eq!(record.fields().count.load(Ordering::Relaxed), PINNED + PINNED / 2);
        // SAFETY: nothing else leads to it.
        unsafe { record.free() };
    }
}
