//! Values: their kinds, their reference counts, and the host's callbacks that take and give them.
//!
//! Invariant: a `Value` has a known kind. If that kind is counted, the value owns one count of a
//! live block of that kind, whose address is `bits`, or else is a direct string or object.

mod array;
pub mod callback;
mod direct;
mod object;
mod pair;
mod release;
mod shared;
mod stretch;
mod versioned;

pub use array::{Permutation, Text, Tuple};
pub use direct::{register as register_direct, register_counter, retain_all};
pub use object::{AnyObject, Class, Object};
pub use pair::{BusyStretch, Pair, PairData};
pub use release::{defer_destructors, release_all};
pub use shared::{Busy, Counted, Pausable, Shared};
pub use stretch::Stretch;
pub(crate) use versioned::host_member;

use crate::abi::*;
use crate::error::{Error, Result, error};
use crate::list::List;
use crate::seq::Seq;
use direct::Direct;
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
    String(AnyText<'a>),
    Tuple(&'a Tuple),
    List(&'a List),
    Object(AnyObject<'a>),
    Permutation(&'a Permutation),
    Pair(&'a Pair),
    Seq(&'a Seq),
}

#[inline]
pub fn is_counted(kind: u64) -> bool {
    kind >= MINI_KIND_STRING.into()
}

/// Checks as much of a host's value as can be checked.
#[inline]
pub fn validate(raw: mini_value) -> Result<mini_value> {
    let is_valid = match u8::try_from(raw.kind) {
        Ok(MINI_KIND_INT..=MINI_KIND_POINTER) => true,
        Ok(MINI_KIND_STRING..=LAST_KIND) => match direct::is_tagged(raw.bits) {
            true => direct::is_valid(raw),
            false => raw.bits != 0,
        },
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

/// As `validate`, for each. One that is like the last needs little checking.
#[inline]
pub fn validate_all(values: impl Iterator<Item = mini_value>) -> Result<()> {
    let (mut known_kind, mut known_tag) = (u64::from(MINI_KIND_INT), 0);
    for raw in values {
        if raw.kind.wrapping_sub(MINI_KIND_INT.into()) <= (MINI_KIND_POINTER - MINI_KIND_INT).into()
        {
            continue;
        }
        let tag = raw.bits & MINI_DIRECT_MASK;
        if raw.kind != known_kind || tag != known_tag || raw.bits <= MINI_DIRECT_MASK {
            crate::cpu::cold_path();
            validate(raw)?;
            if is_counted(raw.kind) {
                (known_kind, known_tag) = (raw.kind, tag);
            }
        }
    }
    Ok(())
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

    /// `None` for a direct value, which has no block.
    #[inline]
    pub fn downcast<T: Counted>(&self) -> Option<&Shared<T>> {
        let may_be_direct = matches!(T::KIND, MINI_KIND_STRING | MINI_KIND_OBJECT);
        let has_block = self.kind() == T::KIND && !(may_be_direct && self.direct().is_some());
        // SAFETY: by the invariant, the bits are the address of a `T`, kept alive by `self`.
        has_block.then(|| unsafe { Shared::view(&self.0.bits) })
    }

    pub fn expect<T: Counted>(&self) -> Result<&Shared<T>> {
        self.downcast().ok_or_else(|| self.is_not(T::KIND))
    }

    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        (self.0.kind == MINI_KIND_INT.into()).then_some(self.0.bits as i64)
    }

    #[inline]
    pub fn expect_int(&self) -> Result<i64> {
        self.as_int().ok_or_else(|| self.is_not(MINI_KIND_INT))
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
                MINI_KIND_STRING => View::String(AnyText(self.lend())),
                MINI_KIND_TUPLE => View::Tuple(Shared::view(bits)),
                MINI_KIND_LIST => View::List(Shared::view(bits)),
                MINI_KIND_OBJECT => View::Object(AnyObject::of(self)),
                MINI_KIND_PERMUTATION => View::Permutation(Shared::view(bits)),
                MINI_KIND_PAIR => View::Pair(Shared::view(bits)),
                MINI_KIND_SEQ => View::Seq(Shared::view(bits)),
                _ => View::Nil,
            }
        }
    }

    #[inline]
    fn direct(&self) -> Option<Direct> {
        // SAFETY: by the invariant. Callers use the result only while they have `self`.
        is_counted(self.0.kind).then(|| unsafe { Direct::of(self.0.bits) })?
    }

    #[inline]
    fn header(&self) -> Option<&shared::Header> {
        let has_block = is_counted(self.0.kind) && self.direct().is_none();
        // SAFETY: every counted block starts with a header, and `self` keeps it alive.
        has_block.then(|| unsafe { shared::block_at(self.0.bits).as_ref() })
    }

    /// References to this value, `self` included. 0 unless the library counts them.
    pub fn count(&self) -> usize {
        self.header().map_or(0, shared::Header::count)
    }
}

impl Clone for Value {
    /// Always inlined, so that the quick paths of get and of cursors make no call.
    #[inline(always)]
    fn clone(&self) -> Value {
        /// It gives the value back, so that its callers save no registers on their usual paths.
        #[cold]
        #[inline(never)]
        extern "C" fn clone_direct(value: Lent<'_>) -> Value {
            value.direct().inspect(|direct| direct.retain());
            Value(std::hint::black_box(value.raw()))
        }
        if is_counted(self.0.kind) {
            if direct::is_tagged(self.0.bits) {
                return clone_direct(self.lend());
            }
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
            unsafe { release::release_value(self.0.bits) }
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
    pub fn all(values: &'a [Value]) -> &'a [Lent<'a>] {
        // SAFETY: both types wrap `mini_value` transparently, and the values are borrowed for `'a`.
        unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) }
    }

    #[inline]
    pub fn keep(self) -> Value {
        Value::clone(&self)
    }

    /// A string's bytes, for as long as it is lent.
    #[inline]
    pub fn bytes(self) -> Option<&'a [u8]> {
        (self.kind() == MINI_KIND_STRING).then(|| AnyText(self).items())
    }
}

/// A string, whether the library's or a direct one.
#[derive(Clone, Copy)]
pub struct AnyText<'a>(Lent<'a>);

impl<'a> AnyText<'a> {
    /// The bytes, through a pointer that also reaches the NUL, and their number.
    #[inline]
    pub fn raw_parts(self) -> (*const u8, usize) {
        self.0.direct().map_or_else(
            || {
                // SAFETY: a string that is not direct has a block.
                let text = unsafe { Text::view(&self.0.0.bits) };
                (text.first_item().as_ptr().cast_const(), text.items().len())
            },
            Direct::bytes,
        )
    }

    #[inline]
    pub fn items(self) -> &'a [u8] {
        let (first, len) = self.raw_parts();
        // SAFETY: the string has those bytes, and lives for `'a`.
        unsafe { std::slice::from_raw_parts(first, len) }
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
