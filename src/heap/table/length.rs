//! The length of a table: any index that has a value while the next has none.
//!
//! Which border a table with holes gives is unspecified, but programs come to depend on it for
//! constructors, so the search starts and proceeds as the version's reference is seen to.

use super::Table;
use super::dictionary::Dictionary;
use crate::heap::{Heap, Tag};
use crate::version::runtime::{LENGTH_PREFERS_FULL_ARRAY, LENGTH_SEARCH_REACH};

/// A border between `present`, which is zero or has a value, and `absent`, which has none.
fn bisect(mut present: u64, mut absent: u64, has_value: impl Fn(u64) -> bool) -> u64 {
    while absent - present > 1 {
        let middle = present + (absent - present) / 2;
        *(if has_value(middle) { &mut present } else { &mut absent }) = middle;
    }
    present
}

impl Table {
    /// The length, without metamethods.
    #[inline(always)]
    pub fn length(&self, heap: &Heap) -> u64 {
        self.length_near_hint().unwrap_or_else(|| self.search_length(heap))
    }

    /// The length, if it is what it was last time, or one more or less.
    #[inline(always)]
    pub(crate) fn length_near_hint(&self) -> Option<u64> {
        let tags = self.array().tags();
        let mut hint = self.length_hint.get() as usize;
        if tags.get(hint.wrapping_sub(1)) == Some(&Tag::Nil) {
            hint -= 1;
            if tags.get(hint.wrapping_sub(1)) == Some(&Tag::Nil) {
                return None;
            }
        } else if tags.get(hint).is_some_and(|&tag| tag != Tag::Nil) {
            hint += 1;
        }
        match tags.get(hint) {
            Some(Tag::Nil) => {}
            None if !self.shape().is_dictionary() => {}
            _ => return None,
        }
        self.length_hint.set(hint as u32);
        Some(hint as u64)
    }

    #[inline(never)]
    fn search_length(&self, heap: &Heap) -> u64 {
        let border = self.search_array();
        self.length_hint.set(border as u32);
        if border < self.array().capacity() as u64
            || !self.dictionary().is_some_and(Dictionary::has_indices)
        {
            return border;
        }
        let has_value = |index| !self.get_integer(heap, index as i64).is_nil();
        let (mut present, mut absent) = (border, border + 1);
        while has_value(absent) {
            // Only a table made to defeat doubling gets this far; it has few keys, so walk them.
            if absent > i64::MAX as u64 / 2 {
                return (border..).find(|&index| !has_value(index + 1)).unwrap_or(border);
            }
            (present, absent) = (absent, absent * 2);
        }
        bisect(present, absent, has_value)
    }

    /// A border within the array, or its capacity if the search leads to a last item.
    fn search_array(&self) -> u64 {
        let tags = self.array().tags();
        let capacity = tags.len() as u64;
        let has_value = |index: u64| index == 0 || tags[index as usize - 1] != Tag::Nil;
        let start = u64::from(self.length_hint.get()).max(1).min(capacity);
        if !has_value(start) {
            let nearby = (start.saturating_sub(LENGTH_SEARCH_REACH)..start).rev();
            let absent = if LENGTH_PREFERS_FULL_ARRAY {
                start
            } else {
                start.saturating_sub(LENGTH_SEARCH_REACH)
            };
            return nearby
                .into_iter()
                .find(|&index| has_value(index))
                .unwrap_or_else(|| bisect(0, absent, has_value));
        } else if LENGTH_PREFERS_FULL_ARRAY && has_value(capacity) {
            return capacity;
        }
        let end = capacity.min(start + LENGTH_SEARCH_REACH);
        (start..end).find(|&index| !has_value(index + 1)).unwrap_or_else(|| {
            if has_value(capacity) { capacity } else { bisect(end, capacity, has_value) }
        })
    }
}
