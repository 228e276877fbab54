//! From a random step to the calls that it stands for.

use super::Step;
use super::c::*;
use super::calls::ListCall::*;
use super::calls::{NodeCall, Sorting};
use super::changes::Source;
use super::item::{Item, Made};
use super::versions::VersionCall::{self, *};
use super::weights::{COLUMNS, WeightCall, verify_weights};
use super::world::{Element, LISTS, World};
use crate::tree::{LEAF, Side};
use std::collections::HashSet;
use std::ptr::null_mut;

/// Lists stop growing here: enough for two levels of branches, and for six of tiny ones.
const LONGEST: usize = if LEAF < 256 { 3000 } else { 24_000 };
const MOST_NODES: usize = 600;
const MOST_SNAPSHOTS: usize = 3;

/// A step's numbers, read as sizes and places.
impl Step {
    /// From 0 to `most`, with the two ends and their neighbours more likely.
    fn place(self, which: usize, most: usize) -> usize {
        let number = usize::from(self.numbers[which]);
        match number % 8 {
            0 => (number / 8 % 3).min(most),
            1 => most.saturating_sub(number / 8 % 3),
            _ => (number * (most + 1)) >> 16,
        }
    }

    /// From 0 to `most`, with every order of magnitude about as likely.
    fn size(self, which: usize, most: usize) -> usize {
        self.place(which, most) >> (self.numbers[which] / 8 % 4 * 3)
    }

    fn has(self, bit: u8) -> bool {
        self.flavour >> 4 >> bit & 1 == 1
    }

    fn side(self) -> Side {
        if self.has(0) { Side::Front } else { Side::Back }
    }

    fn sorting(self) -> Sorting {
        Sorting {
            descending: self.has(0),
            by_host: !self.has(1),
            by_key: self.flavour.is_multiple_of(4),
        }
    }

    /// Every so many of `len` entries are set.
    fn marks(self, len: usize) -> Vec<bool> {
        let stride = 1 + self.size(0, 600);
        (1..=len).map(|index| index % stride == 0).collect()
    }

    /// The weight for one of several elements. Some steps give only 0, and some only 1.
    fn weight(self, turn: usize) -> i64 {
        let noise = (turn as i64 + i64::from(self.numbers[2])) * 7919 % 101;
        [0, 1, 1, noise % 3, noise, i64::from(noise > 3), noise << 36, 2]
            [usize::from(self.flavour % 8)]
    }

    /// Column 0 half of the time, so that many lists use no other.
    fn column(self) -> usize {
        usize::from(self.lists >> 2 & 7).saturating_sub(COLUMNS)
    }

    /// The index of a position, counted from either end.
    fn index(self, position: usize, len: usize) -> i64 {
        position as i64 + if self.has(3) { -(len as i64) } else { 1 }
    }
}

impl World {
    pub fn take_step(&mut self, step: Step) {
        let first = usize::from(step.refusal % 16) * if step.refusal & 16 == 0 { 1 } else { 5 };
        self.refusals = match step.refusal >> 5 {
            6 if self.refuses => first..first + 1,
            7 if self.refuses => first / 4..usize::MAX,
            _ => 0..0,
        };
        let a = usize::from(step.lists) % LISTS;
        let b = (a + 1 + usize::from(step.lists >> 7)) % LISTS;
        match step.operation % 43 {
            0..=2 => self.add_at_end(a, step),
            3..=4 => self.take_from_end(a, step),
            5..=7 => self.insert(a, step),
            8..=10 => self.delete(a, step),
            11..=14 => self.add_in_bulk(a, step),
            15..=19 => self.splice(a, b, step),
            20..=21 => self.take_nodes(a, step),
            22..=24 => self.use_node(a, step),
            25 => self.sort_and_search(a, step),
            26 => self.filter_or_map(a, b, step),
            27..=28 => self.reorder(a, step),
            29 => self.overwrite(a, b, step),
            30..=31 => self.copy(a, b, step),
            32..=38 => self.keep_or_go_back(a, b, step),
            39 if step.has(0) => self.unrefused(|world| world.edit_apart(a, step)),
            39 if !self.model[a].is_empty() => {
                let place = (a, step.place(0, self.model[a].len() - 1));
                let column = usize::from(step.flavour) % COLUMNS;
                self.unrefused(|world| world.try_the_limit(place, b, column));
            }
            _ => self.weigh(a, step),
        }
        if step.operation >> 6 == 0 {
            self.call_list(a, &Read);
            self.verify_followers();
        }
    }

