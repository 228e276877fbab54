//! Python classes whose instances hold a Rust value.
//!
//! Invariant: an instance of a class made by `Spec<T>`, or of a subclass, is an `Instance<T>` with
//! its data set. Only shared references to that data exist.

use super::ffi::{self, PyObject, PyTypeObject};
use super::{Answer, Global, Guarded, Method, Obj, Raised, Res, Room, respond};
use std::cell::Cell;
use std::ffi::{CStr, c_int, c_uint, c_void};
use std::marker::PhantomData;
use std::mem::offset_of;
use std::ops::Deref;
use std::ptr::{null, null_mut};

#[repr(C)]
pub(super) struct Instance<T> {
    head: PyObject,
    weak_references: *mut PyObject,
    pub(super) data: T,
}

/// A class, which lives for ever once it is made.
pub struct TypeCell(Global<*mut PyTypeObject>);

impl TypeCell {
    pub const fn new() -> TypeCell {
        TypeCell(Global::new(null_mut()))
    }

    #[inline(always)]
    pub fn get(&self) -> *mut PyTypeObject {
        self.0.get()
    }

    /// `class` is one that Python has passed to a slot.
    pub fn is_base_of(&self, class: *mut PyTypeObject) -> bool {
        // SAFETY: both classes are live.
        unsafe { ffi::PyType_IsSubtype(class, self.get()) != 0 }
    }

    pub fn slot(&self, slot: c_int) -> *mut c_void {
        // SAFETY: the class has been made by the time that any instance asks.
        unsafe { ffi::PyType_GetSlot(self.get(), slot) }
    }
}

pub struct Visitor(ffi::visitproc, *mut c_void);

impl Visitor {
    /// Reports one reference that the instance owns.
    #[inline]
    pub fn visit(&self, object: &Obj) -> Result<(), c_int> {
        // SAFETY: the collector gave this function and its argument, and the object is live.
        match unsafe { (self.0)(object.ptr(), self.1) } {
            0 => Ok(()),
            stop => Err(stop),
        }
    }
}

pub trait Class: Sized + 'static {
    /// Whether instances own Python references, and so take part in cycle collection.
    const HOLDS_OBJECTS: bool = true;

    /// Whether instances can form a chain too long to free by recursion. Such a class has no
    /// subclasses. A weak reference to an instance that awaits its turn already reads as dead.
    const FORMS_CHAINS: bool = false;

    /// Whether instances have a `__dict__`. Such a class holds objects, and has no rooms.
    const HAS_ATTRIBUTES: bool = false;

    /// Has no side effect.
    fn traverse(&self, _visitor: &Visitor) -> Result<(), c_int> {
        Ok(())
    }

    /// Called once, when the collector first finds the instance unreachable, and before it clears
    /// anything. The class asks for that by `Spec::finalized`.
    fn finalize(_this: &Ref<Self>) {}

    /// Drops the references that could close a cycle, and leaves the instance safe to use.
    fn clear(&self) {}

    /// Called as the instance is freed, before its weak references are cleared.
    fn forget(&self) {}

    /// Where the instance goes if that is vacant. It is the same each time.
    #[inline(always)]
    fn room(&self) -> Option<Room<'_, Self>> {
        None
    }
}

/// An owned reference to an instance.
#[repr(transparent)]
pub struct Ref<T>(Obj, PhantomData<T>);

impl<T> Clone for Ref<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Ref(self.0.clone(), PhantomData)
    }
}

impl<T> Deref for Ref<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: by the invariant.
        unsafe { &(*self.0.ptr().cast::<Instance<T>>()).data }
    }
}

impl<T> Ref<T> {
    /// `class` was made by `Spec<T>`, or is a subclass of one that was. Python code may run.
    #[inline]
    pub fn new(class: *mut PyTypeObject, data: T) -> Res<Ref<T>>
    where
        T: Class,
    {
        // SAFETY: the class has this layout, and the collector cannot run before the data is set.
        unsafe {
            let object = match data.room().filter(Room::is_vacant) {
                Some(room) => room.occupy(class),
                None => Obj::own(ffi::PyType_GenericAlloc(class, 0))?,
            };
            (&raw mut (*object.ptr().cast::<Instance<T>>()).data).write(data);
            Ok(Ref(object, PhantomData))
        }
    }

