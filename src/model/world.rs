//! The lists and nodes under test, beside what they should be.

use super::allocator::refusing;
use super::c::*;
use super::item::Item;
use super::lasting::Lasting;
use super::weights::{COLUMNS, verify_weights};
use crate::list::List;
use std::collections::HashMap;
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::ptr::null_mut;

pub const LISTS: usize = 3;

pub type ById<T> = HashMap<u64, T, foldhash::fast::FixedState>;

#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// What a node follows.
    pub id: u64,
    pub item: Item,
    pub weights: [i64; COLUMNS],
}

pub struct World {
    pub lists: [Handle; LISTS],
    pub model: [Vec<Element>; LISTS],
    pub nodes: Vec<(Handle, u64)>,
    pub lasting: Lasting,
    pub snapshots: Vec<(Handle, Vec<Element>)>,
    /// The requests that each call of this step has refused.
    pub refusals: Range<usize>,
    pub refuses: bool,
    /// Each list's first span, from before the last step, and what its two counters then were.
    borrowed: [Option<(mini_span, u64, Option<u32>)>; LISTS],
    has_refused: bool,
    /// Whether the last call met a refusal.
    pub was_just_refused: bool,
    last_id: u64,
}

impl World {
    pub fn new(refuses: bool) -> World {
        let lists = std::array::from_fn(|_| new_list());
        let (model, nodes, lasting, snapshots, borrowed) = Default::default();
        World {
            lists,
            model,
            nodes,
            lasting,
            snapshots,
            borrowed,
            refusals: 0..0,
            refuses,
            has_refused: false,
            was_just_refused: false,
            last_id: 0,
        }
    }

    pub fn element(&mut self, item: Item) -> Element {
        self.last_id += 1;
        Element { id: self.last_id, item, weights: [1; COLUMNS] }
    }

    pub fn fresh(&mut self, flavour: u8) -> Item {
        self.last_id += 1;
        Item::pick(flavour, self.last_id)
    }

    /// Takes over a node that a call gave for the element at `position`.
    pub fn hold(&mut self, node: Handle, list: usize, position: usize) {
        let id = self.model[list][position].id;
        assert!(self.nodes.iter().all(|&(held, held_id)| (held == node) == (held_id == id)));
        self.nodes.push((node, id));
    }

    pub fn release_node(&mut self, number: usize) {
        let (node, id) = self.nodes.remove(number);
        mini_node_release(node);
        if self.nodes.iter().all(|&(held, _)| held != node) {
            self.lasting.forget(id);
        }
    }

    /// For calls that prepare or check another, and so must succeed.
    pub fn unrefused<T>(&mut self, work: impl FnOnce(&mut World) -> T) -> T {
        let refusals = std::mem::take(&mut self.refusals);
        let result = work(self);
        self.refusals = refusals;
        result
    }

    /// Makes a call that must give `expected`, or fail for a refusal. Returns whether it gave `MINI_OK`.
    pub fn call(&mut self, expected: mini_status, call: impl FnOnce() -> mini_status) -> bool {
        let (status, was_refused) = refusing(self.refusals.clone(), call);
        self.has_refused |= was_refused;
        self.was_just_refused = was_refused;
        assert!(
            status == expected || (was_refused && status == MINI_ERR_MEMORY),
            "status {status}, not {expected}"
        );
        status == MINI_OK
    }

    /// Makes a call that may not fail for lack of memory.
    pub fn must(&mut self, call: impl FnOnce() -> mini_status) {
        assert!(self.call(MINI_OK, call), "a call that needs none failed for lack of memory");
    }

    /// Makes a call that may fail for lack of memory only while there is a snapshot. Returns
    /// whether it gave `MINI_OK`.
    pub fn must_unless_shared(&mut self, call: impl FnOnce() -> mini_status) -> bool {
        let is_done = self.call(MINI_OK, call);
        assert!(
            is_done || !self.snapshots.is_empty(),
            "a call that needs none failed for lack of memory"
        );
        is_done
    }

    /// Puts a list that a call gave in the place of list `number`.
    pub fn install(&mut self, number: usize, list: Handle, model: Vec<Element>) {
        let old = self.lists[number];
        self.must(|| {
            mini_list_release(old);
            MINI_OK
        });
        self.succeed(number, list, model);
    }

    /// `install`, when the old list has been freed already.
    pub fn succeed(&mut self, number: usize, list: Handle, model: Vec<Element>) {
        (self.lists[number], self.borrowed[number]) = (list, None);
        self.replace_all(number, model);
    }

    /// The list and position of an element, unless it is gone.
    pub fn find(&self, id: u64) -> Option<(usize, usize)> {
        (0..LISTS)
            .find_map(|list| Some((list, self.model[list].iter().position(|at| at.id == id)?)))
    }

    /// Lets `verify` check that a span stays true until its counters move.
    pub fn borrow_spans(&mut self) {
        self.borrowed = std::array::from_fn(|number| {
            let (list, mut span) = (self.lists[number], mini_span::default());
            // SAFETY: the span is fresh.
            (!self.model[number].is_empty() && mini_list_span(list, 1, &mut span) == MINI_OK)
                .then(|| unsafe { (span, span.changes.read(), span.appends.as_ref().copied()) })
        });
    }

