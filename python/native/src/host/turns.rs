//! Waiting for a list that another thread's call is part-way through.
//!
//! The GIL makes a call atomic unless it runs Python code. A call that may do so first takes a
//! `Hold` on each list that it works on. There are two rules:
//!
//! 1. A write waits until no other thread holds its lists, and then acts before any Python code can
//!    run. If the wait could never end, it raises.
//! 2. A write that has had to wait goes first: new calls on its list stand back until it is done.
//!    That is only a courtesy, so they stop standing back if it could be what holds the write up.
//!
//! Lists and cursors are known here only by address, and 0 stands for none. While there is no
//! claim, a write pays one test.

use super::errors;
use crate::py::interpreter::{self, is_exiting};
use crate::py::prelude::*;
use std::time::{Duration, Instant};

/// A call that takes no step for this long may be waiting, on a lock of the program's, for a thread
/// that is standing back.
const STUCK_AFTER: Duration = Duration::from_secs(5);
/// The owner of a hold whose thread did not come through a fork.
const LOST: usize = 0;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A write that does not yet hold its list.
    Waiting,
    Reading,
    Writing,
}

struct Claim {
    /// Later claims have larger ones.
    ticket: u64,
    address: usize,
    thread: usize,
    role: Role,
    has_waited: bool,
    /// No call stands back on its list until it ends, or each of its later steps could stall again.
    was_stuck: bool,
    /// It is kept up only while some write goes first.
    last_step: Option<Instant>,
}

/// In the order of their tickets.
static CLAIMS: Guarded<Vec<Claim>> = Guarded::new(Vec::new());
static NEXT_TICKET: Global<u64> = Global::new(0);

#[inline(always)]
fn this_thread() -> usize {
    // SAFETY: it has no preconditions.
    unsafe { libc::pthread_self() as usize }
}

impl Claim {
    fn holds(&self, address: usize) -> bool {
        self.address == address && address != 0 && self.role != Role::Waiting
    }

    fn is_ours(&self) -> bool {
        self.thread == this_thread()
    }

    fn step(&mut self) {
        self.last_step = Some(Instant::now());
    }

    fn check_progress(&mut self) {
        self.was_stuck |= self.last_step.get_or_insert_with(Instant::now).elapsed() > STUCK_AFTER;
    }

    fn goes_first(&self) -> bool {
        self.has_waited && self.address != 0
    }
}

#[inline(always)]
fn claim_count() -> usize {
    CLAIMS.read(Vec::len)
}

fn any_claim(test: impl FnMut(&Claim) -> bool) -> bool {
    CLAIMS.read(|claims| claims.iter().any(test))
}

fn change_claims(which: impl Fn(&Claim) -> bool, change: impl Fn(&mut Claim)) {
    CLAIMS.with(|claims| claims.iter_mut().filter(|claim| which(claim)).for_each(change));
}

/// Whether no call is part-way through any list.
pub fn is_idle() -> bool {
    claim_count() == 0
}

pub fn is_held(address: usize) -> bool {
    any_claim(|claim| claim.holds(address))
}

#[inline]
pub fn is_held_here(address: usize) -> bool {
    any_claim(|claim| claim.holds(address) && claim.is_ours())
}

fn is_held_elsewhere(address: usize) -> bool {
    any_claim(|claim| claim.holds(address) && !claim.is_ours())
}

/// A list that this thread holds is left for the library to refuse or allow, so it counts as none.
fn unless_held_here(address: usize) -> usize {
    if is_held_here(address) { 0 } else { address }
}

/// Says that this thread's calls are getting on.
#[inline(always)]
pub fn note_progress() {
    if any_claim(Claim::goes_first) {
        change_claims(Claim::is_ours, Claim::step);
    }
}

/// Why this thread's wait could never end, if it could not.
fn obstacle(claims: &[Claim]) -> Res<Option<&'static str>> {
    // This thread, and then each that it waits for, directly or through others.
    let (mut threads, mut next) = (Vec::new(), 0);
    py::push(&mut threads, this_thread())?;
    while let Some(&thread) = threads.get(next) {
        for wait in claims.iter().filter(|it| it.thread == thread && it.role == Role::Waiting) {
            for hold in claims.iter().filter(|it| it.thread != thread && it.holds(wait.address)) {
                match hold.thread {
                    LOST => return Ok(Some("its thread was lost in a fork")),
                    _ if hold.is_ours() => return Ok(Some("its thread is waiting for this one")),
                    holder if threads.contains(&holder) => {}
                    holder => py::push(&mut threads, holder)?,
                }
            }
        }
        next += 1;
    }
    Ok(is_exiting().then_some("its thread has stopped for the exit"))
}

/// Rule 1, with a claim in the role of `Waiting` for each list. It claims all of them at once, or
/// their readers could take turns to keep it waiting.
fn wait<const N: usize>(own: &[Hold; N], addresses: impl Fn() -> [usize; N]) -> Res<()> {
    interpreter::nap_while(|| {
        if !addresses().into_iter().any(is_held_elsewhere) {
            return Ok(false);
        }
        for (own, address) in own.iter().zip(addresses()) {
            own.change(|claim| (claim.address, claim.has_waited) = (address, true));
            // A call that waits for its own list's readers gets on as long as they do.
            change_claims(|claim| claim.is_ours() && claim.holds(address), Claim::step);
        }
        let Some(why) = CLAIMS.read(|claims| obstacle(claims))? else { return Ok(true) };
        Err(errors::BUSY.raise(&format!("a call is part-way through the list, and {why}")))
    })
}

