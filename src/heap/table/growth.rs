//! Adding keys to tables, and deciding how large their parts should be.
//!
//! Every allocation here may collect, so a table is changed only once the memory is in hand.

use super::array::Array;
use super::dictionary::Dictionary;
use super::{OWNS_ARRAY, OWNS_FIELDS, StoreError, Table};
use crate::heap::{Gc, Heap, Shape, Slot, Str, Value};
use crate::memory::OutOfMemory;
use crate::version::runtime;
use std::ops::Range;

/// The capacity with which a part that grows by itself starts.
const FIRST_CAPACITY: usize = 4;

/// The index in an array that a key would have, if one could be that long.
#[inline]
fn array_index(key: Value) -> Option<usize> {
    let index = (key.as_integer()? as usize).wrapping_sub(1);
    (index < Array::MAX_CAPACITY).then_some(index)
}

impl Gc<Table> {
    /// Adds a short string that the table lacks and the program spelt out.
    pub(crate) fn insert_field(
        self,
        heap: &Heap,
        key: Str,
        value: Value,
    ) -> Result<(), StoreError> {
        if !value.is_nil() && self.dictionary().is_none() && self.make_spare_slot(heap)? {
            let shape = heap.child_shape(self.shape(), key)?;
            if let Some(shape) = shape {
                self.extend_record(heap, shape, value);
                return Ok(());
            }
        }
        self.insert(heap, key.into(), value)
    }

    /// Gives a record with a spare slot the `child` of its shape, and the new field its value.
    #[inline(always)]
    fn extend_record(self, heap: &Heap, child: Gc<Shape>, value: Value) {
        self.shape.set(child);
        heap.object_barrier(self.erase(), child.erase());
        self.store(heap, self.slot(child.keys().len() - 1), value);
    }

    /// Makes room in a record for another field, unless it has as many as a shape can.
    fn make_spare_slot(self, heap: &Heap) -> Result<bool, OutOfMemory> {
        let count = self.shape().keys().len();
        if !self.has_spare_slot() && count < Shape::MAX_KEYS {
            let capacity = (count + 2).next_power_of_two().clamp(FIRST_CAPACITY, Shape::MAX_KEYS);
            let block = heap.allocate_block(capacity * size_of::<Value>())?;
            // SAFETY: the block has room for more slots than are copied, and replaces the old ones.
            unsafe {
                let slots = Slot::new(block.as_ptr().cast());
                self.slot(0).copy_to(slots, count);
                self.release_fields(heap);
                self.fields.set(slots);
            }
            self.base.header.word.set(capacity as u32);
            self.base.header.set(OWNS_FIELDS, true);
        }
        Ok(self.has_spare_slot())
    }

    /// Adds a key in canonical form that the table lacks, and that its array does not cover.
    #[inline(never)]
    pub(crate) fn insert(self, heap: &Heap, key: Value, value: Value) -> Result<(), StoreError> {
        if value.is_nil() {
            return Ok(());
        }
        let index = array_index(key);
        if index == Some(self.array().capacity()) && self.grow_to_append(heap)? {
            return self.set(heap, key, value);
        }
        match self.dictionary() {
            Some(dictionary) if !dictionary.is_full() => {
                self.add_entry(heap, dictionary, key, value);
                return Ok(());
            }
            Some(_) => {}
            // A record stays one if others of its kind have had the same key spelt out.
            None => {
                if let Some(name) = key.as_short_string()
                    && !self.shape().keys().is_empty()
                    && self.has_spare_slot()
                    && let Some(child) = heap.existing_child(self.shape(), name)
                {
                    self.extend_record(heap, child, value);
                    return Ok(());
                }
            }
        }
        self.reorganize(heap, index)?;
        self.set(heap, key, value)
    }

    /// Adds a key to the table's dictionary, which is not full.
    #[inline(always)]
    pub(super) fn add_entry(self, heap: &Heap, dictionary: Dictionary, key: Value, value: Value) {
        dictionary.add(heap, key, value);
        heap.barrier(self.erase(), key);
        heap.barrier(self.erase(), value);
    }

