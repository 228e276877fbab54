//! The last references that a thread has been told to give up, oldest first. They wait here until
//! the library lets finalizers run.
//!
//! Emptying a list must work when memory has run out. So one chunk is static, and the others are no
//! larger than a leaf: each leaf that is freed makes room for the next one's elements. The queue is
//! found by a pthread key, since glibc aborts if it cannot allocate a module's thread-locals.
//!
//! Invariant: a thread's value for the key is null, or the newest of a ring of chunks that the
//! thread owns. Each leads to the next newer one, and the newest to the oldest. A chunk's items
//! from `read` to `written` are set, and there is at least one.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicPtr, Ordering};

const CAPACITY: usize = 256;

struct Chunk {
    next: *mut Chunk,
    read: usize,
    written: usize,
    items: [*mut c_void; CAPACITY],
}

static KEY: OnceLock<libc::pthread_key_t> = OnceLock::new();
static mut RESERVE: MaybeUninit<Chunk> = MaybeUninit::uninit();
/// `RESERVE`, while no thread has it.
static FREE_RESERVE: AtomicPtr<Chunk> = AtomicPtr::new((&raw mut RESERVE).cast());

/// False if the system has no key to give. The queue is empty between calls, so it has no destructor.
pub fn prepare() -> bool {
    let mut key = 0;
    // SAFETY: the output may be written.
    let mut create = || unsafe { libc::pthread_key_create(&mut key, None) } == 0;
    KEY.get().is_some() || (create() && KEY.set(key).is_ok())
}

fn allocate() -> Option<*mut Chunk> {
    let mut chunk = FREE_RESERVE.swap(null_mut(), Ordering::Acquire);
    if chunk.is_null() {
        // SAFETY: it has no preconditions.
        chunk = unsafe { libc::malloc(size_of::<Chunk>()) }.cast();
    }
    (!chunk.is_null()).then_some(chunk)
}

/// # Safety
/// The chunk came from `allocate`, and is in no ring.
unsafe fn free(chunk: *mut Chunk) {
    if chunk == (&raw mut RESERVE).cast() {
        FREE_RESERVE.store(chunk, Ordering::Release);
    } else {
        // SAFETY: passed on from the caller.
        unsafe { libc::free(chunk.cast()) }
    }
}

/// None if no memory can be had.
pub fn push(item: *mut c_void) -> Option<()> {
    let key = *KEY.get()?;
    // SAFETY: by the invariant. A new chunk is written only through its pointer, and is whole by the
    // end.
    unsafe {
        let mut newest: *mut Chunk = libc::pthread_getspecific(key).cast();
        if newest.is_null() || (*newest).written == CAPACITY {
            let chunk = allocate()?;
            if libc::pthread_setspecific(key, chunk.cast()) != 0 {
                free(chunk);
                return None;
            }
            ((*chunk).next, (*chunk).read, (*chunk).written) = (chunk, 0, 0);
            if !newest.is_null() {
                ((*chunk).next, (*newest).next) = ((*newest).next, chunk);
            }
            newest = chunk;
        }
        (*newest).items[(*newest).written] = item;
        (*newest).written += 1;
    }
    Some(())
}

pub fn pop() -> Option<*mut c_void> {
    let key = *KEY.get()?;
    // SAFETY: by the invariant. A key that has had a value on this thread can always be set again.
    unsafe {
        let newest: *mut Chunk = libc::pthread_getspecific(key).cast();
        let oldest = (!newest.is_null()).then(|| (*newest).next)?;
        let item = (*oldest).items[(*oldest).read];
        (*oldest).read += 1;
        if (*oldest).read == (*oldest).written {
            (*newest).next = (*oldest).next;
            if oldest == newest {
                libc::pthread_setspecific(key, null_mut());
            }
            free(oldest);
        }
        Some(item)
    }
}
