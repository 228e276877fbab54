//! Slices: the node of a first element, and a count.

use super::index::slice_position;
use super::{List, Node};
use crate::error::Result;
use crate::value::Value;
use std::ops::Range;

#[derive(Clone)]
pub struct Slice {
    first: Option<Node>,
    count: usize,
}

impl Slice {
    /// `range` is within the list.
    pub fn new(list: &List, range: Range<usize>) -> Result<Slice> {
        let first = (!range.is_empty()).then(|| list.node(range.start as i64 + 1)).transpose()?;
        Ok(Slice { first, count: range.len() })
    }

    /// The list that the slice is now in and its positions there, unless it is empty.
    pub fn locate(&self) -> Result<Option<(List, Range<usize>)>> {
        let Some(first) = &self.first else { return Ok(None) };
        let (list, index) = first.locate()?;
        let start = index as usize - 1;
        let end = list.len().min(start + self.count);
        Ok(Some((list, start..end)))
    }

    pub fn length(&self) -> Result<usize> {
        Ok(self.locate()?.map_or(0, |(_, range)| range.len()))
    }

    pub fn at(&self, index: i64) -> Result<Value> {
        let offset = slice_position(index, self.length()?)?;
        let (list, range) = self.locate()?.expect("a slice with an element has a list");
        list.get((range.start + offset) as i64 + 1)
    }

    pub fn to_list(&self) -> Result<List> {
        self.locate()?.map_or_else(List::empty, |(list, range)| list.values_at(range))
    }
}
