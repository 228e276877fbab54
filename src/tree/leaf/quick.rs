//! Adding and taking at the edge of an end leaf with a single test. These write without the gate. A
//! leaf that needs the gate has limits that fail the test: see `Leaf::refresh`.

use super::{Leaf, WIPES};
use crate::cpu::{cold_path, read_afresh};
use crate::tree::{Element, MIXED, Side};
use std::cell::Cell;

impl Leaf {
    /// Adds at one side if there is room and the leaf accepts the kind. With `PLAIN` the leaf must
    /// hold one plain kind, and the element may be unchecked. Cannot panic.
    pub fn try_add<const PLAIN: bool>(self, side: Side, element: Element) -> bool {
        let header = self.header();
        let is_tagged = !PLAIN && self.kind() == MIXED;
        if !is_tagged && element.kind != u64::from(self.kind()) {
            cold_path();
            return false;
        }
        let (cell, slot, bound) = match side {
            Side::Front => {
                let slot = header.start.get().wrapping_sub(1);
                (&header.start, slot, slot)
            }
            Side::Back => (&header.end, header.end.get(), header.end.get().wrapping_add(1)),
        };
        if slot as u16 >= if PLAIN { &header.add_plain_limit } else { &header.add_limit }.get() {
            cold_path();
            return false;
        }
        // SAFETY: the slot is below the capacity, and a mixed leaf has a tag for each.
        unsafe {
            self.first_slot().add(slot as usize).write(Cell::new(element.bits));
            if is_tagged {
                let tags = header.tags.get().unwrap_unchecked();
                tags.add(slot as usize).write(Cell::new(element.kind as u8));
            }
        }
        cell.set(bound);
        true
    }

    /// Takes from one side if the leaf is plain, and above its floor. Cannot panic.
    pub fn try_take(self, side: Side) -> Option<Element> {
        let header = self.header();
        let (start, end) = (header.start.get(), header.end.get());
        let len = end.wrapping_sub(start) as u16;
        let take = |wipes: bool| {
            let (cell, slot, bound) = match side {
                Side::Front => (&header.start, start, start.wrapping_add(1)),
                Side::Back => (&header.end, end.wrapping_sub(1), end.wrapping_sub(1)),
            };
            // SAFETY: a leaf that is above its floor is not empty, so its outermost slot is in use.
            let outermost = unsafe { self.first_slot().add(slot as usize).as_ref() };
            let bits = if wipes { outermost.take() } else { outermost.get() };
            let kind = self.kind().into();
            cell.set(bound);
            Element { kind, bits }
        };
        if len > header.take_limit.get() {
            return Some(take(false));
        }
        cold_path();
        // Reads the limit again. Otherwise the compiler keeps it in a register for this rare path,
        // which slows every pop of a number.
        read_afresh();
        (len > header.take_limit.get() ^ WIPES).then(|| take(true))
    }
}
