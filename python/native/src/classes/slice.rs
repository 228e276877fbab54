//! `Slice`: a live run of a list.

use super::arguments::element_index;
use super::shared;
use crate::items::convert;
use crate::items::iterators::{Direction, ListIterator};
use crate::store::prelude::*;

pub struct Slice {
    run: Owned<mini_slice>,
    /// The first element, which tells what list the run is in.
    first: Follower,
}

static CLASS: TypeCell = TypeCell::new();

impl Class for Slice {
    const HOLDS_OBJECTS: bool = false;
}

pub fn new(view: &View, start: i64, stop: i64, is_inclusive: bool) -> Res<Ref<Slice>> {
    let run = match is_inclusive && stop != 0 {
        true => make!(mini_list_slice_inclusive(view.turn_for_node()?, start, stop)),
        false => make!(mini_list_slice(view.turn_for_node()?, start, stop)),
    }
    .get()?;
    let first = match make!(mini_slice_length(&run)).get()? {
        0 => Follower::default(),
        _ => Follower::new(make!(mini_list_node(view, start)).get()?),
    };
    Ref::new(CLASS.get(), Slice { run, first })
}

impl Slice {
    /// As `Follower::handle`.
    fn handle(&self) -> Res<&Owned<mini_slice>> {
        self.first.handle().map(|_| &self.run)
    }

    fn len(&self) -> Res<i64> {
        make!(mini_slice_length(self.handle()?)).get()
    }

    fn get(&self) -> Res<Ref<View>> {
        View::new(make!(mini_slice_get(self.handle()?)).get()?, Origin::One)
    }

    fn describe(&self) -> Res<Obj> {
        if self.first.identity() != 0 && self.first.list_address() == 0 {
            return Obj::text("<Slice detached>");
        }
        Obj::format("<Slice %r>", &[&self.get()?.to_python()?])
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
        let _hold = Hold::to_write(|| this.first.list_address())?;
        let items = convert::prefix(items, this.len()?)?;
        let storage = (this.first.identity() != 0).then(|| this.first.storage()).transpose()?;
        turns::settle()?;
        storage.iter().try_for_each(|storage| storage.admit_all(&items))?;
        check(call!(mini_slice_assign(this.handle()?, &*Value::lend_list(&items))))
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
        let index = element_index(index)?;
        make!(mini_slice_at(this.handle()?, index)).get()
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