    /// Checks the nodes, the snapshots and the first `lists` lists. Returns the greatest depth of a tree.
    pub fn verify(&self, lists: usize) -> usize {
        self.verify_nodes();
        for (snapshot, model) in &self.snapshots {
            self.verify_contents(*snapshot, model);
        }
        (0..lists).map(|number| self.verify_list(number)).max().unwrap_or(0)
    }

    fn verify_list(&self, number: usize) -> usize {
        let (list, model) = (self.lists[number], &self.model[number]);
        let depth = self.verify_contents(list, model);
        assert!(mini_reference_count(list_value(list)) == 1 || !self.snapshots.is_empty());
        // SAFETY: the list lives, and `appends` is read only if `changes` has stood still.
        unsafe {
            if let Some((span, changes, appends)) = self.borrowed[number]
                && span.changes.read() == changes
            {
                verify_span(span, model);
                let has_ended = appends.is_some_and(|old| span.appends.read() == old);
                assert!(!has_ended || span.count as usize == model.len(), "an append went unseen");
            }
        }
        depth
    }

    fn verify_contents(&self, list: Handle, model: &[Element]) -> usize {
        let depth = as_list(list).checked_depth(!self.has_refused).unwrap();
        assert_eq!(mini_list_length(list), model.len() as i64);
        verify_weights(list, model);
        let (mut span, mut done) = (mini_span::default(), 0);
        while mini_list_span(list, done as i64 + 1, &mut span) == MINI_OK {
            verify_span(span, &model[done..]);
            done += span.count as usize;
            assert!(span.appends.is_null() || done == model.len());
            let mut last = mini_value::default();
            assert_eq!(mini_list_get(list, done as i64, &mut last), MINI_OK);
            assert_eq!(Item::consume(last), model[done - 1].item);
        }
        assert_eq!(done, model.len());
        depth
    }

    fn verify_nodes(&self) {
        let mut places: ById<Option<(usize, usize)>> =
            self.nodes.iter().map(|&(_, id)| (id, None)).collect();
        for (list, model) in self.model.iter().enumerate().filter(|_| !self.nodes.is_empty()) {
            for (position, element) in model.iter().enumerate() {
                places.entry(element.id).and_modify(|place| *place = Some((list, position)));
            }
        }
        for &(node, id) in &self.nodes {
            let Some((list, position)) = places[&id] else {
                self.verify_detached(node, id);
                continue;
            };
            assert!(mini_node_is_attached(node));
            let (mut index, mut owner, mut value) = (0, null_mut(), mini_value::default());
            let statuses = [
                mini_node_index(node, &mut index),
                mini_node_list(node, &mut owner),
                mini_node_get(node, &mut value),
            ];
            mini_list_release(owner);
            assert_eq!(
                (statuses, owner, index),
                ([MINI_OK; 3], self.lists[list], position as i64 + 1)
            );
            assert_eq!(Item::consume(value), self.model[list][position].item);
            let [mut weight, mut offset, mut by_index] = [0; 3];
            let statuses = [
                mini_node_weight(node, &mut weight),
                mini_node_offset(node, &mut offset),
                mini_list_offset(owner, index, &mut by_index),
            ];
            assert_eq!(
                (statuses, weight, offset),
                ([MINI_OK; 3], self.model[list][position].weights[0], by_index)
            );
        }
    }
}

pub fn new_list() -> Handle {
    let mut list = null_mut();
    assert_eq!(mini_list_new(&mut list), MINI_OK);
    list
}

/// The world holds the list.
pub fn as_list(list: Handle) -> ManuallyDrop<List> {
    // SAFETY: by the invariant.
    unsafe { List::from_address(list.addr() as u64) }
}

/// The span is lent.
fn verify_span(span: mini_span, model: &[Element]) {
    for (offset, element) in model[..span.count as usize].iter().enumerate() {
        // SAFETY: the span has `count` elements.
        let value = unsafe {
            let kind =
                if span.kinds.is_null() { span.kind } else { span.kinds.add(offset).read().into() };
            mini_value { kind, bits: span.bits.add(offset).read() }
        };
        assert_eq!(Item::read(value), element.item);
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if std::thread::panicking() {
            return;
        }
        self.verify_followers();
        // Some nodes and snapshots go before their lists, and some after.
        let late = self.nodes.split_off(self.nodes.len() / 2);
        let outliving = self.snapshots.split_off(self.snapshots.len() / 2);
        self.snapshots.iter().for_each(|&(snapshot, _)| mini_list_release(snapshot));
        self.nodes.iter().for_each(|&(node, _)| mini_node_release(node));
        self.lists.iter().for_each(|&list| mini_list_release(list));
        (0..LISTS).for_each(|number| self.replace_all(number, Vec::new()));
        for (node, id) in late {
            self.verify_detached(node, id);
            mini_node_release(node);
        }
        for (snapshot, model) in outliving {
            self.verify_contents(snapshot, &model);
            mini_list_release(snapshot);
        }
    }
}
