//! Stepping through the parts of a container, for the operations that follow nesting.

use crate::abi::MINI_MAX_DEPTH;
use crate::error::{Result, TOO_DEEP};
use crate::list::ListReader;
use crate::value::{Busy, PairData, Permutation, Tuple, Value, View};

enum Source {
    List(ListReader),
    Tuple(Tuple),
    Permutation(Permutation),
    Pair(Busy<PairData>),
}

/// A container that is being walked, and so is alive and busy. A pair's parts are head and tail.
pub struct Parts {
    source: Source,
    /// How many parts have been given.
    pub taken: usize,
    depth: i64,
}

impl Parts {
    /// `None` for a value that has no parts. The outermost container has depth 1.
    #[inline]
    pub fn open(value: &Value, depth: i64) -> Result<Option<Parts>> {
        let source = match value.view() {
            View::List(list) => Source::List(ListReader::new(list)),
            View::Tuple(tuple) => Source::Tuple(tuple.clone()),
            View::Permutation(order) => Source::Permutation(order.clone()),
            View::Pair(pair) => Source::Pair(pair.busy()),
            _ => return Ok(None),
        };
        if depth > MINI_MAX_DEPTH {
            Err(TOO_DEEP)
        } else {
            Ok(Some(Parts { source, taken: 0, depth }))
        }
    }

    #[inline]
    pub fn next(&mut self) -> Option<Value> {
        let part = match &mut self.source {
            Source::List(list) => list.next(),
            Source::Tuple(tuple) => tuple.items().get(self.taken).cloned(),
            Source::Permutation(order) => {
                order.items().get(self.taken).map(|&item| Value::int(item))
            }
            Source::Pair(pair) => (self.taken < 2).then(|| pair.part(self.taken)),
        }?;
        self.taken += 1;
        Some(part)
    }

    /// Whether the part last given was a pair's tail.
    #[inline]
    pub fn is_at_tail(&self) -> bool {
        self.taken == 2 && matches!(self.source, Source::Pair(_))
    }

    /// The depth of the part last given. A chain of pairs is one level, however long.
    #[inline]
    pub fn depth_of(&self, part: &Value) -> i64 {
        self.depth + i64::from(!(self.is_at_tail() && matches!(part.view(), View::Pair(_))))
    }
}

/// Whether a list, tuple or pair, which may lead to others.
#[inline]
pub fn is_container(value: &Value) -> bool {
    matches!(value.view(), View::List(_) | View::Tuple(_) | View::Pair(_))
}

/// Whether a part just given could also be reached another way. Its container has one count and
/// the part itself another, so only values with more need remembering.
#[inline]
pub fn is_shared(part: &Value) -> bool {
    part.count() > 2
}
