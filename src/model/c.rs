//! The exports as a host sees them.
//!
//! They are declared `safe` on the strength of the invariant in `mod.rs`.

pub use crate::abi::*;
use std::ffi::{c_int, c_void};

pub type Handle = *mut c_void;
type Value = mini_value;

unsafe extern "C" {
    pub safe fn mini_release(value: Value);
    pub safe fn mini_retain(value: Value) -> Value;
    pub safe fn mini_copy(value: Value, out: *mut Value) -> i32;
    pub safe fn mini_equal(a: Value, b: Value, out: *mut bool) -> i32;
    pub safe fn mini_compare(a: Value, b: Value, out: *mut c_int) -> i32;
    pub safe fn mini_collect(value: Value) -> i32;
    pub safe fn mini_tuple_data(tuple: Value, count: *mut usize) -> *const Value;
    pub safe fn mini_string_new(bytes: *const u8, length: usize, out: *mut Value) -> i32;
    pub safe fn mini_string_data(string: Value, length: *mut usize) -> *const u8;
    pub safe fn mini_rng_new(seed: u64, out: *mut Handle) -> i32;
    pub safe fn mini_rng_release(rng: Handle);

    pub safe fn mini_list_new(out: *mut Handle) -> i32;
    pub safe fn mini_list_release(list: Handle);
    pub safe fn mini_list_length(list: Handle) -> i64;
    pub safe fn mini_list_push(list: Handle, value: Value) -> i32;
    pub safe fn mini_list_put(list: Handle, value: Value) -> i32;
    pub safe fn mini_list_pop(list: Handle, out: *mut Value) -> i32;
    pub safe fn mini_list_pull(list: Handle, out: *mut Value) -> i32;
    pub safe fn mini_list_get(list: Handle, index: i64, out: *mut Value) -> i32;
    pub safe fn mini_list_set(list: Handle, index: i64, value: Value, old: *mut Value) -> i32;
    pub safe fn mini_list_insert(list: Handle, index: i64, value: Value) -> i32;
    pub safe fn mini_list_delete(list: Handle, index: i64, out: *mut Value) -> i32;
    pub safe fn mini_list_clear(list: Handle) -> i32;
    pub safe fn mini_list_span(list: Handle, index: i64, out: *mut mini_span) -> i32;
    pub safe fn mini_list_push_many(list: Handle, values: *const Value, count: usize) -> i32;
    pub safe fn mini_list_put_many(list: Handle, values: *const Value, count: usize) -> i32;
    pub safe fn mini_list_replace_reals(
        list: Handle,
        index: i64,
        removed: i64,
        values: *const f64,
        count: usize,
    ) -> i32;
    pub safe fn mini_list_replace_values(
        list: Handle,
        index: i64,
        removed: i64,
        values: *const Value,
        count: usize,
    ) -> i32;
    pub safe fn mini_list_replace_ints(
        list: Handle,
        index: i64,
        removed: i64,
        values: *const i64,
        count: usize,
    ) -> i32;
    pub safe fn mini_list_grow(list: Handle, items: Value) -> i32;
    pub safe fn mini_list_splice(
        list: Handle,
        index: i64,
        count: i64,
        source: Handle,
        removed: *mut Handle,
    ) -> i32;
    pub safe fn mini_list_sublist(list: Handle, from: i64, to: i64, out: *mut Handle) -> i32;
    pub safe fn mini_list_remove(
        list: Handle,
        test: mini_test_fn,
        context: Handle,
        removed: *mut Handle,
    ) -> i32;
    pub safe fn mini_list_filter(
        list: Handle,
        test: mini_test_fn,
        context: Handle,
        removed: *mut Handle,
    ) -> i32;
    pub safe fn mini_list_pop_if(
        list: Handle,
        test: mini_test_fn,
        context: Handle,
        out: *mut Value,
    ) -> i32;
    pub safe fn mini_list_pull_if(
        list: Handle,
        test: mini_test_fn,
        context: Handle,
        out: *mut Value,
    ) -> i32;
    pub safe fn mini_list_take(list: Handle, source: Handle) -> i32;
    pub safe fn mini_list_from_ints(values: *const i64, count: usize, out: *mut Handle) -> i32;
    pub safe fn mini_list_insert_sorted(
        list: Handle,
        value: Value,
        ordering: *const mini_ordering,
        index: *mut i64,
    ) -> i32;
    pub safe fn mini_list_map(list: Handle, map: mini_map_fn, context: Handle) -> i32;
    pub safe fn mini_list_find(list: Handle, value: Value, index: *mut i64) -> i32;
    pub safe fn mini_list_bfind(
        list: Handle,
        value: Value,
        ordering: *const mini_ordering,
        found: *mut i64,
        position: *mut i64,
    ) -> i32;
    pub safe fn mini_list_detach_nodes(list: Handle) -> i32;
    pub safe fn mini_list_reverse(list: Handle) -> i32;
    pub safe fn mini_list_rotate(list: Handle, steps: i64) -> i32;
    pub safe fn mini_list_swap(list: Handle, first: i64, second: i64) -> i32;
    pub safe fn mini_list_sort(list: Handle, ordering: *const mini_ordering) -> i32;
    pub safe fn mini_list_shuffle(list: Handle, rng: Handle) -> i32;
    pub safe fn mini_list_cycle(list: Handle, rng: Handle) -> i32;
    pub safe fn mini_list_random(list: Handle, rng: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_list_permute(list: Handle, indices: Value) -> i32;
    pub safe fn mini_permutations_new(list: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_permutations_next(permutations: Handle) -> i32;
    pub safe fn mini_permutations_release(permutations: Handle);
    pub safe fn mini_items_unique(items: Value, out: *mut Handle) -> i32;

    pub safe fn mini_list_node(list: Handle, index: i64, out: *mut Handle) -> i32;
    pub safe fn mini_node_release(node: Handle);
    pub safe fn mini_node_get(node: Handle, out: *mut Value) -> i32;
    pub safe fn mini_node_peek(node: Handle, out: *mut Value) -> i32;
    pub safe fn mini_node_make_lasting(node: Handle) -> i32;
    pub safe fn mini_node_is_attached(node: Handle) -> bool;
    pub safe fn mini_node_index(node: Handle, out: *mut i64) -> i32;
    pub safe fn mini_node_list(node: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_node_remove(node: Handle, out: *mut Value) -> i32;
    pub safe fn mini_node_move(node: Handle, to: Handle, index: i64) -> i32;
    pub safe fn mini_list_insert_node(
        list: Handle,
        index: i64,
        value: Value,
        out: *mut Handle,
    ) -> i32;
    pub safe fn mini_list_peek(list: Handle, index: i64, out: *mut Value) -> i32;
    pub safe fn mini_node_move_before(node: Handle, other: Handle) -> i32;
    pub safe fn mini_node_move_after(node: Handle, other: Handle) -> i32;
    pub safe fn mini_node_move_sorted(
        node: Handle,
        ordering: *const mini_ordering,
        index: *mut i64,
    ) -> i32;
    pub safe fn mini_node_retain(node: Handle) -> Handle;
    pub safe fn mini_node_set(node: Handle, value: Value, old: *mut Value) -> i32;
    pub safe fn mini_node_next(node: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_node_previous(node: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_node_insert_before(node: Handle, value: Value, out: *mut Handle) -> i32;
    pub safe fn mini_node_insert_after(node: Handle, value: Value, out: *mut Handle) -> i32;

    pub safe fn mini_list_slice(list: Handle, from: i64, to: i64, out: *mut Handle) -> i32;
    pub safe fn mini_list_slice_inclusive(
        list: Handle,
        from: i64,
        to: i64,
        out: *mut Handle,
    ) -> i32;
    pub safe fn mini_slice_assign(slice: Handle, items: Value) -> i32;
    pub safe fn mini_slice_release(slice: Handle);

    pub safe fn mini_list_snapshot(list: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_list_freeze(list: Handle) -> i32;
    pub safe fn mini_list_restore(list: Handle, from: Handle) -> i32;
    pub safe fn mini_list_revert(list: Handle, from: Handle) -> i32;
    pub safe fn mini_list_diff(from: Handle, to: Handle, out: *mut Handle) -> i32;
    pub safe fn mini_reference_count(value: Value) -> usize;
    pub safe fn mini_list_weight(list: Handle, index: i64, out: *mut i64) -> i32;
    pub safe fn mini_list_set_weight(list: Handle, index: i64, weight: i64) -> i32;
    pub safe fn mini_list_set_weights(
        list: Handle,
        index: i64,
        weights: *const i64,
        count: usize,
    ) -> i32;
    pub safe fn mini_list_insert_weighted(
        list: Handle,
        index: i64,
        value: Value,
        weight: i64,
        out: *mut Handle,
    ) -> i32;
    pub safe fn mini_list_offset(list: Handle, index: i64, out: *mut i64) -> i32;
    pub safe fn mini_list_seek(list: Handle, offset: i64, index: *mut i64, within: *mut i64)
    -> i32;
    pub safe fn mini_list_has_weights(list: Handle) -> bool;
    pub safe fn mini_list_weight_in(list: Handle, column: u32, index: i64, out: *mut i64) -> i32;
    pub safe fn mini_list_set_weights_in(
        list: Handle,
        column: u32,
        index: i64,
        weights: *const i64,
        count: usize,
    ) -> i32;
    pub safe fn mini_list_offset_in(list: Handle, column: u32, index: i64, out: *mut i64) -> i32;
    pub safe fn mini_list_seek_in(
        list: Handle,
        column: u32,
        offset: i64,
        index: *mut i64,
        within: *mut i64,
    ) -> i32;
    pub safe fn mini_list_insert_with_weights(
        list: Handle,
        index: i64,
        value: Value,
        weights: *const i64,
        columns: usize,
        out: *mut Handle,
    ) -> i32;
    pub safe fn mini_node_weight(node: Handle, out: *mut i64) -> i32;
    pub safe fn mini_node_set_weight(node: Handle, weight: i64) -> i32;
    pub safe fn mini_node_offset(node: Handle, out: *mut i64) -> i32;
}

pub fn list_value(list: Handle) -> Value {
    Value { kind: MINI_KIND_LIST.into(), bits: list.expose_provenance() as u64 }
}
