//! Tables.
//!
//! The keys from 1 to some capacity are in the [`array`]. For the other keys a table has one of
//! two forms:
//!
//! - A **record** has only short strings that the program spelt out. Its [`Shape`] maps them to
//!   slots, which start in the table's own cell. Every table begins as an empty record.
//! - A **[`dictionary`]** is a hash table of any keys. A record becomes one, for good, on getting
//!   a key that is computed, or not a short string, or one too many.
//!
//! Storing nil leaves the key in place in both forms, so a traversal can go on from it.

pub mod array;
pub mod dictionary;
mod growth;
mod length;
mod stride;

use super::MAX_SHORT_LENGTH;
use super::{Event, Finalizable, Gc, Header, Heap, Kind, Shape, Slot, Str, Tag, Value};
use crate::memory::OutOfMemory;
use crate::number;
use crate::version::runtime;
use array::Array;
use dictionary::Dictionary;
use std::cell::Cell;
use std::ptr::NonNull;

/// `header.word` is a record's capacity in slots, or a dictionary's mask.
#[repr(C)]
pub struct Table {
    pub(crate) base: Finalizable,
    pub(crate) shape: Cell<Gc<Shape>>,
    /// A record's slots, as many of them initialised as its shape has keys; or a [`Dictionary`].
    pub(crate) fields: Cell<Slot>,
    pub(crate) array: Cell<NonNull<u64>>,
    pub(crate) array_capacity: Cell<u32>,
    /// Where the length was last found. Never above the capacity.
    pub(crate) length_hint: Cell<u32>,
}

/// Flags: the part is a block of its own, rather than absent or in the table's cell.
const OWNS_FIELDS: u8 = 2;
const OWNS_ARRAY: u8 = 4;

/// Why a store failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoreError {
    NilKey,
    NanKey,
    /// The table would have more entries than it can count.
    Overflow,
    OutOfMemory,
}

impl From<OutOfMemory> for StoreError {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

/// How much of a new record lies in its own cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InlineSizes {
    pub slots: u8,
    pub items: u8,
}

impl InlineSizes {
    const LARGEST_CELL: usize = 512;

    /// The sizes for a record with room for `slots` fields and `items` array items, if it is small.
    pub fn new(slots: usize, items: usize) -> Option<Self> {
        let sizes = Self { slots: slots.try_into().ok()?, items: items.try_into().ok()? };
        (items <= 16 && sizes.cell_size() <= Self::LARGEST_CELL).then_some(sizes)
    }

    /// The bytes before the array.
    #[inline(always)]
    pub fn array_offset(self) -> usize {
        size_of::<Table>() + usize::from(self.slots) * size_of::<Value>()
    }

    /// The tags are padded to whole words, so that they can be cleared as such.
    #[inline(always)]
    pub fn cell_size(self) -> usize {
        self.array_offset() + Array::size(self.items.into()).next_multiple_of(8)
    }
}

impl Heap {
    /// # Safety
    /// `cell` was just allocated, for `sizes`; `shape` has no more keys than there are slots.
    #[inline(always)]
    unsafe fn create_record(
        &self,
        cell: NonNull<u8>,
        shape: Gc<Shape>,
        sizes: InlineSizes,
    ) -> Gc<Table> {
        let items = usize::from(sizes.items);
        // SAFETY: the cell has room for the table, its slots and its array.
        unsafe {
            let fields = Slot::new(cell.add(size_of::<Table>()).as_ptr().cast());
            let array = cell.add(sizes.array_offset()).cast::<u64>();
            let table = Table {
                base: Finalizable::new(Header::new(
                    Kind::Table,
                    self.white.get(),
                    sizes.slots.into(),
                )),
                shape: Cell::new(shape),
                fields: Cell::new(fields),
                array: Cell::new(array),
                array_capacity: Cell::new(items as u32),
                length_hint: Cell::new(runtime::first_length_hint(items) as u32),
            };
            fields.until(fields.above(shape.keys().len())).for_each(|slot| slot.set(Value::NIL));
            if items > 0 {
                array.add(items).write(0);
                array.add(items + (items - 1) / 8).write(0);
            }
            Gc::create(cell, table)
        }
    }

