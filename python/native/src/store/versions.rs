//! Snapshots that the collector can live with.
//!
//! The collector would free a live object if two lists reported the one reference that a shared
//! leaf has to it. So this module lets two lists share leaves only if `cycles` reports nothing in
//! them. C code may share any leaf, so a list that it can reach reports nothing while it shares objects.

use super::view::View;
use super::{cycles, tags};
use crate::host::prelude::*;

pub(super) fn shares_objects(list: &List) -> bool {
    call!(mini_list_shared_kinds(list)) & (1 << MINI_KIND_OBJECT) != 0
}

impl View {
    /// Whether a snapshot that has just been taken of this list may keep the leaves that it shares.
    fn may_share_with(&self, snapshot: &List) -> bool {
        // It shares every element, unless it is so short that it shares none.
        let has_objects =
            || shares_objects(snapshot) || call!(mini_list_shared_kinds(snapshot)) == 0;
        self.acyclic().get()
            || !has_objects()
            || (!self.is_shared() && cycles::reported(snapshot, 0).next().is_none())
    }

    pub fn snapshot(this: &Ref<View>) -> Res<Ref<View>> {
        if call!(mini_list_is_frozen(&**this)) {
            return Ok(this.clone());
        }
        if !this.acyclic().get() {
            py::find_decimal()?;
        }
        let mut is_acyclic = false;
        let version = this.split_off(|| {
            let snapshot = make!(mini_list_snapshot(this.turn()?)).get()?;
            is_acyclic = this.may_share_with(&snapshot);
            match is_acyclic && snapshot.address() != this.address() {
                true => Ok(snapshot),
                false => make!(mini_list_snapshot(&this.duplicate()?)).get(),
            }
        })?;
        version.acyclic().0.set(is_acyclic);
        this.acyclic().0.set(is_acyclic && !this.is_shared());
        Ok(version)
    }

    /// Whether this list may come to share the leaves of another.
    fn may_take_leaves_of(&self, from: &View) -> bool {
        let may_share = from.acyclic().get() && (from.is_shared() || !self.is_shared());
        self.address() == from.address() || (may_share && from.may_have_snapshots())
    }

    pub fn restore(&self, from: &View) -> Res<()> {
        if self.turn()?.may_take_leaves_of(from) {
            return check(call!(mini_list_restore(&*self.storage()?, from)));
        }
        let elements = self.admit_all(from.duplicate()?)?;
        match call!(mini_list_splice(self, 1_i64, self.len(), &elements, Null)) {
            // Only a restore, which copies once more, takes weights whose total is past the limit.
            MINI_ERR_LIMIT => check(call!(mini_list_restore(self, &elements))),
            status => check(status),
        }
    }

    pub fn revert(&self, from: &View) -> Res<()> {
        let may_share = self.turn()?.may_take_leaves_of(from);
        let are_mixed = tags::are_mixed(&self.lend(), &from.lend())?;
        if may_share && !are_mixed {
            return check(call!(mini_list_revert(&*self.storage()?, from)));
        }
        let elements = self.admit_all(from.duplicate()?)?;
        // Admitting gives a shared list's tag to all the elements, and not only to those that differ.
        if are_mixed || self.is_shared() {
            tags::unify(&self.lend(), self.is_shared())?;
            tags::unify(&elements, self.is_shared())?;
        }
        check(call!(mini_list_revert(self, &elements)))
    }

    /// The library's tuples for the ranges that differ.
    pub fn diff(&self, to: &View) -> Res<List> {
        if !tags::are_mixed(&self.lend(), &to.lend())? {
            return make!(mini_list_diff(self, to)).get();
        }
        let (old, new) = (self.duplicate()?, to.duplicate()?);
        tags::unify(&old, false).and_then(|()| tags::unify(&new, false))?;
        make!(mini_list_diff(&old, &new)).get()
    }

    /// A new list of the elements, with their weights.
    pub fn duplicate(&self) -> Res<List> {
        make!(mini_list_sublist(self, 1_i64, 0_i64)).get()
    }
}
