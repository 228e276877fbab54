//! Moving ranges between trees in O(log n).
//!
//! The ends are folded into the trunk, which keeps the contents and so may fail. With every block
//! then reserved, the trunk is cut, the pieces are put under a new root, and the seams are mended.

use super::branch::{Branch, Pool, TO_EDIT};
use super::gate::Writing;
use super::{Counting, Element, Elements, FANOUT, Kinds, LEAF, Run, Side, Tree};
use crate::memory::NoMemory;
use std::ops::Range;

/// Up to this many elements are moved one by one, which is quicker than cutting.
const FEW: usize = LEAF / 8;

/// A trunk, or part of one, that belongs to no tree.
type Piece = Option<Branch>;

struct Cut {
    position: usize,
    /// The branch, rank and slot of the element after the cut, unless that is at an edge.
    place: Option<(Branch, usize, usize)>,
    /// If the cut falls inside a leaf: that leaf, and one for the other half.
    halves: Option<(Writing, Writing)>,
}

impl Cut {
    /// `position` counts in the trunk. This only asks for what the cut will touch, so that the
    /// cache misses overlap with one another and with the work before `prepare`.
    fn aim(tree: Tree, position: usize) -> Cut {
        let found = tree.locate_in_trunk(position + tree.end(Side::Front).len());
        found.inspect(|&(branch, rank, _)| branch.prefetch_links(rank + 1..branch.count()));
        let place = found.map(|(branch, rank, place)| (branch, rank, place.slot));
        Cut { position, place: place.filter(|_| position > 0), halves: None }
    }

    fn prepare(&mut self, tree: Tree, pool: &mut Pool) -> Result<(), NoMemory> {
        if let Some((branch, rank, slot)) = self.place {
            pool.reserve(tree.height())?;
            if slot > 0 {
                let leaf = tree.resize(branch.leaf(rank))?;
                self.halves = Some((tree.twin(*leaf, LEAF)?, leaf));
            }
        }
        Ok(())
    }

    /// Both halves keep the piece's height, however little is in them.
    fn apply(mut self, piece: Piece, pool: &mut Pool) -> (Piece, Piece) {
        match piece {
            Some(root) if self.position >= root.total() => (piece, None),
            Some(root) if self.position > 0 => (piece, Some(self.split(root, self.position, pool))),
            _ => (None, piece),
        }
    }

    fn split(&mut self, branch: Branch, position: usize, pool: &mut Pool) -> Branch {
        let ((rank, within), right) =
            (branch.find::<TO_EDIT>(position), pool.take(branch.height()));
        if within > 0 {
            let moved = branch.size(rank) - within;
            if branch.height() == 1 {
                let (twin, leaf) = self.halves.take().expect("a cut inside a leaf has a twin");
                // An earlier cut in the same leaf may have left its own twin in that place.
                let leaf = leaf.switch_to(branch.leaf(rank));
                // Each anchor that moves is a cache miss, which outweighs sliding the rest.
                if within < moved && leaf.anchor_count() > FEW {
                    leaf.give(Side::Front, within, &twin);
                    branch.replace(rank, twin.as_child());
                    right.insert(0, leaf.as_child(), moved);
                } else {
                    leaf.give(Side::Back, moved, &twin);
                    right.insert(0, twin.as_child(), moved);
                }
            } else {
                let child = self.split(branch.branch(rank), within, pool);
                right.insert(0, child.as_child(), moved);
            }
        }
        branch.cut_off(rank + right.count(), position, right);
        right
    }
}

impl Drop for Cut {
    fn drop(&mut self) {
        // SAFETY: a twin that is still here was never linked.
        self.halves.take().map(|(twin, _)| unsafe { twin.leave().free() }).unwrap_or_default()
    }
}

fn join(pieces: &[Piece], pool: &mut Pool) -> Piece {
    let tops = pieces.iter().flatten();
    let height = tops.clone().map(|top| top.height()).max()?;
    if tops.clone().all(|top| top.height() == height)
        && tops.clone().map(|top| top.count()).sum::<usize>() <= FANOUT
    {
        return tops.copied().reduce(|root, next| {
            // SAFETY: a piece belongs to no tree, and this is its last use.
            unsafe { next.dissolve(root) };
            root
        });
    }
    let root = pool.take(height + 1);
    for piece in tops {
        let child = pool.lift(piece.as_child(), piece.total(), piece.height(), height);
        root.insert(root.count(), child, piece.total());
    }
    Some(root)
}

