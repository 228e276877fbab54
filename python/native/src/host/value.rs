//! One Python object to one library value, and back.
//!
//! Invariant: a `Value` is valid, and owns one count if its kind has any.

use super::library::{Argument, Count, List, check, exports};
use super::sys::*;
use super::{cpu, direct};
use crate::py::Borrowed;
use crate::py::prelude::*;
use std::mem::{ManuallyDrop, MaybeUninit};

#[repr(transparent)]
#[derive(Default)]
pub struct Value(mini_value);

/// A value that a list or a call keeps alive. One from a list lasts only until Python code runs.
pub type Lent = ManuallyDrop<Value>;

arguments! {
    [] &Value => mini_value: |value| value.0;
    [] Option<&Value> => *const mini_value: |value| value.map_or(std::ptr::null(), |value| &value.0);
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Value {
        Value(if self.is_counted() { call!(mini_retain(self)) } else { self.0 })
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this owns the reference.
        let try_release = |object: Borrowed<'_>| unsafe { direct::try_release(object.ptr()) };
        if self.is_counted() && !direct::object_of(self).is_some_and(try_release) {
            call!(mini_release(&*self));
        }
    }
}

/// The most items that `Value::put_batch` takes.
pub const BATCH: i64 = 384;

/// How a NaN is stored. `list` finds one by identity, so `ZeroBasedList` keeps the object.
#[derive(Clone, Copy, PartialEq)]
pub enum Nan {
    Native,
    Kept,
}

impl Value {
    /// # Safety
    /// `raw` is valid, and stays alive while the result is used.
    #[inline(always)]
    pub unsafe fn lend(raw: mini_value) -> Lent {
        ManuallyDrop::new(Value(raw))
    }

    pub fn of_list(list: &List) -> Value {
        Value::clone(&Value::lend_list(list))
    }

    #[inline(always)]
    pub fn lend_list(list: &List) -> Lent {
        ManuallyDrop::new(Value(mini_value { kind: MINI_KIND_LIST, bits: list.address() as u64 }))
    }

    #[inline(always)]
    pub fn int(number: i64) -> Value {
        Value(mini_value { kind: MINI_KIND_INT, bits: number as u64 })
    }

    #[inline(always)]
    pub fn into_raw(self) -> mini_value {
        ManuallyDrop::new(self).0
    }

    #[inline(always)]
    pub fn kind(&self) -> u64 {
        self.0.kind
    }

    #[inline(always)]
    pub fn bits(&self) -> u64 {
        self.0.bits
    }

    #[inline(always)]
    pub fn is_counted(&self) -> bool {
        self.0.kind >= MINI_KIND_STRING
    }

    #[inline(always)]
    pub fn is_object(&self) -> bool {
        self.0.kind == MINI_KIND_OBJECT
    }

