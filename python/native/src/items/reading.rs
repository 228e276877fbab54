//! One reading of a plan.
//!
//! Each `Reading` builds the library's sequence afresh, with contexts that are only lent.
//!
//! Invariant: a `Reading` outlives every use of its value, and keeps alive all that it lends.

use super::plan::{Adaptor, Plan};
use crate::host::callback::{INTERRUPTIBLE, MAP, TEST};
use crate::store::prelude::*;
use std::ffi::{c_int, c_void};

/// The state of one source in one reading: its iterator, or its last item.
struct Source {
    plan: Ref<Plan>,
    /// How many elements of a list come before its first item.
    skipped: i64,
    state: Guarded<Option<Obj>>,
}

impl Source {
    fn start(&self) -> Res<Value> {
        self.state.set(match &*self.plan {
            Plan::Iterable(items) => Some(items.iter()?),
            Plan::Generate(function) => Some(function.call(&[])?.iter()?),
            _ => None,
        });
        Ok(Value::default())
    }

    fn next(&self, index: i64) -> Res<Option<Value>> {
        let item = match (&*self.plan, self.state.get()) {
            (Plan::Stored(storage), _) => {
                let index = index.saturating_add(self.skipped);
                return make!(mini_list_get(&**storage, index)).unless(MINI_ERR_RANGE);
            }
            (Plan::Iterate { function, first }, last) => {
                let item = last.map_or_else(|| Ok(first.clone()), |last| function.call1(&last))?;
                self.state.set(Some(item.clone()));
                Some(item)
            }
            (_, iterator) => iterator.map_or(Ok(None), |iterator| iterator.next())?,
        };
        item.map(|item| Value::encode(&item, Nan::Native)).transpose()
    }
}

unsafe extern "C" fn start(source: *mut c_void, out: *mut mini_value) -> mini_status {
    // SAFETY: the context is a `Source` that the reading keeps, and the library takes the output.
    unsafe { callback::answer(out.cast(), || (*source.cast::<Source>()).start()) }
}

unsafe extern "C" fn next(
    source: *mut c_void,
    _state: mini_value,
    index: i64,
    out: *mut mini_value,
) -> mini_status {
    let mut has_ended = false;
    // SAFETY: as in `start`.
    let status = unsafe {
        callback::answer(out.cast(), || {
            let item = (*source.cast::<Source>()).next(index)?;
            has_ended = item.is_none();
            Ok(item.unwrap_or_default())
        })
    };
    if status == MINI_OK && has_ended { MINI_NONE } else { status }
}

arguments! {
    [] &[Value] => *const mini_value: |values| values.as_ptr().cast();
}

pub struct Reading {
    /// It comes first, so that it is released before what it borrows.
    pub value: Value,
    holds: Vec<Hold>,
    /// Each has an allocation to itself, since the library has its address. `Box` could abort.
    sources: Vec<Vec<Source>>,
    plan: Ref<Plan>,
    /// Whether it outlasts a call. The library then holds nothing that the collector should see.
    is_stepwise: bool,
}

impl Reading {
    fn new(plan: Ref<Plan>, is_stepwise: bool) -> Res<Reading> {
        let (value, holds, sources) = Default::default();
        let mut reading = Reading { value, holds, sources, plan: plan.clone(), is_stepwise };
        reading.value = reading.build(&plan)?;
        Ok(reading)
    }

    /// For a cursor.
    pub fn stepwise(plan: Ref<Plan>) -> Res<Reading> {
        Reading::new(plan, true)
    }

    /// For one call, which holds the lists that it reads, and which Ctrl-C can stop.
    pub fn whole(plan: Ref<Plan>) -> Res<Reading> {
        let mut reading = Reading::new(plan, false)?;
        if !reading.is_stored() {
            reading.map(INTERRUPTIBLE)?;
        }
        Ok(reading)
    }

    pub fn of(items: &Obj) -> Res<Reading> {
        Reading::whole(Plan::of_argument(items)?)
    }

    /// As `whole`, for a call that only compares the items.
    pub fn to_compare(plan: Ref<Plan>) -> Res<Reading> {
        if !numpy::is_in_use()? {
            return Reading::whole(plan);
        }
        let mut reading = Reading::new(plan, false)?;
        let has_scalars = |(storage, end): (&Storage, _)| numpy::may_be_among(&storage.lend(), end);
        if reading.plan.stored().is_none_or(has_scalars) {
            reading.map(numpy::PLAIN)?;
        }
        Ok(reading)
    }

