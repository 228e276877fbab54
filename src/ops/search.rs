//! Finding a value: by scanning, and by binary search in a sorted list.
#![forbid(unsafe_code)]

use super::compare::{compare, equal, exact_int, real_rank};
use crate::abi::{MINI_KIND_INT, MINI_KIND_REAL, MINI_KIND_STRING};
use crate::cpu::accelerated;
use crate::error::Result;
use crate::list::{List, Node, Reading};
use crate::seq::{Demand, Reader};
use crate::value::callback::Order;
use crate::value::{Value, View};
use std::cmp::Ordering;
use std::ffi::{c_int, c_uint};

/// The first item that passes, with its index.
pub fn find_item(
    items: &Value,
    mut test: impl FnMut(&Value, i64) -> Result<bool>,
) -> Result<Option<(i64, Value)>> {
    let mut reader = Reader::open(items, Demand::Search)?;
    let found = reader.find(|item, index| test(&item, index))?;
    Ok(found.map(|item| (reader.index(), item)))
}

/// The index of the first item equal to `value`.
pub fn index_of(items: &Value, value: &Value) -> Result<Option<i64>> {
    let View::List(list) = items.view() else {
        return Ok(find_item(items, |item, _| equal(value, item))?.map(|(index, _)| index));
    };
    let (int, real) = match value.view() {
        View::Int(int) => {
            (Some(int), Some(int as f64).filter(|&real| exact_int(real) == Some(int)))
        }
        View::Real(real) => (exact_int(real), Some(real)),
        _ => (None, None),
    };
    let (reading, mut first) = (list.read(), 1);
    for stretch in reading.stretches() {
        let len = stretch.len();
        let offset = match (stretch.packed(), real) {
            (Some((MINI_KIND_INT, ints)), _) => {
                int.and_then(|int| scan(ints, |bits| bits == int as u64))
            }
            (Some((MINI_KIND_REAL, reals)), Some(real)) if !real.is_nan() => {
                scan(reals, |bits| f64::from_bits(bits) == real)
            }
            _ => stretch
                .enumerate()
                .find_map(|(offset, item)| {
                    equal(value, &item).map(|same| same.then_some(offset)).transpose()
                })
                .transpose()?,
        };
        if let Some(offset) = offset {
            return Ok(Some((first + offset) as i64));
        }
        first += len;
    }
    Ok(None)
}

#[inline]
fn scan(words: &[u64], matches: impl Fn(u64) -> bool) -> Option<usize> {
    // A pass with no early exit is vectorised, and most leaves have no match.
    let has_match = accelerated(|| words.iter().fold(false, |found, bits| found | matches(*bits)));
    has_match.then(|| words.iter().position(|bits| matches(*bits)))?
}

/// Which end of a stretch of equal elements to find.
#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Lower,
    Upper,
}

/// The index of the first element that is not before `key`, or is after it, and whether that
/// element is equal to it. `key` is only lent until host code runs, so it is kept before that.
#[inline]
pub fn bound(list: &List, key: &Value, order: &Order, bound: Bound) -> Result<(i64, bool)> {
    let found = bound_in_numbers(list, key, order, bound);
    let (position, is_equal) =
        found.map_or_else(|| search(&list.read(), &key.clone(), order, bound, None), Ok)?;
    Ok((position as i64 + 1, is_equal))
}

