//! Slices of a `ZeroBasedList`, with any step.

use crate::items::convert;
use crate::store::prelude::*;
use std::ffi::c_void;

/// Deleting at least one element in this many is quicker in one pass than one by one.
const DENSE: i64 = 16;
/// So many elements can be read or deleted one by one in the time that it takes to set up a pass.
const FEW: i64 = 12;

/// The library's indices for a slice.
#[derive(Clone, Copy)]
pub struct Stride {
    pub first: i64,
    pub step: i64,
    pub count: i64,
}

impl Stride {
    pub fn new([mut start, mut stop, step]: [isize; 3], length: i64) -> Stride {
        // SAFETY: it only does arithmetic on the bounds, which `PySlice_Unpack` gave.
        let count =
            unsafe { ffi::PySlice_AdjustIndices(length as isize, &mut start, &mut stop, step) };
        Stride { first: start as i64 + 1, step: step as i64, count: count as i64 }
    }

    pub fn at(self, offset: i64) -> i64 {
        self.first + offset * self.step
    }

    /// Makes sure that deleting these elements one by one cannot fail half-way. Writing each to
    /// itself copies what a snapshot shares, which is all that a delete needs memory for.
    pub fn prepare_to_delete(self, list: &View) -> Res<()> {
        let shared = if list.may_have_snapshots() { self.count } else { 0 };
        (0..shared).try_for_each(|offset| {
            let value = make!(mini_list_get(list, self.at(offset))).get()?;
            check(call!(mini_list_set(list, self.at(offset), &value, Null)))
        })
    }

    pub fn ascending(self) -> Stride {
        match self.step < 0 && self.count > 0 {
            true => Stride { first: self.at(self.count - 1), step: -self.step, ..self },
            false => self,
        }
    }
}

#[inline(never)]
pub fn get(this: &View, part: &Obj) -> Res<Obj> {
    View::new(elements(this, part)?, Origin::Zero)?.answer()
}

#[inline]
pub fn elements(this: &View, part: &Obj) -> Res<List> {
    let stride @ Stride { first, step, count } = Stride::new(part.unpack_slice()?, this.len());
    Ok(match (count, step) {
        (0, _) => convert::empty()?,
        (_, 1) => make!(mini_list_sublist(this, first, first + count)).get()?,
        // Setting up a gather would triple the time of a stepped slice of five elements.
        (..=FEW, _) => {
            let list = convert::empty()?;
            for offset in 0..count {
                let value = this.peek(stride.at(offset)).map_err(errors::failure)?;
                check(call!(mini_list_put(&list, &*value)))?;
            }
            list
        }
        _ => {
            let indices = make!(mini_seq_range(first, stride.at(count - 1), step, 0_u64)).get()?;
            make!(mini_list_gather(this, &indices)).get()?
        }
    })
}

/// Without items, it deletes.
#[inline(never)]
pub fn assign(this: &Ref<View>, part: &Obj, items: Option<&Obj>) -> Res<()> {
    let bounds = part.unpack_slice()?;
    let collect = |items: &Obj| match items.is(this.object()) {
        true => this.collect_elements(items),
        false => this.collect(items),
    };
    let source = items.map(|items| this.admit_all(collect(items)?)).transpose()?;
    let stride = Stride::new(bounds, this.turn()?.len());
    match source {
        _ if stride.step == 1 => this.replace(stride.first, stride.count, source.as_ref()),
        Some(source) => overwrite(this, stride, &source),
        None => delete(this, stride.ascending()),
    }
}

/// Old elements live on until the last write, so that no finalizer sees half of the change.
fn room_for_old(stride: Stride) -> Res<Vec<Value>> {
    let mut old = Vec::new();
    old.try_reserve_exact(stride.count as usize).map_err(|_| py::no_memory())?;
    Ok(old)
}

fn overwrite(this: &View, stride: Stride, source: &List) -> Res<()> {
    let (given, wanted) = (call!(mini_list_length(source)), stride.count);
    if given != wanted {
        return Err(fail!(
            PyExc_ValueError,
            "attempt to assign sequence of size {given} to extended slice of size {wanted}"
        ));
    }
    let mut old = room_for_old(stride)?;
    let written = walker::each(source, |value| {
        old.push(make!(mini_list_set(this, stride.at(old.len() as i64), value)).get()?);
        Ok(())
    });
    if written.is_err() {
        for (offset, value) in old.iter().enumerate().rev() {
            call!(mini_list_set(this, stride.at(offset as i64), value, Null));
        }
    }
    written
}

/// Counts off the indices of a stride, which the library shows in order.
struct Doomed {
    next: i64,
    step: i64,
    last: i64,
}

arguments! {
    [] &mut Doomed => *mut c_void: |doomed| std::ptr::from_mut(doomed).cast();
}

unsafe extern "C" fn is_doomed(
    context: *mut c_void,
    _: mini_value,
    index: i64,
    out: *mut bool,
) -> mini_status {
    // SAFETY: the context is the `Doomed` that `delete` lends, and `out` is the library's.
    let (doomed, out) = unsafe { (&mut *context.cast::<Doomed>(), &mut *out) };
    *out = index == doomed.next;
    if *out && index < doomed.last {
        doomed.next += doomed.step;
    }
    MINI_OK
}

fn delete(this: &View, stride: Stride) -> Res<()> {
    if stride.count == 0 {
        return Ok(());
    }
    if stride.step == 1 {
        return this.replace(stride.first, stride.count, None);
    }
    if (stride.count - FEW) * DENSE >= this.len() {
        let mut doomed =
            Doomed { next: stride.first, step: stride.step, last: stride.at(stride.count - 1) };
        let test: mini_test_fn = Some(is_doomed);
        return check(call!(mini_list_remove(this, test, &mut doomed, Null)));
    }
    let mut old = room_for_old(stride)?;
    stride.prepare_to_delete(this)?;
    for offset in (0..stride.count).rev() {
        old.push(make!(mini_list_delete(this, stride.at(offset))).get()?);
    }
    Ok(())
}