    /// A record of a reachable `shape`, with every field nil, that is wholly in one cell.
    #[inline(always)]
    pub fn new_record(
        &self,
        shape: Gc<Shape>,
        sizes: InlineSizes,
    ) -> Result<Gc<Table>, OutOfMemory> {
        assert!(shape.keys().len() <= sizes.slots.into());
        let cell = self.allocate(sizes.cell_size())?;
        // SAFETY: the cell is new, and the sizes were checked.
        Ok(unsafe { self.create_record(cell, shape, sizes) })
    }

    /// Like [`Heap::new_record`], if a free cell is at hand.
    ///
    /// # Safety
    /// `shape` has no more keys than there are slots.
    #[inline(always)]
    pub unsafe fn new_record_quickly(
        &self,
        shape: Gc<Shape>,
        sizes: InlineSizes,
    ) -> Option<Gc<Table>> {
        let cell = self.allocate_quickly(sizes.cell_size())?;
        // SAFETY: the cell is new, and the caller checked the sizes.
        Some(unsafe { self.create_record(cell, shape, sizes) })
    }

    /// An empty table with room for `items` in its array and for `others` computed keys.
    #[inline]
    pub fn new_table(&self, items: usize, others: usize) -> Result<Gc<Table>, StoreError> {
        let none = InlineSizes { slots: 0, items: 0 };
        let sizes = InlineSizes::new(0, items).unwrap_or(none);
        let table = self.new_record(self.empty_shape(), sizes)?;
        if others > 0 || usize::from(sizes.items) < items {
            self.pinning(table.into(), || table.resize(self, items, others))?;
            table.length_hint.set(runtime::first_length_hint(items) as u32);
        }
        Ok(table)
    }
}

impl Table {
    #[inline(always)]
    pub fn metatable(&self) -> Option<Gc<Table>> {
        self.base.metatable.get()
    }

    #[inline(always)]
    pub fn shape(&self) -> Gc<Shape> {
        self.shape.get()
    }

    /// The array part, valid until the table next gains a key.
    #[inline(always)]
    pub fn array(&self) -> Array {
        // SAFETY: these two fields describe the table's array.
        unsafe { Array::new(self.array.get(), self.array_capacity.get() as usize) }
    }

    #[inline(always)]
    pub(crate) fn dictionary(&self) -> Option<Dictionary> {
        // SAFETY: with this shape, these two fields describe a dictionary.
        (self.shape().is_dictionary())
            .then(|| unsafe { Dictionary::new(self.fields.get(), self.base.header.word.get()) })
    }

    /// A record's slot.
    #[inline(always)]
    pub(crate) fn slot(&self, index: usize) -> Slot {
        self.fields.get().above(index)
    }

    /// Whether a record can take another field without allocating.
    #[inline(always)]
    pub(crate) fn has_spare_slot(&self) -> bool {
        self.shape().keys().len() < self.base.header.word.get() as usize
    }

    /// Where the value of a short string is, if the table has the key. The value may be nil.
    #[inline(always)]
    pub(crate) fn find_short(&self, key: Str) -> Option<Slot> {
        match self.dictionary() {
            Some(dictionary) => dictionary.find_short(key),
            None => self.shape().slot_of(key).map(|index| self.slot(index)),
        }
    }

    /// The value of a short string.
    #[inline(always)]
    pub fn get_short(&self, key: Str) -> Value {
        self.find_short(key).map_or(Value::NIL, Slot::get)
    }

    #[inline(always)]
    pub fn get_integer(&self, heap: &Heap, key: i64) -> Value {
        match self.array().get((key as usize).wrapping_sub(1)) {
            Some(value) => value,
            None => self.get_hashed(heap, Value::integer(key)),
        }
    }

    /// The value of any key, without metamethods.
    #[inline]
    pub fn get(&self, heap: &Heap, key: Value) -> Value {
        if let Some(key) = key.as_short_string() {
            self.get_short(key)
        } else if let Some(key) = key.as_integer() {
            self.get_integer(heap, key)
        } else if key.tag > Tag::LongString {
            self.get_hashed(heap, key)
        } else {
            self.get_unusual(heap, key)
        }
    }

    #[inline(never)]
    fn get_hashed(&self, heap: &Heap, key: Value) -> Value {
        let slot = self.dictionary().and_then(|dictionary| dictionary.find(heap, key));
        slot.map_or(Value::NIL, Slot::get)
    }

