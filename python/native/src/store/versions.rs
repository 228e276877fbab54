//! Snapshots that the collector can live with.
//!
//! The collector would free a live object if two lists reported the one reference that a shared
//! leaf has to it. So this module never lets two lists share a leaf that holds objects. If C code
//! does, neither list reports anything meanwhile.

use super::view::View;
use crate::host::prelude::*;

pub(super) fn shares_objects(list: &List) -> bool {
    call!(mini_list_shared_kinds(list)) & (1 << MINI_KIND_OBJECT) != 0
}

impl View {
    pub fn snapshot(this: &Ref<View>) -> Res<Ref<View>> {
        if call!(mini_list_is_frozen(&**this)) {
            return Ok(this.clone());
        }
        let mut is_shareable = true;
        let view = this.split_off(|| {
            let snapshot = make!(mini_list_snapshot(this.turn()?)).get()?;
            is_shareable = !shares_objects(&snapshot) && snapshot.address() != this.address();
            match is_shareable {
                true => Ok(snapshot),
                false => make!(mini_list_snapshot(&this.duplicate()?)).get(),
            }
        })?;
        view.storage()?.is_shareable.set(is_shareable);
        Ok(view)
    }

    pub fn restore(&self, from: &View) -> Res<()> {
        let (storage, source) = (self.turn()?.storage()?, from.storage()?);
        if self.address() == from.address()
            || (source.is_shareable.get() && (source.is_shared() || !storage.is_shared()))
        {
            return check(call!(mini_list_restore(self, from)));
        }
        let elements = self.admit_all(from.duplicate()?)?;
        self.replace(1, self.len(), Some(&elements))
    }

    /// A new list of the elements, with their weights.
    pub fn duplicate(&self) -> Res<List> {
        make!(mini_list_sublist(self, 1_i64, 0_i64)).get()
    }
}