    fn room(&self, a: usize) -> usize {
        LONGEST.saturating_sub(self.model[a].len())
    }

    fn version(&mut self, a: usize, call: VersionCall) {
        self.call_list(a, &Version(call));
    }

    fn keep_or_go_back(&mut self, a: usize, b: usize, step: Step) {
        let count = self.snapshots.len();
        let number = step.place(0, count.saturating_sub(1));
        let live = Source::List(if step.numbers[1].is_multiple_of(4) { a } else { b });
        let or_live = |number, live| if count > 0 { Source::Snapshot(number) } else { live };
        let go_back = if step.has(0) { Restore } else { Revert };
        match step.flavour % 16 {
            0 => (0..count).for_each(|_| self.version(a, ReleaseSnapshot(0))),
            1 => self.version(a, go_back(live)),
            2..=7 if count > 0 => self.version(a, go_back(Source::Snapshot(number))),
            8 => {
                let from = if step.has(0) { live } else { or_live(number, live) };
                let other = step.place(2, count.saturating_sub(1));
                let to =
                    if step.has(1) { Source::List(a) } else { or_live(other, Source::List(a)) };
                self.compare(from, to);
                self.diff(from, to);
            }
            9..=10 => self.change_and_revert(a, b, step),
            _ => self.version(a, Snapshot),
        }
        if self.snapshots.len() > MOST_SNAPSHOTS {
            self.version(a, ReleaseSnapshot(number));
        }
    }

    /// An undo of one step, with nodes taken before it or after it. Other steps seldom bring
    /// together versions that are so alike.
    fn change_and_revert(&mut self, a: usize, b: usize, step: Step) {
        let version = Source::Snapshot(self.snapshots.len());
        let inner = Step { flavour: step.lists ^ step.numbers[0] as u8, ..step };
        self.unrefused(|world| {
            world.version(a, Snapshot);
            if step.has(0) {
                world.take_nodes(a, inner);
            }
            match step.numbers[1] >> 5 & 7 {
                0 => world.insert(a, inner),
                1 => world.delete(a, inner),
                2 => world.splice(a, b, inner),
                3 => world.use_node(a, inner),
                4 => world.filter_or_map(a, b, inner),
                5 => world.reorder(a, inner),
                6 => world.overwrite(a, b, inner),
                _ => world.sort_and_search(a, inner),
            }
            if !step.has(0) {
                world.take_nodes(a, inner);
            }
        });
        self.version(a, Revert(version));
    }

    /// Makes the values distinct, and then a few edits that lie apart. Their diff must be exact.
    fn edit_apart(&mut self, a: usize, step: Step) {
        let mut numbers = 0..;
        let mut distinct = |count: usize| -> Vec<Item> {
            let item = |it: u32| if step.has(1) { Item::Text(it) } else { Item::Int(it.into()) };
            numbers.by_ref().take(count).map(item).collect()
        };
        let (len, before) = (self.model[a].len(), self.snapshots.len());
        self.call_list(a, &Map(distinct(len)));
        self.version(a, Snapshot);
        let (mut edits, mut old) = (Vec::new(), step.place(0, len));
        let mut new = old;
        for turn in 0..5 {
            let choice = usize::from(step.numbers[2]) >> (3 * turn) & 7;
            let sizes =
                [(1, 1), (1, 1), (0, 1), (1, 0), (2, 3), (LEAF + 1, 0), (0, 2 * LEAF), (3, 1)];
            let ((count, added), index) = (sizes[choice], new as i64 + 1);
            if old + count > len {
                break;
            }
            let call = match choice {
                0 => Set(index, distinct(1)[0]),
                1 => {
                    let column = step.column();
                    let weights = vec![self.model[a][new].weights[column] ^ 1];
                    Weigh(WeightCall::Set { column, index, weights })
                }
                _ => Replace { index, count, items: distinct(added) },
            };
            self.call_list(a, &call);
            edits.push((old..old + count, new..new + added));
            let apart = 1 + step.size(1, len / 4);
            (old, new) = (old + count + apart, new + added + apart);
        }
        let (from, to) = (Source::Snapshot(before), Source::List(a));
        let undone = edits.iter().cloned().map(|(old, new)| (new, old)).collect();
        assert_eq!([self.diff(from, to), self.diff(to, from)], [Some(edits), Some(undone)]);
        self.version(a, if step.has(2) { Revert(from) } else { Restore(from) });
        self.version(a, ReleaseSnapshot(before));
    }

