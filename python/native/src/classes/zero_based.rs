//! `ZeroBasedList`: the list as Python has it.

use super::arguments::{cannot_concatenate, not_in_list};
use super::indices::from_position as element;
use super::{shared, zero_based_slices as slices};
use crate::items::find::Matches;
use crate::items::ordering::{flag, given};
use crate::items::{convert, python_sort};
use crate::store::prelude::*;

#[inline(always)]
pub fn position(index: &Obj) -> Res<i64> {
    if index.class() != &raw mut ffi::PyLong_Type && !index.has_index() {
        return Err(not_an_index(index));
    }
    index.clamped()
}

#[cold]
#[inline(never)]
fn not_an_index(index: &Obj) -> Raised {
    fail!(PyExc_TypeError, "list indices must be integers or slices, not {}", index.class_name())
}

#[inline(always)]
fn failure(status: mini_status, position: i64) -> Raised {
    Origin::Zero.failure(status, element(position))
}

#[inline(always)]
pub fn get(this: &View, position: i64) -> Res<Obj> {
    this.peek(element(position)).map_err(|status| failure(status, position))?.decode()
}

/// Sets an element, or without an item deletes it.
#[inline(always)]
fn set(this: &View, position: i64, item: Option<&Obj>) -> Res<()> {
    let Some(item) = item else { return delete(this, position) };
    let value = this.admit(item)?;
    Origin::Zero.at(element(position), |index| make!(mini_list_set(this, index, &value))).map(drop)
}

#[inline(never)]
fn delete(this: &View, position: i64) -> Res<()> {
    let list = this.turn()?;
    Origin::Zero.at(element(position), |index| make!(mini_list_delete(list, index))).map(drop)
}

#[inline(always)]
fn pop(list: &View, position: i64) -> Res<Obj> {
    list.take_out(element(position), || {
        let Reply { status, made } = match position {
            -1 => make!(mini_list_pull(list)),
            0 => make!(mini_list_pop(list)),
            _ => make!(mini_list_delete(list, element(position))),
        };
        match status {
            MINI_OK => Ok(made),
            MINI_NONE | MINI_ERR_RANGE if list.len() == 0 => {
                Err(fail!(PyExc_IndexError, "pop from empty list"))
            }
            _ => Err(failure(status, position)),
        }
    })
}

/// The sequence slots get a negative index with the length already added.
pub fn adjusted(position: isize) -> Res<i64> {
    if position < 0 {
        Err(fail!(PyExc_IndexError, "list index out of range"))
    } else {
        Ok(position as i64)
    }
}

fn repeated(this: &View, times: i64) -> Res<List> {
    let length = this.len();
    if times <= 0 || length == 0 {
        return convert::empty();
    }
    if length.saturating_mul(times) as u64 > MINI_MAX_LENGTH {
        return Err(fail!(PyExc_MemoryError, "a list holds at most {MINI_MAX_LENGTH} elements"));
    }
    convert::afford(length * times)?;
    if let Some(only) = this.peek(1).ok().filter(|_| length == 1) {
        return make!(mini_list_repeat(&*only, times)).get();
    }
    let copies = convert::empty()?;
    (0..times).try_for_each(|_| convert::grow(&copies, &this.lend())).map(|()| copies)
}

