//! Host objects, and calls to their class.
//!
//! Invariant: a `Class` points at a `mini_class` that outlives its objects, and whose functions
//! may be called with the data of any of them.

use super::callback::{check, read_flag};
use super::{Counted, Lent, Shared, Value, View, host_member, validate};
use crate::abi::*;
use crate::error::{BUG, Error, Result, error, object_of_class};
use std::cell::Cell;
use std::cmp::Ordering;
use std::ffi::{CStr, c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Class(pub(super) NonNull<mini_class>);

impl Class {
    /// # Safety
    /// `class` is null, or meets the invariant and has at least `size` readable bytes.
    pub unsafe fn new(class: *const mini_class) -> Result<Class> {
        let class =
            NonNull::new(class.cast_mut()).ok_or(error!(MINI_ERR_ARGUMENT, "the class is NULL"))?;
        // SAFETY: every class starts with its size.
        let size = unsafe { class.cast::<usize>().read() };
        if size == 0 || size % size_of::<usize>() != 0 {
            return Err(error!(
                MINI_ERR_ARGUMENT,
                "{unsigned} is not the size of a mini_class", size
            ));
        }
        Ok(Class(class))
    }

    pub fn as_ptr(self) -> *const mini_class {
        self.0.as_ptr()
    }
}

/// A member of an object's class. A blank object's are all null.
macro_rules! member {
    ($object:expr, $name:ident) => {{
        let class = $object.class().map_or(ptr::null(), Class::as_ptr);
        // SAFETY: by the invariant, and `Class::new` was promised `size` readable bytes.
        unsafe { host_member!(class, mini_class, $name) }
    }};
}

pub struct ObjectData {
    /// `None` once the data has been given up, when a cycle is collected.
    class: Cell<Option<Class>>,
    data: Cell<*mut c_void>,
}

pub type Object = Shared<ObjectData>;

impl Counted for ObjectData {
    const KIND: u8 = MINI_KIND_OBJECT;
}

impl Drop for ObjectData {
    fn drop(&mut self) {
        if let Some(destroy) = member!(self, destroy) {
            // SAFETY: by the invariant, and an object is dropped once.
            unsafe { destroy(self.data.get()) }
        }
    }
}

impl Object {
    /// An object with no class and no data yet.
    pub fn blank() -> Result<Object> {
        let (class, data) = (Cell::new(None), Cell::new(ptr::null_mut()));
        Ok(Object::new(|| ObjectData { class, data })?)
    }
}

impl Value {
    /// What it is, as the detail for `{kind}` in a message: its kind, with an object's class.
    #[inline]
    pub fn described(&self) -> i64 {
        match self.view() {
            View::Object(object) => object.described(),
            _ => self.kind().into(),
        }
    }
}

/// A Rust closure that the host calls back through a context pointer. Its first error is kept,
/// since the host may swallow the status. The closure runs no host code, so it is not re-entered.
struct Relay<'a, T> {
    receive: &'a mut dyn FnMut(T) -> Result<()>,
    error: Option<Error>,
}

impl<T> Relay<'_, T> {
    /// # Safety
    /// `context` is the one that `run` is lending.
    unsafe fn pass(context: *mut c_void, argument: Result<T>) -> mini_status {
        // SAFETY: `run` does not touch the relay until the host returns.
        let relay = unsafe { &mut *context.cast::<Self>() };
        if relay.error.is_none() {
            // The export's guard is beyond the host's frames, which a panic must not cross.
            let outcome = catch_unwind(AssertUnwindSafe(|| argument.and_then(&mut *relay.receive)));
            relay.error = outcome.unwrap_or(Err(BUG)).err();
        }
        relay.error.map_or(MINI_OK, |error| error.status())
    }

    fn run(
        receive: &mut dyn FnMut(T) -> Result<()>,
        call_host: impl FnOnce(*mut c_void) -> mini_status,
    ) -> Result<()> {
        let mut relay = Relay { receive, error: None };
        let status = call_host((&raw mut relay).cast());
        relay.error.map_or_else(|| check(status), Err)
    }
}

unsafe extern "C" fn relay_text(
    context: *mut c_void,
    bytes: *const c_char,
    length: usize,
) -> mini_status {
    // SAFETY: the host passes back the context that it was lent, and `length` readable bytes.
    unsafe { Relay::<&[u8]>::pass(context, super::callback::host_slice(bytes.cast(), length)) }
}

