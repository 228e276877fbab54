//! Pointers to the opaque types.
//!
//! Invariant: a `Handle` has no constructor, so each comes from a C caller, who vouches that it is
//! null or a live handle that the library gave out. What is only borrowed from it is not used once
//! host code has run, since that code may release it.

use super::opaque::*;
use super::out::IntoC;
use crate::error::{Error, Result, error};
use crate::list::{List, Node};
use crate::memory::{Boxed, Host};
use crate::seq::Cursor;
use crate::value::Value;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

#[repr(transparent)]
pub struct Handle<T>(*mut T);

/// The same, spelled `const` in the header.
pub type ConstHandle<T> = Handle<T>;

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl Handle<mini_list> {
    #[inline]
    pub fn optional(self) -> Option<ManuallyDrop<List>> {
        if self.0.is_null() {
            crate::cpu::cold_path();
            return None;
        }
        // SAFETY: by the invariant.
        Some(unsafe { List::from_address(self.0.addr() as u64) })
    }

    /// For work that runs no host code until it is done with the list.
    #[inline]
    pub fn borrow(self) -> Result<ManuallyDrop<List>> {
        self.optional().ok_or(error!(MINI_ERR_ARGUMENT, "the list is NULL"))
    }

    #[inline]
    pub fn keep(self) -> Result<List> {
        self.borrow().map(|list| List::clone(&list))
    }

    #[inline]
    pub fn release(self) {
        drop(self.optional().map(ManuallyDrop::into_inner));
    }

    /// `release`, if that takes only the freeing of one block. Cannot panic.
    #[inline]
    pub fn try_release_bare(self) -> bool {
        let Some(list) = self.optional() else { return true };
        // SAFETY: the host gives up its count.
        unsafe { List::try_free_bare(list) }
    }
}

impl IntoC<*mut mini_list> for List {
    #[inline]
    fn into_c(self) -> *mut mini_list {
        std::ptr::with_exposed_provenance_mut(ManuallyDrop::new(self).address() as usize)
    }
}

impl Handle<mini_node> {
    #[inline]
    pub fn borrow(self) -> Result<ManuallyDrop<Node>> {
        let address = NonNull::new(self.0).ok_or(error!(MINI_ERR_ARGUMENT, "the node is NULL"))?;
        // SAFETY: by the invariant.
        Ok(unsafe { Node::from_address(address.cast()) })
    }

    pub fn release(self) {
        drop(self.borrow().map(ManuallyDrop::into_inner));
    }
}

impl IntoC<*mut mini_node> for Node {
    fn into_c(self) -> *mut mini_node {
        self.into_address().as_ptr().cast()
    }
}

/// A handle that is a box of its own.
pub trait Owned {
    const IS_NULL: Error;
}
impl Owned for mini_slice {
    const IS_NULL: Error = error!(MINI_ERR_ARGUMENT, "the slice is NULL");
}
impl Owned for mini_permutations {
    const IS_NULL: Error = error!(MINI_ERR_ARGUMENT, "the stepper of permutations is NULL");
}
impl Owned for mini_sorter {
    const IS_NULL: Error = error!(MINI_ERR_ARGUMENT, "the sorter is NULL");
}
impl Owned for mini_rng {
    const IS_NULL: Error = error!(MINI_ERR_ARGUMENT, "the generator is NULL");
}
impl Owned for mini_cursor {
    const IS_NULL: Error = error!(MINI_ERR_ARGUMENT, "the cursor is NULL");
}

impl<T: Owned> IntoC<*mut T> for Boxed<T> {
    fn into_c(self) -> *mut T {
        Boxed::into_raw_with_allocator(self).0
    }
}

impl<T: Owned> Handle<T> {
    pub fn optional<'a>(self) -> Option<&'a T> {
        // SAFETY: by the invariant.
        unsafe { self.0.as_ref() }
    }

    pub fn borrow<'a>(self) -> Result<&'a T> {
        self.optional().ok_or(T::IS_NULL)
    }

    /// Only for the export that is documented to release the handle.
    pub fn release(self) {
        if !self.0.is_null() {
            // SAFETY: it came from `into_c`, and the host has given it up.
            drop(unsafe { Boxed::from_raw_in(self.0, Host) });
        }
    }
}

impl mini_cursor {
    pub fn new(cursor: Cursor) -> mini_cursor {
        mini_cursor { state: Cell::new(cursor), is_released: Cell::new(false) }
    }
}

/// A callback may release the cursor that is calling it, so the box then outlives the step.
impl Handle<mini_cursor> {
    /// Cannot panic.
    #[inline]
    pub fn try_step(self) -> Option<Value> {
        // SAFETY: one thread uses a cursor at a time, and this runs no host code that could come back.
        unsafe { &mut *self.optional()?.state.as_ptr() }.try_step()
    }

    pub fn step(self) -> Result<Option<Value>> {
        let cursor = self.borrow()?.state.replace(Cursor::Stepping);
        let is_outermost = !matches!(cursor, Cursor::Stepping);
        let (item, cursor) = cursor.step();
        self.borrow()?.state.set(cursor);
        if is_outermost && self.borrow()?.is_released.get() {
            self.release();
        }
        item
    }

    pub fn close(self) {
        let Some(cursor) = self.optional() else { return };
        match cursor.state.replace(Cursor::Stepping) {
            Cursor::Stepping => cursor.is_released.set(true),
            _reader => self.release(),
        }
    }
}
