//! Arithmetic ranges, which hold no elements.

use crate::error::{OVERFLOW, Result, error};
use crate::value::Value;

#[derive(Clone, Copy)]
enum Terms {
    Ints { first: i64, step: i64 },
    Reals { first: f64, step: f64 },
}

#[derive(Clone, Copy)]
pub struct Range {
    terms: Terms,
    /// `None` if it is endless.
    pub count: Option<u128>,
}

fn check_step(is_usable: bool) -> Result<()> {
    is_usable.then_some(()).ok_or(error!(MINI_ERR_ARGUMENT, "a step must be finite and not 0"))
}

/// `steps * step + first`, rounded once, where the product alone overflows. `mul_add` would call
/// the platform's `fma`, and MinGW's gives infinity here.
///
/// `steps` is whole and at most 2^63, so `step` is at least 2^960 and a whole number of units. The
/// product is less than the range's width plus a step, so in half units it fits an `i128`.
#[cold]
fn fused_past_overflow(steps: f64, step: f64, first: f64) -> f64 {
    const UNIT: f64 = f64::from_bits((1023 + 905) << 52);
    let whole = (first / UNIT) as i128;
    let units = steps as i128 * (step / UNIT) as i128 + whole;
    // What is left of `first` is too small to do more than break a tie.
    let rest = first - whole as f64 * UNIT;
    (2 * units + i128::from(rest > 0.0) - i128::from(rest < 0.0)) as f64 * (UNIT / 2.0)
}

impl Range {
    /// Stops at or before `last`, and before it if `exclusive`.
    pub fn ints(first: i64, last: i64, step: i64, exclusive: bool) -> Result<Range> {
        check_step(step != 0)?;
        let distance = (i128::from(last) - i128::from(first)) * i128::from(step.signum());
        let reach = u128::try_from(distance - i128::from(exclusive));
        let count = reach.map_or(0, |reach| reach / u128::from(step.unsigned_abs()) + 1);
        Ok(Range { terms: Terms::Ints { first, step }, count: Some(count) })
    }

    /// Takes `last` to be a whole number of steps away, but for rounding, as Curv does.
    pub fn reals(first: f64, last: f64, step: f64, exclusive: bool) -> Result<Range> {
        check_step(step.is_finite() && step != 0.0)?;
        if !first.is_finite() || !last.is_finite() {
            return Err(error!(MINI_ERR_ARGUMENT, "a range's bounds must be finite"));
        }
        let distance = last - first;
        let steps = if distance.is_finite() { distance / step } else { last / step - first / step };
        if steps >= i64::MAX as f64 {
            return Err(error!(
                MINI_ERR_LIMIT,
                "the range has too many items to count in a 64-bit integer"
            ));
        }
        // By hand, since MinGW's `round` takes the last real below a half up to 1.
        let whole = steps as u64;
        let rounded = u128::from(whole) + u128::from(steps - whole as f64 >= 0.5);
        let count = if steps <= -0.5 { 0 } else { rounded + u128::from(!exclusive) };
        Ok(Range { terms: Terms::Reals { first, step }, count: Some(count) })
    }

    pub fn counting(first: i64, step: i64) -> Result<Range> {
        check_step(step != 0)?;
        Ok(Range { terms: Terms::Ints { first, step }, count: None })
    }

    /// The first, the step and the count of the integers from `position` on, if they have an end.
    pub fn ints_from(&self, position: u128) -> Option<(i64, i64, u128)> {
        let (Terms::Ints { first, step }, Some(count)) = (self.terms, self.count) else {
            return None;
        };
        Some((
            first.wrapping_add(step.wrapping_mul(position as i64)),
            step,
            count.saturating_sub(position),
        ))
    }

    /// The element at `position`, which is below the count.
    #[inline]
    pub fn at(&self, position: u128) -> Result<Value> {
        match self.terms {
            Terms::Ints { first, step } => {
                let offset =
                    i128::from(u64::try_from(position).map_err(|_| OVERFLOW)?) * i128::from(step);
                i64::try_from(offset + i128::from(first)).map(Value::int).map_err(|_| OVERFLOW)
            }
            Terms::Reals { first, step } => {
                let (steps, offset) = (position as u64 as f64, position as u64 as f64 * step);
                // Only a range wider than the largest real needs the fused form.
                Ok(Value::real(if offset.is_finite() {
                    first + offset
                } else {
                    fused_past_overflow(steps, step, first)
                }))
            }
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn check_against_fma(steps: f64, step: f64, first: f64) {
        assert!((steps * step).is_infinite());
        for sign in [1.0, -1.0] {
            let (step, first) = (sign * step, sign * first);
            let expected = steps.mul_add(step, first).to_bits();
            assert_eq!(fused_past_overflow(steps, step, first).to_bits(), expected);
        }
    }

    #[test]
    fn the_least_first_breaks_a_tie_at_the_largest_real() {
        // 3 times this is 2^1024 - 2^970, half-way from the largest real to the next power of two.
        let step = ((1_u64 << 54) / 3) as f64 * 2_f64.powi(970);
        for first in [0.0, 5e-324, -5e-324, -1.0, -1e272, -1e280, -f64::MAX] {
            check_against_fma(3.0, step, first);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]
        #[test]
        fn wide_terms_are_those_of_fma(
            (steps, shift) in (8..i64::MAX, 0..60_u32),
            width in 1.001..2.4_f64,
            (share, scale) in (0.0..1.0_f64, prop_oneof![Just(0), 0..200]),
        ) {
            let steps = (steps >> shift).max(3) as f64;
            let first = -f64::MAX * share / 2_f64.powi(scale);
            check_against_fma(steps, f64::MAX / steps * width, first);
        }
    }
}
