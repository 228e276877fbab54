//! The functions that Python calls: methods, with their arguments and docstrings, and slots.
//!
//! `methods!` and `slot!` hold the `unsafe` of every entry point, so that bodies are safe code.

use super::ffi::{self, PyObject};
use super::{Obj, Raised, Ref, Res};
use std::ffi::{CString, c_int};
use std::ptr::null_mut;

/// What a method may return.
pub trait Answer {
    fn answer(self) -> Res<Obj>;
}

macro_rules! answers {
    ($($type:ty => $convert:expr),*) => {$(
        impl Answer for $type {
            #[inline(always)]
            fn answer(self) -> Res<Obj> {
                $convert(self)
            }
        }
    )*};
}
answers!(Obj => Ok, () => |()| Ok(Obj::none()), bool => Obj::bool, i64 => Obj::int);

impl<T: Answer> Answer for Option<T> {
    fn answer(self) -> Res<Obj> {
        self.map_or_else(|| Ok(Obj::none()), T::answer)
    }
}

#[inline(always)]
pub fn respond(outcome: Res<impl Answer>) -> *mut PyObject {
    outcome.and_then(Answer::answer).map_or(null_mut(), Obj::into_ptr)
}

/// What a method is called on.
pub trait Receiver {
    const FLAGS: c_int = 0;

    /// # Safety
    /// `pointer` is what Python passed as the receiver of a method of this type.
    unsafe fn receive(pointer: &*mut PyObject) -> &Self;
}

/// The receiver of a static method.
pub struct Static;

impl Receiver for Static {
    const FLAGS: c_int = ffi::METH_STATIC;

    unsafe fn receive(_: &*mut PyObject) -> &Self {
        &Static
    }
}

impl Receiver for Obj {
    #[inline(always)]
    unsafe fn receive(pointer: &*mut PyObject) -> &Self {
        // SAFETY: the caller of a method keeps its receiver alive.
        unsafe { Obj::borrow(pointer) }
    }
}

impl<T> Receiver for Ref<T> {
    #[inline(always)]
    unsafe fn receive(pointer: &*mut PyObject) -> &Self {
        // SAFETY: as above, and Python has checked its class.
        unsafe { Ref::borrow(pointer) }
    }
}

pub struct Signature {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// How many of the parameters have no default, and how many may be given by position.
    pub required: usize,
    pub positional: usize,
    /// Whether it takes any number of positional arguments, and nothing else.
    pub is_variadic: bool,
}

impl Signature {
    fn name(&self) -> &'static str {
        self.name.trim_start_matches("r#")
    }

    /// The arguments in the order of the parameters, then all that were given by position.
    ///
    /// # Safety
    /// These are the arguments of a vectorcall, which outlives the result.
    #[inline(always)]
    #[allow(clippy::type_complexity)]
    pub unsafe fn bind<'a, const N: usize>(
        &self,
        first: *const *mut PyObject,
        count: isize,
        names: *mut PyObject,
    ) -> Res<([Option<&'a Obj>; N], &'a [Obj])> {
        let lend = |count: usize| match count {
            0 => &[][..],
            // SAFETY: the call has that many live arguments, and `Obj` wraps a pointer.
            _ => unsafe { std::slice::from_raw_parts(first.cast::<Obj>(), count) },
        };
        let given = lend(count as usize);
        let fits = self.is_variadic || (self.required..=self.positional).contains(&given.len());
        if fits && names.is_null() {
            return Ok((std::array::from_fn(|at| given.get(at)), given));
        }
        // SAFETY: `names` is a tuple, and that many more arguments follow the positional ones.
        let (names, named) = unsafe {
            match names.is_null() {
                true => (None, 0),
                false => (Some(Obj::borrow(&names)), ffi::Py_SIZE(names) as usize),
            }
        };
        let mut bound = [None; N];
        self.bind_slowly(given, names, &lend(given.len() + named)[given.len()..], &mut bound)?;
        Ok((bound, given))
    }

    #[inline(never)]
    fn bind_slowly<'a>(
        &self,
        given: &'a [Obj],
        names: Option<&Obj>,
        named: &'a [Obj],
        bound: &mut [Option<&'a Obj>],
    ) -> Res<()> {
        let refuse = |problem: String| Err(fail!(PyExc_TypeError, "{}() {problem}", self.name()));
        if given.len() > self.positional && !self.is_variadic {
            let (most, count) = (self.positional, given.len());
            return refuse(format!("takes at most {most} positional arguments ({count} given)"));
        }
        bound.iter_mut().zip(given).for_each(|(place, argument)| *place = Some(argument));
        for ((at, argument), names) in named.iter().enumerate().zip(names.into_iter().cycle()) {
            let name = names.item(at as isize)?;
            let name = String::from_utf8_lossy(name.utf8()?);
            let Some(place) = self.parameters.iter().position(|known| *known == name) else {
                return refuse(format!("got an unexpected keyword argument '{name}'"));
            };
            if bound[place].replace(argument).is_some() {
                return refuse(format!("got multiple values for argument '{name}'"));
            }
        }
        match bound[..self.required].iter().position(Option::is_none) {
            Some(at) => refuse(format!("missing required argument '{}'", self.parameters[at])),
            None => Ok(()),
        }
    }
}