    fn weigh(&mut self, a: usize, step: Step) {
        let (len, column) = (self.model[a].len(), step.column());
        let first = if step.has(2) { 0 } else { step.place(0, len) };
        let count = match (step.has(0), step.has(1)) {
            (true, true) => len - first,
            (true, false) => step.size(1, len - first),
            (false, true) if first < len => 1,
            _ => return self.insert_weighted(a, first, step),
        };
        let (index, weights) =
            (step.index(first, len), (0..count).map(|at| step.weight(at)).collect());
        self.call_list(a, &Weigh(WeightCall::Set { column, index, weights }));
    }

    fn insert_weighted(&mut self, a: usize, first: usize, step: Step) {
        for turn in 0..=step.size(1, self.room(a).min(LEAF * 2)) {
            let (index, item) = (step.index(first, self.model[a].len()), self.fresh(step.lists));
            let weights = (0..=step.column()).map(|column| step.weight(turn + column)).collect();
            let wants_node = turn % 64 == 1;
            self.call_list(a, &Weigh(WeightCall::Insert { index, item, weights, wants_node }));
        }
    }

    fn add_at_end(&mut self, a: usize, step: Step) {
        for _ in 0..step.size(0, self.room(a).min(LEAF * 5)) {
            let item = self.fresh(step.flavour);
            self.call_list(a, &Add(step.side(), item));
        }
    }

    fn take_from_end(&mut self, a: usize, step: Step) {
        let len = self.model[a].len();
        (0..step.size(0, len + 1)).for_each(|_| self.call_list(a, &Take(step.side())));
    }

    fn insert(&mut self, a: usize, step: Step) {
        let stride = if step.has(0) { usize::from(step.numbers[2]) } else { 0 };
        for turn in 0..=step.size(1, self.room(a).min(LEAF * 2)) {
            let (len, item) = (self.model[a].len(), self.fresh(step.flavour));
            let position = (step.place(0, len) + turn * stride) % (len + 1);
            let insert = if step.has(1) && turn < 8 { InsertNode } else { Insert };
            self.call_list(a, &insert(step.index(position, len), item));
        }
    }

    fn delete(&mut self, a: usize, step: Step) {
        let (list, first) = (self.lists[a], step.place(0, self.model[a].len()));
        let stride = if step.has(0) { usize::from(step.numbers[2]) } else { 0 };
        for turn in 0..step.size(1, self.model[a].len().min(2000)) {
            let len = self.model[a].len();
            self.call_list(a, &Delete(step.index((first + turn * stride) % len, len)));
        }
        self.call(MINI_ERR_RANGE, || mini_list_delete(list, 0, null_mut()));
    }

    fn add_in_bulk(&mut self, a: usize, step: Step) {
        let len = self.model[a].len();
        let items = (0..step.size(2, self.room(a))).map(|_| self.fresh(step.flavour)).collect();
        let first = step.place(0, len);
        let count = if step.has(0) { step.size(1, len - first) } else { 0 };
        let call = if step.has(1) && step.has(2) {
            AddMany(step.side(), items)
        } else {
            Replace { index: step.index(first, len), count, items }
        };
        self.call_list(a, &call);
    }

