//! A ring of the trunk's leaves, in order, kept while all of them are full.
//!
//! Invariants: `ring` is null with `mask + 1 == 0`, or has `mask + 1` entries, a power of two. The
//! `len` entries from `head` on, wrapping round, are initialised.

use super::Side;
use super::leaf::Leaf;
use crate::memory::{self, NoMemory};
use std::cell::Cell;
use std::ptr::{self, NonNull};

const MIN_CAPACITY: usize = 4;
/// With fewer leaves than this in the trunk, a random read often lands in an end.
const LONG: usize = 16;

pub struct Directory {
    ring: Cell<*mut Leaf>,
    mask: Cell<usize>,
    head: Cell<usize>,
    len: Cell<usize>,
    /// `len` if that is long, else 0.
    long_len: Cell<usize>,
}

impl Directory {
    #[inline]
    pub fn new() -> Directory {
        let (ring, mask) = (Cell::new(ptr::null_mut()), Cell::new(usize::MAX));
        Directory { ring, mask, head: Cell::new(0), len: Cell::new(0), long_len: Cell::new(0) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len.get()
    }

    #[inline]
    fn set_len(&self, len: usize) {
        self.len.set(len);
        self.long_len.set(if len < LONG { 0 } else { len });
    }

    fn capacity(&self) -> usize {
        self.mask.get().wrapping_add(1)
    }

    #[inline]
    fn entry(&self, index: usize) -> *mut Leaf {
        self.ring.get().wrapping_add(self.head.get().wrapping_add(index) & self.mask.get())
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Leaf> {
        // SAFETY: entries below `len` are initialised.
        (index < self.len()).then(|| unsafe { self.entry(index).read() })
    }

    /// `get`, but always `None` in a short directory, so that the answer can be predicted.
    #[inline]
    pub fn get_if_long(&self, index: usize) -> Option<Leaf> {
        // SAFETY: `long_len` is at most `len`.
        (index < self.long_len.get()).then(|| unsafe { self.entry(index).read() })
    }

    fn resize(&self, capacity: usize) -> Result<(), NoMemory> {
        let (ring, len) = (memory::allocate::<Leaf>(capacity * size_of::<Leaf>())?, self.len());
        for index in 0..len {
            // SAFETY: the old entry is initialised, and the new ring has room for `len`.
            unsafe { ring.add(index).write(self.entry(index).read()) };
        }
        self.clear();
        self.ring.set(ring.as_ptr());
        self.mask.set(capacity - 1);
        self.set_len(len);
        Ok(())
    }

    pub fn push(&self, side: Side, leaf: Leaf) -> Result<(), NoMemory> {
        let len = self.len();
        if len == self.capacity() {
            self.resize((len * 2).max(MIN_CAPACITY))?;
        }
        if side == Side::Front {
            self.head.set(self.head.get().wrapping_sub(1));
        }
        // SAFETY: the ring has a free entry, next to either end of those in use.
        unsafe { self.entry(if side == Side::Front { 0 } else { len }).write(leaf) };
        self.set_len(len + 1);
        Ok(())
    }

    /// Drops the entry at one side, if there is any.
    pub fn pop(&self, side: Side) {
        let Some(len) = self.len().checked_sub(1) else { return };
        if side == Side::Front {
            self.head.set(self.head.get().wrapping_add(1));
        }
        self.set_len(len);
        if self.capacity() > MIN_CAPACITY && len <= self.capacity() / 4 {
            // The larger ring serves if there is no memory for a smaller one.
            _ = self.resize(self.capacity() / 2);
        }
    }

    #[inline]
    pub fn clear(&self) {
        if let Some(ring) = NonNull::new(self.ring.get()) {
            let size = self.capacity() * size_of::<Leaf>();
            self.swap(&Directory::new());
            // SAFETY: the ring has that size, and `self.ring` no longer leads to it.
            unsafe { memory::free(ring, size) };
        }
    }

    #[inline]
    pub fn swap(&self, other: &Directory) {
        self.ring.swap(&other.ring);
        self.mask.swap(&other.mask);
        self.head.swap(&other.head);
        self.len.swap(&other.len);
        self.long_len.swap(&other.long_len);
    }

    pub fn reverse(&self) {
        for index in 0..self.len() / 2 {
            // SAFETY: both entries are below `len`.
            unsafe { ptr::swap(self.entry(index), self.entry(self.len() - 1 - index)) };
        }
    }
}
