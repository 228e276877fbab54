//! Comparing versions in which one object may have two tags.
//!
//! The library tells objects apart by their bits, and so by their tags: see `direct`. A snapshot may be
//! older than its list's handover to C, and a private list may have elements from a shared one.

use super::sharing::is_any_shared;
use crate::host::direct;
use crate::host::prelude::*;

/// Whether objects of both tags are among the changes. If not, no tag has misled the library.
pub fn are_mixed(old: &List, new: &List) -> Res<bool> {
    if !is_any_shared() {
        return Ok(false);
    }
    let (changes, mut is_seen) = (make!(mini_list_diff(old, new)).get()?, [false; 2]);
    for index in 1..=call!(mini_list_length(&changes)) {
        let change = make!(mini_list_get(&changes, index)).get()?;
        for (list, range) in [old, new].into_iter().zip(change.parts().chunks(2)) {
            let first = range[0].bits() as i64 - 1;
            let mut positions = first..first + range[1].bits() as i64;
            let mut walker = Walker::default();
            while let Some(value) = walker.next_object(list, &mut positions) {
                is_seen[usize::from(direct::is_private(&value))] = true;
            }
        }
    }
    Ok(is_seen == [true; 2])
}

/// Gives every object the tag of a shared list, or of a private one. Nodes and weights stay, and no
/// Python code runs.
pub fn unify(list: &List, is_shared: bool) -> Res<()> {
    let (mut walker, mut positions) = (Walker::default(), walker::everywhere());
    while let Some(value) = walker.next_object(list, &mut positions) {
        if let Some(object) = value.object().filter(|_| direct::is_private(&value) == is_shared) {
            let value = Value::direct(MINI_KIND_OBJECT, &object);
            let value = if is_shared { value.shareable()? } else { value };
            check(call!(mini_list_set(list, positions.start, &value, Null)))?;
        }
    }
    Ok(())
}
