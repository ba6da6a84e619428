//! Quicksort with the median of three as pivot, in place.
//!
//! The sort is not stable, and programs come to depend on where ties end up. So the choice of
//! pivots and the order of comparisons are those that Lua's users know.

use crate::parts;
use crate::stdlib::pace::Pace;
use crate::system::time;
use crate::vm::{Result, Signal};

/// Below this length, the pivot is always sought in the middle.
const RANDOM_PIVOT_LEN: usize = 100;

/// What is being sorted. Places are counted from zero.
pub trait Sequence {
    fn less(&mut self, left: usize, right: usize) -> Result<bool>;

    fn swap(&mut self, left: usize, right: usize) -> Result<()>;

    /// May sort the places from `first` to `last` some faster way, and tells whether it did.
    fn sort_directly(&mut self, _first: usize, _last: usize) -> bool {
        false
    }
}

pub struct Quicksort<'a, S> {
    sequence: S,
    pace: Pace<'a>,
}

impl<'a, S: Sequence> Quicksort<'a, S> {
    pub fn run(sequence: S, len: usize, pace: Pace<'a>) -> Result<()> {
        Self { sequence, pace }.sort(0, len.saturating_sub(1), None)
    }

    /// Recursion is into the shorter part only, so it is at most logarithmic in depth.
    fn sort(&mut self, mut first: usize, mut last: usize, mut noise: Option<u32>) -> Result<()> {
        while first < last {
            let span = last - first;
            if self.sequence.sort_directly(first, last) {
                return self.pace.advance(span * 8);
            }
            self.order(first, last)?;
            if span == 1 {
                break;
            }
            let middle = match noise {
                Some(noise) if span >= RANDOM_PIVOT_LEN => {
                    first + span / 4 + (noise as usize ^ first ^ last) % (span / 2)
                }
                _ => first + span / 2,
            };
            if !self.order(first, middle)? {
                self.order(middle, last)?;
            }
            if span == 2 {
                break;
            }
            let split = self.partition(first, middle, last)?;
            let (below, above) = (split - first, last - split);
            if below < above {
                self.sort(first, split - 1, noise)?;
                first = split + 1;
            } else {
                self.sort(split + 1, last, noise)?;
                last = split - 1;
            }
            // A lopsided split suggests input that defeats the middle as a pivot.
            if (last - first) / 128 > below.min(above) {
                noise = Some(time::seed().wrapping_add(noise.unwrap_or(0).rotate_left(11)));
            }
        }
        Ok(())
    }

    /// Puts two places in order, and tells whether that changed them.
    #[inline(always)]
    fn order(&mut self, low: usize, high: usize) -> Result<bool> {
        let misplaced = self.sequence.less(high, low)?;
        if misplaced {
            self.sequence.swap(low, high)?;
        }
        Ok(misplaced)
    }

    /// Splits the range around the element at `middle`, and gives that element's new place.
    /// The ends are already on their sides, so under a consistent order they stop both scans.
    #[inline(always)]
    fn partition(&mut self, first: usize, middle: usize, last: usize) -> Result<usize> {
        let pivot = last - 1;
        self.sequence.swap(middle, pivot)?;
        let (mut low, mut high) = (first + 1, pivot - 1);
        loop {
            while self.paced_less(low, pivot)? {
                if low == pivot {
                    return Err(self.inconsistent());
                }
                low += 1;
            }
            while self.paced_less(pivot, high)? {
                if high < low {
                    return Err(self.inconsistent());
                }
                high -= 1;
            }
            if high < low {
                self.sequence.swap(pivot, low)?;
                return Ok(low);
            }
            self.sequence.swap(low, high)?;
            low += 1;
            high -= 1;
        }
    }

    #[inline(always)]
    fn paced_less(&mut self, left: usize, right: usize) -> Result<bool> {
        self.pace.advance(4)?;
        self.sequence.less(left, right)
    }

    #[cold]
    fn inconsistent(&self) -> Signal {
        self.pace.fail(parts!["invalid order function for sorting"])
    }
}
