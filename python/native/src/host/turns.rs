//! Waiting for a list that another thread's call is part-way through.
//!
//! The GIL makes a call atomic unless it runs Python code. A call that may do so first notes a
//! `Hold` on each list that it works on. A write waits, without the GIL, until no other thread
//! holds its lists, and then acts before any Python code can run. Reads never need to wait.
//!
//! Lists and cursors are known here only by address. While nothing is held, a write pays one test.

use super::errors;
use crate::py::prelude::*;
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// How long a waiting thread goes without looking for signals, and the longest that a new call
/// stands back for a thread that was waiting first.
const PATIENCE: Duration = Duration::from_millis(20);
/// The owner of a hold whose thread did not come through a fork.
const LOST: usize = 0;

struct Held {
    ticket: u64,
    address: usize,
    thread: usize,
    will_write: bool,
}

struct Waiter {
    address: usize,
    thread: usize,
    /// False for a thread that is only standing back, and will go on whatever happens.
    is_blocked: bool,
    wake: Thread,
}

struct Turns {
    holds: Vec<Held>,
    waiters: Vec<Waiter>,
    tickets: u64,
}

static TURNS: Guarded<Turns> =
    Guarded::new(Turns { holds: Vec::new(), waiters: Vec::new(), tickets: 0 });

#[inline(always)]
pub fn this_thread() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

impl Turns {
    fn holders(&self, address: usize) -> impl Iterator<Item = usize> {
        // 0 stands for no list, as that of a detached node.
        let is_on_it = move |held: &&Held| held.address == address && address != 0;
        self.holds.iter().filter(is_on_it).map(|held| held.thread)
    }

    fn blocked(&self) -> impl Iterator<Item = &Waiter> {
        self.waiters.iter().filter(|waiter| waiter.is_blocked)
    }

    /// Why a wait by `me` for `address` could never end, if it could not.
    fn obstacle(&self, address: usize, me: usize) -> Option<&'static str> {
        let mut awaited: Vec<usize> = self.holders(address).filter(|&other| other != me).collect();
        let mut next = 0;
        while let Some(&thread) = awaited.get(next) {
            if thread == LOST {
                return Some("its thread was lost in a fork");
            }
            if thread == me {
                return Some("its thread is waiting for this one");
            }
            for waiter in self.blocked().filter(|waiter| waiter.thread == thread) {
                for holder in self.holders(waiter.address).filter(|&holder| holder != thread) {
                    if !awaited.contains(&holder) {
                        awaited.push(holder);
                    }
                }
            }
            next += 1;
        }
        // SAFETY: it has no preconditions.
        (unsafe { ffi::Py_IsInitialized() } == 0).then_some("its thread has stopped for the exit")
    }

    fn wake(&self, address: usize, is_blocked: bool) {
        let is_due = |each: &&Waiter| each.address == address && each.is_blocked == is_blocked;
        self.waiters.iter().filter(is_due).for_each(|waiter| waiter.wake.unpark());
    }
}

/// Gives up the GIL until there is news of `address`, or for a short while.
fn sleep(address: usize, is_blocked: bool) -> Res<()> {
    let me = this_thread();
    let waiter = Waiter { address, thread: me, is_blocked, wake: thread::current() };
    TURNS.with(|turns| turns.waiters.push(waiter));
    // SAFETY: nothing of Python's is touched until the state is restored.
    unsafe {
        let state = ffi::PyEval_SaveThread();
        thread::park_timeout(PATIENCE);
        ffi::PyEval_RestoreThread(state);
    }
    TURNS.with(|turns| {
        turns.waiters.retain(|waiter| waiter.thread != me);
        if is_blocked && turns.holders(address).all(|holder| holder == me) {
            turns.wake(address, false);
        }
    });
    // SAFETY: the GIL is back.
    if unsafe { ffi::PyErr_CheckSignals() } < 0 { Err(Raised) } else { Ok(()) }
}

pub fn is_held(address: usize) -> bool {
    TURNS.with(|turns| turns.holders(address).next().is_some())
}

