//! The columns of weights, in the lists and in their models.

use super::c::*;
use super::calls::position;
use super::item::Item;
use super::world::{Element, World};
use std::ptr::null_mut;

pub const COLUMNS: usize = MINI_WEIGHT_COLUMNS as usize;

/// Indices are the host's, and in range. Where it can, a call uses the export that names no column.
#[derive(Clone, Debug)]
pub enum WeightCall {
    Set {
        column: usize,
        index: i64,
        weights: Vec<i64>,
    },
    /// It has the weights of the first columns.
    Insert {
        index: i64,
        item: Item,
        weights: Vec<i64>,
        wants_node: bool,
    },
}

fn total(model: &[Element], column: usize) -> i64 {
    model.iter().map(|element| element.weights[column]).sum()
}

impl World {
    pub fn call_weights(&mut self, a: usize, call: &WeightCall) {
        self.weigh_expecting(MINI_OK, a, call);
    }

    fn weigh_expecting(&mut self, expected: mini_status, a: usize, call: &WeightCall) {
        let (list, len, mut made) = (self.lists[a], self.model[a].len(), null_mut());
        match *call {
            WeightCall::Set { column, index, ref weights } => {
                let (array, count) = (weights.as_ptr(), weights.len());
                if self.call(expected, || match (column, count) {
                    (0, 1) => mini_list_set_weight(list, index, weights[0]),
                    (0, _) => mini_list_set_weights(list, index, array, count),
                    _ => mini_list_set_weights_in(list, column as u32, index, array, count),
                }) {
                    let elements = self.model[a][position(index, len)..].iter_mut();
                    elements.zip(weights).for_each(|(it, &weight)| it.weights[column] = weight);
                }
            }
            WeightCall::Insert { index, item, ref weights, wants_node } => {
                let (value, out) =
                    (item.make(), if wants_node { &raw mut made } else { null_mut() });
                let (array, count) = (weights.as_ptr(), weights.len());
                if self.call(expected, || match count {
                    1 => mini_list_insert_weighted(list, index, value.0, weights[0], out),
                    _ => mini_list_insert_with_weights(list, index, value.0, array, count, out),
                }) {
                    let mut element = self.element(item);
                    element.weights[..count].copy_from_slice(weights);
                    self.model[a].insert(position(index, len), element);
                    if wants_node {
                        self.hold(made, a, position(index, len));
                    }
                }
            }
        }
    }

    /// Raises one weight until its column is at the limit, tries each way past that, and puts it back.
    /// List `b` offers its elements. No memory is refused meanwhile.
    pub fn try_the_limit(&mut self, (a, at): (usize, usize), b: usize, column: usize) {
        let (list, other, index) = (self.lists[a], self.lists[b], at as i64 + 1);
        let old = self.model[a][at].weights[column];
        let most = MINI_MAX_WEIGHT - (total(&self.model[a], column) - old);
        let set = |weight| WeightCall::Set { column, index, weights: vec![weight] };
        let insert = |weight| {
            let weights = (0..COLUMNS).map(|it| if it == column { weight } else { 2 }).collect();
            WeightCall::Insert { index: 0, item: Item::Nil, weights, wants_node: false }
        };
        self.weigh_expecting(MINI_ERR_LIMIT, a, &set(most + 1));
        self.weigh_expecting(MINI_ERR_ARGUMENT, a, &set(-1));
        self.call_weights(a, &set(most));
        self.weigh_expecting(MINI_ERR_LIMIT, a, &insert(1));
        self.call_weights(a, &insert(0));
        if let Some(heavy) = self.model[b].iter().position(|it| it.weights[column] > 0) {
            let mut node = null_mut();
            self.call(MINI_ERR_LIMIT, || mini_list_take(list, other));
            self.call(MINI_ERR_LIMIT, || mini_list_take(other, list));
            self.call(MINI_ERR_LIMIT, || mini_list_splice(list, index, 0, other, null_mut()));
            self.must(|| mini_list_node(other, heavy as i64 + 1, &mut node));
            self.call(MINI_ERR_LIMIT, || mini_node_move(node, list, index));
            mini_node_release(node);
        }
        verify_weights(list, &self.model[a]);
        self.call_weights(a, &set(old));
    }
}

/// Checks the weight, offset and search of some elements, and of the end. Which ones depends on the
/// length, as does the unused column that is checked. The invariants tie the others to them.
pub fn verify_weights(list: Handle, model: &[Element]) {
    let is_used = |column: usize| model.iter().any(|element| element.weights[column] != 1);
    let used: [bool; COLUMNS] = std::array::from_fn(is_used);
    assert_eq!(mini_list_has_weights(list), used.contains(&true));
    for column in (0..COLUMNS).filter(|&it| used[it] || it == model.len() % COLUMNS) {
        verify_column(list, model, column);
    }
}

fn offset(list: Handle, column: usize, index: i64) -> i64 {
    let mut out = 0;
    let status = match column {
        0 => mini_list_offset(list, index, &mut out),
        _ => mini_list_offset_in(list, column as u32, index, &mut out),
    };
    assert_eq!(status, MINI_OK);
    out
}

fn verify_column(list: Handle, model: &[Element], column: usize) {
    let seek = |offset: i64| {
        let (mut index, mut within) = (0, 0);
        let status = match column {
            0 => mini_list_seek(list, offset, &mut index, &mut within),
            _ => mini_list_seek_in(list, column as u32, offset, &mut index, &mut within),
        };
        (status, index, within)
    };
    let (stride, mut before, mut out) = (1 + model.len() / 40, 0, 0);
    let mut sampled = 1 + model.len() % stride;
    for (weight, index) in model.iter().map(|element| element.weights[column]).zip(1..) {
        if index as usize == sampled {
            sampled += stride;
            let status = match column {
                0 => mini_list_weight(list, index, &mut out),
                _ => mini_list_weight_in(list, column as u32, index, &mut out),
            };
            assert_eq!((status, out, offset(list, column, index)), (MINI_OK, weight, before));
            for within in [0, weight - 1].into_iter().take(weight.min(2) as usize) {
                assert_eq!(seek(before + within), (MINI_OK, index, within));
            }
        }
        before += weight;
    }
    assert_eq!(offset(list, column, 0), before);
    assert_eq!(seek(before), (MINI_OK, model.len() as i64 + 1, 0));
    assert_eq!([seek(-1).0, seek(before + 1).0], [MINI_ERR_RANGE; 2]);
}
