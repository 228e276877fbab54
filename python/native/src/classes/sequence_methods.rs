//! The operations on any sequence, which `List` and `Seq` share.

use super::arguments::element_index;
use crate::host::callback::{FOLD, TEST};
use crate::items::find::find;
use crate::items::ordering::flag;
use crate::items::plan::{Adaptor, Plan};
use crate::items::reading::Reading;
use crate::items::totals::Total;
use crate::items::{convert, lazy};
use crate::store::prelude::*;

fn encode(item: &Obj) -> Res<Value> {
    Value::encode(item, Nan::Native)
}

/// The readings of some items and of another iterable, as far as comparing them can get.
fn side_by_side(items: Ref<Plan>, other: &Obj) -> Res<(Reading, Reading)> {
    // One item too many is enough to tell them apart.
    let other = Plan::of_part(other, items.length().map(|length| length + 1))?;
    let items = match other.length() {
        Some(length) if items.length().is_some_and(|own| own > length + 1) => {
            Plan::Take(items, length + 1).share()?
        }
        _ => items,
    };
    Ok((Reading::to_compare(items)?, Reading::to_compare(other)?))
}

pub static CONTAINS: py::Slot =
    py::Slot(slot!(truth |this: &Obj, value: &Obj| Ok(find(this, value)?.is_some())));

fn folded(total: Reply<Value>) -> Res<Value> {
    total.found()?.ok_or_else(|| fail!(PyExc_ValueError, "a fold of no items needs a start"))
}

methods! {
    pub METHODS for Obj;

    /// The index of the first item equal to `value`, or None.
    fn find(this, value) {
        find(this, value)
    }

    /// The index of the first item that passes, or None.
    fn find_if(this, test) {
        let mut index = 0;
        let found = make!(mini_items_find(&Reading::of(this)?.value, TEST, test.function()?, &mut index));
        Ok(found.found()?.map(|_| index))
    }

    /// Whether every item equals the first.
    fn all_equal(this) {
        make!(mini_items_all_equal(&Reading::to_compare(Plan::of(this)?)?.value)).get()
    }

    /// Whether the items begin with those of `prefix`.
    fn starts_with(this, prefix) {
        let (items, prefix) = side_by_side(Plan::of(this)?, prefix)?;
        make!(mini_items_starts_with(&items.value, &prefix.value)).get()
    }

    /// Whether any other iterable has equal items in the same order.
    fn same_items(this, other) {
        let (items, other) = side_by_side(Plan::of(this)?, other)?;
        make!(mini_items_same(&items.value, &other.value)).get()
    }

    /// Calls `function(total, item)` from the first item on, which is the default start.
    fn fold(this, function, [start = "..."]) {
        let (items, start) = (Reading::of(this)?, start.map(encode).transpose()?);
        folded(make!(mini_items_fold(&items.value, start.as_ref(), FOLD, function.function()?)))
    }

    /// As `fold`, from the last item back. The total still comes first.
    fn fold_right(this, function, [start = "..."]) {
        let (items, start) = (Reading::of(this)?, start.map(encode).transpose()?);
        folded(make!(mini_items_fold_right(&items.value, start.as_ref(), FOLD, function.function()?)))
    }

    /// As `sum`, multiplying.
    fn product(this) {
        Total::Product.of(this)
    }

    /// The items as the library prints them. Objects use `str`, or `repr` if quoted.
    fn join(this, [separator = "''"], {quoted = "False"}) {
        let flags = if flag(quoted)? { MINI_FORMAT_QUOTED } else { 0 };
        let join = |between: &[u8]| {
            let items = Reading::of(this)?;
            make!(mini_items_join(&items.value, between, Count(between.len()), flags)).get()
        };
        let text = separator.map_or_else(|| join(b""), |separator| separator.with_surrogates(join))?;
        Obj::text_with_surrogates(text.bytes())
    }

    /// One byte for each item.
    fn to_bytes(this) {
        Obj::bytes(make!(mini_items_to_bytes(&Reading::of(this)?.value)).get()?.bytes())
    }
}

fn build(items: &Obj, make: impl FnOnce(&Value) -> Reply<List>) -> Res<Ref<View>> {
    let list = make(&Reading::of(items)?.value).get()?;
    View::new(list, Origin::One)
}

/// Swaps the library's tuples and lists for Python's, which they would never equal.
fn build_nested(items: Ref<Plan>, make: impl FnOnce(&Value) -> Reply<List>) -> Res<Ref<View>> {
    let (parts, list) = (make(&Reading::whole(items)?.value).get()?, convert::empty()?);
    walker::each(&parts, |part| {
        // `decode` would take a list for one that C code made.
        let view = part.to_list().map(|part| View::new(part, Origin::One)?.answer());
        convert::put(&list, &view.unwrap_or_else(|| part.decode())?, Nan::Native)?;
        callback::step()
    })?;
    View::new(list, Origin::One)
}

/// How to make a value to split `items` at. NumPy's scalars are made plain unless the items may
/// hold them too.
fn separator_for(items: &Obj) -> fn(Value) -> Res<Value> {
    let is_plain = View::cast(items).is_some_and(|view| {
        Walker::default().next_object(&view.lend(), &mut walker::everywhere()).is_none()
    });
    if is_plain { numpy::plain } else { Ok }
}

/// The items as a list, for a call that would read them all anyway, and how many there are.
fn stored(items: &Obj) -> Res<(Ref<Plan>, i64)> {
    let plan = Plan::of(items)?;
    let plan =
        if plan.length().is_some() { plan } else { Plan::of_list(convert::from_plan(plan)?)? };
    let length = plan.length().unwrap_or_default();
    Ok((plan, length))
}

