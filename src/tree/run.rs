//! A view of consecutive elements in one leaf, and primitives on slices of cells.

use super::Element;
use std::cell::Cell;

#[derive(Clone, Copy)]
pub enum Kinds<'a> {
    All(u8),
    Each(&'a [Cell<u8>]),
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub bits: &'a [Cell<u64>],
    pub kinds: Kinds<'a>,
}

impl<'a> Run<'a> {
    pub const EMPTY: Run<'static> = Run { bits: &[], kinds: Kinds::All(0) };

    #[inline]
    pub fn len(self) -> usize {
        self.bits.len()
    }

    #[inline]
    pub fn get(self, offset: usize) -> Element {
        let kind = match self.kinds {
            Kinds::All(kind) => kind,
            Kinds::Each(kinds) => kinds[offset].get(),
        };
        Element { kind: kind.into(), bits: self.bits[offset].get() }
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Element> + use<'a> {
        (0..self.len()).map(move |offset| self.get(offset))
    }

    /// The kind of every element, if they share one.
    pub fn kind(self) -> Option<u8> {
        match self.kinds {
            Kinds::All(kind) => Some(kind),
            Kinds::Each(kinds) => {
                let first = kinds.first()?.get();
                kinds.iter().all(|kind| kind.get() == first).then_some(first)
            }
        }
    }
}

/// memmove: the slices may overlap.
#[inline]
pub fn copy_cells<T: Copy>(from: &[Cell<T>], to: &[Cell<T>]) {
    assert!(from.len() == to.len());
    // SAFETY: both ranges are in bounds, and cells may be written through a shared reference.
    unsafe { std::ptr::copy(from.as_ptr(), to.as_ptr().cast_mut(), from.len()) }
}

pub fn reverse_cells<T: Copy>(cells: &[Cell<T>]) {
    let (low, high) = cells.split_at(cells.len() / 2);
    for (a, b) in low.iter().zip(high.iter().rev()) {
        a.set(b.replace(a.get()));
    }
}
