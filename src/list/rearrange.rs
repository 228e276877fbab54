//! Putting a list's elements in another order, in the leaves that it has. Weights and nodes go
//! with them.

use super::{List, Reading};
use crate::error::Result;
use crate::memory::{Buffer, store_all};
use crate::value::is_counted;
use smallvec::SmallVec;

/// The most nodes that `rearrange_with` carries. Each costs a pass over the elements.
///
/// This route keeps a sort of numbers with one node within 1.5 times the time of a sort with none.
/// It takes 1.02 times the instructions, where `permute` takes 1.7, with five times the cache misses.
pub const FEW_NODES: usize = 32;

impl List {
    /// Makes element `i` the old element `order[i]`. Panics unless each position comes once.
    pub fn permute(&self, order: &[u64]) -> Result<()> {
        Ok(self.begin_change()?.permute(order)?)
    }

    /// The kind that every element has. `None` unless that kind needs no reference count, every
    /// weight is 1, and at most `nodes` elements have a node. It reads anchors, so the list must
    /// not be a snapshot.
    pub fn packed_kind(&self, nodes: usize) -> Option<u8> {
        // The anchors in a snapshot's leaves belong to a list that another thread may be writing.
        self.check_has_nodes().ok()?;
        let kind = self.tree().sole_kind().filter(|&kind| !is_counted(kind.into()));
        kind.filter(|_| self.tree().anchor_count() <= nodes && self.tree().weighted().is_empty())
    }

    /// Lets `rearrange` reorder a copy of the bits of a list that has a `packed_kind` and no nodes, and
    /// then stores them. The list is busy meanwhile.
    pub fn rearrange_bits(&self, rearrange: impl FnOnce(&mut [u64]) -> Result<()>) -> Result<()> {
        self.rearrange_with(
            |_, _| unreachable!("it has no nodes"),
            |list| {
                let mut bits = list.tree().copy_bits()?;
                rearrange(&mut bits).map(|()| bits)
            },
        )
    }

    /// Stores the bits that `rearranged` gives, which are the list's own in another order. The list has
    /// a `packed_kind`, and up to `FEW_NODES` nodes. For each of those, `foresee` gets its position,
    /// and returns the one that it will move to. The list is busy while they run.
    pub fn rearrange_with(
        &self,
        foresee: impl Fn(&Reading, usize) -> usize,
        rearranged: impl FnOnce(&Reading) -> Result<Buffer<u64>>,
    ) -> Result<()> {
        let (kind, reading) = (self.packed_kind(FEW_NODES).expect("the caller asked"), self.read());
        let mut landings = SmallVec::<[(usize, usize); FEW_NODES]>::new();
        self.tree()
            .each_anchored(|position| landings.push((position, foresee(&reading, position))));
        let bits = rearranged(&reading)?;
        drop(reading);
        let landing = |position| landings.iter().find(|it| it.0 == position).expect("foreseen").1;
        let tree = self.begin_change()?;
        tree.refill(kind, &landing, &mut |first, slots| {
            store_all(slots, &bits[first..][..slots.len()])
        })?;
        tree.sweep_anchors();
        Ok(())
    }
}