    /// # Safety
    /// `pointer` is to an `Instance<T>` that lives as long as the borrow.
    #[inline(always)]
    pub unsafe fn borrow(pointer: &*mut PyObject) -> &Ref<T> {
        // SAFETY: `Ref` wraps a pointer transparently, and a reference never drops it.
        unsafe { &*std::ptr::from_ref(pointer).cast() }
    }

    /// # Safety
    /// `data` is that of an instance that has a reference.
    pub unsafe fn containing(data: &T) -> Ref<T> {
        let address = std::ptr::from_ref(data).addr() - offset_of!(Instance<T>, data);
        // SAFETY: passed on from the caller. The address came from Python, so it is exposed.
        unsafe { Ref::<T>::borrow(&std::ptr::with_exposed_provenance_mut(address)).clone() }
    }

    /// `class` was made by `Spec<T>`.
    #[inline(always)]
    pub fn cast<'a>(object: &'a Obj, class: &TypeCell) -> Option<&'a Ref<T>> {
        // SAFETY: by the invariant, and `Ref` wraps `Obj` transparently.
        object.is_instance(class.get()).then(|| unsafe { &*std::ptr::from_ref(object).cast() })
    }

    #[inline(always)]
    pub fn object(&self) -> &Obj {
        &self.0
    }
}

impl<T> Answer for Ref<T> {
    #[inline(always)]
    fn answer(self) -> Res<Obj> {
        Ok(self.0)
    }
}

/// The instance's `__dict__`, or null. Python keeps it just after the `Instance<T>`.
///
/// # Safety
/// The instance was made by `Spec<T>`, and its memory has not been freed.
#[inline(always)]
unsafe fn attributes<T: Class>(object: *mut PyObject) -> *mut PyObject {
    match T::HAS_ATTRIBUTES {
        // SAFETY: `finish` has made room for the pointer, which Python zeroed and alone writes.
        true => unsafe { object.cast::<Instance<T>>().add(1).cast::<*mut PyObject>().read() },
        false => null_mut(),
    }
}

unsafe extern "C" fn dealloc<T: Class>(object: *mut PyObject) {
    // SAFETY: Python passes an instance that has lost its last reference.
    unsafe {
        if T::HOLDS_OBJECTS {
            ffi::PyObject_GC_UnTrack(object.cast());
        }
        if T::FORMS_CHAINS { free_link(object, free::<T>) } else { free::<T>(object) }
    }
}

type Free = unsafe fn(*mut PyObject);

/// Frees an instance, or leaves it to an outer call if too many are under way. Python's own
/// "trashcan" is not in the stable ABI.
///
/// # Safety
/// `free` may be called on `object`, now or later.
unsafe fn free_link(object: *mut PyObject, free: Free) {
    const DEEPEST: usize = 50;
    static PUT_OFF: Guarded<Vec<(*mut PyObject, Free)>> = Guarded::new(Vec::new());
    thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
    let put_off = |all: &mut Vec<_>| all.try_reserve(1).map(|()| all.push((object, free))).is_ok();
    if DEPTH.get() >= DEEPEST && PUT_OFF.with(put_off) {
        return;
    }
    DEPTH.set(DEPTH.get() + 1);
    let mut next = Some((object, free));
    while let Some((object, free)) = next {
        // SAFETY: passed on from the callers.
        unsafe { free(object) };
        next = PUT_OFF.with(Vec::pop);
    }
    DEPTH.set(DEPTH.get() - 1);
}

/// # Safety
/// The instance has lost its last reference, and is not tracked.
#[inline(always)]
unsafe fn free<T: Class>(object: *mut PyObject) {
    let instance = object.cast::<Instance<T>>();
    // SAFETY: passed on from the caller. An instance owns a reference to its class.
    unsafe {
        (*instance).data.forget();
        if !(*instance).weak_references.is_null() {
            ffi::PyObject_ClearWeakRefs(object);
        }
        let class = ffi::Py_TYPE(object);
        if (*instance).data.room().is_some_and(|room| room.object() == object) {
            super::room::vacate(instance);
        } else {
            (&raw mut (*instance).data).drop_in_place();
            ffi::Py_XDECREF(attributes::<T>(object));
            // A subclass may take part in collection where its base does not.
            if T::HOLDS_OBJECTS || ffi::PyType_IS_GC(class) != 0 {
                ffi::PyObject_GC_Del(object.cast());
            } else {
                ffi::PyObject_Free(object.cast());
            }
        }
        ffi::Py_DECREF(class.cast());
    }
}

