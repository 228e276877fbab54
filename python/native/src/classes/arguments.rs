//! Arguments that several classes take.

use crate::store::prelude::*;

/// The index of an element, counting from 1.
#[inline(always)]
pub fn element_index(index: &Obj) -> Res<i64> {
    match index.clamped()? {
        0 => Err(fail!(
            PyExc_IndexError,
            "there is no element 0: minilist counts from 1, and from -1 at the back. \
             To count from 0, use minilist.ZeroBasedList or List.zero_based()"
        )),
        index => Ok(index),
    }
}

#[cold]
pub fn not_in_list(value: &Obj) -> Raised {
    let refuse = |text: &[u8]| {
        Ok(fail!(PyExc_ValueError, "{} is not in list", String::from_utf8_lossy(text)))
    };
    value.repr().and_then(|text| text.with_surrogates(refuse)).unwrap_or(Raised)
}

pub fn cannot_concatenate(other: &Obj) -> Raised {
    fail!(PyExc_TypeError, "can only concatenate a list (not \"{}\") to a list", other.class_name())
}

/// The optional argument of an `__init__`. As with `list`, keywords are left to a subclass that
/// has its own `__new__`.
#[inline]
pub fn sole_argument(
    this: &Obj,
    base: &TypeCell,
    arguments: &Obj,
    keywords: Option<&Obj>,
) -> Res<Option<Obj>> {
    if keywords.map_or(Ok(false), Obj::truth)?
        && this.slot(ffi::Py_tp_new) == base.slot(ffi::Py_tp_new)
    {
        return Err(fail!(PyExc_TypeError, "{}() takes no keyword arguments", this.class_name()));
    }
    match arguments.tuple_length()? {
        0 => Ok(None),
        1 => arguments.item(0).map(Some),
        count => {
            let name = this.class_name();
            Err(fail!(PyExc_TypeError, "{name} expected at most 1 argument, got {count}"))
        }
    }
}
