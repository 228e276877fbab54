//! Finding a value: as `list` does, and as the library does.

use super::compare::plainly_equal;
use super::plan::Plan;
use super::reading::Reading;
use crate::store::prelude::*;

/// The positions of the elements that equal an object, by Python's `==`. It goes by position, so an
/// `__eq__` may change the list meanwhile.
pub struct Matches<'a> {
    view: &'a View,
    walker: Walker,
    wanted: &'a Obj,
    native: Value,
}

impl<'a> Matches<'a> {
    pub fn new(view: &'a View, wanted: &'a Obj) -> Res<Self> {
        let native = Value::native(wanted, Nan::Kept)?.unwrap_or_default();
        Ok(Matches { view, walker: Walker::default(), wanted, native })
    }

    pub fn first_in(&mut self, positions: std::ops::Range<i64>) -> Res<Option<i64>> {
        for position in positions {
            let Some(value) = self.walker.get(&self.view.lend(), position) else { break };
            let by_python = || value.decode()?.holds(ffi::Py_EQ, self.wanted);
            if plainly_equal(&value, &self.native).map_or_else(by_python, Ok)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}

fn index_in(items: &Reading, value: &Value) -> Res<Option<i64>> {
    let mut index = 0;
    Ok(make!(mini_items_contains(&items.value, value, &mut index)).get()?.then_some(index))
}

/// The index of the first item that equals a value, as `List` compares.
pub fn find(items: &Obj, value: &Obj) -> Res<Option<i64>> {
    let (value, plan) = (numpy::plain(Value::encode(value, Nan::Native)?)?, Plan::of(items)?);
    let (Plan::Stored(storage), false) = (&*plan, value.is_object()) else {
        return index_in(&Reading::to_compare(plan)?, &value);
    };
    // The library finds a native value fastest by itself. Only a scalar of NumPy's can come sooner.
    let items = Reading::whole(plan.clone())?;
    let found = index_in(&items, &value)?;
    if numpy::is_in_use()? {
        let (mut walker, mut before) = (Walker::default(), 0..found.unwrap_or(i64::MAX));
        while let Some(scalar) = numpy::next_scalar(&mut walker, &storage.lend(), &mut before) {
            if make!(mini_equal(&numpy::plain(scalar)?, &value)).get()? {
                return Ok(Some(before.start));
            }
            callback::step()?;
        }
    }
    Ok(found)
}
