//! Random bytes from the system. Asking takes no lock, keeps no descriptor or other state, is no
//! cancellation point, and leaves `errno` as it was.
//!
//! The `getrandom` crate and std's `RandomState` do not promise that: they go through libc's
//! `getrandom`, which is a cancellation point, and may keep `/dev/urandom` open.
#![allow(unsafe_code)]

#[cfg(unix)]
use crate::errno::keeping_errno;

/// `None` if the system gives nothing.
#[cold]
pub fn draw() -> Option<u128> {
    let mut bytes = [0; 16];
    fill(&mut bytes).then_some(u128::from_ne_bytes(bytes))
}

/// By raw system calls, since libc's wrappers for all four are cancellation points.
#[cfg(target_os = "linux")]
fn fill(bytes: &mut [u8; 16]) -> bool {
    use libc::{SYS_close, SYS_getrandom, SYS_openat, SYS_read, c_long, syscall};

    let (start, size) = (bytes.as_mut_ptr(), bytes.len() as c_long);
    // SAFETY: the kernel writes at most `size` bytes at `start`, the path is a C string, and the
    // descriptor that is closed is the one just opened.
    keeping_errno(|| unsafe {
        // Neither source waits, and a signal does not cut short a read this small.
        if syscall(SYS_getrandom, start, size, c_long::from(libc::GRND_NONBLOCK)) == size {
            return true;
        }
        // An old kernel, a sandbox, or early boot.
        let flags = c_long::from(libc::O_RDONLY | libc::O_CLOEXEC | libc::O_NOCTTY);
        let path = c"/dev/urandom".as_ptr();
        let device = syscall(SYS_openat, c_long::from(libc::AT_FDCWD), path, flags);
        if device < 0 {
            return false;
        }
        let count = syscall(SYS_read, device, start, size);
        syscall(SYS_close, device);
        count == size
    })
}

#[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
fn fill(bytes: &mut [u8; 16]) -> bool {
    // SAFETY: it writes at most the length that it is given.
    keeping_errno(|| unsafe { libc::getentropy(bytes.as_mut_ptr().cast(), bytes.len()) == 0 })
}

#[cfg(windows)]
fn fill(bytes: &mut [u8; 16]) -> bool {
    use std::ffi::c_void;

    #[link(name = "bcrypt")]
    unsafe extern "system" {
        fn BCryptGenRandom(algorithm: *mut c_void, bytes: *mut u8, size: u32, flags: u32) -> i32;
    }
    const USE_SYSTEM_PREFERRED_RNG: u32 = 2;

    let (start, size) = (bytes.as_mut_ptr(), bytes.len() as u32);
    // SAFETY: it writes `size` bytes at `start`, and with this flag it takes no algorithm.
    unsafe { BCryptGenRandom(std::ptr::null_mut(), start, size, USE_SYSTEM_PREFERRED_RNG) >= 0 }
}
