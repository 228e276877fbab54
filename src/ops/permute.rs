//! Permutations: making and applying them, shuffling, and stepping through all of them.
#![forbid(unsafe_code)]

use super::random::Rng;
use crate::cpu::keep_scalar;
use crate::error::{Error, Result, error};
use crate::list::List;
use crate::memory::Buffer;
use crate::seq::{Demand, Reader};
use crate::value::{Permutation, Value};

fn too_many_indices(length: usize) -> Error {
    match length {
        0 | 1 => error!(MINI_ERR_ARGUMENT, "there are too many indices for a list of {}", length),
        _ => error!(MINI_ERR_ARGUMENT, "there are more than {} indices", length),
    }
}

/// Reads indices, and checks that they are 1 to n, each once. `length` is n, if a list sets it.
fn read_positions(indices: &Value, length: Option<usize>) -> Result<Buffer<u64>> {
    let (mut reader, mut positions) = (Reader::open(indices, Demand::Whole)?, Buffer::new());
    reader.each(|index, _| {
        if length == Some(positions.len()) {
            return Err(too_many_indices(positions.len()));
        }
        Ok(positions.push((index.expect_int()? as u64).wrapping_sub(1))?)
    })?;
    if let Some(length) = length.filter(|&length| length != positions.len()) {
        return Err(error!(
            MINI_ERR_ARGUMENT,
            "{index|indices} cannot permute a list of {}",
            positions.len(),
            length
        ));
    }
    let (len, mut seen) = (positions.len(), Buffer::filled(positions.len(), false)?);
    for &position in positions.iter() {
        let index = position.wrapping_add(1);
        let mark = seen
            .get_mut(position as usize)
            .ok_or(error!(MINI_ERR_ARGUMENT, "{} is outside a permutation of {}", index, len))?;
        if std::mem::replace(mark, true) {
            return Err(error!(MINI_ERR_ARGUMENT, "{} comes twice in a permutation", index));
        }
    }
    Ok(positions)
}

pub fn permutation(indices: &Value) -> Result<Permutation> {
    let positions = read_positions(indices, None)?;
    Permutation::collect(positions.len(), positions.iter().map(|&position| position as i64 + 1))
}

pub fn invert(permutation: &Permutation) -> Result<Permutation> {
    let mut inverse = Buffer::filled(permutation.items().len(), 0)?;
    permutation
        .items()
        .iter()
        .zip(1..)
        .for_each(|(&index, place)| inverse[index as usize - 1] = place);
    Permutation::collect(inverse.len(), inverse.iter().copied())
}

pub fn permute(list: &List, indices: &Value) -> Result<()> {
    list.check_writable()?;
    let reading = list.read();
    let positions = read_positions(indices, Some(reading.len()))?;
    drop(reading);
    list.permute(&positions)
}

/// Fisher and Yates's shuffle, or with `single_cycle` Sattolo's, in which no item stays put.
pub fn shuffle(list: &List, rng: &mut Rng, single_cycle: bool) -> Result<()> {
    list.check_writable()?;
    let mut mix = |items: &mut [u64]| {
        for last in (1..items.len()).rev() {
            items.swap(last, rng.below(last as u64 + u64::from(!single_cycle)) as usize);
        }
        Ok(())
    };
    if list.packed_kind(0).is_some() {
        return list.rearrange_bits(mix);
    }
    let mut positions = Buffer::collect((0..list.len()).map(|position| position as u64))?;
    mix(&mut positions)?;
    list.permute(&positions)
}

/// No one can step through the permutations of more elements than this, so no more are counted.
const COUNTED: usize = 32;

/// Steps a list through its permutations with one swap each, in QuickPerm's countdown order.
pub struct Permutations {
    list: List,
    len: usize,
    /// How many swaps each position has left before it starts again.
    countdown: [u8; COUNTED],
    has_begun: bool,
}

impl Permutations {
    pub fn new(list: &List) -> Result<Permutations> {
        list.check_writable()?;
        let countdown = std::array::from_fn(|position| position as u8);
        Ok(Permutations { list: list.clone(), len: list.len(), countdown, has_begun: false })
    }

    /// Returns false after the last.
    pub fn advance(&mut self) -> Result<bool> {
        self.list.check_writable()?;
        if self.list.len() != self.len {
            return Err(error!(
                MINI_ERR_RANGE,
                "the list's length has changed from {} to {}",
                self.len,
                self.list.len()
            ));
        }
        if !std::mem::replace(&mut self.has_begun, true) {
            return Ok(true);
        }
        let Some(high) = (1..self.len.min(COUNTED)).find(|&position| self.countdown[position] > 0)
        else {
            return Ok(false);
        };
        let left = self.countdown[high] - 1;
        self.list.swap(if high % 2 == 1 { i64::from(left) + 1 } else { 1 }, high as i64 + 1)?;
        self.countdown[high] = left;
        for position in 1..high {
            self.countdown[position] = position as u8;
            keep_scalar();
        }
        Ok(true)
    }
}
