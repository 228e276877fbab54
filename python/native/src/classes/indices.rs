//! Each class's indices as the library's, so that a method is written once for both.

use super::arguments::element_index;
use crate::store::prelude::*;

/// The library's index for the element that `list` means.
#[inline(always)]
pub fn from_position(position: i64) -> i64 {
    position.saturating_add((position >= 0).into())
}

/// The library's index for the place at which `list.insert` would insert.
#[inline(always)]
pub fn gap(position: i64, length: i64) -> i64 {
    1 + if position < 0 { (position + length).max(0) } else { position.min(length) }
}

impl Origin {
    #[inline(always)]
    pub fn element(self, index: &Obj) -> Res<i64> {
        if self == Origin::One { element_index(index) } else { self.place(index) }
    }

    /// An element, or the place after the last.
    #[inline(always)]
    pub fn place(self, index: &Obj) -> Res<i64> {
        let index = index.clamped()?;
        Ok(if self == Origin::One { index } else { from_position(index) })
    }

    /// Where the class's `insert` inserts, given the length that the list has by then.
    #[inline(always)]
    pub fn insertion(self, index: &Obj) -> Res<impl Fn(i64) -> i64 + use<>> {
        let index = if self == Origin::One { index.clamped() } else { index.exact() }?;
        Ok(move |length| if self == Origin::One { index } else { gap(index, length) })
    }

    /// One of the library's indices, as the class counts.
    #[inline(always)]
    pub fn counted(self, index: i64) -> i64 {
        index - 1 + self as i64
    }

    /// As `range`, for a call about one element.
    #[inline(always)]
    pub fn at<T>(self, index: i64, act: impl FnOnce(i64) -> Reply<T>) -> Res<T> {
        let Reply { status, made } = act(index);
        if status == MINI_OK { Ok(made) } else { Err(self.failure(status, index)) }
    }

    #[cold]
    #[inline(never)]
    pub fn failure(self, status: mini_status, index: i64) -> Raised {
        if self == Origin::Zero && status == MINI_ERR_RANGE {
            let position = index - i64::from(index > 0);
            return fail!(PyExc_IndexError, "list index {position} out of range");
        }
        errors::failure(status)
    }

    /// As `Reply::get`, since the library's message for a bad index counts from 1.
    #[inline(always)]
    pub fn range<T>(self, reply: Reply<T>) -> Res<T> {
        if self == Origin::Zero && reply.status == MINI_ERR_RANGE {
            return Err(fail!(PyExc_IndexError, "list index out of range"));
        }
        reply.get()
    }
}
