//! Reads an input as a program of C API calls, a byte to choose each call and each operand.
//!
//! One C function, [`interpret`], runs the program. It also pushes itself, so the program goes on
//! inside metamethods, finalizers, handlers, coroutines and continuations. Calls whose conditions
//! do not hold are skipped. Errors jump over these frames, so nothing here has a destructor.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::ptr;

use perilune::version::{VERSION, Version};

use crate::lua::{self, Continuation, State};
use crate::sandbox::{Ledger, Sandbox, load};

const NAMES: [&CStr; 16] = [
    c"__index",
    c"__newindex",
    c"__call",
    c"__gc",
    c"__close",
    c"__mode",
    c"__add",
    c"__concat",
    c"__eq",
    c"__lt",
    c"__len",
    c"__tostring",
    c"k",
    c"v",
    c"kv",
    c"x",
];

const CHUNKS: [&str; 8] = [
    "return ...",
    "local f, a = ... return f(a, a)",
    "return pcall(...)",
    "return coroutine.yield(...)",
    "local a, b = ... local c <close> = a return b.x, #b, a .. b",
    "local a, b = ... for i = 1, 80 do a[i] = b b = a.x or i end return b",
    "local a = ... return function(b) a, b = b, a return b end",
    "local t, n = ..., 0 for k, v in pairs(t) do t[k], n = nil, n + 1 end return n",
];

/// Collect, step, and the two modes.
const COLLECTOR_OPTIONS: [c_int; 4] = match VERSION {
    Version::Lua54 => [2, 5, 10, 11],
    Version::Lua55 => [2, 5, 7, 8],
};

thread_local! {
    /// What is left of the input.
    static PROGRAM: Cell<*const [u8]> = const { Cell::new(&[]) };
    static LEDGER: Cell<*mut Ledger> = const { Cell::new(ptr::null_mut()) };
}

fn next_byte() -> Option<u8> {
    // SAFETY: the input outlives the state, and only the state's functions read it.
    let (&byte, rest) = unsafe { &*PROGRAM.get() }.split_first()?;
    PROGRAM.set(rest);
    Some(byte)
}

fn below(limit: c_int) -> c_int {
    c_int::from(next_byte().unwrap_or(0)) % limit
}

fn pick<T: Copy>(choices: &[T]) -> T {
    choices[below(choices.len() as c_int) as usize]
}

pub fn run_calls(input: &[u8]) {
    PROGRAM.set(input);
    let sandbox = Sandbox::new();
    LEDGER.set(sandbox.ledger);
    // SAFETY: the state has room for the function.
    sandbox.run(|state| unsafe {
        while !PROGRAM.get().is_empty() {
            let before = PROGRAM.get().len();
            lua::lua_settop(state, 1);
            lua::lua_pushcclosure(state, interpret, 0);
            lua::lua_pcallk(state, 0, 0, 0, 0, None);
            if PROGRAM.get().len() == before {
                PROGRAM.set(&[]);
            }
        }
    });
}

unsafe extern "C" fn interpret(state: State) -> c_int {
    // SAFETY: the state is running this function.
    unsafe { go_on(state, 0, 0) }
}

/// The slots up to `floor` may be marked to be closed, and are only read.
unsafe extern "C" fn go_on(state: State, _status: c_int, floor: isize) -> c_int {
    let mut frame = Frame { state, floor: floor as c_int };
    // SAFETY: the state is running this function; `prepare` gives the calls their room.
    unsafe {
        while frame.prepare() {
            match next_byte().unwrap_or(u8::MAX) % 64 {
                choice @ 0..16 => frame.push(choice),
                choice @ 16..38 => frame.access(choice - 16),
                choice @ 38..48 => frame.compute(choice - 38),
                choice @ 48..62 => frame.control(choice - 48),
                _ => return below(4),
            }
        }
    }
    0
}

/// A running C function. Its methods need [`Frame::prepare`] to have succeeded just before.
struct Frame {
    state: State,
    floor: c_int,
}

impl Frame {
    /// Puts at least four values above the floor, and makes room for eight more.
    unsafe fn prepare(&self) -> bool {
        // SAFETY: the new top is within the room just made.
        unsafe {
            let has_room = lua::lua_checkstack(self.state, 12) != 0;
            if has_room {
                lua::lua_settop(self.state, self.top().max(self.floor + 4));
            }
            has_room
        }
    }

