//! What the processor offers beyond the baseline. The library is built for any x86-64 or AArch64.
//!
//! The Python module compiles this file too, so it uses nothing else of the library.

/// Says that the branch which calls it is rare. `build.rs` finds out whether std has the hint. The
/// `tiny` feature goes without, so that the tests compile both forms.
#[cfg(all(has_cold_path, not(feature = "tiny")))]
#[clippy::msrv = "1.95"]
#[inline(always)]
pub fn cold_path() {
    std::hint::cold_path();
}

#[cfg(not(all(has_cold_path, not(feature = "tiny"))))]
#[cold]
#[inline]
pub fn cold_path() {}

/// Runs `work`, compiled for AVX2 if this processor has it. Only what is inlined into `work` gains,
/// which is why callers mark a large `work`, and what it calls, `inline(always)`.
/// The `tiny` feature turns this off, so that the tests run the portable code too.
#[inline(always)]
pub fn accelerated<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", not(feature = "tiny")))]
    {
        #[target_feature(enable = "avx2,bmi2")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
            // SAFETY: the processor has both features.
            return unsafe { wide(work) };
        }
    }
    work()
}

/// Asks for a cache line early. It is only a hint, so other processors may go without.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0)
    };
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Stops the compiler from reusing what it has read from memory so far.
#[inline(always)]
pub fn read_afresh() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}

/// Stops the compiler from unrolling or vectorising a loop that is too short to repay the set-up.
#[inline(always)]
pub fn keep_scalar() {
    read_afresh();
}
