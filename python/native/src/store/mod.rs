//! Who owns a library list, and what the collector and C code may do with it.

mod cycles;
pub mod fate;
pub mod follower;
mod registry;
mod sharing;
pub mod storage;
mod tags;
mod versions;
pub mod view;

use crate::host::prelude::*;

pub fn add_classes(module: &Obj) -> Res<()> {
    fate::prepare()?;
    storage::add_class(module)
}

/// What the layers above use everywhere.
pub mod prelude {
    pub(crate) use super::follower::Follower;
    pub(crate) use super::storage::Storage;
    pub(crate) use super::view::{Origin, View};
    pub(crate) use crate::host::prelude::*;
}
