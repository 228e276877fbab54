//! Which lists C code can reach, and keeping private values out of those.
//!
//! A list is converted when it is handed over. Whatever enters it later goes through `admit` or one
//! of its relatives, after the wait for the list and before any more Python code can run.

use super::registry;
use super::storage::Storage;
use crate::host::direct;
use crate::host::prelude::*;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Sharing {
    #[default]
    Private,
    /// It was handed over during a call, when it could not change. So it may hold private values.
    Pending,
    Shared,
}

/// Saves a node from looking up its list in a program that shares none.
static IS_ANY_SHARED: Global<bool> = Global::new(false);

#[inline(always)]
pub fn is_any_shared() -> bool {
    IS_ANY_SHARED.get()
}

impl Sharing {
    /// A list without a storage is C's.
    pub fn at(address: usize) -> Sharing {
        registry::ask(address, |storage| storage.sharing.get()).unwrap_or(Sharing::Shared)
    }
}

pub fn is_shared(address: usize) -> bool {
    address != 0 && Sharing::at(address) != Sharing::Private
}

/// Shows `visit` the index of each private value, and the value.
fn each_private<E>(list: &List, visit: impl Fn(i64, &Value) -> Result<(), E>) -> Result<(), E> {
    let (mut walker, mut positions) = (Walker::default(), walker::everywhere());
    while let Some(value) = walker.next_where(list, &mut positions, |it| it >= MINI_KIND_STRING) {
        if direct::is_private(&value) {
            visit(positions.start, &value)?;
        }
    }
    Ok(())
}

fn has_private(list: &List) -> bool {
    each_private(list, |_, _| Err(())).is_err()
}

/// Replaces each private value with an equal one. Nodes stay, and no Python code runs.
#[inline(never)]
fn make_shareable(list: &List) -> Res<()> {
    each_private(list, |index, it| check(call!(mini_list_set(list, index, &it.shareable()?, Null))))
}

impl Storage {
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.sharing.get() != Sharing::Private
    }

    #[inline]
    pub(super) fn set_sharing(&self, sharing: Sharing) {
        self.sharing.set(sharing);
        if self.is_shared() {
            IS_ANY_SHARED.set(true);
            self.acyclic.0.set(self.acyclic.get() && call!(mini_list_is_frozen(self)));
        }
    }

    /// Gives the form that this list keeps to each element of one that is about to give them up.
    #[inline]
    pub fn admit_all(&self, items: &List) -> Res<()> {
        self.acyclic.admit_from(items, 0);
        if self.is_shared() { make_shareable(items) } else { Ok(()) }
    }

    /// Readies the elements of `source` to move here with their nodes.
    pub fn prepare_take(&self, source: &Storage) -> Res<()> {
        match source.sharing.get() {
            Sharing::Private if self.is_shared() => make_shareable(&source.lend()),
            Sharing::Private => Ok(()),
            _ if source.len() == 0 => Ok(()),
            Sharing::Shared => self.share(),
            Sharing::Pending => self.share().map(|()| self.set_sharing(Sharing::Pending)),
        }
    }

    /// Makes the list one that C code may reach, unless it is constant. No Python code runs.
    pub(super) fn share(&self) -> Res<()> {
        let list = self.lend();
        let (is_frozen, is_held) =
            (call!(mini_list_is_frozen(self)), turns::is_held(self.address()));
        let is_ours_alone = match self.sharing.get() {
            Sharing::Shared => return Ok(()),
            Sharing::Private if is_frozen && has_private(&list) => return Ok(()),
            Sharing::Private => true,
            Sharing::Pending => self.is_sole_owner(),
        };
        if is_ours_alone && !is_frozen && !is_held {
            make_shareable(&list)?;
        } else if (is_held && !is_frozen) || has_private(&list) {
            // The call that holds the list may have private values still to write.
            direct::expose_private_values();
            self.set_sharing(Sharing::Pending);
            return Ok(());
        }
        self.set_sharing(Sharing::Shared);
        Ok(())
    }

    /// The storage whose list C code may be given: this one, or the twin of a constant one.
    pub(super) fn for_c(this: &Ref<Storage>) -> Res<Ref<Storage>> {
        if let Some(twin) = this.twin.get() {
            return Ok(twin);
        }
        this.share()?;
        if this.is_shared() {
            return Ok(this.clone());
        }
        let copy = make!(mini_list_from(&this.value())).get()?;
        make_shareable(&copy)?;
        check(call!(mini_list_freeze(&copy)))?;
        let twin = Storage::new(copy)?;
        twin.set_sharing(Sharing::Shared);
        this.twin.set(Some(twin.clone()));
        Ok(twin)
    }
}

/// Elements are about to enter a list from a shared one, and C code may follow them by their nodes.
pub fn share_destination(address: usize) -> Res<()> {
    match registry::find(address) {
        Some(storage) => storage.share(),
        // Its storage is waiting to be freed, or it has none.
        None => {
            direct::expose_private_values();
            Ok(())
        }
    }
}
