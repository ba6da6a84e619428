//! Calls, errors and coroutines.

use super::{lua_KContext, lua_KFunction, lua_State};
use crate::capi::api::enter;
use std::ffi::c_int;

/// Calls the function below the top `arguments` values. After a yield, `continuation` goes on.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_callk(
    L: *mut lua_State,
    arguments: c_int,
    results: c_int,
    context: lua_KContext,
    continuation: lua_KFunction,
) {
    let api = enter!(L);
    let (arguments, wanted) = api.calls(arguments, results);
    api.or_raise(api.call_from_c(arguments, wanted, continuation, context));
}

/// `lua_callk` that catches errors and gives a status. `handler` is a message handler's index, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pcallk(
    L: *mut lua_State,
    arguments: c_int,
    results: c_int,
    handler: c_int,
    context: lua_KContext,
    continuation: lua_KFunction,
) -> c_int {
    let api = enter!(L);
    let (arguments, wanted) = api.calls(arguments, results);
    api.check(|| handler == 0 || api.value(handler).is_function(), "the handler is not a function");
    let handler = (handler != 0).then(|| api.number(handler));
    api.or_raise(api.protected_call_from_c(arguments, wanted, handler, continuation, context))
        .code()
}

/// Raises the value on top of the stack. It does not return.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_error(L: *mut lua_State) -> c_int {
    let api = enter!(L);
    api.takes(1);
    api.leave(api.raise())
}

/// Yields the top `count` values; `continuation`, if any, goes on. It returns only in a hook.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_yieldk(
    L: *mut lua_State,
    count: c_int,
    context: lua_KContext,
    continuation: lua_KFunction,
) -> c_int {
    let api = enter!(L);
    let is_bare = count == 0 && continuation.is_none();
    api.check(|| is_bare || !api.frame().is_lua(), "a hook cannot yield values or be continued");
    api.or_raise(api.yield_from_c(api.takes(count), continuation, context));
    0
}

/// Starts or continues a coroutine. `results` gets how many values it has yielded or returned.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_resume(
    L: *mut lua_State,
    from: *mut lua_State,
    arguments: c_int,
    results: *mut c_int,
) -> c_int {
    let api = enter!(L);
    // SAFETY: by the API contract, this is null or a thread.
    let (status, count) = api.resume(unsafe { from.as_ref() }, api.takes(arguments));
    api.store(results, count as c_int);
    status.code()
}

/// `LUA_OK`, `LUA_YIELD` for a suspended coroutine, or the error that ended one.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_status(L: *mut lua_State) -> c_int {
    enter!(L).status().code()
}

/// Whether the running code may yield.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_isyieldable(L: *mut lua_State) -> c_int {
    enter!(L).is_yieldable().into()
}
