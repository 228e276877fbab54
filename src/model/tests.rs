use super::{Step, run};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

const TINY: bool = cfg!(feature = "tiny");

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

/// `MODEL_SEED` and `MODEL_CASES` explore further than the fixed run.
fn explore(refuses: bool) {
    let config = Config {
        cases: setting("MODEL_CASES", if TINY { 1500 } else { 200 }) as u32,
        rng_seed: RngSeed::Fixed(setting("MODEL_SEED", 1)),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..Config::default()
    };
    let (steps, deepest) = (prop::collection::vec(any::<[u8; Step::SIZE]>(), 1..200), Cell::new(0));
    let outcome = TestRunner::new(config).run(&steps, |steps| {
        deepest.set(deepest.get().max(run(steps.as_flattened(), refuses)));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(deepest.get() >= if TINY { 5 } else { 3 }, "the trees reached only {deepest:?} levels");
}

#[test]
fn lists_agree_with_the_model() {
    explore(false);
}

#[test]
fn lists_agree_with_the_model_when_allocations_are_refused() {
    explore(true);
}
