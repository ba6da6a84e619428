//! The `table` library.
//!
//! Each function has a general form, which reads and writes one item at a time and so honours
//! metamethods. Where none applies and the items are all in the table's array, it works on that.

mod concat;
mod list;
mod quicksort;
mod sort;

use super::pace::{Pace, SLICE};
use super::{Functions, Library};
use crate::heap::table::InlineSizes;
use crate::heap::{Tag, Value};
use crate::version::library::{HAS_TABLE_CREATE, UNPACK_CHECKS_LIST};
use crate::vm::{Result, State};
use crate::{builtin, parts};
use list::{EDIT, List, READ, READ_ALL, WRITE, array_places, plain_table};

pub static LIBRARY: Library =
    Library { name: "table", open: builtin!(open), functions: &[FUNCTIONS, CREATE] };

static FUNCTIONS: Functions = &[
    ("concat", builtin!(concat::concat)),
    ("insert", builtin!(insert, first: quick_insert, is: TableInsert)),
    ("move", builtin!(move_items)),
    ("pack", builtin!(pack)),
    ("remove", builtin!(remove, fast: quick_remove)),
    ("sort", builtin!(sort::sort)),
    ("unpack", builtin!(unpack)),
];

static CREATE: Functions = if HAS_TABLE_CREATE { &[("create", builtin!(create))] } else { &[] };

const OUT_OF_BOUNDS: &str = "position out of bounds";

fn open(state: &State) -> Result<usize> {
    state.register(state.push_library(FUNCTIONS, CREATE.len())?, CREATE).map(|()| 1)
}

fn create(state: &State) -> Result<usize> {
    let (items, others) = (state.check_integer(1)?, state.integer_or(2, 0)?);
    let sizes = 0..=i64::from(i32::MAX);
    state.check(sizes.contains(&items), 1, "out of range")?;
    state.check(sizes.contains(&others), 2, "out of range")?;
    state.push_table(items as usize, others as usize).map(|_| 1)
}

/// A copy of `count` items, from the key `from` of one list to the key `to` of another or the same.
struct Transfer<'a> {
    source: List<'a>,
    from: i64,
    target: List<'a>,
    to: i64,
    count: u64,
    /// Whether the last item goes first.
    backwards: bool,
}

impl<'a> Transfer<'a> {
    /// Moves items of one list by one place.
    fn shift(list: List<'a>, from: i64, to: i64, count: u64) -> Self {
        Self { source: list, from, target: list, to, count, backwards: to > from }
    }

    fn run(&self, state: &State) -> Result<()> {
        let mut done = 0;
        while done < self.count {
            if done > 0 {
                state.poll()?;
            }
            let count = (self.count - done).min(SLICE as u64);
            let offset = if self.backwards { self.count - done - count } else { done };
            let (from, to) =
                (self.from.wrapping_add_unsigned(offset), self.to.wrapping_add_unsigned(offset));
            if self.copy_in_arrays(state, from, to, count).is_none() {
                for step in 0..count {
                    let offset = if self.backwards { count - 1 - step } else { step };
                    self.source.push_item(from.wrapping_add_unsigned(offset))?;
                    self.target.pop_into(to.wrapping_add_unsigned(offset))?;
                }
            }
            done += count;
        }
        Ok(())
    }

    #[inline]
    fn copy_in_arrays(&self, state: &State, from: i64, to: i64, count: u64) -> Option<()> {
        let (source, target) =
            (plain_table(self.source.value, READ)?, plain_table(self.target.value, WRITE)?);
        let (places, start) = (array_places(source, from, count)?, (to as usize).wrapping_sub(1));
        // An array that ends within the target range would grow item by item anyway, if they are
        // all there. If it cannot, the general way reports that.
        if array_places(target, to, count).is_none() {
            let is_dense = || !source.array().tags()[places.clone()].contains(&Tag::Nil);
            if start > target.array().capacity() || !is_dense() {
                return None;
            }
            target.reserve_items(state.heap(), (start + places.len()).next_power_of_two()).ok()?;
        }
        source.copy_items(state.heap(), places, target, start);
        Some(())
    }
}

fn quick_insert(state: &State, arguments: &[Value]) -> Option<Value> {
    let (heap, table) = (state.heap(), plain_table(*arguments.first()?, EDIT)?);
    let len = table.length(heap) as usize;
    match *arguments {
        [_, item] => table.set_integer(heap, (len as i64).wrapping_add(1), item).ok()?,
        [_, position, item] => {
            let index = (position.as_integer()? as usize).wrapping_sub(1);
            if index > len || len - index > SLICE || len > table.array().capacity() {
                return None;
            } else if len == table.array().capacity() {
                table.reserve_items(heap, (len + 1).next_power_of_two().max(4)).ok()?;
            }
            table.copy_items(heap, index..len, table, index + 1);
            table.set_item(heap, index, item);
        }
        _ => return None,
    }
    Some(Value::NIL)
}

