//! Random numbers. What a seed gives is part of the interface, so the generator is a named one,
//! and the way its output becomes a bounded number is written here.
#![deny(unsafe_code)]

pub mod entropy;

use crate::error::{Error, Result, error};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng as _, SeedableRng};
use std::cell::RefCell;

const NO_SEED: Error = error!(
    MINI_ERR_LIMIT,
    "the system gives no entropy for a random seed: pass a generator with a seed of your own"
);

pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// xoshiro256++, with its state filled by SplitMix64.
    pub fn new(seed: u64) -> Rng {
        Rng(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform in `0..bound`, by Lemire's multiply and reject. `bound` is not 0.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.0.next_u64()) * u128::from(bound);
            let fraction = product as u64;
            if fraction >= bound || fraction >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Lets `work`, which runs no host code, draw from `chosen` or else this thread's generator.
    /// If it fails, the generator is as it was.
    pub fn with<T>(
        chosen: Option<&RefCell<Rng>>,
        work: impl FnOnce(&mut Rng) -> Result<T>,
    ) -> Result<T> {
        thread_local! {
            /// With the process that seeded it, so that a forked child does not repeat its parent.
            static OWN: RefCell<Option<(u32, Rng)>> = const { RefCell::new(None) };
        }
        let attempt = |rng: &mut Rng| {
            let mut trial = Rng(rng.0.clone());
            work(&mut trial).inspect(|_| *rng = trial)
        };
        match chosen {
            Some(chosen) => attempt(&mut chosen.borrow_mut()),
            None => OWN.with_borrow_mut(|own| match own {
                Some((process, rng)) if *process == std::process::id() => attempt(rng),
                _ => {
                    let seed = entropy::draw().ok_or(NO_SEED)? as u64;
                    attempt(&mut own.insert((std::process::id(), Rng::new(seed))).1)
                }
            }),
        }
    }
}
