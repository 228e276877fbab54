//! The reference-counted block behind every counted kind.
//!
//! Invariants:
//! - A `Shared<T>` is the address of a live `Block<T>`, and owns one count of it.
//! - Addresses cross the ABI as integers, so a block's provenance is exposed when it is made.
//! - Only shared references to a live block exist. What changes in it is in cells or atomics.

use crate::error::{Result, error};
use crate::memory::{self, NoMemory};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};

/// In `state`. The bits below it count the calls that are part-way through the value.
const FROZEN: u32 = 1 << 31;

#[repr(C)]
pub struct Header {
    /// Once it reaches 0, the release queue keeps its link here.
    pub(super) count: AtomicUsize,
    state: AtomicU32,
    pub(super) kind: u8,
    /// Set for good on a list that may have been given storage in common with a snapshot.
    may_share: AtomicBool,
}

impl Header {
    pub const fn new(kind: u8, count: usize) -> Header {
        let (state, may_share) = (AtomicU32::new(0), AtomicBool::new(false));
        Header { count: AtomicUsize::new(count), state, kind, may_share }
    }

    #[inline]
    pub fn retain(&self) {
        self.count.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count(&self) -> usize {
        self.count.load(Ordering::Acquire)
    }
}

#[repr(C)]
pub struct Block<T> {
    pub header: Header,
    pub data: T,
}

/// The data of one counted kind.
pub trait Counted: Sized {
    const KIND: u8;
}

/// # Safety
/// `address` is not 0.
#[inline]
pub unsafe fn block_at<T>(address: u64) -> NonNull<T> {
    // SAFETY: passed on from the caller.
    unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(address as usize)) }
}

#[repr(transparent)]
pub struct Shared<T: Counted>(u64, PhantomData<NonNull<T>>);

impl<T: Counted> Shared<T> {
    /// Without any bytes after the data.
    pub const BLOCK_SIZE: usize = size_of::<Block<T>>();

    /// If this fails, `make` is not called, so what it would have taken stays with its owner.
    #[inline]
    pub fn new(make: impl FnOnce() -> T) -> Result<Self, NoMemory> {
        // SAFETY: the closure initialises the data.
        unsafe { Self::new_in_place(0, |data| data.write(make())) }
    }

    /// # Safety
    /// `init` initialises the data. `release` knows of the `extra` bytes after it.
    #[inline]
    pub unsafe fn new_in_place(
        extra: usize,
        init: impl FnOnce(NonNull<T>),
    ) -> Result<Self, NoMemory> {
        let block: NonNull<Block<T>> = memory::allocate(size_of::<Block<T>>() + extra)?;
        // SAFETY: the block is new and starts with its header.
        unsafe { block.cast().write(Header::new(T::KIND, 1)) };
        let address = block.as_ptr().expose_provenance() as u64;
        let shared = ManuallyDrop::new(Shared::<T>(address, PhantomData));
        init(shared.data());
        Ok(ManuallyDrop::into_inner(shared))
    }

    /// # Safety
    /// `address` is that of a `Block<T>` that lives as long as the borrow.
    #[inline]
    pub unsafe fn view(address: &u64) -> &Self {
        // SAFETY: `Shared` wraps a `u64` transparently, and a reference never drops it.
        unsafe { &*std::ptr::from_ref(address).cast() }
    }

    /// # Safety
    /// `address` is that of a live `Block<T>`. The result is dropped only to give up a count.
    #[inline]
    pub unsafe fn from_address(address: u64) -> ManuallyDrop<Self> {
        ManuallyDrop::new(Shared(address, PhantomData))
    }

    /// # Safety
    /// `data` came from `Shared::data`. Otherwise as `from_address`.
    #[inline]
    pub unsafe fn from_data(data: NonNull<T>) -> ManuallyDrop<Self> {
        let address = data.addr().get() - std::mem::offset_of!(Block<T>, data);
        // SAFETY: that is the address of the caller's block.
        unsafe { Self::from_address(address as u64) }
    }

    #[inline]
    pub fn address(&self) -> u64 {
        self.0
    }

    /// A pointer that may also reach what follows the data in its block.
    #[inline]
    pub fn data(&self) -> NonNull<T> {
        // SAFETY: the data is inside the live block.
        unsafe { block_at::<T>(self.0).byte_add(std::mem::offset_of!(Block<T>, data)) }
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: `self` keeps the block alive.
        unsafe { block_at(self.0).as_ref() }
    }

