//! Linking leaves into the trunk, and unlinking them.
#![forbid(unsafe_code)]

use super::branch::{Branch, Child, Piece, Pool};
use super::gate::{NewLeaf, Reshaping, Resizing};
use super::leaf::{Leaf, Loose};
use super::{ColumnSet, FANOUT, LEAF, MIN_LEAF, Side, Tree};
use crate::memory::NoMemory;

impl Branch {
    /// The outermost leaf under child `rank`.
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

    /// The columns of weights that the trunk may use.
    pub(super) fn summed(self) -> ColumnSet {
        self.root().map_or(ColumnSet::NONE, Branch::summed)
    }

    /// Reserves what `attach` needs, for some or all of the end on that side. Full branches are left
    /// full, so a list that grows at its ends wastes no room in them.
    pub(super) fn prepare_landing(self, side: Side, pool: &mut Pool) -> Result<Landing, NoMemory> {
        let neighbour = self.outermost_inner_leaf(side);
        let mut host = neighbour.and_then(|leaf| leaf.head().parent()).map(|(host, _)| host);
        let mut full_levels = 0;
        while let Some(full) = host.filter(|host| host.is_full()) {
            host = full.parent().map(|(parent, _)| parent);
            full_levels += 1;
        }
        let columns = self.end(side).weights().in_use();
        match host {
            Some(host) => {
                host.accept_sums(columns).and_then(|()| pool.reserve(full_levels, columns))
            }
            None => pool.reserve(full_levels + 1, columns | self.summed()),
        }?;
        Ok(Landing { side, neighbour, host, full_levels })
    }

    /// A new leaf that is ready for `count` of `leaf`'s elements.
    pub(super) fn twin(self, leaf: Leaf, count: usize) -> Result<NewLeaf, NoMemory> {
        let twin = self.new_leaf(LEAF)?;
        twin.prepare_for(leaf, count).map(|()| twin)
    }
}

impl Reshaping {
    /// `attach`, without telling the directory. It returns the leaf, or `None` if a small neighbour
    /// had to be mended, since that may have merged the leaf away.
    pub(super) fn link(&self, landing: Landing, leaf: Resizing, pool: &mut Pool) -> Option<Leaf> {
        let Landing { side, neighbour, host, full_levels } = landing;
        assert!(Side::BOTH.into_iter().all(|side| self.end(side) != **leaf));
        leaf.free_idle_tags();
        leaf.slide(Side::Front, 0);
        let leaf = leaf.skip_settling();
        let child = pool.lift(Child::Leaf(leaf), leaf.len(), full_levels);
        let host = host.unwrap_or_else(|| self.raise(pool.take(full_levels + 1)));
        host.insert(if side == Side::Front { 0 } else { host.count() }, child, leaf.len());
        host.head().resize(leaf.len() as isize);
        // Only the outermost leaves may be small, and the neighbour is no longer one of those.
        if neighbour.is_some_and(|neighbour| neighbour.len() < MIN_LEAF) {
            let before = self.trunk_len() - leaf.len() - 1;
            self.mend(if side == Side::Front { leaf.len() } else { before });
            return None;
        }
        Some(leaf)
    }

    /// Takes a leaf out of the trunk, with the branches that this empties.
    pub(super) fn unlink(&self, leaf: Leaf) -> Loose {
        let (mut branch, rank) = leaf.head().parent().expect("the leaf is in the trunk");
        let leaf = branch.take_leaf(rank);
        branch.head().resize(-(leaf.len() as isize));
        while branch.count() == 0 {
            let Some((parent, rank)) = branch.parent() else {
                drop(self.take_root());
                break;
            };
            drop(parent.take_branch(rank));
            branch = parent;
        }
        self.lower();
        leaf
    }

    /// Puts an empty branch above the root.
    fn raise(&self, new_root: Piece) -> Branch {
        if let Some(old) = self.take_root() {
            let size = old.total();
            new_root.insert(0, old.into_child(), size);
        }
        let branch = *new_root;
        self.set_root(Some(new_root));
        branch
    }

    /// Makes the tree lower for as long as the root has one child, or two that would fit one
    /// branch.
    pub(super) fn lower(&self) {
        let fits = |root: &Branch| {
            root.height() > 1
                && root.count() <= 2
                && root.branches().map(Branch::count).sum::<usize>() <= FANOUT
        };
        while let Some(root) = self.root().filter(fits) {
            let _old_root = self.take_root();
            let first = root.take_branch(0);
            if root.count() > 0 {
                first.absorb(root.take_branch(0));
            }
            self.set_root(Some(first));
        }
    }

    /// Splits a full branch in half, and those above it as needed. No element moves.
    fn make_room_in(&self, branch: Branch) -> Result<(), NoMemory> {
        if !branch.is_full() {
            return Ok(());
        }
        let sibling = Piece::empty(branch.height(), branch.summed())?;
        match branch.parent() {
            Some((parent, _)) => self.make_room_in(parent)?,
            None => _ = self.raise(Piece::empty(branch.height() + 1, branch.summed())?),
        }
        let (parent, rank) = branch.parent().expect("it has been given a parent");
        branch.give(Side::Back, FANOUT / 2, *sibling);
        let size = sibling.total();
        parent.insert(rank + 1, sibling.into_child(), 0);
        parent.move_border(rank, size);
        Ok(())
    }

    /// Moves the back half of a leaf of the trunk into a new one.
    pub(super) fn split(&self, leaf: Leaf) -> Result<(), NoMemory> {
        let leaf = self.resize(leaf)?;
        let parent_of_leaf = || leaf.head().parent().expect("the leaf is in the trunk");
        self.make_room_in(parent_of_leaf().0)?;
        let (count, (parent, rank)) = (leaf.len() / 2, parent_of_leaf());
        let twin = self.twin(**leaf, count)?.keep();
        leaf.give(Side::Back, count, &twin);
        parent.insert(rank + 1, Child::Leaf(**twin), 0);
        parent.move_border(rank, count);
        Ok(())
    }
}
