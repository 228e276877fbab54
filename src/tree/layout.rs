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
    out.push(branch.stamp().is_some().into());
    for rank in 0..branch.count() {
        match branch.height() {
            1 => describe_leaf(branch.leaf(rank), out),
            _ => describe_branch(branch.branch(rank), out),
        }
    }
}

fn describe_leaf(leaf: Leaf, out: &mut Vec<u8>) {
    out.extend([leaf.capacity(), leaf.start(), leaf.end()].map(|number| number as u8));
    out.extend([leaf.kind(), leaf.memory() as u8, leaf.is_sealed().into(), leaf.holders() as u8]);
    out.extend((leaf.start()..leaf.end()).map(|slot| leaf.weight(slot) as u8));
    out.push(leaf.is_weighted().into());
    let Some(table) = leaf.anchors() else { return out.push(0) };
    out.extend([table.capacity() as u8, table.len() as u8]);
    table.all().for_each(|(id, slot, anchor)| {
        let is_newest = table.newest() == Some(anchor);
        out.extend([id as u8, slot as u8, anchor.is_abandoned().into(), is_newest.into()]);
    });
}