pub struct Method {
    pub signature: &'static Signature,
    /// The parameters as `inspect` reads them, each after a comma.
    pub parameters: &'static str,
    pub keywords: &'static str,
    pub doc: &'static str,
    pub flags: c_int,
    pub function: ffi::PyCFunctionFastWithKeywords,
}

impl Method {
    pub fn definition(&self) -> ffi::PyMethodDef {
        let leak = |text: String| CString::new(text).unwrap_or_default().into_raw().cast_const();
        let receiver = if self.flags & ffi::METH_STATIC == 0 { "$self, /" } else { "" };
        let star = if self.keywords.is_empty() { "" } else { ", *" };
        let listed = format!("{receiver}{}{star}{}", self.parameters, self.keywords);
        let (name, doc) = (self.signature.name(), self.doc.replace("\n ", "\n"));
        let doc = format!("{name}({})\n--\n\n{}", listed.trim_start_matches(", "), doc.trim());
        ffi::PyMethodDef {
            ml_name: leak(name.into()),
            ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: self.function },
            ml_flags: ffi::METH_FASTCALL | ffi::METH_KEYWORDS | self.flags,
            ml_doc: leak(doc),
        }
    }
}

/// A table of methods for `Obj`, as functions that Python code can be given. It is never freed.
#[derive(Clone, Copy)]
pub struct Functions(&'static [ffi::PyMethodDef]);

impl Functions {
    pub fn new(methods: &[Method]) -> Functions {
        let end = ffi::PyMethodDef::zeroed();
        Functions(methods.iter().map(Method::definition).chain([end]).collect::<Vec<_>>().leak())
    }

    pub fn add_to(self, module: &Obj) -> Res<()> {
        number!(PyModule_AddFunctions(module.ptr(), self.0.as_ptr().cast_mut())).map(drop)
    }

    /// The first function, with `receiver` as its own.
    pub fn bind_first(self, receiver: &Obj) -> Res<Obj> {
        new!(PyCFunction_NewEx(self.0.as_ptr().cast_mut(), receiver.ptr(), null_mut()))
    }
}

/// A table of methods. After the receiver come required parameters (`&Obj`), then `[optional =
/// "default"]` and `{keyword_only = "default"}` ones (`Option<&Obj>`), or else `*rest` (`&[Obj]`).
/// A default is only shown, and the body supplies it. Doc comments become docstrings.
macro_rules! methods {
    ($visibility:vis $table:ident for $receiver:ty; $(
        $(#[doc = $doc:literal])+
        fn $name:ident(
            $this:pat_param $(, $required:ident)* $(, [$optional:ident = $default:literal])*
            $(, {$keyword:ident = $keyword_default:literal})* $(, *$rest:ident)?
        ) $body:block
    )*) => {
        $visibility static $table: &[$crate::py::Method] = &[$({
            use $crate::py::{Receiver, Signature, ffi::PyObject};
            const REQUIRED: usize = <[&str]>::len(&[$(stringify!($required)),*]);
            const SIGNATURE: Signature = Signature {
                name: stringify!($name),
                parameters: &[
                    $(stringify!($required),)* $(stringify!($optional),)* $(stringify!($keyword),)*
                ],
                required: REQUIRED,
                positional: REQUIRED + <[&str]>::len(&[$(stringify!($optional)),*]),
                is_variadic: !<[&str]>::is_empty(&[$(stringify!($rest))?]),
            };
            #[inline(always)]
            fn run(
                $this: &$receiver,
                $($required: &Obj,)* $($optional: Option<&Obj>,)* $($keyword: Option<&Obj>,)*
                $($rest: &[Obj])?
            ) -> Res<impl $crate::py::Answer + use<>> $body
            unsafe extern "C" fn enter(
                this: *mut PyObject,
                first: *const *mut PyObject,
                count: isize,
                names: *mut PyObject,
            ) -> *mut PyObject {
                // SAFETY: Python calls this as the fast method with keywords that it is listed as.
                let (this, bound) = unsafe {
                    (<$receiver>::receive(&this), SIGNATURE.bind::<{ SIGNATURE.parameters.len() }>(first, count, names))
                };
                let Ok(([$(Some($required),)* $($optional,)* $($keyword,)*], _given)) = bound else {
                    return std::ptr::null_mut();
                };
                $(let $rest = _given;)?
                $crate::py::respond(run(this, $($required,)* $($optional,)* $($keyword,)* $($rest)?))
            }
            $crate::py::Method {
                signature: &SIGNATURE,
                parameters: concat!(
                    $(", ", stringify!($required),)* $(", ", stringify!($optional), "=", $default,)*
                    $(", *", stringify!($rest))?
                ),
                keywords: concat!($(", ", stringify!($keyword), "=", $keyword_default),*),
                doc: concat!($($doc, "\n"),+),
                flags: <$receiver>::FLAGS,
                function: enter,
            }
        }),*];
    };
}

/// A parameter of a slot, with the type that it has in C.
pub trait SlotParameter {
    type Raw;
}

impl<T> SlotParameter for &T {
    type Raw = *mut PyObject;
}

impl SlotParameter for Option<&Obj> {
    type Raw = *mut PyObject;
}

/// An argument of a slot, as safe code sees it.
pub trait SlotArgument<'a>: SlotParameter {
    /// # Safety
    /// `raw` is what Python passed for a parameter of this type.
    unsafe fn receive(raw: &'a Self::Raw) -> Self;
}

impl<'a, T: Receiver> SlotArgument<'a> for &'a T {
    #[inline(always)]
    unsafe fn receive(raw: &'a Self::Raw) -> Self {
        // SAFETY: passed on from the caller.
        unsafe { T::receive(raw) }
    }
}

impl<'a> SlotArgument<'a> for Option<&'a Obj> {
    #[inline(always)]
    unsafe fn receive(raw: &'a Self::Raw) -> Self {
        // SAFETY: it is a live object unless it is null.
        (!raw.is_null()).then(|| unsafe { Obj::borrow(raw) })
    }
}

