//! Outputs to the host.
//!
//! Invariant: these types have no constructors, so each comes from a C caller, who vouches that it
//! is null or writable. Outputs may overlap inputs, so they are written only once the work is done,
//! and never through a `&mut`.

use super::args::Count;
use crate::abi::mini_value;
use crate::error::{Error, NOTHING, Result, error};
use crate::memory::Store;
use crate::value::{Counted, Shared, Value};
use std::cell::Cell;
use std::cmp::Ordering;
use std::ffi::c_int;

const NULL_OUTPUT: Error = error!(MINI_ERR_ARGUMENT, "an output that is required is NULL");

/// A result that passes to the host as a `C`.
pub trait IntoC<C> {
    fn into_c(self) -> C;
}

macro_rules! passes_as_it_is {
    ($($type:ty),*) => {$(
        impl IntoC<$type> for $type {
            fn into_c(self) -> $type {
                self
            }
        }
    )*};
}
passes_as_it_is!(
    bool,
    u8,
    i64,
    u64,
    usize,
    mini_value,
    crate::abi::mini_span,
    *mut std::ffi::c_void
);

impl IntoC<mini_value> for Value {
    #[inline]
    fn into_c(self) -> mini_value {
        self.into_raw()
    }
}

impl<T: Counted> IntoC<mini_value> for Shared<T> {
    fn into_c(self) -> mini_value {
        Value::from(self).into_raw()
    }
}

impl IntoC<c_int> for Ordering {
    fn into_c(self) -> c_int {
        self as c_int
    }
}

/// A result that was not made because no one wanted it.
impl<C, V: IntoC<*mut C>> IntoC<*mut C> for Option<V> {
    #[inline]
    fn into_c(self) -> *mut C {
        self.map_or(std::ptr::null_mut(), V::into_c)
    }
}

/// Turns `None` into `MINI_NONE`.
pub trait OrNothing<T> {
    fn or_nothing(self) -> Result<T>;
}

impl<T> OrNothing<T> for Option<T> {
    #[inline]
    fn or_nothing(self) -> Result<T> {
        self.ok_or(NOTHING)
    }
}

/// Where an export's results of type `V` go.
pub trait Sink<V>: Copy {
    type Ready;
    fn check(self) -> Result<()>;
    /// Releases what is not wanted, which may run destructors.
    fn convert(self, results: V) -> Self::Ready;
    fn write(self, ready: Self::Ready);
    fn clear(self);
}

/// An output that the host may leave out.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct MaybeOut<C>(*mut C);

impl<C: Copy> MaybeOut<C> {
    #[inline]
    pub fn is_wanted(self) -> bool {
        !self.0.is_null()
    }

    #[inline]
    pub fn set(self, value: C) {
        if self.is_wanted() {
            // SAFETY: by the invariant.
            unsafe { self.0.write(value) }
        }
    }
}

impl<C: Copy + Default, V: IntoC<C>> Sink<V> for MaybeOut<C> {
    type Ready = C;

    fn check(self) -> Result<()> {
        Ok(())
    }

    #[inline]
    fn convert(self, result: V) -> C {
        if self.is_wanted() { result.into_c() } else { C::default() }
    }

    #[inline]
    fn write(self, ready: C) {
        self.set(ready);
    }

    fn clear(self) {
        self.set(C::default());
    }
}

/// An output that the host must give.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Out<C>(MaybeOut<C>);

impl<C> std::ops::Deref for Out<C> {
    type Target = MaybeOut<C>;

    fn deref(&self) -> &MaybeOut<C> {
        &self.0
    }
}

impl<C: Copy + Default, V: IntoC<C>> Sink<V> for Out<C> {
    type Ready = C;

    #[inline]
    fn check(self) -> Result<()> {
        if self.is_wanted() { Ok(()) } else { Err(NULL_OUTPUT) }
    }

    #[inline]
    fn convert(self, result: V) -> C {
        result.into_c()
    }

    #[inline]
    fn write(self, ready: C) {
        self.set(ready);
    }

    fn clear(self) {
        self.set(C::default());
    }
}

impl Sink<()> for () {
    type Ready = ();
    fn check(self) -> Result<()> {
        Ok(())
    }
    fn convert(self, (): ()) {}
    fn write(self, (): ()) {}
    fn clear(self) {}
}

impl<V, W, A: Sink<V>, B: Sink<W>> Sink<(V, W)> for (A, B) {
    type Ready = (A::Ready, B::Ready);

    #[inline]
    fn check(self) -> Result<()> {
        self.0.check().and(self.1.check())
    }

    #[inline]
    fn convert(self, (first, second): (V, W)) -> Self::Ready {
        (self.0.convert(first), self.1.convert(second))
    }

    #[inline]
    fn write(self, (first, second): Self::Ready) {
        self.0.write(first);
        self.1.write(second);
    }

    fn clear(self) {
        self.0.clear();
        self.1.clear();
    }
}

/// An array for the library to fill. All zero is a valid `C`.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct OutArray<C>(*mut C);

impl OutArray<std::ffi::c_void> {
    /// `C` is the type that the host named for the array.
    pub fn cast<C>(self) -> OutArray<C> {
        OutArray(self.0.cast())
    }
}

impl<C: Copy + Default> OutArray<C> {
    /// `count` is the one that came with the array.
    pub fn of(self, count: Count) -> Filled<C> {
        Filled(self, count)
    }

    pub fn is_wanted(self) -> bool {
        !self.0.is_null()
    }
}

/// An array with its length. The work fills it as its last step, and it is zeroed on failure.
#[derive(Clone, Copy)]
pub struct Filled<C>(OutArray<C>, Count);

impl<C: Copy + Default> Filled<C> {
    pub fn cells<'a>(self) -> Result<&'a [Cell<C>]> {
        match self.1.get()? {
            0 => Ok(&[]),
            _ if !self.0.is_wanted() => Err(NULL_OUTPUT),
            // SAFETY: by the invariant. The cells are only written, so they may be uninitialised.
            count => Ok(unsafe { std::slice::from_raw_parts(self.0.0.cast(), count) }),
        }
    }

    pub fn fill<V: IntoC<C>>(self, results: impl IntoIterator<Item = V>) -> Result<()> {
        let mut cells = self.cells()?.iter();
        // `for_each` runs nested iterators as nested loops, where `zip` would not.
        results.into_iter().for_each(|result| _ = cells.next().map(|it| it.store(result.into_c())));
        Ok(())
    }
}

impl<C: Copy + Default> Sink<()> for Filled<C> {
    type Ready = ();

    fn check(self) -> Result<()> {
        self.cells().map(drop)
    }

    fn convert(self, (): ()) {}
    fn write(self, (): ()) {}

    fn clear(self) {
        self.cells().unwrap_or_default().iter().for_each(|cell| cell.store(C::default()));
    }
}
