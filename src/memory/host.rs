//! The process-wide allocator.
//!
//! Invariant: `STATE` names a slot of `CHOICES`, and never changes once it is `FINAL`. A slot is
//! written only by the holder of `WRITER`, and only while `STATE` names another. It is read only
//! once `STATE` is final and names it. So allocating never waits, and a `fork` at any moment leaves
//! the child a whole choice.

use super::NoMemory;
use crate::abi::mini_alloc_fn;
use allocator_api2::alloc::{AllocError, Allocator, Layout};
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering};

/// The slot that is never written, and stands for libc's allocator.
const DEFAULT: u8 = 0;
/// Added to the slot by the first allocation.
const FINAL: u8 = 4;
const LIBC: u8 = DEFAULT | FINAL;

static STATE: AtomicU8 = AtomicU8::new(DEFAULT);
/// There is one for each number below `FINAL`, so that the compiler can see that no index panics.
static mut CHOICES: [(mini_alloc_fn, *mut c_void); FINAL as usize] =
    [(None, ptr::null_mut()); FINAL as usize];
/// The process in which a thread is writing a choice, or 0.
static WRITER: AtomicU32 = AtomicU32::new(0);

/// Runs `write` alone. A lock held by another process came through a `fork`, and is taken over.
fn as_writer(write: impl FnOnce() -> bool) -> bool {
    let process = std::process::id();
    while WRITER.swap(process, Ordering::Acquire) == process {
        std::thread::yield_now();
    }
    let outcome = write();
    WRITER.store(0, Ordering::Release);
    outcome
}

/// Returns false once something has been allocated.
///
/// # Safety
/// `alloc`, if given, behaves as `mini_alloc_fn` says, with `context`, from now on.
pub unsafe fn set_allocator(alloc: mini_alloc_fn, context: *mut c_void) -> bool {
    as_writer(|| {
        let current = STATE.load(Ordering::Acquire);
        if current & FINAL != 0 {
            return false;
        }
        let spare = if current == 1 { 2 } else { 1 };
        // SAFETY: this thread holds WRITER, and STATE names another slot.
        unsafe { CHOICES[usize::from(spare)] = (alloc, context) };
        let chosen = if alloc.is_some() { spare } else { DEFAULT };
        STATE.compare_exchange(current, chosen, Ordering::Release, Ordering::Relaxed).is_ok()
    })
}

/// # Safety
/// `block` is null, or came from here with `old_size` bytes. The sizes are not both 0.
#[inline(never)]
unsafe fn resize(block: *mut c_void, old_size: usize, new_size: usize) -> *mut c_void {
    let mut state = STATE.load(Ordering::Acquire);
    if state & FINAL == 0 {
        state = STATE.fetch_or(FINAL, Ordering::AcqRel);
    }
    // SAFETY: the state is final, so its slot no longer changes and `block` is this allocator's.
    unsafe {
        match CHOICES[usize::from(state % FINAL)] {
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

/// Asks Linux for huge pages under a block that is about to be filled. Getting fresh memory in small
/// pages takes a third of a long sort's time. A host's own allocator is left to choose for itself.
#[inline]
pub fn expect_to_fill<T>(block: &mut [MaybeUninit<T>]) {
    const HUGE_PAGE: usize = 2 << 20;
    if size_of_val(block) >= 2 * HUGE_PAGE && STATE.load(Ordering::Relaxed) == LIBC {
        #[cfg(target_os = "linux")]
        {
            let start = block.as_mut_ptr().cast::<c_void>();
            let before = start.addr().wrapping_neg() % HUGE_PAGE;
            let size = (size_of_val(block) - before) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: those pages lie inside the block, and this advice changes no contents.
            crate::errno::keeping_errno(|| unsafe {
                libc::madvise(start.byte_add(before), size, libc::MADV_HUGEPAGE)
            });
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