    fn top(&self) -> c_int {
        // SAFETY: a frame exists only while its state runs.
        unsafe { lua::lua_gettop(self.state) }
    }

    fn any_index(&self) -> c_int {
        self.top() - below(self.top())
    }

    fn writable_index(&self) -> c_int {
        self.top() - below(self.top() - self.floor)
    }

    /// The nearest value of this type, from a random index down.
    fn index_of(&self, kind: c_int) -> Option<c_int> {
        // SAFETY: each index is within the stack.
        (1..=self.any_index()).rev().find(|&at| unsafe { lua::lua_type(self.state, at) } == kind)
    }

    unsafe fn push(&self, choice: u8) {
        let state = self.state;
        // SAFETY: there is room for eight values, and four may be popped.
        unsafe {
            match choice {
                0 => lua::lua_pushnil(state),
                1 => lua::lua_pushboolean(state, below(2)),
                2 => lua::lua_pushinteger(state, pick(&[below(20).into(), -1, i64::MAX, i64::MIN])),
                3 => lua::lua_pushnumber(state, pick(&[0.5, 2.0, f64::NAN, f64::INFINITY])),
                4 => _ = lua::lua_pushstring(state, pick(&NAMES).as_ptr()),
                5 => _ = lua::lua_pushlstring(state, [b'1'; 255].as_ptr(), below(256) as usize),
                6 | 7 => lua::lua_createtable(state, below(40), below(40)),
                8 => {
                    let size = below(256) as usize * 5;
                    lua::lua_newuserdatauv(state, size, below(4)).write_bytes(0xAA, size);
                }
                9 => lua::lua_pushcclosure(state, interpret, below(3)),
                10 => _ = load(state, pick(&CHUNKS)),
                11 => _ = lua::lua_newthread(state),
                12 if below(2) == 0 => _ = lua::lua_pushthread(state),
                12 => lua::lua_pushlightuserdata(state, state),
                13 => lua::lua_pushenum(state, 1 + below(2)),
                _ => lua::lua_pushvalue(state, self.any_index()),
            }
        }
    }

    unsafe fn access(&self, choice: u8) {
        let (state, any, name) = (self.state, self.any_index(), pick(&NAMES).as_ptr());
        let (table, userdata) = (self.index_of(lua::TABLE), self.index_of(lua::USERDATA));
        let key = i64::from(below(40));
        // SAFETY: four values may be popped; raw access is to tables, user values to userdata.
        unsafe {
            match (choice, table, userdata) {
                (0, ..) => _ = lua::lua_gettable(state, any),
                (1, ..) => _ = lua::lua_getfield(state, any, name),
                (2, ..) => _ = lua::lua_geti(state, any, key),
                (3, ..) => _ = lua::lua_getglobal(state, name),
                (4, ..) => _ = lua::lua_getmetatable(state, any),
                (5, ..) => lua::lua_settable(state, table.unwrap_or(any)),
                (6 | 7, ..) => lua::lua_setfield(state, table.unwrap_or(any), name),
                (8, ..) => lua::lua_seti(state, any, key),
                (9, ..) => lua::lua_setglobal(state, name),
                (10, Some(table), _) => _ = lua::lua_rawget(state, table),
                (11, Some(table), _) => _ = lua::lua_rawgeti(state, table, key),
                (12, Some(table), _) => lua::lua_rawset(state, table),
                (13, Some(table), _) => lua::lua_rawseti(state, table, key),
                (14, Some(table), _) => _ = lua::lua_next(state, table),
                (15 | 16, Some(table), _) => {
                    lua::lua_pushvalue(state, table);
                    lua::lua_setmetatable(state, any);
                }
                (17, _, Some(userdata)) => _ = lua::lua_getiuservalue(state, userdata, below(4)),
                (18, _, Some(userdata)) => _ = lua::lua_setiuservalue(state, userdata, below(4)),
                (19, ..) => {
                    if let Some(function) = self.index_of(lua::FUNCTION) {
                        lua::lua_getupvalue(state, function, below(3));
                    }
                }
                (20, Some(table), _) => {
                    lua::lua_pushvalue(state, table);
                    lua::lua_pushcclosure(state, interpret, 0);
                    lua::lua_setfield(state, -2, name);
                }
                _ => {
                    let reference = lua::luaL_ref(state, lua::REGISTRY);
                    lua::lua_rawgeti(state, lua::REGISTRY, reference.into());
                    lua::luaL_unref(state, lua::REGISTRY, reference);
                }
            }
        }
    }

