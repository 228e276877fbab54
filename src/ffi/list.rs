//! Lists: single elements

use super::prelude::*;
use crate::error::Result;
use crate::list::{List, Route};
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

/// Whether the list was made by `mini_const`. False for NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_is_frozen(list: ConstHandle<mini_list>) -> bool {
    list.optional().is_some_and(|list| list.is_frozen())
}

/// The kind that every element has. `MINI_NONE` if they differ, or there are none.
/// Cost: O(1) if the list has only ever held one kind, else O(n).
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
/// Cost: O(1) in a list used only at its ends or built in bulk, else O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_get(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    give_quickly(list, *out, |list| list.try_get_by(Route::Directory, index)).unwrap_or_else(|| {
        crate::cpu::cold_path();
        match list.optional().filter(|list| list.is_uncounted()).map(|list| list.has_edited_trunk())
        {
            Some(true) => get_uncounted::<true>(list, index, out),
            Some(false) => get_uncounted::<false>(list, index, out),
            None => get_anywhere(list, index, out),
        }
    })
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
    answer(old, || list.borrow()?.set(index, value.keep()?))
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
/// Cost: as `mini_list_get`.
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_span(
    list: ConstHandle<mini_list>,
    index: i64,
    out: Out<mini_span>,
) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded(list: Handle<mini_list>, index: i64, out: Out<mini_span>) -> mini_status {
        answer(out, || list.borrow()?.span(index).or_nothing())
    }
    // Every loop starts at the first element, and some end by asking for the place after the last.
    let (span, status) = match list.optional().filter(|_| out.is_wanted()) {
        Some(list)
            if index == 1
                && let Some(span) = list.front_span() =>
        {
            (span, MINI_OK)
        }
        Some(list) if index > list.len() as i64 => (mini_span::default(), MINI_NONE),
        _ => return guarded(list, index, out),
    };
    out.set(span);
    status
}

fn indexed(list: &List, index: i64) -> Result<(i64, Value)> {
    Ok((index, list.try_get(index).or_nothing()?))
}

// The commonest calls first try a path that cannot fail or panic, and so needs no guard and no
// stack frame. Their fallbacks are `extern "C"`, which cannot unwind, so that they are tail calls.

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
    give_quickly(list, out, |list| list.try_take(side(FRONT)))
        .unwrap_or_else(|| guarded::<FRONT>(list, out))
}

#[inline(never)]
extern "C" fn get_uncounted<const EDITED: bool>(
    list: Handle<mini_list>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    let route = if EDITED { Route::Trunk } else { Route::Unedited };
    give_quickly(list, *out, |list| list.try_get_by(route, index))
        .unwrap_or_else(|| get_anywhere(list, index, out))
}

#[inline(never)]
extern "C" fn get_anywhere(
    list: Handle<mini_list>,
    index: i64,
    out: Out<mini_value>,
) -> mini_status {
    #[cold]
    #[inline(never)]
    extern "C" fn guarded(
        list: Handle<mini_list>,
        index: i64,
        out: Out<mini_value>,
    ) -> mini_status {
        answer(out, || list.borrow()?.get(index))
    }
    give_quickly(list, *out, |list| list.try_get(index))
        .unwrap_or_else(|| guarded(list, index, out))
}

#[inline(always)]
fn give_quickly(
    list: Handle<mini_list>,
    out: MaybeOut<mini_value>,
    fetch: impl FnOnce(&List) -> Option<Value>,
) -> Option<mini_status> {
    let list = list.optional()?;
    if !out.is_wanted() {
        crate::cpu::cold_path();
        return None;
    }
    out.set(fetch(&list)?.into_raw());
    Some(MINI_OK)
}
