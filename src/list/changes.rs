//! Comparing two lists for a diff. Two elements have the same value here if their kind and bits are
//! the same, or they are strings with the same bytes. No host code is called.

use super::{Reading, lend};
use crate::error::Result;
use crate::tree::{Commons, Element, Gap, Side};

fn is_same_value(a: Element, b: Element) -> bool {
    a == b || lend(a).bytes().is_some_and(|bytes| lend(b).bytes() == Some(bytes))
}

impl Reading {
    /// What the two lists are known to have in common because they share it.
    pub fn commons(&self, new: &Reading) -> Result<Commons> {
        Ok(self.tree().commons(new.tree())?)
    }

    pub fn copied_leaves(&self, new: &Reading, gap: &Gap) -> Result<Commons> {
        Ok(self.tree().copied_leaves(new.tree(), gap)?)
    }

    pub fn has_same_value(&self, position: usize, new: &Reading, new_position: usize) -> bool {
        is_same_value(self.tree().row(position).element, new.tree().row(new_position).element)
    }

    /// How many elements at one side of a gap have the same value and weights in both lists.
    pub fn count_same(&self, new: &Reading, gap: &Gap, side: Side) -> usize {
        let (most, mut count) = (gap.old.len().min(gap.new.len()), 0);
        let next = |count| match side {
            Side::Front => (gap.old.start + count, gap.new.start + count),
            Side::Back => (gap.old.end - 1 - count, gap.new.end - 1 - count),
        };
        while count < most {
            let (at, new_at) = next(count);
            let (a, b) = (self.tree().row(at), new.tree().row(new_at));
            if a.weights != b.weights || !is_same_value(a.element, b.element) {
                break;
            }
            // Elements that are the very same are passed many at a time.
            count += match a.element == b.element {
                true => self.tree().count_identical(
                    at,
                    new.tree(),
                    new_at,
                    side.opposite(),
                    most - count,
                ),
                false => 1,
            };
        }
        count
    }
}
