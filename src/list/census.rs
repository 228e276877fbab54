//! What lists hold, for finding cycles. Storage that several lists share owns one count of each of
//! its elements, so each block of it is shown as a holder of its own.
//!
//! Invariant: each block in `blocks` was reached from one of `lists`, which are busy. So it is valid.

use super::{List, Reading, lend};
use crate::error::Result;
use crate::memory::{Buffer, Table};
use crate::tree::{Block, Part, Visitor};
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
    /// The bit `1 << kind` for each kind that is of interest. Storage without any is passed over.
    wanted: u64,
    lists: Buffer<Reading>,
    blocks: Table<Block>,
}

impl Census {
    pub fn new(wanted: u64) -> Census {
        Census { wanted, lists: Buffer::new(), blocks: Table::new() }
    }

    /// Shows `visit` what the list holds directly, and keeps the list busy from now on.
    pub fn open_list(&mut self, list: &List, visit: Visit<'_>) -> Result<()> {
        self.lists.push(list.read())?;
        list.tree()
            .each_part(&mut Visitor { wanted: self.wanted, visit: &mut |it| self.show(it, visit) })
    }

    pub fn open_block(&mut self, address: u64, visit: Visit<'_>) -> Result<()> {
        let (block, wanted) = (self.block(address), self.wanted);
        // SAFETY: by the invariant.
        unsafe { block.each_part(&mut Visitor { wanted, visit: &mut |it| self.show(it, visit) }) }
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
