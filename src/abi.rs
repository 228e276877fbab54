//! The constants, structs and callback types of the C interface. Doc comments go into the header.
#![allow(non_camel_case_types)]

use std::ffi::{c_char, c_int, c_void};

/// What a call that can fail returns. Errors are negative.
pub type mini_status = i32;

/// Success.
pub const MINI_OK: mini_status = 0;
/// Nothing there: an empty list, no match, the end of an iteration.
pub const MINI_NONE: mini_status = 1;
/// An index, count or slice is outside the list.
pub const MINI_ERR_RANGE: mini_status = -1;
/// A value has the wrong kind, or two values have no order.
pub const MINI_ERR_TYPE: mini_status = -2;
/// A NULL handle, an unknown kind or flag, or another argument that is never valid.
pub const MINI_ERR_ARGUMENT: mini_status = -3;
/// A write to a constant list or pair.
pub const MINI_ERR_FROZEN: mini_status = -4;
/// A write to a list or pair that a call is part-way through.
pub const MINI_ERR_BUSY: mini_status = -5;
/// The node's element is gone.
pub const MINI_ERR_DETACHED: mini_status = -6;
/// The allocator refused.
pub const MINI_ERR_MEMORY: mini_status = -7;
/// Too long, too deep, endless, integer overflow, or no entropy from the system.
pub const MINI_ERR_LIMIT: mini_status = -8;
/// For callbacks to return. -1000 and below are also the host's.
pub const MINI_ERR_CALLBACK: mini_status = -9;
/// A bug in the library, caught before it reached the host.
pub const MINI_ERR_INTERNAL: mini_status = -10;

/// No value. `bits` is 0.
pub const MINI_KIND_NIL: u8 = 0;
/// `bits` is 0 or 1.
pub const MINI_KIND_BOOL: u8 = 1;
/// `bits` is an `int64_t`.
pub const MINI_KIND_INT: u8 = 2;
/// `bits` is a `double`.
pub const MINI_KIND_REAL: u8 = 3;
/// `bits` is a `void *` that the library never follows.
pub const MINI_KIND_POINTER: u8 = 4;
/// Immutable bytes. This kind and those after it are reference counted.
pub const MINI_KIND_STRING: u8 = 16;
/// A fixed number of values, immutable.
pub const MINI_KIND_TUPLE: u8 = 17;
/// `bits` is a `mini_list *`.
pub const MINI_KIND_LIST: u8 = 18;
/// Host data with a host class.
pub const MINI_KIND_OBJECT: u8 = 19;
/// The integers 1 to n, each once, immutable.
pub const MINI_KIND_PERMUTATION: u8 = 20;
/// A mutable head and a mutable, shareable tail.
pub const MINI_KIND_PAIR: u8 = 21;
/// A lazy sequence, perhaps endless.
pub const MINI_KIND_SEQ: u8 = 22;
pub(crate) const LAST_KIND: u8 = MINI_KIND_SEQ;

/// The bits of a string or object that hold the tag of a direct value. They are 0 in any other
/// counted value. See `mini_direct_register`.
pub const MINI_DIRECT_MASK: u64 = 7;

/// The most elements that a list, tuple or permutation holds, and the most bytes in a string.
pub const MINI_MAX_LENGTH: i64 = 1099511627776;
/// Setting weights or joining lists may not raise a column's total past this, 2 to the power of 62.
pub const MINI_MAX_WEIGHT: i64 = 4611686018427387904;
/// Each element has a weight in this many columns, which count from 0.
pub const MINI_WEIGHT_COLUMNS: u32 = 4;
/// The deepest nesting that compare, format, visit and copy follow. A chain of pairs is one level.
pub const MINI_MAX_DEPTH: i64 = 131072;
/// The most lazy sequences that may be stacked on one another.
pub const MINI_MAX_SEQ_DEPTH: i64 = 128;
/// The most bytes that one format, join or write call produces.
pub const MINI_MAX_FORMAT: i64 = 268435456;

/// Ordering flag: greatest first. Equal elements still keep their order.
pub const MINI_DESCENDING: u64 = 1;
/// Format flag: strings get quotes and escapes.
pub const MINI_FORMAT_QUOTED: u64 = 1;
/// Format flag: lists print as in Curv, with runs of characters as strings: `"ab"++[3,4]`.
pub const MINI_FORMAT_CHARACTER_RUNS: u64 = 2;
/// Range flag: the range is half-open.
pub const MINI_RANGE_EXCLUSIVE: u64 = 1;
/// Tuple flag: last item first.
pub const MINI_TUPLE_REVERSED: u64 = 1;

/// One of the six comparisons, `MINI_EQ` to `MINI_GE`.
pub type mini_relation = i32;
/// Equal.
pub const MINI_EQ: mini_relation = 1;
/// Not equal.
pub const MINI_NE: mini_relation = 2;
/// Less.
pub const MINI_LT: mini_relation = 3;
/// Less or equal.
pub const MINI_LE: mini_relation = 4;
/// Greater.
pub const MINI_GT: mini_relation = 5;
/// Greater or equal.
pub const MINI_GE: mini_relation = 6;

