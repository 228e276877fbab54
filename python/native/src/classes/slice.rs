//! `Slice`: a live run of a list.

use super::arguments::element_index;
use super::shared;
use crate::items::convert;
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
}

methods! {
    METHODS for Ref<Slice>;

    /// A new list of the elements.
    fn get(this) {
        View::new(make!(mini_slice_get(this.handle()?)).get()?, Origin::One)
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
}

pub fn add_class(module: &Obj) -> Res<()> {
    let doc =
        c"A live run of a List: the node of its first element, and a count. It counts from 1.";
    let at = slot!(object |this: &Ref<Slice>, index: &Obj| {
        let index = element_index(index)?;
        make!(mini_slice_at(this.handle()?, index)).get()
    });
    Spec::<Slice>::new(c"minilist.Slice", doc)
        .subclassable()
        .slot(ffi::Py_sq_length, slot!(size |this: &Ref<Slice>| this.len()))
        .slot(ffi::Py_mp_subscript, at)
        .slot(ffi::Py_sq_item, shared::ITEM.0)
        .methods(METHODS)
        .methods(py::NOT_PICKLED)
        .finish(&CLASS, module)
}
