//! The columns of weights, for both classes.

use super::node;
use crate::items::ordering::given;
use crate::store::prelude::*;

const COLUMNS: usize = MINI_WEIGHT_COLUMNS as usize;

methods! {
    pub METHODS for Ref<View>;

    /// The weight of the element at `index`, which is 1 until it is set.
    fn weight(this, index, [column = "0"]) {
        let (index, column) = (this.origin.element(index)?, column_of(column)?);
        this.origin.range(make!(mini_list_weight_in(&**this, column, index)))
    }

    /// The weight of every element, as a `list`.
    fn weights(this, [column = "0"]) {
        let (column, weights) = (column_of(column)?, Obj::list()?);
        for index in 1..=this.len() {
            weights.append(&Obj::int(make!(mini_list_weight_in(&**this, column, index)).get()?)?)?;
        }
        Ok(weights)
    }

    /// Sets the weight of the element at `index`, in O(log n).
    fn set_weight(this, index, weight, [column = "0"]) {
        let (index, weight) = (this.origin.element(index)?, weight.clamped()?);
        let status = match column_of(column)? {
            0 => call!(mini_list_set_weight(this.turn()?, index, weight)),
            column => call!(mini_list_set_weights_in(this.turn()?, column, index, &[weight][..], Count(1))),
        };
        this.origin.range(status.into())
    }

    /// Sets the weights of the elements from `index` on, or from the first.
    fn set_weights(this, weights, [index = "None"], [column = "0"]) {
        let index = given(index).map_or(Ok(1), |index| this.origin.place(index))?;
        let (column, weights) = (column_of(column)?, numbers_in(weights, this.len())?);
        let count = Count(weights.len());
        this.origin.range(call!(mini_list_set_weights_in(this.turn()?, column, index, &weights[..], count)).into())
    }

    /// As `insert_node`, for an element with a weight in `column`, or with a sequence of them in the
    /// columns from there on. It weighs 1 in the others.
    fn insert_weighted(this, index, value, weight, [column = "0"]) {
        let (index, mut row) = (this.origin.insertion(index)?, [1; COLUMNS]);
        let column = column_of(column)? as usize;
        let count = column + read_row(weight, &mut row[column..])?;
        let (value, list) = (this.admit(value)?, this.turn_for_node()?);
        let handle = make!(mini_list_insert_with_weights(list, index(list.len()), &value, &row[..count], Count(count)));
        node::inserted(handle, this.origin)
    }

    /// The sum of the weights before `index`, which may be the place after the last: O(log n).
    fn offset(this, index, [column = "0"]) {
        let (index, column) = (this.origin.place(index)?, column_of(column)?);
        this.origin.range(make!(mini_list_offset_in(&**this, column, index)))
    }

    /// `(index, within)` for the element that covers `offset`, in O(log n). The total weight gives
    /// the place after the last element.
    fn seek(this, offset, [column = "0"]) {
        let (offset, column, mut index) = (offset.clamped()?, column_of(column)?, 0);
        let within = make!(mini_list_seek_in(&**this, column, offset, &mut index)).get()?;
        Obj::tuple(&[&Obj::int(this.origin.counted(index))?, &Obj::int(within)?])
    }
}

#[inline(always)]
fn column_of(argument: Option<&Obj>) -> Res<u32> {
    #[inline(never)]
    fn convert(column: &Obj) -> Res<u32> {
        let known = u32::try_from(column.clamped()?).ok().filter(|&it| (it as usize) < COLUMNS);
        known.ok_or_else(|| fail!(PyExc_ValueError, "columns count from 0 to {}", COLUMNS - 1))
    }
    argument.map_or(Ok(0), convert)
}

/// One more than `most` is enough to refuse them, so no more are read.
fn numbers_in(weights: &Obj, most: i64) -> Res<Vec<i64>> {
    let (weights, mut numbers) = (weights.iter()?, Vec::new());
    while numbers.len() as i64 <= most
        && let Some(weight) = weights.next()?
    {
        py::push(&mut numbers, weight.clamped()?)?;
    }
    Ok(numbers)
}

/// Puts one weight, or several, at the start of a row that is not empty, and gives how many.
#[inline(always)]
fn read_row(weight: &Obj, row: &mut [i64]) -> Res<usize> {
    let may_be_several =
        weight.class() != &raw mut ffi::PyLong_Type && !weight.slot(ffi::Py_tp_iter).is_null();
    // A NumPy array has both slots, and only asking tells which it is.
    if !may_be_several || !weight.slot(ffi::Py_nb_index).is_null() {
        match weight.clamped() {
            Err(raised) if may_be_several => raised.forgive(exception!(PyExc_TypeError))?,
            sole => return sole.map(|sole| row[0] = sole).map(|()| 1),
        }
    }
    let weights = numbers_in(weight, row.len() as i64)?;
    let too_many =
        || fail!(PyExc_ValueError, "too many weights: the last column is {}", COLUMNS - 1);
    row.get_mut(..weights.len()).ok_or_else(too_many)?.copy_from_slice(&weights);
    Ok(weights.len())
}