unsafe extern "C" fn traverse<T: Class>(
    object: *mut PyObject,
    visit: ffi::visitproc,
    argument: *mut c_void,
) -> c_int {
    let visitor = Visitor(visit, argument);
    // SAFETY: Python passes a live instance, which keeps its class alive.
    let (this, class) = unsafe { (Ref::<T>::borrow(&object), ffi::Py_TYPE(object).cast()) };
    // SAFETY: as above.
    let class = unsafe { Obj::borrow(&class) };
    // SAFETY: as above. A `dict` clears itself, so `clear` need not.
    let dict = unsafe { attributes::<T>(object) };
    // SAFETY: the instance keeps it alive.
    let dict = (!dict.is_null()).then(|| unsafe { Obj::borrow(&dict) });
    let visited = [class].into_iter().chain(dict).try_for_each(|it| visitor.visit(it));
    visited.and_then(|()| this.traverse(&visitor)).err().unwrap_or(0)
}

unsafe extern "C" fn clear<T: Class>(object: *mut PyObject) -> c_int {
    // SAFETY: Python passes a live instance.
    unsafe { Ref::<T>::borrow(&object) }.clear();
    0
}

unsafe extern "C" fn finalize<T: Class>(object: *mut PyObject) {
    // SAFETY: Python passes a live instance.
    T::finalize(unsafe { Ref::borrow(&object) });
}

/// The base of each class that a program may change. `object.__new__` would make an instance with
/// no data, and refuses a class only while some base has a native `__new__`. No program can replace
/// this one's, and its size stops one from assigning it out of `__bases__`.
fn native_base() -> Res<*mut PyTypeObject> {
    static BASE: TypeCell = TypeCell::new();
    if BASE.get().is_null() {
        let new = ffi::PyType_Slot { slot: ffi::Py_tp_new, pfunc: refuse_new as _ };
        let mut slots = [new, ffi::PyType_Slot::default()];
        let mut spec = ffi::PyType_Spec {
            name: c"minilist._native._Native".as_ptr(),
            basicsize: size_of::<Instance<()>>() as c_int,
            itemsize: 0,
            flags: (ffi::Py_TPFLAGS_BASETYPE | ffi::Py_TPFLAGS_IMMUTABLETYPE) as c_uint,
            slots: slots.as_mut_ptr(),
        };
        // SAFETY: the slots end with a zeroed entry, and the name is static.
        BASE.0.set(unsafe { Obj::own(ffi::PyType_FromSpec(&mut spec)) }?.into_ptr().cast());
    }
    Ok(BASE.get())
}

unsafe extern "C" fn refuse_new(
    class: *mut PyTypeObject,
    _: *mut PyObject,
    _: *mut PyObject,
) -> *mut PyObject {
    let message = c"%R cannot be called: its instances come from a list or a Seq";
    // SAFETY: the format takes one object, and Python passes a live class.
    unsafe { ffi::PyErr_Format(ffi::PyExc_TypeError, message.as_ptr(), class) }
}

/// A class in the making. What it lends to Python is leaked, since the class lives for ever.
pub struct Spec<T> {
    name: &'static CStr,
    flags: u64,
    slots: Vec<ffi::PyType_Slot>,
    methods: Vec<ffi::PyMethodDef>,
    properties: Vec<ffi::PyGetSetDef>,
    data: PhantomData<T>,
}

impl<T: Class> Spec<T> {
    pub fn new(name: &'static CStr, doc: &'static CStr) -> Self {
        let (slots, methods, properties) = Default::default();
        let flags = if T::HOLDS_OBJECTS { ffi::Py_TPFLAGS_HAVE_GC } else { 0 };
        let spec = Spec { name, flags, slots, methods, properties, data: PhantomData }
            .slot(ffi::Py_tp_doc, doc.as_ptr().cast())
            .slot(ffi::Py_tp_new, refuse_new as _)
            .slot(ffi::Py_tp_dealloc, dealloc::<T> as _);
        match T::HOLDS_OBJECTS {
            true => spec
                .slot(ffi::Py_tp_traverse, traverse::<T> as _)
                .slot(ffi::Py_tp_clear, clear::<T> as _),
            false => spec,
        }
    }

