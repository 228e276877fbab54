//! Weights: their limits, and offsets by the host's indices.

use super::{List, Node, element_position, gap_position};
use crate::abi::MINI_MAX_WEIGHT;
use crate::error::{Result, error};
use crate::memory::Buffer;
use crate::tree::{LEAF, Place};
use crate::value::Value;
use std::ops::Range;

fn check_weight(weight: i64) -> Result<i128> {
    if weight < 0 {
        Err(error!(MINI_ERR_ARGUMENT, "weight {} is negative", weight))
    } else {
        Ok(weight.into())
    }
}

impl List {
    /// Refuses to let the total grow past its limit. Elements that weigh 1 are added unchecked, so it
    /// may be over already, by less than the length.
    #[inline]
    pub(super) fn check_total(&self, growth: i128) -> Result<()> {
        if growth > 0 && i128::from(self.tree().total_weight()) + growth > MINI_MAX_WEIGHT.into() {
            return Err(error!(
                MINI_ERR_LIMIT,
                "the weights would add up to more than {}", MINI_MAX_WEIGHT
            ));
        }
        Ok(())
    }

    pub(super) fn weight_of(&self, positions: Range<usize>) -> i64 {
        self.tree().offset(positions.end) - self.tree().offset(positions.start)
    }

    fn place(&self, index: i64) -> Result<Place> {
        let found = self.tree().find(element_position(index, self.len())?);
        Ok(found.expect("the position was checked").place())
    }

    /// A refused change can leave a column of ones behind, so the first odd weight is looked for.
    pub fn has_weights(&self) -> bool {
        let is_odd =
            |_, weights: &[i64]| if weights.iter().all(|&it| it == 1) { Ok(()) } else { Err(()) };
        self.tree().has_weights() && self.tree().each_weighted(0..self.len(), is_odd).is_err()
    }

    pub fn weight(&self, index: i64) -> Result<i64> {
        self.place(index).map(Place::weight)
    }

    pub fn offset(&self, index: i64) -> Result<i64> {
        Ok(self.tree().offset(gap_position(index, self.len())?))
    }

    /// The index of the element that covers `offset`, and how far into it that is.
    pub fn seek(&self, offset: i64) -> Result<(i64, i64)> {
        let total = self.tree().total_weight();
        let (position, within) = match offset {
            _ if offset == total => (self.len(), 0),
            _ if (0..total).contains(&offset) => self.tree().cover(offset),
            _ => {
                return Err(error!(
                    MINI_ERR_RANGE,
                    "offset {} is outside a list that weighs {}", offset, total
                ));
            }
        };
        Ok((position as i64 + 1, within))
    }

    pub fn set_weight(&self, index: i64, weight: i64) -> Result<()> {
        self.set_weight_at(|| self.place(index), weight)
    }

    /// `find` gives a place in this list.
    #[inline]
    pub(super) fn set_weight_at(
        &self,
        find: impl FnOnce() -> Result<Place>,
        weight: i64,
    ) -> Result<()> {
        let (tree, place) = (self.begin_change()?, find()?);
        self.check_total(check_weight(weight)? - i128::from(place.weight()))?;
        Ok(tree.set_weight(place, weight)?)
    }

    pub fn set_weights(&self, index: i64, weights: &[i64]) -> Result<()> {
        let (tree, positions) =
            (self.begin_change()?, self.counted_range(index, weights.len() as i64)?);
        let sum: i128 = weights.iter().map(|&weight| check_weight(weight)).sum::<Result<_>>()?;
        self.check_total(sum - i128::from(self.weight_of(positions.clone())))?;
        // An array that fits a leaf may be one of this list's spans, which copying a shared leaf frees.
        let is_at_risk = self.may_share() && weights.len() <= LEAF;
        let copy = is_at_risk.then(|| Buffer::collect(weights.iter().copied())).transpose()?;
        Ok(tree.set_weights(positions.start, copy.as_deref().unwrap_or(weights))?)
    }

    pub fn insert_weighted(
        &self,
        index: i64,
        value: Value,
        weight: i64,
        wants_node: bool,
    ) -> Result<Option<Node>> {
        self.check_writable()?;
        self.check_total(check_weight(weight)?)?;
        match wants_node {
            true => self.insert_node_as(index, value, weight).map(Some),
            false => self.insert_as(index, value, weight).map(|()| None),
        }
    }

    /// Gives a new list, which is as long as `positions`, the weights that another has there. If it
    /// fails, it may have given some.
    pub fn copy_weights(&self, source: &List, positions: Range<usize>) -> Result<()> {
        if !source.tree().has_weights() {
            return Ok(());
        }
        assert!(source.address() != self.address() && positions.len() == self.len());
        let tree = self.begin_change()?;
        Ok(source
            .tree()
            .each_weighted(positions, |first, weights| tree.set_weights(first, weights))?)
    }
}
