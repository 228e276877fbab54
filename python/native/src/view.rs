//! What `List` and `ZeroBasedList` share: a view of one `Storage`, and all that is blind to the
//! origin.
//!
//! A write first converts its arguments, which may run Python code, then waits its turn, and only
//! then looks at the list.

use crate::iterators::{Direction, ListIterator, NodeIterator};
use crate::ordering::given;
use crate::prelude::*;
use crate::{collect, list, zero_based};
use std::ffi::c_int;
use std::ptr::null_mut;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Zero,
    One,
}

impl Origin {
    #[inline(always)]
    pub fn class(self) -> &'static TypeCell {
        if self == Origin::Zero { &zero_based::CLASS } else { &list::CLASS }
    }

    #[inline(always)]
    pub fn nan(self) -> Nan {
        if self == Origin::Zero { Nan::Kept } else { Nan::Native }
    }
}

pub struct View {
    /// It is replaced only to make a new view constant.
    storage: Guarded<Ref<Storage>>,
    pub origin: Origin,
}

impl Class for View {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.storage.with(|storage| visitor.visit(storage.object()))
    }

    fn forget(&self, address: *mut ffi::PyObject) {
        self.storage.with(|storage| {
            let known = &storage.views[self.origin as usize];
            if known.get() == address {
                known.set(null_mut());
            }
        });
    }
}

arguments! {
    [] &View => *mut mini_list: |view| view.address() as _;
    [] &View => *const mini_list: |view| view.address() as _;
}

impl View {
    fn create(
        class: *mut ffi::PyTypeObject,
        storage: Ref<Storage>,
        origin: Origin,
    ) -> Res<Ref<View>> {
        let view = Ref::new(class, View { storage: Guarded::new(storage), origin })?;
        View::enrol(&view);
        Ok(view)
    }

    /// So that a node's list is the object that its user already has.
    fn enrol(view: &Ref<View>) {
        view.storage.with(|storage| storage.views[view.origin as usize].set(view.object().ptr()));
    }

    pub fn new(list: List, origin: Origin) -> Res<Ref<View>> {
        View::of(Storage::of(list)?, origin)
    }

    pub fn of(storage: Ref<Storage>, origin: Origin) -> Res<Ref<View>> {
        let known = storage.views[origin as usize].get();
        // SAFETY: a view is forgotten before it is freed. One of a subclass may be on its way there.
        if !known.is_null() && unsafe { ffi::Py_REFCNT(known) } > 0 {
            // SAFETY: it is a live view.
            return Ok(unsafe { Ref::<View>::borrow(&known) }.clone());
        }
        View::create(origin.class().get(), storage, origin)
    }

    #[inline(always)]
    pub fn cast(object: &Obj) -> Option<&Ref<View>> {
        Ref::cast(object, &zero_based::CLASS).or_else(|| Ref::cast(object, &list::CLASS))
    }

    #[inline(always)]
    pub fn expect(object: &Obj) -> Res<&Ref<View>> {
        View::cast(object).ok_or_else(|| {
            fail!(PyExc_TypeError, "expected a List or ZeroBasedList, got {}", object.class_name())
        })
    }

    /// Hold this wherever Python code may run while the list is in use.
    #[inline]
    pub fn storage(&self) -> Ref<Storage> {
        self.storage.get()
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.storage.with(|storage| storage.address())
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        call!(mini_list_length(self))
    }

    #[inline(always)]
    pub fn peek(&self, index: i64) -> Result<Lent, mini_status> {
        walker::peek(&self.storage.with(|storage| storage.lend()), index)
    }

    /// Waits until the list may be written.
    #[inline(always)]
    pub fn turn(&self) -> Res<&View> {
        turns::wait_for(|| [self.address()]).map(|()| self)
    }

    /// For a write that runs Python code on the way.
    pub fn hold(&self) -> Res<(Ref<Storage>, Hold)> {
        let storage = self.storage();
        let hold = Hold::to_write(|| storage.address())?;
        Ok((storage, hold))
    }

