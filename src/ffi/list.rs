//! Lists: single elements

use super::prelude::*;
use super::quick::give;
use crate::error::Result;
use crate::list::List;
use crate::tree::Side;
use crate::value::Value;

/// Makes an empty list. Up to 8 elements take no further allocation.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_new(out: Out<*mut mini_list>) -> mini_status {
    answer(out, List::empty)
}

/// Gives up a reference to a list. `mini_retain(mini_list_value(list))` adds one.
/// Cost: O(1), plus whatever is freed.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_release(list: Handle<mini_list>) {
    #[inline(never)]
    extern "C" fn guarded(list: Handle<mini_list>) {
        quietly(|| list.release());
    }
    if !list.try_release_bare() {
        guarded(list);
    }
}

/// The number of elements. 0 for NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_length(list: ConstHandle<mini_list>) -> i64 {
    list.optional().map_or(0, |list| list.len() as i64)
}

/// Bytes that the list itself holds from the allocator, its nodes' records included, without what
/// its elements point to. What it shares with a snapshot counts in full for each. 0 for NULL.
/// Cost: one look at each leaf of up to 256 elements.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_memory(list: ConstHandle<mini_list>) -> usize {
    let mut bytes = 0;
    quietly(|| bytes = list.optional().map_or(0, |list| list.memory()));
    bytes
}

/// Makes this list constant for good, in place. Unlike `mini_const` it copies nothing, so nodes stay
/// attached, and a list inside it stays as it is. It is a write.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_freeze(list: Handle<mini_list>) -> mini_status {
    call(|| list.borrow().and_then(|list| list.check_writable().map(|()| list.freeze())))
}

/// Whether the list is a snapshot, was made by `mini_const` or has been frozen. False for NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_is_frozen(list: ConstHandle<mini_list>) -> bool {
    list.optional().is_some_and(|list| list.is_frozen())
}

/// The kind that every element has. `MINI_NONE` if they differ, or there are none.
/// Cost: one look at each leaf of up to 256 elements.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_kind(list: ConstHandle<mini_list>, out: Out<u64>) -> mini_status {
    answer(out, || list.borrow()?.sole_kind().map(u64::from).or_nothing())
}

/// Adds a value at the front.
/// Cost: O(1), amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_push(list: Handle<mini_list>, value: InValue) -> mini_status {
    add::<true>(list, value)
}

/// Adds a value at the back.
/// Cost: O(1), amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_put(list: Handle<mini_list>, value: InValue) -> mini_status {
    add::<false>(list, value)
}

/// Removes the first element. `MINI_NONE` if the list is empty. `out` may be NULL.
/// Cost: O(1), amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_pop(list: Handle<mini_list>, out: MaybeOut<mini_value>) -> mini_status {
    take::<true>(list, out)
}

/// Removes the last element. `MINI_NONE` if the list is empty. `out` may be NULL.
/// Cost: O(1), amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_pull(
    list: Handle<mini_list>,
    out: MaybeOut<mini_value>,
) -> mini_status {
    take::<false>(list, out)
}

/// The first element, and its index. `MINI_NONE` if the list is empty. Either output may be NULL.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_first(
    list: ConstHandle<mini_list>,
    index: MaybeOut<i64>,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer((index, out), || indexed(&*list.borrow()?, 1))
}

/// The last element, and its index. `MINI_NONE` if the list is empty. Either output may be NULL.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_last(
    list: ConstHandle<mini_list>,
    index: MaybeOut<i64>,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer((index, out), || list.borrow().and_then(|list| indexed(&list, list.len() as i64)))
}

/// The element at `index`.
/// Cost: O(log n) at worst, amortized. Between edits in the middle, O(1) amortized.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_get(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    read::<true>(list, index, out)
}

/// As `mini_list_get`, but the value is lent until the list changes, so there is nothing to release.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_peek(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    read::<false>(list, index, out)
}

/// Replaces the element at `index`, which keeps its node. `old` may be NULL.
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_set(
    list: Handle<mini_list>,
    index: i64,
    value: InValue,
    old: MaybeOut<mini_value>,
) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded(
        list: Handle<mini_list>,
        index: i64,
        value: InValue,
        old: MaybeOut<mini_value>,
    ) -> mini_status {
        answer(old, || list.borrow()?.set(index, value.keep()?))
    }
    match list
        .optional()
        .and_then(|list| list.try_set_plain(index, value.unchecked(), old.is_wanted()))
    {
        Some(replaced) => old.set(replaced),
        None => return guarded(list, index, value, old),
    }
    MINI_OK
}

/// Inserts a value before the element at `index`. Index 0, or length + 1, appends.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_insert(
    list: Handle<mini_list>,
    index: i64,
    value: InValue,
) -> mini_status {
    call(|| list.borrow()?.insert(index, value.keep()?))
}

