//! How many bytes of each anchor's block are the host's own.
//!
//! Invariant: the first anchor or the host's first choice fixes the size, and it never changes.
#![forbid(unsafe_code)]

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const UNDECIDED: usize = usize::MAX;

static SIZE: AtomicUsize = AtomicUsize::new(UNDECIDED);

/// Returns false if the size is already fixed.
pub fn choose(size: u16) -> bool {
    SIZE.compare_exchange(UNDECIDED, size.into(), Relaxed, Relaxed).is_ok()
}

/// Fixes the size at 0 if the host has not chosen one.
#[inline]
pub fn size() -> usize {
    #[cold]
    fn decide() -> usize {
        SIZE.compare_exchange(UNDECIDED, 0, Relaxed, Relaxed).err().unwrap_or(0)
    }
    match SIZE.load(Relaxed) {
        UNDECIDED => decide(),
        size => size,
    }
}
