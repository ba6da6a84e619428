//! Metatables, raw access and traversal.

use crate::heap::{Event, Value};
use crate::version::library::PAIRS_RESULTS;
use crate::vm::{Builtin, Result, State};
use crate::{builtin, parts};

pub static NEXT: &Builtin = builtin!(next, first: next_key, is: Next);
pub static IPAIRS_STEP: &Builtin = builtin!(ipairs_step, is: IpairsStep);

#[inline]
fn visible_metatable(state: &State, value: Value) -> Value {
    let Some(metatable) = state.heap().metatable(value) else { return Value::NIL };
    let substitute = metatable.metamethod(state.heap(), Event::Metatable);
    if substitute.is_nil() { metatable.into() } else { substitute }
}

pub fn quick_get_metatable(state: &State, arguments: &[Value]) -> Option<Value> {
    Some(visible_metatable(state, *arguments.first()?))
}

pub fn get_metatable(state: &State) -> Result<usize> {
    state.give(visible_metatable(state, state.check_any(1)?))
}

pub fn quick_set_metatable(state: &State, arguments: &[Value]) -> Option<Value> {
    let &[object, metatable] = arguments else { return None };
    object.as_table().filter(|table| table.lacks(Event::Metatable))?;
    state.heap().set_metatable(object, Some(metatable.as_table()?));
    Some(object)
}

pub fn set_metatable(state: &State) -> Result<usize> {
    let (object, metatable) = (state.check_table(1)?.into(), state.check_table_or_nil(2)?);
    if !state.heap().metamethod(object, Event::Metatable).is_nil() {
        return Err(state.fail(parts!["cannot change a protected metatable"]));
    }
    state.heap().set_metatable(object, metatable);
    state.give(object)
}

pub fn quick_raw_equal(_: &State, arguments: &[Value]) -> Option<Value> {
    let &[left, right] = arguments else { return None };
    Some(left.raw_equals(right).into())
}

pub fn raw_equal(state: &State) -> Result<usize> {
    state.give(state.check_any(1)?.raw_equals(state.check_any(2)?))
}

pub fn quick_raw_length(state: &State, arguments: &[Value]) -> Option<Value> {
    let value = *arguments.first()?;
    Some(Value::integer(match value.as_table() {
        Some(table) => table.length(state.heap()) as i64,
        None => value.as_string()?.len() as i64,
    }))
}

pub fn raw_length(state: &State) -> Result<usize> {
    let length = quick_raw_length(state, state.values());
    state.give(length.ok_or_else(|| state.wrong_type(1, "table or string"))?)
}

pub fn quick_raw_get(state: &State, arguments: &[Value]) -> Option<Value> {
    let &[table, key] = arguments else { return None };
    Some(table.as_table()?.get(state.heap(), key))
}

pub fn raw_get(state: &State) -> Result<usize> {
    state.give(state.check_table(1)?.get(state.heap(), state.check_any(2)?))
}

pub fn quick_raw_set(state: &State, arguments: &[Value]) -> Option<Value> {
    let &[table, key, value] = arguments else { return None };
    table.as_table()?.set(state.heap(), key, value).ok().map(|()| table)
}

pub fn raw_set(state: &State) -> Result<usize> {
    let table = state.check_table(1)?;
    state.stored(table.set(state.heap(), state.check_any(2)?, state.check_any(3)?))?;
    state.give(table)
}

fn next_key(state: &State, arguments: &[Value]) -> Option<Value> {
    let table = arguments.first()?.as_table()?;
    let position =
        arguments.get(1).map_or(Some(0), |&key| table.position_after(state.heap(), key))?;
    Some(table.entry_from(position).map(|(key, ..)| key).into())
}

fn next(state: &State) -> Result<usize> {
    let table = state.check_table(1)?;
    let position = table.position_after(state.heap(), state.get(2));
    let position = position.ok_or_else(|| state.runtime_error(parts!["invalid key to 'next'"]))?;
    let Some((key, value, _)) = table.entry_from(position) else { return state.give(Value::NIL) };
    state.push(key);
    state.push(value);
    Ok(2)
}

pub fn pairs(state: &State) -> Result<usize> {
    let object = state.check_any(1)?;
    let handler = state.heap().metamethod(object, Event::Pairs);
    state.push(if handler.is_nil() { NEXT.into() } else { handler });
    state.push(object);
    if !handler.is_nil() {
        return state.call_then(1, Some(PAIRS_RESULTS), |_, _| Ok(PAIRS_RESULTS));
    }
    (2..PAIRS_RESULTS).for_each(|_| state.push(Value::NIL));
    Ok(PAIRS_RESULTS)
}

pub fn ipairs(state: &State) -> Result<usize> {
    let object = state.check_any(1)?;
    state.push(IPAIRS_STEP);
    state.push(object);
    state.push(0i64);
    Ok(3)
}

fn ipairs_step(state: &State) -> Result<usize> {
    let key = state.check_integer(2)?.wrapping_add(1).into();
    let value = state.index(state.get(1), key)?;
    state.push(key);
    state.push(value);
    Ok(if value.is_nil() { 1 } else { 2 })
}
