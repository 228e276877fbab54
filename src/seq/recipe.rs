//! A lazy sequence: an immutable plan, read afresh each time.

use super::Range;
use crate::abi::*;
use crate::error::{Result, error};
use crate::value::callback::{Cleanup, Map, OwnedContext, Start, Test};
use crate::value::{Counted, Shared, Tuple, Value, View};

/// A shared source is read once for each use, so with no bound a few zips would never end.
const MOST_SOURCES: u64 = 1 << 20;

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
    /// The items of each source in turn.
    Concat(Tuple),
}

pub struct Recipe {
    pub plan: Plan,
    depth: i64,
    /// How many sequences lie under it, each counted as often as it appears.
    source_count: u64,
    context: OwnedContext,
}

impl Recipe {
    pub fn has_destructor(&self) -> bool {
        self.context.has_destructor()
    }
}

pub type Seq = Shared<Recipe>;

impl Counted for Recipe {
    const KIND: u8 = MINI_KIND_SEQ;
}

pub fn check_sequence(value: &Value) -> Result<()> {
    match value.view() {
        View::Bool(_) | View::Int(_) | View::Real(_) | View::Pointer(_) | View::Object(_) => {
            Err(error!(MINI_ERR_TYPE, "expected a sequence, got {kind}", value.described()))
        }
        _ => Ok(()),
    }
}

impl Plan {
    /// The sequences that it reads.
    fn sources(&self) -> &[Value] {
        match self {
            Plan::Range(_) | Plan::Iterate(..) | Plan::Generate(..) => &[],
            Plan::Zip(sources) | Plan::Concat(sources) => sources.items(),
            Plan::Adapt(source, _) => std::slice::from_ref(source),
        }
    }

    /// The values that it owns.
    pub fn held(&self) -> Option<Value> {
        match self {
            Plan::Range(_) | Plan::Generate(..) => None,
            Plan::Iterate(value, _) | Plan::Adapt(value, _) => Some(value.clone()),
            Plan::Zip(sources) | Plan::Concat(sources) => Some(sources.clone().into()),
        }
    }

    pub(super) fn check_sources(&self) -> Result<()> {
        self.sources().iter().try_for_each(check_sequence)
    }

    /// Makes the sequence, which takes charge of the context only if this succeeds.
    pub fn store(self, cleanup: Cleanup) -> Result<Value> {
        self.check_sources()?;
        let (mut depth, mut source_count) = (1, self.sources().len() as u64);
        for source in self.sources().iter().filter_map(|source| source.downcast::<Recipe>()) {
            depth = depth.max(source.depth + 1);
            source_count += source.source_count;
        }
        if depth > MINI_MAX_SEQ_DEPTH {
            return Err(error!(
                MINI_ERR_LIMIT,
                "lazy sequences are stacked more than {} deep", MINI_MAX_SEQ_DEPTH
            ));
        }
        if source_count > MOST_SOURCES {
            return Err(error!(
                MINI_ERR_LIMIT,
                "a lazy sequence would have more than {} sources in all", MOST_SOURCES
            ));
        }
        Ok(Seq::new(|| Recipe { plan: self, depth, source_count, context: cleanup.arm() })?.into())
    }

    /// Makes a sequence that has no context to free.
    pub fn lazy(self) -> Result<Value> {
        self.store(Cleanup::default())
    }
}
