//! `Node`: a reference to one element.
//!
//! The Python object lives in the room of the library's node where it can, so that going from one
//! to the other is no cache miss.

use crate::items::ordering::{Order, given};
use crate::py::Room;
use crate::store::prelude::*;
use std::ffi::{c_int, c_void};

pub struct Node {
    pub element: Follower,
    origin: Origin,
}

static CLASS: TypeCell = TypeCell::new();
/// False if another host of the library has the rooms, or had taken a node before the import.
static HAS_ROOMS: Global<bool> = Global::new(false);

impl Class for Node {
    const HOLDS_OBJECTS: bool = false;

    #[inline]
    fn room(&self) -> Option<Room<'_, Node>> {
        let room = HAS_ROOMS.get().then(|| self.element.room())?;
        // SAFETY: the rooms have that size and are this module's, and the handle keeps this one.
        unsafe { Room::at(room, self) }
    }
}

#[inline]
pub fn wrap(handle: Owned<mini_node>, origin: Origin) -> Res<Ref<Node>> {
    let node = Node { element: Follower::new(handle), origin };
    let known = node.room().and_then(|room| room.tenant()).filter(|known| known.origin == origin);
    known.map_or_else(|| Ref::new(CLASS.get(), node), Ok)
}

/// As `wrap`, for the node of a new element, which is taken out again if there is no memory.
#[inline]
pub fn inserted(reply: Reply<Owned<mini_node>>, origin: Origin) -> Res<Ref<Node>> {
    let handle = reply.get()?;
    // SAFETY: the call gives a count of its own. A node that has a room needs no memory.
    let spare =
        (!HAS_ROOMS.get()).then(|| unsafe { Owned::from_raw(call!(mini_node_retain(&handle))) });
    wrap(handle, origin).inspect_err(|_| _ = call!(mini_node_remove(spare.as_ref(), Null)))
}

impl Node {
    /// Waits for both nodes' lists, and then makes a move that puts this element beside the other.
    #[inline(always)]
    fn move_beside(
        &self,
        other: &Obj,
        make_move: impl FnOnce(&Owned<mini_node>, &Owned<mini_node>) -> mini_status,
    ) -> Res<()> {
        let Some(other) = Ref::<Node>::cast(other, &CLASS) else {
            return Err(fail!(PyExc_TypeError, "expected a Node, got {}", other.class_name()));
        };
        let (element, other) = (&self.element, &other.element);
        turns::wait_for(|| [element.list_address(), other.list_address()])?;
        element.prepare_move(|| other.list_address())?;
        check(make_move(element.handle()?, other.handle()?))
    }

    #[inline(always)]
    fn admit(&self, item: &Obj) -> Res<Value> {
        self.element.admit(Value::encode(item, self.origin.nan())?)
    }

    fn sibling(&self, handle: Option<Owned<mini_node>>) -> Res<Option<Ref<Node>>> {
        handle.map(|handle| wrap(handle, self.origin)).transpose()
    }
}

methods! {
    METHODS for Ref<Node>;

    /// Inserts a value before the element, and returns its node.
    fn insert_before(this, value) {
        let value = this.admit(value)?;
        inserted(make!(mini_node_insert_before(this.element.handle()?, &value)), this.origin)
    }

    /// Inserts a value after the element, and returns its node.
    fn insert_after(this, value) {
        let value = this.admit(value)?;
        inserted(make!(mini_node_insert_after(this.element.handle()?, &value)), this.origin)
    }

    /// Removes and returns the element.
    fn remove(this) {
        let node = this.element.turn()?;
        Value::take_out(make!(mini_node_peek(node)).lent().ok(), || make!(mini_node_remove(node)).get())
    }

    /// Takes the element out, then puts it where `to.insert(index, ...)` would, or last.
    fn r#move(this, to, [index = "None"]) {
        let to: &View = View::expect(to)?;
        let index = given(index).map(|index| to.origin.insertion(index)).transpose()?;
        to.turn_for_node()?;
        turns::wait_for(|| [this.element.list_address(), to.address()])?;
        this.element.prepare_move(|| to.address())?;
        let others = || to.len() - i64::from(this.element.list_address() == to.address());
        let place = index.map_or(0, |index| index(if to.origin == Origin::Zero { others() } else { 0 }));
        check(call!(mini_node_move(this.element.handle()?, to, place)))
    }

    /// Moves the element to just before that of another node, which may be in another list.
    fn move_before(this, other) {
        this.move_beside(other, |node, other| call!(mini_node_move_before(node, other)))
    }

    /// Moves the element to just after that of another node, which may be in another list.
    fn move_after(this, other) {
        this.move_beside(other, |node, other| call!(mini_node_move_after(node, other)))
    }

    /// In a list that is sorted but for this element: moves it to its place, after its equals, and
    /// returns its new index.
    fn move_sorted(this, {key = "None"}, {compare = "None"}, {reverse = "False"}) {
        let order = Order::new(key, compare, reverse)?.of(this.origin);
        let _hold = Hold::to_write(|| this.element.list_address())?;
        let (storage, handle) = (this.element.storage()?, this.element.handle()?);
        let old = make!(mini_node_index(handle)).get()?;
        let new = order.apply(|by| make!(mini_node_move_sorted(handle, by))).get()?;
        Obj::int(this.origin.counted(new)).inspect_err(|_| _ = call!(mini_node_move(handle, &*storage, old)))
    }

    /// For `pickle` and `copy.deepcopy`, which store the node's list with it.
    fn __reduce__(this) {
        let (mut list, mut place) = (Obj::none(), [0, 1]);
        if this.element.list_address() != 0 {
            let view = View::any_of(this.element.storage()?, this.origin)?;
            place = [make!(mini_node_index(this.element.handle()?)).get()? - 1, view.len()];
            list = view.answer()?;
        }
        let [position, length, origin] = [place[0], place[1], this.origin as i64].map(Obj::int);
        Obj::tuple(&[&helpers::NODE_IN.function(), &Obj::tuple(&[&list, &position?, &length?, &origin?])?])
    }
}

