//! One pass over any sequence. Lists and pairs that it is part-way through are busy.

use super::recipe::{check_depth, check_sequence};
use super::{ChainReader, Extent, Plan, Range, SUSPICIOUS_LENGTH, Seq, Step};
use crate::abi::MINI_MAX_LENGTH;
use crate::error::{Result, error};
use crate::list::{List, ListReader};
use crate::memory::{Boxed, Buffer, boxed};
use crate::value::callback::Map;
use crate::value::{Permutation, Text, Tuple, Value, View};

/// How much of a sequence its reader is going to want, which decides what is an error.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    /// Every item: one that is known to be endless or too long is refused.
    Whole,
    /// Items until one will do: only a circular chain is refused, after a full lap.
    Search,
    /// Some number of items.
    Prefix,
}

enum State {
    Done,
    List(ListReader),
    Tuple(Tuple),
    Permutation(Permutation),
    Text { text: Text, offset: usize },
    Chain(ChainReader),
    Range { range: Range, position: u128 },
    Iterate { last: Value, next: Map },
    Generate { state: Value, next: Map },
    Adapt { source: Boxed<Reader>, step: Step },
    Zip { sources: Tuple, readers: Buffer<Reader> },
    Flatten { outer: Boxed<Reader>, inner: Option<Boxed<Reader>> },
}

pub struct Reader {
    state: State,
    /// Items given or skipped so far, so also the index of the last one.
    taken: u64,
    demand: Demand,
    depth: i64,
    /// Keeps the callbacks' context alive. It is dropped after the state that uses it.
    recipe: Option<Seq>,
}

impl Reader {
    pub fn open(items: &Value, demand: Demand) -> Result<Reader> {
        Reader::open_at(items, demand, 0)
    }

    /// Runs a plan whose callbacks outlive the reader, with no lazy sequence made for it.
    pub fn open_plan(plan: &Plan, demand: Demand) -> Result<Reader> {
        if demand == Demand::Whole {
            Extent::of_plan(plan).check_finite()?;
        }
        Ok(Reader {
            state: State::start(plan, demand, 0)?,
            taken: 0,
            demand,
            depth: 0,
            recipe: None,
        })
    }

    fn open_at(items: &Value, demand: Demand, depth: i64) -> Result<Reader> {
        let mut reader = Reader { state: State::Done, taken: 0, demand, depth, recipe: None };
        reader.state = match items.view() {
            View::List(list) => State::List(ListReader::new(list)),
            View::Tuple(tuple) => State::Tuple(tuple.clone()),
            View::Permutation(order) => State::Permutation(order.clone()),
            View::String(text) => State::Text { text: text.clone(), offset: 0 },
            View::Pair(pair) => State::Chain(ChainReader::new(pair, demand != Demand::Prefix)),
            View::Seq(seq) => {
                if demand == Demand::Whole {
                    Extent::of(items).check_finite()?;
                }
                (reader.depth, reader.recipe) = (check_depth(depth + 1)?, Some(seq.clone()));
                State::start(&seq.plan, demand, reader.depth)?
            }
            _ => check_sequence(items).map(|()| State::Done)?,
        };
        Ok(reader)
    }

    #[inline(never)]
    fn open_boxed(items: &Value, demand: Demand, depth: i64) -> Result<Boxed<Reader>> {
        Ok(boxed(Reader::open_at(items, demand, depth)?)?)
    }

