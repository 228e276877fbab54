//! Finding elements by position.

use super::branch::{Branch, TO_EDIT, TO_READ};
use super::leaf::Leaf;
use super::{Found, MIXED, Place, Run, Side, Tree};
use std::hint::select_unpredictable;
use std::ops::Range;

impl Tree {
    #[inline(always)]
    pub(super) fn inner(self, position: usize) -> usize {
        position.wrapping_sub(self.end(Side::Front).len())
    }

    /// The first step of every search, which answers if the directory has the position. Any number
    /// may be asked for. Cannot panic.
    #[inline(always)]
    pub fn listed(self, position: usize) -> Option<Found> {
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

    /// What follows `listed` in `find`, unless it is time to build the directory. Any number may be
    /// asked for. Cannot panic.
    #[inline(always)]
    pub fn unlisted(self, position: usize) -> Option<Found> {
        self.seek(position, |trunk_len| self.directory.can_wait(trunk_len))
    }

    /// For the host's use of a single element. Enough of these bring the directory back. `None` if
    /// `position` is outside.
    #[inline(always)]
    pub fn find(self, position: usize) -> Option<Found> {
        self.listed(position)
            .or_else(
                #[inline(always)]
                || self.unlisted(position),
            )
            .or_else(|| self.find_with_new_directory(position))
    }

    #[cold]
    #[inline(never)]
    fn find_with_new_directory(self, position: usize) -> Option<Found> {
        let place = self.try_locate(position)?;
        self.root().inspect(|&root| self.directory.build(root));
        Some(Found { place, kind: MIXED })
    }

    /// `find`, for the library's own use: it builds nothing, so a change may be under way.
    #[inline(never)]
    pub fn try_locate(self, position: usize) -> Option<Place> {
        self.listed(position).or_else(|| self.seek(position, |_| true)).map(Found::place)
    }

    #[inline]
    pub(super) fn locate(self, position: usize) -> Place {
        self.try_locate(position).expect("the position was checked")
    }

    /// The branch and rank of the trunk's leaf that holds `position`, and the place itself. The
    /// slots that an edit there would move are asked for, and the leaf is not yet read.
    #[inline(always)]
    pub(super) fn locate_in_trunk(self, position: usize) -> Option<(Branch, usize, Place)> {
        let inner = self.inner(position);
        let root = self.root().filter(|root| inner < root.total())?;
        // SAFETY: just checked.
        let (branch, rank, leaf, slot) = unsafe { root.descend::<TO_EDIT>(inner) };
        leaf.prefetch(slot..branch.size(rank));
        Some((branch, rank, Place { leaf, slot }))
    }

    /// The front leaf's first element, if it has one and no tags. Cannot panic.
    #[inline(always)]
    pub fn packed_front(self) -> Option<Place> {
        let leaf = self.end(Side::Front);
        (leaf.kind() != MIXED && !leaf.is_empty()).then(|| Place { leaf, slot: leaf.start() })
    }

    /// If `place` is in the back leaf, a number that `try_add` at the back raises. Else null.
    #[inline(always)]
    pub fn appends_after(self, place: Place) -> *const u32 {
        if place.leaf == self.end(Side::Back) { place.leaf.end_address() } else { std::ptr::null() }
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
    #[inline]
    pub unsafe fn runs<'a>(self, positions: Range<usize>) -> impl Iterator<Item = Run<'a>> {
        // SAFETY: those slots are in use, and the rest is passed on from the caller.
        self.leaves(positions).map(|(leaf, slots)| unsafe { leaf.run_unchecked(slots) })
    }
}