unsafe extern "C" fn relay_value(context: *mut c_void, held: mini_value) -> mini_status {
    // SAFETY: the host passes back the context that it was lent, and a value that it holds.
    unsafe { Relay::<Value>::pass(context, validate(held).map(|held| Lent::new(held).keep())) }
}

impl ObjectData {
    fn class(&self) -> Option<Class> {
        self.class.get()
    }

    /// Gives a blank object its data, which it will destroy.
    pub fn fill(&self, class: Class, data: *mut c_void) {
        self.class.set(Some(class));
        self.data.set(data);
    }

    /// Hands the data to a blank object, and becomes blank.
    pub fn give_data(&self, to: &ObjectData) {
        self.class.swap(&to.class);
        self.data.swap(&to.data);
    }
}

/// An object, whether it has a block or is direct.
#[derive(Clone, Copy)]
pub struct AnyObject<'a> {
    class: Option<Class>,
    data: *mut c_void,
    value: &'a Value,
}

impl<'a> AnyObject<'a> {
    #[inline]
    pub(super) fn of(value: &'a Value) -> Self {
        let in_block = |block: &Object| (block.class(), block.data.get());
        let direct = || value.direct().map(|direct| (direct.class(), direct.data()));
        let (class, data) = value.downcast().map(in_block).or_else(direct).unwrap_or_default();
        AnyObject { class, data, value }
    }

    pub fn class(self) -> Option<Class> {
        self.class
    }

    pub fn host_data(self) -> *mut c_void {
        self.data
    }

    pub fn name(self) -> Option<&'a [u8]> {
        let name = member!(self, name);
        // SAFETY: a class's name is a C string that outlives its objects.
        (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_bytes())
    }

    #[cold]
    fn described(self) -> i64 {
        self.name().filter(|name| !name.is_empty()).map_or(MINI_KIND_OBJECT.into(), object_of_class)
    }

    /// The order of two distinct objects, if they have one.
    pub fn compare(self, other: AnyObject<'_>) -> Result<Option<Ordering>> {
        let Some(compare) = member!(self, compare).filter(|_| self.class() == other.class()) else {
            return Ok(self.equals_by_class(other)?.unwrap_or(false).then_some(Ordering::Equal));
        };
        let mut order = 0;
        // SAFETY: both objects are of this class.
        check(unsafe { compare(self.host_data(), other.host_data(), &mut order) })?;
        Ok(Some(order.cmp(&0)))
    }

    fn equals_by_class(self, other: AnyObject<'_>) -> Result<Option<bool>> {
        let equal = member!(self, equal).filter(|_| self.class() == other.class());
        equal
            .map(|equal| {
                // SAFETY: both objects are of this class.
                read_flag(|out| unsafe { equal(self.host_data(), other.host_data(), out) })
            })
            .transpose()
    }

    /// Whether two distinct objects are equal.
    pub fn equals(self, other: AnyObject<'_>) -> Result<bool> {
        match self.equals_by_class(other)? {
            Some(equal) => Ok(equal),
            None => Ok(self.compare(other)? == Some(Ordering::Equal)),
        }
    }

    /// A number that equal objects share.
    pub fn hash(self) -> Result<u64> {
        if member!(self, compare).is_none() && member!(self, equal).is_none() {
            return Ok(self.value.address());
        }
        let mut number = 0;
        if let Some(hash) = member!(self, hash) {
            // SAFETY: by the invariant.
            check(unsafe { hash(self.host_data(), &mut number) })?;
        }
        Ok(number)
    }

    /// Returns false if the class cannot write.
    pub fn write(self, flags: u64, mut receive: impl FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        let Some(write) = member!(self, write) else { return Ok(false) };
        // SAFETY: by the invariant, and `relay_text` gets the context that it expects.
        Relay::run(&mut receive, |context| unsafe {
            write(self.host_data(), flags, Some(relay_text), context)
        })?;
        Ok(true)
    }

    pub fn trace(self, mut receive: impl FnMut(Value) -> Result<()>) -> Result<()> {
        let Some(trace) = member!(self, trace) else { return Ok(()) };
        // SAFETY: by the invariant, and `relay_value` gets the context that it expects.
        Relay::run(&mut receive, |context| unsafe {
            trace(self.host_data(), Some(relay_value), context)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_a_relay_does_not_reach_the_host() {
        // SAFETY: the context is the one being lent, and nil needs nothing kept alive.
        let host = |context| unsafe { relay_value(context, mini_value::default()) };
        let outcome = Relay::<Value>::run(&mut |_| panic!("planted"), host);
        assert_eq!(outcome.unwrap_err().status(), MINI_ERR_INTERNAL);
    }
}
