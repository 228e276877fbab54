//! Following the tails of pairs.

use crate::error::{Error, Result, error};
use crate::value::{BusyStretch, Pair, Value, View};

/// Brent's cycle detection: a mark is left at each power of two, and meeting it again is a loop.
#[derive(Default)]
pub struct LoopCheck {
    mark: u64,
    since_mark: u64,
    stride: u64,
}

impl LoopCheck {
    /// Gives the loop's length once the walk has been all the way round it.
    #[inline]
    pub fn step(&mut self, pair: &Pair) -> Option<u64> {
        self.since_mark += 1;
        if pair.address() == self.mark {
            return Some(std::mem::take(&mut self.since_mark));
        }
        if self.since_mark > self.stride {
            *self = LoopCheck { mark: pair.address(), since_mark: 0, stride: self.stride * 2 + 1 };
        }
        None
    }
}

fn improper(tail: &Value) -> Error {
    error!(MINI_ERR_TYPE, "a chain of pairs ends in {kind}, not in nil", tail.described())
}

/// What is left of a chain after `count` pairs.
pub fn nth_tail(chain: Value, count: u64) -> Result<Value> {
    if !matches!(chain.view(), View::Nil | View::Pair(_)) {
        return Err(chain.is_not(crate::abi::MINI_KIND_PAIR));
    }
    let (mut check, mut rest, mut left) = (LoopCheck::default(), chain, count);
    while left > 0 {
        let pair = match rest.view() {
            View::Pair(pair) => pair,
            View::Nil => {
                return Err(error!(
                    MINI_ERR_RANGE,
                    "cannot skip {pair|pairs} in a chain of {}",
                    count,
                    count - left
                ));
            }
            _ => return Err(improper(&rest)),
        };
        left = check.step(pair).map_or(left - 1, |lap| (left - 1) % lap);
        rest = pair.tail();
    }
    Ok(rest)
}

/// Reads the heads of a chain. The pairs read since it was last paused are busy.
pub struct ChainReader {
    /// It comes first, so that no pair is busy when `current` is released.
    pinned: Option<BusyStretch>,
    current: Pair,
    has_begun: bool,
    check: LoopCheck,
    lap: Option<u64>,
    must_end: bool,
}

impl ChainReader {
    pub fn new(first: &Pair, must_end: bool) -> ChainReader {
        let (current, check) = (first.clone(), LoopCheck::default());
        let mut reader =
            ChainReader { current, has_begun: false, pinned: None, check, lap: None, must_end };
        reader.set_paused(false);
        reader
    }

    pub fn next_pair(&mut self) -> Result<Option<&Pair>> {
        if !std::mem::replace(&mut self.has_begun, true) {
            return Ok(Some(&self.current));
        }
        let tail = self.current.tail();
        match tail.view() {
            View::Nil => return Ok(None),
            View::Pair(next) => self.current = next.clone(),
            _ => return Err(improper(&tail)),
        }
        // After one lap every pair is pinned, and more pins could overflow their counts.
        if let (None, Some(pinned)) = (self.lap, &mut self.pinned) {
            pinned.add(&self.current);
            self.lap = self.check.step(&self.current);
        }
        if self.must_end && self.lap.is_some() {
            return Err(error!(MINI_ERR_LIMIT, "the chain of pairs is circular"));
        }
        Ok(Some(&self.current))
    }

    /// Returns how many there were to skip.
    pub fn skip(&mut self, count: u64) -> Result<u64> {
        let mut left = count;
        while left > 0 && self.next_pair()?.is_some() {
            left = self.lap.map_or(left - 1, |lap| (left - 1) % lap);
        }
        Ok(count - left)
    }

    pub fn set_paused(&mut self, paused: bool) {
        if paused {
            self.pinned = None;
        } else if self.pinned.is_none() {
            (self.pinned, self.check, self.lap) =
                (Some(BusyStretch::new(&self.current)), LoopCheck::default(), None);
        }
    }
}
