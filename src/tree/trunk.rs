//! Linking leaves into the trunk, and unlinking them.

use super::branch::{Branch, Pool};
use super::gate::Writing;
use super::leaf::Leaf;
use super::{FANOUT, LEAF, MIN_LEAF, Side, Tree};
use crate::memory::NoMemory;

impl Branch {
    /// The outermost leaf under child `rank`.
    #[inline]
    pub(super) fn edge_leaf(self, mut rank: usize, side: Side) -> Leaf {
        let mut branch = self;
        while branch.height() > 1 {
            branch = branch.branch(rank);
            rank = branch.edge(side);
        }
        branch.leaf(rank)
    }
}

/// Where a new outermost leaf will go. It is valid until the trunk changes.
pub struct Landing {
    pub side: Side,
    neighbour: Option<Leaf>,
    /// The lowest branch on that edge which has room, and how many full ones are below it.
    host: Option<Branch>,
    full_levels: usize,
}

impl Tree {
    pub(super) fn outermost_inner_leaf(self, side: Side) -> Option<Leaf> {
        self.root().map(|root| root.edge_leaf(root.edge(side), side))
    }

    /// Reserves what `attach` needs. Full branches are left full, so a list that grows at its ends
    /// wastes none.
    #[inline]
    pub(super) fn prepare_landing(self, side: Side, pool: &mut Pool) -> Result<Landing, NoMemory> {
        let neighbour = self.outermost_inner_leaf(side);
        let mut host = neighbour.and_then(|leaf| leaf.as_child().parent()).map(|(host, _)| host);
        let mut full_levels = 0;
        while let Some(full) = host.filter(|host| host.is_full()) {
            host = full.parent().map(|(parent, _)| parent);
            full_levels += 1;
        }
        pool.reserve(full_levels + usize::from(host.is_none()))?;
        Ok(Landing { side, neighbour, host, full_levels })
    }

    /// The work of `attach`. It gives the leaf back, unless others had to change, which may free it.
    #[inline]
    pub(super) fn link(self, landing: Landing, leaf: Writing, pool: &mut Pool) -> Option<Leaf> {
        let Landing { side, neighbour, host, full_levels } = landing;
        assert!(Side::BOTH.into_iter().all(|side| self.end(side) != *leaf));
        leaf.free_idle_tags();
        leaf.slide(Side::Front, 0);
        let leaf = leaf.leave();
        let child = pool.lift(leaf.as_child(), leaf.len(), 0, full_levels);
        let host = host.unwrap_or_else(|| self.raise(pool.take(full_levels + 1)));
        host.insert(if side == Side::Front { 0 } else { host.count() }, child, leaf.len());
        host.as_child().resize(leaf.len() as isize);
        // Only the outermost leaves may be small, and this one no longer is.
        if neighbour.is_some_and(|neighbour| neighbour.len() < MIN_LEAF) {
            let before = self.trunk_len() - leaf.len() - 1;
            self.mend(if side == Side::Front { leaf.len() } else { before });
            return None;
        }
        Some(leaf)
    }

    /// Takes a leaf out of the trunk, with the branches that this empties.
    pub(super) fn unlink(self, leaf: Leaf) {
        let (mut branch, mut rank) = leaf.as_child().parent().expect("the leaf is in the trunk");
        while branch.count() == 1 {
            let above = branch.parent();
            // SAFETY: its only child has left, and the entry for it goes next, unread.
            unsafe { branch.free() };
            let Some(above) = above else {
                self.replace_root(None);
                return;
            };
            (branch, rank) = above;
        }
        branch.remove(rank..rank + 1);
        branch.as_child().resize(-(leaf.len() as isize));
        self.lower();
    }

    /// Puts an empty branch above the root.
    fn raise(self, new_root: Branch) -> Branch {
        if let Some(old) = self.replace_root(Some(new_root)) {
            new_root.insert(0, old.as_child(), old.total());
        }
        new_root
    }

    /// Drops roots whose grandchildren would fit one branch.
    pub(super) fn lower(self) {
        while let Some(root) = self.root().filter(|root| root.height() > 1 && root.count() <= 2) {
            let first = root.branch(0);
            if root.count() == 2 {
                let second = root.branch(1);
                if first.count() + second.count() > FANOUT {
                    return;
                }
                // SAFETY: its parent goes next.
                unsafe { second.dissolve(first) };
            }
            self.replace_root(Some(first));
            // SAFETY: the tree and the old root's one child now point at each other.
            unsafe { root.free() };
        }
    }

    /// Splits a full branch in half, and those above it as needed. No element moves.
    fn make_room_in(self, branch: Branch) -> Result<(), NoMemory> {
        if !branch.is_full() {
            return Ok(());
        }
        let mut pool = Pool::new();
        pool.reserve(1)?;
        match branch.parent() {
            Some((parent, _)) => self.make_room_in(parent)?,
            None => _ = self.raise(Branch::new(branch.height() + 1)?),
        }
        let (parent, rank) = branch.parent().expect("it has been given a parent");
        let sibling = pool.take(branch.height());
        branch.give(Side::Back, FANOUT / 2, sibling);
        parent.insert(rank + 1, sibling.as_child(), 0);
        parent.move_border(rank, sibling.total());
        Ok(())
    }

    /// An unlinked leaf that is ready for `count` of `leaf`'s elements.
    pub(super) fn twin(self, leaf: Leaf, count: usize) -> Result<Writing, NoMemory> {
        let twin = self.new_leaf(LEAF)?;
        match twin.prepare_for(leaf, count) {
            Ok(()) => Ok(twin),
            // SAFETY: the twin was never linked.
            Err(refusal) => Err(refusal).inspect_err(|_| unsafe { twin.leave().free() }),
        }
    }

    /// Moves the back half of a leaf of the trunk into a new one.
    pub(super) fn split(self, leaf: Leaf) -> Result<(), NoMemory> {
        let leaf = self.resize(leaf)?;
        let parent_of_leaf = || leaf.as_child().parent().expect("the leaf is in the trunk");
        self.make_room_in(parent_of_leaf().0)?;
        let (count, (parent, rank)) = (leaf.len() / 2, parent_of_leaf());
        let twin = self.twin(*leaf, count)?;
        leaf.give(Side::Back, count, &twin);
        parent.insert(rank + 1, twin.as_child(), 0);
        parent.move_border(rank, count);
        Ok(())
    }
}
