//! Reading a list by position, a span at a time, while the list may change.
//!
//! Invariant: a walker is used with one list, which is alive at each use, or with a null handle.

use super::library::{List, Reply};
use super::sys::*;
use super::value::{Lent, Value};
use crate::py::prelude::*;
use std::mem::ManuallyDrop;
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct Walker {
    span: mini_span,
    /// The position of the span's first element, counting from 0.
    first: i64,
    seen_changes: u64,
}

impl Walker {
    /// Whether the list has had no change but appends since the span was taken.
    ///
    /// # Safety
    /// The span has elements.
    #[inline(always)]
    unsafe fn is_unchanged(&self, list: &List) -> bool {
        // SAFETY: such a span has a counter, which is valid while its list lives.
        list.address() != 0 && unsafe { *self.span.changes } == self.seen_changes
    }

    /// The element at a position, if the span has it and is current.
    #[inline(always)]
    pub fn try_get(&self, list: &List, position: i64) -> Option<Lent> {
        let (span, offset) = (&self.span, position.wrapping_sub(self.first) as usize);
        // SAFETY: a span that has this offset has elements.
        let is_here = offset < span.count as usize && unsafe { self.is_unchanged(list) };
        // SAFETY: the span is current and has this offset.
        is_here.then(|| unsafe {
            let kind =
                if span.kinds.is_null() { span.kind } else { (*span.kinds.add(offset)).into() };
            Value::lend(mini_value { kind, bits: *span.bits.add(offset) })
        })
    }

    #[inline(always)]
    pub fn get(&mut self, list: &List, position: i64) -> Option<Lent> {
        self.try_get(list, position).or_else(|| {
            self.move_to(list, position)?;
            self.try_get(list, position)
        })
    }

    /// As `get`, for a walk that stays within some positions, either way. No span reaches outside them.
    #[inline(always)]
    pub fn get_within(
        &mut self,
        list: &List,
        position: i64,
        within: &Range<i64>,
        is_backward: bool,
    ) -> Option<Lent> {
        within.contains(&position).then_some(())?;
        if is_backward {
            self.take(list, position, |index| make!(mini_list_span_to(list, index)))?;
            let kept = self.span.count.min(position + 1 - within.start);
            let passed = (self.span.count - kept) as usize;
            let kinds = if self.span.kinds.is_null() {
                self.span.kinds
            } else {
                self.span.kinds.wrapping_add(passed)
            };
            self.span = mini_span {
                bits: self.span.bits.wrapping_add(passed),
                kinds,
                count: kept,
                ..self.span
            };
            self.first = position + 1 - kept;
        } else {
            self.move_to(list, position)?;
            self.span.count = self.span.count.min(within.end - position);
        }
        self.try_get(list, position)
    }

    #[inline(never)]
    fn move_to(&mut self, list: &List, position: i64) -> Option<()> {
        self.take(list, position, |index| make!(mini_list_span(list, index)))
    }

    #[inline(always)]
    fn take(
        &mut self,
        list: &List,
        position: i64,
        ask: impl FnOnce(i64) -> Reply<mini_span>,
    ) -> Option<()> {
        // To the library, an index below 1 counts from the back.
        let reply =
            ask(position.checked_add(1).filter(|&index| index > 0 && list.address() != 0)?);
        (self.span, self.first) = (reply.made, position);
        // SAFETY: a span that was given has a counter.
        (reply.status == MINI_OK).then(|| self.seen_changes = unsafe { *self.span.changes })
    }

    /// The kind and the bits of the elements from `position` on, as far as a span of one kind has
    /// them. They last until the list changes.
    #[inline(always)]
    pub fn with_packed<T>(
        &mut self,
        list: &List,
        position: i64,
        look: impl FnOnce(u64, &[u64]) -> T,
    ) -> Option<T> {
        self.get(list, position)?;
        let span = Some(&self.span).filter(|span| span.kinds.is_null())?;
        // SAFETY: `get` has found the span current, and callers run no Python code in `look`.
        let bits = unsafe { std::slice::from_raw_parts(span.bits, span.count as usize) };
        Some(look(span.kind, &bits[(position - self.first) as usize..]))
    }

    /// The first element in `positions` whose kind is wanted. They then start just after it, which
    /// is at its index. It passes over a span of one unwanted kind in a single step.
    #[inline]
    pub fn next_where(
        &mut self,
        list: &List,
        positions: &mut Range<i64>,
        is_wanted: impl Fn(u64) -> bool,
    ) -> Option<Lent> {
        loop {
            let value = self.get(list, positions.next()?)?;
            if is_wanted(value.kind()) {
                return Some(value);
            }
            if self.span.kinds.is_null() {
                positions.start = self.first + self.span.count;
            }
        }
    }

    #[inline]
    pub fn next_object(&mut self, list: &List, positions: &mut Range<i64>) -> Option<Lent> {
        self.next_where(list, positions, |kind| kind == MINI_KIND_OBJECT)
    }
}

/// The positions of a list of any length.
pub fn everywhere() -> Range<i64> {
    0..i64::MAX
}

/// Tells whether a list has changed in any way.
pub struct Watch<'a> {
    list: &'a List,
    walker: Walker,
    length: i64,
}

impl<'a> Watch<'a> {
    pub fn new(list: &'a List) -> Self {
        let mut walker = Walker::default();
        walker.get(list, 0);
        Watch { list, walker, length: call!(mini_list_length(list)) }
    }

    pub fn sees_change(&self) -> bool {
        call!(mini_list_length(self.list)) != self.length
            || (self.length > 0 && self.walker.try_get(self.list, 0).is_none())
    }
}

/// The element at one of the library's indices, for reads that jump about.
#[inline(always)]
pub fn peek(list: &List, index: i64) -> Result<Lent, mini_status> {
    let reply = make!(mini_list_peek(list, index));
    let value = ManuallyDrop::new(reply.made);
    if reply.status == MINI_OK { Ok(value) } else { Err(reply.status) }
}

/// Shows `visit` each element in turn, by position. The caller keeps the list alive.
#[inline(always)]
pub fn each(list: &List, mut visit: impl FnMut(&Value) -> Res<()>) -> Res<()> {
    let (mut walker, mut position) = (Walker::default(), 0);
    while let Some(value) = walker.get(list, position) {
        visit(&value)?;
        position += 1;
    }
    Ok(())
}

/// The elements as a Python `list`.
pub fn to_python(list: &List) -> Res<Obj> {
    let items = Obj::list()?;
    each(list, |value| items.append(&value.decode()?))?;
    Ok(items)
}
