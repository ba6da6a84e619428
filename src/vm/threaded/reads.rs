//! Handlers that read tables.
//!
//! A step with a constant key has the key in `x`, and in `d` the slot where it was last found in a
//! record. That is only a hint, checked against the shape's keys, so it suits every shape that
//! has the key there and keeps none alive.

use super::metamethods::{self, result};
use super::moves::upvalue;
use super::{Dispatch, Handler, Ip, decline, handler};
use crate::heap::{Event, Gc, Heap, Slot, Str, Table, Tag, Value};
use crate::vm::{Flow, State};

/// How many `__index` tables a handler follows before it declines.
const CHAIN_LIMIT: usize = 32;

/// The slot that the step's hint names, if that has the step's key.
#[inline(always)]
pub(super) fn hinted(table: Gc<Table>, ip: Ip) -> Option<Slot> {
    let hint = usize::from(ip.d.get());
    table.shape().keys().get(hint)?.is(ip.key()).then(|| table.slot(hint))
}

/// Looks the step's key up, and keeps the hint up to date.
#[inline(always)]
pub(super) fn find_and_hint(table: Gc<Table>, ip: Ip) -> Option<Slot> {
    if table.shape().is_dictionary() {
        return table.find_short(ip.key());
    }
    let index = table.shape().slot_of(ip.key())?;
    ip.d.set(index as u16);
    Some(table.slot(index))
}

/// The value of a short string that a value lacks, by way of its `metatable`, unless that takes
/// more than following tables.
#[inline(always)]
pub(crate) fn inherit(heap: &Heap, metatable: Option<Gc<Table>>, key: Str) -> Option<Value> {
    search_parents(heap, metatable, |parent| parent.get_short(key))
}

/// Like [`inherit`], for any key; it gives `Absent` in place of `None`.
#[inline(never)]
pub(crate) fn inherit_any(heap: &Heap, metatable: Option<Gc<Table>>, key: Value) -> Value {
    search_parents(heap, metatable, |parent| parent.get(heap, key)).unwrap_or(Value::ABSENT)
}

#[inline(always)]
fn search_parents(
    heap: &Heap,
    mut metatable: Option<Gc<Table>>,
    get: impl Fn(Gc<Table>) -> Value,
) -> Option<Value> {
    for _ in 0..CHAIN_LIMIT {
        let parent = metatable.map_or(Value::NIL, |table| table.metamethod(heap, Event::Index));
        let Some(parent) = parent.as_table() else { return parent.is_nil().then_some(Value::NIL) };
        let value = get(parent);
        if !value.is_nil() {
            return Some(value);
        }
        metatable = parent.metatable();
    }
    None
}

/// Ends a step that reads its key from `table`, which has nothing for it.
#[inline(never)]
extern "C" fn get_inherited(state: &State, base: Slot, ip: Ip, table: Gc<Table>, key: Str) -> Flow {
    let Some(value) = inherit(state.heap(), table.metatable(), key) else {
        return get_by_function(state, base, ip, table, key.short_value());
    };
    base.at(ip.a).set(value);
    Dispatch::run(state, base, ip.next())
}

/// Ends a step that reads a key which `table` lacks, calling its `__index` if that is a function.
#[inline(never)]
extern "C" fn get_by_function(
    state: &State,
    base: Slot,
    ip: Ip,
    table: Gc<Table>,
    key: Value,
) -> Flow {
    let handler = state.heap().metamethod(table.into(), Event::Index);
    metamethods::call::<{ result::STORED }>(state, base, ip, handler, (table.into(), key, None))
}

#[inline(always)]
fn get_field<Next: Handler>(
    state: &State,
    base: Slot,
    ip: Ip,
    table: Gc<Table>,
    slot: Option<Slot>,
) -> Flow {
    match slot.map(Slot::get).filter(|value| !value.is_nil()) {
        Some(value) => base.at(ip.a).set(value),
        None if table.metatable().is_none() => base.at(ip.a).set_tag(Tag::Nil),
        None => return get_inherited(state, base, ip, table, ip.key()),
    }
    Next::run(state, base, ip.next())
}

handler! {
    /// `a = b[x]`.
    GetField(state, base, ip) {
        let object = base.at(ip.b).get();
        let Some(table) = object.as_table() else {
            return get_field_of_other(state, base, ip, object);
        };
        if let Some(value) = hinted(table, ip).map(Slot::get).filter(|value| !value.is_nil()) {
            base.at(ip.a).set(value);
            return Next::run(state, base, ip.next());
        }
        get_unhinted(state, base, ip, table)
    }
}

#[inline(never)]
extern "C" fn get_unhinted(state: &State, base: Slot, ip: Ip, table: Gc<Table>) -> Flow {
    get_field::<Dispatch>(state, base, ip, table, find_and_hint(table, ip))
}

/// `a = object[x]`, where the object is not a table.
#[inline(never)]
extern "C" fn get_field_of_other(state: &State, base: Slot, ip: Ip, object: Value) -> Flow {
    let value = match object.as_enum() {
        Some(member) => member.family.get_short(ip.key()),
        None => inherit(state.heap(), state.heap().metatable(object), ip.key()).into(),
    };
    if value.is_nil() {
        let handler = state.heap().metamethod(object, Event::Index);
        let arguments = (object, ip.key().short_value(), None);
        return match object.as_enum() {
            Some(_) => decline(state, base, ip),
            None => metamethods::call::<{ result::STORED }>(state, base, ip, handler, arguments),
        };
    }
    base.at(ip.a).set(value);
    Dispatch::run(state, base, ip.next())
}

