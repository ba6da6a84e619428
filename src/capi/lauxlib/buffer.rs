//! String buffers.
//!
//! A buffer owns one slot of the stack. While the text fits in the `luaL_Buffer` itself, the slot
//! holds a placeholder. Longer text moves to a block that a userdata in that slot owns. The slot is
//! then to be closed, so that an error frees the block at once, without waiting for the collector.

use super::luaL_Buffer;
use crate::builtin;
use crate::capi::api::{Api, enter};
use crate::capi::lua::lua_State;
use crate::capi::luaconf::LUAL_BUFFERSIZE;
use crate::heap::{Gc, Userdata, Value};
use crate::memory::copy_bytes;
use crate::parts;
use crate::vm::{Builtin, Result, State};
use std::ffi::c_char;
use std::ptr;

/// The registry's key for the metatable of the userdata that hold a [`Block`].
const METATABLE: &[u8] = b"_UBOX*";

/// Memory from the state's allocator, or none.
#[derive(Default)]
struct Block {
    start: *mut u8,
    size: usize,
}

impl Block {
    /// The block of a userdata, which must have [`METATABLE`] and stay reachable.
    fn of<'a>(owner: Gc<Userdata>) -> &'a mut Self {
        // SAFETY: a userdata gets that metatable once it holds a block, and no borrow outlasts a call.
        unsafe { &mut *owner.payload().cast() }
    }

    /// Puts the owner of an empty block in place of the value numbered `number`.
    fn install(state: &State, number: usize) -> Result<Gc<Userdata>> {
        let owner = state.heap().new_userdata(size_of::<Self>(), 0)?;
        // SAFETY: the payload has room for a block.
        unsafe { owner.payload().cast::<Self>().write(Self::default()) };
        state.set(number, owner);
        if state.push_field(state.registry().into(), METATABLE)?.is_nil() {
            static RELEASE: &Builtin = builtin!(Block::release);
            let metatable = state.push_table(0, 0)?;
            state.put(metatable, "__gc", RELEASE)?;
            state.put(metatable, "__close", RELEASE)?;
            state.assign_field(state.registry().into(), METATABLE, metatable)?;
            state.remove(state.count() - 1);
        }
        state.heap().set_metatable(owner.into(), state.pop().as_table());
        state.mark_to_close(number)?;
        Ok(owner)
    }

    fn release(state: &State) -> Result<usize> {
        if let Some(owner) = state.as_named_userdata(state.get(1), state.heap().string(METATABLE)?)
            && let block @ Self { size: 1.., .. } = std::mem::take(Self::of(owner))
        {
            // SAFETY: the block came from this allocator, and its owner has forgotten it.
            unsafe { state.heap().memory.free(block.start, block.size) };
        }
        Ok(0)
    }
}

/// A `luaL_Buffer` that `luaL_buffinit` has set up, in an export that works on it.
#[derive(Clone, Copy)]
struct Buffer {
    raw: *mut luaL_Buffer,
    api: Api,
}

/// Makes the [`Buffer`] of the enclosing export, whose argument `$raw` is.
macro_rules! enter_buffer {
    ($raw:expr) => {{
        // SAFETY: only exports use this macro, and their callers keep the API contract.
        let thread = unsafe { (*$raw).L };
        Buffer { raw: $raw, api: enter!(thread) }
    }};
}

impl Buffer {
    /// The start, the size, and the length in use.
    #[inline(always)]
    fn parts(self) -> (*mut u8, usize, usize) {
        // SAFETY: the API contract.
        unsafe { ((*self.raw).b.cast(), (*self.raw).size, (*self.raw).n) }
    }

    #[inline(always)]
    fn advance(self, count: usize) {
        // SAFETY: the API contract.
        unsafe { (*self.raw).n += count };
    }

    /// Room for `count` more bytes. The buffer's slot is `depth` places below the top.
    #[inline(always)]
    fn reserve(self, count: usize, depth: usize) -> *mut u8 {
        self.check_slot(depth);
        let (start, size, length) = self.parts();
        if count <= size - length { start.wrapping_add(length) } else { self.grow(count, depth) }
    }

    #[inline(always)]
    fn check_slot(self, depth: usize) {
        self.api.takes(depth as i32 + 1);
        let is_own = || {
            let slot = self.api.peek(depth);
            slot.as_light_userdata() == Some(self.raw.cast())
                || slot.as_userdata().is_some_and(|owner| {
                    owner.size() == size_of::<Block>() && Block::of(owner).start == self.parts().0
                })
        };
        self.api.check(is_own, "the stack is not as the buffer left it");
    }

    #[cold]
    #[inline(never)]
    fn grow(self, count: usize, depth: usize) -> *mut u8 {
        let (api, (old_start, old_size, length)) = (self.api, self.parts());
        let Some(needed) = length.checked_add(count).filter(|&needed| needed < LARGEST) else {
            api.leave(api.fail(parts![TOO_LARGE]))
        };
        let size = needed.max(old_size.saturating_mul(2));
        let owner = api.peek(depth).as_userdata();
        let owner =
            owner.unwrap_or_else(|| api.or_raise(Block::install(&api, api.count() - depth)));
        let block = Block::of(owner);
        // SAFETY: the block is null or the allocator's. A first block takes over the text so far.
        unsafe {
            let resized = api.heap().memory.resize(block.start, block.size, size);
            let start = api.or_raise(resized.map_err(Into::into)).as_ptr();
            if block.start.is_null() {
                start.copy_from_nonoverlapping(old_start, length);
            }
            *block = Block { start, size };
            ((*self.raw).b, (*self.raw).size) = (start.cast(), size);
            start.add(length)
        }
    }

