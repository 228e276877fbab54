//! A breadth-first search through every state that small lists can reach.
//!
//! Random tests seldom meet a tiny list in a rare layout, and this meets them all. A state cannot be
//! copied, so it is kept as the calls that lead to it, and is built again for each next call.
//! `EXHAUSTIVE=deep` raises the bounds.

mod choices;

use super::allocator;
use super::calls::{ListCall, NodeCall};
use super::item::Item;
use super::versions::VersionCall;
use super::weights::WeightCall;
use super::world::{World, as_list};
use crate::tree::{LEAF, Side};
use choices::{Call, Kind, all_calls};
use std::collections::{HashSet, VecDeque};

const INT: Kind = |number| Item::Int(number.into());
const REAL: Kind = Item::Real;
const TEXT: Kind = |number| Item::Text(number as u32);

/// Every call is made in each state within these bounds. A state beyond them is checked, but is not
/// gone on from.
#[derive(Clone, Copy)]
struct Bounds {
    lists: usize,
    /// In all the lists together.
    elements: usize,
    nodes: usize,
    /// Whether calls may make nodes lasting.
    has_lasting: bool,
    kinds: &'static [Kind],
    snapshots: usize,
    /// Those that calls may set, each after its column.
    weights: &'static [(usize, i64)],
    /// From the start.
    steps: usize,
}

/// Names the calls that led to a failure.
struct Trail<'a>(&'a [Call], Option<&'a Call>);

impl Drop for Trail<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("after {:?}\nthen {:?}", self.0, self.1);
        }
    }
}

impl Trail<'_> {
    fn follow(&self) -> World {
        let mut world = World::new(false);
        let make = |world: &mut World, call: &Call| match call {
            Call::OnList(list, call) => world.call_list(*list, call),
            Call::OnNode(node, call) => world.call_node(*node, *call),
        };
        self.0.iter().for_each(|call| make(&mut world, call));
        world.borrow_spans();
        self.1.inspect(|call| make(&mut world, call));
        world
    }
}

impl World {
    /// Equal for states that differ only in addresses, in the numbering of lists and nodes, and in
    /// values that order alike.
    fn fingerprint(&self, lists: usize) -> Vec<u8> {
        let describe = |number: usize| {
            let (mut out, model) = (Vec::with_capacity(128), &self.model[number]);
            as_list(self.lists[number]).describe_layout(&mut out);
            for element in model {
                let kind = [Item::Nil, INT(0), REAL(0), TEXT(0)].iter().position(|item| {
                    std::mem::discriminant(item) == std::mem::discriminant(&element.item)
                });
                let below = model.iter().filter(|other| other.item < element.item).count();
                let held = self.nodes.iter().filter(|&&(_, id)| id == element.id).count();
                out.extend([kind.unwrap() as u8, below as u8, held as u8]);
            }
            out
        };
        let mut parts: Vec<Vec<u8>> = (0..lists).map(describe).collect();
        parts.sort();
        parts.push(vec![self.nodes.len() as u8]);
        let kept = self.nodes.iter().filter(|&&(_, id)| self.lasting.kept(id).is_some());
        let followers = kept.map(|&(_, id)| self.find(self.lasting.follower(id).0?));
        let mut followers: Vec<u8> =
            followers.map(|it| it.map_or(u8::MAX, |it| it.1 as u8)).collect();
        followers.sort();
        parts.push(followers);
        for &(snapshot, _) in &self.snapshots {
            as_list(snapshot).describe_layout(parts.last_mut().unwrap());
        }
        parts.concat()
    }

    fn is_within(&self, bounds: Bounds) -> bool {
        let is_allowed = |item: Item| {
            bounds
                .kinds
                .iter()
                .any(|kind| std::mem::discriminant(&kind(0)) == std::mem::discriminant(&item))
        };
        self.model.iter().map(Vec::len).sum::<usize>() <= bounds.elements
            && self.nodes.len() <= bounds.nodes
            && self.model.iter().flatten().all(|element| is_allowed(element.item))
    }
}

/// Returns how many states within the bounds it met, and how many calls it checked.
fn search(start: Vec<Call>, bounds: Bounds) -> (usize, usize) {
    allocator::install();
    let (limit, before) = (start.len().saturating_add(bounds.steps), allocator::live_bytes());
    let mut seen = HashSet::with_hasher(foldhash::fast::FixedState::default());
    let (mut pending, mut checked) = (VecDeque::from([start]), 0);
    while let Some(path) = pending.pop_front() {
        let serial = 100 + path.len() as i32;
        let calls = all_calls(&Trail(&path, None).follow(), bounds, serial);
        for call in &calls {
            let trail = Trail(&path, Some(call));
            let world = trail.follow();
            // The fingerprint comes first, since reading may change the layout.
            let is_new = world.is_within(bounds) && seen.insert(world.fingerprint(bounds.lists));
            world.verify(bounds.lists);
            drop(world);
            assert_eq!(allocator::live_bytes(), before, "memory has leaked");
            if is_new && path.len() + 1 < limit {
                pending.push_back([&path[..], std::slice::from_ref(call)].concat());
            }
        }
        checked += calls.len();
    }
    (seen.len(), checked)
}

fn is_deep() -> bool {
    std::env::var("EXHAUSTIVE").is_ok_and(|bound| bound == "deep")
}

const ALL: usize = usize::MAX;

/// With no snapshots, weights or lasting nodes.
fn plain(kinds: &'static [Kind], [lists, elements, nodes, steps]: [usize; 4]) -> Bounds {
    Bounds { lists, elements, nodes, has_lasting: false, kinds, snapshots: 0, weights: &[], steps }
}

fn search_from_empty(kinds: &'static [Kind], sizes: [usize; 4]) {
    search_and_report(vec![], plain(kinds, sizes));
}

