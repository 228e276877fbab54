//! Snapshots and weights, for both classes.

use super::node;
use crate::items::ordering::given;
use crate::store::prelude::*;

methods! {
    pub METHODS for Ref<View>;

    /// A constant list of the elements and weights as they are now, in O(log n) for each change since
    /// the last one. A list is copied if it has an object that could lie on a cycle, such as a `dict`.
    fn snapshot(this) {
        View::snapshot(this)
    }

    /// Takes the elements and weights of another list, which stays as it is. Nodes follow their elements.
    fn revert(this, other) {
        this.revert(View::expect(other)?)
    }

    /// A `list` of `(index, removed, other_index, added)` for each range in which `other` differs.
    /// Objects are compared by identity. Both indices count as this list does.
    fn diff(this, other) {
        let (changes, tuples) = (this.diff(View::expect(other)?)?, Obj::list()?);
        for index in 1..=call!(mini_list_length(&changes)) {
            let change = make!(mini_list_get(&changes, index)).get()?;
            let count = |at: usize| change.parts()[at].bits() as i64;
            let place = |at| Obj::int(this.origin.counted(count(at)));
            tuples.append(&Obj::tuple(&[&place(0)?, &Obj::int(count(1))?, &place(2)?, &Obj::int(count(3))?])?)?;
        }
        Ok(tuples)
    }

    /// As `revert`, but every node is detached.
    fn restore(this, other) {
        this.restore(View::expect(other)?)
    }

    /// The weight of the element at `index`, which is 1 until it is set.
    fn weight(this, index) {
        this.origin.range(make!(mini_list_weight(&**this, this.origin.element(index)?)))
    }

    /// Sets the weight of the element at `index`, in O(log n).
    fn set_weight(this, index, weight) {
        let (index, weight) = (this.origin.element(index)?, weight.clamped()?);
        this.origin.range(call!(mini_list_set_weight(this.turn()?, index, weight)).into())
    }

    /// Sets the weights of the elements from `index` on, or from the first.
    fn set_weights(this, weights, [index = "None"]) {
        let index = given(index).map_or(Ok(1), |index| this.origin.place(index))?;
        let weights = numbers_in(weights, this.len())?;
        let count = Count(weights.len());
        this.origin.range(call!(mini_list_set_weights(this.turn()?, index, &weights[..], count)).into())
    }

    /// As `insert_node`, for an element with a weight.
    fn insert_weighted(this, index, value, weight) {
        let (index, weight) = (this.origin.insertion(index)?, weight.clamped()?);
        let (value, list) = (this.admit(value)?, this.turn_for_node()?);
        let handle = make!(mini_list_insert_weighted(list, index(list.len()), &value, weight));
        node::inserted(handle, this.origin)
    }

    /// The sum of the weights before `index`, which may be the place after the last: O(log n).
    fn offset(this, index) {
        this.origin.range(make!(mini_list_offset(&**this, this.origin.place(index)?)))
    }

    /// `(index, within)` for the element that covers `offset`, in O(log n). The total weight gives
    /// the place after the last element.
    fn seek(this, offset) {
        let (offset, mut index) = (offset.clamped()?, 0);
        let within = make!(mini_list_seek(&**this, offset, &mut index)).get()?;
        Obj::tuple(&[&Obj::int(this.origin.counted(index))?, &Obj::int(within)?])
    }
}

/// One more than `most` is enough to refuse them, so no more are read.
fn numbers_in(weights: &Obj, most: i64) -> Res<Vec<i64>> {
    let (weights, mut numbers) = (weights.iter()?, Vec::new());
    while numbers.len() as i64 <= most
        && let Some(weight) = weights.next()?
    {
        py::push(&mut numbers, weight.clamped()?)?;
    }
    Ok(numbers)
}

/// The elements and the weights, each as a Python `list`. The weights are None if each is 1.
pub fn contents(this: &View) -> Res<(Obj, Obj)> {
    if !call!(mini_list_has_weights(this)) {
        return Ok((this.to_python()?, Obj::none()));
    }
    // Python code may run, and must not come between the two.
    let (list, weights) = (this.duplicate()?, Obj::list()?);
    for index in 1..=call!(mini_list_length(&list)) {
        weights.append(&Obj::int(make!(mini_list_weight(&list, index)).get()?)?)?;
    }
    Ok((walker::to_python(&list)?, weights))
}
