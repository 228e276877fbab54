//! The handle of a node, which leads to a list without owning it.

use super::storage::Storage;
use super::{cycles, fate, registry, sharing};
use crate::host::prelude::*;
use std::ffi::c_void;

/// It is null for an empty slice.
#[derive(Default)]
pub struct Follower(Owned<mini_node>);

/// Tells the list at an address of a value that is about to enter it.
#[inline(always)]
fn announce(value: &Value, address: impl FnOnce() -> usize) {
    if cycles::may_lie_on_cycle(value) {
        registry::ask(address(), |storage| storage.acyclic.0.set(false));
    }
}

impl Follower {
    #[inline(always)]
    pub fn new(handle: Owned<mini_node>) -> Follower {
        Follower(handle)
    }

    /// The same for all handles of one element.
    pub fn identity(&self) -> usize {
        self.0.address()
    }

    #[inline(always)]
    pub fn room(&self) -> *mut c_void {
        call!(mini_node_room(&self.0))
    }

    fn actual_list_address(&self) -> usize {
        make!(mini_node_list(&self.0)).made.address()
    }

    /// 0 if the node is detached, or must read as if it were.
    pub fn list_address(&self) -> usize {
        let address = self.actual_list_address();
        if fate::is_in_doubt(address) { 0 } else { address }
    }

    /// The handle, for one call that is made before any Python code can run.
    #[inline(always)]
    pub fn handle(&self) -> Res<&Owned<mini_node>> {
        if fate::may_any_be_in_doubt() || sharing::is_any_shared() {
            self.refuse_if_gone()?;
        }
        Ok(&self.0)
    }

    /// A node that C code has made lasting still has a value. It is refused all the same, or it could
    /// be given a private one, which C code must not see.
    #[inline(never)]
    fn refuse_if_gone(&self) -> Res<()> {
        if self.identity() != 0 && !call!(mini_node_is_attached(&self.0)) {
            return Err(errors::DETACHED.raise("the node's element is no longer in a list"));
        }
        match fate::is_in_doubt(self.actual_list_address()) {
            true => Err(errors::DETACHED.raise("the collector has found the list unreachable")),
            false => Ok(()),
        }
    }

    /// The owner of the node's list. A call that may run Python code keeps it meanwhile, or the list
    /// could outlive it and be taken for one of C's.
    pub fn storage(&self) -> Res<Ref<Storage>> {
        Storage::of(make!(mini_node_list(self.handle()?)).get()?)
    }

    /// Waits until the node's list may be written.
    #[inline(always)]
    pub fn turn(&self) -> Res<&Owned<mini_node>> {
        turns::wait_for(|| [self.list_address()])?;
        self.handle()
    }

    /// Whether C code may reach the node's list.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        sharing::is_any_shared() && sharing::is_shared(self.list_address())
    }

    /// As `View::admit`, for the node's list.
    #[inline(always)]
    pub fn admit(&self, value: Value) -> Res<Value> {
        self.turn()?;
        announce(&value, || self.list_address());
        if self.is_shared() { value.shareable() } else { Ok(value) }
    }

    /// Readies the element to move into the list at an address. The caller has waited for both.
    #[inline(always)]
    pub fn prepare_move(&self, to: impl Fn() -> usize) -> Res<()> {
        if let Ok(value) = make!(mini_node_peek(self.handle()?)).lent() {
            announce(&value, &to);
        }
        if sharing::is_any_shared() { self.cross_over(to()) } else { Ok(()) }
    }

    #[inline(never)]
    fn cross_over(&self, to: usize) -> Res<()> {
        match (self.is_shared(), sharing::is_shared(to)) {
            (true, false) => sharing::share_destination(to),
            (_, true) => {
                let value = make!(mini_node_get(self.handle()?)).get()?.shareable()?;
                check(call!(mini_node_set(self.handle()?, &value, Null)))
            }
            (false, false) => Ok(()),
        }
    }
}
