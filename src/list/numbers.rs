//! Between lists and C arrays of numbers.

use super::{List, lend};
use crate::abi::{MINI_KIND_INT, MINI_KIND_REAL};
use crate::error::{Result, error};
use crate::memory::Store;
use crate::tree::{Kinds, Run, Side};
use std::cell::Cell;
use std::ops::Range;

/// A C number. Each conversion gives a result and whether it fitted. A loop can then check once at
/// its end, which lets the compiler vectorise it.
pub trait Number: Copy + Default {
    const KIND: u8;
    fn to_bits(self) -> (u64, bool);
    fn from_bits(bits: u64) -> (Self, bool);
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Number for $type {
            const KIND: u8 = MINI_KIND_INT;
            fn to_bits(self) -> (u64, bool) {
                (self as u64, i128::from(self) <= i64::MAX.into())
            }
            fn from_bits(bits: u64) -> (Self, bool) {
                (bits as Self, Self::try_from(bits as i64).is_ok())
            }
        }
    )*};
}
integers!(i8, u8, i16, u16, i32, u32, i64, u64);

macro_rules! reals {
    ($($type:ty),*) => {$(
        impl Number for $type {
            const KIND: u8 = MINI_KIND_REAL;
            fn to_bits(self) -> (u64, bool) {
                (f64::from(self).to_bits(), true)
            }
            fn from_bits(bits: u64) -> (Self, bool) {
                (f64::from_bits(bits) as Self, true)
            }
        }
    )*};
}
reals!(f32, f64);

/// Stores what `convert` makes of each item, and says whether all of them fitted.
#[inline]
fn convert_all<A, B: Copy>(
    from: impl Iterator<Item = A>,
    to: &[Cell<B>],
    convert: impl Fn(A) -> (B, bool),
) -> bool {
    to.iter().zip(from).fold(true, |all_fit, (cell, item)| {
        let (converted, fits) = convert(item);
        cell.store(converted);
        all_fit & fits
    })
}

/// Converts a run into the start of `out`, and says whether every number fitted.
fn read_run<T: Number>(run: Run<'_>, out: &[Cell<T>]) -> Result<bool> {
    if matches!(run.kinds, Kinds::All(kind) if kind == T::KIND) {
        return Ok(convert_all(run.bits.iter().copied(), out, T::from_bits));
    }
    let is_readable = |kind: u8| kind == T::KIND || kind == MINI_KIND_INT;
    if let Some(other) = run.iter().find(|element| !is_readable(element.kind as u8)) {
        return Err(lend(other).is_not(T::KIND));
    }
    Ok(convert_all(run.iter(), out, |element| {
        let is_int_as_real = element.kind != u64::from(T::KIND);
        T::from_bits(if is_int_as_real {
            (element.bits as i64 as f64).to_bits()
        } else {
            element.bits
        })
    }))
}

impl List {
    pub fn put_numbers<T: Number>(&self, numbers: &[T]) -> Result<()> {
        self.add_uncounted(Side::Back, numbers.len(), |tree| {
            let mut all_fit = true;
            tree.extend(Kinds::All(T::KIND), numbers.len(), |done, slots| {
                slots.convert(&numbers[done..], |number| {
                    let (bits, fits) = number.to_bits();
                    all_fit &= fits;
                    bits
                })
            })?;
            all_fit.then_some(()).ok_or(error!(
                MINI_ERR_LIMIT,
                "a number in the array does not fit a signed 64-bit integer"
            ))
        })
    }

    /// Appends `count` integers that are `step` apart. The caller has checked that none overflows.
    pub fn put_progression(&self, first: i64, step: i64, count: usize) -> Result<()> {
        self.add_uncounted(Side::Back, count, |tree| {
            Ok(tree.extend(Kinds::All(MINI_KIND_INT), count, |done, slots| {
                let term = |at: usize| first.wrapping_add(step.wrapping_mul(at as i64));
                slots.fill(|offset| term(done + offset) as u64)
            })?)
        })
    }

    /// Copies the numbers at `positions` into `out`. An array of reals accepts integers too.
    pub fn read_numbers<T: Number>(
        &self,
        positions: Range<usize>,
        mut out: &[Cell<T>],
    ) -> Result<()> {
        self.each_run(positions, |run| {
            if !read_run(run, out)? {
                let misfit =
                    run.iter().find(|element| !T::from_bits(element.bits).1).unwrap_or_default();
                return Err(error!(
                    MINI_ERR_RANGE,
                    "{} does not fit the array's type", misfit.bits
                ));
            }
            out = &out[run.len()..];
            Ok(())
        })
    }
}
