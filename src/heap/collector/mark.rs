//! Marking: finding what is reachable. Work is counted in values looked at.

use super::list::WorkList;
use super::{Mode, Phase};
use crate::heap::table::array::Array;
use crate::heap::{
    Event, Gc, Header, Heap, Kind, LuaClosure, Member, NativeClosure, Proto, Shape, Slot, State,
    Str, Table, Tag, Upvalue, Userdata, Value, color,
};
use std::cell::Cell;
use std::ops::Range;

/// The most entries of one table that are scanned in one go.
pub(super) const SCAN_LIMIT: usize = 1024;

/// The number of positions in a table, whether they hold anything or not.
#[inline(always)]
pub(super) fn table_size(table: Gc<Table>) -> usize {
    let others = table.dictionary().map_or(table.shape().keys().len(), |d| d.entries().len());
    table.array().capacity() + others
}

/// Calls `visit` with everything that an object refers to, but for a table's entries and a
/// thread's contents.
#[inline(always)]
pub(super) fn for_each_reference(object: Gc<Header>, mut visit: impl FnMut(Gc<Header>)) {
    // SAFETY: each cast follows the kind.
    unsafe {
        match object.kind {
            Kind::Proto => {
                let proto = object.cast::<Proto>();
                proto.function.for_each_text(|text| visit(text.0.erase()));
                proto.function.children.iter().for_each(|child| visit(child.erase()));
                proto.anchors().iter().for_each(|&anchor| visit(anchor));
            }
            Kind::Table => for_each_table_reference(object.cast(), visit),
            Kind::LuaClosure => {
                let closure = object.cast::<LuaClosure>();
                visit(closure.proto.erase());
                for cell in closure.upvalue_cells() {
                    if let Some(upvalue) = cell.get() {
                        visit(upvalue.erase());
                    }
                }
            }
            Kind::Upvalue => object.cast::<Upvalue>().get().as_object().into_iter().for_each(visit),
            Kind::NativeClosure => {
                let cells = object.cast::<NativeClosure>().upvalue_cells();
                cells.iter().filter_map(|cell| cell.get().as_object()).for_each(visit);
            }
            Kind::Userdata => {
                let userdata = object.cast::<Userdata>();
                userdata.metatable().map(Gc::erase).into_iter().for_each(&mut visit);
                userdata
                    .user_values()
                    .iter()
                    .filter_map(|cell| cell.get().as_object())
                    .for_each(visit);
            }
            Kind::Shape => {
                let shape = object.cast::<Shape>();
                shape.keys().last().into_iter().for_each(|key| visit(key.0.erase()));
                shape.parent.map(Gc::erase).into_iter().for_each(visit);
            }
            Kind::Enum => {
                let member = object.cast::<Member>();
                visit(member.family.erase());
                visit(member.name.0.erase());
            }
            Kind::Free | Kind::ShortString | Kind::LongString | Kind::Thread => {}
        }
    }
}

#[inline(always)]
fn for_each_table_reference(table: Gc<Table>, mut visit: impl FnMut(Gc<Header>)) {
    if let Some(metatable) = table.metatable() {
        visit(metatable.erase());
    }
    visit(table.shape().erase());
}

impl Heap {
    #[inline(always)]
    pub(super) fn mark(&self, value: Value) {
        if let Some(object) = value.as_object() {
            self.mark_object(object);
        }
    }

    #[inline(always)]
    pub(super) fn mark_object(&self, object: Gc<Header>) {
        if !object.is_white() {
        } else if matches!(object.kind, Kind::ShortString | Kind::LongString) {
            object.color.set(color::BLACK);
        } else {
            object.color.set(color::GRAY);
            self.enlist(&self.collector.gray, object);
        }
    }

    #[inline(always)]
    pub(super) fn enlist(&self, list: &WorkList<Gc<Header>>, object: Gc<Header>) {
        if !list.push(&self.memory, object) {
            self.collector.overflowed.set(true);
        }
    }

    pub(super) fn mark_roots(&self) {
        let collector = &self.collector;
        self.mark(self.main_thread.get().into());
        self.mark(self.registry.get());
        self.type_metatables.iter().for_each(|metatable| self.mark(metatable.get().into()));
        if self.has_young_byte_string.replace(false) || !collector.is_minor.get() {
            self.mark_strings(&self.fixed_strings);
            self.mark_strings(&self.byte_strings);
        }
        let pinned = &collector.pinned[..collector.pinned_count.get()];
        pinned.iter().for_each(|value| self.mark(value.get()));
        // SAFETY: `holding` borrows the roots for as long as they are set.
        let held = unsafe { &*collector.held.get() };
        held.iter().filter_map(|root| root.get()).for_each(|object| self.mark_object(object));
        self.mark_due();
    }

    fn mark_strings(&self, cells: &[Cell<Option<Str>>]) {
        for cell in cells {
            if let Some(text) = cell.get() {
                text.0.header.color.set(color::BLACK);
            }
        }
    }

