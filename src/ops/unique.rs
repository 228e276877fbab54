//! Dropping repeated items.
#![forbid(unsafe_code)]

use super::compare::equal;
use super::hash::Hashes;
use crate::error::Result;
use crate::list::List;
use crate::memory::{Buffer, Table};
use crate::seq::{Demand, Reader};
use crate::value::Value;

/// The first of each set of equal items, in order.
pub fn unique(items: &Value) -> Result<List> {
    let (mut reader, mut hashes, kept) =
        (Reader::open(items, Demand::Whole)?, Hashes::new(), List::empty()?);
    // Kept items with one hash form a chain of indices, newest first, that ends in 0.
    let (mut newest, mut earlier) = (Table::<i64>::new(), Buffer::<i64>::new());
    reader.each(|item, _| {
        let hash = hashes.of(&item)?;
        let first = newest.get(hash).copied().unwrap_or(0);
        let mut candidate = first;
        while candidate != 0 && !equal(&kept.get(candidate)?, &item)? {
            candidate = earlier[candidate as usize - 1];
        }
        if candidate == 0 {
            kept.put(item.keep())?;
            earlier.push(first)?;
            newest.insert(hash, kept.len() as i64)?;
        }
        Ok(())
    })?;
    Ok(kept)
}
