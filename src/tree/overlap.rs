//! Finding what two trees share. It only reads, and reads nothing that a snapshot may not.
//!
//! Each tree is cut into a row of parts, at first its ends and its root. A level at a time, from the
//! top, parts with the same contents are paired, and the other branches give way to their children.
//! So only what differs is looked into.
#![forbid(unsafe_code)]

use super::branch::{Branch, Child};
use super::{Side, Tree};
use crate::memory::{Buffer, NoMemory, Table};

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
    /// The same for a live branch and its image.
    pub(super) fn identity(self) -> u64 {
        match self {
            Child::Branch(branch) => branch.as_image().unwrap_or(branch).head().address(),
            Child::Leaf(leaf) => leaf.head().address(),
        }
    }

    /// The same for a branch and a copy of it that a restore has made.
    pub(super) fn stamp(self) -> Option<u64> {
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

/// For each key, the indices at which it occurs in a sequence, to be taken in order.
pub struct Queues {
    first: Table<usize>,
    /// For each index, the next one with its key, or else its own.
    next: Buffer<usize>,
}

impl Queues {
    pub fn of(
        keys: impl DoubleEndedIterator<Item = Option<u64>> + ExactSizeIterator,
    ) -> Result<Queues, NoMemory> {
        let (mut first, mut next) = (Table::new(), Buffer::collect(0..keys.len())?);
        for (index, key) in keys.enumerate().rev() {
            let Some(key) = key else { continue };
            first.reserve(if first.is_empty() { index.min(64) + 1 } else { 1 })?;
            next[index] = first.insert(key, index)?.unwrap_or(index);
        }
        Ok(Queues { first, next })
    }

    pub fn take(&mut self, key: u64) -> Option<usize> {
        let first = self.first.get_mut(key)?;
        let index = *first;
        let next = *self.next.get(index)?;
        *first = if next == index { usize::MAX } else { next };
        Some(index)
    }
}
