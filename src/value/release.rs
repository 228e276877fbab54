//! Releasing, at any depth, without recursion or allocation.
//!
//! A block whose last count goes joins a per-thread queue, linked through its dead count. Whoever
//! started the queue drains it. Containers run no destructor themselves, and go first, so that no
//! destructor sees a node or a count that a dead one still has. A call that a destructor makes
//! frees its own containers too, and leaves only further destructors to the outermost call. A
//! direct value has no block to link, so its host puts it aside, and the queue notes only the tag.
//!
//! Invariant: nothing but the queue leads to a block in it.

use super::Value;
use super::array::Array;
use super::direct::{self, Direct};
use super::object::ObjectData;
use super::pair::PairData;
use super::shared::{Block, Header, block_at};
use crate::abi::*;
use crate::list::ListData;
use crate::memory;
use crate::seq::Recipe;
use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::sync::atomic::Ordering;

struct Queue {
    containers: Lane,
    /// Objects, and lazy sequences with a context to destroy, whose freeing runs host code.
    others: Lane,
    /// A bit for the tag of each host that has put direct values aside.
    hosts: Cell<u8>,
    phase: Cell<Phase>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Idle,
    /// A `Deferral` lives, or is freeing containers.
    Held,
    InDestructor,
}

struct Lane {
    first: Cell<Option<NonNull<Header>>>,
    last: Cell<Option<NonNull<Header>>>,
}

thread_local! {
    static QUEUE: Queue = const {
        let (containers, others) = (Lane::new(), Lane::new());
        Queue { containers, others, hosts: Cell::new(0), phase: Cell::new(Phase::Idle) }
    };
}

impl Lane {
    const fn new() -> Lane {
        Lane { first: Cell::new(None), last: Cell::new(None) }
    }

    /// # Safety
    /// The block is dead, and its count is 0.
    unsafe fn push(&self, block: NonNull<Header>) {
        match self.last.replace(Some(block)) {
            Some(last) => {
                // SAFETY: the last block is still in the queue, so it is allocated and ours.
                unsafe { last.as_ref() }.count.store(block.addr().get(), Ordering::Relaxed)
            }
            None => self.first.set(Some(block)),
        }
    }

    fn pop(&self) -> Option<NonNull<Header>> {
        let block = self.first.get()?;
        // SAFETY: a block in the queue is allocated and ours.
        let next = unsafe { block.as_ref() }.count.load(Ordering::Relaxed);
        self.first.set(NonNull::new(ptr::with_exposed_provenance_mut(next)));
        if next == 0 {
            self.last.set(None);
        }
        Some(block)
    }
}

impl Queue {
    /// Destroys one direct value, or finds that a host has none left.
    #[inline(never)]
    fn destroy_direct(&self) {
        let tag = self.hosts.get().trailing_zeros();
        // SAFETY: the bit was set by a release on this thread, and the queue is being drained.
        if !unsafe { direct::destroy_next(tag) } {
            self.hosts.update(|hosts| hosts & !(1 << tag));
        }
    }

    fn free_containers(&self) {
        while let Some(block) = self.containers.pop() {
            // SAFETY: only the queue led to it.
            unsafe { destroy(block) }
        }
    }

    fn run_destructors(&self) {
        self.phase.set(Phase::InDestructor);
        loop {
            match self.others.pop() {
                // SAFETY: only the queue led to it.
                Some(block) => unsafe { destroy(block) },
                None if self.hosts.get() != 0 => self.destroy_direct(),
                None => break,
            }
        }
    }
}

/// While this lives, no host destructor runs on this thread.
pub struct Deferral {
    before: Phase,
}

pub fn defer_destructors() -> Deferral {
    Deferral { before: QUEUE.with(|queue| queue.phase.replace(Phase::Held)) }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        if self.before != Phase::Held {
            QUEUE.with(|queue| {
                queue.free_containers();
                if self.before == Phase::Idle {
                    queue.run_destructors();
                }
                queue.phase.set(self.before);
            });
        }
    }
}

/// # Safety
/// `bits` are those of a counted value. The caller owns a count of it, and gives it up.
#[inline(never)]
pub unsafe fn release_value(bits: u64) {
    // SAFETY: passed on from the caller.
    unsafe {
        match Direct::of(bits) {
            Some(direct) => release_direct(direct),
            None => release_block(block_at(bits)),
        }
    }
}

