//! The host's callbacks, behind safe calls.
//!
//! Invariant: a `Callback` holds a function that may be called with its context, and that follows
//! the header's rules. Callers keep whatever they lend it alive and busy until it returns.

use super::{Value, validate};
use crate::abi::*;
use crate::error::{Error, Result, check_flags, check_length, error};
use std::cmp::Ordering;
use std::ffi::{c_char, c_int, c_void};

#[derive(Clone, Copy)]
pub struct Callback<F> {
    function: F,
    context: *mut c_void,
}

type Context = *mut c_void;
pub type Visit = Callback<unsafe extern "C" fn(Context, mini_value, i64) -> mini_status>;
pub type Test = Callback<unsafe extern "C" fn(Context, mini_value, i64, *mut bool) -> mini_status>;
pub type Map =
    Callback<unsafe extern "C" fn(Context, mini_value, i64, *mut mini_value) -> mini_status>;
pub type Compare =
    Callback<unsafe extern "C" fn(Context, mini_value, mini_value, *mut c_int) -> mini_status>;
pub type Fold = Callback<
    unsafe extern "C" fn(Context, mini_value, mini_value, i64, *mut mini_value) -> mini_status,
>;
pub type Start = Callback<unsafe extern "C" fn(Context, *mut mini_value) -> mini_status>;
pub type Write = Callback<unsafe extern "C" fn(Context, *const c_char, usize) -> mini_status>;

impl<F> Callback<F> {
    /// # Safety
    /// The function, if there is one, meets the invariant for as long as the result is used.
    #[inline]
    pub unsafe fn new(function: Option<F>, context: Context) -> Option<Self> {
        function.map(|function| Callback { function, context })
    }
}

#[inline]
pub(super) fn check(status: mini_status) -> Result<()> {
    if status == MINI_OK { Ok(()) } else { Err(Error::from_callback(status)) }
}

/// Takes a `bool` from the host as a byte, since it may write any.
#[inline]
pub(super) fn read_flag(call: impl FnOnce(*mut bool) -> mini_status) -> Result<bool> {
    let mut flag = 0_u8;
    check(call((&raw mut flag).cast()))?;
    Ok(flag != 0)
}

/// What a callback that makes a value has returned, and left in `out`.
#[derive(Clone, Copy)]
struct Made(mini_status, mini_value);

impl Made {
    #[inline]
    fn by(call: impl FnOnce(*mut mini_value) -> mini_status) -> Made {
        let mut out = mini_value::default();
        Made(call(&mut out), out)
    }

    /// Takes over the value whatever the status. It is called once. Only the case of an integer is
    /// inlined, which keeps the callers' loops short.
    #[inline(always)]
    fn take(self) -> Result<Value> {
        #[inline(never)]
        fn checked(status: mini_status, out: mini_value) -> Result<Value> {
            // SAFETY: a callback gives up a count of what it returns.
            let value = validate(out).map(|raw| unsafe { Value::from_raw(raw) });
            check(status).and(value)
        }
        match self {
            Made(MINI_OK, out) if out.kind == MINI_KIND_INT.into() => {
                Ok(Value::int(out.bits as i64))
            }
            Made(status, out) => checked(status, out),
        }
    }
}

/// A host's array, which may be NULL if it is empty.
///
/// # Safety
/// Unless it is null, `first` has `count` items that do not change for `'a`.
#[inline]
pub unsafe fn host_slice<'a, T>(first: *const T, count: usize) -> Result<&'a [T]> {
    match check_length(count as u128)? {
        0 => Ok(&[]),
        _ if first.is_null() => Err(error!(MINI_ERR_ARGUMENT, "an array of {} is NULL", count)),
        // SAFETY: passed on from the caller, and the length limit keeps the size in range.
        _ => Ok(unsafe { std::slice::from_raw_parts(first, count) }),
    }
}

impl Visit {
    /// Returns false if the host has seen enough.
    #[inline]
    pub fn call(self, item: &Value, index: i64) -> Result<bool> {
        // SAFETY: by the invariant.
        match unsafe { (self.function)(self.context, item.raw(), index) } {
            MINI_NONE => Ok(false),
            status => check(status).map(|()| true),
        }
    }
}

impl Test {
    #[inline]
    pub fn call(self, item: &Value, index: i64) -> Result<bool> {
        // SAFETY: by the invariant.
        read_flag(|out| unsafe { (self.function)(self.context, item.raw(), index, out) })
    }
}

