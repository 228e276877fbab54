//! Stepping through the parts of a container, for the operations that follow nesting.

use crate::abi::{MINI_KIND_LIST, MINI_KIND_PAIR, MINI_KIND_TUPLE, MINI_MAX_DEPTH};
use crate::error::{Result, TOO_DEEP};
use crate::list::{List, ListReader};
use crate::memory::{Stack, Table};
use crate::seq::ChainReader;
use crate::value::{Pair, Permutation, Tuple, Value, View};

const CONTAINERS: [u8; 3] = [MINI_KIND_LIST, MINI_KIND_TUPLE, MINI_KIND_PAIR];

enum Source {
    List(ListReader),
    Tuple(Tuple),
    Permutation(Permutation),
    /// The reader keeps this pair busy, and those before it in its chain.
    Pair(Pair, ChainReader),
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
            View::Pair(pair) => {
                let mut chain = ChainReader::new(pair, false);
                chain.next_pair()?;
                Source::Pair(pair.clone(), chain)
            }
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
            Source::Pair(pair, _) => (self.taken < 2).then(|| pair.part(self.taken)),
        }?;
        self.taken += 1;
        Some(part)
    }

    /// If both are lists, passes over some elements that are the very same in both.
    #[inline]
    pub fn skip_identical(&mut self, other: &mut Parts) {
        if let (Source::List(ours), Source::List(theirs)) = (&mut self.source, &mut other.source) {
            let count = ours.skip_identical(theirs);
            (self.taken, other.taken) = (self.taken + count, other.taken + count);
        }
    }

    /// If this is an unread list with no container in it, passes over all of it, and gives it.
    #[inline]
    pub fn take_if_flat(&mut self) -> Option<List> {
        let (0, Source::List(reader)) = (self.taken, &mut self.source) else { return None };
        let list = Some(reader.list()).filter(|list| !list.holds_any(&CONTAINERS))?.clone();
        self.taken = reader.skip(u64::MAX) as usize;
        Some(list)
    }

    /// If this is a list, gives its weights to a copy of the same length.
    pub fn give_weights(&self, copy: &List) -> Result<()> {
        let Source::List(reader) = &self.source else { return Ok(()) };
        copy.copy_weights(reader.list(), 0..copy.len())
    }

    /// Opens the container last given. The next pair of a chain takes this one's place and gives
    /// `None`, so a chain of any length needs one `Parts`.
    #[inline]
    pub fn enter(&mut self, part: &Value) -> Result<Option<Parts>> {
        match (self.goes_on_with(part), &mut self.source) {
            (true, Source::Pair(pair, chain)) => {
                *pair = chain.next_pair()?.expect("a busy pair keeps its tail").clone();
                self.taken = 0;
                Ok(None)
            }
            _ => Parts::open(part, self.depth + 1),
        }
    }

    /// Whether the part last given is the next pair of a chain.
    #[inline]
    pub fn goes_on_with(&self, part: &Value) -> bool {
        self.is_at_tail() && matches!(part.view(), View::Pair(_))
    }

    /// Whether the part last given could also be reached another way. Its container has one count
    /// and the part itself another, so only values with more need remembering. But lists that share
    /// storage have one count of an element between them.
    #[inline]
    pub fn is_shared(&self, part: &Value) -> bool {
        part.count() > 2
            || matches!(&self.source, Source::List(it) if it.list().is_shared_at(self.taken - 1))
    }

    /// Whether the part last given was a pair's tail.
    #[inline]
    pub fn is_at_tail(&self) -> bool {
        self.taken == 2 && matches!(self.source, Source::Pair(..))
    }

    /// The depth of the part last given. A chain of pairs is one level, however long.
    #[inline]
    pub fn depth_of(&self, part: &Value) -> i64 {
        self.depth + i64::from(!self.goes_on_with(part))
    }
}

/// Whether a list, tuple or pair, which may lead to others.
#[inline]
pub fn is_container(value: &Value) -> bool {
    CONTAINERS.contains(&(value.raw().kind as u8))
}

/// How many parts a value has, if a shared container counts each time that it appears. A way back
/// into an open container is not followed. It saturates, and takes time linear in the value.
pub fn unshared_size(value: &Value) -> Result<u64> {
    let (mut sizes, mut open, mut size) = (Table::<u64>::new(), Stack::new(), 0_u64);
    sizes.insert(value.address(), 0)?;
    Parts::open(value, 1)?.map(|parts| open.push((parts, value.address(), 0))).transpose()?;
    while let Some((parts, address, size_before)) = open.top() {
        let Some(part) = parts.next() else {
            sizes.get_mut(*address).into_iter().for_each(|own| *own = size - *size_before);
            open.pop();
            continue;
        };
        size = size.saturating_add(1);
        if !is_container(&part) {
            continue;
        }
        let inner = if let Some(&known) = sizes.get(part.address()) {
            size = size.saturating_add(known);
            None
        } else if parts.is_shared(&part) {
            sizes.insert(part.address(), 0)?;
            Parts::open(&part, parts.depth_of(&part))?
        } else {
            parts.enter(&part)?
        };
        inner.map(|inner| open.push((inner, part.address(), size))).transpose()?;
    }
    Ok(size)
}
