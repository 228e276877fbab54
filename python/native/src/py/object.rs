//! Owned references to Python objects.
//!
//! Invariant: an `Obj` owns one reference to a live object. Each `unsafe` block here that has no
//! other reason passes such objects to a function that needs no more than that and the GIL.

use super::ffi::{self, PyObject, PyTypeObject};
use super::{Raised, Res, counts, is_raised};
use std::ffi::{CStr, c_int};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;

#[repr(transparent)]
pub struct Obj(NonNull<PyObject>);

impl Clone for Obj {
    #[inline(always)]
    fn clone(&self) -> Obj {
        // SAFETY: by the invariant.
        unsafe { counts::add(self.ptr()) };
        Obj(self.0)
    }
}

impl Drop for Obj {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this owned a reference.
        unsafe {
            if !counts::try_subtract(self.ptr()) {
                ffi::Py_DECREF(self.ptr());
            }
        }
    }
}

/// An object that something else keeps alive for `'a`.
pub struct Borrowed<'a>(ManuallyDrop<Obj>, PhantomData<&'a Obj>);

impl Borrowed<'_> {
    /// # Safety
    /// `pointer` is to an object that lives as long as the result.
    #[inline(always)]
    pub unsafe fn new(pointer: *mut PyObject) -> Self {
        // SAFETY: passed on from the caller.
        Borrowed(ManuallyDrop::new(Obj(unsafe { NonNull::new_unchecked(pointer) })), PhantomData)
    }
}

impl Deref for Borrowed<'_> {
    type Target = Obj;

    #[inline(always)]
    fn deref(&self) -> &Obj {
        &self.0
    }
}

pub fn builtin(name: &str) -> Res<Obj> {
    let name = Obj::text(name)?;
    new!(PyObject_GetItem(ffi::PyEval_GetBuiltins(), name.ptr()))
}

impl Obj {
    /// # Safety
    /// `pointer` is a new reference, or null with an exception set.
    #[inline(always)]
    pub unsafe fn own(pointer: *mut PyObject) -> Res<Obj> {
        NonNull::new(pointer).map(Obj).ok_or(Raised)
    }

    /// # Safety
    /// `pointer` is to an object that lives as long as the borrow.
    #[inline(always)]
    pub unsafe fn borrow(pointer: &*mut PyObject) -> &Obj {
        // SAFETY: `Obj` wraps a pointer transparently, and a reference never drops it.
        unsafe { &*std::ptr::from_ref(pointer).cast() }
    }

    #[inline(always)]
    pub fn ptr(&self) -> *mut PyObject {
        self.0.as_ptr()
    }

    pub(super) fn non_null(&self) -> NonNull<PyObject> {
        self.0
    }

    pub fn is_only_reference(&self) -> bool {
        // SAFETY: by the invariant.
        unsafe { ffi::Py_REFCNT(self.ptr()) == 1 }
    }

    #[inline(always)]
    pub fn into_ptr(self) -> *mut PyObject {
        ManuallyDrop::new(self).ptr()
    }

    #[inline]
    pub fn none() -> Obj {
        // SAFETY: None lives for ever.
        unsafe { Obj::borrow(&ffi::Py_None()).clone() }
    }

    pub fn not_implemented() -> Obj {
        // SAFETY: NotImplemented lives for ever.
        unsafe { Obj::borrow(&ffi::Py_NotImplemented()).clone() }
    }

    #[inline]
    pub fn bool(flag: bool) -> Res<Obj> {
        new!(PyBool_FromLong(flag.into()))
    }

    #[inline(always)]
    pub fn int(number: i64) -> Res<Obj> {
        // CPython is quickest with a signed number of one digit, and with a longer unsigned one.
        const TWO_DIGITS: i64 = 1 << 30;
        if number < TWO_DIGITS {
            new!(PyLong_FromLong(number))
        } else {
            Obj::unsigned(number as u64)
        }
    }

    #[inline(always)]
    pub fn unsigned(number: u64) -> Res<Obj> {
        new!(PyLong_FromUnsignedLong(number))
    }

    #[inline]
    pub fn float(number: f64) -> Res<Obj> {
        new!(PyFloat_FromDouble(number))
    }

    #[inline]
    pub fn text(utf8: impl AsRef<[u8]>) -> Res<Obj> {
        let utf8 = utf8.as_ref();
        new!(PyUnicode_DecodeUTF8(utf8.as_ptr().cast(), utf8.len() as isize, std::ptr::null()))
    }

    pub fn text_with_surrogates(utf8: &[u8]) -> Res<Obj> {
        let errors = c"surrogatepass".as_ptr();
        new!(PyUnicode_DecodeUTF8(utf8.as_ptr().cast(), utf8.len() as isize, errors))
    }

