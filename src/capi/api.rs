//! A thread as an export sees it: C's indices, C's pointers, and errors that leave by a jump.

use super::lua::{LUA_MULTRET, LUA_REGISTRYINDEX, LUA_TNONE, lua_State};
use crate::heap::frame::flags;
use crate::heap::{Gc, Slot, Str, Table, Userdata, Value};
use crate::version::API_CHECK;
use crate::vm::{Result, Signal, State, Status, Wanted, report_misuse};
use std::ffi::{CStr, c_char, c_int};
use std::ops::Deref;
use std::{ptr, slice};

/// The most upvalues that a C closure can have.
pub const MAX_UPVALUES: c_int = 255;

/// What an index reads as where there is no value. Its address tells it from nil.
static NO_VALUE: Value = Value::NIL;

/// Makes the [`Api`] of the enclosing export, whose argument `$thread` is.
macro_rules! enter {
    ($thread:expr) => {{
        struct Here;
        // SAFETY: only exports use this macro, and their callers keep the API contract.
        unsafe { $crate::capi::api::Api::new($thread, std::any::type_name::<Here>) }
    }};
}
pub(super) use enter;

/// One call of an export. Its methods trust the API contract, and check it if asked to.
#[derive(Clone, Copy)]
pub struct Api {
    state: &'static State,
    /// Gives a Rust path whose last part but one is the export's name.
    path: fn() -> &'static str,
}

impl Deref for Api {
    type Target = State;

    #[inline(always)]
    fn deref(&self) -> &State {
        self.state
    }
}

impl Api {
    /// # Safety
    /// The result is used only in an export whose caller keeps the API contract. The indices and
    /// pointers given to its methods are that export's arguments, and when one of them raises, the
    /// export holds nothing with a destructor.
    #[inline(always)]
    pub unsafe fn new(thread: *mut lua_State, path: fn() -> &'static str) -> Self {
        // SAFETY: by the API contract, the thread outlives the call.
        Self { state: unsafe { &*thread }, path }
    }

    #[inline(always)]
    pub fn thread(self) -> &'static State {
        self.state
    }

    /// The result of an operation, or else a jump out of the export.
    #[inline(always)]
    pub fn or_raise<T>(self, result: Result<T>) -> T {
        result.unwrap_or_else(|signal| self.leave(signal))
    }

    #[inline(always)]
    pub fn leave(self, signal: Signal) -> ! {
        // SAFETY: promised to `new`.
        unsafe { self.state.throw(signal) }
    }

    /// Ends an operation that has allocated, and whose result is on the stack.
    #[inline(always)]
    pub fn allocated<T>(self, result: Result<T>) -> T {
        let result = self.or_raise(result);
        self.collect_if_due();
        result
    }
}

/// Indices.
impl Api {
    /// Where the value at an acceptable index is, or else [`NO_VALUE`].
    #[inline(always)]
    fn locate(self, index: c_int) -> *const Value {
        if index > 0 {
            let slot = self.base().above(index as usize - 1);
            self.check(|| slot < self.room(), "index beyond the reserved stack");
            if slot < self.top.get() { slot.as_ptr() } else { &NO_VALUE }
        } else if index > LUA_REGISTRYINDEX {
            self.slot(index).as_ptr()
        } else if index == LUA_REGISTRYINDEX {
            self.heap().registry.as_ptr()
        } else {
            let upvalues = self.native_closure().map_or(&[][..], |closure| closure.upvalue_cells());
            upvalues.get(self.upvalue_index(index)).map_or(&NO_VALUE, |cell| cell.as_ptr())
        }
    }

    /// The value at an acceptable index, if there is one.
    #[inline(always)]
    pub fn find(self, index: c_int) -> Option<Value> {
        (!ptr::eq(self.locate(index), &NO_VALUE)).then(|| self.value(index))
    }

    /// The value at an acceptable index, or nil.
    #[inline(always)]
    pub fn value(self, index: c_int) -> Value {
        // SAFETY: the place holds a value, and is only read.
        unsafe { Slot::new(self.locate(index).cast_mut()) }.get()
    }

    #[inline(always)]
    pub fn type_at(self, index: c_int) -> c_int {
        self.find(index).map_or(LUA_TNONE, |value| value.kind() as c_int)
    }

    #[inline(always)]
    pub fn table(self, index: c_int) -> Gc<Table> {
        self.expect(self.value(index).as_table(), "table expected")
    }

    #[inline(always)]
    pub fn userdata(self, index: c_int) -> Gc<Userdata> {
        self.expect(self.value(index).as_userdata(), "full userdata expected")
    }

    /// Overwrites the value at a valid index.
    #[inline(always)]
    pub fn replace(self, index: c_int, value: Value) {
        if index > LUA_REGISTRYINDEX {
            self.slot(index).set(value);
        } else {
            self.replace_pseudo(index, value);
        }
    }

    #[inline(never)]
    fn replace_pseudo(self, index: c_int, value: Value) {
        if index == LUA_REGISTRYINDEX {
            self.expect(value.as_table(), "the registry must be a table");
            self.heap().registry.set(value);
        } else {
            self.check(|| self.find(index).is_some(), "no such upvalue");
            let closure = self.expect(self.native_closure(), "no such upvalue");
            closure.set_upvalue(self.heap(), self.upvalue_index(index), value);
        }
    }

