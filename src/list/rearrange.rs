//! Putting a list's elements in another order, in the leaves that it has. Weights and nodes go
//! with them.

use super::List;
use crate::error::Result;
use crate::memory::{Buffer, Store};
use crate::tree::{Anchor, Kinds, Tree};
use crate::value::is_counted;

/// The most nodes that `rearrange_as` carries. Each costs a pass over the elements.
///
/// This route keeps a sort of numbers with one node within 1.5 times the time of a sort with none.
/// It takes 1.02 times the instructions, where `permute` takes 1.7, with five times the cache misses.
pub const FEW_NODES: usize = 32;

/// What `encode` makes of each element's bits.
#[inline]
fn copy_out<T>(list: &List, encode: impl Fn(u64) -> T) -> Result<Buffer<T>> {
    let mut records = Buffer::with_capacity(list.len())?;
    list.each_run(0..list.len(), |run| records.extend(run.bits.iter().map(|&bits| encode(bits))))?;
    Ok(records)
}

fn kinds_in(list: &List, order: &[u64]) -> Result<Buffer<u8>> {
    let mut old = Buffer::with_capacity(list.len())?;
    list.each_run(0..list.len(), |run| match run.kinds {
        Kinds::All(kind) => old.extend(std::iter::repeat_n(kind, run.len())),
        Kinds::Each(kinds) => old.extend(kinds.iter().copied()),
    })?;
    Ok(Buffer::collect(order.iter().map(|&position| old[position as usize]))?)
}

/// `None` if each element weighs 1.
fn weights_in(tree: Tree, order: &[u64]) -> Result<Option<Buffer<i64>>> {
    if !tree.has_weights() {
        return Ok(None);
    }
    let mut old = Buffer::filled(tree.len(), 1)?;
    tree.each_weighted(0..tree.len(), |first, weights| -> Result<()> {
        old[first..][..weights.len()].copy_from_slice(weights);
        Ok(())
    })?;
    Ok(Some(Buffer::collect(order.iter().map(|&position| old[position as usize]))?))
}

fn anchors_in(tree: Tree, order: &[u64]) -> Result<Buffer<(usize, Anchor)>> {
    let count = tree.anchor_count();
    let mut anchors = Buffer::with_capacity(count)?;
    if count > 0 {
        let mut old = Buffer::filled(tree.len(), None)?;
        let by_position = &mut old[..];
        tree.each_anchor(move |position, anchor| by_position[position] = Some(anchor));
        let old = &old[..];
        let moved =
            order.iter().enumerate().filter_map(|(new, &at)| Some((new, old[at as usize]?)));
        anchors.fill_up(moved);
    }
    Ok(anchors)
}

impl List {
    /// Makes element `i` the old element `order[i]`. Panics unless each position comes once.
    pub fn permute(&self, order: &[u64]) -> Result<()> {
        let tree = self.begin_change()?;
        assert!(order.len() == tree.len());
        // A repeat would give one count two owners, so no caller is trusted with it.
        let mut seen = Buffer::filled(tree.len().div_ceil(64), 0_u64)?;
        order.iter().for_each(|&position| seen[position as usize / 64] |= 1 << (position % 64));
        let (whole, rest) = seen.split_at(order.len() / 64);
        assert!(whole.iter().all(|&word| word == u64::MAX));
        assert!(rest.iter().all(|&word| word == (1 << (order.len() % 64)) - 1));

        tree.sweep_anchors();
        let (mut mixed, bits) = (None, copy_out(self, |bits| bits)?);
        let kinds = match tree.sole_kind() {
            Some(kind) => Kinds::All(kind),
            None => Kinds::Each(mixed.insert(kinds_in(self, order)?)),
        };
        let (weights, anchors) = (weights_in(tree, order)?, anchors_in(tree, order)?);
        Ok(tree.rewrite(kinds, weights.as_deref(), &anchors, &mut |first, slots| {
            let bits = &bits[..];
            slots.iter().zip(&order[first..]).for_each(|(slot, &at)| slot.store(bits[at as usize]));
        })?)
    }

    /// The kind that every element has, if that is not counted, each weighs 1, and at most `nodes`
    /// have a node.
    pub fn packed_kind(&self, nodes: usize) -> Option<u8> {
        let kind = self.tree().sole_kind().filter(|&kind| !is_counted(kind.into()));
        kind.filter(|_| self.tree().anchor_count() <= nodes && !self.tree().has_weights())
    }

    /// Lets `rearrange` reorder the bits of a list that has a `packed_kind` and no nodes. It works on
    /// a copy, which it leaves in some order, and keeps the list busy if it runs host code.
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
    #[inline]
    pub fn rearrange_as<T: Copy>(
        &self,
        encode: impl Fn(u64) -> T,
        foresee: impl Fn(&[T], usize) -> usize,
        rearrange: impl FnOnce(&mut [T]) -> Result<()>,
        decode: impl Fn(T) -> u64,
    ) -> Result<()> {
        let kind = self.packed_kind(FEW_NODES).expect("the caller asked");
        let mut records = copy_out(self, encode)?;
        let anchors = self.foreseen_anchors(&|position| foresee(&records, position))?;
        rearrange(&mut records)?;
        let tree = self.begin_change()?;
        // By `move`, so that no store can reach what `decode` holds, and the loop is vectorised.
        tree.rewrite(Kinds::All(kind), None, &anchors, &mut move |first, slots| {
            slots.iter().zip(&records[first..]).for_each(|(slot, &new)| slot.store(decode(new)));
        })?;
        tree.sweep_anchors();
        Ok(())
    }

    #[inline(never)]
    fn foreseen_anchors(
        &self,
        foresee: &dyn Fn(usize) -> usize,
    ) -> Result<Buffer<(usize, Anchor)>> {
        let (mut anchors, mut outcome) = (Buffer::<(usize, Anchor)>::new(), Ok(()));
        self.tree().each_anchor(|position, anchor| {
            let new = foresee(position);
            let rank = anchors.partition_point(|&(other, _)| other < new);
            outcome = outcome.and_then(|()| anchors.push((new, anchor)));
            (rank + 1..anchors.len()).rev().for_each(|at| anchors.swap(at - 1, at));
        });
        Ok(outcome.map(|()| anchors)?)
    }
}
