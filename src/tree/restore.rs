//! Giving a live tree the contents of a snapshot.
//!
//! The tree keeps each part that it shares with the snapshot. It becomes the live holder of the
//! snapshot's other leaves. If another live tree already holds one, it needs a copy instead. An
//! earlier restore may have made that copy, so it looks among its own leaves first.
#![forbid(unsafe_code)]

use super::branch::{Branch, Child, Piece, TO_READ};
use super::leaf::{Leaf, Loose};
use super::overlap::{Overlap, Part};
use super::{FANOUT, Side, Tree};
use crate::error::Result;
use crate::memory::Buffer;
use smallvec::SmallVec;

/// The live parts that will stand for a snapshot. Dropping it unused gives the new ones back.
pub struct Plan {
    /// The new branches, whose children do not link to them yet. Each comes after those that are
    /// below it, so the root is the last.
    branches: Buffer<Piece>,
    /// The leaves that were claimed or copied.
    leaves: Buffer<Loose>,
    root: Option<Branch>,
    ends: [Leaf; 2],
}

fn as_leaf(child: Child) -> Option<Leaf> {
    if let Child::Leaf(leaf) = child { Some(leaf) } else { None }
}

/// Asks `make` for a live leaf to stand for each of the snapshot's leaves that has no partner yet.
fn supply(
    overlap: &mut Overlap,
    leaves: &mut Buffer<Loose>,
    make: impl Fn(Leaf) -> Result<Option<Loose>>,
) -> Result<()> {
    for part in overlap.new.iter_mut().filter(|part| part.partner.is_none()) {
        if let Some(own) = as_leaf(part.child).map_or(Ok(None), &make)? {
            part.partner = Some((Child::Leaf(*own), part.first));
            leaves.push(own)?;
        }
    }
    Ok(())
}

impl Plan {
    pub fn new(tree: Tree, snapshot: Tree, mut overlap: Overlap) -> Result<Plan> {
        assert!(snapshot.holds_frozen() && !tree.is_snapshot());
        let mut leaves = Buffer::new();
        supply(&mut overlap, &mut leaves, |leaf| Ok(leaf.try_claim()))?;
        if overlap.new.iter().any(|part| part.partner.is_none()) {
            // An earlier copy is still sealed unless it has been written.
            let seed = tree.storage().addr().get() as u64;
            overlap.pair(
                |child| Some(as_leaf(child).filter(|leaf| leaf.is_sealed())?.fingerprint(seed)),
                |a, b| as_leaf(a).zip(as_leaf(b)).is_some_and(|(a, b)| a.is_copy_of(b)),
            )?;
            supply(&mut overlap, &mut leaves, |leaf| Ok(Some(tree.copy_leaf(leaf)?)))?;
        }
        let own = |index: usize| overlap.new[index].partner.and_then(|(own, _)| as_leaf(own));
        let ends = [0, overlap.new.len() - 1].map(|index| own(index).expect("an end is a leaf"));
        let mut plan = Plan { branches: Buffer::new(), leaves, root: None, ends };
        if let Some(image) = snapshot.root() {
            let mut parts = &overlap.new[1..];
            let root = plan.stand_in(Child::Branch(image), &mut parts)?;
            plan.root = if let Child::Branch(root) = root { Some(root) } else { None };
        }
        Ok(plan)
    }

    /// Finds or builds the live part that will stand for `wanted`, a part of the snapshot. It uses
    /// up the entries at the front of `parts` that `wanted` covers.
    fn stand_in(&mut self, wanted: Child, parts: &mut &[Part]) -> Result<Child> {
        match wanted {
            Child::Branch(image) if parts[0].child != wanted => {
                let mut children = SmallVec::<[Child; FANOUT]>::new();
                for child in image.children() {
                    children.push(self.stand_in(child, parts)?);
                }
                let branch = image.revive(&children)?;
                let child = Child::Branch(*branch);
                Ok(self.branches.push(branch).map(|()| child)?)
            }
            _ => Ok(parts.split_off_first().and_then(|it| it.partner).expect("it has one").0),
        }
    }

    /// The leaf that will have a position.
    pub fn leaf_at(&self, position: usize) -> Leaf {
        let Some(mut within) = position.checked_sub(self.ends[0].len()) else {
            return self.ends[0];
        };
        let mut child = self.root.filter(|root| within < root.total()).map(Child::Branch);
        while let Some(Child::Branch(branch)) = child {
            let rank;
            (rank, within) = branch.find::<TO_READ>(within);
            child = Some(branch.child(rank));
        }
        child.and_then(as_leaf).unwrap_or(self.ends[1])
    }

    /// `meanwhile` runs once the tree has its new leaves, and before it discards those that it has lost.
    pub fn carry_out(self, tree: Tree, meanwhile: impl FnOnce()) {
        let Plan { branches, leaves, root, ends } = self;
        let old = tree.rebuild().set_aside();
        branches.into_iter().for_each(|branch| _ = branch.link_children());
        leaves.into_iter().for_each(|leaf| _ = leaf.keep());
        tree.install(root, ends);
        meanwhile();
        drop(old);
    }
}

impl Tree {
    /// Detaches the anchors, and releases the elements that go. The snapshot `holds_frozen`.
    pub fn restore(self, snapshot: Tree) -> Result<()> {
        let plan = Plan::new(self, snapshot, Overlap::of(self, snapshot)?)?;
        Side::BOTH.into_iter().for_each(|side| self.end(side).anchors().detach_all(true));
        self.root().inspect(|&root| detach_under(root));
        plan.carry_out(self, || {});
        Ok(())
    }
}

fn detach_under(branch: Branch) {
    if branch.may_have_anchors() {
        branch.leaves().for_each(|leaf| leaf.anchors().detach_all(true));
        branch.branches().for_each(detach_under);
        branch.recheck_anchors();
    }
}
