//! Equality and natural order.
#![forbid(unsafe_code)]

use super::walk::Parts;
use crate::abi::*;
use crate::error::{Error, Result, error};
use crate::memory::{Stack, Table};
use crate::value::callback::{Compare, Order};
use crate::value::{Lent, Value, View};
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// Bits that order as their reals do, with the two zeros equal and every NaN last.
#[inline]
pub fn real_rank(real: f64) -> u64 {
    let bits = (real + 0.0).to_bits();
    let rank = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
    if real.is_nan() { u64::MAX } else { rank }
}

/// A real that has this rank.
#[inline]
pub fn real_of_rank(rank: u64) -> f64 {
    f64::from_bits(rank ^ ((!rank as i64 >> 63) as u64 | 1 << 63))
}

/// The integer with exactly this value, if there is one.
#[inline]
pub fn exact_int(real: f64) -> Option<i64> {
    (compare_int_real(real as i64, real) == Equal).then_some(real as i64)
}

#[inline]
fn compare_int_real(int: i64, real: f64) -> Ordering {
    // Rounding keeps order, so it decides unless it ties, and then the real is a whole number.
    match (int as f64).partial_cmp(&real) {
        Some(Equal) => i128::from(int).cmp(&(real as i128)),
        order => order.unwrap_or(Less),
    }
}

enum Glance {
    Decided(Ordering),
    Unordered,
    LookInside,
}

#[inline(always)]
fn glance(a: &Value, b: &Value, wants_order: bool) -> Result<Glance> {
    Ok(Glance::Decided(match (a.view(), b.view()) {
        (View::Int(a), View::Int(b)) => a.cmp(&b),
        (View::Real(a), View::Real(b)) => real_rank(a).cmp(&real_rank(b)),
        (View::Int(a), View::Real(b)) => compare_int_real(a, b),
        (View::Real(a), View::Int(b)) => compare_int_real(b, a).reverse(),
        _ if a.raw() == b.raw() => Equal,
        (View::Bool(a), View::Bool(b)) => a.cmp(&b),
        (View::String(a), View::String(b)) => a.items().cmp(b.items()),
        (View::Object(a), View::Object(b)) => {
            let order = if wants_order { a.compare(b)? } else { a.equals(b)?.then_some(Equal) };
            return Ok(order.map_or(Glance::Unordered, Glance::Decided));
        }
        (View::List(a), View::List(b)) if !wants_order && a.len() != b.len() => Less,
        (View::List(_), View::List(_))
        | (View::Tuple(_), View::Tuple(_))
        | (View::Permutation(_), View::Permutation(_))
        | (View::Pair(_), View::Pair(_)) => return Ok(Glance::LookInside),
        _ => return Ok(Glance::Unordered),
    }))
}

#[cold]
fn no_order(a: &Value, b: &Value) -> Error {
    match (a.view(), b.view()) {
        (View::Object(first), View::Object(second)) if first.class() == second.class() => error!(
            MINI_ERR_TYPE,
            "objects of {class} have no order: the class has no compare function",
            a.described()
        ),
        (View::Object(_), View::Object(_)) => error!(
            MINI_ERR_TYPE,
            "{kind} and {kind} have no order: their classes differ",
            a.described(),
            b.described()
        ),
        _ => error!(MINI_ERR_TYPE, "{kind} and {kind} have no order", a.described(), b.described()),
    }
}

/// If only equality is wanted, any order but `Equal` stands for "different".
fn unordered(a: &Value, b: &Value, wants_order: bool) -> Result<Ordering> {
    if wants_order { Err(no_order(a, b)) } else { Ok(Less) }
}

/// Containers that are taken to be equal, as a union-find. Comparison stops at the first
/// difference, so every pair met so far is equal or still open. That ends cycles, and keeps shared
/// parts from being compared twice.
struct Assumed {
    /// Each container, kept so that its address stays its own, and its parent's address.
    parents: Table<(Value, u64)>,
    /// Once one has come round again, the unshared ones are remembered too. Otherwise two cycles
    /// would be compared for the product of their lengths.
    has_met_one_twice: bool,
}

impl Assumed {
    fn parent(&mut self, address: u64) -> &mut u64 {
        &mut self.parents.get_mut(address).expect("parents are in the table").1
    }

    fn root(&mut self, value: &Value) -> Result<u64> {
        let mut address = value.address();
        if self.parents.get(address).is_none() {
            self.parents.insert(address, (value.clone(), address))?;
            return Ok(address);
        }
        self.has_met_one_twice = true;
        loop {
            let parent = *self.parent(address);
            if parent == address {
                return Ok(address);
            }
            let grandparent = *self.parent(parent);
            *self.parent(address) = grandparent;
            address = grandparent;
        }
    }