    #[inline(never)]
    fn get_unusual(&self, heap: &Heap, key: Value) -> Value {
        let key = canonical(heap, key);
        match key.tag {
            Tag::Nil => Value::NIL,
            Tag::Integer | Tag::ShortString => self.get(heap, key),
            _ => self.get_hashed(heap, key),
        }
    }

    /// Whether the table may have the event's name as a key. If not, it certainly has not.
    #[inline(always)]
    pub fn may_have(&self, event: Event) -> bool {
        self.shape().events & event.bit() != 0
            && self.dictionary().is_none_or(|dictionary| dictionary.events() & event.bit() != 0)
    }

    /// What this table, as a metatable, has for an event; or nil.
    #[inline(always)]
    pub fn metamethod(&self, heap: &Heap, event: Event) -> Value {
        let index_slot = usize::from(self.shape().index_slot);
        if event == Event::Index && index_slot != 0 {
            self.slot(index_slot - 1).get()
        } else if self.may_have(event) {
            self.get_short(heap.event_name(event))
        } else {
            Value::NIL
        }
    }

    /// Whether this table's metatable certainly has nothing for the event.
    #[inline(always)]
    pub fn lacks(&self, event: Event) -> bool {
        self.metatable().is_none_or(|metatable| !metatable.may_have(event))
    }

    /// The entry at or after `position` whose value is not nil, and the position after it.
    /// Positions count the array first, then the other keys in the order they were added.
    #[inline(always)]
    pub fn entry_from(&self, mut position: usize) -> Option<(Value, Value, usize)> {
        let array = self.array();
        while let Some(value) = array.get(position) {
            position += 1;
            if !value.is_nil() {
                return Some((Value::integer(position as i64), value, position));
            }
        }
        let mut index = position - array.capacity();
        if let Some(dictionary) = self.dictionary() {
            loop {
                let (key, value) = dictionary.entries().get(index)?.pair();
                index += 1;
                if !value.is_nil() {
                    return Some((key, value, array.capacity() + index));
                }
            }
        }
        loop {
            let (key, value) = (self.shape().keys().get(index)?, self.slot(index).get());
            index += 1;
            if !value.is_nil() {
                return Some((key.short_value(), value, array.capacity() + index));
            }
        }
    }

    /// The position after that of `key`, 0 for nil, or `None` if the table has no such key.
    pub fn position_after(&self, heap: &Heap, key: Value) -> Option<usize> {
        let (key, capacity) = (canonical(heap, key), self.array().capacity());
        if key.is_nil() {
            return Some(0);
        } else if let Some(index) = key.as_integer()
            && (1..=capacity as i64).contains(&index)
        {
            return Some(index as usize);
        }
        let index = match self.dictionary() {
            Some(dictionary) => dictionary.position_of(heap, key),
            None => self.shape().slot_of(key.as_short_string()?),
        };
        Some(capacity + index? + 1)
    }
}

/// The form in which a key is stored: a float with an integer value is that integer, a boolean has
/// no payload, and an external string of short length is its interned twin, if there is one.
#[inline]
fn canonical(heap: &Heap, key: Value) -> Value {
    match key.tag {
        Tag::Float => key.as_float().and_then(number::float_to_integer).map_or(key, Value::integer),
        Tag::False | Tag::True => Value { bits: 0, tag: key.tag },
        Tag::LongString => (key.as_string())
            .filter(|string| string.len() <= MAX_SHORT_LENGTH)
            .and_then(|string| heap.find_interned(string.bytes()))
            .map_or(key, Value::from),
        _ => key,
    }
}

/// Stores, all without metamethods. The table, the key and the value must be reachable.
impl Gc<Table> {
    #[inline(always)]
    pub(crate) fn store(self, heap: &Heap, slot: Slot, value: Value) {
        slot.set(value);
        heap.barrier(self.erase(), value);
    }

    /// Stores in the array, counting from zero, and tells whether `index` is within it.
    #[inline(always)]
    pub fn set_item(self, heap: &Heap, index: usize, value: Value) -> bool {
        let stored = self.array().set(index, value);
        heap.barrier(self.erase(), value);
        stored
    }

