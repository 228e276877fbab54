//! Changes to a list that take one value, or none.

use super::{List, adopt};
use crate::cpu::cold_path;
use crate::error::Result;
use crate::tree::{COLUMNS, Element, Row, Side};
use crate::value::{Value, defer_destructors};

/// A quick set does not look at its leaf's nodes. One set in this many takes the slow path instead, so
/// that a list which is only ever set still reclaims the nodes that have been released.
const TIDY_PERIOD: u64 = 16;

impl List {
    /// Adds an unchecked value from the host, if that takes only a store. Cannot panic.
    pub fn try_add_plain(&self, side: Side, raw: Element) -> bool {
        if !self.is_writable() {
            cold_path();
            return false;
        }
        let added = self.tree().try_add::<true>(side, raw);
        // A put moves no element, so spans stay valid.
        if added && side == Side::Front {
            self.note_change();
        }
        added
    }

    /// `take`, if that takes only a load. Cannot panic.
    pub fn try_take(&self, side: Side) -> Option<Value> {
        if !self.is_writable() {
            cold_path();
            return None;
        }
        let element = self.tree().try_take(side)?;
        self.note_change();
        Some(adopt(element))
    }

    pub fn add(&self, side: Side, value: Value) -> Result<()> {
        self.begin_change()?.add(side, value.raw())?;
        value.into_raw();
        Ok(())
    }

    pub fn put(&self, value: Value) -> Result<()> {
        self.add(Side::Back, value)
    }

    #[inline(always)]
    pub fn take(&self, side: Side) -> Result<Option<Value>> {
        Ok(self.begin_change()?.take(side)?.map(adopt))
    }

    /// `set` at a positive index, of an unchecked value from the host, if that takes only a store.
    /// The old value needs no release, and is read only if it is wanted. Cannot panic.
    #[inline(always)]
    pub fn try_set_plain(&self, index: i64, raw: Element, wants_old: bool) -> Option<Element> {
        if !self.is_writable() {
            cold_path();
            return None;
        }
        self.note_change();
        if self.changes.get().is_multiple_of(TIDY_PERIOD) {
            cold_path();
            return None;
        }
        self.tree().try_set(index.wrapping_sub(1) as usize, raw, wants_old)
    }

    /// Returns the old value.
    #[inline(always)]
    pub fn set(&self, index: i64, value: Value) -> Result<Value> {
        let old = self.begin_change()?.set(self.position_of(index), value.raw())?;
        let old = old.ok_or_else(|| self.outside(index))?;
        value.into_raw();
        Ok(adopt(old))
    }

    #[inline(always)]
    pub fn insert(&self, index: i64, value: Value) -> Result<()> {
        self.insert_as(index, value, [1; COLUMNS])
    }

    /// The caller has checked the weights.
    #[inline(always)]
    pub(super) fn insert_as(
        &self,
        index: i64,
        value: Value,
        weights: [i64; COLUMNS],
    ) -> Result<()> {
        if !self.begin_change()?.insert(self.position_of(index), &Row::new(value.raw(), weights))? {
            return Err(self.outside(index));
        }
        value.into_raw();
        Ok(())
    }

    #[inline(always)]
    pub fn delete(&self, index: i64) -> Result<Value> {
        let old = self.begin_change()?.remove(self.position_of(index))?;
        old.map(adopt).ok_or_else(|| self.outside(index))
    }

    pub fn swap(&self, first: i64, second: i64) -> Result<()> {
        let (a, b) = (self.position_of(first), self.position_of(second));
        let is_done = self.begin_change()?.swap(a, b)?;
        is_done
            .then_some(())
            .ok_or_else(|| self.outside(if a < self.len() { second } else { first }))
    }

    pub fn reverse(&self) -> Result<()> {
        Ok(self.begin_change()?.reverse()?)
    }

    /// Moves every element `steps` places towards the back. Those that pass it come round to the
    /// front.
    pub fn rotate(&self, steps: i64) -> Result<()> {
        let tree = self.begin_change()?;
        match steps.checked_rem_euclid(tree.len() as i64) {
            None | Some(0) => Ok(()),
            Some(steps) => Ok(tree.rotate(tree.len() - steps as usize)?),
        }
    }

    pub fn clear(&self) -> Result<()> {
        self.check_writable()?;
        self.abandon();
        Ok(())
    }

    /// Empties a list even if it is frozen. For lists that the host cannot reach.
    pub fn abandon(&self) {
        assert!(self.check_idle().is_ok());
        let _deferral = defer_destructors();
        self.note_change();
        self.tree().clear();
    }
}
