//! State that the GIL guards.
//!
//! The GIL keeps other threads out, by the crate's invariant. Within a thread these are the standard
//! library's cells, so they give no two references that conflict.

use std::cell::{Cell, RefCell};

/// A closure that is given the contents must run no Python code, and so drop no object. One that
/// came back to the cell to change it would panic.
#[derive(Default)]
pub struct Guarded<T>(RefCell<T>);

// SAFETY: only the thread that has the GIL gets at the contents.
unsafe impl<T> Sync for Guarded<T> {}

impl<T> Guarded<T> {
    pub const fn new(contents: T) -> Self {
        Guarded(RefCell::new(contents))
    }

    #[inline(always)]
    pub fn with<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        change(&mut self.0.borrow_mut())
    }

    #[inline(always)]
    pub fn read<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(&self.0.borrow())
    }

    #[inline(always)]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.read(T::clone)
    }

    /// The old contents are dropped last, since that may run Python code.
    #[inline(always)]
    pub fn set(&self, contents: T) {
        drop(self.0.replace(contents));
    }
}

/// A plain value in a static. It is never lent, so using it needs no check.
pub struct Global<T>(Cell<T>);

// SAFETY: only the thread that has the GIL gets at the contents.
unsafe impl<T> Sync for Global<T> {}

impl<T: Copy> Global<T> {
    pub const fn new(contents: T) -> Self {
        Global(Cell::new(contents))
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.0.get()
    }

    #[inline(always)]
    pub fn set(&self, contents: T) {
        self.0.set(contents);
    }
}
