//! Sorting positions by 64-bit ranks, stably.
#![forbid(unsafe_code)]

use super::radix;
use crate::cpu::accelerated;
use crate::error::Result;
use crate::memory::Buffer;

/// Every position, in the order of its rank.
pub fn by_rank(ranks: &[u64]) -> Result<Buffer<u64>> {
    let (mut words, all) = (Buffer::filled(ranks.len(), 0)?, ranks.iter().copied());
    let packing = Packing::new(accelerated(|| bounds(all)), ranks.len());
    words
        .iter_mut()
        .zip(ranks)
        .zip(0..)
        .for_each(|((word, &rank), at)| *word = packing.pack(rank, at));
    packing.sort(&mut words, ranks).map(|()| words)
}

pub fn sort_by_rank(positions: &mut [u64], ranks: &[u64]) -> Result<()> {
    let (least, most) = bounds(positions.iter().map(|&at| ranks[at as usize]));
    if least >= most {
        return Ok(());
    }
    let packing = Packing::new((least, most), ranks.len());
    positions.iter_mut().for_each(|at| *at = packing.pack(ranks[*at as usize], *at));
    packing.sort(positions, ranks)
}

#[inline]
fn bounds(ranks: impl Iterator<Item = u64>) -> (u64, u64) {
    ranks.fold((u64::MAX, 0), |(least, most), rank| (least.min(rank), most.max(rank)))
}

/// Puts a position in one word with as much of its rank as fits.
#[derive(Clone, Copy)]
struct Packing {
    least: u64,
    /// Bits of a position.
    width: u32,
    /// Low bits of a rank that do not fit.
    lost: u32,
}

impl Packing {
    fn new((least, most): (u64, u64), len: usize) -> Packing {
        let width = len.next_power_of_two().ilog2();
        Packing {
            least,
            width,
            lost: width.saturating_sub(most.saturating_sub(least).leading_zeros()),
        }
    }

    #[inline]
    fn pack(self, rank: u64, position: u64) -> u64 {
        (rank - self.least) >> self.lost << self.width | position
    }

    /// Leaves bare positions. Those that tie go round again, with ranks that lie closer together.
    fn sort(self, words: &mut [u64], ranks: &[u64]) -> Result<()> {
        radix::sort(words, move |&word| word.wrapping_shr(self.width))?;
        let (mask, mut start) = ((1 << self.width) - 1, 0);
        let unpack = |words: &mut [u64]| words.iter_mut().for_each(|word| *word &= mask);
        while self.lost > 0
            && let Some(gap) = words[start..].windows(2).position(|two| two[0] ^ two[1] <= mask)
        {
            let (first, rest) = (start + gap, &words[start + gap..]);
            let end = first + rest.iter().take_while(|&word| word ^ rest[0] <= mask).count();
            unpack(&mut words[start..end]);
            sort_by_rank(&mut words[first..end], ranks)?;
            start = end;
        }
        unpack(&mut words[start..]);
        Ok(())
    }
}
