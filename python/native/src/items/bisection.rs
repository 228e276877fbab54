//! Binary search by Python's `<`, for a sorted list.
//!
//! A search makes a few dozen comparisons at most, and writes nothing. So it pays once for what
//! `callback::answer` does at every step: the look at signals, the stack and other threads.

use super::ordering::{Bound, is_plainly_ordered, natural};
use crate::py::LessThan;
use crate::store::prelude::*;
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
    bound: Bound,
}

impl Question<'_> {
    /// Asks only what `bisect` would ask: whether one of the two is less than the other.
    #[inline(always)]
    fn is_less(&self, element: &Obj) -> Res<bool> {
        if let Some(lead) = self.lead
            && let Some(theirs) = element.leading_int().filter(|&theirs| theirs != lead)
        {
            return Ok((theirs < lead) == (self.bound == Bound::Left));
        }
        let [a, b] =
            if self.bound == Bound::Left { [element, self.key] } else { [self.key, element] };
        let ask =
            || callback::without_unwinding(move || self.less.ask(a, b)).unwrap_or(Err(Raised));
        a.plain_order(b).map_or_else(ask, |order| Ok(order.is_lt()))
    }

    /// Making the object may run Python code, and so may dropping it.
    #[inline(never)]
    fn is_less_once_decoded(&self, element: &Value) -> Res<bool> {
        callback::without_unwinding(|| self.is_less(&element.decode()?)).unwrap_or(Err(Raised))
    }
}

unsafe extern "C" fn compare(
    context: *mut c_void,
    _key: mini_value,
    element: mini_value,
    out: *mut c_int,
) -> mini_status {
    // SAFETY: the context is the `Question` that `search` lends. The library lends the element, and
    // refuses every write to its list until the search is over.
    let (question, element) = unsafe { (&*context.cast::<Question>(), Value::lend(element)) };
    let is_less = match element.python() {
        Some(object) => question.is_less(&object),
        None => question.is_less_once_decoded(&element),
    };
    let Ok(is_less) = is_less.map(c_int::from) else { return MINI_ERR_CALLBACK };
    let sign = if question.bound == Bound::Left { is_less } else { -is_less };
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
    let question = Question { key, lead: key.leading_int(), less: LessThan::like(key), bound };
    let context = (&raw const question).cast_mut().cast();
    let order = mini_ordering { compare: Some(compare), context, ..natural(false) };
    Ok(Edge { position: py::nested(|| search_by(&order).get())? - 1, is_equal: None })
}
