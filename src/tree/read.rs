//! Finding elements by position.

use super::branch::{Branch, TO_EDIT, TO_READ};
use super::leaf::Leaf;
use super::{Element, Found, Kinds, MIXED, Place, Row, Run, Side, Tree};
use crate::memory::{Buffer, NoMemory};
use std::hint::select_unpredictable;
use std::ops::Range;

impl Tree {
    pub(super) fn inner(self, position: usize) -> usize {
        position.wrapping_sub(self.end(Side::Front).len())
    }

    /// The first step of every search, which answers if the directory has the position.
    #[inline(always)]
    fn listed(self, position: usize) -> Option<Found> {
        self.directory.find::<false>(self.inner(position))
    }

    /// The rest of every search. `None` if `position` is outside, or it is in the trunk and
    /// `may_descend` says no.
    #[inline(always)]
    fn seek(self, position: usize, may_descend: impl FnOnce(usize) -> bool) -> Option<Found> {
        let inner = self.inner(position);
        let place = match self.root().filter(|root| inner < root.total()) {
            Some(root) => {
                may_descend(root.total()).then_some(())?;
                // SAFETY: the position is below the total.
                let (_, _, leaf, slot) = unsafe { root.descend::<TO_READ>(inner) };
                Place { leaf, slot }
            }
            None => {
                let (front, back) = (self.end(Side::Front), self.end(Side::Back));
                let (mut leaf, mut offset) = (front, position);
                if front != back {
                    let in_back = (back, inner.wrapping_sub(self.trunk_len()));
                    (leaf, offset) =
                        select_unpredictable(offset < leaf.len(), (leaf, offset), in_back);
                }
                (offset < leaf.len()).then_some(())?;
                Place { leaf, slot: leaf.start().wrapping_add(offset) }
            }
        };
        Some(Found { place, kind: MIXED })
    }

    /// The second step of a search, for when `listed` has no answer. It also gives `None` when it
    /// is time to build the directory.
    #[inline(always)]
    fn unlisted(self, position: usize) -> Option<Found> {
        self.seek(position, |trunk_len| self.directory.can_wait(trunk_len))
    }

    /// One of the first two steps of `get`: `listed`, or else `unlisted`. Any position may be asked
    /// for. `limit` is as for `read_expecting_below`. Cannot panic.
    #[inline(always)]
    pub fn try_get<const LISTED: bool>(self, position: usize, limit: u8) -> Option<Element> {
        let found = if LISTED { self.listed(position) } else { self.unlisted(position) };
        Some(found?.read_expecting_below(limit))
    }

    /// Finds a single element for the host. After enough such reads without a directory, it builds
    /// one. `None` if `position` is outside.
    #[inline(always)]
    pub(super) fn find(self, position: usize) -> Option<Found> {
        let found = self.listed(position);
        if found.is_some() {
            return found;
        }
        self.unlisted(position).or_else(|| self.find_with_new_directory(position))
    }

    #[inline]
    pub fn get(self, position: usize) -> Option<Element> {
        self.find(position).map(Found::read)
    }

    /// The value and weights at a position that has been checked. It leaves out the anchor, so it
    /// may be called on a snapshot.
    pub fn row(self, position: usize) -> Row {
        self.locate(position).row_with(None)
    }

    #[cold]
    fn find_with_new_directory(self, position: usize) -> Option<Found> {
        let place = self.try_locate(position)?;
        self.root().inspect(|&root| self.directory.build(root));
        Some(Found { place, kind: MIXED })
    }

    /// `find`, for the library's own use: it builds nothing, so a change may be under way.
    #[inline(never)]
    pub(super) fn try_locate(self, position: usize) -> Option<Place> {
        self.listed(position).or_else(|| self.seek(position, |_| true)).map(|found| found.place)
    }

    pub(super) fn locate(self, position: usize) -> Place {
        self.try_locate(position).expect("the position was checked")
    }

    /// The branch and rank of the trunk's leaf that holds `position`, and the place itself. It
    /// prefetches the slots that an edit there would move, and does not read the leaf.
    #[inline(always)]
    pub(super) fn locate_in_trunk(self, position: usize) -> Option<(Branch, usize, Place)> {
        let inner = self.inner(position);
        let root = self.root().filter(|root| inner < root.total())?;
        // SAFETY: just checked.
        let (branch, rank, leaf, slot) = unsafe { root.descend::<TO_EDIT>(inner) };
        leaf.prefetch(slot..branch.size(rank));
        Some((branch, rank, Place { leaf, slot }))
    }

