//! File handles: userdata that start with a `luaL_Stream`, whoever made them.

use crate::heap::{CFunction, Gc, Userdata, Value, Word};
use crate::system::file::File;
use crate::vm::{Builtin, Result, State};
use crate::{builtin, parts};
use std::cell::Cell;
use std::ffi::c_int;
use std::ptr;

/// The registry's key for the metatable of handles.
pub const TYPE_NAME: &str = Word::FileType.text();

/// The ways to close a stream. Each finds the handle as its first argument.
pub static CLOSE_FILE: &Builtin = builtin!(|state| {
    state.push_file_outcome(Handle::check(state)?.take_file().map_or(Ok(()), File::close), None)
});
pub static CLOSE_PIPE: &Builtin = builtin!(|state| state
    .push_command_outcome(Handle::check(state)?.take_file().map_or(0, File::close_pipe)));
pub static STAY_OPEN: &Builtin = builtin!(|state| {
    Handle::check(state)?.stream().close.set(Some(STAY_OPEN.c_entry));
    state.push(Value::NIL);
    state.push_string("cannot close standard file").map(|_| 2)
});

/// The layout of `luaL_Stream`. While `close` is set, `file` is open or null.
#[repr(C)]
struct Stream {
    file: Cell<*mut libc::FILE>,
    close: Cell<Option<CFunction>>,
}

#[derive(Clone, Copy)]
pub struct Handle(Gc<Userdata>);

impl Handle {
    /// Pushes a closed handle. It is made before its stream, which so cannot be lost.
    pub fn push(state: &State) -> Result<Self> {
        let userdata = state.heap().new_userdata(size_of::<Stream>(), 0)?;
        let closed = Stream { file: Cell::new(ptr::null_mut()), close: Cell::new(None) };
        // SAFETY: the payload has room for a stream, and is aligned for one.
        unsafe { userdata.payload().cast::<Stream>().write(closed) };
        state.push(userdata);
        let metatable = state.push_field(state.registry().into(), TYPE_NAME)?;
        state.heap().set_metatable(userdata.into(), metatable.as_table());
        state.discard(1);
        Ok(Self(userdata))
    }

    pub fn attach(self, file: File, close: &Builtin) {
        self.stream().file.set(file.as_raw());
        self.stream().close.set(Some(close.c_entry));
    }

    #[inline]
    pub fn from_value(state: &State, value: Value) -> Option<Self> {
        let expected = state.registry().get_short(state.heap().word(Word::FileType)).as_table()?;
        Self::from_userdata(
            value.as_userdata().filter(|userdata| userdata.metatable() == Some(expected))?,
        )
    }

    /// For a value that was checked when it was put where only the debug library can reach.
    #[inline]
    pub fn from_stored(value: Value) -> Option<Self> {
        Self::from_userdata(value.as_userdata()?)
    }

    fn from_userdata(userdata: Gc<Userdata>) -> Option<Self> {
        (userdata.size() >= size_of::<Stream>()).then_some(Self(userdata))
    }

    /// The first argument.
    #[inline]
    pub fn check(state: &State) -> Result<Self> {
        Self::from_value(state, state.get(1)).ok_or_else(|| state.wrong_type(1, TYPE_NAME))
    }

    /// The stream of the first argument.
    #[inline]
    pub fn check_open(state: &State) -> Result<File> {
        Self::check(state)?.file().ok_or_else(|| state.fail(parts!["attempt to use a closed file"]))
    }

    fn stream<'a>(self) -> &'a Stream {
        // SAFETY: a userdata with this metatable starts with a stream.
        unsafe { &*self.0.payload().cast() }
    }

    /// The stream, unless it is closed. No Lua code may run while it is used.
    #[inline]
    pub fn file(self) -> Option<File> {
        self.stream().close.get()?;
        // SAFETY: the stream is open, and only Lua code could close it.
        unsafe { File::from_raw(self.stream().file.get()) }
    }

    fn take_file(self) -> Option<File> {
        // SAFETY: the handle is being closed, and gives its stream up.
        unsafe { File::from_raw(self.stream().file.replace(ptr::null_mut())) }
    }

    /// Closes the handle if it is open, and gives the number of results that this pushed.
    pub fn close(self, state: &State) -> Result<usize> {
        let Some(close) = self.stream().close.take() else { return Ok(0) };
        state.set_count(0);
        state.push(self.0);
        // SAFETY: the function is a `lua_CFunction`, which expects the handle as its argument.
        let count =
            unsafe { state.call_c(close as *const (), [state.handle().as_ptr().addr(), 0, 0]) }?;
        Ok(count as c_int as usize)
    }
}

impl From<Handle> for Value {
    fn from(handle: Handle) -> Self {
        handle.0.into()
    }
}
