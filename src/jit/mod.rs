//! The JIT: hot bytecode to x86-64 machine code, by lazy basic-block versioning.
//!
//! # Traces
//!
//! Compiling starts where the program is: at a hot call or loop, after a call, or at an exit that
//! is often taken. The [`translate`]r follows the code from there, keeping beside each slot a
//! *sample* of its value, worked out from the live stack without running anything. Samples choose
//! what to specialise for and which way branches go. They are only guesses: a guard checks each.
//!
//! What the guards establish is kept in a [`context`], so that it is not checked again, and so
//! that numbers stay in registers and are stored only when someone may look. Where paths join, the
//! trace jumps to a version of the code that assumes no more than it knows, or starts one. The
//! number of versions is limited, so code grows with the program, not with the paths through it.
//!
//! # Exits
//!
//! A failed guard or an uncompiled branch leads to an exit, whose snapshot tells how to rebuild
//! the stack and the frames of inlined calls. The interpreter goes on from there. An exit that is
//! taken often gets a trace of its own.
//!
//! Compiled code assumes nothing that it does not check, so nothing ever invalidates it.
//! It never raises an error, runs a hook or collects: it lets the interpreter do that.
//!
//! # Convention
//!
//! An entry of compiled code is a handler, a function's entry or a frame's `resume` like any other,
//! so control passes either way by a jump, and an instruction that is not compiled costs about what
//! it does in the interpreter. Calls and returns use no C stack.

mod analysis;
mod assembler;
mod cache;
mod code;
mod context;
mod entries;
mod exits;
mod helpers;
mod layout;
mod snapshot;
mod symbols;
mod translate;

use crate::heap::{Heap, Proto};
use crate::memory::{Allocator, Memory};
use crate::vm::{Accelerator, Global, State, threaded};
use cache::Cache;
use code::Region;
use std::ffi::c_void;
use std::ptr;

/// What the JIT counts, numbered as in `perilune.h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    /// Functions of which some part was compiled.
    Functions,
    Traces,
    CodeBytes,
    InlinedCalls,
    /// Instructions that were compiled as a jump to the interpreter.
    Fallbacks,
    GuardExits,
    BranchExits,
    DeferredExits,
    ServiceExits,
    /// Times that all code was dropped.
    Flushes,
}

impl Counter {
    pub const COUNT: usize = Self::Flushes as usize + 1;
}

#[derive(Default)]
struct Counters([u64; Counter::COUNT]);

impl Counters {
    fn add(&mut self, counter: Counter, amount: usize) {
        self.0[counter as usize] += amount as u64;
    }
}

/// The JIT's part of a state. It exists once something has been hot.
struct Jit {
    /// Declared before `memory`, so that it is dropped first.
    cache: Option<Cache>,
    /// The state's allocator, seen so that what the JIT holds does not count as in use by the
    /// program, and so that a refusal starts no collection.
    memory: Memory,
    counters: Counters,
    /// Whether the system has refused executable memory, or the processor is too old.
    is_refused: bool,
    /// The size of its code and records, as the state's memory was last told.
    reported_size: usize,
}

static ACCELERATOR: Accelerator = Accelerator { on_hot: entries::on_hot, reset, counter, close };

/// Gives a state the JIT. This allocates and maps nothing.
pub fn attach(global: &Global) {
    global.accelerator.set(Some(&ACCELERATOR));
    global.heap.release_code.set(Some(release));
}

fn counter(global: &Global, index: usize) -> Option<u64> {
    let count =
        Jit::existing(global).map_or(0, |jit| jit.counters.0.get(index).copied().unwrap_or(0));
    (index < Counter::COUNT).then_some(count)
}

fn reset(state: &State) {
    if let Some(jit) = Jit::existing(state.global()) {
        jit.flush(state);
    }
}

fn release(heap: &Heap, proto: &Proto) {
    // SAFETY: the JIT is attached only to a heap that is the first field of a `Global`.
    let global = unsafe { &*ptr::from_ref(heap).cast::<Global>() };
    if let Some(cache) = Jit::existing(global).and_then(|jit| jit.cache.as_mut()) {
        cache.forget(proto);
    }
}

