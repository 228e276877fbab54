//! Who owns a library list, and what the collector and C code may do with it.

pub mod storage;
pub mod view;
pub mod weak;

use crate::host::prelude::*;

pub fn add_classes(module: &Obj) -> Res<()> {
    storage::add_class(module)
}

/// What the layers above use everywhere.
pub mod prelude {
    pub(crate) use super::storage::Storage;
    pub(crate) use super::view::{Origin, View};
    pub(crate) use crate::host::prelude::*;
}
