//! Finding what two trees share. It only reads, and never reads a leaf's link, limits or anchors,
//! so either tree may be a snapshot.
//!
//! Each tree is cut into a row of parts, at first its ends and its root. A level at a time, from
//! the top, parts with the same contents are paired, and each branch that is left over is replaced
//! by its children. So only what differs is looked into.
#![forbid(unsafe_code)]

use super::branch::{Branch, Child, TO_READ};
use super::leaf::Leaf;
use super::{Common, Commons, Gap, Place, Queues, Side, Tree};
use crate::memory::{Buffer, NoMemory, Table};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Part {
    pub child: Child,
    /// The position of its first element.
    pub first: usize,
    /// The other tree's part with the same contents, and its first position.
    pub partner: Option<(Child, usize)>,
}

impl Part {
    fn new(child: Child, first: usize) -> Part {
        Part { child, first, partner: None }
    }

    fn branch_to_open(&self, height: usize) -> Option<Branch> {
        let Child::Branch(branch) = self.child else { return None };
        (self.partner.is_none() && branch.height() == height).then_some(branch)
    }
}

impl Child {
    /// An address that identifies the part. A live branch has the same one as its image.
    fn identity(self) -> u64 {
        match self {
            Child::Branch(branch) => branch.as_image().unwrap_or(branch).head().address(),
            Child::Leaf(leaf) => leaf.head().address(),
        }
    }

    /// The stamp of a branch's image, which a copy that a restore has made has too.
    fn stamp(self) -> Option<u64> {
        if let Child::Branch(branch) = self { Some(branch.as_image()?.stamp()) } else { None }
    }
}

/// The parts of two trees, in order. Each is a leaf, or has a partner.
pub struct Overlap {
    pub old: Buffer<Part>,
    pub new: Buffer<Part>,
}

fn top_parts(tree: Tree) -> Result<Buffer<Part>, NoMemory> {
    let (front, back) = (tree.end(Side::Front), tree.end(Side::Back));
    let trunk = tree.root().map(|root| Part::new(Child::Branch(root), front.len()));
    let last = Part::new(Child::Leaf(back), tree.len() - back.len());
    let all = [Some(Part::new(Child::Leaf(front), 0)), trunk, (back != front).then_some(last)];
    let mut parts = Buffer::with_capacity(all.len())?;
    parts.fill_up(all.into_iter().flatten());
    Ok(parts)
}

/// Replaces each branch of that height which has no partner with its children.
fn open(parts: &mut Buffer<Part>, height: usize) -> Result<(), NoMemory> {
    let extra: usize = parts.iter().filter_map(|it| Some(it.branch_to_open(height)?.count())).sum();
    let mut opened = Buffer::with_capacity(parts.len() + extra)?;
    for part in parts.iter() {
        match part.branch_to_open(height) {
            Some(branch) => opened.fill_up(
                (0..branch.count())
                    .map(|rank| Part::new(branch.child(rank), part.first + branch.start(rank))),
            ),
            None => opened.push(*part)?,
        }
    }
    *parts = opened;
    Ok(())
}

impl Overlap {
    pub fn of(old: Tree, new: Tree) -> Result<Overlap, NoMemory> {
        let mut overlap = Overlap { old: top_parts(old)?, new: top_parts(new)? };
        for height in (0..=old.height().max(new.height())).rev() {
            let at_level = |child: Child| Some(child).filter(|child| child.height() == height);
            overlap.pair(|child| Some(at_level(child)?.identity()), |_, _| true)?;
            if height > 0 {
                overlap.pair(|child| at_level(child)?.stamp(), |_, _| true)?;
                open(&mut overlap.old, height)?;
                open(&mut overlap.new, height)?;
            }
        }
        Ok(overlap)
    }

    /// The paired parts that come in the same order in both trees. `len` is the new tree's.
    pub fn commons(&self, len: usize) -> Result<Commons, NoMemory> {
        let (mut commons, ends) = (Commons::new(), self.new.iter().skip(1).map(|it| it.first));
        for (part, end) in self.new.iter().zip(ends.chain([len])) {
            if let Some((_, old)) = part.partner {
                commons.push(Common { old, new: part.first, len: end - part.first })?;
            }
        }
        commons.uncrossed()
    }

