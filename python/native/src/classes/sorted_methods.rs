//! The methods of `SortedList` and `SortedKeyList`.

use super::arguments::not_in_list;
use super::indices::from_position;
use super::{sorted_list, zero_based};
use crate::items::iterators::{Direction, ListIterator};
use crate::items::ordering::{Bound, flag, given};
use crate::items::sorted::Sorted;
use crate::store::prelude::*;
use std::ops::Range;

pub fn clear(this: &Sorted) -> Res<()> {
    let removed = this.hold().and_then(|list| list.replace(0..list.len(), None));
    removed.map(drop)
}

/// A list has a place for keys from the start, or never, even if its `__class__` is assigned to.
fn allowed_key(this: &Sorted, key: &Obj) -> Res<Option<Obj>> {
    if !key.is_none() && !this.has_keys() {
        return Err(fail!(PyExc_TypeError, "a subclass with a key must inherit SortedKeyList"));
    }
    Ok(given(Some(key)).cloned())
}

#[inline(always)]
pub fn find(this: &Sorted, value: &Obj, positions: Range<i64>) -> Res<Option<i64>> {
    if this.len() == 0 {
        return Ok(None);
    }
    let key = this.key_of(value)?;
    this.read()?.find(&key, value, positions)
}

/// Whether there was one to discard.
#[inline(always)]
fn discard(this: &Sorted, value: &Obj) -> Res<bool> {
    if this.len() == 0 {
        return Ok(false);
    }
    let key = this.key_of(value)?;
    let list = this.write()?;
    let removed = list.find(&key, value, 0..i64::MAX)?.map(|at| list.delete(at + 1)).transpose()?;
    drop(list);
    Ok(removed.is_some())
}

#[inline(always)]
fn bisect(this: &Sorted, value: &Obj, bound: Bound) -> Res<i64> {
    let key = this.key_of(value)?;
    this.read()?.bisect(&key, bound)
}

/// The element at a bound, or with a `step` of -1 the one before it.
fn neighbour(
    this: &Sorted,
    value: &Obj,
    bound: Bound,
    step: i64,
    default: Option<&Obj>,
) -> Res<Obj> {
    let key = this.key_of(value)?;
    let list = this.read()?;
    match list.bisect(&key, bound)? + step {
        position if (0..list.len()).contains(&position) => {
            zero_based::get(this.values()?, position)
        }
        _ => Ok(default.map_or_else(Obj::none, Obj::clone)),
    }
}

fn stretch(this: &Sorted, positions: Range<i64>, is_reversed: bool) -> Res<Ref<ListIterator>> {
    let direction = if is_reversed { Direction::Backward } else { Direction::Forward };
    ListIterator::within(this.values()?, positions, direction)
}

#[inline(always)]
fn between(
    this: &Sorted,
    [least, most]: [Option<&Obj>; 2],
    inclusive: Option<&Obj>,
    reverse: Option<&Obj>,
) -> Res<Ref<ListIterator>> {
    let includes = |end| inclusive.map_or(Ok(true), |both| both.item(end)?.truth());
    let first = if includes(0)? { Bound::Left } else { Bound::Right };
    let last = if includes(1)? { Bound::Right } else { Bound::Left };
    let (is_reversed, list) = (flag(reverse)?, this.read()?);
    let start = given(least).map_or(Ok(0), |key| list.bisect(key, first))?;
    let stop = given(most).map_or_else(|| Ok(list.len()), |key| list.bisect(key, last))?;
    drop(list);
    stretch(this, start..stop, is_reversed)
}

/// The positions of a slice with these bounds.
fn bounded(this: &Sorted, start: Option<&Obj>, stop: Option<&Obj>) -> Res<Range<i64>> {
    let start = given(start).map_or(Ok(0), Obj::clamped)?;
    let stop = given(stop).map_or(Ok(i64::MAX), Obj::clamped)?;
    let [start, stop] = [start, stop].map(|at| super::indices::gap(at, this.len()) - 1);
    Ok(start..stop)
}

