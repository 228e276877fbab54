//! Comparing two lists.
//!
//! It goes by position and stops at its answer, so an `__eq__` may change either list meanwhile.

use crate::store::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::ffi::c_int;

/// Whether two values are equal, where that is plain without asking Python.
#[inline(always)]
pub fn plainly_equal(a: &Value, b: &Value) -> Option<bool> {
    match a.kind() {
        kind if kind != b.kind() => None,
        MINI_KIND_INT => Some(a.bits() == b.bits()),
        MINI_KIND_REAL => Some(f64::from_bits(a.bits()) == f64::from_bits(b.bits())),
        MINI_KIND_STRING => Some(a.bits() == b.bits() || a.bytes() == b.bytes()),
        _ => None,
    }
}

/// One side of a comparison.
enum Side<'a> {
    Ours(Ref<View>, Walker),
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

    /// The list that this is, unless its class compares in a way of its own.
    fn list(&self) -> Option<Ref<View>> {
        let Item::Value(value) = self else { return None };
        let object = value.object()?;
        let is_ours = object.slot(ffi::Py_tp_richcompare).cast_const() == COMPARE.0;
        View::cast(&object).filter(|_| is_ours).cloned()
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

/// Two lists, and how far they are known to be equal.
struct Level<'a> {
    ours: Side<'a>,
    theirs: Side<'a>,
    position: i64,
}

/// Where the comparison of a level stopped.
enum Stop {
    Equal,
    Answer(Obj),
    /// A pair of lists, whose elements come next.
    Nested([Ref<View>; 2]),
}

impl Level<'_> {
    fn ended(&self, relation: c_int) -> Res<Stop> {
        match self.ours.len()?.cmp(&self.theirs.len()?) {
            Ordering::Equal => Ok(Stop::Equal),
            order => decide(order, relation).map(Stop::Answer),
        }
    }

    fn pair(&mut self, position: i64) -> Res<Option<(Item, Item)>> {
        Ok(self.ours.get(position)?.zip(self.theirs.get(position)?))
    }

    /// How many pairs from `position` on are plainly equal, as far as one look can tell.
    #[inline(always)]
    fn equal_stretch(&mut self, position: i64) -> Res<usize> {
        let Side::Ours(view, walker) = &mut self.ours else { return Ok(0) };
        let theirs = &mut self.theirs;
        let count = walker.with_packed(&view.lend(), position, |kind, ours| match theirs {
            // A NaN is unequal to itself.
            _ if kind == MINI_KIND_REAL => Ok(0),
            Side::Ours(view, walker) => {
                let count = walker.with_packed(&view.lend(), position, |their_kind, theirs| {
                    let count = if kind == their_kind { ours.len().min(theirs.len()) } else { 0 };
                    match ours[..count] == theirs[..count] {
                        true => count,
                        false => ours.iter().zip(theirs).take_while(|(a, b)| a == b).count(),
                    }
                });
                Ok(count.unwrap_or(0))
            }
            Side::Pythons(_) if !matches!(kind, MINI_KIND_STRING | MINI_KIND_OBJECT) => Ok(0),
            Side::Pythons(list) => {
                let left = (list.list_length()? - position).max(0) as usize;
                for (count, &bits) in ours.iter().take(left).enumerate() {
                    if !list
                        .has_item_at(position + count as i64, (bits & !MINI_DIRECT_MASK) as usize)?
                    {
                        return Ok(count);
                    }
                }
                Ok(ours.len().min(left))
            }
        });
        count.unwrap_or(Ok(0))
    }

    fn go_on(&mut self, origin: Origin, relation: c_int) -> Res<Stop> {
        let mut length = self.ours.len()?;
        if self.position == 0 && is_equality(relation) && length != self.theirs.len()? {
            return self.ended(relation);
        }
        let (mut next, mut is_worth_a_look) = (self.position, true);
        while next < length {
            // A look that finds nothing is not repeated at each of the next few elements.
            if is_worth_a_look || next % 64 == 0 {
                let count = self.equal_stretch(next)?;
                (next, is_worth_a_look) = (next + count as i64, count > 0);
                if is_worth_a_look {
                    continue;
                }
            }
            let position = next;
            next += 1;
            if let (Some(a), Some(b)) = (self.ours.peek(position), self.theirs.peek(position))
                && plainly_equal(&a, &b) == Some(true)
            {
                continue;
            }
            let Some((a, b)) = self.pair(position)? else { break };
            // Python code may run from here on, so only a missing pair shows the end.
            length = i64::MAX;
            if let (Item::Value(a), Item::Object(b)) = (&a, &b)
                && Value::native(b, Nan::Kept)?.is_some_and(|b| plainly_equal(a, &b) == Some(true))
            {
                continue;
            }
            if origin == Origin::One
                && let (Some(a), Some(b)) = (a.list(), b.list())
                && (a.origin == Origin::One || b.origin == Origin::One)
            {
                self.position = position + 1;
                return Ok(Stop::Nested([a, b]));
            }
            let verdict = match origin {
                Origin::Zero => by_python(&a, &b)?,
                Origin::One => by_library(&a, &b, relation)?,
            };
            // Their finalizers may change the lists too.
            drop((a, b));
            let answer = match verdict {
                Verdict::Equal => continue,
                Verdict::Order(order) => decide(order, relation),
                // As in `list`, the pair that is there now decides, and one that has gone does not.
                Verdict::Unequal => match self.pair(position)? {
                    None => break,
                    Some(_) if is_equality(relation) => decide(Ordering::Less, relation),
                    Some((a, b)) => a.object()?.compare(relation, &b.object()?),
                },
            };
            return answer.map(Stop::Answer);
        }
        self.ended(relation)
    }
}

