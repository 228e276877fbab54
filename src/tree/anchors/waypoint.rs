//! Waypoints, which lead from a lasting node whose element has gone to the element that followed.
//!
//! A waypoint points at the anchor of an element that is still in a list. Every removed node whose
//! next is that element shares the waypoint. When that element is removed too, the waypoint is
//! pointed at the next one, so removed elements leave nothing behind. If that one already has a
//! waypoint, the two are joined as in union by rank, which keeps each chain O(log n) long.
//!
//! Invariants:
//! - A waypoint that leads to a record is counted by that record, which is attached. The record
//!   changes where the waypoint leads before it detaches, unless nothing else counts the waypoint.
//! - Only the writer of the list where a waypoint stands changes it. Other threads touch only `count`,
//!   until they give up the last.

use super::Record;
use crate::memory::{self, NoMemory};
use crate::tree::Place;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Clone, Copy)]
enum Onward {
    Record(Record),
    /// This waypoint has been joined to another, and owns a count of it.
    Waypoint(NonNull<Block>),
    /// Nothing followed.
    End,
    /// There was no memory for the anchor of what followed.
    Astray,
}

struct Block {
    count: AtomicUsize,
    onward: Cell<Onward>,
    /// The length of the longest chain that has ever led here.
    rank: Cell<u8>,
}

/// Owns one count.
pub struct Waypoint(NonNull<Block>);

impl Waypoint {
    fn new() -> Result<Waypoint, NoMemory> {
        let block: NonNull<Block> = memory::allocate(size_of::<Block>())?;
        let (count, onward) = (AtomicUsize::new(1), Cell::new(Onward::End));
        // SAFETY: the block is new and has that size.
        unsafe { block.write(Block { count, onward, rank: Cell::new(0) }) };
        Ok(Waypoint(block))
    }

    fn block(&self) -> &Block {
        // SAFETY: `self` keeps the block alive.
        unsafe { self.0.as_ref() }
    }

    /// Whether anything but `self` counts it.
    pub fn is_shared(&self) -> bool {
        self.block().count.load(Ordering::Acquire) > 1
    }

    /// The anchor at the end of the chain.
    pub fn destination(&self) -> Result<Option<Record>, NoMemory> {
        let mut block = self.block();
        loop {
            match block.onward.get() {
                // SAFETY: each block of the chain keeps the next alive.
                Onward::Waypoint(next) => block = unsafe { next.as_ref() },
                Onward::Record(record) => return Ok(Some(record)),
                Onward::End => return Ok(None),
                Onward::Astray => return Err(NoMemory),
            }
        }
    }

    /// Joins two waypoints, each the last of its chain. The one of lower rank is made to lead to
    /// the other, which is returned.
    fn join(self, other: Waypoint) -> Waypoint {
        let is_higher = self.block().rank.get() >= other.block().rank.get();
        let (high, low) = if is_higher { (self, other) } else { (other, self) };
        high.block().rank.update(|rank| rank.max(low.block().rank.get() + 1));
        low.block().onward.set(Onward::Waypoint(ManuallyDrop::new(high.clone()).0));
        high
    }

    #[cfg(any(test, fuzzing))]
    pub fn leads_straight_to(&self, record: Record) -> bool {
        matches!(self.block().onward.get(), Onward::Record(it) if it == record)
    }
}

/// Returns a waypoint that leads to `follower`, if there is such an element. `arriving` led to the
/// element that has just been removed, and is made to lead to `follower` too.
#[inline(never)]
pub fn pass_on(
    arriving: Option<Waypoint>,
    follower: Option<Place>,
) -> Result<Option<Waypoint>, NoMemory> {
    let lead_to = |onward| _ = arriving.as_ref().inspect(|it| it.block().onward.set(onward));
    let Some(Place { leaf, slot }) = follower else {
        lead_to(Onward::End);
        return Ok(None);
    };
    let record = leaf.anchors().get_or_add(slot, None).inspect_err(|_| lead_to(Onward::Astray))?;
    let waypoint = match (arriving, record.replace_waypoint(None)) {
        (Some(arriving), Some(there)) if there.is_shared() => arriving.join(there),
        (arriving, there) => arriving.or(there).map_or_else(Waypoint::new, Ok)?,
    };
    waypoint.block().onward.set(Onward::Record(record));
    record.replace_waypoint(Some(waypoint.clone()));
    Ok(Some(waypoint))
}

impl Clone for Waypoint {
    fn clone(&self) -> Waypoint {
        self.block().count.fetch_add(1, Ordering::Relaxed);
        Waypoint(self.0)
    }
}

impl Drop for Waypoint {
    #[inline(never)]
    fn drop(&mut self) {
        let mut next = Onward::Waypoint(self.0);
        // SAFETY: a count of each block is ours to give up. Only that count is borrowed until it proves
        // to be the last, since another thread may free the rest at once.
        unsafe {
            while let Onward::Waypoint(block) = next
                && (*block.as_ptr()).count.fetch_sub(1, Ordering::AcqRel) == 1
            {
                next = block.as_ref().onward.get();
                memory::free(block, size_of::<Block>());
            }
        }
    }
}
