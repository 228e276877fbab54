//! Binary search by Python's `<`, for a sorted list.
//!
//! A search makes a few dozen comparisons at most, and writes nothing. So it pays once for what
//! `callback::answer` does at every step: the look at signals, the stack and other threads.

use super::ordering::{Bound, is_plainly_ordered, natural};
use crate::py::LessThan;
use crate::store::prelude::*;
use std::cmp::Ordering;
use std::ffi::{c_int, c_void};

/// An end of the stretch of elements that are equal to some key.
#[derive(Clone, Copy)]
pub struct Edge {
    pub position: i64,
    /// At the left end, whether the key there is equal, if the search could tell.
    pub is_equal: Option<bool>,
}

struct Question<'a> {
    key: &'a Obj,
    /// The first item of a tuple mostly decides, so the key's is read only once.
    lead: Option<i64>,
    less: LessThan,
}

impl Question<'_> {
    /// As `bisect` does, a search for the left end asks whether an element is less than the key, and
    /// one for the right end whether the key is less than the element.
    #[inline(always)]
    fn pair<'a, const IS_LEFT: bool>(&'a self, element: &'a Obj) -> [&'a Obj; 2] {
        if IS_LEFT { [element, self.key] } else { [self.key, element] }
    }

    /// The answer for a tuple, if it can be had without running Python code.
    #[inline(always)]
    fn plainly<const IS_LEFT: bool>(&self, element: &Value) -> Option<bool> {
        let element = element.python()?;
        if let Some(lead) = self.lead
            && let Some(theirs) = element.leading_int().filter(|&theirs| theirs != lead)
        {
            return Some((theirs < lead) == IS_LEFT);
        }
        let [a, b] = self.pair::<IS_LEFT>(&element);
        a.plain_order(b).map(Ordering::is_lt)
    }

    #[inline(always)]
    fn ask<const IS_LEFT: bool>(&self, element: &Value) -> Res<bool> {
        let is_less = |element: &Obj| {
            let [a, b] = self.pair::<IS_LEFT>(element);
            self.less.ask(a, b)
        };
        let ask =
            || element.python().map_or_else(|| is_less(&element.decode()?), |it| is_less(&it));
        callback::without_unwinding(ask).unwrap_or(Err(Raised))
    }
}

unsafe extern "C" fn compare<const IS_LEFT: bool, const IS_TUPLE: bool>(
    context: *mut c_void,
    _key: mini_value,
    element: mini_value,
    out: *mut c_int,
) -> mini_status {
    // SAFETY: the context is the `Question` that `search` lends. The library lends the element, and
    // refuses every write to its list until the search is over.
    let (question, element) = unsafe { (&*context.cast::<Question>(), Value::lend(element)) };
    let known = IS_TUPLE.then(|| question.plainly::<IS_LEFT>(&element)).flatten();
    let Ok(is_less) = known.map_or_else(|| question.ask::<IS_LEFT>(&element), Ok) else {
        return MINI_ERR_CALLBACK;
    };
    let sign = if IS_LEFT { c_int::from(is_less) } else { -c_int::from(is_less) };
    // SAFETY: the library takes the output.
    unsafe { out.write(sign) };
    MINI_OK
}

/// The caller holds the list.
#[inline(always)]
pub fn search(keys: &View, key: &Obj, bound: Bound) -> Res<Edge> {
    let (sought, mut found) = (keys.encode(key)?, 0);
    let mut search_by = |order: &mini_ordering| match bound {
        Bound::Left => make!(mini_list_bfind(keys, &sought, order, &mut found)),
        Bound::Right => make!(mini_list_upper_bound(keys, &sought, order)),
    };
    if is_plainly_ordered(&sought) {
        // The library's own order fails only where it meets an object or another family of kinds.
        let reply = search_by(&natural(false));
        if reply.status != MINI_ERR_TYPE {
            return Ok(Edge { position: reply.get()? - 1, is_equal: Some(found != 0) });
        }
    }
    callback::step()?;
    let question = Question { key, lead: key.leading_int(), less: LessThan::like(key) };
    let context = (&raw const question).cast_mut().cast();
    // Each has a function of its own, with no choice left to make at each step.
    let compare = match (bound, key.class() == &raw mut ffi::PyTuple_Type) {
        (Bound::Left, true) => compare::<true, true>,
        (Bound::Left, false) => compare::<true, false>,
        (Bound::Right, true) => compare::<false, true>,
        (Bound::Right, false) => compare::<false, false>,
    };
    let order = mini_ordering { compare: Some(compare), context, ..natural(false) };
    Ok(Edge { position: py::nested(|| search_by(&order).get())? - 1, is_equal: None })
}
