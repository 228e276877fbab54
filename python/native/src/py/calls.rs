//! Calling Python objects.
//!
//! Each `unsafe` block rests on the invariant of `object`.

use super::ffi::{self, PyObject};
use super::{Global, Obj, Res};
use std::ptr::null_mut;

type Vectorcall = unsafe extern "C" fn(
    *mut PyObject,
    *const *mut PyObject,
    usize,
    *mut PyObject,
) -> *mut PyObject;

/// `PyObject_Vectorcall`, which joins the stable ABI in 3.12 and is the same in 3.11.
static VECTORCALL: Global<Option<Vectorcall>> = Global::new(None);

/// Takes the quickest way to call that this interpreter has.
pub fn find_vectorcall() {
    // SAFETY: that is the function's type.
    VECTORCALL.set(unsafe { super::interpreter::find(c"PyObject_Vectorcall") });
}

impl Obj {
    pub fn function(&self) -> Res<&Obj> {
        if self.slot(ffi::Py_tp_call).is_null() {
            return Err(fail!(PyExc_TypeError, "expected a function, got {}", self.class_name()));
        }
        Ok(self)
    }

    #[inline(always)]
    pub fn call<const N: usize>(&self, arguments: &[&Obj; N]) -> Res<Obj> {
        super::check_stack()?;
        let Some(vectorcall) = VECTORCALL.get() else {
            let arguments = Obj::tuple(arguments)?;
            return new!(PyObject_CallObject(self.ptr(), arguments.ptr()));
        };
        let arguments = arguments.map(Obj::ptr);
        // SAFETY: there are that many live arguments, and it gives a new reference or raises.
        unsafe { Obj::own(vectorcall(self.ptr(), arguments.as_ptr(), N, null_mut())) }
    }

    #[inline(always)]
    pub fn call1(&self, argument: &Obj) -> Res<Obj> {
        self.call(&[argument])
    }
}
