//! The boundary: panics stop here, and errors become a status and this thread's last error.
//!
//! The guard is always inlined into its export, where `make check-unguarded` looks for it. Only
//! recording an error is a call.
#![deny(unsafe_code)]

use super::out::Sink;
use crate::abi::{MINI_OK, mini_status};
use crate::error::{BUG, Error, NOTHING, Result};
use crate::memory::TextBuffer;
use std::cell::Cell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

const MESSAGE_SIZE: usize = 208;

thread_local! {
    static LAST_ERROR: Cell<Option<Error>> = const { Cell::new(None) };
    static MESSAGE: Cell<[u8; MESSAGE_SIZE]> = const { Cell::new([0; MESSAGE_SIZE]) };
}

pub fn last_error() -> *const c_char {
    quietly(|| {
        let text = match LAST_ERROR.get() {
            Some(error) => TextBuffer::<{ MESSAGE_SIZE - 1 }>::format(format_args!("{error}")),
            None => TextBuffer::format(format_args!("no error")),
        };
        MESSAGE.set(std::array::from_fn(|at| text.get(at).copied().unwrap_or(0)));
    });
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

#[inline(always)]
fn record(error: Error) -> mini_status {
    #[cold]
    #[inline(never)]
    fn remember(error: Error) -> mini_status {
        LAST_ERROR.set(Some(error));
        error.status()
    }
    if error.cause.status == NOTHING.cause.status { NOTHING.cause.status } else { remember(error) }
}

/// A caught panic still prints, unless the hook is replaced. The loader does that, so that no call
/// tests a once-flag, which a `fork` could catch held. The hook belongs to the library's own copy of
/// Rust's runtime. Tests and fuzzing want to see the panic.
// SAFETY: each section is an array of C functions that the loader calls, and this one needs no setup.
#[cfg(not(any(test, fuzzing)))]
#[allow(unsafe_code)]
#[used]
#[cfg_attr(all(unix, not(target_vendor = "apple")), unsafe(link_section = ".init_array"))]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
static SILENCE_PANICS: extern "C" fn() = {
    extern "C" fn silence() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    silence
};

#[inline(always)]
fn catch<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        if cfg!(fuzzing) {
            std::process::abort();
        }
        Err(BUG)
    })
}

/// Runs an export, and writes its outputs last: after every destructor, whatever the status.
#[inline(always)]
pub fn answer<V, S: Sink<V>>(sink: S, work: impl FnOnce() -> Result<V>) -> mini_status {
    let outcome = catch(|| {
        sink.check()?;
        Ok(sink.convert(work()?))
    });
    match outcome {
        Ok(outputs) => {
            sink.write(outputs);
            MINI_OK
        }
        Err(error) => {
            sink.clear();
            record(error)
        }
    }
}

/// Runs an export that has no output.
#[inline(always)]
pub fn call(work: impl FnOnce() -> Result<()>) -> mini_status {
    answer((), work)
}

/// Runs an export that has no status.
#[inline(always)]
pub fn quietly(work: impl FnOnce()) {
    call(|| {
        work();
        Ok(())
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(call(|| panic!("planted")), crate::abi::MINI_ERR_INTERNAL);
        assert_eq!(LAST_ERROR.get().unwrap().to_string(), "a bug in minilist: please report it");
    }
}
