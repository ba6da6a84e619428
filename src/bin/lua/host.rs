//! The part of the C API that this program uses.
//!
//! Two rules of the C API hold for the callers. They keep to its stack discipline: indices are
//! valid, operands are there, and a function uses at most `LUA_MINSTACK` slots that it has not
//! reserved. And since an error leaves by a jump, they hold no value with a destructor while they
//! call a method that may raise; what needs one belongs to the caller of [`Lua::protect`].

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

pub use perilune::capi::lua::{LUA_MULTRET, LUA_REGISTRYINDEX, lua_State};
use perilune::capi::perilune::{self as extras, perilune_Sampler};
use perilune::capi::{lauxlib, lua as api};
use perilune::system::process;
use perilune::version::standalone::CODE_MODE;

/// Why a chunk did not load or a call did not return. The error object is on the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Syntax,
    Other,
}

pub type Outcome = Result<(), Failure>;

fn outcome(status: c_int) -> Outcome {
    match status {
        api::LUA_OK => Ok(()),
        api::LUA_ERRSYNTAX => Err(Failure::Syntax),
        _ => Err(Failure::Other),
    }
}

/// A state that is open.
#[derive(Clone, Copy)]
pub struct Lua(*mut lua_State);

/// Declares methods that only pass their arguments on.
macro_rules! forward {
    ($(fn $name:ident($($parameter:ident: $type:ty),*) $(-> $result:ty)? = $function:path;)*) => {$(
        pub fn $name(self, $($parameter: $type),*) $(-> $result)? {
            // SAFETY: the state is open, and the caller keeps the rules of this module.
            unsafe { $function(self.0, $($parameter),*) }
        }
    )*};
}

impl Lua {
    /// Gives `use_state` a new state and closes it afterwards, unless there is no memory for one.
    pub fn with_new<T>(ignores_environment: bool, use_state: impl FnOnce(Lua) -> T) -> Option<T> {
        unsafe extern "C" {
            static mut environ: *const *const c_char;
        }
        let nothing = [ptr::null()];
        // SAFETY: this is the only thread, and the environment is put back at once. A new state
        // reads its `PERILUNE_*` variables as it is made; scripts may still ask for them.
        let state = unsafe {
            let variables = environ;
            if ignores_environment {
                environ = nothing.as_ptr();
            }
            let state = lauxlib::luaL_newstate();
            environ = variables;
            state
        };
        let result = (!state.is_null()).then(|| use_state(Lua(state)))?;
        // SAFETY: the state is open, and its user has returned.
        unsafe { api::lua_close(state) };
        Some(result)
    }

    /// # Safety
    ///
    /// The state stays open while the result is in use.
    pub unsafe fn from_raw(state: *mut lua_State) -> Lua {
        Lua(state)
    }

    pub fn as_raw(self) -> *mut lua_State {
        self.0
    }

    forward! {
        fn top() -> c_int = api::lua_gettop;
        fn set_top(index: c_int) = api::lua_settop;
        fn rotate(index: c_int, count: c_int) = api::lua_rotate;
        fn push_nil() = api::lua_pushnil;
        fn push_boolean(value: c_int) = api::lua_pushboolean;
        fn push_table(elements: c_int, fields: c_int) = api::lua_createtable;
        fn push_metatable(index: c_int) -> c_int = api::lua_getmetatable;
        fn push_element(index: c_int, key: i64) -> c_int = api::lua_rawgeti;
        fn set_element(index: c_int, key: i64) = api::lua_rawseti;
        fn push_next(index: c_int) -> c_int = api::lua_next;
        fn length(index: c_int) -> i64 = lauxlib::luaL_len;
        fn type_of(index: c_int) -> c_int = api::lua_type;
        fn concatenate(count: c_int) = api::lua_concat;
        fn set_dialect(dialect: c_int) -> c_int = extras::perilune_setdialect;
        fn set_time_limit(seconds: f64) = extras::perilune_settimelimit;
        fn set_memory_limit(bytes: usize) = extras::perilune_setmemorylimit;
    }

    pub fn pop(self, count: c_int) {
        self.set_top(-count - 1);
    }

    pub fn remove(self, index: c_int) {
        self.rotate(index, -1);
        self.pop(1);
    }

