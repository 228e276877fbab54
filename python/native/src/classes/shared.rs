//! The methods and slots that `List` and `ZeroBasedList` have alike.

use super::arguments::sole_argument;
use super::node_iterator::NodeIterator;
use super::{list_order, moves, pickles, versions, weights};
use crate::items::iterators::{self, Direction, ListIterator};
use crate::items::{compare, convert};
use crate::store::prelude::*;

methods! {
    METHODS for Ref<View>;

    /// A shallow copy.
    fn copy(this) {
        this.copy()
    }

    /// Inserts a value before `index`, in O(log n). In a `List`, index 0 is the place after the last.
    fn insert(this, index, value) {
        let (index, value) = (this.origin.insertion(index)?, this.admit(value)?);
        check(call!(mini_list_insert(&**this, index(this.len()), &value)))
    }

    /// Removes every element.
    fn clear(this) {
        check(call!(mini_list_clear(this.turn()?)))
    }

    /// Reverses the list in place. Nodes follow their elements.
    fn reverse(this) {
        check(call!(mini_list_reverse(this.turn()?)))
    }

    /// Moves every element towards the back, and round, as `deque.rotate` does.
    fn rotate(this, [steps = "1"]) {
        let steps = steps.map_or_else(|| Obj::int(1), Obj::to_int)?;
        let steps = steps.remainder(&Obj::int(this.turn()?.len().max(1))?)?.exact()?;
        check(call!(mini_list_rotate(this.turn()?, steps)))
    }

    /// An iterator over the node of each element. The loop may remove or move the node it is given.
    fn nodes(this) {
        NodeIterator::new(this)
    }

    /// The elements as a `list`. Faster than `list(self)`, and one snapshot among threads.
    fn to_list(this) {
        this.to_python()
    }

    /// An iterator from the last element back.
    fn __reversed__(this) {
        ListIterator::new(this, Direction::Backward)
    }

    /// The size in memory, in bytes, without the strings and objects that the list holds.
    fn __sizeof__(this) {
        Ok(this.object().own_size()? + this.memory()?)
    }
}

#[inline]
pub fn allocate(class: *mut ffi::PyTypeObject, origin: Origin) -> Res<Ref<View>> {
    if class == origin.class().get() {
        return View::new(convert::empty()?, origin);
    }
    View::create(class, Storage::new(convert::empty()?)?, origin)
}

/// All that the two classes have alike. Each has its own copy of every method, since the
/// interpreter calls a method fastest on an instance of the very class that defines it.
pub fn spec(name: &'static std::ffi::CStr, doc: &'static std::ffi::CStr) -> Spec<View> {
    let init = slot!(status |this: &Ref<View>, arguments: &Obj, keywords: Option<&Obj>| {
        match sole_argument(this.object(), this.origin.class(), arguments, keywords)? {
            Some(items) => this.replace_all(&items),
            None => check(call!(mini_list_clear(this.turn()?))),
        }
    });
    let repr = slot!(object |this: &Ref<View>| this.object().repr_once("[...]", || {
        Obj::format("%s(%r)", &[&Obj::text(this.object().class_name())?, &this.to_python()?])
    }));
    let extend =
        slot!(object |this: &Ref<View>, items: &Obj| this.extend(items).map(|()| this.clone()));
    let length = slot!(size |this: &Ref<View>| Ok(this.len()));
    let is_frozen = getter!(|this: &Ref<View>| Ok(call!(mini_list_is_frozen(&**this))));
    let total_weight = getter!(|this: &Ref<View>| make!(mini_list_offset(&**this, 0_i64)).get());
    Spec::new(name, doc)
        .subclassable()
        .slot(ffi::Py_tp_init, init)
        .slot(ffi::Py_tp_repr, repr)
        .slot(ffi::Py_tp_iter, iterators::ITER.0)
        .slot(ffi::Py_tp_richcompare, compare::COMPARE.0)
        .slot(ffi::Py_sq_length, length)
        .slot(ffi::Py_mp_length, length)
        .slot(ffi::Py_sq_inplace_concat, extend)
        // Without this, `items += array` would be NumPy's addition.
        .slot(ffi::Py_nb_inplace_add, extend)
        .property(c"is_frozen", c"Whether the list is a constant or a snapshot.", is_frozen, None)
        .property(c"total_weight", c"The sum of column 0's weights.", total_weight, None)
        .methods(METHODS)
        .methods(moves::METHODS)
        .methods(pickles::METHODS)
        .methods(list_order::SHARED)
        .methods(versions::METHODS)
        .methods(weights::METHODS)
}

/// For the classes that count from 1. NumPy reads only an object with this slot as a sequence.
pub static ITEM: py::Slot =
    py::Slot(slot!(object |this: &Obj, index: isize| this.subscript(&Obj::int(index as i64)?)));
