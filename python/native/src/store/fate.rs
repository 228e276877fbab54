//! Keeping nodes, which do not own their list, out of garbage that is being cleared.
//!
//! The collector finds what is unreachable, runs its finalizers, and clears what they did not
//! revive. Clearing can run any code. A node must not lead that code to an object that has been
//! cleared, and nothing says when the clearing starts. So from the time that a list is found
//! unreachable until that collection ends, it is either spared or in doubt.
//!
//! Three documented hooks give those times. `tp_finalize` tells of the first time that a storage is
//! found unreachable. It never runs again, so one that survives is given an alarm: a weak reference
//! with a callback. An entry in `gc.callbacks` tells of the end, and is there only while needed.
//!
//! Invariant: the collector clears nothing that a list which is not in doubt leads to.

use super::registry;
use super::storage::Storage;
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

/// What the end of the collection must see to.
enum Found {
    Spared(Ref<Storage>),
    InDoubt(usize),
}

static FOUND: Guarded<Vec<Found>> = Guarded::new(Vec::new());
/// How many storages are in doubt, so that a node need not ask while none is.
static DOUBTS: Global<usize> = Global::new(0);
/// `gc.callbacks`, and this module's entry for it.
static HOOK: Guarded<Option<(Obj, Obj)>> = Guarded::new(None);
static ALARM_FUNCTION: Global<Option<Functions>> = Global::new(None);

pub fn prepare() -> Res<()> {
    let callbacks = Obj::import(c"gc")?.attr(c"callbacks")?;
    HOOK.set(Some((callbacks, Functions::new(ON_COLLECTION).bind_first(&Obj::none())?)));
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
    let entry = match fate {
        Fate::InDoubt => Found::InDoubt(storage.address()),
        _ => Found::Spared(storage.clone()),
    };
    FOUND.with(|found| found.push(entry));
    // Without the hook, the storage only stays as it is until a later collection.
    _ = add_hook().or_else(|raised| raised.forgive(exception!(PyExc_BaseException)));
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

fn set_alarm(storage: &Ref<Storage>) -> Res<()> {
    let address = Obj::unsigned(storage.address() as u64)?;
    let callback =
        ALARM_FUNCTION.get().map(|function| function.bind_first(&address)).transpose()?;
    storage.alarm.set(Some(Weak::new(storage, callback.as_ref())?));
    Ok(())
}

/// Whatever is still here once the collection is over has survived it.
fn end_collection() {
    while let Some(found) = FOUND.with(Vec::pop) {
        let survivor = match found {
            Found::Spared(storage) => Some(storage),
            Found::InDoubt(at) => registry::find(at).filter(|it| it.fate.get() == Fate::InDoubt),
        };
        let Some(storage) = survivor else { continue };
        decide(&storage, Fate::Live);
        if !storage.object().is_only_reference()
            && let Err(raised) = set_alarm(&storage)
        {
            _ = raised.forgive(exception!(PyExc_BaseException));
            keep_for_ever(&storage);
        }
    }
    FOUND.set(Vec::new());
}

fn add_hook() -> Res<()> {
    let Some((callbacks, hook)) = HOOK.get() else { return Ok(()) };
    for at in (0..callbacks.list_length()?).rev() {
        if callbacks.stored_item(at)?.is(&hook) {
            return Ok(());
        }
    }
    callbacks.append(&hook)
}

/// The collector is stepping through the callbacks, so taking out any but the last would skip one.
fn remove_hook() -> Res<()> {
    let Some((callbacks, hook)) = HOOK.get() else { return Ok(()) };
    let last = callbacks.list_length()? - 1;
    if last >= 0 && callbacks.stored_item(last)?.is(&hook) {
        callbacks.delete_item(last)
    } else {
        Ok(())
    }
}

methods! {
    ON_COLLECTION for Obj;

    /// Tells minilist that no collection is under way. Only the collector may call it.
    fn minilist_collection_hook(_, _phase, _info) {
        end_collection();
        remove_hook()
    }
}

methods! {
    ON_ALARM for Obj;

    /// Tells minilist that a list is unreachable once more.
    fn minilist_alarm(address, reference) {
        let is_this = |alarm: &mut Weak<Storage>| alarm.object().is(reference);
        if let Some(storage) = registry::find(address.to_unsigned()? as usize)
            && let Some(_spent) = storage.alarm.with(|alarm| alarm.take_if(is_this))
        {
            found_unreachable(&storage);
        }
        Ok(())
    }
}
