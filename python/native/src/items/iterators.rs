//! The iterators over a list: of its elements, and of its orders.

use crate::store::fate;
use crate::store::prelude::*;
use std::cell::Cell;
use std::ffi::c_int;
use std::ops::Range;

static LIST_ITERATOR: TypeCell = TypeCell::new();
static PERMUTATIONS: TypeCell = TypeCell::new();

/// The list that an iterator is on. An iterator drops it at the end, and stays ended.
pub type Subject = Guarded<Option<Ref<View>>>;

pub fn traverse(subject: &Subject, visitor: &Visitor) -> Result<(), c_int> {
    subject.read(|view| view.iter().try_for_each(|view| visitor.visit(view.object())))
}

#[derive(Clone, Copy, PartialEq)]
#[repr(i64)]
pub enum Direction {
    Forward = 1,
    Backward = -1,
}

/// Sees changes as an iterator of `list` does: it goes on by position, and holds no element.
pub struct ListIterator {
    subject: Subject,
    walker: Cell<Walker>,
    /// What `fate::clearings` was when the walker last moved.
    clearings: Cell<u64>,
    position: Cell<i64>,
    direction: Direction,
    /// The positions that it may give.
    within: Range<i64>,
}

impl Class for ListIterator {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        traverse(&self.subject, visitor)
    }
}

impl ListIterator {
    #[inline]
    pub fn new(view: &Ref<View>, direction: Direction) -> Res<Ref<ListIterator>> {
        ListIterator::within(view, walker::everywhere(), direction)
    }

    #[inline]
    pub fn within(
        view: &Ref<View>,
        within: Range<i64>,
        direction: Direction,
    ) -> Res<Ref<ListIterator>> {
        let position = Cell::new(match direction {
            Direction::Forward => within.start,
            Direction::Backward => within.end.min(view.len()) - 1,
        });
        let (subject, (walker, clearings)) = (Subject::new(Some(view.clone())), Default::default());
        let iterator = ListIterator { subject, walker, clearings, position, direction, within };
        Ref::new(LIST_ITERATOR.get(), iterator)
    }

    /// None at the end, and also with an exception set, as the slot answers.
    #[inline(always)]
    fn next(&self) -> Option<Obj> {
        let position = self.position.get();
        let walker = Some(self.walker.get()).filter(|_| self.clearings.get() == fate::clearings());
        // SAFETY: the walker is empty, or the subject still has the list that it had when it moved.
        match walker.and_then(|walker| unsafe { walker.try_get_alive(position) }) {
            Some(value) => self.give(&value, position),
            None => self.look_further(),
        }
    }

    #[inline(always)]
    fn give(&self, value: &Value, position: i64) -> Option<Obj> {
        // Stepping back on a failure keeps less in registers than stepping on after a success.
        self.position.set(position + self.direction as i64);
        value.decode().inspect_err(|_| self.position.update(|it| it - self.direction as i64)).ok()
    }

    #[inline(never)]
    fn look_further(&self) -> Option<Obj> {
        let position = self.position.get();
        // Most lists are one span, and the length shows their end sooner than asking for another.
        let may_be_there = position == 0 || (0..self.length()).contains(&position);
        let Some(value) = may_be_there.then(|| self.move_to(position)).flatten() else {
            self.walker.take();
            self.subject.set(None);
            return None;
        };
        self.give(&value, position)
    }

    #[inline(always)]
    fn move_to(&self, position: i64) -> Option<Lent> {
        let (mut walker, is_backward) = (Walker::default(), self.direction == Direction::Backward);
        let list = self.subject.read(|subject| subject.as_ref().map(|view| view.lend()))?;
        let value = walker.get_within(&list, position, &self.within, is_backward)?;
        self.walker.set(walker);
        self.clearings.set(fate::clearings());
        Some(value)
    }

    #[inline]
    fn length(&self) -> i64 {
        self.subject.read(|subject| subject.as_ref().map_or(0, |view| view.len()))
    }
}

