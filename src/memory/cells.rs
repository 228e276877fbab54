//! Writing to cells that may be uninitialised.

use std::cell::Cell;

pub trait Store<T> {
    /// `Cell::set` reads the old value. This does not.
    fn store(&self, value: T);
}

impl<T: Copy> Store<T> for Cell<T> {
    #[inline(always)]
    fn store(&self, value: T) {
        // SAFETY: a cell may be written through a shared reference, and lends none to its value.
        unsafe { self.as_ptr().write(value) }
    }
}
