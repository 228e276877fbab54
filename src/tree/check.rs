//! The tree's invariants, as a check for tests and fuzzing.

use super::branch::Branch;
use super::leaf::{Leaf, are_ones};
use super::storage::floor_of;
use super::{Found, KindSet, LEAF, MIN_BRANCH, MIN_LEAF, MIXED, Side, Tree};

type Verdict = Result<(), &'static str>;

fn require(holds: bool, invariant: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(invariant) }
}

fn check_image(image: Branch) -> Verdict {
    let kinds = (0..image.count()).map(|rank| match image.height() {
        1 => image.leaf(rank).sealed_kinds(),
        _ => image.branch(rank).kinds(),
    });
    let has_true_kinds = image.kinds() == kinds.fold(KindSet::default(), KindSet::union);
    require(
        has_true_kinds && image.holders() > 0,
        "an image has a holder, and its children's kinds",
    )
}

fn check_kept_image(branch: Branch) -> Verdict {
    let is_guarded = |rank: usize| match branch.height() {
        1 => branch.leaf(rank).is_sealed(),
        _ => branch.branch(rank).stamp().is_some(),
    };
    let has_anchors = |rank: usize| match branch.height() {
        1 => branch.leaf(rank).anchors().is_some(),
        _ => branch.branch(rank).may_have_anchors(),
    };
    if branch.stamp().is_some() {
        require((0..branch.count()).all(is_guarded), "no write under a stamp goes round the gate")?;
        let knows = branch.may_have_anchors() || !(0..branch.count()).any(has_anchors);
        require(knows, "a branch with a stamp knows of anchors")?;
    }
    let Some(image) = branch.image() else { return Ok(()) };
    let has_its_stamp = image.stamp().is_some() && image.stamp() == branch.stamp();
    require(has_its_stamp, "a branch has the stamp of its image")?;
    require(image.count() == branch.count(), "an image stands for its branch")?;
    for rank in 0..branch.count() {
        let is_same = match branch.height() {
            1 => branch.leaf(rank) == image.leaf(rank) && image.leaf(rank).holders() > 1,
            _ => branch.branch(rank).image() == Some(image.branch(rank)),
        };
        require(
            is_same && image.size(rank) == branch.size(rank),
            "an image stands for its branch",
        )?;
    }
    check_image(image)
}

impl Tree {
    /// Levels, counting the leaves.
    pub fn depth(self) -> usize {
        1 + self.height()
    }