methods! {
    LIST_ITERATOR_METHODS for Ref<ListIterator>;

    /// How many elements are left.
    fn __length_hint__(this) {
        let (position, length) = (this.position.get(), this.length());
        Ok(match this.direction {
            Direction::Forward => length.min(this.within.end) - position,
            Direction::Backward => if position < length { position + 1 - this.within.start } else { 0 },
        }.max(0))
    }

    /// For `pickle` and `copy`.
    fn __reduce__(this) {
        if this.within != walker::everywhere() {
            return Err(fail!(PyExc_TypeError, "an iterator over part of a list cannot be pickled or copied"));
        }
        // Looking up a built-in can run Python code, so it comes before the state is read.
        let begin = py::builtin(if this.direction == Direction::Forward { "iter" } else { "reversed" })?;
        let Some(subject) = this.subject.get() else {
            return helpers::ENDED_ITERATOR.call(&[&begin]);
        };
        Obj::tuple(&[&begin, &Obj::tuple(&[subject.object()])?, &Obj::int(this.position.get())?])
    }

    /// Goes on from a position, which counts from 0.
    fn __setstate__(this, position) {
        let (position, least) = (position.exact()?, -i64::from(this.direction == Direction::Backward));
        this.position.set(position.clamp(least, this.length() + least));
        Ok(())
    }
}

/// The library's stepper, which owns a count of the list.
struct Stepper(Owned<mini_permutations>, Ref<Storage>);

impl Stepper {
    fn new(storage: Ref<Storage>) -> Res<Stepper> {
        let handle = make!(mini_permutations_new(&*storage)).get()?;
        storage.lent_counts.set(storage.lent_counts.get() + 1);
        Ok(Stepper(handle, storage))
    }
}

impl Drop for Stepper {
    fn drop(&mut self) {
        self.1.lent_counts.set(self.1.lent_counts.get() - 1);
    }
}

pub struct Permutations {
    subject: Subject,
    /// Made at the first step, which fixes the length.
    stepper: Guarded<Option<Stepper>>,
}

impl Class for Permutations {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        traverse(&self.subject, visitor)?;
        self.stepper
            .read(|stepper| stepper.iter().try_for_each(|each| visitor.visit(each.1.object())))
    }

    /// The stepper's count would keep the elements alive after their storage was cleared.
    fn clear(&self) {
        self.stepper.set(None);
        self.subject.set(None);
    }
}

impl Permutations {
    pub fn new(view: &Ref<View>) -> Res<Ref<Permutations>> {
        let (subject, stepper) = (Subject::new(Some(view.clone())), Guarded::new(None));
        Ref::new(PERMUTATIONS.get(), Permutations { subject, stepper })
    }

    fn next(&self) -> Res<Option<Obj>> {
        turns::wait_for(|| [self.subject.get().map_or(0, |view| view.address())])?;
        let Some(view) = self.subject.get() else { return Ok(None) };
        let storage = view.storage()?;
        let stepper = self.stepper.with(Option::take).map_or_else(|| Stepper::new(storage), Ok)?;
        let status = call!(mini_permutations_next(&stepper.0));
        self.stepper.set(Some(stepper));
        let stepped = Reply { status, made: view }.found();
        if status != MINI_OK {
            self.clear();
        }
        stepped?.map(Answer::answer).transpose()
    }
}

pub fn add_classes(module: &Obj) -> Res<()> {
    Spec::<ListIterator>::new(c"minilist._native._ListIterator", c"Gives a list's elements.")
        .immutable()
        .iterator(slot!(next |this: &Ref<ListIterator>| Ok(this.next())))
        .methods(LIST_ITERATOR_METHODS)
        .finish(&LIST_ITERATOR, module)?;
    Spec::<Permutations>::new(
        c"minilist._native._Permutations",
        c"Steps a list through its orders.",
    )
    .immutable()
    .iterator(slot!(next |this: &Ref<Permutations>| this.next()))
    .methods(py::NOT_PICKLED)
    .finish(&PERMUTATIONS, module)
}

pub static ITER: py::Slot =
    py::Slot(slot!(object |this: &Ref<View>| ListIterator::new(this, Direction::Forward)));
