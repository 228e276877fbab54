//! A view of consecutive elements in one leaf.

use super::{Element, MIXED};
use crate::abi::{LAST_KIND, MINI_KIND_POINTER, MINI_KIND_STRING};
use std::num::NonZeroU16;
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Kinds<'a> {
    All(u8),
    Each(&'a [u8]),
}

impl<'a> Kinds<'a> {
    pub fn slice(self, offsets: Range<usize>) -> Kinds<'a> {
        match self {
            Kinds::All(_) => self,
            Kinds::Each(kinds) => Kinds::Each(&kinds[offsets]),
        }
    }

    /// The kind that they all are. `MIXED` if they differ, or none is listed.
    pub fn shared(self) -> u8 {
        match self {
            Kinds::All(kind) => kind,
            Kinds::Each([]) => MIXED,
            Kinds::Each(kinds) if kinds[1..] == kinds[..kinds.len() - 1] => kinds[0],
            Kinds::Each(_) => MIXED,
        }
    }

    /// The same kinds, as `All` if they are alike.
    pub fn simplified(self) -> Kinds<'a> {
        match self.shared() {
            MIXED => self,
            kind => Kinds::All(kind),
        }
    }

    /// The highest of them.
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

    pub fn len(self) -> usize {
        self.bits.len()
    }

    /// Cannot panic.
    pub fn get(self, offset: usize) -> Option<Element> {
        let bits = *self.bits.get(offset)?;
        let kind = match self.kinds {
            Kinds::All(kind) => kind,
            Kinds::Each(kinds) => *kinds.get(offset)?,
        };
        Some(Element { kind: kind.into(), bits })
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = Element> + use<'a> {
        (0..self.len()).map(move |offset| self.get(offset).expect("each element has a kind"))
    }
}

/// A set of kinds, with a bit for each. Its top bit is always set, so that an `Option` of it is no
/// larger.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct KindSet(NonZeroU16);

impl Default for KindSet {
    fn default() -> KindSet {
        KindSet(const { NonZeroU16::new(1 << 15).unwrap() })
    }
}

impl KindSet {
    /// The counted kinds start at 16, and have the bits from 8 on. The others have their own numbers.
    const GAP: u8 = {
        assert!(MINI_KIND_POINTER < 8 && MINI_KIND_STRING == 16 && LAST_KIND - 8 < 15);
        8
    };

    pub fn of(run: Run<'_>) -> KindSet {
        let bit = |&kind: &u8| 1 << if kind < Self::GAP { kind } else { kind - Self::GAP };
        let bits: u16 = match run.kinds {
            _ if run.bits.is_empty() => 0,
            Kinds::All(kind) => bit(&kind),
            Kinds::Each(kinds) => kinds.iter().map(bit).fold(0, |all, bit| all | bit),
        };
        KindSet(KindSet::default().0 | bits)
    }

    pub fn union(self, other: KindSet) -> KindSet {
        KindSet(self.0 | other.0)
    }

    /// The set as a mask that has the bit `1 << kind` for each kind.
    pub fn mask(self) -> u64 {
        let [low, high] = (self.0.get() ^ KindSet::default().0.get()).to_le_bytes();
        u64::from(low) | u64::from(high) << (2 * Self::GAP)
    }
}
