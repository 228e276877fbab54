//! Snapshots: trees that never change, and that share leaves with a live tree and with each other.
//!
//! A snapshot's ends are sealed leaves, and its root is an image. It is a frozen holder of each. If
//! the live tree fits its embedded leaf, the snapshot copies the elements into its own embedded
//! leaf instead, and shares nothing.
//!
//! Invariant: on a snapshot, nothing changes a tree, takes or reads an anchor, or goes up from a leaf.
//! The gate, and each call that looks at anchors, checks that with `assert_live`.

use super::branch::{Branch, Child, TO_READ};
use super::leaf::Leaf;
use super::{KindSet, Run, Side, Tree};
use crate::error::Result;

/// A sealed leaf or an image. It is valid while the tree that led to it does not change.
#[derive(Clone, Copy)]
pub struct Block(Child);

/// What a tree or a block holds directly.
pub enum Part<'a> {
    Elements(Run<'a>),
    Block(Block),
}

/// Is shown the parts that hold any of the kinds in `wanted`, which has the bit `1 << kind` for each.
pub struct Visitor<'a> {
    pub wanted: u64,
    pub visit: &'a mut dyn FnMut(Part<'_>) -> Result<()>,
}

impl Visitor<'_> {
    fn wants(&self, kinds: KindSet) -> bool {
        kinds.mask() & self.wanted != 0
    }

    /// Visits a sealed leaf or an image, if it has a kind that is wanted.
    fn block(&mut self, block: Child) -> Result<()> {
        let kinds = match block {
            Child::Leaf(leaf) => leaf.sealed_kinds(),
            Child::Branch(image) => image.kinds(),
        };
        if self.wants(kinds) { (self.visit)(Part::Block(Block(block))) } else { Ok(()) }
    }

    fn elements(&mut self, leaf: Leaf) -> Result<()> {
        // SAFETY: the run is lent only for this call, and the tree does not change during a visit.
        let elements = Part::Elements(unsafe { leaf.elements() });
        if self.wants(leaf.kinds()) { (self.visit)(elements) } else { Ok(()) }
    }

    /// Visits an end of a live tree, or a part of its trunk.
    fn held(&mut self, child: Child) -> Result<()> {
        match child {
            Child::Leaf(leaf) if leaf.is_sealed() => self.block(child),
            Child::Leaf(leaf) => self.elements(leaf),
            Child::Branch(branch) if branch.image().is_some_and(|it| !self.wants(it.kinds())) => {
                Ok(())
            }
            Child::Branch(branch) => {
                branch.image().map_or(Ok(()), |image| self.block(Child::Branch(image)))?;
                branch.children().try_for_each(|child| self.held(child))
            }
        }
    }
}

impl Block {
    pub fn address(self) -> u64 {
        self.0.head().address()
    }

    /// # Safety
    /// The block is still valid.
    pub unsafe fn holders(self) -> usize {
        match self.0 {
            Child::Leaf(leaf) => leaf.holders(),
            Child::Branch(image) => image.holders(),
        }
    }

    /// # Safety
    /// The block is still valid.
    pub unsafe fn each_part(self, visitor: &mut Visitor<'_>) -> Result<()> {
        match self.0 {
            Child::Leaf(leaf) => visitor.elements(leaf),
            Child::Branch(image) => image.children().try_for_each(|child| visitor.block(child)),
        }
    }
}

/// The kinds in a part of one tree that another tree holds too. With `position`, only the leaf that
/// has it counts. `above` is 1 if the tree itself has a frozen hold on the part, through the image
/// of its parent or by being a snapshot. That hold does not count as sharing.
fn shared_in(child: Child, is_live: bool, above: usize, position: Option<usize>) -> KindSet {
    let own_holders = usize::from(is_live) + above;
    let branch = match child {
        Child::Leaf(leaf) if leaf.holders() > own_holders => return leaf.sealed_kinds(),
        Child::Leaf(_) => return KindSet::default(),
        Child::Branch(branch) => branch,
    };
    let image = branch.as_image();
    if let Some(image) = image.filter(|image| image.holders() > own_holders) {
        return image.kinds();
    }
    let below = |child, position| shared_in(child, is_live, image.is_some().into(), position);
    match position.map(|position| branch.find::<TO_READ>(position)) {
        Some((rank, within)) => below(branch.child(rank), Some(within)),
        None => branch.children().fold(KindSet::default(), |all, it| all.union(below(it, None))),
    }
}

impl Tree {
    pub fn is_snapshot(self) -> bool {
        !self.embedded().is_live()
    }

    /// Whether it is a snapshot that holds shared leaves. That of a short list has a copy instead.
    pub fn holds_frozen(self) -> bool {
        self.is_snapshot() && self.end(Side::Front) != self.embedded()
    }

    /// Panics for a tree whose leaves another may be using.
    #[inline]
    pub(super) fn assert_live(self) {
        assert!(!self.holds_frozen());
    }

    /// Makes an empty tree a snapshot of this live one.
    pub fn snapshot_into(self, snapshot: Tree) -> Result<()> {
        assert!(snapshot != self && snapshot.len() == 0 && !self.is_snapshot());
        let ends @ [front, back] = Side::BOTH.map(|side| self.end(side));
        if front == self.embedded() {
            snapshot.resize_again(snapshot.embedded()).copy_from(front)?;
            snapshot.embedded().give_up_life();
            return Ok(());
        }
        let image = self.seal_trunk()?;
        front.hold()?;
        // The snapshot is given each part as soon as it holds it, so that it releases them if a
        // later step fails.
        snapshot.embedded().give_up_life();
        snapshot.set_frozen_parts([front; 2], None);
        if back != front {
            back.hold()?;
            snapshot.set_frozen_parts(ends, None);
            snapshot.set_frozen_parts(ends, image.map(Branch::hold).transpose()?);
        }
        Ok(())
    }

    /// Empties a tree that `holds_frozen`.
    pub(super) fn release_frozen(self) {
        let (front, back, root) = (self.end(Side::Front), self.end(Side::Back), self.root());
        self.set_frozen_parts([self.embedded(); 2], None);
        // SAFETY: the snapshot held each of them once, and no longer leads to any.
        unsafe {
            front.release_frozen();
            root.inspect(|root| root.release());
            if back != front {
                back.release_frozen();
            }
        }
    }

    fn shared_in(self, top: Child, position: Option<usize>) -> KindSet {
        shared_in(top, !self.is_snapshot(), self.is_snapshot().into(), position)
    }

    fn top_children(self) -> impl Iterator<Item = Child> {
        self.distinct_ends().map(Child::Leaf).chain(self.root().map(Child::Branch))
    }

    /// The kinds of the elements that another tree holds too.
    pub fn shared_kinds(self) -> KindSet {
        self.top_children()
            .fold(KindSet::default(), |all, top| all.union(self.shared_in(top, None)))
    }

    /// Whether another tree holds the element at `position` too.
    pub fn is_shared_at(self, position: usize) -> bool {
        let kinds = match self.root().filter(|root| self.inner(position) < root.total()) {
            Some(root) => self.shared_in(Child::Branch(root), Some(self.inner(position))),
            None => self.shared_in(Child::Leaf(self.locate(position).leaf), None),
        };
        kinds != KindSet::default()
    }

    /// Shows `visitor` the elements that are this tree's alone, and each block that it is a holder of.
    /// It must not change the tree.
    pub fn each_part(self, visitor: &mut Visitor<'_>) -> Result<()> {
        let is_frozen = self.holds_frozen();
        self.top_children()
            .try_for_each(|top| if is_frozen { visitor.block(top) } else { visitor.held(top) })
    }
}