    #[inline(always)]
    pub fn encode(&self, item: &Obj) -> Res<Value> {
        Value::encode(item, self.origin.nan())
    }

    pub fn encode_all(&self, items: &[Obj]) -> Res<Vec<Value>> {
        let mut values = Vec::new();
        items.iter().try_for_each(|item| py::push(&mut values, self.encode(item)?))?;
        Ok(values)
    }

    pub fn collect(&self, items: &Obj) -> Res<List> {
        collect::from_iterable(items, self.origin.nan())
    }

    /// The elements that a list of any class really has, whatever its `__iter__` gives.
    pub fn collect_elements(&self, list: &Obj) -> Res<List> {
        let nan = self.origin.nan();
        if let Some(view) = View::cast(list) {
            return collect::convert_nans(collect::copy(&view.storage().value())?, nan);
        }
        let elements = collect::empty()?;
        for at in 0..list.list_length()? {
            collect::put(&elements, &list.stored_item(at)?, nan)?;
        }
        Ok(elements)
    }

    #[inline(always)]
    pub fn put(&self, item: &Obj) -> Res<()> {
        let value = self.encode(item)?;
        check(call!(mini_list_put(self.turn()?, &value)))
    }

    pub fn extend(&self, items: &Obj) -> Res<()> {
        let more = self.collect(items)?;
        check(call!(mini_list_grow(self.turn()?, &*Value::lend_list(&more))))
    }

    pub fn copy(&self) -> Res<Ref<View>> {
        View::new(collect::copy(&self.storage().value())?, self.origin)
    }

    /// The caller has waited its turn.
    pub fn replace(&self, index: i64, count: i64, source: Option<&List>) -> Res<()> {
        check(call!(mini_list_splice(self, index, count, source, Null)))
    }

    fn replace_all(&self, items: &Obj) -> Res<()> {
        // A list that is being made needs no second one to collect into.
        if self.turn()?.len() == 0
            && let Some(done) = collect::put_stored(items, |item| self.put(item))
        {
            return done.inspect_err(|_| _ = call!(mini_list_clear(self)));
        }
        let source = self.collect(items)?;
        self.turn()?.replace(1, self.len(), Some(&source))
    }

    /// For a new view, which its own elements may already refer to.
    pub fn become_frozen(view: &Ref<View>, items: List) -> Res<()> {
        let frozen = make!(mini_const(&*Value::lend_list(&items))).get()?;
        let storage = Storage::of(frozen.to_list().unwrap_or_default())?;
        view.forget(view.object().ptr());
        let _old = view.storage.with(|old| std::mem::replace(old, storage));
        View::enrol(view);
        Ok(())
    }

    pub fn to_python(&self) -> Res<Obj> {
        walker::to_python(&self.storage().lend())
    }
}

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

