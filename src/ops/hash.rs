//! Hashes that agree with equality, under a secret key so that input cannot be chosen to collide.
//! An object adds only what its class's `hash` gives, so objects that share that number do collide.
#![forbid(unsafe_code)]

use super::compare::{exact_int, real_rank};
use super::random::entropy;
use super::walk::Parts;
use crate::abi::MINI_KIND_INT;
use crate::error::Result;
use crate::memory::{Stack, Table};
use crate::value::{Value, View};
use siphasher::sip::SipHasher13;
use std::cell::Cell;
use std::hash::{Hash, Hasher};

/// This thread's key. Without entropy, hashing goes on under the addresses of its stack and code,
/// which are as secret as the system's layout of memory is random.
fn secret_key() -> u128 {
    thread_local! {
        static KEY: Cell<Option<u128>> = const { Cell::new(None) };
    }
    let drawn = KEY.get().or_else(entropy::draw);
    KEY.set(drawn);
    let (stack, code) = ((&raw const drawn).addr(), (secret_key as *const ()).addr());
    drawn.unwrap_or((stack as u128) << 64 | code as u128)
}

pub struct Hashes {
    keyed: SipHasher13,
    /// The shared containers met so far, each held so that its address stays its own. One has no
    /// hash while it is open, nor afterwards if it leads to a cycle.
    seen: Table<(Value, Option<u64>)>,
}

struct Frame {
    parts: Parts,
    hasher: SipHasher13,
    /// Its address, if it is remembered.
    shared: Option<u64>,
}

impl Hashes {
    pub fn new() -> Hashes {
        Hashes { keyed: SipHasher13::new_with_key(&secret_key().to_ne_bytes()), seen: Table::new() }
    }

    fn hash_one(&self, item: impl Hash) -> u64 {
        let mut hasher = self.keyed;
        item.hash(&mut hasher);
        hasher.finish()
    }

    /// A hash of a string's bytes, or of any other value's kind and bits. No host code is called.
    pub fn of_identity(&self, value: &Value) -> u64 {
        match value.lend().bytes() {
            Some(bytes) => self.hash_one((value.kind(), bytes)),
            None => self.hash_one((value.kind(), value.raw().bits)),
        }
    }

    /// `None` for a value with parts.
    fn of_scalar(&self, value: &Value) -> Result<Option<u64>> {
        let (kind, bits) = match value.view() {
            View::Real(real) => exact_int(real)
                .map_or((value.kind(), real_rank(real)), |int| (MINI_KIND_INT, int as u64)),
            View::String(text) => return Ok(Some(self.hash_one((value.kind(), text.items())))),
            View::Object(object) => (value.kind(), object.hash()?),
            View::List(_) | View::Tuple(_) | View::Permutation(_) | View::Pair(_) => {
                return Ok(None);
            }
            _ => (value.kind(), value.raw().bits),
        };
        Ok(Some(self.hash_one((kind, bits))))
    }

    fn hasher_for(&self, container: &Value) -> SipHasher13 {
        let mut hasher = self.keyed;
        hasher.write_u8(container.kind());
        hasher
    }

    fn frame(&mut self, value: &Value, depth: i64, is_shared: bool) -> Result<Frame> {
        let shared = is_shared.then(|| value.address());
        shared.map(|address| self.seen.insert(address, (value.clone(), None))).transpose()?;
        let parts = Parts::open(value, depth)?.expect("it is not a scalar");
        Ok(Frame { parts, hasher: self.hasher_for(value), shared })
    }

    pub fn of(&mut self, value: &Value) -> Result<u64> {
        if let Some(hash) = self.of_scalar(value)? {
            return Ok(hash);
        }
        self.of_acyclic(value)?.map_or_else(|| self.of_cyclic(value), Ok)
    }

    /// `None` for a container that leads to a cycle.
    fn of_acyclic(&mut self, container: &Value) -> Result<Option<u64>> {
        if let Some(&(_, hash)) = self.seen.get(container.address()) {
            return Ok(hash);
        }
        let (mut open, mut finished) = (Stack::new(), None);
        open.push(self.frame(container, 1, container.count() > 1)?)?;
        while let Some(frame) = open.top() {
            if let Some(hash) = finished.take() {
                frame.hasher.write_u64(hash);
            }
            let Some(part) = frame.parts.next() else {
                finished = Some(frame.hasher.finish());
                if let Some(entry) = frame.shared.and_then(|address| self.seen.get_mut(address)) {
                    entry.1 = finished;
                }
                open.pop();
                continue;
            };
            finished = self.of_scalar(&part)?;
            if finished.is_some() {
                continue;
            }
            match self.seen.get(part.address()) {
                Some((_, None)) => return Ok(None),
                Some(&(_, hash)) => finished = hash,
                None => {
                    let inner = self.frame(
                        &part,
                        frame.parts.depth_of(&part),
                        frame.parts.is_shared(&part),
                    )?;
                    open.push(inner)?;
                }
            }
        }
        Ok(finished)
    }

    /// Equal cyclic values may have different shapes, but their own parts are equal in turn.
    fn of_cyclic(&mut self, container: &Value) -> Result<u64> {
        let mut hasher = self.hasher_for(container);
        let mut parts = Parts::open(container, 1)?.expect("it is not a scalar");
        while let Some(part) = parts.next() {
            let hash = self.of_scalar(&part)?;
            let hash = if hash.is_some() { hash } else { self.of_acyclic(&part)? };
            hasher.write_u64(hash.unwrap_or(0));
        }
        Ok(hasher.finish())
    }
}
