//! Memory for one instance that is not Python's, and that the instance's own data keeps alive.
//!
//! Invariant: a room has the size and alignment of an `Instance<T>`, and is used by nothing else.
//! Its class is null exactly while it is vacant. `T` takes no part in cycle collection.

use super::class::Instance;
use super::ffi::{self, PyObject, PyTypeObject};
use super::{Class, Obj, Ref};
use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::{NonNull, null_mut};

/// It is borrowed from the `T` that keeps it alive.
pub struct Room<'a, T>(NonNull<Instance<T>>, PhantomData<&'a T>);

impl<'a, T: Class> Room<'a, T> {
    pub const SIZE: usize = size_of::<Instance<T>>();

    /// # Safety
    /// `address` is null, or that of `SIZE` bytes, aligned to 8, that began as zeros and that only
    /// a `Room<T>` has used since. They last as long as `_keeper` does, even if it is moved.
    #[inline]
    pub unsafe fn at(address: *mut c_void, _keeper: &'a T) -> Option<Self> {
        const { assert!(!T::HOLDS_OBJECTS && align_of::<Instance<T>>() <= 8) };
        NonNull::new(address.cast()).map(|instance| Room(instance, PhantomData))
    }

    #[inline]
    pub(super) fn object(&self) -> *mut PyObject {
        self.0.as_ptr().cast()
    }

    #[inline]
    pub(super) fn is_vacant(&self) -> bool {
        // SAFETY: by the invariant.
        unsafe { ffi::Py_TYPE(self.object()) }.is_null()
    }

    /// The instance in the room, unless there is none or it is being freed.
    #[inline]
    pub fn tenant(&self) -> Option<Ref<T>> {
        let object = self.object();
        // SAFETY: the room is readable, and holds a live instance if its count is above 0.
        unsafe { (ffi::Py_REFCNT(object) > 0).then(|| Ref::<T>::borrow(&object).clone()) }
    }

    /// Starts an instance, as `PyType_GenericAlloc` would.
    ///
    /// # Safety
    /// The room is vacant, and the caller goes on to set the data.
    #[inline]
    pub(super) unsafe fn occupy(self, class: *mut PyTypeObject) -> Obj {
        // SAFETY: a vacant room has no weak references, and the call gives the one reference.
        unsafe { Obj::own(ffi::PyObject_Init(self.object(), class)).unwrap_unchecked() }
    }
}

/// Frees an instance that is in a room.
///
/// # Safety
/// It has lost its last reference and its weak ones.
#[inline]
pub(super) unsafe fn vacate<T>(instance: *mut Instance<T>) {
    // SAFETY: passed on from the caller. Dropping the data may free the room, so it comes last.
    unsafe {
        let data = (&raw const (*instance).data).read();
        (*instance.cast::<PyObject>()).ob_type = null_mut();
        drop(data);
    }
}