methods! {
    METHODS for Ref<View>;

    /// A shallow copy.
    fn copy(this) {
        this.copy()
    }

    /// Removes every element.
    fn clear(this) {
        let length = this.turn()?.len();
        check(call!(mini_list_clear(&**this))).map(|()| crate::storage::return_memory(length))
    }

    /// Reverses the list in place. Nodes follow their elements.
    fn reverse(this) {
        check(call!(mini_list_reverse(this.turn()?)))
    }

    /// Moves every element towards the back, and round, as `deque.rotate` does.
    fn rotate(this, [steps = "1"]) {
        let steps = steps.map_or_else(|| Obj::int(1), Obj::to_int)?;
        let steps = steps.remainder(&Obj::int(this.turn()?.len().max(1))?)?.exact()?;
        check(call!(mini_list_rotate(this.turn()?, steps)))
    }

    /// An iterator over the node of each element. The loop may remove or move the node it is given.
    fn nodes(this) {
        NodeIterator::new(this)
    }

    /// The elements as a `list`. Faster than `list(self)`, and one snapshot among threads.
    fn to_list(this) {
        this.to_python()
    }

    /// The numbers as an `array.array`: by default "q" if all are integers, else "d".
    fn to_array(this, [typecode = "None"]) {
        helpers::TO_ARRAY.call(&[this.object(), &given(typecode).map_or_else(Obj::none, Obj::clone)])
    }

    /// An iterator from the last element back.
    fn __reversed__(this) {
        ListIterator::new(this, Direction::Backward)
    }

    /// The size in memory, in bytes, without the strings and objects that the list holds.
    fn __sizeof__(this) {
        let own = this.object().class_object().attr(c"__basicsize__")?.exact()?;
        Ok(own + call!(mini_list_memory(&**this)) as i64)
    }

    /// For `pickle` and `copy`. The elements come after the object, so that they may refer to it.
    fn __reduce__(this) {
        helpers::REDUCE.call(&[this.object()])
    }

    /// The elements and the attributes, in the stored format.
    fn __getstate__(this) {
        let is_frozen = Obj::bool(call!(mini_list_is_frozen(&**this)))?;
        helpers::STATE_OF.call(&[this.object(), &this.to_python()?, &is_frozen])
    }

    /// Takes what `__getstate__` gave, in this release or an earlier one.
    fn __setstate__(this, state) {
        let restored = helpers::RESTORE.call(&[this.object(), state])?;
        let items = restored.item(0)?;
        match restored.item(1)?.truth()? {
            true => View::become_frozen(this, this.collect(&items)?),
            false => this.replace_all(&items),
        }
    }
}

pub static ITER: py::Slot =
    py::Slot(slot!(object |this: &Ref<View>| ListIterator::new(this, Direction::Forward)));

#[inline]
pub fn allocate(class: *mut ffi::PyTypeObject, origin: Origin) -> Res<Ref<View>> {
    View::create(class, Storage::of(collect::empty()?)?, origin)
}

/// All that the two classes have alike. Each has its own copy of every method, since the
/// interpreter calls a method fastest on an instance of the very class that defines it.
pub fn spec(name: &'static std::ffi::CStr, doc: &'static std::ffi::CStr) -> Spec<View> {
    let init = slot!(status |this: &Ref<View>, arguments: &Obj, keywords: Option<&Obj>| {
        match sole_argument(this.object(), this.origin.class(), arguments, keywords)? {
            Some(items) => this.replace_all(&items),
            None => check(call!(mini_list_clear(this.turn()?))),
        }
    });
    let repr = slot!(object |this: &Ref<View>| this.object().repr_once("[...]", || {
        Obj::format("%s(%r)", &[&Obj::text(this.object().class_name())?, &this.to_python()?])
    }));
    let compare = slot!(object |this: &Ref<View>, other: &Obj, relation: c_int| {
        crate::compare::lists(this, other, relation)
    });
    let extend =
        slot!(object |this: &Ref<View>, items: &Obj| this.extend(items).map(|()| this.clone()));
    let length = slot!(size |this: &Ref<View>| Ok(this.len()));
    Spec::new(name, doc)
        .subclassable()
        .generic()
        .slot(ffi::Py_tp_init, init)
        .slot(ffi::Py_tp_repr, repr)
        .slot(ffi::Py_tp_iter, ITER.0)
        .slot(ffi::Py_tp_richcompare, compare)
        .slot(ffi::Py_sq_length, length)
        .slot(ffi::Py_mp_length, length)
        .slot(ffi::Py_sq_inplace_concat, extend)
        // Without this, `items += array` would be NumPy's addition.
        .slot(ffi::Py_nb_inplace_add, extend)
        .property(
            c"__array__",
            c"NumPy's way out in bulk. Only a list of integers alone, or floats alone, has it.",
            getter!(|this: &Obj| helpers::ARRAY_METHOD.call(&[this])),
            None,
        )
        .methods(METHODS)
}

/// For the classes that count from 1. NumPy reads only an object with this slot as a sequence.
pub static ITEM: py::Slot =
    py::Slot(slot!(object |this: &Obj, index: isize| this.subscript(&Obj::int(index as i64)?)));
