//! Hooks written in Lua. One C hook serves them all, and finds each thread's in the registry.

use super::subject;
use crate::heap::{Gc, Value, Word};
use crate::vm::{HookFunction, HookRecord, Result, State, hook_mask};
use std::ffi::c_void;

const LETTERS: [(u8, u8); 3] =
    [(b'c', hook_mask::CALL), (b'r', hook_mask::RETURN), (b'l', hook_mask::LINE)];

/// In the order of their numbers.
const EVENT_NAMES: [Word; 5] = [Word::Call, Word::Return, Word::Line, Word::Count, Word::TailCall];

/// In a static, so that the function has one address.
static DISPATCH: HookFunction = dispatch;

unsafe extern "C-unwind" fn dispatch(state: *mut State, record: *mut c_void) {
    // SAFETY: a hook is given a valid thread and its record.
    let (state, record) = unsafe { (&*state, &*record.cast::<HookRecord>()) };
    if let Err(signal) = call_lua_hook(state, record) {
        // SAFETY: this frame has nothing to drop.
        unsafe { state.throw(signal) }
    }
}

fn lua_hook(state: &State, thread: Gc<State>) -> Value {
    let hooks = state.registry().get_short(state.heap().word(Word::Hooks));
    hooks.as_table().map_or(Value::NIL, |hooks| hooks.get(state.heap(), thread.into()))
}

fn call_lua_hook(state: &State, record: &HookRecord) -> Result<()> {
    let hook = lua_hook(state, state.handle());
    if !hook.is_function() {
        return Ok(());
    }
    state.push(hook);
    state.push(state.heap().word(EVENT_NAMES[record.event as usize]));
    state.push((record.current_line >= 0).then_some(i64::from(record.current_line)));
    state.call(2, Some(0))
}

pub fn set_hook(state: &State) -> Result<usize> {
    let (thread, first) = subject(state);
    let (hook, mut mask, mut period) = (state.get(first), 0, 0);
    if !hook.is_nil() {
        let letters = state.check_string(first + 1)?.c_str().to_bytes();
        state.check_function(first)?;
        period = state.int_or(first + 2, 0)?;
        mask =
            LETTERS.iter().filter(|(letter, _)| letters.contains(letter)).map(|(_, bit)| bit).sum();
        mask |= if period > 0 { hook_mask::COUNT } else { 0 };
    }
    let (hooks, existed) = state.push_subtable(state.registry().into(), Word::Hooks.text())?;
    if !existed {
        state.put(hooks, "__mode", state.heap().byte_string(b'k')?)?;
        state.heap().set_metatable(hooks.into(), Some(hooks));
    }
    state.stored(hooks.set(state.heap(), thread.into(), hook))?;
    thread.set_hook(Some(DISPATCH), mask, period);
    Ok(0)
}

pub fn get_hook(state: &State) -> Result<usize> {
    let (thread, _) = subject(state);
    match thread.hook() {
        None => return state.give(Value::NIL),
        Some(hook) if std::ptr::fn_addr_eq(hook, DISPATCH) => state.push(lua_hook(state, thread)),
        Some(_) => _ = state.push_string("external hook")?,
    }
    let mut letters = state.builder();
    for (letter, bit) in LETTERS {
        letters.pad(letter, usize::from(thread.hook_mask() & bit != 0))?;
    }
    state.push_string(&*letters)?;
    state.push(i64::from(thread.hook_period()));
    Ok(3)
}
