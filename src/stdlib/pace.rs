//! Lets a time limit reach into built-ins that may run for long.

use crate::heap::State;
use crate::vm::{Part, Result, Signal};

/// How many small steps of work (a byte, an element) may pass between two polls.
pub const SLICE: usize = 1 << 14;

/// Counts work, and polls the state after each [`SLICE`] of it.
#[derive(Clone, Copy)]
pub struct Pace<'a> {
    state: &'a State,
    left: usize,
    /// Whether the work is a fast path's, which must not raise. An error then only ends the work.
    is_quiet: bool,
}

impl<'a> Pace<'a> {
    #[inline(always)]
    pub fn new(state: &'a State) -> Self {
        Self { state, left: SLICE, is_quiet: false }
    }

    #[inline(always)]
    pub fn quiet(state: &'a State) -> Self {
        Self { is_quiet: true, ..Self::new(state) }
    }

    /// Like [`State::fail`], unless the pace is quiet.
    #[cold]
    pub fn fail(&self, message: &[Part<'_>]) -> Signal {
        if self.is_quiet { Signal::Error } else { self.state.fail(message) }
    }

    #[inline(always)]
    pub fn state(&self) -> &'a State {
        self.state
    }

    #[inline(always)]
    pub fn advance(&mut self, steps: usize) -> Result<()> {
        let spent;
        (self.left, spent) = self.left.overflowing_sub(steps);
        if spent {
            self.left = SLICE;
            self.poll()?;
        }
        Ok(())
    }

    #[cold]
    pub fn poll(self) -> Result<()> {
        match self.is_quiet {
            true if self.state.global().attention.is_requested() => Err(Signal::Error),
            true => Ok(()),
            false => self.state.poll(),
        }
    }
}
