//! Randomness

use super::prelude::*;
use crate::error::{Result, error};
use crate::memory::boxed;
use crate::ops::permute;
use crate::ops::random::Rng;
use std::cell::RefCell;

/// Makes a generator. A seed gives the same results on every platform and in every release. Where a
/// call takes a NULL generator, it uses one for each thread, seeded by the system, and gives
/// `MINI_ERR_LIMIT` if the system has no entropy to give.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_rng_new(seed: u64, out: Out<*mut mini_rng>) -> mini_status {
    answer(out, || Ok(boxed(mini_rng(RefCell::new(Rng::new(seed))))?))
}

/// Frees a generator.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_rng_release(rng: Handle<mini_rng>) {
    quietly(|| rng.release());
}

/// A uniform number from 0 up to, but without, `bound`. It is not for secrets. `rng` may be NULL.
/// Errors: `MINI_ERR_ARGUMENT` if `bound` is 0.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_rng_below(rng: Handle<mini_rng>, bound: u64, out: Out<u64>) -> mini_status {
    let no_choice = error!(MINI_ERR_ARGUMENT, "no number is below a bound of 0");
    answer(out, || with(rng, |rng| (bound > 0).then(|| rng.below(bound)).ok_or(no_choice)))
}

/// Puts the list in a random order, uniform over all of them. `rng` may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_shuffle(list: Handle<mini_list>, rng: Handle<mini_rng>) -> mini_status {
    call(|| with(rng, |rng| permute::shuffle(&*list.borrow()?, rng, false)))
}

/// Permutes the list by one cycle through every element, uniform over all such. `rng` may be NULL.
/// Cost: O(n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_cycle(list: Handle<mini_list>, rng: Handle<mini_rng>) -> mini_status {
    call(|| with(rng, |rng| permute::shuffle(&*list.borrow()?, rng, true)))
}

/// The node of a random element. `MINI_NONE` if the list is empty. `rng` may be NULL.
/// Cost: O(log n).
#[unsafe(no_mangle)]
pub extern "C" fn mini_list_random(
    list: Handle<mini_list>,
    rng: Handle<mini_rng>,
    out: Out<*mut mini_node>,
) -> mini_status {
    answer(out, || {
        list.borrow()?.check_has_nodes()?;
        let list = Some(list.borrow()?).filter(|list| list.len() > 0).or_nothing()?;
        with(rng, |rng| list.node(rng.below(list.len() as u64) as i64 + 1))
    })
}

fn with<T>(rng: Handle<mini_rng>, work: impl FnOnce(&mut Rng) -> Result<T>) -> Result<T> {
    Rng::with(rng.optional().map(|rng| &rng.0), work)
}