impl Tree {
    /// Makes the trunk cover `positions`, by moving into it each end that they reach into, and
    /// returns where they start there. The embedded leaf, empty, stands in for such an end until
    /// `unfold`, which must follow even if this fails.
    fn fold(self, positions: Range<usize>) -> Result<usize, NoMemory> {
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
                    (self.prepare_landing(side, &mut pool)?, self.write(self.end(side))?);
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
            self.detach(side).inspect(|&leaf| self.set_end(side, leaf));
        }
        for side in Side::BOTH.into_iter().filter(|&side| is_missing(side)) {
            self.set_lone(self.end(side.opposite()));
        }
        if self.len() == 0 {
            self.forget();
        }
        self.reweigh();
        self.shrink();
    }

    /// Mends both sides of the border before the trunk's element `position`.
    pub(super) fn mend_seam(self, position: usize) {
        for position in [position.wrapping_sub(1), position] {
            if position < self.trunk_len() {
                self.mend(position);
            }
        }
    }

    /// Replaces `count` elements from `first` with all of `source`. They move to `removed`, which
    /// is empty, or else are released. The three trees differ.
    pub fn splice(
        self,
        first: usize,
        count: usize,
        source: Option<Tree>,
        removed: Option<Tree>,
    ) -> Result<(), NoMemory> {
        let arriving = source.map_or(0, Tree::len);
        let source = source.filter(|_| arriving > 0);
        // Moving elements one by one carries only their values.
        let carries_more = |tree: Tree, positions: Range<usize>| {
            tree.leaves(positions).any(|(leaf, _)| leaf.anchors().is_some() || leaf.is_weighted())
        };
        if count < self.len()
            && count.max(arriving) <= FEW
            && !source.is_some_and(|it| {
                it.self_contained_kind().is_none() && carries_more(it, 0..arriving)
            })
            && !(removed.is_some() && carries_more(self, first..first + count))
        {
            let is_even = arriving == count && removed.is_none();
            return match source.filter(|_| is_even && !carries_more(self, first..first + count)) {
                Some(source) => self.trade(first, source).map(|()| source.clear()),
                None => self.splice_few(first, count, source, removed),
            };
        }
        match removed {
            _ if self.len() == 0 => {
                source.inspect(|&source| self.take_over(source));
                Ok(())
            }
            Some(removed) => self.exchange(first, count, source, removed),
            None => Tree::with_draft(|removed| {
                self.exchange(first, count, source, removed)?;
                removed.clear();
                Ok(())
            }),
        }
    }

    fn splice_few(
        self,
        first: usize,
        count: usize,
        source: Option<Tree>,
        removed: Option<Tree>,
    ) -> Result<(), NoMemory> {
        let (end, old_len) = (first + count, self.len());
        self.reserve_writes(first..end)?;
        source.map(|source| source.reserve_writes(0..source.len())).transpose()?;
        let copy_both_ways = || {
            if let Some(removed) = removed {
                self.leaves(first..end)
                    .try_for_each(|(leaf, at)| removed.extend_run(leaf.run(at)))?;
            }
            // SAFETY: the source does not change until the runs have been read.
            let arriving = source.into_iter().flat_map(|it| unsafe { it.runs(0..it.len()) });
            (end..)
                .zip(arriving.flat_map(|run| run.iter()))
                .try_for_each(|(at, new)| self.insert(at, new, 1).map(drop))
        };
        if let Err(refusal) = copy_both_ways() {
            self.remove_each(end, self.len() - old_len, false);
            removed.inspect(|removed| removed.forget());
            return Err(refusal);
        }
        source.inspect(|source| source.forget());
        self.remove_each(first, count, removed.is_none());
        Ok(())
    }

    /// Their leaves have been reserved.
    #[inline(never)]
    fn remove_each(self, first: usize, count: usize, releases: bool) {
        for _ in 0..count {
            let Element { kind, bits } =
                self.remove(first).ok().flatten().expect("it was reserved");
            if releases {
                // SAFETY: the tree owned that count.
                unsafe { Elements::release(Run { bits: &[bits], kinds: Kinds::All(kind as u8) }) }
            }
        }
    }

    fn exchange(
        self,
        first: usize,
        count: usize,
        source: Option<Tree>,
        removed: Tree,
    ) -> Result<(), NoMemory> {
        if count == self.len() {
            removed.take_over(self);
            source.inspect(|&source| self.take_over(source));
            return Ok(());
        }
        let trees = [Some(self), source, Some(removed)].into_iter().flatten();
        trees.clone().for_each(Tree::begin_rebuilding);
        let outcome = self.exchange_folded(first, count, source, removed);
        trees.for_each(Tree::unfold);
        outcome
    }

    fn exchange_folded(
        self,
        first: usize,
        count: usize,
        source: Option<Tree>,
        removed: Tree,
    ) -> Result<(), NoMemory> {
        let first = self.fold(first..first + count)?;
        let mut after = Cut::aim(self, first + count);
        let mut before = (count > 0).then(|| Cut::aim(self, first));
        source.map(|source| source.fold(0..source.len())).transpose()?;
        let mut pool = Pool::new();
        pool.reserve(
            1 + source.map_or(0, |source| {
                // Each lower piece is lifted to the height of the highest.
                let (ours, theirs) = (self.height(), source.height());
                if ours > theirs { ours - theirs } else { 2 * (theirs - ours) }
            }),
        )?;
        after.prepare(self, &mut pool)?;
        before.as_mut().map(|before| before.prepare(self, &mut pool)).transpose()?;

        // The later cut goes first, so that both fall in the leaves that they were prepared for.
        let (rest, right) = after.apply(self.replace_root(None), &mut pool);
        let (left, middle) = before.map_or((rest, None), |before| before.apply(rest, &mut pool));
        removed.replace_root(middle);
        let arriving = source.and_then(|source| source.replace_root(None));
        let added = arriving.map_or(0, Branch::total);
        self.replace_root(join(&[left, arriving, right], &mut pool));
        self.mend_seam(first);
        if added > 0 {
            self.mend_seam(first + added);
        }
        Ok(())
    }

    /// Makes the element at `first` the front one, and moves those before it, at least one, to the back.
    pub fn rotate(self, first: usize) -> Result<(), NoMemory> {
        let last = self.len() - 1;
        if first == 1 || first == last {
            return self.move_round(if first == 1 { Side::Front } else { Side::Back });
        }
        self.begin_rebuilding();
        let outcome = self.fold(0..self.len()).and_then(|_| {
            let mut pool = Pool::new();
            pool.reserve(1)?;
            let mut cut = Cut::aim(self, first);
            cut.prepare(self, &mut pool)?;
            let (left, right) = cut.apply(self.replace_root(None), &mut pool);
            self.replace_root(join(&[right, left], &mut pool));
            self.mend_seam(self.len() - first);
            Ok(())
        });
        self.unfold();
        outcome
    }
}