    pub fn is_table(self, index: c_int) -> bool {
        self.type_of(index) == api::LUA_TTABLE
    }

    pub fn is_string(self, index: c_int) -> bool {
        self.type_of(index) == api::LUA_TSTRING
    }

    pub fn reserve(self, count: c_int, complaint: &CStr) {
        // SAFETY: the state is open, and the complaint is terminated.
        unsafe { lauxlib::luaL_checkstack(self.0, count, complaint.as_ptr()) }
    }

    /// Pushes a string, and returns the state's copy up to its first zero byte.
    pub fn push_bytes<'a>(self, bytes: &[u8]) -> &'a CStr {
        // SAFETY: the slice is readable. The copy is terminated, and lasts while on the stack.
        unsafe { CStr::from_ptr(api::lua_pushlstring(self.0, bytes.as_ptr().cast(), bytes.len())) }
    }

    /// The string or number at `index`, which must stay there while the result is in use.
    pub fn bytes<'a>(self, index: c_int) -> Option<&'a [u8]> {
        let mut length = 0;
        // SAFETY: a result that is not null has `length` bytes, which last while on the stack.
        unsafe {
            let start = api::lua_tolstring(self.0, index, &mut length);
            (!start.is_null()).then(|| slice::from_raw_parts(start.cast(), length))
        }
    }

    /// As [`Lua::bytes`], up to the first zero byte.
    pub fn text<'a>(self, index: c_int) -> Option<&'a CStr> {
        // SAFETY: the state's strings are terminated.
        self.bytes(index).map(|bytes| unsafe { CStr::from_ptr(bytes.as_ptr().cast()) })
    }

    /// Pushes the value of an environment variable, if it has one.
    pub fn push_variable<'a>(self, name: &CStr) -> Option<&'a CStr> {
        process::with_variable(name, |value| value.map(|value| self.push_bytes(value)))
    }

    /// Pushes what `tostring` makes of the value at `index`.
    pub fn push_text_of(self, index: c_int) {
        // SAFETY: the length is optional.
        unsafe { lauxlib::luaL_tolstring(self.0, index, ptr::null_mut()) };
    }

    /// Pushes a global, and tells whether it is other than nil.
    pub fn push_global(self, name: &CStr) -> bool {
        // SAFETY: the name is terminated.
        unsafe { api::lua_getglobal(self.0, name.as_ptr()) != api::LUA_TNIL }
    }

    pub fn push_globals(self) {
        self.push_element(LUA_REGISTRYINDEX, api::LUA_RIDX_GLOBALS.into());
    }

    pub fn set_global(self, name: &CStr) {
        // SAFETY: the name is terminated, and the value is on the stack.
        unsafe { api::lua_setglobal(self.0, name.as_ptr()) }
    }

    pub fn set_field(self, index: c_int, name: &CStr) {
        // SAFETY: the name is terminated, and the value is on the stack.
        unsafe { api::lua_setfield(self.0, index, name.as_ptr()) }
    }

    /// Gives a piece of a warning, or with `@on` and `@off` turns warnings on and off.
    pub fn warn(self, piece: &CStr, continues: bool) {
        // SAFETY: the piece is terminated.
        unsafe { api::lua_warning(self.0, piece.as_ptr(), continues.into()) }
    }

    /// Opens the standard libraries, and turns to the generational collector.
    pub fn open_libraries(self) {
        // SAFETY: this is `luaL_openlibs`, whose name differs among versions. The zeros are the
        // parameters of the mode, which keep their values.
        unsafe {
            let state = &*self.0;
            state.open_libraries(u32::MAX, 0).unwrap_or_else(|signal| state.throw(signal));
            api::lua_gc(self.0, api::LUA_GCGEN, 0, 0);
        }
    }

    /// Has `sampler` called with each sample of a profile, and tells whether that could be done.
    pub fn start_profile(self, sampler: perilune_Sampler) -> bool {
        // SAFETY: the sampler gets no data.
        unsafe { extras::perilune_startprofile(self.0, 0.0, sampler, ptr::null_mut()) != 0 }
    }

