//! What becomes of lasting nodes once their elements have gone.

use super::c::*;
use super::item::Item;
use super::world::{ById, Element, World};
use std::ptr::null_mut;

#[derive(Clone, Copy)]
struct Departure {
    /// What a lasting node has kept, if it was given anything.
    value: Option<Item>,
    /// The first element after it that the same call did not remove.
    follower: Option<u64>,
    /// That call was refused memory, so it may not have noted the follower.
    was_refused: bool,
}

#[derive(Default)]
pub struct Lasting {
    /// The elements whose nodes are lasting.
    ids: ById<()>,
    /// Every element that has gone while there was such a node.
    departures: ById<Departure>,
}

impl Lasting {
    pub fn kept(&self, id: u64) -> Option<Item> {
        self.ids.get(&id).and(self.departures.get(&id)?.value)
    }

    /// For a node that the host has fully released.
    pub fn forget(&mut self, id: u64) {
        self.ids.remove(&id);
        if self.ids.is_empty() {
            self.departures.clear();
        }
    }

    /// What follows an element that has gone, and whether a refusal may have lost the way there.
    pub fn follower(&self, id: u64) -> (Option<u64>, bool) {
        let (mut at, mut may_be_lost) = (Some(id), false);
        while let Some(departure) = at.and_then(|id| self.departures.get(&id)) {
            (at, may_be_lost) = (departure.follower, may_be_lost || departure.was_refused);
        }
        (at, may_be_lost)
    }
}

impl World {
    /// Notes that the last call removed these neighbours, and left `follower` after them.
    pub fn see_off(&mut self, gone: &[Element], follower: Option<Element>) {
        let (follower, was_refused) = (follower.map(|it| it.id), self.was_just_refused);
        if !self.lasting.ids.is_empty() {
            let departure = |item| Departure { value: Some(item), follower, was_refused };
            self.lasting.departures.extend(gone.iter().map(|it| (it.id, departure(it.item))));
        }
    }

    /// `see_off`, for those of a list's `old` elements that do not stay.
    pub fn see_off_unless(&mut self, old: &[Element], stays: impl Fn(usize) -> bool) {
        let mut follower = None;
        for (position, &element) in old.iter().enumerate().rev() {
            if stays(position) {
                follower = Some(element);
            } else {
                self.see_off(&[element], follower);
            }
        }
    }

    /// Gives a list other elements than all that it had.
    pub fn replace_all(&mut self, a: usize, model: Vec<Element>) {
        let old = std::mem::replace(&mut self.model[a], model);
        self.see_off(&old, None);
    }

    /// To a node, that is as if each element had been replaced by an equal one, but it keeps nothing.
    pub fn detach_all(&mut self, a: usize) {
        let old = self.model[a].clone();
        let copies = self.copies(&old);
        self.replace_all(a, copies);
        for element in old {
            self.lasting.departures.entry(element.id).and_modify(|it| it.value = None);
        }
    }

    pub fn make_lasting(&mut self, number: usize) {
        let (node, id) = self.nodes[number];
        if self.find(id).is_some() {
            self.must(|| mini_node_make_lasting(node));
            self.lasting.ids.insert(id, ());
        } else {
            self.call(MINI_ERR_DETACHED, || mini_node_make_lasting(node));
        }
    }

    /// The node has kept a value.
    pub fn set_kept(&mut self, number: usize, item: Item) {
        let ((node, id), value, mut old) = (self.nodes[number], item.make(), mini_value::default());
        self.must(|| mini_node_set(node, value.0, &mut old));
        let kept = &mut self.lasting.departures.get_mut(&id).expect("it has gone").value;
        assert_eq!(Some(Item::consume(old)), kept.replace(item));
    }

    /// Takes the node that follows one that has kept a value. Returns whether there was one.
    pub fn take_follower(&mut self, number: usize) -> bool {
        let ((node, id), mut next) = (self.nodes[number], null_mut());
        let (follower, may_be_lost) = self.lasting.follower(id);
        let expected = if follower.is_some() { MINI_OK } else { MINI_NONE };
        self.call(expected, || match mini_node_next(node, &mut next) {
            MINI_ERR_MEMORY if may_be_lost => expected,
            status => status,
        });
        if !next.is_null() {
            let (list, position) = follower.and_then(|id| self.find(id)).expect("it has not gone");
            self.hold(next, list, position);
        }
        !next.is_null()
    }

    /// This is no part of `verify`, since asking may shorten the way that the library has noted.
    pub fn verify_followers(&mut self) {
        for number in 0..self.nodes.len() {
            if self.lasting.kept(self.nodes[number].1).is_some() && self.take_follower(number) {
                self.release_node(self.nodes.len() - 1);
            }
        }
    }

    pub fn verify_detached(&self, node: Handle, id: u64) {
        let (mut number, mut handle) = (0, null_mut());
        let statuses = [
            mini_node_index(node, &mut number),
            mini_node_weight(node, &mut number),
            mini_node_offset(node, &mut number),
            mini_node_list(node, &mut handle),
            mini_node_previous(node, &mut handle),
        ];
        assert_eq!((statuses, mini_node_is_attached(node)), ([MINI_ERR_DETACHED; 5], false));
        let [mut lent, mut given] = [mini_value::default(); 2];
        let statuses = [mini_node_peek(node, &mut lent), mini_node_get(node, &mut given)];
        let found = (statuses, [Item::read(lent), Item::consume(given)]);
        match self.lasting.kept(id) {
            Some(item) => assert_eq!(found, ([MINI_OK; 2], [item; 2])),
            None => assert_eq!(found, ([MINI_ERR_DETACHED; 2], [Item::Nil; 2])),
        }
    }
}
