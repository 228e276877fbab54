//! What lists hold, where a block of storage that several share is a holder in its own right.
//!
//! Invariant: each block in `blocks` was reached from one of `lists`, which are busy. So it is valid.

use super::{List, Reading, holds_counted, lend};
use crate::error::Result;
use crate::memory::{Buffer, Table};
use crate::tree::{Block, Part};
use crate::value::Value;

#[derive(Clone)]
pub enum Held {
    Value(Value),
    /// By its address.
    Block(u64),
}

impl Held {
    pub fn value(&self) -> Option<&Value> {
        if let Held::Value(value) = self { Some(value) } else { None }
    }
}

type Visit<'a> = &'a mut dyn FnMut(Held) -> Result<()>;

pub struct Census {
    lists: Buffer<Reading>,
    blocks: Table<Block>,
}

impl Census {
    pub fn new() -> Census {
        Census { lists: Buffer::new(), blocks: Table::new() }
    }

    /// Shows `visit` what the list holds directly, and keeps the list busy from now on.
    pub fn open_list(&mut self, list: &List, visit: Visit<'_>) -> Result<()> {
        self.lists.push(list.read())?;
        list.tree().each_part(&mut |part| self.show(part, visit))
    }

    pub fn open_block(&mut self, address: u64, visit: Visit<'_>) -> Result<()> {
        // SAFETY: by the invariant.
        unsafe { self.block(address).each_part(&mut |part| self.show(part, visit)) }
    }

    pub fn holders(&self, address: u64) -> usize {
        // SAFETY: by the invariant.
        unsafe { self.block(address).holders() }
    }

    fn block(&self, address: u64) -> Block {
        *self.blocks.get(address).expect("this census gave the address")
    }

    fn show(&mut self, part: Part<'_>, visit: Visit<'_>) -> Result<()> {
        match part {
            Part::Elements(run) if !holds_counted(run) => Ok(()),
            Part::Elements(run) => {
                run.iter().try_for_each(|it| visit(Held::Value(lend(it).keep())))
            }
            Part::Block(block) => {
                self.blocks.insert(block.address(), block)?;
                visit(Held::Block(block.address()))
            }
        }
    }
}
