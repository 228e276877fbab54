//! Deep copy and deep visit, which meet each container once however often it appears.

use super::fold;
use super::update::put_mapped;
use super::walk::{Parts, is_container};
use crate::error::Result;
use crate::list::List;
use crate::memory::{Stack, Table};
use crate::value::callback::{Map, Visit};
use crate::value::{Pair, Tuple, Value, View, defer_destructors};

/// Shows `visit` every value inside `value` that is not a list, tuple or pair.
pub fn visit(value: &Value, visit: Visit) -> Result<()> {
    let (mut seen, mut open) = (Table::new(), Stack::new());
    let Some(root) = Parts::open(value, 1)?.filter(|_| is_container(value)) else {
        return visit.call(value, 0).map(drop);
    };
    seen.insert(value.address(), value.clone())?;
    open.push(root)?;
    while let Some(parts) = open.top() {
        if let Some(flat) = parts.take_if_flat()
            && !fold::each(&flat.into(), visit)?
        {
            break;
        }
        let Some(part) = parts.next() else {
            open.pop();
            continue;
        };
        if !is_container(&part) {
            if !ends_chain(parts, &part) && !visit.call(&part, parts.taken as i64)? {
                break;
            }
        } else if !parts.is_shared(&part) || seen.insert(part.address(), part.clone())?.is_none() {
            parts.enter(&part)?.map(|inner| open.push(inner)).transpose()?;
        }
    }
    Ok(())
}

/// The nil after a chain's last pair is no element of it.
fn ends_chain(parts: &Parts, part: &Value) -> bool {
    parts.is_at_tail() && matches!(part.view(), View::Nil)
}

/// A container like `original`, to be filled. It exists first, so that parts can lead back to it.
fn shell(original: &Value) -> Result<Value> {
    Ok(match original.view() {
        View::Tuple(tuple) => Tuple::collect(tuple.items().len(), std::iter::empty())?.into(),
        View::Pair(_) => Pair::cons(Value::NIL, Value::NIL)?.into(),
        _ => List::empty()?.into(),
    })
}

fn fill(shell: &Value, position: usize, part: Value) -> Result<()> {
    match shell.view() {
        View::List(list) => list.put(part)?,
        View::Pair(pair) => drop(pair.replace(position, part)),
        // SAFETY: the host sees no shell until the copy is whole, and its items are not borrowed.
        View::Tuple(tuple) => unsafe { tuple.overwrite(position, part) },
        _ => unreachable!("a shell is a container"),
    }
    Ok(())
}

/// Empties a shell, which breaks any cycle through it.
fn discard(shell: &Value) {
    match shell.view() {
        View::List(list) => list.abandon(),
        View::Pair(pair) => pair.clear(),
        View::Tuple(tuple) => {
            (0..tuple.items().len()).for_each(|at| _ = fill(shell, at, Value::NIL))
        }
        _ => unreachable!("a shell is a container"),
    }
}

struct Copier {
    /// Each shared original, kept so that its address stays its own, and its copy.
    copies: Table<(Value, Value)>,
    element: Option<Map>,
    freezes: bool,
}

impl Copier {
    fn finish(&self, shell: &Value) {
        match shell.view() {
            View::List(list) if self.freezes => list.freeze(),
            View::Pair(pair) if self.freezes => pair.freeze(),
            _ => {}
        }
    }

    fn run(&mut self, original: &Value) -> Result<Value> {
        let (root, mut open) = (shell(original)?, Stack::new());
        self.copies.insert(original.address(), (original.clone(), root.clone()))?;
        Parts::open(original, 1)?.map(|parts| open.push((parts, root.clone()))).transpose()?;
        while let Some((parts, copy)) = open.top() {
            if let (Some(flat), View::List(list)) = (parts.take_if_flat(), copy.view()) {
                match self.element {
                    Some(element) => put_mapped(list, &flat, element),
                    None => list.put_range(&flat, 0..flat.len()),
                }?;
            }
            let Some(part) = parts.next() else {
                copy.downcast().map_or(Ok(()), |list| parts.give_weights(list))?;
                self.finish(copy);
                open.pop();
                continue;
            };
            let position = parts.taken - 1;
            if !is_container(&part) {
                let element = self.element.filter(|_| !ends_chain(parts, &part));
                let made =
                    element.map(|element| element.call(&part, parts.taken as i64)).transpose()?;
                fill(copy, position, made.unwrap_or(part))?;
            } else if let Some((_, known)) = self.copies.get(part.address()) {
                fill(copy, position, known.clone())?;
            } else {
                let inner = shell(&part)?;
                if parts.is_shared(&part) {
                    self.copies.insert(part.address(), (part.clone(), inner.clone()))?;
                }
                fill(copy, position, inner.clone())?;
                match parts.enter(&part)? {
                    Some(inner_parts) => open.push((inner_parts, inner))?,
                    None => self.finish(&std::mem::replace(copy, inner)),
                }
            }
        }
        Ok(root)
    }
}

/// Copies every list, tuple and pair. Other values are shared, or passed through `element`.
pub fn copy(value: &Value, element: Option<Map>, freezes: bool) -> Result<Value> {
    if !is_container(value) {
        return element.map_or_else(|| Ok(value.clone()), |element| element.call(value, 0));
    }
    let mut copier = Copier { copies: Table::new(), element, freezes };
    copier.run(value).inspect_err(|_| {
        let _deferral = defer_destructors();
        copier.copies.values().for_each(|(_, shell)| discard(shell));
    })
}
