//! Snapshots, and going between them, for both classes.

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
}
