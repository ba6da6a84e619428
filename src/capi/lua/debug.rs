//! The debug interface: calls in progress, variables and hooks.

use super::{lua_Debug, lua_Hook, lua_State};
use crate::capi::api::{Api, enter};
use crate::heap::Value;
use crate::stdlib::auxiliary::Description;
use crate::vm::{Activation, HookFunction};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::transmute;
use std::ptr;

impl Api {
    /// The call that `lua_getstack` or a hook put in `record`.
    fn activation_in<'a>(self, record: *const lua_Debug) -> Activation<'a> {
        // SAFETY: by the API contract the record is valid, and has this field set.
        let number = unsafe { (*record).i_ci }.addr();
        self.expect(self.thread().activation_numbered(number), "the call has ended")
    }

    fn push_named(self, variable: Option<(&CStr, Value)>) -> *const c_char {
        address(variable.map(|(name, value)| {
            self.push(value);
            name
        }))
    }
}

fn address(name: Option<&CStr>) -> *const c_char {
    name.map_or(ptr::null(), CStr::as_ptr)
}

/// Makes `record` stand for the call `level` calls below the running one; 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getstack(
    L: *mut lua_State,
    level: c_int,
    record: *mut lua_Debug,
) -> c_int {
    let api = enter!(L);
    let Some(activation) = api.activation(level as usize) else { return 0 };
    // SAFETY: the API contract.
    unsafe { (*record).i_ci = ptr::without_provenance_mut(activation.number()) };
    1
}

/// Fills in what `options` ask about `record`'s call or, after `>`, about a popped function.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getinfo(
    L: *mut lua_State,
    options: *const c_char,
    record: *mut lua_Debug,
) -> c_int {
    let api = enter!(L);
    let options = api.text(options).to_bytes();
    let (options, activation, function) = match options.strip_prefix(b">") {
        Some(options) => {
            api.pops(1);
            api.check(|| api.peek(0).is_function(), "function expected");
            (options, None, api.pop())
        }
        None => {
            let activation = api.activation_in(record);
            (options, Some(activation), activation.function())
        }
    };
    // SAFETY: the API contract. The fields are plain data, and none is read.
    let record = unsafe { &mut *record };
    let unknown = options.iter().filter(|&&option| !record.fill(option, function, activation));
    let all_known = unknown.count() == 0;
    if options.contains(&b'f') {
        api.push(function);
    }
    if options.contains(&b'L') {
        api.push(function);
        api.or_raise(api.push_active_lines(function));
        api.remove(api.count() - 1);
    }
    all_known.into()
}

impl lua_Debug {
    /// Sets the fields that go with an option, and tells whether there is such an option.
    fn fill(&mut self, option: u8, function: Value, activation: Option<Activation<'_>>) -> bool {
        match option {
            b'S' => {
                let description = Description::of(function);
                self.what = description.what.as_ptr();
                self.source = description.source.as_ptr().cast();
                self.srclen = description.source.len();
                self.linedefined = description.first_line as c_int;
                self.lastlinedefined = description.last_line as c_int;
                let name = description.short_source();
                let bytes = name.iter().chain(&[0]);
                self.short_src.iter_mut().zip(bytes).for_each(|(to, &byte)| *to = byte as c_char);
            }
            b'l' => {
                let line = activation.and_then(Activation::current_line);
                self.currentline = line.map_or(-1, |line| line as c_int);
            }
            b'u' => {
                let description = Description::of(function);
                self.nups = description.upvalue_count as u8;
                self.nparams = description.parameter_count;
                self.isvararg = description.is_vararg as c_char;
            }
            b't' => {
                self.istailcall = activation.is_some_and(Activation::is_tail_call) as c_char;
                #[cfg(feature = "lua55")]
                {
                    self.extraargs = activation.map_or(0, Activation::extra_arguments);
                }
            }
            b'n' => {
                let name = activation.and_then(Activation::name);
                self.name = address(name.map(|name| name.c_str()));
                self.namewhat = name.map_or(c"", |name| name.kind.as_c_str()).as_ptr();
            }
            b'r' => {
                let (first, count) = activation.map_or((0, 0), Activation::transfer);
                (self.ftransfer, self.ntransfer) = (first as _, count as _);
            }
            _ => return matches!(option, b'f' | b'L'),
        }
        true
    }
}

/// Pushes a local and gives its name, or null. With no `record`, names a parameter of the top value.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getlocal(
    L: *mut lua_State,
    record: *const lua_Debug,
    number: c_int,
) -> *const c_char {
    let api = enter!(L);
    if record.is_null() {
        api.takes(1);
        let name = api.peek(0).as_lua_closure().and_then(|closure| {
            closure.proto.function.local_name(usize::try_from(number).ok()?.checked_sub(1)?, 0)
        });
        return name.map_or(ptr::null(), |name| name.as_ptr());
    }
    api.push_named(api.activation_in(record).local(number as isize))
}

/// Pops a value into a local and gives its name; or pops nothing and gives null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setlocal(
    L: *mut lua_State,
    record: *const lua_Debug,
    number: c_int,
) -> *const c_char {
    let api = enter!(L);
    let count = api.pops(1);
    let name = api.activation_in(record).set_local(number as isize, api.peek(0));
    address(name.inspect(|_| api.discard(count)))
}

/// Pushes an upvalue of the function at `index` and gives its name; or gives null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_getupvalue(
    L: *mut lua_State,
    index: c_int,
    number: c_int,
) -> *const c_char {
    let api = enter!(L);
    api.push_named(api.upvalue_of(api.value(index), number as usize))
}

/// Pops a value into an upvalue and gives its name; or pops nothing and gives null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_setupvalue(
    L: *mut lua_State,
    index: c_int,
    number: c_int,
) -> *const c_char {
    let api = enter!(L);
    let count = api.pops(1);
    let name = api.set_upvalue_of(api.value(index), number as usize, api.peek(0));
    address(name.inspect(|_| api.discard(count)))
}

/// An address that is the same for functions that share the upvalue; null if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_upvalueid(
    L: *mut lua_State,
    index: c_int,
    number: c_int,
) -> *mut c_void {
    let api = enter!(L);
    api.upvalue_id(api.value(index), number as usize).unwrap_or_default()
}

/// Makes an upvalue of the Lua function at `target` be one of that at `source`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_upvaluejoin(
    L: *mut lua_State,
    target: c_int,
    number: c_int,
    source: c_int,
    source_number: c_int,
) {
    let api = enter!(L);
    let (target, source) = (api.value(target), api.value(source));
    let joined = api.join_upvalues(target, number as usize, source, source_number as usize);
    api.expect(joined, "upvalues of Lua functions expected");
}

/// Sets the thread's hook, or removes it. A signal handler or another thread may call this.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_sethook(
    L: *mut lua_State,
    hook: lua_Hook,
    mask: c_int,
    count: c_int,
) {
    // SAFETY: the types differ only in what a pointer points to.
    let hook = unsafe { transmute::<lua_Hook, Option<HookFunction>>(hook) };
    enter!(L).set_hook(hook, mask as u8, count);
}

/// The thread's hook, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_gethook(L: *mut lua_State) -> lua_Hook {
    let hook = enter!(L).hook();
    // SAFETY: the types differ only in what a pointer points to.
    unsafe { transmute::<Option<HookFunction>, lua_Hook>(hook) }
}

/// The events that the thread's hook gets.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_gethookmask(L: *mut lua_State) -> c_int {
    enter!(L).hook_mask().into()
}

/// The number of instructions between count events.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_gethookcount(L: *mut lua_State) -> c_int {
    enter!(L).hook_period()
}
