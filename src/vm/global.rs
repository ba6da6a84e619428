//! What all the threads of a state share, and the state's beginning and end.

use super::libraries::Libraries;
use super::pad::Pad;
use super::{Attention, Result, Signal, State, Status};
use crate::compiler::Dialect;
use crate::heap::collector::Stress;
use crate::heap::{CFunction, Gc, Heap, Proto, Slot, Table, Value};
use crate::memory::{AllocFunction, Memory};
use crate::number::Generator;
use crate::pattern;
use crate::version::{STRESS, runtime};
use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

/// The signature of `lua_WarnFunction`: user data, a piece of a message, whether more follows.
pub type WarnFunction = unsafe extern "C-unwind" fn(*mut c_void, *const c_char, c_int);

/// The seam between the VM and a compiler to machine code.
///
/// The compiler works by replacing [`Proto::entry`], the handlers of steps, and the `resume` of
/// the frames that its code pushes.
pub struct Accelerator {
    /// Compiles from a hot instruction of the current frame, a Lua frame whose position is there.
    pub(crate) on_hot: fn(&State, Gc<Proto>, usize),
    /// Drops all compiled code, and has its functions go on as the threshold now says.
    pub(crate) reset: fn(&State),
    /// The counter with this number, if there is one.
    pub(crate) counter: fn(&Global, usize) -> Option<u64>,
    /// Frees all that the compiler holds for the state.
    pub(crate) close: fn(&Global),
}

#[repr(C)]
pub struct Global {
    /// First, so that a thread's pointer to its heap is one to this.
    pub heap: Heap,
    pub attention: Attention,
    /// The innermost landing pad, or null.
    pub(crate) pad: Cell<*mut Pad>,
    /// The signal that a jump to a pad, or `Flow::Raised`, stands for.
    pub(super) signal: Cell<Signal>,
    /// The thread on which the signal of a jump was raised.
    pub(super) thrower: Cell<*const State>,
    /// The code and arguments that `Flow::Jump` stands for.
    pub(super) jump: Cell<(*const (), Slot, usize)>,
    /// How many results `Flow::Return` stands for.
    pub(super) returned: Cell<usize>,
    /// The syntax of the chunks that are loaded, and the libraries that go with it.
    pub dialect: Cell<Dialect>,
    /// The source of `math.random`.
    pub generator: Generator,
    pub libraries: Libraries,
    pub patterns: pattern::Cache,
    pub panic: Cell<Option<CFunction>>,
    warn: Cell<(Option<WarnFunction>, *mut c_void)>,
    /// Whether a finalizer is running, or the state is closing, so that the collector rests.
    pub(super) finalizing: Cell<bool>,
    pub(crate) accelerator: Cell<Option<&'static Accelerator>>,
    /// How many calls or passes of a loop make code hot; zero if nothing is to be compiled.
    pub(crate) hot_threshold: Cell<u16>,
    /// Whether compiled code is named for `perf`.
    pub(crate) names_code: Cell<bool>,
    /// The accelerator's own data.
    pub(crate) accelerator_data: Cell<*mut ()>,
}

impl State {
    #[inline(always)]
    pub fn global<'a>(&self) -> &'a Global {
        // SAFETY: every heap with threads that run is the first field of a `Global`.
        unsafe { self.heap.cast().as_ref() }
    }

    /// A new state with no libraries, as its main thread; or `None` if memory is short.
    ///
    /// # Safety
    /// `function` and `data` keep the contract of `lua_Alloc`.
    pub unsafe fn open(function: AllocFunction, data: *mut c_void, seed: u32) -> Option<Gc<Self>> {
        // SAFETY: the caller vouches for the allocator; the new block has room for a `Global`.
        let global = unsafe {
            let memory = Memory::new(function, data);
            let block = memory.allocate(size_of::<Global>()).ok()?.cast::<Global>();
            block.write(Global::new(Heap::new(memory, seed)));
            block.as_ref()
        };
        let main = global.heap.open().ok().filter(|main| main.create_registry().is_ok());
        match main {
            Some(main) => {
                main.unyieldable.set(1);
                global.heap.postpone();
                global.start_stress();
            }
            // SAFETY: nobody has seen the state.
            None => unsafe { global.free() },
        }
        main
    }

