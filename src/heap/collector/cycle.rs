//! The phases of a collection, and the ways to run them.
//!
//! None of this calls finalizers: it only makes them due.

use super::{Mode, Phase};
use crate::heap::{Gc, Header, Heap, Status, color};
use crate::version::STRESS;

impl Heap {
    /// The color that the sweep gives live objects.
    pub(in crate::heap) fn survivor_color(&self) -> u8 {
        match self.collector.mode.get() {
            Mode::Incremental => self.white.get(),
            Mode::Generational => color::BLACK,
        }
    }

    /// Whether marking has found an object unreachable, and the sweep is yet to free it.
    pub fn is_dead(&self, object: Gc<Header>) -> bool {
        object.color.get() == self.white.get() ^ color::WHITES
    }

    /// Ends the marking in one go, and starts the sweep.
    fn atomic(&self) {
        let collector = &self.collector;
        let verifying = STRESS && collector.stress.get().verify;
        if verifying {
            self.verify_invariant();
        }
        collector.phase.set(Phase::Atomic);
        self.mark_roots();
        for thread in self.threads() {
            if !thread.header.is_white() {
                self.scan_thread(thread);
            } else if thread.status.get() == Status::Ok && thread.frame_index() > 0 {
                // It is running, or has resumed another, whether or not anything refers to it.
                self.mark(thread.into());
            } else {
                // An open upvalue may outlive its thread, and its register has had no barrier.
                let marked = thread.open_upvalues().filter(|upvalue| !upvalue.header.is_white());
                marked.for_each(|upvalue| self.mark(upvalue.get()));
            }
        }
        while let Some(object) = collector.again.pop() {
            self.enlist(&collector.gray, object);
        }
        self.converge();
        // Objects about to be finalized leave weak values before they are revived, weak keys after.
        self.clear_weak_values();
        let already_due = collector.last_due.get();
        self.separate_finalizable(|object| object.header.is_white());
        if collector.last_due.get() != already_due {
            self.mark_due();
            self.converge();
            self.clear_weak_values();
        }
        self.clear_weak_keys();
        self.forget_weak_tables();
        self.recent_names.iter().for_each(|name| name.set(None));
        if verifying {
            self.verify_marking();
        }
        self.begin_sweep();
    }

    /// Frees dead threads and shapes, which are not in pages, and queues the pages.
    fn begin_sweep(&self) {
        let collector = &self.collector;
        let all = !collector.is_minor.get();
        self.white.set(self.white.get() ^ color::WHITES);
        collector.phase.set(Phase::Sweeping);
        let survivor = self.survivor_color();
        // SAFETY: marking is complete, so whatever is white is unreachable.
        unsafe {
            self.free_threads(|thread| {
                let is_dead = thread.header.is_white();
                if is_dead {
                    thread.abandon_upvalues();
                }
                thread.header.color.set(survivor);
                is_dead
            });
            if all || self.shapes.has_young.get() {
                self.shapes.sweep(self, survivor);
            }
        }
        if survivor == color::BLACK {
            collector.first_old_finalizable.set(collector.finalizable.get());
        }
        self.pages.begin_sweep(all);
        self.note_marking_ended();
    }

    /// Sweeps until `budget` is spent, and tells whether the sweep is over.
    fn sweep(&self, mut budget: isize) -> bool {
        while budget > 0 {
            let Some(cells) = self.sweep_next_page() else {
                self.collector.phase.set(match self.collector.mode.get() {
                    Mode::Incremental => Phase::Idle,
                    Mode::Generational => Phase::Marking,
                });
                return true;
            };
            budget -= cells as isize / 4 + 1;
        }
        false
    }

    /// Does about `budget` units of incremental work, and tells whether that ended a cycle.
    pub(super) fn advance(&self, mut budget: isize) -> bool {
        let phase = &self.collector.phase;
        if phase.get() == Phase::Idle {
            phase.set(Phase::Marking);
            self.mark_roots();
        }
        if phase.get() == Phase::Marking {
            let Some(left) = self.propagate(budget) else { return false };
            self.atomic();
            budget = left;
        }
        let ended = self.sweep(budget);
        if ended {
            self.tidy(false);
        }
        ended
    }

    /// Abandons whatever is under way, leaving every live object white.
    fn reset(&self) {
        let collector = &self.collector;
        if collector.phase.get() == Phase::Sweeping {
            self.sweep(isize::MAX);
        }
        if collector.phase.replace(Phase::Idle) == Phase::Marking {
            self.for_each_object(|object| object.color.set(self.white.get()));
            collector.gray.clear();
            collector.again.clear();
            collector.scanning.set(None);
            collector.overflowed.set(false);
            collector.first_old_finalizable.set(None);
        }
    }

    pub(super) fn collect_young(&self) {
        self.collector.is_minor.set(true);
        self.atomic();
        self.collector.is_minor.set(false);
        self.sweep(isize::MAX);
    }

    /// A whole collection that ends in `mode`.
    pub(super) fn collect_all(&self, mode: Mode) {
        self.reset();
        self.collector.mode.set(mode);
        self.collector.phase.set(Phase::Marking);
        self.mark_roots();
        self.propagate(isize::MAX);
        self.atomic();
        self.sweep(isize::MAX);
    }

    /// Gives back memory that is held in reserve: all of it if `thoroughly`.
    pub(super) fn tidy(&self, thoroughly: bool) {
        self.pages.trim(&self.memory, if thoroughly { 0 } else { self.spare_allowance() });
        if thoroughly {
            self.blocks.trim(&self.memory);
            self.collector.trim(&self.memory);
        }
        // In an emergency, a string may be half way to being interned.
        if !self.collector.emergency.get() {
            let expected = if thoroughly { 0 } else { self.collector.pacing.strings.get() };
            self.interner.shrink(&self.memory, expected);
        }
    }

    /// Frees everything that is unreachable now.
    pub fn collect(&self) {
        self.without_collecting(|| {
            self.collect_all(self.collector.mode.get());
            self.tidy(true);
            self.schedule_after_full_collection();
        });
    }

    /// Collects after a refused allocation, if that is possible now, and tells whether it was.
    pub(in crate::heap) fn collect_in_emergency(&self) -> bool {
        if self.collector.busy.get() {
            return false;
        }
        self.collector.emergency.set(true);
        self.collect();
        self.collector.emergency.set(false);
        if self.has_due_finalizers() || (STRESS && self.collector.stress.get().collect) {
            self.memory.set_allowance(-1);
        }
        true
    }

    /// Switches modes, and gives the one before.
    pub fn set_mode(&self, mode: Mode) -> Mode {
        let old = self.collector.mode.get();
        if mode != old {
            self.without_collecting(|| match mode {
                Mode::Generational => self.collect_all(mode),
                Mode::Incremental => self.reset(),
            });
            self.collector.mode.set(mode);
            self.schedule_after_full_collection();
        }
        old
    }
}
