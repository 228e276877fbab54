//! Objects that cannot lie on a cycle which the collector could free.
//!
//! An object that is acyclic stays so. Python refills a tuple, and tracks it again, only while it has
//! the sole reference. One that a search gave up on may turn acyclic, but not between the passes of
//! a collection that count references.

use super::ffi::{self, PyObject, PyTypeObject};
use super::{Global, Obj, Res};
use std::ffi::{c_int, c_void};

/// From 3.13 a `Decimal` takes part in collection, though it refers to nothing but its class.
static DECIMAL: Global<Option<*mut PyTypeObject>> = Global::new(None);

/// Makes a `Decimal` count as acyclic from now on, if the program has imported the class.
pub fn find_decimal() -> Res<()> {
    if DECIMAL.get().is_none() {
        // The module's twin in plain Python has a class that can change.
        // SAFETY: it is given a live class.
        let flags = |class: &*mut _| unsafe { ffi::PyType_GetFlags(*class) };
        let class = Obj::imported_class("_decimal", c"Decimal")?;
        DECIMAL.set(class.filter(|class| flags(class) & ffi::Py_TPFLAGS_IMMUTABLETYPE != 0));
    }
    Ok(())
}

/// How much further a search may go. It gives up rather than overflow the stack, or read one large
/// part again for each of the many elements that have it, at every collection.
struct Allowance {
    depth: isize,
    items: isize,
}

/// A `visitproc` that gives 0 for an acyclic object. Its argument is an `Allowance`.
unsafe extern "C" fn search(object: *mut PyObject, argument: *mut c_void) -> c_int {
    let left = argument.cast::<Allowance>();
    // SAFETY: the object is live, and no reference to the allowance spans a call. Both classes have
    // a length, and a `tp_traverse` that shows each item. Neither has any other effect.
    unsafe {
        let class = ffi::Py_TYPE(object);
        if class == &raw mut ffi::PyTuple_Type {
            // The collector stops tracking a tuple once it has seen as much.
            if ffi::PyObject_GC_IsTracked(object) == 0 {
                return 0;
            }
        } else if class != &raw mut ffi::PyFrozenSet_Type {
            return c_int::from(ffi::PyType_IS_GC(class) != 0 && Some(class) != DECIMAL.get());
        }
        let items = (*left).items - ffi::PyObject_Size(object);
        if (*left).depth == 0 || items < 0 {
            return 1;
        }
        let traverse: ffi::traverseproc =
            std::mem::transmute(ffi::PyType_GetSlot(class, ffi::Py_tp_traverse));
        *left = Allowance { depth: (*left).depth - 1, items };
        let found = traverse(object, search, argument);
        (*left).depth += 1;
        found
    }
}

impl Obj {
    /// True for an object that shows the collector no references, and for a tuple or frozenset of
    /// acyclic objects. It allocates nothing and runs no Python code.
    #[inline]
    pub fn is_acyclic(&self) -> bool {
        let mut allowance = Allowance { depth: 32, items: 2000 };
        // SAFETY: the object is live.
        unsafe { search(self.ptr(), (&raw mut allowance).cast()) == 0 }
    }
}
