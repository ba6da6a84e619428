//! A sampling profiler for Lua code.
//!
//! While a state is profiled, a [`ticker`] thread asks for its attention at regular intervals.
//! Interpreted and compiled code both notice at their next call or backward jump, where the
//! stack is in order, and the sample is taken there, on the thread that runs Lua. No signal is
//! involved, so the host's system calls are never interrupted.
//!
//! A sample is one line of the "folded stacks" format: the calls from the outermost in, and the
//! microseconds of processor time since the previous sample. It goes straight to a [`Sink`].
//! Nothing piles up here, so a host that is killed, or never closes its state, loses nothing.

mod stack;
mod ticker;

use std::cell::{Cell, RefCell};
use std::ffi::{c_char, c_void};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::ptr::{self, NonNull};
use std::time::{Duration, Instant};

use crate::vm::State;
use stack::StackWriter;
use ticker::Ticker;

/// Waking the ticker costs far more than a sample does, most of all on a virtual machine.
pub const DEFAULT_INTERVAL: Duration = Duration::from_millis(5);

/// Where samples go.
pub enum Sink {
    /// A function of the host, and its first argument.
    Host(unsafe extern "C" fn(*mut c_void, *const c_char, usize), *mut c_void),
    File(OwnedFd),
}

impl Sink {
    /// The end of a file, which other states and processes may be writing to as well.
    pub fn append_to(path: &[u8]) -> Option<Self> {
        let mut terminated = [0; libc::PATH_MAX as usize];
        terminated.get_mut(..=path.len())?[..path.len()].copy_from_slice(path);
        let flags = libc::O_WRONLY | libc::O_APPEND | libc::O_CREAT | libc::O_CLOEXEC;
        // SAFETY: the path is terminated, and the descriptor is new.
        unsafe {
            let descriptor = libc::open(terminated.as_ptr().cast(), flags, 0o666);
            (descriptor >= 0).then(|| Self::File(OwnedFd::from_raw_fd(descriptor)))
        }
    }
}

struct Profiler {
    sink: Sink,
    ticker: Ticker,
    previous: Cell<Moment>,
    writer: RefCell<StackWriter>,
}

#[derive(Clone, Copy)]
struct Moment {
    wall: Instant,
    processor: Duration,
}

impl Moment {
    fn now() -> Self {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: there is room for the result.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        Self {
            wall: Instant::now(),
            processor: Duration::new(time.tv_sec as u64, time.tv_nsec as u32),
        }
    }

    /// The processor time since `earlier`, or nothing that matters if that was on another thread.
    fn since(self, earlier: Self) -> Duration {
        self.processor.saturating_sub(earlier.processor).min(self.wall - earlier.wall)
    }
}

/// Starts profiling, in place of any that is going on. Fails if memory or threads are short.
///
/// # Safety
/// The sink can take samples until [`stop`], which is called before the state is freed.
pub unsafe fn start(state: &State, interval: Duration, sink: Sink) -> bool {
    stop(state);
    let attention = &state.global().attention;
    // SAFETY: the block has room for a profiler, and stays where it is while the ticker runs.
    // It is the host's doing, not a script's, so it does not count against the state's limits.
    unsafe {
        let Some(block) = NonNull::new(libc::malloc(size_of::<Profiler>()).cast::<Profiler>())
        else {
            return false;
        };
        block.write(Profiler {
            sink,
            ticker: Ticker::new(attention, interval),
            previous: Cell::new(Moment::now()),
            writer: RefCell::new(StackWriter::new()),
        });
        attention.sampler.set(Some((take_sample, block.as_ptr().cast())));
        if !block.as_ref().ticker.start() {
            stop(state);
            return false;
        }
    }
    true
}

/// Ends the profiling of this state, if there is any.
pub fn stop(state: &State) {
    let Some((_, block)) = state.global().attention.sampler.take() else { return };
    // SAFETY: only `start` sets a sampler, to a profiler from `malloc` that nothing else refers
    // to once its ticker has stopped.
    unsafe {
        (*block.cast::<Profiler>()).ticker.stop();
        ptr::drop_in_place(block.cast::<Profiler>());
        libc::free(block.cast());
    }
}

fn take_sample(state: &State, calls: usize, block: *mut ()) {
    // SAFETY: this is the profiler that `start` made, and `stop` has not freed.
    let profiler = unsafe { &*block.cast::<Profiler>() };
    let now = Moment::now();
    let spent = now.since(profiler.previous.replace(now)).as_micros() as u64;
    if spent == 0 {
        return;
    }
    let mut writer = profiler.writer.borrow_mut();
    let line = writer.line(state, calls, spent);
    // SAFETY: whoever started the profiler vouches for the sink.
    unsafe {
        match &profiler.sink {
            Sink::Host(function, data) => function(*data, line.as_ptr().cast(), line.len()),
            Sink::File(file) => _ = libc::write(file.as_raw_fd(), line.as_ptr().cast(), line.len()),
        }
    }
}
