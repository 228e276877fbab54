//! Writing to cells that may be uninitialised.

use crate::cpu::accelerated;
use std::cell::Cell;

/// Writes each cell from the item beside it, and reads none of them.
#[inline]
pub fn store_all<T: Copy>(cells: &[Cell<T>], items: &[T]) {
    assert!(cells.len() == items.len());
    // SAFETY: both are in bounds, and cells may be written through a shared reference.
    unsafe { std::ptr::copy(items.as_ptr(), cells.as_ptr().cast_mut().cast(), items.len()) }
}

/// memmove, within some cells.
#[inline]
pub fn shift_cells<T: Copy>(cells: &[Cell<T>], from: usize, to: usize, count: usize) {
    let (from, to) = (&cells[from..][..count], &cells[to..][..count]);
    // SAFETY: as in `store_all`.
    unsafe { std::ptr::copy(from.as_ptr(), to.as_ptr().cast_mut(), count) }
}

/// The cells are initialised.
pub fn reverse_cells<T: Copy>(cells: &[Cell<T>]) {
    // SAFETY: cells may be written through a shared reference, and nothing else uses them meanwhile.
    let items = unsafe {
        std::slice::from_raw_parts_mut(cells.as_ptr().cast_mut().cast::<T>(), cells.len())
    };
    if items.len() < 32 {
        items.reverse()
    } else {
        accelerated(
            #[inline(always)]
            || items.reverse(),
        )
    }
}

/// Cells that may be uninitialised. They can only be written, and all at once.
pub struct Blank<'a, T>(&'a [Cell<T>]);

/// Shows that a `Blank` has been written.
pub struct Filled(());

impl<'a, T: Copy> Blank<'a, T> {
    pub fn new(cells: &'a [Cell<T>]) -> Self {
        Blank(cells)
    }

    /// Takes the first of the items, of which there are enough.
    #[inline]
    pub fn copy(self, items: &[T]) -> Filled {
        store_all(self.0, &items[..self.0.len()]);
        Filled(())
    }

    /// As `copy`, with each item converted.
    #[inline]
    pub fn convert<S>(self, items: &[S], mut convert: impl FnMut(&S) -> T) -> Filled {
        let items = &items[..self.0.len()];
        self.fill(|offset| convert(&items[offset]))
    }

    #[inline]
    pub fn fill(self, mut item_at: impl FnMut(usize) -> T) -> Filled {
        (0..self.0.len()).for_each(|offset| self.0[offset].store(item_at(offset)));
        Filled(())
    }
}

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
