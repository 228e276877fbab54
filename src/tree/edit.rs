//! Inserting, removing and moving single elements anywhere.
//!
//! All three are made of the same steps. `open` makes room for an element, and may fail. `fill`
//! then inserts one and `close` removes one, and neither can fail. The steps are inlined, so that
//! an edit of a plain leaf pays nothing for its row's columns.
#![forbid(unsafe_code)]

use super::anchors::Unhooked;
use super::branch::Branch;
use super::gate::Resizing;
use super::leaf::Leaf;
use super::{Anchor, Element, LEAF, MIN_LEAF, Place, Row, Side, Tree};
use crate::memory::NoMemory;

/// Where an edit happens, valid until the tree changes. For an insert, the slot may be the end.
struct Spot {
    leaf: Resizing,
    slot: usize,
    end: usize,
    /// The leaf's branch and its rank there, unless it is an end of the tree.
    parent: Option<(Branch, usize)>,
}

impl Spot {
    #[inline(always)]
    fn fill(self, row: &Row) -> Place {
        let Spot { leaf, slot, end, parent } = self;
        if let Some((branch, rank)) = parent {
            branch.resize_from(rank, 1);
        }
        let slot = leaf.insert(slot, end, parent.is_none(), row);
        Place { leaf: if row.is_weighted() { leaf.settle() } else { leaf.skip_settling() }, slot }
    }
}

impl Tree {
    #[inline(always)]
    fn spot_at(self, Place { leaf, slot }: Place) -> Result<Spot, NoMemory> {
        Ok(Spot { parent: leaf.head().parent(), end: leaf.end(), slot, leaf: self.resize(leaf)? })
    }

    /// The spot for a place that `locate_in_trunk` has found.
    #[inline(always)]
    fn spot_in_trunk(self, found: (Branch, usize, Place)) -> Result<Spot, NoMemory> {
        let (branch, rank, Place { leaf, slot }) = found;
        let (parent, end) = (Some((branch, rank)), branch.size(rank));
        let leaf = self.resize_inner(leaf)?;
        // Settling a leaf that has weights will then find its branch's entry without a search.
        leaf.head().hint_rank(rank);
        Ok(Spot { parent, end, slot, leaf })
    }

    /// A spot before `position` that has room, and accepts the row. `None` if that is past the length.
    #[inline(always)]
    fn open(self, position: usize, row: &Row) -> Result<Option<Spot>, NoMemory> {
        let spot = match position {
            0 => self.open_end(Side::Front)?,
            _ => match self.locate_in_trunk(position) {
                Some(found @ (branch, rank, _)) if branch.size(rank) < LEAF => {
                    self.spot_in_trunk(found)?
                }
                Some((_, _, full)) => self.spot_at(self.make_room_at(full, position)?)?,
                None => match self.try_locate(position) {
                    Some(place) if !place.leaf.is_full() => self.spot_at(place)?,
                    Some(full) => self.spot_at(self.make_room_at(full, position)?)?,
                    None if position == self.len() => self.open_end(Side::Back)?,
                    None => return Ok(None),
                },
            },
        };
        spot.leaf.accept_row(row).map(|()| Some(spot))
    }

    #[inline]
    fn open_end(self, side: Side) -> Result<Spot, NoMemory> {
        let leaf = self.roomy_end(side)?;
        Ok(Spot { slot: leaf.edge(side), end: leaf.end(), leaf, parent: None })
    }

    /// Makes room in the full leaf of `place`, which is where `position` is now. Returns where that
    /// position is afterwards.
    #[inline(never)]
    fn make_room_at(self, place: Place, position: usize) -> Result<Place, NoMemory> {
        match Side::BOTH.into_iter().find(|&side| self.end(side) == place.leaf) {
            Some(side) => self.relieve_end(side),
            None => self.reshape().relieve(place.leaf),
        }?;
        Ok(self.locate(position))
    }

    /// Returns false if `position` is past the length.
    #[inline(always)]
    pub fn insert(self, position: usize, row: &Row) -> Result<bool, NoMemory> {
        let Some(spot) = self.open(position, row)? else { return Ok(false) };
        spot.fill(row).leaf.anchors().tidy();
        Ok(true)
    }

    /// `add`, when the end has no room or needs the gate.
    #[inline(never)]
    pub(super) fn add_slowly(self, side: Side, element: Element) -> Result<(), NoMemory> {
        let (spot, row) = (self.open_end(side)?, Row::plain(element));
        spot.leaf.accept_row(&row)?;
        spot.fill(&row);
        Ok(())
    }

