//! The model's values, and their C forms.

use super::c::*;
use std::ffi::{c_int, c_void};

/// Values of one variant order as their C forms do, and none of different variants are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Nil,
    Int(i64),
    /// This number and a half.
    Real(i32),
    /// Its twelve digits, so that strings share a long prefix.
    Text(u32),
}

impl Item {
    /// Most flavours give one kind, so that packed leaves are tested as much as mixed ones.
    pub fn pick(flavour: u8, seed: u64) -> Item {
        let noise = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        match if flavour % 16 == 15 { 11 + (noise >> 8) as u8 % 4 } else { flavour % 16 } {
            0..=7 | 11 => Item::Int(noise as i64 >> 54),
            8..=10 => Item::Int(noise as i64),
            12 => Item::Real(noise as i32 >> 16),
            13 => Item::Text((noise >> 52) as u32),
            _ => Item::Nil,
        }
    }

    pub fn read(value: mini_value) -> Item {
        match value.kind as u8 {
            MINI_KIND_NIL => Item::Nil,
            MINI_KIND_INT => Item::Int(value.bits as i64),
            MINI_KIND_REAL => Item::Real(f64::from_bits(value.bits).floor() as i32),
            MINI_KIND_STRING => {
                let mut length = 0;
                let bytes = mini_string_data(value, &mut length);
                // SAFETY: the string is alive, and has that many bytes.
                let digits = unsafe { std::slice::from_raw_parts(bytes, length) };
                Item::Text(
                    digits.iter().fold(0, |number, digit| number * 10 + u32::from(digit - b'0')),
                )
            }
            kind => panic!("kind {kind} was never stored"),
        }
    }

    /// Reads a value that a call gave, and releases it.
    pub fn consume(value: mini_value) -> Item {
        Item::read(Made(value).0)
    }

    pub fn make(self) -> Made {
        let plain = |kind: u8, bits: u64| mini_value { kind: kind.into(), bits };
        Made(match self {
            Item::Nil => plain(MINI_KIND_NIL, 0),
            Item::Int(int) => plain(MINI_KIND_INT, int as u64),
            Item::Real(whole) => plain(MINI_KIND_REAL, (f64::from(whole) + 0.5).to_bits()),
            Item::Text(number) => {
                let (digits, mut string) = (format!("{number:012}"), mini_value::default());
                assert_eq!(mini_string_new(digits.as_ptr(), digits.len(), &mut string), MINI_OK);
                string
            }
        })
    }
}

/// A value to release.
#[repr(transparent)]
pub struct Made(pub mini_value);

impl Drop for Made {
    fn drop(&mut self) {
        mini_release(self.0);
    }
}

pub unsafe extern "C" fn compare(
    _: *mut c_void,
    a: mini_value,
    b: mini_value,
    out: *mut c_int,
) -> mini_status {
    // SAFETY: the library lends `out`.
    unsafe { out.write(Item::read(a).cmp(&Item::read(b)) as c_int) };
    MINI_OK
}

/// Passes each index that is a multiple of the context's address.
pub unsafe extern "C" fn is_multiple(
    context: *mut c_void,
    _: mini_value,
    index: i64,
    out: *mut bool,
) -> mini_status {
    // SAFETY: the library lends `out`.
    unsafe { out.write(index % context.addr() as i64 == 0) };
    MINI_OK
}

/// Replaces each item that `is_multiple` passes with its index.
pub unsafe extern "C" fn index_multiples(
    context: *mut c_void,
    item: mini_value,
    index: i64,
    out: *mut mini_value,
) -> mini_status {
    let result = if index % context.addr() as i64 == 0 {
        Item::Int(index).make().0
    } else {
        mini_retain(item)
    };
    // SAFETY: the library lends `out`.
    unsafe { out.write(result) };
    MINI_OK
}