macro_rules! plain_arguments {
    ($($type:ty),*) => {$(
        impl SlotParameter for $type {
            type Raw = $type;
        }

        impl SlotArgument<'_> for $type {
            #[inline(always)]
            unsafe fn receive(raw: &$type) -> $type {
                *raw
            }
        }
    )*};
}
plain_arguments!(isize, c_int, *mut ffi::PyTypeObject, *mut std::ffi::c_void);

/// The C function for a slot, from a closure with the slot's parameters. It gives an `object`, the
/// `next` item, a `size`, a `truth` or a `status`.
macro_rules! slot {
    (object $($closure:tt)*) => {
        slot!(@ *mut ffi::PyObject, $crate::py::respond, $($closure)*)
    };
    (next $($closure:tt)*) => {
        slot!(@ *mut ffi::PyObject, |item: Res<Option<Obj>>| {
            item.ok().flatten().map_or(std::ptr::null_mut(), Obj::into_ptr)
        }, $($closure)*)
    };
    (size $($closure:tt)*) => {
        slot!(@ isize, |size: Res<i64>| size.unwrap_or(-1) as isize, $($closure)*)
    };
    (truth $($closure:tt)*) => {
        slot!(@ std::ffi::c_int, |truth: Res<bool>| truth.map_or(-1, i32::from), $($closure)*)
    };
    (status $($closure:tt)*) => {
        slot!(@ std::ffi::c_int, |done: Res<()>| done.map_or(-1, |()| 0), $($closure)*)
    };
    (@ $result:ty, $finish:expr, |$($name:ident: $type:ty),*| $body:expr) => {{
        use $crate::py::{SlotArgument, SlotParameter};
        #[allow(clippy::redundant_closure_call)]
        unsafe extern "C" fn enter($($name: <$type as SlotParameter>::Raw),*) -> $result {
            // SAFETY: Python calls this as the slot whose parameters the closure has.
            let ($($name,)*) = unsafe { ($(<$type as SlotArgument>::receive(&$name),)*) };
            $finish((|| -> Res<_> { $body })())
        }
        enter as _
    }};
}

/// The C function that reads a property.
macro_rules! getter {
    (|$this:ident: $type:ty| $body:expr) => {
        slot!(object |$this: $type, _closure: *mut std::ffi::c_void| $body)
    };
}

/// A slot's function, where two classes share it or it is compared by address.
pub struct Slot(pub *const std::ffi::c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Slot {}

methods! {
    pub NOT_PICKLED for Obj;

    /// Raises TypeError, since what this refers to cannot be stored.
    fn __reduce__(this) {
        Err::<(), _>(fail!(PyExc_TypeError, "a minilist {} cannot be pickled or deep-copied", this.class_name()))
    }
}
