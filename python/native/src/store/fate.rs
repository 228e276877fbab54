//! Keeping nodes, which do not own their list, out of garbage that is being cleared.
//!
//! The collector finds what is unreachable, runs its finalizers, and clears what they did not
//! revive. Clearing can run any code. A node must not lead that code to an object that has been
//! cleared, and nothing says when the clearing starts. So from the time that a list is found
//! unreachable until that collection ends, it is either spared or in doubt.
//!
//! `tp_finalize` tells of the first time that a storage is found unreachable. It never runs again, so
//! one that survives is given an alarm: a weak reference with a callback. An instance of a subclass
//! has one too, since it can be garbage while its storage is not.
//!
//! Invariant: the collector clears nothing that a list which is not in doubt leads to.

use super::registry;
use super::storage::Storage;
use super::view::View;
use crate::host::prelude::*;
use crate::py::{Functions, Weak, collector};

/// The address of each list that the end of the collection must see to, and its storage if spared.
static FOUND: Guarded<Vec<(usize, Option<Ref<Storage>>)>> = Guarded::new(Vec::new());
static ALARM_FUNCTION: Global<Option<Functions>> = Global::new(None);
static CLEARINGS: Global<u64> = Global::new(0);

/// While this stands still, no view or storage that is still alive has lost its list.
#[inline(always)]
pub fn clearings() -> u64 {
    CLEARINGS.get()
}

/// Comes before the collector takes a list from its owner.
pub fn note_clearing() {
    CLEARINGS.set(CLEARINGS.get() + 1);
}

pub fn prepare() -> Res<()> {
    ALARM_FUNCTION.set(Some(Functions::new(ON_ALARM)));
    collector::set_listener(end_collection)
}

/// While this is false, a node need not look up its list.
#[inline(always)]
pub fn may_any_be_in_doubt() -> bool {
    FOUND.read(|found| !found.is_empty())
}

pub fn is_in_doubt(address: usize) -> bool {
    may_any_be_in_doubt() && registry::ask(address, |it| it.is_in_doubt.get()) == Some(true)
}

/// For want of memory. A storage that is never unreachable needs no watching.
fn keep_for_ever(storage: &Ref<Storage>) {
    storage.is_in_doubt.set(false);
    std::mem::forget(storage.clone());
}

/// A spared storage is revived until the collection ends, so its nodes work.
fn watch(storage: &Ref<Storage>, is_spared: bool) {
    if FOUND.with(|found| found.try_reserve(1)).is_err() {
        return keep_for_ever(storage);
    }
    let entry = (storage.address(), is_spared.then(|| storage.clone()));
    FOUND.with(|found| found.push(entry));
    collector::report_end();
}

/// A list is spared if that keeps nothing else from being freed.
pub fn found_unreachable(storage: &Ref<Storage>) {
    if storage.address() != 0 {
        storage.is_in_doubt.set(storage.each_reported(|_| Err(())).is_err());
        watch(storage, !storage.is_in_doubt.get());
    }
}

/// Ends any doubt. Code that reached the list by references alone is a finalizer, or comes after one
/// that revived the list. Either way the list can still be spared.
pub fn vouch_for(storage: &Ref<Storage>) {
    if storage.is_in_doubt.take() {
        watch(storage, true);
    }
}

/// The storage is being cleared or freed.
#[inline]
pub fn end(storage: &Storage) {
    storage.alarm.set(None);
    // Other garbage may own a count, and so keep the list for a little longer.
    if storage.is_in_doubt.take() && storage.is_sole_owner() {
        call!(mini_list_detach_nodes(storage));
    }
}

/// Python may fail to call back, as it does at its limit on recursion. Such a storage reports no
/// elements from then on, so the collector takes them to be revived.
#[inline]
pub fn has_missed_alarm(storage: &Storage) -> bool {
    storage.alarm.read(|alarm| alarm.as_ref().is_some_and(Weak::is_dead))
}

/// An alarm on the storage of the list at an address, or on a view of it.
pub fn alarm<T>(watched: &Ref<T>, address: usize) -> Res<Weak<T>> {
    let address = Obj::unsigned(address as u64)?;
    let callback = ALARM_FUNCTION.get().map(|it| it.bind_first(&address)).transpose()?;
    Weak::new(watched, callback.as_ref())
}

/// Whatever is still here once the collection is over has survived it.
fn end_collection() {
    while let Some((address, spared)) = FOUND.with(Vec::pop) {
        let Some(storage) = spared.or_else(|| registry::find(address)) else { continue };
        storage.is_in_doubt.set(false);
        let watch_again = || {
            if !storage.object().is_only_reference() {
                storage.alarm.set(Some(alarm(&storage, address)?));
            }
            View::revive_founder(&storage)
        };
        if let Err(raised) = watch_again() {
            _ = raised.forgive(exception!(PyExc_BaseException));
            keep_for_ever(&storage);
        }
    }
    FOUND.set(Vec::new());
}

methods! {
    ON_ALARM for Obj;

    /// Tells minilist that a list, or an instance of a subclass, is unreachable.
    fn minilist_alarm(address, reference) {
        let Some(storage) = registry::find(address.to_unsigned()? as usize) else { return Ok(()) };
        match storage.alarm.with(|alarm| alarm.take_if(|alarm| alarm.object().is(reference))) {
            Some(_spent) => found_unreachable(&storage),
            None => watch(&storage, false),
        }
        Ok(())
    }
}
