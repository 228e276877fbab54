//! Hashes that agree with equality, under a secret key so that no input can be made to collide.
#![forbid(unsafe_code)]

use super::compare::{exact_int, real_rank};
use super::walk::{Parts, is_shared};
use crate::abi::MINI_KIND_INT;
use crate::error::Result;
use crate::memory::{Stack, Table};
use crate::value::{Value, View};
use std::hash::{BuildHasher, DefaultHasher, Hasher, RandomState};

/// The hash of every value that leads to a cycle: equal ones may have different shapes.
const CYCLIC: u64 = 0;

pub struct Hashes {
    key: RandomState,
}

struct Frame {
    parts: Parts,
    hasher: DefaultHasher,
    /// Its address, if it is remembered.
    shared: Option<u64>,
}

impl Hashes {
    pub fn new() -> Hashes {
        Hashes { key: RandomState::new() }
    }

    /// `None` for a value with parts.
    fn of_scalar(&self, value: &Value) -> Result<Option<u64>> {
        let (kind, bits) = match value.view() {
            View::Real(real) => exact_int(real)
                .map_or((value.kind(), real_rank(real)), |int| (MINI_KIND_INT, int as u64)),
            View::String(text) => return Ok(Some(self.key.hash_one((value.kind(), text.items())))),
            View::Object(object) => (value.kind(), object.hash()?),
            View::List(_) | View::Tuple(_) | View::Permutation(_) | View::Pair(_) => {
                return Ok(None);
            }
            _ => (value.kind(), value.raw().bits),
        };
        Ok(Some(self.key.hash_one((kind, bits))))
    }

    fn frame(&self, value: &Value, depth: i64, shared: Option<u64>) -> Result<Frame> {
        let mut hasher = self.key.build_hasher();
        hasher.write_u8(value.kind());
        Ok(Frame { parts: Parts::open(value, depth)?.expect("it is not a scalar"), hasher, shared })
    }

    pub fn of(&self, value: &Value) -> Result<u64> {
        if let Some(hash) = self.of_scalar(value)? {
            return Ok(hash);
        }
        // Shared containers, with no hash while they are open.
        let mut seen: Table<(Value, Option<u64>)> = Table::new();
        let (mut open, mut finished) = (Stack::new(), None);
        open.push(self.frame(value, 1, None)?)?;
        while let Some(frame) = open.top() {
            finished.take().inspect(|&hash| frame.hasher.write_u64(hash));
            let Some(part) = frame.parts.next() else {
                finished = Some(frame.hasher.finish());
                frame
                    .shared
                    .and_then(|address| seen.get_mut(address))
                    .into_iter()
                    .for_each(|entry| entry.1 = finished);
                open.pop();
                continue;
            };
            finished = self.of_scalar(&part)?;
            if finished.is_some() {
                continue;
            }
            match seen.get(part.address()) {
                Some((_, None)) => return Ok(CYCLIC),
                Some(&(_, hash)) => finished = hash,
                None => {
                    let shared = is_shared(&part).then(|| part.address());
                    let inner = self.frame(&part, frame.parts.depth_of(&part), shared)?;
                    shared.map(|address| seen.insert(address, (part, None))).transpose()?;
                    open.push(inner)?;
                }
            }
        }
        Ok(finished.expect("the outermost frame has finished"))
    }
}
