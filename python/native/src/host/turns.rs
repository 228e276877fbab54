//! Waiting for a list that another thread's call is part-way through.
//!
//! The GIL makes a call atomic unless it runs Python code. A call that may do so first takes a
//! `Hold` on each list that it works on. A write waits, without the GIL, until no other thread
//! holds its lists, and then acts before any Python code can run. Once a write has had to wait,
//! later calls stand back until it is done.
//!
//! Lists and cursors are known here only by address, and 0 stands for none. While there is no
//! claim, a write pays one test.

use super::errors;
use crate::py::prelude::*;
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// How long a waiting thread goes without looking for signals.
const NAP: Duration = Duration::from_millis(20);
/// A call that takes no step for this long may be waiting, on a lock of the program's, for a thread
/// that is standing back. That thread then goes on.
const STUCK_AFTER: Duration = Duration::from_secs(5);
/// The owner of a hold whose thread did not come through a fork.
const LOST: usize = 0;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// A new call, which lets the writes that are already waiting for its list go first.
    StandingBack,
    /// A write, until no other thread holds its list.
    Waiting,
    Reading,
    Writing,
}

struct Claim {
    /// Later claims have larger ones.
    ticket: u64,
    address: usize,
    thread: usize,
    state: State,
    /// Whether later calls stand back for it.
    has_waited: bool,
    /// When its call last ran a callback. It is kept up only while a write has had to wait.
    last_step: Option<Instant>,
    /// Once a call has been stuck, none stands back on its list until it ends. Otherwise each of its
    /// later steps could cost `STUCK_AFTER` again.
    is_stuck: bool,
    sleeper: Option<Thread>,
}

/// In the order of their tickets.
static CLAIMS: Guarded<Vec<Claim>> = Guarded::new(Vec::new());

#[inline(always)]
fn this_thread() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

impl Claim {
    fn holds(&self, address: usize) -> bool {
        self.address == address
            && address != 0
            && matches!(self.state, State::Reading | State::Writing)
    }

    fn awaits(&self, other: &Claim) -> bool {
        other.thread != self.thread
            && match self.state {
                State::Waiting => other.holds(self.address),
                State::StandingBack => {
                    other.address == self.address && other.has_waited && other.ticket < self.ticket
                }
                State::Reading | State::Writing => false,
            }
    }

    /// Why this claim's wait could never end, if it could not.
    fn obstacle(&self, claims: &[Claim]) -> Option<&'static str> {
        let (mut waits, mut next) = (vec![self], 0);
        while let Some(&wait) = waits.get(next) {
            for awaited in claims.iter().filter(|other| wait.awaits(other)) {
                if awaited.thread == LOST {
                    return Some("its thread was lost in a fork");
                }
                if awaited.thread == self.thread {
                    return Some("its thread is waiting for this one");
                }
                // A thread that only stands back gives way itself, so it stops no write.
                let counts = |it: &&Claim| it.state == State::Waiting || it.state == self.state;
                for further in claims.iter().filter(|it| it.thread == awaited.thread).filter(counts)
                {
                    if waits.iter().all(|known| known.ticket != further.ticket) {
                        waits.push(further);
                    }
                }
            }
            next += 1;
        }
        // SAFETY: it has no preconditions.
        (unsafe { ffi::Py_IsInitialized() } == 0).then_some("its thread has stopped for the exit")
    }
}

#[inline(always)]
fn claim_count() -> usize {
    CLAIMS.read(Vec::len)
}

/// Whether no call is part-way through any list.
pub fn is_idle() -> bool {
    claim_count() == 0
}

fn is_held_by(address: usize, is_asked_about: impl Fn(usize) -> bool) -> bool {
    CLAIMS.read(|claims| claims.iter().any(|it| it.holds(address) && is_asked_about(it.thread)))
}

pub fn is_held(address: usize) -> bool {
    is_held_by(address, |_| true)
}

fn is_held_elsewhere(address: usize) -> bool {
    is_held_by(address, |thread| thread != this_thread())
}

