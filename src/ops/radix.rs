//! A stable radix sort on 64-bit keys.
//!
//! Keys are taken as distances from the least, so only the bits in which they differ are looked at.
//! A long input is split into buckets of even size, whatever its distribution. A bucket that fits the
//! cache is sorted on enough of its top bits that few keys tie, and an insertion sort settles those.
#![forbid(unsafe_code)]

use crate::cpu::accelerated;
use crate::error::Result;
use crate::memory::Buffer;

/// Up to this length, insertion sort is quicker.
const SHORT: usize = 24;
/// Up to this length, a part and its scratch fit the second-level cache.
const CACHED: usize = 1 << 15;
/// Such a part is sorted on this many more bits than its length has.
const SPARE_BITS: u32 = 5;
/// A longer part is split by its top bits, at most this many.
const SPLIT_BITS: u32 = 16;
/// It aims for buckets of this length, unless that would make more than about `MOST_BUCKETS`.
const BUCKET: usize = 4096;
const MOST_BUCKETS: usize = 512;
/// One item in this many is looked at to choose the digits.
const SAMPLE_STEP: usize = 256;
/// About this many pairs are looked at to choose how many bits a short part is sorted on.
const PAIRS: usize = 16;
/// Items that are dealt together.
const BATCH: usize = 8;

pub fn sort<T: Copy + Default>(items: &mut [T], key: impl Fn(&T) -> u64 + Copy) -> Result<()> {
    if items.len() <= SHORT {
        (1..items.len()).for_each(|next| _ = insert(items, next, key));
    } else if items.is_sorted_by(|a, b| key(a) > key(b)) {
        items.reverse();
    } else if !items.is_sorted_by_key(key) {
        Sort::new(items.len(), key)?.in_place(items)?;
    }
    Ok(())
}

/// The ranks of the words, in order. A long input is dealt straight from its
/// pieces, since a second array of its size would be slow to get from the system.
pub fn sorted_ranks(pieces: &[&[u64]], rank: impl Fn(&u64) -> u64 + Copy) -> Result<Buffer<u64>> {
    let (len, ranks) = (total(pieces), || pieces.iter().copied().flatten().map(rank));
    if len > CACHED && !ranks().is_sorted() && !ranks().is_sorted_by(|a, b| a > b) {
        return Sort::new(len, itself)?.by_buckets(pieces, rank);
    }
    let mut copy = Buffer::with_capacity(len)?;
    pieces.iter().for_each(|piece| copy.fill_up(piece.iter().map(rank)));
    sort(&mut copy, itself).map(|()| copy)
}

fn total<T>(pieces: &[&[T]]) -> usize {
    pieces.iter().map(|piece| piece.len()).sum()
}

fn itself<T: Copy>(item: &T) -> T {
    *item
}

fn wanted_bits(len: usize) -> u32 {
    len.ilog2() + SPARE_BITS
}

/// Moves an item back to its place among the sorted ones before it, but `SHORT` places at most.
/// Returns false if it stopped there.
#[inline]
fn insert<T: Copy>(items: &mut [T], next: usize, key: impl Fn(&T) -> u64) -> bool {
    let (item, mut hole) = (items[next], next);
    while hole > next.saturating_sub(SHORT) && key(&items[hole - 1]) > key(&item) {
        items[hole] = items[hole - 1];
        hole -= 1;
    }
    items[hole] = item;
    next - hole < SHORT
}

/// The top bits of the distances from the least of some keys.
#[derive(Clone, Copy)]
struct Top {
    least: u64,
    /// How many bits those are, and how many are below them.
    bits: u32,
    shift: u32,
}

impl Top {
    /// Every bit in which the keys differ.
    fn of<T>(pieces: &[&[T]], key: impl Fn(&T) -> u64) -> Top {
        let (least, most) = pieces.iter().fold((i64::MAX, i64::MIN), |bounds, piece| {
            // They are compared as signed numbers, for which there are vector instructions.
            let signed = piece.iter().map(|item| (key(item) ^ 1 << 63) as i64);
            accelerated(
                #[inline(always)]
                || signed.fold(bounds, |(least, most), it| (least.min(it), most.max(it))),
            )
        });
        let bits = u64::BITS - most.abs_diff(least).leading_zeros();
        Top { least: least as u64 ^ 1 << 63, bits, shift: 0 }
    }

    /// Leaves out all but the highest `count` of its bits.
    fn first(self, count: u32) -> Top {
        let bits = self.bits.min(count);
        Top { bits, shift: self.shift + self.bits - bits, ..self }
    }

