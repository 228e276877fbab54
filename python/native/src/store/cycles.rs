//! Which elements the collector is told of, and which lists have none.
//!
//! A reference that is never reported is always safe, and leaks only if it lies on a cycle. So a
//! list reports only the objects that could. Snapshots may share all the others: see `versions`.
//!
//! Invariant: a list that is marked `Acyclic` has no element to report. So whatever enters a list
//! goes through `admit` or `admit_from`, at the moment that `sharing` gives for its own checks. C code
//! does not, so a list that it can change is never marked.

use crate::host::prelude::*;
use std::cell::Cell;

/// Without the mark, nothing is known.
#[derive(Default)]
pub struct Acyclic(pub Cell<bool>);

#[inline(always)]
pub fn may_lie_on_cycle(value: &Value) -> bool {
    value.is_object() && value.object().is_some_and(|object| !object.is_acyclic())
}

/// The elements to report, from a position on. The caller runs no Python code meanwhile.
pub fn reported(list: &List, first: i64) -> impl Iterator<Item = Lent> {
    let (mut walker, mut positions) = (Walker::default(), first..i64::MAX);
    std::iter::from_fn(move || walker.next_object(list, &mut positions))
        .filter(|value| may_lie_on_cycle(value))
}

impl Acyclic {
    #[inline(always)]
    pub fn get(&self) -> bool {
        self.0.get()
    }

    #[inline(always)]
    pub fn admit(&self, value: &Value) {
        if self.get() && may_lie_on_cycle(value) {
            self.0.set(false);
        }
    }

    /// As `admit`, for the elements of a list from a position on.
    #[inline]
    pub fn admit_from(&self, list: &List, first: i64) {
        self.0.set(self.get() && reported(list, first).next().is_none());
    }

    /// Shows `visit` each object to report, until it fails. If there is none, a list that `is_private`
    /// is marked, so that later collections pass over it.
    #[inline]
    pub fn report<E>(
        &self,
        list: &List,
        is_private: bool,
        visit: impl Fn(&Obj) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.get() {
            return Ok(());
        }
        let mut values = reported(list, 0).peekable();
        // A call that is part-way through may have admitted a value that it has yet to write.
        self.0.set(values.peek().is_none() && is_private && turns::is_idle());
        values.try_for_each(|value| value.object().map_or(Ok(()), |object| visit(&object)))
    }
}
