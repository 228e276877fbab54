//! Sum, product, minimum and maximum, with loops over the packed leaves of a list.
#![forbid(unsafe_code)]

use crate::abi::{MINI_KIND_INT, MINI_KIND_REAL};
use crate::cpu::accelerated;
use crate::error::{Error, OVERFLOW, Result, error};
use crate::seq::{Demand, Reader};
use crate::value::callback::Order;
use crate::value::{Stretch, Value, View};
use std::cmp::Ordering;

/// A running result: exact until the first real. Only the final one has to fit 64 bits.
#[derive(Clone, Copy)]
enum Total {
    Int(i128),
    /// A product of integers that only a 0 can bring back into range.
    Overflowed(f64),
    Real(f64),
}

impl Total {
    fn as_real(self) -> f64 {
        match self {
            Total::Int(int) => int as f64,
            Total::Overflowed(real) | Total::Real(real) => real,
        }
    }

    fn finish(self) -> Result<Value> {
        match self {
            Total::Int(int) => i64::try_from(int).map(Value::int).map_err(|_| OVERFLOW),
            Total::Overflowed(_) => Err(OVERFLOW),
            Total::Real(real) => Ok(Value::real(real)),
        }
    }

    #[inline]
    fn plus(self, item: &Value) -> Result<Total> {
        Ok(match (self, item.as_int()) {
            (Total::Int(sum), Some(int)) => Total::Int(sum + i128::from(int)),
            _ => Total::Real(self.as_real() + as_real(item)?),
        })
    }

    #[inline]
    fn times(self, item: &Value) -> Result<Total> {
        let rounded = || Ok::<_, Error>(self.as_real() * as_real(item)?);
        Ok(match (self, item.as_int()) {
            (Total::Real(_), _) | (_, None) => Total::Real(rounded()?),
            (_, Some(0)) => Total::Int(0),
            (Total::Int(product), Some(int)) => match product.checked_mul(int.into()) {
                Some(product) => Total::Int(product),
                None => Total::Overflowed(rounded()?),
            },
            _ => Total::Overflowed(rounded()?),
        })
    }

    #[inline]
    fn plus_all(self, mut items: Stretch<'_>) -> Result<Total> {
        Ok(match (self, items.packed()) {
            (Total::Int(sum), Some((MINI_KIND_INT, ints))) => {
                Total::Int(sum + accelerated(|| sum_ints(ints)))
            }
            (_, Some((MINI_KIND_REAL, reals))) => Total::Real(
                reals.iter().fold(self.as_real(), |sum, &bits| sum + f64::from_bits(bits)),
            ),
            _ => items.try_fold(self, |sum, item| sum.plus(&item))?,
        })
    }
}

fn as_real(item: &Value) -> Result<f64> {
    match item.view() {
        View::Int(int) => Ok(int as f64),
        View::Real(real) => Ok(real),
        _ => Err(error!(MINI_ERR_TYPE, "expected a number, got {kind}", item.described())),
    }
}

/// The exact sum of one leaf, in operations that every vector unit has.
#[inline]
fn sum_ints(words: &[u64]) -> i128 {
    // Flipping the sign bit adds 2^63 to each term, which makes it unsigned. The sum of the high
    // halves cannot wrap, and with the wrapped sum it gives that of the low halves.
    let (wrapped, high) =
        words.iter().map(|bits| *bits ^ 1 << 63).fold((0_u64, 0_u64), |(wrapped, high), term| {
            (wrapped.wrapping_add(term), high + (term >> 32))
        });
    let low = wrapped.wrapping_sub(high << 32);
    (i128::from(high) << 32) + i128::from(low) - ((words.len() as i128) << 63)
}

fn accumulate(
    items: &Value,
    start: i128,
    combine: impl Fn(Total, &Value) -> Result<Total>,
) -> Result<Value> {
    let (mut reader, mut total) = (Reader::open(items, Demand::Whole)?, Total::Int(start));
    reader.each(|item, _| combine(total, &item).map(|new| total = new))?;
    total.finish()
}

pub fn sum(items: &Value) -> Result<Value> {
    match items.view() {
        View::List(list) => {
            list.read().stretches().try_fold(Total::Int(0), Total::plus_all)?.finish()
        }
        _ => accumulate(items, 0, Total::plus),
    }
}

pub fn product(items: &Value) -> Result<Value> {
    accumulate(items, 1, Total::times)
}

/// The first item in `order`, the earliest among equals.
pub fn least(items: &Value, order: &Order) -> Result<Option<Value>> {
    if let (View::List(list), None, None) = (items.view(), order.compare, order.key) {
        let (reading, mut best) = (list.read(), None);
        for mut stretch in reading.stretches() {
            match accelerated(
                #[inline(always)]
                || least_packed(&stretch, order.descending),
            ) {
                Some(item) => offer(&mut best, &item, &item, order)?,
                None => stretch.try_for_each(|item| offer(&mut best, &item, &item, order))?,
            }
        }
        return Ok(best.map(|(_, item)| item));
    }
    let (mut reader, mut best) = (Reader::open(items, Demand::Whole)?, None);
    reader.each(|item, index| match order.key {
        Some(key) => offer(&mut best, &key.call(&item, index)?, &item, order),
        None => offer(&mut best, &item, &item, order),
    })?;
    Ok(best.map(|(_, item)| item))
}

/// Makes `item` the best so far if its key comes first. As a call, it adds 35 instructions to each.
#[inline(always)]
fn offer(
    best: &mut Option<(Value, Value)>,
    key: &Value,
    item: &Value,
    order: &Order,
) -> Result<()> {
    if best
        .as_ref()
        .map_or(Ok(true), |(best, _)| order.compare_keys(best, key).map(Ordering::is_gt))?
    {
        *best = Some((key.clone(), item.clone()));
    }
    Ok(())
}

/// `None` where the leaf needs a closer look: it holds other kinds, or a NaN.
#[inline(always)]
fn least_packed(items: &Stretch<'_>, descending: bool) -> Option<Value> {
    let int = |bits: u64| bits as i64;
    let (kind, words) = items.packed()?;
    match (kind, descending) {
        (MINI_KIND_INT, false) => Some(Value::int(reduce(words, int, i64::min)?)),
        (MINI_KIND_INT, true) => Some(Value::int(reduce(words, int, i64::max)?)),
        (MINI_KIND_REAL, _) => {
            let best = match descending {
                false => reduce(words, f64::from_bits, |a, b| if a < b { a } else { b })?,
                true => reduce(words, f64::from_bits, |a, b| if a > b { a } else { b })?,
            };
            let has_nan =
                words.iter().fold(false, |found, bits| found | f64::from_bits(*bits).is_nan());
            let first_equal =
                || words.iter().map(|bits| f64::from_bits(*bits)).find(|&real| real == best);
            Some(Value::real(if has_nan {
                None
            } else if best == 0.0 {
                first_equal()
            } else {
                Some(best)
            }?))
        }
        _ => None,
    }
}

/// Reduces in independent lanes, so that no step waits for the one before.
#[inline(always)]
fn reduce<T: Copy>(words: &[u64], read: impl Fn(u64) -> T, pick: impl Fn(T, T) -> T) -> Option<T> {
    let (chunks, rest) = words.as_chunks::<8>();
    let mut lanes = [read(*words.first()?); 8];
    for chunk in chunks {
        lanes.iter_mut().zip(chunk).for_each(|(lane, bits)| *lane = pick(*lane, read(*bits)));
    }
    lanes.into_iter().chain(rest.iter().map(|bits| read(*bits))).reduce(pick)
}
