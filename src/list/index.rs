//! From the host's indices, which count from 1 or back from the end, to positions from 0.

use super::List;
use crate::error::{Error, Result, check_count, error};
use std::ops::Range;

/// The position that an index names. An index before the start gives one beyond any length.
#[inline]
fn resolve(index: i64, len: usize) -> usize {
    // No sum wraps into range: a negative total is at least 2^63 as an unsigned number.
    if index > 0 { index as usize - 1 } else { len.wrapping_add(index as usize) }
}

#[cold]
fn outside(index: i64, len: usize) -> Error {
    error!(MINI_ERR_RANGE, "index {} is outside a list of {}", index, len)
}

/// The position of an element.
#[inline]
pub fn element_position(index: i64, len: usize) -> Result<usize> {
    Some(resolve(index, len)).filter(|&position| position < len).ok_or_else(|| outside(index, len))
}

/// The position of an element, or of the place after the last.
#[inline]
pub fn gap_position(index: i64, len: usize) -> Result<usize> {
    Some(resolve(index, len)).filter(|&position| position <= len).ok_or_else(|| outside(index, len))
}

impl List {
    /// `resolve`, which sums the length only for an index that needs it.
    #[inline(always)]
    pub(super) fn position_of(&self, index: i64) -> usize {
        if index > 0 {
            return resolve(index, 0);
        }
        std::hint::cold_path();
        resolve(index, self.len())
    }

    /// `count` elements from `index`.
    pub fn counted_range(&self, index: i64, count: i64) -> Result<Range<usize>> {
        let (first, count) = (gap_position(index, self.len())?, check_count(count)?);
        let available = self.len() - first;
        if count > available {
            return Err(error!(
                MINI_ERR_RANGE,
                "count {} is more than the {} elements from there on", count, available
            ));
        }
        Ok(first..first + count)
    }

    /// From index `from` up to, but without, index `to`.
    pub fn bounded_range(&self, from: i64, to: i64) -> Result<Range<usize>> {
        let range = gap_position(from, self.len())?..gap_position(to, self.len())?;
        if range.start > range.end {
            return Err(error!(
                MINI_ERR_RANGE,
                "a slice cannot start at {} and end before {}", from, to
            ));
        }
        Ok(range)
    }
}