methods! {
    METHODS for Ref<View>;

    /// The same elements as a `List`, without copying.
    fn one_based(this) {
        View::of(this.storage()?, Origin::One)
    }

    /// Adds a value at the back.
    fn append(this, value) {
        this.put(value)
    }

    /// Reads all of the values, then adds them at the back.
    fn extend(this, values) {
        this.extend(values)
    }

    /// Adds a value at the front.
    fn appendleft(this, value) {
        let value = this.admit(value)?;
        check(call!(mini_list_push(&**this, &value)))
    }

    /// Reads all of the values, then adds each at the front, so the last one ends up first.
    fn extendleft(this, values) {
        let more = this.admit_all(this.collect(values)?)?;
        check(call!(mini_list_reverse(&more)))?;
        this.replace(1, 0, Some(&more))
    }

    /// Removes and returns the first element.
    fn popleft(this) {
        pop(this, 0)
    }

    /// Removes and returns an element, by default the last, in O(log n).
    fn pop(this, [index = "-1"]) {
        pop(this, index.map_or(Ok(-1), Obj::exact)?)
    }

    /// Removes the first element equal to `value`.
    fn remove(this, value) {
        let (view, hold) = this.hold()?;
        let Some(position) = Matches::new(this, value)?.first_in(0..i64::MAX)? else {
            return Err(fail!(PyExc_ValueError, "list.remove(x): x not in list"));
        };
        turns::settle()?;
        drop(hold);
        // The comparison may have shortened the list.
        make!(mini_list_delete(view, position + 1)).unless(MINI_ERR_RANGE).map(drop)
    }

    /// The position of the first element equal to `value`.
    fn index(this, value, [start = "0"], [stop = "sys.maxsize"]) {
        let (start, stop) = (start.map_or(Ok(0), Obj::clamped)?, stop.map_or(Ok(i64::MAX), Obj::clamped)?);
        let [start, stop] = [start, stop].map(|at| if at < 0 { (at + this.len()).max(0) } else { at });
        Matches::new(this, value)?.first_in(start..stop)?.ok_or_else(|| not_in_list(value))
    }

    /// How many elements equal `value`.
    fn count(this, value) {
        let (mut matches, mut next, mut count) = (Matches::new(this, value)?, 0, 0_i64);
        while let Some(position) = matches.first_in(next..i64::MAX)? {
            (next, count) = (position + 1, count + 1);
        }
        Ok(count)
    }

    /// Sorts as `list.sort` does. Nodes follow their elements, and a failure changes nothing.
    fn sort(this, {key = "None"}, {reverse = "False"}) {
        python_sort::sort(this, given(key), flag(reverse)?)
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    let doc = c"ZeroBasedList(items=(), /)\n--\n\n\
        A drop-in for `list`, with nodes, that inserts and deletes anywhere in O(log n).";
    let new = slot!(object |class: *mut ffi::PyTypeObject, _arguments: &Obj, _keywords: Option<&Obj>| {
        shared::allocate(class, Origin::Zero)
    });
    let subscript = slot!(object |this: &Ref<View>, index: &Obj| match index.is_slice() {
        true => slices::get(this, index),
        false => get(this, position(index)?),
    });
    let assign = slot!(status |this: &Ref<View>, index: &Obj, item: Option<&Obj>| match index.is_slice() {
        true => slices::assign(this, index, item),
        false => set(this, position(index)?, item),
    });
    let item = slot!(object |this: &Ref<View>, at: isize| get(this, adjusted(at)?));
    let assign_item = slot!(status |this: &Ref<View>, at: isize, item: Option<&Obj>| set(this, adjusted(at)?, item));
    let contains = slot!(truth |this: &Ref<View>, value: &Obj| {
        Ok(Matches::new(this, value)?.first_in(0..i64::MAX)?.is_some())
    });
    let add = slot!(object |this: &Ref<View>, other: &Obj| {
        if !other.is_instance(Origin::Zero.class().get()) && !other.is_list() {
            return Err(cannot_concatenate(other));
        }
        let result = convert::empty()?;
        convert::grow(&result, &this.lend())?;
        match View::cast(other) {
            Some(other) => convert::grow(&result, &other.lend()),
            None => convert::append(&result, &this.collect_elements(other)?),
        }?;
        View::new(result, Origin::Zero)
    });
    let multiply = slot!(object |this: &Ref<View>, times: isize| View::new(repeated(this, times as i64)?, Origin::Zero));
    let multiply_in_place = slot!(object |this: &Ref<View>, times: isize| {
        let list = this.turn()?;
        check(match times {
            ..=0 => call!(mini_list_clear(list)),
            _ => call!(mini_list_take(list, &list.admit_all(repeated(list, times as i64 - 1)?)?)),
        })?;
        Ok(this.clone())
    });
    shared::spec(c"minilist.ZeroBasedList", doc)
        .slot(ffi::Py_tp_new, new)
        .slot(ffi::Py_mp_subscript, subscript)
        .slot(ffi::Py_mp_ass_subscript, assign)
        .slot(ffi::Py_sq_item, item)
        .slot(ffi::Py_sq_ass_item, assign_item)
        .slot(ffi::Py_sq_contains, contains)
        .slot(ffi::Py_sq_concat, add)
        .slot(ffi::Py_sq_repeat, multiply)
        .slot(ffi::Py_sq_inplace_repeat, multiply_in_place)
        .methods(METHODS)
        .finish(Origin::Zero.class(), module)
}
