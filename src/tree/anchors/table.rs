//! The table in which a leaf lists its anchors, each with its slot.
//!
//! Invariants:
//! - A table is one block: its header, `capacity` slot bytes rounded up to whole `STRIDE`s and all
//!   initialised, then `capacity` anchors.
//! - Entry `id` is in use if its bit is set in `live`. It is then below `reach`, which is at most
//!   the capacity, and its anchor is initialised.
//! - An entry keeps its id, so taking one out touches no other anchor.
//! - No slice of a table is kept across a call that may replace or free the table.

use super::Anchor;
use crate::cpu::accelerated;
use crate::memory::{self, NoMemory};
use crate::tree::LEAF;
use std::cell::Cell;
use std::ops::Range;
use std::ptr::NonNull;

/// Slot bytes are renumbered this many at a time.
const STRIDE: usize = 32;
const WORD: usize = u64::BITS as usize;
const WORDS: usize = LEAF.div_ceil(WORD);

/// A set of entries.
#[derive(Clone, Copy)]
pub struct Ids([u64; WORDS]);

impl Ids {
    #[inline]
    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&bits| bits != 0)?;
        Some(word * WORD + self.0[word].trailing_zeros() as usize)
    }
}

#[repr(C)]
#[derive(Clone, Default)]
struct Header {
    live: [Cell<u64>; WORDS],
    len: Cell<u16>,
    reach: Cell<u16>,
    capacity: u16,
    newest: Cell<u8>,
}

#[derive(Clone, Copy)]
pub struct Anchors(NonNull<Header>);

impl Anchors {
    /// Where the slot bytes start in a table's block.
    pub const SLOTS_OFFSET: usize = size_of::<Header>();

    fn block_size(capacity: usize) -> usize {
        Self::SLOTS_OFFSET + capacity.next_multiple_of(STRIDE) + capacity * size_of::<Anchor>()
    }

    /// A table with the entries of `old`, and room for `needed`, which is more than `old` has.
    pub fn new(needed: usize, old: Option<Anchors>) -> Result<Anchors, NoMemory> {
        let capacity = needed.next_power_of_two().max(4);
        assert!(capacity > old.map_or(0, Anchors::capacity));
        let table = Anchors(memory::allocate(Self::block_size(capacity))?);
        let header = old.map_or_else(Header::default, |old| old.header().clone());
        // SAFETY: the block is new, and has room for the header, the slot bytes and as many
        // entries as `old`. A raw copy may include uninitialised ones.
        unsafe {
            table.0.write(Header { capacity: capacity as u16, ..header });
            table.slot_column().write_bytes(0, capacity.next_multiple_of(STRIDE));
            if let Some(old) = old {
                old.slot_column().copy_to_nonoverlapping(table.slot_column(), old.capacity());
                old.anchor_column().copy_to_nonoverlapping(table.anchor_column(), old.capacity());
            }
        }
        Ok(table)
    }

