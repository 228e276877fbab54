//! Host objects

use super::prelude::*;
use super::value::map_values;
use crate::memory::Buffer;
use crate::value::{Class, Object, Value, View};
use std::ptr;

/// Makes an object, which owns `data` from then on. If this fails, `data` is still yours.
/// Errors: `MINI_ERR_ARGUMENT` if the class is NULL or its `size` is not set.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_object_new(
    r#type: In<mini_class>,
    data: Context,
    out: Out<mini_value>,
) -> mini_status {
    answer(out, || {
        let (class, object) = (r#type.class()?, Object::blank()?);
        object.fill(class, data.pointer());
        Ok(object)
    })
}

/// Makes an object for each of `count` pointers: all of them, or none. For bindings, in which each
/// call is dear.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_object_new_many(
    r#type: In<mini_class>,
    data: In<Context>,
    count: Count,
    out: OutArray<mini_value>,
) -> mini_status {
    let out = out.of(count);
    answer(out, || {
        let (class, data) = (r#type.class()?, data.array(count)?);
        let objects = Buffer::try_collect(data.iter().map(|_| Object::blank()))?;
        objects.iter().zip(data).for_each(|(object, data)| object.fill(class, data.pointer()));
        out.fill(objects)
    })
}

/// An object's class. NULL for another kind, and for an object that `mini_collect` is freeing.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_object_class(object: InValue) -> *const mini_class {
    object.lend().ok().and_then(|object| class_of(&object)).map_or(ptr::null(), Class::as_ptr)
}

/// An object's data, if its class is `type`. Otherwise NULL, as for another kind.
/// Cost: O(1).
#[unsafe(no_mangle)]
pub extern "C" fn mini_object_data(object: InValue, r#type: In<mini_class>) -> *mut c_void {
    object.lend().map_or(ptr::null_mut(), |object| data_of(&object, r#type.class().ok()))
}

/// `mini_object_data` for each of `count` values. For bindings, in which each call is dear.
/// Cost: O(count).
#[unsafe(no_mangle)]
pub extern "C" fn mini_object_data_many(
    values: In<InValue>,
    count: Count,
    r#type: In<mini_class>,
    out: OutArray<*mut c_void>,
) -> mini_status {
    let out = out.of(count);
    answer(out, || {
        let class = r#type.class()?;
        out.fill(map_values(values, count, |value| data_of(&value, Some(class)))?)
    })
}

fn class_of(value: &Value) -> Option<Class> {
    let View::Object(object) = value.view() else { return None };
    object.class()
}

fn data_of(value: &Value, class: Option<Class>) -> *mut c_void {
    match value.view() {
        View::Object(object) if object.class() == class => object.host_data(),
        _ => ptr::null_mut(),
    }
}