fn is_held_elsewhere(address: usize) -> bool {
    TURNS.with(|turns| turns.holders(address).any(|holder| holder != this_thread()))
}

fn is_held_here(address: usize) -> bool {
    TURNS.with(|turns| turns.holders(address).any(|holder| holder == this_thread()))
}

fn wait_once(address: usize) -> Res<()> {
    match TURNS.with(|turns| turns.obstacle(address, this_thread())) {
        Some(why) => {
            Err(errors::BUSY.raise(&format!("a call is part-way through the list, and {why}")))
        }
        None => sleep(address, true),
    }
}

/// Waits until all of some lists may be written. They are asked for afresh after each wait, since a
/// node may have moved. One that this thread holds is left for the library to refuse or allow.
#[inline(always)]
pub fn wait_for<const N: usize>(addresses: impl Fn() -> [usize; N]) -> Res<()> {
    #[cold]
    #[inline(never)]
    fn wait<const N: usize>(addresses: impl Fn() -> [usize; N]) -> Res<()> {
        let is_awaited = |&address: &usize| is_held_elsewhere(address) && !is_held_here(address);
        while let Some(address) = addresses().into_iter().find(is_awaited) {
            wait_once(address)?;
        }
        Ok(())
    }
    if TURNS.with(|turns| turns.holds.is_empty()) { Ok(()) } else { wait(addresses) }
}

/// Ends a stretch of Python code inside a call. If that call is going to write, it waits for the
/// readers that began meanwhile, since the write may come next.
#[inline(always)]
pub fn settle() -> Res<()> {
    #[inline(never)]
    fn wait() -> Res<()> {
        let innermost = TURNS.with(|turns| {
            let held = turns.holds.iter().rfind(|held| held.thread == this_thread())?;
            held.will_write.then_some(held.address)
        });
        while let Some(address) = innermost.filter(|&address| is_held_elsewhere(address)) {
            wait_once(address)?;
        }
        Ok(())
    }
    if TURNS.with(|turns| turns.holds.len() < 2) { Ok(()) } else { wait() }
}

/// Lets a thread that is already waiting go first, so that a loop of calls cannot starve it.
#[inline]
fn stand_back(address: impl Fn() -> usize) -> Res<()> {
    if TURNS.with(|turns| turns.waiters.is_empty()) {
        return Ok(());
    }
    let (address, start) = (address(), Instant::now());
    let is_awaited = || TURNS.with(|turns| turns.blocked().any(|each| each.address == address));
    while is_awaited() && !is_held_here(address) && start.elapsed() < PATIENCE {
        sleep(address, false)?;
    }
    Ok(())
}

/// While this lives, other threads' writes to one list wait.
pub struct Hold(u64);

impl Hold {
    pub fn to_read(address: usize) -> Res<Hold> {
        stand_back(|| address)?;
        Hold::note(address, false)
    }

    pub fn to_write(address: impl Fn() -> usize) -> Res<Hold> {
        stand_back(&address)?;
        wait_for(|| [address()])?;
        let address = address();
        // Inside this thread's own call the library refuses the write, so waiting would be in vain.
        Hold::note(address, !is_held_here(address))
    }

    fn note(address: usize, will_write: bool) -> Res<Hold> {
        let noted = TURNS.with(|turns| {
            turns.holds.try_reserve(1).ok()?;
            turns.tickets += 1;
            let ticket = turns.tickets;
            turns.holds.push(Held { ticket, address, thread: this_thread(), will_write });
            Some(ticket)
        });
        noted.map(Hold).ok_or_else(py::no_memory)
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        TURNS.with(|turns| {
            // Greenlets end their calls in any order.
            if let Some(at) = turns.holds.iter().rposition(|held| held.ticket == self.0) {
                let held = turns.holds.remove(at);
                turns.wake(held.address, true);
            }
        });
    }
}

/// In the child, only this thread is left.
pub fn after_fork() {
    TURNS.with(|turns| {
        turns.waiters.clear();
        let others = turns.holds.iter_mut().filter(|held| held.thread != this_thread());
        others.for_each(|held| held.thread = LOST);
    });
}
