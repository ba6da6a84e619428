//! `table.concat`.

use super::list::{List, READ, READ_ALL, array_places, plain_table};
use crate::heap::Str;
use crate::parts;
use crate::stdlib::builder::{append_text, copy_into};
use crate::stdlib::pace::Pace;
use crate::vm::{Result, State};

pub fn concat(state: &State) -> Result<usize> {
    let list = List::check(state, 1, READ_ALL)?;
    let len = list.len()?;
    let separator = state.optional_string(2)?.map_or(&[][..], Str::bytes);
    let (first, last) = (state.integer_or(3, 1)?, state.integer_or(4, len)?);
    if first <= last && push_joined_strings(state, list, first, last, separator)? {
        return Ok(1);
    }
    let (mut result, mut pace) = (state.builder(), Pace::new(state));
    for key in first..=last {
        list.push_item(key)?;
        let (item, len) = (state.peek(0), result.len());
        append_text(&mut result, item).ok_or_else(|| {
            let kind = item.kind().name();
            state.fail(parts![
                "invalid value (",
                kind,
                ") at index ",
                key,
                " in table for 'concat'"
            ])
        })??;
        state.discard(1);
        if key != last {
            result.append(separator)?;
        }
        pace.advance(result.len() - len + 1)?;
    }
    state.give_string(&*result)
}

/// Measures the result and writes it in place, if the items are all strings in an array.
fn push_joined_strings(
    state: &State,
    list: List<'_>,
    first: i64,
    last: i64,
    separator: &[u8],
) -> Result<bool> {
    // A weak table could lose nothing meanwhile, as strings are never cleared from one.
    let Some(table) = plain_table(list.value, READ) else { return Ok(false) };
    let Some(places) = array_places(table, first, last.abs_diff(first).saturating_add(1)) else {
        return Ok(false);
    };
    let (array, mut pace) = (table.array(), Pace::new(state));
    let text_at = |index| array.get(index)?.as_string();
    let mut len = separator.len().saturating_mul(places.len() - 1);
    for index in places.clone() {
        let Some(text) = text_at(index) else { return Ok(false) };
        len = len.saturating_add(text.len());
        pace.advance(1)?;
    }
    state.push_filled(len, |mut room| {
        for (index, text) in places.filter_map(text_at).enumerate() {
            if index > 0 && !separator.is_empty() {
                room = copy_into(room, separator);
            }
            room = copy_into(room, text.bytes());
            pace.advance(text.len() + separator.len() + 1)?;
        }
        Ok(())
    })?;
    Ok(true)
}
