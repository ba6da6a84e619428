//! Raising and catching errors, and choosing among arguments.

use crate::heap::Value;
use crate::vm::{Result, State, Status};

pub fn quick_assert(_: &State, arguments: &[Value]) -> Option<Value> {
    let &[value] = arguments else { return None };
    value.is_truthy().then_some(value)
}

pub fn first_asserted(_: &State, arguments: &[Value]) -> Option<Value> {
    arguments.first().copied().filter(|value| value.is_truthy())
}

pub fn assert(state: &State) -> Result<usize> {
    if state.check_any(1)?.is_truthy() {
        return Ok(state.count());
    }
    match state.argument(2) {
        Some(error) => state.push(error),
        None => _ = state.push_string("assertion failed!")?,
    }
    Err(state.raise_from(1))
}

pub fn error(state: &State) -> Result<usize> {
    let level = state.int_or(2, 1)?;
    state.set_count(1);
    Err(if level > 0 { state.raise_from(level as usize) } else { state.raise() })
}

pub fn pcall(state: &State) -> Result<usize> {
    state.check_any(1)?;
    state.push(true);
    state.insert(1);
    state.protected_call_then(state.count() - 2, None, None, conclude::<1>)
}

pub fn xpcall(state: &State) -> Result<usize> {
    let (function, handler) = (state.get(1), state.check_function(2)?);
    state.set(1, handler);
    state.set(2, function);
    state.push(true);
    state.insert(2);
    state.protected_call_then(state.count() - 3, None, Some(1), conclude::<2>)
}

/// The value numbered `VERDICT` comes just before the results or the error.
fn conclude<const VERDICT: usize>(state: &State, status: Status) -> Result<usize> {
    state.set(VERDICT, status == Status::Ok);
    Ok(state.count() + 1 - VERDICT)
}

#[inline]
fn asks_for_count(selector: Value) -> bool {
    selector.as_string().is_some_and(|text| text.bytes().starts_with(b"#"))
}

pub fn quick_select(_: &State, arguments: &[Value]) -> Option<Value> {
    let (&selector, rest) = arguments.split_first()?;
    match selector.as_integer() {
        Some(index) => rest.last().copied().filter(|_| index == -1 || index == rest.len() as i64),
        None => asks_for_count(selector).then_some(Value::integer(rest.len() as i64)),
    }
}

pub fn first_selected(state: &State, arguments: &[Value]) -> Option<Value> {
    match arguments.first()?.as_integer() {
        Some(index @ 1..) => Some(arguments.get(index as usize).copied().into()),
        _ => quick_select(state, arguments),
    }
}

pub fn select(state: &State) -> Result<usize> {
    let available = state.count() as i64 - 1;
    if asks_for_count(state.get(1)) {
        return state.give(available);
    }
    let index = state.check_integer(1)?;
    state.check(index != 0 && index >= -available, 1, "index out of range")?;
    Ok(if index < 0 { -index } else { (available - (index - 1)).max(0) } as usize)
}