    /// Names the first invariant that is broken. A refused allocation may leave a leaf small, or
    /// with tags or a table that it does not need, so `filled` says that there has been none.
    pub fn check(self, filled: bool) -> Verdict {
        let (front, back) = (self.end(Side::Front), self.end(Side::Back));
        // A snapshot has no say in a leaf's link, limits and anchors.
        let is_live = !self.is_snapshot();
        for end in [front, back] {
            require(!is_live || end.as_child().owner() == Some(self), "an end points at its tree")?;
            require(self.is_lone() || end.capacity() == LEAF, "only a lone leaf is small")?;
            let floor = if self.is_lone() { floor_of(end) } else { 0 };
            require(!is_live || end.floor() == floor, "an end knows its floor")?;
            self.check_leaf(end)?;
        }
        for idle in
            self.spare().into_iter().chain((front != self.embedded()).then(|| self.embedded()))
        {
            let is_blank = idle.is_empty() && idle.anchors().is_none() && idle.kind() != MIXED;
            require(is_blank, "a leaf that is not in use holds nothing")?;
        }
        require(self.spare().is_none_or(|spare| spare.capacity() == LEAF), "a spare is full-size")?;
        let mut inner = Vec::new();
        if let Some(root) = self.root() {
            require(!self.is_lone(), "a lone leaf has no trunk")?;
            require(
                !is_live || root.as_child().owner() == Some(self),
                "the root points at its tree",
            )?;
            require(root.height() == 1 || root.count() > 1, "a high root has two children")?;
            self.check_branch(root, [true, true], &mut inner)?;
            require(!filled || !root.is_stale(), "every branch has been added up")?;
        }
        if let [_, between @ .., _] = inner.as_slice() {
            let all_filled = between.iter().all(|leaf| leaf.len() >= MIN_LEAF);
            require(!filled || all_filled, "inner leaves have their least fill")?;
        }
        let [covered, ..] = self.directory.describe();
        require(
            covered == self.trunk_len() || self.directory.memory() == 0,
            "the directory covers the trunk",
        )?;
        require(
            self.root().is_some() || self.directory.memory() == 0,
            "only a trunk has a directory",
        )?;
        let places = inner
            .iter()
            .flat_map(|&leaf| (0..leaf.len()).map(move |slot| (leaf, slot, leaf.kind())));
        let listed = (0..).map_while(|inner| self.directory.find::<false>(inner));
        let listed = listed.map(|found| (found.place.leaf, found.place.slot, found.kind));
        require(listed.eq(places.take(covered)), "the directory gives each leaf, slot and kind")?;
        let mut to_set = (0..).map_while(|inner| self.directory.find::<true>(inner));
        let is_true = |it: Found| {
            it.kind == if it.place.leaf.is_sealed() { MIXED } else { it.place.leaf.kind() }
        };
        require(to_set.all(is_true), "the directory lets no store into a sealed leaf")?;
        for leaf in inner.iter().chain([&front, &back]).filter(|_| filled) {
            let is_mixed = !leaf.is_empty() && leaf.elements().kinds.shared() == MIXED;
            require(is_mixed == (leaf.kind() == MIXED), "a leaf of one kind is not mixed")?;
            let weights = leaf.weights(leaf.start()..leaf.end());
            require(
                !weights.is_some_and(are_ones),
                "a leaf whose weights are all 1 has no column",
            )?;
            let has_idle_table = is_live && leaf.anchors().is_some_and(|table| table.len() == 0);
            require(!has_idle_table, "a table is not empty")?;
        }
        Ok(())
    }

    fn check_branch(self, branch: Branch, edges: [bool; 2], leaves: &mut Vec<Leaf>) -> Verdict {
        let least = if edges[0] || edges[1] { 1 } else { MIN_BRANCH };
        require(branch.count() >= least, "a branch off the edges has its least fill")?;
        require(branch.start(0) == 0, "totals start at 0")?;
        let sums = (0..=super::FANOUT).map(|rank| branch.surplus_before(rank));
        require(sums.eq(branch.add_up()), "a branch sums its children's weights")?;
        let padded = (branch.count()..super::FANOUT).all(|rank| branch.start(rank + 1) > 1 << 60);
        require(padded, "unused entries are beyond any position")?;
        if self.is_snapshot() { check_image(branch) } else { check_kept_image(branch) }?;
        for rank in 0..branch.count() {
            let link = || {
                if branch.height() == 1 {
                    branch.child(rank).parent()
                } else {
                    branch.branch(rank).parent()
                }
            };
            let linked = self.is_snapshot() || link() == Some((branch, rank));
            require(linked, "a child points at its parent")?;
            let size = if branch.height() == 1 {
                let leaf = branch.leaf(rank);
                require(leaf.start() == 0 && !leaf.is_empty(), "an inner leaf starts at slot 0")?;
                require(leaf.capacity() == LEAF, "an inner leaf is full-size")?;
                require(!branch.is_even() || !leaf.is_weighted(), "an even branch has no weights")?;
                self.check_leaf(leaf)?;
                leaves.push(leaf);
                leaf.len()
            } else {
                let child = branch.branch(rank);
                require(child.height() + 1 == branch.height(), "leaves are at one depth")?;
                require(
                    branch.is_stale() || !child.is_stale(),
                    "a stale branch has a stale parent",
                )?;
                require(!branch.is_even() || child.is_even(), "an even branch has no weights")?;
                let edges = [edges[0] && rank == 0, edges[1] && rank + 1 == branch.count()];
                self.check_branch(child, edges, leaves)?;
                child.total()
            };
            require(branch.size(rank) == size, "a branch counts its children")?;
        }
        Ok(())
    }

