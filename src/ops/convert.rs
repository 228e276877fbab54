//! Turning a sequence into a tuple, bytes or a chain of pairs.
#![forbid(unsafe_code)]

use super::fold::to_list;
use crate::error::{Result, check_length, error};
use crate::list::List;
use crate::memory::Buffer;
use crate::seq::{Demand, Plan, Reader, Step};
use crate::value::{Pair, Text, Tuple, Value, View};

/// With a size and a padding, the items are cut or padded to it before any reversal.
pub fn to_tuple(items: &Value, size: Option<(usize, Value)>, reversed: bool) -> Result<Tuple> {
    let (list, len, padding) = match (size, items.view()) {
        (Some((len, padding)), _) => {
            let (len, list) = (check_length(len as u128)?, List::empty()?);
            Reader::open(items, Demand::Prefix)?.drain_into(&list, len as u64)?;
            (list, len, padding)
        }
        (None, view) => {
            let list = if let View::List(list) = view { list.clone() } else { to_list(items)? };
            let len = list.len();
            (list, len, Value::NIL)
        }
    };
    let reading = list.read();
    let mut finger = reading.finger();
    let item = |at: usize| {
        finger.get(if reversed { len - 1 - at } else { at }).unwrap_or(padding.lend()).keep()
    };
    Tuple::collect(len, (0..len).map(item))
}

pub fn to_bytes(items: &Value) -> Result<Text> {
    let (mut reader, mut bytes) = (Reader::open(items, Demand::Whole)?, Buffer::new());
    while let Some(item) = reader.next()? {
        let int = item.expect_int()?;
        let byte = u8::try_from(int).map_err(|_| {
            error!(MINI_ERR_RANGE, "item {} is {}, which is not a byte", reader.index(), int)
        })?;
        bytes.push(byte)?;
    }
    Text::from_bytes(&bytes)
}

pub fn to_pairs(items: &Value) -> Result<Value> {
    let (mut reader, mut chain) = (Reader::open(items, Demand::Whole)?, Value::NIL);
    let mut last: Option<Pair> = None;
    while let Some(item) = reader.next()? {
        let pair = Pair::cons(item, Value::NIL)?;
        match last.replace(pair.clone()) {
            Some(last) => drop(last.replace(crate::value::PairData::TAIL, pair.into())),
            None => chain = pair.into(),
        }
    }
    Ok(chain)
}

/// Each item that `step` gives goes in front of `tail` as it comes, so the last ends up first.
pub fn onto(items: Value, step: Step, tail: Value) -> Result<Value> {
    let (mut reader, mut chain) = (Reader::open_plan(&Plan::Adapt(items, step))?, tail);
    while let Some(item) = reader.next()? {
        chain = Pair::cons(item, chain)?.into();
    }
    Ok(chain)
}
