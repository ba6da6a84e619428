//! Arranging the stack.

use super::{LUA_REGISTRYINDEX, lua_State};
use crate::capi::api::{Api, enter};
use crate::heap::{Slot, Value};
use std::ffi::c_int;
use std::ptr;

/// The same index, made independent of the top.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_absindex(L: *mut lua_State, index: c_int) -> c_int {
    let is_relative = (LUA_REGISTRYINDEX + 1..=0).contains(&index);
    if is_relative { enter!(L).count() as c_int + 1 + index } else { index }
}

/// How many values are on the stack.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_gettop(L: *mut lua_State) -> c_int {
    enter!(L).count() as c_int
}

/// Pops values, closing those to be closed, or pushes nils, until `index` is the top.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_settop(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    let top = if index < 0 {
        api.top.get().below(api.takes(-(index + 1)))
    } else {
        api.gives((index as usize).saturating_sub(api.count()));
        api.base().above(index as usize)
    };
    if api.has_variables_to_close(top) {
        close_and_pop(api, top);
    } else {
        api.set_top(top);
    }
}

#[cold]
#[inline(never)]
fn close_and_pop(api: Api, top: Slot) {
    let count = top.since(api.base());
    api.or_raise(api.close_from(count + 1));
    api.set_count(count);
}

/// Pushes a copy of a value.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_pushvalue(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    api.push(api.value(index));
}

/// Rotates the values from `index` up by `places` towards the top, or away if negative.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_rotate(L: *mut lua_State, index: c_int, places: c_int) {
    let api = enter!(L);
    let number = api.number(index);
    let span = api.pops((api.count() + 1 - number) as c_int);
    api.check(|| places.unsigned_abs() as usize <= span, "rotation by more places than values");
    match places {
        1 => api.insert(number),
        -1 => {
            let first = api.slot(index).get();
            api.remove(number);
            api.push(first);
        }
        _ => api.rotate(number, places as isize),
    }
}

/// Overwrites the value at `target` with that at `source`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_copy(L: *mut lua_State, source: c_int, target: c_int) {
    let api = enter!(L);
    api.replace(target, api.value(source));
}

/// Makes room for `count` more values, and tells whether it could.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_checkstack(L: *mut lua_State, count: c_int) -> c_int {
    let api = enter!(L);
    api.check(|| count >= 0, "negative count");
    api.reserve(count.max(0) as usize).into()
}

/// Pops `count` values from one thread and pushes them on another of the same state.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_xmove(from: *mut lua_State, to: *mut lua_State, count: c_int) {
    let (source, target) = (enter!(from), enter!(to));
    if from != to {
        source.check(|| ptr::eq(source.heap(), target.heap()), "threads of different states");
        let count = source.pops(count);
        target.gives(count);
        source.move_to(&target, count);
    }
}

/// Marks a value to be closed when it leaves the stack.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_toclose(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    let is_highest = || !api.has_variables_to_close(api.slot(index));
    api.check(is_highest, "the index is not above every to-be-closed value");
    api.or_raise(api.mark_to_close(api.number(index)));
}

/// Closes the newest to-be-closed value, which is at `index`, and puts nil there.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn lua_closeslot(L: *mut lua_State, index: c_int) {
    let api = enter!(L);
    let is_newest = || !api.has_variables_to_close(api.slot(index).above(1));
    api.check(is_newest, "a newer to-be-closed value is still open");
    let number = api.number(index);
    api.or_raise(api.close_from(number));
    api.set(number, Value::NIL);
}