    fn check_leaf(self, leaf: Leaf) -> Verdict {
        let weights = (leaf.start()..leaf.end()).map(|slot| leaf.weight(slot));
        require(weights.sum::<i64>() == leaf.total_weight(), "a leaf sums its weights")?;
        let is_frozen = leaf.holders() > 1 || self.holds_frozen();
        require(leaf.is_sealed() || !is_frozen, "a leaf with a frozen holder is sealed")?;
        let has_true_seal =
            !leaf.is_sealed() || leaf.sealed_kinds() == KindSet::of(leaf.elements());
        require(has_true_seal, "a seal has the leaf's kinds")?;
        if self.is_snapshot() {
            return Ok(());
        }
        require(leaf.is_live(), "a live tree holds its leaves")?;
        require(leaf.has_true_limits(), "a leaf's limits follow from its kind, table and floor")?;
        let (mut taken, mut entries) = ([false; LEAF], Vec::new());
        leaf.each_anchor(|slot, anchor| entries.push((slot, anchor)));
        require(leaf.anchor_count() == entries.len(), "a table counts its entries")?;
        for (slot, anchor) in entries {
            require((leaf.start()..leaf.end()).contains(&slot), "an anchor has an element")?;
            require(!std::mem::replace(&mut taken[slot], true), "an element has one anchor")?;
            let home = anchor.place().is_some_and(|place| place.leaf == leaf && place.slot == slot);
            require(home && leaf.anchor_at(slot) == Some(anchor), "an anchor and its entry agree")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::Store;
    use crate::tree::Kinds;

    /// Breaks a sound tree, expects `invariant` to be named, and repairs it so it can be freed.
    fn catches(invariant: &str, damage: impl Fn(Tree, bool)) {
        crate::model::allocator::install();
        Tree::with_draft(|tree| {
            tree.extend(Kinds::All(2), LEAF * 6, |_, slots| {
                slots.iter().for_each(|slot| slot.store(7))
            })
            .unwrap();
            tree.locate(LEAF).make_anchor(None).unwrap();
            assert_eq!(tree.check(true), Ok(()));
            damage(tree, true);
            assert_eq!(tree.check(true), Err(invariant));
            damage(tree, false);
            tree.detach_anchors(|_| {});
        });
    }

    #[test]
    fn the_checker_catches_broken_trees() {
        let step = |broken: bool| if broken { 1 } else { -1 };
        catches("a branch counts its children", |tree, broken| {
            tree.locate(LEAF).leaf.as_child().resize(step(broken));
        });
        catches("the directory lets no store into a sealed leaf", |tree, _| {
            tree.root().unwrap().make_image(0, &|_, _| {}).unwrap();
        });
        catches("a branch sums its children's weights", |tree, _| {
            let leaf = tree.write_reserved(tree.locate(LEAF).leaf);
            leaf.accept_weights().unwrap();
            leaf.set_weight(0, 5);
            leaf.leave();
        });
        catches("a leaf whose weights are all 1 has no column", |tree, _| {
            let leaf = tree.write_reserved(tree.end(Side::Back));
            leaf.accept_weights().unwrap();
            leaf.leave();
        });
        catches("an end knows its floor", |tree, broken| {
            tree.end(Side::Back).set_floor(broken.into());
        });
        catches("a leaf that is not in use holds nothing", |tree, broken| {
            tree.embedded().reset();
            tree.embedded().reserve_anchors(broken.into()).unwrap();
        });
        catches("a table is not empty", |tree, _| {
            tree.end(Side::Front).reserve_anchors(1).unwrap()
        });
        catches("a leaf of one kind is not mixed", |tree, _| {
            let back = tree.write_reserved(tree.end(Side::Back));
            back.accept(MIXED).unwrap();
            back.leave();
        });
        catches("the directory gives each leaf, slot and kind", |tree, _| {
            let leaf = tree.locate(LEAF).leaf;
            Tree::with_draft(|other| other.write_reserved(leaf).replace_kinds(Kinds::All(3)));
        });
        catches("the directory gives each leaf, slot and kind", |tree, _| {
            tree.root().unwrap().reverse_children();
        });
        catches("the directory covers the trunk", |tree, broken| {
            let leaf = tree.outermost_inner_leaf(Side::Back).filter(|_| broken);
            // SAFETY: it has left the trunk, and has no anchors.
            leaf.inspect(|&leaf| tree.unlink(leaf)).inspect(|leaf| unsafe { leaf.free() });
        });
    }
}
