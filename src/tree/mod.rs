//! The storage of a list: a counted B+tree of packed leaves, called the trunk, with a front leaf
//! and a back leaf, called the ends, kept outside it.
//!
//! The tree stores bit patterns, and leaves their reference counts to `Counting`. A change never
//! runs host code, so nothing re-enters it part-way through a change. Positions count from 0.
//!
//! `Tree`, `Branch` and `Leaf` are copyable handles to memory made of `Cell`s, so no `&mut` to any
//! of it exists. A handle is valid until its block is freed. Handles to branches, leaves and slots
//! never leave this module: other code names an element by its position, or by an `Anchor`.
//!
//! The `unsafe` base is `leaf`, `branch`, `anchors`, `gate` and `storage`, with the reads in `place`,
//! `read`, `search` and `snapshot`. A part that is in no tree is owned by a `Loose` or a `Piece`, so
//! the changes above that base are safe code. Every write to a leaf goes through `gate`.
//!
//! `check.rs` holds the structural invariants, and `docs/design.md` a picture.

mod anchors;
mod branch;
#[cfg(any(test, fuzzing))]
mod check;
mod edit;
mod ends;
mod gate;
#[cfg(all(test, feature = "tiny"))]
mod layout;
mod leaf;
mod matching;
mod mend;
mod overlap;
mod overwrite;
mod place;
mod read;
mod rebuild;
mod restore;
mod revert;
mod run;
mod search;
mod snapshot;
mod splice;
mod storage;
mod survey;
mod trunk;
mod weights;

pub use anchors::{Anchor, room};
pub use leaf::{COLUMNS, ColumnSet, Row};
pub use matching::{Common, Commons, Gap, Queues};
pub use revert::{Fate, Foresee};
pub use run::{KindSet, Kinds, Run};
pub use snapshot::{Block, Part, Visitor};
pub use storage::{Storage, Tree};

use crate::abi::*;
use crate::error::{Error, error};
use place::{Found, Place};

/// A kind and its bits, owning nothing.
pub type Element = crate::abi::mini_value;

/// How the elements of a leaf are counted, when one is copied or its last holder frees it.
pub trait Counting {
    /// # Safety
    /// They are the elements of a tree.
    unsafe fn retain(run: Run<'_>);

    /// No destructor may run during a change to a tree. So either each element has another count,
    /// or the tree's caller has deferred destructors.
    ///
    /// # Safety
    /// The caller gives up a count of each.
    unsafe fn release(run: Run<'_>);
}

/// The layer that knows what elements are implements `Counting` for this.
pub struct Elements;

const TINY: bool = cfg!(feature = "tiny");
/// Slots in a full-size leaf. At most 256, so that a byte numbers them.
pub const LEAF: usize = if TINY { 8 } else { 256 };
/// Slots in the leaf that is part of the tree's own block.
const EMBEDDED: usize = if TINY { 2 } else { 8 };
/// Children of a full branch.
const FANOUT: usize = if TINY { 4 } else { 32 };
/// Below these sizes a leaf or branch is merged with a sibling, or borrows from it.
const MIN_LEAF: usize = LEAF * 3 / 8;
const MIN_BRANCH: usize = if TINY { 2 } else { FANOUT * 3 / 8 };

/// The kinds with which any bits are valid, and need no count.
const PLAIN_KINDS: std::ops::RangeInclusive<u8> = MINI_KIND_INT..=MINI_KIND_POINTER;

/// The bit `1 << kind` for each kind of value that can hold another.
pub const LEADING_ON: u64 = 1 << MINI_KIND_TUPLE
    | 1 << MINI_KIND_LIST
    | 1 << MINI_KIND_OBJECT
    | 1 << MINI_KIND_PAIR
    | 1 << MINI_KIND_SEQ;

/// The kind of a new, empty leaf. The first element of another kind changes it, by a slower insert.
const FIRST_KIND: u8 = MINI_KIND_INT;

/// Stands in place of a kind where the elements may have different kinds.
const MIXED: u8 = u8::MAX;

/// The most snapshots that may share a leaf or an image. It leaves their 32-bit counts ample room.
const MOST_HOLDERS: usize = 1 << 30;
const TOO_MANY_HOLDERS: Error =
    error!(MINI_ERR_LIMIT, "over a thousand million snapshots would share part of a list");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Front,
    Back,
}

impl Side {
    const BOTH: [Side; 2] = [Side::Front, Side::Back];

    pub fn opposite(self) -> Side {
        match self {
            Side::Front => Side::Back,
            Side::Back => Side::Front,
        }
    }
}
