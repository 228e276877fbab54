//! `Slice`: a live run of a list.

use super::arguments::element_index;
use super::{node, shared};
use crate::items::convert;
use crate::items::iterators::{Direction, ListIterator};
use crate::store::prelude::*;
use crate::store::weak::Weak;

pub struct Slice {
    handle: Weak<mini_slice>,
    /// The node of the first element, which tells what list to wait for. Null if there is none.
    first: Owned<mini_node>,
}

static CLASS: TypeCell = TypeCell::new();

impl Class for Slice {
    const HOLDS_OBJECTS: bool = false;
}

pub fn new(view: &View, start: i64, stop: i64, is_inclusive: bool) -> Res<Ref<Slice>> {
    let handle = match is_inclusive && stop != 0 {
        true => make!(mini_list_slice_inclusive(view.turn()?, start, stop)),
        false => make!(mini_list_slice(view.turn()?, start, stop)),
    }
    .get()?;
    let first = match make!(mini_slice_length(&handle)).get()? {
        0 => Owned::default(),
        _ => make!(mini_list_node(view, start)).get()?,
    };
    Ref::new(CLASS.get(), Slice { handle: Weak::new(handle), first })
}

impl Slice {
    fn len(&self) -> Res<i64> {
        make!(mini_slice_length(self.handle.get())).get()
    }

    fn get(&self) -> Res<Ref<View>> {
        View::new(make!(mini_slice_get(self.handle.get())).get()?, Origin::One)
    }

    fn describe(&self) -> Res<Obj> {
        match make!(mini_slice_get(self.handle.get())).unless(MINI_ERR_DETACHED)? {
            Some(items) => Obj::format("<Slice %r>", &[&walker::to_python(&items)?]),
            None => Obj::text("<Slice detached>"),
        }
    }
}

methods! {
    METHODS for Ref<Slice>;

    /// A new list of the elements.
    fn get(this) {
        this.get()
    }

    /// Overwrites without resizing: missing items become None, and extra ones are ignored.
    fn assign(this, items) {
        let _hold = Hold::to_write(|| node::list_address(&this.first))?;
        let items = convert::prefix(items, this.len()?)?;
        turns::settle()?;
        check(call!(mini_slice_assign(this.handle.get(), &*Value::lend_list(&items))))
    }

    /// An iterator over a copy of the elements, from the last back.
    fn __reversed__(this) {
        ListIterator::new(&this.get()?, Direction::Backward)
    }

    /// The slice itself, since its bounds never change.
    fn __copy__(this) {
        Ok(this.clone())
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    let doc =
        c"A live run of a List: the node of its first element, and a count. It counts from 1.";
    let at = slot!(object |this: &Ref<Slice>, index: &Obj| {
        make!(mini_slice_at(this.handle.get(), element_index(index)?)).get()
    });
    let iter =
        slot!(object |this: &Ref<Slice>| ListIterator::new(&this.get()?, Direction::Forward));
    let repr = slot!(object |this: &Ref<Slice>| this.object().repr_once("<Slice ...>", || this.describe()));
    Spec::<Slice>::new(c"minilist.Slice", doc)
        .subclassable()
        .generic()
        .slot(ffi::Py_sq_length, slot!(size |this: &Ref<Slice>| this.len()))
        .slot(ffi::Py_mp_subscript, at)
        .slot(ffi::Py_sq_item, shared::ITEM.0)
        .slot(ffi::Py_tp_iter, iter)
        .slot(ffi::Py_tp_repr, repr)
        .methods(METHODS)
        .methods(py::NOT_PICKLED)
        .finish(&CLASS, module)
}
