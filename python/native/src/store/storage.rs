//! The one Python object that owns a library list, and reports its elements to the collector.
//!
//! Views, iterators and lazy sequences all refer to a list through its `Storage`, so a list is
//! traversed once however it is shared. Each element that is a Python object owns a reference of
//! its own. A list is traversed only while this module accounts for all of its counts, so whatever
//! C code or a running call holds looks referenced from outside, and lives.

use super::weak::Fate;
use crate::host::direct;
use crate::host::library::Argument;
use crate::host::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::Cell;
use std::ffi::c_int;
use std::ptr::null_mut;

pub struct Storage {
    /// Null once the collector has cleared it.
    list: Guarded<List>,
    /// Counts of the list that other objects own, each of which also refers to this one.
    pub lent_counts: Cell<usize>,
    /// The live view for each origin, or null. These are not owned.
    pub views: [Cell<*mut ffi::PyObject>; 2],
    fate: Fate,
}

static CLASS: TypeCell = TypeCell::new();
/// Every live `Storage`, by its list's address. These are not owned.
static BY_ADDRESS: Guarded<FxHashMap<usize, *mut ffi::PyObject>> =
    Guarded::new(FxHashMap::with_hasher(FxBuildHasher));
const SMALLEST_TABLE: usize = 256;

pub fn add_class(module: &Obj) -> Res<()> {
    Spec::<Storage>::new(c"minilist._native._Storage", c"The elements behind a list's views.")
        .finalized()
        .finish(&CLASS, module)
}

arguments! {
    [] &Storage => *mut mini_list: |storage| storage.address() as _;
    [] &Storage => *const mini_list: |storage| storage.address() as _;
}

impl Storage {
    /// The owner of a list, which is made if there is none.
    pub fn of(list: List) -> Res<Ref<Storage>> {
        let address = list.address();
        if let Some(known) = Storage::find(address) {
            return Ok(known);
        }
        let views = [Cell::new(null_mut()), Cell::new(null_mut())];
        let data = Storage {
            list: Guarded::new(List::default()),
            lent_counts: Cell::new(0),
            views,
            fate: Fate::default(),
        };
        let storage = Ref::new(CLASS.get(), data)?;
        // Allocating can run finalizers, and one of them may have come here by a node.
        let owner = BY_ADDRESS.with(|table| {
            table.try_reserve(1).ok()?;
            Some(*table.entry(address).or_insert(storage.object().ptr()))
        });
        if owner.ok_or_else(py::no_memory)? != storage.object().ptr() {
            return Storage::of(list);
        }
        storage.list.set(list);
        Ok(storage)
    }

    #[inline]
    fn find(address: usize) -> Option<Ref<Storage>> {
        let known = BY_ADDRESS.with(|table| table.get(&address).copied())?;
        // SAFETY: a storage leaves the table before it is freed.
        Some(unsafe { Ref::<Storage>::borrow(&known) }.clone())
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.list.with(|list| list.address())
    }

    #[inline(always)]
    pub fn len(&self) -> i64 {
        call!(mini_list_length(self))
    }

    pub fn value(&self) -> Value {
        self.list.with(|list| Value::of_list(list))
    }

    /// The list, for as long as the caller has a reference to this storage.
    #[inline(always)]
    pub fn lend(&self) -> std::mem::ManuallyDrop<List> {
        // SAFETY: the handle is never released through the result.
        std::mem::ManuallyDrop::new(unsafe { List::from_raw(self.pass()) })
    }

    /// Whether the list lives only as long as this storage does.
    fn is_sole_owner(&self) -> bool {
        call!(mini_reference_count(&*Value::lend_list(&self.lend()))) == 1 + self.lent_counts.get()
    }

    fn is_idle(&self) -> bool {
        self.is_sole_owner() && !turns::is_held(self.address()) && !call!(mini_list_is_frozen(self))
    }

    fn take_list(&self) -> List {
        let list = self.list.with(std::mem::take);
        BY_ADDRESS.with(|table| {
            table.remove(&list.address());
            if table.capacity() > SMALLEST_TABLE.max(8 * table.len()) {
                // `shrink_to` would abort if memory ran out.
                let mut smaller = FxHashMap::default();
                if smaller.try_reserve(2 * table.len()).is_ok() {
                    smaller.extend(table.drain());
                    *table = smaller;
                }
            }
        });
        list
    }
}

impl Class for Storage {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        self.fate.note_traversal();
        if !self.is_sole_owner() {
            return Ok(());
        }
        let list = self.lend();
        let (mut walker, mut position) = (Walker::default(), 0);
        while let Some(value) = walker.next_object(&list, &mut position) {
            if let Some(object) = value.object() {
                visitor.visit(&object)?;
            }
        }
        Ok(())
    }

    fn finalize(&self) {
        self.fate.note_finalizer();
    }

    fn clear(&self) {
        self.fate.take_death();
        let length = self.len();
        drop(self.take_list());
        return_memory(length);
    }

    fn forget(&self, _: *mut ffi::PyObject) {
        self.clear();
    }
}

/// Detaches the nodes of each list that the collector is about to clear.
#[cold]
#[inline(never)]
pub fn detach_dead_nodes() {
    BY_ADDRESS.with(|table| {
        for known in table.values() {
            // SAFETY: a storage leaves the table before it is freed.
            let storage: &Storage = unsafe { Ref::<Storage>::borrow(known) };
            // A running call would own a count, so such a list is not busy.
            if storage.fate.take_death() && storage.is_sole_owner() {
                call!(mini_list_detach_nodes(storage));
            }
        }
    });
}

/// Called after freeing `length` elements. glibc keeps small blocks such as strings for reuse however
/// many there are, so this asks for them to go back to the system where one block of their total
/// size always would.
#[inline]
pub fn return_memory(length: i64) {
    const ALWAYS_RETURNED: i64 = 32 << 20;
    const BYTES_FOR_A_COPIED_STRING: i64 = 56;
    if length > ALWAYS_RETURNED / BYTES_FOR_A_COPIED_STRING {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: it has no preconditions.
        unsafe {
            libc::malloc_trim(0);
        }
    }
}

/// Replaces each direct string with a copy. A list that is constant, or that a call is part-way
/// through, cannot change and keeps its own.
pub fn copy_strings() -> Res<()> {
    let mut storages = Vec::new();
    BY_ADDRESS.with(|table| storages.try_reserve(table.len())).map_err(|_| py::no_memory())?;
    BY_ADDRESS.with(|table| storages.extend(table.keys().copied()));
    // This runs no Python code, so no list is held or freed meanwhile.
    for storage in storages.into_iter().filter_map(Storage::find).filter(|each| each.is_idle()) {
        let (list, mut walker, mut position) = (storage.lend(), Walker::default(), 0);
        while let Some(value) = walker.next_of_kind(&list, MINI_KIND_STRING, &mut position) {
            if direct::object_of(&value).is_some() {
                let copy = Value::copy_of(value.bytes())?;
                check(call!(mini_list_set(&*storage, position, &copy, Null)))?;
            }
        }
    }
    Ok(())
}
