//! The package's Python functions that this module calls, and its exception classes.
//!
//! They are found on import, since nothing can be imported while the interpreter shuts down.

use crate::py::prelude::*;

pub struct Helper(Guarded<Option<Obj>>);

impl Helper {
    pub fn function(&self) -> Obj {
        self.0.get().unwrap_or_else(Obj::none)
    }

    pub fn call<const N: usize>(&self, arguments: &[&Obj; N]) -> Res<Obj> {
        self.function().call(arguments)
    }

    pub fn raise(&self, message: &str) -> Raised {
        py::raise(&self.function(), format_args!("{message}"))
    }
}

macro_rules! helpers {
    ($($helper:ident = $module:literal, $name:literal;)*) => {
        $(pub static $helper: Helper = Helper(Guarded::new(None));)*

        pub fn load() -> Res<()> {
            $($helper.0.set(Some(Obj::import($module)?.attr($name)?));)*
            Ok(())
        }
    };
}
helpers! {
    BUSY = c"minilist._errors", c"BusyError";
    DETACHED = c"minilist._errors", c"DetachedError";
    FROZEN = c"minilist._errors", c"FrozenError";
    PAUSE = c"minilist._support", c"pause";
    ENDED_ITERATOR = c"minilist._support", c"ended_iterator";
    SORTED_INDICES = c"minilist._support", c"sorted_indices";
    NEXT_BATCH = c"minilist._support", c"next_batch";
    REDUCERS = c"copyreg", c"dispatch_table";
    SORTED_LIKE = c"minilist._sorted_state", c"like";
    NUMBERS_IN = c"minilist._buffers", c"numbers_in";
    HEAD = c"minilist._buffers", c"head";
    DUPLICATE = c"minilist._state", c"duplicate";
    REDUCE_SIMPLY = c"minilist._state", c"reduce_simply";
    REDUCE_WHOLE = c"minilist._state", c"reduce_whole";
    NODE_IN = c"minilist._state", c"node_in";
    SIZE_OF = c"sys", c"getsizeof";
    LENGTH_HINT = c"operator", c"length_hint";
}
