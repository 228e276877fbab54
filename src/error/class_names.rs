//! Copies of the names of classes that recent errors speak of.
//!
//! An error is put into words after its call, when the class may have gone, and has no room for a
//! name. So it carries a ticket to a copy. Each thread keeps its last few, because a destructor may
//! make errors of its own while one is on its way out. An error whose copy has gone names no class.

use std::cell::Cell;
use std::fmt;
use std::sync::atomic::{AtomicI64, Ordering};

const LONGEST: usize = 54;

#[derive(Clone, Copy)]
pub struct Name {
    ticket: i64,
    bytes: [u8; LONGEST],
    length: u8,
    is_cut: bool,
}

thread_local! {
    /// The newest is first.
    static RECENT: Cell<[Option<Name>; 4]> = const { Cell::new([None; 4]) };
}

/// Returns a ticket, which is positive.
pub fn keep(name: &[u8]) -> i64 {
    // One count for all threads, since a cursor may take its error to another.
    static NEXT_TICKET: AtomicI64 = AtomicI64::new(1);
    let ticket = NEXT_TICKET.fetch_add(1, Ordering::Relaxed);
    let (mut bytes, length) = ([0; LONGEST], name.len().min(LONGEST));
    bytes[..length].copy_from_slice(&name[..length]);
    let mut recent = RECENT.get();
    recent.rotate_right(1);
    recent[0] = Some(Name { ticket, bytes, length: length as u8, is_cut: length < name.len() });
    RECENT.set(recent);
    ticket
}

pub fn find(ticket: i64) -> Option<Name> {
    RECENT.get().into_iter().flatten().find(|name| name.ticket == ticket)
}

impl fmt::Display for Name {
    /// Messages are UTF-8, so the name stops at the first byte that is not.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = &self.bytes[..self.length.into()];
        let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        write!(out, "{text}{}", if self.is_cut || text.len() < bytes.len() { "..." } else { "" })
    }
}