    #[inline(always)]
    fn append(self, bytes: &[u8], depth: usize) {
        let room = self.reserve(bytes.len(), depth);
        // SAFETY: there is room, which holds no part of the text yet.
        unsafe { copy_bytes(bytes, room) };
        self.advance(bytes.len());
    }

    fn append_replacing(self, mut text: &[u8], pattern: &[u8], replacement: &[u8]) {
        self.api.check(|| !pattern.is_empty(), "empty pattern");
        while let Some(at) = text.windows(pattern.len().max(1)).position(|piece| piece == pattern) {
            self.append(&text[..at], 0);
            self.append(replacement, 0);
            text = &text[at + pattern.len()..];
        }
        self.append(text, 0);
    }

    /// Puts the text in place of the buffer's slot.
    #[inline(always)]
    fn finish(self) {
        self.check_slot(0);
        let (api, (start, _, length)) = (self.api, self.parts());
        let string = api.or_raise(api.push_string(api.bytes(start.cast(), length)));
        api.or_raise(api.close_from(api.count() - 1));
        api.discard(1);
        api.poke(0, string);
        api.collect_if_due();
    }
}

const LARGEST: usize = if cfg!(feature = "lua54") { usize::MAX } else { isize::MAX as usize };
const TOO_LARGE: &str =
    if cfg!(feature = "lua54") { "buffer too large" } else { "resulting string too large" };

/// Starts an empty buffer, which pushes one value.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_buffinit(L: *mut lua_State, buffer: *mut luaL_Buffer) {
    enter!(L).push(Value::light_userdata(buffer.cast()));
    // SAFETY: the API contract.
    unsafe {
        (*buffer).b = (&raw mut (*buffer).init).cast();
        ((*buffer).size, (*buffer).n, (*buffer).L) = (LUAL_BUFFERSIZE, 0, L);
    }
}

/// `luaL_buffinit`, then `luaL_prepbuffsize`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_buffinitsize(
    L: *mut lua_State,
    buffer: *mut luaL_Buffer,
    size: usize,
) -> *mut c_char {
    // SAFETY: the API contract.
    unsafe { luaL_buffinit(L, buffer) };
    enter_buffer!(buffer).reserve(size, 0).cast()
}

/// Room for `size` more bytes, which count once `luaL_addsize` is called.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_prepbuffsize(
    buffer: *mut luaL_Buffer,
    size: usize,
) -> *mut c_char {
    enter_buffer!(buffer).reserve(size, 0).cast()
}

/// Appends `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_addlstring(
    buffer: *mut luaL_Buffer,
    bytes: *const c_char,
    length: usize,
) {
    let buffer = enter_buffer!(buffer);
    if length > 0 {
        buffer.append(buffer.api.bytes(bytes, length), 0);
    }
}

/// Appends a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_addstring(buffer: *mut luaL_Buffer, text: *const c_char) {
    let buffer = enter_buffer!(buffer);
    buffer.append(buffer.api.text(text).to_bytes(), 0);
}

/// Pops a string or a number, and appends it.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_addvalue(buffer: *mut luaL_Buffer) {
    let buffer = enter_buffer!(buffer);
    let count = buffer.api.pops(1);
    buffer.append(buffer.api.to_string(-1).map_or(&[], |string| string.bytes()), count);
    buffer.api.discard(count);
}

/// Appends `text` with each occurrence of `pattern` replaced.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_addgsub(
    buffer: *mut luaL_Buffer,
    text: *const c_char,
    pattern: *const c_char,
    replacement: *const c_char,
) {
    let buffer = enter_buffer!(buffer);
    let [text, pattern, replacement] =
        [text, pattern, replacement].map(|text| buffer.api.text(text).to_bytes());
    buffer.append_replacing(text, pattern, replacement);
}

/// Ends the buffer, leaving its text on the stack.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_pushresult(buffer: *mut luaL_Buffer) {
    enter_buffer!(buffer).finish();
}

/// `luaL_addsize`, then `luaL_pushresult`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_pushresultsize(buffer: *mut luaL_Buffer, size: usize) {
    let buffer = enter_buffer!(buffer);
    buffer.advance(size);
    buffer.finish();
}

/// Pushes `text` with each occurrence of `pattern` replaced, and gives the result.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn luaL_gsub(
    L: *mut lua_State,
    text: *const c_char,
    pattern: *const c_char,
    replacement: *const c_char,
) -> *const c_char {
    let mut buffer = std::mem::MaybeUninit::uninit();
    let buffer = buffer.as_mut_ptr();
    // SAFETY: the API contract; the buffer is set up before it is used.
    unsafe {
        luaL_buffinit(L, buffer);
        luaL_addgsub(buffer, text, pattern, replacement);
        luaL_pushresult(buffer);
    }
    enter!(L).peek(0).as_string().map_or(ptr::null(), |result| result.as_ptr())
}
