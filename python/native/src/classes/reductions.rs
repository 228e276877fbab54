//! The methods of `List` and `Seq` whose names NumPy knows. `accept_axis` wraps them in Python.

use crate::host::callback::TEST;
use crate::items::ordering::Order;
use crate::items::reading::Reading;
use crate::items::totals::Total;
use crate::store::prelude::*;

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
    pub METHODS for Obj;

    /// Whether every item passes the test, which by default is `bool`.
    fn all(this, [test = "..."]) {
        make!(mini_items_all(&Reading::of(this)?.value, TEST, &test_or_bool(test)?)).get()
    }

    /// Whether some item passes the test, which by default is `bool`.
    fn any(this, [test = "..."]) {
        make!(mini_items_any(&Reading::of(this)?.value, TEST, &test_or_bool(test)?)).get()
    }

    /// The sum of any numbers. OverflowError if all are 64-bit integers and the result is not.
    fn sum(this) {
        Total::Sum.of(this)
    }

    /// The least item, the earliest among equals.
    fn min(this, {key = "None"}, {compare = "None"}) {
        extreme(this, Order::new(key, compare, None)?, |items, by| make!(mini_items_min(items, by)))
    }

    /// The greatest item, the earliest among equals.
    fn max(this, {key = "None"}, {compare = "None"}) {
        extreme(this, Order::new(key, compare, None)?, |items, by| make!(mini_items_max(items, by)))
    }
}
