//! Handlers that make tables and store in them.

use super::metamethods::{self, result};
use super::moves::upvalue;
use super::reads::{find_and_hint, hinted};
use super::{Dispatch, Handler, Ip, Template, after_allocation, after_store, decline, handler};
use crate::heap::{Event, Gc, Slot, Table, Tag, Value};
use crate::vm::{Flow, Result, State};

/// Where the value to be stored is.
pub(super) mod stored {
    /// In the register `c`.
    pub const REGISTER: u8 = 0;
    /// The small integer `c`, with the tag `b`: it stands for nil and the booleans too.
    pub const IMMEDIATE: u8 = 1;
    /// The function's constant numbered `c`.
    pub const NUMBERED: u8 = 2;
    /// The constant `x`, with the tag `c`.
    pub const CONSTANT: u8 = 3;
}

#[inline(always)]
fn stored_value<const FROM: u8>(base: Slot, ip: Ip) -> Value {
    match FROM {
        stored::REGISTER => base.at(ip.c).get(),
        stored::IMMEDIATE => Value { bits: i64::from(ip.c as i16) as u64, ..ip.constant(ip.b) },
        stored::NUMBERED => base.closure_below().proto.constant(ip.c.into()),
        _ => ip.constant(ip.c),
    }
}

/// Ends a step that stores under a key which `table` lacks, calling its `__newindex`.
#[inline(always)]
fn set_by_function(
    state: &State,
    base: Slot,
    ip: Ip,
    table: Gc<Table>,
    key: Value,
    value: Value,
) -> Flow {
    let handler = state.heap().metamethod(table.into(), Event::NewIndex);
    metamethods::call::<{ result::DROPPED }>(
        state,
        base,
        ip,
        handler,
        (table.into(), key, Some(value)),
    )
}

/// Goes on after a raw store that may have failed.
#[inline(always)]
fn after_raw_store(state: &State, base: Slot, ip: Ip, result: Result<()>) -> Flow {
    match result {
        Ok(()) => Dispatch::run(state, base, ip.next()),
        Err(signal) => state.outcome(Err(signal)),
    }
}

handler! {
    /// `a[x]` = a value.
    SetField<const FROM: u8>(state, base, ip) {
        let Some(table) = base.at(ip.a).get().as_table() else { return decline(state, base, ip) };
        match hinted(table, ip) {
            Some(slot) if slot.tag() != Tag::Nil || table.lacks(Event::NewIndex) => {
                let value = stored_value::<FROM>(base, ip);
                slot.set(value);
                after_store::<Next>(state, base, ip.next(), table.erase(), value)
            }
            _ => set_unhinted::<FROM>(state, base, ip, table),
        }
    }
}

handler! {
    /// `(upvalue a)[x]` = a value.
    SetUpvalueField<const FROM: u8>(state, base, ip) {
        let Some(table) = upvalue(base, ip.a).get().as_table() else {
            return decline(state, base, ip);
        };
        set_unhinted::<FROM>(state, base, ip, table)
    }
}

#[inline(never)]
extern "C" fn set_unhinted<const FROM: u8>(
    state: &State,
    base: Slot,
    ip: Ip,
    table: Gc<Table>,
) -> Flow {
    let value = stored_value::<FROM>(base, ip);
    match find_and_hint(table, ip) {
        Some(slot) if slot.tag() != Tag::Nil || table.lacks(Event::NewIndex) => {
            slot.set(value);
            after_store::<Dispatch>(state, base, ip.next(), table.erase(), value)
        }
        None if table.lacks(Event::NewIndex) => add_field(state, base, ip, table, value),
        _ => set_by_function(state, base, ip, table, ip.key().short_value(), value),
    }
}

#[inline(never)]
extern "C" fn add_field(state: &State, base: Slot, ip: Ip, table: Gc<Table>, value: Value) -> Flow {
    ip.save(state);
    after_raw_store(
        state,
        base,
        ip,
        state.stored(table.insert_field(state.heap(), ip.key(), value)),
    )
}

#[inline(always)]
fn set_item<const FROM: u8, const IS_INDEX: bool, Next: Handler>(
    state: &State,
    base: Slot,
    ip: Ip,
) -> Flow {
    let Some(table) = base.at(ip.a).get().as_table() else { return decline(state, base, ip) };
    let key = if IS_INDEX { Value::integer(ip.b.into()) } else { base.at(ip.b).get() };
    if let Some(index) = key.as_integer().map(|index| (index as usize).wrapping_sub(1))
        && let Some(&old) = table.array().tags().get(index)
        && (old != Tag::Nil || table.metatable().is_none())
    {
        let value = stored_value::<FROM>(base, ip);
        table.array().set(index, value);
        return after_store::<Next>(state, base, ip.next(), table.erase(), value);
    }
    set_other::<FROM>(state, base, ip, table, key)
}

#[inline(never)]
extern "C" fn set_other<const FROM: u8>(
    state: &State,
    base: Slot,
    ip: Ip,
    table: Gc<Table>,
    key: Value,
) -> Flow {
    if !table.lacks(Event::NewIndex) && table.get(state.heap(), key).is_nil() {
        return set_by_function(state, base, ip, table, key, stored_value::<FROM>(base, ip));
    }
    ip.save(state);
    after_raw_store(
        state,
        base,
        ip,
        state.stored(table.set(state.heap(), key, stored_value::<FROM>(base, ip))),
    )
}

handler! {
    /// `a[b]` = a value; `b` is a number if `IS_INDEX`, else a register.
    SetItem<const FROM: u8, const IS_INDEX: bool>(state, base, ip) {
        set_item::<FROM, IS_INDEX, Next>(state, base, ip)
    }
}

handler! {
    /// `a = {}`, by the step's [`Template`]; skips the extra argument.
    NewTable(state, base, ip) {
        let Some(table) =
            Template::of(&ip).and_then(|template| template.fill_quickly(state.heap()))
        else {
            return new_table_slowly(state, base, ip);
        };
        base.at(ip.a).set(table.into());
        after_allocation::<Next>(state, base, ip, base.at(ip.a).above(1), 2)
    }
}

#[inline(never)]
extern "C" fn new_table_slowly(state: &State, base: Slot, ip: Ip) -> Flow {
    ip.save(state);
    match Template::construct(state) {
        Ok(table) => {
            base.at(ip.a).set(table.into());
            after_allocation::<Dispatch>(state, base, ip, base.at(ip.a).above(1), 2)
        }
        Err(signal) => state.outcome(Err(signal)),
    }
}

handler! {
    /// Stores the `b` values above `a`, or all up to the top if `OPEN`, in its array after `x` others.
    SetList<const OPEN: bool>(state, base, ip) {
        let (list, offset) = (base.at(ip.a), ip.x.get() as usize);
        let count = if OPEN { state.top.get().since(list) - 1 } else { ip.b.into() };
        let is_ready = |table: &Gc<Table>| {
            offset + count <= table.array().capacity() && !table.erase().is_black()
        };
        let Some(table) = list.get().as_table().filter(is_ready) else {
            return set_list_slowly(state, base, ip, count);
        };
        let array = table.array();
        for index in 0..count {
            array.set(offset + index, list.above(index + 1).get());
        }
        Next::run(state, base, ip.next())
    }
}

#[inline(never)]
extern "C" fn set_list_slowly(state: &State, base: Slot, ip: Ip, count: usize) -> Flow {
    ip.save(state);
    after_raw_store(state, base, ip, state.set_list(base.at(ip.a), ip.x.get() as usize, count))
}
