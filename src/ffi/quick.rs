//! The first step of the commonest exports.
//!
//! It cannot fail or panic, which `make check-unguarded` finds in the built library, and so needs no
//! guard and no stack frame. For that it is always inlined. If it has no answer it has changed no
//! element, and the export goes on in a function of its own, which is never inlined. That one is
//! `extern "C"`, which cannot unwind, so that the call to it is a jump.
#![forbid(unsafe_code)]

use super::prelude::*;
use crate::cpu::cold_path;

/// Gives the host what `fetch` finds, if it finds anything and there is a place for it.
#[inline(always)]
pub fn give<C: Copy>(out: MaybeOut<C>, fetch: impl FnOnce() -> Option<C>) -> Option<mini_status> {
    if !out.is_wanted() {
        cold_path();
        return None;
    }
    out.set(fetch()?);
    Some(MINI_OK)
}