pub fn add_class(module: &Obj) -> Res<()> {
    if call!(mini_set_node_room(Count(Room::<Node>::SIZE))) == MINI_OK {
        HAS_ROOMS.set(true);
    }
    let doc = c"Names an element, and follows it through every insert, sort, splice and move.\n\n\
        It keeps neither the element nor its list alive. Its index counts as the list that it was\n\
        taken from does. Two nodes are equal if they name the same element.";
    let get = getter!(|this: &Ref<Node>| make!(mini_node_get(this.element.handle()?)).get());
    let set = slot!(status |this: &Ref<Node>, value: Option<&Obj>, _closure: *mut c_void| {
        let value = value.ok_or_else(|| fail!(PyExc_AttributeError, "use remove() to delete"))?;
        let value = this.admit(value)?;
        make!(mini_node_set(this.element.handle()?, &value)).get().map(drop)
    });
    let index = getter!(|this: &Ref<Node>| Ok(this
        .origin
        .counted(make!(mini_node_index(this.element.handle()?)).get()?)));
    let weight = getter!(|this: &Ref<Node>| make!(mini_node_weight(this.element.handle()?)).get());
    let set_weight = slot!(status |this: &Ref<Node>, weight: Option<&Obj>, _closure: *mut c_void| {
        let weight = weight.ok_or_else(|| fail!(PyExc_AttributeError, "an element always has a weight"))?;
        let weight = weight.clamped()?;
        check(call!(mini_node_set_weight(this.element.turn()?, weight)))
    });
    let offset = getter!(|this: &Ref<Node>| make!(mini_node_offset(this.element.handle()?)).get());
    let list = getter!(|this: &Ref<Node>| View::of(this.element.storage()?, this.origin));
    let is_attached = getter!(|this: &Ref<Node>| Ok(this.element.list_address() != 0));
    let next = getter!(
        |this: &Ref<Node>| this.sibling(make!(mini_node_next(this.element.turn()?)).found()?)
    );
    let previous =
        getter!(|this: &Ref<Node>| this
            .sibling(make!(mini_node_previous(this.element.turn()?)).found()?));
    let compare = slot!(object |this: &Ref<Node>, other: &Obj, relation: c_int| {
        match (Ref::<Node>::cast(other, &CLASS), relation) {
            (Some(other), ffi::Py_EQ | ffi::Py_NE) => {
                Obj::bool((this.element.identity() == other.element.identity()) == (relation == ffi::Py_EQ))
            }
            _ => Ok(Obj::not_implemented()),
        }
    });
    Spec::<Node>::new(c"minilist.Node", doc)
        .subclassable()
        .slot(ffi::Py_tp_richcompare, compare)
        .slot(
            ffi::Py_tp_hash,
            slot!(size |this: &Ref<Node>| Ok((this.element.identity() >> 3) as i64)),
        )
        .property(c"value", c"The element, which may be assigned to.", get, Some(set))
        .property(c"index", c"Where the element now is, in O(log n).", index, None)
        .property(
            c"weight",
            c"The element's weight, which may be assigned to.",
            weight,
            Some(set_weight),
        )
        .property(c"offset", c"The sum of the weights before the element.", offset, None)
        .property(c"list", c"The list that the element is now in.", list, None)
        .property(
            c"is_attached",
            c"False once the element is removed or its list freed.",
            is_attached,
            None,
        )
        .property(c"next", c"The node after this one, or None at the back.", next, None)
        .property(c"previous", c"The node before this one, or None at the front.", previous, None)
        .methods(METHODS)
        .finish(&CLASS, module)
}
