//! Each export that changes a list or a node, done to the list and to its model.

use super::c::*;
use super::item::{Item, Made, compare, context, is_marked, itself, look_up};
use super::versions::VersionCall;
use super::weights::WeightCall;
use super::world::{Element, World, new_list};
use crate::ops::random::Rng;
use crate::tree::Side;
use std::cmp::Ordering;
use std::mem::take;
use std::ptr::null_mut;

/// A call on one list. Indices are the host's, and in range. Other lists go by their numbers, and
/// one that receives what was `removed` is released first.
#[derive(Clone, Debug)]
pub enum ListCall {
    Add(Side, Item),
    AddMany(Side, Vec<Item>),
    Take(Side),
    TakeMarked(Side, Vec<bool>),
    Set(i64, Item),
    Insert(i64, Item),
    InsertNode(i64, Item),
    /// Peeks at every element, which may build the directory.
    Read,
    /// Sorts the list first.
    InsertSorted(Item),
    Delete(i64),
    Clear,
    /// Frees the list, and puts an empty one in its place.
    Free {
        collects: bool,
    },
    Replace {
        index: i64,
        count: usize,
        items: Vec<Item>,
    },
    Grow {
        source: usize,
    },
    TakeAll {
        source: usize,
    },
    Splice {
        index: i64,
        count: usize,
        source: Option<usize>,
        removed: Option<usize>,
    },
    Filter {
        marks: Vec<bool>,
        keeps_marked: bool,
        removed: Option<usize>,
    },
    Map(Vec<Item>),
    Assign {
        first: usize,
        count: usize,
        source: usize,
    },
    DetachNodes,
    Reverse,
    Rotate(i64),
    Swap(i64, i64),
    #[cfg_attr(not(all(test, feature = "tiny")), expect(dead_code, reason = "steps call `sort`"))]
    Sort(Sorting),
    Permute(Vec<usize>),
    NextPermutation,
    Shuffle {
        seed: u64,
        is_cycle: bool,
    },
    Node(i64),
    RandomNode {
        seed: u64,
    },
    Version(VersionCall),
    Weigh(WeightCall),
}

/// A call on one node, which may be detached.
#[derive(Clone, Copy, Debug)]
pub enum NodeCall {
    Release,
    MakeLasting,
    Set(Item),
    SetWeight(i64),
    Neighbour(Side),
    Insert {
        side: Side,
        item: Item,
        wants_node: bool,
    },
    Remove,
    Move {
        to: usize,
        index: i64,
    },
    MoveBeside {
        side: Side,
        other: usize,
    },
    /// Sorts the list, sets the element, and moves it to its place.
    Rerank(Sorting, Item),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sorting {
    pub descending: bool,
    /// The host compares even where natural order would do.
    pub by_host: bool,
    pub by_key: bool,
}

impl Sorting {
    pub fn order(self, a: Item, b: Item) -> Ordering {
        if self.descending { b.cmp(&a) } else { a.cmp(&b) }
    }

    /// For `elements` and `other` together.
    pub fn ordering(self, elements: &[Element], other: Item) -> mini_ordering {
        let has_order = elements.iter().all(|element| element.item.rank().0 == other.rank().0);
        mini_ordering {
            compare: if has_order && !self.by_host { None } else { Some(compare) },
            key: if self.by_key { Some(itself) } else { None },
            context: null_mut(),
            flags: self.descending.into(),
        }
    }
}

pub fn position(index: i64, len: usize) -> usize {
    (if index > 0 { index - 1 } else { len as i64 + index }) as usize
}

fn by_side<T>(side: Side, front: T, back: T) -> T {
    if side == Side::Front { front } else { back }
}

fn make_all(items: &[Item]) -> Vec<Made> {
    items.iter().map(|item| item.make()).collect()
}

fn with_rng(seed: u64, work: impl FnOnce(Handle, Rng)) {
    let mut rng = null_mut();
    assert_eq!(mini_rng_new(seed, &mut rng), MINI_OK);
    work(rng, Rng::new(seed));
    mini_rng_release(rng);
}

impl World {
    fn model_insert(&mut self, a: usize, position: usize, items: &[Item]) {
        let elements: Vec<Element> = items.iter().map(|&item| self.element(item)).collect();
        self.model[a].splice(position..position, elements);
    }