impl Map {
    #[inline]
    fn invoke(self, item: &Value, index: i64) -> Made {
        // SAFETY: by the invariant.
        Made::by(|out| unsafe { (self.function)(self.context, item.raw(), index, out) })
    }

    #[inline]
    pub fn call(self, item: &Value, index: i64) -> Result<Value> {
        self.invoke(item, index).take()
    }

    /// Shows `look` what the host makes. An integer goes by a way of its own, where nothing is counted.
    #[inline(always)]
    pub fn call_for<T>(
        self,
        item: &Value,
        index: i64,
        look: impl Fn(&Value) -> Result<T>,
    ) -> Result<T> {
        match self.invoke(item, index) {
            Made(MINI_OK, out) if out.kind == MINI_KIND_INT.into() => {
                look(&Value::int(out.bits as i64))
            }
            made => look(&made.take()?),
        }
    }

    /// Calls it as a generator, which `MINI_NONE` ends.
    pub fn generate(self, state: &Value, index: i64) -> Result<Option<Value>> {
        match self.invoke(state, index) {
            Made(MINI_NONE, out) => Ok(Made(MINI_OK, out).take().ok().and(None)),
            made => made.take().map(Some),
        }
    }
}

impl Compare {
    #[inline]
    pub fn call(self, a: &Value, b: &Value) -> Result<Ordering> {
        Ok(self.sign(a, b)?.cmp(&0))
    }

    /// The number that the host gives.
    #[inline]
    pub fn sign(self, a: &Value, b: &Value) -> Result<c_int> {
        let mut order = 0;
        // SAFETY: by the invariant.
        check(unsafe { (self.function)(self.context, a.raw(), b.raw(), &mut order) })?;
        Ok(order)
    }
}

impl Fold {
    #[inline]
    pub fn call(self, total: &Value, item: &Value, index: i64) -> Result<Value> {
        // SAFETY: by the invariant.
        Made::by(|out| unsafe {
            (self.function)(self.context, total.raw(), item.raw(), index, out)
        })
        .take()
    }
}

impl Start {
    pub fn call(self) -> Result<Value> {
        // SAFETY: by the invariant.
        Made::by(|out| unsafe { (self.function)(self.context, out) }).take()
    }
}

impl Write {
    pub fn call(self, bytes: &[u8]) -> Result<()> {
        // SAFETY: by the invariant.
        check(unsafe { (self.function)(self.context, bytes.as_ptr().cast(), bytes.len()) })
    }
}

/// How to free the context of a callback that the library stores.
#[derive(Default)]
pub struct Cleanup(Option<Callback<unsafe extern "C" fn(Context)>>);

impl Cleanup {
    /// # Safety
    /// `destroy`, if given, may be called once with `context`.
    pub unsafe fn new(destroy: mini_destroy_fn, context: Context) -> Cleanup {
        // SAFETY: passed on from the caller.
        Cleanup(unsafe { Callback::new(destroy, context) })
    }

    /// Takes charge of the context. Called once, and only when nothing can fail any more.
    pub fn arm(self) -> OwnedContext {
        OwnedContext(self)
    }
}

pub struct OwnedContext(Cleanup);

impl OwnedContext {
    pub fn has_destructor(&self) -> bool {
        matches!(self.0, Cleanup(Some(_)))
    }
}

impl Drop for OwnedContext {
    fn drop(&mut self) {
        if let Cleanup(Some(destroy)) = self.0 {
            // SAFETY: a context is armed once, so this is the one call.
            unsafe { (destroy.function)(destroy.context) }
        }
    }
}

/// A checked `mini_ordering`.
#[derive(Clone, Copy, Default)]
pub struct Order {
    pub compare: Option<Compare>,
    pub key: Option<Map>,
    pub descending: bool,
}

impl Order {
    /// # Safety
    /// The ordering's functions meet the invariant with its context.
    pub unsafe fn new(ordering: mini_ordering) -> Result<Order> {
        let descending = check_flags(ordering.flags, MINI_DESCENDING)? != 0;
        let mini_ordering { compare, key, context, .. } = ordering;
        // SAFETY: passed on from the caller.
        Ok(unsafe {
            Order {
                compare: Callback::new(compare, context),
                key: Callback::new(key, context),
                descending,
            }
        })
    }
}