    /// Scans gray objects until `budget` is spent, and gives what is left of it if none remain.
    pub(super) fn propagate(&self, mut budget: isize) -> Option<isize> {
        while budget > 0 {
            let work = if let Some(object) = self.collector.gray.pop() {
                self.scan(object)
            } else if let Some((table, position)) = self.collector.scanning.take() {
                self.scan_part(table, position)
            } else {
                return Some(budget);
            };
            budget -= work as isize;
        }
        None
    }

    /// Scans until no object is gray. Only for the atomic step.
    pub(super) fn propagate_all(&self) {
        self.propagate(isize::MAX);
        while self.collector.overflowed.replace(false) {
            self.for_each_object(|object| {
                if object.color.get() == color::GRAY {
                    self.scan_one(object);
                    self.propagate(isize::MAX);
                }
            });
        }
    }

    pub(super) fn for_each_object(&self, mut visit: impl FnMut(Gc<Header>)) {
        self.pages.for_each_object(&mut visit);
        self.shapes.for_each(|shape| visit(shape.erase()));
        self.threads().for_each(|thread| visit(thread.erase()));
    }

    /// Marks all that a gray object refers to. It is for rare work, which one copy of the code serves.
    #[inline(never)]
    pub(super) fn scan_one(&self, object: Gc<Header>) {
        self.scan(object);
    }

    /// Likewise, and gives the work done.
    #[inline(always)]
    fn scan(&self, object: Gc<Header>) -> usize {
        object.color.set(color::BLACK);
        if object.kind == Kind::Table {
            // SAFETY: the kind was checked.
            return 2 + self.scan_table(unsafe { object.cast() });
        }
        let mut work = 1;
        for_each_reference(object, |reference| {
            self.mark_object(reference);
            work += 1;
        });
        if object.kind == Kind::Thread {
            // SAFETY: the kind was checked.
            work += self.scan_thread(unsafe { object.cast() });
        }
        work
    }

    #[inline(always)]
    fn scan_table(&self, table: Gc<Table>) -> usize {
        for_each_table_reference(table, |reference| self.mark_object(reference));
        let (array, fields) = (table.array(), table.shape().keys().len());
        // Fast path: a small record.
        let is_plain = !table.shape().is_dictionary() && table.lacks(Event::Mode);
        if !is_plain || array.capacity() > SCAN_LIMIT {
            return self.scan_any_table(table);
        }
        self.scan_items(array, 0..array.capacity());
        (0..fields).for_each(|index| self.mark(table.slot(index).get()));
        array.capacity() + fields
    }

    #[inline(never)]
    fn scan_any_table(&self, table: Gc<Table>) -> usize {
        let size = table_size(table);
        if !table.lacks(Event::Mode) && self.scan_weak(table) {
            return size;
        }
        if size > SCAN_LIMIT && self.collector.scanning.get().is_none() {
            self.collector.scanning.set(Some((table, 0)));
            return 0;
        }
        self.scan_entries(table, 0, size);
        size
    }

    fn scan_part(&self, table: Gc<Table>, start: usize) -> usize {
        let size = table_size(table);
        let end = size.min(start + SCAN_LIMIT);
        self.scan_entries(table, start.min(end), end);
        self.collector.scanning.set((end < size).then_some((table, end)));
        SCAN_LIMIT
    }

    #[inline(always)]
    fn scan_items(&self, array: Array, indices: Range<usize>) {
        for index in indices {
            self.mark(array.get(index).unwrap_or(Value::NIL));
        }
    }

    /// Marks the keys and values at the positions from `start` up to `end`.
    fn scan_entries(&self, table: Gc<Table>, start: usize, end: usize) {
        let capacity = table.array().capacity();
        self.scan_items(table.array(), start..end.min(capacity));
        let others = start.saturating_sub(capacity)..end.saturating_sub(capacity);
        let Some(dictionary) = table.dictionary() else {
            return others.for_each(|index| self.mark(table.slot(index).get()));
        };
        for entry in &dictionary.entries()[others] {
            let (key, value) = entry.pair();
            if value.is_nil() {
                entry.bury();
            } else {
                self.mark(key);
                self.mark(value);
            }
        }
    }

    #[inline(never)]
    pub(super) fn scan_thread(&self, thread: Gc<State>) -> usize {
        let collector = &self.collector;
        let mut top = thread.top.get();
        // An allocation can fail in the middle of an instruction, when the top means nothing.
        if collector.emergency.get() && thread.frame().is_lua() {
            top = top.max(thread.frame().limit());
        }
        let stack = thread.stack.get();
        for value in stack.until(top).map(Slot::get) {
            let Some(object) = value.as_object().filter(|object| object.is_white()) else {
                continue;
            };
            if object.kind == Kind::LongString && collector.is_minor.get() {
                object.color.set(color::STILL_YOUNG);
            } else {
                self.mark_object(object);
            }
        }
        thread.open_upvalues().for_each(|upvalue| self.mark_object(upvalue.erase()));
        let work = top.since(stack);
        let is_atomic = collector.phase.get() == Phase::Atomic;
        if is_atomic {
            let end = thread.stack_limit.get().above(State::SPARE_SLOTS);
            top.until(end).for_each(|slot| slot.set_tag(Tag::Nil));
        }
        if !collector.emergency.get() && (!is_atomic || collector.mode.get() == Mode::Generational)
        {
            thread.shrink();
        }
        work
    }
}
