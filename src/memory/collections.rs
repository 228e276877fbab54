//! Collections whose every way to grow reports a refusal, where std's would abort.

use super::host::expect_to_fill;
use super::{Host, NoMemory};
use allocator_api2::vec::{IntoIter, Vec};
use foldhash::fast::FixedState;
use hashbrown::HashMap;
use smallvec::SmallVec;
use std::fmt;
use std::ops::{Deref, DerefMut};

pub type Boxed<T> = allocator_api2::boxed::Box<T, Host>;

pub fn boxed<T>(value: T) -> Result<Boxed<T>, NoMemory> {
    Boxed::try_new_in(value, Host).map_err(|_| NoMemory)
}

/// A growable array.
pub struct Buffer<T>(Vec<T, Host>);

impl<T> Buffer<T> {
    pub fn new() -> Self {
        Buffer(Vec::new_in(Host))
    }

    pub fn with_capacity(capacity: usize) -> Result<Self, NoMemory> {
        let mut buffer = Self::new();
        buffer.0.try_reserve_exact(capacity).map_err(|_| NoMemory)?;
        expect_to_fill(buffer.0.spare_capacity_mut());
        Ok(buffer)
    }

    pub fn collect(items: impl ExactSizeIterator<Item = T>) -> Result<Self, NoMemory> {
        let mut buffer = Self::with_capacity(items.len())?;
        buffer.extend(items)?;
        Ok(buffer)
    }

    pub fn try_collect<E: From<NoMemory>>(
        items: impl ExactSizeIterator<Item = Result<T, E>>,
    ) -> Result<Self, E> {
        let mut buffer = Self::with_capacity(items.len())?;
        for item in items {
            buffer.push(item?)?;
        }
        Ok(buffer)
    }

    pub fn filled(length: usize, item: T) -> Result<Self, NoMemory>
    where
        T: Clone,
    {
        let mut buffer = Self::with_capacity(length)?;
        buffer.0.resize(length, item);
        Ok(buffer)
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), NoMemory> {
        if self.0.len() == self.0.capacity() {
            self.0.try_reserve(1).map_err(|_| NoMemory)?;
        }
        self.0.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<(), NoMemory> {
        self.0.try_reserve(items.len()).map_err(|_| NoMemory)?;
        self.fill_up(items);
        Ok(())
    }

    /// Appends as many of the items as there is room for.
    #[inline]
    pub fn fill_up(&mut self, items: impl Iterator<Item = T>) {
        let mut length = self.0.len();
        for (slot, item) in self.0.spare_capacity_mut().iter_mut().zip(items) {
            slot.write(item);
            length += 1;
        }
        // SAFETY: the loop initialised every slot up to `length`.
        unsafe { self.0.set_len(length) };
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> IntoIterator for Buffer<T> {
    type Item = T;
    type IntoIter = IntoIter<T, Host>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// A stack that allocates only once it is deep. Its `SmallVec` is never let spill.
pub struct Stack<T> {
    shallow: SmallVec<[T; 4]>,
    deep: Buffer<T>,
}

impl<T> Stack<T> {
    pub fn new() -> Self {
        Stack { shallow: SmallVec::new(), deep: Buffer::new() }
    }

    pub fn push(&mut self, item: T) -> Result<(), NoMemory> {
        if self.shallow.len() == self.shallow.inline_size() {
            return self.deep.push(item);
        }
        self.shallow.push(item);
        Ok(())
    }

    pub fn pop(&mut self) -> Option<T> {
        self.deep.pop().or_else(|| self.shallow.pop())
    }

    pub fn top(&mut self) -> Option<&mut T> {
        self.deep.last_mut().or(self.shallow.last_mut())
    }
}

/// A map from keys that the host cannot choose: addresses, or hashes made with a secret key.
/// So it needs no seed, which foldhash would make under a lock that a `fork` could catch held.
pub struct Table<V>(HashMap<u64, V, FixedState, Host>);

impl<V> Table<V> {
    pub fn new() -> Self {
        Table(HashMap::with_hasher_in(FixedState::default(), Host))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, key: u64) -> Option<&V> {
        self.0.get(&key)
    }

    pub fn get_mut(&mut self, key: u64) -> Option<&mut V> {
        self.0.get_mut(&key)
    }

    pub fn reserve(&mut self, extra: usize) -> Result<(), NoMemory> {
        self.0.try_reserve(extra).map_err(|_| NoMemory)
    }

    pub fn insert(&mut self, key: u64, value: V) -> Result<Option<V>, NoMemory> {
        self.reserve(1)?;
        Ok(self.0.insert(key, value))
    }

    pub fn remove(&mut self, key: u64) -> Option<V> {
        self.0.remove(&key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.0.values()
    }
}

/// Text of at most `N` bytes, on the stack. What does not fit is left out.
pub struct TextBuffer<const N: usize> {
    bytes: [u8; N],
    length: usize,
}

impl<const N: usize> TextBuffer<N> {
    pub fn format(text: fmt::Arguments<'_>) -> Self {
        let mut buffer = TextBuffer { bytes: [0; N], length: 0 };
        _ = fmt::write(&mut buffer, text);
        buffer
    }
}

impl<const N: usize> Deref for TextBuffer<N> {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl<const N: usize> fmt::Write for TextBuffer<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}
