//! Nodes: the host's references to single elements.
//!
//! Invariant: a `Node` owns one count of its anchor. An attached anchor is in a live list's tree,
//! since a list detaches its anchors as it dies and drafts never claim any.

use super::{List, element_position, gap_position, lend};
use crate::error::{Error, Result, error};
use crate::tree::{Anchor, Place, Side};
use crate::value::Value;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

const DETACHED: Error = error!(MINI_ERR_DETACHED, "the node's element is no longer in a list");

/// The host knows the length with the moving element still in it.
#[cold]
fn outside_own_list(index: i64, len: usize) -> Error {
    element_position(index, len).err().unwrap_or(error!(
        MINI_ERR_RANGE,
        "index {} is outside a list of {} once the node's element is taken out", index, len
    ))
}

pub struct Node(Anchor);

impl List {
    pub fn node(&self, index: i64) -> Result<Node> {
        self.check_idle()?;
        let anchor = self.tree().anchor(element_position(index, self.len())?)?;
        anchor.retain();
        Ok(Node(anchor))
    }
}

impl Node {
    pub fn into_address(self) -> NonNull<()> {
        ManuallyDrop::new(self).0.address()
    }

    /// # Safety
    /// `address` came from `into_address`, and the result is dropped only to give that count up.
    #[inline]
    pub unsafe fn from_address(address: NonNull<()>) -> ManuallyDrop<Node> {
        // SAFETY: the host's count keeps the anchor alive.
        ManuallyDrop::new(Node(unsafe { Anchor::from_address(address) }))
    }

    #[inline]
    fn place(&self) -> Result<Place> {
        self.0.place().ok_or(DETACHED)
    }

    #[inline]
    pub fn get(&self) -> Result<Value> {
        Ok(lend(self.place()?.read()).keep())
    }

    /// Cannot panic.
    #[inline(always)]
    pub fn index(&self) -> Result<i64> {
        Ok((self.place()?.position().1 as i64).wrapping_add(1))
    }

    /// The node's list, and its index there.
    #[inline]
    pub fn locate(&self) -> Result<(List, i64)> {
        let (tree, position) = self.place()?.position();
        // SAFETY: by the invariant.
        Ok((List::clone(&*unsafe { List::from_data(List::owner_of(tree)) }), position as i64 + 1))
    }

    /// The node `step` places on, if there is an element there.
    pub fn neighbour(&self, step: i64) -> Result<Option<Node>> {
        let (list, index) = self.locate()?;
        (1..=list.len() as i64)
            .contains(&(index + step))
            .then(|| list.node(index + step))
            .transpose()
    }

    /// Inserts so that the value is `offset` places after this node's present index.
    pub fn insert(&self, offset: i64, value: Value, wants_node: bool) -> Result<Option<Node>> {
        let (list, index) = self.locate()?;
        list.insert(index + offset, value)?;
        let node = wants_node.then(|| list.node(index + offset)).transpose();
        node.inspect_err(|_| _ = list.delete(index + offset))
    }

    /// `index` counts in `to` without this element.
    #[inline]
    pub fn move_to(&self, to: &List, index: i64) -> Result<()> {
        let place = self.0.place_for_move().ok_or(DETACHED)?;
        let (tree, position) = place.position();
        // SAFETY: by the invariant, and no host code runs while the list is borrowed.
        let list = unsafe { List::from_data(List::owner_of(tree)) };
        let (source, target) = (list.begin_change()?, to.begin_change()?);
        let side = if index == 1 { Side::Front } else { Side::Back };
        if matches!(index, 0 | 1) && source.try_move_to_end(place, self.0, target, side) {
            return Ok(());
        }
        let landing =
            gap_position(index, to.len() - usize::from(source == target)).map_err(|error| {
                if source == target { outside_own_list(index, to.len()) } else { error }
            })?;
        Ok(source.move_from(place, position, Some(self.0), target, landing)?)
    }
}

impl Clone for Node {
    fn clone(&self) -> Node {
        self.0.retain();
        Node(self.0)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // SAFETY: this node owned a count.
        unsafe { self.0.release() }
    }
}
