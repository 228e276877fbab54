//! The one Python object that owns a library list, and reports its elements to the collector.
//!
//! Views, iterators and lazy sequences all refer to a list through its `Storage`, so a list is
//! traversed once however it is shared. Each element that is a Python object owns a reference of
//! its own. A list is traversed only while this module accounts for all of its counts, so whatever
//! C code or a running call holds looks referenced from outside, and lives.

use super::cycles::Acyclic;
use super::fate;
use super::registry::{self, Vacancy};
use super::sharing::Sharing;
use super::versions::shares_objects;
use super::view::Views;
use crate::host::library::Argument;
use crate::host::prelude::*;
use crate::py::Weak;
use std::cell::Cell;
use std::ffi::c_int;
use std::mem::ManuallyDrop;

#[derive(Default)]
pub struct Storage {
    /// It owns a count. Null once the collector has cleared it.
    list: Cell<*mut mini_list>,
    /// Counts of the list that other objects own, each of which also refers to this one.
    pub lent_counts: Cell<u32>,
    /// The collector may clear it, and its elements too, so its nodes read as detached: see `fate`.
    pub(super) is_in_doubt: Cell<bool>,
    pub(super) sharing: Cell<Sharing>,
    pub(super) acyclic: Acyclic,
    pub(super) views: Guarded<Views>,
    /// See `fate`. It is not reported to the collector, which calls back only for a live one.
    pub(super) alarm: Guarded<Option<Weak<Storage>>>,
    /// What C code is given in place of a constant list whose strings are Python's.
    pub(super) twin: Guarded<Option<Ref<Storage>>>,
}

static CLASS: TypeCell = TypeCell::new();

pub fn add_class(module: &Obj) -> Res<()> {
    Spec::<Storage>::new(c"minilist._native._Storage", c"The elements behind a list's views.")
        .finalized()
        .immutable()
        .finish(&CLASS, module)
}

arguments! {
    [] &Storage => *mut mini_list: |storage| storage.list.get();
    [] &Storage => *const mini_list: |storage| storage.list.get();
}

impl Storage {
    /// The owner of a list that this module has just made, and to which no node leads.
    #[inline]
    pub fn new(list: List) -> Res<Ref<Storage>> {
        Ok(Vacant::new()?.fill(list, Sharing::Private))
    }

    /// The owner of a list that was reached by a node or through C. If it has none, C code made it
    /// or kept it.
    pub fn of(list: List) -> Res<Ref<Storage>> {
        let address = list.address();
        if let Some(known) = registry::find(address) {
            return Ok(known);
        }
        let sharing = Sharing::at(address);
        let vacant = Vacant::new()?;
        // Allocating can run finalizers, and one of them may have come here too.
        Ok(registry::find(address).unwrap_or_else(|| vacant.fill(list, sharing)))
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.list.get() as usize
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        call!(mini_list_length(self))
    }

    pub fn value(&self) -> Value {
        Value::of_list(&self.lend())
    }

    /// The list, until Python code next runs: see `View::lend`.
    #[inline(always)]
    pub fn lend(&self) -> ManuallyDrop<List> {
        // SAFETY: the handle is never released through the result.
        ManuallyDrop::new(unsafe { List::from_raw(self.list.get()) })
    }

    /// Whether the list lives only as long as this storage does.
    pub(super) fn is_sole_owner(&self) -> bool {
        call!(mini_list_owner_count(self)) == 1 + self.lent_counts.get() as usize
    }

    /// Shows `visit` each object that the collector is told of, until it fails.
    #[inline]
    pub(super) fn each_reported<E>(&self, visit: impl Fn(&Obj) -> Result<(), E>) -> Result<(), E> {
        self.twin.read(|twin| twin.iter().try_for_each(|twin| visit(twin.object())))?;
        let is_ours = self.is_sole_owner() && !(self.is_shared() && shares_objects(&self.lend()));
        if is_ours { self.acyclic.report(&self.lend(), !self.is_shared(), visit) } else { Ok(()) }
    }
}

/// A storage that has no list yet, and that needs no more memory to take one.
pub(super) struct Vacant(pub Ref<Storage>, Vacancy);

impl Vacant {
    #[inline]
    pub fn new() -> Res<Vacant> {
        Ok(Vacant(Ref::new(CLASS.get(), Storage::default())?, Vacancy::new()?))
    }

    #[inline]
    pub fn fill(self, list: List, sharing: Sharing) -> Ref<Storage> {
        let Vacant(storage, vacancy) = self;
        if list.address() != 0 {
            // SAFETY: the storage is given this list next, and `clear` removes it by the list's address.
            unsafe { vacancy.fill(list.address(), &storage) };
        }
        storage.list.set((&*ManuallyDrop::new(list)).pass());
        storage.acyclic.0.set(false);
        storage.set_sharing(sharing);
        storage
    }
}

impl Class for Storage {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        if fate::has_missed_alarm(self) {
            Ok(())
        } else {
            self.each_reported(|it| visitor.visit(it))
        }
    }

    fn finalize(this: &Ref<Storage>) {
        fate::found_unreachable(this);
    }

    fn clear(&self) {
        fate::note_clearing();
        self.forget();
    }

    fn forget(&self) {
        fate::end(self);
        registry::remove(self.address(), self);
        // SAFETY: this owned the count, and no longer names the list.
        drop(unsafe { List::from_raw(self.list.take()) });
        self.twin.set(None);
    }
}
