//! Making a new list from sequences, which are left alone.
#![forbid(unsafe_code)]

use crate::error::{Result, check_count, check_length};
use crate::list::List;
use crate::seq::{Demand, Extent, Plan, Reader, Step};
use crate::value::callback::{Map, Order};
use crate::value::{Tuple, Value, View};

/// An eager operation is its lazy form, collected.
fn run(plan: Plan) -> Result<List> {
    Reader::open_plan(&plan)?.collect()
}

pub fn adapt(items: Value, step: Step) -> Result<List> {
    run(Plan::Adapt(items, step))
}

/// A list of what `add` puts in it for each item, which comes with its index.
fn expand(mut reader: Reader, add: impl Fn(&List, &Value, i64) -> Result<()>) -> Result<List> {
    let list = List::empty()?;
    reader.each(|item, index| add(&list, &item, index)).map(|()| list)
}

/// A list of what `make` makes of each item, which comes with its index.
fn transform(mut reader: Reader, make: impl Fn(&Value, i64) -> Result<Value>) -> Result<List> {
    let list = List::empty()?;
    list.fill_with::<true>(|to| reader.each(|item, index| to.put(make(&item, index)?)))?;
    Ok(list)
}

fn put_items(list: &List, items: &Value, _index: i64) -> Result<()> {
    Reader::open(items, Demand::Whole)?.drain_into(list, u64::MAX).map(drop)
}

pub fn flatten(items: &Value) -> Result<List> {
    // Stored parts can be measured first. Lazy ones cannot, without running their callbacks twice.
    if !matches!(items.view(), View::Seq(_)) {
        let (mut parts, mut total) = (Reader::open(items, Demand::Whole)?, Extent::of(&Value::NIL));
        parts.each(|part, _| {
            total = total.then(Extent::of(&part));
            total.check_finite()
        })?;
    }
    expand(Reader::open(items, Demand::Whole)?, put_items)
}

pub fn flat_map(items: Value, map: Map) -> Result<List> {
    expand(Reader::open_plan(&Plan::Adapt(items, Step::Map(map)))?, put_items)
}

pub fn concat(first: Value, second: Value) -> Result<List> {
    run(Plan::Concat(Tuple::of([first, second])?))
}

pub fn zip(sources: Tuple, combine: Option<Map>) -> Result<List> {
    let Some(combine) = combine else { return run(Plan::Zip(sources)) };
    let tuples = Reader::open_plan(&Plan::Zip(sources))?;
    transform(tuples, |tuple, index| combine.call(tuple, index))
}

pub fn indexed(items: &Value) -> Result<List> {
    transform(Reader::open(items, Demand::Whole)?, |item, index| {
        Ok(Tuple::of([Value::int(index), item.clone()])?.into())
    })
}

pub fn generate(count: i64, map: Map) -> Result<List> {
    let (count, list) = (check_length(check_count(count)? as u128)?, List::empty()?);
    let mut indices = 1..count as i64 + 1;
    list.fill_with::<true>(|to| indices.try_for_each(|at| to.put(map.call(&Value::int(at), at)?)))?;
    Ok(list)
}

pub fn repeat(value: &Value, count: i64) -> Result<List> {
    let (count, list) = (check_length(check_count(count)? as u128)?, List::empty()?);
    list.put_copies(value, count).map(|()| list)
}

/// A copy of the items, changed by `change` while their source is still busy.
pub fn changed(items: &Value, change: impl FnOnce(&List) -> Result<()>) -> Result<List> {
    let mut reader = Reader::open(items, Demand::Whole)?;
    let list = reader.collect()?;
    change(&list).map(|()| list)
}

pub fn sorted(items: &Value, order: &Order) -> Result<List> {
    changed(items, |list| super::sort::sort(list, order))
}

pub fn intersperse(items: &Value, separator: &Value) -> Result<List> {
    Extent::of(items).check_scaled(2)?;
    let (mut reader, list) = (Reader::open(items, Demand::Whole)?, List::empty()?);
    list.fill_with::<true>(|to| {
        reader.each(|item, index| {
            if index > 1 {
                to.put(separator.clone())?;
            }
            to.put(item.keep())
        })
    })?;
    Ok(list)
}

/// Every `(a, b)`, with `b` changing fastest. Each sequence is read once.
pub fn cartesian(first: &Value, second: &Value) -> Result<List> {
    Extent::of(first).check_scaled(Extent::of(second).least)?;
    let mut outer = Reader::open(first, Demand::Whole)?;
    let mut inner_source = Reader::open(second, Demand::Whole)?;
    let inner = inner_source.collect()?.read();
    Extent::of(first).check_scaled(inner.len() as u128)?;
    if inner.len() == 0 {
        outer.skip(u64::MAX)?;
    }
    expand(outer, |list, a, _| {
        let mut seconds = inner.stretches().flatten();
        seconds.try_for_each(|b| list.put(Tuple::of([a.clone(), b.keep()])?.into()))
    })
}

/// The elements at `indices`, with nil for any that is outside.
pub fn gather(list: &List, indices: &Value) -> Result<List> {
    let (reading, mut reader) = (list.read(), Reader::open(indices, Demand::Whole)?);
    let (gathered, mut finger) = (List::empty()?, reading.finger());
    gathered.fill_with::<false>(|to| {
        reader.each(|index, _| to.put(finger.at_index(index.expect_int()?)))
    })?;
    Ok(gathered)
}
