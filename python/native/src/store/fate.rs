//! Keeping nodes, which do not own their list, out of garbage that is being cleared.
//!
//! The collector finds what is unreachable, runs its finalizers, and clears what they did not
//! revive. Clearing can run any code. A node must not lead that code to an object that has been
//! cleared, and nothing says when the clearing starts. So from the time that a list is found
//! unreachable until that collection ends, it is either spared or in doubt.
//!
//! Three documented hooks give those times. `tp_finalize` tells of the first time that a storage is
//! found unreachable. It never runs again, so one that survives is given an alarm: a weak reference
//! with a callback. An instance of a subclass has one too, since it can be garbage while its storage
//! is not. The first entry in `gc.callbacks` tells of the end, and is there only while needed.
//!
//! Invariant: the collector clears nothing that a list which is not in doubt leads to.

use super::registry;
use super::storage::Storage;
use super::view::View;
use crate::host::prelude::*;
use crate::py::{Functions, Weak};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Fate {
    #[default]
    Live,
    /// Revived until the collection ends, so its nodes work. That keeps nothing else from being
    /// freed, unless a finalizer has since used the list.
    Spared,
    /// It may be cleared, and its elements too. Its nodes read as detached.
    InDoubt,
}

/// The address of each list that the end of the collection must see to, and its storage if spared.
static FOUND: Guarded<Vec<(usize, Option<Ref<Storage>>)>> = Guarded::new(Vec::new());
/// How many storages are in doubt, so that a node need not ask while none is.
static DOUBTS: Global<usize> = Global::new(0);
/// `gc.callbacks`, and this module's first and last entries for it.
static HOOKS: Guarded<Option<[Obj; 3]>> = Guarded::new(None);
static ALARM_FUNCTION: Global<Option<Functions>> = Global::new(None);

pub fn prepare() -> Res<()> {
    let hook = |is_last| Functions::new(ON_COLLECTION).bind_first(&Obj::bool(is_last)?);
    HOOKS.set(Some([Obj::import(c"gc")?.attr(c"callbacks")?, hook(false)?, hook(true)?]));
    ALARM_FUNCTION.set(Some(Functions::new(ON_ALARM)));
    Ok(())
}

#[inline(always)]
pub fn is_any_in_doubt() -> bool {
    DOUBTS.get() > 0
}

pub fn is_in_doubt(address: usize) -> bool {
    is_any_in_doubt() && registry::ask(address, |it| it.fate.get() == Fate::InDoubt) == Some(true)
}

fn decide(storage: &Storage, fate: Fate) {
    let doubts = |fate| usize::from(fate == Fate::InDoubt);
    DOUBTS.set(DOUBTS.get() + doubts(fate) - doubts(storage.fate.replace(fate)));
}

/// For want of memory. A storage that is never unreachable needs no watching.
fn keep_for_ever(storage: &Ref<Storage>) {
    decide(storage, Fate::Live);
    std::mem::forget(storage.clone());
}

fn watch(storage: &Ref<Storage>, fate: Fate) {
    if FOUND.with(|found| found.try_reserve(1)).is_err() {
        return keep_for_ever(storage);
    }
    decide(storage, fate);
    let entry = (storage.address(), (fate == Fate::Spared).then(|| storage.clone()));
    FOUND.with(|found| found.push(entry));
    // Without the hooks, the storage only stays as it is until a later collection.
    _ = set_hooks(true).or_else(|raised| raised.forgive(exception!(PyExc_BaseException)));
}

pub fn found_unreachable(storage: &Ref<Storage>) {
    if storage.fate.get() == Fate::Live && storage.address() != 0 {
        let leads_to_objects = storage.each_reported(|_| Err(())).is_err();
        watch(storage, if leads_to_objects { Fate::InDoubt } else { Fate::Spared });
    }
}

/// Ends any doubt. Code that reached the list by references alone is a finalizer, or comes after one
/// that revived the list. Either way the list can still be spared.
pub fn vouch_for(storage: &Ref<Storage>) {
    if storage.fate.get() == Fate::InDoubt {
        watch(storage, Fate::Spared);
    }
}

/// The storage is being cleared or freed.
#[inline]
pub fn end(storage: &Storage) {
    storage.alarm.set(None);
    if storage.fate.get() == Fate::InDoubt {
        // Other garbage may own a count, and so keep the list for a little longer.
        if storage.is_sole_owner() {
            call!(mini_list_detach_nodes(storage));
        }
        decide(storage, Fate::Live);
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
        let has_survived = storage.fate.get() != Fate::Live;
        decide(&storage, Fate::Live);
        let watch_again = || {
            if has_survived && !storage.object().is_only_reference() {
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

/// The hook that does the work goes first, where no other entry can make the collector skip it. It
/// cannot take itself out without skipping the next, so a second hook, at the end, takes out both.
fn set_hooks(are_needed: bool) -> Res<()> {
    let Some([callbacks, first, last]) = HOOKS.get() else { return Ok(()) };
    let length = callbacks.list_length()?;
    if !are_needed && (length == 0 || !callbacks.stored_item(length - 1)?.is(&last)) {
        return Ok(());
    }
    for at in (0..length).rev() {
        if callbacks.stored_item(at).map(|entry| entry.is(&first) || entry.is(&last))? {
            callbacks.delete_item(at)?;
        }
    }
    if are_needed {
        callbacks.prepend(&first).and_then(|()| callbacks.append(&last))
    } else {
        Ok(())
    }
}

methods! {
    ON_COLLECTION for Obj;

    /// Tells minilist that no collection is under way. Only the collector may call it.
    fn minilist_collection_hook(is_last, _phase, _info) {
        end_collection();
        if is_last.truth()? { set_hooks(false) } else { Ok(()) }
    }
}

methods! {
    ON_ALARM for Obj;

    /// Tells minilist that a list, or an instance of a subclass, is unreachable.
    fn minilist_alarm(address, reference) {
        let Some(storage) = registry::find(address.to_unsigned()? as usize) else { return Ok(()) };
        match storage.alarm.with(|alarm| alarm.take_if(|alarm| alarm.object().is(reference))) {
            Some(_spent) => found_unreachable(&storage),
            None => watch(&storage, storage.fate.get()),
        }
        Ok(())
    }
}