    /// `function` comes from `slot!`, with the shape that this slot has.
    pub fn slot(mut self, slot: c_int, function: *const c_void) -> Self {
        self.slots.retain(|other| other.slot != slot);
        self.slots.push(ffi::PyType_Slot { slot, pfunc: function.cast_mut() });
        self
    }

    pub fn iterator(self, next: *const c_void) -> Self {
        self.slot(ffi::Py_tp_iter, ffi::PyObject_SelfIter as _).slot(ffi::Py_tp_iternext, next)
    }

    pub fn finalized(self) -> Self {
        self.slot(ffi::Py_tp_finalize, finalize::<T> as _)
    }

    /// For a class whose slots no program may replace.
    pub fn immutable(mut self) -> Self {
        self.flags |= ffi::Py_TPFLAGS_IMMUTABLETYPE;
        self
    }

    pub fn subclassable(mut self) -> Self {
        self.flags |= ffi::Py_TPFLAGS_BASETYPE;
        self
    }

    /// The methods' receiver is `Static`, `Obj` or `Ref<T>`.
    pub fn methods(mut self, methods: &[Method]) -> Self {
        self.methods.extend(methods.iter().map(Method::definition));
        self
    }

    pub fn property(
        mut self,
        name: &'static CStr,
        doc: &'static CStr,
        get: ffi::getter,
        set: Option<ffi::setter>,
    ) -> Self {
        let (name, doc) = (name.as_ptr(), doc.as_ptr());
        self.properties.push(ffi::PyGetSetDef {
            name,
            get: Some(get),
            set,
            doc,
            closure: null_mut(),
        });
        self
    }

    /// Makes the class, and adds it to the module.
    pub fn finish(mut self, cell: &TypeCell, module: &Obj) -> Res<()> {
        let weak = ffi::PyMemberDef {
            name: c"__weaklistoffset__".as_ptr(),
            type_code: ffi::Py_T_PYSSIZET,
            offset: offset_of!(Instance<T>, weak_references) as isize,
            flags: ffi::Py_READONLY,
            doc: null(),
        };
        let (mut members, mut size) = (vec![weak], size_of::<Instance<T>>());
        if T::HAS_ATTRIBUTES {
            let (name, offset) = (c"__dictoffset__".as_ptr(), size as isize);
            members.push(ffi::PyMemberDef { name, offset, ..weak });
            size += size_of::<*mut PyObject>();
            let (get, set) = (ffi::PyObject_GenericGetDict, ffi::PyObject_GenericSetDict);
            self = self.property(c"__dict__", c"The instance's attributes.", get, Some(set));
        }
        members.push(ffi::PyMemberDef::default());
        let has_base = self.slots.iter().any(|it| it.slot == ffi::Py_tp_base);
        if !has_base && self.flags & ffi::Py_TPFLAGS_IMMUTABLETYPE == 0 {
            self = self.slot(ffi::Py_tp_base, native_base()?.cast());
        }
        self.methods.push(ffi::PyMethodDef::zeroed());
        self.properties.push(ffi::PyGetSetDef::default());
        let methods = std::mem::take(&mut self.methods).leak().as_ptr();
        let properties = std::mem::take(&mut self.properties).leak().as_ptr();
        let members = members.leak().as_ptr();
        self = self
            .slot(ffi::Py_tp_methods, methods.cast())
            .slot(ffi::Py_tp_getset, properties.cast())
            .slot(ffi::Py_tp_members, members.cast())
            .slot(0, null());
        let mut spec = ffi::PyType_Spec {
            name: self.name.as_ptr(),
            basicsize: size as c_int,
            itemsize: 0,
            flags: self.flags as c_uint,
            slots: self.slots.as_mut_ptr(),
        };
        // SAFETY: each table ends with a zeroed entry, and all that Python keeps is static.
        let class = respond(unsafe { Obj::own(ffi::PyType_FromSpec(&mut spec)) });
        cell.0.set(class.cast());
        // SAFETY: the module and the class are live.
        if class.is_null() || unsafe { ffi::PyModule_AddType(module.ptr(), class.cast()) } < 0 {
            return Err(Raised);
        }
        Ok(())
    }
}