    /// The element at `position` and the rest of its leaf on one side. If they are the last
    /// elements of the tree, it also gives the address of the leaf's `end`, by which the caller can
    /// notice a later put. Otherwise that address is null.
    ///
    /// # Safety
    /// Neither is used once the tree has changed in another way.
    pub unsafe fn run_from<'a>(self, position: usize, side: Side) -> Option<(Run<'a>, *const u32)> {
        // SAFETY: passed on from the caller.
        self.try_locate(position).map(|place| unsafe { self.run_at(place, side) })
    }

    /// `run_from` position 0, if the front leaf has that, and has no tags. Cannot panic.
    ///
    /// # Safety
    /// As for `run_from`.
    pub unsafe fn front_run<'a>(self) -> Option<(Run<'a>, *const u32)> {
        let leaf = Some(self.end(Side::Front)).filter(|it| it.kind() != MIXED && !it.is_empty())?;
        // SAFETY: passed on from the caller.
        Some(unsafe { self.run_at(Place { leaf, slot: leaf.start() }, Side::Back) })
    }

    /// # Safety
    /// As for `run_from`.
    unsafe fn run_at<'a>(self, place: Place, side: Side) -> (Run<'a>, *const u32) {
        let is_last = side == Side::Back && place.leaf == self.end(Side::Back);
        // SAFETY: passed on from the caller.
        (
            unsafe { place.run(side) },
            if is_last { place.leaf.end_address() } else { std::ptr::null() },
        )
    }

    /// The whole leaf that has `position`, and the position of its first element.
    ///
    /// # Safety
    /// The run is not used once the tree has changed.
    pub unsafe fn run_around<'a>(self, position: usize) -> Option<(usize, Run<'a>)> {
        let Place { leaf, slot } = self.find(position)?.place;
        // SAFETY: passed on from the caller.
        Some((position - (slot - leaf.start()), unsafe { leaf.elements() }))
    }

    /// Each leaf that overlaps `positions`, with the slots that do.
    #[inline]
    pub(super) fn leaves(
        self,
        mut positions: Range<usize>,
    ) -> impl Iterator<Item = (Leaf, Range<usize>)> {
        std::iter::from_fn(move || {
            if positions.is_empty() {
                return None;
            }
            let front = self.end(Side::Front);
            let Place { leaf, slot } = match positions.start < front.len() {
                true => Place { leaf: front, slot: front.start() + positions.start },
                false => self.locate(positions.start),
            };
            let count = positions.len().min(leaf.end() - slot);
            positions.start += count;
            Some((leaf, slot..slot + count))
        })
    }

    /// The elements at `positions`.
    ///
    /// # Safety
    /// Neither the iterator nor its runs are used once the tree has changed.
    pub unsafe fn runs<'a>(self, positions: Range<usize>) -> impl Iterator<Item = Run<'a>> {
        // SAFETY: those slots are in use, and the rest is passed on from the caller.
        self.leaves(positions).map(|(leaf, slots)| unsafe { leaf.run_unchecked(slots) })
    }

    /// The elements at `positions`, while the tree does not change.
    pub(super) fn elements(self, positions: Range<usize>) -> impl Iterator<Item = Element> {
        self.leaves(positions)
            .flat_map(|(leaf, slots)| slots.map(move |slot| Place { leaf, slot }.read()))
    }

    pub fn copy_bits(self) -> Result<Buffer<u64>, NoMemory> {
        let mut copy = Buffer::with_capacity(self.len())?;
        // SAFETY: the tree does not change here.
        unsafe { self.runs(0..self.len()) }.for_each(|run| copy.fill_up(run.bits.iter().copied()));
        Ok(copy)
    }

    pub(super) fn copy_kinds(self) -> Result<Buffer<u8>, NoMemory> {
        let mut copy = Buffer::with_capacity(self.len())?;
        // SAFETY: the tree does not change here.
        unsafe { self.runs(0..self.len()) }.for_each(|run| match run.kinds {
            Kinds::All(kind) => copy.fill_up(std::iter::repeat_n(kind, run.len())),
            Kinds::Each(kinds) => copy.fill_up(kinds.iter().copied()),
        });
        Ok(copy)
    }
}
