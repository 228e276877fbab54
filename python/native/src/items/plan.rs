//! What a `Seq` is made of.
//!
//! The collector cannot see inside the library's lazy sequences. So a `Plan` keeps the functions
//! and sources as Python references.

use super::convert;
use crate::store::prelude::*;
use std::ffi::c_int;

#[derive(Clone, Copy)]
pub enum Adaptor {
    Map,
    Select,
    TakeWhile,
    DropWhile,
}

pub enum Plan {
    /// One of the library's own sequences, such as a range. What it holds is never reported.
    Native(Value),
    Stored(Ref<Storage>),
    Iterable(Obj),
    Generate(Obj),
    Iterate {
        function: Obj,
        first: Obj,
    },
    Adapt(Ref<Plan>, Adaptor, Obj),
    Take(Ref<Plan>, i64),
    Drop(Ref<Plan>, i64),
    Concat(Vec<Ref<Plan>>),
    Zip(Vec<Ref<Plan>>),
}

static CLASS: TypeCell = TypeCell::new();

pub fn add_class(module: &Obj) -> Res<()> {
    Spec::<Plan>::new(c"minilist._native._Plan", c"The recipe of a Seq.").finish(&CLASS, module)
}

impl Class for Plan {
    const FORMS_CHAINS: bool = true;

    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        match self {
            Plan::Native(_) => Ok(()),
            Plan::Stored(storage) => visitor.visit(storage.object()),
            Plan::Iterable(object) | Plan::Generate(object) => visitor.visit(object),
            Plan::Iterate { function, first } => visitor.visit(function).and(visitor.visit(first)),
            Plan::Adapt(source, _, function) => {
                visitor.visit(source.object()).and(visitor.visit(function))
            }
            Plan::Take(source, _) | Plan::Drop(source, _) => visitor.visit(source.object()),
            Plan::Concat(sources) | Plan::Zip(sources) => {
                sources.iter().try_for_each(|source| visitor.visit(source.object()))
            }
        }
    }
}

impl Plan {
    pub fn share(self) -> Res<Ref<Plan>> {
        Ref::new(CLASS.get(), self)
    }

    fn of_ours(items: &Obj) -> Res<Option<Ref<Plan>>> {
        match View::cast(items) {
            Some(view) => Plan::Stored(view.storage()).share().map(Some),
            None => Ref::<Seq>::cast(items, &SEQ).map(|seq| seq.plan()).transpose(),
        }
    }

    /// Any iterable, read afresh each time.
    pub fn of(items: &Obj) -> Res<Ref<Plan>> {
        if let Some(plan) = Plan::of_ours(items)? {
            return Ok(plan);
        }
        if [ffi::Py_tp_iter, ffi::Py_sq_item].iter().all(|&slot| items.slot(slot).is_null()) {
            return Err(fail!(PyExc_TypeError, "'{}' object is not iterable", items.class_name()));
        }
        Plan::Iterable(items.clone()).share()
    }

    /// An iterable for one call. An iterator may be endless, so it stays lazy.
    pub fn of_argument(items: &Obj) -> Res<Ref<Plan>> {
        match Plan::of_ours(items)? {
            Some(plan) => Ok(plan),
            None if items.is_iterator() => Plan::of(items),
            None => Plan::Stored(Storage::of(convert::from_iterable(items, Nan::Native)?)?).share(),
        }
    }
}

/// It has no plan until `__init__` has run, and is empty meanwhile.
pub struct Seq(pub Guarded<Option<Ref<Plan>>>);

pub static SEQ: TypeCell = TypeCell::new();

impl Class for Seq {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.0.with(|plan| plan.iter().try_for_each(|plan| visitor.visit(plan.object())))
    }

    fn clear(&self) {
        self.0.set(None);
    }
}

impl Seq {
    pub fn plan(&self) -> Res<Ref<Plan>> {
        self.0.get().map_or_else(|| Plan::Native(Value::default()).share(), Ok)
    }
}