    /// Pairs parts that have no partner yet, if they have the same `key` and `confirm` agrees.
    /// Several with one key pair up in order.
    pub fn pair(
        &mut self,
        key: impl Fn(Child) -> Option<u64>,
        confirm: impl Fn(Child, Child) -> bool,
    ) -> Result<(), NoMemory> {
        let key = |part: &Part| key(part.partner.is_none().then_some(part.child)?);
        let mut waiting = Queues::of(self.old.iter().map(key))?;
        for new in self.new.iter_mut() {
            if let Some(old) =
                key(new).and_then(|key| waiting.take(key)).map(|at| &mut self.old[at])
                && confirm(old.child, new.child)
            {
                old.partner = Some((new.child, new.first));
                new.partner = Some((old.child, old.first));
            }
        }
        Ok(())
    }
}

impl Tree {
    /// The largest part of the trunk that starts at `position`, and its length.
    fn part_at(self, position: usize) -> Option<(Child, usize)> {
        let root = self.root().filter(|root| self.inner(position) < root.total())?;
        let (mut part, mut within) = ((Child::Branch(root), root.total()), self.inner(position));
        while within > 0 {
            let Child::Branch(branch) = part.0 else { return None };
            let rank;
            (rank, within) = branch.find::<TO_READ>(within);
            part = (branch.child(rank), branch.size(rank));
        }
        Some(part)
    }

    /// The leaves that lie wholly within `range`, each after its first position.
    fn leaves_within(self, range: Range<usize>) -> impl Iterator<Item = (usize, Leaf)> {
        let leaf_at = move |position: usize| {
            let Place { leaf, slot } = (position < range.end).then(|| self.locate(position))?;
            Some((position - (slot - leaf.start()), leaf))
        };
        std::iter::successors(leaf_at(range.start), move |&(first, leaf)| {
            leaf_at(first + leaf.len())
        })
        .filter(move |&(first, leaf)| first >= range.start && first + leaf.len() <= range.end)
    }

    /// Pairs the leaves on the two sides of a gap that are copies of each other. A leaf that the old
    /// side has twice is left out, since it does not show how the sides line up.
    pub fn copied_leaves(self, new: Tree, gap: &Gap) -> Result<Commons, NoMemory> {
        let (seed, mut waiting) = (self.storage().addr().get() as u64, Table::new());
        for (first, leaf) in self.leaves_within(gap.old.clone()) {
            let key = leaf.fingerprint(seed);
            let is_first = waiting.get(key).is_none();
            waiting.insert(key, is_first.then_some((first, leaf)))?;
        }
        let mut pairs = Commons::new();
        for (first, leaf) in new.leaves_within(gap.new.clone()) {
            let partner = waiting.get_mut(leaf.fingerprint(seed)).and_then(Option::take);
            if let Some((old, _)) = partner.filter(|&(_, partner)| partner.is_copy_of(leaf)) {
                pairs.push(Common { old, new: first, len: leaf.len() })?;
            }
        }
        Ok(pairs)
    }

    /// The length of the largest part that both trees have at `position`. It needs no memory.
    pub fn shared_len(self, other: Tree, position: usize) -> Option<usize> {
        let (mut a, mut b) = (self.part_at(position)?, other.part_at(position)?);
        while a.0.identity() != b.0.identity()
            && a.0.stamp().is_none_or(|it| b.0.stamp() != Some(it))
        {
            let higher = if a.0.height() > b.0.height() { &mut a } else { &mut b };
            let Child::Branch(branch) = higher.0 else { return None };
            *higher = (branch.child(0), branch.size(0));
        }
        Some(a.1)
    }

    /// Compares elements from `position` here and `other_position` there, going towards `side`, and
    /// counts how many in a row have the same kind, bits and weights. It stops at `most`, and at
    /// the edge of either leaf.
    pub fn count_identical(
        self,
        position: usize,
        other: Tree,
        other_position: usize,
        side: Side,
        most: usize,
    ) -> usize {
        let (a, b) = (self.locate(position), other.locate(other_position));
        let reach = |at: Place| match side {
            Side::Front => at.slot + 1 - at.leaf.start(),
            Side::Back => at.leaf.end() - at.slot,
        };
        let are_identical = |from: usize, to: usize| match side {
            Side::Front => {
                a.leaf.has_same(a.slot + 1 - to..a.slot + 1 - from, b.leaf, b.slot + 1 - to)
            }
            Side::Back => a.leaf.has_same(a.slot + from..a.slot + to, b.leaf, b.slot + from),
        };
        // A binary search for the count, which is between `known` and `limit`. It tries `limit`
        // first.
        let (mut known, mut limit) = (0, most.min(reach(a)).min(reach(b)));
        let mut tried = limit;
        while known < limit {
            if are_identical(known, tried) {
                known = tried
            } else {
                limit = tried - 1
            }
            tried = (known + limit).div_ceil(2);
        }
        known
    }
}