    /// Makes a call that gives the element at `position`, if there is one, and removes it.
    fn remove_by(
        &mut self,
        a: usize,
        position: Option<usize>,
        call: impl FnOnce(*mut mini_value) -> mini_status,
    ) {
        let mut out = mini_value::default();
        let Some(position) = position else {
            self.call(MINI_NONE, || call(&mut out));
            return;
        };
        if self.must_unless_shared(|| call(&mut out)) {
            let gone = self.model[a].remove(position);
            assert_eq!(Item::consume(out), gone.item);
            self.see_off(&[gone], self.model[a].get(position).copied());
        }
    }

    /// Makes a call that stores `item` at `position`, and gives the old value.
    fn set_by(
        &mut self,
        (a, position): (usize, usize),
        item: Item,
        call: impl FnOnce(mini_value, *mut mini_value) -> mini_status,
    ) {
        let (value, mut old) = (item.make(), mini_value::default());
        if self.call(MINI_OK, || call(value.0, &mut old)) {
            assert_eq!(
                Item::consume(old),
                std::mem::replace(&mut self.model[a][position].item, item)
            );
        }
    }

    /// Makes a call that gives a list, if there is a place for it, of what `split` takes from the model.
    fn split_by(
        &mut self,
        removed: Option<usize>,
        call: impl FnOnce(*mut Handle) -> mini_status,
        split: impl FnOnce(&mut World) -> Vec<Element>,
    ) {
        let mut made = null_mut();
        if self.call(MINI_OK, || call(if removed.is_some() { &raw mut made } else { null_mut() })) {
            let gone = split(self);
            removed.into_iter().zip([gone]).for_each(|(to, gone)| self.install(to, made, gone));
        }
    }