    /// A sequence that is already stacked as high as may be goes without.
    fn map(&mut self, map: mini_map_fn) -> Res<()> {
        let mapped = make!(mini_seq_map(&self.value, map, self.plan.object(), None));
        if let Some(mapped) = mapped.unless(MINI_ERR_LIMIT)? {
            self.value = mapped;
        }
        Ok(())
    }

    /// Whether reading the items a second time would go unnoticed.
    pub fn is_stored(&self) -> bool {
        match &*self.plan {
            Plan::Drop(source, _) => source.stored().is_some(),
            plan => plan.stored().is_some(),
        }
    }

    fn source(&mut self, plan: &Ref<Plan>, skipped: i64) -> Res<Value> {
        let mut source = Vec::new();
        source.try_reserve_exact(1).map_err(|_| py::no_memory())?;
        source.push(Source { plan: plan.clone(), skipped, state: Guarded::new(None) });
        py::push(&mut self.sources, source)?;
        let source = &self.sources[self.sources.len() - 1][0];
        let (start, next): (mini_start_fn, mini_map_fn) = (Some(start), Some(next));
        make!(mini_seq_generate(start, next, Context(source), None)).get()
    }

    fn build(&mut self, plan: &Ref<Plan>) -> Res<Value> {
        const TUPLE: mini_map_fn =
            callback!(|_plan, row, _| -> Value { Value::encode(&row.decode()?, Nan::Native) });
        match &**plan {
            Plan::Native(value) => Ok(value.clone()),
            Plan::Stored(storage) if !self.is_stepwise => {
                py::push(&mut self.holds, Hold::to_read(storage.address())?)?;
                Ok(storage.value())
            }
            Plan::Iterate { function, first } if !self.is_stepwise => {
                let first = Value::encode(first, Nan::Native)?;
                make!(mini_seq_iterate(&first, MAP, function, None)).get()
            }
            Plan::Stored(_) | Plan::Iterate { .. } | Plan::Iterable(_) | Plan::Generate(_) => {
                self.source(plan, 0)
            }
            // The library would ask the source for each item that it drops.
            Plan::Drop(source, count @ 0..)
                if self.is_stepwise && matches!(**source, Plan::Stored(_)) =>
            {
                self.source(source, *count)
            }
            Plan::Adapt(source, adaptor, function) => {
                let items = &self.build(source)?;
                match adaptor {
                    Adaptor::Map => make!(mini_seq_map(items, MAP, function, None)),
                    Adaptor::Select => make!(mini_seq_filter(items, TEST, function, None)),
                    Adaptor::TakeWhile => make!(mini_seq_take_while(items, TEST, function, None)),
                    Adaptor::DropWhile => make!(mini_seq_drop_while(items, TEST, function, None)),
                }
                .get()
            }
            Plan::Take(source, count) => make!(mini_seq_take(&self.build(source)?, *count)).get(),
            Plan::Drop(source, count) => make!(mini_seq_drop(&self.build(source)?, *count)).get(),
            Plan::Concat(sources) => {
                let parts = self.build_all(sources)?;
                make!(mini_seq_concat(&parts[..], Count(parts.len()))).get()
            }
            Plan::Zip(sources) => {
                let parts = self.build_all(sources)?;
                let rows = make!(mini_seq_zip(&parts[..], Count(parts.len()))).get()?;
                // The library's tuples would never equal Python's.
                make!(mini_seq_map(&rows, TUPLE, plan.object(), None)).get()
            }
        }
    }

    fn build_all(&mut self, plans: &[Ref<Plan>]) -> Res<Vec<Value>> {
        let mut values = Vec::new();
        plans.iter().try_for_each(|plan| py::push(&mut values, self.build(plan)?))?;
        Ok(values)
    }

    pub fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        visitor.visit(self.plan.object())?;
        self.sources.iter().flatten().try_for_each(|source| {
            visitor.visit(source.plan.object())?;
            source.state.read(|state| state.iter().try_for_each(|state| visitor.visit(state)))
        })
    }
}
