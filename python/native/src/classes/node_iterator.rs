//! The iterator over a list's nodes.

use super::node::{self, Node};
use crate::items::iterators::{Subject, traverse};
use crate::store::prelude::*;
use std::cell::Cell;
use std::ffi::c_int;

static CLASS: TypeCell = TypeCell::new();

/// Takes each node one step early, so that the loop may remove or move the one that it has.
pub struct NodeIterator {
    subject: Subject,
    last: Guarded<Option<Step>>,
    /// At most as many as the list began with, so that moving each to the back comes to an end.
    left: Cell<i64>,
}

#[derive(Clone)]
struct Step {
    given: Ref<Node>,
    index: i64,
    upcoming: Option<Ref<Node>>,
}

impl Class for NodeIterator {
    fn traverse(&self, visitor: &Visitor) -> Result<(), c_int> {
        traverse(&self.subject, visitor)
    }
}

impl NodeIterator {
    pub fn new(view: &Ref<View>) -> Res<Ref<NodeIterator>> {
        let (subject, last, left) =
            (Subject::new(Some(view.clone())), Guarded::new(None), Cell::new(view.len()));
        Ref::new(CLASS.get(), NodeIterator { subject, last, left })
    }

    fn next_index(&self, storage: &Storage) -> Option<i64> {
        let Some(last) = self.last.get() else { return Some(1) };
        let index_here = |node: &Node| {
            let is_here = node.element.list_address() == storage.address();
            Some(make!(mini_node_index(is_here.then(|| node.element.handle())?.ok()?)).made)
        };
        let after_given = || index_here(&last.given).map(|index| index + 1);
        Some(index_here(last.upcoming.as_ref()?).or_else(after_given).unwrap_or(last.index))
    }

    fn next(&self) -> Res<Option<Obj>> {
        let Some(view) = self.subject.get() else { return Ok(None) };
        let storage = view.turn_for_node()?.storage()?;
        let index =
            self.next_index(&storage).filter(|&at| at <= storage.len() && self.left.get() > 0);
        let Some(index) = index else {
            self.last.set(None);
            self.subject.set(None);
            return Ok(None);
        };
        let take = |index| node::wrap(make!(mini_list_node(&*storage, index)).get()?, view.origin);
        let given = take(index)?;
        let upcoming = (index < storage.len()).then(|| take(index + 1)).transpose()?;
        self.left.set(self.left.get() - 1);
        self.last.set(Some(Step { given: given.clone(), index, upcoming }));
        given.answer().map(Some)
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    Spec::<NodeIterator>::new(c"minilist._native._NodeIterator", c"Gives a list's nodes.")
        .immutable()
        .iterator(slot!(next |this: &Ref<NodeIterator>| this.next()))
        .methods(py::NOT_PICKLED)
        .finish(&CLASS, module)
}
