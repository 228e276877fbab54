//! All that a leaf keeps beside its slots, and the only code that moves it.
//!
//! Every function here takes `Columns` apart with no `..`. So a new column is added to that struct,
//! and the compiler then names each operation that it has yet to join.
#![forbid(unsafe_code)]

use super::Leaf;
use super::anchors::Anchors;
use super::tags::Tags;
use super::weights::{COLUMNS, ColumnSet, Weights, are_ones};
use crate::memory::{Buffer, NoMemory, reverse_cells, store_all};
use crate::tree::anchors::Record;
use crate::tree::gate::Writing;
use crate::tree::{Element, Kinds, Place, Tree};
use std::ops::Range;

pub struct Columns {
    tags: Tags,
    weights: Weights,
    anchors: Anchors,
}

/// One element, with what it has in each column.
#[derive(Clone, Copy)]
pub struct Row {
    pub element: Element,
    pub weights: [i64; COLUMNS],
    pub(in crate::tree) anchor: Option<Record>,
}

impl Row {
    pub fn new(element: Element, weights: [i64; COLUMNS]) -> Row {
        Row { element, weights, anchor: None }
    }

    pub fn plain(element: Element) -> Row {
        Row::new(element, [1; COLUMNS])
    }

    pub(in crate::tree) fn is_weighted(&self) -> bool {
        !are_ones(&self.weights)
    }
}

impl Place {
    /// The element's row. Its anchor stays where it is.
    pub fn row(self) -> Row {
        self.row_with(self.leaf.anchors().at(self.slot))
    }

    /// `row`, for a caller that knows the anchor.
    pub fn row_with(self, anchor: Option<Record>) -> Row {
        let Columns { tags: _in_the_element, weights, anchors: _given } = self.leaf.columns();
        Row { element: self.read(), weights: weights.row(self.slot), anchor }
    }
}

impl Leaf {
    pub(super) fn columns(self) -> Columns {
        Columns { tags: Tags(self), weights: Weights(self), anchors: Anchors(self) }
    }

    pub fn weights(self) -> Weights {
        Weights(self)
    }

    /// Only the leaf's live holder may use these.
    pub fn anchors(self) -> Anchors {
        Anchors(self)
    }

    /// Whether the leaf has no weights and no anchors, so that copying its values loses nothing.
    pub fn has_only_values(self) -> bool {
        let Columns { tags: _part_of_the_values, weights, anchors } = self.columns();
        !weights.is_used() && !anchors.is_used()
    }

    /// Whether the elements in `slots` have the very same kinds, bits and weights as those of
    /// `other` from its slot `first` on.
    pub fn has_same(self, slots: Range<usize>, other: Leaf, first: usize) -> bool {
        let Columns { tags: _in_the_values, weights, anchors: _not_contents } = self.columns();
        self.has_same_values(slots.clone(), other, first)
            && weights.are_same(slots, other.weights(), first)
    }

    /// Whether this leaf can take the place of `other`.
    pub fn is_copy_of(self, other: Leaf) -> bool {
        let shape =
            |leaf: Leaf| (leaf.capacity(), leaf.used(), leaf.kind(), leaf.weights().in_use());
        shape(self) == shape(other) && self.has_same(self.used(), other, other.start())
    }
}

impl Columns {
    pub fn are_unused(self) -> bool {
        let Columns { tags, weights, anchors } = self;
        !tags.is_used() && !weights.is_used() && !anchors.is_used()
    }

    /// Whether `Leaf::try_add` may add an element. It stores only the bits and the tag.
    pub fn can_be_appended_to(self) -> bool {
        let Columns { tags: _stored, weights, anchors: _none_for_a_new_element } = self;
        !weights.is_used()
    }

    pub fn memory(self, with_anchors: bool) -> usize {
        let Columns { tags, weights, anchors } = self;
        tags.memory() + weights.memory() + if with_anchors { anchors.memory() } else { 0 }
    }

    /// Frees every column. The anchors have been detached, or have moved to other leaves.
    pub fn free(self) {
        let Columns { tags, weights, anchors } = self;
        tags.free();
        weights.free();
        anchors.forget();
    }

    /// Moves the columns of `count` slots within the leaf, as their bits have moved. `count` is not
    /// 0.
    #[inline(always)]
    pub fn shift(self, from: usize, to: usize, count: usize) {
        let Columns { tags, weights, anchors } = self;
        if tags.is_used() {
            tags.shift(from, to, count);
        }
        if weights.is_used() {
            weights.shift(from, to, count);
        }
        if anchors.is_used() {
            anchors.shift(from, to, count);
        }
    }

