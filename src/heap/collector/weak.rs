//! Weak tables and ephemerons.
//!
//! They are scanned only in the atomic step, listed there, and cleared once marking is over.
//! Strings count as values rather than objects, and are never removed.

use super::Phase;
use super::list::WorkList;
use crate::heap::{Event, Gc, Header, Heap, Kind, Table, Tag, Value, color};

/// Calls `keep` with each key and value, and removes the entries for which it fails.
fn retain(table: Gc<Table>, mut keep: impl FnMut(Value, Value) -> bool) {
    let array = table.array();
    for index in 0..array.capacity() {
        if array.get(index).is_some_and(|value| !keep(Value::integer(0), value)) {
            array.set(index, Value::NIL);
        }
    }
    for (index, key) in table.shape().keys().iter().enumerate() {
        if !keep(key.short_value(), table.slot(index).get()) {
            table.slot(index).set_tag(Tag::Nil);
        }
    }
    for entry in table.dictionary().map_or(&[][..], |dictionary| dictionary.entries()) {
        let (key, value) = entry.pair();
        if value.is_nil() || !keep(key, value) {
            entry.bury();
        }
    }
}

/// Calls `visit` with each key and value.
fn for_each(table: Gc<Table>, mut visit: impl FnMut(Value, Value)) {
    retain(table, |key, value| {
        visit(key, value);
        true
    });
}

/// Sorts in place, in a small part of the code that the standard library's sort takes.
fn heap_sort<T>(items: &mut [T], key: impl Fn(&T) -> usize) {
    let sink = |heap: &mut [T], mut parent: usize| {
        let end = heap.len();
        while let Some(child) =
            (2 * parent + 1..end.min(2 * parent + 3)).max_by_key(|&child| key(&heap[child]))
            && key(&heap[child]) > key(&heap[parent])
        {
            heap.swap(parent, child);
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sink(items, parent));
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sink(&mut items[..end], 0);
    }
}

impl Heap {
    /// Whether a weak reference to `value` stays. A string is marked, so that it can.
    fn survives(&self, value: Value) -> bool {
        if value.as_string().is_some() {
            self.mark(value);
        }
        value.as_object().is_none_or(|object| !object.is_white())
    }

    /// Deals with a table if it is weak, and tells whether it did.
    #[inline(never)]
    pub(super) fn scan_weak(&self, table: Gc<Table>) -> bool {
        let collector = &self.collector;
        let mode = self.metamethod(table.into(), Event::Mode).as_short_string();
        let mode = mode.map_or(&[][..], |mode| mode.c_str().to_bytes());
        let (weak_keys, weak_values) = (mode.contains(&b'k'), mode.contains(&b'v'));
        let list = match (weak_keys, weak_values) {
            (false, false) => return false,
            (false, true) => &collector.weak_values,
            (true, false) => &collector.ephemerons,
            (true, true) => &collector.all_weak,
        };
        if collector.phase.get() != Phase::Atomic {
            table.base.header.color.set(color::GRAY);
            self.enlist(&collector.again, table.erase());
        } else if !list.push(&self.memory, table) {
            return false;
        } else if !weak_keys {
            for_each(table, |key, _| self.mark(key));
        } else if !weak_values {
            self.scan_ephemeron(table);
        }
        true
    }

    /// Marks the values whose keys are marked, and tells whether any was new.
    fn scan_ephemeron(&self, table: Gc<Table>) -> bool {
        let mut progressed = false;
        for_each(table, |key, value| {
            if self.survives(key) && value.as_object().is_some_and(|object| object.is_white()) {
                self.mark(value);
                progressed = true;
            }
        });
        progressed
    }

    /// Marks until no ephemeron has a marked key with an unmarked value.
    pub(super) fn converge(&self) {
        /// Passes that settle all but long chains.
        const PLAIN_PASSES: usize = 2;
        for pass in 0.. {
            self.propagate_all();
            if pass >= PLAIN_PASSES {
                self.follow_chains();
                self.propagate_all();
            }
            let tables = self.collector.ephemerons.iter_from(0);
            if !tables.fold(false, |progressed, table| self.scan_ephemeron(table) | progressed) {
                return;
            }
        }
    }

    /// Follows chains of ephemerons in one go, where passes would take one for each link:
    /// the waiting entries are sorted by key, and each object is looked up as it is scanned.
    #[cold]
    #[inline(never)]
    fn follow_chains(&self) {
        let mut waiting = WorkList::<(Gc<Header>, Gc<Header>)>::new();
        for table in self.collector.ephemerons.iter_from(0) {
            for_each(table, |key, value| match (key.as_object(), value.as_object()) {
                _ if self.survives(key) => self.mark(value),
                // An entry that there is no room for is left to the next pass.
                (Some(key), Some(value)) if value.is_white() => {
                    waiting.push(&self.memory, (key, value));
                }
                _ => {}
            });
        }
        let entries = waiting.as_mut_slice();
        heap_sort(entries, |(key, _)| key.as_ptr().addr());
        while let Some(object) = self.collector.gray.pop() {
            self.scan_one(object);
            if object.kind != Kind::Shape {
                let first = entries.partition_point(|(key, _)| key.as_ptr() < object.as_ptr());
                let freed = entries[first..].iter().take_while(|(key, _)| *key == object);
                freed.for_each(|&(_, value)| self.mark_object(value));
            }
        }
        waiting.close(&self.memory);
    }

    /// Removes the entries with dead values.
    pub(super) fn clear_weak_values(&self) {
        let lists = [&self.collector.weak_values, &self.collector.all_weak];
        for table in lists.into_iter().flat_map(|list| list.iter_from(0)) {
            retain(table, |_, value| self.survives(value));
        }
    }

    /// Removes the entries with dead keys.
    pub(super) fn clear_weak_keys(&self) {
        let lists = [&self.collector.ephemerons, &self.collector.all_weak];
        for table in lists.into_iter().flat_map(|list| list.iter_from(0)) {
            retain(table, |key, _| self.survives(key));
        }
    }

    pub(super) fn forget_weak_tables(&self) {
        let collector = &self.collector;
        let lists = [&collector.weak_values, &collector.ephemerons, &collector.all_weak];
        lists.into_iter().for_each(WorkList::clear);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn heap_sort_sorts() {
        for count in 0..40 {
            let mut items: Vec<usize> = (0..count).map(|index| index * 17 % 11).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            super::heap_sort(&mut items, |&item| item);
            assert_eq!(items, expected);
        }
    }
}
