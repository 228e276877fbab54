//! Strings and formatting

use super::prelude::*;
use super::value::map_values;
use crate::error::error;
use crate::memory::Buffer;
use crate::ops::format::Formatter;
use crate::value::{Text, Value, View};

/// Makes a string from a copy of `length` bytes, which may include NULs. One ASCII character
/// allocates nothing.
/// Cost: O(length).
#[unsafe(no_mangle)]
pub extern "C" fn mini_string_new(
    bytes: In<c_char>,
    length: Count,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || Text::from_bytes(bytes.bytes(length)?))
}

/// Lends a string's bytes, which have a NUL after them, and sets `*length` unless it is NULL.
/// NULL and 0 for another kind.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_string_data(string: InValue, length: MaybeOut<usize>) -> *const c_char {
    let (first, len) = match string.lend().as_deref().map(Value::view) {
        Ok(View::String(text)) => text.raw_parts(),
        _ => Default::default(),
    };
    length.set(len);
    first.cast()
}

/// Makes `count` strings from `bytes`, where they lie end to end with the given `lengths`.
/// For bindings, in which each call is dear.
/// Cost: linear in the count and the bytes.
#[unsafe(no_mangle)]
pub extern "C" fn mini_string_new_many(
    bytes: In<c_char>,
    lengths: In<usize>,
    count: Count,
    out: OutArray<mini_value>,
) -> mini_status {
    let out = out.of(count);
    answer(out, || {
        out.fill(Buffer::try_collect(bytes.pieces(lengths.array(count)?)?.map(Text::from_bytes))?)
    })
}

/// Makes one string of the bytes of `count` values, end to end, and gives each one's length. A
/// value of another kind has none. For bindings, in which each call is dear.
/// Cost: linear in the count and the bytes.
#[unsafe(no_mangle)]
pub extern "C" fn mini_string_read_many(
    values: In<InValue>,
    count: Count,
    lengths: OutArray<usize>,
    out: Out<mini_value>,
) -> mini_status {
    let lengths = lengths.of(count);
    answer((lengths, out), || {
        let pieces = map_values(values, count, |value| value.bytes().unwrap_or_default())?;
        let total = pieces.iter().try_fold(0_usize, |total, piece| total.checked_add(piece.len()));
        let total = total.ok_or(error!(MINI_ERR_LIMIT, "the strings are too long"))?;
        let joined = Text::collect(total, pieces.iter().flat_map(|piece| piece.iter().copied()))?;
        Ok((lengths.fill(pieces.iter().map(|piece| piece.len()))?, joined))
    })
}

/// Makes a string of a value: `[1, 2.5, a, nil, true, (1, 2)]`, a permutation `<3 1 2>`, pairs
/// `~[1, 2]` or `~[1 | 2]`, and a list that holds itself `[1, >1]<1`. A lazy sequence is not run,
/// and prints as `<sequence>`. Flags: `MINI_FORMAT_QUOTED`, `MINI_FORMAT_CHARACTER_RUNS`.
/// Errors: `MINI_ERR_LIMIT` past `MINI_MAX_DEPTH` or `MINI_MAX_FORMAT`.
/// Cost: linear in the text.
#[unsafe(no_mangle)]
pub extern "C" fn mini_format(value: InValue, flags: u64, out: Out<mini_value>) -> mini_status {
    answer(out, || {
        let mut formatter = Formatter::new(flags, None)?;
        formatter.format(&value.keep()?)?;
        formatter.into_string()
    })
}

/// As `mini_format`, but passes the text to `write`, in pieces. After a failure some may have gone.
/// Cost: linear in the text.
#[unsafe(no_mangle)]
pub extern "C" fn mini_write(
    value: InValue,
    flags: u64,
    write: mini_write_fn,
    context: Context,
) -> mini_status {
    call(|| Formatter::new(flags, Some(context.bind(write)?))?.format(&value.keep()?))
}

/// Makes a string of the items, each as `mini_format` gives it, with a separator of `length` bytes
/// between them. With no separator and no flags, it turns characters back into a string.
/// Errors: as `mini_format`.
/// Cost: linear in the text.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_join(
    items: InValue,
    separator: In<c_char>,
    length: Count,
    flags: u64,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        let mut formatter = Formatter::new(flags, None)?;
        formatter.join(&items.keep()?, Text::from_bytes(separator.bytes(length)?)?.items())?;
        formatter.into_string()
    })
}

/// As `mini_items_join`, but passes the text to `write`, in pieces.
/// Cost: linear in the text.
#[unsafe(no_mangle)]
pub extern "C" fn mini_items_write(
    items: InValue,
    separator: In<c_char>,
    length: Count,
    flags: u64,
    write: mini_write_fn,
    context: Context,
) -> mini_status {
    call(|| {
        let mut formatter = Formatter::new(flags, Some(context.bind(write)?))?;
        formatter.join(&items.keep()?, Text::from_bytes(separator.bytes(length)?)?.items())
    })
}
