//! Any iterable as a new library list.

use super::numbers::Numbers;
use super::plan::Plan;
use super::reading::Reading;
use super::{iterators, lazy};
use crate::host::value;
use crate::store::prelude::*;
use std::ffi::c_int;

/// `Py_bf_getbuffer`, which the headers of 3.10 leave out of the stable ABI.
const BUFFER_SLOT: c_int = 1;

/// An iterator is read an item at a time for this many, and then in batches.
const FEW: usize = 64;
const LAZY_BATCH: i64 = 2048;

#[inline]
pub fn empty() -> Res<List> {
    make!(mini_list_new()).get()
}

#[inline(always)]
pub fn put(list: &List, item: &Obj, nan: Nan) -> Res<()> {
    check(call!(mini_list_put(list, &Value::encode(item, nan)?)))
}

/// Each element weighs 1, even if the items are a list's.
pub fn copy(items: &Value) -> Res<List> {
    let list = make!(mini_list_from(items)).get()?;
    if !call!(mini_list_has_weights(&list)) {
        return Ok(list);
    }
    let plain = empty()?;
    grow(&plain, &list).map(|()| plain)
}

/// Appends copies of another list's elements, each of which weighs 1.
#[inline]
pub fn grow(list: &List, more: &List) -> Res<()> {
    check(call!(mini_list_grow(list, &*Value::lend_list(more))))
}

/// Moves the elements of a list that no one else has to the back of another.
#[inline]
pub fn append(list: &List, more: &List) -> Res<()> {
    match call!(mini_list_take(list, more)) {
        // The limit on weights holds for joining lists, but never for adding plain elements.
        MINI_ERR_LIMIT => grow(list, more),
        status => check(status),
    }
}

pub fn from_plan(plan: Ref<Plan>) -> Res<List> {
    copy(&Reading::whole(plan)?.value)
}

/// The first `count` items. No more are read.
pub fn prefix(items: &Obj, count: i64) -> Res<List> {
    from_plan(Plan::of_part(items, Some(count))?)
}

/// Raises `MemoryError` where `list` would refuse so many elements. A list grows a leaf at a time,
/// so it would find out only once it had taken all the memory. The library refuses a length that is
/// past its limit by itself.
pub fn afford(count: i64) -> Res<()> {
    const SURELY_SMALL: i64 = 1 << 24;
    if (SURELY_SMALL..=MINI_MAX_LENGTH as i64).contains(&count) {
        let mut probe = Vec::<u64>::new();
        probe.try_reserve_exact(count as usize).map_err(|_| py::no_memory())?;
        // An allocation that is never used may be optimized away.
        std::hint::black_box(probe);
    }
    Ok(())
}

/// Appends the items of an exact `list` or `tuple` to a list that no one else has.
fn put_stored(list: &List, items: &Obj, nan: Nan) -> Res<()> {
    let (mut next, is_left) = (0, |next| Some(next) < items.stored_length());
    while is_left(next) {
        let Some(count) = Value::put_batch(list, items, next, nan)? else { break };
        next += count;
    }
    (next..)
        .take_while(|&at| is_left(at))
        .try_for_each(|at| put(list, &items.stored_item(at)?, nan))
}

pub fn from_iterable(items: &Obj, nan: Nan) -> Res<List> {
    if items.stored_length().is_some() {
        let list = empty()?;
        return put_stored(&list, items, nan).map(|()| list);
    }
    if let Some(view) = View::cast(items).filter(|view| View::is_plain(view)) {
        return view.elements(nan);
    }
    if let Some(list) = in_bulk(items)? {
        return convert_nans(list, nan);
    }
    let (list, iterator) = (empty()?, items.iter()?);
    if nan == Nan::Kept {
        // The hint is of no use here, but `list` passes on what asking for it raises.
        helpers::LENGTH_HINT.call(&[items])?;
    }
    // Python asks an iterator for itself at each batch, and one of a program's own may start again.
    let mut count = 0;
    while count < FEW || iterator.slot(ffi::Py_tp_iter) != ffi::PyObject_SelfIter as _ {
        let Some(item) = iterator.next()? else { return Ok(list) };
        put(&list, &item, nan)?;
        callback::step()?;
        count += 1;
    }
    loop {
        let batch = helpers::NEXT_BATCH.call(&[&iterator, &Obj::int(LAZY_BATCH)?])?;
        put_stored(&list, &batch, nan)?;
        turns::note_progress();
        if batch.stored_length() != Some(LAZY_BATCH) {
            return Ok(list);
        }
    }
}