    /// The index of the item last given.
    #[inline]
    pub fn index(&self) -> i64 {
        self.taken.min(i64::MAX as u64) as i64
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Value>> {
        let item = match &mut self.state {
            State::List(list) => list.next(),
            _ => self.produce()?,
        };
        self.taken = self.taken.saturating_add(item.is_some().into());
        Ok(item)
    }

    #[inline(never)]
    fn produce(&mut self) -> Result<Option<Value>> {
        let (position, index) = (self.taken as usize, self.index().saturating_add(1));
        let item = match &mut self.state {
            State::Done => None,
            State::List(list) => list.next(),
            State::Tuple(tuple) => tuple.items().get(position).cloned(),
            State::Permutation(order) => order.items().get(position).map(|&item| Value::int(item)),
            State::Text { text, offset } => next_character(text, offset)?,
            State::Chain(chain) => chain.next_pair()?.map(|pair| pair.head()),
            State::Range { range, position } => {
                *position += 1;
                let is_inside = range.count.is_none_or(|count| *position <= count);
                is_inside.then(|| range.at(*position - 1)).transpose()?
            }
            State::Iterate { last, next } => {
                if index > 1 {
                    *last = next.call(last, index)?;
                }
                Some(last.clone())
            }
            State::Generate { state, next } => next.generate(state, index)?,
            State::Adapt { source, step } => adapt(source, step)?,
            State::Zip { .. } => self.next_zipped()?,
            State::Flatten { .. } => self.next_flattened()?,
        };
        // A generator must not be asked again once it has ended.
        if item.is_none() && matches!(self.state, State::Generate { .. }) {
            self.state = State::Done;
        }
        Ok(item)
    }

    #[inline(never)]
    fn next_zipped(&mut self) -> Result<Option<Value>> {
        let State::Zip { sources, readers } = &mut self.state else { return Ok(None) };
        if self.taken == SUSPICIOUS_LENGTH
            && self.demand == Demand::Whole
            && Extent::are_all_endless(sources.items())
        {
            return Err(error!(MINI_ERR_LIMIT, "every sequence in the zip is endless"));
        }
        let (count, mut stop) = (readers.len(), None);
        let items = readers.iter_mut().map_while(|source| match source.next() {
            Ok(Some(item)) => Some(item),
            ended => {
                stop = Some(ended);
                None
            }
        });
        let tuple = Tuple::collect(count, items.fuse())?;
        stop.unwrap_or(Ok((count > 0).then(|| tuple.into())))
    }

    #[inline(never)]
    fn next_flattened(&mut self) -> Result<Option<Value>> {
        let State::Flatten { outer, inner } = &mut self.state else { return Ok(None) };
        loop {
            if let Some(reader) = inner
                && let Some(item) = reader.next()?
            {
                return Ok(Some(item));
            }
            *inner = None;
            let Some(part) = outer.next()? else { return Ok(None) };
            *inner = Some(Reader::open_boxed(&part, self.demand, self.depth)?);
        }
    }

    /// Passes over items, without making them where it can. Returns how many there were.
    pub fn skip(&mut self, count: u64) -> Result<u64> {
        let rest_of = |len: usize| count.min(len as u64 - self.taken);
        let skipped = match &mut self.state {
            State::List(list) => list.skip(count),
            State::Tuple(tuple) => rest_of(tuple.items().len()),
            State::Permutation(order) => rest_of(order.items().len()),
            State::Chain(chain) => chain.skip(count)?,
            State::Range { range, position } => {
                let rest = range.count.map_or(u128::MAX, |all| all.saturating_sub(*position));
                let skipped = rest.min(count.into());
                *position += skipped;
                skipped as u64
            }
            State::Adapt { source, step: Step::Map(_) } => source.skip(count)?,
            State::Adapt { source, step: Step::Take(left) } => {
                let skipped = source.skip(count.min(*left))?;
                *left -= skipped;
                skipped
            }
            State::Adapt { source, step: Step::Drop(first) } => {
                source.skip(std::mem::take(first))?;
                source.skip(count)?
            }
            _ => return self.skip_by_reading(count),
        };
        self.taken = self.taken.saturating_add(skipped);
        Ok(skipped)
    }

    fn skip_by_reading(&mut self, count: u64) -> Result<u64> {
        if let Some(recipe) = self.recipe.as_ref().filter(|_| count > MINI_MAX_LENGTH as u64) {
            Extent::of_plan(&recipe.plan).check_finite()?;
        }
        let mut skipped = 0;
        while skipped < count && self.next()?.is_some() {
            skipped += 1;
        }
        Ok(skipped)
    }

    /// The items that are left, as a new list.
    pub fn collect(&mut self) -> Result<List> {
        let list = List::empty()?;
        self.drain_into(&list, u64::MAX)?;
        Ok(list)
    }

    /// Appends up to `most` items to a new list, a leaf at a time where it can. Returns how many.
    pub fn drain_into(&mut self, list: &List, most: u64) -> Result<u64> {
        let moved = match &mut self.state {
            State::List(reader) => reader.drain_into(list, most)?,
            State::Adapt { source, step: Step::Take(left) } => {
                let moved = source.drain_into(list, most.min(*left))?;
                *left -= moved;
                moved
            }
            State::Adapt { source, step: Step::Drop(first) } if most > 0 => {
                source.skip(std::mem::take(first))?;
                source.drain_into(list, most)?
            }
            State::Adapt { source, step } => drain(list, most, || adapt(source, step))?,
            State::Flatten { outer, inner: None } if most == u64::MAX => {
                let mut moved = 0;
                while let Some(part) = outer.next()? {
                    moved += Reader::open_boxed(&part, self.demand, self.depth)?
                        .drain_into(list, most)?;
                }
                moved
            }
            _ => return drain(list, most, || self.next()),
        };
        self.taken = self.taken.saturating_add(moved);
        Ok(moved)
    }

    /// Lets the sources change, or marks them busy again.
    pub(super) fn set_paused(&mut self, paused: bool) {
        match &mut self.state {
            State::List(list) => list.set_paused(paused),
            State::Chain(chain) => chain.set_paused(paused),
            State::Adapt { source, .. } => source.set_paused(paused),
            State::Zip { readers, .. } => {
                readers.iter_mut().for_each(|source| source.set_paused(paused))
            }
            State::Flatten { outer, inner } => {
                inner.iter_mut().chain([outer]).for_each(|reader| reader.set_paused(paused));
            }
            _ => {}
        }
    }
}

impl State {
    #[inline(never)]
    fn start(plan: &Plan, demand: Demand, depth: i64) -> Result<State> {
        Ok(match plan {
            &Plan::Range(range) => State::Range { range, position: 0 },
            Plan::Iterate(first, next) => State::Iterate { last: first.clone(), next: *next },
            &Plan::Generate(start, next) => {
                State::Generate { state: start.map_or(Ok(Value::NIL), |start| start.call())?, next }
            }
            Plan::Adapt(source, step) => {
                let demand = match step {
                    Step::Take(_) => Demand::Prefix,
                    Step::TakeWhile(_) if demand == Demand::Whole => Demand::Search,
                    // What is skipped may be more than could be read.
                    Step::Drop(_) if Extent::of(source).is_exact => Demand::Prefix,
                    _ => demand,
                };
                State::Adapt { source: Reader::open_boxed(source, demand, depth)?, step: *step }
            }
            Plan::Zip(sources) => {
                let open = |source: &Value| Reader::open_at(source, Demand::Prefix, depth);
                State::Zip {
                    sources: sources.clone(),
                    readers: Buffer::try_collect(sources.items().iter().map(open))?,
                }
            }
            Plan::Flatten(source) => {
                State::Flatten { outer: Reader::open_boxed(source, demand, depth)?, inner: None }
            }
        })
    }
}

#[inline(always)]
fn drain(list: &List, most: u64, mut next: impl FnMut() -> Result<Option<Value>>) -> Result<u64> {
    let mut moved = 0;
    while moved < most {
        let Some(item) = next()? else { break };
        list.put(item)?;
        moved += 1;
    }
    Ok(moved)
}

/// The next item of an adaptor. A step that has done its work becomes a simpler one.
#[inline(always)]
fn adapt(source: &mut Reader, step: &mut Step) -> Result<Option<Value>> {
    match step {
        Step::Take(0) => return Ok(None),
        Step::Take(left) => *left -= 1,
        Step::Drop(first @ 1..) => _ = source.skip(std::mem::take(first))?,
        _ => {}
    }
    while let Some(item) = source.next()? {
        match *step {
            Step::Map(map) => return map.call(&item, source.index()).map(Some),
            Step::Filter(test) if !test.call(&item, source.index())? => continue,
            Step::TakeWhile(test) if !test.call(&item, source.index())? => {
                *step = Step::Take(0);
                break;
            }
            Step::DropWhile(test) if test.call(&item, source.index())? => continue,
            Step::DropWhile(_) => *step = Step::Drop(0),
            _ => {}
        }
        return Ok(Some(item));
    }
    Ok(None)
}

fn next_character(text: &Text, offset: &mut usize) -> Result<Option<Value>> {
    let rest = &text.items()[*offset..];
    let Some(chunk) = rest[..rest.len().min(4)].utf8_chunks().next() else { return Ok(None) };
    let Some(character) = chunk.valid().chars().next() else {
        return Err(error!(MINI_ERR_TYPE, "the string is not UTF-8 at byte offset {}", *offset));
    };
    *offset += character.len_utf8();
    Ok(Some(Text::from_bytes(&rest[..character.len_utf8()])?.into()))
}
