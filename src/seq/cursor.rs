//! A reader that the host steps. Its sources are busy only during a step.

use super::{Demand, Reader};
use crate::error::{Error, Result, error};
use crate::value::Value;

pub enum Cursor {
    Open(Reader),
    Ended,
    /// A failure may have used up an item, so going on would skip it in silence.
    Failed(Error),
    /// Left in the cursor's place while it steps.
    Stepping,
}

impl Cursor {
    pub fn new(items: &Value) -> Result<Cursor> {
        let mut reader = Reader::open(items, Demand::Prefix)?;
        reader.set_paused(true);
        Ok(Cursor::Open(reader))
    }

    /// `step`, if that runs no host code and cannot fail. Cannot panic.
    #[inline]
    pub fn try_step(&mut self) -> Option<Value> {
        let Cursor::Open(reader) = self else { return None };
        reader.try_next()
    }

    /// The next item, and what the cursor becomes.
    pub fn step(self) -> (Result<Option<Value>>, Cursor) {
        let mut reader = match self {
            Cursor::Open(reader) => reader,
            Cursor::Ended => return (Ok(None), self),
            Cursor::Failed(error) => return (Err(error), self),
            Cursor::Stepping => {
                return (Err(error!(MINI_ERR_BUSY, "the cursor is part-way through a step")), self);
            }
        };
        reader.set_paused(false);
        match reader.next() {
            Ok(Some(item)) => {
                reader.set_paused(true);
                (Ok(Some(item)), Cursor::Open(reader))
            }
            Ok(None) => (Ok(None), Cursor::Ended),
            Err(error) => (Err(error), Cursor::Failed(error)),
        }
    }
}