methods! {
    pub BUILDERS for Obj;

    /// `(index, rest)` for each place where `pattern` starts, overlaps included.
    fn search(this, pattern) {
        let (items, pairs) = (Plan::of_list(convert::from_plan(Plan::of(this)?)?)?, convert::empty()?);
        let pattern = Reading::to_compare(Plan::of_part(pattern, items.length().map(|length| length + 1))?)?;
        let found = make!(mini_items_search(&Reading::to_compare(items.clone())?.value, &pattern.value)).get()?;
        // The collector could not see into the library's own rests.
        walker::each(&found, |pair| {
            let index = pair.parts()[0].bits() as i64;
            let rest = lazy::wrap(Plan::Drop(items.clone(), index - 1))?;
            convert::put(&pairs, &Obj::tuple(&[&Obj::int(index)?, rest.object()])?, Nan::Native)
        })?;
        View::new(pairs, Origin::One)
    }

    /// The items of each iterable that `function` returns.
    fn flat_map(this, function) {
        const EXPAND: mini_map_fn = callback!(|function, item, _| -> Value {
            let items = Reading::of(&function.call1(&item.decode()?)?)?;
            Ok(Value::of_list(&make!(mini_list_from(&items.value)).get()?))
        });
        let function = function.function()?;
        build(this, |items| make!(mini_items_flat_map(items, EXPAND, function)))
    }

    /// The items, last first.
    fn reversed(this) {
        build(this, |items| make!(mini_items_reversed(items)))
    }

    /// The first of each set of equal items, in order. Items with no hash take quadratic time.
    fn unique(this) {
        build(this, |items| make!(mini_items_unique(items)))
    }

    /// `(index, item)` for each item.
    fn indexed(this) {
        build_nested(Plan::of(this)?, |items| make!(mini_items_indexed(items)))
    }

    /// The items, with `separator` between each two.
    fn intersperse(this, separator) {
        let separator = encode(separator)?;
        build(this, |items| make!(mini_items_intersperse(items, &separator)))
    }

    /// Each item with each of `other`, which changes fastest.
    fn cartesian(this, other) {
        let (items, length) = stored(this)?;
        let other = match length {
            0 => convert::prefix(other, 0)?,
            _ => convert::from_iterable(other, Nan::Native)?,
        };
        convert::afford(length.saturating_mul(call!(mini_list_length(&other))))?;
        build_nested(items, |items| make!(mini_items_cartesian(items, &Value::of_list(&other))))
    }

    /// The lists between the items that equal `value`.
    fn split_on(this, value) {
        let value = separator_for(this)(encode(value)?)?;
        build_nested(Plan::of(this)?, |items| make!(mini_items_split_on(items, &value)))
    }

    /// The lists between the places where the sequence `separator` comes.
    fn split(this, separator) {
        let (items, length) = stored(this)?;
        let (given, separator) = (convert::prefix(separator, length + 1)?, convert::empty()?);
        let convert = separator_for(this);
        walker::each(&given, |part| check(call!(mini_list_put(&separator, &convert(part.clone())?))))?;
        build_nested(items, |items| make!(mini_items_split(items, &Value::of_list(&separator))))
    }

    /// The items, with `value` in place of the one at `index`.
    fn replaced(this, index, value) {
        let (index, value) = (element_index(index)?, encode(value)?);
        build(this, |items| make!(mini_items_replaced(items, index, &value)))
    }

    /// `value`, then the items.
    fn prepended(this, value) {
        let value = encode(value)?;
        build(this, |items| make!(mini_items_prepended(items, &value)))
    }

    /// The items, then `value`.
    fn appended(this, value) {
        let value = encode(value)?;
        build(this, |items| make!(mini_items_appended(items, &value)))
    }
}

pub fn plans(first: &Obj, others: &[Obj]) -> Res<Vec<Ref<Plan>>> {
    let mut plans = Vec::new();
    std::iter::once(first)
        .chain(others)
        .try_for_each(|each| py::push(&mut plans, Plan::of(each)?))?;
    Ok(plans)
}

/// A `Seq` stays lazy, and a `List` collects.
fn like(source: &Obj, plan: Plan) -> Res<Obj> {
    match View::cast(source) {
        Some(_) => View::new(convert::from_plan(plan.share()?)?, Origin::One)?.answer(),
        None => lazy::wrap(plan)?.answer(),
    }
}

fn adapt(source: &Obj, adaptor: Adaptor, function: &Obj) -> Res<Obj> {
    like(source, Plan::Adapt(Plan::of(source)?, adaptor, function.function()?.clone()))
}

methods! {
    pub ADAPTORS for Obj;

    /// What `function` makes of each item.
    fn map(this, function) {
        adapt(this, Adaptor::Map, function)
    }

    /// The items that pass.
    fn select(this, test) {
        adapt(this, Adaptor::Select, test)
    }

    /// The items before the first that fails.
    fn take_while(this, test) {
        adapt(this, Adaptor::TakeWhile, test)
    }

    /// The items from the first that fails on.
    fn drop_while(this, test) {
        adapt(this, Adaptor::DropWhile, test)
    }

    /// The first `count` items, or all if there are fewer.
    fn take(this, count) {
        like(this, Plan::Take(Plan::of(this)?, count.clamped()?))
    }

    /// The items after the first `count`.
    fn drop(this, count) {
        like(this, Plan::Drop(Plan::of(this)?, count.clamped()?))
    }

    /// Tuples of one item from here and from each of the others, until one ends.
    fn zip(this, *others) {
        like(this, Plan::Zip(plans(this, others)?))
    }
}
