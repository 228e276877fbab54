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

    /// As `diff`, but it counts from 1.
    fn _diff(this, other) {
        walker::to_python(&this.diff(View::expect(other)?)?)
    }

    /// As `revert`, but every node is detached.
    fn restore(this, other) {
        this.restore(View::expect(other)?)
    }
}
