//! Direct values: strings and objects whose bits are the host's own pointer, which the host counts.
//!
//! Invariants:
//! - The library's blocks are aligned to 8, so the bits of a counted value have a tag only if it
//!   is direct.
//! - A slot of `HOSTS` is set once, to a whole `mini_direct` that has the members which are
//!   required. That outlives the values with its tag, and its functions behave as the header says.
//! - The tag of a `Direct` is that of a slot which is set, and its data is alive.

use super::Class;
use crate::abi::*;
use crate::error::{Result, error};
use std::ffi::c_void;
use std::ptr::{self, NonNull, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering};

const TAGS: usize = MINI_DIRECT_MASK as usize + 1;

/// By tag. The first is never set.
static HOSTS: [AtomicPtr<mini_direct>; TAGS] = [const { AtomicPtr::new(null_mut()) }; TAGS];

/// By tag: null, or the function of a `mini_count_fn`.
static COUNTERS: [AtomicPtr<()>; TAGS] = [const { AtomicPtr::new(null_mut()) }; TAGS];

/// Whether the bits of a counted value are not those of one of the library's blocks.
#[inline]
pub fn is_tagged(bits: u64) -> bool {
    bits & MINI_DIRECT_MASK != 0
}

/// Gives the host's tag, which is a new one the first time.
///
/// # Safety
/// `host` is null, or has `size` readable bytes and is what the header asks for.
pub unsafe fn register(host: *const mini_direct) -> Result<u64> {
    // SAFETY: the struct starts with its size, and is borrowed only if it is whole.
    let whole = unsafe {
        (!host.is_null() && host.cast::<usize>().read() >= size_of::<mini_direct>()).then(|| &*host)
    };
    let members = whole
        .filter(|it| it.retain.is_some() && it.release.is_some() && it.destroy_next.is_some())
        .ok_or(error!(MINI_ERR_ARGUMENT, "the mini_direct is NULL, or lacks a required member"))?;
    if !members.object_class.is_null() {
        // SAFETY: passed on from the caller.
        unsafe { Class::new(members.object_class) }?;
    }
    let host = host.cast_mut();
    let takes = |slot: &AtomicPtr<_>| {
        let swap = slot.compare_exchange(null_mut(), host, Ordering::Release, Ordering::Relaxed);
        swap.err().is_none_or(|taken| taken == host)
    };
    (1..TAGS as u64).find(|&tag| takes(&HOSTS[tag as usize])).ok_or(error!(
        MINI_ERR_LIMIT,
        "all {} tags for direct values are taken",
        TAGS - 1
    ))
}

/// As `register`, and gives the host a way to count many values at once.
///
/// # Safety
/// As for `register`, and `count` is what the header asks for.
pub unsafe fn register_counter(host: *const mini_direct, count: mini_count_fn) -> Result<u64> {
    let count = count.ok_or(error!(MINI_ERR_ARGUMENT, "the function is NULL"))?;
    // SAFETY: passed on from the caller.
    let tag = unsafe { register(host) }?;
    COUNTERS[tag as usize].store(count as *mut (), Ordering::Release);
    Ok(tag)
}

/// Has their host count all of some values, if they have one host and it can. Gives its tag, and
/// whether it has put any aside.
///
/// # Safety
/// `bits` are those of live counted values. With `is_release`, the caller gives up a count of each
/// unless this returns `None`.
#[inline]
pub(super) unsafe fn count_all(bits: &[u64], is_release: bool) -> Option<(u32, bool)> {
    let tag = *bits.first()? & MINI_DIRECT_MASK;
    // SAFETY: the slot is null or holds a function of this type.
    let count = unsafe {
        std::mem::transmute::<*mut (), mini_count_fn>(
            COUNTERS[tag as usize].load(Ordering::Acquire),
        )
    }?;
    let others = bits.iter().fold(0, |others, bits| others | (bits ^ tag));
    // SAFETY: they are all that host's, and the rest is passed on from the caller.
    (!is_tagged(others))
        .then(|| (tag as u32, unsafe { count(bits.as_ptr(), bits.len(), is_release) }))
}

/// Adds a count to each value in one call of their host's, or else returns false.
///
/// # Safety
/// `bits` are those of live counted values.
#[inline]
pub unsafe fn retain_all(bits: &[u64]) -> bool {
    // SAFETY: passed on from the caller.
    unsafe { count_all(bits, false) }.is_some()
}

/// Cannot panic.
#[inline]
fn registered(bits: u64) -> Option<&'static mini_direct> {
    // SAFETY: by the invariant. Callers ask only about a tag that has values.
    unsafe { HOSTS[(bits & MINI_DIRECT_MASK) as usize].load(Ordering::Acquire).as_ref() }
}

/// Checks as much of a tagged value as can be checked. Cannot panic.
#[inline]
pub fn is_valid(raw: mini_value) -> bool {
    raw.bits > MINI_DIRECT_MASK
        && registered(raw.bits).is_some_and(|host| match raw.kind as u8 {
            MINI_KIND_STRING => host.bytes.is_some(),
            MINI_KIND_OBJECT => !host.object_class.is_null(),
            _ => false,
        })
}

/// Has a host destroy one of the values that it has put aside. False if it has none left.
///
/// # Safety
/// This thread has released a value with that tag, and destructors may run.
pub(super) unsafe fn destroy_next(tag: u32) -> bool {
    let destroy_next = registered(tag.into()).and_then(|host| host.destroy_next);
    // SAFETY: passed on from the caller.
    destroy_next.is_some_and(|destroy_next| unsafe { destroy_next() })
}

/// The bits of a direct value. None of these can panic.
#[derive(Clone, Copy)]
pub(super) struct Direct(u64);

impl Direct {
    /// # Safety
    /// `bits` are those of a valid counted value, which lives while the result is used.
    #[inline]
    pub unsafe fn of(bits: u64) -> Option<Direct> {
        is_tagged(bits).then_some(Direct(bits))
    }

    #[inline]
    fn host(self) -> &'static mini_direct {
        // SAFETY: by the invariant.
        unsafe { registered(self.0).unwrap_unchecked() }
    }

    #[inline]
    pub fn tag(self) -> u32 {
        (self.0 & MINI_DIRECT_MASK) as u32
    }

    #[inline]
    pub fn data(self) -> *mut c_void {
        ptr::with_exposed_provenance_mut((self.0 & !MINI_DIRECT_MASK) as usize)
    }

    #[inline]
    pub fn class(self) -> Option<Class> {
        // `register` has checked it.
        NonNull::new(self.host().object_class.cast_mut()).map(Class)
    }

    #[inline]
    pub fn retain(self) {
        // SAFETY: by the invariant.
        self.host().retain.inspect(|retain| unsafe { retain(self.data()) });
    }

    /// Returns true if the host has put the value aside for `destroy_next`.
    ///
    /// # Safety
    /// The caller owns a reference, and gives it up.
    #[inline]
    pub unsafe fn release(self) -> bool {
        // SAFETY: by the invariant, and passed on from the caller.
        self.host().release.is_some_and(|release| unsafe { release(self.data()) })
    }

    /// A string's bytes, as a pointer that also reaches its NUL, and their number. Inlined, it
    /// slows every loop over the library's own strings.
    #[inline(never)]
    pub fn bytes(self) -> (*const u8, usize) {
        let mut length = 0;
        // SAFETY: by the invariant.
        let first = self.host().bytes.map(|bytes| unsafe { bytes(self.data(), &mut length) });
        match first.filter(|first| !first.is_null()) {
            Some(first) => (first.cast(), length),
            None => (c"".as_ptr().cast(), 0),
        }
    }
}
