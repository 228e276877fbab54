//! The methods of `List` that order, search in order, and rearrange.

use super::arguments::element_index;
use super::{node, rng};
use crate::host::callback::MAP;
use crate::host::walker::Watch;
use crate::items::convert;
use crate::items::iterators::Permutations;
use crate::items::ordering::Order;
use crate::store::prelude::*;

/// The permutation that would sort a list, which the caller holds.
fn permutation(storage: &Storage, order: Order) -> Res<Value> {
    // Keys in a list of their own are made once, even if natural order has to be tried twice.
    if let (Some(key), None) = (order.key, order.compare) {
        let keys = make!(mini_items_map(&storage.value(), MAP, key.function()?)).get()?;
        return Order { key: None, ..order }.apply(|by| make!(mini_list_order(&keys, by))).get();
    }
    order.apply(|by| make!(mini_list_order(storage, by))).get()
}

pub fn sort(this: &View, order: Order) -> Res<()> {
    let (storage, _hold) = this.hold()?;
    if order.key.is_none() {
        return order
            .apply(|by| Reply { status: call!(mini_list_sort(&*storage, by)), made: () })
            .get();
    }
    let list = storage.lend();
    let (before, indices) = (Watch::new(&list), permutation(&storage, order)?);
    turns::settle()?;
    // The list is not busy while its keys are compared and freed.
    if before.sees_change() {
        return Err(errors::BUSY.raise("the list was changed while it was being sorted"));
    }
    check(call!(mini_list_permute(&*storage, &indices)))
}

/// Runs a binary search for a value.
fn locate<T>(
    this: &View,
    value: &Obj,
    order: Order,
    mut search: impl FnMut(&Storage, &Value, &mini_ordering) -> Reply<T>,
) -> Res<T> {
    let (storage, value) = (this.storage(), this.encode(value)?);
    let _hold = Hold::to_read(storage.address())?;
    order.apply(|by| search(&storage, &value, by)).get()
}

methods! {
    pub METHODS for Ref<View>;

    /// Sorts stably. `compare` is three-way, and sees keys if there is a `key`.
    fn sort(this, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        sort(this, Order::new(key, compare, reverse)?)
    }

    /// The indices of the elements in sorted order, which `permute` takes.
    fn order(this, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let (order, storage) = (Order::new(key, compare, reverse)?, this.storage());
        let _hold = Hold::to_read(storage.address())?;
        View::new(convert::copy(&permutation(&storage, order)?)?, Origin::One)
    }

    /// In a sorted list: the first equal element or None, and the first not before `value`.
    fn bfind(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let mut found = 0;
        let position = locate(this, value, Order::new(key, compare, reverse)?, |list, value, by| {
            make!(mini_list_bfind(list, value, by, &mut found))
        })?;
        Obj::tuple(&[&(found != 0).then_some(found).answer()?, &Obj::int(position)?])
    }

    /// In a sorted list: the index of the first element after `value`, or length + 1.
    fn upper_bound(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        locate(this, value, Order::new(key, compare, reverse)?, |list, value, by| {
            make!(mini_list_upper_bound(list, value, by))
        })
    }

    /// Inserts into a sorted list, after any equal elements, and returns the index.
    fn insert_sorted(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let (order, value) = (Order::new(key, compare, reverse)?, this.encode(value)?);
        let (storage, _hold) = this.hold()?;
        let value = storage.admit(value)?;
        order.apply(|by| make!(mini_list_insert_sorted(&*storage, &value, by))).get()
    }

    /// Makes the new element i the old element `indices[i]`.
    fn permute(this, indices) {
        let (storage, _hold) = this.hold()?;
        // One index too many is enough to refuse them.
        let indices = convert::prefix(indices, storage.len() + 1)?;
        turns::settle()?;
        check(call!(mini_list_permute(&*storage, &*Value::lend_list(&indices))))
    }

    /// Steps the list through all its orders, in place, and yields it in each.
    fn permutations(this) {
        Permutations::new(this)
    }

    /// Swaps two elements, with their nodes.
    fn swap(this, first, second) {
        let (first, second) = (element_index(first)?, element_index(second)?);
        check(call!(mini_list_swap(this.turn()?, first, second)))
    }

    /// Puts the list in a random order.
    fn shuffle(this, [rng = "None"]) {
        let rng = rng::generator(rng)?;
        check(call!(mini_list_shuffle(this.turn()?, rng.as_deref())))
    }

    /// Permutes the list by one random cycle through every element.
    fn cycle(this, [rng = "None"]) {
        let rng = rng::generator(rng)?;
        check(call!(mini_list_cycle(this.turn()?, rng.as_deref())))
    }

    /// The node of a random element. IndexError if there is none.
    fn random_node(this, [rng = "None"]) {
        let rng = rng::generator(rng)?;
        let found = make!(mini_list_random(this.turn_for_node()?, rng.as_deref())).found()?;
        node::wrap(found.ok_or_else(|| fail!(PyExc_IndexError, "the list is empty"))?, Origin::One)
    }
}
