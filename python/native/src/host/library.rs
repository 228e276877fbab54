//! The shared library: loading it, calling it, and owning what it gives.
//!
//! Invariant: `Argument` is implemented only for what is valid for the length of a call, so `call!`
//! and `make!` are safe. A callback goes with the context that its own comment names.

use super::errors;
use super::sys::*;
use super::value::{Lent, Value};
use crate::py::prelude::*;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ptr::null_mut;

static mut EXPORTS: MaybeUninit<Exports> = MaybeUninit::uninit();

#[inline(always)]
pub fn exports() -> &'static Exports {
    // SAFETY: `load` sets it before the module has anything that could call this.
    unsafe { &*(&raw const EXPORTS).cast() }
}

/// # Safety
/// `text` is a C string.
unsafe fn owned_text(text: *const c_char) -> String {
    // SAFETY: passed on from the caller.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}

/// Loads the library for good, and gives its version, or else says what is wrong with it.
pub fn load(path: &[u8]) -> Result<String, String> {
    let path = CString::new(path).map_err(|error| error.to_string())?;
    // SAFETY: the path is a C string, and so is the error after a failure.
    let library = unsafe {
        let library = libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
        if library.is_null() { Err(owned_text(libc::dlerror())) } else { Ok(library) }
    }?;
    let find = |name: &str| {
        let symbol = CString::new(name).unwrap_or_default();
        // SAFETY: the library is open, and the name is a C string.
        let address = unsafe { libc::dlsym(library, symbol.as_ptr()) };
        if address.is_null() { Err(format!("it has no function {name}")) } else { Ok(address) }
    };
    // SAFETY: every release has this function, with this type, and it gives a C string.
    let version = unsafe {
        let version: extern "C" fn() -> *const c_char = std::mem::transmute(find("mini_version")?);
        owned_text(version())
    };
    let mut parts = version.split('.').map(|part| part.parse::<u64>().ok());
    let (major, minor) = (MINI_VERSION_MAJOR, MINI_VERSION_MINOR);
    if parts.next().flatten() != Some(major) || parts.next().flatten() < Some(minor) {
        let needed = format!("{major}.{minor} or a later {major}.x");
        return Err(format!("it is version {version}, and this package needs {needed}"));
    }
    // SAFETY: a library of this version has the header's types, and nothing reads the table yet.
    unsafe { (&raw mut EXPORTS).write(MaybeUninit::new(Exports::find(find)?)) };
    // glibc allocates a thread's thread-locals at their first use, and aborts if it cannot. That
    // should not wait for a release, which may be the answer to a `MemoryError`.
    last_error();
    Ok(version)
}

/// A kind of handle that the library gives out.
pub trait Handle {
    /// # Safety
    /// The caller gives up the handle, which is not null.
    unsafe fn release(handle: *mut Self);
}

/// A handle that is released when dropped. It may be null, which the library refuses safely.
#[repr(transparent)]
pub struct Owned<T: Handle>(*mut T);
pub type List = Owned<mini_list>;

impl<T: Handle> Owned<T> {
    /// # Safety
    /// The caller gives up the handle.
    pub unsafe fn from_raw(handle: *mut T) -> Self {
        Owned(handle)
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.0 as usize
    }
}

impl<T: Handle> Default for Owned<T> {
    fn default() -> Self {
        Owned(null_mut())
    }
}

impl<T: Handle> Drop for Owned<T> {
    #[inline]
    fn drop(&mut self) {
        if !self.0.is_null() {
            // SAFETY: this owned the handle.
            unsafe { T::release(self.0) }
        }
    }
}

macro_rules! handles {
    ($($type:ty: $release:ident),*) => {$(
        impl Handle for $type {
            #[inline]
            unsafe fn release(handle: *mut Self) {
                // SAFETY: passed on from the caller.
                unsafe { (exports().$release)(handle) }
            }
        }
    )*};
}
handles!(
    mini_list: mini_list_release, mini_node: mini_node_release, mini_slice: mini_slice_release,
    mini_cursor: mini_cursor_release, mini_rng: mini_rng_release,
    mini_permutations: mini_permutations_release
);

/// What may be passed for a parameter of type `P`.
pub trait Argument<P> {
    fn pass(self) -> P;
}

/// For a pointer that the header lets be NULL.
pub struct Null;

/// The context of a callback that names this type.
pub struct Context<'a, T>(pub &'a T);

/// The length of the slice that is passed with it.
pub struct Count(pub usize);

