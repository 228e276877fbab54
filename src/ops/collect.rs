//! Freeing cycles, by trial deletion over everything that one value leads to.
//!
//! A value is garbage if each of its counts comes from inside that graph, and nothing that has a
//! count from outside leads to it. Only garbage that lies on a cycle is emptied. The rest is then
//! released as usual, so a destructor finds it whole.
#![forbid(unsafe_code)]

use super::walk::{Parts, is_container};
use crate::error::Result;
use crate::memory::{Buffer, Table};
use crate::value::{Object, Value, View, defer_destructors};
use std::ops::Range;

struct Vertex {
    value: Value,
    /// The counts that are accounted for: `value` itself, and each edge that leads here.
    known_counts: usize,
    edges: Range<usize>,
    /// `UNSEEN`, `SETTLED`, or the lowest rank among the unsettled vertices that it leads to.
    reach: usize,
    is_on_dead_cycle: bool,
}

const UNSEEN: usize = 0;
/// Live, or with its cycles all found.
const SETTLED: usize = usize::MAX;

struct Graph {
    vertices: Buffer<Vertex>,
    edges: Buffer<usize>,
    by_address: Table<usize>,
}

/// A direct object is left out, since only its host knows its count.
fn as_object(value: &Value) -> Option<&Object> {
    value.downcast()
}

impl Graph {
    fn add_edge(&mut self, to: Value) -> Result<()> {
        if !is_container(&to) && as_object(&to).is_none() && !matches!(to.view(), View::Seq(_)) {
            return Ok(());
        }
        let target = match self.by_address.get(to.address()) {
            Some(&target) => target,
            None => {
                self.by_address.insert(to.address(), self.vertices.len())?;
                self.vertices.push(Vertex {
                    value: to,
                    known_counts: 1,
                    edges: 0..0,
                    reach: UNSEEN,
                    is_on_dead_cycle: false,
                })?;
                self.vertices.len() - 1
            }
        };
        self.vertices[target].known_counts += 1;
        Ok(self.edges.push(target)?)
    }

    fn explore(&mut self) -> Result<()> {
        // Lists and pairs stay busy to the end, so that a trace function cannot outdate an edge.
        let (mut busy_lists, mut busy_pairs) = (Buffer::new(), Buffer::new());
        let mut next = 0;
        while let Some(value) = self.vertices.get(next).map(|vertex| vertex.value.clone()) {
            let first_edge = self.edges.len();
            match value.view() {
                View::Object(object) => object.trace(|held| self.add_edge(held))?,
                View::Seq(seq) => seq.plan.held().map_or(Ok(()), |held| self.add_edge(held))?,
                View::List(list) => busy_lists.push(list.busy())?,
                View::Pair(pair) => busy_pairs.push(pair.busy())?,
                _ => {}
            }
            if let Some(mut parts) = Parts::open(&value, 1)? {
                std::iter::from_fn(|| parts.next()).try_for_each(|part| self.add_edge(part))?;
            }
            self.vertices[next].edges = first_edge..self.edges.len();
            next += 1;
        }
        Ok(())
    }

    fn settle_live(&mut self) -> Result<()> {
        let mut pending = Buffer::new();
        for (number, vertex) in self.vertices.iter().enumerate() {
            // Too few counts mean a trace that reported too much, and then nothing is certain.
            if vertex.value.count() != vertex.known_counts {
                pending.push(number)?;
            }
        }
        while let Some(number) = pending.pop() {
            let vertex = &mut self.vertices[number];
            if std::mem::replace(&mut vertex.reach, SETTLED) == UNSEEN {
                pending.extend(self.edges[vertex.edges.clone()].iter().copied())?;
            }
        }
        Ok(())
    }

    /// Tarjan's strongly connected components, from the first vertex, which leads to all garbage.
    /// A vertex's rank is its place in `unsettled`, from 1. It uses up the edges.
    fn find_dead_cycles(&mut self) -> Result<()> {
        let (mut path, mut unsettled) = (Buffer::new(), Buffer::new());
        let mut unseen =
            self.vertices.first().is_some_and(|root| root.reach == UNSEEN).then_some(0);
        loop {
            if let Some(number) = unseen.take() {
                unsettled.push(number)?;
                path.push((number, unsettled.len()))?;
                self.vertices[number].reach = unsettled.len();
            }
            let Some(&(number, rank)) = path.last() else { return Ok(()) };
            let Some(&target) = self.edges[self.vertices[number].edges.clone()].first() else {
                path.pop();
                if self.vertices[number].reach == rank {
                    let component = (rank..=unsettled.len()).map_while(|_| unsettled.pop());
                    component.for_each(|member| self.vertices[member].reach = SETTLED);
                }
                continue;
            };
            let (reach, vertex) = (self.vertices[target].reach, &mut self.vertices[number]);
            if reach == UNSEEN {
                unseen = Some(target);
            } else {
                vertex.edges.start += 1;
                vertex.reach = vertex.reach.min(reach);
                vertex.is_on_dead_cycle |= reach != SETTLED;
            }
        }
    }

    fn on_dead_cycles(&self) -> impl Iterator<Item = &Value> {
        self.vertices.iter().filter(|vertex| vertex.is_on_dead_cycle).map(|vertex| &vertex.value)
    }
}

/// Breaks the cycles that only the host's count of `value` keeps alive. `value` is a second count.
/// `release` gives up the host's, and is called only on success.
pub fn collect(value: Value, release: impl FnOnce()) -> Result<()> {
    let mut graph =
        Graph { vertices: Buffer::new(), edges: Buffer::new(), by_address: Table::new() };
    graph.add_edge(value)?;
    graph.explore()?;
    graph.settle_live()?;
    graph.find_dead_cycles()?;
    // An object's data moves to a blank one that nothing refers to, so that it is destroyed
    // through the release queue like any other.
    let objects = graph.on_dead_cycles().filter_map(as_object).count();
    let mut blanks = Buffer::try_collect((0..objects).map(|_| Object::blank()))?;

    let _deferral = defer_destructors();
    for value in graph.on_dead_cycles() {
        match value.view() {
            View::List(list) => list.abandon(),
            View::Pair(pair) => pair.clear(),
            _ => {}
        }
        as_object(value).inspect(|it| it.give_data(&blanks.pop().expect("there is one for each")));
    }
    release();
    drop(graph);
    Ok(())
}