    /// Doubles an array that is mostly full, and tells whether it did.
    pub(crate) fn grow_to_append(self, heap: &Heap) -> Result<bool, StoreError> {
        let array = self.array();
        let capacity = array.capacity();
        if self.dictionary().is_some_and(Dictionary::has_indices) {
            // The keys after this one may be in the dictionary; a sequence belongs in the array.
            let is_worth_counting = self.dictionary().is_some_and(|dictionary| {
                capacity * 8 >= dictionary.entries().len() || dictionary.entries().len() <= 64
            });
            if is_worth_counting && array.count(0..capacity) == capacity {
                self.reorganize(heap, Some(capacity))?;
            }
            return Ok(self.array().capacity() > capacity);
        } else if array.count(0..capacity) * 4 < capacity * 3 {
            return Ok(false);
        }
        let wanted = (capacity + 1).next_power_of_two().max(FIRST_CAPACITY);
        self.resize_array(heap, wanted)?;
        self.length_hint.set(runtime::grown_length_hint(capacity, wanted) as u32);
        Ok(true)
    }

    /// Calls `visit` with each key and value outside the array.
    #[inline(always)]
    fn for_each_field(self, mut visit: impl FnMut(Value, Value)) {
        for (index, key) in self.shape().keys().iter().enumerate() {
            if !self.slot(index).get().is_nil() {
                visit(key.short_value(), self.slot(index).get());
            }
        }
        for entry in self.dictionary().map_or(&[][..], Dictionary::entries) {
            if !entry.slot().get().is_nil() {
                visit(entry.key(), entry.slot().get());
            }
        }
    }

    /// Sizes both parts for the present keys and a new one, which may have an array `index`.
    /// The array becomes the largest power of two that would be more than a third full.
    #[inline(never)]
    fn reorganize(self, heap: &Heap, index: Option<usize>) -> Result<(), StoreError> {
        // `counts[n]` is of the indices that need n bits: an array of 2^n is the first to hold them.
        let mut counts = [0; Array::MAX_CAPACITY.ilog2() as usize + 1];
        let (mut total, mut indices) = (1, 0);
        let mut note = |index: Option<usize>| {
            if let Some(index) = index {
                counts[(usize::BITS - index.leading_zeros()) as usize] += 1;
                indices += 1;
            }
        };
        note(index);
        self.for_each_field(|key, _| {
            note(array_index(key));
            total += 1;
        });
        let array = self.array();
        let (mut items, mut in_array) = (array.capacity(), 0);
        // Without a candidate for the array, it stays as it is and need not be counted.
        if indices > 0 {
            let mut below = 0;
            items = 0;
            for (bits, &count) in counts.iter().enumerate() {
                let (start, end) = ((1 << bits) / 2, 1 << bits);
                if start >= array.capacity() && !runtime::is_dense_enough(total, end) {
                    break;
                }
                let present = array.count(array.capacity().min(start)..array.capacity().min(end));
                total += present;
                below += count + present;
                if count + present > 0 && runtime::is_dense_enough(below, end) {
                    (items, in_array) = (end, below);
                }
            }
        }
        let others = total - in_array;
        // Where entries have been cleared, slack keeps adding and clearing from rebuilding each time.
        let was_full = self.dictionary().is_none_or(|old| old.entries().len() < others);
        let wanted = if was_full {
            others
        } else {
            others + if others < 1024 { others * 2 } else { others / 2 } + 1
        };
        let capacity = if others == 0 { 0 } else { wanted.next_power_of_two().max(FIRST_CAPACITY) };
        self.resize(heap, items, capacity)
    }

    /// Makes the array hold at least the keys from 1 to `items`.
    #[inline]
    pub fn reserve_items(self, heap: &Heap, items: usize) -> Result<(), StoreError> {
        if items <= self.array().capacity() {
            return Ok(());
        }
        match self.dictionary() {
            Some(old) if old.has_indices() => self.resize(heap, items, old.capacity())?,
            // A constructor that ends in a call or in `...` has no array to move.
            _ if self.array().capacity() == 0 && items <= Array::MAX_CAPACITY => {
                self.array.set(heap.allocate_block(Array::size(items))?.cast());
                self.base.header.set(OWNS_ARRAY, true);
                self.array_capacity.set(items as u32);
                self.array().clear_from(0);
                heap.restart_scan(self);
            }
            _ => self.resize_array(heap, items)?,
        }
        self.length_hint.set(runtime::first_length_hint(items) as u32);
        Ok(())
    }

    /// Copies items within the arrays of two tables, or of one. Indices count from zero.
    ///
    /// # Panics
    /// If either range exceeds the capacity of its array.
    #[inline]
    pub fn copy_items(self, heap: &Heap, source: Range<usize>, target: Self, start: usize) {
        let count = source.len();
        self.array().copy_to(source, target.array(), start);
        if target.base.header.is_black() && (self != target || heap.is_scanning(target)) {
            let moved = (start..start + count).filter_map(|index| target.array().get(index));
            moved.for_each(|value| heap.barrier(target.erase(), value));
        }
    }

