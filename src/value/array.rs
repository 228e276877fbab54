//! The immutable arrays: strings, tuples and permutations.
//!
//! Invariant: `len` initialised items follow the `Array` in its block, and in a string a NUL.

use super::Value;
use super::shared::{Block, Counted, Header, Shared};
use crate::abi::*;
use crate::error::{Result, check_length};
use std::marker::PhantomData;
use std::ptr::NonNull;

#[repr(C)]
pub struct Array<T> {
    len: usize,
    items: PhantomData<T>,
}

pub type Text = Shared<Array<u8>>;
pub type Tuple = Shared<Array<Value>>;
/// Its items count from 1.
pub type Permutation = Shared<Array<i64>>;

pub trait Item: Default {
    const KIND: u8;
    /// Default items after the last.
    const PADDING: usize = 0;
}

impl Item for u8 {
    const KIND: u8 = MINI_KIND_STRING;
    const PADDING: usize = 1;
}

impl Item for Value {
    const KIND: u8 = MINI_KIND_TUPLE;
}

impl Item for i64 {
    const KIND: u8 = MINI_KIND_PERMUTATION;
}

impl<T: Item> Counted for Array<T> {
    const KIND: u8 = T::KIND;
}

impl<T: Item> Array<T> {
    fn items_size(len: usize) -> usize {
        (len + T::PADDING) * size_of::<T>()
    }

    /// Drops the items, and returns the bytes that they took.
    ///
    /// # Safety
    /// `array` is the data of a dead block.
    pub(super) unsafe fn finish(array: NonNull<Self>) -> usize {
        // SAFETY: the items follow the array, and nothing else leads to them.
        unsafe {
            let len = array.as_ref().len;
            NonNull::slice_from_raw_parts(array.add(1).cast::<T>(), len).drop_in_place();
            Self::items_size(len)
        }
    }
}

impl<T: Item> Shared<Array<T>> {
    /// The first `len` of `items`, padded with the default if there are fewer.
    #[inline]
    pub fn collect(len: usize, mut items: impl Iterator<Item = T>) -> Result<Self> {
        let size = Array::<T>::items_size(check_length(len as u128)?);
        // SAFETY: the block has `size` bytes after the array, and every item is written.
        Ok(unsafe {
            Self::new_in_place(size, |array| {
                array.write(Array { len, items: PhantomData });
                let first = array.add(1).cast::<T>();
                (0..len).for_each(|index| first.add(index).write(items.next().unwrap_or_default()));
                (len..len + T::PADDING).for_each(|index| first.add(index).write(T::default()));
            })
        }?)
    }

    /// The items, through a pointer that also reaches a string's NUL.
    #[inline]
    pub fn first_item(&self) -> NonNull<T> {
        // SAFETY: the items follow the array in its block.
        unsafe { self.data().add(1).cast() }
    }

    #[inline]
    pub fn items(&self) -> &[T] {
        // SAFETY: by the invariant.
        unsafe { NonNull::slice_from_raw_parts(self.first_item(), self.len).as_ref() }
    }
}

impl Tuple {
    pub fn of<const N: usize>(items: [Value; N]) -> Result<Tuple> {
        Tuple::collect(N, items.into_iter())
    }

    /// A tuple of nils that `fill` has replaced.
    #[inline]
    pub fn filled(len: usize, fill: impl FnOnce(&mut [Value])) -> Result<Tuple> {
        let tuple = Tuple::collect(len, std::iter::empty())?;
        // SAFETY: the items are initialised, and nothing else leads to the new tuple.
        fill(unsafe { NonNull::slice_from_raw_parts(tuple.first_item(), len).as_mut() });
        Ok(tuple)
    }

    /// Fills a tuple that had to exist before its items, because they lead back to it.
    ///
    /// # Safety
    /// The host has not seen the tuple, and no borrow of its items is live.
    pub unsafe fn overwrite(&self, index: usize, value: Value) {
        assert!(index < self.len);
        // SAFETY: the item is initialised, and the caller has it alone.
        drop(unsafe { self.first_item().add(index).replace(value) });
    }
}

#[repr(C)]
struct Character(Block<Array<u8>>, [u8; 2]);

/// A count that no run of releases could bring to 0.
const IMMORTAL: usize = usize::MAX / 2;

static ASCII: [Character; 128] = {
    const fn character(byte: u8) -> Character {
        let header = Header::new(MINI_KIND_STRING, IMMORTAL);
        Character(Block { header, data: Array { len: 1, items: PhantomData } }, [byte, 0])
    }
    let (mut table, mut byte) = ([const { character(0) }; 128], 0);
    while byte < 128 {
        table[byte as usize] = character(byte);
        byte += 1;
    }
    table
};

impl Text {
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<Text> {
        if let &[byte @ 0..128] = bytes {
            let address = std::ptr::from_ref(&ASCII[usize::from(byte)]).expose_provenance() as u64;
            // SAFETY: a `Character` is laid out as a string's block, and lives for ever.
            return Ok(unsafe { Text::view(&address) }.clone());
        }
        Text::collect(bytes.len(), bytes.iter().copied())
    }
}
