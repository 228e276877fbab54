//! The module's own functions, through which the package's Python code reaches raw memory.

use crate::items::numbers::Numbers;
use crate::items::plan::Plan;
use crate::store::prelude::*;

methods! {
    FUNCTIONS for Obj;

    /// The kind that every element has, or None.
    fn sole_kind(_, items) {
        let kind = make!(mini_list_kind(&**View::expect(items)?)).found()?;
        Ok(kind.map(|kind| kind as i64))
    }

    /// Whether any element has a weight other than 1, in any column.
    fn has_weights(_, items) {
        Ok(call!(mini_list_has_weights(&**View::expect(items)?)))
    }

    /// Fills a row of numbers with the whole list. False if the list does not fit it.
    fn read_numbers(_, items, description) {
        Numbers::new(description, true)?.fill(View::expect(items)?)
    }

    /// Gives a list these items, if it is empty. Returns whether it was.
    fn fill_if_empty(_, list, items) {
        let list: &View = View::expect(list)?;
        if list.len() > 0 { Ok(false) } else { list.replace_all(items).map(|()| true) }
    }

    /// Makes the list constant.
    fn freeze(_, items) {
        check(call!(mini_list_freeze(View::expect(items)?.turn()?)))
    }

    /// Hands a list to C: gives its address, and an object that owns a count of it as C code would.
    fn retain_list(_, items) {
        let list = View::hand_over(View::expect(items)?)?;
        let address = Obj::unsigned(list.bits())?;
        Obj::tuple(&[&address, Plan::Native(list).share()?.object()])
    }

    /// The `List` over the list at an address, which stays the caller's too.
    fn wrap_list(_, address) {
        let raw = mini_value { kind: MINI_KIND_LIST, bits: address.to_unsigned()? };
        if raw.bits == 0 {
            return Err(fail!(PyExc_ValueError, "the pointer is NULL"));
        }
        // SAFETY: as everywhere in ctypes, the caller answers for the address.
        unsafe { Value::lend(raw) }.decode()
    }
}

pub fn add_functions(module: &Obj) -> Res<()> {
    py::Functions::new(FUNCTIONS).add_to(module)
}
