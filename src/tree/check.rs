//! The tree's invariants, as a check for tests and fuzzing.

use super::branch::Branch;
use super::leaf::Leaf;
use super::storage::floor_of;
use super::{COLUMNS, Found, KindSet, LEAF, MIN_BRANCH, MIN_LEAF, MIXED, Side, Tree};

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
    let Some(image) = branch.image() else { return Ok(()) };
    require(image.stamp() != 0 && branch.stamp() == 0, "only an image has a stamp")?;
    let has_anchors = branch.leaves().any(|leaf| leaf.anchors().is_used())
        || branch.branches().any(Branch::may_have_anchors);
    require(branch.may_have_anchors() || !has_anchors, "a branch with an image knows of anchors")?;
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
            require(!is_live || end.head().owner() == Some(self), "an end points at its tree")?;
            require(self.is_lone() || end.capacity() == LEAF, "only a lone leaf is small")?;
            let floor = if self.is_lone() { floor_of(end) } else { 0 };
            require(!is_live || end.floor() == floor, "an end knows its floor")?;
            self.check_leaf(end)?;
        }
        for idle in
            self.spare().into_iter().chain((front != self.embedded()).then(|| self.embedded()))
        {
            let is_blank = idle.is_empty() && idle.has_only_values() && idle.kind() != MIXED;
            require(is_blank, "a leaf that is not in use holds nothing")?;
        }
        require(self.spare().is_none_or(|spare| spare.capacity() == LEAF), "a spare is full-size")?;
        let mut inner = Vec::new();
        if let Some(root) = self.root() {
            require(!self.is_lone(), "a lone leaf has no trunk")?;
            require(!is_live || root.head().owner() == Some(self), "the root points at its tree")?;
            require(root.height() == 1 || root.count() > 1, "a high root has two children")?;
            self.check_branch(root, [true, true], filled, &mut inner)?;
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
            let is_mixed = !leaf.is_empty() && leaf.sole_kind() == MIXED;
            require(is_mixed == (leaf.kind() == MIXED), "a leaf of one kind is not mixed")?;
            require(
                leaf.weights().needed_by(leaf.used()) == leaf.weights().in_use(),
                "a leaf whose weights are all 1 has no column",
            )?;
            let has_idle_table = is_live && leaf.anchors().is_used() && leaf.anchors().len() == 0;
            require(!has_idle_table, "a table is not empty")?;
        }
        Ok(())
    }

    fn check_branch(
        self,
        branch: Branch,
        edges: [bool; 2],
        filled: bool,
        leaves: &mut Vec<Leaf>,
    ) -> Verdict {
        let least = if edges[0] || edges[1] || !filled { 1 } else { MIN_BRANCH };
        require(branch.count() >= least, "a branch off the edges has its least fill")?;
        require(branch.start(0) == 0, "totals start at 0")?;
        require(!branch.is_stale(), "every branch has been added up")?;
        let (summed, used) = (branch.summed(), branch.used_below());
        require(summed.includes(used), "a branch has a table for each column in use below")?;
        require(!filled || summed == used, "a branch has no idle table")?;
        for column in summed.iter() {
            let sums = branch.add_up(column);
            let start = |rank: usize| branch.start(rank) as i64 + sums[rank];
            let is_true = |rank| branch.offsets(column, rank) == (start(rank)..start(rank + 1));
            let has_total = branch.surplus(column) == sums[branch.count()];
            require(
                has_total && (0..branch.count()).all(is_true),
                "a branch sums its children's weights",
            )?;
        }
        let padded = (branch.count()..super::FANOUT).all(|rank| branch.start(rank + 1) > 1 << 60);
        require(padded, "unused entries are beyond any position")?;
        if self.is_snapshot() { check_image(branch) } else { check_kept_image(branch) }?;
        for rank in 0..branch.count() {
            let link = || {
                if branch.height() == 1 {
                    branch.child(rank).head().parent()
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
                self.check_leaf(leaf)?;
                leaves.push(leaf);
                leaf.len()
            } else {
                let child = branch.branch(rank);
                require(child.height() + 1 == branch.height(), "leaves are at one depth")?;
                let edges = [edges[0] && rank == 0, edges[1] && rank + 1 == branch.count()];
                self.check_branch(child, edges, filled, leaves)?;
                child.total()
            };
            require(branch.size(rank) == size, "a branch counts its children")?;
        }
        Ok(())
    }

    fn check_leaf(self, leaf: Leaf) -> Verdict {
        for column in 0..COLUMNS {
            let sum: i64 = leaf.used().map(|slot| leaf.weights().get(column, slot)).sum();
            require(sum == leaf.weights().total(column), "a leaf sums its weights")?;
        }
        let is_frozen = leaf.holders() > 1 || self.holds_frozen();
        require(leaf.is_sealed() || !is_frozen, "a leaf with a frozen holder is sealed")?;
        let has_true_seal = !leaf.is_sealed() || leaf.sealed_kinds() == leaf.kinds();
        require(has_true_seal, "a seal has the leaf's kinds")?;
        if self.is_snapshot() {
            return Ok(());
        }
        require(leaf.is_live(), "a live tree holds its leaves")?;
        require(leaf.has_true_limits(), "a leaf's limits follow from its kind, table and floor")?;
        let (mut taken, mut entries) = ([false; LEAF], Vec::new());
        leaf.anchors().each(|slot, anchor| entries.push((slot, anchor)));
        require(leaf.anchors().len() == entries.len(), "a table counts its entries")?;
        for (slot, anchor) in entries {
            require((leaf.start()..leaf.end()).contains(&slot), "an anchor has an element")?;
            require(!std::mem::replace(&mut taken[slot], true), "an element has one anchor")?;
            require(anchor.has_true_waypoint(), "a waypoint leads to the anchor that holds it")?;
            let home = anchor.place().is_some_and(|place| place.leaf == leaf && place.slot == slot);
            require(
                home && leaf.anchors().at(slot) == Some(anchor),
                "an anchor and its entry agree",
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::{ColumnSet, Kinds, MOST_HOLDERS, Row};
    use std::panic::AssertUnwindSafe;

    /// Breaks a sound tree, expects `invariant` to be named, and repairs it so it can be freed.
    fn catches(invariant: &str, damage: impl Fn(Tree, bool)) {
        crate::model::allocator::install();
        Tree::with_draft(|tree| {
            tree.extend(Kinds::All(2), LEAF * 6, |_, slots| slots.fill(|_| 7)).unwrap();
            tree.anchor_at(LEAF).unwrap().unwrap();
            assert_eq!(tree.check(true), Ok(()));
            damage(tree, true);
            assert_eq!(tree.check(true), Err(invariant));
            damage(tree, false);
            tree.detach_anchors(false);
        });
    }

    #[test]
    fn the_checker_catches_broken_trees() {
        let step = |broken: bool| if broken { 1 } else { -1 };
        catches("a branch counts its children", |tree, broken| {
            tree.locate(LEAF).leaf.head().resize(step(broken));
        });
        catches("the directory lets no store into a sealed leaf", |tree, _| {
            tree.root().unwrap().make_image(0, &|_, _| {}).unwrap();
        });
        catches("a branch sums its children's weights", |tree, _| {
            let leaf = tree.write(tree.locate(LEAF).leaf).unwrap();
            leaf.accept_weights(ColumnSet::only(0)).unwrap();
            leaf.set_weights(0, 0, &[5]);
            leaf.skip_settling();
        });
        catches("a leaf whose weights are all 1 has no column", |tree, _| {
            let leaf = tree.write(tree.end(Side::Back)).unwrap();
            leaf.accept_weights(ColumnSet::only(0)).unwrap();
            leaf.skip_settling();
        });
        catches("an end knows its floor", |tree, broken| {
            tree.end(Side::Back).set_floor(broken.into());
        });
        catches("a leaf that is not in use holds nothing", |tree, broken| {
            tree.embedded().reset();
            tree.embedded().anchors().reserve(2 * usize::from(broken)).unwrap();
        });
        catches("a table is not empty", |tree, _| {
            tree.end(Side::Front).anchors().reserve(2).unwrap()
        });
        catches("a leaf of one kind is not mixed", |tree, _| {
            let back = tree.write(tree.end(Side::Back)).unwrap();
            back.accept(MIXED).unwrap();
            back.skip_settling();
        });
        catches("the directory gives each leaf, slot and kind", |tree, _| {
            let leaf = tree.locate(LEAF).leaf;
            Tree::with_draft(|other| {
                other.write(leaf).unwrap().replace_kinds(leaf.used(), Kinds::All(3))
            });
        });
        catches("the directory gives each leaf, slot and kind", |tree, _| {
            tree.root().unwrap().reverse_children();
        });
        catches("the directory covers the trunk", |tree, broken| {
            let leaf = tree.outermost_inner_leaf(Side::Back).filter(|_| broken);
            leaf.inspect(|&leaf| drop(tree.reshape().unlink(leaf)));
        });
    }

    #[test]
    fn every_write_to_a_snapshot_s_tree_panics_and_changes_nothing() {
        crate::model::allocator::install();
        let nil = crate::tree::Element::default();
        let writes: [&dyn Fn(Tree); 18] = [
            &|tree| _ = tree.add(Side::Front, nil),
            &|tree| _ = tree.add(Side::Back, nil),
            &|tree| _ = tree.take(Side::Back),
            &|tree| _ = tree.set(tree.len() / 2, nil),
            &|tree| _ = tree.insert(tree.len() / 2, &Row::plain(nil)),
            &|tree| _ = tree.remove(tree.len() / 2),
            &|tree| _ = tree.swap(0, 1),
            &|tree| _ = tree.set_weight(0, 1, 5),
            &|tree| _ = tree.reverse(),
            &|tree| _ = tree.rotate(2),
            &|tree| _ = tree.splice(0..tree.len(), None, None),
            &|tree| _ = tree.splice(1..tree.len() - 1, None, None),
            &|tree| _ = Tree::with_draft(|other| other.splice(0..0, Some(tree), None)),
            &|tree| _ = tree.partition(&vec![true; tree.len()], None),
            &|tree| _ = tree.restore(tree),
            &|tree| _ = tree.anchor_at(1),
            &|tree| _ = tree.detach_anchors(false),
            &|tree| tree.sweep_anchors(),
        ];
        for len in [LEAF / 2, LEAF, 6 * LEAF] {
            let list = crate::list::List::empty().unwrap();
            list.put_progression(0, 1, len).unwrap();
            let snapshot = list.snapshot().unwrap();
            let tree = snapshot.tree_under_test();
            for (number, write) in writes.iter().enumerate() {
                let outcome = std::panic::catch_unwind(AssertUnwindSafe(|| write(tree)));
                assert!(outcome.is_err(), "write {number} to {len} elements");
                assert!(tree.copy_bits().unwrap().iter().copied().eq(0..len as u64));
                assert_eq!([tree, list.tree_under_test()].map(|it| it.check(true)), [Ok(()); 2]);
            }
        }
    }

    #[test]
    fn no_twin_leads_to_a_list_that_a_collector_may_be_reading() {
        use crate::{list::List, value::Value};
        crate::model::allocator::install();
        for (element, is_linked) in [(Value::NIL, true), (List::empty().unwrap().into(), false)] {
            let [list, copy] = [(); 2].map(|()| List::empty().unwrap());
            list.put_copies(&element, 3 * LEAF).unwrap();
            let snapshot = list.snapshot().unwrap();
            copy.restore(&snapshot).unwrap();
            assert_eq!(snapshot.tree_under_test().root().unwrap().twin().is_some(), is_linked);
        }
    }

    #[test]
    fn a_snapshot_is_refused_before_a_count_of_holders_could_wrap() {
        crate::model::allocator::install();
        let before = crate::model::allocator::live_bytes();
        for position in [0, LEAF, 3 * LEAF - 1] {
            let list = crate::list::List::empty().unwrap();
            list.put_copies(&crate::value::Value::NIL, 3 * LEAF).unwrap();
            let _first = list.snapshot().unwrap();
            let leaf = list.tree_under_test().locate(position).leaf;
            leaf.head().parent().inspect(|(parent, _)| parent.forget_images());
            leaf.pretend_holders(MOST_HOLDERS as isize);
            assert_eq!(list.snapshot().err().unwrap().status(), crate::abi::MINI_ERR_LIMIT);
            leaf.pretend_holders(-(MOST_HOLDERS as isize));
            assert_eq!(list.snapshot().unwrap().checked_depth(true), Ok(2));
        }
        assert_eq!(crate::model::allocator::live_bytes(), before);
    }
}
