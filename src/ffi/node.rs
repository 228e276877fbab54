//! Nodes

use super::prelude::*;
use super::quick::give;
use crate::list::Node;
use crate::ops::search;
use crate::tree::Side;
use std::ptr::null_mut;

/// The node of the element at `index`. An element has one node, so nodes compare by pointer. A node
/// owns neither its value nor its list: once the element is gone, calls on it are `MINI_ERR_DETACHED`,
/// unless `mini_node_make_lasting` has been called.
/// Errors: `MINI_ERR_BUSY` if a call is part-way through the list.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_node(
    list: Handle<mini_list>,
    index: i64,
    out: Out<*mut mini_node>,
) -> mini_status {
    answer(out, || list.borrow()?.node(index))
}

/// Detaches every node and slice of the list, but keeps the elements. A lasting node is given no value,
/// and one that led to an element of this list now leads to none.
/// A host's own collector calls it where it clears weak references, so that no node leads to a dead
/// list. Like taking a node, it needs the list alone, and works on a frozen one. It allocates nothing.
/// Errors: `MINI_ERR_BUSY` if a call is part-way through the list.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_detach_nodes(list: Handle<mini_list>) -> mini_status {
    call(|| list.borrow()?.detach_nodes())
}

/// Adds a reference to a node, and returns it. NULL gives NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_retain(node: Handle<mini_node>) -> *mut mini_node {
    super::out::IntoC::into_c(node.borrow().ok().map(|node| Node::clone(&node)))
}

/// Gives up a reference to a node. Any thread may, at any time. The last one releases the value that
/// a lasting node has kept.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_release(node: Handle<mini_node>) {
    quietly(|| node.release());
}

/// Makes the node outlive its element, for as long as you hold a reference to it. When the element is
/// removed, or its list is cleared, restored or freed, the node takes a reference to the value.
/// `mini_node_get`, `mini_node_peek` and `mini_node_set` then work on that, `mini_node_next` gives the
/// element that followed, and every other call is `MINI_ERR_DETACHED`. An object that holds its own
/// lasting node therefore becomes a cycle. It needs the list alone, but works on one that is busy, and
/// needs no memory.
/// Errors: `MINI_ERR_DETACHED` if the element has already gone.
/// Cost: O(1), and O(log n) more when the element is removed.
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_make_lasting(node: Handle<mini_node>) -> mini_status {
    call(|| node.borrow()?.make_lasting())
}

/// Whether the node's element is still in a list. False for NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_is_attached(node: ConstHandle<mini_node>) -> bool {
    node.borrow().is_ok_and(|node| node.is_attached())
}

/// Gives every node in the process `size` bytes for the caller's own use, such as the object that
/// stands for the node in an interpreter. One cache miss then fetches both. Only one call in a
/// process can succeed, and only its caller may use the bytes.
/// Errors: `MINI_ERR_BUSY` once one has, or once a node or slice has been taken;
/// `MINI_ERR_LIMIT` if `size` is over 65535.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_set_node_room(size: usize) -> mini_status {
    call(|| Node::set_room(size))
}

/// The bytes that `mini_set_node_room` asked for, or NULL if there are none. They are aligned to 8,
/// start as zeros, and keep what you write for as long as you hold a reference to the node. If you
/// release it and take it again, they are either as you left them or zeros.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_room(node: ConstHandle<mini_node>) -> *mut c_void {
    node.borrow().ok().and_then(|node| node.room()).map_or(null_mut(), |room| room.as_ptr().cast())
}

/// The node's value.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_get(node: ConstHandle<mini_node>, out: Out<mini_value>) -> mini_status {
    read::<true>(node, out)
}

/// As `mini_node_get`, but the value is lent until the list changes, so there is nothing to release.
/// The value that a lasting node has kept is lent until the node is set or released.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_peek(
    node: ConstHandle<mini_node>,
    out: Out<mini_value>,
) -> mini_status {
    read::<false>(node, out)
}

/// Replaces the node's value. `old` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_set(
    node: Handle<mini_node>,
    value: InValue,
    old: MaybeOut<mini_value>,
) -> mini_status {
    answer(old, || value.keep().and_then(|value| node.borrow()?.set(value)))
}

