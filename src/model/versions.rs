//! Snapshots and weights, done to the lists and to their models.

use super::c::*;
use super::item::Item;
use super::world::{Element, World};
use std::ptr::null_mut;

/// Indices are the host's, and in range.
#[derive(Clone, Debug)]
pub enum VersionCall {
    Snapshot,
    ReleaseSnapshot(usize),
    RestoreSnapshot(usize),
    RestoreList(usize),
    SetWeight(i64, i64),
    SetWeights(i64, Vec<i64>),
    InsertWeighted { index: i64, item: Item, weight: i64, wants_node: bool },
}

impl World {
    /// New elements, which no node follows, with the same values and weights.
    pub fn copies(&mut self, elements: &[Element]) -> Vec<Element> {
        elements
            .iter()
            .map(|old| Element { weight: old.weight, ..self.element(old.item) })
            .collect()
    }

    fn restore(&mut self, a: usize, from: Handle, model: &[Element]) {
        let list = self.lists[a];
        if self.call(MINI_OK, || mini_list_restore(list, from)) && list != from {
            self.model[a] = self.copies(model);
        }
    }

    pub fn call_version(&mut self, a: usize, call: &VersionCall) {
        let (list, len, mut made) = (self.lists[a], self.model[a].len(), null_mut());
        let position = |index| super::calls::position(index, len);
        match *call {
            VersionCall::Snapshot => {
                if self.call(MINI_OK, || mini_list_snapshot(list, &mut made)) {
                    assert_eq!(mini_list_freeze(made), MINI_ERR_FROZEN);
                    self.snapshots.push((made, self.model[a].clone()));
                }
            }
            VersionCall::ReleaseSnapshot(number) => {
                let (snapshot, _) = self.snapshots.remove(number);
                self.must(|| {
                    mini_list_release(snapshot);
                    MINI_OK
                });
            }
            VersionCall::RestoreSnapshot(number) => {
                let (snapshot, model) = self.snapshots[number].clone();
                self.restore(a, snapshot, &model);
            }
            VersionCall::RestoreList(b) => self.restore(a, self.lists[b], &self.model[b].clone()),
            VersionCall::SetWeight(index, weight) => {
                if self.call(MINI_OK, || mini_list_set_weight(list, index, weight)) {
                    self.model[a][position(index)].weight = weight;
                }
            }
            VersionCall::SetWeights(index, ref weights) => {
                if self.call(MINI_OK, || {
                    mini_list_set_weights(list, index, weights.as_ptr(), weights.len())
                }) {
                    let elements = self.model[a][position(index)..].iter_mut();
                    elements.zip(weights).for_each(|(element, &weight)| element.weight = weight);
                }
            }
            VersionCall::InsertWeighted { index, item, weight, wants_node } => {
                let (value, out) =
                    (item.make(), if wants_node { &raw mut made } else { null_mut() });
                if self
                    .call(MINI_OK, || mini_list_insert_weighted(list, index, value.0, weight, out))
                {
                    let element = Element { weight, ..self.element(item) };
                    self.model[a].insert(position(index), element);
                    if wants_node {
                        self.hold(made, a, position(index));
                    }
                }
            }
        }
    }
}

/// Checks the weight, offset and search of some elements, and of the end. Which ones depends on the
/// length, and the invariants tie the others to them.
pub fn verify_weights(list: Handle, model: &[Element]) {
    let seek = |offset: i64| {
        let (mut index, mut within) = (0, 0);
        (mini_list_seek(list, offset, &mut index, &mut within), index, within)
    };
    let (stride, mut before, mut out) = (1 + model.len() / 40, 0, 0);
    for (&Element { weight, .. }, index) in model.iter().zip(1..) {
        if (index as usize + model.len()).is_multiple_of(stride) {
            assert_eq!((mini_list_weight(list, index, &mut out), out), (MINI_OK, weight));
            assert_eq!((mini_list_offset(list, index, &mut out), out), (MINI_OK, before));
            for within in [0, weight - 1].into_iter().filter(|_| weight > 0) {
                assert_eq!(seek(before + within), (MINI_OK, index, within));
            }
        }
        before += weight;
    }
    assert_eq!((mini_list_offset(list, 0, &mut out), out), (MINI_OK, before));
    assert_eq!(seek(before), (MINI_OK, model.len() as i64 + 1, 0));
    assert_eq!([seek(-1).0, seek(before + 1).0], [MINI_ERR_RANGE; 2]);
}