/// As in the library, a pair of lists that has been met before counts as equal: either it is, or
/// the comparison that is under way will find where it differs. So sharing and cycles cost nothing.
fn descend(mut level: Level, origin: Origin, relation: c_int) -> Res<Obj> {
    // The views are kept so that no other list can come to have their addresses.
    let (mut outer, mut met) = (Vec::new(), FxHashMap::default());
    loop {
        match level.go_on(origin, relation)? {
            Stop::Answer(answer) => return Ok(answer),
            Stop::Equal => match outer.pop() {
                Some(next) => level = next,
                None => return decide(Ordering::Equal, relation),
            },
            Stop::Nested(pair) => {
                let addresses = pair.each_ref().map(|storage| storage.address());
                met.try_reserve(1).map_err(|_| py::no_memory())?;
                if addresses[0] != addresses[1] && met.insert(addresses, pair.clone()).is_none() {
                    let [ours, theirs] = pair.map(|each| Side::Ours(each, Walker::default()));
                    let inner = Level { ours, theirs, position: 0 };
                    py::push(&mut outer, std::mem::replace(&mut level, inner))?;
                }
                callback::step()?;
            }
        }
    }
}

fn lists(this: &Ref<View>, other: &Obj, relation: c_int) -> Res<Obj> {
    // With one list of each class, the `List` decides.
    let theirs = match View::cast(other) {
        Some(other) if this.origin == Origin::One || other.origin == Origin::Zero => {
            if other.address() == this.address() {
                return decide(Ordering::Equal, relation);
            }
            Side::Ours(other.clone(), Walker::default())
        }
        _ if other.is_list() => Side::Pythons(other),
        _ => return Ok(Obj::not_implemented()),
    };
    let level = Level { ours: Side::Ours(this.clone(), Walker::default()), theirs, position: 0 };
    py::check_stack()?;
    descend(level, this.origin, relation)
}

pub static COMPARE: py::Slot = py::Slot(
    slot!(object |this: &Ref<View>, other: &Obj, relation: c_int| lists(this, other, relation)),
);
