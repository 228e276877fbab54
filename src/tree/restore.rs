//! Giving a live tree the contents of a snapshot.
//!
//! The tree keeps each part that it shares with the snapshot. It becomes the live holder of the
//! snapshot's other leaves. If another live tree already holds one, it needs a copy instead. An
//! earlier restore may have made that copy, so it looks first among its own leaves, and then in the
//! twin of the image above the leaf.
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

impl Plan {
    pub fn new(tree: Tree, snapshot: Tree, mut overlap: Overlap) -> Result<Plan> {
        assert!(snapshot.holds_frozen() && !tree.is_snapshot());
        let (branches, leaves, ends) = (Buffer::new(), Buffer::new(), [tree.embedded(); 2]);
        let mut plan = Plan { branches, leaves, root: None, ends };
        for part in overlap.new.iter_mut().filter(|part| part.partner.is_none()) {
            if let Some(leaf) = as_leaf(part.child).and_then(Leaf::try_claim) {
                part.partner = Some((plan.adopt(leaf)?, part.first));
            }
        }
        if overlap.new.iter().any(|part| part.partner.is_none()) {
            // An earlier copy is still sealed unless it has been written.
            let seed = tree.storage().addr().get() as u64;
            overlap.pair(
                |child| Some(as_leaf(child).filter(|leaf| leaf.is_sealed())?.fingerprint(seed)),
                |a, b| as_leaf(a).zip(as_leaf(b)).is_some_and(|(a, b)| a.is_copy_of(b)),
            )?;
        }
        let mut parts = &overlap.new[..];
        let mut own = |wanted| plan.stand_in(tree, wanted, None, &mut parts);
        let front = own(Child::Leaf(snapshot.end(Side::Front)))?;
        let root = snapshot.root().map(|image| own(Child::Branch(image))).transpose()?;
        let back = (!snapshot.is_lone()).then(|| own(Child::Leaf(snapshot.end(Side::Back))));
        plan.ends = [front, back.unwrap_or(Ok(front))?].map(|it| as_leaf(it).expect("an end"));
        plan.root = if let Some(Child::Branch(root)) = root { Some(root) } else { None };
        Ok(plan)
    }

    fn adopt(&mut self, leaf: Loose) -> Result<Child> {
        let child = Child::Leaf(*leaf);
        Ok(self.leaves.push(leaf).map(|()| child)?)
    }

    /// Finds or builds the live part that will stand for `wanted`, a part of the snapshot. It uses
    /// up the entries at the front of `parts` that `wanted` covers. `copy` is a snapshot's copy of it.
    fn stand_in(
        &mut self,
        tree: Tree,
        wanted: Child,
        copy: Option<Child>,
        parts: &mut &[Part],
    ) -> Result<Child> {
        if let Child::Branch(image) = wanted
            && parts[0].child != wanted
        {
            let (twin, mut children) = (image.twin(), SmallVec::<[Child; FANOUT]>::new());
            for (rank, child) in image.children().enumerate() {
                let copy = twin.as_ref().map(|twin| twin.child(rank));
                children.push(self.stand_in(tree, child, copy, parts)?);
            }
            let branch = image.revive(twin.as_deref().copied(), &children)?;
            let child = Child::Branch(*branch);
            return Ok(self.branches.push(branch).map(|()| child)?);
        }
        if let Some((own, _)) = parts.split_off_first().and_then(|part| part.partner) {
            return Ok(own);
        }
        let new_copy = || tree.copy_leaf(as_leaf(wanted).expect("only a leaf lacks a partner"));
        self.adopt(copy.and_then(as_leaf).and_then(Leaf::try_claim).map_or_else(new_copy, Ok)?)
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
