//! The list's rules: who owns the elements, how indices count, and when a list may change.
//!
//! Invariants:
//! - Each element of the tree is a valid value, and its leaf owns one count of it.
//! - A list whose tree is a snapshot is frozen, and gives no nodes.
//! - Every change that moves an element goes through `begin_change`, which refuses a busy list
//!   and moves `changes`. So a `Run` is valid while the list is busy, or `changes` stands still.
//! - A quick put moves no element, and so leaves `changes` alone. It raises the back leaf's end, which
//!   is what a span's `appends` points at.
//! - No host code runs between `begin_change` and the end of the change: old values are returned
//!   to the caller, or released under `defer_destructors`. The allocator, and the functions that
//!   count and read direct values, are not host code in this sense: they never call the library.

mod batch;
mod bulk;
mod census;
mod changes;
mod edit;
mod index;
mod node;
mod numbers;
mod read;
mod reader;
mod reading;
mod rearrange;
mod slice;
mod span;
mod versions;
mod weights;

pub use census::{Census, Held};
pub use node::Node;
pub use numbers::Number;
pub use reader::ListReader;
pub use reading::Reading;
pub use rearrange::FEW_NODES;
pub use slice::Slice;
pub use weights::column;

use crate::abi::{MINI_KIND_LIST, mini_span, mini_value};
use crate::error::Result;
use crate::tree::{Counting, Element, Elements, Kinds, Run, Storage, Tree};
use crate::value::{Counted, Lent, Shared, Value, is_counted, release_all, retain_all};
use index::{element_position, gap_position};
use std::cell::Cell;
use std::mem::{ManuallyDrop, offset_of};
use std::ops::Range;
use std::ptr::NonNull;

#[repr(C)]
pub struct ListData {
    changes: Cell<u64>,
    storage: Storage,
}

pub type List = Shared<ListData>;

impl Counted for ListData {
    const KIND: u8 = MINI_KIND_LIST;
}

impl ListData {
    /// # Safety
    /// `data` is a list's, and stays allocated while the result is used.
    unsafe fn storage(data: NonNull<ListData>) -> NonNull<Storage> {
        // SAFETY: the storage is a field of the data.
        unsafe { data.byte_add(offset_of!(ListData, storage)).cast() }
    }

    /// Detaches a dead list's nodes, and says whether it holds values to release.
    ///
    /// # Safety
    /// `data` is that of a list that has lost its last count.
    pub unsafe fn retire(data: NonNull<ListData>) -> bool {
        // SAFETY: the block is still allocated.
        let tree = unsafe { Tree::from_storage(Self::storage(data)) };
        if let Some(kind) = tree.self_contained_kind() {
            return is_counted(kind.into());
        }
        if tree.holds_frozen() {
            return true;
        }
        is_counted(tree.detach_anchors(true).into())
    }

    /// Releases the elements and frees the tree. Returns how many bytes of the block follow the
    /// data, which for a list is 0.
    ///
    /// # Safety
    /// The list has been retired, and destructors are deferred if it holds values.
    pub unsafe fn finish(data: NonNull<ListData>) -> usize {
        // SAFETY: the block is still allocated, and is about to be freed.
        unsafe { Tree::from_storage(Self::storage(data)).finish() };
        0
    }
}

/// Whether there is nothing to release or free but the list's own block.
fn is_bare(tree: Tree) -> bool {
    tree.self_contained_kind().is_some_and(|kind| !is_counted(kind.into()))
}

/// Takes the count that came with an element out of a list's tree.
fn adopt(element: Element) -> Value {
    // SAFETY: callers in this module pass only elements that have just left a list.
    unsafe { Value::from_raw(element) }
}

fn lend<'a>(element: Element) -> Lent<'a> {
    // SAFETY: callers in this module pass only elements of a list, and choose an `'a` for which
    // it cannot change.
    unsafe { Lent::new(element) }
}