/// # Safety
/// The caller owns a reference, and gives it up.
#[inline(never)]
unsafe fn release_direct(direct: Direct) {
    // SAFETY: passed on from the caller.
    if unsafe { direct.release() } {
        note_put_aside(direct.tag());
    }
}

fn note_put_aside(tag: u32) {
    let _deferral = defer_destructors();
    QUEUE.with(|queue| queue.hosts.update(|hosts| hosts | 1 << tag));
}

/// Gives up a count of each value in one call of their host's, or else returns false.
///
/// # Safety
/// `bits` are those of counted values, and the caller owns a count of each.
#[inline]
pub unsafe fn release_all(bits: &[u64]) -> bool {
    // SAFETY: passed on from the caller.
    let Some((tag, has_put_aside)) = (unsafe { direct::count_all(bits, true) }) else {
        return false;
    };
    if has_put_aside {
        note_put_aside(tag);
    }
    true
}

/// # Safety
/// The caller owns a count of the block, and gives it up.
#[inline(always)]
unsafe fn release_block(block: NonNull<Header>) {
    // SAFETY: only the count is borrowed, since another thread may free the rest at once.
    let count = unsafe { &(*block.as_ptr()).count };
    // The sole owner can be raced by no one, and so needs no locked instruction. A node could lead
    // another thread to a list, but the header forbids using one while its list is being freed.
    if count.load(Ordering::Acquire) == 1 || count.fetch_sub(1, Ordering::AcqRel) == 1 {
        // SAFETY: that was the last count.
        unsafe { bury(block) }
    }
}

/// # Safety
/// The block has lost its last count.
#[inline(never)]
unsafe fn bury(block: NonNull<Header>) {
    // SAFETY: the block is ours alone, and its header gives its type.
    unsafe {
        let holds_values = match block.as_ref().kind {
            MINI_KIND_STRING | MINI_KIND_PERMUTATION => false,
            MINI_KIND_LIST => ListData::retire(data_of(block)),
            _ => true,
        };
        if !holds_values {
            return destroy(block);
        }
        block.as_ref().count.store(0, Ordering::Relaxed);
        let has_destructor = match block.as_ref().kind {
            MINI_KIND_SEQ => data_of::<Recipe>(block).as_ref().has_destructor(),
            kind => kind == MINI_KIND_OBJECT,
        };
        let _deferral = defer_destructors();
        QUEUE.with(|queue| {
            if has_destructor { &queue.others } else { &queue.containers }.push(block)
        });
    }
}

/// # Safety
/// `block` is a `Block<T>`.
#[inline]
unsafe fn data_of<T>(block: NonNull<Header>) -> NonNull<T> {
    // SAFETY: the data is inside the block.
    unsafe { block.byte_add(std::mem::offset_of!(Block<T>, data)).cast() }
}

/// # Safety
/// Nothing leads to the block any more.
#[inline(always)]
unsafe fn destroy(block: NonNull<Header>) {
    /// # Safety
    /// `block` is a dead `Block<T>`, and `finish` gives the size of what follows its data.
    #[inline(always)]
    unsafe fn free<T>(block: NonNull<Header>, finish: unsafe fn(NonNull<T>) -> usize) {
        // SAFETY: the size is the one that the block was made with.
        unsafe { memory::free(block, size_of::<Block<T>>() + finish(data_of(block))) }
    }
    /// # Safety
    /// The data is not used again.
    unsafe fn drop_data<T>(data: NonNull<T>) -> usize {
        // SAFETY: passed on from the caller.
        unsafe { data.drop_in_place() };
        0
    }
    // SAFETY: the header gives the block's type.
    unsafe {
        match block.as_ref().kind {
            MINI_KIND_LIST => free(block, ListData::finish),
            MINI_KIND_STRING => free(block, Array::<u8>::finish),
            MINI_KIND_TUPLE => free(block, Array::<Value>::finish),
            MINI_KIND_PERMUTATION => free(block, Array::<i64>::finish),
            MINI_KIND_OBJECT => free(block, drop_data::<ObjectData>),
            MINI_KIND_PAIR => free(block, drop_data::<PairData>),
            _ => free(block, drop_data::<Recipe>),
        }
    }
}
