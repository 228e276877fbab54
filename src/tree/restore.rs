//! Giving a live tree the contents of a snapshot.
//!
//! The two are compared a level at a time, from the top. A live branch with the stamp of one of the
//! snapshot's images is kept whole, so only what differs is looked into. Each of the snapshot's
//! other leaves is claimed if no live tree has it, and otherwise copied.

use super::branch::{Branch, Child};
use super::leaf::Leaf;
use super::{Side, Tree};
use crate::memory::{Buffer, NoMemory, Table};

/// All that a restore needs. Dropping it unused gives that back.
struct Plan {
    /// For the address of each image and leaf that was looked at, what will stand for it.
    stand_ins: Table<Option<Child>>,
    /// Empty branches, each with the image that it is for, from the top down.
    new_branches: Buffer<(Branch, Branch)>,
    /// Those that were claimed or copied.
    new_leaves: Buffer<Leaf>,
    old_branches: Buffer<Branch>,
    /// Those of the old branches, and the ends, each with whether it stays.
    old_leaves: Buffer<(Leaf, bool)>,
}

/// The branches of one level, and the leaves that have been met so far.
struct Level {
    branches: Buffer<Branch>,
    leaves: Buffer<Leaf>,
}

impl Level {
    fn above(tree: Tree) -> Result<Level, NoMemory> {
        let mut leaves = Buffer::new();
        tree.distinct_ends().try_for_each(|end| leaves.push(end))?;
        Ok(Level { branches: Buffer::new(), leaves })
    }

    /// Takes the branches of this height, among which may be the root.
    fn descend(&mut self, tree: Tree, height: usize) -> Result<Buffer<Branch>, NoMemory> {
        self.branches.extend(tree.root().filter(|root| root.height() == height).into_iter())?;
        Ok(std::mem::replace(&mut self.branches, Buffer::new()))
    }

    fn open(&mut self, branch: Branch) -> Result<(), NoMemory> {
        branch.prefetch_links(0..branch.count());
        match branch.height() {
            1 => self.leaves.extend((0..branch.count()).map(|rank| branch.leaf(rank))),
            _ => self.branches.extend((0..branch.count()).map(|rank| branch.branch(rank))),
        }
    }
}

impl Plan {
    fn want(&mut self, mut wanted: impl ExactSizeIterator<Item = Child>) -> Result<(), NoMemory> {
        self.stand_ins.reserve(wanted.len())?;
        wanted.try_for_each(|child| self.stand_ins.insert(child.address(), None).map(drop))
    }

    /// Returns false if the snapshot does not have `wanted`.
    fn offer(&mut self, wanted: Child, stand_in: Child) -> bool {
        self.stand_ins.get_mut(wanted.address()).map(|place| *place = Some(stand_in)).is_some()
    }

    fn stand_in(&self, wanted: Child) -> Option<Child> {
        *self.stand_ins.get(wanted.address())?
    }

    fn make(&mut self, tree: Tree, snapshot: Tree) -> Result<(), NoMemory> {
        let (mut old, mut new) = (Level::above(tree)?, Level::above(snapshot)?);
        for height in (1..=tree.height().max(snapshot.height())).rev() {
            let images = new.descend(snapshot, height)?;
            self.want(images.iter().map(|image| image.as_child()))?;
            let mut by_stamp = Table::new();
            for &image in images.iter() {
                by_stamp.insert(image.stamp().expect("an image has one").get(), image)?;
            }
            for branch in old.descend(tree, height)? {
                // One with anchors is opened too, so that they can be detached.
                let stamp = branch.stamp().filter(|_| !branch.may_have_anchors());
                if let Some(image) = stamp.and_then(|stamp| by_stamp.remove(stamp.get())) {
                    self.offer(image.as_child(), branch.as_child());
                } else {
                    self.old_branches.push(branch)?;
                    old.open(branch)?;
                }
            }
            for image in images {
                if self.stand_in(image.as_child()).is_none() {
                    self.new_branches.reserve(1)?;
                    let branch = Branch::new(height)?;
                    self.new_branches.push((branch, image))?;
                    self.offer(image.as_child(), branch.as_child());
                    new.open(image)?;
                }
            }
        }
        self.want(new.leaves.iter().map(|leaf| leaf.as_child()))?;
        let old =
            old.leaves.iter().map(|&leaf| (leaf, self.offer(leaf.as_child(), leaf.as_child())));
        self.old_leaves = Buffer::collect(old)?;
        for leaf in new.leaves {
            if self.stand_in(leaf.as_child()).is_none() {
                self.new_leaves.reserve(1)?;
                let own = if leaf.try_claim() { leaf } else { tree.copy_leaf(leaf)? };
                self.new_leaves.push(own)?;
                self.offer(leaf.as_child(), own.as_child());
            }
        }
        Ok(())
    }

    fn carry_out(mut self, tree: Tree, snapshot: Tree) {
        let stand_in = |wanted: Child| self.stand_in(wanted).expect("the plan has each part");
        tree.begin_rebuilding();
        for &(branch, image) in self.new_branches.iter().rev() {
            for rank in 0..image.count() {
                branch.insert(rank, stand_in(image.child(rank)), image.size(rank));
            }
            branch.take_after(image);
        }
        tree.replace_root(snapshot.root().map(|image| {
            // SAFETY: a branch stands for an image.
            unsafe { stand_in(image.as_child()).to_branch() }
        }));
        for side in Side::BOTH {
            // SAFETY: a leaf stands for a leaf.
            tree.set_end(side, unsafe { stand_in(snapshot.end(side).as_child()).to_leaf() });
        }
        self.new_branches.clear();
        self.new_leaves.clear();
        // SAFETY: the tree has a new root and ends, and each part that it kept has a new parent.
        unsafe {
            self.old_branches.iter().for_each(|branch| branch.free());
            for &(leaf, stays) in self.old_leaves.iter() {
                if stays { leaf.detach_anchors() } else { leaf.discard() }
            }
        }
    }
}

impl Drop for Plan {
    fn drop(&mut self) {
        // SAFETY: those that are still here were never linked.
        unsafe {
            self.new_branches.iter().for_each(|(branch, _)| branch.free());
            self.new_leaves.iter().for_each(|leaf| leaf.discard());
        }
    }
}

impl Tree {
    /// Detaches the anchors, and releases the elements that go. The snapshot `holds_frozen`.
    pub fn restore(self, snapshot: Tree) -> Result<(), NoMemory> {
        assert!(snapshot.holds_frozen() && !self.is_snapshot());
        let (new_branches, new_leaves) = (Buffer::new(), Buffer::new());
        let (old_branches, old_leaves) = (Buffer::new(), Buffer::new());
        let mut plan =
            Plan { stand_ins: Table::new(), new_branches, new_leaves, old_branches, old_leaves };
        plan.make(self, snapshot)?;
        plan.carry_out(self, snapshot);
        self.reweigh();
        Ok(())
    }
}