fn search_and_report(start: Vec<Call>, bounds: Bounds) {
    let (states, calls) = search(start, bounds);
    let Bounds { lists, elements, nodes, has_lasting, kinds, snapshots, weights, steps } = bounds;
    let (kinds, reach) = (kinds.len(), if steps == ALL { "all".into() } else { steps.to_string() });
    println!(
        "lists {lists}, elements {elements}, nodes {nodes}, lasting {has_lasting}, kinds {kinds}, \
         snapshots {snapshots}, weights {weights:?}, steps {reach}: {states} states, {calls} calls"
    );
    assert!(states > 100);
}

#[test]
fn every_state_of_short_lists_of_integers() {
    search_from_empty(&[INT], [2, 2, 2, ALL]);
    if is_deep() {
        search_from_empty(&[INT], [1, 3, 2, ALL]);
    }
}

#[test]
fn every_state_of_short_lists_of_mixed_kinds() {
    search_from_empty(&[INT, TEXT], [1, 2, 1, ALL]);
    if is_deep() {
        search_from_empty(&[INT, TEXT], [2, 2, 0, ALL]);
        search_from_empty(&[INT, REAL, TEXT], [3, 4, 3, 4]);
    }
}

#[test]
fn short_lists_with_snapshots_and_weights() {
    let bounds = plain(&[TEXT], [1, 3, 1, if is_deep() { 6 } else { 4 }]);
    search_and_report(
        vec![],
        Bounds { snapshots: 2, weights: &[(0, 0), (0, 1), (2, 3)], ..bounds },
    );
}

/// It starts from three strings, a snapshot of them, and a lasting node on the first.
#[test]
fn a_short_list_with_lasting_nodes() {
    let start = vec![
        Call::OnList(0, ListCall::AddMany(Side::Back, [2, 1, 2].map(TEXT).into())),
        Call::OnList(0, ListCall::Version(VersionCall::Snapshot)),
        Call::OnList(0, ListCall::Node(1)),
        Call::OnNode(0, NodeCall::MakeLasting),
    ];
    let bounds = plain(&[TEXT], [1, 3, 2, if is_deep() { 4 } else { 3 }]);
    search_and_report(start, Bounds { has_lasting: true, snapshots: 1, ..bounds });
}

/// A list of `len`, and a second of one element that has a node. A dressed list also has nodes on
/// its first, middle and last elements, of which the first two are lasting, and a string in the middle.
/// It has been edited there, and then read until any directory came back. A lasting node of what
/// was deleted leads to the string. One with a past is dressed too, has weights on its first half, and
/// has two snapshots, from before and after its last edit. That edit and the second list each use
/// another column.
fn start_of(len: usize, is_dressed: bool, has_past: bool) -> Vec<Call> {
    let items = (0..len as i32).map(|number| INT(number * 7 % 53)).collect();
    let mut calls = vec![
        Call::OnList(0, ListCall::AddMany(Side::Back, items)),
        Call::OnList(1, ListCall::Add(Side::Back, INT(99))),
        Call::OnList(1, ListCall::Node(1)),
    ];
    if is_dressed {
        let middle = len as i64 / 2 + 1;
        calls.extend([1, middle, -1].map(|index| Call::OnList(0, ListCall::Node(index))));
        calls.push(Call::OnList(0, ListCall::Set(middle, TEXT(1))));
        let history =
            [ListCall::InsertNode(middle, INT(60)), ListCall::Delete(middle), ListCall::Read];
        let [insert, delete, read] = history.map(|call| Call::OnList(0, call));
        calls.push(insert);
        calls.extend([1, 2, 4].map(|node| Call::OnNode(node, NodeCall::MakeLasting)));
        calls.extend([delete, read]);
    }
    if has_past {
        let snapshot = || ListCall::Version(VersionCall::Snapshot);
        let weigh =
            |column, index, weights| ListCall::Weigh(WeightCall::Set { column, index, weights });
        let weights = (0..len as i64 / 2).map(|number| number % 3).collect();
        let past = [weigh(0, 1, weights), snapshot(), weigh(1, -1, vec![0]), snapshot()];
        calls.extend(past.map(|call| Call::OnList(0, call)));
        calls.push(Call::OnList(1, weigh(3, 1, vec![2])));
    }
    calls
}

#[test]
fn every_call_beside_each_change_of_layout() {
    // The most that fits the embedded leaf, a small and a full lone leaf, two ends, a trunk of one
    // leaf, and a trunk of one branch. With each, the steps of the quick search and of the deep one.
    let limits =
        [(2, 2, 3), (4, 1, 2), (LEAF, 1, 2), (2 * LEAF, 1, 2), (3 * LEAF, 1, 1), (6 * LEAF, 1, 1)];
    let (mut states, mut calls) = (0, 0);
    for (most, quick, deep) in limits {
        let looks = [(false, false), (true, false), (true, true)];
        for (len, (is_dressed, has_past)) in
            looks.into_iter().flat_map(|it| [(most, it), (most + 1, it)])
        {
            // Snapshots and weights multiply the calls of each step.
            let steps = if is_deep() && !has_past { deep } else { quick };
            let (snapshots, weights) =
                if has_past { (3, &[(0, 1), (1, 0)][..]) } else { (0, &[][..]) };
            let bounds = plain(&[INT, TEXT], [2, len + 3, 6, steps]);
            let bounds = Bounds { has_lasting: is_dressed, snapshots, weights, ..bounds };
            let found = search(start_of(len, is_dressed, has_past), bounds);
            (states, calls) = (states + found.0, calls + found.1);
        }
    }
    println!("beside each change of layout: {states} states, {calls} calls");
    assert!(states > 1000);
}
