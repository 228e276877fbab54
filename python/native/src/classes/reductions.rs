//! The methods of `List` and `Seq` whose names NumPy knows.
//!
//! `numpy.sum(items)` calls `items.sum(axis=None, out=None)` if there is such a method, and so do
//! its relatives. A call with an `axis` is therefore handed back to NumPy, with plain items.

use crate::host::callback::TEST;
use crate::items::ordering::Order;
use crate::items::reading::Reading;
use crate::items::totals::Total;
use crate::py::Receiver;
use crate::store::prelude::*;

#[repr(transparent)]
pub struct Reduced(Obj);

impl Receiver for Reduced {
    unsafe fn receive(pointer: &*mut ffi::PyObject) -> &Self {
        // SAFETY: passed on from the caller, and this wraps `Obj` transparently.
        unsafe { &*std::ptr::from_ref(Obj::receive(pointer)).cast() }
    }

    fn divert(&self, method: &str, names: &Obj, values: &[Obj]) -> Option<Res<Obj>> {
        let by_numpy = || {
            for at in 0..values.len() {
                if names.stored_item(at as i64)?.utf8()? == b"axis" {
                    let (method, listed) = (Obj::text(method)?, Obj::list()?);
                    values.iter().try_for_each(|value| listed.append(value))?;
                    return helpers::NUMPY_REDUCTION
                        .call(&[&method, &self.0, names, &listed])
                        .map(Some);
                }
            }
            Ok(None)
        };
        by_numpy().transpose()
    }
}

fn test_or_bool(test: Option<&Obj>) -> Res<Obj> {
    test.map_or_else(|| Ok(Obj::bool(true)?.class_object()), |test| test.function().cloned())
}

fn extreme(
    items: &Obj,
    order: Order,
    find: impl Fn(&Value, &mini_ordering) -> Reply<Value>,
) -> Res<Value> {
    let items = Reading::of(items)?;
    let find = |ordering: &mini_ordering| find(&items.value, ordering);
    let item = if items.is_stored() { order.apply(find) } else { order.apply_once(find) };
    item.found()?.ok_or_else(|| fail!(PyExc_ValueError, "there are no items"))
}

methods! {
    pub METHODS for Reduced;

    /// Whether every item passes the test, which by default is `bool`.
    fn all(this, [test = "..."]) {
        make!(mini_items_all(&Reading::of(&this.0)?.value, TEST, &test_or_bool(test)?)).get()
    }

    /// Whether some item passes the test, which by default is `bool`.
    fn any(this, [test = "..."]) {
        make!(mini_items_any(&Reading::of(&this.0)?.value, TEST, &test_or_bool(test)?)).get()
    }

    /// The sum of any numbers. OverflowError if all are 64-bit integers and the result is not.
    fn sum(this) {
        Total::Sum.of(&this.0)
    }

    /// The least item, the earliest among equals.
    fn min(this, {key = "None"}, {compare = "None"}) {
        extreme(&this.0, Order::new(key, compare, None)?, |items, by| make!(mini_items_min(items, by)))
    }

    /// The greatest item, the earliest among equals.
    fn max(this, {key = "None"}, {compare = "None"}) {
        extreme(&this.0, Order::new(key, compare, None)?, |items, by| make!(mini_items_max(items, by)))
    }
}