    pub fn reverse(self, used: Range<usize>) {
        let Columns { tags, weights, anchors } = self;
        tags.cells().inspect(|tags| reverse_cells(&tags[used.clone()]));
        weights.reverse();
        let mirror = (used.start + used.end).wrapping_sub(1) as u8;
        anchors.renumber(|slot| mirror.wrapping_sub(slot));
    }

    /// Stores a row that has been accepted, and whose anchor is in no leaf.
    #[inline(always)]
    pub fn enter(self, slot: usize, row: &Row) {
        let Columns { tags, weights, anchors } = self;
        tags.set(slot, row.element.kind as u8);
        if weights.is_used() {
            weights.enter(slot, row.weights);
        }
        if let Some(anchor) = row.anchor {
            anchors.hook(slot, anchor);
        }
    }

    /// Takes an element's weights out of the leaf's sums. Call it before the element leaves its
    /// slot.
    pub fn leave(self, slot: usize) {
        let Columns { tags: _overwritten, weights, anchors: _unhooked_by_the_caller } = self;
        weights.leave(slot);
    }

    /// Fills in slots that have been appended, for new elements of these kinds.
    pub fn append(self, slots: Range<usize>, kinds: Kinds<'_>) {
        let Columns { tags, weights, anchors: _none_for_a_new_element } = self;
        tags.store(slots.clone(), kinds);
        weights.store(slots, |_, _| false);
    }

    /// Copies the columns of `slots`, which have these kinds, to the slots from `first` on in
    /// another leaf. Those are in use, and that leaf has been prepared.
    pub fn copy(self, slots: Range<usize>, kinds: Kinds<'_>, to: Leaf, first: usize) {
        let Columns { tags: _given_as_kinds, weights, anchors: _stay_with_the_original } = self;
        Tags(to).store(first..first + slots.len(), kinds);
        weights.copy(slots, Weights(to), first);
    }

    /// Ends a move of `slots` to another leaf, after `copy`. They are no longer in use here.
    pub fn hand_over(self, slots: Range<usize>, to: Leaf, first: usize) {
        let Columns { tags: _copied, weights, anchors } = self;
        weights.recount();
        anchors.give(slots, Anchors(to), first);
    }

    /// `hand_over`, when every element has gone to the same slot of a leaf that was empty. That leaf
    /// takes this one's blocks where it has none, so this needs no memory.
    pub fn hand_over_all(self, to: Leaf) {
        let Columns { tags: _copied, weights, anchors } = self;
        if weights.is_used() && !Weights(to).is_used() {
            weights.give_block(Weights(to));
        }
        weights.recount();
        anchors.give_all(Anchors(to));
    }

    /// Copies the weights and anchors of the slots `origins` to `slots` of another leaf, which
    /// already has their values. The anchors go on pointing at this leaf until
    /// `Anchors::claim_all`.
    pub fn gather(
        self,
        origins: impl Iterator<Item = usize> + Clone,
        to: &Writing,
        slots: Range<usize>,
    ) -> Result<(), NoMemory> {
        let Columns { tags: _part_of_the_values, weights, anchors } = self;
        to.accept_weights(weights.in_use())?;
        to.weights().store(slots.clone(), |column, cells| {
            cells.iter().zip(origins.clone()).for_each(|(to, at)| to.set(weights.get(column, at)));
            true
        });
        if anchors.is_used() {
            let by_slot = anchors.by_slot();
            let mut listed = slots.zip(origins).filter_map(|(to, at)| Some((to, by_slot[at]?)));
            listed.try_for_each(|(slot, anchor)| to.anchors().list(slot, anchor))?;
        }
        Ok(())
    }
}

/// Getting ready, which may fail, and settling afterwards.
impl Writing {
    #[inline]
    pub fn accept_row(&self, row: &Row) -> Result<(), NoMemory> {
        let Columns { tags: _, weights: _, anchors } = self.columns();
        self.accept(row.element.kind as u8)?;
        self.accept_weights(ColumnSet::such_that(|column| row.weights[column] != 1))?;
        row.anchor.map_or(Ok(()), |_| anchors.reserve(1))
    }