handler! {
    /// `a = (upvalue b)[x]`.
    GetUpvalueField(state, base, ip) {
        let object = upvalue(base, ip.b).get();
        let Some(table) = object.as_table() else {
            return get_field_of_other(state, base, ip, object);
        };
        get_field::<Next>(state, base, ip, table, table.find_short(ip.key()))
    }
}

handler! {
    /// `a + 1 = b`, then `a = b[x]`.
    Method(state, base, ip) {
        let object = base.at(ip.b).get();
        base.at(ip.a).above(1).set(object);
        let Some(mut table) = object.as_table() else { return get_field_of_other(state, base, ip, object) };
        // The usual case is a record without the key, and one or two classes above it.
        for _ in 0..CHAIN_LIMIT {
            let value = table.get_short(ip.key());
            if !value.is_nil() {
                base.at(ip.a).set(value);
                return Next::run(state, base, ip.next());
            }
            let parent = table.metatable().map(|meta| meta.metamethod(state.heap(), Event::Index));
            let Some(parent) = parent.and_then(Value::as_table) else { break };
            table = parent;
        }
        decline(state, base, ip)
    }
}

#[inline(always)]
fn get_item<Next: Handler>(state: &State, base: Slot, ip: Ip, key: Value) -> Flow {
    let Some(table) = base.at(ip.b).get().as_table() else {
        return get_of_other(state, base, ip, key);
    };
    if let Some(index) = key.as_integer()
        && let Some(value) = table.array().get((index as usize).wrapping_sub(1))
        && !value.is_nil()
    {
        base.at(ip.a).set(value);
        return Next::run(state, base, ip.next());
    }
    match key.as_short_string() {
        Some(name) => get_by_name(state, base, ip, table, name),
        None => get_other(state, base, ip, table, key),
    }
}

/// `a = b[key]`, where `b` is not a table.
#[inline(never)]
extern "C" fn get_of_other(state: &State, base: Slot, ip: Ip, key: Value) -> Flow {
    let (heap, object) = (state.heap(), base.at(ip.b).get());
    let handler = heap.metamethod(object, Event::Index);
    let value = match object.as_enum() {
        Some(member) => Some(member.sibling(heap, key))
            .filter(|sibling| !sibling.is_nil())
            .unwrap_or(Value::ABSENT),
        None if handler.as_table().is_some() => inherit_any(heap, heap.metatable(object), key),
        None => {
            return metamethods::call::<{ result::STORED }>(
                state,
                base,
                ip,
                handler,
                (object, key, None),
            );
        }
    };
    if value.tag() == Tag::Absent {
        return decline(state, base, ip);
    }
    base.at(ip.a).set(value);
    Dispatch::run(state, base, ip.next())
}

#[inline(never)]
extern "C" fn get_by_name(state: &State, base: Slot, ip: Ip, table: Gc<Table>, key: Str) -> Flow {
    let value = table.get_short(key);
    if value.is_nil() && table.metatable().is_some() {
        return get_inherited(state, base, ip, table, key);
    }
    base.at(ip.a).set(value);
    Dispatch::run(state, base, ip.next())
}

#[inline(never)]
extern "C" fn get_other(state: &State, base: Slot, ip: Ip, table: Gc<Table>, key: Value) -> Flow {
    let mut value = table.get(state.heap(), key);
    if value.is_nil() && !table.lacks(Event::Index) {
        value = inherit_any(state.heap(), table.metatable(), key);
        if value.tag() == Tag::Absent {
            return get_by_function(state, base, ip, table, key);
        }
    }
    base.at(ip.a).set(value);
    Dispatch::run(state, base, ip.next())
}

handler! {
    /// `a = b[c]`.
    GetTable(state, base, ip) {
        get_item::<Next>(state, base, ip, base.at(ip.c).get())
    }
}

handler! {
    /// `a = b[c]`, for the number `c`.
    GetIndex(state, base, ip) {
        get_item::<Next>(state, base, ip, Value::integer(ip.c.into()))
    }
}

handler! {
    /// `a = #b`.
    Length(state, base, ip) {
        let operand = base.at(ip.b).get();
        let length = match (operand.as_table(), operand.as_string()) {
            (Some(table), _) if table.lacks(Event::Length) => match table.length_near_hint() {
                Some(length) => length,
                None => return search_length(state, base, ip, table),
            },
            (_, Some(string)) => string.len() as u64,
            _ => return metamethods::unary(state, base, ip, Event::Length),
        };
        base.at(ip.a).set(Value::integer(length as i64));
        Next::run(state, base, ip.next())
    }
}

#[inline(never)]
extern "C" fn search_length(state: &State, base: Slot, ip: Ip, table: Gc<Table>) -> Flow {
    base.at(ip.a).set(Value::integer(table.length(state.heap()) as i64));
    Dispatch::run(state, base, ip.next())
}
