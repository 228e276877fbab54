//! `Rng`: seeded randomness.

use crate::items::ordering::given;
use crate::store::prelude::*;
use std::rc::Rc;

/// It has no generator until `__init__` has run. A shallow copy shares the generator.
pub struct Rng(Guarded<Option<Rc<Owned<mini_rng>>>>);

static CLASS: TypeCell = TypeCell::new();

impl Class for Rng {
    const HOLDS_OBJECTS: bool = false;
}

impl Rng {
    fn generator(&self) -> Res<Rc<Owned<mini_rng>>> {
        self.0.get().ok_or_else(|| fail!(PyExc_ValueError, "the Rng has not been given a seed"))
    }
}

/// The generator for an `rng` argument. None means the thread's own.
pub fn generator(rng: Option<&Obj>) -> Res<Option<Rc<Owned<mini_rng>>>> {
    let generator = |rng: &Obj| match Ref::<Rng>::cast(rng, &CLASS) {
        Some(rng) => rng.generator(),
        None => {
            Err(fail!(PyExc_TypeError, "expected a minilist.Rng or None, got {}", rng.class_name()))
        }
    };
    given(rng).map(generator).transpose()
}

fn unsigned(number: &Obj, name: &str) -> Res<u64> {
    number.to_unsigned().or_else(|raised| {
        raised.forgive(exception!(PyExc_OverflowError))?;
        Err(fail!(PyExc_ValueError, "the {name} must be from 0 to 2**64 - 1"))
    })
}

methods! {
    METHODS for Ref<Rng>;

    /// A uniform integer from 0 up to, but without, `bound`.
    fn below(this, bound) {
        Obj::unsigned(make!(mini_rng_below(&*this.generator()?, unsigned(bound, "bound")?)).get()?)
    }

    /// Starts a new generator.
    fn _start(this, seed) {
        this.0.set(Some(Rc::new(make!(mini_rng_new(unsigned(seed, "seed")?)).get()?)));
        Ok(())
    }

    /// An instance of the same class that draws from the same generator.
    fn _share(this) {
        Ref::new(this.object().class(), Rng(Guarded::new(this.0.get())))
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    let doc =
        c"Rng(seed)\n--\n\nA generator whose seed gives the same results everywhere, in C too.\n\n\
        It is not for secrets.";
    let new = slot!(object |class: *mut ffi::PyTypeObject, _arguments: &Obj, _keywords: Option<&Obj>| {
        Ref::new(class, Rng(Guarded::new(None)))
    });
    Spec::<Rng>::new(c"minilist.Rng", doc)
        .subclassable()
        .slot(ffi::Py_tp_new, new)
        .methods(METHODS)
        .methods(py::NOT_PICKLED)
        .finish(&CLASS, module)
}
