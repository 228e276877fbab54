//! The `Storage` of each list that has one, by the list's address.

use super::storage::Storage;
use crate::host::prelude::*;
use crate::py::Unowned;
use rustc_hash::{FxBuildHasher, FxHashMap};

static STORAGES: Guarded<FxHashMap<usize, Unowned<Storage>>> =
    Guarded::new(FxHashMap::with_hasher(FxBuildHasher));
/// A key, a value and a control byte.
pub const ENTRY_SIZE: i64 = 2 * size_of::<usize>() as i64 + 1;
const SMALLEST_TABLE: usize = 256;

/// Never one that has lost its last reference.
pub fn find(address: usize) -> Option<Ref<Storage>> {
    STORAGES.read(|table| table.get(&address)?.upgrade())
}

/// Asks a question of a list's storage, even one that is waiting to be freed.
pub fn ask<T>(address: usize, question: impl FnOnce(&Storage) -> T) -> Option<T> {
    STORAGES.read(|table| table.get(&address).map(|storage| question(storage.data())))
}

/// Room in the table for one more storage, which stays free until this is used or dropped.
pub struct Vacancy(());

static VACANCIES: Global<usize> = Global::new(0);

impl Vacancy {
    pub fn new() -> Res<Vacancy> {
        STORAGES
            .with(|table| table.try_reserve(VACANCIES.get() + 1))
            .map_err(|_| py::no_memory())?;
        VACANCIES.set(VACANCIES.get() + 1);
        Ok(Vacancy(()))
    }

    /// Takes the place of any storage that the list had.
    ///
    /// # Safety
    /// The storage calls `remove` with this address before it is freed.
    pub unsafe fn fill(self, address: usize, storage: &Ref<Storage>) {
        // SAFETY: passed on from the caller.
        STORAGES.with(|table| table.insert(address, unsafe { Unowned::new(storage) }));
    }
}

impl Drop for Vacancy {
    fn drop(&mut self) {
        VACANCIES.set(VACANCIES.get() - 1);
    }
}

pub fn remove(address: usize, storage: &Storage) {
    STORAGES.with(|table| {
        if table.get(&address).is_some_and(|known| std::ptr::eq(known.data(), storage)) {
            table.remove(&address);
        }
        let needed = table.len() + VACANCIES.get();
        if table.capacity() > SMALLEST_TABLE.max(8 * needed) {
            // `shrink_to` would abort if memory ran out.
            let mut smaller = FxHashMap::default();
            if smaller.try_reserve(2 * needed).is_ok() {
                smaller.extend(table.drain());
                *table = smaller;
            }
        }
    });
}