    fn create_registry(&self) -> Result<()> {
        let heap = self.heap();
        let registry = heap.new_table(4, 0).map_err(|_| Signal::Memory)?;
        heap.registry.set(registry.into());
        let globals = heap.new_table(0, 0).map_err(|_| Signal::Memory)?;
        registry.set_item(heap, runtime::REGISTRY_GLOBALS as usize - 1, globals.into());
        registry.set_item(heap, runtime::REGISTRY_MAIN_THREAD as usize - 1, self.handle().into());
        if runtime::REGISTRY_RESERVES_FIRST {
            registry.set_item(heap, 0, Value::FALSE);
        }
        Ok(())
    }

    /// Closes the main thread's variables, runs every finalizer, and frees the state.
    ///
    /// # Safety
    /// Nothing of the state is used afterwards.
    pub unsafe fn close(&self) {
        let main = self.heap().main_thread();
        main.reset(None, Status::Ok);
        main.set_count(0);
        main.finalize_all();
        // SAFETY: the caller gives the state up.
        unsafe { main.global().free() };
    }

    #[inline]
    pub fn is_main(&self) -> bool {
        self.handle() == self.heap().main_thread()
    }

    /// The registry. A host can replace it, but only with another table.
    #[inline]
    pub fn registry(&self) -> Gc<Table> {
        self.heap().registry.get().as_table().expect("the registry is a table")
    }

    /// The registry's entry for the table of globals.
    #[inline]
    pub fn globals(&self) -> Value {
        self.registry().get_integer(self.heap(), runtime::REGISTRY_GLOBALS)
    }

    pub fn set_warn_function(&self, function: Option<WarnFunction>, data: *mut c_void) {
        self.global().warn.set((function, data));
    }

    /// Gives a piece of a warning to the warning function, which may raise.
    pub fn warn(&self, piece: &CStr, to_be_continued: bool) -> Result<()> {
        let (Some(function), data) = self.global().warn.get() else { return Ok(()) };
        let arguments = [data as usize, piece.as_ptr() as usize, to_be_continued.into()];
        // SAFETY: these are the arguments of a warning function.
        unsafe { self.call_c(function as *const (), arguments) }.map(drop)
    }
}

impl Global {
    fn new(heap: Heap) -> Self {
        Self {
            heap,
            attention: Attention::default(),
            pad: Cell::new(ptr::null_mut()),
            signal: Cell::new(Signal::Error),
            thrower: Cell::new(ptr::null()),
            jump: Cell::new((ptr::null(), Slot::DANGLING, 0)),
            returned: Cell::new(0),
            dialect: Cell::new(Dialect::DEFAULT),
            generator: Generator::default(),
            libraries: Libraries::default(),
            patterns: pattern::Cache::default(),
            panic: Cell::new(None),
            warn: Cell::new((None, ptr::null_mut())),
            finalizing: Cell::new(false),
            accelerator: Cell::new(None),
            hot_threshold: Cell::new(0),
            names_code: Cell::new(false),
            accelerator_data: Cell::new(ptr::null_mut()),
        }
    }

    fn start_stress(&self) {
        if STRESS {
            crate::system::process::with_variable(c"PERILUNE_STRESS", |modes| {
                let modes = || modes.unwrap_or_default().split(|&byte| byte == b',');
                let has = |name: &str| modes().any(|mode| mode == name.as_bytes());
                let stress =
                    Stress { collect: has("collect"), stack: has("stack"), verify: has("verify") };
                self.heap.collector.stress.set(stress);
                self.heap.memory.always_rescue.set(has("emergency"));
                self.heap.postpone();
            });
        }
    }

    /// # Safety
    /// Nothing of the state is used afterwards.
    unsafe fn free(&self) {
        if let Some(accelerator) = self.accelerator.take() {
            (accelerator.close)(self);
        }
        // SAFETY: the caller gives everything up, and this block came from this allocator.
        unsafe {
            self.heap.free_all();
            self.libraries.unload();
            drop(ptr::read(&self.patterns));
            let (function, data) = self.heap.memory.function();
            function(data, ptr::from_ref(self).cast_mut().cast(), size_of::<Self>(), 0);
        }
    }
}
