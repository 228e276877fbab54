//! Reading any sequence down to one answer.
#![forbid(unsafe_code)]

use super::compare::equal;
use super::search::find_item;
use crate::error::{INDEX_ZERO, OVERFLOW, Result, error};
use crate::list::List;
use crate::seq::{Demand, Extent, Reader, check_sequence, check_side_by_side};
use crate::tree::Side;
use crate::value::callback::{Fold, Test, Visit};
use crate::value::{Value, View};

/// Sequences that agree for this long are checked for both being endless.
const SUSPICIOUS_LENGTH: i64 = 1024;

pub fn count(items: &Value) -> Result<i64> {
    if let Some(count) = Extent::of(items).exact() {
        return i64::try_from(count).map_err(|_| OVERFLOW);
    }
    Ok(Reader::open(items, Demand::Whole)?.skip(i64::MAX as u64)? as i64)
}

pub fn at(items: &Value, index: i64) -> Result<Value> {
    let outside =
        |count: u128| error!(MINI_ERR_RANGE, "index {} is outside a sequence of {}", index, count);
    let from_end = |count: u128| {
        let position = count.checked_sub(index.unsigned_abs().into()).ok_or(outside(count))?;
        u64::try_from(position).map_err(|_| OVERFLOW)
    };
    check_sequence(items)?;
    let position = match (index, Extent::of(items).exact()) {
        (0, _) => return Err(INDEX_ZERO),
        (1.., Some(count)) if index as u128 > count => return Err(outside(count)),
        (1.., _) => index as u64 - 1,
        (_, Some(count)) => from_end(count)?,
        // Counting first would run the callbacks twice, and they need not give the same again.
        _ if matches!(items.view(), View::Seq(_)) => return at(&to_list(items)?.into(), index),
        _ => from_end(count(items)? as u128)?,
    };
    let mut reader = Reader::open(items, Demand::Prefix)?;
    let skipped = reader.skip(position)?;
    let item = if skipped == position { reader.next()? } else { None };
    item.ok_or(outside(skipped.into()))
}

pub fn to_list(items: &Value) -> Result<List> {
    Reader::open(items, Demand::Whole)?.collect()
}

/// Returns false if the host stopped the visit.
pub fn each(items: &Value, visit: Visit) -> Result<bool> {
    Ok(find_item(items, |item, index| Ok(!visit.call(item, index)?))?.is_none())
}

/// Whether any item gives `wanted`, from `test` or else by its own truth.
pub fn any_is(items: &Value, test: Option<Test>, wanted: bool) -> Result<bool> {
    let is_true = |item: &Value| {
        !matches!(item.view(), View::Nil | View::Bool(false) | View::Int(0) | View::Real(0.0))
    };
    let found = match test {
        Some(test) => find_item(items, |item, index| Ok(test.call(item, index)? == wanted)),
        None => find_item(items, |item, _| Ok(is_true(item) == wanted)),
    };
    Ok(found?.is_some())
}

pub fn all_equal(items: &Value) -> Result<bool> {
    let mut first = None;
    let odd_one =
        find_item(items, |item, _| Ok(!equal(first.get_or_insert_with(|| item.clone()), item)?))?;
    Ok(odd_one.is_none())
}

/// Whether `items` begins with `prefix`, and with `whole` also ends there.
pub fn starts_with(items: &Value, prefix: &Value, whole: bool) -> Result<bool> {
    let (mut reader, mut wanted) =
        (Reader::open(items, Demand::Prefix)?, Reader::open(prefix, Demand::Prefix)?);
    loop {
        reader.skip_identical(&mut wanted);
        let Some(wanted) = wanted.next()? else { break };
        if !reader.next()?.map_or(Ok(false), |item| equal(&item, &wanted))? {
            return Ok(false);
        }
        if reader.index() == SUSPICIOUS_LENGTH {
            check_side_by_side(&[items.clone(), prefix.clone()])?;
        }
    }
    Ok(!whole || reader.next()?.is_none())
}

/// Takes one more item into a fold. As a call, it adds 28 instructions to each item.
#[inline(always)]
fn fold_in(total: &mut Value, item: &Value, index: i64, fold: Fold) -> Result<()> {
    fold.call(total, item, index).map(|new| *total = new)
}

/// With no start, the first item met is the start. `None` if there is neither.
pub fn fold_left(items: &Value, start: Option<Value>, fold: Fold) -> Result<Option<Value>> {
    let mut reader = Reader::open(items, Demand::Whole)?;
    let Some(mut total) = start.map_or_else(|| reader.next(), |it| Ok(Some(it)))? else {
        return Ok(None);
    };
    reader.each(|item, index| fold_in(&mut total, &item, index, fold))?;
    Ok(Some(total))
}

pub fn fold_right(items: &Value, start: Option<Value>, fold: Fold) -> Result<Option<Value>> {
    // The reader stays open, so that the source is busy during the callbacks.
    let mut reader = Reader::open(items, Demand::Whole)?;
    let reading = reader.stored()?.read();
    let skipped = if start.is_none() { reading.len() as i64 } else { 0 };
    let Some(mut total) = start.or_else(|| reading.try_get(-1)) else { return Ok(None) };
    reading.find_from(Side::Back, |item, index| match index == skipped {
        true => Ok(false),
        false => fold_in(&mut total, &item, index, fold).map(|()| false),
    })?;
    Ok(Some(total))
}