    #[inline(always)]
    pub fn set_integer(self, heap: &Heap, key: i64, value: Value) -> Result<(), StoreError> {
        if self.set_item(heap, (key as usize).wrapping_sub(1), value) {
            return Ok(());
        }
        self.set_hashed(heap, Value::integer(key), value)
    }

    #[inline]
    pub fn set(self, heap: &Heap, key: Value, value: Value) -> Result<(), StoreError> {
        if let Some(name) = key.as_short_string() {
            match self.find_short(name) {
                Some(slot) => self.store(heap, slot, value),
                None => self.insert(heap, key, value)?,
            }
            Ok(())
        } else if let Some(key) = key.as_integer() {
            self.set_integer(heap, key, value)
        } else if key.tag > Tag::LongString {
            self.set_hashed(heap, key, value)
        } else {
            self.set_unusual(heap, key, value)
        }
    }

    /// Stores under a short string that the program spelt out, which lets a record stay one.
    #[inline]
    pub fn set_field(self, heap: &Heap, key: Str, value: Value) -> Result<(), StoreError> {
        match self.find_short(key) {
            Some(slot) => self.store(heap, slot, value),
            None => self.insert_field(heap, key, value)?,
        }
        Ok(())
    }

    #[inline(never)]
    fn set_hashed(self, heap: &Heap, key: Value, value: Value) -> Result<(), StoreError> {
        let Some(dictionary) = self.dictionary() else { return self.insert(heap, key, value) };
        match dictionary.find(heap, key) {
            Some(slot) => self.store(heap, slot, value),
            None if dictionary.is_full()
                || value.is_nil()
                || key.bits == self.array().capacity() as u64 + 1 =>
            {
                self.insert(heap, key, value)?
            }
            None => self.add_entry(heap, dictionary, key, value),
        }
        Ok(())
    }

    #[inline(never)]
    fn set_unusual(self, heap: &Heap, key: Value, value: Value) -> Result<(), StoreError> {
        if let Some(string) = key.as_string().filter(|string| string.len() <= MAX_SHORT_LENGTH) {
            let twin = heap.string(string.bytes())?.into();
            return heap.pinning(twin, || self.set(heap, twin, value));
        }
        let key = canonical(heap, key);
        match key.tag {
            Tag::Nil => Err(StoreError::NilKey),
            Tag::Float if key.as_float().is_some_and(f64::is_nan) => Err(StoreError::NanKey),
            Tag::Integer => self.set_integer(heap, key.bits as i64, value),
            _ => self.set_hashed(heap, key, value),
        }
    }

    /// Frees the parts outside the cell.
    ///
    /// # Safety
    /// The table is not used again.
    #[inline(always)]
    pub(super) unsafe fn release(self, heap: &Heap) {
        #[inline(never)]
        unsafe fn release_parts(table: Gc<Table>, heap: &Heap) {
            // SAFETY: the caller gives the table up.
            unsafe {
                table.release_fields(heap);
                table.release_array(heap);
            }
        }
        if self.base.header.has(OWNS_FIELDS | OWNS_ARRAY) {
            // SAFETY: as above.
            unsafe { release_parts(self, heap) };
        }
    }

    /// # Safety
    /// The fields are replaced, or the table is not used again.
    #[inline(always)]
    unsafe fn release_fields(self, heap: &Heap) {
        if !self.base.header.has(OWNS_FIELDS) {
            return;
        }
        // A dead table's shape may be freed already, so only its address is looked at.
        let word = self.base.header.word.get();
        // SAFETY: the flag says that the fields are a block, of the size that the form implies.
        unsafe {
            if self.shape() == heap.dictionary_shape() {
                Dictionary::new(self.fields.get(), word).free(heap);
            } else {
                heap.free_block(
                    self.fields.get().as_ptr().cast(),
                    word as usize * size_of::<Value>(),
                );
            }
        }
    }

    /// # Safety
    /// The array is replaced, or the table is not used again.
    #[inline(always)]
    unsafe fn release_array(self, heap: &Heap) {
        if self.base.header.has(OWNS_ARRAY) {
            let size = Array::size(self.array().capacity());
            // SAFETY: the flag says that the array is a block.
            unsafe { heap.free_block(self.array.get().as_ptr().cast(), size) };
        }
    }
}
