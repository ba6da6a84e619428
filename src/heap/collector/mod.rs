//! The collector: non-moving mark and sweep, incremental or generational.
//!
//! # Invariant
//!
//! While marking, and always in generational mode, no black object refers to a white one. The
//! [`barrier`] keeps that true for stores into objects. Stores into stacks have no barrier: every
//! live thread is scanned again in the atomic step that ends the marking.
//!
//! # Generations
//!
//! In generational mode the sweep leaves survivors black, so black means old and white young.
//! A minor collection is then just the atomic step: it starts from the roots and from the objects
//! that the barrier turned gray, and sweeps only the pages that were allocated from.
//! A major collection whitens everything first.
//!
//! A string with a page of its own stays young while only stacks refer to it. A loop that builds
//! one piece by piece would otherwise age a copy in every minor collection, and force major ones.
//!
//! # Running out of memory
//!
//! Collecting never fails. The work lists grow if they can; if not, an object stays gray without
//! being listed and is found by a walk over the heap, and a weak table counts as strong for a cycle.

mod barrier;
mod cycle;
mod finalizers;
mod list;
mod mark;
mod pacing;
mod verify;
mod weak;

pub use pacing::Parameter;

use super::{Finalizable, Gc, Header, Heap, Table, Value};
use crate::memory::{Memory, OutOfMemory};
use list::WorkList;
use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Incremental,
    Generational,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Between incremental cycles: everything is white.
    Idle,
    /// Also between the collections of generational mode.
    Marking,
    Atomic,
    Sweeping,
}

/// The stress modes, which do nothing unless they are built in.
#[derive(Clone, Copy, Default)]
pub struct Stress {
    /// Collect at every chance.
    pub collect: bool,
    /// Move the stack at every chance.
    pub stack: bool,
    /// Check the invariant, and that nothing live refers to anything dead, in every cycle.
    pub verify: bool,
}

type FinalizerLink = Cell<Option<Gc<Finalizable>>>;

pub struct Collector {
    phase: Cell<Phase>,
    mode: Cell<Mode>,
    /// Whether the program has stopped automatic collection.
    stopped: Cell<bool>,
    /// Whether an emergency collection is out of the question.
    pub(crate) busy: Cell<bool>,
    /// Whether this is an emergency collection, which must not move any stack.
    emergency: Cell<bool>,
    /// Whether this is a minor collection.
    is_minor: Cell<bool>,
    /// Whether the state is closing, so that no more finalizers are accepted.
    closing: Cell<bool>,
    /// Whether some gray object is on no list.
    overflowed: Cell<bool>,
    gray: WorkList<Gc<Header>>,
    /// Gray objects that wait for the atomic step.
    again: WorkList<Gc<Header>>,
    weak_values: WorkList<Gc<Table>>,
    ephemerons: WorkList<Gc<Table>>,
    all_weak: WorkList<Gc<Table>>,
    /// A large black table that is only partly scanned, and the position reached.
    scanning: Cell<Option<(Gc<Table>, usize)>>,
    /// Roots for values that Rust code holds across an allocation.
    pinned: [Cell<Value>; 4],
    pinned_count: Cell<usize>,
    /// Roots for the many objects of a chunk that is being loaded.
    held: Cell<*const [Held]>,
    /// Objects with finalizers, newest first.
    finalizable: FinalizerLink,
    /// The first of those that a minor collection need not look at.
    first_old_finalizable: FinalizerLink,
    /// Dead objects whose finalizers are due, and the last of them.
    due: FinalizerLink,
    last_due: FinalizerLink,
    pacing: pacing::Pacing,
    pub stress: Cell<Stress>,
}

/// A root for [`Heap::holding`].
pub(super) type Held = Cell<Option<Gc<Header>>>;

impl Collector {
    pub(super) fn new() -> Self {
        Self {
            phase: Cell::new(Phase::Idle),
            mode: Cell::new(Mode::Incremental),
            stopped: Cell::new(false),
            busy: Cell::new(false),
            emergency: Cell::new(false),
            is_minor: Cell::new(false),
            closing: Cell::new(false),
            overflowed: Cell::new(false),
            gray: WorkList::new(),
            again: WorkList::new(),
            weak_values: WorkList::new(),
            ephemerons: WorkList::new(),
            all_weak: WorkList::new(),
            scanning: Cell::new(None),
            pinned: [const { Cell::new(Value::NIL) }; 4],
            pinned_count: Cell::new(0),
            held: Cell::new(&[] as &[Held]),
            finalizable: Cell::new(None),
            first_old_finalizable: Cell::new(None),
            due: Cell::new(None),
            last_due: Cell::new(None),
            pacing: pacing::Pacing::new(),
            stress: Cell::default(),
        }
    }

    /// Gives each list some room, so that collecting without memory is rarely slow or imprecise.
    pub(super) fn open(&self, memory: &Memory) -> Result<(), OutOfMemory> {
        let tables = [&self.weak_values, &self.ephemerons, &self.all_weak];
        let opened = [&self.gray, &self.again].iter().all(|list| list.grow(memory))
            && tables.iter().all(|list| list.grow(memory));
        opened.then_some(()).ok_or(OutOfMemory)
    }

    pub(super) fn close(&self, memory: &Memory) {
        [&self.gray, &self.again].iter().for_each(|list| list.close(memory));
        [&self.weak_values, &self.ephemerons, &self.all_weak]
            .iter()
            .for_each(|list| list.close(memory));
    }

    fn trim(&self, memory: &Memory) {
        [&self.gray, &self.again].iter().for_each(|list| list.trim(memory));
        [&self.weak_values, &self.ephemerons, &self.all_weak]
            .iter()
            .for_each(|list| list.trim(memory));
    }

    /// Whether collection happens by itself.
    pub fn is_running(&self) -> bool {
        !self.stopped.get()
    }
}

impl Heap {
    /// Runs `work` with `value` kept alive. Calls nest only a few deep, and never around Lua code.
    #[inline]
    pub fn pinning<T>(&self, value: Value, work: impl FnOnce() -> T) -> T {
        let count = self.collector.pinned_count.get();
        self.collector.pinned[count].set(value);
        self.collector.pinned_count.set(count + 1);
        let result = work();
        self.collector.pinned_count.set(count);
        result
    }

    /// Runs `work` with whatever it puts in `roots` kept alive. It must run no Lua code.
    pub(super) fn holding<T>(&self, roots: &[Held], work: impl FnOnce() -> T) -> T {
        let outer = self.collector.held.replace(roots);
        let result = work();
        self.collector.held.set(outer);
        result
    }

    /// Runs `work`, in which a refused allocation fails without an emergency collection.
    #[inline]
    pub fn without_collecting<T>(&self, work: impl FnOnce() -> T) -> T {
        let was_busy = self.collector.busy.replace(true);
        let result = work();
        self.collector.busy.set(was_busy);
        result
    }

    /// Runs `work` without collecting, and leaves what it allocates or frees out of the bytes in use.
    /// This is for what the VM holds to run faster, which a program must not be able to notice.
    #[inline]
    pub fn uncounted<T>(&self, work: impl FnOnce() -> T) -> T {
        let debt = self.memory.debt.get();
        let result = self.without_collecting(work);
        self.memory.set_aside(self.memory.debt.replace(debt) - debt);
        result
    }

    /// Whether enough has been allocated for the collector to take a step.
    #[inline(always)]
    pub fn is_step_due(&self) -> bool {
        self.memory.debt.get() > 0
    }
}
