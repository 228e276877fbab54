//! A view of consecutive elements in one leaf.

use super::{Element, MIXED};
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Kinds<'a> {
    All(u8),
    Each(&'a [u8]),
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
            Kinds::Each(kinds) if kinds[1..] == kinds[..kinds.len() - 1] => kinds[0],
            Kinds::Each(_) => MIXED,
        }
    }

    /// The highest of them.
    #[inline]
    pub fn highest(self) -> u8 {
        match self {
            Kinds::All(kind) => kind,
            Kinds::Each(kinds) => kinds.iter().fold(0, |highest, &kind| highest.max(kind)),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub bits: &'a [u64],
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
        let bits = *self.bits.get(offset)?;
        let kind = match self.kinds {
            Kinds::All(kind) => kind,
            Kinds::Each(kinds) => *kinds.get(offset)?,
        };
        Some(Element { kind: kind.into(), bits })
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Element> + use<'a> {
        (0..self.len()).map(move |offset| self.get(offset).expect("each element has a kind"))
    }
}
