//! Noticing the end of the thread's stack.
//!
//! Python's limit on recursion counts calls, and assumes frames as small as its own. A level that
//! passes through the library is larger, so the stack may end first.

use std::cell::Cell;

/// Room for one more call of the library, and for raising the exception.
const RESERVE: usize = 256 << 10;

/// The lowest address and the size of this thread's stack.
#[cfg(target_os = "linux")]
fn bounds() -> Option<(usize, usize)> {
    let (lowest, size) = reported_bounds()?;
    // For the main thread, musl reports only as much as the stack has grown to so far.
    let is_part = |&(start, most): &(usize, usize)| {
        (start..start + most).contains(&lowest) && size < most / 2
    };
    main_bounds().filter(is_part).or(Some((lowest, size)))
}

/// How far the main thread's stack may grow. The kernel puts the program's name at its top.
#[cfg(target_os = "linux")]
fn main_bounds() -> Option<(usize, usize)> {
    const WITHOUT_A_LIMIT: libc::rlim_t = 64 << 20;
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the output may be written.
    let top = unsafe {
        let is_known = libc::getrlimit(libc::RLIMIT_STACK, &mut limit) == 0;
        is_known.then(|| libc::getauxval(libc::AT_EXECFN) as usize)?
    };
    let size = if limit.rlim_cur == libc::RLIM_INFINITY { WITHOUT_A_LIMIT } else { limit.rlim_cur };
    Some((top.checked_sub(size as usize)?, size as usize))
}

#[cfg(target_os = "linux")]
fn reported_bounds() -> Option<(usize, usize)> {
    let mut attributes = std::mem::MaybeUninit::uninit();
    let (mut lowest, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once the first call has set them.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut lowest, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        (status == 0).then_some((lowest.addr(), size))
    }
}

#[cfg(not(target_os = "linux"))]
fn bounds() -> Option<(usize, usize)> {
    None
}

#[cold]
fn find_reserve() -> (usize, usize) {
    bounds().map_or((0, 0), |(lowest, size)| (lowest, RESERVE.min(size / 4)))
}

/// False where the stack's bounds are unknown, or the code is running on some other stack.
#[inline]
pub fn is_nearly_full() -> bool {
    thread_local!(static KNOWN: Cell<Option<(usize, usize)>> = const { Cell::new(None) });
    let (lowest, size) = KNOWN.get().unwrap_or_else(|| {
        let reserve = find_reserve();
        KNOWN.set(Some(reserve));
        reserve
    });
    let here = 0_u8;
    (&raw const here).addr().wrapping_sub(lowest) < size
}