    pub fn bytes(bytes: &[u8]) -> Res<Obj> {
        new!(PyBytes_FromStringAndSize(bytes.as_ptr().cast(), bytes.len() as isize))
    }

    pub fn list() -> Res<Obj> {
        new!(PyList_New(0))
    }

    pub fn tuple(items: &[&Obj]) -> Res<Obj> {
        let tuple = new!(PyTuple_New(items.len() as isize))?;
        for (at, &item) in items.iter().enumerate() {
            // SAFETY: the tuple is new and has this place. The call takes the reference.
            unsafe { ffi::PyTuple_SetItem(tuple.ptr(), at as isize, item.clone().into_ptr()) };
        }
        Ok(tuple)
    }

    pub fn import(name: &CStr) -> Res<Obj> {
        new!(PyImport_ImportModule(name.as_ptr()))
    }

    /// A class of a module's, if the program has imported that. The class is then kept for ever.
    pub fn imported_class(module: &str, name: &CStr) -> Res<Option<*mut PyTypeObject>> {
        if super::interpreter::is_exiting() {
            return Ok(None);
        }
        let module = Obj::text(module)?;
        match new!(PyImport_GetModule(module.ptr())).and_then(|module| module.attr(name)) {
            Ok(it) => Ok(it.is_instance(&raw mut ffi::PyType_Type).then(|| it.into_ptr().cast())),
            Err(raised) if is_raised() => {
                raised.forgive(exception!(PyExc_AttributeError)).map(|()| None)
            }
            Err(_) => Ok(None),
        }
    }

    #[inline(always)]
    pub fn class(&self) -> *mut PyTypeObject {
        // SAFETY: by the invariant.
        unsafe { ffi::Py_TYPE(self.ptr()) }
    }

    pub fn class_object(&self) -> Obj {
        // SAFETY: an object keeps its class alive.
        unsafe { Obj::borrow(&self.class().cast()).clone() }
    }

    /// The bytes of the object's own block, as `__sizeof__` counts them.
    pub fn own_size(&self) -> Res<i64> {
        self.class_object().attr(c"__basicsize__")?.exact()
    }

    /// For messages. It asks `type` itself, since what a metaclass raised would be lost.
    pub fn class_name(&self) -> String {
        let base = (&raw mut ffi::PyType_Type).cast();
        // SAFETY: `type` lives for ever.
        let members = unsafe { Obj::borrow(&base) }.attr(c"__dict__");
        let name = members.and_then(|members| {
            let member = members.subscript(&Obj::text("__name__")?)?;
            member.attr(c"__get__")?.call1(&self.class_object())
        });
        let name = name.and_then(|name| Ok(String::from_utf8_lossy(name.utf8()?).into_owned()));
        name.unwrap_or_else(|raised| {
            _ = raised.forgive(exception!(PyExc_BaseException));
            "object".into()
        })
    }

    #[inline(always)]
    pub fn is_instance(&self, class: *mut PyTypeObject) -> bool {
        // SAFETY: by the invariant, and callers pass classes that live for ever or that they own.
        self.class() == class || unsafe { ffi::PyType_IsSubtype(self.class(), class) } != 0
    }

    /// What the object's class has in a slot, or null.
    pub fn slot(&self, slot: c_int) -> *mut std::ffi::c_void {
        // SAFETY: by the invariant.
        unsafe { ffi::PyType_GetSlot(self.class(), slot) }
    }

    #[inline(always)]
    pub fn is(&self, other: &Obj) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    pub fn is_none(&self) -> bool {
        // SAFETY: it only gives an address.
        self.ptr() == unsafe { ffi::Py_None() }
    }

    #[inline(always)]
    pub fn is_slice(&self) -> bool {
        self.class() == &raw mut ffi::PySlice_Type
    }

    pub fn is_list(&self) -> bool {
        self.is_instance(&raw mut ffi::PyList_Type)
    }

    pub fn has_index(&self) -> bool {
        !self.slot(ffi::Py_nb_index).is_null()
    }

    pub fn truth(&self) -> Res<bool> {
        Ok(number!(PyObject_IsTrue(self.ptr()))? != 0)
    }

    pub fn to_int(&self) -> Res<Obj> {
        new!(PyNumber_Index(self.ptr()))
    }

