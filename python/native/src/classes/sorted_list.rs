//! `SortedList` and `SortedKeyList`: making them, and their operators. The methods that need no
//! speed are in `minilist/_sorted_list.py`.

use super::indices::from_position;
use super::{sorted_methods, zero_based, zero_based_slices as slices};
use crate::items::convert;
use crate::items::iterators::{Direction, ListIterator};
use crate::items::ordering::given;
use crate::items::sorted::{Batch, Sorted};
use crate::store::prelude::*;
use std::ffi::CStr;

static PLAIN: TypeCell = TypeCell::new();
static KEYED: TypeCell = TypeCell::new();

pub fn base_of(list: &Sorted) -> *mut ffi::PyTypeObject {
    if list.has_keys() { KEYED.get() } else { PLAIN.get() }
}

/// A list of the package's own class that holds `contents`, and has the same key.
pub fn sibling(this: &Sorted, contents: Batch) -> Res<Ref<Sorted>> {
    Ref::new(base_of(this), contents.into_sorted(this.key.get())?)
}

pub fn expect(object: &Obj) -> Res<&Ref<Sorted>> {
    Ref::cast(object, &PLAIN)
        .ok_or_else(|| fail!(PyExc_TypeError, "expected a SortedList, got {}", object.class_name()))
}

/// Copies of the elements, each of which weighs 1.
pub fn repeated(this: &Sorted, times: i64) -> Res<Batch> {
    let (once, all) = (this.read()?.contents()?, this.batch(&Obj::tuple(&[])?)?);
    let total = once.len().saturating_mul(times.max(0));
    convert::afford(total.min(MINI_MAX_LENGTH as i64))?;
    while all.len() < total {
        all.grow(&once)?;
        callback::step()?;
    }
    Ok(all)
}

fn delete_slice(this: &Sorted, part: &Obj) -> Res<()> {
    let (bounds, mut removed) = (part.unpack_slice()?, Vec::new());
    let list = this.write()?;
    let stride = slices::Stride::new(bounds, list.len()).ascending();
    if stride.step == 1 {
        let removed = list.replace(stride.first - 1..stride.first - 1 + stride.count, None);
        drop(list);
        return removed.map(drop);
    }
    removed.try_reserve_exact(stride.count as usize).map_err(|_| py::no_memory())?;
    stride.prepare_to_delete(this.values()?)?;
    (0..stride.count)
        .rev()
        .try_for_each(|at| list.delete(stride.at(at)).map(|old| removed.push(old)))
}

fn spec(name: &'static CStr, doc: &'static CStr) -> Spec<Sorted> {
    let subscript = slot!(object |this: &Ref<Sorted>, index: &Obj| match index.is_slice() {
        true => walker::to_python(&slices::elements(this.values()?, index)?),
        false => zero_based::get(this.values()?, zero_based::position(index)?),
    });
    let assign = slot!(status |this: &Ref<Sorted>, index: &Obj, item: Option<&Obj>| match item {
        Some(_) => Err(fail!(PyExc_NotImplementedError, "a sorted list chooses each element's place: use `del` and `add`")),
        None if index.is_slice() => delete_slice(this, index),
        None => {
            let index = from_position(zero_based::position(index)?);
            let removed = this.write()?.delete(index);
            removed.map(drop)
        }
    });
    let contains = slot!(truth |this: &Ref<Sorted>, value: &Obj| {
        Ok(sorted_methods::find(this, value, 0..i64::MAX)?.is_some())
    });
    let multiply = slot!(object |this: &Ref<Sorted>, times: isize| {
        helpers::SORTED_LIKE.call(&[this.object(), sibling(this, repeated(this, times as i64)?)?.object()])
    });
    let multiply_in_place = slot!(object |this: &Ref<Sorted>, times: isize| {
        match times {
            ..=0 => sorted_methods::clear(this),
            _ => repeated(this, times as i64 - 1).and_then(|more| this.write()?.merge(more)),
        }?;
        Ok(this.clone())
    });
    let length = slot!(size |this: &Ref<Sorted>| Ok(this.len()));
    let item = slot!(object |this: &Ref<Sorted>, at: isize| zero_based::get(this.values()?, zero_based::adjusted(at)?));
    Spec::new(name, doc)
        .subclassable()
        .slot(ffi::Py_tp_iter, slot!(object |this: &Ref<Sorted>| ListIterator::new(this.values()?, Direction::Forward)))
        .slot(ffi::Py_mp_subscript, subscript)
        .slot(ffi::Py_mp_ass_subscript, assign)
        .slot(ffi::Py_mp_length, length)
        .slot(ffi::Py_sq_length, length)
        .slot(ffi::Py_sq_item, item)
        .slot(ffi::Py_sq_contains, contains)
        .slot(ffi::Py_sq_repeat, multiply)
        .slot(ffi::Py_sq_inplace_repeat, multiply_in_place)
        .property(c"_sorted_elements", c"The list beneath, which must only be read.", getter!(|this: &Ref<Sorted>| this.values().cloned()), None)
        .methods(sorted_methods::METHODS)
}

/// `__init__` goes on to check the arguments.
fn key_among(arguments: &Obj, keywords: Option<&Obj>) -> Res<Option<Obj>> {
    match keywords {
        _ if arguments.tuple_length()? > 1 => arguments.item(1).map(Some),
        Some(keywords) => keywords.attr(c"get")?.call1(&Obj::text("key")?).map(Some),
        None => Ok(None),
    }
}

pub fn add_classes(module: &Obj) -> Res<()> {
    let new = slot!(object |class: *mut ffi::PyTypeObject, arguments: &Obj, keywords: Option<&Obj>| {
        // A subclass's arguments are its own affair.
        let has_key = class == PLAIN.get() && given(key_among(arguments, keywords)?.as_ref()).is_some();
        let class = if has_key { KEYED.get() } else { class };
        Ref::new(class, Sorted::new(KEYED.is_base_of(class))?)
    });
    let doc = c"SortedList(iterable=None, key=None)\n--\n\n\
        A list that keeps itself in order. With a `key`, this gives a `SortedKeyList`.";
    spec(c"minilist.SortedList", doc).slot(ffi::Py_tp_new, new).finish(&PLAIN, module)?;
    let doc = c"SortedKeyList(iterable=None, key=None)\n--\n\n\
        A list that keeps itself in the order of its elements' keys, each of which it computes once.";
    spec(c"minilist.SortedKeyList", doc)
        .slot(ffi::Py_tp_base, PLAIN.get().cast())
        .slot(ffi::Py_tp_new, new)
        .methods(sorted_methods::BY_KEY)
        .finish(&KEYED, module)
}
