//! `Seq`: a lazy sequence.

use super::arguments::{element_index, sole_argument};
use super::{reductions, sequence_methods, shared};
use crate::items::convert;
use crate::items::lazy::{self, wrap};
use crate::items::ordering::flag;
use crate::items::plan::{Plan, SEQ, Seq};
use crate::items::reading::Reading;
use crate::store::prelude::*;
use std::ffi::c_void;

impl Seq {
    fn read(&self) -> Res<Reading> {
        Reading::whole(self.plan()?)
    }

    fn at(&self, index: &Obj) -> Res<Value> {
        let index = element_index(index)?;
        make!(mini_items_at(&self.read()?.value, index)).get()
    }
}

methods! {
    SOURCES for Static;

    /// The numbers from `first` to `last`, both included. Any float makes them all floats.
    ///
    /// With floats the number of steps is rounded, so `Seq.range(0, 1, 0.4)` ends at 1.2.
    fn range(_, first, last, [step = "1"], {exclusive = "False"}) {
        let flags = if flag(exclusive)? { MINI_RANGE_EXCLUSIVE } else { 0 };
        let one = Obj::int(1)?;
        let step = step.unwrap_or(&one);
        let numbers = if [first, last, step].into_iter().all(Obj::has_index) {
            make!(mini_seq_range(first.exact()?, last.exact()?, step.exact()?, flags))
        } else {
            make!(mini_seq_range_real(first.to_float()?, last.to_float()?, step.to_float()?, flags))
        };
        wrap(Plan::Native(numbers.get()?))
    }

    /// The integers from `first`, without end.
    fn count_from(_, [first = "1"], [step = "1"]) {
        let (first, step) = (first.map_or(Ok(1), Obj::exact)?, step.map_or(Ok(1), Obj::exact)?);
        wrap(Plan::Native(make!(mini_seq_count_from(first, step)).get()?))
    }

    /// `first`, `function(first)` and so on, without end.
    fn iterate(_, function, first) {
        wrap(Plan::Iterate { function: function.function()?.clone(), first: first.clone() })
    }

    /// The items of `function()`, such as a generator function, called for each reading.
    fn generate(_, function) {
        wrap(Plan::Generate(function.function()?.clone()))
    }
}

methods! {
    METHODS for Ref<Seq>;

    /// These items, then those of each of the others.
    fn concat(this, *others) {
        wrap(Plan::Concat(sequence_methods::plans(this.object(), others)?))
    }

    /// How many items there are. Not `len`, which `list(self)` would ask first.
    fn length(this) {
        make!(mini_items_count(&this.read()?.value)).get()
    }

    /// All of the items as a `list`. OverflowError if they are known to be endless.
    fn to_list(this) {
        walker::to_python(&convert::from_plan(this.plan()?)?)
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    let doc = c"Seq(items=(), /)\n--\n\nA lazy sequence, perhaps endless, of the items of any iterable.\n\n\
        Each reading starts afresh, and reads its sources live. An iterator is used up by the first.";
    let new: *const c_void = slot!(object |class: *mut ffi::PyTypeObject, _arguments: &Obj, _keywords: Option<&Obj>| {
        Ref::new(class, Seq(Guarded::new(None)))
    });
    let init = slot!(status |this: &Ref<Seq>, arguments: &Obj, keywords: Option<&Obj>| {
        let items = sole_argument(this.object(), &SEQ, arguments, keywords)?;
        this.0.set(items.as_ref().map(Plan::of).transpose()?);
        Ok(())
    });
    Spec::<Seq>::new(c"minilist.Seq", doc)
        .subclassable()
        .slot(ffi::Py_tp_new, new)
        .slot(ffi::Py_tp_init, init)
        .slot(ffi::Py_tp_iter, lazy::ITER.0)
        .slot(ffi::Py_mp_subscript, slot!(object |this: &Ref<Seq>, index: &Obj| this.at(index)))
        .slot(ffi::Py_sq_item, shared::ITEM.0)
        .slot(ffi::Py_sq_contains, sequence_methods::CONTAINS.0)
        .methods(SOURCES)
        .methods(METHODS)
        .methods(sequence_methods::METHODS)
        .methods(reductions::METHODS)
        .methods(sequence_methods::BUILDERS)
        .methods(sequence_methods::ADAPTORS)
        .methods(py::NOT_PICKLED)
        .finish(&SEQ, module)
}