/// The node's present index.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_index(node: ConstHandle<mini_node>, out: Out<i64>) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded(node: ConstHandle<mini_node>, out: Out<i64>) -> mini_status {
        answer(out, || node.borrow()?.index())
    }
    give(*out, || node.borrow().ok()?.index().ok()).unwrap_or_else(|| guarded(node, out))
}

/// The list that the node's element is now in.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_list(
    node: ConstHandle<mini_node>,
    out: Out<*mut mini_list>,
) -> mini_status {
    answer(out, || Ok(node.borrow()?.locate()?.0))
}

/// The node of the next element. `MINI_NONE` at the last. For a lasting node whose element has gone,
/// it is the first element after that one which the same call did not remove. If that has been removed
/// since, it is what followed that one. This counts as taking a node of the list where the element is.
/// Errors: as `mini_list_node`; `MINI_ERR_MEMORY` if a removal had no memory to note what followed.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_next(node: Handle<mini_node>, out: Out<*mut mini_node>) -> mini_status {
    answer(out, || node.borrow()?.neighbour(Side::Back)?.or_nothing())
}

/// The node of the previous element. `MINI_NONE` at the first.
/// Errors: as `mini_list_node`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_previous(
    node: Handle<mini_node>,
    out: Out<*mut mini_node>,
) -> mini_status {
    answer(out, || node.borrow()?.neighbour(Side::Front)?.or_nothing())
}

/// Inserts a value before the node's element, and gives its node unless `out` is NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_insert_before(
    node: Handle<mini_node>,
    value: InValue,
    out: MaybeOut<*mut mini_node>,
) -> mini_status {
    answer(out, || node.borrow()?.insert(Side::Front, value.keep()?, out.is_wanted()))
}

/// Inserts a value after the node's element, and gives its node unless `out` is NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_insert_after(
    node: Handle<mini_node>,
    value: InValue,
    out: MaybeOut<*mut mini_node>,
) -> mini_status {
    answer(out, || node.borrow()?.insert(Side::Back, value.keep()?, out.is_wanted()))
}

/// Removes the node's element. The node is detached, and still yours to release. `out` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_remove(
    node: Handle<mini_node>,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer(out, || {
        let (list, index) = node.borrow()?.locate()?;
        list.delete(index)
    })
}

/// Takes the element out, and inserts it at `index` in `to`, which may be the same list. The node
/// goes with it.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_move(
    node: Handle<mini_node>,
    to: Handle<mini_list>,
    index: i64,
) -> mini_status {
    call(|| node.borrow()?.move_to(&*to.borrow()?, index))
}

/// Moves the element, with its node, to just before `other`'s, in `other`'s list. Beside itself,
/// nothing changes.
/// Errors: `MINI_ERR_DETACHED` if either element is gone.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_move_before(
    node: Handle<mini_node>,
    other: Handle<mini_node>,
) -> mini_status {
    call(|| node.borrow()?.move_beside(Side::Front, &*other.borrow()?))
}

/// As `mini_node_move_before`, to just after `other`'s element.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_move_after(
    node: Handle<mini_node>,
    other: Handle<mini_node>,
) -> mini_status {
    call(|| node.borrow()?.move_beside(Side::Back, &*other.borrow()?))
}

/// In a list that is sorted by `ordering` but for this element, moves it to its place, after its
/// equals. Call it once the element's value or key has changed. `index` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_move_sorted(
    node: Handle<mini_node>,
    ordering: In<mini_ordering>,
    index: MaybeOut<i64>,
) -> mini_status {
    // A callback may release the host's node.
    answer(index, || search::move_sorted(&Node::clone(&*node.borrow()?), &ordering.order()?))
}

#[inline(always)]
fn read<const KEPT: bool>(node: Handle<mini_node>, out: Out<mini_value>) -> mini_status {
    #[cold]
    #[inline(never)]
    extern "C" fn guarded<const KEPT: bool>(
        node: Handle<mini_node>,
        out: Out<mini_value>,
    ) -> mini_status {
        answer(out, || node.borrow()?.peek::<KEPT>())
    }
    give(*out, || node.borrow().ok()?.peek::<KEPT>().ok())
        .unwrap_or_else(|| guarded::<KEPT>(node, out))
}
