//! One pass over any sequence. Lists and pairs that it is part-way through are busy.
//!
//! A reader recurses once for each lazy sequence in a stack, so readers are filled in place, and
//! work that does not recurse is marked `inline(never)`. Inlined, it doubles the stack that is used.

mod scan;
mod stride;

use super::extent::check_plan;
use super::{ChainReader, Plan, Range, Seq, Step, check_sequence};
use crate::error::{Result, error};
use crate::list::ListReader;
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

#[derive(Default)]
enum State {
    #[default]
    Empty,
    List(ListReader),
    Tuple(Tuple),
    Permutation(Permutation),
    Text {
        text: Value,
        offset: usize,
    },
    Chain(ChainReader),
    Range {
        range: Range,
        position: u128,
    },
    Iterate {
        last: Value,
        next: Map,
    },
    Generate {
        state: Value,
        next: Map,
    },
    Adapt {
        source: Boxed<Reader>,
        step: Step,
    },
    Zip {
        sources: Tuple,
        readers: Buffer<Reader>,
    },
    Concat(Concat),
}

/// Reads parts in turn, and opens each only when the one before has ended.
struct Concat {
    parts: Tuple,
    opened: usize,
    part: Boxed<Reader>,
    refuses_loops: bool,
}

impl Concat {
    /// Returns false if no part is left.
    fn advance(&mut self) -> Result<bool> {
        let Some(items) = self.parts.items().get(self.opened) else { return Ok(false) };
        self.opened += 1;
        self.part.reset();
        self.part.begin(items, self.refuses_loops).map(|()| true)
    }
}

#[derive(Default)]
pub struct Reader {
    state: State,
    /// Items given or skipped so far, so also the index of the last one.
    taken: u64,
    /// Once set, no callback is asked again.
    has_ended: bool,
    /// Keeps the callbacks' context alive. It is dropped after the state that uses it.
    recipe: Option<Seq>,
}

impl Reader {
    pub fn open(items: &Value, demand: Demand) -> Result<Reader> {
        if let (View::Seq(seq), Demand::Whole) = (items.view(), demand) {
            check_plan(&seq.plan, false)?;
        }
        let mut reader = Reader::default();
        reader.begin(items, demand != Demand::Prefix).map(|()| reader)
    }

    /// For reading the whole of a plan whose callbacks outlive the reader. No lazy sequence is
    /// made, so it does not count towards the limit on stacking.
    pub fn open_plan(plan: &Plan) -> Result<Reader> {
        plan.check_sources()?;
        check_plan(plan, false)?;
        let mut reader = Reader::default();
        reader.begin_plan(plan, true).map(|()| reader)
    }

    #[inline(never)]
    fn reset(&mut self) {
        *self = Reader::default();
    }

    fn begin(&mut self, items: &Value, refuses_loops: bool) -> Result<()> {
        let View::Seq(seq) = items.view() else { return self.begin_stored(items, refuses_loops) };
        self.recipe = Some(seq.clone());
        self.begin_plan(&seq.plan, refuses_loops)
    }

    #[inline(never)]
    fn begin_stored(&mut self, items: &Value, refuses_loops: bool) -> Result<()> {
        self.state = match items.view() {
            View::List(list) => State::List(ListReader::new(list)),
            View::Tuple(tuple) => State::Tuple(tuple.clone()),
            View::Permutation(order) => State::Permutation(order.clone()),
            View::String(_) => State::Text { text: items.clone(), offset: 0 },
            View::Pair(pair) => State::Chain(ChainReader::new(pair, refuses_loops)),
            _ => return check_sequence(items),
        };
        Ok(())
    }

    fn begin_plan(&mut self, plan: &Plan, refuses_loops: bool) -> Result<()> {
        self.lay_out(plan, refuses_loops)?;
        match (&mut self.state, plan) {
            (State::Adapt { source, step }, Plan::Adapt(items, _)) => {
                source.begin(items, refuses_loops && !matches!(step, Step::Take(_)))
            }
            (State::Zip { sources, readers }, _) => {
                let mut pairs = readers.iter_mut().zip(sources.items());
                pairs.try_for_each(|(reader, items)| reader.begin(items, false))
            }
            _ => Ok(()),
        }
    }

    /// Sets the state for a plan, with empty readers for its sources.
    #[inline(never)]
    fn lay_out(&mut self, plan: &Plan, refuses_loops: bool) -> Result<()> {
        self.state = match plan {
            &Plan::Range(range) => State::Range { range, position: 0 },
            Plan::Iterate(first, next) => State::Iterate { last: first.clone(), next: *next },
            &Plan::Generate(start, next) => {
                State::Generate { state: start.map_or(Ok(Value::NIL), |start| start.call())?, next }
            }
            &Plan::Adapt(_, step) => State::Adapt { source: boxed(Reader::default())?, step },
            Plan::Zip(sources) => State::Zip {
                sources: sources.clone(),
                readers: Buffer::collect(sources.items().iter().map(|_| Reader::default()))?,
            },
            Plan::Concat(parts) => {
                let part = boxed(Reader::default())?;
                State::Concat(Concat { parts: parts.clone(), opened: 0, part, refuses_loops })
            }
        };
        Ok(())
    }

    /// The index of the item last given.
    #[inline]
    pub fn index(&self) -> i64 {
        self.taken.min(i64::MAX as u64) as i64
    }

    /// `next`, for an outermost reader of a list that has the item in hand. Cannot panic.
    #[inline]
    pub(super) fn try_next(&mut self) -> Option<Value> {
        let State::List(list) = &mut self.state else { return None };
        list.try_next()
    }

    /// Always inlined, so that an item of a list costs no call.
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
        let item = match &mut self.state {
            _ if self.has_ended => None,
            State::Adapt { source, step } => adapt(source, step)?,
            State::Zip { readers, .. } => next_zipped(readers)?,
            State::Concat(concat) => loop {
                let item = concat.part.next()?;
                if item.is_some() || !concat.advance()? {
                    break item;
                }
            },
            _ => self.produce_own()?,
        };
        self.has_ended = item.is_none();
        Ok(item)
    }

    /// The next item of a sequence that has no sources.
    #[inline(never)]
    fn produce_own(&mut self) -> Result<Option<Value>> {
        let (position, index) = (self.taken as usize, self.index().saturating_add(1));
        Ok(match &mut self.state {
            State::Tuple(tuple) => tuple.items().get(position).cloned(),
            State::Permutation(order) => order.items().get(position).map(|&item| Value::int(item)),
            State::Text { text, offset } => {
                next_character(text, offset)?.map(Text::from_bytes).transpose()?.map(Value::from)
            }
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
            _ => None,
        })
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
            State::Concat(concat) => concat.part.set_paused(paused),
            _ => {}
        }
    }
}

fn next_zipped(readers: &mut [Reader]) -> Result<Option<Value>> {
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

/// The next item of an adaptor. A step that has done its work becomes a simpler one.
#[inline]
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

fn next_character<'a>(text: &'a Value, offset: &mut usize) -> Result<Option<&'a [u8]>> {
    let rest = text.lend().bytes().and_then(|bytes| bytes.get(*offset..)).unwrap_or_default();
    let Some(chunk) = rest[..rest.len().min(4)].utf8_chunks().next() else { return Ok(None) };
    let Some(character) = chunk.valid().chars().next() else {
        return Err(error!(MINI_ERR_TYPE, "the string is not UTF-8 at byte offset {}", *offset));
    };
    *offset += character.len_utf8();
    Ok(Some(&rest[..character.len_utf8()]))
}
