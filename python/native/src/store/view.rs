//! What `List` and `ZeroBasedList` share: a view of one library list, and all that is blind to the
//! origin.
//!
//! A new view owns its list by itself, which saves a short list a third of its memory. It hands the
//! list to a `Storage` before a node, a snapshot, another view or C code can lead there.
//!
//! A write first converts its arguments, which may run Python code, then waits its turn, and only
//! then looks at the list.

use super::cycles::Acyclic;
use super::storage::{Storage, Vacant};
use super::{fate, registry};
use crate::host::library::Argument;
use crate::host::prelude::*;
use crate::py::{Unowned, Weak};
use std::cell::{Cell, OnceCell};
use std::ffi::c_int;
use std::mem::ManuallyDrop;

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
    /// It owns a count. Null once there is a storage, or the collector has cleared it.
    own: Cell<*mut mini_list>,
    storage: OnceCell<Ref<Storage>>,
    pub origin: Origin,
    /// For the list that it owns.
    acyclic: Acyclic,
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
    /// The founder until it is cleared or freed, so that it can be found again if it is revived.
    subclassed: Option<Unowned<View>>,
}

impl Class for View {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        match self.storage.get() {
            Some(storage) => visitor.visit(storage.object()),
            None if call!(mini_list_owner_count(self)) == 1 => {
                self.acyclic.report(&self.lend(), true, |it| visitor.visit(it))
            }
            None => Ok(()),
        }
    }

    fn clear(&self) {
        fate::note_clearing();
        self.release_list();
        self.stop_founding();
    }

    #[inline]
    fn forget(&self) {
        self.stop_founding();
        self.with_views(|views| {
            views.plain[self.origin as usize].take_if(|known| std::ptr::eq(known.data(), self));
        });
    }
}

impl Drop for View {
    #[inline]
    fn drop(&mut self) {
        self.release_list();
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
        let mut view = View::owning(List::default(), origin);
        view.storage = storage.into();
        let view = Ref::new(class, view)?;
        if View::is_plain(&view) {
            View::enrol(&view)
        } else {
            View::found(&view)?
        }
        Ok(view)
    }

    #[inline]
    fn release_list(&self) {
        // SAFETY: this owned the count, and no longer names the list.
        drop(unsafe { List::from_raw(self.own.take()) });
    }

    #[inline]
    fn with_views<T>(&self, change: impl FnOnce(&mut Views) -> T) -> Option<T> {
        self.storage.get().map(|storage| storage.views.with(change))
    }

    #[inline]
    pub fn is_plain(view: &Ref<View>) -> bool {
        view.object().class() == view.origin.class().get()
    }

    #[inline]
    fn enrol(view: &Ref<View>) {
        // SAFETY: `forget` takes it out.
        let plain = View::is_plain(view).then(|| unsafe { Unowned::new(view) });
        view.with_views(|views| views.plain[view.origin as usize] = plain);
    }

    fn found(view: &Ref<View>) -> Res<()> {
        let founder = fate::alarm(view, view.address())?;
        view.with_views(|views| {
            // SAFETY: `forget` takes it out.
            views.subclassed = Some(unsafe { Unowned::new(view) });
            views.founder.replace(founder)
        });
        Ok(())
    }

    #[inline]
    fn stop_founding(&self) {
        self.with_views(|views| {
            views.subclassed.take_if(|known| std::ptr::eq(known.data(), self))?;
            views.founder.take()
        });
    }

    /// Lets nodes lead again to a founder that has survived the collection which has just ended.
    pub(super) fn revive_founder(storage: &Storage) -> Res<()> {
        let survivor = storage.views.read(|views| {
            views.founder.as_ref().filter(|founder| founder.is_dead())?;
            views.subclassed.as_ref()?.upgrade()
        });
        survivor.map_or(Ok(()), |view| View::found(&view))
    }

    /// The view of a list that this module has just made.
    #[inline]
    pub fn new(list: List, origin: Origin) -> Res<Ref<View>> {
        Ref::new(origin.class().get(), View::owning(list, origin))
    }

