//! Pairs

use super::prelude::*;
use crate::error::check_count;
use crate::ops::{convert, update};
use crate::seq::{Step, nth_tail};
use crate::value::{Pair, PairData};

/// Makes a pair, which shares its tail. A tail may be any value, but only a chain that ends in nil
/// is a sequence: reading to the end of another is `MINI_ERR_TYPE`.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_new(head: InValue, tail: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || Pair::cons(head.keep()?, tail.keep()?))
}

/// A pair's head.
/// Errors: `MINI_ERR_TYPE` for another kind, nil included.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_head(pair: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || Ok(pair.lend()?.expect::<PairData>()?.head()))
}

/// A pair's tail.
/// Errors: `MINI_ERR_TYPE` for another kind, nil included.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_tail(pair: InValue, out: Out<mini_value>) -> mini_status {
    answer(out, || Ok(pair.lend()?.expect::<PairData>()?.tail()))
}

/// Replaces a pair's head, in every chain that shares the pair. `old` may be NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_set_head(
    pair: InValue,
    head: InValue,
    old: MaybeOut<mini_value>,
) -> mini_status {
    answer(old, || pair.lend()?.expect::<PairData>()?.set(PairData::HEAD, head.keep()?))
}

/// Replaces a pair's tail, in every chain that shares the pair. `old` may be NULL.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_set_tail(
    pair: InValue,
    tail: InValue,
    old: MaybeOut<mini_value>,
) -> mini_status {
    answer(old, || pair.lend()?.expect::<PairData>()?.set(PairData::TAIL, tail.keep()?))
}

/// What is left of a chain after `count` pairs, shared and not copied. Nil is the empty chain.
/// Errors: `MINI_ERR_RANGE` if there are fewer.
/// Cost: O(count), and no more than a few laps of a circular chain.
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_nth_tail(
    chain: InValue,
    count: i64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || nth_tail(chain.keep()?, check_count(count)? as u64))
}

/// Replaces each head in a chain with what `map` makes of it, once all calls have succeeded.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_pair_map(chain: InValue, map: mini_map_fn, context: Context) -> mini_status {
    call(|| update::map_chain(&chain.keep()?, context.bind(map)?))
}

/// Puts what `map` makes of each item, from the first on, in a new pair in front of `tail`, which
/// is shared. With a nil `tail`, that makes the chain of the results in reverse order.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_map_onto(
    items: InValue,
    map: mini_map_fn,
    context: Context,
    tail: InValue,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || convert::onto(items.keep()?, Step::Map(context.bind(map)?), tail.keep()?))
}

/// As `mini_items_map_onto`, for the items that pass. If none does, the result is `tail` itself.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_select_onto(
    items: InValue,
    test: mini_test_fn,
    context: Context,
    tail: InValue,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || convert::onto(items.keep()?, Step::Filter(context.bind(test)?), tail.keep()?))
}
