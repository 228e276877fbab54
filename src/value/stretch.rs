//! Consecutive items of any stored sequence, in one form, so that one loop serves them all.
//!
//! Invariant: `left` valid values are lent for `'a`. The next has its kind at `kind` and its bits at
//! `bits`, and each later one is a step further on.

use super::{Lent, Value};
use crate::abi::{MINI_KIND_INT, mini_value};
use crate::tree::{Kinds, Run};
use std::marker::PhantomData;
use std::mem::offset_of;

/// Each byte at its own index, so that one kind for all is a column with a step of 0.
static BYTES: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < bytes.len() {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

#[derive(Clone)]
pub struct Stretch<'a> {
    kind: *const u8,
    bits: *const u64,
    /// In bytes.
    kind_step: isize,
    bits_step: isize,
    left: usize,
    lent: PhantomData<&'a Value>,
}

impl<'a> Stretch<'a> {
    /// # Safety
    /// The elements are valid values, and stay alive for `'a`.
    #[inline]
    pub unsafe fn of_run(run: Run<'a>) -> Stretch<'a> {
        let (kind, kind_step) = match run.kinds {
            Kinds::All(kind) => (std::ptr::from_ref(&BYTES[usize::from(kind)]), 0),
            Kinds::Each(kinds) => (kinds[..run.len()].as_ptr(), 1),
        };
        let (bits, bits_step) = (run.bits.as_ptr(), size_of::<u64>() as isize);
        Stretch { kind, bits, kind_step, bits_step, left: run.len(), lent: PhantomData }
    }

    #[inline]
    pub fn of_ints(ints: &'a [i64]) -> Stretch<'a> {
        // SAFETY: the two types have one layout, and any bits are a valid integer.
        unsafe {
            let bits = std::slice::from_raw_parts(ints.as_ptr().cast(), ints.len());
            Stretch::of_run(Run { bits, kinds: Kinds::All(MINI_KIND_INT) })
        }
    }

    #[inline]
    pub fn of_values(values: &'a [Value]) -> Stretch<'a> {
        const LOW_BYTE: usize = if cfg!(target_endian = "big") { size_of::<u64>() - 1 } else { 0 };
        let (first, step) = (values.as_ptr(), size_of::<Value>() as isize);
        Stretch {
            kind: first.wrapping_byte_add(offset_of!(mini_value, kind) + LOW_BYTE).cast(),
            bits: first.wrapping_byte_add(offset_of!(mini_value, bits)).cast(),
            kind_step: step,
            bits_step: step,
            left: values.len(),
            lent: PhantomData,
        }
    }

    /// The kind and the bits of the items, if they are stored as an array of one kind.
    #[inline]
    pub fn packed(&self) -> Option<(u8, &'a [u64])> {
        let is_packed = self.kind_step == 0 && self.bits_step == size_of::<u64>() as isize;
        // SAFETY: by the invariant, with these steps. A kind with no step is in `BYTES`.
        is_packed.then(|| unsafe { (*self.kind, std::slice::from_raw_parts(self.bits, self.left)) })
    }

    /// The same items, last first.
    #[inline]
    pub fn reversed(self) -> Stretch<'a> {
        let last = self.left as isize - 1;
        Stretch {
            kind: self.kind.wrapping_byte_offset(last * self.kind_step),
            bits: self.bits.wrapping_byte_offset(last * self.bits_step),
            kind_step: -self.kind_step,
            bits_step: -self.bits_step,
            ..self
        }
    }
}

impl<'a> Iterator for Stretch<'a> {
    type Item = Lent<'a>;

    #[inline]
    fn next(&mut self) -> Option<Lent<'a>> {
        self.left = self.left.checked_sub(1)?;
        // SAFETY: by the invariant.
        let item = unsafe { Lent::new(mini_value { kind: (*self.kind).into(), bits: *self.bits }) };
        self.kind = self.kind.wrapping_byte_offset(self.kind_step);
        self.bits = self.bits.wrapping_byte_offset(self.bits_step);
        Some(item)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Stretch<'_> {}
