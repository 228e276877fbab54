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
    Spec::<Plan>::new(c"minilist._native._Plan", c"The recipe of a Seq.")
        .immutable()
        .finish(&CLASS, module)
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
            Some(view) => Plan::Stored(view.storage()?).share().map(Some),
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

    pub fn of_list(list: List) -> Res<Ref<Plan>> {
        Plan::Stored(Storage::new(list)?).share()
    }

    /// An iterable that one call reads whole. An iterator may be endless, so it stays lazy.
    pub fn of_argument(items: &Obj) -> Res<Ref<Plan>> {
        match Plan::of_ours(items)? {
            Some(plan) => Ok(plan),
            None if items.is_iterator() => Plan::of(items),
            None => Plan::of_list(convert::from_iterable(items, Nan::Native)?),
        }
    }

    /// An iterable that one call may stop reading early, and of which it needs at `most` so many.
    pub fn of_part(items: &Obj, most: Option<i64>) -> Res<Ref<Plan>> {
        let Some(most) = most else { return Plan::of(items) };
        if items.stored_length().is_some_and(|length| length <= most) {
            return Plan::of_argument(items);
        }
        let plan = match Plan::of_ours(items)? {
            Some(plan) => plan,
            None => match helpers::HEAD.call(&[items, &Obj::int(most)?])? {
                head if head.is_none() => Plan::of(items)?,
                head => return Plan::of_argument(&head),
            },
        };
        Plan::Take(plan, most).share()
    }

    /// The list whose elements these items are, if they are a run of one, and where the run ends.
    pub fn stored(&self) -> Option<(&Storage, i64)> {
        match self {
            Plan::Stored(storage) => Some((storage, i64::MAX)),
            Plan::Take(source, count) if matches!(**source, Plan::Stored(_)) => {
                Some((source.stored()?.0, *count))
            }
            _ => None,
        }
    }

    /// How many items there are, if that is known without reading them.
    pub fn length(&self) -> Option<i64> {
        self.stored().map(|(storage, end)| storage.len().min(end))
    }
}

/// It has no plan until `__init__` has run, and is empty meanwhile.
pub struct Seq(pub Guarded<Option<Ref<Plan>>>);

pub static SEQ: TypeCell = TypeCell::new();

impl Class for Seq {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.0.read(|plan| plan.iter().try_for_each(|plan| visitor.visit(plan.object())))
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