    fn digit(self, key: u64) -> usize {
        (key.wrapping_sub(self.least) >> self.shift) as usize
    }
}

/// Estimates how many top bits are the same in a good part of the keys, as the exponents of reals are.
/// Sorting on those bits settles little. It looks at a few pairs, and ignores the two most alike.
fn shared_bits<T>(items: &[T], key: impl Fn(&T) -> u64, all: Top) -> u32 {
    let mut most = [0; 3];
    for pair in items.chunks_exact((items.len() / PAIRS).max(2)) {
        let differing = all.digit(key(&pair[0])) ^ all.digit(key(&pair[pair.len() - 1]));
        let mut shared = differing.checked_ilog2().map_or(0, |highest| all.bits - 1 - highest);
        most.iter_mut().for_each(|kept| (*kept, shared) = (shared.max(*kept), shared.min(*kept)));
    }
    most[2]
}

/// A digit of `bits` bits that grows with the logarithm of a distance, as a real number's top bits do.
fn logarithmic_digit(distance: u64, bits: u32) -> usize {
    let (zeros, fraction) = ((distance | 1).leading_zeros(), bits - u64::BITS.ilog2());
    // The leading 1 carries into the exponent, which keeps a distance of 0 apart from one of 1.
    let scaled = (u64::from(63 - zeros) << fraction) + (distance << zeros >> (63 - fraction));
    (scaled as usize).min((1 << bits) - 1)
}

/// Converts each item, and moves it to the next place of its bucket. `places` has a power of two of them.
#[inline(always)]
fn deal<T: Copy>(
    from: &[T],
    convert: impl Fn(&T) -> T,
    to: &mut [T],
    places: &mut [usize],
    bucket: impl Fn(&T) -> usize,
) {
    let Some(mask) = places.len().checked_sub(1) else { return };
    let mut claim = |item: &T| {
        let next = &mut places[bucket(item) & mask];
        std::mem::replace(next, *next + 1)
    };
    // A few places at a time are found before any is written. Otherwise, once keys repeat, the
    // processor holds each read of a place until it knows where the last item went.
    let (batches, rest) = from.as_chunks::<BATCH>();
    for batch in batches {
        let (mut batch, mut claimed) = (*batch, [0; BATCH]);
        batch.iter_mut().for_each(|item| *item = convert(item));
        claimed.iter_mut().zip(&batch).for_each(|(place, item)| *place = claim(item));
        claimed.into_iter().zip(batch).for_each(|(place, item)| to[place] = item);
    }
    rest.iter().map(convert).for_each(|item| to[claim(&item)] = item);
}

fn counts_to_places(counts: &mut [usize]) {
    counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
}

struct Sort<T, K> {
    key: K,
    /// For a part that fits the cache. Every such part uses the same, so that stays in the cache too.
    scratch: Buffer<T>,
    counts: Buffer<usize>,
}

impl<T: Copy + Default, K: Fn(&T) -> u64 + Copy> Sort<T, K> {
    fn new(len: usize, key: K) -> Result<Self> {
        let cached = len.min(CACHED);
        let counts = Buffer::filled(2 << wanted_bits(cached).div_ceil(2), 0)?;
        Ok(Sort { key, scratch: Buffer::filled(cached, T::default())?, counts })
    }

    fn in_place(&mut self, items: &mut [T]) -> Result<()> {
        if items.len() <= CACHED {
            self.cached(items);
        } else if !items.is_sorted_by_key(self.key) {
            let sorted = self.by_buckets(&[items], itself)?;
            items.copy_from_slice(&sorted);
        }
        Ok(())
    }

    /// Converts items, and sorts them. Their keys are not all equal. The recursion is shallow, since a
    /// bucket is several times shorter than the whole, or else has only one digit.
    fn by_buckets(
        &mut self,
        pieces: &[&[T]],
        convert: impl Fn(&T) -> T + Copy,
    ) -> Result<Buffer<T>> {
        let (key, len) = (self.key, total(pieces));
        let bits = SPLIT_BITS.min(len.ilog2() - 3);
        let top = Top::of(pieces, |item| key(&convert(item))).first(bits);
        // Sizes and counts often crowd near the least, where even digits would not split them.
        let sample = pieces.iter().flat_map(|piece| piece.iter().step_by(SAMPLE_STEP)).map(convert);
        let crowded = sample.filter(|item| top.digit(key(item)) == 0).count();
        let (mut dealt, ends) = if top.shift > 0 && crowded * SAMPLE_STEP > len / 4 {
            Self::split(pieces, convert, bits, move |item| {
                logarithmic_digit(key(item).wrapping_sub(top.least), bits)
            })
        } else {
            Self::split(pieces, convert, top.bits, move |item| top.digit(key(item)))
        }?;
        let mut ends = ends.into_iter().take_while(|&end| end > 0);
        ends.try_fold(0, |start, end| self.in_place(&mut dealt[start..end]).map(|()| end))?;
        Ok(dealt)
    }

