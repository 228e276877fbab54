//! The library leaves the host's `errno` as it was.
#![cfg(unix)]

pub fn keeping_errno<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_os = "linux")]
    use libc::__errno_location as errno_location;
    #[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
    use libc::__error as errno_location;

    // SAFETY: libc gives the address of this thread's errno, which lasts as long as the thread.
    unsafe {
        let before = *errno_location();
        let outcome = work();
        *errno_location() = before;
        outcome
    }
}
