use super::{Step, run};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

pub const TINY: bool = cfg!(feature = "tiny");

pub fn setting(name: &str, default: u64) -> u64 {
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

/// An export may change a list if it takes a list, node, slice or stepper that is not `const`.
#[test]
fn every_export_that_may_change_a_list_is_called() {
    let source = concat!(
        include_str!("calls.rs"),
        include_str!("changes.rs"),
        include_str!("lasting.rs"),
        include_str!("versions.rs"),
        include_str!("weights.rs"),
        include_str!("world.rs")
    );
    let used: Vec<&str> = source.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let declarations = include_str!("../../include/minilist.h").split("\nMINI_API").skip(1);
    let handles = ["mini_list *", "mini_node *", "mini_slice *", "mini_permutations *"];
    let mut checked = 0;
    for (head, rest) in declarations.filter_map(|text| text.split_once('(')) {
        let name = head.rsplit([' ', '*', '\n']).next().unwrap();
        if handles.iter().any(|type_| rest.strip_prefix(type_).is_some_and(|r| !r.starts_with('*')))
        {
            assert!(used.contains(&name), "the model never calls {name}");
            checked += 1;
        }
    }
    assert!(checked > 40, "only {checked} exports were found in the header");
}
