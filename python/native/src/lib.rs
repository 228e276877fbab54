//! `minilist._native`: the package's classes, as a host of the shared library.
//!
//! Each folder uses only those that are declared before it. `docs/design.md` says what they do.

#[macro_use]
mod py;

#[macro_use]
mod host;

mod store;

mod items;

mod classes;

use host::prelude::*;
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
    host::direct::register()?;
    py::find_vectorcall();
    helpers::load()?;
    // SAFETY: the definition is static, and the call gives a new reference or raises.
    let module = unsafe { Obj::own(ffi::PyModule_Create(&raw mut DEFINITION)) }?;
    module.set_attr(c"VERSION", &version)?;
    for add in [errors::add_classes, store::add_classes, items::add_classes, classes::add_all] {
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
