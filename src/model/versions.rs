//! Snapshots, and going back to them, done to the lists and to their models.

use super::c::*;
use super::changes::Source;
use super::world::{Element, World};
use std::ptr::null_mut;

#[derive(Clone, Copy, Debug)]
pub enum VersionCall {
    Snapshot,
    ReleaseSnapshot(usize),
    Restore(Source),
    /// Compares the two first.
    Revert(Source),
}

impl World {
    /// New elements, which no node follows, with the same values and weights.
    pub fn copies(&mut self, elements: &[Element]) -> Vec<Element> {
        elements
            .iter()
            .map(|old| Element { weights: old.weights, ..self.element(old.item) })
            .collect()
    }

    pub fn call_version(&mut self, a: usize, call: VersionCall) {
        let (list, mut made) = (self.lists[a], null_mut());
        match call {
            VersionCall::Snapshot => {
                if self.call(MINI_OK, || mini_list_snapshot(list, &mut made)) {
                    assert_eq!(mini_list_freeze(made), MINI_ERR_FROZEN);
                    self.snapshots.push((made, self.model[a].clone()));
                }
            }
            VersionCall::ReleaseSnapshot(number) => {
                let (snapshot, _) = self.snapshots.remove(number);
                self.must(|| {
                    mini_list_release(snapshot);
                    MINI_OK
                });
            }
            VersionCall::Restore(from) => {
                let other = self.source(from).0;
                if self.call(MINI_OK, || mini_list_restore(list, other)) && list != other {
                    let wanted = self.source(from).1.to_vec();
                    let copies = self.copies(&wanted);
                    self.replace_all(a, copies);
                }
            }
            VersionCall::Revert(from) => {
                self.compare(Source::List(a), from);
                self.revert(a, from);
            }
        }
    }
}
