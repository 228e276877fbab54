//! Snapshots of a list, and going back to one.

use super::List;
use crate::error::Result;
use crate::tree::Foresee;
use crate::value::defer_destructors;

impl List {
    /// Taking one moves no element, so spans and lent values of the list stay valid.
    pub fn snapshot(&self) -> Result<List> {
        if self.tree().is_snapshot() {
            return Ok(self.clone());
        }
        self.check_idle()?;
        let snapshot = List::empty()?;
        self.tree().snapshot_into(snapshot.tree())?;
        snapshot.freeze();
        [self, &snapshot].into_iter().for_each(List::note_sharing);
        Ok(snapshot)
    }

    /// The caller owns a count of both lists.
    pub fn restore(&self, from: &List) -> Result<()> {
        self.check_writable()?;
        if from.address() == self.address() {
            return Ok(());
        }
        if !from.tree().holds_frozen() {
            return self.replace(0..self.len(), &from.sublist(0..from.len())?);
        }
        self.note_sharing();
        let _deferral = defer_destructors();
        self.begin_change()?.restore(from.tree())
    }

    /// `restore`, with each node going where `foresee` says.
    pub fn revert(&self, from: &List, foresee: Foresee<'_>) -> Result<()> {
        self.check_writable()?;
        if from.address() == self.address() {
            return Ok(());
        }
        let _deferral = defer_destructors();
        // The tree has made plans by the time that it asks, so neither list may change then.
        let foresee: Foresee<'_> = &|shared, positions| {
            let _busy = (self.read(), from.read());
            foresee(shared, positions)
        };
        if !from.tree().holds_frozen() {
            let copy = from.sublist(0..from.len())?;
            return self.begin_change()?.revert_to_copy(from.tree(), copy.tree(), foresee);
        }
        self.note_sharing();
        self.begin_change()?.revert(from.tree(), foresee)
    }

    /// Whether another list holds the element at `position` too, with one count between them.
    pub fn is_shared_at(&self, position: usize) -> bool {
        self.may_share() && self.tree().is_shared_at(position)
    }

    /// The bit `1 << kind` for each kind of element that another list holds too. It does not read a
    /// list that has had no part in a snapshot, so a collector may ask while that one is written.
    pub fn shared_kinds(&self) -> u64 {
        if self.may_share() { self.tree().shared_kinds().mask() } else { 0 }
    }
}
