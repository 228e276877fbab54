//! The C functions through which the library calls Python ones.
//!
//! An exception stays set while the library unwinds its call with `MINI_ERR_CALLBACK`, and so
//! reaches the caller as itself.

use super::sys::*;
use super::value::{Nan, Value};
use super::{helpers, turns};
use crate::py::prelude::*;
use std::ffi::{c_int, c_void};

/// How many steps of a long call go by between two looks at signals and other threads.
const STEPS_BETWEEN_PAUSES: u32 = 4096;

/// Runs `work`. If Python ends the thread meanwhile, it is parked: see `unwinding.c`.
#[inline(always)]
pub fn without_unwinding<T, F: FnOnce() -> T>(work: F) -> Option<T> {
    unsafe extern "C" {
        fn run_or_park(work: unsafe extern "C" fn(*mut c_void), context: *mut c_void);
    }
    unsafe extern "C" fn run<T, F: FnOnce() -> T>(context: *mut c_void) {
        // SAFETY: the context is the pair below, which nothing else uses meanwhile.
        let (work, result) = unsafe { &mut *context.cast::<(Option<F>, Option<T>)>() };
        *result = work.take().map(|work| work());
    }
    let mut pair = (Some(work), None::<T>);
    // SAFETY: it calls `run` once, with this context.
    unsafe { run_or_park(run::<T, F>, (&raw mut pair).cast()) };
    pair.1
}

/// Counts one step of a call that may be long. Now and then it runs an empty Python function, on
/// entering which the interpreter handles signals and gives other threads their turn.
#[inline]
pub fn step() -> Res<()> {
    static STEPS: Global<u32> = Global::new(0);
    turns::note_progress();
    let steps = STEPS.get().wrapping_add(1);
    STEPS.set(steps);
    if steps.is_multiple_of(STEPS_BETWEEN_PAUSES) {
        helpers::PAUSE.call(&[]).map(drop)
    } else {
        Ok(())
    }
}

/// The frame of every callback that may run Python code.
///
/// # Safety
/// `out` may be written.
#[inline(always)]
pub unsafe fn answer<T>(out: *mut T, work: impl FnOnce() -> Res<T>) -> mini_status {
    without_unwinding(|| {
        let outcome = step().and_then(|()| py::nested(work));
        // SAFETY: passed on from the caller. The library takes the output whatever the status.
        let outcome = outcome.map(|result| unsafe { out.write(result) });
        outcome.and_then(|()| turns::settle()).map_or(MINI_ERR_CALLBACK, |()| MINI_OK)
    })
    .unwrap_or(MINI_ERR_CALLBACK)
}

/// Makes a callback of the shape `(context, item, index, out)` from a closure. Its context is a
/// Python object, unless the closure names another type, which the context then points to.
macro_rules! callback {
    (|$context:ident, $item:pat_param, $index:pat_param| -> $result:ty $body:block) => {
        callback!(@ $result, |raw| Obj::borrow(&*(&raw const raw).cast()), $context, $item, $index, $body)
    };
    (|$context:ident: &$type:ty, $item:pat_param, $index:pat_param| -> $result:ty $body:block) => {
        callback!(@ $result, |raw| &*raw.cast::<$type>(), $context, $item, $index, $body)
    };
    (@ $result:ty, |$raw:ident| $lend:expr, $context:ident, $item:pat, $index:pat, $body:block) => {{
        unsafe extern "C" fn enter<Out>(
            $raw: *mut std::ffi::c_void,
            item: mini_value,
            $index: i64,
            out: *mut Out,
        ) -> mini_status {
            const { assert!(size_of::<Out>() == size_of::<$result>()) };
            // SAFETY: the library passes back the context that it was given, and lends the item.
            let ($context, item) = unsafe { ($lend, Value::lend(item)) };
            let $item: &Value = &item;
            let work = || -> Res<$result> { $body };
            // SAFETY: `out` is the library's output, which has the layout of the result.
            unsafe { $crate::host::callback::answer(out.cast(), work) }
        }
        Some(enter as _)
    }};
}

// The context of each of these is the function to call.

pub const TEST: mini_test_fn =
    callback!(|test, item, _| -> bool { test.call1(&item.decode()?)?.truth() });

pub const MAP: mini_map_fn = callback!(|function, item, _| -> Value {
    Value::encode(&function.call1(&item.decode()?)?, Nan::Native)
});

pub const FOLD: mini_fold_fn = Some(fold);

unsafe extern "C" fn fold(
    function: *mut c_void,
    total: mini_value,
    item: mini_value,
    _index: i64,
    out: *mut mini_value,
) -> mini_status {
    // SAFETY: the library passes back the function, lends both values, and takes the output.
    unsafe {
        answer(out.cast(), || {
            let (total, item) = (Value::lend(total).decode()?, Value::lend(item).decode()?);
            Value::encode(&Obj::borrow(&function.cast()).call(&[&total, &item])?, Nan::Native)
        })
    }
}

/// Gives each item as it is, and lets a signal in now and then. Its context is any object.
pub const INTERRUPTIBLE: mini_map_fn = callback!(|_plan, item, _| -> Value { Ok(item.clone()) });

pub fn python_order(a: &Obj, b: &Obj) -> Res<c_int> {
    Ok(if a.holds(ffi::Py_LT, b)? { -1 } else { b.holds(ffi::Py_LT, a)?.into() })
}
