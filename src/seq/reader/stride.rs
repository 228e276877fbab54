//! Taking many items at once: passing over them, or appending them to a list.

use super::{Concat, Reader, State, check_plan, next_character};
use crate::abi::MINI_MAX_LENGTH;
use crate::error::{Result, check_length};
use crate::list::List;
use crate::seq::{Extent, Plan, Step};
use crate::tree::Side;
use crate::value::{Lent, Value};
use std::mem::take;

impl Reader {
    /// Passes over items, without making them where it can. Returns how many there were.
    pub fn skip(&mut self, count: u64) -> Result<u64> {
        let skipped = match &mut self.state {
            _ if count == 0 => 0,
            State::Adapt { source, step: Step::Map(_) } => source.skip(count)?,
            State::Adapt { source, step: Step::Take(left) } => {
                let skipped = source.skip(count.min(*left))?;
                *left -= skipped;
                skipped
            }
            State::Adapt { source, step: Step::Drop(first) } => {
                source.skip(take(first))?;
                source.skip(count)?
            }
            State::Concat(concat) => concat.stride(count, Reader::skip)?,
            // One source may be skipped only as far as the others are known to go.
            State::Zip { sources, readers } => match known_rest(sources.items(), self.taken, count)
            {
                Some(rest) => readers.iter_mut().try_fold(rest, |rest, each| each.skip(rest))?,
                None => return self.skip_by_reading(count),
            },
            _ => match self.skip_own(count)? {
                Some(skipped) => skipped,
                None => return self.skip_by_reading(count),
            },
        };
        self.taken = self.taken.saturating_add(skipped);
        Ok(skipped)
    }

    /// `None` if only callbacks can tell what there is to skip.
    fn skip_own(&mut self, count: u64) -> Result<Option<u64>> {
        let rest_of = |len: usize| count.min(len as u64 - self.taken);
        Ok(Some(match &mut self.state {
            State::List(list) => list.skip(count),
            State::Tuple(tuple) => rest_of(tuple.items().len()),
            State::Permutation(order) => rest_of(order.items().len()),
            State::Text { text, offset } => {
                repeat_while(count, || Ok(next_character(text, offset)?.is_some()))?
            }
            State::Chain(chain) => chain.skip(count)?,
            State::Range { range, position } => {
                let rest = range.count.map_or(u128::MAX, |all| all.saturating_sub(*position));
                let skipped = rest.min(count.into());
                *position += skipped;
                skipped as u64
            }
            _ => return Ok(None),
        }))
    }

    fn skip_by_reading(&mut self, count: u64) -> Result<u64> {
        if let Some(recipe) = self.recipe.as_ref().filter(|_| count > MINI_MAX_LENGTH as u64) {
            check_plan(&recipe.plan, true)?;
        }
        repeat_while(count, || Ok(self.next()?.is_some()))
    }

    /// If both are of lists, passes over some items that are the very same in both.
    #[inline]
    pub fn skip_identical(&mut self, other: &mut Reader) {
        if let (State::List(ours), State::List(theirs)) = (&mut self.state, &mut other.state) {
            let count = ours.skip_identical(theirs) as u64;
            (self.taken, other.taken) = (self.taken + count, other.taken + count);
        }
    }

    /// The items that are left, as a new list.
    pub fn collect(&mut self) -> Result<List> {
        let list = List::empty()?;
        self.drain_into(&list, u64::MAX)?;
        Ok(list)
    }

    /// Gives `put` all that a map or a filter makes of the items.
    #[inline]
    pub fn each_adapted(
        items: Value,
        step: Step,
        put: impl FnMut(Value) -> Result<()>,
    ) -> Result<()> {
        match &mut Reader::open_plan(&Plan::Adapt(items, step))?.state {
            State::Adapt { source, .. } => adapt_all(source, step, put),
            _ => unreachable!("that is the plan"),
        }
    }

    /// All of the items as a list that is only to be read: their own, if they are a list's. None
    /// has been read yet.
    pub fn stored(&mut self) -> Result<List> {
        match &self.state {
            State::List(reader) => Ok(reader.list().clone()),
            _ => self.collect(),
        }
    }

    /// Appends up to `most` items to a new list, a leaf at a time where it can. Returns how many.
    pub fn drain_into(&mut self, list: &List, most: u64) -> Result<u64> {
        let moved = match &mut self.state {
            _ if most == 0 => 0,
            State::Adapt { source, step: Step::Take(left) } => {
                let moved = source.drain_into(list, most.min(*left))?;
                *left -= moved;
                moved
            }
            State::Adapt { source, step: Step::Drop(first) } => {
                source.skip(take(first))?;
                source.drain_into(list, most)?
            }
            State::Adapt { source, step: step @ Step::DropWhile(_) } if !self.has_ended => {
                let Some(first) = first_kept(source, step)? else { return Ok(0) };
                list.put(first)?;
                1 + source.drain_into(list, most - 1)?
            }
            State::Concat(concat) => {
                concat.stride(most, |part, most| part.drain_into(list, most))?
            }
            _ => return self.drain_own(list, most),
        };
        self.taken = self.taken.saturating_add(moved);
        Ok(moved)
    }

