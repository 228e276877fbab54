//! Reading a list by position, a span at a time, while the list may change.
//!
//! Invariant: a walker is used with one list, which is alive at each use, or with a null handle.

use super::cpu;
use super::library::List;
use super::span::{HeldSpan, SpanKinds};
use super::sys::*;
use super::value::{Lent, Value};
use crate::py::prelude::*;
use std::ops::Range;

/// Positions count from 0.
#[derive(Clone, Copy, Default)]
pub struct Walker(HeldSpan);

impl Walker {
    /// The element at a position, if the span has it and is current.
    #[inline(always)]
    pub fn try_get(&self, list: &List, position: i64) -> Option<Lent> {
        // SAFETY: by the invariant.
        (list.address() != 0).then(|| unsafe { self.try_get_alive(position) })?
    }

    /// # Safety
    /// The walker is new, or its list is alive.
    #[inline(always)]
    pub unsafe fn try_get_alive(&self, position: i64) -> Option<Lent> {
        // SAFETY: passed on from the caller, and a list's elements are valid.
        unsafe { self.0.get(position).map(|it| Value::lend(it)) }
    }

    #[inline(always)]
    pub fn get(&mut self, list: &List, position: i64) -> Option<Lent> {
        self.try_get(list, position).or_else(|| {
            self.move_to(list, position, false)?;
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
        within.contains(&position).then(|| self.move_to(list, position, is_backward))??;
        if *within != everywhere() {
            self.0 = self.0.within(within.clone());
        }
        self.try_get(list, position)
    }

    #[inline(never)]
    fn move_to(&mut self, list: &List, position: i64, is_backward: bool) -> Option<()> {
        // To the library, an index below 1 counts from the back.
        let index = position.checked_add(1).filter(|&index| index > 0 && list.address() != 0)?;
        let reply = match is_backward {
            true => make!(mini_list_span_to(list, index)),
            false => make!(mini_list_span(list, index)),
        };
        let first = if is_backward { index - reply.made.count } else { position };
        // SAFETY: the list has just given it.
        (reply.status == MINI_OK).then(|| self.0 = unsafe { HeldSpan::new(reply.made, first) })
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
        // SAFETY: `get` has found the list alive, and callers run no Python code in `look`.
        let (bits, SpanKinds::All(kind)) = (unsafe { self.0.rest(position) })? else { return None };
        Some(look(kind, bits))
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
            let count = self.with_packed(list, positions.start - 1, |_, bits| bits.len());
            positions.start += count.map_or(0, |count| count as i64 - 1);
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
    make!(mini_list_peek(list, index)).lent()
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

/// Whether a test `holds` for each element and the next. Nothing changes the list meanwhile.
#[inline(always)]
pub fn all_neighbours(
    list: &List,
    mut holds: impl FnMut(&Value, &Value) -> Res<bool>,
) -> Res<bool> {
    const AHEAD: i64 = 16;
    let (mut walker, mut scout) = (Walker::default(), Walker::default());
    let Some(mut last) = walker.get(list, 0) else { return Ok(true) };
    for position in 1..call!(mini_list_length(list)) {
        let Some(next) = walker.get(list, position) else { break };
        if !holds(&last, &next)? {
            return Ok(false);
        }
        last = next;
        if position % AHEAD == 0 {
            // Sorted objects lie at random in memory, and a comparison is too long for the processor
            // to reach the next ones by itself.
            scout.with_packed(list, position + AHEAD, |kind, bits| {
                let addresses =
                    bits.iter().take(AHEAD as usize).filter(|_| kind >= MINI_KIND_STRING);
                addresses
                    .for_each(|&at| cpu::prefetch(std::ptr::without_provenance::<u8>(at as _)));
            });
        }
    }
    Ok(true)
}

/// The elements as a Python `list`.
pub fn to_python(list: &List) -> Res<Obj> {
    let items = Obj::list()?;
    each(list, |value| items.append(&value.decode()?))?;
    Ok(items)
}
