//! What is known of a sequence's length without running it.

use super::{LoopCheck, Plan, Step};
use crate::error::{Result, check_length, error};
use crate::value::{Value, View};

const ENDLESS: u128 = u128::MAX;

#[derive(Clone, Copy)]
pub struct Extent {
    /// It has at least this many items.
    pub least: u128,
    /// Reading it all takes at least this many steps, which under a filter is more.
    steps: u128,
    is_exact: bool,
}

impl Extent {
    const UNKNOWN: Extent = Extent { least: 0, steps: 0, is_exact: false };

    fn exactly(count: u128) -> Extent {
        Extent { least: count, steps: count, is_exact: true }
    }

    pub fn of(items: &Value) -> Extent {
        Survey::default().value(items, false)
    }

    pub fn of_zip(sources: &[Value]) -> Extent {
        Survey::default().zip(sources)
    }

    /// The count, if that is known and finite.
    pub fn exact(self) -> Option<u128> {
        (self.is_exact && self.least != ENDLESS).then_some(self.least)
    }

    /// How many of `wanted` items it has, if that is known.
    pub(super) fn exact_up_to(self, wanted: u128) -> Option<u128> {
        self.shorter(Extent::exactly(wanted)).exact()
    }

    /// Refuses a sequence that is known to be too long to read to its end.
    pub fn check_finite(self) -> Result<()> {
        if self.steps == ENDLESS {
            return Err(error!(MINI_ERR_LIMIT, "the sequence is endless"));
        }
        check_length(self.steps).map(drop)
    }

    /// Refuses to make `factor` elements for each item, if that is known to be too many.
    pub fn check_scaled(self, factor: u128) -> Result<()> {
        self.check_finite()?;
        check_length(self.least.saturating_mul(factor)).map(drop)
    }

    pub fn then(self, next: Extent) -> Extent {
        Extent {
            least: self.least.saturating_add(next.least),
            steps: self.steps.saturating_add(next.steps),
            is_exact: self.is_exact && next.is_exact,
        }
    }

    fn shorter(self, other: Extent) -> Extent {
        let least = self.least.min(other.least);
        let is_exact = [self, other].iter().any(|each| each.is_exact && each.least == least);
        Extent { least, steps: self.steps.min(other.steps), is_exact }
    }

    fn without(self, count: u64) -> Extent {
        let rest = |all: u128| if all == ENDLESS { all } else { all.saturating_sub(count.into()) };
        Extent { least: rest(self.least), steps: rest(self.steps), ..self }
    }
}

/// Refuses a plan that is too long to read to its end. A chain's reader reports a loop by itself,
/// unless the chain `is_cut`: read only in part, as it is under a take or a zip.
pub(super) fn check_plan(plan: &Plan, is_cut: bool) -> Result<()> {
    check_surveyed(|survey| survey.plan(plan, is_cut))
}

/// Refuses sequences of which even the shortest is too long to read to its end.
pub fn check_side_by_side(sources: &[Value]) -> Result<()> {
    check_surveyed(|survey| survey.zip(sources))
}

/// Takes each cut chain to be circular until it is seen to end, and follows chains further only
/// while that would mean a refusal. So the check costs no more than the reading.
fn check_surveyed(look: impl Fn(&mut Survey) -> Extent) -> Result<()> {
    let mut reach = 0;
    loop {
        let mut survey = Survey { reach: Some(reach), has_guessed: false };
        let verdict = look(&mut survey).check_finite();
        if verdict.is_ok() || !survey.has_guessed {
            return verdict;
        }
        reach = reach * 4 + 16;
    }
}

/// One look at every source. `Plan::store` bounds their number and their depth.
#[derive(Default)]
struct Survey {
    /// How many pairs of a cut chain to follow. With `None`, chains are of unknown length.
    reach: Option<u64>,
    has_guessed: bool,
}

impl Survey {
    fn value(&mut self, items: &Value, is_cut: bool) -> Extent {
        match (items.view(), self.reach) {
            (View::Nil, _) => Extent::exactly(0),
            (View::List(list), _) => Extent::exactly(list.len() as u128),
            (View::Tuple(tuple), _) => Extent::exactly(tuple.items().len() as u128),
            (View::Permutation(order), _) => Extent::exactly(order.items().len() as u128),
            (View::Pair(_), Some(reach)) if is_cut => self.chain(items, reach),
            (View::Seq(seq), _) => self.plan(&seq.plan, is_cut),
            _ => Extent::UNKNOWN,
        }
    }

    fn chain(&mut self, first: &Value, reach: u64) -> Extent {
        let (mut check, mut rest) = (LoopCheck::default(), first.clone());
        for _ in 0..reach {
            let View::Pair(pair) = rest.view() else { return Extent::UNKNOWN };
            if check.step(pair).is_some() {
                return Extent::exactly(ENDLESS);
            }
            rest = pair.tail();
        }
        self.has_guessed = true;
        Extent::exactly(ENDLESS)
    }

    fn zip(&mut self, sources: &[Value]) -> Extent {
        let extents = sources.iter().map(|source| self.value(source, true));
        extents.reduce(Extent::shorter).unwrap_or(Extent::exactly(0))
    }

    fn plan(&mut self, plan: &Plan, is_cut: bool) -> Extent {
        match plan {
            Plan::Range(range) => Extent::exactly(range.count.unwrap_or(ENDLESS)),
            Plan::Iterate(..) => Extent::exactly(ENDLESS),
            Plan::Generate(..) => Extent::UNKNOWN,
            Plan::Adapt(source, step) => match *step {
                Step::Map(_) => self.value(source, is_cut),
                Step::Take(count) => {
                    self.value(source, true).shorter(Extent::exactly(count.into()))
                }
                Step::Drop(count) => self.value(source, is_cut).without(count),
                Step::Filter(_) | Step::DropWhile(_) => {
                    Extent { steps: self.value(source, is_cut).steps, ..Extent::UNKNOWN }
                }
                Step::TakeWhile(_) => Extent::UNKNOWN,
            },
            Plan::Zip(sources) => self.zip(sources.items()),
            Plan::Concat(parts) => parts
                .items()
                .iter()
                .fold(Extent::exactly(0), |sum, part| sum.then(self.value(part, is_cut))),
        }
    }
}