/// The C type of an array's numbers, `MINI_NUMBER_INT8` to `MINI_NUMBER_DOUBLE`.
pub type mini_number_type = i32;
/// An array of `int8_t`.
pub const MINI_NUMBER_INT8: mini_number_type = 1;
/// An array of `uint8_t`.
pub const MINI_NUMBER_UINT8: mini_number_type = 2;
/// An array of `int16_t`.
pub const MINI_NUMBER_INT16: mini_number_type = 3;
/// An array of `uint16_t`.
pub const MINI_NUMBER_UINT16: mini_number_type = 4;
/// An array of `int32_t`.
pub const MINI_NUMBER_INT32: mini_number_type = 5;
/// An array of `uint32_t`.
pub const MINI_NUMBER_UINT32: mini_number_type = 6;
/// An array of `int64_t`.
pub const MINI_NUMBER_INT64: mini_number_type = 7;
/// An array of `uint64_t`.
pub const MINI_NUMBER_UINT64: mini_number_type = 8;
/// An array of `float`.
pub const MINI_NUMBER_FLOAT: mini_number_type = 9;
/// An array of `double`.
pub const MINI_NUMBER_DOUBLE: mini_number_type = 10;

/// A value of any kind, passed in two registers. All zero is nil.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct mini_value {
    pub kind: u64,
    pub bits: u64,
}

/// Allocates (`block` NULL), resizes, and frees (`new_size` 0), aligned as malloc is. It is
/// thread-safe, never calls the library, and keeps the old block when it refuses a resize.
pub type mini_alloc_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        block: *mut c_void,
        old_size: usize,
        new_size: usize,
    ) -> *mut c_void,
>;
/// Sees one item. `MINI_NONE` ends the visit early, and the call then returns `MINI_OK`.
pub type mini_visit_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, item: mini_value, index: i64) -> mini_status>;
/// Says whether an item passes.
pub type mini_test_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        item: mini_value,
        index: i64,
        out: *mut bool,
    ) -> mini_status,
>;
/// Makes a value from an item. `*out` passes to the library: retain `item` to return it.
pub type mini_map_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        item: mini_value,
        index: i64,
        out: *mut mini_value,
    ) -> mini_status,
>;
/// Sets `*out` below, to or above 0 as `a` comes before, with or after `b`.
pub type mini_compare_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        a: mini_value,
        b: mini_value,
        out: *mut c_int,
    ) -> mini_status,
>;
/// Combines the result so far with an item. `total` comes first in folds from either side.
pub type mini_fold_fn = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        total: mini_value,
        item: mini_value,
        index: i64,
        out: *mut mini_value,
    ) -> mini_status,
>;
/// Makes the state for one reading of a generator.
pub type mini_start_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, out: *mut mini_value) -> mini_status>;
/// Takes the next piece of formatted text, which has no NUL after it.
pub type mini_write_fn = Option<
    unsafe extern "C" fn(context: *mut c_void, bytes: *const c_char, length: usize) -> mini_status,
>;
/// Frees host data, once, on the thread that releases the last reference. It may call the library.
pub type mini_destroy_fn = Option<unsafe extern "C" fn(data: *mut c_void)>;
/// Takes one reference that an object holds. See `mini_class`.
pub type mini_report_fn =
    Option<unsafe extern "C" fn(context: *mut c_void, held: mini_value) -> mini_status>;

/// How to order elements. NULL, or all zero, is natural order, ascending. With a `key`, keys are
/// compared in place of elements. Both functions get `context`. Flag: `MINI_DESCENDING`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct mini_ordering {
    pub compare: mini_compare_fn,
    pub key: mini_map_fn,
    pub context: *mut c_void,
    pub flags: u64,
}

/// Callbacks that take their values by pointer, for a host that cannot take a struct by value. It
/// is the `context` of the functions in `mini_adaptors`, and each member gets it as its `context`
/// too. Every member after `size` may be NULL. The pointers to values are lent for the one call.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct mini_callbacks {
    /// `sizeof(mini_callbacks)`. Members past this size count as NULL.
    pub size: usize,
    /// The host's own. The library never reads it.
    pub data: *mut c_void,
    /// As `mini_visit_fn`.
    pub visit: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            item: *const mini_value,
            index: i64,
        ) -> mini_status,
    >,
    /// As `mini_test_fn`.
    pub test: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            item: *const mini_value,
            index: i64,
            out: *mut bool,
        ) -> mini_status,
    >,
    /// As `mini_map_fn`.
    pub map: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            item: *const mini_value,
            index: i64,
            out: *mut mini_value,
        ) -> mini_status,
    >,
    /// As `mini_compare_fn`.
    pub compare: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            a: *const mini_value,
            b: *const mini_value,
            out: *mut c_int,
        ) -> mini_status,
    >,
    /// As `mini_fold_fn`.
    pub fold: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            total: *const mini_value,
            item: *const mini_value,
            index: i64,
            out: *mut mini_value,
        ) -> mini_status,
    >,
}