    pub fn load(self, source: &[u8], name: &CStr) -> Outcome {
        let (start, mode) = (source.as_ptr().cast(), CODE_MODE.as_ptr());
        // SAFETY: the slice is readable, and the strings are terminated.
        outcome(unsafe {
            lauxlib::luaL_loadbufferx(self.0, start, source.len(), name.as_ptr(), mode)
        })
    }

    /// Loads a file, or standard input.
    pub fn load_file(self, path: Option<&CStr>) -> Outcome {
        let path: *const c_char = path.map_or(ptr::null(), CStr::as_ptr);
        // SAFETY: the path is null or terminated, and the mode is optional.
        outcome(unsafe { lauxlib::luaL_loadfilex(self.0, path, ptr::null()) })
    }

    /// Calls the function below the arguments in protected mode.
    pub fn call(self, arguments: c_int, results: c_int) -> Outcome {
        self.call_with_handler(arguments, results, 0)
    }

    /// As [`Lua::call`], but an error becomes a message with a traceback.
    pub fn call_traced(self, arguments: c_int, results: c_int) -> Outcome {
        let handler = self.top() - arguments;
        self.push_function(describe_error);
        self.rotate(handler, 1);
        let outcome = self.call_with_handler(arguments, results, handler);
        self.remove(handler);
        outcome
    }

    fn call_with_handler(self, arguments: c_int, results: c_int, handler: c_int) -> Outcome {
        // SAFETY: the function and its arguments are on the stack.
        outcome(unsafe { api::lua_pcallk(self.0, arguments, results, handler, 0, None) })
    }

    fn push_function(self, function: unsafe extern "C-unwind" fn(*mut lua_State) -> c_int) {
        // SAFETY: it takes no upvalues.
        unsafe { api::lua_pushcclosure(self.0, Some(function), 0) }
    }

    /// Runs `body` as a C function in protected mode.
    pub fn protect(self, mut body: &mut dyn FnMut()) -> Outcome {
        unsafe extern "C-unwind" fn enter(state: *mut lua_State) -> c_int {
            // SAFETY: the only argument is the address of `body`, which outlives the call.
            unsafe {
                let body = api::lua_touserdata(state, 1).cast::<&mut dyn FnMut()>();
                api::lua_settop(state, 0);
                (*body)();
            }
            0
        }
        self.push_function(enter);
        // SAFETY: any address will do.
        unsafe { api::lua_pushlightuserdata(self.0, (&raw mut body).cast::<c_void>()) };
        self.call(1, 0)
    }

    pub fn raise(self, message: &[u8]) -> ! {
        self.push_bytes(message);
        // SAFETY: the error object is on the stack.
        unsafe { api::lua_error(self.0) };
        unreachable!("lua_error does not return")
    }

    /// Makes the running code raise an error soon. A signal handler may call this.
    pub fn interrupt(self) {
        unsafe extern "C-unwind" fn stop(state: *mut lua_State, _: *mut api::lua_Debug) {
            // SAFETY: a hook may unset itself and raise, and the message is not a format.
            unsafe {
                api::lua_sethook(state, None, 0, 0);
                lauxlib::luaL_error(state, c"interrupted!".as_ptr());
            }
        }
        let events = api::LUA_MASKCALL | api::LUA_MASKRET | api::LUA_MASKLINE | api::LUA_MASKCOUNT;
        // SAFETY: a hook may be set at any moment.
        unsafe { api::lua_sethook(self.0, Some(stop), events, 1) }
    }
}

/// The message handler. An error object with `__tostring` speaks for itself, without a traceback.
unsafe extern "C-unwind" fn describe_error(state: *mut lua_State) -> c_int {
    // SAFETY: the error object is the only argument, and the format matches what follows it.
    unsafe {
        let mut message = api::lua_tolstring(state, 1, ptr::null_mut());
        if message.is_null() {
            if lauxlib::luaL_callmeta(state, 1, c"__tostring".as_ptr()) != 0
                && Lua(state).is_string(-1)
            {
                return 1;
            }
            let kind = api::lua_typename(state, api::lua_type(state, 1));
            message = api::lua_pushfstring(state, c"(error object is a %s value)".as_ptr(), kind);
        }
        lauxlib::luaL_traceback(state, state, message, 1);
    }
    1
}
