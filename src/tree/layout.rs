//! A tree's layout as bytes, so that a test can tell apart two trees with the same elements.

use super::branch::Branch;
use super::leaf::Leaf;
use super::{Side, Tree};

impl Tree {
    /// Appends all that decides which paths later calls take. Addresses are left out.
    pub fn describe_layout(self, out: &mut Vec<u8>) {
        out.extend(
            self.directory
                .describe()
                .map(|number| number as u8)
                .iter()
                .filter(|_| self.root().is_some()),
        );
        out.extend([self.is_lone(), self.spare().is_some(), self.root().is_some()].map(u8::from));
        Side::BOTH.into_iter().for_each(|side| describe_leaf(self.end(side), out));
        self.root().inspect(|&root| describe_branch(root, out));
    }
}

fn describe_branch(branch: Branch, out: &mut Vec<u8>) {
    out.extend([branch.height() as u8, branch.count() as u8, branch.image().is_some().into()]);
    for rank in 0..branch.count() {
        match branch.height() {
            1 => describe_leaf(branch.leaf(rank), out),
            _ => describe_branch(branch.branch(rank), out),
        }
    }
}

fn describe_leaf(leaf: Leaf, out: &mut Vec<u8>) {
    out.extend([leaf.capacity(), leaf.start(), leaf.end()].map(|number| number as u8));
    out.extend([
        leaf.kind(),
        leaf.memory(false) as u8,
        leaf.is_sealed().into(),
        leaf.holders() as u8,
    ]);
    for column in leaf.weights().in_use().iter() {
        out.push(column as u8);
        out.extend(leaf.used().map(|slot| leaf.weights().get(column, slot) as u8));
    }
    let anchors = leaf.anchors();
    out.extend([u8::MAX, anchors.capacity() as u8, anchors.len() as u8]);
    anchors.each(|slot, anchor| {
        let is_newest = anchors.newest() == Some(anchor);
        out.extend([slot as u8, is_newest.into()]);
        out.extend(anchor.describe());
    });
}
