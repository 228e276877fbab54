//! `Seq`, and its iterator.

use crate::ordering::flag;
use crate::plan::{Plan, Reading};
use crate::prelude::*;
use crate::view::{element_index, sole_argument};
use crate::{collect, items};
use std::cell::Cell;
use std::ffi::{c_int, c_void};

/// It has no plan until `__init__` has run, and is empty meanwhile.
pub struct Seq(Guarded<Option<Ref<Plan>>>);

static CLASS: TypeCell = TypeCell::new();
static CURSOR_CLASS: TypeCell = TypeCell::new();

impl Class for Seq {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.0.with(|plan| plan.iter().try_for_each(|plan| visitor.visit(plan.object())))
    }

    fn clear(&self) {
        self.0.set(None);
    }
}

impl Seq {
    fn plan(&self) -> Res<Ref<Plan>> {
        self.0.get().map_or_else(|| Plan::Native(Value::default()).share(), Ok)
    }

    fn read(&self) -> Res<Reading> {
        Reading::whole(self.plan()?)
    }

    fn at(&self, index: &Obj) -> Res<Value> {
        let index = element_index(index)?;
        make!(mini_items_at(&self.read()?.value, index)).get()
    }
}

pub fn plan_of(items: &Obj) -> Option<Res<Ref<Plan>>> {
    Ref::<Seq>::cast(items, &CLASS).map(|seq| seq.plan())
}

pub fn wrap(plan: Plan) -> Res<Ref<Seq>> {
    let plan = plan.share()?;
    // Building it once has the library check the counts, and the height of the stack.
    Reading::stepwise(plan.clone())?;
    Ref::new(CLASS.get(), Seq(Guarded::new(Some(plan))))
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
        wrap(Plan::Concat(items::plans(this.object(), others)?))
    }

    /// How many items there are. Not `len`, which `list(self)` would ask first.
    fn length(this) {
        make!(mini_items_count(&this.read()?.value)).get()
    }

    /// All of the items as a `list`. OverflowError if they are known to be endless.
    fn to_list(this) {
        walker::to_python(&collect::from_plan(this.plan()?)?)
    }

    /// A `Seq` of the same items.
    fn __copy__(this) {
        let copy = Ref::new(this.object().class(), Seq(Guarded::new(this.0.get())))?;
        helpers::COPY_ATTRIBUTES.call(&[this.object(), copy.object()])
    }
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
        self.open.with(|open| open.iter().try_for_each(|(_, reading)| reading.traverse(visitor)))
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

pub fn add_classes(module: &Obj) -> Res<()> {
    let doc = c"Seq(items=(), /)\n--\n\nA lazy sequence, perhaps endless, of the items of any iterable.\n\n\
        Each reading starts afresh, and reads its sources live. An iterator is used up by the first.";
    let new: *const c_void = slot!(object |class: *mut ffi::PyTypeObject, _arguments: &Obj, _keywords: Option<&Obj>| {
        Ref::new(class, Seq(Guarded::new(None)))
    });
    let init = slot!(status |this: &Ref<Seq>, arguments: &Obj, keywords: Option<&Obj>| {
        let items = sole_argument(this.object(), &CLASS, arguments, keywords)?;
        this.0.set(items.as_ref().map(Plan::of).transpose()?);
        Ok(())
    });
    Spec::<Seq>::new(c"minilist.Seq", doc)
        .subclassable()
        .generic()
        .slot(ffi::Py_tp_new, new)
        .slot(ffi::Py_tp_init, init)
        .slot(ffi::Py_tp_iter, ITER.0)
        .slot(ffi::Py_tp_repr, slot!(object |_this: &Obj| Obj::text("<Seq>")))
        .slot(ffi::Py_mp_subscript, slot!(object |this: &Ref<Seq>, index: &Obj| this.at(index)))
        .slot(ffi::Py_sq_item, crate::view::ITEM.0)
        .slot(ffi::Py_sq_contains, items::CONTAINS.0)
        .methods(SOURCES)
        .methods(METHODS)
        .methods(items::METHODS)
        .methods(items::BUILDERS)
        .methods(items::ADAPTORS)
        .methods(py::NOT_PICKLED)
        .finish(&CLASS, module)?;
    Spec::<Cursor>::new(c"minilist._native._SeqIterator", c"One reading of a Seq.")
        .iterator(slot!(next |this: &Ref<Cursor>| this.next().map_err(unmistakably)))
        .methods(py::NOT_PICKLED)
        .finish(&CURSOR_CLASS, module)
}
