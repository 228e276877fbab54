//! Making a `Seq` of a plan, and iterating over one.

use super::plan::{Plan, SEQ, Seq};
use super::reading::Reading;
use crate::store::prelude::*;
use std::cell::Cell;
use std::ffi::c_int;

static CURSOR_CLASS: TypeCell = TypeCell::new();

pub fn wrap(plan: Plan) -> Res<Ref<Seq>> {
    let plan = plan.share()?;
    // Building it once has the library check the counts, and the height of the stack.
    Reading::stepwise(plan.clone())?;
    Ref::new(SEQ.get(), Seq(Guarded::new(Some(plan))))
}

/// One call for each item, since reading ahead would run functions that nobody asked for.
struct Cursor {
    /// Gone at the end, and after an exception, as with a generator.
    open: Guarded<Option<(Owned<mini_cursor>, Reading)>>,
    is_stepping: Cell<bool>,
}

impl Class for Cursor {
    /// The state of a source may be another cursor, with no `Plan` between the two.
    const FORMS_CHAINS: bool = true;

    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.open.read(|open| open.iter().try_for_each(|(_, reading)| reading.traverse(visitor)))
    }

    fn clear(&self) {
        self.open.set(None);
    }
}

impl Cursor {
    fn new(seq: &Seq) -> Res<Ref<Cursor>> {
        let reading = Reading::stepwise(seq.plan()?)?;
        let open = Guarded::new(Some((make!(mini_cursor_new(&reading.value)).get()?, reading)));
        Ref::new(CURSOR_CLASS.get(), Cursor { open, is_stepping: Cell::new(false) })
    }

    fn next(&self) -> Res<Option<Obj>> {
        let _hold = Hold::to_write(|| std::ptr::from_ref(self).addr())?;
        if self.is_stepping.replace(true) {
            return Err(errors::BUSY.raise("the iterator is part-way through a step"));
        }
        // While it is out of its place, the collector takes all that it holds to be alive.
        let open = self.open.with(Option::take);
        let item =
            open.as_ref().map_or(Ok(None), |(cursor, _)| make!(mini_cursor_next(cursor)).found());
        self.open.set(open.filter(|_| matches!(item, Ok(Some(_)))));
        self.is_stepping.set(false);
        item?.map(Value::answer).transpose()
    }
}

/// A `for` loop would take `StopIteration` for the end.
fn unmistakably(raised: Raised) -> Raised {
    if !raised.is(exception!(PyExc_StopIteration)) {
        return raised;
    }
    raised.cause(exception!(PyExc_RuntimeError), "a function under a Seq raised StopIteration")
}

pub static ITER: py::Slot = py::Slot(slot!(object |this: &Ref<Seq>| Cursor::new(this)));

pub fn add_class(module: &Obj) -> Res<()> {
    Spec::<Cursor>::new(c"minilist._native._SeqIterator", c"One reading of a Seq.")
        .immutable()
        .iterator(slot!(next |this: &Ref<Cursor>| this.next().map_err(unmistakably)))
        .methods(py::NOT_PICKLED)
        .finish(&CURSOR_CLASS, module)
}
