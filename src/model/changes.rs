//! What a diff must say, and where a revert must leave each node.

use super::c::*;
use super::item::Item;
use super::world::{Element, World};
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::ptr::null_mut;

/// The positions of what was removed, and of what was added in its place.
pub type Change = (Range<usize>, Range<usize>);

fn is_same(a: &Element, b: &Element) -> bool {
    (a.item, a.weights) == (b.item, b.weights)
}

/// Reads a diff, and releases it.
fn consume(diff: Handle) -> Vec<Change> {
    let read = |index| {
        let mut tuple = mini_value::default();
        assert_eq!(mini_list_peek(diff, index, &mut tuple), MINI_OK);
        let mut count = 0;
        let fields = mini_tuple_data(tuple, &mut count);
        assert_eq!(count, 4);
        // SAFETY: the diff keeps the tuple alive, and it has that many values.
        let fields = unsafe { fields.cast::<[mini_value; 4]>().read() };
        assert!(fields.iter().all(|field| field.kind == MINI_KIND_INT.into()));
        let [from, removed, to, added] = fields.map(|field| field.bits as usize);
        (from - 1..from - 1 + removed, to - 1..to - 1 + added)
    };
    let changes = (1..=mini_list_length(diff)).map(read).collect();
    mini_list_release(diff);
    changes
}

fn verify_diff(changes: &[Change], from: &[Element], to: &[Element]) {
    let (mut applied, mut done) = (Vec::with_capacity(to.len()), 0);
    for (number, (old, new)) in changes.iter().enumerate() {
        assert!(number == 0 || done < old.start, "two ranges touch");
        applied.extend(&from[done..old.start]);
        assert_eq!(applied.len(), new.start, "a view could not apply the ranges in order");
        let (removed, added) = (&from[old.clone()], &to[new.clone()]);
        assert!(removed.len() + added.len() > 0, "a range is empty");
        let edges = [removed.first().zip(added.first()), removed.last().zip(added.last())];
        assert!(!edges.iter().flatten().any(|(a, b)| is_same(a, b)), "a range is not trimmed");
        applied.extend(added);
        done = old.end;
    }
    applied.extend(&from[done..]);
    let is_right = applied.len() == to.len() && applied.iter().zip(to).all(|(a, b)| is_same(a, b));
    assert!(is_right, "applying the diff does not give the second list");
}

/// For each old element, the new position of its node, unless it is removed.
fn landings(changes: &[Change], old: &[Element], new: &[Element]) -> Vec<Option<usize>> {
    // Outside the ranges, a node stays on its element.
    let (mut landings, mut done) = (Vec::with_capacity(old.len()), 0);
    for (removed, added) in changes {
        landings.extend((done..added.start).map(Some).chain(removed.clone().map(|_| None)));
        done = added.end;
    }
    landings.extend((done..new.len()).map(Some));
    // Inside them, it goes to an added element of the same value. Several pair up in order.
    let (mut waiting, mut is_paired) =
        (BTreeMap::<Item, VecDeque<_>>::new(), vec![false; new.len()]);
    for position in changes.iter().flat_map(|(_, added)| added.clone()) {
        waiting.entry(new[position].item).or_default().push_back(position);
    }
    for position in changes.iter().flat_map(|(removed, _)| removed.clone()) {
        landings[position] = waiting.get_mut(&old[position].item).and_then(VecDeque::pop_front);
        landings[position].inspect(|&landing| is_paired[landing] = true);
    }
    // Failing that, it counts as set, if the element at the same distance paired with none.
    for (position, opposite) in changes.iter().flat_map(|it| it.0.clone().zip(it.1.clone())) {
        landings[position] = landings[position].or((!is_paired[opposite]).then_some(opposite));
    }
    landings
}

/// A list or a snapshot.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    List(usize),
    Snapshot(usize),
}

impl World {
    pub fn source(&self, source: Source) -> (Handle, &[Element]) {
        match source {
            Source::List(number) => (self.lists[number], &self.model[number]),
            Source::Snapshot(number) => (self.snapshots[number].0, &self.snapshots[number].1),
        }
    }

    /// The library's diff, once it has been checked. None if memory was refused.
    pub fn diff(&mut self, from: Source, to: Source) -> Option<Vec<Change>> {
        let (first, second, mut made) = (self.source(from).0, self.source(to).0, null_mut());
        self.call(MINI_OK, || mini_list_diff(first, second, &mut made)).then(|| {
            let changes = consume(made);
            verify_diff(&changes, self.source(from).1, self.source(to).1);
            changes
        })
    }

    pub fn compare(&mut self, a: Source, b: Source) {
        let ((first, a), (second, b)) = (self.source(a), self.source(b));
        let difference = a.iter().zip(b).map(|(a, b)| (a.item, b.item)).find(|(a, b)| a != b);
        let order = difference.map_or(a.len().cmp(&b.len()), |(a, b)| a.cmp(&b));
        let has_order = difference.is_none_or(|(a, b)| a.rank().0 == b.rank().0);
        let (first, second, mut is_equal, mut sign) =
            (list_value(first), list_value(second), false, 0);
        if self.call(MINI_OK, || mini_equal(first, second, &mut is_equal)) {
            assert_eq!(is_equal, order.is_eq());
        }
        let expected = if has_order { MINI_OK } else { MINI_ERR_TYPE };
        if self.call(expected, || mini_compare(first, second, &mut sign)) {
            assert_eq!(sign.cmp(&0), order);
        }
    }

    pub fn revert(&mut self, a: usize, from: Source) {
        let changes = self.unrefused(|world| world.diff(Source::List(a), from)).expect("a diff");
        let (list, other) = (self.lists[a], self.source(from).0);
        if self.call(MINI_OK, || mini_list_revert(list, other)) {
            let wanted = self.source(from).1.to_vec();
            let (mut new, old) = (self.copies(&wanted), std::mem::take(&mut self.model[a]));
            let landings = landings(&changes, &old, &new);
            for (element, landing) in old.iter().zip(&landings) {
                landing.inspect(|&position| new[position].id = element.id);
            }
            self.see_off_unless(&old, |position| landings[position].is_some());
            self.model[a] = new;
        }
    }
}
