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
        let count =
            if steps.round() < 0.0 { 0 } else { steps.round() as u128 + u128::from(!exclusive) };
        Ok(Range { terms: Terms::Reals { first, step }, count: Some(count) })
    }

    pub fn counting(first: i64, step: i64) -> Result<Range> {
        check_step(step != 0)?;
        Ok(Range { terms: Terms::Ints { first, step }, count: None })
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
                    steps.mul_add(step, first)
                }))
            }
        }
    }
}
