//! A view of consecutive elements in one leaf, and primitives on slices of cells.

use super::{Element, MIXED};
use std::cell::Cell;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Kinds<'a> {
    All(u8),
    Each(&'a [Cell<u8>]),
}

impl<'a> Kinds<'a> {
    #[inline]
    pub fn slice(self, offsets: Range<usize>) -> Kinds<'a> {
        match self {
            Kinds::All(_) => self,
            Kinds::Each(kinds) => Kinds::Each(&kinds[offsets]),
        }
    }

    /// The kind that they all are. `MIXED` if they differ, or none is listed.
    #[inline]
    pub fn shared(self) -> u8 {
        match self {
            Kinds::All(kind) => kind,
            Kinds::Each([]) => MIXED,
            Kinds::Each(kinds) => {
                // SAFETY: nothing writes the cells during the comparison.
                let bytes = unsafe { &*(std::ptr::from_ref(kinds) as *const [u8]) };
                if bytes[1..] == bytes[..bytes.len() - 1] { bytes[0] } else { MIXED }
            }
        }
    }

    /// The highest of them.
    #[inline]
    pub fn highest(self) -> u8 {
        match self {
            Kinds::All(kind) => kind,
            Kinds::Each(kinds) => kinds.iter().fold(0, |highest, kind| highest.max(kind.get())),
        }
    }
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

    /// Cannot panic.
    #[inline(always)]
    pub fn get(self, offset: usize) -> Option<Element> {
        let bits = self.bits.get(offset)?.get();
        let kind = match self.kinds {
            Kinds::All(kind) => kind,
            Kinds::Each(kinds) => kinds.get(offset)?.get(),
        };
        Some(Element { kind: kind.into(), bits })
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Element> + use<'a> {
        (0..self.len()).map(move |offset| self.get(offset).expect("each element has a kind"))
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
