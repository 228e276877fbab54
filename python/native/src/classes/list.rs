//! `List`: the list as Minilang has it.

use super::arguments::{cannot_concatenate, element_index};
use super::{list_order, reductions, sequence_methods, shared, slice};
use crate::host::callback::{MAP, TEST};
use crate::items::convert;
use crate::items::ordering::{flag, given};
use crate::items::reading::Reading;
use crate::store::prelude::*;

fn wrap(list: List) -> Res<Ref<View>> {
    View::new(list, Origin::One)
}

fn bounds(part: &Obj) -> Res<(i64, i64)> {
    if !part.attr(c"step")?.is_none() {
        return Err(fail!(
            PyExc_ValueError,
            "a List slice has no step: use gather, or zero_based()"
        ));
    }
    let start = given(Some(&part.attr(c"start")?)).map_or(Ok(1), element_index)?;
    Ok((start, given(Some(&part.attr(c"stop")?)).map_or(Ok(0), Obj::clamped)?))
}

#[inline(always)]
fn get(this: &View, index: i64) -> Res<Obj> {
    this.peek(index).map_err(errors::failure)?.decode()
}

#[inline(always)]
fn delete(this: &View, index: i64) -> Res<Value> {
    make!(mini_list_delete(this.turn()?, index)).get()
}

#[inline(always)]
fn taken(end: Reply<Value>) -> Res<Value> {
    end.found()?.ok_or_else(|| fail!(PyExc_IndexError, "the list is empty"))
}

/// A test, and the last item that it was shown, which saves making that again once it has left.
struct Seeking<'a>(&'a Obj, Guarded<Option<Obj>>);

fn take_if(
    this: &View,
    test: &Obj,
    take: impl FnOnce(mini_test_fn, Context<Seeking>) -> Reply<Value>,
) -> Res<Obj> {
    const PASSES: mini_test_fn = callback!(|seeking: &Seeking, item, _| -> bool {
        let item = item.decode()?;
        seeking.1.set(Some(item.clone()));
        seeking.0.call1(&item)?.truth()
    });
    let (_hold, seeking) = (this.hold()?, Seeking(test.function()?, Guarded::default()));
    let item = take(PASSES, Context(&seeking)).found()?.and(seeking.1.get());
    item.ok_or_else(|| fail!(PyExc_ValueError, "no element passes the test"))
}

#[inline(never)]
fn get_slice(this: &View, part: &Obj) -> Res<Obj> {
    let (start, stop) = bounds(part)?;
    wrap(make!(mini_list_sublist(this, start, stop)).get()?)?.answer()
}

#[inline(never)]
fn replace_slice(this: &View, part: &Obj, items: Option<&Obj>) -> Res<()> {
    let source = items.map(|items| this.collect(items)).transpose()?;
    let (start, stop) = bounds(part)?;
    let source = source.map(|source| this.admit_all(source)).transpose()?;
    let count = make!(mini_slice_length(&make!(mini_list_slice(this.turn()?, start, stop)).get()?));
    this.replace(start, count.get()?, source.as_ref())
}

fn concat(this: &View, others: &[Obj]) -> Res<Ref<View>> {
    let result = wrap(convert::copy(&this.value())?)?;
    others.iter().try_for_each(|other| result.extend(other)).map(|()| result)
}

/// A list, and the function whose results are to replace its elements.
struct InPlace<'a>(&'a View, &'a Obj);

methods! {
    MAKERS for Static;

    /// A list that holds `value` `count` times.
    fn repeat(_, value, count) {
        let (value, count) = (Value::encode(value, Nan::Native)?, count.clamped()?);
        convert::afford(count)?;
        wrap(make!(mini_list_repeat(&value, count)).get()?)
    }

    /// A list of `function(1)` to `function(count)`.
    fn generate(_, function, count) {
        let (count, function) = (count.clamped()?, function.function()?);
        convert::afford(count)?;
        wrap(make!(mini_list_generate(count, MAP, function)).get()?)
    }
}

