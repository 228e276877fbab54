//! Elements that are kept in order, with their keys in a second list beside them.
//!
//! Every search and write holds the list of keys, so other threads wait, and Python code that the
//! call runs cannot change the list. The elements are written first. If memory then fails for the
//! keys, those are dropped, and the list is stale. So is one that has just been unpickled, since its
//! elements may not be filled in yet. A stale list makes its keys and sorts itself at its next use.

use super::bisection::{self, Edge};
use super::convert;
use super::ordering::Bound;
use super::python_sort;
use crate::py::LessThan;
use crate::store::prelude::*;
use std::cell::Cell;
use std::ffi::c_int;
use std::ops::Range;

/// Adding at least one element for this many is quicker by sorting all of them again.
const DENSE: i64 = 8;
/// So many comparisons count as one step of a long call, as those of a search do.
const STRIDE: i64 = 16;

pub struct Sorted {
    values: Ref<View>,
    /// The same list as `values`, in a class without a key.
    keys: Ref<View>,
    pub key: Guarded<Option<Obj>>,
    is_stale: Cell<bool>,
    /// Whether the latest element to be added went to the back, where the next is then tried first.
    is_rising: Cell<bool>,
}

impl Class for Sorted {
    const HAS_ATTRIBUTES: bool = true;

    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        visitor.visit(self.values.object())?;
        visitor.visit(self.keys.object())?;
        self.key.read(|key| key.iter().try_for_each(|key| visitor.visit(key)))
    }

    fn clear(&self) {
        self.key.set(None);
    }
}

/// Elements and their keys, in lists that no one else has. There are no keys in a class without them.
pub struct Batch {
    values: List,
    keys: Option<List>,
}

fn keys_of(values: &List, key: Option<&Obj>) -> Res<List> {
    let keys = convert::empty()?;
    walker::each(values, |value| {
        let value = value.decode()?;
        convert::put(&keys, &key.map_or(Ok(value.clone()), |key| key.call1(&value))?, Nan::Kept)?;
        callback::step()
    })?;
    Ok(keys)
}

fn is_in_order(keys: &List) -> Res<bool> {
    let Ok(first) = walker::peek(keys, 1) else { return Ok(true) };
    let (less, mut count) = (LessThan::like(&first.decode()?), 0);
    walker::all_neighbours(keys, |last, next| {
        count += 1;
        if count % STRIDE == 0 {
            callback::step()?;
        }
        Ok(!less.holds(&next.decode()?, &last.decode()?)?)
    })
}

impl Batch {
    fn lists(&self) -> impl Iterator<Item = &List> {
        std::iter::once(&self.values).chain(&self.keys)
    }

    fn keys(&self) -> &List {
        self.keys.as_ref().unwrap_or(&self.values)
    }

    pub fn len(&self) -> i64 {
        call!(mini_list_length(&self.values))
    }

    fn sort(&mut self) -> Res<()> {
        let is_done = self.keys.is_none() && python_sort::sort_plainly(&self.values, false)?;
        if is_done || is_in_order(self.keys())? {
            return Ok(());
        }
        if self.keys.is_none() && !call!(mini_list_has_weights(&self.values)) {
            // Nothing has to follow the elements, so Python can move them itself.
            let items = walker::to_python(&self.values)?;
            items.attr(c"sort")?.call(&[])?;
            self.values = convert::from_iterable(&items, Nan::Kept)?;
            return Ok(());
        }
        let indices = python_sort::order(self.keys(), None, false)?;
        self.lists().try_for_each(|list| check(call!(mini_list_permute(list, &indices))))
    }

    pub fn into_sorted(mut self, key: Option<Obj>) -> Res<Sorted> {
        self.sort()?;
        Sorted::over(self, key)
    }

    /// Adds copies, each of which weighs 1.
    pub fn grow(&self, more: &Batch) -> Res<()> {
        self.lists().zip(more.lists()).try_for_each(|(list, more)| convert::grow(list, more))
    }
}

