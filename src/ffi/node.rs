//! Nodes

use super::prelude::*;
use crate::list::Node;

/// The node of the element at `index`. An element has one node, so nodes compare by pointer. A node
/// owns neither its value nor its list: once the element is gone, calls on it are `MINI_ERR_DETACHED`.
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

/// Adds a reference to a node, and returns it. NULL gives NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_retain(node: Handle<mini_node>) -> *mut mini_node {
    super::out::IntoC::into_c(node.borrow().ok().map(|node| Node::clone(&node)))
}

/// Gives up a reference to a node. Any thread may, at any time.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_release(node: Handle<mini_node>) {
    node.release();
}

/// The node's value.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_get(node: ConstHandle<mini_node>, out: Out<mini_value>) -> mini_status {
    answer(out, || node.borrow()?.get())
}

/// Replaces the node's value. `old` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_set(
    node: Handle<mini_node>,
    value: InValue,
    old: MaybeOut<mini_value>,
) -> mini_status {
    answer(old, || {
        let (value, (list, index)) = (value.keep()?, node.borrow()?.locate()?);
        list.set(index, value)
    })
}

/// The node's present index.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_index(node: ConstHandle<mini_node>, out: Out<i64>) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded(node: ConstHandle<mini_node>, out: Out<i64>) -> mini_status {
        answer(out, || node.borrow()?.index())
    }
    // This cannot panic. Unguarded, it is so short that several calls' cache misses overlap.
    match node.borrow().and_then(|node| node.index()) {
        Ok(index) if out.is_wanted() => {
            out.set(index);
            crate::abi::MINI_OK
        }
        _ => guarded(node, out),
    }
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

/// The node of the next element. `MINI_NONE` at the last.
/// Errors: as `mini_list_node`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_next(node: Handle<mini_node>, out: Out<*mut mini_node>) -> mini_status {
    answer(out, || node.borrow()?.neighbour(1)?.or_nothing())
}

/// The node of the previous element. `MINI_NONE` at the first.
/// Errors: as `mini_list_node`.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_previous(
    node: Handle<mini_node>,
    out: Out<*mut mini_node>,
) -> mini_status {
    answer(out, || node.borrow()?.neighbour(-1)?.or_nothing())
}

/// Inserts a value before the node's element, and gives its node unless `out` is NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_insert_before(
    node: Handle<mini_node>,
    value: InValue,
    out: MaybeOut<*mut mini_node>,
) -> mini_status {
    answer(out, || node.borrow()?.insert(0, value.keep()?, out.is_wanted()))
}

/// Inserts a value after the node's element, and gives its node unless `out` is NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_node_insert_after(
    node: Handle<mini_node>,
    value: InValue,
    out: MaybeOut<*mut mini_node>,
) -> mini_status {
    answer(out, || node.borrow()?.insert(1, value.keep()?, out.is_wanted()))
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
