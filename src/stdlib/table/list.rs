//! An argument that is used as a list: a table, or anything with the metamethods to act as one.

use crate::heap::{Event, Gc, Table, Type, Value};
use crate::version::library::STRINGS_ARE_LISTS;
use crate::vm::{Result, State};
use std::ops::Range;

/// The metamethods that each use of a list involves.
pub const READ: &[Event] = &[Event::Index];
pub const WRITE: &[Event] = &[Event::NewIndex];
pub const READ_ALL: &[Event] = &[Event::Index, Event::Length];
pub const EDIT: &[Event] = &[Event::Index, Event::NewIndex, Event::Length];

/// The value as a table for which none of `events` needs a thought.
#[inline(always)]
pub fn plain_table(value: Value, events: &[Event]) -> Option<Gc<Table>> {
    value.as_table().filter(|table| {
        table
            .metatable()
            .is_none_or(|metatable| !events.iter().any(|&event| metatable.may_have(event)))
    })
}

/// The places in a table's array of `count` keys from `first` on, if they are all there.
#[inline(always)]
pub fn array_places(table: Gc<Table>, first: i64, count: u64) -> Option<Range<usize>> {
    let start = (first as usize).wrapping_sub(1);
    let end = start.checked_add(count as usize)?;
    (end <= table.array().capacity()).then_some(start..end)
}

/// The value stays on the stack, as an argument.
#[derive(Clone, Copy)]
pub struct List<'a> {
    state: &'a State,
    pub value: Value,
}

impl<'a> List<'a> {
    /// The argument, whatever it is. Using it may raise.
    #[inline(always)]
    pub fn unchecked(state: &'a State, number: usize) -> Self {
        Self { state, value: state.get(number) }
    }

    #[inline(always)]
    pub fn check(state: &'a State, number: usize, events: &[Event]) -> Result<Self> {
        let list = Self::unchecked(state, number);
        if list.value.as_table().is_some() || list.imitates_table(events) {
            Ok(list)
        } else {
            Err(state.wrong_type(number, "table"))
        }
    }

    #[cold]
    #[inline(never)]
    fn imitates_table(self, events: &[Event]) -> bool {
        events.iter().all(|&event| {
            (STRINGS_ARE_LISTS && event == Event::Length && self.value.kind() == Type::String)
                || !self.state.heap().metamethod(self.value, event).is_nil()
        })
    }

    #[inline(always)]
    pub fn len(self) -> Result<i64> {
        match plain_table(self.value, &[Event::Length]) {
            Some(table) => Ok(table.length(self.state.heap()) as i64),
            None => self.state.integer_length(self.value),
        }
    }

    #[inline(always)]
    pub fn push_item(self, key: i64) -> Result<()> {
        let item = self
            .value
            .as_table()
            .and_then(|table| table.array().get((key as usize).wrapping_sub(1)));
        match item {
            Some(item) if !item.is_nil() => self.state.push(item),
            _ => return self.push_item_slowly(key),
        }
        Ok(())
    }

    #[inline(never)]
    fn push_item_slowly(self, key: i64) -> Result<()> {
        self.state.push(self.state.index(self.value, key.into())?);
        Ok(())
    }

    /// Pops a value and makes it the item at `key`.
    #[inline(always)]
    pub fn pop_into(self, key: i64) -> Result<()> {
        let (state, index) = (self.state, (key as usize).wrapping_sub(1));
        if !plain_table(self.value, WRITE)
            .is_some_and(|table| table.set_item(state.heap(), index, state.peek(0)))
        {
            self.store_slowly(key)?;
        }
        state.discard(1);
        Ok(())
    }

    #[inline(never)]
    fn store_slowly(self, key: i64) -> Result<()> {
        self.state.assign(self.value, key.into(), self.state.peek(0))
    }
}