impl Sorted {
    pub fn new(has_keys: bool) -> Res<Sorted> {
        let keys = has_keys.then(convert::empty).transpose()?;
        Sorted::over(Batch { values: convert::empty()?, keys }, None)
    }

    fn over(batch: Batch, key: Option<Obj>) -> Res<Sorted> {
        let values = View::new(batch.values, Origin::Zero)?;
        let keys =
            batch.keys.map_or_else(|| Ok(values.clone()), |it| View::new(it, Origin::Zero))?;
        Ok(Sorted::of(values, keys, key))
    }

    fn of(values: Ref<View>, keys: Ref<View>, key: Option<Obj>) -> Sorted {
        let (is_stale, is_rising) = Default::default();
        Sorted { values, keys, key: Guarded::new(key), is_stale, is_rising }
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        self.values.len()
    }

    /// The elements, in order.
    #[inline(always)]
    pub fn values(&self) -> Res<&Ref<View>> {
        if self.is_stale.get() {
            self.write_stale()?;
        }
        Ok(&self.values)
    }

    #[inline(always)]
    pub fn has_keys(&self) -> bool {
        !self.keys.object().is(self.values.object())
    }

    #[inline(always)]
    pub fn key_of(&self, value: &Obj) -> Res<Obj> {
        self.key.get().map_or_else(|| Ok(value.clone()), |key| key.call1(value))
    }

    pub fn batch(&self, items: &Obj) -> Res<Batch> {
        self.batch_by(self.values.collect(items)?, self.key.get().as_ref())
    }

    fn batch_by(&self, values: List, key: Option<&Obj>) -> Res<Batch> {
        Ok(Batch { keys: self.has_keys().then(|| keys_of(&values, key)).transpose()?, values })
    }

    /// Takes other elements and another key, or changes nothing.
    pub fn start_again(&self, items: &Obj, key: Option<Obj>) -> Res<()> {
        let mut batch = self.batch_by(self.values.collect(items)?, key.as_ref())?;
        batch.sort()?;
        let list = self.hold()?;
        // What goes is released last, since its finalizers may add to the list.
        let elements = list.replace(0..list.len(), Some(&batch))?;
        let key = self.key.with(|old| std::mem::replace(old, key));
        drop((list, elements, key));
        Ok(())
    }

    /// Takes other elements, with their weights, and asks nothing of them until the list's next use.
    pub fn load(&self, elements: &View, key: Option<Obj>) -> Res<()> {
        let list = self.hold()?;
        let old = list.replace(0..list.len(), None)?;
        let key = self.key.with(|old| std::mem::replace(old, key));
        self.is_stale.set(true);
        let outcome = self.values.restore(elements);
        drop((list, old, key));
        outcome
    }

    /// Takes the elements, weights and keys of another list. There are no nodes to follow them, so a
    /// restore does all that a revert would.
    pub fn revert(&self, other: &Sorted) -> Res<()> {
        let wanted = other.write()?.snapshot()?;
        let list = self.write()?;
        // This keeps what goes, so that no finalizer runs until the list is whole.
        let old = list.snapshot()?;
        self.values.restore(&wanted.values)?;
        let keys = if self.has_keys() { self.keys.restore(&wanted.keys) } else { Ok(()) };
        let outcome = keys.or_else(|raised| {
            list.drop_keys();
            raised.forgive(exception!(PyExc_MemoryError))
        });
        drop((list, old));
        outcome
    }

    pub fn memory(&self) -> Res<i64> {
        let size = |list: &Ref<View>| helpers::SIZE_OF.call(&[list.object()])?.exact();
        Ok(size(&self.values)? + if self.has_keys() { size(&self.keys)? } else { 0 })
    }