    #[inline]
    pub fn is_unique(&self) -> bool {
        self.header().count() == 1
    }

    /// # Safety
    /// This is the last count. The data owns nothing, and has no bytes after it.
    #[inline]
    pub unsafe fn free_block(this: ManuallyDrop<Self>) {
        // SAFETY: the block has that size, and nothing else leads to it.
        unsafe { memory::free(block_at::<Block<T>>(this.0), size_of::<Block<T>>()) }
    }

    pub fn freeze(&self) {
        self.header().state.fetch_or(FROZEN, Ordering::Relaxed);
    }

    pub fn count(&self) -> usize {
        self.header().count()
    }

    pub fn note_sharing(&self) {
        self.header().may_share.store(true, Ordering::Relaxed);
    }

    pub fn may_share(&self) -> bool {
        self.header().may_share.load(Ordering::Relaxed)
    }

    pub fn is_frozen(&self) -> bool {
        self.header().state.load(Ordering::Relaxed) & FROZEN != 0
    }

    #[inline]
    pub fn is_writable(&self) -> bool {
        self.header().state.load(Ordering::Relaxed) == 0
    }

    pub fn check_idle(&self) -> Result<()> {
        match self.header().state.load(Ordering::Relaxed) & !FROZEN {
            0 => Ok(()),
            _ => Err(error!(
                MINI_ERR_BUSY,
                "{kind} cannot change while a call is part-way through it",
                T::KIND
            )),
        }
    }

    #[inline]
    pub fn check_writable(&self) -> Result<()> {
        if self.is_writable() { Ok(()) } else { self.refuse_write() }
    }

    #[cold]
    #[inline(never)]
    fn refuse_write(&self) -> Result<()> {
        if self.is_frozen() {
            return Err(error!(MINI_ERR_FROZEN, "{kind} that is constant cannot change", T::KIND));
        }
        self.check_idle()
    }

    /// Refuses writes until a matching `unpin`.
    #[inline]
    pub(super) fn pin(&self) {
        self.header().state.fetch_add(1, Ordering::Relaxed);
    }

    /// # Safety
    /// The caller made a `pin` that has not been matched. Others rely on theirs to keep what they
    /// have borrowed valid.
    #[inline]
    pub(super) unsafe fn unpin(&self) {
        self.header().state.fetch_sub(1, Ordering::Relaxed);
    }

    #[inline]
    pub fn busy(&self) -> Busy<T> {
        self.pin();
        Busy(self.clone())
    }
}

impl<T: Counted> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: `self` keeps the block alive, and its data is initialised.
        unsafe { self.data().as_ref() }
    }
}

impl<T: Counted> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        self.header().retain();
        Shared(self.0, PhantomData)
    }
}

impl<T: Counted> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: this handle owned a count.
        unsafe { super::release::release_value(self.0) }
    }
}

/// Keeps a list or pair alive and unchanged, whatever callbacks do.
pub struct Busy<T: Counted>(Shared<T>);

impl<T: Counted> Deref for Busy<T> {
    type Target = Shared<T>;

    #[inline]
    fn deref(&self) -> &Shared<T> {
        &self.0
    }
}

impl<T: Counted> Drop for Busy<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: `busy` made the pin.
        unsafe { self.0.unpin() }
    }
}

/// As `Busy`, except while it is paused.
pub struct Pausable<T: Counted> {
    value: Shared<T>,
    is_paused: bool,
}

impl<T: Counted> Pausable<T> {
    #[inline]
    pub fn new(value: &Shared<T>) -> Self {
        value.pin();
        Pausable { value: value.clone(), is_paused: false }
    }

    #[inline]
    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    #[inline]
    pub fn set_paused(&mut self, paused: bool) {
        match (std::mem::replace(&mut self.is_paused, paused), paused) {
            // SAFETY: it has a pin whenever it is not paused.
            (false, true) => unsafe { self.value.unpin() },
            (true, false) => self.value.pin(),
            _ => {}
        }
    }
}

impl<T: Counted> Deref for Pausable<T> {
    type Target = Shared<T>;

    #[inline]
    fn deref(&self) -> &Shared<T> {
        &self.value
    }
}

impl<T: Counted> Drop for Pausable<T> {
    #[inline]
    fn drop(&mut self) {
        self.set_paused(true);
    }
}
