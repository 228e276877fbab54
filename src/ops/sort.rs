//! Sort and order: choosing the algorithm for the keys at hand. All of them are stable.
#![forbid(unsafe_code)]

use super::compare::{compare, real_of_rank, real_rank};
use super::ranks::{by_rank, sort_by_rank};
use super::{merge, radix};
use crate::abi::{MINI_KIND_INT, MINI_KIND_REAL, MINI_KIND_STRING};
use crate::cpu::accelerated;
use crate::error::Result;
use crate::list::{FEW_NODES, List, Reading};
use crate::memory::Buffer;
use crate::value::callback::{Compare, Order};
use crate::value::{Lent, Permutation, Value, View};
use std::cmp::Ordering;
use std::hint::select_unpredictable;

#[derive(Clone, Copy, Default)]
struct Ranked {
    rank: u64,
    position: usize,
}

#[inline]
fn int_rank(bits: u64) -> u64 {
    bits ^ 1 << 63
}

/// Flips every rank if the order is descending.
fn direction(order: &Order) -> u64 {
    if order.descending { u64::MAX } else { 0 }
}

pub fn sort(list: &List, order: &Order) -> Result<()> {
    list.check_writable()?;
    let flip = direction(order);
    let nodes = if order.compare.is_none() { FEW_NODES } else { 0 };
    match (list.packed_kind(nodes).filter(|_| order.key.is_none()), order.compare) {
        (Some(MINI_KIND_INT), None) => sort_numbers(list, flip, int_rank, int_rank, []),
        (Some(MINI_KIND_REAL), None) => sort_numbers(
            list,
            flip,
            |bits| real_rank(f64::from_bits(bits)),
            |rank| real_of_rank(rank).to_bits(),
            [0.0, f64::NAN].map(real_rank),
        ),
        (Some(MINI_KIND_INT), Some(host)) => {
            sort_by_host(list, order, host, |bits| Value::int(bits as i64))
        }
        (Some(MINI_KIND_REAL), Some(host)) => {
            sort_by_host(list, order, host, |bits| Value::real(f64::from_bits(bits)))
        }
        _ => {
            let positions = sorted_positions(&list.read(), order)?;
            list.permute(&positions)
        }
    }
}

/// Sorts the ranks alone, and turns them back into bits. Each of `ambiguous` is the rank of several
/// patterns of bits, so the elements that have it are copied from the list, in their old order.
fn sort_numbers<const N: usize>(
    list: &List,
    flip: u64,
    to_rank: impl Fn(u64) -> u64 + Copy,
    to_bits: impl Fn(u64) -> u64,
    ambiguous: [u64; N],
) -> Result<()> {
    let rank = move |&bits: &u64| to_rank(bits) ^ flip;
    let sorted = |list: &Reading| {
        // The sort makes several passes, which then need not find each leaf again.
        let mut pieces = Buffer::new();
        list.bits(0..list.len()).try_for_each(|piece| pieces.push(piece))?;
        let mut words = radix::sorted_ranks(&pieces, rank)?;
        let ties = ambiguous.map(|tied| tied ^ flip).map(|tied| {
            (tied, words.partition_point(|&it| it < tied)..words.partition_point(|&it| it <= tied))
        });
        words.iter_mut().for_each(|word| *word = to_bits(*word ^ flip));
        for (tied, places) in ties {
            let originals = pieces.iter().copied().flatten().filter(|bits| rank(bits) == tied);
            words[places].iter_mut().zip(originals).for_each(|(word, &bits)| *word = bits);
        }
        Ok(words)
    };
    list.rearrange_with(|list, position| sorted_position(list, position, rank), sorted)
}

/// Where a stable sort puts one element. For a few nodes, that is quicker than sorting positions too.
fn sorted_position(list: &Reading, position: usize, rank: impl Fn(&u64) -> u64) -> usize {
    let own = rank(&list.at(position as i64 + 1).raw().bits);
    let count = |positions, is_earlier: bool| -> usize {
        let goes_before = |bits: &&u64| (rank(bits) < own) | (is_earlier & (rank(bits) == own));
        let in_piece = |piece: &[u64]| {
            accelerated(
                #[inline(always)]
                || piece.iter().filter(goes_before).count(),
            )
        };
        list.bits(positions).map(in_piece).sum()
    };
    count(0..position, true) + count(position..list.len(), false)
}

/// Numbers without nodes need no positions carried along.
fn sort_by_host(
    list: &List,
    order: &Order,
    host: Compare,
    value: impl Fn(u64) -> Value + Copy,
) -> Result<()> {
    list.rearrange_bits(|bits| {
        let compare = move |a: &u64, b: &u64| host.call(&value(*a), &value(*b));
        match order.descending {
            false => merge::sort(bits, move |a, b| Ok(compare(a, b)?.is_gt())),
            true => merge::sort(bits, move |a, b| Ok(compare(a, b)?.is_lt())),
        }
    })
}

pub fn order(list: &List, order: &Order) -> Result<Permutation> {
    let positions = sorted_positions(&list.read(), order)?;
    Permutation::collect(positions.len(), positions.iter().map(|&position| position as i64 + 1))
}