macro_rules! arguments {
    ($([$($generics:tt)*] $type:ty => $parameter:ty: |$this:pat_param| $pass:expr;)*) => {$(
        impl<$($generics)*> $crate::host::library::Argument<$parameter> for $type {
            #[inline(always)]
            fn pass(self) -> $parameter {
                let $this = self;
                $pass
            }
        }
    )*};
}
arguments! {
    [] i64 => i64: |number| number;
    [] u32 => u32: |number| number;
    [] u64 => u64: |number| number;
    [] Count => usize: |count| count.0;
    [] &[u8] => *const c_char: |bytes| bytes.as_ptr().cast();
    [] &[i64] => *const i64: |numbers| numbers.as_ptr();
    [] f64 => f64: |number| number;
    [] &Obj => *mut c_void: |object| object.ptr().cast();
    [T] Context<'_, T> => *mut c_void: |context| std::ptr::from_ref(context.0).cast_mut().cast();
    [] &mini_ordering => *const mini_ordering: |ordering| ordering;
    [] &mut i64 => *mut i64: |number| number;
    [F] Option<F> => Option<F>: |callback| callback;
    [T] Null => *mut T: |_| null_mut();
    [T] Null => *const T: |_| std::ptr::null();
    [T: Handle] &Owned<T> => *mut T: |handle| handle.0;
    [T: Handle] &Owned<T> => *const T: |handle| handle.0;
    [T: Handle] Option<&Owned<T>> => *mut T: |handle| handle.map_or(null_mut(), |handle| handle.0);
}

/// What an export writes through its last parameter.
pub trait Output {
    /// The same bits, as a type that releases them.
    type Owned: Default;
}

impl<T: Handle> Output for *mut T {
    type Owned = Owned<T>;
}

impl Output for mini_value {
    type Owned = Value;
}

macro_rules! plain_outputs {
    ($($type:ty),*) => {$(impl Output for $type { type Owned = $type; })*};
}
plain_outputs!(bool, c_int, i64, u64, mini_span);

pub trait Call<Arguments> {
    type Result;
    fn call(self, arguments: Arguments) -> Self::Result;
}

pub trait Make<Arguments> {
    type Made;
    fn make(self, arguments: Arguments) -> Reply<Self::Made>;
}

macro_rules! arities {
    ($(($($name:ident: $argument:ident $parameter:ident),*))*) => {$(
        impl<R, $($parameter, $argument: Argument<$parameter>),*> Call<($($argument,)*)>
            for unsafe extern "C" fn($($parameter),*) -> R
        {
            type Result = R;

            #[inline(always)]
            fn call(self, ($($name,)*): ($($argument,)*)) -> R {
                // SAFETY: by the invariant.
                unsafe { self($($name.pass()),*) }
            }
        }

        impl<O: Output, $($parameter, $argument: Argument<$parameter>),*> Make<($($argument,)*)>
            for unsafe extern "C" fn($($parameter,)* *mut O) -> mini_status
        {
            type Made = O::Owned;

            #[inline(always)]
            fn make(self, ($($name,)*): ($($argument,)*)) -> Reply<O::Owned> {
                let mut made = O::Owned::default();
                // SAFETY: by the invariant, and the output has the layout of `O`.
                let status = unsafe { self($($name.pass(),)* (&raw mut made).cast()) };
                Reply { status, made }
            }
        }
    )*};
}
arities! {
    () (a: A P) (a: A P, b: B Q) (a: A P, b: B Q, c: C S) (a: A P, b: B Q, c: C S, d: D T)
    (a: A P, b: B Q, c: C S, d: D T, e: E U)
}

/// Calls an export.
macro_rules! call {
    ($name:ident($($argument:expr),*)) => {
        $crate::host::library::Call::call($crate::host::library::exports().$name, ($($argument,)*))
    };
}

/// Calls an export, and supplies its last parameter, which is an output.
macro_rules! make {
    ($name:ident($($argument:expr),*)) => {
        $crate::host::library::Make::make($crate::host::library::exports().$name, ($($argument,)*))
    };
}

#[must_use]
pub struct Reply<T> {
    pub status: mini_status,
    pub made: T,
}

impl From<mini_status> for Reply<()> {
    #[inline(always)]
    fn from(status: mini_status) -> Reply<()> {
        Reply { status, made: () }
    }
}

impl<T> Reply<T> {
    #[inline(always)]
    pub fn get(self) -> Res<T> {
        if self.status == MINI_OK { Ok(self.made) } else { Err(errors::failure(self.status)) }
    }

    /// None for `MINI_NONE`.
    #[inline(always)]
    pub fn found(self) -> Res<Option<T>> {
        self.unless(MINI_NONE)
    }

    #[inline(always)]
    pub fn unless(self, tolerated: mini_status) -> Res<Option<T>> {
        if self.status == tolerated { Ok(None) } else { self.get().map(Some) }
    }
}

impl Reply<Value> {
    /// For a call that peeks.
    #[inline(always)]
    pub fn lent(self) -> Result<Lent, mini_status> {
        let value = Lent::new(self.made);
        if self.status == MINI_OK { Ok(value) } else { Err(self.status) }
    }
}

#[inline(always)]
pub fn check(status: mini_status) -> Res<()> {
    Reply::from(status).get()
}

pub fn last_error() -> String {
    // SAFETY: it gives a C string.
    unsafe { owned_text(call!(mini_last_error())) }
}
