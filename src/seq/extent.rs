//! What is known of a sequence's length without running it.

use super::{Plan, Step};
use crate::abi::MINI_MAX_SEQ_DEPTH;
use crate::error::{Result, check_length, error};
use crate::value::{Value, View};

const ENDLESS: u128 = u128::MAX;

/// Sources may be shared, so a full look could take exponential time. This many are looked at.
const FUEL: u32 = 4096;

/// Sequences that have been read side by side for this long are checked for all being endless.
pub const SUSPICIOUS_LENGTH: u64 = 1024;

#[derive(Clone, Copy)]
pub struct Extent {
    /// Reading it all would take at least this many steps.
    pub least: u128,
    pub is_exact: bool,
}

impl Extent {
    const UNKNOWN: Extent = Extent { least: 0, is_exact: false };
    const ENDLESS: Extent = Extent { least: ENDLESS, is_exact: false };

    fn exactly(count: u128) -> Extent {
        Extent { least: count, is_exact: true }
    }

    pub fn of(items: &Value) -> Extent {
        Survey { fuel: FUEL, walks_chains: false }.value(items, 0)
    }

    pub fn of_plan(plan: &Plan) -> Extent {
        Survey { fuel: FUEL, walks_chains: false }.plan(plan, 0)
    }

    /// Also walks chains of pairs to see if they are circular, which takes their length in time.
    pub fn are_all_endless(sources: &[Value]) -> bool {
        [false, true].into_iter().all(|walks_chains| {
            sources.iter().all(|source| {
                let extent = Survey { fuel: FUEL, walks_chains }.value(source, 0);
                if walks_chains { extent.is_endless() } else { !extent.is_exact }
            })
        })
    }

    pub fn exact(self) -> Option<u128> {
        self.is_exact.then_some(self.least)
    }

    pub fn is_endless(self) -> bool {
        self.least == ENDLESS
    }

    /// Refuses a sequence that is known to be too long to read to its end.
    pub fn check_finite(self) -> Result<()> {
        if self.is_endless() {
            return Err(error!(MINI_ERR_LIMIT, "the sequence is endless"));
        }
        check_length(self.least).map(drop)
    }

    /// Refuses to make `factor` elements for each item, if that is known to be too many.
    pub fn check_scaled(self, factor: u128) -> Result<()> {
        self.check_finite()?;
        check_length(self.least.saturating_mul(factor)).map(drop)
    }

    pub fn then(self, next: Extent) -> Extent {
        if self.is_endless() || next.is_endless() {
            return Extent::ENDLESS;
        }
        Extent { least: self.least + next.least, is_exact: self.is_exact && next.is_exact }
    }

    fn shorter(self, other: Extent) -> Extent {
        let (short, long) = if self.least <= other.least { (self, other) } else { (other, self) };
        Extent { least: short.least, is_exact: short.is_exact && long.is_exact }
    }

    fn only_if_endless(self) -> Extent {
        if self.is_endless() { self } else { Extent::UNKNOWN }
    }
}

struct Survey {
    fuel: u32,
    walks_chains: bool,
}

impl Survey {
    fn value(&mut self, items: &Value, depth: i64) -> Extent {
        match items.view() {
            View::Nil => Extent::exactly(0),
            View::List(list) => Extent::exactly(list.len() as u128),
            View::Tuple(tuple) => Extent::exactly(tuple.items().len() as u128),
            View::Permutation(order) => Extent::exactly(order.items().len() as u128),
            View::Pair(pair) if self.walks_chains && super::chain::is_circular(pair) => {
                Extent::ENDLESS
            }
            View::Seq(seq) if self.fuel > 0 && depth < MINI_MAX_SEQ_DEPTH => {
                self.fuel -= 1;
                self.plan(&seq.plan, depth + 1)
            }
            _ => Extent::UNKNOWN,
        }
    }

    fn plan(&mut self, plan: &Plan, depth: i64) -> Extent {
        match plan {
            Plan::Range(range) => range.count.map_or(Extent::ENDLESS, Extent::exactly),
            Plan::Iterate(..) => Extent::ENDLESS,
            Plan::Generate(..) => Extent::UNKNOWN,
            Plan::Adapt(source, step) => {
                let source = self.value(source, depth);
                match *step {
                    Step::Map(_) => source,
                    Step::Take(count) => source.shorter(Extent::exactly(count.into())),
                    Step::Drop(_) if source.is_endless() => source,
                    Step::Drop(count) => {
                        Extent { least: source.least.saturating_sub(count.into()), ..source }
                    }
                    Step::Filter(_) | Step::DropWhile(_) => source.only_if_endless(),
                    Step::TakeWhile(_) => Extent::UNKNOWN,
                }
            }
            Plan::Zip(sources) => {
                let extents = sources.items().iter().map(|source| self.value(source, depth));
                extents.reduce(Extent::shorter).unwrap_or(Extent::exactly(0))
            }
            Plan::Flatten(source) => match source.view() {
                View::Tuple(parts) => parts
                    .items()
                    .iter()
                    .fold(Extent::exactly(0), |sum, part| sum.then(self.value(part, depth))),
                _ => self.value(source, depth).only_if_endless(),
            },
        }
    }
}
