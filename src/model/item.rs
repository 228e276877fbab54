//! The model's values, and their C forms.

use super::c::*;
use std::cmp::Ordering;
use std::ffi::{c_int, c_void};

/// Items order as their C forms do, where those have an order. None of different variants are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Nil,
    Int(i64),
    /// This number and a half.
    Real(i32),
    /// Its twelve digits, so that strings share a long prefix.
    Text(u32),
}

impl Ord for Item {
    fn cmp(&self, other: &Item) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Item) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Item {
    /// Items have a natural order if the first parts are equal.
    pub fn rank(self) -> (u8, i128) {
        match self {
            Item::Nil => (0, 0),
            Item::Int(int) => (1, 2 * i128::from(int)),
            Item::Real(whole) => (1, 2 * i128::from(whole) + 1),
            Item::Text(number) => (2, number.into()),
        }
    }

    /// Most flavours give one kind, so that packed leaves are tested as much as mixed ones.
    pub fn pick(flavour: u8, seed: u64) -> Item {
        let noise = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        match if flavour % 16 == 15 { 11 + (noise >> 8) as u8 % 4 } else { flavour % 16 } {
            7 => Item::Int(noise as i64 >> 62),
            0..=6 | 11 => Item::Int(noise as i64 >> 54),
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
                let (mut digits, mut string) = ([b'0'; 12], mini_value::default());
                digits.iter_mut().rev().fold(number, |rest, digit| {
                    *digit += (rest % 10) as u8;
                    rest / 10
                });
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

/// Passes each item whose entry is set in the `Vec<bool>` that is the context.
pub unsafe extern "C" fn is_marked(
    context: *mut c_void,
    _: mini_value,
    index: i64,
    out: *mut bool,
) -> mini_status {
    // SAFETY: the context is such a vector, and the library lends `out`.
    unsafe { out.write((&*context.cast::<Vec<bool>>())[index as usize - 1]) };
    MINI_OK
}

/// Gives each item's entry in the `Vec<Made>` that is the context.
pub unsafe extern "C" fn look_up(
    context: *mut c_void,
    _: mini_value,
    index: i64,
    out: *mut mini_value,
) -> mini_status {
    // SAFETY: the context is such a vector, and the library lends `out`.
    unsafe { out.write(mini_retain((&*context.cast::<Vec<Made>>())[index as usize - 1].0)) };
    MINI_OK
}

pub unsafe extern "C" fn itself(
    _: *mut c_void,
    item: mini_value,
    _: i64,
    out: *mut mini_value,
) -> mini_status {
    // SAFETY: the library lends `out`.
    unsafe { out.write(mini_retain(item)) };
    MINI_OK
}

pub fn context<T>(data: &T) -> *mut c_void {
    std::ptr::from_ref(data).cast_mut().cast()
}
