//! `SortedList` and `SortedKeyList`: making them, and their operators. The methods that need no
//! speed are in `minilist/_sorted_list.py`.

use super::indices::from_position;
use super::{sorted_methods, zero_based, zero_based_slices as slices};
use crate::items::convert;
use crate::items::iterators::{Direction, ListIterator};
use crate::items::ordering::given;
use crate::items::sorted::{Batch, Sorted};
use crate::store::prelude::*;
use std::ffi::{CStr, c_int};

static PLAIN: TypeCell = TypeCell::new();
static KEYED: TypeCell = TypeCell::new();

pub fn base_of(list: &Sorted) -> *mut ffi::PyTypeObject {
    if list.has_keys() { KEYED.get() } else { PLAIN.get() }
}

/// A list of the same class and key that holds `contents`. A subclass is called with the elements,
/// as it is by sortedcontainers.
pub fn sibling(this: &Ref<Sorted>, contents: Batch) -> Res<Obj> {
    let class = this.object().class();
    if class != base_of(this) {
        let (has_weights, elements) = (Obj::bool(contents.has_weights())?, contents.into_view()?);
        return helpers::NEW_SORTED.call(&[this.object(), elements.object(), &has_weights]);
    }
    Ref::new(class, contents.into_sorted(this.key.get())?)?.answer()
}

pub fn expect(object: &Obj) -> Res<&Ref<Sorted>> {
    Ref::cast(object, &PLAIN)
        .ok_or_else(|| fail!(PyExc_TypeError, "expected a SortedList, got {}", object.class_name()))
}

/// The function that a list keeps, given the `key` argument.
pub fn checked_key(this: &Sorted, key: Option<&Obj>) -> Res<Option<Obj>> {
    let key = given(key).map(Obj::function).transpose()?;
    if key.is_some() && !this.has_keys() {
        return Err(fail!(PyExc_TypeError, "a subclass with a key must inherit SortedKeyList"));
    }
    Ok(key.filter(|key| !key.is(&helpers::IDENTITY.function())).cloned())
}

