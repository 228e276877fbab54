//! `minilist._native`: the package's classes, as a host of the shared library.
//!
//! `py` and `library` fence off the two C interfaces. `value`, `direct` and `callback` carry values
//! and calls across. `storage` owns lists and reports cycles, and `turns` makes threads wait. The
//! rest are the classes, which convert arguments and call the library.

/// Declares the table of the library's functions, which `sys` lists.
macro_rules! exports {
    ($($name:ident: $type:ty,)*) => {
        pub struct Exports {
            $(pub $name: $type,)*
        }

        impl Exports {
            /// # Safety
            /// `find` gives the address of the function with that name.
            pub unsafe fn find(
                find: impl Fn(&str) -> Result<*mut c_void, String>,
            ) -> Result<Exports, String> {
                // SAFETY: each function has the type that the header gives it.
                unsafe {
                    Ok(Exports {
                        $($name: std::mem::transmute::<*mut c_void, $type>(find(stringify!($name))?),)*
                    })
                }
            }
        }
    };
}

#[macro_use]
mod py;
#[rustfmt::skip]
mod sys;
#[macro_use]
mod library;
#[macro_use]
mod callback;

mod bridge;
mod collect;
mod compare;
mod direct;
mod doomed;
mod errors;
mod helpers;
mod items;
mod iterators;
mod list;
mod list_order;
mod node;
mod numpy;
mod object_class;
mod ordering;
mod plan;
mod rng;
mod seq;
mod slice;
mod storage;
mod turns;
mod value;
mod view;
mod walker;
mod weak;
mod zero_based;
mod zero_based_slices;
mod zero_based_sort;

/// What every file uses.
mod prelude {
    pub(crate) use crate::library::{self, Argument, Count, List, Null, Owned, check, exports};
    pub(crate) use crate::py::{
        self, Answer, Class, Guarded, Obj, Raised, Ref, Res, Spec, Static, TypeCell, Visitor, ffi,
    };
    pub(crate) use crate::storage::Storage;
    pub(crate) use crate::sys::*;
    pub(crate) use crate::turns::{self, Hold};
    pub(crate) use crate::value::{Lent, Nan, Value};
    pub(crate) use crate::view::{Origin, View};
    pub(crate) use crate::walker::{self, Walker};
    pub(crate) use crate::{errors, helpers};
}

use prelude::*;
use std::ptr::null_mut;

static mut DEFINITION: ffi::PyModuleDef = ffi::PyModuleDef {
    m_base: ffi::PyModuleDef_HEAD_INIT,
    m_name: c"minilist._native".as_ptr(),
    m_doc: c"The classes of the minilist package.".as_ptr(),
    // The state is in statics, so Python initializes the module once for each process.
    m_size: -1,
    m_methods: null_mut(),
    m_slots: null_mut(),
    m_traverse: None,
    m_clear: None,
    m_free: None,
};

fn load_library() -> Res<Obj> {
    let finder = Obj::import(c"minilist._library")?;
    match finder.attr(c"ENCODED_PATH")?.with_bytes(|path| Ok(library::load(path)))? {
        Ok(version) => Obj::text(version),
        Err(problem) => finder.attr(c"refuse")?.call1(&Obj::text(problem)?),
    }
}

fn initialize() -> Res<Obj> {
    /// Another copy of the package must share the classes, since lists know them by address.
    static MODULE: Guarded<Option<Obj>> = Guarded::new(None);
    if let Some(module) = MODULE.get() {
        return Ok(module);
    }
    let version = load_library()?;
    direct::register()?;
    py::find_vectorcall();
    helpers::load()?;
    // SAFETY: the definition is static, and the call gives a new reference or raises.
    let module = unsafe { Obj::own(ffi::PyModule_Create(&raw mut DEFINITION)) }?;
    module.set_attr(c"VERSION", &version)?;
    for add in [
        errors::add_classes,
        storage::add_class,
        list::add_class,
        zero_based::add_class,
        iterators::add_classes,
        node::add_class,
        slice::add_class,
        plan::add_class,
        seq::add_classes,
        rng::add_class,
        bridge::add_functions,
    ] {
        add(&module)?;
    }
    MODULE.set(Some(module.clone()));
    Ok(module)
}

/// Python calls this, with the GIL, to import the module.
#[unsafe(no_mangle)]
extern "C" fn PyInit__native() -> *mut ffi::PyObject {
    py::respond(initialize())
}
