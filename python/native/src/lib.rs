//! `minilist._native`: the package's classes, as a host of the shared library.
//!
//! Each folder uses only those that are declared before it. `CONTRIBUTING.md` says what they do.

#[macro_use]
mod py;

#[macro_use]
mod host;

mod store;

mod items;

mod classes;

use host::prelude::*;
use std::ptr::null_mut;

static mut SLOTS: [ffi::PyModuleDef_Slot; 2] = [
    ffi::PyModuleDef_Slot {
        slot: ffi::Py_mod_exec,
        value: slot!(status |module: &Obj| fill(module)),
    },
    ffi::PyModuleDef_Slot { slot: 0, value: null_mut() },
];

/// With slots, Python runs `fill` for every import, in the interpreter that asked for it.
static mut DEFINITION: ffi::PyModuleDef = ffi::PyModuleDef {
    m_base: ffi::PyModuleDef_HEAD_INIT,
    m_name: c"minilist._native".as_ptr(),
    m_doc: c"The classes of the minilist package.".as_ptr(),
    m_size: 0,
    m_methods: null_mut(),
    m_slots: (&raw mut SLOTS).cast(),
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

fn fill(module: &Obj) -> Res<()> {
    /// Another copy of the package must share the classes, since lists know them by address.
    static NAMES: Guarded<Option<Obj>> = Guarded::new(None);
    py::interpreter::claim()?;
    let names = module.attr(c"__dict__")?;
    if let Some(first) = NAMES.get() {
        return names.add_missing(&first);
    }
    module.set_attr(c"VERSION", &load_library()?)?;
    host::direct::register()?;
    turns::watch_forks()?;
    py::find_vectorcall();
    helpers::load()?;
    for add in [store::add_classes, items::add_classes, classes::add_all] {
        add(module)?;
    }
    NAMES.set(Some(names.attr(c"copy")?.call(&[])?));
    Ok(())
}

/// Python calls this to import the module.
#[unsafe(no_mangle)]
extern "C" fn PyInit__native() -> *mut ffi::PyObject {
    if py::interpreter::refuses_free_threading() {
        return null_mut();
    }
    // SAFETY: the definition is static.
    unsafe { ffi::PyModuleDef_Init(&raw mut DEFINITION) }
}
