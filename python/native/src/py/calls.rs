//! Calling Python objects.
//!
//! Each `unsafe` block rests on the invariant of `object`.

use super::ffi::{self, PyObject};
use super::{Global, Obj, Raised, Res};
use std::ffi::{CStr, c_char};
use std::ptr::{null, null_mut};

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

    /// The two optional arguments, by position or by name, of a call that was given this tuple.
    pub fn optional_arguments(
        &self,
        keywords: Option<&Obj>,
        names: [&CStr; 2],
    ) -> Res<[Option<Obj>; 2]> {
        self.parse(keywords, c"|OO:__init__", names.map(CStr::as_ptr))
    }

    /// The one argument, by position or by name, of an `__init__` that was given this tuple.
    pub fn named_argument(&self, keywords: Option<&Obj>, name: &CStr) -> Res<Obj> {
        let [found, _] = self.parse(keywords, c"O:__init__", [name.as_ptr(), null()])?;
        Ok(found.unwrap_or_else(Obj::none))
    }

    /// The format takes an object for each name that is not null.
    fn parse(
        &self,
        keywords: Option<&Obj>,
        format: &CStr,
        names: [*const c_char; 2],
    ) -> Res<[Option<Obj>; 2]> {
        let (keywords, mut names) =
            (keywords.map_or(null_mut(), Obj::ptr), [names[0], names[1], null()]);
        let [mut first, mut second] = [null_mut::<PyObject>(); 2];
        // SAFETY: there is a place for each object, which the arguments lend, and the names end in null.
        unsafe {
            let (format, names) = (format.as_ptr(), names.as_mut_ptr().cast());
            match ffi::PyArg_ParseTupleAndKeywords(
                self.ptr(),
                keywords,
                format,
                names,
                &raw mut first,
                &raw mut second,
            ) {
                0 => Err(Raised),
                _ => {
                    Ok([first, second].map(|it| (!it.is_null()).then(|| Obj::borrow(&it).clone())))
                }
            }
        }
    }
}