methods! {
    METHODS for Ref<View>;

    /// The same elements as a `ZeroBasedList`, without copying.
    fn zero_based(this) {
        View::of(this.storage()?, Origin::Zero)
    }

    /// The first element. IndexError if there is none.
    fn first(this) {
        get(this, 1)
    }

    /// The last element. IndexError if there is none.
    fn last(this) {
        get(this, -1)
    }

    /// Adds each value at the front in turn, so the last one ends up first.
    fn push(this, *values) {
        if let [value] = values {
            let value = this.admit(value)?;
            return check(call!(mini_list_push(&**this, &value)));
        }
        let values = this.admit_each(values)?;
        check(call!(mini_list_push_many(&**this, &values[..], Count(values.len()))))
    }

    /// Adds each value at the back.
    fn put(this, *values) {
        if let [value] = values {
            return this.put(value);
        }
        let values = this.admit_each(values)?;
        check(call!(mini_list_put_many(&**this, &values[..], Count(values.len()))))
    }

    /// Removes and returns the first element. IndexError if there is none.
    fn pop(this) {
        this.take_out(1, || taken(make!(mini_list_pop(&**this))))
    }

    /// Removes and returns the last element. IndexError if there is none.
    fn pull(this) {
        this.take_out(-1, || taken(make!(mini_list_pull(&**this))))
    }

    /// Removes and returns the first element that passes. ValueError if none does.
    fn pop_if(this, test) {
        take_if(this, test, |passes, seeking| make!(mini_list_pop_if(&**this, passes, seeking)))
    }

    /// Removes and returns the last element that passes. ValueError if none does.
    fn pull_if(this, test) {
        take_if(this, test, |passes, seeking| make!(mini_list_pull_if(&**this, passes, seeking)))
    }

    /// Removes and returns the element at `index`.
    fn delete(this, index) {
        let index = element_index(index)?;
        this.take_out(index, || delete(this, index))
    }

    /// A run from `start` up to `stop`, where 0 is the end. It follows its first element.
    fn slice(this, start, [stop = "0"], {inclusive = "False"}) {
        slice::new(this, element_index(start)?, stop.map_or(Ok(0), Obj::clamped)?, flag(inclusive)?)
    }

    /// Reads all of the items, then adds them at the back.
    fn grow(this, items) {
        this.extend(items)
    }

    /// A new list of these elements, then the items of each of the others.
    fn concat(this, *others) {
        concat(this, others)
    }

    /// The elements at `indices`, with None for an index outside the list.
    fn gather(this, indices) {
        let (indices, view) = (Reading::of(indices)?, &**this);
        let _hold = Hold::to_read(view.address())?;
        wrap(make!(mini_list_gather(view, &indices.value)).get()?)
    }

    /// Keeps the elements that pass, and returns the others with their nodes.
    fn filter(this, test) {
        this.split_off(|| make!(mini_list_filter(this.hold()?.0, TEST, test.function()?)).get())
    }

    /// Removes the elements that pass, and returns them with their nodes.
    fn remove(this, test) {
        this.split_off(|| make!(mini_list_remove(this.hold()?.0, TEST, test.function()?)).get())
    }

    /// Replaces each element with what `function` makes of it. Nodes stay.
    fn map_in_place(this, function) {
        const ADMITTED: mini_map_fn = callback!(|map: &InPlace, item, _| -> Value {
            map.0.adapt(Value::encode(&map.1.call1(&item.decode()?)?, Nan::Native)?)
        });
        let (view, _hold) = this.hold()?;
        check(call!(mini_list_map(view, ADMITTED, Context(&InPlace(view, function.function()?)))))
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    let doc = c"List(items=(), /)\n--\n\nA list that counts from 1, and from -1 at the back. No index clamps.\n\n\
        It is not a collections.abc.Sequence, since code that takes one indexes it from 0.";
    let new = slot!(object |class: *mut ffi::PyTypeObject, _arguments: &Obj, _keywords: Option<&Obj>| {
        shared::allocate(class, Origin::One)
    });
    let subscript = slot!(object |this: &Ref<View>, index: &Obj| match index.is_slice() {
        true => get_slice(this, index),
        false => get(this, element_index(index)?),
    });
    let assign = slot!(status |this: &Ref<View>, index: &Obj, item: Option<&Obj>| {
        if index.is_slice() {
            return replace_slice(this, index, item);
        }
        let index = element_index(index)?;
        let Some(item) = item else { return delete(this, index).map(drop) };
        let value = this.admit(item)?;
        make!(mini_list_set(&**this, index, &value)).get().map(drop)
    });
    let add = slot!(object |this: &Ref<View>, other: &Obj| {
        if View::cast(other).is_none() && !other.is_list() {
            return Err(cannot_concatenate(other));
        }
        concat(this, std::slice::from_ref(other))
    });
    shared::spec(c"minilist.List", doc)
        .slot(ffi::Py_tp_new, new)
        .slot(ffi::Py_mp_subscript, subscript)
        .slot(ffi::Py_mp_ass_subscript, assign)
        .slot(ffi::Py_sq_item, shared::ITEM.0)
        .slot(ffi::Py_sq_concat, add)
        .slot(ffi::Py_sq_contains, sequence_methods::CONTAINS.0)
        .methods(MAKERS)
        .methods(METHODS)
        .methods(list_order::METHODS)
        .methods(sequence_methods::METHODS)
        .methods(reductions::METHODS)
        .methods(sequence_methods::BUILDERS)
        .methods(sequence_methods::ADAPTORS)
        .finish(Origin::One.class(), module)
}
