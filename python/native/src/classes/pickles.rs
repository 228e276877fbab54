//! Pickling and copying both classes. `minilist/_state.py` gives the stored formats, and does the work.
//!
//! A list with nothing but its elements takes a short cut here. Through Python, pickling five elements
//! takes 15 to 30 times the instructions of a `list`, and copying them 75 times. The target is 6.

use crate::store::prelude::*;

/// Whether the elements are all that there is to store.
fn is_simple(this: &Ref<View>) -> bool {
    View::is_plain(this)
        && !call!(mini_list_is_frozen(&**this))
        && !call!(mini_list_has_weights(&**this))
}

fn reduce_simply(this: &Ref<View>) -> Res<Obj> {
    let (class, items) = (this.object().class_object(), this.to_python()?);
    if Walker::default().next_object(&this.lend(), &mut (0..this.len())).is_none() {
        return Obj::tuple(&[&class, &Obj::tuple(&[&items])?]);
    }
    helpers::REDUCE_SIMPLY.call(&[&class, &items])
}

methods! {
    pub METHODS for Ref<View>;

    /// As `__reduce__`, with the elements even if a subclass's own state leaves them out.
    fn __reduce_ex__(this, protocol) {
        if is_simple(this) { reduce_simply(this) } else { helpers::REDUCE_WHOLE.call(&[this.object(), protocol]) }
    }

    /// For `copy.copy`.
    fn __copy__(this) {
        match is_simple(this) && !helpers::REDUCERS.function().has_key(&this.object().class_object())? {
            true => this.copy()?.answer(),
            false => helpers::DUPLICATE.call(&[this.object(), &Obj::none()]),
        }
    }
}
