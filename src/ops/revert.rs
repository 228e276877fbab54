//! Where each node goes when a list is reverted to another version.
#![forbid(unsafe_code)]

use super::diff::Versions;
use crate::error::Result;
use crate::list::List;
use crate::memory::Buffer;
use crate::tree::{Fate, Gap};

/// The caller owns a count of both lists.
pub fn revert(list: &List, from: &List) -> Result<()> {
    list.revert(from, &|shared, positions| {
        let versions = Versions::of(list, from);
        let changes = versions.changes(shared)?;
        // How many elements the changes before each one remove.
        let mut removed = 0;
        let removed_before = Buffer::collect(changes.iter().map(|gap| {
            removed += gap.old.len();
            removed - gap.old.len()
        }))?;
        let mut inside = None;
        Buffer::try_collect(positions.iter().map(|&position| {
            let passed = changes.partition_point(|gap| gap.old.end <= position);
            let Some(gap) = changes.get(passed).filter(|gap| gap.old.contains(&position)) else {
                let last = changes[..passed].last();
                return Ok(Fate::GoesTo(
                    last.map_or(position, |it| position - it.old.end + it.new.end),
                ));
            };
            let fates = match &inside {
                Some(fates) => fates,
                None => inside.insert(fates_inside(&versions, &changes)?),
            };
            Ok(fates[removed_before[passed] + position - gap.old.start])
        }))
    })
}

/// The fate of each element that the changes remove, in order.
fn fates_inside(versions: &Versions, changes: &[Gap]) -> Result<Buffer<Fate>> {
    let positions = |side: fn(&Gap) -> std::ops::Range<usize>| -> Result<Buffer<usize>> {
        let mut all = Buffer::with_capacity(changes.iter().map(|gap| side(gap).len()).sum())?;
        all.fill_up(changes.iter().flat_map(side));
        Ok(all)
    };
    let (old, new) = (positions(|gap| gap.old.clone())?, positions(|gap| gap.new.clone())?);
    let mut fates = Buffer::filled(old.len(), Fate::Removed { follower: None })?;
    let mut is_paired = Buffer::filled(new.len(), false)?;
    versions.pair_up(changes, |at, new_at| {
        if versions.old.has_same_value(old[at], &versions.new, new[new_at]) {
            (fates[at], is_paired[new_at]) = (Fate::GoesTo(new[new_at]), true);
        }
        Ok(())
    })?;
    let (mut removed_before, mut added_before) = (0, 0);
    for gap in changes {
        let mut follower = (gap.old.end < versions.old.len()).then_some(gap.new.end);
        let is_paired = &is_paired[added_before..][..gap.new.len()];
        for (distance, fate) in
            fates[removed_before..][..gap.old.len()].iter_mut().enumerate().rev()
        {
            *fate = match *fate {
                Fate::GoesTo(_) => *fate,
                // The element counts as set.
                _ if is_paired.get(distance) == Some(&false) => {
                    Fate::GoesTo(gap.new.start + distance)
                }
                _ => Fate::Removed { follower },
            };
            if let Fate::GoesTo(position) = *fate {
                follower = Some(position);
            }
        }
        (removed_before, added_before) =
            (removed_before + gap.old.len(), added_before + gap.new.len());
    }
    Ok(fates)
}