/// An element to give to the host. With `KEPT` it is retained, and the host must release it.
/// Otherwise it is lent until its list changes.
fn for_host<const KEPT: bool>(element: Element) -> Element {
    if KEPT && is_counted(element.kind) {
        // This path is marked cold so that numbers do not jump. A jump costs a counted value little
        // beside its atomic increment.
        crate::cpu::cold_path();
        return lend(element).keep().into_raw();
    }
    element
}

fn holds_counted(run: Run<'_>) -> bool {
    is_counted(run.kinds.highest().into())
}

fn sole_kind_bits(run: Run<'_>) -> Option<&[u64]> {
    matches!(run.kinds, Kinds::All(_)).then_some(run.bits)
}

impl Counting for Elements {
    unsafe fn retain(run: Run<'_>) {
        // SAFETY: passed on from the caller.
        let at_once = |bits| unsafe { retain_all(bits) };
        if holds_counted(run) && !sole_kind_bits(run).is_some_and(at_once) {
            run.iter().for_each(|element| _ = lend(element).keep().into_raw());
        }
    }

    unsafe fn release(run: Run<'_>) {
        // SAFETY: passed on from the caller.
        let at_once = |bits| unsafe { release_all(bits) };
        if holds_counted(run) && !sole_kind_bits(run).is_some_and(at_once) {
            run.iter().map(adopt).for_each(drop);
        }
    }
}

impl List {
    pub fn empty() -> Result<List> {
        // SAFETY: both fields are initialised, and a block never moves.
        Ok(unsafe {
            List::new_in_place(0, |data| {
                data.byte_add(offset_of!(ListData, changes)).cast().write(Cell::new(0_u64));
                Tree::init(ListData::storage(data));
            })
        }?)
    }

    /// Frees a list that has one count and is bare. Cannot panic.
    ///
    /// # Safety
    /// The caller owns that count, and gives it up if this returns true.
    pub unsafe fn try_free_bare(list: ManuallyDrop<List>) -> bool {
        // The count comes first: while there is another, its owner may be writing.
        let is_dead = list.is_unique() && is_bare(list.tree());
        if is_dead {
            // SAFETY: that is the last count, and the list's data owns nothing.
            unsafe { List::free_block(list) };
        }
        is_dead
    }

    /// # Safety
    /// `tree` is that of a live list.
    unsafe fn owner_of(tree: Tree) -> NonNull<ListData> {
        // SAFETY: a list's storage is a field of its data.
        unsafe { tree.storage().byte_sub(offset_of!(ListData, storage)).cast() }
    }

    fn tree(&self) -> Tree {
        // SAFETY: `self` keeps the block alive.
        unsafe { Tree::from_storage(ListData::storage(self.data())) }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.tree().len()
    }

    /// Shows `visit` the elements at `positions`, until it fails.
    fn each_run<E>(
        &self,
        positions: Range<usize>,
        visit: impl FnMut(Run<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        // SAFETY: the callers in this module run no host code there, and change no list.
        unsafe { self.tree().runs(positions) }.try_for_each(visit)
    }

    /// Bytes held from the allocator, without what the elements point to.
    pub fn memory(&self) -> usize {
        List::BLOCK_SIZE + self.tree().memory()
    }

    pub fn value(&self) -> Value {
        self.clone().into()
    }

    fn note_change(&self) {
        self.changes.set(self.changes.get().wrapping_add(1));
    }

    fn begin_change(&self) -> Result<Tree> {
        self.check_writable()?;
        self.note_change();
        Ok(self.tree())
    }

    #[cfg(test)]
    pub fn tree_under_test(&self) -> Tree {
        self.tree()
    }

    #[cfg(any(test, fuzzing))]
    pub fn checked_depth(&self, filled: bool) -> Result<usize, &'static str> {
        self.tree().check(filled).map(|()| self.tree().depth())
    }

    #[cfg(all(test, feature = "tiny"))]
    pub fn describe_layout(&self, out: &mut Vec<u8>) {
        self.tree().describe_layout(out);
    }
}