    /// Gets ready to be given `count` of `from`'s elements. `count` only decides the room for
    /// anchors. Pass 0 for copies, which have none. The anchors of `from` are then not read, so it
    /// may be in another thread's list.
    pub fn prepare_for(&self, from: Leaf, count: usize) -> Result<(), NoMemory> {
        let Columns { tags: _, weights, anchors } = from.columns();
        self.accept(from.kind())?;
        self.accept_weights(weights.in_use())?;
        if count == 0 { Ok(()) } else { self.anchors().reserve(anchors.len().min(count)) }
    }

    /// Gives up each column that the elements no longer need.
    pub(in crate::tree) fn settle_columns(&self) {
        let Columns { tags, weights, anchors } = self.columns();
        if tags.is_used() {
            self.settle_tags();
        }
        if weights.is_used() {
            self.settle_weights();
        }
        anchors.free_if_empty();
    }
}

/// What rides along with the values when a whole tree is reordered: its weights and anchors, in
/// their new order.
pub struct Riders {
    /// Empty for a column that is all ones.
    weights: [Buffer<i64>; COLUMNS],
    /// Each anchor with its new position. The positions ascend.
    anchors: Buffer<(usize, Record)>,
}

impl Riders {
    /// For a change that makes element `i` the old element `order[i]`.
    pub fn permuted(tree: Tree, order: &[u64]) -> Result<Riders, NoMemory> {
        let mut weights = std::array::from_fn(|_| Buffer::new());
        for column in tree.weighted().iter() {
            let mut old = Buffer::filled(tree.len(), 1)?;
            tree.read_weights(column, 0, &mut old);
            weights[column] = Buffer::collect(order.iter().map(|&at| old[at as usize]))?;
        }
        let count = tree.anchor_count();
        let mut anchors = Buffer::with_capacity(count)?;
        if count > 0 {
            let mut old = Buffer::filled(tree.len(), None)?;
            let old = &mut old[..];
            tree.each_anchor(0..tree.len(), |position, anchor| old[position] = Some(anchor));
            let moved = order.iter().enumerate();
            anchors.fill_up(moved.filter_map(|(new, &at)| Some((new, old[at as usize]?))));
        }
        Ok(Riders { weights, anchors })
    }

    /// For a tree with no weights. `foresee` gives the new position of an element that has an anchor.
    pub fn foreseen(tree: Tree, foresee: &dyn Fn(usize) -> usize) -> Result<Riders, NoMemory> {
        assert!(tree.weighted().is_empty());
        let mut anchors = Buffer::with_capacity(tree.anchor_count())?;
        tree.each_anchor(0..tree.len(), |position, anchor| {
            anchors.fill_up(std::iter::once((foresee(position), anchor)));
        });
        anchors.sort_unstable_by_key(|&(position, _)| position);
        assert!(anchors.is_sorted_by(|a, b| a.0 < b.0));
        assert!(anchors.last().is_none_or(|&(last, _)| last < tree.len()));
        Ok(Riders { weights: std::array::from_fn(|_| Buffer::new()), anchors })
    }

    fn weights_at(&self, column: usize, positions: &Range<usize>) -> Option<&[i64]> {
        self.weights[column].get(positions.clone())
    }

    fn anchors_at(&self, positions: &Range<usize>) -> &[(usize, Record)] {
        let rank = |position| self.anchors.partition_point(|&(at, _)| at < position);
        &self.anchors[rank(positions.start)..rank(positions.end)]
    }

    /// Gets the leaf that has `positions` ready for `store`.
    pub fn prepare(&self, leaf: &Writing, positions: Range<usize>) -> Result<(), NoMemory> {
        let Columns { tags: _part_of_the_values, weights: _, anchors } = leaf.columns();
        let is_needed = |column| !self.weights_at(column, &positions).is_none_or(are_ones);
        leaf.accept_weights(ColumnSet::such_that(is_needed))?;
        anchors.reserve(self.anchors_at(&positions).len().saturating_sub(anchors.len()))
    }

    pub fn store(&self, leaf: &Writing, positions: Range<usize>) {
        let Columns { tags: _part_of_the_values, weights, anchors } = leaf.columns();
        weights.store(leaf.used(), |column, cells| {
            self.weights_at(column, &positions).map(|new| store_all(cells, new)).is_some()
        });
        anchors.unlist_all();
        for &(position, anchor) in self.anchors_at(&positions) {
            anchors.hook(position - positions.start + leaf.start(), anchor);
        }
    }
}