/// Copies of the elements, each of which weighs 1.
fn repeated(this: &Sorted, times: isize) -> Res<Batch> {
    let (once, all) = (this.read()?.contents()?, this.batch(&Obj::tuple(&[])?)?);
    let total = once.len().saturating_mul(times.max(0) as i64);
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

/// As sortedcontainers does, it compares with any `Sequence`.
fn compare(this: &Sorted, other: &Obj, relation: c_int) -> Res<Obj> {
    let other = match Ref::<Sorted>::cast(other, &PLAIN) {
        Some(other) => other.values()?.object().clone(),
        None if other.is_list() => other.clone(),
        None => helpers::SEQUENCE_HEAD.call(&[other, &Obj::int(this.len() + 1)?])?,
    };
    if other.is_none() {
        Ok(Obj::not_implemented())
    } else {
        this.values()?.object().compare(relation, &other)
    }
}

fn key(this: &Sorted) -> Obj {
    let default = || if this.has_keys() { helpers::IDENTITY.function() } else { Obj::none() };
    this.key.get().unwrap_or_else(default)
}

fn spec(name: &'static CStr, doc: &'static CStr) -> Spec<Sorted> {
    let init = slot!(status |this: &Ref<Sorted>, arguments: &Obj, keywords: Option<&Obj>| {
        let [items, key] = arguments.optional_arguments(keywords, [c"iterable", c"key"])?;
        let key = checked_key(this, key.as_ref())?;
        let items = given(items.as_ref()).map_or_else(|| Obj::tuple(&[]), |items| Ok(items.clone()))?;
        this.start_again(&items, key)
    });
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
    // Either side may be the sorted list, and the other any iterable.
    let add = slot!(object |left: &Obj, right: &Obj| {
        let both = [(left, right), (right, left)].map(|(it, other)| Some((Ref::<Sorted>::cast(it, &PLAIN)?, other)));
        let Some((this, other)) = both[0].or(both[1]) else { return Ok(Obj::not_implemented()) };
        let (more, all) = (this.batch(other)?, repeated(this, 1)?);
        all.grow(&more)?;
        sibling(this, all)
    });
    let add_in_place = slot!(object |this: &Ref<Sorted>, items: &Obj| {
        sorted_methods::update(this, items).map(|()| this.clone())
    });
    let multiply_in_place = slot!(object |this: &Ref<Sorted>, times: isize| {
        match times {
            ..=0 => sorted_methods::clear(this),
            _ => repeated(this, times - 1).and_then(|more| this.write()?.merge(more)),
        }?;
        Ok(this.clone())
    });
    let length = slot!(size |this: &Ref<Sorted>| Ok(this.len()));
    let item = slot!(object |this: &Ref<Sorted>, at: isize| zero_based::get(this.values()?, zero_based::adjusted(at)?));
    Spec::new(name, doc)
        .subclassable()
        .generic()
        .slot(ffi::Py_tp_init, init)
        .slot(ffi::Py_tp_iter, slot!(object |this: &Ref<Sorted>| ListIterator::new(this.values()?, Direction::Forward)))
        .slot(ffi::Py_tp_richcompare, slot!(object |this: &Ref<Sorted>, other: &Obj, relation: c_int| compare(this, other, relation)))
        .slot(ffi::Py_mp_subscript, subscript)
        .slot(ffi::Py_mp_ass_subscript, assign)
        .slot(ffi::Py_mp_length, length)
        .slot(ffi::Py_sq_length, length)
        .slot(ffi::Py_sq_item, item)
        .slot(ffi::Py_sq_contains, contains)
        .slot(ffi::Py_nb_add, add)
        .slot(ffi::Py_nb_inplace_add, add_in_place)
        .slot(ffi::Py_sq_repeat, slot!(object |this: &Ref<Sorted>, times: isize| sibling(this, repeated(this, times)?)))
        .slot(ffi::Py_sq_inplace_repeat, multiply_in_place)
        .property(c"key", c"The function that gives an element's key, or None.", getter!(|this: &Ref<Sorted>| Ok(key(this))), None)
        .property(c"_sorted_elements", c"The list beneath, which must only be read.", getter!(|this: &Ref<Sorted>| this.values().cloned()), None)
        .methods(sorted_methods::METHODS)
}

pub fn add_classes(module: &Obj) -> Res<()> {
    let new_plain = slot!(object |class: *mut ffi::PyTypeObject, arguments: &Obj, keywords: Option<&Obj>| {
        // A subclass's arguments are its own affair.
        let has_key = class == PLAIN.get() && {
            let [_, key] = arguments.optional_arguments(keywords, [c"iterable", c"key"])?;
            given(key.as_ref()).is_some()
        };
        Ref::new(if has_key { KEYED.get() } else { class }, Sorted::new(has_key)?)
    });
    let new_keyed = slot!(object |class: *mut ffi::PyTypeObject, _arguments: &Obj, _keywords: Option<&Obj>| {
        Ref::new(class, Sorted::new(true)?)
    });
    let doc = c"SortedList(iterable=None, key=None)\n--\n\n\
        A list that keeps itself in order. With a `key`, this gives a `SortedKeyList`.";
    spec(c"minilist.SortedList", doc).slot(ffi::Py_tp_new, new_plain).finish(&PLAIN, module)?;
    let doc = c"SortedKeyList(iterable=None, key=None)\n--\n\n\
        A list that keeps itself in the order of its elements' keys, each of which it computes once.";
    spec(c"minilist.SortedKeyList", doc)
        .slot(ffi::Py_tp_base, PLAIN.get().cast())
        .slot(ffi::Py_tp_new, new_keyed)
        .methods(sorted_methods::BY_KEY)
        .finish(&KEYED, module)
}
