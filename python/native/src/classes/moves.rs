//! The methods of both classes that move elements with their nodes.

use super::{node, rng};
use crate::items::ordering::given;
use crate::store::prelude::*;

methods! {
    pub METHODS for Ref<View>;

    /// A reference that follows the element at `index`. It counts as this list does.
    fn node(this, index) {
        let (index, list) = (this.origin.element(index)?, this.turn_for_node()?);
        node::wrap(this.origin.at(index, |index| make!(mini_list_node(list, index)))?, this.origin)
    }

    /// As `insert`, and returns the new element's node.
    fn insert_node(this, index, value) {
        let (index, value, list) = (this.origin.insertion(index)?, this.admit(value)?, this.turn_for_node()?);
        node::inserted(make!(mini_list_insert_node(list, index(list.len()), &value)), this.origin)
    }

    /// Moves all of `source`, with its nodes, to the back, in O(log n).
    fn take_from(this, source) {
        let source: &View = View::expect(source)?;
        this.turn_to_take(source)?;
        check(call!(mini_list_take(&**this, source)))
    }

    /// Returns `count` elements from `index`, and moves `source` into their place: O(log n).
    fn splice(this, index, count, [source = "None"]) {
        let source = given(source).map(View::expect).transpose()?;
        let (index, count) = (this.origin.place(index)?, count.clamped()?);
        this.split_off(|| {
            source.map_or_else(|| this.turn().map(drop), |source| this.turn_to_take(source))?;
            let source = source.map(|source| source.lend());
            this.origin.range(make!(mini_list_splice(&**this, index, count, source.as_deref())))
        })
    }

    /// Swaps two elements, with their nodes.
    fn swap(this, first, second) {
        let (first, second) = (this.origin.element(first)?, this.origin.element(second)?);
        this.origin.range(call!(mini_list_swap(this.turn()?, first, second)).into())
    }

    /// Puts the list in a random order.
    fn shuffle(this, [rng = "None"]) {
        let rng = rng::generator(rng)?;
        check(call!(mini_list_shuffle(this.turn()?, rng.as_deref())))
    }
}
