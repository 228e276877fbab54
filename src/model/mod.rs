//! Sequences of C calls, checked after each step against plain vectors: random ones for the property
//! tests and the fuzz target, and all the short ones for the exhaustive test.
//!
//! Invariant: `World` owns one reference to each of its lists, snapshots and nodes, and passes the exports
//! only those, values that it has just made, and pointers to its own locals.

pub mod allocator;
mod c;
mod calls;
mod changes;
#[cfg(test)]
mod cost;
#[cfg(all(test, feature = "tiny"))]
mod exhaustive;
mod item;
mod lasting;
mod steps;
#[cfg(test)]
mod tests;
mod versions;
mod weights;
mod world;

/// One operation. Every bit pattern is a valid one.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    operation: u8,
    lists: u8,
    flavour: u8,
    /// Which allocation to refuse, if any.
    refusal: u8,
    numbers: [u16; 3],
}

impl Step {
    const SIZE: usize = 10;

    fn decode(bytes: &[u8; Step::SIZE]) -> Step {
        let number = |at: usize| u16::from_le_bytes([bytes[4 + 2 * at], bytes[5 + 2 * at]]);
        let [operation, lists, flavour, refusal, ..] = *bytes;
        Step { operation, lists, flavour, refusal, numbers: std::array::from_fn(number) }
    }
}

/// Runs the steps that `bytes` spell, and returns the greatest depth that a tree reached.
/// Panics at the first disagreement with the model, broken invariant or leak.
pub fn run(bytes: &[u8], refuses: bool) -> usize {
    allocator::install();
    let before = allocator::live_bytes();
    let mut world = world::World::new(refuses);
    let steps = bytes.as_chunks().0.iter().map(Step::decode);
    let depths = steps.map(|step| {
        world.borrow_spans();
        world.take_step(step);
        world.verify(world::LISTS)
    });
    let deepest = depths.max().unwrap_or(1);
    drop(world);
    assert_eq!(allocator::live_bytes(), before, "memory has leaked");
    deepest
}
