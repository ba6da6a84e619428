//! The stack, as a native function sees it: its values are numbered from 1, as in the C API.
//!
//! A native function starts with room for [`State::NATIVE_SLOTS`] more values, and must
//! [`State::reserve`] any beyond. Anything that allocates or calls may move the stack.

use super::{Result, Signal, State};
use crate::heap::{Gc, NativeClosure, Slot, StoreError, Str, Table, Value};
use crate::version::STRESS;
use crate::version::runtime::MAX_STACK;

/// Slots granted beyond the maximum, for handling the error that reaching it causes.
const OVERFLOW_SLOTS: usize = 200;

impl State {
    #[inline(always)]
    pub(crate) fn base(&self) -> Slot {
        self.frame().base.get()
    }

    /// How many values the current function has.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.top.get().since(self.base())
    }

    /// The current function's values. The slice must not be kept across a change of the stack.
    #[inline(always)]
    pub fn values<'a>(&self) -> &'a [Value] {
        self.base().values(self.count())
    }

    /// The top `count` values, as [`State::values`] gives them.
    #[inline(always)]
    pub fn top_values<'a>(&self, count: usize) -> &'a [Value] {
        debug_assert!(count <= self.count());
        self.top.get().below(count).values(count)
    }

    /// The value numbered `number`, if there is one.
    #[inline(always)]
    pub fn argument(&self, number: usize) -> Option<Value> {
        debug_assert!(number > 0);
        let slot = self.base().above(number - 1);
        (slot < self.top.get()).then(|| slot.get())
    }

    /// The value numbered `number`, or nil.
    #[inline(always)]
    pub fn get(&self, number: usize) -> Value {
        self.argument(number).unwrap_or(Value::NIL)
    }

    /// Replaces the value numbered `number`, which exists.
    #[inline(always)]
    pub fn set(&self, number: usize, value: impl Into<Value>) {
        debug_assert!((1..=self.count()).contains(&number));
        self.base().above(number - 1).set(value.into());
    }

    /// The value `depth` places below the top one.
    #[inline(always)]
    pub fn peek(&self, depth: usize) -> Value {
        self.top.get().below(depth + 1).get()
    }

    /// Replaces the value `depth` places below the top one.
    #[inline(always)]
    pub fn poke(&self, depth: usize, value: impl Into<Value>) {
        self.top.get().below(depth + 1).set(value.into());
    }

    #[inline(always)]
    pub fn push(&self, value: impl Into<Value>) {
        let top = self.top.get();
        debug_assert!(top < self.stack_limit.get().above(Self::SPARE_SLOTS));
        top.set(value.into());
        self.top.set(top.above(1));
    }

    #[inline(always)]
    pub fn pop(&self) -> Value {
        self.discard(1);
        self.top.get().get()
    }

    /// Pops `count` values, none of which is to be closed.
    #[inline(always)]
    pub fn discard(&self, count: usize) {
        self.top.set(self.top.get().below(count));
    }

    /// Pops values, none of which is to be closed, or pushes nils, until there are `count`.
    #[inline]
    pub fn set_count(&self, count: usize) {
        self.set_top(self.base().above(count));
    }

    #[inline(always)]
    pub(crate) fn set_top(&self, top: Slot) {
        self.top.replace(top).until(top).for_each(|slot| slot.set(Value::NIL));
    }

    /// Moves the top value down to be number `number`, shifting up those from there on.
    #[inline]
    pub fn insert(&self, number: usize) {
        let (target, mut slot) = (self.base().above(number - 1), self.top.get().below(1));
        let value = slot.get();
        while slot > target {
            slot.set(slot.below(1).get());
            slot = slot.below(1);
        }
        slot.set(value);
    }

    /// Removes the value numbered `number`, shifting down those above.
    #[inline]
    pub fn remove(&self, number: usize) {
        let slot = self.base().above(number - 1);
        slot.above(1).copy_to(slot, self.count() - number);
        self.discard(1);
    }

    /// Rotates the values from `number` on by `places` towards the top, or away if negative.
    #[inline]
    pub fn rotate(&self, number: usize, places: isize) {
        let (first, top) = (self.base().above(number - 1), self.top.get());
        let reverse = |mut low: Slot, end: Slot| {
            let mut high = end.below(1);
            while low < high {
                let value = low.get();
                low.set(high.get());
                high.set(value);
                (low, high) = (low.above(1), high.below(1));
            }
        };
        let distance = places.unsigned_abs();
        let split = if places >= 0 { top.below(distance) } else { first.above(distance) };
        reverse(first, split);
        reverse(split, top);
        reverse(first, top);
    }

    /// Pops `count` values and pushes them on another thread of the state, which has room.
    #[inline]
    pub fn move_to(&self, other: &Self, count: usize) {
        self.discard(count);
        self.top.get().copy_to(other.top.get(), count);
        other.top.set(other.top.get().above(count));
    }

    /// The running function, if it is a native one with upvalues.
    #[inline(always)]
    pub fn native_closure(&self) -> Option<Gc<NativeClosure>> {
        self.frame().function().as_native_closure()
    }

    /// The running native function's upvalue at `index`, counted from zero; or nil.
    #[inline(always)]
    pub fn upvalue(&self, index: usize) -> Value {
        self.native_closure().and_then(|closure| closure.upvalue(index)).unwrap_or(Value::NIL)
    }

    /// Pushes a string.
    #[inline]
    pub fn push_string(&self, bytes: impl AsRef<[u8]>) -> Result<Str> {
        let string = self.heap().string(bytes.as_ref())?;
        self.push(string);
        Ok(string)
    }

    /// Pushes a new table with room for `items` in its array and for `others` further keys.
    #[inline]
    pub fn push_table(&self, items: usize, others: usize) -> Result<Gc<Table>> {
        let table = self.stored(self.heap().new_table(items, others))?;
        self.push(table);
        Ok(table)
    }

    /// Turns the failure of a raw store into an error.
    #[inline(always)]
    pub fn stored<T>(&self, result: std::result::Result<T, StoreError>) -> Result<T> {
        result.map_err(|error| self.store_error(error))
    }

    /// Makes room for `count` more values, and tells whether it could. It never raises.
    #[inline]
    pub fn reserve(&self, count: usize) -> bool {
        let has_room = self.has_room(count) || self.try_to_grow(count);
        let frame = self.frame();
        if has_room && !frame.is_lua() {
            frame.extent.set(frame.extent.get().max((self.count() + count) as u32));
        }
        has_room
    }

    #[inline(always)]
    fn has_room(&self, count: usize) -> bool {
        count < MAX_STACK && self.top.get().above(count) <= self.stack_limit.get()
    }

    /// The size to grow to for `count` more values, unless that exceeds the maximum.
    fn grown_size(&self, count: usize) -> Option<usize> {
        let needed = self.top.get().since(self.stack.get()).saturating_add(count);
        (needed <= MAX_STACK).then(|| needed.max(self.stack_size() / 2 * 3).min(MAX_STACK))
    }

    #[cold]
    fn try_to_grow(&self, count: usize) -> bool {
        self.grown_size(count).is_some_and(|size| self.resize_stack(size).is_ok())
    }

    /// Makes room for `count` more values, or raises "stack overflow".
    /// The room is not recorded in the frame, so it lasts only until the next collection.
    #[inline(always)]
    pub(crate) fn ensure(&self, count: usize) -> Result<()> {
        if STRESS && self.heap().collector.stress.get().stack && self.stack_size() < 10_000 {
            self.move_stack();
        }
        if self.has_room(count) { Ok(()) } else { self.grow(count) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&self, count: usize) -> Result<()> {
        if self.stack_size() > MAX_STACK {
            return Err(self.handler_error());
        }
        let size = self.grown_size(count);
        self.resize_stack(size.unwrap_or(MAX_STACK + OVERFLOW_SLOTS))?;
        size.map(drop).ok_or_else(|| self.runtime_error(crate::parts!["stack overflow"]))
    }

    /// Takes back the slots granted for handling a stack overflow, once they are not needed.
    pub(super) fn recover_from_overflow(&self) {
        if self.stack_size() > MAX_STACK {
            let in_use = self.stack_in_use();
            if in_use <= MAX_STACK {
                let _ = self.resize_stack((in_use * 2).clamp(Self::FIRST_STACK_SIZE, MAX_STACK));
            }
        } else if self.error.get() == super::Status::MemoryError {
            // The stack may be what took the memory, and an emergency collection cannot move it.
            self.shrink();
        }
    }

    /// A slot's place in the stack, which stays the same when the stack moves.
    #[inline(always)]
    pub(crate) fn place_of(&self, slot: Slot) -> u32 {
        slot.since(self.stack.get()) as u32
    }

    #[inline(always)]
    pub(crate) fn slot_at(&self, place: u32) -> Slot {
        self.stack.get().above(place as usize)
    }

    /// Makes the error value the top of the stack, where [`Signal::Memory`] has pushed none.
    pub(super) fn settle(&self, signal: Signal) -> super::Status {
        if signal == Signal::Memory {
            self.cover_registers();
            self.push(self.heap().memory_message());
            self.error.set(super::Status::MemoryError);
        }
        self.error.get()
    }

    /// Makes the top clear the registers of the current frame, if that is a Lua frame.
    #[inline]
    pub(super) fn cover_registers(&self) {
        if self.frame().is_lua() {
            self.top.set(self.top.get().max(self.frame().limit()));
        }
    }
}