#[inline]
pub fn is_held_here(address: usize) -> bool {
    is_held_by(address, |thread| thread == this_thread())
}

/// A list that this thread holds is left for the library to refuse or allow, so it counts as none.
fn unless_held_here(address: usize) -> usize {
    if is_held_here(address) { 0 } else { address }
}

fn is_stuck(address: usize) -> bool {
    let now = Instant::now();
    CLAIMS.with(|claims| {
        let mut on_it = claims.iter_mut().filter(|claim| claim.address == address);
        on_it.any(|claim| {
            claim.is_stuck |= now - *claim.last_step.get_or_insert(now) > STUCK_AFTER;
            claim.is_stuck
        })
    })
}

#[inline(never)]
fn note_steps(is_stepping: impl Fn(&Claim) -> bool) {
    let now = Some(Instant::now());
    CLAIMS.with(|claims| {
        let own = claims.iter_mut().filter(|it| it.thread == this_thread() && is_stepping(it));
        own.for_each(|claim| claim.last_step = now);
    });
}

/// Says that this thread's calls are getting on.
#[inline(always)]
pub fn note_progress() {
    if claim_count() > 1 && CLAIMS.read(|claims| claims.iter().any(|claim| claim.has_waited)) {
        note_steps(|_| true);
    }
}

/// Waits until all of some lists may be written. They are asked for afresh after each wait, since a
/// node may have moved.
#[inline(always)]
pub fn wait_for<const N: usize>(addresses: impl Fn() -> [usize; N]) -> Res<()> {
    if claim_count() == 0 { Ok(()) } else { wait_for_all(|| addresses().map(unless_held_here)) }
}

/// It claims all of the lists at once, or their readers could take turns to keep it waiting.
#[cold]
#[inline(never)]
fn wait_for_all<const N: usize>(addresses: impl Fn() -> [usize; N]) -> Res<()> {
    let mut claims = Vec::new();
    while let Some(held) = addresses().into_iter().position(is_held_elsewhere) {
        while claims.len() < N {
            py::push(&mut claims, Hold::new(0, State::Waiting)?)?;
        }
        for (own, address) in claims.iter().zip(addresses()) {
            own.change(|claim| (claim.address, claim.has_waited) = (address, true));
        }
        claims[held].wait(&|| addresses()[held])?;
    }
    Ok(())
}

/// Ends a stretch of Python code inside a call. If that call is going to write, it waits for the
/// readers that began meanwhile, since the write may come next.
#[inline(always)]
pub fn settle() -> Res<()> {
    #[inline(never)]
    fn wait() -> Res<()> {
        let innermost = CLAIMS.read(|claims| {
            let at = claims.iter().rposition(|claim| claim.thread == this_thread())?;
            (claims[at].state == State::Writing).then_some((at, claims[at].address))
        });
        match innermost {
            Some((at, address)) if is_held_elsewhere(address) => {
                CLAIMS.with(|claims| claims[at].has_waited = true);
                wait_for_all(|| [address])
            }
            _ => Ok(()),
        }
    }
    if claim_count() < 2 { Ok(()) } else { wait() }
}

/// A claim on a list. Once it is given out, other threads' writes to that list wait.
pub struct Hold(u64);

impl Hold {
    fn new(address: usize, state: State) -> Res<Hold> {
        static TICKETS: Global<u64> = Global::new(0);
        let (ticket, thread) = (TICKETS.get() + 1, this_thread());
        TICKETS.set(ticket);
        let claim = Claim {
            ticket,
            address,
            thread,
            state,
            has_waited: false,
            last_step: None,
            is_stuck: false,
            sleeper: None,
        };
        let add = |claims: &mut Vec<Claim>| claims.try_reserve(1).map(|()| claims.push(claim));
        CLAIMS.with(add).map(|()| Hold(ticket)).map_err(|_| py::no_memory())
    }

    fn change(&self, change: impl FnOnce(&mut Claim)) {
        CLAIMS.with(|claims| claims.iter_mut().rfind(|claim| claim.ticket == self.0).map(change));
    }

