//! Snapshots: trees that never change, and that share leaves with a live tree and with each other.
//!
//! A snapshot's ends are sealed leaves, and its root is an image. It is a frozen holder of each. One
//! of a tree that is all in its embedded leaf has a copy in its own, and shares nothing.
//!
//! Invariant: on a snapshot, nothing is called that changes a tree, takes or reads an anchor, or
//! goes up from a leaf.

use super::branch::Branch;
use super::leaf::Leaf;
use super::{KindSet, Run, Side, Tree};
use crate::memory::NoMemory;

/// A sealed leaf or an image. It is valid while the tree that led to it does not change.
#[derive(Clone, Copy)]
pub struct Block(Sealed);

#[derive(Clone, Copy)]
enum Sealed {
    Leaf(Leaf),
    Image(Branch),
}

/// What a tree or a block holds directly.
pub enum Part<'a> {
    Elements(Run<'a>),
    Block(Block),
}

type Visit<'a, E> = &'a mut dyn FnMut(Part<'_>) -> Result<(), E>;

fn visit_leaf<E>(leaf: Leaf, visit: Visit<'_, E>) -> Result<(), E> {
    visit(if leaf.is_sealed() {
        Part::Block(Block(Sealed::Leaf(leaf)))
    } else {
        Part::Elements(leaf.elements())
    })
}

fn visit_live<E>(branch: Branch, visit: Visit<'_, E>) -> Result<(), E> {
    branch.image().map_or(Ok(()), |image| visit(Part::Block(Block(Sealed::Image(image)))))?;
    (0..branch.count()).try_for_each(|rank| match branch.height() {
        1 => visit_leaf(branch.leaf(rank), visit),
        _ => visit_live(branch.branch(rank), visit),
    })
}

impl Block {
    pub fn address(self) -> u64 {
        match self.0 {
            Sealed::Leaf(leaf) => leaf.as_child().address(),
            Sealed::Image(image) => image.as_child().address(),
        }
    }

    /// # Safety
    /// The block is still valid.
    pub unsafe fn holders(self) -> usize {
        match self.0 {
            Sealed::Leaf(leaf) => leaf.holders(),
            Sealed::Image(image) => image.holders(),
        }
    }

    /// # Safety
    /// The block is still valid.
    pub unsafe fn each_part<E>(self, visit: Visit<'_, E>) -> Result<(), E> {
        match self.0 {
            Sealed::Leaf(leaf) => visit(Part::Elements(leaf.elements())),
            Sealed::Image(image) => (0..image.count()).try_for_each(|rank| match image.height() {
                1 => visit_leaf(image.leaf(rank), visit),
                _ => visit(Part::Block(Block(Sealed::Image(image.branch(rank))))),
            }),
        }
    }
}

/// The kinds in a leaf, if it has more holders than the `own` ones of one tree.
fn shared_in(leaf: Leaf, own: usize) -> KindSet {
    if leaf.holders() > own { leaf.sealed_kinds() } else { KindSet::default() }
}

/// As `shared_in`, for a live branch or an image. `above` is how many of its image's holders are
/// images or snapshots of the same tree.
fn shared_under(branch: Branch, is_live: bool, above: usize) -> KindSet {
    let image = if is_live { branch.image() } else { Some(branch) };
    if let Some(image) = image.filter(|image| image.holders() > usize::from(is_live) + above) {
        return image.kinds();
    }
    let here = usize::from(image.is_some());
    let each = (0..branch.count()).map(|rank| match branch.height() {
        1 => shared_in(branch.leaf(rank), usize::from(is_live) + here),
        _ => shared_under(branch.branch(rank), is_live, here),
    });
    each.fold(KindSet::default(), KindSet::union)
}

impl Tree {
    #[inline]
    pub fn is_snapshot(self) -> bool {
        !self.embedded().is_live()
    }

    /// Whether it is a snapshot that has leaves in place of copies.
    #[inline]
    pub fn holds_frozen(self) -> bool {
        self.is_snapshot() && self.end(Side::Front) != self.embedded()
    }

    /// Makes an empty tree a snapshot of this live one.
    pub fn snapshot_into(self, snapshot: Tree) -> Result<(), NoMemory> {
        if self.end(Side::Front) == self.embedded() {
            snapshot.write_reserved(snapshot.embedded()).copy_from(self.embedded())?;
        } else {
            let image = self.seal_trunk()?.map(Branch::hold);
            self.distinct_ends().for_each(|end| _ = end.hold());
            snapshot.set_frozen_parts(Side::BOTH.map(|side| self.end(side)), image);
        }
        snapshot.embedded().give_up_life();
        Ok(())
    }

    /// Empties a tree that `holds_frozen`.
    pub(super) fn release_frozen(self) {
        let (front, back, root) = (self.end(Side::Front), self.end(Side::Back), self.take_trunk());
        self.set_lone(self.embedded());
        // SAFETY: the snapshot held each of them once, and no longer leads to any.
        unsafe {
            front.release_frozen();
            root.inspect(|root| root.release());
            if back != front {
                back.release_frozen();
            }
        }
    }

    /// The kinds of the elements that another tree holds too.
    pub fn shared_kinds(self) -> KindSet {
        let is_live = !self.is_snapshot();
        let trunk = self.root().map(|root| shared_under(root, is_live, (!is_live).into()));
        self.distinct_ends()
            .map(|end| shared_in(end, 1))
            .fold(trunk.unwrap_or_default(), KindSet::union)
    }

    /// Shows `visit` the elements that are this tree's alone, and each block that it is a holder of.
    pub fn each_part<E>(self, visit: Visit<'_, E>) -> Result<(), E> {
        self.distinct_ends().try_for_each(|end| visit_leaf(end, visit))?;
        self.root().map_or(Ok(()), |root| match self.is_snapshot() {
            true => visit(Part::Block(Block(Sealed::Image(root)))),
            false => visit_live(root, visit),
        })
    }
}