/// Rule 2. A thread that holds a list for which any write goes first is in that write's way, and
/// does not stand back. So none that stands back is ever part of a cycle of waits.
fn stand_back(address: impl Fn() -> usize) -> Res<()> {
    if !any_claim(Claim::goes_first) {
        return Ok(());
    }
    let first_later = NEXT_TICKET.get();
    interpreter::nap_while(|| {
        let address = address();
        let is_on_it = |claim: &Claim| claim.address == address;
        change_claims(|claim| claim.holds(address), Claim::check_progress);
        let is_ahead = |it: &Claim| is_on_it(it) && it.ticket < first_later && !it.is_ours();
        Ok(any_claim(|claim| claim.goes_first() && is_ahead(claim))
            && !any_claim(|claim| claim.goes_first() && is_held_here(claim.address))
            && !any_claim(|claim| is_on_it(claim) && (claim.was_stuck || claim.thread == LOST))
            && !is_exiting())
    })
}

/// Waits until all of some lists may be written. They are asked for afresh after each nap, since a
/// node may have moved.
#[inline(always)]
pub fn wait_for<const N: usize>(addresses: impl Fn() -> [usize; N]) -> Res<()> {
    if is_idle() { Ok(()) } else { wait_briefly(|| addresses().map(unless_held_here)) }
}

#[cold]
#[inline(never)]
fn wait_briefly<const N: usize>(addresses: impl Fn() -> [usize; N]) -> Res<()> {
    if !addresses().into_iter().any(is_held_elsewhere) {
        return Ok(());
    }
    CLAIMS.with(|claims| claims.try_reserve(N)).map_err(|_| py::no_memory())?;
    wait(&[(); N].map(|()| Hold::reserved(0, Role::Waiting)), addresses)
}

/// Ends a stretch of Python code inside a call. If that call is going to write, it waits for the
/// readers that began meanwhile, since the write may come next.
#[inline(always)]
pub fn settle() -> Res<()> {
    #[inline(never)]
    fn wait_for_readers() -> Res<()> {
        let innermost = CLAIMS.read(|claims| {
            let claim = claims.iter().rfind(|claim| claim.is_ours())?;
            (claim.role == Role::Writing).then_some((claim.ticket, claim.address))
        });
        innermost.filter(|it| is_held_elsewhere(it.1)).map_or(Ok(()), |(ticket, address)| {
            change_claims(|claim| claim.ticket == ticket, |claim| claim.has_waited = true);
            wait_briefly(|| [address])
        })
    }
    if claim_count() < 2 { Ok(()) } else { wait_for_readers() }
}

/// A claim on a list. Once it is given out, other threads' writes to that list wait.
pub struct Hold(u64);

impl Hold {
    fn new(address: usize, role: Role) -> Res<Hold> {
        CLAIMS.with(|claims| claims.try_reserve(1)).map_err(|_| py::no_memory())?;
        Ok(Hold::reserved(address, role))
    }

    /// The table has room for it.
    fn reserved(address: usize, role: Role) -> Hold {
        let (ticket, thread) = (NEXT_TICKET.get(), this_thread());
        NEXT_TICKET.set(ticket + 1);
        let (has_waited, was_stuck, last_step) = Default::default();
        let claim = Claim { ticket, address, thread, role, has_waited, was_stuck, last_step };
        CLAIMS.with(|claims| claims.push(claim));
        Hold(ticket)
    }

    fn change(&self, change: impl Fn(&mut Claim)) {
        change_claims(|claim| claim.ticket == self.0, change);
    }

    pub fn to_read(address: usize) -> Res<Hold> {
        stand_back(|| address)?;
        Hold::new(address, Role::Reading)
    }

    pub fn to_write(address: impl Fn() -> usize) -> Res<Hold> {
        if is_idle() { Hold::new(address(), Role::Writing) } else { Hold::in_turn(&address) }
    }

    fn in_turn(address: &dyn Fn() -> usize) -> Res<Hold> {
        stand_back(address)?;
        let own = [Hold::new(0, Role::Waiting)?];
        wait(&own, || [unless_held_here(address())])?;
        let ([hold], address) = (own, address());
        // Inside this thread's own call the library refuses a write, so settling would be in vain.
        let role = if is_held_here(address) { Role::Reading } else { Role::Writing };
        hold.change(|claim| (claim.address, claim.role) = (address, role));
        Ok(hold)
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        // Greenlets end their calls in any order.
        CLAIMS.with(|all| all.iter().rposition(|it| it.ticket == self.0).map(|at| all.remove(at)));
    }
}

/// Has each fork mark the other threads' holds as lost, before any Python code runs in the child.
pub fn watch_forks() -> Res<()> {
    extern "C" fn in_child() {
        // `os.fork` has the GIL. Without it, another thread may have left the claims half changed.
        if !interpreter::has_exited() && interpreter::has_gil() {
            CLAIMS.with(|claims| claims.retain(|it| it.is_ours() || it.role != Role::Waiting));
            change_claims(|claim| !claim.is_ours(), |claim| claim.thread = LOST);
        }
    }
    // SAFETY: Python never unloads a module, so the function lasts.
    let status = unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    if status == 0 { Ok(()) } else { Err(py::no_memory()) }
}