    fn splice(&mut self, a: usize, b: usize, step: Step) {
        let len = self.model[a].len();
        let first = step.place(0, len);
        let (index, count) = (step.index(first, len), step.size(1, len - first));
        let source = (step.has(0) && self.model[b].len() <= self.room(a)).then_some(b);
        let removed = (step.has(1) || step.has(2)).then_some(LISTS - a - b);
        let call = match source {
            Some(source) if first == len && removed.is_none() => TakeAll { source },
            _ => Splice { index, count, source, removed },
        };
        self.call_list(a, &call);
    }

    fn take_nodes(&mut self, a: usize, step: Step) {
        let len = self.model[a].len();
        let stride = if step.has(0) { 1 } else { 1 + step.size(2, len) };
        for position in (step.place(0, len)..len).step_by(stride).take(1 + step.size(1, 300)) {
            let number = self.nodes.len();
            self.call_list(a, &Node(step.index(position, len)));
            let lasts = step.has(2) && position.is_multiple_of(1 + usize::from(step.flavour % 4));
            if lasts && number < self.nodes.len() {
                self.call_node(number, NodeCall::MakeLasting);
            }
        }
        self.call_list(a, &RandomNode { seed: stride as u64 });
        let spare = if step.has(1) { step.place(2, self.nodes.len()) } else { 0 };
        let excess = self.nodes.len().saturating_sub(MOST_NODES);
        (0..spare.max(excess)).for_each(|_| self.call_node(0, NodeCall::Release));
    }

    fn use_node(&mut self, a: usize, step: Step) {
        let numbers = step.place(0, self.nodes.len())..self.nodes.len();
        let side = if step.has(2) { Side::Front } else { Side::Back };
        for number in numbers.take(1 + step.size(2, 60)) {
            let is_in_target = self.find(self.nodes[number].1).is_some_and(|(from, _)| from == a);
            let (len, item) =
                (self.model[a].len() - usize::from(is_in_target), self.fresh(step.flavour));
            let call = match (step.has(0), step.has(1), step.numbers[1] % 4) {
                (false, true, 0) => {
                    NodeCall::MoveBeside { side, other: step.place(1, self.nodes.len() - 1) }
                }
                (false, true, 1) if number % 16 == 0 => NodeCall::Rerank(step.sorting(), item),
                (false, ..) => NodeCall::Move { to: a, index: step.index(step.place(1, len), len) },
                (true, true, 0) if step.has(3) => NodeCall::SetWeight(step.weight(number)),
                (true, true, 0) => NodeCall::Set(item),
                (true, true, _) => NodeCall::Remove,
                (true, false, 0) => NodeCall::Neighbour(side),
                (true, false, 1) if step.has(3) => NodeCall::MakeLasting,
                (true, false, choice) => NodeCall::Insert { side, item, wants_node: choice > 1 },
            };
            self.call_node(number, call);
        }
    }

    fn sort_and_search(&mut self, a: usize, step: Step) {
        let (list, sorting) = (self.lists[a], step.sorting());
        if step.numbers[2].is_multiple_of(8) {
            let item = self.fresh(step.flavour);
            return self.call_list(a, &InsertSorted(item));
        }
        if !self.sort(a, sorting) {
            return;
        }
        // An edit, so that the search also meets uneven leaves.
        if step.has(2) {
            self.delete(a, Step { numbers: [step.numbers[0], 2050, 1], ..step });
        }
        let model = &self.model[a];
        let Some(first) = model.first() else { return };
        let ordering = sorting.ordering(model, first.item);
        for sought in model.iter().step_by(1 + model.len() / 40).map(|element| element.item) {
            let missing =
                if let Item::Int(int) = sought { Item::Int(int.wrapping_add(1)) } else { sought };
            for sought in [sought, missing] {
                let (mut found, mut index) = (0, 0);
                assert_eq!(
                    mini_list_bfind(list, sought.make().0, &ordering, &mut found, &mut index),
                    MINI_OK
                );
                let position =
                    model.partition_point(|element| sorting.order(element.item, sought).is_lt());
                let is_there = model.get(position).is_some_and(|element| element.item == sought);
                assert_eq!((index, found), (position as i64 + 1, if is_there { index } else { 0 }));
            }
        }
    }

