//! Sorting with exactly the result of `list.sort`.
//!
//! The library sorts keys on whose order it agrees with Python. Any others are ordered by Python's
//! own sort, since an order that is not total gives a result that depends on the algorithm.

use super::{convert, ordering};
use crate::host::walker::Watch;
use crate::store::prelude::*;
use std::cmp::Ordering;

/// Within one family, the library's order is Python's.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Numbers,
    Strings,
    Booleans,
}

#[inline(always)]
fn family(value: &Value) -> Option<Family> {
    match value.kind() {
        MINI_KIND_INT => Some(Family::Numbers),
        MINI_KIND_REAL if !value.is_nan() => Some(Family::Numbers),
        MINI_KIND_STRING => Some(Family::Strings),
        MINI_KIND_BOOL => Some(Family::Booleans),
        _ => None,
    }
}

fn is_one_family(list: &List) -> Res<bool> {
    if let Some(MINI_KIND_INT | MINI_KIND_STRING) = make!(mini_list_kind(list)).found()? {
        return Ok(true);
    }
    let mut walker = Walker::default();
    let mut families =
        (0..).map_while(|position| walker.get(list, position).map(|each| family(&each)));
    Ok(families.next().is_none_or(|first| first.is_some() && families.all(|each| each == first)))
}

enum Keys {
    Alike(List, Option<Family>),
    /// A Python `list`.
    Others(Obj),
}

impl Keys {
    #[inline(always)]
    fn add(&mut self, key: &Obj) -> Res<()> {
        match self {
            Keys::Others(keys) => keys.append(key),
            Keys::Alike(keys, known) => {
                if let Some(value) = Value::native(key, Nan::Kept)?
                    && let Some(family) = family(&value)
                    && *known.get_or_insert(family) == family
                {
                    return check(call!(mini_list_put(&*keys, &value)));
                }
                let keys = walker::to_python(keys)?;
                keys.append(key)?;
                *self = Keys::Others(keys);
                Ok(())
            }
        }
    }

    /// Frees the keys, whose finalizers may change the list too.
    fn into_indices(self, natural: &mini_ordering) -> Res<Value> {
        match self {
            Keys::Alike(keys, _) => make!(mini_list_order(&keys, natural)).get(),
            Keys::Others(keys) => {
                let indices =
                    helpers::SORTED_INDICES.call(&[&keys, &Obj::bool(natural.flags != 0)?])?;
                Ok(Value::of_list(&convert::from_iterable(&indices, Nan::Native)?))
            }
        }
    }
}

fn keys_by(list: &List, key: &Obj) -> Res<Keys> {
    let (mut keys, mut walker) = (Keys::Alike(convert::empty()?, None), Walker::default());
    for position in 0..call!(mini_list_length(list)) {
        let Some(value) = walker.get(list, position) else { break };
        keys.add(&key.call1(&value.decode()?)?)?;
        callback::step()?;
    }
    Ok(keys)
}

/// The indices, from 1, of the elements in sorted order.
pub fn order(list: &List, key: Option<&Obj>, is_descending: bool) -> Res<Value> {
    let natural = ordering::natural(is_descending);
    match key {
        Some(key) => keys_by(list, key)?,
        None if is_one_family(list)? => return make!(mini_list_order(list, &natural)).get(),
        None => Keys::Others(walker::to_python(list)?),
    }
    .into_indices(&natural)
}

/// Returns false, and does nothing, if Python has to order the elements.
pub fn sort_plainly(list: &List, is_descending: bool) -> Res<bool> {
    let is_plain = is_one_family(list)?;
    if is_plain {
        check(call!(mini_list_sort(list, &ordering::natural(is_descending))))?;
    }
    Ok(is_plain)
}

/// Whether the elements are strings or objects that can be seen to be in order without asking Python.
fn is_plainly_sorted(list: &List, is_descending: bool) -> Res<bool> {
    let wrong = if is_descending { Ordering::Less } else { Ordering::Greater };
    walker::all_neighbours(list, |a, b| {
        let order = a.python().zip(b.python()).and_then(|(a, b)| a.plain_order(&b));
        Ok(order.is_some_and(|order| order != wrong))
    })
}

pub fn sort(this: &View, key: Option<&Obj>, is_descending: bool) -> Res<()> {
    let is_writable = !turns::is_held(this.address()) && !call!(mini_list_is_frozen(this));
    if key.is_none() && is_writable && is_plainly_sorted(&this.lend(), is_descending)? {
        return Ok(());
    }
    let (view, _hold) = this.hold()?;
    let list = view.keep();
    if key.is_none() && sort_plainly(&list, is_descending)? {
        return Ok(());
    }
    let before = Watch::new(&list);
    let indices = order(&list, key, is_descending)?;
    turns::settle()?;
    if before.sees_change() {
        return Err(fail!(PyExc_ValueError, "list modified during sort"));
    }
    check(call!(mini_list_permute(&list, &indices)))
}
