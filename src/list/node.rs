//! Nodes: the host's references to single elements.
//!
//! Invariant: a `Node` owns one count of its anchor. Whenever host code can run, an attached anchor
//! is in a live list's tree. A list detaches its anchors as it dies, and destructors are deferred
//! while a draft has any.

use super::{List, element_position, for_host, gap_position};
use crate::error::{Error, Result, error};
use crate::tree::{Anchor, Element, Place, Side, Tree, room};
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

/// The list of an attached anchor's tree, for work that runs no host code.
#[inline(always)]
fn owner(tree: Tree) -> ManuallyDrop<List> {
    // SAFETY: by the invariant.
    unsafe { List::from_data(List::owner_of(tree)) }
}

pub struct Node(Anchor);

impl List {
    #[inline]
    pub fn check_has_nodes(&self) -> Result<()> {
        let has_none = error!(MINI_ERR_FROZEN, "a snapshot has no nodes or slices");
        if self.tree().is_snapshot() { Err(has_none) } else { Ok(()) }
    }

    pub fn node(&self, index: i64) -> Result<Node> {
        if !self.is_writable() {
            self.check_has_nodes()?;
            self.check_idle()?;
        }
        let found = self.tree().find(self.position_of(index)).ok_or_else(|| self.outside(index))?;
        Ok(Node::of(found.place().make_anchor(None)?))
    }

    pub fn detach_nodes(&self) -> Result<()> {
        if !self.tree().is_snapshot() {
            self.check_idle()?;
            self.tree().detach_anchors(|_| {});
        }
        Ok(())
    }

    pub fn insert_node(&self, index: i64, value: Value) -> Result<Node> {
        self.insert_node_as(index, value, 1)
    }

    /// The caller has checked the weight.
    pub(super) fn insert_node_as(&self, index: i64, value: Value, weight: i64) -> Result<Node> {
        let tree = self.begin_change()?;
        let anchor = tree.insert_anchored(gap_position(index, self.len())?, value.raw(), weight)?;
        value.into_raw();
        Ok(Node::of(anchor))
    }
}

impl Node {
    /// The caller has the anchor's list alone.
    #[inline]
    fn of(anchor: Anchor) -> Node {
        anchor.take();
        Node(anchor)
    }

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

    pub fn set_room(size: usize) -> Result<()> {
        let size = u16::try_from(size).map_err(|_| {
            error!(MINI_ERR_LIMIT, "a node has room for 65535 bytes at most, not {unsigned}", size)
        })?;
        let too_late = error!(MINI_ERR_BUSY, "the room in a node is already fixed");
        room::choose(size).then_some(()).ok_or(too_late)
    }

    pub fn room(&self) -> Option<NonNull<u8>> {
        self.0.room()
    }

    #[inline(always)]
    fn place(&self) -> Result<Place> {
        self.0.place().ok_or(DETACHED)
    }

    /// See `for_host`. Cannot panic.
    #[inline(always)]
    pub fn peek<const KEPT: bool>(&self) -> Result<Element> {
        Ok(for_host::<KEPT>(self.place()?.read()))
    }

    /// Cannot panic.
    #[inline(always)]
    pub fn index(&self) -> Result<i64> {
        Ok((self.place()?.position().1 as i64).wrapping_add(1))
    }

    pub fn weight(&self) -> Result<i64> {
        Ok(self.place()?.weight())
    }

    pub fn offset(&self) -> Result<i64> {
        let (tree, position) = self.place()?.position();
        Ok(tree.offset(position))
    }

    pub fn set_weight(&self, weight: i64) -> Result<()> {
        let place = self.place()?;
        owner(place.tree()).set_weight_at(|| Ok(place), weight)
    }

    /// The node's list, and its index there.
    #[inline]
    pub fn locate(&self) -> Result<(List, i64)> {
        let (tree, position) = self.place()?.position();
        Ok((List::clone(&owner(tree)), position as i64 + 1))
    }

    /// The next node on one side, if there is an element there.
    #[inline(always)]
    pub fn neighbour(&self, side: Side) -> Result<Option<Node>> {
        let Some(place) = self.place()?.step(side) else { return Ok(None) };
        owner(place.tree()).check_idle()?;
        Ok(Some(Node::of(place.make_anchor(Some((self.0, side)))?)))
    }

    pub fn insert(&self, side: Side, value: Value, wants_node: bool) -> Result<Option<Node>> {
        let (list, index) = self.locate()?;
        let index = index + i64::from(side == Side::Back);
        if wants_node {
            list.insert_node(index, value).map(Some)
        } else {
            list.insert(index, value).map(|()| None)
        }
    }

    /// Moves the element to before the position in `to` that `landing` gives, if it gives one. That
    /// is told the element's place, if it is in `to`.
    #[inline(always)]
    fn move_by(
        &self,
        to: &List,
        landing: impl FnOnce(Option<Place>) -> Result<Option<usize>>,
    ) -> Result<()> {
        let place = self.0.place_for_move().ok_or(DETACHED)?;
        let (source, target) = (owner(place.tree()).begin_change()?, to.begin_change()?);
        let Some(landing) = landing((source == target).then_some(place))? else { return Ok(()) };
        if source != target {
            to.check_total(place.weight().into())?;
        }
        Ok(source.move_anchored(place, self.0, target, landing)?)
    }

    /// `index` counts in `to` without this element.
    #[inline(always)]
    pub fn move_to(&self, to: &List, index: i64) -> Result<()> {
        self.move_by(
            to,
            #[inline(always)]
            |own| match (own, index) {
                // The ends need no position, which would wait on the whole way up the tree.
                (_, 1) => Ok(Some(0)),
                (None, _) | (_, 0) => gap_position(index, to.len()).map(Some),
                (Some(own), _) => {
                    let (len, (_, own)) = (to.len(), own.position());
                    let target =
                        gap_position(index, len - 1).map_err(|_| outside_own_list(index, len))?;
                    Ok((target != own).then(|| target + usize::from(target > own)))
                }
            },
        )
    }

    pub fn move_beside(&self, side: Side, other: &Node) -> Result<()> {
        let (tree, position) = other.place()?.position();
        let landing = (self.0 != other.0).then(|| position + usize::from(side == Side::Back));
        self.move_by(&owner(tree), |_| Ok(landing))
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
