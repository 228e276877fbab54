//! Values: their kinds, their reference counts, and the host's callbacks that take and give them.
//!
//! Invariant: a `Value` has a known kind. If that kind is counted, `bits` is the address of a live
//! block of that kind, and the value owns one count of it.

mod array;
pub mod callback;
mod object;
mod pair;
mod release;
mod shared;
mod versioned;

pub use array::{Permutation, Text, Tuple};
pub use object::{Class, Object};
pub use pair::{Pair, PairData};
pub use release::{defer_destructors, free_dead_containers};
pub use shared::{Busy, Counted, Shared};
pub(crate) use versioned::host_member;

use crate::abi::*;
use crate::error::{Error, Result, error};
use crate::list::List;
use crate::seq::Seq;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;

#[repr(transparent)]
#[derive(Default)]
pub struct Value(mini_value);

#[derive(Clone, Copy)]
pub enum View<'a> {
    Nil,
    Bool(bool),
    Int(i64),
    Real(f64),
    Pointer(u64),
    String(&'a Text),
    Tuple(&'a Tuple),
    List(&'a List),
    Object(&'a Object),
    Permutation(&'a Permutation),
    Pair(&'a Pair),
    Seq(&'a Seq),
}

#[inline]
pub fn is_counted(kind: u64) -> bool {
    kind >= MINI_KIND_STRING.into()
}

/// Checks as much of a host's value as can be checked.
#[inline(always)]
pub fn validate(raw: mini_value) -> Result<mini_value> {
    let is_valid = match u8::try_from(raw.kind) {
        Ok(MINI_KIND_INT..=MINI_KIND_POINTER) => true,
        Ok(MINI_KIND_STRING..=MINI_KIND_SEQ) => raw.bits != 0,
        Ok(MINI_KIND_NIL | MINI_KIND_BOOL) => raw.bits <= raw.kind,
        _ => return Err(error!(MINI_ERR_ARGUMENT, "unknown kind {unsigned}", raw.kind)),
    };
    if !is_valid {
        return Err(error!(
            MINI_ERR_ARGUMENT,
            "{kind} cannot have the bits {unsigned}", raw.kind, raw.bits
        ));
    }
    Ok(raw)
}

impl Value {
    pub const NIL: Value = Value(mini_value { kind: 0, bits: 0 });

    #[inline]
    pub fn int(number: i64) -> Value {
        Value(mini_value { kind: MINI_KIND_INT.into(), bits: number as u64 })
    }

    #[inline]
    pub fn real(number: f64) -> Value {
        Value(mini_value { kind: MINI_KIND_REAL.into(), bits: number.to_bits() })
    }

    /// # Safety
    /// `raw` is valid, and the caller gives up a count of it.
    #[inline]
    pub unsafe fn from_raw(raw: mini_value) -> Value {
        Value(raw)
    }

    #[inline]
    pub fn into_raw(self) -> mini_value {
        ManuallyDrop::new(self).0
    }

    #[inline]
    pub fn raw(&self) -> mini_value {
        self.0
    }

    #[inline]
    pub fn kind(&self) -> u8 {
        self.0.kind as u8
    }

    /// Tells one counted value from another, while both live.
    #[inline]
    pub fn address(&self) -> u64 {
        self.0.bits
    }

    #[inline]
    pub fn lend(&self) -> Lent<'_> {
        Lent(self.0, PhantomData)
    }

    #[inline]
    pub fn downcast<T: Counted>(&self) -> Option<&Shared<T>> {
        // SAFETY: by the invariant, the bits are the address of a `T`, kept alive by `self`.
        (self.kind() == T::KIND).then(|| unsafe { Shared::view(&self.0.bits) })
    }

    pub fn expect<T: Counted>(&self) -> Result<&Shared<T>> {
        self.downcast().ok_or_else(|| self.is_not(T::KIND))
    }

    pub fn expect_int(&self) -> Result<i64> {
        if self.kind() == MINI_KIND_INT {
            Ok(self.0.bits as i64)
        } else {
            Err(self.is_not(MINI_KIND_INT))
        }
    }

    pub fn is_not(&self, wanted: u8) -> Error {
        error!(MINI_ERR_TYPE, "expected {kind}, got {kind}", wanted, self.described())
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        let bits = &self.0.bits;
        // SAFETY: by the invariant, each arm's type is that of the block at `bits`.
        unsafe {
            match self.kind() {
                MINI_KIND_BOOL => View::Bool(*bits != 0),
                MINI_KIND_INT => View::Int(*bits as i64),
                MINI_KIND_REAL => View::Real(f64::from_bits(*bits)),
                MINI_KIND_POINTER => View::Pointer(*bits),
                MINI_KIND_STRING => View::String(Shared::view(bits)),
                MINI_KIND_TUPLE => View::Tuple(Shared::view(bits)),
                MINI_KIND_LIST => View::List(Shared::view(bits)),
                MINI_KIND_OBJECT => View::Object(Shared::view(bits)),
                MINI_KIND_PERMUTATION => View::Permutation(Shared::view(bits)),
                MINI_KIND_PAIR => View::Pair(Shared::view(bits)),
                MINI_KIND_SEQ => View::Seq(Shared::view(bits)),
                _ => View::Nil,
            }
        }
    }

    #[inline]
    fn header(&self) -> Option<&shared::Header> {
        // SAFETY: every counted block starts with a header, and `self` keeps it alive.
        is_counted(self.0.kind).then(|| unsafe { shared::block_at(self.0.bits).as_ref() })
    }

    /// References to this value, `self` included. 0 for a kind that is not counted.
    pub fn count(&self) -> usize {
        self.header().map_or(0, shared::Header::count)
    }
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Value {
        if is_counted(self.0.kind) {
            // SAFETY: every counted block starts with a header, and `self` keeps it alive.
            unsafe { shared::block_at::<shared::Header>(self.0.bits).as_ref() }.retain();
        }
        Value(self.0)
    }
}

impl Drop for Value {
    #[inline]
    fn drop(&mut self) {
        if is_counted(self.0.kind) {
            // SAFETY: this value owned a count.
            unsafe { release::release(shared::block_at(self.0.bits)) }
        }
    }
}

impl<T: Counted> From<Shared<T>> for Value {
    #[inline]
    fn from(shared: Shared<T>) -> Value {
        Value(mini_value { kind: T::KIND.into(), bits: ManuallyDrop::new(shared).address() })
    }
}

/// A value that something else keeps alive for `'a`.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Lent<'a>(mini_value, PhantomData<&'a Value>);

impl<'a> Lent<'a> {
    /// # Safety
    /// `raw` is valid and stays alive for `'a`.
    #[inline]
    pub unsafe fn new(raw: mini_value) -> Lent<'a> {
        Lent(raw, PhantomData)
    }

    #[inline]
    pub fn keep(self) -> Value {
        Value::clone(&self)
    }

    /// A string's bytes, for as long as it is lent.
    #[inline]
    pub fn bytes(self) -> Option<&'a [u8]> {
        let text: &Text = self.downcast()?;
        // SAFETY: the bytes are in the string's block, which lives for `'a`, not in `self`.
        Some(unsafe { &*std::ptr::from_ref(text.items()) })
    }
}

impl Deref for Lent<'_> {
    type Target = Value;

    #[inline]
    fn deref(&self) -> &Value {
        // SAFETY: `Value` wraps `mini_value` transparently, and a reference never drops it.
        unsafe { &*std::ptr::from_ref(&self.0).cast() }
    }
}
