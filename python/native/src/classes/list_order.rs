//! The methods that order, search in order, and rearrange: those of both classes, then `List`'s own.

use super::{node, rng};
use crate::host::callback::MAP;
use crate::host::walker::Watch;
use crate::items::iterators::Permutations;
use crate::items::ordering::{Bound, Order};
use crate::items::{convert, python_sort};
use crate::store::prelude::*;

/// The permutation that would sort a list, which the caller holds.
fn permutation(view: &View, order: Order) -> Res<Value> {
    // Keys in a list of their own are made once, even if natural order has to be tried twice.
    if let (Some(key), None) = (order.key, order.compare) {
        let keys = make!(mini_items_map(&view.value(), MAP, key.function()?)).get()?;
        return Order { key: None, ..order }.apply(|by| make!(mini_list_order(&keys, by))).get();
    }
    order.apply(|by| make!(mini_list_order(view, by))).get()
}

fn sort(this: &View, order: Order) -> Res<()> {
    let (view, _hold) = this.hold()?;
    if order.key.is_none() {
        return order.apply(|by| Reply { status: call!(mini_list_sort(view, by)), made: () }).get();
    }
    let list = view.keep();
    let (before, indices) = (Watch::new(&list), permutation(view, order)?);
    turns::settle()?;
    // The list is not busy while its keys are compared and freed.
    if before.sees_change() {
        return Err(errors::BUSY.raise("the list was changed while it was being sorted"));
    }
    check(call!(mini_list_permute(view, &indices)))
}

/// Runs a binary search for a value.
fn locate<T>(
    this: &View,
    value: &Obj,
    order: Order,
    bound: Bound,
    mut search: impl FnMut(&View, &Value, &mini_ordering) -> Reply<T>,
) -> Res<T> {
    let (view, value) = (this, this.encode(value)?);
    let _hold = Hold::to_read(view.address())?;
    order.of(this.origin).search(&value, bound, |by| search(view, &value, by)).get()
}

/// The index, as the class counts, of the first element that is not before `value`, or is after it.
fn bisect(this: &View, value: &Obj, order: Order, bound: Bound) -> Res<i64> {
    let index = locate(this, value, order, bound, |list, value, by| match bound {
        Bound::Left => make!(mini_list_bfind(list, value, by, Null)),
        Bound::Right => make!(mini_list_upper_bound(list, value, by)),
    })?;
    Ok(this.origin.counted(index))
}

/// Adds `step` to each integer of a list that no one else has.
fn shift(indices: &List, step: i64) -> Res<()> {
    const SHIFTED: mini_map_fn = callback!(|step: &i64, index, _| -> Value {
        let number =
            (index.kind() == MINI_KIND_INT).then(|| (index.bits() as i64).saturating_add(*step));
        Ok(number.map_or_else(|| index.clone(), Value::int))
    });
    if step == 0 { Ok(()) } else { check(call!(mini_list_map(indices, SHIFTED, Context(&step)))) }
}

methods! {
    pub SHARED for Ref<View>;

    /// The indices of the elements in sorted order, which `permute` takes.
    fn order(this, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let (order, view) = (Order::new(key, compare, reverse)?.of(this.origin), &**this);
        let _hold = Hold::to_read(view.address())?;
        let indices = convert::copy(&match order.is_pythons && order.compare.is_none() {
            true => python_sort::order(&view.keep(), order.key, order.is_descending),
            false => permutation(view, order),
        }?)?;
        shift(&indices, this.origin.counted(0))?;
        View::new(indices, this.origin)
    }

    /// Makes the new element i the old element `indices[i]`.
    fn permute(this, indices) {
        let (view, _hold) = this.hold()?;
        // One index too many is enough to refuse them.
        let indices = convert::prefix(indices, view.len() + 1)?;
        shift(&indices, -this.origin.counted(0))?;
        turns::settle()?;
        match call!(mini_list_permute(view, &*Value::lend_list(&indices))) {
            MINI_ERR_ARGUMENT if this.origin == Origin::Zero => {
                Err(fail!(PyExc_ValueError, "the indices must be those of range({}), each once", view.len()))
            }
            status => check(status),
        }
    }

    /// In a sorted list: the index of the first element not before `value`, which is a key if there
    /// is a `key`.
    fn bisect_left(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        bisect(this, value, Order::new(key, compare, reverse)?, Bound::Left)
    }

    /// As `bisect_left`, for the first element after `value`.
    fn bisect_right(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        bisect(this, value, Order::new(key, compare, reverse)?, Bound::Right)
    }

    /// Inserts into a sorted list, after any equal elements, and returns the index.
    fn insert_sorted(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let (order, value) = (Order::new(key, compare, reverse)?.of(this.origin), this.encode(value)?);
        let (view, _hold) = this.hold()?;
        let value = view.adapt(value)?;
        let index = order.search(&value, Bound::Right, |by| make!(mini_list_insert_sorted(view, &value, by))).get()?;
        Obj::int(this.origin.counted(index)).inspect_err(|_| _ = call!(mini_list_delete(view, index, Null)))
    }
}

methods! {
    pub METHODS for Ref<View>;

    /// Sorts stably. `compare` is three-way, and sees keys if there is a `key`.
    fn sort(this, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        sort(this, Order::new(key, compare, reverse)?)
    }

    /// In a sorted list: the first equal element or None, and the first not before `value`.
    fn bfind(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let mut found = 0;
        let position = locate(this, value, Order::new(key, compare, reverse)?, Bound::Left, |list, value, by| {
            make!(mini_list_bfind(list, value, by, &mut found))
        })?;
        Obj::tuple(&[&(found != 0).then_some(found).answer()?, &Obj::int(position)?])
    }

    /// In a sorted list: the index of the first element after `value`, or length + 1.
    fn upper_bound(this, value, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        bisect(this, value, Order::new(key, compare, reverse)?, Bound::Right)
    }

    /// Steps the list through all its orders, in place, and yields it in each.
    fn permutations(this) {
        Permutations::new(this)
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
