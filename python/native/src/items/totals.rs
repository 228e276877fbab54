//! Sums and products. The library does those of its own numbers, and Python's operators the rest.

use super::plan::Plan;
use super::reading::Reading;
use crate::store::prelude::*;
use std::cell::Cell;

#[derive(Clone, Copy, PartialEq)]
pub enum Total {
    Sum,
    Product,
}

struct Running {
    operation: Total,
    so_far: Guarded<Obj>,
    /// Whether every item has been one of the library's numbers.
    is_native: Cell<bool>,
}

impl Running {
    fn take(&self, item: &Value) -> Res<()> {
        let object = item.decode()?;
        match item.kind() {
            MINI_KIND_INT | MINI_KIND_REAL => {}
            MINI_KIND_OBJECT | MINI_KIND_BOOL => self.is_native.set(false),
            _ => {
                return Err(fail!(
                    PyExc_TypeError,
                    "expected a number, got {}",
                    object.class_name()
                ));
            }
        }
        let operate = if self.operation == Total::Sum { Obj::plus } else { Obj::times };
        self.so_far.set(operate(&self.so_far.get(), &object)?);
        Ok(())
    }

    /// Whether the items of a reading were all native, and what they come to.
    fn over(operation: Total, items: &Reading) -> Res<(bool, Obj)> {
        const TAKE: mini_test_fn =
            callback!(|running: &Running, item, _| -> bool { running.take(item).map(|()| true) });
        let so_far = Guarded::new(Obj::int((operation == Total::Product).into())?);
        let running = Running { operation, so_far, is_native: Cell::new(true) };
        // Counting what passes refuses an endless sequence, as the library's own totals do.
        let taken = make!(mini_seq_filter(&items.value, TAKE, Context(&running), None)).get()?;
        make!(mini_items_count(&taken)).get()?;
        Ok((running.is_native.get(), running.so_far.get()))
    }
}

impl Total {
    pub fn of(self, items: &Obj) -> Res<Obj> {
        let plan = Plan::of(items)?;
        let is_native = matches!(*plan, Plan::Native(_));
        let items = Reading::whole(plan)?;
        if is_native || items.is_stored() {
            let reply = match self {
                Total::Sum => make!(mini_items_sum(&items.value)),
                Total::Product => make!(mini_items_product(&items.value)),
            };
            if is_native || reply.status != MINI_ERR_TYPE {
                return reply.get()?.decode();
            }
        }
        let (is_native, total) = Running::over(self, &items)?;
        if is_native && total.has_index() {
            total.exact()?;
        }
        Ok(total)
    }
}
