//! Comparing two lists, and finding a value as `list` does.
//!
//! Both go by position and stop at their answer, so an `__eq__` may change either list meanwhile.

use crate::store::prelude::*;
use std::cmp::Ordering;
use std::ffi::c_int;

/// Whether two values are equal, where that is plain without asking Python.
#[inline(always)]
fn plainly_equal(a: &Value, b: &Value) -> Option<bool> {
    match a.kind() {
        kind if kind != b.kind() => None,
        MINI_KIND_INT => Some(a.bits() == b.bits()),
        MINI_KIND_REAL => Some(f64::from_bits(a.bits()) == f64::from_bits(b.bits())),
        MINI_KIND_STRING => Some(a.bits() == b.bits() || a.bytes() == b.bytes()),
        _ => None,
    }
}

/// The positions of the elements that equal an object, by Python's `==`.
pub struct Matches<'a> {
    storage: Ref<Storage>,
    walker: Walker,
    wanted: &'a Obj,
    native: Value,
}

impl<'a> Matches<'a> {
    pub fn new(view: &View, wanted: &'a Obj) -> Res<Self> {
        let native = Value::native(wanted, Nan::Kept)?.unwrap_or_default();
        Ok(Matches { storage: view.storage(), walker: Walker::default(), wanted, native })
    }

    pub fn first_in(&mut self, positions: std::ops::Range<i64>) -> Res<Option<i64>> {
        let list = self.storage.lend();
        for position in positions {
            let Some(value) = self.walker.get(&list, position) else { break };
            let by_python = || value.decode()?.holds(ffi::Py_EQ, self.wanted);
            if plainly_equal(&value, &self.native).map_or_else(by_python, Ok)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}

/// One side of a comparison.
enum Side<'a> {
    Ours(Ref<Storage>, Walker),
    Pythons(&'a Obj),
}

/// An element, in the form that it is kept in.
enum Item {
    Value(Value),
    Object(Obj),
}

impl Item {
    fn object(&self) -> Res<Obj> {
        match self {
            Item::Value(value) => value.decode(),
            Item::Object(object) => Ok(object.clone()),
        }
    }

    fn plain_value(&self) -> Res<Value> {
        numpy::plain(match self {
            Item::Value(value) => value.clone(),
            Item::Object(object) => Value::encode(object, Nan::Native)?,
        })
    }
}

impl Side<'_> {
    fn len(&self) -> Res<i64> {
        match self {
            Side::Ours(storage, _) => Ok(storage.len()),
            Side::Pythons(list) => list.list_length(),
        }
    }

    #[inline(always)]
    fn peek(&mut self, position: i64) -> Option<Lent> {
        match self {
            Side::Ours(storage, walker) => walker.get(&storage.lend(), position),
            Side::Pythons(_) => None,
        }
    }

    fn get(&mut self, position: i64) -> Res<Option<Item>> {
        match self {
            Side::Pythons(list) if position < list.list_length()? => {
                Ok(Some(Item::Object(list.stored_item(position)?)))
            }
            _ => Ok(self.peek(position).map(|value| Item::Value(Value::clone(&value)))),
        }
    }
}

fn decide(order: Ordering, relation: c_int) -> Res<Obj> {
    Obj::bool(match relation {
        ffi::Py_LT => order.is_lt(),
        ffi::Py_LE => order.is_le(),
        ffi::Py_EQ => order.is_eq(),
        ffi::Py_NE => order.is_ne(),
        ffi::Py_GT => order.is_gt(),
        _ => order.is_ge(),
    })
}

fn is_equality(relation: c_int) -> bool {
    relation == ffi::Py_EQ || relation == ffi::Py_NE
}

/// What one pair says of the lists.
enum Verdict {
    Equal,
    Order(Ordering),
    /// They differ, and Python orders them.
    Unequal,
}

fn by_python(a: &Item, b: &Item) -> Res<Verdict> {
    Ok(if a.object()?.holds(ffi::Py_EQ, &b.object()?)? { Verdict::Equal } else { Verdict::Unequal })
}

/// The library's equality and order, and Python's order where the library has none.
fn by_library(a: &Item, b: &Item, relation: c_int) -> Res<Verdict> {
    let (first, second) = (&a.plain_value()?, &b.plain_value()?);
    if is_equality(relation) {
        let is_equal = make!(mini_equal(first, second)).get()?;
        return Ok(if is_equal { Verdict::Equal } else { Verdict::Unequal });
    }
    if first.is_object() || second.is_object() {
        return by_python(a, b);
    }
    match make!(mini_compare(first, second)).unless(MINI_ERR_TYPE)? {
        Some(0) => Ok(Verdict::Equal),
        Some(order) => Ok(Verdict::Order(order.cmp(&0))),
        None => by_python(a, b),
    }
}

pub fn lists(this: &View, other: &Obj, relation: c_int) -> Res<Obj> {
    // With one list of each class, the `List` decides.
    let mut theirs = match View::cast(other) {
        Some(other) if this.origin == Origin::One || other.origin == Origin::Zero => {
            if other.address() == this.address() {
                return decide(Ordering::Equal, relation);
            }
            Side::Ours(other.storage(), Walker::default())
        }
        _ if other.is_list() => Side::Pythons(other),
        _ => return Ok(Obj::not_implemented()),
    };
    let mut ours = Side::Ours(this.storage(), Walker::default());
    if is_equality(relation) && ours.len()? != theirs.len()? {
        return decide(Ordering::Less, relation);
    }
    for position in 0.. {
        if let (Some(a), Some(b)) = (ours.peek(position), theirs.peek(position))
            && plainly_equal(&a, &b) == Some(true)
        {
            continue;
        }
        let (Some(a), Some(b)) = (ours.get(position)?, theirs.get(position)?) else { break };
        let verdict = match this.origin {
            Origin::Zero => by_python(&a, &b)?,
            Origin::One => by_library(&a, &b, relation)?,
        };
        // Their finalizers may change the lists too.
        drop((a, b));
        match verdict {
            Verdict::Equal => {}
            Verdict::Order(order) => return decide(order, relation),
            // As in `list`, a pair that its comparison removed does not count.
            Verdict::Unequal if position >= ours.len()?.min(theirs.len()?) => break,
            Verdict::Unequal if is_equality(relation) => return decide(Ordering::Less, relation),
            Verdict::Unequal => {
                // As in `list`, the pair that is there now decides.
                let (Some(a), Some(b)) = (ours.get(position)?, theirs.get(position)?) else {
                    break;
                };
                return a.object()?.compare(relation, &b.object()?);
            }
        }
    }
    decide(ours.len()?.cmp(&theirs.len()?), relation)
}
