//! Ways to refer to an instance without keeping it alive.

use super::ffi::{self, PyObject};
use super::{Obj, Ref, Res};
use std::marker::PhantomData;
use std::ptr::NonNull;

/// The address of an instance.
///
/// Invariant: it is dropped by the time that the instance's `Class::forget` returns. The count may
/// be 0 well before then, since Python may put off freeing an object.
pub struct Unowned<T>(NonNull<PyObject>, PhantomData<T>);

impl<T> Unowned<T> {
    /// # Safety
    /// The caller keeps the invariant.
    pub unsafe fn new(instance: &Ref<T>) -> Self {
        Unowned(instance.object().non_null(), PhantomData)
    }

    /// The instance's data, which is whole even if the count is 0.
    #[inline]
    pub fn data(&self) -> &T {
        // SAFETY: by the invariant.
        unsafe { &(*self.0.as_ptr().cast::<super::class::Instance<T>>()).data }
    }

    /// None once the instance has lost its last reference.
    #[inline]
    pub fn upgrade(&self) -> Option<Ref<T>> {
        let object = self.0.as_ptr();
        // SAFETY: by the invariant the memory is there, and with a count the instance is live.
        unsafe { (ffi::Py_REFCNT(object) > 0).then(|| Ref::<T>::borrow(&object).clone()) }
    }
}

/// One of Python's weak references. It dies when the collector finds its instance unreachable.
pub struct Weak<T>(Obj, PhantomData<T>);

impl<T> Weak<T> {
    /// Python code may run.
    pub fn new(instance: &Ref<T>, callback: Option<&Obj>) -> Res<Self> {
        let callback = callback.map_or(std::ptr::null_mut(), Obj::ptr);
        Ok(Weak(new!(PyWeakref_NewRef(instance.object().ptr(), callback))?, PhantomData))
    }

    pub fn object(&self) -> &Obj {
        &self.0
    }

    /// Borrowed, or None's address. It has no side effect.
    fn target(&self) -> *mut PyObject {
        unsafe extern "C" {
            // Its successor joins the stable ABI only in 3.13. This one is in it for good.
            fn PyWeakref_GetObject(reference: *mut PyObject) -> *mut PyObject;
        }
        // SAFETY: the object is a weak reference.
        unsafe { PyWeakref_GetObject(self.0.ptr()) }
    }

    pub fn is_dead(&self) -> bool {
        // SAFETY: it only gives an address.
        self.target() == unsafe { ffi::Py_None() }
    }

    pub fn upgrade(&self) -> Option<Ref<T>> {
        let target = self.target();
        // SAFETY: a weak reference that is not dead gives the instance that it was made for.
        (!self.is_dead()).then(|| unsafe { Ref::<T>::borrow(&target) }.clone())
    }
}
