//! `table.sort`.

use super::list::{EDIT, List, plain_table};
use super::quicksort::{Quicksort, Sequence};
use crate::heap::{Gc, Str, Table, Tag, Value};
use crate::stdlib::pace::Pace;
use crate::system::locale;
use crate::vm::{Result, State};
use std::cmp::Ordering;

/// The most numbers, and the most strings, that are sorted without a look at the time limit.
const UNPOLLED_NUMBERS: usize = 1 << 19;
const UNPOLLED_STRINGS: usize = 1 << 15;

/// The longest strings that are compared without one.
const UNPOLLED_STRING_LEN: usize = 256;

pub fn sort(state: &State) -> Result<usize> {
    let list = List::check(state, 1, EDIT)?;
    let len = list.len()?;
    if len < 2 {
        return Ok(0);
    }
    state.check(len < i32::MAX.into(), 1, "array too big")?;
    let order = if state.get(2).is_nil() { Value::NIL } else { state.check_function(2)? };
    let table = plain_table(list.value, EDIT).filter(|_| order.is_nil());
    match table.and_then(|table| sort_alike(state, table, len as usize)) {
        Some(outcome) => outcome,
        None => Quicksort::run(Items { state, list, order }, len as usize, Pace::new(state)),
    }?;
    Ok(0)
}

/// The items of any list, in the order of a function or else of `<`.
struct Items<'a> {
    state: &'a State,
    list: List<'a>,
    order: Value,
}

impl Items<'_> {
    /// Two items, if they are in a table's array, where no metamethod has a say about them.
    #[inline(always)]
    fn pair(&self, left: usize, right: usize) -> Option<(Gc<Table>, Value, Value)> {
        let table = self.list.value.as_table()?;
        let item = |index| table.array().get(index).filter(|item| !item.is_nil());
        Some((table, item(left)?, item(right)?))
    }

    #[inline(never)]
    fn push_pair(&self, left: usize, right: usize) -> Result<()> {
        self.list.push_item(left as i64 + 1)?;
        self.list.push_item(right as i64 + 1)
    }

    #[inline(never)]
    fn less_by_operator(&self, left: usize, right: usize) -> Result<bool> {
        self.push_pair(left, right)?;
        let is_less = self.state.less_than(self.state.peek(1), self.state.peek(0))?;
        self.state.discard(2);
        Ok(is_less)
    }
}

impl Sequence for Items<'_> {
    #[inline(always)]
    fn less(&mut self, left: usize, right: usize) -> Result<bool> {
        // Comparing long strings, or calling a C function, may take any time.
        self.state.poll()?;
        let (state, pair) = (self.state, self.pair(left, right));
        if self.order.is_nil() {
            return match pair.and_then(|(_, left, right)| left.as_number().zip(right.as_number())) {
                Some((left, right)) => Ok(left.less_than(right)),
                None => self.less_by_operator(left, right),
            };
        }
        let (left, right) = match pair {
            Some((_, left, right)) => (left, right),
            None => self
                .push_pair(left, right)
                .map(|()| (state.pop(), state.pop()))
                .map(|(right, left)| (left, right))?,
        };
        state.call_predicate(self.order, left, right)
    }

    #[inline(always)]
    fn swap(&mut self, left: usize, right: usize) -> Result<()> {
        if let Some((table, left_item, right_item)) = self.pair(left, right) {
            table.set_item(self.state.heap(), left, right_item);
            table.set_item(self.state.heap(), right, left_item);
            return Ok(());
        }
        self.push_pair(left, right)?;
        self.list.pop_into(left as i64 + 1)?;
        self.list.pop_into(right as i64 + 1)
    }
}

/// Sorts an array by its payloads alone, if it has one kind of item, and equal items of that kind
/// differ in nothing but their address. It then does not matter which algorithm runs.
fn sort_alike(state: &State, table: Gc<Table>, len: usize) -> Option<Result<()>> {
    let tags = table.array().tags().get(..len)?;
    let tag = tags[0];
    if tags.iter().any(|&other| other != tag) {
        return None;
    }
    // SAFETY: the payloads only change places, among items with one tag. Lua code runs only when a
    // poll raises, which ends the sort.
    let payloads = unsafe { table.payloads_to_reorder(state.heap(), len) };
    let is_ordinary = |&bits: &u64| !f64::from_bits(bits).is_nan() && bits != (-0f64).to_bits();
    let is_brief =
        |&bits: &u64| text(tag, bits).is_some_and(|text| text.len() <= UNPOLLED_STRING_LEN);
    let is_alike = match tag {
        Tag::Integer => true,
        Tag::Float => payloads.iter().all(is_ordinary),
        Tag::ShortString => locale::collates_by_bytes(),
        Tag::LongString => locale::collates_by_bytes() && payloads.iter().all(is_brief),
        _ => false,
    };
    is_alike.then(|| {
        Quicksort::run(Payloads { payloads, tag }, len, Pace::new(state))?;
        if tag == Tag::Float {
            // Read as integers, the negative floats come first, but backwards.
            let negatives = payloads.partition_point(|bits| bits.cast_signed() < 0);
            payloads[..negatives].reverse();
        }
        Ok(())
    })
}

fn text<'a>(tag: Tag, bits: u64) -> Option<&'a [u8]> {
    Value { bits, tag }.as_string().map(Str::bytes)
}

/// Out of line, since the standard sort has dozens of copies of its comparison.
#[inline(never)]
fn text_order(tag: Tag, left: u64, right: u64) -> Ordering {
    text(tag, left).cmp(&text(tag, right))
}

/// The payloads of items with one tag, in the order of their text or else as integers.
struct Payloads<'a> {
    payloads: &'a mut [u64],
    tag: Tag,
}

impl Sequence for Payloads<'_> {
    #[inline(always)]
    fn less(&mut self, left: usize, right: usize) -> Result<bool> {
        let (left, right) = (self.payloads[left], self.payloads[right]);
        Ok(match self.tag {
            Tag::Integer | Tag::Float => left.cast_signed() < right.cast_signed(),
            tag => text_order(tag, left, right).is_lt(),
        })
    }

    #[inline(always)]
    fn swap(&mut self, left: usize, right: usize) -> Result<()> {
        self.payloads.swap(left, right);
        Ok(())
    }

    fn sort_directly(&mut self, first: usize, last: usize) -> bool {
        let range = &mut self.payloads[first..=last];
        match self.tag {
            Tag::Integer | Tag::Float if range.len() <= UNPOLLED_NUMBERS => {
                range.sort_unstable_by_key(|bits| bits.cast_signed())
            }
            _ if range.len() > UNPOLLED_STRINGS => return false,
            tag => range.sort_unstable_by(|&left, &right| text_order(tag, left, right)),
        }
        true
    }
}
