//! Loading and dumping chunks.

use super::{lua_Reader, lua_State, lua_Writer};
use crate::capi::api::{Api, enter};
use crate::version::format::DUMP_SIGNALS_END;
use crate::vm::Status;
use std::ffi::{c_char, c_int, c_void};

impl Api {
    /// Calls `load` with a chunk's name and mode, either of which may be null in C.
    pub(in crate::capi) fn load_with(
        self,
        name: *const c_char,
        mode: *const c_char,
        load: impl FnOnce(&[u8], Option<&[u8]>) -> Status,
    ) -> c_int {
        self.gives(1);
        let name = self.optional_text(name).unwrap_or(c"?").to_bytes();
        load(name, self.optional_text(mode).map(|mode| mode.to_bytes())).code()
    }
}

/// Pushes the function of the chunk that `reader` gives, or an error message; gives a status.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_load(
    L: *mut lua_State,
    reader: lua_Reader,
    data: *mut c_void,
    name: *const c_char,
    mode: *const c_char,
) -> c_int {
    let api = enter!(L);
    let reader = api.expect(reader, "null reader") as *const ();
    let next_piece = || {
        let mut size = 0;
        // SAFETY: these are the arguments of a reader.
        let start =
            unsafe { api.call_c(reader, [L as usize, data as usize, &raw mut size as usize]) }?;
        Ok(api.bytes(start as *const c_char, if start == 0 { 0 } else { size }))
    };
    api.load_with(name, mode, |name, mode| api.load_pieces(next_piece, name, mode))
}

/// One call of a writer. It has four arguments, and a landing pad passes on three.
struct Write {
    writer: unsafe extern "C-unwind" fn(*mut lua_State, *const c_void, usize, *mut c_void) -> c_int,
    thread: *mut lua_State,
    data: *mut c_void,
}

impl Write {
    unsafe extern "C-unwind" fn run(&self, bytes: *const c_void, size: usize) -> c_int {
        // SAFETY: the API contract.
        unsafe { (self.writer)(self.thread, bytes, size, self.data) }
    }
}

/// Gives `writer` the binary chunk of the Lua function on top. Gives the writer's last result.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_dump(
    L: *mut lua_State,
    writer: lua_Writer,
    data: *mut c_void,
    strip: c_int,
) -> c_int {
    let api = enter!(L);
    api.takes(1);
    let Some(function) = api.peek(0).as_lua_closure() else { return 1 };
    let call = Write { writer: api.expect(writer, "null writer"), thread: L, data };
    let write = |bytes: *const u8, size: usize| {
        let arguments = [&raw const call as usize, bytes as usize, size];
        // SAFETY: these are the arguments of `Write::run`.
        unsafe { api.call_c(Write::run as *const (), arguments) }.map(|status| status as c_int)
    };
    let (count, mut status) = (api.count(), 0);
    api.or_raise(api.dump(function, strip != 0, &mut |piece| {
        status = write(piece.as_ptr(), piece.len())?;
        Ok(status == 0)
    }));
    if DUMP_SIGNALS_END {
        if status == 0 {
            status = api.or_raise(write(std::ptr::null(), 0));
        }
        api.set_count(count);
    }
    status
}
