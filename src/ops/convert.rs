//! Turning a sequence into a tuple, bytes or a chain of pairs.
#![forbid(unsafe_code)]

use crate::error::{Result, check_length, error};
use crate::list::List;
use crate::memory::Buffer;
use crate::seq::{Demand, Reader, Step};
use crate::value::{Pair, Text, Tuple, Value};

/// With a size and a padding, the items are cut or padded to it before any reversal.
pub fn to_tuple(items: &Value, size: Option<(usize, Value)>, reversed: bool) -> Result<Tuple> {
    let (list, len, padding) = match size {
        Some((len, padding)) => {
            let (len, list) = (check_length(len as u128)?, List::empty()?);
            Reader::open(items, Demand::Prefix)?.drain_into(&list, len as u64)?;
            (list, len, padding)
        }
        None => {
            let list = Reader::open(items, Demand::Whole)?.stored()?;
            let len = list.len();
            (list, len, Value::NIL)
        }
    };
    let reading = list.read();
    Tuple::filled(len, |places| {
        let mut rest = &mut *places;
        for stretch in reading.stretches() {
            let here = rest.split_off_mut(..stretch.len()).unwrap_or_default();
            here.iter_mut().zip(stretch).for_each(|(place, item)| *place = item.keep());
        }
        rest.fill(padding);
        if reversed {
            places.reverse();
        }
    })
}

pub fn to_bytes(items: &Value) -> Result<Text> {
    let mut bytes = Buffer::new();
    Reader::open(items, Demand::Whole)?.each(|item, index| {
        let int = item.expect_int()?;
        let not_a_byte =
            |_| error!(MINI_ERR_RANGE, "item {} is {}, which is not a byte", index, int);
        Ok(bytes.push(u8::try_from(int).map_err(not_a_byte)?)?)
    })?;
    Text::from_bytes(&bytes)
}

pub fn to_pairs(items: &Value) -> Result<Value> {
    let (mut reader, mut chain) = (Reader::open(items, Demand::Whole)?, Value::NIL);
    let mut last: Option<Pair> = None;
    reader.each(|item, _| {
        let pair = Pair::cons(item.keep(), Value::NIL)?;
        match last.replace(pair.clone()) {
            Some(last) => drop(last.replace(crate::value::PairData::TAIL, pair.into())),
            None => chain = pair.into(),
        }
        Ok(())
    })?;
    Ok(chain)
}

/// Each item that `step` gives goes in front of `tail` as it comes, so the last ends up first.
pub fn onto(items: Value, step: Step, tail: Value) -> Result<Value> {
    let mut chain = tail;
    Reader::each_adapted(items, step, |item| {
        chain = Pair::cons(item, std::mem::take(&mut chain))?.into();
        Ok(())
    })?;
    Ok(chain)
}
