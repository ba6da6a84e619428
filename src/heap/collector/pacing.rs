//! When the collector runs, and how much it does each time.

use super::{Mode, Phase};
use crate::heap::Heap;
use crate::version::{STRESS, runtime};
use std::cell::Cell;

/// The collector's settings, numbered as in the C API. All but the step size are percentages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// Growth that starts a minor collection.
    MinorMultiplier,
    /// Accepted for compatibility: every major collection returns to minor ones.
    MajorToMinor,
    /// Growth since the last major collection that starts the next.
    MinorToMajor,
    /// The size, against what the last cycle left, at which the next starts.
    Pause,
    /// Work per word allocated.
    StepMultiplier,
    /// Bytes allocated between steps; zero makes each step a whole cycle.
    StepSize,
}

impl Parameter {
    /// Every setting, at the index of its number.
    pub const ALL: [Self; 6] = [
        Self::MinorMultiplier,
        Self::MajorToMinor,
        Self::MinorToMajor,
        Self::Pause,
        Self::StepMultiplier,
        Self::StepSize,
    ];
}

/// The most that a busy state with a small heap allocates between cycles, beyond what its
/// settings say. Without this it would spend its time marking the standard library.
const GRACE: usize = 56 << 10;

/// About how much of the library's own code a program keeps resident.
const RESIDENT_CODE: usize = 512 << 10;

pub(super) struct Pacing {
    parameters: [Cell<usize>; 6],
    /// Bytes in use when marking last ended.
    marked_at: Cell<usize>,
    /// Bytes that survived the last full cycle.
    live: Cell<usize>,
    /// Interned strings when marking last ended.
    pub(super) strings: Cell<usize>,
    /// The part of [`GRACE`] earned by the cycles so far.
    grace: Cell<usize>,
}

impl Pacing {
    pub(super) fn new() -> Self {
        Self {
            parameters: runtime::COLLECTOR_DEFAULTS.map(Cell::new),
            marked_at: Cell::new(0),
            live: Cell::new(0),
            strings: Cell::new(0),
            grace: Cell::new(0),
        }
    }
}

impl Heap {
    pub fn parameter(&self, parameter: Parameter) -> usize {
        self.collector.pacing.parameters[parameter as usize].get()
    }

    /// Changes a setting, which keeps only as much of `value` as the version's reference would.
    pub fn set_parameter(&self, parameter: Parameter, value: usize) {
        let kept = match parameter {
            Parameter::StepSize => runtime::stored_step_size(value),
            Parameter::MinorMultiplier => runtime::stored_minor_multiplier(value),
            _ => runtime::stored_percentage(value),
        };
        self.collector.pacing.parameters[parameter as usize].set(kept);
    }

    fn scaled(&self, amount: usize, parameter: Parameter) -> usize {
        amount.saturating_mul(self.parameter(parameter)) / 100
    }

    /// Gives a setting, after changing it unless `value` is negative.
    pub fn exchange_parameter(&self, parameter: Parameter, value: i32) -> i64 {
        let previous = self.parameter(parameter);
        if let Ok(value) = usize::try_from(value) {
            self.set_parameter(parameter, value);
        }
        previous as i64
    }

    /// Applies the settings that some versions take along with a mode. Zero leaves one as it is.
    pub fn tune_mode(&self, mode: Mode, values: impl Iterator<Item = i32>) {
        let parameters: &[_] = match mode {
            Mode::Incremental => {
                &[Parameter::Pause, Parameter::StepMultiplier, Parameter::StepSize]
            }
            Mode::Generational => &[Parameter::MinorMultiplier, Parameter::MinorToMajor],
        };
        for (&parameter, value) in parameters.iter().zip(values).filter(|&(_, value)| value > 0) {
            // The step size is given as a logarithm.
            let is_logarithm = parameter == Parameter::StepSize;
            self.set_parameter(
                parameter,
                if is_logarithm { 1 << value.min(62) } else { value as usize },
            );
        }
    }

    /// Stops or restarts automatic collection.
    pub fn set_running(&self, running: bool) {
        self.collector.stopped.set(!running);
        if running {
            self.memory.set_allowance(0);
        }
    }

