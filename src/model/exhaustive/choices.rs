//! Every call that may be made in one state, with every argument in range.

use super::Bounds;
use crate::model::calls::{ListCall, NodeCall, Sorting};
use crate::model::changes::Source;
use crate::model::item::Item;
use crate::model::versions::VersionCall;
use crate::model::weights::WeightCall;
use crate::model::world::World;
use crate::tree::Side;

#[derive(Clone, Debug)]
pub enum Call {
    OnList(usize, ListCall),
    OnNode(usize, NodeCall),
}

/// Makes an item of one kind from a number.
pub type Kind = fn(i32) -> Item;

/// Up to this length every subset and every order of a list is tried. Beyond it they are too many,
/// so those tried are each prefix and stride, and each prefix reversed.
const SHORT: usize = 4;
const SIDES: [Side; 2] = [Side::Front, Side::Back];

/// Both indices of each position below `places`, in a list of `len`.
fn indices(places: usize, len: usize) -> impl Iterator<Item = i64> {
    (0..places as i64).flat_map(move |position| [position + 1, position - len as i64])
}

fn subsets(len: usize) -> Vec<Vec<bool>> {
    let subset = |has: &dyn Fn(usize) -> bool| (0..len).map(has).collect();
    if len <= SHORT {
        return (0..1 << len).map(|mask| subset(&|at| mask >> at & 1 == 1)).collect();
    }
    (1..=len).flat_map(|n| [subset(&|at| at < n), subset(&|at| at % n == 0)]).collect()
}

fn orders(len: usize) -> Vec<Vec<usize>> {
    if len > SHORT {
        return (1..=len).map(|n| (0..n).rev().chain(n..len).collect()).collect();
    }
    (0..len).fold(vec![vec![]], |shorter, new| {
        let with_new = |old: &Vec<usize>, at: usize| [&old[..at], &[new], &old[at..]].concat();
        shorter.iter().flat_map(|old| (0..=new).map(move |at| with_new(old, at))).collect()
    })
}

/// `new` has the items that a call may store, each in two forms that differ.
fn list_calls(world: &World, a: usize, lists: usize, new: &[[Item; 2]]) -> Vec<ListCall> {
    use ListCall::*;
    let len = world.model[a].len();
    let others: Vec<_> = (0..lists).filter(|&b| b != a).map(Some).chain([None]).collect();
    let ranges = || (0..=len).flat_map(|first| (0..=len - first).map(move |count| (first, count)));
    let mut calls =
        vec![Read, Clear, DetachNodes, Reverse, NextPermutation, RandomNode { seed: 1 }];
    calls.extend(SIDES.map(Take));
    calls.extend(indices(len, len).flat_map(|index| [Delete(index), Node(index)]));
    calls.extend((0..=len as i64).map(Rotate));
    calls.extend(
        (1..=len as i64).flat_map(|first| (1..=len as i64).map(move |second| Swap(first, second))),
    );
    calls.extend(orders(len).into_iter().map(Permute));
    calls.extend([false, true].map(|is_cycle| Shuffle { seed: 1, is_cycle }));
    calls.extend((0..8).map(|bits| {
        Sort(Sorting { descending: bits & 1 != 0, by_host: bits & 2 != 0, by_key: bits & 4 != 0 })
    }));
    for &[item, second] in new {
        calls.extend([InsertSorted(item), Map(vec![item; len])]);
        calls.extend(
            SIDES.into_iter().flat_map(|side| [Add(side, item), AddMany(side, vec![item, second])]),
        );
        calls.extend(indices(len, len).map(|index| Set(index, item)));
        calls.extend(
            indices(len + 1, len).flat_map(|index| [Insert(index, item), InsertNode(index, item)]),
        );
        calls.extend(ranges().map(|(first, count)| Replace {
            index: first as i64 + 1,
            count,
            items: vec![item],
        }));
    }
    for marks in subsets(len) {
        calls.extend(SIDES.map(|side| TakeMarked(side, marks.clone())));
        for (&removed, keeps_marked) in others.iter().zip([false, true, false]) {
            calls.push(Filter { marks: marks.clone(), keeps_marked, removed });
        }
    }
    for source in 0..lists {
        calls.push(Grow { source });
        calls.extend((source != a).then_some(TakeAll { source }));
        calls.extend(ranges().map(|(first, count)| Assign { first, count, source }));
    }
    for (&source, &removed) in others.iter().flat_map(|b| others.iter().map(move |c| (b, c))) {
        calls.extend(ranges().map(|(first, count)| Splice {
            index: first as i64 + 1,
            count,
            source,
            removed,
        }));
    }
    calls
}