fn insert(state: &State) -> Result<usize> {
    let list = List::check(state, 1, EDIT)?;
    let end = list.len()?.wrapping_add(1);
    let position = match state.count() {
        2 => end,
        3 => {
            let position = state.check_integer(2)?;
            state.check((position as u64).wrapping_sub(1) < end as u64, 2, OUT_OF_BOUNDS)?;
            if position < end {
                Transfer::shift(list, position, position + 1, end.abs_diff(position)).run(state)?;
            }
            position
        }
        _ => return Err(state.fail(parts!["wrong number of arguments to 'insert'"])),
    };
    list.pop_into(position).map(|()| 0)
}

fn quick_remove(state: &State, arguments: &[Value]) -> Option<Value> {
    let table = plain_table(*arguments.first()?, EDIT)?;
    let len = table.length(state.heap()) as usize;
    let last = len.wrapping_sub(1);
    let index = match *arguments {
        [_] if len == 0 => {
            return table.get_integer(state.heap(), 0).is_nil().then_some(Value::NIL);
        }
        [_] => last,
        [_, position] => (position.as_integer()? as usize).wrapping_sub(1),
        _ => return None,
    };
    if last >= table.array().capacity() || index > last || last - index > SLICE {
        return None;
    }
    let item = table.array().get(index)?;
    if index < last {
        table.copy_items(state.heap(), index + 1..len, table, index);
    }
    table.array().set(last, Value::NIL);
    table.length_hint.set(last as u32);
    Some(item)
}

fn remove(state: &State) -> Result<usize> {
    let list = List::check(state, 1, EDIT)?;
    let len = list.len()?;
    let position = state.integer_or(2, len)?;
    state.check(
        position == len || (position as u64).wrapping_sub(1) <= len as u64,
        2,
        OUT_OF_BOUNDS,
    )?;
    list.push_item(position)?;
    if position < len {
        Transfer::shift(list, position + 1, position, len.abs_diff(position)).run(state)?;
    }
    state.push(Value::NIL);
    list.pop_into(position.max(len)).map(|()| 1)
}

fn move_items(state: &State) -> Result<usize> {
    let (from, last, to) =
        (state.check_integer(2)?, state.check_integer(3)?, state.check_integer(4)?);
    let target_number = if state.get(5).is_nil() { 1 } else { 5 };
    let (source, target) =
        (List::check(state, 1, READ)?, List::check(state, target_number, WRITE)?);
    if from <= last {
        let count = last.checked_sub(from).and_then(|span| span.checked_add(1));
        let count = count.ok_or_else(|| state.bad_argument(3, "too many elements to move"))?;
        state.check(to.checked_add(count - 1).is_some(), 4, "destination wrap around")?;
        let backwards = from < to && to <= last && state.equals(source.value, target.value)?;
        Transfer { source, from, target, to, count: count as u64, backwards }.run(state)?;
    }
    state.give(target.value)
}

fn pack(state: &State) -> Result<usize> {
    let count = state.count();
    let key = state.push_string("n")?;
    let table = match InlineSizes::new(1, count) {
        Some(sizes) => state.heap().new_record(state.heap().empty_shape(), sizes)?,
        None => state.stored(state.heap().new_table(count, 0))?,
    };
    state.push(table);
    for (index, &item) in state.values()[..count].iter().enumerate() {
        table.set_item(state.heap(), index, item);
    }
    state.stored(table.set_field(state.heap(), key, Value::integer(count as i64))).map(|()| 1)
}

fn unpack(state: &State) -> Result<usize> {
    let list = if UNPACK_CHECKS_LIST {
        List::check(state, 1, READ_ALL)?
    } else {
        List::unchecked(state, 1)
    };
    let len = if UNPACK_CHECKS_LIST { Some(list.len()?) } else { None };
    let first = state.integer_or(2, 1)?;
    let last = if state.get(3).is_nil() {
        len.map_or_else(|| list.len(), Ok)
    } else {
        state.check_integer(3)
    }?;
    if first > last {
        return Ok(0);
    }
    let count = last.abs_diff(first).saturating_add(1);
    if !state.reserve(count as usize) {
        return Err(state.fail(parts!["too many results to unpack"]));
    }
    if let Some(table) = plain_table(list.value, READ)
        && let Some(places) = array_places(table, first, count)
    {
        let array = table.array();
        for index in places {
            state.push(array.get(index));
        }
    } else {
        let mut pace = Pace::new(state);
        (first..=last).try_for_each(|key| pace.advance(1).and_then(|()| list.push_item(key)))?;
    }
    Ok(count as usize)
}
