//! Lets a time limit reach into built-ins that may run for long.

use crate::heap::State;
use crate::vm::Result;

/// How many small steps of work (a byte, an element) may pass between two polls.
pub const SLICE: usize = 1 << 14;

/// Counts work, and polls the state after each [`SLICE`] of it.
pub struct Pace<'a> {
    state: &'a State,
    left: usize,
}

impl<'a> Pace<'a> {
    #[inline(always)]
    pub fn new(state: &'a State) -> Self {
        Self { state, left: SLICE }
    }

    #[inline(always)]
    pub fn state(&self) -> &'a State {
        self.state
    }

    #[inline(always)]
    pub fn advance(&mut self, steps: usize) -> Result<()> {
        let spent;
        (self.left, spent) = self.left.overflowing_sub(steps);
        if spent { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Result<()> {
        self.left = SLICE;
        self.state.poll()
    }
}