fn node_calls(world: &World, number: usize, lists: usize, new: &[[Item; 2]]) -> Vec<NodeCall> {
    use NodeCall::*;
    let home = world.find(world.nodes[number].1).map(|(list, _)| list);
    let mut calls = vec![Release, Remove, Neighbour(Side::Front), Neighbour(Side::Back)];
    for &[item, _] in new {
        let sortings = [false, true].map(|descending| Sorting { descending, ..Sorting::default() });
        calls.push(Set(item));
        calls.extend(sortings.map(|sorting| Rerank(sorting, item)));
        for side in SIDES {
            calls.extend([false, true].map(|wants_node| Insert { side, item, wants_node }));
        }
    }
    calls.extend(
        (0..world.nodes.len()).flat_map(|other| SIDES.map(|side| MoveBeside { side, other })),
    );
    for to in 0..lists {
        let len = world.model[to].len() - usize::from(home == Some(to));
        calls.extend(indices(len + 1, len).map(|index| Move { to, index }));
    }
    calls
}

fn version_calls(world: &World, bounds: Bounds) -> Vec<VersionCall> {
    use VersionCall::*;
    let (snapshots, mut calls) = (0..world.snapshots.len(), Vec::new());
    calls.extend((snapshots.len() < bounds.snapshots).then_some(Snapshot));
    calls.extend(snapshots.clone().map(ReleaseSnapshot));
    let sources = snapshots.map(Source::Snapshot).chain((0..bounds.lists).map(Source::List));
    calls.extend(sources.flat_map(|from| [Restore(from), Revert(from)]));
    calls
}

fn weight_calls(len: usize, bounds: Bounds, item: Item) -> Vec<WeightCall> {
    let mut calls = Vec::new();
    for (&(column, weight), first) in
        bounds.weights.iter().flat_map(|it| (0..=len).map(move |first| (it, first)))
    {
        let index = first as i64 + 1;
        let set = |count| WeightCall::Set { column, index, weights: vec![weight; count] };
        calls.extend((first + 1 < len).then(|| set(1)));
        calls.push(set(len - first));
        let weights = std::iter::repeat_n(1, column).chain([weight]).collect();
        calls.push(WeightCall::Insert { index, item, weights, wants_node: index % 2 == 0 });
    }
    calls
}

/// The calls on the lists within the bounds, and on every node. What they store is new to the world
/// if `serial` is.
pub fn all_calls(world: &World, bounds: Bounds, serial: i32) -> Vec<Call> {
    let Bounds { lists, kinds, .. } = bounds;
    let new: Vec<[Item; 2]> =
        kinds.iter().map(|kind| [kind(2 * serial), kind(2 * serial + 1)]).collect();
    let on_lists = (0..lists).flat_map(|a| {
        let versions = version_calls(world, bounds).into_iter().map(ListCall::Version);
        let weighing = weight_calls(world.model[a].len(), bounds, new[0][0]);
        let freeing = [false, true].map(|collects| ListCall::Free { collects });
        list_calls(world, a, lists, &new)
            .into_iter()
            .chain(versions)
            .chain(weighing.into_iter().map(ListCall::Weigh))
            .chain(freeing.into_iter().filter(move |_| bounds.has_lasting))
            .map(move |call| Call::OnList(a, call))
    });
    let on_nodes = (0..world.nodes.len()).flat_map(|n| {
        let weighing =
            bounds.weights.iter().filter(|it| it.0 == 0).map(|it| NodeCall::SetWeight(it.1));
        node_calls(world, n, lists, &new)
            .into_iter()
            .chain(weighing)
            .chain(bounds.has_lasting.then_some(NodeCall::MakeLasting))
            .map(move |call| Call::OnNode(n, call))
    });
    on_lists.chain(on_nodes).collect()
}
