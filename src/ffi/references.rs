//! Hosts with a collector of their own

use super::prelude::*;

/// How many references a value has, yours included. 0 for a kind that is not counted. A host's
/// collector may treat what a list or object holds as its own if it can account for them all.
/// One-character ASCII strings are never freed, and their count means nothing.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_reference_count(value: InValue) -> usize {
    value.lend().map_or(0, |value| value.count())
}