    /// Returns false if they were already assumed equal.
    fn join(&mut self, a: &Value, b: &Value, is_either_shared: bool) -> Result<bool> {
        if !(self.has_met_one_twice || is_either_shared) {
            return Ok(true);
        }
        let (a_root, b_root) = (self.root(a)?, self.root(b)?);
        *self.parent(a_root) = b_root;
        Ok(a_root != b_root)
    }
}

/// Small values are compared without allocating: remembering starts after this many containers.
const UNREMEMBERED: usize = 16;

#[inline(never)]
fn compare_inside(a: &Value, b: &Value, wants_order: bool) -> Result<Ordering> {
    let mut assumed = Assumed { parents: Table::new(), has_met_one_twice: false };
    let (mut open, mut opened) = (Stack::new(), 0);
    if let (Some(a), Some(b)) = (Parts::open(a, 1)?, Parts::open(b, 1)?) {
        open.push((a, b))?;
    }
    while let Some((left, right)) = open.top() {
        left.skip_identical(right);
        let (a, b) = match (left.next(), right.next()) {
            (Some(a), Some(b)) => (a, b),
            (None, None) => {
                open.pop();
                continue;
            }
            (a, b) => return Ok(a.is_some().cmp(&b.is_some())),
        };
        match glance(&a, &b, wants_order)? {
            Glance::Decided(Equal) => continue,
            Glance::Decided(order) => return Ok(order),
            Glance::Unordered => {
                return match (left.is_at_tail(), a.view(), b.view()) {
                    (true, View::Nil, View::Pair(_)) => Ok(Less),
                    (true, View::Pair(_), View::Nil) => Ok(Greater),
                    _ => unordered(&a, &b, wants_order),
                };
            }
            Glance::LookInside => opened += 1,
        }
        if opened > UNREMEMBERED
            && !assumed.join(&a, &b, left.is_shared(&a) || right.is_shared(&b))?
        {
            continue;
        }
        if let (Some(a), Some(b)) = (left.enter(&a)?, right.enter(&b)?) {
            open.push((a, b))?;
        }
    }
    Ok(Equal)
}

#[inline(always)]
fn relate(a: &Value, b: &Value, wants_order: bool) -> Result<Ordering> {
    match glance(a, b, wants_order)? {
        Glance::Decided(order) => Ok(order),
        Glance::Unordered => unordered(a, b, wants_order),
        Glance::LookInside => compare_inside(a, b, wants_order),
    }
}

/// `relate`, with only its commonest case in the caller's loop.
#[inline(always)]
fn relate_quickly<const WANTS_ORDER: bool>(a: &Value, b: &Value) -> Result<Ordering> {
    #[inline(never)]
    fn rest<const WANTS_ORDER: bool>(a: Lent<'_>, b: Lent<'_>) -> Result<Ordering> {
        relate(&a, &b, WANTS_ORDER)
    }
    match (a.as_int(), b.as_int()) {
        (Some(a), Some(b)) => Ok(a.cmp(&b)),
        _ => rest::<WANTS_ORDER>(a.lend(), b.lend()),
    }
}

#[inline(always)]
pub fn equal(a: &Value, b: &Value) -> Result<bool> {
    Ok(relate_quickly::<false>(a, b)? == Equal)
}

#[inline(always)]
pub fn compare(a: &Value, b: &Value) -> Result<Ordering> {
    relate_quickly::<true>(a, b)
}

impl Order {
    /// Compares two keys, in this order's direction.
    #[inline(always)]
    pub fn compare_keys(&self, a: &Value, b: &Value) -> Result<Ordering> {
        let order = self.compare.map_or_else(|| compare(a, b), |host| host.call(a, b))?;
        Ok(if self.descending { order.reverse() } else { order })
    }

    pub fn key_of(&self, item: &Value, index: i64) -> Result<Value> {
        self.key.map_or_else(|| Ok(item.clone()), |key| key.call(item, index))
    }
}

/// One of the six comparisons, by natural order or the host's.
#[derive(Clone, Copy)]
pub struct Relation {
    accepts: fn(Ordering) -> bool,
    wants_order: bool,
    host: Option<Compare>,
}

impl Relation {
    pub fn new(relation: mini_relation, host: Option<Compare>) -> Result<Relation> {
        let accepts = match relation {
            MINI_EQ => Ordering::is_eq,
            MINI_NE => Ordering::is_ne,
            MINI_LT => Ordering::is_lt,
            MINI_LE => Ordering::is_le,
            MINI_GT => Ordering::is_gt,
            MINI_GE => Ordering::is_ge,
            _ => return Err(error!(MINI_ERR_ARGUMENT, "unknown relation {}", relation)),
        };
        Ok(Relation { accepts, wants_order: relation > MINI_NE, host })
    }

    #[inline(always)]
    pub fn holds(self, a: &Value, b: &Value) -> Result<bool> {
        let order = match self.host {
            Some(host) => host.call(a, b),
            None if self.wants_order => compare(a, b),
            None => relate_quickly::<false>(a, b),
        };
        order.map(self.accepts)
    }
}