    fn filter_or_map(&mut self, a: usize, b: usize, step: Step) {
        let marks = step.marks(self.model[a].len());
        let call = if step.has(0) {
            let items = self.items(a).into_iter().zip(marks);
            Map(items
                .map(|(item, mark)| if mark { self.fresh(step.flavour) } else { item })
                .collect())
        } else if step.flavour.is_multiple_of(8) {
            TakeMarked(if step.has(1) { Side::Front } else { Side::Back }, marks)
        } else {
            Filter {
                marks,
                keeps_marked: step.has(1) && step.has(2),
                removed: step.has(3).then_some(b),
            }
        };
        self.call_list(a, &call);
    }

    fn reorder(&mut self, a: usize, step: Step) {
        let len = self.model[a].len();
        let (first, second) =
            (step.place(0, len.saturating_sub(1)), step.place(1, len.saturating_sub(1)));
        let call = match step.flavour % 16 {
            0..=2 => Reverse,
            3 => DetachNodes,
            4..=9 => Rotate(-(first as i64)),
            10..=12 if len > 0 => Swap(step.index(first, len), second as i64 + 1),
            13 => Permute((first..len).rev().chain(0..first).collect()),
            14 => Shuffle { seed: first as u64, is_cycle: step.has(0) },
            _ => NextPermutation,
        };
        self.call_list(a, &call);
    }

    fn overwrite(&mut self, a: usize, b: usize, step: Step) {
        let len = self.model[a].len();
        let first = step.place(0, len);
        let call = if step.has(0) && first < len {
            Set(step.index(first, len), self.fresh(step.flavour))
        } else {
            Assign {
                first,
                count: step.size(1, len - first),
                source: if step.has(1) { a } else { b },
            }
        };
        self.call_list(a, &call);
    }

    /// Operations that read list `a`, and put copies in list `b`.
    fn copy(&mut self, a: usize, b: usize, step: Step) {
        let (list, len, mut made) = (self.lists[a], self.model[a].len(), null_mut());
        let mut copies: Vec<Element> = self.copies(&self.model[a].clone());
        let first = step.place(0, len);
        let (end, target) = (first + step.size(1, len - first), if step.has(0) { a } else { b });
        let mut copy = Made(mini_value::default());
        match step.flavour % 8 {
            0 | 1
                if self.call(MINI_OK, || {
                    mini_list_sublist(list, first as i64 + 1, end as i64 + 1, &mut made)
                }) =>
            {
                self.install(b, made, copies[first..end].to_vec());
            }
            2 | 3 if len <= self.room(target) => self.call_list(target, &Grow { source: a }),
            4 if self.call(MINI_OK, || mini_items_unique(list_value(list), &mut made)) => {
                let mut seen = HashSet::new();
                copies.retain(|element| seen.insert(element.item));
                copies.iter_mut().for_each(|element| element.weights = [1; COLUMNS]);
                self.install(b, made, copies);
            }
            5 if self.call(MINI_OK, || mini_copy(list_value(list), &mut copy.0)) => {
                let (made, mut is_equal) =
                    (std::ptr::with_exposed_provenance_mut(copy.0.bits as usize), false);
                verify_weights(made, &copies);
                assert_eq!(
                    (mini_equal(copy.0, list_value(list), &mut is_equal), is_equal),
                    (MINI_OK, true)
                );
            }
            6 if first < len => {
                let (sought, mut index) = (copies[first].item, 0);
                assert_eq!(mini_list_find(list, sought.make().0, &mut index), MINI_OK);
                assert_eq!(
                    Some(index as usize - 1),
                    copies.iter().position(|element| element.item == sought)
                );
            }
            7 if step.has(0) => self.call_list(a, &Free { collects: step.has(1) }),
            7 => self.call_list(a, &Clear),
            _ => {}
        }
    }
}
