//! Python's cycle collector: holding it off, and hearing that a collection has ended.

use super::Functions;
use super::prelude::*;

/// `gc.callbacks`, and this module's first and last entries for it.
static HOOKS: Guarded<Option<[Obj; 3]>> = Guarded::new(None);
static LISTENER: Global<fn()> = Global::new(|| ());

/// Keeps the collector, and so finalizers, from running during `work`, which calls no Python code.
pub fn without_collecting<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: it needs only the GIL.
    let was_enabled = unsafe { ffi::PyGC_Disable() } != 0;
    let result = work();
    if was_enabled {
        // SAFETY: as above.
        unsafe { ffi::PyGC_Enable() };
    }
    result
}

/// Names the function that `report_end` has called.
pub fn set_listener(listener: fn()) -> Res<()> {
    let hook = |is_last| Functions::new(HOOK).bind_first(&Obj::bool(is_last)?);
    HOOKS.set(Some([Obj::import(c"gc")?.attr(c"callbacks")?, hook(false)?, hook(true)?]));
    LISTENER.set(listener);
    Ok(())
}

/// Has the listener called once the collection that is under way has ended. If that fails, it is
/// called after a later one. No Python code runs.
pub fn report_end() {
    _ = set_hooks(true).or_else(|raised| raised.forgive(exception!(PyExc_BaseException)));
}

/// The first hook goes where no other entry can make the collector skip it. It cannot take itself
/// out without skipping the next, so a second hook, at the end, takes out both.
fn set_hooks(are_needed: bool) -> Res<()> {
    let Some([callbacks, first, last]) = HOOKS.get() else { return Ok(()) };
    let length = callbacks.list_length()?;
    if !are_needed && (length == 0 || !callbacks.stored_item(length - 1)?.is(&last)) {
        return Ok(());
    }
    for at in (0..length).rev() {
        if callbacks.stored_item(at).map(|entry| entry.is(&first) || entry.is(&last))? {
            number!(PySequence_DelItem(callbacks.ptr(), at as isize))?;
        }
    }
    if are_needed {
        number!(PyList_Insert(callbacks.ptr(), 0, first.ptr()))?;
        callbacks.append(&last)?;
    }
    Ok(())
}

methods! {
    HOOK for Obj;

    /// Tells minilist that no collection is under way. Only the collector may call it.
    fn minilist_collection_hook(is_last, _phase, _info) {
        LISTENER.get()();
        if is_last.truth()? { set_hooks(false) } else { Ok(()) }
    }
}
