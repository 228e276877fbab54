//! A lazy sequence: an immutable plan, read afresh each time.

use super::Range;
use crate::abi::*;
use crate::error::{Result, error};
use crate::value::callback::{Cleanup, Map, OwnedContext, Start, Test};
use crate::value::{Counted, Shared, Tuple, Value, View};

/// What an adaptor does with each item of its source.
#[derive(Clone, Copy)]
pub enum Step {
    Map(Map),
    Filter(Test),
    Take(u64),
    Drop(u64),
    TakeWhile(Test),
    DropWhile(Test),
}

#[derive(Clone)]
pub enum Plan {
    Range(Range),
    Iterate(Value, Map),
    Generate(Option<Start>, Map),
    Adapt(Value, Step),
    /// Tuples of one item from each source.
    Zip(Tuple),
    /// The items of each item.
    Flatten(Value),
}

pub struct Recipe {
    pub plan: Plan,
    depth: i64,
    _context: OwnedContext,
}

pub type Seq = Shared<Recipe>;

impl Counted for Recipe {
    const KIND: u8 = MINI_KIND_SEQ;
}

pub fn check_sequence(value: &Value) -> Result<()> {
    match value.view() {
        View::Bool(_) | View::Int(_) | View::Real(_) | View::Pointer(_) | View::Object(_) => {
            Err(error!(MINI_ERR_TYPE, "expected a sequence, got {kind}", value.kind()))
        }
        _ => Ok(()),
    }
}

pub(super) fn check_depth(depth: i64) -> Result<i64> {
    if depth > MINI_MAX_SEQ_DEPTH {
        return Err(error!(
            MINI_ERR_LIMIT,
            "lazy sequences are stacked more than {} deep", MINI_MAX_SEQ_DEPTH
        ));
    }
    Ok(depth)
}

fn depth_of(value: &Value) -> i64 {
    value.downcast::<Recipe>().map_or(0, |seq| seq.depth)
}

impl Plan {
    /// The sequences that it is known to read, before it runs.
    fn sources(&self) -> &[Value] {
        match self {
            Plan::Range(_) | Plan::Iterate(..) | Plan::Generate(..) => &[],
            Plan::Zip(sources) => sources.items(),
            Plan::Flatten(source) => match source.view() {
                View::Tuple(parts) => parts.items(),
                _ => std::slice::from_ref(source),
            },
            Plan::Adapt(source, _) => std::slice::from_ref(source),
        }
    }

    /// The values that it owns.
    pub fn held(&self) -> Option<Value> {
        match self {
            Plan::Range(_) | Plan::Generate(..) => None,
            Plan::Iterate(value, _) | Plan::Adapt(value, _) | Plan::Flatten(value) => {
                Some(value.clone())
            }
            Plan::Zip(sources) => Some(sources.clone().into()),
        }
    }

    /// Makes the sequence, which takes charge of the context only if this succeeds.
    pub fn store(self, cleanup: Cleanup) -> Result<Value> {
        self.sources().iter().try_for_each(check_sequence)?;
        let depth = check_depth(1 + self.sources().iter().map(depth_of).max().unwrap_or(0))?;
        Ok(Seq::new(|| Recipe { plan: self, depth, _context: cleanup.arm() })?.into())
    }

    /// Makes a sequence that has no context to free.
    pub fn lazy(self) -> Result<Value> {
        self.store(Cleanup::default())
    }
}