    /// The Python object in a value of the kind `OBJECT`.
    #[inline(always)]
    pub fn object(&self) -> Option<Borrowed<'_>> {
        direct::object_of(self).filter(|_| self.is_object())
    }

    /// As `object`, and for a string that is Python's own.
    #[inline(always)]
    pub fn python(&self) -> Option<Borrowed<'_>> {
        direct::object_of(self)
    }

    #[inline]
    pub fn is_nan(&self) -> bool {
        self.0.kind == MINI_KIND_REAL && f64::from_bits(self.0.bits).is_nan()
    }

    pub fn to_list(&self) -> Option<List> {
        // SAFETY: the bits of a list are its handle, and the clone gives up its count.
        (self.0.kind == MINI_KIND_LIST)
            .then(|| unsafe { List::from_raw(self.clone().into_raw().bits as *mut mini_list) })
    }

    /// A string's bytes. Another kind has none.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        if let Some(text) = direct::object_of(self).filter(|_| !self.is_object()) {
            // SAFETY: the string made these bytes before it was stored, and the value keeps it alive.
            return unsafe { &*std::ptr::from_ref(text.utf8().unwrap_or_default()) };
        }
        let mut length = 0;
        // SAFETY: the value is valid, and keeps what it lends alive.
        unsafe { lent_array((exports().mini_string_data)(self.0, &mut length).cast(), length) }
    }

    /// A tuple's values. Another kind has none.
    pub fn parts(&self) -> &[Value] {
        let mut count = 0;
        // SAFETY: as in `bytes`, and `Value` wraps `mini_value` transparently.
        unsafe { lent_array((exports().mini_tuple_data)(self.0, &mut count).cast(), count) }
    }

    /// Runs no Python code, but for finalizers while a lone surrogate is being refused.
    #[inline(always)]
    pub fn encode(item: &Obj, nan: Nan) -> Res<Value> {
        Ok(Value::native(item, nan)?.unwrap_or_else(|| Value::direct(MINI_KIND_OBJECT, item)))
    }

    /// The private value of an object that is known to be stored as this kind. No Python code runs.
    #[inline(always)]
    pub fn direct(kind: u64, item: &Obj) -> Value {
        Value(mini_value { kind, bits: direct::private_bits(item.clone()) })
    }

    /// `encode`, for an item that stays alive while the result is used. None if Python code might
    /// have to run, or has.
    #[inline(always)]
    fn lend_item(item: &Obj, nan: Nan) -> Res<Option<mini_value>> {
        let (class, bits) = (item.class(), direct::lent_bits(item));
        if class == &raw mut ffi::PyUnicode_Type {
            let is_utf8 = item.utf8().map(|_| true).or_else(|raised| {
                raised.forgive(exception!(PyExc_UnicodeEncodeError)).map(|()| false)
            })?;
            return Ok(is_utf8.then_some(mini_value { kind: MINI_KIND_STRING, bits }));
        }
        let object = mini_value { kind: MINI_KIND_OBJECT, bits };
        Ok(Some(Value::native(item, nan)?.map_or(object, Value::into_raw)))
    }

    /// Appends some items of an exact `list` or `tuple`, from `first` on, to a list that C cannot
    /// reach. Gives how many, or None if it has added none because Python code may have run.
    #[inline(never)]
    pub fn put_batch(list: &List, items: &Obj, first: i64, nan: Nan) -> Res<Option<i64>> {
        let count = (items.stored_length().unwrap_or(0) - first).clamp(0, BATCH);
        let mut batch = [const { MaybeUninit::<mini_value>::uninit() }; BATCH as usize];
        // The items may lie anywhere in memory, so all are prefetched before any is looked at.
        let mut lent = [const { MaybeUninit::<Borrowed<'_>>::uninit() }; BATCH as usize];
        for (place, at) in lent.iter_mut().zip(first..first + count) {
            // SAFETY: if Python code runs before the library has retained the batch, it is given up.
            let item = unsafe { items.lend_item(at) }?;
            cpu::prefetch(place.write(item).ptr());
        }
        for (place, item) in batch.iter_mut().zip(&lent[..count as usize]) {
            // SAFETY: that many have been written.
            let item = unsafe { item.assume_init_ref() };
            let Some(value) = Value::lend_item(item, nan)? else { return Ok(None) };
            place.write(value);
        }
        // SAFETY: that many have been written, and are valid.
        let status = unsafe {
            (exports().mini_list_put_many)(list.pass(), batch.as_ptr().cast(), count as usize)
        };
        check(status).map(|()| Some(count))
    }

    /// An equal value that C code may use on any thread. A string is copied, so that it needs no GIL
    /// and outlives the interpreter. It runs no Python code.
    #[inline(never)]
    pub fn shareable(&self) -> Res<Value> {
        match direct::object_of(self).filter(|_| direct::is_private(self)) {
            None => Ok(self.clone()),
            Some(object) if self.is_object() => {
                Ok(Value(mini_value { bits: direct::shared_bits(object.clone()), ..self.0 }))
            }
            Some(_) => make!(mini_string_new(self.bytes(), Count(self.bytes().len()))).get(),
        }
    }

    /// The item as a value of one of the library's own kinds, if it has such a form.
    #[inline(always)]
    pub fn native(item: &Obj, nan: Nan) -> Res<Option<Value>> {
        let class = item.class();
        Ok(if class == &raw mut ffi::PyLong_Type {
            item.fit()?.ok().map(Value::int)
        } else if class == &raw mut ffi::PyUnicode_Type {
            return Value::string(item);
        } else if class == &raw mut ffi::PyFloat_Type {
            let real = Value(mini_value { kind: MINI_KIND_REAL, bits: item.to_float()?.to_bits() });
            (nan == Nan::Native || !real.is_nan()).then_some(real)
        } else if class == &raw mut ffi::PyBool_Type {
            Some(Value(mini_value { kind: MINI_KIND_BOOL, bits: item.truth()?.into() }))
        } else {
            item.is_none().then(Value::default)
        })
    }

    /// None for a string with a lone surrogate.
    #[inline]
    fn string(text: &Obj) -> Res<Option<Value>> {
        match text.utf8() {
            Ok(_) => Ok(Some(Value::direct(MINI_KIND_STRING, text))),
            Err(raised) => raised.forgive(exception!(PyExc_UnicodeEncodeError)).map(|()| None),
        }
    }

    /// Has `remove` take out an element, if there is one. Its Python form is made first, so that the
    /// element stays in its list if that fails.
    #[inline(always)]
    pub fn take_out(element: Option<Lent>, remove: impl FnOnce() -> Res<Value>) -> Res<Obj> {
        let item = element.map(|element| element.decode()).transpose()?;
        remove().map(|_| item.unwrap_or_else(Obj::none))
    }

    /// Runs no Python code.
    #[inline(always)]
    pub fn decode(&self) -> Res<Obj> {
        if self.0.kind == MINI_KIND_INT {
            return Obj::int(self.0.bits as i64);
        }
        match direct::object_of(self) {
            Some(object) => Ok(Obj::clone(&object)),
            None => Value::decode_other(ManuallyDrop::new(Value(self.0))),
        }
    }

    #[inline(never)]
    fn decode_other(value: Lent) -> Res<Obj> {
        match value.kind() {
            MINI_KIND_STRING => Obj::text(value.bytes()),
            MINI_KIND_REAL => Obj::float(f64::from_bits(value.bits())),
            MINI_KIND_NIL => Ok(Obj::none()),
            MINI_KIND_BOOL => Obj::bool(value.bits() != 0),
            _ => py::without_collecting(|| Value::clone(&value).decode_container()),
        }
    }

    /// Only the library and C code make these.
    #[inline(never)]
    fn decode_container(self) -> Res<Obj> {
        match self.kind() {
            MINI_KIND_TUPLE => py::nested(|| {
                let parts = Obj::list()?;
                self.parts().iter().try_for_each(|part| parts.append(&part.decode()?))?;
                parts.to_tuple()
            }),
            MINI_KIND_LIST | MINI_KIND_SEQ => WRAP.get()(self),
            kind => Err(no_python_form(kind)),
        }
    }
}

/// Makes the `List` or `Seq` over a value. The layer that has those classes sets it.
pub static WRAP: Global<fn(Value) -> Res<Obj>> = Global::new(|it| Err(no_python_form(it.kind())));

#[cold]
#[inline(never)]
fn no_python_form(kind: u64) -> Raised {
    fail!(PyExc_TypeError, "a C value of kind {kind} has no Python form")
}

impl Answer for Value {
    #[inline(always)]
    fn answer(self) -> Res<Obj> {
        self.decode()
    }
}

/// # Safety
/// Unless it is null, `first` has `count` items that last for `'a`.
#[inline(always)]
pub unsafe fn lent_array<'a, T>(first: *const T, count: usize) -> &'a [T] {
    // SAFETY: passed on from the caller.
    if first.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(first, count) } }
}