/// Ordinary callbacks, each of which calls the member of the same name in the `mini_callbacks` that
/// is its `context`. If that member or the context is NULL, it gives `MINI_ERR_ARGUMENT`.
#[repr(C)]
pub struct mini_adaptors {
    /// Calls `visit`.
    pub visit: mini_visit_fn,
    /// Calls `test`.
    pub test: mini_test_fn,
    /// Calls `map`. It also serves as a key and as a generator.
    pub map: mini_map_fn,
    /// Calls `compare`.
    pub compare: mini_compare_fn,
    /// Calls `fold`.
    pub fold: mini_fold_fn,
}

/// What the library may do with a host's objects. It must outlive them, unchanged, and its
/// address is its identity. Every member after `size` may be NULL.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct mini_class {
    /// `sizeof(mini_class)`. Members past this size count as NULL.
    pub size: usize,
    /// Printed as `<name>` if there is no `write`.
    pub name: *const c_char,
    /// Frees the data, and releases the values that it holds.
    pub destroy: mini_destroy_fn,
    /// Orders two objects of this class, three-way. Without it they have no order.
    pub compare: Option<
        unsafe extern "C" fn(a: *mut c_void, b: *mut c_void, out: *mut c_int) -> mini_status,
    >,
    /// Equality, where that is not `compare` giving 0. With neither, it is identity.
    pub equal:
        Option<unsafe extern "C" fn(a: *mut c_void, b: *mut c_void, out: *mut bool) -> mini_status>,
    /// Gives equal objects the same number, which makes `mini_items_unique` linear.
    pub hash: Option<unsafe extern "C" fn(data: *mut c_void, out: *mut u64) -> mini_status>,
    /// Passes the object's text to `write`, with `context`. `flags` are the format flags.
    pub write: Option<
        unsafe extern "C" fn(
            data: *mut c_void,
            flags: u64,
            write: mini_write_fn,
            context: *mut c_void,
        ) -> mini_status,
    >,
    /// Calls `report`, with `context`, once for each reference that `destroy` would release,
    /// so that `mini_collect` can see cycles. It must not change what any object holds.
    pub trace: Option<
        unsafe extern "C" fn(
            data: *mut c_void,
            report: mini_report_fn,
            context: *mut c_void,
        ) -> mini_status,
    >,
}

/// How the library uses a host's direct values. It must stay as it is, at one address, for as long
/// as the library is in use. `retain`, `release` and `bytes` are called in the middle of changes,
/// on whichever thread uses the value. They cannot fail, and must not call the library.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct mini_direct {
    /// `sizeof(mini_direct)`.
    pub size: usize,
    /// Adds a reference.
    pub retain: Option<unsafe extern "C" fn(data: *mut c_void)>,
    /// Gives up a reference. If that is the last, and destroying the data could call the library,
    /// it puts the data aside for this thread's `destroy_next`, and returns true.
    pub release: Option<unsafe extern "C" fn(data: *mut c_void) -> bool>,
    /// Destroys one of those that this thread has put aside, or returns false if none is left. It
    /// runs when a destructor would, and may call the library.
    pub destroy_next: Option<unsafe extern "C" fn() -> bool>,
    /// The class of the direct objects, or NULL if there are none. Its `destroy` and `trace` are not
    /// called for them.
    pub object_class: *const mini_class,
    /// Gives a direct string's bytes, which have a NUL after them, and sets `*length`. They must not
    /// move or change while the string has a reference. A host that has shut down may return NULL,
    /// and the string then reads as empty. Leave this member NULL if there are no direct strings.
    pub bytes: Option<unsafe extern "C" fn(data: *mut c_void, length: *mut usize) -> *const c_char>,
}

/// Counts a run of one host's direct values in one call. `bits` are the values' own, with the tag. It
/// does for each what `retain` does, or with `is_release` what `release` does, and then returns true
/// if it has put any aside.
pub type mini_count_fn =
    Option<unsafe extern "C" fn(bits: *const u64, count: usize, is_release: bool) -> bool>;

/// Consecutive elements of a list, lent while `*changes` keeps its value and the list lives.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct mini_span {
    /// The `bits` of each element.
    pub bits: *const u64,
    /// The `kind` of each element, or NULL if every one has `kind`.
    pub kinds: *const u8,
    /// The kind of them all, if `kinds` is NULL.
    pub kind: u64,
    /// How many there are.
    pub count: i64,
    /// A counter, valid while the list lives, that moves when the span may be out of date.
    pub changes: *const u64,
    /// NULL, or a second counter, which may be read only while `*changes` keeps its value. While
    /// both keep theirs, no element follows these.
    pub appends: *const u32,
}
