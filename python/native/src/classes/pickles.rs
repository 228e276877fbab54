//! Pickling and copying both classes. `minilist/_state.py` gives the stored formats, and sees to
//! subclasses. A list of the very class takes a shorter way here, to a form that every release reads.

use super::versions;
use crate::items::ordering::given;
use crate::store::prelude::*;

/// Whether the elements are all that there is to store.
fn is_simple(this: &Ref<View>) -> bool {
    View::is_plain(this)
        && !call!(mini_list_is_frozen(&**this))
        && !call!(mini_list_has_weights(&**this))
}

/// The keys of format 1, which the elements come after so that they may refer to their list.
fn keys() -> Res<[Obj; 5]> {
    static KEYS: Guarded<Option<[Obj; 5]>> = Guarded::new(None);
    if let Some(keys) = KEYS.get() {
        return Ok(keys);
    }
    let [a, b, c, d, e] = ["format", "items", "frozen", "attributes", "slots"].map(Obj::text);
    let keys = [a?, b?, c?, d?, e?];
    KEYS.set(Some(keys.clone()));
    Ok(keys)
}

fn reduce_simply(this: &Ref<View>) -> Res<Obj> {
    let (class, items) = (this.object().class_object(), this.to_python()?);
    if Walker::default().next_object(&this.lend(), &mut (0..this.len())).is_none() {
        return Obj::tuple(&[&class, &Obj::tuple(&[&items])?]);
    }
    let (state, nothing) = (Obj::dict()?, Obj::dict()?);
    let parts = [&Obj::int(1)?, &items, &Obj::bool(false)?, &nothing, &nothing];
    keys()?.iter().zip(parts).try_for_each(|(key, part)| state.set_item(key, part))?;
    Obj::tuple(&[&helpers::NEW_OBJECT.function(), &Obj::tuple(&[&class])?, &state])
}

/// The items of a state that has nothing else.
fn simple_items(state: &Obj) -> Res<Option<Obj>> {
    let [format, items, rest @ ..] = keys()?;
    let is_dict = state.class() == &raw mut ffi::PyDict_Type;
    if !is_dict
        || !state.has_key(&format)?
        || !state.subscript(&format)?.holds(ffi::Py_EQ, &Obj::int(1)?)?
    {
        return Ok(None);
    }
    for key in &rest {
        if state.subscript(key)?.truth()? {
            return Ok(None);
        }
    }
    state.subscript(&items).map(Some)
}

/// A list that has the right length has been given stand-ins, whose nodes must stay.
fn load(this: &View, items: &Obj) -> Res<()> {
    if this.len() == 0 {
        return this.replace_all(items);
    }
    let items = this.admit_all(this.collect(items)?)?;
    if this.len() != call!(mini_list_length(&items)) {
        return this.replace(1, this.len(), Some(&items));
    }
    let whole = make!(mini_list_slice(this, 1_i64, 0_i64)).get()?;
    check(call!(mini_slice_assign(&whole, &*Value::lend_list(&items))))?;
    let weighted = if call!(mini_list_has_weights(this)) { this.len() } else { 0 };
    (1..=weighted).try_for_each(|index| check(call!(mini_list_set_weight(this, index, 1_i64))))
}

methods! {
    pub METHODS for Ref<View>;

    /// For `pickle` and `copy`. The elements come after the object, so that they may refer to it.
    fn __reduce__(this) {
        helpers::REDUCE.call(&[this.object()])
    }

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

    /// For `copy.deepcopy`.
    fn __deepcopy__(this, memo) {
        helpers::DUPLICATE.call(&[this.object(), memo])
    }

    /// The elements and the attributes, in the stored format.
    fn __getstate__(this) {
        let is_frozen = Obj::bool(call!(mini_list_is_frozen(&**this)))?;
        let (items, weights) = versions::contents(this)?;
        helpers::STATE_OF.call(&[this.object(), &items, &is_frozen, &weights])
    }

    /// Takes what `__getstate__` gave, in this release or an earlier one.
    fn __setstate__(this, state) {
        if let Some(items) = simple_items(state)? {
            return load(this, &items);
        }
        let restored = helpers::RESTORE.call(&[this.object(), state])?;
        load(this, &restored.item(0)?)?;
        given(Some(&restored.item(2)?)).map_or(Ok(()), |weights| versions::set_weights(this, 1, weights))?;
        if restored.item(1)?.truth()? {
            check(call!(mini_list_freeze(this.turn()?)))?;
        }
        helpers::SET_OWN_STATE.call(&[this.object(), state]).map(drop)
    }
}
