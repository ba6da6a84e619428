//! `table.sort`.

use super::list::{EDIT, List, plain_table};
use super::quicksort::{Quicksort, Sequence};
use crate::heap::{Gc, Table, Tag, Value};
use crate::stdlib::pace::Pace;
use crate::system::locale;
use crate::vm::{Result, State};

/// The longest range that is sorted without a look at the time limit.
const UNPOLLED_LEN: usize = 1 << 15;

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

    #[inline]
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
/// cannot be told apart. No program can then see which algorithm ran.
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
    let text = |bits| Value { bits, tag }.as_string().map(|string| string.bytes());
    let is_brief = |&bits: &u64| text(bits).is_some_and(|text| text.len() <= UNPOLLED_STRING_LEN);
    Some(match tag {
        Tag::LongString if !payloads.iter().all(is_brief) => return None,
        Tag::Integer => Payloads::sort(state, tag, payloads, |bits| bits as i64),
        Tag::Float if payloads.iter().all(is_ordinary) => {
            Payloads::sort(state, tag, payloads, |bits| {
                // A negative float falls as its other bits rise.
                (bits ^ ((bits as i64 >> 63) as u64 >> 1)) as i64
            })
        }
        Tag::ShortString | Tag::LongString if locale::collates_by_bytes() => {
            Payloads::sort(state, tag, payloads, text)
        }
        _ => return None,
    })
}

struct Payloads<'a, F> {
    payloads: &'a mut [u64],
    key: F,
    unpolled_len: usize,
}

impl<'a, K: Ord, F: Fn(u64) -> K> Payloads<'a, F> {
    fn sort(state: &State, tag: Tag, payloads: &'a mut [u64], key: F) -> Result<()> {
        let len = payloads.len();
        // There is no bound on how long two long strings take to compare.
        let unpolled_len = if tag == Tag::LongString { 0 } else { UNPOLLED_LEN };
        Quicksort::run(Self { payloads, key, unpolled_len }, len, Pace::new(state))
    }
}

impl<K: Ord, F: Fn(u64) -> K> Sequence for Payloads<'_, F> {
    #[inline(always)]
    fn less(&mut self, left: usize, right: usize) -> Result<bool> {
        Ok((self.key)(self.payloads[left]) < (self.key)(self.payloads[right]))
    }

    #[inline(always)]
    fn swap(&mut self, left: usize, right: usize) -> Result<()> {
        self.payloads.swap(left, right);
        Ok(())
    }

    fn sort_directly(&mut self, first: usize, last: usize) -> bool {
        let is_short = last - first < self.unpolled_len;
        if is_short {
            self.payloads[first..=last].sort_unstable_by_key(|&bits| (self.key)(bits));
        }
        is_short
    }
}