    /// The object's `__index__`, or else the end of the range that it lies beyond.
    #[inline(always)]
    pub fn fit(&self) -> Res<Result<i64, i64>> {
        let mut overflow = 0;
        // SAFETY: by the invariant.
        match unsafe { ffi::PyLong_AsLongAndOverflow(self.ptr(), &mut overflow) } {
            -1 if overflow != 0 => Ok(Err(if overflow > 0 { i64::MAX } else { i64::MIN })),
            -1 if is_raised() => Err(Raised),
            number => Ok(Ok(number)),
        }
    }

    /// An index or count. One too large for 64 bits is as wrong as the largest that fits.
    #[inline(always)]
    pub fn clamped(&self) -> Res<i64> {
        Ok(self.fit()?.unwrap_or_else(|end| end))
    }

    #[inline(always)]
    pub fn exact(&self) -> Res<i64> {
        self.fit()?.map_err(|_| fail!(PyExc_OverflowError, "the integer does not fit in 64 bits"))
    }

    pub fn to_unsigned(&self) -> Res<u64> {
        let whole = self.to_int()?;
        // SAFETY: by the invariant.
        let number = unsafe { ffi::PyLong_AsUnsignedLongLong(whole.ptr()) };
        if number == u64::MAX && is_raised() { Err(Raised) } else { Ok(number) }
    }

    #[inline]
    pub fn to_float(&self) -> Res<f64> {
        // SAFETY: by the invariant.
        let number = unsafe { ffi::PyFloat_AsDouble(self.ptr()) };
        if number == -1.0 && is_raised() { Err(Raised) } else { Ok(number) }
    }

    #[inline]
    pub fn utf8(&self) -> Res<&[u8]> {
        let mut length = 0;
        // SAFETY: a string keeps the bytes that it lends for as long as it lives.
        unsafe {
            let first = ffi::PyUnicode_AsUTF8AndSize(self.ptr(), &mut length);
            let first = NonNull::new(first.cast_mut()).ok_or(Raised)?;
            Ok(std::slice::from_raw_parts(first.as_ptr().cast(), length as usize))
        }
    }

    pub fn with_surrogates<T>(&self, read: impl FnOnce(&[u8]) -> Res<T>) -> Res<T> {
        if !self.is_instance(&raw mut ffi::PyUnicode_Type) {
            return Err(fail!(PyExc_TypeError, "expected a str, got {}", self.class_name()));
        }
        let (codec, errors) = (c"utf-8".as_ptr(), c"surrogatepass".as_ptr());
        new!(PyUnicode_AsEncodedString(self.ptr(), codec, errors))?.with_bytes(read)
    }

    pub fn with_bytes<T>(&self, read: impl FnOnce(&[u8]) -> Res<T>) -> Res<T> {
        let length = number!(PyBytes_Size(self.ptr()))? as usize;
        // SAFETY: the object is `bytes`, and has that many for as long as it lives.
        read(unsafe {
            std::slice::from_raw_parts(ffi::PyBytes_AsString(self.ptr()).cast(), length)
        })
    }

    /// A slice's start, stop and step, as `PySlice_Unpack` gives them.
    pub fn unpack_slice(&self) -> Res<[isize; 3]> {
        let [mut start, mut stop, mut step] = [0; 3];
        assert!(self.is_slice());
        number!(PySlice_Unpack(self.ptr(), &mut start, &mut stop, &mut step))?;
        Ok([start, stop, step])
    }

    pub fn repr(&self) -> Res<Obj> {
        new!(PyObject_Repr(self.ptr()))
    }

    pub fn str(&self) -> Res<Obj> {
        new!(PyObject_Str(self.ptr()))
    }

    /// Python's `pattern % items`.
    pub fn format(pattern: &str, items: &[&Obj]) -> Res<Obj> {
        let (pattern, items) = (Obj::text(pattern)?, Obj::tuple(items)?);
        new!(PyUnicode_Format(pattern.ptr(), items.ptr()))
    }

    /// What `describe` gives, or `again` if this thread is already describing the object.
    pub fn repr_once(&self, again: &str, describe: impl FnOnce() -> Res<Obj>) -> Res<Obj> {
        if number!(Py_ReprEnter(self.ptr()))? > 0 {
            return Obj::text(again);
        }
        let text = super::check_stack().and_then(|()| describe());
        // SAFETY: by the invariant. It keeps any exception.
        unsafe { ffi::Py_ReprLeave(self.ptr()) };
        text
    }

    pub fn hash(&self) -> Res<u64> {
        // SAFETY: by the invariant.
        match unsafe { ffi::PyObject_Hash(self.ptr()) } {
            -1 => Err(Raised),
            hash => Ok(hash as u64),
        }
    }

    pub fn compare(&self, relation: c_int, other: &Obj) -> Res<Obj> {
        new!(PyObject_RichCompare(self.ptr(), other.ptr(), relation))
    }