    pub fn call_list(&mut self, a: usize, call: &ListCall) {
        let (list, len) = (self.lists[a], self.model[a].len());
        match *call {
            ListCall::Add(side, item) => {
                let add = if side == Side::Front { mini_list_push } else { mini_list_put };
                let value = item.make();
                if self.call(MINI_OK, || add(list, value.0)) {
                    self.model_insert(a, by_side(side, 0, len), &[item]);
                }
            }
            ListCall::AddMany(side, ref items) => {
                let add =
                    if side == Side::Front { mini_list_push_many } else { mini_list_put_many };
                let values = make_all(items);
                if self.call(MINI_OK, || add(list, values.as_ptr().cast(), values.len())) {
                    self.model_insert(a, by_side(side, 0, len), items);
                    self.model[a][..by_side(side, items.len(), 0)].reverse();
                }
            }
            ListCall::Take(side) => {
                let take = if side == Side::Front { mini_list_pop } else { mini_list_pull };
                let position = len.checked_sub(1).map(|last| by_side(side, 0, last));
                self.remove_by(a, position, |out| take(list, out));
            }
            ListCall::TakeMarked(side, ref marks) => {
                let take = if side == Side::Front { mini_list_pop_if } else { mini_list_pull_if };
                let mut marked = (0..len).filter(|&position| marks[position]);
                let position = if side == Side::Front { marked.next() } else { marked.next_back() };
                self.remove_by(a, position, |out| take(list, Some(is_marked), context(marks), out));
            }
            ListCall::Set(index, item) => {
                let place = (a, position(index, len));
                self.set_by(place, item, |value, old| mini_list_set(list, index, value, old));
            }
            ListCall::Insert(index, item) => {
                let value = item.make();
                if self.call(MINI_OK, || mini_list_insert(list, index, value.0)) {
                    self.model_insert(a, position(index, len), &[item]);
                }
            }
            ListCall::InsertNode(index, item) => {
                let (value, mut node) = (item.make(), null_mut());
                if self.call(MINI_OK, || mini_list_insert_node(list, index, value.0, &mut node)) {
                    self.model_insert(a, position(index, len), &[item]);
                    self.hold(node, a, position(index, len));
                }
            }
            ListCall::Read => {
                for (item, index) in self.items(a).into_iter().zip(1..) {
                    let mut out = mini_value::default();
                    self.must(|| mini_list_peek(list, index, &mut out));
                    assert_eq!(Item::read(out), item);
                }
            }
            ListCall::InsertSorted(item) => {
                let (value, mut index) = (item.make(), 0);
                let ordering = Sorting::default().ordering(&self.model[a], item);
                if self.sort(a, Sorting::default())
                    && self.call(MINI_OK, || {
                        mini_list_insert_sorted(list, value.0, &ordering, &mut index)
                    })
                {
                    let position = self.model[a].partition_point(|element| element.item <= item);
                    assert_eq!(index, position as i64 + 1);
                    self.model_insert(a, position, &[item]);
                }
            }
            ListCall::Delete(index) => {
                let position = Some(position(index, len));
                self.remove_by(a, position, |out| mini_list_delete(list, index, out));
            }
            ListCall::Clear => {
                self.must(|| mini_list_clear(list));
                self.replace_all(a, Vec::new());
            }
            ListCall::Free { collects: false } => self.install(a, new_list(), Vec::new()),
            ListCall::Free { collects: true } => {
                if self.call(MINI_OK, || mini_collect(list_value(list))) {
                    self.detach_all(a);
                    self.succeed(a, new_list(), Vec::new());
                }
            }
            ListCall::Replace { index, count, ref items } => self.replace(a, index, count, items),
            ListCall::Grow { source } => {
                let items = list_value(self.lists[source]);
                if self.call(MINI_OK, || mini_list_grow(list, items)) {
                    self.model_insert(a, len, &self.items(source));
                }
            }
            ListCall::TakeAll { source } => {
                let other = self.lists[source];
                if self.call(MINI_OK, || mini_list_take(list, other)) {
                    let arriving = take(&mut self.model[source]);
                    self.model[a].extend(arriving);
                }
            }
            ListCall::Splice { index, count, source, removed } => {
                let (first, other) =
                    (position(index, len), source.map_or(null_mut(), |b| self.lists[b]));
                let call = |out| mini_list_splice(list, index, count as i64, other, out);
                self.split_by(removed, call, |world| {
                    let arriving = source.map_or(Vec::new(), |b| take(&mut world.model[b]));
                    let follower = world.model[a].get(first + count).copied();
                    let gone: Vec<_> =
                        world.model[a].splice(first..first + count, arriving).collect();
                    if removed.is_none() {
                        world.see_off(&gone, follower);
                    }
                    gone
                });
            }
            ListCall::Filter { ref marks, keeps_marked, removed } => {
                let filter = if keeps_marked { mini_list_filter } else { mini_list_remove };
                let call = |out| filter(list, Some(is_marked), context(marks), out);
                let mut stays = marks.iter().map(|&mark| mark == keeps_marked);
                self.split_by(removed, call, |world| {
                    if removed.is_none() {
                        world.see_off_unless(&world.model[a].clone(), |at| {
                            marks[at] == keeps_marked
                        });
                    }
                    world.model[a].extract_if(.., |_| stays.next() == Some(false)).collect()
                });
            }
            ListCall::Map(ref items) => {
                let values = make_all(items);
                if self.call(MINI_OK, || mini_list_map(list, Some(look_up), context(&values))) {
                    self.model[a].iter_mut().zip(items).for_each(|(old, &new)| old.item = new);
                }
            }
            ListCall::Assign { first, count, source } => self.assign(a, first, count, source),
            ListCall::Node(index) => {
                let mut node = null_mut();
                if self.call(MINI_OK, || mini_list_node(list, index, &mut node)) {
                    self.hold(node, a, position(index, len));
                }
            }
            ListCall::DetachNodes => {
                self.must(|| mini_list_detach_nodes(list));
                self.detach_all(a);
            }
            ListCall::Version(call) => self.call_version(a, call),
            ListCall::Weigh(ref call) => self.call_weights(a, call),
            ListCall::RandomNode { seed } => with_rng(seed, |rng, mut twin| {
                let (expected, mut node) = (if len > 0 { MINI_OK } else { MINI_NONE }, null_mut());
                if self.call(expected, || mini_list_random(list, rng, &mut node)) {
                    self.hold(node, a, twin.below(len as u64) as usize);
                }
            }),
            _ => self.rearrange(a, call),
        }
    }

