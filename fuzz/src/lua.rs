//! The parts of the C API that the targets use.

use std::ffi::{c_char, c_int, c_void};

use perilune::version::{VERSION, Version};

pub type State = *mut c_void;
pub type Function = unsafe extern "C" fn(State) -> c_int;
pub type Continuation = unsafe extern "C" fn(State, c_int, isize) -> c_int;
pub type Allocator = unsafe extern "C" fn(*mut c_void, *mut c_void, usize, usize) -> *mut c_void;

pub const TABLE: c_int = 5;
pub const FUNCTION: c_int = 6;
pub const USERDATA: c_int = 7;
pub const YIELD: c_int = 1;
pub const MULTIPLE: c_int = -1;
pub const REGISTRY: c_int = match VERSION {
    Version::Lua54 => -1_001_000,
    Version::Lua55 => -(c_int::MAX / 2 + 1000),
};

unsafe extern "C" {
    /// 5.4 has no seed, and ignores the argument.
    pub fn lua_newstate(allocator: Allocator, data: *mut c_void, seed: u32) -> State;
    pub fn lua_close(state: State);
    pub fn lua_newthread(state: State) -> State;
    pub fn lua_closethread(state: State, from: State) -> c_int;
    pub fn lua_gettop(state: State) -> c_int;
    pub fn lua_settop(state: State, index: c_int);
    pub fn lua_checkstack(state: State, count: c_int) -> c_int;
    pub fn lua_pushvalue(state: State, index: c_int);
    pub fn lua_rotate(state: State, index: c_int, count: c_int);
    pub fn lua_copy(state: State, from: c_int, to: c_int);
    pub fn lua_xmove(from: State, to: State, count: c_int);
    pub fn lua_type(state: State, index: c_int) -> c_int;
    pub fn lua_tolstring(state: State, index: c_int, length: *mut usize) -> *const c_char;
    pub fn lua_tointegerx(state: State, index: c_int, valid: *mut c_int) -> i64;
    pub fn lua_tothread(state: State, index: c_int) -> State;
    pub fn lua_rawlen(state: State, index: c_int) -> u64;
    pub fn lua_arith(state: State, operator: c_int);
    pub fn lua_compare(state: State, left: c_int, right: c_int, operator: c_int) -> c_int;
    pub fn lua_concat(state: State, count: c_int);
    pub fn lua_len(state: State, index: c_int);
    pub fn lua_pushnil(state: State);
    pub fn lua_pushboolean(state: State, value: c_int);
    pub fn lua_pushinteger(state: State, value: i64);
    pub fn lua_pushnumber(state: State, value: f64);
    pub fn lua_pushlstring(state: State, bytes: *const u8, length: usize) -> *const c_char;
    pub fn lua_pushstring(state: State, text: *const c_char) -> *const c_char;
    pub fn lua_pushcclosure(state: State, function: Function, upvalues: c_int);
    pub fn lua_pushlightuserdata(state: State, pointer: *const c_void);
    pub fn lua_pushthread(state: State) -> c_int;
    pub fn lua_pushenum(state: State, pairs: c_int);
    pub fn lua_createtable(state: State, items: c_int, fields: c_int);
    pub fn lua_newuserdatauv(state: State, size: usize, values: c_int) -> *mut u8;
    pub fn lua_getglobal(state: State, name: *const c_char) -> c_int;
    pub fn lua_gettable(state: State, index: c_int) -> c_int;
    pub fn lua_getfield(state: State, index: c_int, name: *const c_char) -> c_int;
    pub fn lua_geti(state: State, index: c_int, key: i64) -> c_int;
    pub fn lua_rawget(state: State, index: c_int) -> c_int;
    pub fn lua_rawgeti(state: State, index: c_int, key: i64) -> c_int;
    pub fn lua_getmetatable(state: State, index: c_int) -> c_int;
    pub fn lua_getiuservalue(state: State, index: c_int, number: c_int) -> c_int;
    pub fn lua_getupvalue(state: State, index: c_int, number: c_int) -> *const c_char;
    pub fn lua_setglobal(state: State, name: *const c_char);
    pub fn lua_settable(state: State, index: c_int);
    pub fn lua_setfield(state: State, index: c_int, name: *const c_char);
    pub fn lua_seti(state: State, index: c_int, key: i64);
    pub fn lua_rawset(state: State, index: c_int);
    pub fn lua_rawseti(state: State, index: c_int, key: i64);
    pub fn lua_setmetatable(state: State, index: c_int) -> c_int;
    pub fn lua_setiuservalue(state: State, index: c_int, number: c_int) -> c_int;
    pub fn lua_next(state: State, index: c_int) -> c_int;
    pub fn lua_toclose(state: State, index: c_int);
    pub fn lua_error(state: State) -> c_int;
    pub fn lua_gc(state: State, option: c_int, ...) -> c_int;
    pub fn lua_status(state: State) -> c_int;
    pub fn lua_isyieldable(state: State) -> c_int;
    pub fn lua_getstack(state: State, level: c_int, record: *mut [u64; 32]) -> c_int;
    pub fn lua_resume(state: State, from: State, arguments: c_int, results: *mut c_int) -> c_int;
    pub fn lua_yieldk(
        state: State,
        results: c_int,
        context: isize,
        then: Option<Continuation>,
    ) -> c_int;
    pub fn lua_callk(
        state: State,
        arguments: c_int,
        results: c_int,
        context: isize,
        then: Option<Continuation>,
    );
    pub fn lua_pcallk(
        state: State,
        arguments: c_int,
        results: c_int,
        handler: c_int,
        context: isize,
        then: Option<Continuation>,
    ) -> c_int;

    pub fn luaL_loadbufferx(
        state: State,
        bytes: *const u8,
        length: usize,
        name: *const c_char,
        mode: *const c_char,
    ) -> c_int;
    pub fn luaL_requiref(state: State, name: *const c_char, open: Function, global: c_int);
    pub fn luaL_tolstring(state: State, index: c_int, length: *mut usize) -> *const c_char;
    pub fn luaL_traceback(state: State, thread: State, message: *const c_char, level: c_int);
    pub fn luaL_ref(state: State, index: c_int) -> c_int;
    pub fn luaL_unref(state: State, index: c_int, reference: c_int);

    pub fn luaopen_base(state: State) -> c_int;
    pub fn luaopen_coroutine(state: State) -> c_int;
    pub fn luaopen_math(state: State) -> c_int;
    pub fn luaopen_string(state: State) -> c_int;
    pub fn luaopen_table(state: State) -> c_int;
    pub fn luaopen_utf8(state: State) -> c_int;

    pub fn perilune_settimelimit(state: State, seconds: f64);
}