/// As `mini_list_insert`, and gives the new element's node. Both happen, or neither.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_insert_node(
    list: Handle<mini_list>,
    index: i64,
    value: InValue,
    out: Out<*mut mini_node>,
) -> mini_status {
    answer(out, || list.borrow()?.insert_node(index, value.keep()?))
}

/// Removes the element at `index`. `out` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_delete(
    list: Handle<mini_list>,
    index: i64,
    out: MaybeOut<mini_value>,
) -> mini_status {
    answer(out, || list.borrow()?.delete(index))
}

/// Removes every element, and gives the list's memory back.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_clear(list: Handle<mini_list>) -> mini_status {
    call(|| list.keep()?.clear())
}

/// Lends at least one element from `index` on, as arrays. `MINI_NONE` for an index outside the
/// list. This is what `MINI_FOREACH` calls.
/// Cost: O(1) in a list used only at its ends or built in bulk, else O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_span(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<mini_span>,
) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded(list: Handle<mini_list>, index: i64, out: Out<mini_span>) -> mini_status {
        answer(out, || list.borrow()?.span(index, Side::Back).or_nothing())
    }
    // Every loop starts at the first element, and some end by asking for the place after the last.
    let Some(known) = list.optional().filter(|_| out.is_wanted()) else {
        return guarded(list, index, out);
    };
    let (span, status) = match (index == 1).then(|| known.front_span()).flatten() {
        Some(span) => (span, MINI_OK),
        None if index > known.len() as i64 => (mini_span::default(), MINI_NONE),
        None => return guarded(list, index, out),
    };
    out.set(span);
    status
}

/// As `mini_list_span`, for at least one element up to and including `index`. They are in the list's
/// order, and `appends` is NULL. This is what `MINI_FOREACH_REVERSE` calls.
/// Cost: as `mini_list_span`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_span_to(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<mini_span>,
) -> mini_status {
    answer(out, || list.borrow()?.span(index, Side::Front).or_nothing())
}

fn indexed(list: &List, index: i64) -> Result<(i64, Value)> {
    Ok((index, list.try_get(index).or_nothing()?))
}

const fn side(is_front: bool) -> Side {
    if is_front { Side::Front } else { Side::Back }
}

#[inline(always)]
fn add<const FRONT: bool>(list: Handle<mini_list>, value: InValue) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded<const FRONT: bool>(
        list: Handle<mini_list>,
        value: InValue,
    ) -> mini_status {
        call(|| list.borrow()?.add(side(FRONT), value.keep()?))
    }
    match list.optional() {
        Some(list) if list.try_add_plain(side(FRONT), value.unchecked()) => MINI_OK,
        _ => guarded::<FRONT>(list, value),
    }
}

#[inline(always)]
fn take<const FRONT: bool>(list: Handle<mini_list>, out: MaybeOut<mini_value>) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded<const FRONT: bool>(
        list: Handle<mini_list>,
        out: MaybeOut<mini_value>,
    ) -> mini_status {
        answer(out, || list.borrow()?.take(side(FRONT))?.or_nothing())
    }
    give(out, || Some(list.optional()?.try_take(side(FRONT))?.into_raw()))
        .unwrap_or_else(|| guarded::<FRONT>(list, out))
}

/// Each step is a function of its own, so that the first saves no registers for the later ones.
#[inline(always)]
fn read<const KEPT: bool>(
    list: Handle<mini_list>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    // Each step is a function of its own, and is reached by a jump, so none needs a stack frame.
    // With the next two in one, a negative index takes 114 instructions, and not 79.
    #[inline(never)]
    extern "C" fn unlisted<const KEPT: bool>(
        list: Handle<mini_list>,
        index: i64,
        out: Out<mini_value>,
    ) -> mini_status {
        if index <= 0 {
            return from_back::<KEPT>(list, index, out);
        }
        give(*out, || list.optional()?.try_peek::<KEPT, false>(index))
            .unwrap_or_else(|| guarded::<KEPT>(list, index, out))
    }
    #[inline(never)]
    extern "C" fn from_back<const KEPT: bool>(
        list: Handle<mini_list>,
        index: i64,
        out: Out<mini_value>,
    ) -> mini_status {
        match list.optional().and_then(|list| list.index_from_front(index)) {
            Some(index) => read::<KEPT>(list, index, out),
            None => guarded::<KEPT>(list, index, out),
        }
    }
    #[cold]
    #[inline(never)]
    extern "C" fn guarded<const KEPT: bool>(
        list: Handle<mini_list>,
        index: i64,
        out: Out<mini_value>,
    ) -> mini_status {
        answer(out, || list.borrow()?.peek::<KEPT>(index))
    }
    give(
        *out,
        #[inline(always)]
        || list.optional()?.try_peek::<KEPT, true>(index),
    )
    .unwrap_or_else(|| {
        crate::cpu::cold_path();
        unlisted::<KEPT>(list, index, out)
    })
}