    fn rearrange(&mut self, a: usize, call: &ListCall) {
        let (list, len) = (self.lists[a], self.model[a].len());
        match *call {
            ListCall::Reverse => {
                if self.must_unless_shared(|| mini_list_reverse(list)) {
                    self.model[a].reverse();
                }
            }
            ListCall::Rotate(steps) => {
                if self.call(MINI_OK, || mini_list_rotate(list, steps)) {
                    self.model[a].rotate_right(steps.rem_euclid(len.max(1) as i64) as usize);
                }
            }
            ListCall::Swap(first, second) => {
                if self.call(MINI_OK, || mini_list_swap(list, first, second)) {
                    self.model[a].swap(position(first, len), position(second, len));
                }
            }
            ListCall::Sort(sorting) => _ = self.sort(a, sorting),
            ListCall::Permute(ref order) => {
                let (ints, mut indices): (Vec<i64>, _) =
                    (order.iter().map(|&position| position as i64 + 1).collect(), null_mut());
                assert_eq!(mini_list_from_ints(ints.as_ptr(), len, &mut indices), MINI_OK);
                if self.call(MINI_OK, || mini_list_permute(list, list_value(indices))) {
                    self.model[a] = order.iter().map(|&position| self.model[a][position]).collect();
                }
                mini_list_release(indices);
            }
            ListCall::NextPermutation => {
                let mut stepper = null_mut();
                assert_eq!(mini_permutations_new(list, &mut stepper), MINI_OK);
                self.must(|| mini_permutations_next(stepper));
                let expected = if len > 1 { MINI_OK } else { MINI_NONE };
                if self.call(expected, || mini_permutations_next(stepper)) {
                    self.model[a].swap(0, 1);
                }
                mini_permutations_release(stepper);
            }
            ListCall::Shuffle { seed, is_cycle } => with_rng(seed, |rng, mut twin| {
                let mix = if is_cycle { mini_list_cycle } else { mini_list_shuffle };
                if self.call(MINI_OK, || mix(list, rng)) {
                    for last in (1..len).rev() {
                        let other = twin.below(last as u64 + u64::from(!is_cycle));
                        self.model[a].swap(last, other as usize);
                    }
                }
            }),
            _ => unreachable!("{call:?} is no rearrangement"),
        }
    }

    pub fn items(&self, a: usize) -> Vec<Item> {
        self.model[a].iter().map(|element| element.item).collect()
    }

    /// Returns false if memory was refused.
    pub fn sort(&mut self, a: usize, sorting: Sorting) -> bool {
        let first = self.model[a].first().map_or(Item::Nil, |element| element.item);
        let (list, ordering) = (self.lists[a], sorting.ordering(&self.model[a], first));
        let is_sorted = self.call(MINI_OK, || mini_list_sort(list, &ordering));
        if is_sorted {
            self.model[a].sort_by(|a, b| sorting.order(a.item, b.item));
        }
        is_sorted
    }

    /// By the export for numbers, if the items are all of one such kind.
    fn replace(&mut self, a: usize, index: i64, count: usize, items: &[Item]) {
        let (list, values, removed) = (self.lists[a], make_all(items), count as i64);
        let bits: Vec<u64> = values.iter().map(|value| value.0.bits).collect();
        let are_all = |kind: u8| values.iter().all(|value| value.0.kind == kind.into());
        let succeeded = self.call(MINI_OK, || {
            if are_all(MINI_KIND_INT) {
                mini_list_replace_ints(list, index, removed, bits.as_ptr().cast(), bits.len())
            } else if are_all(MINI_KIND_REAL) {
                mini_list_replace_reals(list, index, removed, bits.as_ptr().cast(), bits.len())
            } else {
                mini_list_replace_values(list, index, removed, values.as_ptr().cast(), bits.len())
            }
        });
        if succeeded {
            let first = position(index, self.model[a].len());
            let gone: Vec<_> = self.model[a].drain(first..first + count).collect();
            self.see_off(&gone, self.model[a].get(first).copied());
            self.model_insert(a, first, items);
        }
    }

    fn assign(&mut self, a: usize, first: usize, count: usize, source: usize) {
        let (list, from, mut slice) = (self.lists[a], first as i64 + 1, null_mut());
        let made = self.call(MINI_OK, || match count % 2 {
            0 => mini_list_slice(list, from, from + count as i64, &mut slice),
            _ => mini_list_slice_inclusive(list, from, from + count as i64 - 1, &mut slice),
        });
        let items = list_value(self.lists[source]);
        if made && self.call(MINI_OK, || mini_slice_assign(slice, items)) {
            let padded = self.items(source).into_iter().chain(std::iter::repeat(Item::Nil));
            let elements = self.model[a][first..first + count].iter_mut();
            elements.zip(padded).for_each(|(element, item)| element.item = item);
        }
        mini_slice_release(slice);
    }

