//! The text of reals and of quoted strings.
#![forbid(unsafe_code)]

use crate::error::Result;
use crate::memory::TextBuffer;

/// As Python's `repr`, less a trailing `.0`: the shortest digits that read back the same.
pub fn real_text(real: f64) -> TextBuffer<32> {
    if real.is_nan() {
        return TextBuffer::format(format_args!("nan"));
    }
    if real == 0.0 || real.is_infinite() || (1e-4..1e16).contains(&real.abs()) {
        return TextBuffer::format(format_args!("{real}"));
    }
    let plain = TextBuffer::<32>::format(format_args!("{real:e}"));
    let (digits, exponent) =
        str::from_utf8(&plain).ok().and_then(|text| text.split_once('e')).unwrap_or_default();
    let (sign, exponent) = exponent.strip_prefix('-').map_or(('+', exponent), |rest| ('-', rest));
    TextBuffer::format(format_args!("{digits}e{sign}{exponent:0>2}"))
}

/// Writes a string's bytes as they go between quotes. Valid UTF-8 stays as it is.
pub fn write_escaped(bytes: &[u8], mut write: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let needs_escape = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    for chunk in bytes.utf8_chunks() {
        for piece in chunk.valid().as_bytes().split_inclusive(needs_escape) {
            match piece.split_last() {
                Some((last, plain)) if needs_escape(last) => {
                    write(plain)?;
                    write(&escape(*last))?;
                }
                _ => write(piece)?,
            }
        }
        chunk.invalid().iter().try_for_each(|&byte| write(&escape(byte)))?;
    }
    Ok(())
}

fn escape(byte: u8) -> TextBuffer<4> {
    TextBuffer::format(format_args!("{}", byte.escape_ascii()))
}
