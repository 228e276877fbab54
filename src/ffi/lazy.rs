//! Lazy sequences

use super::prelude::*;
use super::quick::give;
use crate::error::{check_count, check_flags};
use crate::memory::boxed;
use crate::seq::{Cursor, Plan, Range, Step};

/// The integers from `first` by `step`, never past `last`. With `MINI_RANGE_EXCLUSIVE`, `last`
/// itself is left out.
/// Errors: `MINI_ERR_ARGUMENT` for a step of 0.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_range(
    first: i64,
    last: i64,
    step: i64,
    flags: u64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Range(Range::ints(first, last, step, check_flags(flags, MINI_RANGE_EXCLUSIVE)? != 0)?)
            .lazy()
    })
}

/// The reals `first + i * step`, for i from 0 to `round((last - first) / step)`, so the final one
/// may pass `last` by a little. With `MINI_RANGE_EXCLUSIVE`, the final one is left out.
/// Errors: `MINI_ERR_ARGUMENT` for a step of 0, or any NaN or infinity; `MINI_ERR_LIMIT` if the
/// count does not fit an `int64_t`.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_range_real(
    first: f64,
    last: f64,
    step: f64,
    flags: u64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Range(Range::reals(
            first,
            last,
            step,
            check_flags(flags, MINI_RANGE_EXCLUSIVE)? != 0,
        )?)
        .lazy()
    })
}

/// The integers from `first` by `step`, without end. Reading one that does not fit is
/// `MINI_ERR_LIMIT`.
/// Errors: `MINI_ERR_ARGUMENT` for a step of 0.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_count_from(first: i64, step: i64, out: Out<mini_value>) -> mini_status {
    answer(out, || Plan::Range(Range::counting(first, step)?).lazy())
}

/// `first`, then what `next` makes of each item in turn, without end. It gets the new item's index.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_iterate(
    first: InValue,
    next: mini_map_fn,
    context: Context,
    destroy: mini_destroy_fn,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Iterate(first.keep()?, context.bind(next)?).store(context.cleanup(destroy))
    })
}

/// What `next` gives for each index from 1, until it returns `MINI_NONE`. Its `item` is this
/// reading's state: what `start` made as the reading began, or nil if `start` is NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_generate(
    start: mini_start_fn,
    next: mini_map_fn,
    context: Context,
    destroy: mini_destroy_fn,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Generate(context.bind_optional(start), context.bind(next)?)
            .store(context.cleanup(destroy))
    })
}

/// What `map` makes of each item, when that item is wanted.
/// Errors: here and in each call that takes a source, `MINI_ERR_LIMIT` past `MINI_MAX_SEQ_DEPTH`,
/// or past 1048576 sources at all depths together, each counted as often as it appears.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_map(
    items: InValue,
    map: mini_map_fn,
    context: Context,
    destroy: mini_destroy_fn,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Adapt(items.keep()?, Step::Map(context.bind(map)?)).store(context.cleanup(destroy))
    })
}

/// The items that pass.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_filter(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    destroy: mini_destroy_fn,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Adapt(items.keep()?, Step::Filter(context.bind(test)?))
            .store(context.cleanup(destroy))
    })
}

/// The first `count` items, or all if there are fewer. No further item is asked for.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_take(items: InValue, count: i64, out: Out<mini_value>) -> mini_status {
    answer(out, || Plan::Adapt(items.keep()?, Step::Take(check_count(count)? as u64)).lazy())
}

/// The items after the first `count`.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_drop(items: InValue, count: i64, out: Out<mini_value>) -> mini_status {
    answer(out, || Plan::Adapt(items.keep()?, Step::Drop(check_count(count)? as u64)).lazy())
}

/// The items before the first that fails `test`.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_take_while(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    destroy: mini_destroy_fn,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Adapt(items.keep()?, Step::TakeWhile(context.bind(test)?))
            .store(context.cleanup(destroy))
    })
}

/// The items from the first that fails `test` on.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_drop_while(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    destroy: mini_destroy_fn,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        Plan::Adapt(items.keep()?, Step::DropWhile(context.bind(test)?))
            .store(context.cleanup(destroy))
    })
}

/// Tuples of one item from each of `count` sequences, until one ends. No sequences give none.
/// Errors: as `mini_seq_map`.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_zip(
    sources: In<InValue>,
    count: Count,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || Plan::Zip(sources.tuple(count)?).lazy())
}

/// The items of `count` sequences, one after another.
/// Errors: as `mini_seq_map`.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_seq_concat(
    sources: In<InValue>,
    count: Count,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || Plan::Concat(sources.tuple(count)?).lazy())
}

/// Starts a reading of any sequence. Between steps its sources may change: a list is then read on
/// by index, and a chain from the last pair given.
/// Cost: O(1) for each lazy sequence in the stack.
#[unsafe(no_mangle)]
pub extern "C" fn mini_cursor_new(items: InValue, out: Out<*mut mini_cursor>) -> mini_status {
    answer(out, || Ok(boxed(mini_cursor::new(Cursor::new(&items.keep()?)?))?))
}

/// The next item. `MINI_NONE` at the end, and from then on. `out` may be NULL.
/// Errors: a failure is final, and is given again by each later call; `MINI_ERR_BUSY` from inside
/// the same cursor's step.
/// Cost: that of one item.
#[unsafe(no_mangle)]
pub extern "C" fn mini_cursor_next(
    cursor: Handle<mini_cursor>,
    out: MaybeOut<mini_value>,
) -> mini_status {
    #[inline(never)]
    extern "C" fn guarded(cursor: Handle<mini_cursor>, out: MaybeOut<mini_value>) -> mini_status {
        answer(out, || cursor.step()?.or_nothing())
    }
    give(out, || Some(cursor.try_step()?.into_raw())).unwrap_or_else(|| guarded(cursor, out))
}

/// Frees a cursor.
/// Cost: O(1), plus whatever is freed.
#[unsafe(no_mangle)]
pub extern "C" fn mini_cursor_release(cursor: Handle<mini_cursor>) {
    quietly(|| cursor.close());
}
