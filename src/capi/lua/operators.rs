//! The language's operators.

use super::{LUA_OPEQ, LUA_OPLE, LUA_OPLT, lua_State};
use crate::capi::api::enter;
use crate::number::ArithOp;
use std::ffi::c_int;

/// Replaces the top two values, or one for a unary operator, by the result of `operation`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_arith(L: *mut lua_State, operation: c_int) {
    let api = enter!(L);
    let operator = *api.expect(ArithOp::ALL.get(operation as usize), "invalid operator");
    let count = api.pops(if matches!(operator, ArithOp::Negate | ArithOp::BitNot) { 1 } else { 2 });
    let result = api.or_raise(api.arith(operator, api.peek(count - 1), api.peek(0)));
    api.discard(count);
    api.push(result);
}

/// Whether two values are equal without metamethods; 0 if either is missing.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rawequal(
    L: *mut lua_State,
    left: c_int,
    right: c_int,
) -> c_int {
    let api = enter!(L);
    api.find(left).zip(api.find(right)).is_some_and(|(left, right)| left.raw_equals(right)).into()
}

/// Compares two values as `operation` does; 0 if either is missing.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_compare(
    L: *mut lua_State,
    left: c_int,
    right: c_int,
    operation: c_int,
) -> c_int {
    let api = enter!(L);
    let Some((left, right)) = api.find(left).zip(api.find(right)) else { return 0 };
    let result = match operation {
        LUA_OPEQ => Some(api.equals(left, right)),
        LUA_OPLT => Some(api.less_than(left, right)),
        LUA_OPLE => Some(api.less_equal(left, right)),
        _ => None,
    };
    api.or_raise(api.expect(result, "invalid operator")).into()
}

/// Replaces the top `count` values by their concatenation.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_concat(L: *mut lua_State, count: c_int) {
    let api = enter!(L);
    api.gives((count == 0).into());
    api.allocated(api.concatenate(api.pops(count)));
}

/// Pushes the length of a value, as `#` gives it.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_len(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    api.push(api.or_raise(api.length(api.value(index))));
}