    /// How many bytes of empty pages are worth keeping.
    pub(in crate::heap) fn spare_allowance(&self) -> usize {
        self.collector.pacing.grace.get() + self.collector.pacing.live.get() / 8
    }

    pub(super) fn note_marking_ended(&self) {
        self.collector.pacing.marked_at.set(self.memory.in_use());
        self.collector.pacing.strings.set(self.interner.count());
    }

    pub(super) fn schedule_after_full_collection(&self) {
        self.collector.pacing.live.set(self.memory.in_use());
        self.schedule_cycle();
    }

    /// Sets when the next incremental cycle or minor collection starts.
    fn schedule_cycle(&self) {
        let (pacing, in_use) = (&self.collector.pacing, self.memory.in_use());
        let live = pacing.live.get();
        let (start, growth, usual, cost) = match self.collector.mode.get() {
            Mode::Incremental => {
                let growth = self.scaled(live, Parameter::Pause).saturating_sub(live);
                // What makes a program fast takes up to half of its room for garbage.
                (live, growth, live, (RESIDENT_CODE + self.memory.aside()).min(growth / 2))
            }
            Mode::Generational => {
                (in_use, self.scaled(live, Parameter::MinorMultiplier), live / 5, 0)
            }
        };
        // Settings that ask for a tight heap are taken at their word.
        let growth = if growth >= usual { pacing.grace.get().max(growth - cost) } else { growth };
        self.allow(start.saturating_add(growth).saturating_sub(in_use));
    }

    fn allow(&self, bytes: usize) {
        let is_stressed = STRESS && self.collector.stress.get().collect;
        self.memory.set_allowance(if is_stressed { -1 } else { bytes.min(1 << 62) as isize });
    }

    /// Puts the next automatic step off for a while.
    pub fn postpone(&self) {
        self.allow(32 << 10);
    }

    /// The step that allocation has made due.
    pub fn automatic_step(&self) {
        if STRESS && self.collector.stress.get().collect {
            self.step_for(self.memory.in_use() / 2);
        } else if self.step_for(self.memory.debt.get().max(0) as usize) {
            let grace = &self.collector.pacing.grace;
            grace.set((grace.get() + (16 << 10)).min(GRACE));
        }
    }

    /// A step as if `bytes` more had been allocated, or a basic one for zero.
    /// Tells whether it ended a cycle.
    pub fn explicit_step(&self, bytes: usize) -> bool {
        if bytes == 0 {
            return self.step_for(0);
        }
        let debt = self.memory.debt.get().saturating_add_unsigned(bytes).min(1 << 62);
        if debt < 0 {
            self.memory.set_allowance(-debt);
            return false;
        }
        self.step_for(debt as usize)
    }

    /// Does the work for a basic step and for `debt` further bytes; tells whether a cycle ended.
    fn step_for(&self, debt: usize) -> bool {
        self.without_collecting(|| match self.collector.mode.get() {
            Mode::Incremental => self.incremental_step(debt),
            Mode::Generational => {
                self.generational_step();
                true
            }
        })
    }

    fn incremental_step(&self, debt: usize) -> bool {
        let pacing = &self.collector.pacing;
        let size = self.parameter(Parameter::StepSize);
        let words = size.saturating_add(debt) / size_of::<usize>();
        let work =
            self.scaled(words, Parameter::StepMultiplier).saturating_mul(runtime::STEP_SCALE);
        let budget = if size == 0 || work == 0 { isize::MAX } else { work.min(1 << 62) as isize };
        let ended = self.advance(budget);
        if ended {
            debug_assert_eq!(self.collector.phase.get(), Phase::Idle);
            pacing.live.set(pacing.marked_at.get().saturating_sub(self.pages.freed.get()));
            self.schedule_cycle();
        } else {
            self.allow(size);
        }
        ended
    }

    fn generational_step(&self) {
        let pacing = &self.collector.pacing;
        self.collect_young();
        let live = pacing.live.get();
        let growth = self.scaled(live, Parameter::MinorToMajor);
        if growth > 0 && self.memory.in_use() > live.saturating_add(growth) {
            self.collect_all(Mode::Generational);
            self.tidy(false);
            pacing.live.set(self.memory.in_use());
        }
        self.schedule_cycle();
    }
}