    #[inline(always)]
    fn owning(list: List, origin: Origin) -> View {
        let own = Cell::new((&*ManuallyDrop::new(list)).pass());
        View { own, storage: OnceCell::new(), origin, acyclic: Acyclic::default() }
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
            let Some(own) = view.storage.get() else { return false };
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
        let own = view.storage()?;
        let storage = Storage::for_c(&own)?;
        if storage.address() != view.address() {
            let known = View::existing(&own, view.origin);
            let founder = known.map(|known| Weak::new(&known, None)).transpose()?;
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

    /// Makes one if there is none. No Python code runs.
    #[inline]
    pub fn storage(&self) -> Res<Ref<Storage>> {
        self.storage.get().map_or_else(|| self.give_up_list(), |storage| Ok(storage.clone()))
    }

    #[inline(never)]
    fn give_up_list(&self) -> Res<Ref<Storage>> {
        let storage = py::without_collecting(|| Storage::new(self.keep()))?;
        storage.acyclic.0.set(self.acyclic.get());
        self.release_list();
        _ = self.storage.set(storage.clone());
        // SAFETY: a view is borrowed only from an instance, through a reference to that.
        View::enrol(&unsafe { Ref::containing(self) });
        Ok(storage)
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.storage.get().map_or(self.own.get() as usize, |storage| storage.address())
    }

    /// The list, until Python code next runs. Before 3.14 another thread may then be clearing this
    /// very view, if a finalizer has made a weak reference to it.
    #[inline(always)]
    pub fn lend(&self) -> ManuallyDrop<List> {
        // SAFETY: the handle is never released through the result.
        ManuallyDrop::new(unsafe { List::from_raw(self.pass()) })
    }

    /// As `lend`, for a call that runs Python code.
    pub fn keep(&self) -> List {
        self.value().to_list().unwrap_or_default()
    }

    pub fn value(&self) -> Value {
        Value::of_list(&self.lend())
    }

    /// The bytes that the view holds, without what the elements point to.
    pub fn memory(&self) -> Res<i64> {
        let size_of = |storage: &Ref<Storage>| helpers::SIZE_OF.call(&[storage.object()])?.exact();
        let storage = self.storage.get().map(size_of).transpose()?;
        Ok(call!(mini_list_memory(self)) as i64
            + storage.map_or(0, |size| size + registry::ENTRY_SIZE))
    }

    #[inline(always)]
    pub fn acyclic(&self) -> &Acyclic {
        self.storage.get().map_or(&self.acyclic, |storage| &storage.acyclic)
    }

    /// Asking the library would take a look at each leaf.
    pub fn may_have_snapshots(&self) -> bool {
        self.storage.get().is_some()
    }

    /// Whether C code may reach the list.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.storage.get().is_some_and(|storage| storage.is_shared())
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        call!(mini_list_length(self))
    }

    #[inline(always)]
    pub fn peek(&self, index: i64) -> Result<Lent, mini_status> {
        walker::peek(&self.lend(), index)
    }

    /// Waits until the list may be written.
    #[inline(always)]
    pub fn turn(&self) -> Res<&View> {
        turns::wait_for(|| [self.address()]).map(|()| self)
    }

    /// As `turn`, for a call that gives a node or a slice of the list, or moves one into it.
    #[inline(always)]
    pub fn turn_for_node(&self) -> Res<&View> {
        if self.storage.get().is_none() || fate::may_any_be_in_doubt() {
            fate::vouch_for(&self.storage()?);
        }
        self.turn()
    }

    /// For a write that runs Python code on the way.
    #[inline]
    pub fn hold(&self) -> Res<(&View, Hold)> {
        Ok((self, Hold::to_write(|| self.address())?))
    }

    #[inline(always)]
    pub fn encode(&self, item: &Obj) -> Res<Value> {
        Value::encode(item, self.origin.nan())
    }

    /// Converts an item that is about to enter the list, and waits until the list may be written.
    #[inline(always)]
    pub fn admit(&self, item: &Obj) -> Res<Value> {
        let value = self.encode(item)?;
        self.turn()?.adapt(value)
    }

    /// The value in the form that this list keeps. The caller has waited its turn.
    #[inline(always)]
    pub fn adapt(&self, value: Value) -> Res<Value> {
        self.acyclic().admit(&value);
        if self.is_shared() { value.shareable() } else { Ok(value) }
    }

    /// As `adapt`, for each element of a list that is about to give them up.
    #[inline]
    pub fn adapt_all(&self, items: &List) -> Res<()> {
        match self.storage.get() {
            Some(storage) => return storage.admit_all(items),
            None => self.acyclic.admit_from(items, 0),
        }
        Ok(())
    }

    /// As `admit`, for several.
    pub fn admit_each(&self, items: &[Obj]) -> Res<Vec<Value>> {
        let mut values = Vec::new();
        items.iter().try_for_each(|item| py::push(&mut values, self.encode(item)?))?;
        self.turn()?;
        for value in &mut values {
            *value = self.adapt(std::mem::take(value))?;
        }
        Ok(values)
    }

    /// As `admit`, for a list that no one else has.
    pub fn admit_all(&self, items: List) -> Res<List> {
        self.turn()?.adapt_all(&items).map(|()| items)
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
        // Looking at every element of a longer source would make the move O(n).
        const SHORT: i64 = 1024;
        match source.acyclic().get() {
            true => {}
            false if source.len() <= SHORT => self.acyclic().admit_from(&source.lend(), 0),
            false => self.acyclic().0.set(false),
        }
        // The source's nodes are about to lead here.
        if source.storage.get().is_none() && !self.is_shared() {
            return Ok(());
        }
        self.storage()?.prepare_take(&*source.storage()?)
    }

    /// The view of the list that `split` makes of elements that leave this one with their nodes.
    /// All else is allocated first, so that a failure loses no element, and a finalizer that follows
    /// one of the nodes finds its owner.
    pub fn split_off(&self, split: impl FnOnce() -> Res<List>) -> Res<Ref<View>> {
        let (source, vacant) = (self.storage()?, Vacant::new()?);
        let view = View::of(vacant.0.clone(), self.origin)?;
        let storage = vacant.fill(split()?, source.sharing.get());
        storage.acyclic.0.set(source.acyclic.get());
        Ok(view)
    }

    /// Waits until the list may be written, and has `remove` take out the element at `index`.
    #[inline(always)]
    pub fn take_out(&self, index: i64, remove: impl FnOnce() -> Res<Value>) -> Res<Obj> {
        Value::take_out(self.turn()?.peek(index).ok(), remove)
    }

    pub fn to_python(&self) -> Res<Obj> {
        walker::to_python(&self.lend())
    }
}
