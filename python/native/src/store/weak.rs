//! Keeping nodes and slices, which do not own their list, out of garbage that is being cleared.
//!
//! The collector runs the finalizers of what it finds unreachable, and those may use their nodes.
//! It then traverses each such object once, and once more if a finalizer revived it. Last it clears
//! the dead ones, which can run the finalizer of some older object. A node must not lead that code to
//! an object that has been cleared, so by then it is detached.

use super::storage;
use crate::host::library::Handle;
use crate::host::prelude::*;
use std::cell::Cell;

/// How many lists are `Stage::Dead`.
static DEAD_LISTS: Guarded<usize> = Guarded::new(0);

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Live,
    Finalized,
    Dead,
}

/// What the collector has decided about one list.
#[derive(Default)]
pub struct Fate(Cell<Stage>);

impl Fate {
    pub fn note_finalizer(&self) {
        self.0.set(Stage::Finalized);
    }

    #[inline]
    pub fn note_traversal(&self) {
        if !self.take_death() && self.0.get() == Stage::Finalized {
            self.0.set(Stage::Dead);
            DEAD_LISTS.with(|count| *count += 1);
        }
    }

    /// Whether the list was marked as dead. It no longer is.
    #[inline]
    pub fn take_death(&self) -> bool {
        let is_dead = self.0.get() == Stage::Dead;
        if is_dead {
            self.0.set(Stage::Live);
            DEAD_LISTS.with(|count| *count -= 1);
        }
        is_dead
    }
}

/// The handle of a node or a slice.
pub struct Weak<T: Handle>(Owned<T>);

impl<T: Handle> Weak<T> {
    pub fn new(handle: Owned<T>) -> Self {
        Weak(handle)
    }

    #[inline(always)]
    pub fn get(&self) -> &Owned<T> {
        if DEAD_LISTS.get() > 0 {
            storage::detach_dead_nodes();
        }
        &self.0
    }
}
