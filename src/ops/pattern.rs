//! Searching for sub-sequences, and splitting on them.
#![forbid(unsafe_code)]

use super::compare::equal;
use super::convert::to_tuple;
use crate::error::{Result, error};
use crate::list::List;
use crate::memory::Buffer;
use crate::seq::{Demand, Plan, Reader, Step};
use crate::tree::Side;
use crate::value::callback::Test;
use crate::value::{Tuple, Value};

/// Knuth, Morris and Pratt's matcher, which looks at each item once.
struct Matcher {
    pattern: Tuple,
    /// For each length matched, the longest proper suffix of the match that is also a prefix.
    fallback: Buffer<usize>,
    matched: usize,
}

impl Matcher {
    fn new(pattern: Tuple) -> Result<Matcher> {
        let fallback = Buffer::filled(pattern.items().len() + 1, 0)?;
        let mut matcher = Matcher { pattern: pattern.clone(), fallback, matched: 0 };
        for (position, item) in pattern.items().iter().enumerate().skip(1) {
            matcher.feed(item)?;
            matcher.fallback[position + 1] = matcher.matched;
        }
        matcher.matched = 0;
        Ok(matcher)
    }

    fn len(&self) -> usize {
        self.pattern.items().len()
    }

    /// Whether a match ends with this item. As a call, it makes a search half as dear again.
    #[inline(always)]
    fn feed(&mut self, item: &Value) -> Result<bool> {
        loop {
            let wanted = self.pattern.items().get(self.matched);
            if wanted.map_or(Ok(false), |wanted| equal(wanted, item))? {
                self.matched += 1;
                break;
            }
            if self.matched == 0 {
                break;
            }
            self.matched = self.fallback[self.matched];
        }
        Ok(self.matched == self.len())
    }
}

/// A copy of a sequence whose rests are O(1) to make, and the reader that keeps it busy.
struct Snapshot {
    items: Tuple,
    _source: Reader,
}

impl Snapshot {
    fn new(mut source: Reader) -> Result<Snapshot> {
        Ok(Snapshot { items: to_tuple(&source.stored()?.into(), None, false)?, _source: source })
    }

    fn rest(&self, position: usize) -> Result<Value> {
        Plan::Adapt(self.items.clone().into(), Step::Drop(position as u64)).lazy()
    }
}

fn put_match(matches: &List, position: usize, rest: Value) -> Result<()> {
    matches.put(Tuple::of([Value::int(position as i64 + 1), rest])?.into())
}

/// `(index, rest)` for every place where `pattern` starts.
pub fn search(items: &Value, pattern: &Value) -> Result<List> {
    let (items, pattern) =
        (Reader::open(items, Demand::Whole)?, Reader::open(pattern, Demand::Whole)?);
    let (haystack, needle) = (Snapshot::new(items)?, Snapshot::new(pattern)?);
    let matches = List::empty()?;
    let mut matcher = Matcher::new(needle.items.clone())?;
    for (position, item) in haystack.items.items().iter().enumerate() {
        if matcher.feed(item)? {
            let start = position + 1 - matcher.len().max(1);
            put_match(&matches, start, haystack.rest(start)?)?;
        }
    }
    Ok(matches)
}

/// `(index, rest)` for every place whose rest passes.
pub fn search_by(items: &Value, test: Test) -> Result<List> {
    let (haystack, matches) = (Snapshot::new(Reader::open(items, Demand::Whole)?)?, List::empty()?);
    for position in 0..haystack.items.items().len() {
        let rest = haystack.rest(position)?;
        if test.call(&rest, position as i64 + 1)? {
            put_match(&matches, position, rest)?;
        }
    }
    Ok(matches)
}

/// The lists between the matches of `separator`, taken from the left without overlap.
pub fn split(items: &Value, separator: &Value) -> Result<List> {
    let mut reader = Reader::open(items, Demand::Whole)?;
    let needle = Snapshot::new(Reader::open(separator, Demand::Whole)?)?;
    let mut matcher = Matcher::new(needle.items.clone())?;
    if matcher.len() == 0 {
        return Err(error!(MINI_ERR_ARGUMENT, "the separator is empty"));
    }
    let (whole, pieces, mut start) = (reader.stored()?.read(), List::empty()?, 0);
    whole.find_from(Side::Front, |item, index| {
        if matcher.feed(&item)? {
            let end = index as usize - std::mem::take(&mut matcher.matched);
            pieces
                .put(whole.values_at(std::mem::replace(&mut start, index as usize)..end)?.into())?;
        }
        Ok(false)
    })?;
    pieces.put(whole.values_at(start..whole.len())?.into())?;
    Ok(pieces)
}
