//! Arguments from the host.
//!
//! Invariant: these types have no constructors, so each comes from a C caller, who vouches that it
//! is null or is what the header asks for. An export uses an array only with the `Count` that came
//! with it, and a `Context` only with the callback that came with it. It is done with an array,
//! and has retained what it needs, before it runs host code.

use crate::abi::*;
use crate::error::{Result, check_length, error};
use crate::value::callback::{Callback, Cleanup, Order, host_slice};
use crate::value::{Class, Lent, Tuple, Value, validate, validate_all};
use std::ffi::{c_char, c_void};

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct InValue(mini_value);

impl InValue {
    /// For paths that look at the kind themselves.
    #[inline]
    pub fn unchecked(self) -> mini_value {
        self.0
    }

    /// For work that is done with the value before it runs host code.
    #[inline]
    pub fn lend<'a>(self) -> Result<Lent<'a>> {
        // SAFETY: the host keeps its value alive until its own code next runs.
        validate(self.0).map(|raw| unsafe { Lent::new(raw) })
    }

    #[inline]
    pub fn keep(self) -> Result<Value> {
        self.lend().map(Lent::keep)
    }

    /// Gives up the host's count. Only for the exports that are documented to do so.
    #[inline]
    pub fn release(self) {
        // SAFETY: the host hands over its count.
        drop(validate(self.0).map(|raw| unsafe { Value::from_raw(raw) }));
    }
}

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Count(usize);

impl Count {
    pub fn get(self) -> Result<usize> {
        check_length(self.0 as u128)
    }

    /// As a number of weights for one element.
    pub fn of_columns(self) -> Result<Count> {
        let most = crate::abi::MINI_WEIGHT_COLUMNS;
        let too_many =
            error!(MINI_ERR_ARGUMENT, "an element has {} weights, not {unsigned}", most, self.0);
        Some(self).filter(|count| count.0 <= most as usize).ok_or(too_many)
    }
}

/// A C `bool`, taken as a byte, since a caller that has no header may pass any.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Truth(u8);

impl Truth {
    pub fn get(self) -> bool {
        self.0 != 0
    }
}

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct In<T>(*const T);

impl In<c_void> {
    /// `T` is the type that the host named for the array.
    pub fn cast<T>(self) -> In<T> {
        In(self.0.cast())
    }
}

impl<T: Copy> In<T> {
    pub fn array<'a>(self, count: Count) -> Result<&'a [T]> {
        // SAFETY: by the invariant.
        unsafe { host_slice(self.0, count.0) }
    }

    #[inline]
    fn optional(self) -> Option<T> {
        // SAFETY: by the invariant.
        unsafe { self.0.as_ref() }.copied()
    }
}

impl In<c_char> {
    pub fn bytes<'a>(self, length: Count) -> Result<&'a [u8]> {
        In(self.0.cast()).array(length)
    }

    /// Strings that lie end to end, with these lengths.
    pub fn pieces(self, lengths: &[usize]) -> Result<impl ExactSizeIterator<Item = &[u8]>> {
        let total = check_length(lengths.iter().map(|&length| length as u128).sum())?;
        let mut rest = self.bytes(Count(total))?;
        Ok(lengths.iter().map(move |&length| rest.split_off(..length).unwrap_or_default()))
    }
}

impl In<InValue> {
    pub fn values<'a>(self, count: Count) -> Result<&'a [Lent<'a>]> {
        validate_all(self.array(count)?.iter().map(|value| value.0))?;
        // Both types wrap `mini_value` transparently, and every one has just been checked.
        In(self.0.cast()).array(count)
    }

    pub fn tuple(self, count: Count) -> Result<Tuple> {
        let values = self.values(count)?;
        Tuple::collect(values.len(), values.iter().map(|value| value.keep()))
    }

    pub fn keep_optional(self) -> Result<Option<Value>> {
        self.optional().map(InValue::keep).transpose()
    }
}

impl In<mini_ordering> {
    #[inline]
    pub fn order(self) -> Result<Order> {
        // SAFETY: by the invariant.
        self.optional().map_or(Ok(Order::default()), |ordering| unsafe { Order::new(ordering) })
    }
}

impl In<mini_class> {
    pub fn class(self) -> Result<Class> {
        // SAFETY: by the invariant.
        unsafe { Class::new(self.0) }
    }
}

impl In<mini_direct> {
    pub fn register(self) -> Result<u64> {
        // SAFETY: by the invariant.
        unsafe { crate::value::register_direct(self.0) }
    }

    pub fn register_counter(self, count: mini_count_fn) -> Result<u64> {
        // SAFETY: by the invariant, which covers the host's functions too.
        unsafe { crate::value::register_counter(self.0, count) }
    }
}

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Context(*mut c_void);

impl Context {
    pub fn pointer(self) -> *mut c_void {
        self.0
    }

    pub fn bind_optional<F>(self, function: Option<F>) -> Option<Callback<F>> {
        // SAFETY: by the invariant.
        unsafe { Callback::new(function, self.0) }
    }

    pub fn bind<F>(self, function: Option<F>) -> Result<Callback<F>> {
        self.bind_optional(function).ok_or(error!(MINI_ERR_ARGUMENT, "the callback is NULL"))
    }

    pub fn cleanup(self, destroy: mini_destroy_fn) -> Cleanup {
        // SAFETY: by the invariant.
        unsafe { Cleanup::new(destroy, self.0) }
    }

    pub fn set_allocator(self, alloc: mini_alloc_fn) -> bool {
        // SAFETY: by the invariant.
        unsafe { crate::memory::set_allocator(alloc, self.0) }
    }
}