    /// # Safety
    /// No leaf has this table any more. Its anchors are left as they are.
    pub unsafe fn free(self) {
        // SAFETY: the block has this size, and the caller has unlinked it.
        unsafe { memory::free(self.0, Self::block_size(self.capacity())) }
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: a handle is used only while its table lives.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    pub fn address(self) -> usize {
        self.0.addr().get()
    }

    #[inline]
    pub fn len(self) -> usize {
        self.header().len.get().into()
    }

    #[inline]
    pub fn capacity(self) -> usize {
        self.header().capacity.into()
    }

    /// Bytes that the table and its anchors hold from the allocator.
    pub fn memory(self) -> usize {
        Self::block_size(self.capacity()) + self.len() * Anchor::block_size()
    }

    #[inline]
    fn slot_column(self) -> NonNull<Cell<u8>> {
        // SAFETY: the offset is inside the block.
        unsafe { self.0.byte_add(Self::SLOTS_OFFSET).cast() }
    }

    #[inline]
    fn anchor_column(self) -> NonNull<Anchor> {
        // SAFETY: the offset is inside the block.
        unsafe { self.slot_column().add(self.capacity().next_multiple_of(STRIDE)).cast() }
    }

    #[inline]
    fn is_live(self, id: usize) -> bool {
        self.header().live[id / WORD].get() >> (id % WORD) & 1 != 0
    }

    /// The entries in use now.
    #[inline]
    pub fn ids(self) -> Ids {
        Ids(self.header().live.each_ref().map(Cell::get))
    }

    /// The slot bytes that any entry has had.
    #[inline]
    fn strides(&self) -> &[Cell<[u8; STRIDE]>] {
        let count = usize::from(self.header().reach.get()).div_ceil(STRIDE);
        // SAFETY: the slot bytes fill whole strides, and all are initialised.
        unsafe { NonNull::slice_from_raw_parts(self.slot_column().cast(), count).as_ref() }
    }

    /// The entries in use whose slots are among `slots`, which is not empty.
    pub fn ids_in(self, slots: Range<usize>) -> Ids {
        let (first, reach) = (slots.start as u8, (slots.len() - 1) as u8);
        let mut found = [0; WORDS];
        for (stride, slots) in self.strides().iter().enumerate() {
            let flags = slots.get().map(|slot| u8::from(slot.wrapping_sub(first) <= reach));
            // The product gathers the low bit of each byte in its top one.
            let pack = |&eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            let bits = flags.as_chunks().0.iter().rfold(0, |bits, eight| bits << 8 | pack(eight));
            found[stride * STRIDE / WORD] |= bits << (stride * STRIDE % WORD);
        }
        Ids(std::array::from_fn(|word| found[word] & self.ids().0[word]))
    }

    /// The id, slot and anchor of each of `ids` that is in use now. Entries may be removed meanwhile,
    /// which leaves their bytes as they are, but none added.
    #[inline(always)]
    pub fn entries(self, ids: Ids) -> impl Iterator<Item = (usize, usize, Anchor)> + Clone {
        let (live, anchors) = (self.ids(), self.anchor_column());
        let words: [u64; WORDS] = std::array::from_fn(|word| ids.0[word] & live.0[word]);
        let (mut first, mut bits) = (0, words[0]);
        std::iter::from_fn(move || {
            while bits == 0 {
                first += WORD;
                bits = *words.get(first / WORD)?;
            }
            let id = first + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            // SAFETY: the entry was in use, so it is initialised.
            Some(unsafe { (id, self.slot_unchecked(id), anchors.add(id).read()) })
        })
    }

    #[inline(always)]
    pub fn all(self) -> impl Iterator<Item = (usize, usize, Anchor)> {
        self.entries(self.ids())
    }

    /// Reads no header, which spares a cache miss.
    ///
    /// # Safety
    /// Entry `id` is in use.
    #[inline]
    pub unsafe fn slot_unchecked(self, id: usize) -> usize {
        // SAFETY: an entry in use is below the capacity.
        unsafe { self.slot_column().add(id).as_ref() }.get().into()
    }

    /// The slot and anchor of an entry, if it is in use.
    #[inline]
    pub fn get(self, id: usize) -> Option<(usize, Anchor)> {
        // SAFETY: just checked.
        (id < LEAF && self.is_live(id))
            .then(|| unsafe { (self.slot_unchecked(id), self.anchor_column().add(id).read()) })
    }

    /// The anchor that was added last, or another if that one has gone.
    #[inline]
    pub fn newest(self) -> Option<Anchor> {
        let newest = self.get(self.header().newest.get().into());
        Some(newest.or_else(|| self.get(self.ids().first()?))?.1)
    }

    /// Adds entries without telling their anchors, and shows `added` each with its id. Needs room.
    #[inline(always)]
    pub fn add_all(
        self,
        entries: impl Iterator<Item = (usize, Anchor)>,
        mut added: impl FnMut(usize, usize, Anchor),
    ) {
        let (header, capacity, anchors) = (self.header(), self.capacity(), self.anchor_column());
        let (mut word, mut bits, mut id, mut count) = (0, header.live[0].get(), 0, 0);
        for (slot, anchor) in entries {
            while bits == u64::MAX {
                header.live[word].set(bits);
                word += 1;
                bits = header.live[word].get();
            }
            id = word * WORD + bits.trailing_ones() as usize;
            assert!(id < capacity);
            // SAFETY: entry `id` is inside the block.
            unsafe {
                self.slot_column().add(id).write(Cell::new(slot as u8));
                anchors.add(id).write(anchor);
            }
            bits |= bits + 1;
            count += 1;
            added(id, slot, anchor);
        }
        header.live[word].set(bits);
        if count > 0 {
            header.len.update(|len| len + count);
            header.reach.update(|reach| reach.max(id as u16 + 1));
            header.newest.set(id as u8);
        }
    }

    pub fn remove_all(self, ids: Ids) {
        for (live, bits) in self.header().live.iter().zip(ids.0) {
            let gone = live.replace(live.get() & !bits) & bits;
            self.header().len.update(|len| len - gone.count_ones() as u16);
        }
    }

    /// Takes out an entry in use.
    #[inline]
    pub fn remove(self, id: usize) {
        assert!(self.is_live(id));
        self.header().live[id / WORD].update(|bits| bits & !(1 << (id % WORD)));
        self.header().len.update(|len| len - 1);
    }

    /// The entry in use that has `slot`.
    #[inline]
    pub fn find(self, slot: usize) -> Option<usize> {
        let (column, reach) = (self.slot_column().as_ptr(), self.header().reach.get().into());
        let mut id = 0;
        while id < reach {
            // SAFETY: memchr reads only initialised slot bytes.
            let found = unsafe { libc::memchr(column.add(id).cast(), slot as i32, reach - id) };
            id = (!found.is_null()).then(|| found.addr() - column.addr())?;
            // An entry that has been taken out still has some slot.
            if self.is_live(id) {
                return Some(id);
            }
            id += 1;
        }
        None
    }

    pub fn renumber(self, new_slot: impl Fn(u8) -> u8) {
        let strides = self.strides();
        accelerated(
            #[inline(always)]
            move || {
                for stride in strides {
                    let mut slots = stride.get();
                    slots.iter_mut().for_each(|slot| *slot = new_slot(*slot));
                    stride.set(slots);
                }
            },
        );
    }
}
