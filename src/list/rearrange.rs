//! Putting a list's elements in another order, in the leaves that it has. Weights and nodes go
//! with them.

use super::List;
use crate::error::Result;
use crate::memory::Store;
use crate::value::is_counted;
use smallvec::SmallVec;

/// The most nodes that `rearrange_as` carries. Each costs a pass over the elements.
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

    /// Lets `rearrange` reorder the bits of a list that has a `packed_kind` and no nodes.
    /// `rearrange` is given a copy, and may only reorder it. If it runs host code, it must keep the
    /// list busy meanwhile.
    pub fn rearrange_bits(&self, rearrange: impl FnOnce(&mut [u64]) -> Result<()>) -> Result<()> {
        self.rearrange_as(
            |bits| bits,
            |_, _| unreachable!("it has no nodes"),
            rearrange,
            |bits| bits,
        )
    }

    /// Like `rearrange_bits`, but `rearrange` works on the records that `encode` makes, and the list
    /// may have up to `FEW_NODES` nodes. For each node, `foresee` gets the records in their old
    /// order and the node's position, and returns the position that `rearrange` will move it to.
    pub fn rearrange_as<T: Copy>(
        &self,
        encode: impl Fn(u64) -> T,
        foresee: impl Fn(&[T], usize) -> usize,
        rearrange: impl FnOnce(&mut [T]) -> Result<()>,
        decode: impl Fn(T) -> u64,
    ) -> Result<()> {
        let kind = self.packed_kind(FEW_NODES).expect("the caller asked");
        let mut records = self.tree().copy_bits(encode)?;
        // A host's callback cannot take a node meanwhile, since the list is then busy.
        let mut landings = SmallVec::<[(usize, usize); FEW_NODES]>::new();
        self.tree()
            .each_anchored(|position| landings.push((position, foresee(&records, position))));
        rearrange(&mut records)?;
        let landing = |position| landings.iter().find(|it| it.0 == position).expect("foreseen").1;
        let tree = self.begin_change()?;
        // The closure owns `decode`. The compiler then knows that no store changes it, and vectorises.
        tree.refill(kind, &landing, &mut move |first, slots| {
            slots.iter().zip(&records[first..]).for_each(|(slot, &new)| slot.store(decode(new)));
        })?;
        tree.sweep_anchors();
        Ok(())
    }
}
