//! A host allocator that counts and refuses for each thread, so tests can run side by side.

use std::cell::Cell;
use std::ffi::c_void;
use std::ops::Range;

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
    static ASKED_BYTES: Cell<usize> = const { Cell::new(0) };
    static REQUESTS: Cell<usize> = const { Cell::new(0) };
    static REFUSED: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

unsafe extern "C" fn allocate(
    _: *mut c_void,
    block: *mut c_void,
    old_size: usize,
    new_size: usize,
) -> *mut c_void {
    let (first, end) = REFUSED.get();
    if new_size > 0 && (first..end).contains(&REQUESTS.replace(REQUESTS.get() + 1)) {
        return std::ptr::null_mut();
    }
    ASKED_BYTES.set(ASKED_BYTES.get() + new_size);
    LIVE_BYTES.set(LIVE_BYTES.get() + new_size - old_size);
    // SAFETY: the library passes null, or a block from here.
    unsafe {
        if new_size > 0 {
            return libc::realloc(block, new_size);
        }
        libc::free(block);
    }
    std::ptr::null_mut()
}

/// Every test that allocates calls this first.
pub fn install() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    // SAFETY: `allocate` follows the rules, and needs no context.
    let set = || unsafe { crate::memory::set_allocator(Some(allocate), std::ptr::null_mut()) };
    ONCE.call_once(|| assert!(set()));
}

pub fn live_bytes() -> usize {
    LIVE_BYTES.get()
}

/// All that has been granted, whether or not it was freed again.
#[cfg(test)]
pub fn asked_bytes() -> usize {
    ASKED_BYTES.get()
}

/// Runs `work` with those of its requests refused, and says whether it made any of them.
pub fn refusing<T>(requests: Range<usize>, work: impl FnOnce() -> T) -> (T, bool) {
    REQUESTS.set(0);
    REFUSED.set((requests.start, requests.end));
    let result = work();
    REFUSED.set((0, 0));
    (result, !requests.is_empty() && REQUESTS.get() > requests.start)
}