    /// For `Py_EQ`, an object equals itself.
    pub fn holds(&self, relation: c_int, other: &Obj) -> Res<bool> {
        Ok(number!(PyObject_RichCompareBool(self.ptr(), other.ptr(), relation))? != 0)
    }

    pub fn remainder(&self, divisor: &Obj) -> Res<Obj> {
        new!(PyNumber_Remainder(self.ptr(), divisor.ptr()))
    }

    pub fn plus(&self, other: &Obj) -> Res<Obj> {
        new!(PyNumber_Add(self.ptr(), other.ptr()))
    }

    pub fn times(&self, other: &Obj) -> Res<Obj> {
        new!(PyNumber_Multiply(self.ptr(), other.ptr()))
    }

    /// Adds to this `dict` the keys of another that it lacks.
    pub fn add_missing(&self, other: &Obj) -> Res<()> {
        number!(PyDict_Merge(self.ptr(), other.ptr(), 0)).map(drop)
    }

    pub fn attr(&self, name: &CStr) -> Res<Obj> {
        new!(PyObject_GetAttrString(self.ptr(), name.as_ptr()))
    }

    pub fn set_attr(&self, name: &CStr, value: &Obj) -> Res<()> {
        number!(PyObject_SetAttrString(self.ptr(), name.as_ptr(), value.ptr())).map(drop)
    }

    pub fn item(&self, at: isize) -> Res<Obj> {
        new!(PySequence_GetItem(self.ptr(), at))
    }

    pub fn subscript(&self, key: &Obj) -> Res<Obj> {
        new!(PyObject_GetItem(self.ptr(), key.ptr()))
    }

    pub fn iter(&self) -> Res<Obj> {
        super::check_stack()?;
        new!(PyObject_GetIter(self.ptr()))
    }

    pub fn is_iterator(&self) -> bool {
        // SAFETY: by the invariant.
        unsafe { ffi::PyIter_Check(self.ptr()) != 0 }
    }

    /// The next item of what `iter` gave.
    #[inline]
    pub fn next(&self) -> Res<Option<Obj>> {
        new!(PyIter_Next(self.ptr())).map(Some).or_else(Raised::or_nothing)
    }

    #[inline]
    pub fn append(&self, item: &Obj) -> Res<()> {
        number!(PyList_Append(self.ptr(), item.ptr())).map(drop)
    }

    pub fn list_length(&self) -> Res<i64> {
        Ok(number!(PyList_Size(self.ptr()))? as i64)
    }

    pub fn tuple_length(&self) -> Res<isize> {
        number!(PyTuple_Size(self.ptr()))
    }

    pub fn to_tuple(&self) -> Res<Obj> {
        new!(PySequence_Tuple(self.ptr()))
    }

    /// The length of an exact `list` or `tuple`. None for any other object.
    #[inline(always)]
    pub fn stored_length(&self) -> Option<i64> {
        let is_stored =
            [&raw mut ffi::PyList_Type, &raw mut ffi::PyTuple_Type].contains(&self.class());
        // SAFETY: both classes have a size.
        is_stored.then(|| unsafe { ffi::Py_SIZE(self.ptr()) } as i64)
    }

    /// An item of a `list` or `tuple`.
    #[inline(always)]
    pub fn stored_item(&self, at: i64) -> Res<Obj> {
        // SAFETY: it is cloned at once.
        Ok(Obj::clone(&*unsafe { self.lend_item(at) }?))
    }

    /// # Safety
    /// The result is not used once Python code has run.
    #[inline(always)]
    pub unsafe fn lend_item(&self, at: i64) -> Res<Borrowed<'_>> {
        let is_tuple = self.class() == &raw mut ffi::PyTuple_Type;
        let get = if is_tuple { ffi::PyTuple_GetItem } else { ffi::PyList_GetItem };
        // SAFETY: `get` checks the class and the index, and lends a live item.
        unsafe {
            let item = get(self.ptr(), at as isize);
            if item.is_null() { Err(Raised) } else { Ok(Borrowed::new(item)) }
        }
    }

    /// Whether an item of a `list` or `tuple` is the object at an address.
    #[inline(always)]
    pub fn has_item_at(&self, at: i64, address: usize) -> Res<bool> {
        // SAFETY: only its address is used.
        Ok(unsafe { self.lend_item(at) }?.ptr().addr() == address)
    }

    pub fn has_key(&self, key: &Obj) -> Res<bool> {
        Ok(number!(PySequence_Contains(self.ptr(), key.ptr()))? != 0)
    }
}
