//! The thread that asks for samples.

use std::cell::Cell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use crate::vm::Attention;

pub struct Ticker {
    shared: Shared,
    /// The thread, and the process that has it: the child of a `fork` has not.
    thread: Cell<Option<(libc::pthread_t, libc::pid_t)>>,
}

/// All that the thread touches.
struct Shared {
    attention: *const Attention,
    interval: Duration,
    is_stopped: Mutex<bool>,
    wake: Condvar,
}

impl Ticker {
    pub fn new(attention: &Attention, interval: Duration) -> Self {
        let shared =
            Shared { attention, interval, is_stopped: Mutex::new(false), wake: Condvar::new() };
        Self { shared, thread: Cell::new(None) }
    }

    /// Starts the thread with all signals blocked, so that it never runs the host's handlers.
    ///
    /// # Safety
    /// If this succeeds, the ticker and the attention stay where they are until [`Ticker::stop`].
    pub unsafe fn start(&self) -> bool {
        let (mut all, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let mut thread = MaybeUninit::uninit();
        let shared = ptr::from_ref(&self.shared).cast_mut().cast();
        // SAFETY: each call fills in what a later one reads; the caller keeps `shared` alive.
        unsafe {
            libc::sigfillset(all.as_mut_ptr());
            libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), before.as_mut_ptr());
            let started = libc::pthread_create(thread.as_mut_ptr(), ptr::null(), tick, shared) == 0;
            libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), ptr::null_mut());
            self.thread.set(started.then(|| (thread.assume_init(), libc::getpid())));
            started
        }
    }

    pub fn stop(&self) {
        // SAFETY: this has no preconditions.
        let process = unsafe { libc::getpid() };
        let Some((thread, _)) = self.thread.take().filter(|&(_, owner)| owner == process) else {
            return;
        };
        if let Ok(mut is_stopped) = self.shared.is_stopped.lock() {
            *is_stopped = true;
        }
        self.shared.wake.notify_one();
        // SAFETY: the thread is ours, in this process, and has not been joined.
        unsafe { libc::pthread_join(thread, ptr::null_mut()) };
    }
}

extern "C" fn tick(shared: *mut c_void) -> *mut c_void {
    // SAFETY: it lasts until this thread has been joined.
    let shared = unsafe { &*shared.cast::<Shared>() };
    while let Ok(guard) = shared.is_stopped.lock()
        && let Ok((_, wait)) = shared.wake.wait_timeout_while(guard, shared.interval, |stop| !*stop)
        && wait.timed_out()
    {
        // SAFETY: the attention lasts as long, and any thread may make this request.
        unsafe { (*shared.attention).request_sample() };
    }
    ptr::null_mut()
}
