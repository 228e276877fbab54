//! A stable radix sort on 64-bit keys.
//!
//! Only the bits in which the keys differ are looked at. Long inputs are split on their top bits
//! until a part fits the cache, and a part with few bits left is finished from the bottom up.
#![forbid(unsafe_code)]

use crate::cpu::accelerated;
use crate::error::Result;
use crate::memory::Buffer;

/// Up to this length, insertion sort is quicker.
const SHORT: usize = 24;
/// The widest digit. Its counts fit the first-level cache.
const MAX_BITS: u32 = 11;
/// Up to this length, a part and its scratch fit the second-level cache.
const CACHED: usize = 1 << 14;
/// The widest digit for a longer part, whose every bucket is a stream to memory.
const STREAM_BITS: u32 = 9;
/// Items that are dealt into buckets together.
const BATCH: usize = 8;

pub fn sort<T: Copy + Default>(items: &mut [T], key: impl Fn(&T) -> u64 + Copy) -> Result<()> {
    if items.len() <= SHORT {
        insertion_sort(items, key);
    } else if items.is_sorted_by(|a, b| key(a) > key(b)) {
        items.reverse();
    } else if !items.is_sorted_by_key(key) {
        let mut scratch = Buffer::filled(items.len(), T::default())?;
        // Each level's counts come after those of the levels above, and digits add up to 64 bits.
        let widest = items.len().next_power_of_two().min(1 << MAX_BITS);
        let mut counts = Buffer::filled(widest * (64 / widest.ilog2() as usize + 3), 0)?;
        sort_part(items, &mut scratch, false, &mut counts, key);
    }
    Ok(())
}

#[inline]
fn insertion_sort<T: Copy>(items: &mut [T], key: impl Fn(&T) -> u64) {
    for next in 1..items.len() {
        let (item, mut hole) = (items[next], next);
        while hole > 0 && key(&items[hole - 1]) > key(&item) {
            items[hole] = items[hole - 1];
            hole -= 1;
        }
        items[hole] = item;
    }
}

/// Sorts `items`, leaving the result there, or in `other` if `into_other`.
fn sort_part<T: Copy>(
    items: &mut [T],
    other: &mut [T],
    into_other: bool,
    counts: &mut [usize],
    key: impl Fn(&T) -> u64 + Copy,
) {
    let first = key(&items[0]);
    let differing = accelerated(|| items.iter().fold(0, |bits, item| bits | (key(item) ^ first)));
    let spread = u64::BITS - differing.leading_zeros();
    let affordable = items.len().next_power_of_two().ilog2().min(MAX_BITS);

    let mut is_in_other = false;
    if spread == 0 {
        // All equal.
    } else if spread <= affordable {
        distribute(items, other, &mut counts[..1 << spread], 0, key);
        is_in_other = true;
    } else if items.len() <= CACHED && spread <= 2 * affordable {
        let (low, high) = (spread / 2, spread - spread / 2);
        distribute(items, other, &mut counts[..1 << low], 0, key);
        distribute(other, items, &mut counts[..1 << high], low, key);
    } else {
        let bits = if items.len() <= CACHED { affordable } else { STREAM_BITS };
        let (ends, counts) = counts.split_at_mut(1 << bits);
        distribute(items, other, ends, spread - bits, key);
        // Short buckets are left for one insertion sort over each stretch of them.
        let (mut start, mut pending) = (0, 0);
        let finish_short = |items: &mut [T], other: &mut [T]| {
            insertion_sort(other, key);
            if !into_other {
                items.copy_from_slice(other);
            }
        };
        for &end in &*ends {
            if end - start > SHORT {
                finish_short(&mut items[pending..start], &mut other[pending..start]);
                sort_part(&mut other[start..end], &mut items[start..end], !into_other, counts, key);
                pending = end;
            }
            start = end;
        }
        return finish_short(&mut items[pending..], &mut other[pending..]);
    }
    match (is_in_other, into_other) {
        (false, true) => other.copy_from_slice(items),
        (true, false) => items.copy_from_slice(other),
        _ => {}
    }
}

/// One counting-sort pass on the digit at `shift`, which has as many values as there are `counts`.
/// Leaves the end of each bucket in them.
fn distribute<T: Copy>(
    from: &[T],
    to: &mut [T],
    counts: &mut [usize],
    shift: u32,
    key: impl Fn(&T) -> u64,
) {
    #[inline(always)]
    fn pass<T: Copy>(
        from: &[T],
        to: &mut [T],
        counts: &mut [usize],
        shift: u32,
        key: impl Fn(&T) -> u64,
    ) {
        let Some(mask) = counts.len().checked_sub(1) else { return };
        let digit = |item: &T| (key(item) >> shift) as usize & mask;
        counts.fill(0);
        from.iter().for_each(|item| counts[digit(item)] += 1);
        counts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut claim = |item: &T| {
            let next = &mut counts[digit(item)];
            std::mem::replace(next, *next + 1)
        };
        // A few places at a time are found before any is written. Otherwise, once keys repeat, the
        // processor holds each read of a count until it knows where the last item went.
        let (batches, rest) = from.as_chunks::<BATCH>();
        for batch in batches {
            let mut places = [0; BATCH];
            places.iter_mut().zip(batch).for_each(|(place, item)| *place = claim(item));
            places.into_iter().zip(batch).for_each(|(place, &item)| to[place] = item);
        }
        rest.iter().for_each(|item| to[claim(item)] = *item);
    }
    accelerated(
        #[inline(always)]
        move || pass(from, to, counts, shift, key),
    );
}
