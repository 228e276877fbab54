//! Snapshots that the collector can live with.
//!
//! The collector would free a live object if two lists reported the one reference that a shared
//! leaf has to it. So this module lets two lists share leaves only if `cycles` reports nothing in
//! them. C code may share any leaf, so a list that it can reach reports nothing while it shares objects.

use super::cycles;
use super::view::View;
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

    pub fn restore(&self, from: &View) -> Res<()> {
        self.turn()?;
        let may_share = from.acyclic().get() && (from.is_shared() || !self.is_shared());
        if self.address() == from.address() || (may_share && from.may_have_snapshots()) {
            return check(call!(mini_list_restore(&*self.storage()?, from)));
        }
        let elements = self.admit_all(from.duplicate()?)?;
        match call!(mini_list_splice(self, 1_i64, self.len(), &elements, Null)) {
            // Only a restore, which copies once more, takes weights whose total is past the limit.
            MINI_ERR_LIMIT => check(call!(mini_list_restore(self, &elements))),
            status => check(status),
        }
    }

    /// A new list of the elements, with their weights.
    pub fn duplicate(&self) -> Res<List> {
        make!(mini_list_sublist(self, 1_i64, 0_i64)).get()
    }
}
