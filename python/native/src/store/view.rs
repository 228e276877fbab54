//! What `List` and `ZeroBasedList` share: a view of one `Storage`, and all that is blind to the
//! origin.
//!
//! A write first converts its arguments, which may run Python code, then waits its turn, and only
//! then looks at the list.

use super::storage::Storage;
use crate::host::prelude::*;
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
        static CLASSES: [TypeCell; 2] = [TypeCell::new(), TypeCell::new()];
        &CLASSES[self as usize]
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
    pub fn create(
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
        Ref::cast(object, Origin::Zero.class()).or_else(|| Ref::cast(object, Origin::One.class()))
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

    #[inline(always)]
    pub fn put(&self, item: &Obj) -> Res<()> {
        let value = self.encode(item)?;
        check(call!(mini_list_put(self.turn()?, &value)))
    }

    /// The caller has waited its turn.
    pub fn replace(&self, index: i64, count: i64, source: Option<&List>) -> Res<()> {
        check(call!(mini_list_splice(self, index, count, source, Null)))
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
