//! Moving ranges between trees in O(log n).
//!
//! First the ends are moved into the trunk, and every block that will be needed is allocated. Those
//! steps may fail, but they leave the contents as they were. Then the trunk is cut, the pieces are
//! put under a new root, and parts beside the cuts that are too small are mended.
#![forbid(unsafe_code)]

use super::branch::{Branch, Child, Piece, Pool, TO_EDIT};
use super::gate::{NewLeaf, Reshaping};
use super::{ColumnSet, FANOUT, LEAF, Row, Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

/// Up to this many elements are moved one by one. Cutting would first move a short list into a
/// full-size leaf, which takes several times the instructions that a small slice assignment in
/// Python can afford.
const FEW: usize = LEAF / 8;

struct Cut {
    position: usize,
    /// The branch, rank and slot of the element after the cut, unless that is at an edge.
    place: Option<(Branch, usize, usize)>,
    /// A leaf for the other half, if the cut falls inside one.
    twin: Option<NewLeaf>,
}

impl Cut {
    /// Finds a cut at a position of the trunk, and changes nothing. It prefetches what the cut will
    /// touch, so that the cache misses overlap with one another and with the work before `prepare`.
    fn aim(tree: Tree, position: usize) -> Cut {
        let found = tree.locate_in_trunk(position + tree.end(Side::Front).len());
        found.inspect(|&(branch, rank, _)| branch.prefetch_links(rank + 1..branch.count()));
        let place = found.map(|(branch, rank, place)| (branch, rank, place.slot));
        Cut { position, place: place.filter(|_| position > 0), twin: None }
    }

    fn prepare(&mut self, tree: Tree, pool: &mut Pool, columns: ColumnSet) -> Result<(), NoMemory> {
        if let Some((branch, rank, slot)) = self.place {
            pool.reserve(tree.height(), columns)?;
            if slot > 0 {
                let leaf = tree.write(branch.leaf(rank))?.skip_settling();
                self.twin = Some(tree.twin(leaf, LEAF)?);
            }
        }
        Ok(())
    }

    /// Cuts some of `tree`'s trunk in two. Both halves keep its height, however little is in them.
    fn apply(mut self, tree: Tree, piece: Option<Piece>, pool: &mut Pool) -> [Option<Piece>; 2] {
        match piece.as_deref() {
            Some(root) if self.position >= root.total() => [piece, None],
            Some(&root) if self.position > 0 => {
                [piece, Some(self.split(tree, root, self.position, pool))]
            }
            _ => [None, piece],
        }
    }

    fn split(&mut self, tree: Tree, branch: Branch, position: usize, pool: &mut Pool) -> Piece {
        let ((rank, within), right) =
            (branch.find::<TO_EDIT>(position), pool.take(branch.height()));
        let moved = branch.size(rank) - within;
        match branch.child(rank) {
            _ if within == 0 => {}
            Child::Branch(below) => {
                right.insert(0, self.split(tree, below, within, pool).into_child(), moved)
            }
            Child::Leaf(leaf) => {
                let twin = self.twin.take().expect("a cut inside a leaf has a twin").keep();
                let leaf = tree.resize_again(leaf);
                // Each anchor that moves is a cache miss, so if the leaf has many, its smaller part
                // is the one that moves to the twin.
                let back = if within < moved && leaf.anchors().len() > FEW {
                    leaf.give(Side::Front, within, &twin);
                    branch.replace(rank, **twin);
                    **leaf
                } else {
                    leaf.give(Side::Back, moved, &twin);
                    **twin
                };
                right.insert(0, Child::Leaf(back), moved);
                // This marks the branch stale, and so must come before the two handles are dropped.
                // Settling a leaf then leaves the sums to `reweigh`.
                branch.cut_off(rank + 1, position, *right);
                return right;
            }
        }
        branch.cut_off(rank + right.count(), position, *right);
        right
    }
}

fn join<const N: usize>(pieces: [Option<Piece>; N], pool: &mut Pool) -> Option<Piece> {
    let tops = pieces.iter().flatten();
    let height = tops.clone().map(|top| top.height()).max()?;
    if tops.clone().all(|top| top.height() == height)
        && tops.map(|top| top.count()).sum::<usize>() <= FANOUT
    {
        return pieces.into_iter().flatten().reduce(|root, next| {
            root.absorb(next);
            root
        });
    }
    let root = pool.take(height + 1);
    for piece in pieces.into_iter().flatten() {
        let size = piece.total();
        root.insert(root.count(), pool.lift(piece.into_child(), size, height), size);
    }
    Some(root)
}

impl Reshaping {
    /// Makes the trunk cover `positions`, by moving into it each end that they reach into, and
    /// returns where they start there. The embedded leaf, empty, stands in for such an end until
    /// `unfold`, which must follow even if this fails.
    fn fold(&self, positions: Range<usize>) -> Result<usize, NoMemory> {
        let lone = self.is_lone();
        if lone {
            self.reserve(LEAF)?;
        }
        let reaches_front = lone || positions.start < self.end(Side::Front).len();
        let reaches_back = !lone && positions.end > self.len() - self.end(Side::Back).len();
        for (side, is_reached) in [(Side::Front, reaches_front), (Side::Back, reaches_back)] {
            if is_reached {
                let mut pool = Pool::new();
                let (landing, end) =
                    (self.prepare_landing(side, &mut pool)?, self.resize(self.end(side))?);
                if lone {
                    self.set_lone(self.embedded())
                } else {
                    self.set_end(side, self.embedded())
                }
                self.link(landing, end, &mut pool);
            }
        }
        Ok(positions.start - self.end(Side::Front).len())
    }

    fn unfold(self) {
        self.lower();
        let is_missing = |side: Side| self.end(side).is_embedded() && self.end(side).is_empty();
        for side in Side::BOTH.into_iter().filter(|&side| is_missing(side)) {
            self.detach(side).map(|leaf| self.set_end(side, leaf.keep())).unwrap_or_default();
        }
        for side in Side::BOTH.into_iter().filter(|&side| is_missing(side)) {
            self.set_lone(self.end(side.opposite()));
        }
        let tree = *self;
        drop(self);
        if tree.len() == 0 { tree.forget() } else { tree.shrink() }
    }

    fn exchange(
        &self,
        Range { start, end }: Range<usize>,
        source: Option<&Reshaping>,
        removed: &Reshaping,
    ) -> Result<(), NoMemory> {
        let (tree, first) = (**self, self.fold(start..end)?);
        let mut after = Cut::aim(tree, first + end - start);
        let mut before = (end > start).then(|| Cut::aim(tree, first));
        source.map(|source| source.fold(0..source.len())).transpose()?;
        let columns = self.summed() | source.map_or(ColumnSet::NONE, |source| source.summed());
        // Each lower piece is lifted to the height of the highest.
        let lifts = source.map_or(0, |source| match (self.height(), source.height()) {
            (ours, theirs) if ours > theirs => ours - theirs,
            (ours, theirs) => 2 * (theirs - ours),
        });
        let mut pool = Pool::new();
        pool.reserve(1 + lifts, columns)?;
        after.prepare(tree, &mut pool, columns)?;
        before.as_mut().map(|before| before.prepare(tree, &mut pool, columns)).transpose()?;

        // The later cut goes first, so that both fall in the leaves that they were prepared for.
        let [rest, right] = after.apply(tree, self.take_root(), &mut pool);
        let [left, middle] = match before {
            Some(before) => before.apply(tree, rest, &mut pool),
            None => [rest, None],
        };
        removed.set_root(middle);
        let arriving = source.and_then(|source| source.take_root());
        let added = arriving.as_ref().map_or(0, |piece| piece.total());
        self.set_root(join([left, arriving, right], &mut pool));
        self.mend_seam(first);
        if added > 0 {
            self.mend_seam(first + added);
        }
        Ok(())
    }
}

impl Tree {
    /// Replaces `positions` with all of `source`. The old elements move to `removed`, which is empty,
    /// or else are released, with destructors deferred.
    pub fn splice(
        self,
        positions: Range<usize>,
        source: Option<Tree>,
        removed: Option<Tree>,
    ) -> Result<(), NoMemory> {
        let is_apart = |other: Tree| other != self && source != removed;
        assert!(
            source.is_none_or(is_apart) && removed.is_none_or(|it| is_apart(it) && it.len() == 0)
        );
        let (arriving, leaving) = (source.map_or(0, Tree::len), positions.len());
        let source = source.filter(|_| arriving > 0);
        let has_only_values = |tree: Tree, positions: Range<usize>| {
            tree.self_contained_kind().is_some()
                || tree.leaves(positions).all(|(leaf, _)| leaf.has_only_values())
        };
        if leaving < self.len()
            && leaving.max(arriving) <= FEW
            && source.is_none_or(|source| has_only_values(source, 0..arriving))
            && (removed.is_none() || has_only_values(self, positions.clone()))
        {
            let is_even = arriving == leaving && removed.is_none();
            return match source.filter(|_| is_even && has_only_values(self, positions.clone())) {
                Some(source) => self.overwrite(positions.start, source),
                None => self.splice_few(positions, source, removed),
            };
        }
        match removed {
            // An empty list simply takes the source's leaves. That halves the instructions, which
            // Python's benchmarks need.
            _ if self.len() == 0 => {
                source.inspect(|&source| self.take_over(source));
                Ok(())
            }
            Some(removed) => self.exchange(positions, source, removed),
            None => Tree::with_draft(|removed| {
                self.exchange(positions.clone(), source, removed)?;
                removed.see_off(self, |_| positions.start + arriving);
                removed.clear();
                Ok(())
            }),
        }
    }

    /// Splices one element at a time. Those that arrive, and those that move to `removed`, must
    /// have no weights or anchors. The new elements go in before the old, so that a lasting node of
    /// an old one leads to what followed it.
    fn splice_few(
        self,
        positions: Range<usize>,
        source: Option<Tree>,
        removed: Option<Tree>,
    ) -> Result<(), NoMemory> {
        let old_len = self.len();
        self.reserve_writes(positions.clone())?;
        source.map(|source| source.reserve_writes(0..source.len())).transpose()?;
        let copy_both_ways = || {
            if let Some(removed) = removed {
                self.elements(positions.clone())
                    .try_for_each(|old| removed.add(Side::Back, old))?;
            }
            let arriving = source.into_iter().flat_map(|source| source.elements(0..source.len()));
            let mut places = (positions.start..).zip(arriving);
            places.try_for_each(|(at, new)| self.insert(at, &Row::plain(new)).map(drop))
        };
        if let Err(refusal) = copy_both_ways() {
            self.remove_each(positions.start, self.len() - old_len, false);
            removed.inspect(|removed| removed.forget());
            return Err(refusal);
        }
        source.inspect(|source| source.forget());
        self.remove_each(
            positions.start + self.len() - old_len,
            positions.len(),
            removed.is_none(),
        );
        Ok(())
    }

    fn exchange(
        self,
        positions: Range<usize>,
        source: Option<Tree>,
        removed: Tree,
    ) -> Result<(), NoMemory> {
        if positions.len() == self.len() {
            removed.take_over(self);
            source.inspect(|&source| self.take_over(source));
            return Ok(());
        }
        let (tree, source, removed) =
            (self.rebuild(), source.map(Tree::rebuild), removed.rebuild());
        let outcome = tree.exchange(positions, source.as_ref(), &removed);
        [Some(tree), source, Some(removed)].into_iter().flatten().for_each(Reshaping::unfold);
        outcome
    }

    /// Makes the element at `first` the front one, and moves those before it, at least one, to the back.
    pub fn rotate(self, first: usize) -> Result<(), NoMemory> {
        let last = self.len() - 1;
        if first == 1 || first == last {
            return self.move_round(if first == 1 { Side::Front } else { Side::Back });
        }
        let tree = self.rebuild();
        let outcome = tree.fold(0..self.len()).and_then(|_| {
            let (mut pool, mut cut) = (Pool::new(), Cut::aim(self, first));
            pool.reserve(1, self.summed())?;
            cut.prepare(self, &mut pool, self.summed())?;
            let [left, right] = cut.apply(self, self.take_root(), &mut pool);
            self.set_root(join([right, left], &mut pool));
            tree.mend_seam(self.len() - first);
            Ok(())
        });
        tree.unfold();
        outcome
    }
}