    #[inline(always)]
    fn upvalue_index(self, index: c_int) -> usize {
        self.check(|| LUA_REGISTRYINDEX - index <= MAX_UPVALUES + 1, "upvalue index too large");
        (LUA_REGISTRYINDEX - index - 1) as usize
    }

    /// The place of a valid index of the stack.
    #[inline(always)]
    pub fn slot(self, index: c_int) -> Slot {
        self.check(|| index > LUA_REGISTRYINDEX, "a pseudo-index is not allowed here");
        self.check(
            || (1..=self.count()).contains(&(index.unsigned_abs() as usize)),
            "invalid index",
        );
        if index > 0 {
            self.base().above(index as usize - 1)
        } else {
            self.top.get().below((index as isize).wrapping_neg() as usize)
        }
    }

    /// A valid index of the stack, as the VM numbers it.
    #[inline(always)]
    pub fn number(self, index: c_int) -> usize {
        self.slot(index).since(self.base()) + 1
    }
}

/// The top of the stack.
impl Api {
    #[inline(always)]
    pub fn push(self, value: impl Into<Value>) {
        self.gives(1);
        self.state.push(value);
    }

    /// Pushes a value and gives its type.
    #[inline(always)]
    pub fn push_typed(self, value: Value) -> c_int {
        self.push(value);
        value.kind() as c_int
    }

    /// States that the export works on the top `count` values.
    #[inline(always)]
    pub fn takes(self, count: c_int) -> usize {
        self.check(|| count >= 0, "negative count");
        self.check(|| count as usize <= self.count(), "not enough values on the stack");
        count as usize
    }

    /// States that the export pops the top `count` values.
    #[inline(always)]
    pub fn pops(self, count: c_int) -> usize {
        let count = self.takes(count);
        let is_plain = || !self.has_variables_to_close(self.top.get().below(count));
        self.check(is_plain, "a to-be-closed value would be popped without being closed");
        count
    }

    /// States that the export leaves `count` more values than it found.
    #[inline(always)]
    pub fn gives(self, count: usize) {
        let fits = || self.top.get().above(count) <= self.room();
        self.check(fits, "stack overflow; reserve room with lua_checkstack");
    }

    /// The end of the slots that the caller may use.
    fn room(self) -> Slot {
        let frame = self.frame();
        let is_own_frame = !frame.is_lua() && !frame.has(flags::IN_HOOK);
        if is_own_frame { frame.limit() } else { self.stack_limit.get() }
    }

    /// States that the export calls the function below the top `arguments` values.
    #[inline(always)]
    pub fn calls(self, arguments: c_int, results: c_int) -> (usize, Wanted) {
        self.check(|| arguments >= 0 && results >= LUA_MULTRET, "negative count");
        let consumed = self.pops(arguments + 1);
        self.check(|| self.status() == Status::Ok, "the thread is suspended or dead");
        let wanted = usize::try_from(results).ok();
        self.gives(wanted.unwrap_or(0).saturating_sub(consumed));
        (consumed - 1, wanted)
    }
}

/// Pointers.
impl Api {
    #[inline(always)]
    pub fn text<'a>(self, text: *const c_char) -> &'a CStr {
        self.check(|| !text.is_null(), "null string");
        // SAFETY: promised to `new`.
        unsafe { CStr::from_ptr(text) }
    }

    /// A C string as a Lua string, which is not on the stack.
    #[inline(always)]
    pub fn string(self, text: *const c_char) -> Str {
        self.check(|| !text.is_null(), "null string");
        // SAFETY: promised to `new`.
        self.or_raise(unsafe { self.heap().c_string(text) }.map_err(Signal::from))
    }

    #[inline(always)]
    pub fn optional_text<'a>(self, text: *const c_char) -> Option<&'a CStr> {
        (!text.is_null()).then(|| self.text(text))
    }

    /// The bytes at `start`, which may be null if there are none.
    #[inline(always)]
    pub fn bytes<'a>(self, start: *const c_char, length: usize) -> &'a [u8] {
        self.check(|| length == 0 || !start.is_null(), "null string");
        // SAFETY: promised to `new`.
        if length == 0 { &[] } else { unsafe { slice::from_raw_parts(start.cast(), length) } }
    }

    /// Stores an optional result.
    #[inline(always)]
    pub fn store<T>(self, place: *mut T, value: T) {
        if !place.is_null() {
            // SAFETY: promised to `new`.
            unsafe { place.write(value) };
        }
    }
}

/// Misuse.
impl Api {
    /// Tests a rule of the API contract, in builds that check.
    #[inline(always)]
    pub fn check(self, holds: impl FnOnce() -> bool, mistake: &'static str) {
        if API_CHECK && !holds() {
            misuse(self.path, mistake);
        }
    }

    /// Tests a rule in every build, where finding the value is the test.
    #[inline(always)]
    pub fn expect<T>(self, value: Option<T>, mistake: &'static str) -> T {
        value.unwrap_or_else(|| misuse(self.path, mistake))
    }
}

#[cold]
#[inline(never)]
fn misuse(path: fn() -> &'static str, mistake: &str) -> ! {
    // As bytes, since searching a `str` would link much code for this alone.
    let export = path().as_bytes().rsplit(|&byte| byte == b':').nth(2).unwrap_or_default();
    let export = export.strip_prefix(b"shim_").unwrap_or(export);
    report_misuse(str::from_utf8(export).unwrap_or_default(), mistake)
}
