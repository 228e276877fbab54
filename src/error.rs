//! Errors that are made without allocating, and put into words only when the host asks.

mod class_names;

use crate::abi::*;
use crate::memory::NoMemory;
use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A status and its message. Each hole in the message takes the next detail.
///
/// | hole | detail | example |
/// |---|---|---|
/// | `{}`, `{unsigned}` | a number | -1 |
/// | `{index\|indices}` | a count | 1 index, 2 indices |
/// | `{kind}` | a kind, or `object_of_class` | a string, an object of class Point |
/// | `{class}` | the same, for an object | class Point |
#[derive(Debug)]
pub struct Cause {
    pub status: mini_status,
    pub message: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct Error {
    pub cause: &'static Cause,
    pub details: [i64; 2],
}

// Every fallible function returns one, so its size is a cost on hot paths.
const _: () = assert!(size_of::<Error>() == 24);

macro_rules! error {
    ($status:ident, $message:literal) => {
        $crate::error::error!($status, $message, 0, 0)
    };
    ($status:ident, $message:literal, $first:expr) => {
        $crate::error::error!($status, $message, $first, 0)
    };
    ($status:ident, $message:literal, $first:expr, $second:expr) => {
        $crate::error::Error {
            cause: &$crate::error::Cause { status: $crate::abi::$status, message: $message },
            details: [$first as i64, $second as i64],
        }
    };
}
pub(crate) use error;

/// Travels as an error, but is no failure and is not recorded.
pub const NOTHING: Error = error!(MINI_NONE, "nothing there");
pub const BUG: Error = error!(MINI_ERR_INTERNAL, "a bug in minilist: please report it");
pub const OVERFLOW: Error = error!(MINI_ERR_LIMIT, "the result does not fit a 64-bit integer");
pub const INDEX_ZERO: Error =
    error!(MINI_ERR_RANGE, "there is nothing at index 0: indices start at 1, and -1 is the last");
pub const TOO_DEEP: Error =
    error!(MINI_ERR_LIMIT, "values are nested more than {} deep", MINI_MAX_DEPTH);

impl Error {
    /// What a callback's status other than `MINI_OK` becomes.
    #[cold]
    pub fn from_callback(status: mini_status) -> Error {
        if status < 0 {
            // A cause of MINI_OK stands for "the status is the first detail".
            error!(MINI_OK, "a callback failed with status {}", status)
        } else {
            error!(MINI_ERR_CALLBACK, "a callback returned {}, which has no meaning here", status)
        }
    }

    pub fn status(&self) -> mini_status {
        match self.cause.status {
            MINI_OK => self.details[0] as mini_status,
            status => status,
        }
    }
}

impl From<NoMemory> for Error {
    fn from(_: NoMemory) -> Error {
        error!(MINI_ERR_MEMORY, "the allocator refused a request for memory")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.cause.message;
        for detail in self.details {
            let Some((before, hole)) = rest.split_once('{') else { break };
            let Some((style, after)) = hole.split_once('}') else { break };
            out.write_str(before)?;
            write_detail(out, style, detail)?;
            rest = after;
        }
        out.write_str(rest)
    }
}

/// The detail that stands for an object whose class has this name. The kind is its low byte.
pub fn object_of_class(name: &[u8]) -> i64 {
    class_names::keep(name) << u8::BITS | i64::from(MINI_KIND_OBJECT)
}

fn write_detail(out: &mut fmt::Formatter<'_>, style: &str, detail: i64) -> fmt::Result {
    if let Some((one, many)) = style.split_once('|') {
        return write!(out, "{detail} {}", if detail == 1 { one } else { many });
    }
    match (style, class_names::find(detail >> u8::BITS)) {
        ("kind", Some(name)) => write!(out, "an object of class {name}"),
        ("kind", None) => out.write_str(kind_name(detail as u8)),
        ("class", Some(name)) => write!(out, "class {name}"),
        ("class", None) => out.write_str("this class"),
        ("unsigned", _) => write!(out, "{}", detail as u64),
        _ => write!(out, "{detail}"),
    }
}

fn kind_name(kind: u8) -> &'static str {
    match kind {
        MINI_KIND_NIL => "nil",
        MINI_KIND_BOOL => "a boolean",
        MINI_KIND_INT => "an integer",
        MINI_KIND_REAL => "a real",
        MINI_KIND_POINTER => "a pointer",
        MINI_KIND_STRING => "a string",
        MINI_KIND_TUPLE => "a tuple",
        MINI_KIND_LIST => "a list",
        MINI_KIND_OBJECT => "an object",
        MINI_KIND_PERMUTATION => "a permutation",
        MINI_KIND_PAIR => "a pair",
        _ => "a lazy sequence",
    }
}

pub fn check_length(length: u128) -> Result<usize> {
    if length > MINI_MAX_LENGTH as u128 {
        return Err(error!(MINI_ERR_LIMIT, "the length would pass {}", MINI_MAX_LENGTH));
    }
    Ok(length as usize)
}

pub fn check_count(count: i64) -> Result<usize> {
    usize::try_from(count).map_err(|_| error!(MINI_ERR_RANGE, "count {} is negative", count))
}

pub fn check_flags(flags: u64, known: u64) -> Result<u64> {
    match flags & !known {
        0 => Ok(flags),
        unknown => Err(error!(MINI_ERR_ARGUMENT, "unknown flags {unsigned}", unknown)),
    }
}
