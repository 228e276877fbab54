//! Each operation, done to a list and to its model.

use super::Step;
use super::c::*;
use super::item::{Item, Made, compare, index_multiples, is_multiple};
use super::world::{Element, LISTS, World};
use crate::ops::random::Rng;
use crate::tree::LEAF;
use std::collections::HashSet;
use std::mem::{discriminant, take};
use std::ptr::{null_mut, without_provenance_mut};

/// Lists stop growing here: enough for two levels of branches, and for six of tiny ones.
const LONGEST: usize = if LEAF < 256 { 3000 } else { 24_000 };
const MOST_NODES: usize = 600;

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

    /// The index of a position, counted from either end.
    fn index(self, position: usize, len: usize) -> i64 {
        position as i64 + if self.has(3) { -(len as i64) } else { 1 }
    }
}

impl World {
    pub fn apply(&mut self, step: Step) {
        let first = usize::from(step.refusal % 16) * if step.refusal & 16 == 0 { 1 } else { 5 };
        self.refusals = match step.refusal >> 5 {
            6 if self.refuses => first..first + 1,
            7 if self.refuses => first / 4..usize::MAX,
            _ => 0..0,
        };
        let a = usize::from(step.lists) % LISTS;
        let b = (a + 1 + usize::from(step.lists >> 7)) % LISTS;
        match step.operation % 32 {
            0..=2 => self.add_at_end(a, step),
            3..=4 => self.take_from_end(a, step),
            5..=7 => self.insert(a, step),
            8..=10 => self.delete(a, step),
            11..=14 => self.replace(a, step),
            15..=19 => self.splice(a, b, step),
            20..=21 => self.take_nodes(a, step),
            22..=24 => self.use_node(a, step),
            25 => self.sort(a, step),
            26 => self.filter_or_map(a, b, step),
            27..=28 => self.rearrange(a, step),
            29 => self.overwrite(a, b, step),
            _ => self.copy(a, b, step),
        }
    }

    fn room(&self, a: usize) -> usize {
        LONGEST.saturating_sub(self.model[a].len())
    }

    fn add_at_end(&mut self, a: usize, step: Step) {
        let (list, at_front, mut pushed) = (self.lists[a], step.has(0), Vec::new());
        for _ in 0..step.size(0, self.room(a).min(LEAF * 5)) {
            let element = self.fresh(step.flavour);
            let (add, value) =
                (if at_front { mini_list_push } else { mini_list_put }, element.item.make());
            if self.call(MINI_OK, || add(list, value.0)) {
                if at_front { &mut pushed } else { &mut self.model[a] }.push(element);
            }
        }
        self.model[a].splice(0..0, pushed.into_iter().rev());
    }

    fn take_from_end(&mut self, a: usize, step: Step) {
        let (list, len) = (self.lists[a], self.model[a].len());
        let (count, mut out) = (step.size(0, len), mini_value::default());
        let mut expected: Vec<Element> =
            self.model[a].drain(if step.has(0) { 0..count } else { len - count..len }).collect();
        let take = if step.has(0) { mini_list_pop } else { mini_list_pull };
        if !step.has(0) {
            expected.reverse();
        }
        for element in expected {
            self.must(|| take(list, &mut out));
            assert_eq!(Item::consume(out), element.item);
        }
        if count == len {
            self.call(MINI_NONE, || take(list, &mut out));
        }
    }

    fn insert(&mut self, a: usize, step: Step) {
        let (list, stride) =
            (self.lists[a], if step.has(0) { usize::from(step.numbers[2]) } else { 0 });
        for turn in 0..=step.size(1, self.room(a).min(LEAF * 2)) {
            let (len, element) = (self.model[a].len(), self.fresh(step.flavour));
            let (position, value) =
                ((step.place(0, len) + turn * stride) % (len + 1), element.item.make());
            if self.call(MINI_OK, || mini_list_insert(list, step.index(position, len), value.0)) {
                self.model[a].insert(position, element);
            }
        }
    }

    fn delete(&mut self, a: usize, step: Step) {
        let (list, stride) =
            (self.lists[a], if step.has(0) { usize::from(step.numbers[2]) } else { 0 });
        let (first, mut out) = (step.place(0, self.model[a].len()), mini_value::default());
        for turn in 0..step.size(1, self.model[a].len().min(2000)) {
            let len = self.model[a].len();
            let position = (first + turn * stride) % len;
            self.must(|| mini_list_delete(list, step.index(position, len), &mut out));
            assert_eq!(Item::consume(out), self.model[a].remove(position).item);
        }
        self.call(MINI_ERR_RANGE, || mini_list_delete(list, 0, &mut out));
    }

