//! Changing a list, slice or chain in place, by callback or from a sequence.
#![forbid(unsafe_code)]

use crate::abi::MINI_KIND_PAIR;
use crate::error::{Result, check_count};
use crate::list::{List, Slice};
use crate::memory::Buffer;
use crate::seq::{ChainReader, Demand, Extent, Reader, check_sequence};
use crate::tree::{LEAF, Side};
use crate::value::callback::{Map, Test};
use crate::value::{Lent, PairData, Value, View, defer_destructors};

/// Moves the elements for which `test` gives `leaves` to a new list, if that is wanted.
pub fn extract(list: &List, test: Test, leaves: bool, is_wanted: bool) -> Result<Option<List>> {
    list.check_writable()?;
    let mut leaving = Buffer::filled(list.len(), false)?;
    let marks = &mut leaving[..];
    list.read().find_from(Side::Front, move |element, index| {
        marks[index as usize - 1] = test.call(&element, index)?;
        Ok(false)
    })?;
    if !leaves {
        leaving.iter_mut().for_each(|mark| *mark = !*mark);
    }
    list.partition(&leaving, is_wanted)
}

/// Removes the element nearest to `side` that passes.
pub fn take_first(list: &List, side: Side, test: Test) -> Result<Option<Value>> {
    list.check_writable()?;
    let found = list.read().find_from(side, |element, index| test.call(&element, index))?;
    found.map(|index| list.delete(index)).transpose()
}

/// Both need only be lent.
pub fn grow(list: &List, items: &Value) -> Result<()> {
    list.check_writable()?;
    if let Some(other) = items.downcast().filter(|other: &&List| other.address() != list.address())
    {
        return list.put_range(other, 0..other.len());
    }
    // A callback may release the host's own counts.
    let (list, items) = (&list.clone(), &items.clone());
    Extent::of(&list.value()).then(Extent::of(items)).check_finite()?;
    let reading = list.read();
    let more = Reader::open(items, Demand::Whole)?.collect()?;
    drop(reading);
    list.put_list(more)
}

/// Replaces a range with the `added` elements that `fill` appends to a list. At the back they are
/// copied, which keeps O(1) reads.
pub fn replace(
    list: &List,
    index: i64,
    count: i64,
    added: usize,
    fill: impl Fn(&List) -> Result<()>,
) -> Result<()> {
    list.check_writable()?;
    let positions = list.counted_range(index, count)?;
    let is_at_back = positions.start == list.len();
    // An array that fits a leaf may be one of this list's spans, which a change could move.
    if is_at_back && added > LEAF {
        return fill(list);
    }
    let source = List::empty()?;
    fill(&source)?;
    if is_at_back { list.put_list(source) } else { list.replace(positions, &source) }
}

/// Appends to a new list what `map` makes of each element of another.
pub fn put_mapped(list: &List, source: &List, map: Map) -> Result<()> {
    let reading = source.read();
    list.fill_with::<true>(|to| {
        let put = |element: Lent<'_>, index| to.put(map.call(&element, index)?).map(|()| false);
        reading.find_from(Side::Front, put).map(drop)
    })
}

pub fn map_list(list: &List, map: Map) -> Result<()> {
    list.check_writable()?;
    let results = List::empty()?;
    put_mapped(&results, list, map)?;
    list.clone().overwrite(0, results)
}

pub fn assign_slice(slice: &Slice, items: &Value) -> Result<()> {
    check_sequence(items)?;
    let Some((list, range)) = slice.locate()? else { return Ok(()) };
    list.check_writable()?;
    let reading = list.read();
    let values = first_items(items, range.len() as i64)?;
    drop(reading);
    list.overwrite(range.start, values)
}

/// The first `count` items, padded with nil.
fn first_items(items: &Value, count: i64) -> Result<List> {
    let (count, values) = (check_count(count)?, List::empty()?);
    Reader::open(items, Demand::Prefix)?.drain_into(&values, count as u64)?;
    (values.len()..count).try_for_each(|_| values.put(Value::NIL))?;
    Ok(values)
}

pub fn map_chain(chain: &Value, map: Map) -> Result<()> {
    let first = match chain.view() {
        View::Nil => return Ok(()),
        View::Pair(first) => first,
        _ => return Err(chain.is_not(MINI_KIND_PAIR)),
    };
    let (mut reader, mut pairs) = (ChainReader::new(first, true), Buffer::new());
    while let Some(pair) = reader.next_pair()? {
        pairs.push(pair.clone())?;
    }
    drop(reader);
    pairs.iter().try_for_each(|pair| pair.check_writable())?;
    let busy = Buffer::collect(pairs.iter().map(|pair| pair.busy()))?;
    let heads = Buffer::try_collect(
        pairs.iter().enumerate().map(|(at, pair)| map.call(&pair.head(), at as i64 + 1)),
    )?;
    drop(busy);
    let _deferral = defer_destructors();
    pairs.iter().zip(heads).for_each(|(pair, head)| drop(pair.replace(PairData::HEAD, head)));
    Ok(())
}