    /// Inserts an element with a new anchor, or does nothing. `position` is at most the length.
    pub fn insert_anchored(self, position: usize, row: &Row) -> Result<Anchor, NoMemory> {
        let spot = self.open(position, row)?.expect("the position was checked");
        let record = spot.leaf.anchors().new_record()?;
        spot.fill(&Row { anchor: Some(record), ..*row });
        Ok(Anchor::take(record))
    }

    /// Removes an element and detaches its anchor. `None` if `position` is outside. It fails only
    /// if there is no memory to copy a leaf that a snapshot shares.
    #[inline(always)]
    pub fn remove(self, position: usize) -> Result<Option<Element>, NoMemory> {
        self.refill_end_at(position);
        match self.locate_in_trunk(position) {
            Some(found) => Ok(Some(self.remove_at(self.spot_in_trunk(found)?, position))),
            None => {
                self.try_locate(position).map(|at| self.remove_from_end(at, position)).transpose()
            }
        }
    }

    /// Removes an element of an end leaf. `position` is used only to find the element that
    /// followed. It is the position of `place`, but for the last element any larger number will do.
    #[inline]
    pub(super) fn remove_from_end(
        self,
        place: Place,
        position: usize,
    ) -> Result<Element, NoMemory> {
        let Place { leaf, slot } = place;
        let spot = Spot { parent: None, end: leaf.end(), slot, leaf: self.resize(leaf)? };
        Ok(self.remove_at(spot, position))
    }

    #[inline(always)]
    fn remove_at(self, spot: Spot, position: usize) -> Element {
        let anchor = Unhooked::take_from(Place { leaf: **spot.leaf, slot: spot.slot });
        let element = self.close(spot);
        if let Some(anchor) = anchor {
            anchor.detach(element, move || self.try_locate(position));
        }
        element
    }

    /// If `position` is the first or last, moves it into its end, so that the trunk is not edited.
    #[inline]
    fn refill_end_at(self, position: usize) {
        if position == 0 {
            self.refill_end(Side::Front);
        } else if self.end(Side::Back).is_empty() && position.wrapping_add(1) == self.len() {
            self.refill_end(Side::Back);
        }
    }

    /// Removes an element that has no anchor.
    #[inline(always)]
    fn close(self, Spot { leaf, slot, end, parent }: Spot) -> Element {
        if let Some((branch, rank)) = parent {
            branch.resize_from(rank, -1);
        }
        let (element, leaf) = (leaf.remove(slot, end, parent.is_none()), leaf.settle());
        if parent.is_none() {
            self.shrink();
        } else if end <= MIN_LEAF {
            self.mend_thin(leaf);
        }
        element
    }

    #[inline(never)]
    fn mend_thin(self, leaf: Leaf) {
        let start = leaf.start_in_trunk().expect("the leaf is in the trunk");
        if leaf.is_empty() {
            let tree = self.reshape();
            tree.recycle(tree.unlink(leaf));
            tree.mend_seam(start);
        } else {
            self.reshape().mend(start);
        }
        self.shrink();
    }

    /// Moves an element to before what is now at `landing` in `to`, which may be its length. The
    /// copy is inserted first, since that can fail, and then the original is removed. The insert
    /// may move the original, so it is found again by its anchor. If it has none, `later` is its
    /// position after the insert.
    #[inline(always)]
    fn move_row(
        self,
        (from, row): (Leaf, Row),
        (to, landing): (Tree, usize),
        later: usize,
    ) -> Result<(), NoMemory> {
        self.write(from)?.skip_settling();
        let spot = to.open(landing, &row)?.expect("the position was checked");
        let copy = spot.fill(&Row { anchor: None, ..row });
        let original = row.anchor.and_then(|it| it.place()).unwrap_or_else(|| self.locate(later));
        if let Some(anchor) = row.anchor {
            original.leaf.anchors().unhook(anchor);
            copy.leaf.anchors().hook(copy.slot, anchor);
        }
        self.close(self.spot_at(original).expect("its leaf has been written"));
        Ok(())
    }

    /// Moves the outermost element of one side to the other. The directory is kept.
    pub(super) fn move_round(self, side: Side) -> Result<(), NoMemory> {
        self.refill_end(side);
        let len = self.len();
        let (position, landing, later) =
            if side == Side::Front { (0, len, 0) } else { (len - 1, 0, len) };
        let from = self.locate(position);
        self.move_row((from.leaf, from.row()), (self, landing), later)
    }
}

impl Anchor {
    /// Moves the element to before what is now at `landing` in `to`.
    pub fn move_to(&self, to: Tree, landing: usize) -> Result<(), NoMemory> {
        let place = self.place().expect("the anchor is attached");
        place.leaf.prefetch(place.slot..LEAF);
        place.tree().move_row((place.leaf, place.row_with(Some(self.record()))), (to, landing), 0)
    }
}