    fn move_sorted(&mut self, number: usize, sorting: Sorting) {
        let ((node, id), mut index) = (self.nodes[number], 0);
        let (a, at) = self.find(id).expect("it was there");
        let ordering = sorting.ordering(&self.model[a], self.model[a][at].item);
        if self.call(MINI_OK, || mini_node_move_sorted(node, &ordering, &mut index)) {
            let element = self.model[a].remove(at);
            let target = self.model[a]
                .partition_point(|other| sorting.order(other.item, element.item).is_le());
            assert_eq!(index, target as i64 + 1);
            self.model[a].insert(target, element);
        }
    }

    pub fn call_node(&mut self, number: usize, call: NodeCall) {
        let ((node, id), mut made) = (self.nodes[number], null_mut());
        let place = self.find(id);
        let expected = if place.is_some() { MINI_OK } else { MINI_ERR_DETACHED };
        let ((a, at), has_kept) = (place.unwrap_or_default(), self.lasting.kept(id).is_some());
        match call {
            NodeCall::Release => {
                mini_node_release(mini_node_retain(node));
                self.release_node(number);
            }
            NodeCall::MakeLasting => self.make_lasting(number),
            NodeCall::Set(item) if has_kept => self.set_kept(number, item),
            NodeCall::Neighbour(Side::Back) if has_kept => _ = self.take_follower(number),
            NodeCall::Neighbour(side) => {
                let step = if side == Side::Front { mini_node_previous } else { mini_node_next };
                let other = by_side(side, at.wrapping_sub(1), at + 1);
                let is_last = place.is_some() && other >= self.model[a].len();
                if self.call(if is_last { MINI_NONE } else { expected }, || step(node, &mut made)) {
                    self.hold(made, a, other);
                }
            }
            NodeCall::Insert { side, item, wants_node } => {
                let insert = if side == Side::Front {
                    mini_node_insert_before
                } else {
                    mini_node_insert_after
                };
                let (value, out) =
                    (item.make(), if wants_node { &raw mut made } else { null_mut() });
                if self.call(expected, || insert(node, value.0, out)) {
                    self.model_insert(a, by_side(side, at, at + 1), &[item]);
                    if wants_node {
                        self.hold(made, a, by_side(side, at, at + 1));
                    }
                }
            }
            NodeCall::Move { to, index } => {
                let list = self.lists[to];
                if self.call(expected, || mini_node_move(node, list, index)) {
                    let element = self.model[a].remove(at);
                    let target = position(index, self.model[to].len());
                    self.model[to].insert(target, element);
                }
            }
            NodeCall::MoveBeside { side, other } => {
                let beside =
                    if side == Side::Front { mini_node_move_before } else { mini_node_move_after };
                let (other, other_id) = self.nodes[other];
                let expected = self.find(other_id).map_or(MINI_ERR_DETACHED, |_| expected);
                if self.call(expected, || beside(node, other)) && other != node {
                    let element = self.model[a].remove(at);
                    let (to, target) = self.find(other_id).expect("it was there");
                    self.model[to].insert(by_side(side, target, target + 1), element);
                }
            }
            NodeCall::SetWeight(weight) => {
                if self.call(expected, || mini_node_set_weight(node, weight)) {
                    self.model[a][at].weights[0] = weight;
                }
            }
            _ if place.is_none() => {
                self.call(expected, || mini_node_move_sorted(node, std::ptr::null(), null_mut()));
                if !has_kept {
                    self.call(expected, || mini_node_set(node, mini_value::default(), null_mut()));
                }
                self.call(expected, || mini_node_remove(node, null_mut()));
            }
            NodeCall::Set(item) => {
                self.set_by((a, at), item, |new, old| mini_node_set(node, new, old))
            }
            NodeCall::Rerank(sorting, item) => {
                if self.sort(a, sorting) {
                    self.call_node(number, NodeCall::Set(item));
                    self.move_sorted(number, sorting);
                }
            }
            NodeCall::Remove => self.remove_by(a, Some(at), |out| mini_node_remove(node, out)),
        }
    }
}
