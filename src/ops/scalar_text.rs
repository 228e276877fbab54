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
        let shortest = TextBuffer::format(format_args!("{real}"));
        return even_on_a_tie(real, shortest, |places| {
            TextBuffer::format(format_args!("{real:.places$}"))
        });
    }
    let plain = even_on_a_tie(real, TextBuffer::format(format_args!("{real:e}")), |places| {
        TextBuffer::format(format_args!("{real:.places$e}"))
    });
    let (digits, exponent) =
        str::from_utf8(&plain).ok().and_then(|text| text.split_once('e')).unwrap_or_default();
    let (sign, exponent) = exponent.strip_prefix('-').map_or(('+', exponent), |rest| ('-', rest));
    TextBuffer::format(format_args!("{digits}e{sign}{exponent:0>2}"))
}

/// Of two shortest texts that are equally near, Rust takes the greater and Python the even one.
/// `rounded` gives the text with that many decimal places, and rounds ties to even.
fn even_on_a_tie(
    real: f64,
    shortest: TextBuffer<32>,
    rounded: impl FnOnce(usize) -> TextBuffer<32>,
) -> TextBuffer<32> {
    // A tie has at most 18 digits and ends in 5, which leaves it few binary places.
    const TIES_ARE_MULTIPLES_OF: f64 = 1.0 / (1 << 26) as f64;
    if shortest.len() < 16 || (real / TIES_ARE_MULTIPLES_OF).fract() != 0.0 {
        return shortest;
    }
    let fraction = shortest.iter().skip_while(|&&byte| byte != b'.').skip(1);
    let even = rounded(fraction.take_while(|byte| byte.is_ascii_digit()).count());
    let reads_back = str::from_utf8(&even).is_ok_and(|text| text.parse() == Ok(real));
    if reads_back { even } else { shortest }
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
