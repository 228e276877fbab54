//! Showing a function one item after another. Stored items are lent, a stretch at a time, so the
//! way to each is a few instructions.

use super::{Reader, State};
use crate::error::Result;
use crate::value::{Lent, Stretch, Value};

/// Room for the next few integers of a range.
type Terms = Option<[i64; TERMS]>;
const TERMS: usize = 128;

impl Reader {
    /// Reads up to the first item that passes, and gives it. `test` also gets each item's index.
    #[inline]
    pub fn find(
        &mut self,
        mut test: impl FnMut(Lent<'_>, i64) -> Result<bool>,
    ) -> Result<Option<Value>> {
        let (is_lazy, mut terms) = (!self.can_look_ahead(), None);
        loop {
            let (made, mut index, mut found) = (is_lazy.then(|| self.next()), self.index(), None);
            let made = made.transpose()?.flatten();
            let stretch = match &made {
                Some(item) => {
                    index -= 1;
                    Stretch::of_values(std::slice::from_ref(item))
                }
                None => match self.look_ahead(&mut terms) {
                    Some(stretch) => stretch,
                    None => return Ok(None),
                },
            };
            for item in stretch {
                index += 1;
                if test(item, index)? {
                    found = Some(item.keep());
                    break;
                }
            }
            if !is_lazy {
                self.skip((index - self.index()) as u64)?;
            }
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    /// Shows `visit` every item that is left, with its index.
    #[inline]
    pub fn each(&mut self, mut visit: impl FnMut(Lent<'_>, i64) -> Result<()>) -> Result<()> {
        self.find(|item, index| visit(item, index).map(|()| false)).map(drop)
    }

    /// Whether the items can be seen without reading them, and have indices that fit.
    fn can_look_ahead(&self) -> bool {
        match &self.state {
            State::List(_) | State::Tuple(_) | State::Permutation(_) => true,
            State::Range { range, .. } => {
                range.ints_from(0).is_some_and(|it| it.2 <= i64::MAX as u128)
            }
            _ => false,
        }
    }

    /// At least one item, unless there are no more or they cannot be seen. None is passed over.
    fn look_ahead<'a>(&'a mut self, terms: &'a mut Terms) -> Option<Stretch<'a>> {
        let taken = self.taken as usize;
        let stretch = match &mut self.state {
            State::List(list) => list.look_ahead()?,
            State::Tuple(tuple) => Stretch::of_values(tuple.items().get(taken..)?),
            State::Permutation(order) => Stretch::of_ints(order.items().get(taken..)?),
            State::Range { range, position } => {
                let ((mut term, step, count), terms) =
                    (range.ints_from(*position)?, terms.get_or_insert_with(|| [0; TERMS]));
                let count = count.min(terms.len() as u128) as usize;
                for place in &mut terms[..count] {
                    (*place, term) = (term, term.wrapping_add(step));
                }
                Stretch::of_ints(&terms[..count])
            }
            _ => return None,
        };
        (stretch.len() > 0).then_some(stretch)
    }
}