    fn replace(&mut self, a: usize, step: Step) {
        let (list, len) = (self.lists[a], self.model[a].len());
        let mut new: Vec<Element> =
            (0..step.size(2, self.room(a))).map(|_| self.fresh(step.flavour)).collect();
        let values: Vec<Made> = new.iter().map(|element| element.item.make()).collect();
        let ints: Vec<i64> = values
            .iter()
            .filter(|value| value.0.kind == MINI_KIND_INT.into())
            .map(|value| value.0.bits as i64)
            .collect();
        let mut first = step.place(0, len);
        let mut count = if step.has(0) { step.size(1, len - first) } else { 0 };
        let (index, array) = (step.index(first, len), values.as_ptr().cast());
        let succeeded = if step.has(1) && step.has(2) {
            (first, count) = (0, 0);
            new.reverse();
            self.call(MINI_OK, || mini_list_push_many(list, array, values.len()))
        } else if ints.len() == new.len() {
            self.call(MINI_OK, || {
                mini_list_replace_ints(list, index, count as i64, ints.as_ptr(), ints.len())
            })
        } else {
            self.call(MINI_OK, || {
                mini_list_replace_values(list, index, count as i64, array, values.len())
            })
        };
        if succeeded {
            self.model[a].splice(first..first + count, new);
        }
    }

    fn splice(&mut self, a: usize, b: usize, step: Step) {
        let (list, len, mut removed) = (self.lists[a], self.model[a].len(), null_mut());
        let first = step.place(0, len);
        let count = step.size(1, len - first);
        let has_source = step.has(0) && self.model[b].len() <= self.room(a);
        let source = if has_source { self.lists[b] } else { null_mut() };
        let out = if step.has(1) || step.has(2) { &raw mut removed } else { null_mut() };
        if self.call(MINI_OK, || {
            mini_list_splice(list, step.index(first, len), count as i64, source, out)
        }) {
            let arriving = if has_source { take(&mut self.model[b]) } else { Vec::new() };
            let gone = self.model[a].splice(first..first + count, arriving).collect();
            if !removed.is_null() {
                self.install(LISTS - a - b, removed, gone);
            }
        }
    }

    fn take_nodes(&mut self, a: usize, step: Step) {
        let (list, len) = (self.lists[a], self.model[a].len());
        let stride = if step.has(0) { 1 } else { 1 + step.size(2, len) };
        for position in (step.place(0, len)..len).step_by(stride).take(1 + step.size(1, 300)) {
            let (id, mut node) = (self.model[a][position].id, null_mut());
            if self.call(MINI_OK, || mini_list_node(list, step.index(position, len), &mut node)) {
                assert!(
                    self.nodes.iter().all(|&(held, held_id)| (held == node) == (held_id == id))
                );
                self.nodes.push((node, id));
            }
        }
        let spare = if step.has(1) { step.place(2, self.nodes.len()) } else { 0 };
        let excess = self.nodes.len().saturating_sub(MOST_NODES);
        self.nodes.drain(..spare.max(excess)).for_each(|(node, _)| mini_node_release(node));
    }

    fn use_node(&mut self, a: usize, step: Step) {
        let (first, list) = (step.place(0, self.nodes.len()), self.lists[a]);
        for (node, id) in self.nodes.clone().into_iter().skip(first).take(1 + step.size(2, 60)) {
            let Some((from, position)) = self.find(id) else {
                self.call(MINI_ERR_DETACHED, || mini_node_move(node, list, 1));
                continue;
            };
            if !step.has(0) {
                let len = self.model[a].len() - usize::from(from == a);
                let target = step.place(1, len);
                if self.call(MINI_OK, || mini_node_move(node, list, step.index(target, len))) {
                    let element = self.model[from].remove(position);
                    self.model[a].insert(target, element);
                }
            } else if step.has(1) {
                self.must(|| mini_node_remove(node, null_mut()));
                self.model[from].remove(position);
            } else {
                let (element, mut new) = (self.fresh(step.flavour), null_mut());
                let value = element.item.make();
                if self.call(MINI_OK, || mini_node_insert_after(node, value.0, &mut new)) {
                    self.model[from].insert(position + 1, element);
                    self.nodes.push((new, element.id));
                }
            }
        }
    }

    /// Sorts, and then searches what is sorted.
    fn sort(&mut self, a: usize, step: Step) {
        let (list, model, descending) = (self.lists[a], &self.model[a], step.has(0));
        let has_one_kind =
            model.windows(2).all(|two| discriminant(&two[0].item) == discriminant(&two[1].item));
        let host: mini_compare_fn = if has_one_kind && step.has(1) { None } else { Some(compare) };
        let ordering = mini_ordering {
            compare: host,
            key: None,
            context: null_mut(),
            flags: descending.into(),
        };
        if !self.call(MINI_OK, || mini_list_sort(list, &ordering)) {
            return;
        }
        let order = |a: Item, b: Item| if descending { b.cmp(&a) } else { a.cmp(&b) };
        self.model[a].sort_by(|a, b| order(a.item, b.item));
        // An edit, so that the search also meets a tree without its directory.
        if step.has(2) {
            self.delete(a, Step { numbers: [step.numbers[0], 2050, 1], ..step });
        }
        let model = &self.model[a];
        for sought in model.iter().step_by(1 + model.len() / 40).map(|element| element.item) {
            let missing =
                if let Item::Int(int) = sought { Item::Int(int.wrapping_add(1)) } else { sought };
            for sought in [sought, missing] {
                let (mut found, mut index) = (0, 0);
                assert_eq!(
                    mini_list_bfind(list, sought.make().0, &ordering, &mut found, &mut index),
                    MINI_OK
                );
                let position = model.partition_point(|element| order(element.item, sought).is_lt());
                let is_there = model.get(position).is_some_and(|element| element.item == sought);
                assert_eq!((index, found), (position as i64 + 1, if is_there { index } else { 0 }));
            }
        }
    }

