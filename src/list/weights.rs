//! Weights: their limits, and offsets by the host's indices. Each column is on its own.
#![forbid(unsafe_code)]

use super::{List, Node, element_position, gap_position};
use crate::abi::MINI_MAX_WEIGHT;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::tree::{COLUMNS, LEAF};
use crate::value::Value;
use std::ops::Range;

fn check_weight(weight: i64) -> Result<i128> {
    if weight < 0 {
        Err(error!(MINI_ERR_ARGUMENT, "weight {} is negative", weight))
    } else {
        Ok(weight.into())
    }
}

/// A column that the host has named.
pub fn column(number: u32) -> Result<usize> {
    let unknown = || {
        error!(
            MINI_ERR_ARGUMENT,
            "there is no column {}: they count from 0 to {}",
            number,
            COLUMNS - 1
        )
    };
    Some(number as usize).filter(|&column| column < COLUMNS).ok_or_else(unknown)
}

impl List {
    /// Refuses a change that would raise the total past its limit. Adding plain elements is not
    /// checked, so the total may be past it already, and may then stay where it is or fall.
    /// `removed` is the weight that the change takes away, which is needed only near the limit.
    #[inline(always)]
    pub(super) fn check_total(
        &self,
        column: usize,
        added: i128,
        removed: impl FnOnce() -> i64,
    ) -> Result<()> {
        let room = i128::from(MINI_MAX_WEIGHT) - i128::from(self.tree().total_weight(column));
        if added > room && added - i128::from(removed()) > room.max(0) {
            return Err(error!(
                MINI_ERR_LIMIT,
                "the weights would add up to more than {}", MINI_MAX_WEIGHT
            ));
        }
        Ok(())
    }

    /// Checks that all of `source` can take the place of `positions`.
    pub(super) fn check_join(&self, positions: Range<usize>, source: &List) -> Result<()> {
        let columns = (self.tree().weighted() | source.tree().weighted()).iter();
        columns.filter(|_| positions.len() < self.len()).try_for_each(|column| {
            let added = source.tree().total_weight(column).into();
            self.check_total(column, added, || self.weight_of(column, &positions))
        })
    }

    #[cold]
    fn weight_of(&self, column: usize, positions: &Range<usize>) -> i64 {
        self.tree().offset(column, positions.end) - self.tree().offset(column, positions.start)
    }

    pub fn has_weights(&self) -> bool {
        self.tree().has_weights()
    }

    pub fn weight(&self, column: usize, index: i64) -> Result<i64> {
        self.tree().weight(column, self.position_of(index)).ok_or_else(|| self.outside(index))
    }

    #[inline(always)]
    pub fn offset(&self, column: usize, index: i64) -> Result<i64> {
        Ok(self.tree().offset(column, gap_position(index, self.len())?))
    }

    /// The index of the element that covers `offset`, and how far into it that is.
    #[inline(always)]
    pub fn seek(&self, column: usize, offset: i64) -> Result<(i64, i64)> {
        let total = self.tree().total_weight(column);
        let (position, within) = match offset {
            _ if offset == total => (self.len(), 0),
            _ if (0..total).contains(&offset) => self.tree().cover(column, offset),
            _ => {
                return Err(error!(
                    MINI_ERR_RANGE,
                    "offset {} is outside a list that weighs {}", offset, total
                ));
            }
        };
        Ok((position as i64 + 1, within))
    }

    #[inline(always)]
    pub fn set_weight(&self, column: usize, index: i64, weight: i64) -> Result<()> {
        let (tree, position) = (self.begin_change()?, element_position(index, self.len())?);
        let old = || tree.weight(column, position).unwrap_or(0);
        self.check_total(column, check_weight(weight)?, old)?;
        Ok(tree.set_weight(column, position, weight)?)
    }

    pub fn set_weights(&self, column: usize, index: i64, weights: &[i64]) -> Result<()> {
        // This is the only way for a host to set one weight in a column other than 0.
        if let [weight] = *weights {
            return self.set_weight(column, index, weight);
        }
        let (tree, positions) =
            (self.begin_change()?, self.counted_range(index, weights.len() as i64)?);
        let sum = weights.iter().map(|&weight| check_weight(weight)).sum::<Result<_>>()?;
        self.check_total(column, sum, || self.weight_of(column, &positions))?;
        // The array may be one of this list's own spans, and writing a shared leaf can free that.
        let is_at_risk = self.may_share() && weights.len() <= LEAF;
        let copy = is_at_risk.then(|| Buffer::collect(weights.iter().copied())).transpose()?;
        Ok(tree.set_weights(column, positions.start, copy.as_deref().unwrap_or(weights))?)
    }

    /// The element weighs 1 in the columns after those of `weights`.
    #[inline(always)]
    pub fn insert_weighted(
        &self,
        index: i64,
        value: Value,
        weights: &[i64],
        wants_node: bool,
    ) -> Result<Option<Node>> {
        self.check_writable()?;
        let mut row = [1; COLUMNS];
        for (column, &weight) in weights.iter().enumerate() {
            self.check_total(column, check_weight(weight)?, || 0)?;
            row[column] = weight;
        }
        match wants_node {
            true => self.insert_node_as(index, value, row).map(Some),
            false => self.insert_as(index, value, row).map(|()| None),
        }
    }

    /// Gives a new list, which is as long as `positions`, the weights that another has there. If it
    /// fails, it may have given some.
    pub fn copy_weights(&self, source: &List, positions: Range<usize>) -> Result<()> {
        if source.tree().weighted().is_empty() {
            return Ok(());
        }
        assert!(source.address() != self.address() && positions.len() == self.len());
        Ok(self.begin_change()?.copy_weights(source.tree(), positions.start)?)
    }
}

impl Node {
    pub fn offset(&self, column: usize) -> Result<i64> {
        self.position().map(|(tree, position)| tree.offset(column, position))
    }

    pub fn set_weight(&self, column: usize, weight: i64) -> Result<()> {
        let list = self.list()?;
        list.begin_change()?;
        list.check_total(column, check_weight(weight)?, || self.weight(column).unwrap_or(0))?;
        Ok(self.0.set_weight(column, weight)?)
    }
}