    /// Deals the items into buckets of neighbouring digits. It also gives each one's end, and then zeros.
    fn split(
        pieces: &[&[T]],
        convert: impl Fn(&T) -> T + Copy,
        bits: u32,
        digit: impl Fn(&T) -> usize + Copy,
    ) -> Result<(Buffer<T>, Buffer<usize>)> {
        let (len, mask) = (total(pieces), (1 << bits) - 1);
        let mut counts = Buffer::filled(mask + 1, 0)?;
        for piece in pieces {
            let counts = &mut counts[..=mask];
            accelerated(
                #[inline(always)]
                move || piece.iter().for_each(|item| counts[digit(&convert(item)) & mask] += 1),
            );
        }
        // Any two neighbouring buckets have more than `aim` between them, which limits their number.
        let aim = BUCKET.max(len.div_ceil(MOST_BUCKETS));
        let (mut places, mut last) = (Buffer::filled(4 * MOST_BUCKETS, 0)?, 0);
        let buckets = Buffer::collect(counts.iter().map(|&count| {
            last += usize::from(count > 0 && places[last] > 0 && places[last] + count > aim);
            places[last] += count;
            last as u16
        }))?;
        counts_to_places(&mut places[..=last]);
        let mut dealt = Buffer::filled(len, T::default())?;
        for piece in pieces {
            let (buckets, to, places) = (&buckets[..=mask], &mut dealt[..], &mut places[..]);
            accelerated(
                #[inline(always)]
                move || deal(piece, convert, to, places, |item| buckets[digit(item) & mask].into()),
            );
        }
        Ok((dealt, places))
    }

    /// Sorts a part that fits the cache.
    fn cached(&mut self, items: &mut [T]) {
        let (key, round) = (self.key, wanted_bits(items.len()));
        let all = Top::of(&[items], key);
        let rounds = 1 + shared_bits(items, key, all).saturating_sub(SPARE_BITS).div_ceil(round);
        let top = all.first(rounds * round);
        // The lowest bits go first. A round keeps the order of the items that tie in it.
        for below in (0..top.bits).step_by(round as usize) {
            let bits = round.min(top.bits - below);
            self.by_digits(items, Top { bits, shift: top.shift + below, ..top });
        }
        if top.shift > 0 {
            self.settle_ties(items, top);
        }
    }

    /// Sorts on the lowest `top.bits` bits of the digits, half of those in each of two passes.
    fn by_digits(&mut self, items: &mut [T], top: Top) {
        let key = self.key;
        let scratch = &mut self.scratch[..items.len()];
        let low_bits = top.bits / 2;
        let (low, high) = self.counts[..(1 << low_bits) + (1 << (top.bits - low_bits))]
            .split_at_mut(1 << low_bits);
        accelerated(
            #[inline(always)]
            move || {
                let digit = |item: &T| top.digit(key(item));
                let (low_mask, high_mask) = (low.len() - 1, high.len() - 1);
                low.fill(0);
                high.fill(0);
                for digit in items.iter().map(digit) {
                    low[digit & low_mask] += 1;
                    high[digit >> low_bits & high_mask] += 1;
                }
                counts_to_places(low);
                counts_to_places(high);
                deal(items, itself, scratch, low, digit);
                deal(scratch, itself, items, high, |item| digit(item) >> low_bits);
            },
        );
    }

    /// Finishes sorting items that are in the order of their digits.
    fn settle_ties(&mut self, items: &mut [T], top: Top) {
        let (key, mut next) = (self.key, 1);
        while let Some(passed) =
            items[next - 1..].windows(2).position(|two| key(&two[0]) > key(&two[1]))
        {
            next += passed;
            if !insert(items, next, key) {
                // Too many tie for an insertion sort, so those go round again on their lower bits.
                let digit = top.digit(key(&items[next]));
                let start = items.partition_point(|item| top.digit(key(item)) < digit);
                let end = items.partition_point(|item| top.digit(key(item)) <= digit);
                self.cached(&mut items[start..end]);
                next = end - 1;
            }
            next += 1;
        }
    }
}