    fn filter_or_map(&mut self, a: usize, b: usize, step: Step) {
        let (list, stride, mut removed) = (self.lists[a], 1 + step.size(0, 600), null_mut());
        let context = without_provenance_mut(stride);
        if step.has(0) {
            if self.call(MINI_OK, || mini_list_map(list, Some(index_multiples), context)) {
                let multiples = self.model[a].iter_mut().zip(1..).skip(stride - 1).step_by(stride);
                multiples.for_each(|(element, index)| element.item = Item::Int(index));
            }
        } else if self
            .call(MINI_OK, || mini_list_remove(list, Some(is_multiple), context, &mut removed))
        {
            let mut indices = 1..;
            let gone = self.model[a]
                .extract_if(.., |_| indices.next().is_some_and(|index| index % stride == 0))
                .collect();
            self.install(b, removed, gone);
        }
    }

    fn rearrange(&mut self, a: usize, step: Step) {
        let (list, len) = (self.lists[a], self.model[a].len());
        let (first, second) =
            (step.place(0, len.saturating_sub(1)), step.place(1, len.saturating_sub(1)));
        match step.flavour % 8 {
            0 | 1 => {
                self.must(|| mini_list_reverse(list));
                self.model[a].reverse();
            }
            2..=4 if self.call(MINI_OK, || mini_list_rotate(list, -(first as i64))) => {
                self.model[a].rotate_left(first)
            }
            5 | 6
                if len > 0
                    && self.call(MINI_OK, || {
                        mini_list_swap(list, step.index(first, len), second as i64 + 1)
                    }) =>
            {
                self.model[a].swap(first, second);
            }
            7 => {
                let (mut rng, mut twin) = (null_mut(), Rng::new(first as u64));
                assert_eq!(mini_rng_new(first as u64, &mut rng), MINI_OK);
                if self.call(MINI_OK, || mini_list_shuffle(list, rng)) {
                    (1..len).rev().for_each(|last| {
                        self.model[a].swap(last, twin.below(last as u64 + 1) as usize)
                    });
                }
                mini_rng_release(rng);
            }
            _ => {}
        }
    }

    fn overwrite(&mut self, a: usize, b: usize, step: Step) {
        let (list, len, mut slice) = (self.lists[a], self.model[a].len(), null_mut());
        let first = step.place(0, len);
        let (end, item) = (first + step.size(1, len - first), self.fresh(step.flavour).item);
        if step.has(0) && first < len {
            let value = item.make();
            if self
                .call(MINI_OK, || mini_list_set(list, step.index(first, len), value.0, null_mut()))
            {
                self.model[a][first].item = item;
            }
        } else if self
            .call(MINI_OK, || mini_list_slice(list, first as i64 + 1, end as i64 + 1, &mut slice))
        {
            let source = if step.has(1) { a } else { b };
            let (items, model) = (list_value(self.lists[source]), self.model[source].clone());
            if self.call(MINI_OK, || mini_slice_assign(slice, items)) {
                let items =
                    model.iter().map(|element| element.item).chain(std::iter::repeat(Item::Nil));
                self.model[a][first..end]
                    .iter_mut()
                    .zip(items)
                    .for_each(|(element, item)| element.item = item);
            }
            mini_slice_release(slice);
        }
    }

    /// Operations that read list `a`, and put copies in list `b`.
    fn copy(&mut self, a: usize, b: usize, step: Step) {
        let (list, len, mut made) = (self.lists[a], self.model[a].len(), null_mut());
        let mut copies: Vec<Element> =
            self.model[a].clone().iter().map(|old| self.element(old.item)).collect();
        let first = step.place(0, len);
        let (end, target) = (first + step.size(1, len - first), if step.has(0) { a } else { b });
        let (grown, mut copy) = (self.lists[target], Made(mini_value::default()));
        match step.flavour % 8 {
            0 | 1
                if self.call(MINI_OK, || {
                    mini_list_sublist(list, first as i64 + 1, end as i64 + 1, &mut made)
                }) =>
            {
                self.install(b, made, copies[first..end].to_vec());
            }
            2 | 3
                if len <= self.room(target)
                    && self.call(MINI_OK, || mini_list_grow(grown, list_value(list))) =>
            {
                self.model[target].extend(copies);
            }
            4 if self.call(MINI_OK, || mini_items_unique(list_value(list), &mut made)) => {
                let mut seen = HashSet::new();
                copies.retain(|element| seen.insert(element.item));
                self.install(b, made, copies);
            }
            5 if self.call(MINI_OK, || mini_copy(list_value(list), &mut copy.0)) => {
                let mut is_equal = false;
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
            7 => {
                self.must(|| mini_list_clear(list));
                self.model[a].clear();
            }
            _ => {}
        }
    }
}
