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
/// Items that are dealt together.
const BATCH: usize = 8;

pub fn sort<T: Copy + Default>(items: &mut [T], key: impl Fn(&T) -> u64 + Copy) -> Result<()> {
    if items.len() <= SHORT {
        (1..items.len()).for_each(|next| _ = insert(items, next, key));
    } else if items.is_sorted_by(|a, b| key(a) > key(b)) {
        items.reverse();
    } else if !items.is_sorted_by_key(key) {
        let cached = items.len().min(CACHED);
        let counts = Buffer::filled(2 << wanted_bits(cached).div_ceil(2), 0)?;
        let mut sort = Sort { key, scratch: Buffer::filled(cached, T::default())?, counts };
        let mut other =
            Buffer::filled(if items.len() > CACHED { items.len() } else { 0 }, T::default())?;
        sort.part(items, &mut other, false)?;
    }
    Ok(())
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
    fn of<T>(items: &[T], key: impl Fn(&T) -> u64, most_bits: u32) -> Top {
        // They are compared as signed numbers, for which there are vector instructions.
        let signed = items.iter().map(|item| (key(item) ^ 1 << 63) as i64);
        let (least, most) = accelerated(
            #[inline(always)]
            || signed.fold((i64::MAX, i64::MIN), |(least, most), it| (least.min(it), most.max(it))),
        );
        let spread = u64::BITS - most.abs_diff(least).leading_zeros();
        let bits = spread.min(most_bits);
        Top { least: least as u64 ^ 1 << 63, bits, shift: spread - bits }
    }

    fn digit(self, key: u64) -> usize {
        (key.wrapping_sub(self.least) >> self.shift) as usize
    }
}

/// Moves each item to the next place of its bucket. `places` has a power of two of them.
#[inline(always)]
fn deal<T: Copy>(from: &[T], to: &mut [T], places: &mut [usize], bucket: impl Fn(&T) -> usize) {
    let Some(mask) = places.len().checked_sub(1) else { return };
    let mut claim = |item: &T| {
        let next = &mut places[bucket(item) & mask];
        std::mem::replace(next, *next + 1)
    };
    // A few places at a time are found before any is written. Otherwise, once keys repeat, the
    // processor holds each read of a place until it knows where the last item went.
    let (batches, rest) = from.as_chunks::<BATCH>();
    for batch in batches {
        let mut claimed = [0; BATCH];
        claimed.iter_mut().zip(batch).for_each(|(place, item)| *place = claim(item));
        claimed.into_iter().zip(batch).for_each(|(place, &item)| to[place] = item);
    }
    rest.iter().for_each(|item| to[claim(item)] = *item);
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

impl<T: Copy, K: Fn(&T) -> u64 + Copy> Sort<T, K> {
    /// Sorts `items`, and leaves the result there, or in `other` if `into_other`. The recursion is
    /// shallow, since each bucket is several times shorter than its part, or has one top digit.
    fn part(&mut self, items: &mut [T], other: &mut [T], into_other: bool) -> Result<()> {
        if items.len() <= CACHED {
            self.cached(items, into_other.then_some(other));
            return Ok(());
        }
        let top = Top::of(items, self.key, SPLIT_BITS.min(items.len().ilog2() - 3));
        if top.bits == 0 {
            into_other.then(|| other.copy_from_slice(items));
            return Ok(());
        }
        let mut start = 0;
        for end in self.split(items, other, top)?.into_iter().filter(|&end| end > 0) {
            self.part(&mut other[start..end], &mut items[start..end], !into_other)?;
            start = end;
        }
        Ok(())
    }

    /// Deals the items into buckets of neighbouring digits, and gives the end of each, and then zeros.
    fn split(&self, items: &[T], other: &mut [T], top: Top) -> Result<Buffer<usize>> {
        let (key, mask) = (self.key, (1 << top.bits) - 1);
        let mut counts = Buffer::filled(mask + 1, 0)?;
        let by_digit = &mut counts[..=mask];
        accelerated(
            #[inline(always)]
            move || items.iter().for_each(|item| by_digit[top.digit(key(item)) & mask] += 1),
        );
        // Any two neighbouring buckets have more than `aim` between them, which limits their number.
        let aim = BUCKET.max(items.len().div_ceil(MOST_BUCKETS));
        let (mut places, mut last) = (Buffer::filled(4 * MOST_BUCKETS, 0)?, 0);
        let buckets = Buffer::collect(counts.iter().map(|&count| {
            last += usize::from(count > 0 && places[last] > 0 && places[last] + count > aim);
            places[last] += count;
            last as u16
        }))?;
        counts_to_places(&mut places[..=last]);
        let (buckets, ends) = (&buckets[..=mask], &mut places[..]);
        accelerated(
            #[inline(always)]
            move || deal(items, other, ends, |item| buckets[top.digit(key(item)) & mask].into()),
        );
        Ok(places)
    }

    /// Sorts a part that fits the cache, into `to` if that is given.
    fn cached(&mut self, items: &mut [T], to: Option<&mut [T]>) {
        let (key, top) = (self.key, Top::of(items, self.key, wanted_bits(items.len())));
        let scratch = &mut self.scratch[..items.len()];
        let low_bits = top.bits / 2;
        let (low, high) = self.counts[..(1 << low_bits) + (1 << (top.bits - low_bits))]
            .split_at_mut(1 << low_bits);
        let sorted = accelerated(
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
                deal(items, scratch, low, digit);
                let to = to.unwrap_or(items);
                deal(scratch, to, high, |item| digit(item) >> low_bits);
                to
            },
        );
        if top.shift > 0 {
            self.settle_ties(sorted, top);
        }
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
                self.cached(&mut items[start..end], None);
                next = end - 1;
            }
            next += 1;
        }
    }
}
