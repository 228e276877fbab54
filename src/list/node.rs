//! Nodes: the host's references to single elements.
//!
//! Invariant: whenever host code can run, an attached anchor is in the tree of a live list. A list
//! detaches its anchors as it dies, and destructors are deferred while a draft has any.

use super::{List, adopt, element_position, for_host, gap_position};
use crate::error::{Error, Result, error};
use crate::tree::{Anchor, COLUMNS, Element, Row, Side, Tree, room};
use crate::value::Value;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

const DETACHED: Error = error!(MINI_ERR_DETACHED, "the node's element is no longer in a list");

/// The error for a bad index in a move within one list. `len` still counts the element that moves,
/// since that is the length that the host knows.
#[cold]
fn outside_own_list(index: i64, len: usize) -> Error {
    element_position(index, len).err().unwrap_or(error!(
        MINI_ERR_RANGE,
        "index {} is outside a list of {} once the node's element is taken out", index, len
    ))
}

/// The list of an attached anchor's tree, for work that runs no host code.
fn owner(tree: Tree) -> ManuallyDrop<List> {
    // SAFETY: by the invariant.
    unsafe { List::from_data(List::owner_of(tree)) }
}

#[derive(Clone)]
pub struct Node(pub(super) Anchor);

impl List {
    pub fn check_has_nodes(&self) -> Result<()> {
        let has_none = error!(MINI_ERR_FROZEN, "a snapshot has no nodes or slices");
        if self.tree().is_snapshot() { Err(has_none) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn node(&self, index: i64) -> Result<Node> {
        if !self.is_writable() {
            self.check_has_nodes()?;
            self.check_idle()?;
        }
        Ok(Node(
            self.tree().anchor_at(self.position_of(index)).ok_or_else(|| self.outside(index))??,
        ))
    }

    /// A lasting node is given nothing, since the list's values may be dead.
    pub fn detach_nodes(&self) -> Result<()> {
        if !self.tree().is_snapshot() {
            self.check_idle()?;
            self.tree().detach_anchors(false);
        }
        Ok(())
    }

    pub fn insert_node(&self, index: i64, value: Value) -> Result<Node> {
        self.insert_node_as(index, value, [1; COLUMNS])
    }

    /// The caller has checked the weights.
    pub(super) fn insert_node_as(
        &self,
        index: i64,
        value: Value,
        weights: [i64; COLUMNS],
    ) -> Result<Node> {
        let tree = self.begin_change()?;
        let anchor = tree
            .insert_anchored(gap_position(index, self.len())?, &Row::new(value.raw(), weights))?;
        value.into_raw();
        Ok(Node(anchor))
    }
}

impl Node {
    pub fn into_address(self) -> NonNull<()> {
        self.0.into_address()
    }

    /// # Safety
    /// `address` came from `into_address`, and the result is dropped only to give that count up.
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

    pub fn is_attached(&self) -> bool {
        self.0.is_attached()
    }

    pub fn make_lasting(&self) -> Result<()> {
        self.0.make_lasting().then_some(()).ok_or(DETACHED)
    }

    /// Returns the old value.
    pub fn set(&self, value: Value) -> Result<Value> {
        if let Some(old) = self.0.replace_kept(value.raw()) {
            value.into_raw();
            return Ok(adopt(old));
        }
        let (list, index) = self.locate()?;
        list.set(index, value)
    }

    pub(super) fn list(&self) -> Result<ManuallyDrop<List>> {
        self.0.tree().map(owner).ok_or(DETACHED)
    }

    #[inline(always)]
    pub(super) fn position(&self) -> Result<(Tree, usize)> {
        self.0.position().ok_or(DETACHED)
    }

    /// See `for_host`. Cannot panic.
    pub fn peek<const KEPT: bool>(&self) -> Result<Element> {
        self.0.read().map(for_host::<KEPT>).ok_or(DETACHED)
    }

    /// Cannot panic.
    #[inline(always)]
    pub fn index(&self) -> Result<i64> {
        Ok((self.position()?.1 as i64).wrapping_add(1))
    }

    pub fn weight(&self, column: usize) -> Result<i64> {
        self.0.weight(column).ok_or(DETACHED)
    }

    /// The node's list, and its index there.
    pub fn locate(&self) -> Result<(List, i64)> {
        let (tree, position) = self.position()?;
        Ok((List::clone(&owner(tree)), position as i64 + 1))
    }

    /// The next node on one side, if there is an element there.
    #[inline(always)]
    pub fn neighbour(&self, side: Side) -> Result<Option<Node>> {
        let found = self.0.neighbour(side, |tree| owner(tree).check_idle()).ok_or(DETACHED)?;
        Ok(found?.map(Node))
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

    /// Moves the element to before the position in `to` that `landing` returns. `landing` is told
    /// whether the element is in `to` already, and returns `None` to leave it where it is.
    #[inline]
    fn move_by(
        &self,
        to: &List,
        landing: impl FnOnce(bool) -> Result<Option<usize>>,
    ) -> Result<()> {
        let (source, target) = (self.list()?.begin_change()?, to.begin_change()?);
        let Some(landing) = landing(source == target)? else { return Ok(()) };
        if source != target {
            for column in (source.weighted() | target.weighted()).iter() {
                to.check_total(column, self.weight(column)?.into(), || 0)?;
            }
        }
        Ok(self.0.move_to(target, landing)?)
    }

    /// `index` counts in `to` as it is once this element has been taken out.
    #[inline]
    pub fn move_to(&self, to: &List, index: i64) -> Result<()> {
        self.move_by(to, |is_own| match (is_own, index) {
            // A move to either end does not need the element's position, which is slow to find.
            (_, 1) => Ok(Some(0)),
            (false, _) | (_, 0) => gap_position(index, to.len()).map(Some),
            (true, _) => {
                let (len, (_, own)) = (to.len(), self.position()?);
                let target =
                    gap_position(index, len - 1).map_err(|_| outside_own_list(index, len))?;
                Ok((target != own).then(|| target + usize::from(target > own)))
            }
        })
    }

    pub fn move_beside(&self, side: Side, other: &Node) -> Result<()> {
        let (tree, position) = other.position()?;
        let landing = (self.0 != other.0).then(|| position + usize::from(side == Side::Back));
        self.move_by(&owner(tree), |_| Ok(landing))
    }
}