    #[inline(always)]
    pub fn read(&self) -> Res<Held<'_>> {
        let list = Held { list: self, _hold: Hold::to_read(self.keys.address())? };
        if !self.is_stale.get() {
            return Ok(list);
        }
        drop(list);
        self.write_stale()
    }

    #[inline(always)]
    pub fn write(&self) -> Res<Held<'_>> {
        let list = self.hold()?;
        if self.is_stale.get() {
            list.sort_afresh()?;
        }
        Ok(list)
    }

    #[cold]
    #[inline(never)]
    fn write_stale(&self) -> Res<Held<'_>> {
        self.write()
    }

    /// As `write`, for a call that replaces every element, and so may find the list stale.
    #[inline(always)]
    pub fn hold(&self) -> Res<Held<'_>> {
        if turns::is_held_here(self.keys.address()) {
            return Err(
                errors::BUSY.raise("a sorted list cannot change while it is being searched")
            );
        }
        Ok(Held { list: self, _hold: Hold::to_write(|| self.keys.address())? })
    }
}

/// A sorted list that only this call can change. Positions count from 0.
pub struct Held<'a> {
    list: &'a Sorted,
    _hold: Hold,
}

impl Held<'_> {
    #[cold]
    #[inline(never)]
    fn sort_afresh(&self) -> Res<()> {
        let mut all =
            self.list.batch_by(self.list.values.duplicate()?, self.list.key.get().as_ref())?;
        all.sort()?;
        self.replace(0..self.len(), Some(&all))?;
        if self.list.is_stale.get() { Err(py::no_memory()) } else { Ok(()) }
    }

    #[cold]
    fn drop_keys(&self) {
        self.list.is_stale.set(true);
        call!(mini_list_clear(&*self.list.keys));
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        self.list.values.len()
    }

    #[inline(always)]
    pub fn bisect(&self, key: &Obj, bound: Bound) -> Res<i64> {
        Ok(bisection::search(&self.list.keys, key, bound)?.position)
    }

    /// Whether the element of `list` at a position is there, and equal to `object`.
    #[inline(always)]
    fn has_at(list: &View, position: i64, object: &Obj) -> Res<bool> {
        let Ok(element) = list.peek(position + 1) else { return Ok(false) };
        let element = element.decode()?;
        match element.plain_order(object) {
            Some(order) => Ok(order.is_eq()),
            None => element.holds(ffi::Py_EQ, object),
        }
    }

    /// The first of `positions` whose element is equal to `value`, which has this key.
    #[inline(always)]
    pub fn find(&self, key: &Obj, value: &Obj, positions: Range<i64>) -> Res<Option<i64>> {
        let Edge { position: first, is_equal } =
            bisection::search(&self.list.keys, key, Bound::Left)?;
        for position in first.max(positions.start)..positions.end {
            let known = is_equal.filter(|&is_equal| position == first || !is_equal);
            if !known.map_or_else(|| Held::has_at(&self.list.keys, position, key), Ok)? {
                break;
            }
            if !self.list.has_keys() || Held::has_at(&self.list.values, position, value)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    pub fn count(&self, key: &Obj, value: &Obj) -> Res<i64> {
        let mut equals = self.bisect(key, Bound::Left)?..self.bisect(key, Bound::Right)?;
        if !self.list.has_keys() {
            return Ok((equals.end - equals.start).max(0));
        }
        equals.try_fold(0, |count, at| {
            Ok(count + i64::from(Held::has_at(&self.list.values, at, value)?))
        })
    }

    /// Makes a change to the elements, and then to the keys, without running Python code between.
    /// What `change` takes out is returned, to be released once the list is no longer held.
    #[inline(always)]
    fn change<T: Default>(&self, change: impl Fn(&View, bool) -> Reply<T>) -> Res<[T; 2]> {
        turns::settle()?;
        let value = Origin::Zero.range(change(&self.list.values, false))?;
        if !self.list.has_keys() {
            return Ok([value, T::default()]);
        }
        let Reply { status, made } = change(&self.list.keys, true);
        if status != MINI_OK {
            self.drop_keys();
        }
        Ok([value, made])
    }

    /// Whether a key belongs after every element.
    #[inline(always)]
    fn goes_last(&self, key: &Obj) -> Res<bool> {
        let Ok(last) = self.list.keys.peek(-1) else { return Ok(true) };
        Ok(!LessThan::like(key).holds(key, &last.decode()?)?)
    }

    /// Adds an element after its equals, and gives its position.
    #[inline(always)]
    pub fn add(&self, key: &Obj, value: &Obj, weight: i64) -> Res<i64> {
        let (is_rising, end) = (&self.list.is_rising, self.len());
        let is_last = is_rising.get() && self.goes_last(key)?;
        let position = if is_last { end } else { self.bisect(key, Bound::Right)? };
        is_rising.set(position == end);
        self.insert(position + 1, key, value, weight).map(|()| position)
    }

    #[inline(always)]
    fn insert(&self, index: i64, key: &Obj, value: &Obj, weight: i64) -> Res<()> {
        let values = &self.list.values;
        let key = if self.list.has_keys() { self.list.keys.admit(key)? } else { Value::default() };
        let both = [values.admit(value)?, key];
        let insert = |list: &View, is_keys: bool| match is_keys || weight == 1 {
            true => call!(mini_list_insert(list, index, &both[usize::from(is_keys)])),
            false => call!(mini_list_insert_weighted(list, index, &both[0], weight, Null)),
        };
        self.change(|list, is_keys| insert(list, is_keys).into()).map(drop)
    }

    /// Takes out the element at one of the library's indices, and its key.
    #[inline(always)]
    pub fn delete(&self, index: i64) -> Res<[Value; 2]> {
        self.change(|list, _| make!(mini_list_delete(list, index)))
    }

    /// Takes out some elements and their keys, and puts those of `batch` in their place.
    pub fn replace(&self, positions: Range<i64>, batch: Option<&Batch>) -> Res<[List; 2]> {
        let sources = [batch.map(|it| &it.values), batch.map(Batch::keys)];
        for (list, source) in [&self.list.values, &self.list.keys].into_iter().zip(sources) {
            source.map_or(Ok(()), |source| list.adapt_all(source))?;
        }
        let (index, count) = (positions.start + 1, positions.end - positions.start);
        let removed = self.change(|list, is_keys| {
            // A stale list has no keys.
            let count = count.min(list.len());
            make!(mini_list_splice(list, index, count, sources[usize::from(is_keys)]))
        })?;
        self.list.is_stale.set(self.list.keys.len() != self.len());
        Ok(removed)
    }

    pub fn contents(&self) -> Res<Batch> {
        let keys = self.list.has_keys().then(|| self.list.keys.duplicate()).transpose()?;
        Ok(Batch { values: self.list.values.duplicate()?, keys })
    }

    /// Adds each element after its equals.
    pub fn merge(&self, mut more: Batch) -> Res<()> {
        if more.len() * DENSE >= self.len() {
            let mut all = self.contents()?;
            all.grow(&more)?;
            all.sort()?;
            return self.replace(0..self.len(), Some(&all)).map(drop);
        }
        more.sort()?;
        let at = |list, index| walker::peek(list, index).map_err(errors::failure)?.decode();
        // Every comparison comes first, so that one that raises changes nothing.
        let mut indices = Vec::new();
        for index in 1..=more.len() {
            py::push(&mut indices, index + self.bisect(&at(more.keys(), index)?, Bound::Right)?)?;
        }
        for (done, &index) in indices.iter().enumerate() {
            let next = done as i64 + 1;
            let insert =
                || self.insert(index, &at(more.keys(), next)?, &at(&more.values, next)?, 1);
            insert().inspect_err(|_| {
                indices[..done].iter().rev().for_each(|&it| _ = self.delete(it))
            })?;
        }
        Ok(())
    }

    pub fn snapshot(&self) -> Res<Sorted> {
        let values = View::snapshot(&self.list.values)?;
        let keys =
            if self.list.has_keys() { View::snapshot(&self.list.keys)? } else { values.clone() };
        Ok(Sorted::of(values, keys, self.list.key.get()))
    }
}