    /// The payloads of the first `count` items, for putting them in another order.
    ///
    /// # Safety
    /// The items have one tag, and the payloads only change places. Nothing else uses the table
    /// until the last use of the slice.
    pub unsafe fn payloads_to_reorder<'a>(self, heap: &Heap, count: usize) -> &'a mut [u64] {
        assert!(count <= self.array().capacity());
        heap.restart_scan(self);
        // SAFETY: the array has that many payloads, and the caller uses them alone.
        unsafe { std::slice::from_raw_parts_mut(self.array.get().as_ptr(), count) }
    }

    /// Gives the array a new capacity, dropping what no longer fits.
    fn resize_array(self, heap: &Heap, capacity: usize) -> Result<(), StoreError> {
        let old = self.array();
        if capacity > Array::MAX_CAPACITY {
            return Err(StoreError::Overflow);
        }
        let size = Array::size(capacity);
        // SAFETY: the new block has the size for `capacity`, and replaces the old one.
        unsafe {
            if capacity > old.capacity() && self.base.header.has(OWNS_ARRAY) {
                let block = self.array.get().as_ptr().cast();
                let block = heap.resize_block(block, Array::size(old.capacity()), size)?.cast();
                let old_tags = Array::new(block, old.capacity()).first_tag();
                Array::new(block, capacity).first_tag().copy_from(old_tags, old.capacity());
                self.array.set(block);
            } else if capacity > 0 {
                let block = heap.allocate_block(size)?.cast();
                if old.capacity() > 0 {
                    old.copy_to(0..capacity.min(old.capacity()), Array::new(block, capacity), 0);
                }
                self.release_array(heap);
                self.array.set(block);
            } else {
                self.release_array(heap);
            }
        }
        self.base.header.set(OWNS_ARRAY, capacity > 0);
        self.array_capacity.set(capacity as u32);
        self.array().clear_from(capacity.min(old.capacity()));
        self.length_hint.set(runtime::first_length_hint(capacity) as u32);
        heap.restart_scan(self);
        Ok(())
    }

    /// Rebuilds the table with an array of `items` and room for `others` further keys,
    /// which is enough for all that it holds.
    pub(super) fn resize(self, heap: &Heap, items: usize, others: usize) -> Result<(), StoreError> {
        if others > Dictionary::MAX_CAPACITY {
            return Err(StoreError::Overflow);
        }
        let allocate = || Dictionary::allocate(heap, others, self.dictionary());
        let new = if others > 0 { Some(allocate()?) } else { None };
        let old_items = self.array().capacity();
        // Items that no longer fit are noted first. Should a collection then clear one from a weak
        // table, the copy would dangle, so none may run.
        if let Some(new) = new {
            let evicted = (items..old_items).zip(std::iter::repeat(self.array()));
            for (index, value) in evicted.filter_map(|(at, array)| Some((at, array.get(at)?))) {
                if !value.is_nil() {
                    new.add(heap, Value::integer(index as i64 + 1), value);
                }
            }
        }
        let resized = match items.cmp(&old_items) {
            std::cmp::Ordering::Less => heap.without_collecting(|| self.resize_array(heap, items)),
            std::cmp::Ordering::Equal => Ok(()),
            std::cmp::Ordering::Greater => self.resize_array(heap, items),
        };
        if let (Err(_), Some(new)) = (resized, new) {
            // SAFETY: nothing refers to the new dictionary.
            unsafe { new.free(heap) };
        }
        resized?;
        self.for_each_field(
            #[inline(always)]
            |key, value| {
                if !array_index(key).is_some_and(|index| self.array().set(index, value)) {
                    new.expect("there is room for every key").add(heap, key, value);
                }
            },
        );
        // SAFETY: the fields are replaced below.
        unsafe { self.release_fields(heap) };
        let (fields, word) = new.map_or((Slot::DANGLING, 0), Dictionary::parts);
        // A record's keys were kept alive by its shape, which the collector may have passed.
        let keys = self.shape().keys();
        self.shape.set(if new.is_some() { heap.dictionary_shape() } else { heap.empty_shape() });
        self.fields.set(fields);
        self.base.header.word.set(word);
        self.base.header.set(OWNS_FIELDS, new.is_some());
        keys.iter().for_each(|key| heap.barrier(self.erase(), key.short_value()));
        heap.restart_scan(self);
        Ok(())
    }
}