    unsafe fn compute(&self, choice: u8) {
        let (state, any, writable) = (self.state, self.any_index(), self.writable_index());
        // SAFETY: four values may be popped, and only slots above the floor are changed.
        unsafe {
            match choice {
                0 => lua::lua_arith(state, below(14)),
                1 => _ = lua::lua_compare(state, any, writable, below(3)),
                2 => lua::lua_concat(state, below(5)),
                3 => lua::lua_len(state, any),
                4 => _ = (lua::lua_rawlen(state, any), lua::lua_tolstring(state, writable, &mut 0)),
                5 => _ = lua::luaL_tolstring(state, any, &mut 0),
                6 => lua::lua_rotate(state, writable, pick(&[1, -1])),
                7 => lua::lua_copy(state, any, writable),
                8 => lua::lua_settop(state, writable - 1),
                _ => lua::luaL_traceback(state, state, ptr::null(), below(3)),
            }
        }
    }

    unsafe fn control(&mut self, choice: u8) {
        let (state, context) = (self.state, self.floor as isize);
        let then = pick(&[Some(go_on as Continuation), None]);
        let (arguments, results) = (below(4), pick(&[0, 1, 3, lua::MULTIPLE]));
        // SAFETY: four values may be popped, which is enough for a function and its arguments.
        unsafe {
            if choice < 5
                && let Some(function) = self.index_of(lua::FUNCTION)
            {
                lua::lua_copy(state, function, -arguments - 1);
            }
            match choice {
                0 | 1 => lua::lua_callk(state, arguments, results, context, then),
                2..=4 => {
                    let handler = self.index_of(lua::FUNCTION).filter(|&at| at < self.top() - 3);
                    lua::lua_pcallk(state, arguments, results, handler.unwrap_or(0), context, then);
                }
                5 => _ = lua::lua_error(state),
                6 if lua::lua_isyieldable(state) != 0 => {
                    // Without a continuation the function returns, which closes its slots.
                    lua::lua_yieldk(state, arguments, context, then);
                }
                7 => {
                    lua::lua_toclose(state, -1);
                    self.floor = self.top();
                }
                8 if self.floor > 0 => {
                    self.floor = below(self.floor);
                    lua::lua_settop(state, self.floor);
                }
                9 => _ = lua::lua_gc(state, pick(&COLLECTOR_OPTIONS), 0_usize, 0, 0),
                10 => (*LEDGER.get()).outage = (below(8) as u32, pick(&[1, 2, 200])),
                _ => self.drive_thread(choice == 11, arguments),
            }
        }
    }

    /// Closes, starts or resumes some thread on the stack that is not running.
    unsafe fn drive_thread(&self, close: bool, arguments: c_int) {
        let state = self.state;
        // SAFETY: the thread stays on this stack; values move only where there is room for them.
        unsafe {
            let threads = (1..self.top() - 3).rev().map(|at| lua::lua_tothread(state, at));
            let Some(thread) = threads.into_iter().find(|thread| !thread.is_null()) else { return };
            let status = lua::lua_status(thread);
            if status == 0 && lua::lua_getstack(thread, 0, &mut [0; 32]) != 0 {
                return;
            } else if close || status > lua::YIELD {
                lua::lua_closethread(thread, state);
                return lua::lua_settop(thread, 0);
            } else if lua::lua_checkstack(thread, 4) == 0 {
                return;
            }
            if status == 0 {
                lua::lua_pushcclosure(thread, interpret, 0);
            }
            lua::lua_xmove(state, thread, arguments);
            let mut count = 0;
            let status = lua::lua_resume(thread, state, arguments, &mut count);
            if status <= lua::YIELD && lua::lua_checkstack(state, count) != 0 {
                lua::lua_xmove(thread, state, count);
            } else if status <= lua::YIELD {
                lua::lua_settop(thread, -count - 1);
            }
        }
    }
}
