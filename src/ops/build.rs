//! Making a new list from sequences, which are left alone.
#![forbid(unsafe_code)]

use super::fold::to_list;
use crate::error::{Result, check_count, check_length};
use crate::list::List;
use crate::seq::{Demand, Extent, Plan, Range, Reader, Step};
use crate::value::callback::{Map, Order};
use crate::value::{Tuple, Value};

/// An eager operation is its lazy form, collected.
pub fn run(plan: Plan) -> Result<List> {
    Reader::open_plan(&plan, Demand::Whole)?.collect()
}

pub fn adapt(items: Value, step: Step) -> Result<List> {
    run(Plan::Adapt(items, step))
}

pub fn flat_map(items: Value, map: Map) -> Result<List> {
    run(Plan::Flatten(Plan::Adapt(items, Step::Map(map)).lazy()?))
}

pub fn concat(first: Value, second: Value) -> Result<List> {
    run(Plan::Flatten(Tuple::of([first, second])?.into()))
}

pub fn zip(sources: Tuple, combine: Option<Map>) -> Result<List> {
    match combine {
        Some(combine) => adapt(Plan::Zip(sources).lazy()?, Step::Map(combine)),
        None => run(Plan::Zip(sources)),
    }
}

pub fn indexed(items: Value) -> Result<List> {
    run(Plan::Zip(Tuple::of([Plan::Range(Range::counting(1, 1)?).lazy()?, items])?))
}

pub fn generate(count: i64, map: Map) -> Result<List> {
    check_count(count)?;
    adapt(Plan::Range(Range::ints(1, count, 1, false)?).lazy()?, Step::Map(map))
}

pub fn repeat(value: &Value, count: i64) -> Result<List> {
    let count = check_length(check_count(count)? as u128)?;
    List::collect(std::iter::repeat_n(value, count).map(|value| Ok(value.clone())))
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
    while let Some(item) = reader.next()? {
        if reader.index() > 1 {
            list.put(separator.clone())?;
        }
        list.put(item)?;
    }
    Ok(list)
}

/// Every `(a, b)`, with `b` changing fastest. Each sequence is read once.
pub fn cartesian(first: &Value, second: &Value) -> Result<List> {
    Extent::of(first).check_scaled(Extent::of(second).least)?;
    let (mut reader, list) = (Reader::open(first, Demand::Whole)?, List::empty()?);
    let inner = to_list(second)?.read();
    Extent::of(first).check_scaled(inner.len() as u128)?;
    while let Some(a) = reader.next()? {
        inner.try_each(|b, _| list.put(Tuple::of([a.clone(), b.keep()])?.into()))?;
    }
    Ok(list)
}

/// The elements at `indices`, with nil for any that is outside.
pub fn gather(list: &List, indices: &Value) -> Result<List> {
    let (reading, mut reader) = (list.read(), Reader::open(indices, Demand::Whole)?);
    let element = |index: Value| Ok(reading.try_get(index.expect_int()?).unwrap_or_default());
    List::collect(std::iter::from_fn(|| reader.next().transpose()).map(|index| element(index?)))
}
