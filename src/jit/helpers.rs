//! The functions that compiled code calls.
//!
//! None of them runs Lua code, raises, collects or moves the stack: values may be in registers
//! only, and inlined calls have no frames. One that cannot do its job changes nothing and says so,
//! and the interpreter then does the whole instruction.

use crate::heap::table::InlineSizes;
use crate::heap::{Event, Gc, Heap, Proto, Shape, Slot, Str, Table, Value};
use crate::number;
use crate::version::format::{GENERIC_FOR_CLOSING, GENERIC_FOR_CONTROL, GENERIC_FOR_VARIABLE};
use crate::vm::general::UNKNOWN_POSITION;
use crate::vm::{State, threaded};

/// `table[key]` for a short string, or `Absent` if that takes a call.
pub extern "C" fn get_name(heap: &Heap, table: Gc<Table>, key: Str) -> Value {
    let value = table.get_short(key);
    if !value.is_nil() || table.metatable().is_none() {
        return value;
    }
    threaded::inherit(heap, table.metatable(), key).unwrap_or(Value::ABSENT)
}

/// `table[key]`, or `Absent` if that takes a call.
pub extern "C" fn get(heap: &Heap, table: Gc<Table>, key: Value) -> Value {
    if let Some(name) = key.as_short_string() {
        return get_name(heap, table, name);
    }
    let value = table.get(heap, key);
    if value.is_nil() && !table.lacks(Event::Index) {
        threaded::inherit_any(heap, table.metatable(), key)
    } else {
        value
    }
}

pub extern "C" fn raw_get(heap: &Heap, table: Gc<Table>, key: Value) -> Value {
    table.get(heap, key)
}

/// Like [`get`], for an integer that is not in the array or has nil there.
pub extern "C" fn get_integer(heap: &Heap, table: Gc<Table>, key: i64) -> Value {
    match table.dictionary().and_then(|dictionary| dictionary.find(heap, key.into())).map(Slot::get)
    {
        Some(value) if !value.is_nil() => value,
        _ if table.lacks(Event::Index) => Value::NIL,
        _ => threaded::inherit_any(heap, table.metatable(), key.into()),
    }
}

/// `table[key] = value`, unless that takes `__newindex` or fails.
pub extern "C" fn set(heap: &Heap, table: Gc<Table>, key: Value, value: Value) -> bool {
    (table.lacks(Event::NewIndex) || !table.get(heap, key).is_nil())
        && heap.without_collecting(|| table.set(heap, key, value)).is_ok()
}

/// Like [`set`], for a short string that the program spelt out.
pub extern "C" fn set_field(heap: &Heap, table: Gc<Table>, key: Str, value: Value) -> bool {
    (table.lacks(Event::NewIndex) || !table.get_short(key).is_nil())
        && heap.without_collecting(|| table.set_field(heap, key, value)).is_ok()
}

/// Makes the array cover `key`, if that is the next index and the table keeps its shape.
pub extern "C" fn make_room(heap: &Heap, table: Gc<Table>, key: i64) -> bool {
    key as u64 == table.array().capacity() as u64 + 1
        && !table.shape().is_dictionary()
        && heap.without_collecting(|| table.grow_to_append(heap)) == Ok(true)
}

/// Makes the array hold `items`, if the table keeps its shape.
pub extern "C" fn reserve(heap: &Heap, table: Gc<Table>, items: usize) -> bool {
    !table.shape().is_dictionary()
        && heap.without_collecting(|| table.reserve_items(heap, items)).is_ok()
}

pub extern "C" fn length(heap: &Heap, table: Gc<Table>) -> u64 {
    table.length(heap)
}

/// A record with every field nil, or null.
pub extern "C" fn new_record(
    heap: &Heap,
    shape: Gc<Shape>,
    slots: u8,
    items: u8,
) -> Option<Gc<Table>> {
    heap.without_collecting(|| heap.new_record(shape, InlineSizes { slots, items })).ok()
}

/// The concatenation of the `count` values from `first` on, or `Absent`.
pub extern "C" fn join(heap: &Heap, first: Slot, count: usize) -> Value {
    let joined = heap.without_collecting(|| heap.join(first.values(count)));
    joined.ok().flatten().map_or(Value::ABSENT, Value::from)
}

/// Stores in `target` a closure of `child`, made by the frame at `base`.
pub extern "C" fn closure(state: &State, base: Slot, child: Gc<Proto>, target: Slot) -> bool {
    let old = target.get();
    let made = state.heap().without_collecting(|| state.make_closure(base, child, target));
    made.inspect_err(|_| target.set(old)).is_ok()
}

/// Closes the upvalues from `level` up, unless a variable is to be closed too.
pub extern "C" fn close(state: &State, level: Slot) -> bool {
    let is_plain = !state.has_variables_to_close(level);
    if is_plain {
        state.close_upvalues(level);
    }
    is_plain
}

/// Steps the loop over `next` whose registers start at `first`.
/// Gives 1 if it has set the variables, 0 at the end, and -1 if the position is unknown.
pub extern "C" fn next(table: Gc<Table>, first: Slot) -> i64 {
    let closing = first.above(GENERIC_FOR_CLOSING);
    if closing.bits() == UNKNOWN_POSITION {
        return -1;
    }
    let Some((key, value, next)) = table.entry_from(closing.bits() as usize) else { return 0 };
    closing.set_bits(next as u64);
    first.above(GENERIC_FOR_CONTROL).set(key);
    first.above(GENERIC_FOR_VARIABLE).set(key);
    first.above(GENERIC_FOR_VARIABLE + 1).set(value);
    1
}

/// 1 if the values are equal, 0 if not, and -1 if that is for `__eq` to say.
pub extern "C" fn equal(state: &State, left: Value, right: Value) -> i64 {
    match state.resolve_equal(left, right) {
        crate::vm::Comparison::Known(truth) => truth.into(),
        _ => -1,
    }
}

/// Likewise for `left < right`, or `left <= right` if `or_equal`.
pub extern "C" fn order(left: Value, right: Value, or_equal: bool) -> i64 {
    crate::vm::raw_order(left, right, or_equal).map_or(-1, i64::from)
}

pub extern "C" fn power(base: f64, exponent: f64) -> f64 {
    number::power(base, exponent)
}

pub extern "C" fn float_modulo(left: f64, right: f64) -> f64 {
    number::float_modulo(left, right)
}

pub extern "C" fn shift_left(value: i64, count: i64) -> i64 {
    number::shift_left(value, count)
}

pub extern "C" fn shift_right(value: i64, count: i64) -> i64 {
    number::shift_right(value, count)
}