methods! {
    pub METHODS for Ref<Sorted>;

    /// Adds a value after its equals, in O(log n).
    fn add(this, value) {
        let key = this.key_of(value)?;
        this.write()?.add(&key, value, 1).map(drop)
    }

    /// As `add`, for an element with a weight. Returns its index.
    fn insert_sorted(this, value, [weight = "1"]) {
        let (weight, key) = (weight.map_or(Ok(1), Obj::clamped)?, this.key_of(value)?);
        let list = this.write()?;
        let position = list.add(&key, value, weight)?;
        Obj::int(position).inspect_err(|_| _ = list.delete(position + 1))
    }

    /// Sets the weight of the element at `index`, in O(log n).
    fn set_weight(this, index, weight) {
        let (index, weight) = (Origin::Zero.element(index)?, weight.clamped()?);
        let _held = this.write()?;
        Origin::Zero.range(call!(mini_list_set_weight(&**this.values()?, index, weight)).into())
    }

    /// Removes the first element equal to `value`, if there is one.
    fn discard(this, value) {
        discard(this, value).map(drop)
    }

    /// Removes the first element equal to `value`. ValueError if there is none.
    fn remove(this, value) {
        if discard(this, value)? { Ok(()) } else { Err(not_in_list(value)) }
    }

    /// Removes and returns an element, by default the greatest.
    fn pop(this, [index = "-1"]) {
        let index = from_position(index.map_or(Ok(-1), Obj::clamped)?);
        let list = this.write()?;
        // It is made first, so that the element stays if that fails.
        let item = this.values()?.peek(index).ok().map(|it| it.decode()).transpose()?;
        let removed = list.delete(index)?;
        drop((list, removed));
        Ok(item)
    }

    /// Removes every element.
    fn clear(this) {
        clear(this)
    }

    /// The position of the first element equal to `value`, from `start` and before `stop`.
    fn index(this, value, [start = "None"], [stop = "None"]) {
        find(this, value, bounded(this, start, stop)?)?.ok_or_else(|| not_in_list(value))
    }

    /// How many elements equal `value`.
    fn count(this, value) {
        if this.len() == 0 {
            return Ok(0);
        }
        let key = this.key_of(value)?;
        this.read()?.count(&key, value)
    }

    /// The position of the first element that is not before `value`.
    fn bisect_left(this, value) {
        bisect(this, value, Bound::Left)
    }

    /// The position of the first element that is after `value`.
    fn bisect_right(this, value) {
        bisect(this, value, Bound::Right)
    }

    /// The last element that is not after `value`, or else `default`.
    fn floor(this, value, [default = "None"]) {
        neighbour(this, value, Bound::Right, -1, default)
    }

    /// The first element that is not before `value`, or else `default`.
    fn ceiling(this, value, [default = "None"]) {
        neighbour(this, value, Bound::Left, 0, default)
    }

    /// The last element that is before `value`, or else `default`.
    fn lower(this, value, [default = "None"]) {
        neighbour(this, value, Bound::Left, -1, default)
    }

    /// The first element that is after `value`, or else `default`.
    fn higher(this, value, [default = "None"]) {
        neighbour(this, value, Bound::Right, 0, default)
    }

    /// An iterator over the elements from `minimum` to `maximum`. None leaves an end open.
    fn irange(this, [minimum = "None"], [maximum = "None"], [inclusive = "(True, True)"], [reverse = "False"]) {
        let key_of = |end| given(end).map(|value| this.key_of(value)).transpose();
        between(this, [key_of(minimum)?.as_ref(), key_of(maximum)?.as_ref()], inclusive, reverse)
    }

    /// An iterator over the elements from position `start` and before `stop`.
    fn islice(this, [start = "None"], [stop = "None"], [reverse = "False"]) {
        let is_reversed = flag(reverse)?;
        stretch(this, bounded(this, start, stop)?, is_reversed)
    }

    /// A constant sorted list of the elements as they are now. See `ZeroBasedList.snapshot`.
    fn snapshot(this) {
        let contents = this.write()?.snapshot()?;
        Ref::new(sorted_list::base_of(this), contents)
    }

    /// Takes the elements, weights and keys of another sorted list.
    fn _revert(this, other) {
        this.revert(sorted_list::expect(other)?)
    }

    /// The function that is called for each key, if any is.
    fn _key(this) {
        Ok(this.key.get())
    }

    /// Takes other elements and another key, or changes nothing.
    fn _start(this, iterable, key) {
        this.start_again(iterable, allowed_key(this, key)?)
    }

    /// Adds each of the values.
    fn _merge(this, iterable) {
        let more = this.batch(iterable)?;
        this.write()?.merge(more)
    }

    /// A copy with the same weights. It is of the package's own class.
    fn _duplicate(this) {
        let contents = this.read()?.contents()?;
        sorted_list::sibling(this, contents)
    }

    /// As `_duplicate`, but each element weighs 1.
    fn _unweighted(this) {
        sorted_list::sibling(this, sorted_list::repeated(this, 1)?)
    }

    /// Takes the elements and weights of a `ZeroBasedList`, and a key. It sorts them at its next use.
    fn _take_unsorted(this, elements, key) {
        this.load(View::expect(elements)?, allowed_key(this, key)?)
    }

    /// An iterator from the greatest element down.
    fn __reversed__(this) {
        ListIterator::new(this.values()?, Direction::Backward)
    }

    /// The size in memory, in bytes, without the strings and objects that the list holds.
    fn __sizeof__(this) {
        Ok(this.object().own_size()? + this.memory()?)
    }
}

methods! {
    pub BY_KEY for Ref<Sorted>;

    /// The position of the first element whose key is not less than `key`.
    fn bisect_key_left(this, key) {
        this.read()?.bisect(key, Bound::Left)
    }

    /// The position of the first element whose key is greater than `key`.
    fn bisect_key_right(this, key) {
        this.read()?.bisect(key, Bound::Right)
    }

    /// As `irange`, between two keys.
    fn irange_key(this, [min_key = "None"], [max_key = "None"], [inclusive = "(True, True)"], [reverse = "False"]) {
        between(this, [min_key, max_key], inclusive, reverse)
    }
}
