//! Freeing cycles, by trial deletion over everything that one value leads to.
//!
//! A value is garbage if each of its counts comes from inside that graph, and nothing that has a
//! count from outside leads to it. Only garbage that lies on a cycle is emptied. The rest is then
//! released as usual, so a destructor finds it whole. A block of storage that lists may share is a
//! vertex too, since it owns its elements' counts.
#![forbid(unsafe_code)]

use super::walk::Parts;
use crate::error::Result;
use crate::list::{Census, Held, ListData};
use crate::memory::{Buffer, Table};
use crate::tree::LEADING_ON;
use crate::value::{Object, Value, View, defer_destructors};
use std::ops::Range;

struct Vertex {
    held: Held,
    /// The counts that are accounted for: that of a value here, and each edge that leads here.
    known_counts: usize,
    /// All of a block's counts.
    holders: usize,
    edges: Range<usize>,
    /// `UNSEEN`, `SETTLED`, or the lowest rank among the unsettled vertices that it leads to.
    reach: usize,
    is_live: bool,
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
        self.add_edge_to(Held::Value(to))
    }

    fn add_edge_to(&mut self, to: Held) -> Result<()> {
        // A direct object has no count here, and is left out.
        let leads_on = |it: &Value| LEADING_ON >> it.kind() & 1 != 0 && it.count() > 0;
        let (address, known_counts) = match &to {
            Held::Value(value) if !leads_on(value) => return Ok(()),
            Held::Value(value) => (value.address(), 1),
            Held::Block(address) => (*address, 0),
        };
        let target = match self.by_address.get(address) {
            Some(&target) => target,
            None => {
                self.by_address.insert(address, self.vertices.len())?;
                self.vertices.push(Vertex {
                    held: to,
                    known_counts,
                    holders: 0,
                    edges: 0..0,
                    reach: UNSEEN,
                    is_live: false,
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
        let (mut census, mut busy_pairs) = (Census::new(LEADING_ON), Buffer::new());
        let mut next = 0;
        while let Some(held) = self.vertices.get(next).map(|vertex| vertex.held.clone()) {
            let first_edge = self.edges.len();
            match held {
                Held::Block(address) => {
                    census.open_block(address, &mut |it| self.add_edge_to(it))?
                }
                Held::Value(value) => match value.view() {
                    View::Object(object) => object.trace(|held| self.add_edge(held))?,
                    View::Seq(seq) => seq.plan.held().map_or(Ok(()), |held| self.add_edge(held))?,
                    View::List(list) => census.open_list(list, &mut |it| self.add_edge_to(it))?,
                    view => {
                        if let View::Pair(pair) = view {
                            busy_pairs.push(pair.busy())?;
                        }
                        let mut parts = Parts::open(&value, 1)?;
                        std::iter::from_fn(|| parts.as_mut()?.next())
                            .try_for_each(|it| self.add_edge(it))?;
                    }
                },
            }
            self.vertices[next].edges = first_edge..self.edges.len();
            next += 1;
        }
        // A writer that copies a leaf retains the elements before it gives the leaf up, so a block's
        // count is read before theirs.
        for vertex in self.vertices.iter_mut() {
            if let Held::Block(address) = vertex.held {
                vertex.holders = census.holders(address);
            }
        }
        Ok(())
    }

    fn settle_live(&mut self) -> Result<()> {
        let mut pending = Buffer::new();
        for (number, vertex) in self.vertices.iter().enumerate() {
            // Too few counts mean a trace that reported too much, and then nothing is certain.
            if vertex.held.value().map_or(vertex.holders, Value::count) != vertex.known_counts {
                pending.push(number)?;
            }
        }
        while let Some(number) = pending.pop() {
            let vertex = &mut self.vertices[number];
            if !std::mem::replace(&mut vertex.is_live, true) {
                vertex.reach = SETTLED;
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
        self.vertices
            .iter()
            .filter(|vertex| vertex.is_on_dead_cycle)
            .filter_map(|it| it.held.value())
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
    // Otherwise a lasting node would keep a value that is about to be emptied.
    let garbage = graph.vertices.iter().filter(|it| !it.is_live).filter_map(|it| it.held.value());
    for list in garbage.filter_map(Value::downcast::<ListData>) {
        list.detach_nodes().expect("a call that is part-way through a list keeps it alive");
    }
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
