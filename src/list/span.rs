//! Keeping a span between calls, while its list may change. Each read first compares the list's
//! change counter with the one that came with the span, and gives nothing if they differ. A `Run`
//! or a `Stretch` cannot do that, since each is valid only while its list cannot change.
//!
//! The Python module compiles this file too, so it uses only the header's two structs. C and C++
//! share the same steps in `include/parts/inline.h`.
//!
//! Invariant: the span is empty, or is one that the list gave while its counter was `seen`.

use super::{mini_span, mini_value};
use std::ops::Range;

pub enum SpanKinds<'a> {
    All(u64),
    #[allow(dead_code, reason = "only the library reads them")]
    Each(&'a [u8]),
}

/// `first` is the position of the span's first element in its list. Positions count from 0.
#[derive(Clone, Copy, Default)]
pub struct HeldSpan {
    span: mini_span,
    first: i64,
    seen: u64,
}

impl HeldSpan {
    /// # Safety
    /// A list has just given the span, whose first element is at position `first`.
    #[inline]
    pub unsafe fn new(span: mini_span, first: i64) -> HeldSpan {
        // SAFETY: a span that was given has a counter.
        HeldSpan { span, first, seen: unsafe { *span.changes } }
    }

    /// The part of the span whose positions are in `positions`, which may be empty.
    #[allow(dead_code, reason = "only the Python module calls it")]
    #[inline]
    pub fn within(self, positions: Range<i64>) -> HeldSpan {
        let HeldSpan { mut span, first, seen } = self;
        let passed = positions.start.saturating_sub(first).clamp(0, span.count);
        span.count = positions.end.saturating_sub(first).clamp(passed, span.count) - passed;
        span.bits = span.bits.wrapping_add(passed as usize);
        if !span.kinds.is_null() {
            span.kinds = span.kinds.wrapping_add(passed as usize);
        }
        HeldSpan { span, first: first + passed, seen }
    }

    /// Where `position` is in the span, if it is there and the span is not out of date.
    ///
    /// # Safety
    /// The span is empty, or its list is alive.
    #[inline]
    unsafe fn offset(&self, position: i64) -> Option<usize> {
        let offset = position.wrapping_sub(self.first) as usize;
        // SAFETY: a span that has elements has a counter, which lasts as long as its list.
        (offset < self.span.count as usize && unsafe { *self.span.changes } == self.seen)
            .then_some(offset)
    }

    /// The element at a position, which is lent until the list changes. Cannot panic.
    ///
    /// # Safety
    /// As for `offset`.
    #[inline]
    pub unsafe fn get(&self, position: i64) -> Option<mini_value> {
        let mini_span { bits, kinds, kind, .. } = self.span;
        // SAFETY: passed on from the caller. A current span has an element at each offset.
        unsafe {
            let offset = self.offset(position)?;
            let kind = if kinds.is_null() { kind } else { (*kinds.add(offset)).into() };
            Some(mini_value { kind, bits: *bits.add(offset) })
        }
    }

    /// The elements from a position to the end of the span.
    ///
    /// # Safety
    /// As for `offset`, and the result is not used once the list has changed.
    #[inline]
    pub unsafe fn rest<'a>(&self, position: i64) -> Option<(&'a [u64], SpanKinds<'a>)> {
        let mini_span { bits, kinds, kind, count, .. } = self.span;
        // SAFETY: passed on from the caller. A current span has `count` of each.
        unsafe {
            let offset = self.offset(position)?;
            let left = count as usize - offset;
            let each = || std::slice::from_raw_parts(kinds.add(offset), left);
            let kinds =
                if kinds.is_null() { SpanKinds::All(kind) } else { SpanKinds::Each(each()) };
            Some((std::slice::from_raw_parts(bits.add(offset), left), kinds))
        }
    }
}
