//! What `List` and `ZeroBasedList` share: a view of one `Storage`, and all that is blind to the
//! origin.
//!
//! A write first converts its arguments, which may run Python code, then waits its turn, and only
//! then looks at the list.

use super::fate;
use super::storage::Storage;
use crate::host::prelude::*;
use crate::py::{Unowned, Weak};
use std::ffi::c_int;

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

/// The views of a storage, so that a node's list is the object that its user already has.
#[derive(Default)]
pub struct Views {
    /// For each origin, one of the very class. The collector clears nothing in such a view, so it
    /// may be given out even as garbage.
    plain: [Option<Unowned<View>>; 2],
    /// One that may hold more, and so needs a reference that dies before the collector clears it.
    /// That is made with the view, since one that a finalizer made might not die in time.
    founder: Option<Weak<View>>,
}

impl Class for View {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.storage.read(|storage| visitor.visit(storage.object()))
    }

    fn forget(&self) {
        self.with_views(|views| {
            views.plain[self.origin as usize].take_if(|known| std::ptr::eq(known.data(), self));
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
        let founder = (!View::is_plain(&view)).then(|| Weak::new(&view, None)).transpose()?;
        View::enrol(&view, founder);
        Ok(view)
    }

    fn with_views<T>(&self, change: impl FnOnce(&mut Views) -> T) -> T {
        self.storage.read(|storage| storage.views.with(change))
    }

    fn is_plain(view: &Ref<View>) -> bool {
        view.object().class() == view.origin.class().get()
    }

    #[inline]
    fn enrol(view: &Ref<View>, founder: Option<Weak<View>>) {
        // SAFETY: `forget` takes it out, and is called too before the view changes its storage.
        let plain = View::is_plain(view).then(|| unsafe { Unowned::new(view) });
        view.with_views(|views| match plain {
            Some(_) => views.plain[view.origin as usize] = plain,
            None => views.founder = founder,
        });
    }

    fn founder(&self) -> Option<Weak<View>> {
        self.with_views(|views| views.founder.clone())
    }

    /// The view of a list that this module has just made.
    pub fn new(list: List, origin: Origin) -> Res<Ref<View>> {
        View::create(origin.class().get(), Storage::new(list)?, origin)
    }

    pub fn of(storage: Ref<Storage>, origin: Origin) -> Res<Ref<View>> {
        View::existing(&storage, origin)
            .map_or_else(|| View::create(origin.class().get(), storage, origin), Ok)
    }

    /// As `of`, but it takes a view that the program has, of either class, before it makes one.
    pub fn any_of(storage: Ref<Storage>, origin: Origin) -> Res<Ref<View>> {
        let existing = [origin, Origin::Zero, Origin::One]
            .into_iter()
            .find_map(|it| View::existing(&storage, it));
        existing.map_or_else(|| View::of(storage, origin), Ok)
    }

    fn existing(storage: &Ref<Storage>, origin: Origin) -> Option<Ref<View>> {
        let founder = storage.views.read(|views| views.founder.as_ref()?.upgrade());
        let is_on_it = |view: &Ref<View>| {
            let own = view.storage();
            own.object().is(storage.object())
                || own.twin.get().is_some_and(|twin| twin.object().is(storage.object()))
        };
        if let Some(view) = founder.filter(|view| view.origin == origin && is_on_it(view)) {
            return Some(view);
        }
        let plain = storage.views.read(|views| views.plain[origin as usize].as_ref()?.upgrade());
        // Its `__class__` may have been assigned to.
        plain.filter(View::is_plain)
    }

    /// The list as C code may have it.
    pub fn hand_over(view: &Ref<View>) -> Res<Value> {
        let storage = Storage::for_c(&view.storage())?;
        if storage.address() != view.address() {
            let founder =
                if View::is_plain(view) { Some(Weak::new(view, None)?) } else { view.founder() };
            drop(storage.views.with(|views| std::mem::replace(&mut views.founder, founder)));
        }
        Ok(storage.value())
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
        self.storage.read(|storage| storage.address())
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        call!(mini_list_length(self))
    }

    #[inline(always)]
    pub fn peek(&self, index: i64) -> Result<Lent, mini_status> {
        walker::peek(&self.storage.read(|storage| storage.lend()), index)
    }

    /// Waits until the list may be written.
    #[inline(always)]
    pub fn turn(&self) -> Res<&View> {
        turns::wait_for(|| [self.address()]).map(|()| self)
    }

    /// As `turn`, for a call that gives a node or a slice of the list, or moves one into it.
    #[inline(always)]
    pub fn turn_for_node(&self) -> Res<&View> {
        if fate::is_any_in_doubt() {
            fate::vouch_for(&self.storage());
        }
        self.turn()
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

    /// Converts an item that is about to enter the list, and waits until the list may be written.
    #[inline(always)]
    pub fn admit(&self, item: &Obj) -> Res<Value> {
        let value = self.encode(item)?;
        let is_shared = self.turn()?.storage.read(|storage| storage.is_shared());
        if is_shared { value.shareable() } else { Ok(value) }
    }

    /// As `admit`, for several.
    pub fn admit_each(&self, items: &[Obj]) -> Res<Vec<Value>> {
        let mut values = Vec::new();
        items.iter().try_for_each(|item| py::push(&mut values, self.encode(item)?))?;
        let storage = self.turn()?.storage();
        for value in &mut values {
            *value = storage.admit(std::mem::take(value))?;
        }
        Ok(values)
    }

    /// As `admit`, for a list that no one else has.
    pub fn admit_all(&self, items: List) -> Res<List> {
        self.turn()?.storage().admit_all(&items).map(|()| items)
    }

    #[inline(always)]
    pub fn put(&self, item: &Obj) -> Res<()> {
        let value = self.admit(item)?;
        check(call!(mini_list_put(self, &value)))
    }

    /// The caller has waited its turn, and admitted the source.
    pub fn replace(&self, index: i64, count: i64, source: Option<&List>) -> Res<()> {
        check(call!(mini_list_splice(self, index, count, source, Null)))
    }

    /// Waits for both lists, and readies the elements of `source` to move into this one.
    pub fn turn_to_take(&self, source: &View) -> Res<()> {
        turns::wait_for(|| [self.address(), source.address()])?;
        self.storage().prepare_take(&source.storage())
    }

    /// The view of the list that `split` makes of elements that leave this one with their nodes.
    pub fn split_off(&self, split: impl FnOnce() -> Res<List>) -> Res<Ref<View>> {
        View::of(self.storage().split_off(split)?, self.origin)
    }

    /// For a new view, which its own elements may already refer to.
    pub fn become_frozen(view: &Ref<View>, items: List) -> Res<()> {
        let (storage, founder) = (Storage::frozen(&items)?, view.founder());
        view.forget();
        let _old = view.storage.with(|old| std::mem::replace(old, storage));
        View::enrol(view, founder);
        Ok(())
    }

    pub fn to_python(&self) -> Res<Obj> {
        walker::to_python(&self.storage().lend())
    }
}