/// The positions of the elements, in sorted order.
fn sorted_positions(list: &Reading, order: &Order) -> Result<Buffer<u64>> {
    let Some(key) = order.key else { return positions_by_key(list, order) };
    let keys = List::empty()?;
    super::update::put_mapped(&keys, list, key)?;
    positions_by_key(&keys.read(), order)
}

fn positions_by_key(keys: &Reading, order: &Order) -> Result<Buffer<u64>> {
    let flip = direction(order);
    let beyond = if order.descending { Ordering::Less } else { Ordering::Greater };
    match (order.compare, keys.sole_kind()) {
        (Some(host), _) => by_comparison(keys, move |a, b| Ok(host.call(a, b)? == beyond)),
        (None, Some(MINI_KIND_INT)) => {
            by_rank(&records(keys, |key, _| int_rank(key.raw().bits) ^ flip)?)
        }
        (None, Some(MINI_KIND_STRING)) => by_bytes(keys, flip),
        (None, _) if keys.holds_only(MINI_KIND_INT..=MINI_KIND_REAL) => by_number(keys, flip),
        (None, _) => by_comparison(keys, move |a, b| Ok(compare(a, b)? == beyond)),
    }
}

#[inline]
fn nearest_real(number: &Value) -> f64 {
    let bits = number.raw().bits;
    let is_int = number.kind() == MINI_KIND_INT;
    f64::from_bits(select_unpredictable(is_int, (bits as i64 as f64).to_bits(), bits))
}

/// Integers and reals together. Rounding keeps their order, but for ties among those past 2^53,
/// which what was rounded off then settles.
fn by_number(keys: &Reading, flip: u64) -> Result<Buffer<u64>> {
    let mut ranks = records(keys, |key, _| real_rank(nearest_real(&key)) ^ flip)?;
    let mut positions = by_rank(&ranks)?;
    let limit = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    let is_exact = |rank: u64| (real_rank(-limit) + 1..real_rank(limit)).contains(&(rank ^ flip));
    let extremes = [positions.first(), positions.last()];
    if extremes.into_iter().flatten().all(|&position| is_exact(ranks[position as usize])) {
        return Ok(positions);
    }
    let rounded =
        std::mem::replace(&mut ranks, records(keys, |key, _| int_rank(rounded_off(&key)) ^ flip)?);
    for tie in positions.chunk_by_mut(|&a, &b| rounded[a as usize] == rounded[b as usize]) {
        sort_by_rank(tie, &ranks)?;
    }
    Ok(positions)
}

fn rounded_off(number: &Value) -> u64 {
    let View::Int(int) = number.view() else { return 0 };
    (i128::from(int) - int as f64 as i128) as u64
}

/// One record for each key, made from the key and its position.
fn records<'a, T>(keys: &'a Reading, record: impl Fn(Lent<'a>, usize) -> T) -> Result<Buffer<T>> {
    let mut records = Buffer::with_capacity(keys.len())?;
    for stretch in keys.stretches() {
        let first = records.len();
        records.extend(stretch.enumerate().map(|(offset, key)| record(key, first + offset)))?;
    }
    Ok(records)
}

fn by_comparison(
    keys: &Reading,
    after: impl Fn(&Value, &Value) -> Result<bool> + Copy,
) -> Result<Buffer<u64>> {
    let mut entries = records(keys, |key, position| (key, position))?;
    merge::sort(&mut entries, move |a, b| after(&a.0, &b.0))?;
    Ok(Buffer::collect(entries.iter().map(|entry| entry.1 as u64))?)
}

/// Bytes of a string that one rank covers. Its last byte says how many were left, up to one more.
const PREFIX: usize = 7;

#[inline]
fn prefix_rank(rest: &[u8]) -> u64 {
    match rest.first_chunk() {
        Some(&bytes) => u64::from_be_bytes(bytes) & !0xff | (PREFIX as u64 + 1),
        None => rest
            .iter()
            .zip((8..64).step_by(8).rev())
            .fold(rest.len() as u64, |rank, (&byte, shift)| rank | u64::from(byte) << shift),
    }
}

/// Sorts on a prefix, then each group that ties on the next one, and so on.
fn by_bytes(keys: &Reading, flip: u64) -> Result<Buffer<u64>> {
    let strings = records(keys, |key, _| key.bytes().unwrap_or_default())?;
    let mut entries = records(keys, |_, position| Ranked { rank: 0, position })?;
    let mut pending = Buffer::new();
    pending.push((0..entries.len(), 0))?;
    while let Some((group, depth)) = pending.pop() {
        let (mut start, group) = (group.start, &mut entries[group]);
        group
            .iter_mut()
            .for_each(|entry| entry.rank = prefix_rank(&strings[entry.position][depth..]) ^ flip);
        radix::sort(group, |entry| entry.rank)?;
        for tie in group.chunk_by(|a, b| a.rank == b.rank) {
            if tie.len() > 1 && usize::from((tie[0].rank ^ flip) as u8) > PREFIX {
                pending.push((start..start + tie.len(), depth + PREFIX))?;
            }
            start += tie.len();
        }
    }
    Ok(Buffer::collect(entries.iter().map(|entry| entry.position as u64))?)
}
