//! From the host's indices, which count from 1 or back from the end, to positions from 0.

use super::List;
use crate::error::{Error, INDEX_ZERO, Result, check_count, error};
use std::ops::Range;

/// The position that an index names. An index before the start gives one beyond any length.
fn resolve(index: i64, len: usize) -> usize {
    // No sum wraps into range: a negative total is at least 2^63 as an unsigned number.
    if index > 0 { index as usize - 1 } else { len.wrapping_add(index as usize) }
}

#[cold]
fn outside(index: i64, len: usize) -> Error {
    if index == 0 {
        return INDEX_ZERO;
    }
    error!(MINI_ERR_RANGE, "index {} is outside a list of {}", index, len)
}

/// The position of an element.
pub fn element_position(index: i64, len: usize) -> Result<usize> {
    Some(resolve(index, len)).filter(|&position| position < len).ok_or_else(|| outside(index, len))
}

/// `element_position` within a slice.
pub fn slice_position(index: i64, len: usize) -> Result<usize> {
    element_position(index, len).map_err(|error| match index {
        0 => error,
        _ => error!(MINI_ERR_RANGE, "index {} is outside a slice of {}", index, len),
    })
}

/// The position of an element, or of the place after the last.
pub fn gap_position(index: i64, len: usize) -> Result<usize> {
    Some(resolve(index, len)).filter(|&position| position <= len).ok_or_else(|| outside(index, len))
}

impl List {
    #[cold]
    #[inline(never)]
    pub(super) fn outside(&self, index: i64) -> Error {
        outside(index, self.len())
    }

    /// `resolve`, which sums the length only for an index that needs it.
    #[inline(always)]
    pub(super) fn position_of(&self, index: i64) -> usize {
        if index > 0 {
            return resolve(index, 0);
        }
        crate::cpu::cold_path();
        resolve(index, self.len())
    }

    /// The positive index of the same element, if there is one. Cannot panic.
    #[inline]
    pub fn index_from_front(&self, index: i64) -> Option<i64> {
        let len = self.len();
        Some(resolve(index, len))
            .filter(|&position| position < len)
            .map(|position| position as i64 + 1)
    }

    /// `count` elements from `index`.
    pub fn counted_range(&self, index: i64, count: i64) -> Result<Range<usize>> {
        let (first, count) = (gap_position(index, self.len())?, check_count(count)?);
        let available = self.len() - first;
        if count > available {
            return Err(error!(
                MINI_ERR_RANGE,
                "count {} is more than the {element|elements} from there on", count, available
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

    /// `bounded_range` up to `last` + 1, with errors that speak of `last`.
    pub fn inclusive_range(&self, from: i64, last: i64) -> Result<Range<usize>> {
        let (len, to) = (self.len(), last.saturating_add(1));
        gap_position(from, len)?;
        gap_position(to, len).map_err(|_| outside(last, len))?;
        self.bounded_range(from, to).map_err(|_| {
            error!(MINI_ERR_RANGE, "a slice cannot start at {} and end at {}", from, last)
        })
    }
}
