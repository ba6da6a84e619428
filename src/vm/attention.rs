//! Getting the attention of running code: for a new hook, a limit, an interrupt or a sample.
//!
//! Code polls one word at every call, every return from a native function and every jump
//! backwards. While that is zero, as it nearly always is, polling costs a comparison. There are no
//! timers: a time limit keeps the word set, and every so many polls the clock is read.

use super::{Result, State};
use crate::heap::Value;
use std::cell::Cell;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicI32, AtomicU32};
use std::time::Instant;

/// A function that records so many of a thread's outermost calls, and its data.
/// It must not raise, call or collect.
pub type Sampler = (fn(&State, usize, *mut ()), *mut ());

const HOOK: u32 = 1;
const DEADLINE: u32 = 1 << 1;
const EXPIRED: u32 = 1 << 2;
const INTERRUPTED: u32 = 1 << 3;
const SAMPLE: u32 = 1 << 4;

/// Polls that may pass between two looks at the clock.
const PATIENCE: usize = 32;

/// Fewer may, if passing over the huge strings once for each would come to more bytes than this.
const UNWATCHED_BYTES: usize = 32 << 20;

#[derive(Default)]
#[repr(C)]
pub struct Attention {
    pub(crate) requests: AtomicU32,
    /// While there are requests, how many more polls may ignore them.
    pub(crate) patience: AtomicI32,
    deadline: Cell<Option<Instant>>,
    pub sampler: Cell<Option<Sampler>>,
}

impl Attention {
    fn request(&self, request: u32) {
        self.requests.fetch_or(request, SeqCst);
        self.hurry();
    }

    /// Makes the next poll look at the requests.
    #[inline]
    pub(crate) fn hurry(&self) {
        self.patience.store(0, Relaxed);
    }

    pub(super) fn note_hook(&self) {
        self.request(HOOK);
    }

    /// Stops running code as a limit does, until [`Attention::set_deadline`] is called.
    /// It is safe in a signal handler and from another OS thread.
    pub fn interrupt(&self) {
        self.request(INTERRUPTED);
    }

    /// Has the sampler called soon. It is safe in a signal handler and from another OS thread.
    pub fn request_sample(&self) {
        self.request(SAMPLE);
    }

    /// Sets or lifts the time limit, and forgets that one was hit or that there was an interrupt.
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        self.deadline.set(deadline);
        self.requests.fetch_and(!(DEADLINE | EXPIRED | INTERRUPTED), SeqCst);
        if deadline.is_some() {
            self.request(DEADLINE);
        }
    }

    /// Whether a poll has found the time limit passed, or an interrupt.
    #[inline]
    pub fn has_expired(&self) -> bool {
        self.requests.load(Relaxed) & EXPIRED != 0
    }

    /// Whether a poll would raise.
    pub fn is_overdue(&self) -> bool {
        self.requests.load(Relaxed) & (EXPIRED | INTERRUPTED) != 0
            || self.deadline.get().is_some_and(|deadline| Instant::now() >= deadline)
    }

    #[inline(always)]
    pub(crate) fn is_requested(&self) -> bool {
        self.requests.load(Relaxed) != 0
    }

    /// Counts a poll that found requests, and tells whether it may ignore them.
    #[inline(always)]
    pub(crate) fn can_wait(&self) -> bool {
        let patience = self.patience.load(Relaxed);
        self.patience.store((patience - 1).max(0), Relaxed);
        patience > 0
    }
}

impl State {
    /// Raises if a limit has been hit. Work that can take long calls this now and then.
    #[inline(always)]
    pub fn poll(&self) -> Result<()> {
        if self.global().attention.is_requested() { self.attend(0) } else { Ok(()) }
    }

    /// Whether a native call must take the way that runs hooks and polls.
    #[inline(always)]
    pub(crate) fn is_watched(&self) -> bool {
        self.is_hooked() | self.global().attention.is_requested()
    }

    /// Serves the requests. A sample leaves out the `fresh` calls, which have taken no time yet.
    #[cold]
    #[inline(never)]
    pub(super) fn attend(&self, fresh: usize) -> Result<()> {
        let attention = &self.global().attention;
        let mut requests = attention.requests.load(Relaxed);
        // A hook needs no more than that whoever polled goes back to the driver, which checks.
        // A hooked thread may be waiting for this one, and it checks when it goes on.
        if requests & (SAMPLE | HOOK) != 0 {
            requests = attention.requests.fetch_and(!(SAMPLE | HOOK), SeqCst);
        }
        if let Some((sampler, data)) = attention.sampler.get().filter(|_| requests & SAMPLE != 0) {
            sampler(self, self.call_count() - fresh, data);
        }
        let patience = PATIENCE.min(UNWATCHED_BYTES / self.heap().huge_text.get().max(1));
        attention.patience.store(patience as i32, Relaxed);
        if !attention.is_overdue() {
            return Ok(());
        }
        attention.requests.fetch_or(EXPIRED, SeqCst);
        attention.hurry();
        self.cover_registers();
        self.push(Value::NIL);
        Err(self.raise())
    }

    /// Once a limit has been hit, puts its message in place of the error on top. A script can
    /// then neither hide the cause nor leave its own object for the host's handler to look into.
    pub(super) fn blame_limit(&self) -> Result<()> {
        let requests = self.global().attention.requests.load(Relaxed);
        if requests & EXPIRED != 0 {
            let reason =
                if requests & INTERRUPTED != 0 { "interrupted!" } else { "time limit exceeded" };
            self.poke(0, self.heap().string(reason.as_bytes())?);
        }
        Ok(())
    }
}
