//! The process-wide allocator.
//!
//! Invariant: `CHOICE` is written only by the thread that moved `STATE` to `CHOOSING`. It is read
//! by that thread, or once `STATE` is `LIBC` or `HOST`, which are final.

use super::NoMemory;
use crate::abi::mini_alloc_fn;
use allocator_api2::alloc::{AllocError, Allocator, Layout};
use std::ffi::c_void;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicU8, Ordering};

const OPEN: u8 = 0;
const CHOOSING: u8 = 1;
const LIBC: u8 = 2;
const HOST: u8 = 3;

static STATE: AtomicU8 = AtomicU8::new(OPEN);
static mut CHOICE: (mini_alloc_fn, *mut c_void) = (None, ptr::null_mut());

/// Runs `choose` alone, unless the choice is already final.
fn while_open(choose: impl FnOnce() -> u8) -> bool {
    loop {
        match STATE.compare_exchange(OPEN, CHOOSING, Ordering::Acquire, Ordering::Acquire) {
            Ok(_) => break,
            Err(CHOOSING) => std::thread::yield_now(),
            Err(_) => return false,
        }
    }
    STATE.store(choose(), Ordering::Release);
    true
}

/// Returns false once something has been allocated.
///
/// # Safety
/// `alloc`, if given, behaves as `mini_alloc_fn` says, with `context`, from now on.
pub unsafe fn set_allocator(alloc: mini_alloc_fn, context: *mut c_void) -> bool {
    while_open(|| {
        // SAFETY: this thread holds CHOOSING.
        unsafe { CHOICE = (alloc, context) };
        OPEN
    })
}

/// # Safety
/// `block` is null, or came from here with `old_size` bytes. The sizes are not both 0.
#[inline(never)]
unsafe fn resize(block: *mut c_void, old_size: usize, new_size: usize) -> *mut c_void {
    if STATE.load(Ordering::Acquire) < LIBC {
        // SAFETY: this thread holds CHOOSING.
        while_open(|| if unsafe { CHOICE }.0.is_some() { HOST } else { LIBC });
    }
    // SAFETY: the state is final, so CHOICE no longer changes and `block` is this allocator's.
    unsafe {
        match CHOICE {
            (Some(alloc), context) => alloc(context, block, old_size, new_size),
            (None, _) => libc::realloc(block, new_size),
        }
    }
}

/// An uninitialised block of `size` bytes, which is not 0, aligned for any type used here.
#[inline]
pub fn allocate<T>(size: usize) -> Result<NonNull<T>, NoMemory> {
    const { assert!(align_of::<T>() <= 16) };
    // SAFETY: there is no old block.
    let block = unsafe {
        match STATE.load(Ordering::Relaxed) {
            LIBC => libc::malloc(size),
            _ => resize(ptr::null_mut(), 0, size),
        }
    };
    NonNull::new(block.cast()).ok_or(NoMemory)
}

/// # Safety
/// `block` came from `allocate(size)` and is not used again.
#[inline]
pub unsafe fn free<T>(block: NonNull<T>, size: usize) {
    // SAFETY: the state was final before `block` was made, so the same allocator takes it back.
    unsafe {
        match STATE.load(Ordering::Relaxed) {
            LIBC => libc::free(block.as_ptr().cast()),
            _ => _ = resize(block.as_ptr().cast(), size, 0),
        }
    }
}

/// The host's allocator, for collections.
#[derive(Clone, Copy, Default)]
pub struct Host;

// SAFETY: blocks stay valid until freed, and requests for more than malloc's alignment are refused.
unsafe impl Allocator for Host {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        if layout.size() == 0 || layout.align() > 16 {
            return Err(AllocError);
        }
        // A malloc may align a block only as far as its size needs, so round the size up.
        let size = layout.pad_to_align().size();
        let block = allocate(size).map_err(|_| AllocError)?;
        Ok(NonNull::slice_from_raw_parts(block, layout.size()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller gives back a block with the layout that it was made for.
        unsafe { free(block, layout.pad_to_align().size()) }
    }

    unsafe fn grow(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        let (old_size, new_size) = (old.pad_to_align().size(), new.pad_to_align().size());
        // SAFETY: the caller's block has the layout `old`, and `new` is no smaller.
        let grown = unsafe { resize(block.as_ptr().cast(), old_size, new_size) };
        Ok(NonNull::slice_from_raw_parts(NonNull::new(grown.cast()).ok_or(AllocError)?, new.size()))
    }
}
