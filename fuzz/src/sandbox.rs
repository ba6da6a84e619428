//! A state that an input cannot escape from, and the checks that follow each input.

use std::cell::Cell;
use std::collections::HashMap;
use std::ffi::{CStr, c_int, c_void};
use std::ptr;

use crate::lua::{self, State};

const MEMORY_LIMIT: usize = 16 << 20;
const TIME_LIMIT: f64 = 0.05;

/// The blocks that the state holds, with their sizes.
#[derive(Default)]
pub struct Ledger {
    sizes: HashMap<usize, usize>,
    total: usize,
    limit: usize,
    /// Requests to let through, and then how many to refuse.
    pub outage: (u32, u32),
}

impl Ledger {
    fn refuses(&mut self, growth: usize) -> bool {
        let is_out = matches!(self.outage, (0, 1..));
        self.outage = match self.outage {
            (0, refusals) => (0, refusals.saturating_sub(1)),
            (grants, refusals) => (grants - 1, refusals),
        };
        is_out || growth > self.limit.saturating_sub(self.total)
    }
}

unsafe extern "C" fn allocate(
    ledger: *mut c_void,
    block: *mut c_void,
    old_size: usize,
    size: usize,
) -> *mut c_void {
    // SAFETY: the state was made with a ledger that outlives it, and uses it on one thread.
    let ledger = unsafe { &mut *ledger.cast::<Ledger>() };
    let old_size = if block.is_null() { 0 } else { old_size };
    if size > old_size && ledger.refuses(size - old_size) {
        return ptr::null_mut();
    }
    if !block.is_null() {
        assert_eq!(ledger.sizes.remove(&block.addr()), Some(old_size), "a block's old size");
    }
    ledger.total = ledger.total - old_size + size;
    if size == 0 {
        // SAFETY: the ledger had the block, so it is a live one from `realloc`.
        unsafe { libc::free(block) };
        return ptr::null_mut();
    }
    // SAFETY: as above.
    let block = unsafe { libc::realloc(block, size) };
    ledger.sizes.insert(block.addr(), size);
    block
}

/// `fail(message)`: a driver has seen a law broken.
unsafe extern "C" fn fail(state: State) -> c_int {
    // SAFETY: the state is running this function, and the text stays on its stack.
    let message = unsafe { CStr::from_ptr(lua::luaL_tolstring(state, 1, ptr::null_mut())) };
    panic!("{message:?}");
}

unsafe extern "C" fn open_libraries(state: State) -> c_int {
    let libraries: [(&CStr, lua::Function); 6] = [
        (c"_G", lua::luaopen_base),
        (c"coroutine", lua::luaopen_coroutine),
        (c"math", lua::luaopen_math),
        (c"string", lua::luaopen_string),
        (c"table", lua::luaopen_table),
        (c"utf8", lua::luaopen_utf8),
    ];
    // SAFETY: the state is running this function, which has room for twenty values.
    unsafe {
        for (name, open) in libraries {
            lua::luaL_requiref(state, name.as_ptr(), open, 1);
        }
        lua::lua_pushcclosure(state, fail, 0);
        lua::lua_setglobal(state, c"fail".as_ptr());
        load(state, "dofile, loadfile, print, warn = nil, nil, function() end, function() end");
        lua::lua_callk(state, 0, 0, 0, None);
    }
    0
}

/// Pushes a compiled chunk, or a message.
///
/// # Safety
/// The state has room for a value.
pub unsafe fn load(state: State, source: &str) -> c_int {
    // SAFETY: the pointers are to the whole source and to a C string.
    unsafe {
        lua::luaL_loadbufferx(
            state,
            source.as_ptr(),
            source.len(),
            c"=driver".as_ptr(),
            ptr::null(),
        )
    }
}

/// A state, with a chunk at index 1 of its stack that shows whether it still works.
/// Dropping it checks that closing the state returns every block.
pub struct Sandbox {
    pub state: State,
    pub ledger: *mut Ledger,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        let ledger = Box::into_raw(Box::new(Ledger { limit: MEMORY_LIMIT, ..Ledger::default() }));
        // SAFETY: the ledger is freed after the state, and the calls keep the API's rules.
        unsafe {
            let state = lua::lua_newstate(allocate, ledger.cast(), 0);
            lua::lua_pushcclosure(state, open_libraries, 0);
            assert_eq!(lua::lua_pcallk(state, 0, 0, 0, 0, None), 0);
            assert_eq!(
                load(state, "local sum = 0 for n = 1, 10 do sum = sum + n end return sum"),
                0
            );
            Sandbox { state, ledger }
        }
    }

    /// Runs `work` under the limits, and then checks that the state still works.
    pub fn run(&self, work: impl FnOnce(State)) {
        let state = self.state;
        // SAFETY: the state and the ledger are live, and the calls keep the API's rules.
        unsafe {
            lua::perilune_settimelimit(state, TIME_LIMIT);
            work(state);
            ((*self.ledger).outage, (*self.ledger).limit) = ((0, 0), 2 * MEMORY_LIMIT);
            lua::perilune_settimelimit(state, 5.0);
            lua::lua_pushvalue(state, 1);
            assert_eq!(lua::lua_pcallk(state, 0, 1, 0, 0, None), 0, "the state still works");
            assert_eq!(lua::lua_tointegerx(state, -1, ptr::null_mut()), 55);
            lua::lua_settop(state, -2);
            lua::perilune_settimelimit(state, 0.0);
            (*self.ledger).limit = MEMORY_LIMIT;
        }
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // SAFETY: neither the state nor the ledger is used again.
        let ledger = unsafe {
            // Finalizers are the input's code too.
            lua::perilune_settimelimit(self.state, TIME_LIMIT);
            lua::lua_close(self.state);
            Box::from_raw(self.ledger)
        };
        assert!(ledger.sizes.is_empty(), "closing the state frees everything");
    }
}

/// Lua code that takes an input's strings as its arguments, at index 2 of a sandbox's stack.
struct Driver(Sandbox);

impl Driver {
    fn new(source: &str) -> Driver {
        let sandbox = Sandbox::new();
        // SAFETY: a new state has room for twenty values.
        assert_eq!(unsafe { load(sandbox.state, source) }, 0);
        Driver(sandbox)
    }

    /// The driver may end in any error.
    fn run(&self, arguments: &[&[u8]]) {
        // SAFETY: the state has room for twenty values, and memory for these few.
        self.0.run(|state| unsafe {
            lua::lua_pushvalue(state, 2);
            for argument in arguments {
                lua::lua_pushlstring(state, argument.as_ptr(), argument.len());
            }
            lua::lua_pcallk(state, arguments.len() as c_int, 0, 0, 0, None);
            lua::lua_settop(state, 2);
        });
    }
}

/// Runs a driver in a new state.
pub fn run_driver(source: &str, arguments: &[&[u8]]) {
    Driver::new(source).run(arguments);
}

/// Runs a driver that leaves nothing behind, in a state that serves many inputs.
pub fn run_pure_driver(source: &str, arguments: &[&[u8]]) {
    thread_local!(static KEPT: Cell<Option<(Driver, u32)>> = const { Cell::new(None) });
    let (driver, uses) = KEPT.take().unwrap_or_else(|| (Driver::new(source), 0));
    driver.run(arguments);
    KEPT.set((uses < 500).then_some((driver, uses + 1)));
}