fn close(global: &Global) {
    let jit = global.accelerator_data.replace(ptr::null_mut()).cast::<Jit>();
    if !jit.is_null() {
        // SAFETY: the pointer is to the block that `Jit::of` made, which nothing refers to now.
        unsafe {
            jit.drop_in_place();
            global.heap.memory.request(jit.cast(), size_of::<Jit>(), 0);
        }
    }
}

/// The threshold of heat for a program whose compiled functions have not lived long. It ends where
/// the interpreter has spent on the shortest loop about what compiling it costs.
fn more_patient(threshold: u16) -> u16 {
    const MOST_PATIENT: u16 = 12_800;
    let is_eager = threshold == 1;
    if is_eager { threshold } else { threshold.saturating_mul(4).min(MOST_PATIENT).max(threshold) }
}

/// A `lua_Alloc` that asks the [`Memory`] at `data` once.
unsafe extern "C" fn forward(
    data: *mut c_void,
    block: *mut c_void,
    old: usize,
    new: usize,
) -> *mut c_void {
    // SAFETY: `data` is the state's memory, from which the block came.
    unsafe { (*data.cast::<Memory>()).request(block.cast(), old, new).cast() }
}

impl Jit {
    /// The borrow must end before anything allocates an object or runs Lua code.
    fn existing<'a>(global: &Global) -> Option<&'a mut Self> {
        // SAFETY: the pointer is null or to this state's `Jit`, and callers keep the rule above,
        // so no two borrows overlap.
        unsafe { global.accelerator_data.get().cast::<Self>().as_mut() }
    }

    /// As [`Jit::existing`], made now if need be.
    fn of<'a>(global: &Global) -> Option<&'a mut Self> {
        if global.accelerator_data.get().is_null() {
            let source = &global.heap.memory;
            // SAFETY: the new block has room for a `Jit`, and the state's memory outlives it.
            unsafe {
                let block =
                    ptr::NonNull::new(source.request(ptr::null_mut(), 0, size_of::<Self>()))?;
                let memory = Memory::new(forward, ptr::from_ref(source).cast_mut().cast());
                block.cast().write(Self {
                    cache: None,
                    memory,
                    counters: Counters::default(),
                    is_refused: false,
                    reported_size: 0,
                });
                global.accelerator_data.set(block.as_ptr().cast());
            }
        }
        Self::existing(global)
    }

    /// Makes sure of a cache with room for a trace, and tells whether there is one.
    fn prepare(&mut self, state: &State) -> bool {
        if let Some(cache) = self.cache.as_ref().filter(|cache| cache.should_flush()) {
            if cache.is_mostly_dead() {
                state.global().hot_threshold.update(more_patient);
            }
            self.flush(state);
        }
        if self.cache.is_none() && !self.is_refused {
            // SAFETY: a `Jit` does not move, and drops its cache before its memory.
            let allocator = unsafe { Allocator::new(&self.memory) };
            // Asking the processor is slow in a virtual machine, so it waits until now.
            let region = std::arch::is_x86_feature_detected!("sse4.1").then(Region::map).flatten();
            self.cache = region.map(|region| Cache::new(allocator, region));
            if !self.cache.as_mut().is_some_and(exits::write_common_exit) {
                self.give_up(state);
            }
        }
        self.cache.is_some()
    }

    /// Leaves the state to the interpreter, for good.
    fn give_up(&mut self, state: &State) {
        self.is_refused = true;
        state.global().hot_threshold.set(0);
        self.flush(state);
    }

    fn flush(&mut self, state: &State) {
        let Some(cache) = self.cache.take() else { return };
        for function in cache.functions.iter().flatten() {
            function.proto.compiled.set(ptr::null_mut());
            // The constants of one that awaits the sweep may be gone already.
            if !state.heap().is_dead(function.proto.erase()) {
                threaded::restore(state, function.proto);
            }
        }
        for frame in state.heap().threads().flat_map(|thread| thread.get_ref().frames()) {
            if cache.region.contains(frame.resume.get() as usize) {
                frame.resume.set(crate::vm::resume_generally as *const ());
            }
        }
        self.counters.add(Counter::Flushes, 1);
        drop(cache);
        self.report_size(state);
    }

    fn report_size(&mut self, state: &State) {
        let size = self.memory.held() + self.cache.as_ref().map_or(0, |cache| cache.region.used());
        let before = std::mem::replace(&mut self.reported_size, size);
        state.heap().memory.set_aside(size as isize - before as isize);
    }
}
