//! Any iterable as a library sequence, and reading, comparing and ordering items.

mod bisection;
pub mod compare;
pub mod convert;
pub mod find;
pub mod iterators;
pub mod lazy;
pub mod numbers;
pub mod ordering;
pub mod plan;
pub mod python_sort;
pub mod reading;
pub mod sorted;
pub mod totals;

use crate::store::prelude::*;

pub fn add_classes(module: &Obj) -> Res<()> {
    crate::host::value::WRAP.set(|value| match value.to_list() {
        Some(list) => View::of(Storage::of(list)?, Origin::One)?.answer(),
        None => lazy::wrap(plan::Plan::Native(value))?.answer(),
    });
    plan::add_class(module)?;
    lazy::add_class(module)?;
    iterators::add_classes(module)
}
