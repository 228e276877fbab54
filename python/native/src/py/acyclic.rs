//! Objects that cannot lie on a cycle which the collector could free.
//!
//! The answer depends only on what never changes, so an object that is acyclic stays so.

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

/// How much further a search may go. It gives up rather than overflow the stack, or take
/// exponential time over tuples that share their parts.
struct Allowance {
    depth: u32,
    containers: u32,
}

/// A `visitproc` that gives 0 for an acyclic object. Its argument is an `Allowance`.
unsafe extern "C" fn search(object: *mut PyObject, argument: *mut c_void) -> c_int {
    let (left, immutable) = (
        argument.cast::<Allowance>(),
        [&raw mut ffi::PyTuple_Type, &raw mut ffi::PyFrozenSet_Type],
    );
    // SAFETY: the object is live, and no reference to the allowance spans a call. Both classes have
    // a `tp_traverse`, which shows each item and has no other effect.
    unsafe {
        let class = ffi::Py_TYPE(object);
        if ffi::PyType_IS_GC(class) == 0 || Some(class) == DECIMAL.get() {
            return 0;
        }
        if !immutable.contains(&class) || (*left).depth == 0 || (*left).containers == 0 {
            return 1;
        }
        let traverse: ffi::traverseproc =
            std::mem::transmute(ffi::PyType_GetSlot(class, ffi::Py_tp_traverse));
        *left = Allowance { depth: (*left).depth - 1, containers: (*left).containers - 1 };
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
        let mut allowance = Allowance { depth: 32, containers: 10_000 };
        // SAFETY: the object is live. The collector stops tracking a tuple once it has seen as much.
        unsafe {
            (self.class() == &raw mut ffi::PyTuple_Type
                && ffi::PyObject_GC_IsTracked(self.ptr()) == 0)
                || search(self.ptr(), (&raw mut allowance).cast()) == 0
        }
    }
}