/// Gives each NaN of a new list, which no one else has, the form that `Value::encode` would.
pub fn convert_nans(list: List, nan: Nan) -> Res<List> {
    let kind = if nan == Nan::Kept { MINI_KIND_REAL } else { MINI_KIND_OBJECT };
    let is_float = |value: &Value| {
        value.object().is_some_and(|object| object.class() == &raw mut ffi::PyFloat_Type)
    };
    let (mut walker, mut positions) = (Walker::default(), 0..call!(mini_list_length(&list)));
    while let Some(value) = walker.next_where(&list, &mut positions, |each| each == kind) {
        if value.is_nan() || is_float(&value) {
            let value = Value::encode(&value.decode()?, nan)?;
            check(call!(mini_list_set(&list, positions.start, &value, Null)))?;
        }
    }
    Ok(list)
}

/// For the sources that need no Python object for each item.
fn in_bulk(items: &Obj) -> Res<Option<List>> {
    // A subclass may have its own idea of what its items are.
    let iter = items.slot(ffi::Py_tp_iter).cast_const();
    if iter == iterators::ITER.0 || iter == lazy::ITER.0 {
        return from_plan(Plan::of(items)?).map(Some);
    }
    if items.class() == &raw mut ffi::PyRange_Type {
        return from_range(items);
    }
    if items.slot(BUFFER_SLOT).is_null() {
        return Ok(None);
    }
    let description = helpers::NUMBERS_IN.call(&[items])?;
    if description.is_none() { Ok(None) } else { Numbers::new(&description, false)?.to_list() }
}

fn from_range(range: &Obj) -> Res<Option<List>> {
    let [start, stop, step] = [c"start", c"stop", c"step"].map(|name| range.attr(name)?.fit());
    let (Ok(start), Ok(stop), Ok(step)) = (start?, stop?, step?) else { return Ok(None) };
    afford(stop.saturating_sub(start).saturating_div(step))?;
    let numbers = make!(mini_seq_range(start, stop, step, MINI_RANGE_EXCLUSIVE)).get()?;
    make!(mini_list_from(&numbers)).get().map(Some)
}

impl View {
    pub fn collect(&self, items: &Obj) -> Res<List> {
        from_iterable(items, self.origin.nan())
    }

    /// A new list of the elements, each of which weighs 1.
    #[inline]
    pub fn elements(&self, nan: Nan) -> Res<List> {
        convert_nans(copy(&Value::lend_list(&self.lend()))?, nan)
    }

    /// The elements that a list of any class really has, whatever its `__iter__` gives.
    pub fn collect_elements(&self, list: &Obj) -> Res<List> {
        let nan = self.origin.nan();
        if let Some(view) = View::cast(list) {
            return view.elements(nan);
        }
        if list.stored_length().is_some() {
            return self.collect(list);
        }
        let elements = empty()?;
        for at in 0..list.list_length()? {
            put(&elements, &list.stored_item(at)?, nan)?;
        }
        Ok(elements)
    }

    pub fn extend(&self, items: &Obj) -> Res<()> {
        if self.try_extend(items)? { Ok(()) } else { self.grow(self.collect(items)?) }
    }

    /// Adds items that can go straight in, with no second list to collect them into.
    #[inline]
    fn try_extend(&self, items: &Obj) -> Res<bool> {
        if self.turn()?.is_shared() {
            return Ok(false);
        }
        let is_alike = |other: &&Ref<View>| View::is_plain(other) && other.origin == self.origin;
        let end = self.acyclic().get().then(|| self.len());
        let is_done = if items.stored_length().is_some_and(|length| length <= value::BATCH) {
            Value::put_batch(&self.lend(), items, 0, self.origin.nan())?.is_some()
        } else {
            let other = View::cast(items).filter(is_alike);
            other.map(|other| grow(&self.lend(), &other.lend())).transpose()?.is_some()
        };
        end.inspect(|&end| self.acyclic().admit_from(&self.lend(), end));
        Ok(is_done)
    }

    /// Adds the elements of a list that no one else has.
    pub fn grow(&self, more: List) -> Res<()> {
        let more = self.admit_all(more)?;
        append(&self.lend(), &more)
    }

    pub fn copy(&self) -> Res<Ref<View>> {
        View::new(self.duplicate()?, self.origin)
    }

    pub fn replace_all(&self, items: &Obj) -> Res<()> {
        if self.turn()?.len() == 0 && self.try_extend(items)? {
            return Ok(());
        }
        let source = self.admit_all(self.collect(items)?)?;
        self.replace(1, self.len(), Some(&source))
    }
}