    #[inline(never)]
    fn drain_own(&mut self, list: &List, most: u64) -> Result<u64> {
        if let State::Range { range, position } = &self.state
            && let Some((first, step, count)) = range.ints_from(*position)
        {
            list.put_progression(first, step, check_length(count.min(most.into()))?)?;
            return self.skip(most);
        }
        let (taken, most_here) = (self.taken as usize, most as usize);
        let moved = match &mut self.state {
            State::List(reader) => reader.drain_into(list, most)?,
            State::Tuple(tuple) => {
                list.add_all(Side::Back, Lent::all(some(tuple.items(), taken, most_here)))?;
                return self.skip(most);
            }
            State::Permutation(order) => {
                list.put_numbers(some(order.items(), taken, most_here))?;
                return self.skip(most);
            }
            State::Adapt { source, step } if most > MINI_MAX_LENGTH as u64 && !self.has_ended => {
                let before = list.len();
                drain_adaptor(source, *step, list)?;
                self.has_ended = true;
                (list.len() - before) as u64
            }
            _ => return self.drain_by_reading(list, most),
        };
        self.taken = self.taken.saturating_add(moved);
        Ok(moved)
    }

    fn drain_by_reading(&mut self, list: &List, most: u64) -> Result<u64> {
        let mut moved = 0;
        list.fill_with::<true>(|to| {
            let mut put = |item: Value| to.put(item).map(|()| true);
            moved = repeat_while(most, || self.next()?.map_or(Ok(false), &mut put))?;
            Ok(())
        })?;
        Ok(moved)
    }
}

/// Up to `most` items from `first` on.
fn some<T>(items: &[T], first: usize, most: usize) -> &[T] {
    &items[first..][..most.min(items.len() - first)]
}

fn drain_adaptor(source: &mut Reader, step: Step, list: &List) -> Result<()> {
    list.fill_with::<true>(|to| adapt_all(source, step, |item| to.put(item)))
}

/// Gives `put` what `adapt` would give one at a time, to the end.
///
/// `make check-costs` needs a loop for each step. One loop that shares `adapt`'s choice of step
/// takes 12 to 21 more instructions for each item, which is past the limits of map and select.
#[inline]
fn adapt_all(
    source: &mut Reader,
    step: Step,
    mut put: impl FnMut(Value) -> Result<()>,
) -> Result<()> {
    match step {
        Step::Map(map) => source.each(|item, index| put(map.call(&item, index)?)),
        Step::Filter(test) | Step::TakeWhile(test) => {
            let stops = matches!(step, Step::TakeWhile(_));
            let put_or_stop = |item: Lent<'_>, index| match test.call(&item, index)? {
                true => put(item.keep()).map(|()| false),
                false => Ok(stops),
            };
            source.find(put_or_stop).map(drop)
        }
        _ => unreachable!("`drain_into` sees to the others"),
    }
}

/// `adapt` for a step that drops while its test passes.
fn first_kept(source: &mut Reader, step: &mut Step) -> Result<Option<Value>> {
    let Step::DropWhile(test) = std::mem::replace(step, Step::Drop(0)) else { return Ok(None) };
    source.find(|item, index| Ok(!test.call(&item, index)?))
}

impl Concat {
    /// Has `pass` take up to `most` items in all, from one part after another.
    #[inline]
    fn stride(&mut self, most: u64, pass: impl Fn(&mut Reader, u64) -> Result<u64>) -> Result<u64> {
        let mut left = most;
        loop {
            left -= pass(&mut self.part, left)?;
            if left == 0 || !self.advance()? {
                return Ok(most - left);
            }
        }
    }
}

/// How many of the `count` tuples after the first `taken` a zip has, if that is known.
fn known_rest(sources: &[Value], taken: u64, count: u64) -> Option<u64> {
    let reach = Extent::of_zip(sources).exact_up_to(u128::from(taken) + u128::from(count))?;
    Some(reach.saturating_sub(taken.into()) as u64)
}

/// How many times, up to `most`, `step` gives true before it first gives false.
#[inline]
fn repeat_while(most: u64, mut step: impl FnMut() -> Result<bool>) -> Result<u64> {
    let mut done = 0;
    while done < most && step()? {
        done += 1;
    }
    Ok(done)
}