/// `bound`, as a position. The element at index `stray` may be out of order, and is not looked at:
/// it counts as the one before it does.
#[inline]
fn search(
    list: &Reading,
    key: &Value,
    order: &Order,
    bound: Bound,
    stray: Option<i64>,
) -> Result<(usize, bool)> {
    let sign = |order: Ordering| order as c_int;
    let int = key.as_int().unwrap_or_default();
    // Each common case has its comparison inlined into a loop of its own. With an integer key, that
    // saves a third of the instructions, and keeps the search within 1.5 times `std::lower_bound`.
    match (order.key, order.compare, stray) {
        (None, Some(host), None) => search_by(
            list,
            order,
            bound,
            #[inline(always)]
            move |element, _| host.sign(key, element),
        ),
        (Some(key_of), None, None) if key.as_int().is_some() => search_by(
            list,
            order,
            bound,
            #[inline(always)]
            move |element, index| {
                key_of.call_for(
                    element,
                    index,
                    #[inline(always)]
                    |theirs| match theirs.as_int() {
                        Some(theirs) => Ok(c_int::from(int > theirs) - c_int::from(int < theirs)),
                        None => compare(key, theirs).map(sign),
                    },
                )
            },
        ),
        // The key's bytes are found once.
        (None, None, None) if key.kind() == MINI_KIND_STRING => {
            let bytes = key.lend().bytes().unwrap_or_default();
            search_by(
                list,
                order,
                bound,
                #[inline(always)]
                move |element, _| {
                    element
                        .lend()
                        .bytes()
                        .map_or_else(|| compare(key, element), |theirs| Ok(bytes.cmp(theirs)))
                        .map(sign)
                },
            )
        }
        _ => {
            let ascending = Order { descending: false, ..*order };
            let against = |element: &Value, index: i64| match order.key {
                Some(key_of) => ascending.compare_keys(key, &key_of.call(element, index)?),
                None => ascending.compare_keys(key, element),
            };
            search_by(
                list,
                order,
                bound,
                #[inline(never)]
                |element, index| {
                    match index {
                        _ if stray != Some(index) => against(element, index),
                        1 => Ok(if order.descending { Ordering::Less } else { Ordering::Greater }),
                        _ => against(&list.at(index - 1), index - 1),
                    }
                    .map(sign)
                },
            )
        }
    }
}

/// `against` compares the key with an element, as if the order were ascending.
#[inline(never)]
fn search_by(
    list: &Reading,
    order: &Order,
    bound: Bound,
    against: impl Fn(&Value, i64) -> Result<c_int>,
) -> Result<(usize, bool)> {
    // The comparisons that put an element before the bound, as the least and how many more there are.
    let with_equal = c_int::from(bound == Bound::Upper);
    let least = if order.descending { c_int::MIN } else { 1 - with_equal };
    let more = (c_int::MAX - c_int::from(!order.descending)) as c_uint + with_equal as c_uint;
    // The element at the bound has been looked at, and any other that is equal comes after it.
    let mut has_met_equal = false;
    let position = list.partition_point(
        #[inline(always)]
        |element, index| {
            let outcome = against(element, index)?;
            has_met_equal |= outcome == 0;
            Ok(outcome.wrapping_sub(least) as c_uint <= more)
        },
    )?;
    Ok((position, has_met_equal && bound == Bound::Lower && position < list.len()))
}

#[inline]
fn bound_in_numbers(
    list: &List,
    key: &Value,
    order: &Order,
    bound: Bound,
) -> Option<(usize, bool)> {
    if order.compare.is_some() || order.key.is_some() || order.descending {
        return None;
    }
    match key.view() {
        View::Int(int) if bound == Bound::Upper => {
            let (position, _) =
                list.search_bits(MINI_KIND_INT, |bits| bits as i64, int.checked_add(1)?)?;
            Some((position, false))
        }
        _ if bound == Bound::Upper => None,
        View::Int(int) => list.search_bits(MINI_KIND_INT, |bits| bits as i64, int),
        View::Real(real) => list.search_bits(
            MINI_KIND_REAL,
            |bits| real_rank(f64::from_bits(bits)),
            real_rank(real),
        ),
        _ => None,
    }
}

/// Inserts after any equal elements, and returns the index.
pub fn insert_sorted(list: &List, value: Value, order: &Order) -> Result<i64> {
    list.check_writable()?;
    let reading = list.read();
    let (index, _) = bound(list, &order.key_of(&value, 0)?, order, Bound::Upper)?;
    drop(reading);
    list.insert(index, value).map(|()| index)
}

/// Moves an element to after its equals, in a list that is otherwise sorted. Returns its index.
pub fn move_sorted(node: &Node, order: &Order) -> Result<i64> {
    let (list, index) = node.locate()?;
    list.check_writable()?;
    let reading = list.read();
    let key = order.key_of(&reading.at(index), index)?;
    let (before, _) = search(&reading, &key, order, Bound::Upper, Some(index))?;
    // The key's destructor may be the host's, so it runs while the list is still busy.
    drop(key);
    drop(reading);
    let new_index = before as i64 + i64::from((before as i64) < index);
    node.move_to(&list, new_index).map(|()| new_index)
}