    /// A write sleeps until no other thread holds its list, and raises if that could never be. A call
    /// that is standing back sleeps until the earlier writes are done, or cannot be, or are stuck.
    #[cold]
    fn wait(&self, address: &dyn Fn() -> usize) -> Res<()> {
        loop {
            let address = address();
            self.change(|claim| claim.address = address);
            let waiting = CLAIMS.read(|claims| {
                let own = claims.iter().rfind(|claim| claim.ticket == self.0 && address != 0)?;
                claims
                    .iter()
                    .any(|other| own.awaits(other))
                    .then(|| (own.state, own.obstacle(claims)))
            });
            note_steps(|claim| claim.address == address || claim.state == State::Waiting);
            match waiting {
                None | Some((State::StandingBack, Some(_))) => return Ok(()),
                Some((State::StandingBack, None)) if is_stuck(address) => return Ok(()),
                Some((_, Some(why))) => {
                    let message = format!("a call is part-way through the list, and {why}");
                    return Err(errors::BUSY.raise(&message));
                }
                Some(_) => self.sleep()?,
            }
        }
    }

    /// Gives up the GIL until another claim on the list ends, or for a short while.
    fn sleep(&self) -> Res<()> {
        self.change(|claim| {
            claim.has_waited |= claim.state == State::Waiting;
            claim.sleeper = Some(thread::current());
        });
        // SAFETY: nothing of Python's is touched until the state is restored.
        unsafe {
            let state = ffi::PyEval_SaveThread();
            thread::park_timeout(NAP);
            ffi::PyEval_RestoreThread(state);
        }
        self.change(|claim| claim.sleeper = None);
        // SAFETY: the GIL is back.
        if unsafe { ffi::PyErr_CheckSignals() } < 0 { Err(Raised) } else { Ok(()) }
    }

    /// Takes a hold, once it has been through each of the states that it `queues` in.
    #[inline]
    fn take(address: &dyn Fn() -> usize, queues: &[State], state: State) -> Res<Hold> {
        if claim_count() == 0 {
            return Hold::new(address(), state);
        }
        let hold = Hold::new(0, State::StandingBack)?;
        for &queue in queues {
            hold.change(|claim| claim.state = queue);
            if CLAIMS.read(|claims| claims.iter().any(|claim| claim.thread != this_thread())) {
                hold.wait(&|| unless_held_here(address()))?;
            }
        }
        let address = address();
        // Inside this thread's own call the library refuses a write, so settling would be in vain.
        let state = if is_held_here(address) { State::Reading } else { state };
        hold.change(|claim| (claim.address, claim.state) = (address, state));
        Ok(hold)
    }

    pub fn to_read(address: usize) -> Res<Hold> {
        Hold::take(&|| address, &[State::StandingBack], State::Reading)
    }

    pub fn to_write(address: impl Fn() -> usize) -> Res<Hold> {
        Hold::take(&address, &[State::StandingBack, State::Waiting], State::Writing)
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        CLAIMS.with(|claims| {
            // Greenlets end their calls in any order.
            if let Some(at) = claims.iter().rposition(|claim| claim.ticket == self.0) {
                let address = claims.remove(at).address;
                let on_it = claims.iter().filter(|claim| claim.address == address || address == 0);
                on_it.filter_map(|claim| claim.sleeper.as_ref()).for_each(Thread::unpark);
            }
        });
    }
}

/// Has each fork mark the other threads' holds as lost, before any Python code runs in the child.
pub fn watch_forks() -> Res<()> {
    extern "C" fn in_child() {
        // Without the GIL the claims may be half changed, but then the child can run no Python.
        if !py::interpreter::has_exited() && py::interpreter::has_gil() {
            CLAIMS.with(|claims| {
                claims.retain(|claim| claim.thread == this_thread() || claim.holds(claim.address));
                let others = claims.iter_mut().filter(|claim| claim.thread != this_thread());
                others.for_each(|claim| claim.thread = LOST);
            });
        }
    }
    // SAFETY: Python never unloads a module, so the function lasts.
    let status = unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    if status == 0 { Ok(()) } else { Err(py::no_memory()) }
}
