//! Shapes: the shared key lists of tables that are used as records.
//!
//! A shape maps short strings to slot numbers and never changes. Adding a key leads to a child
//! shape, the same one for every table that adds that key, so tables built alike have the same
//! shape, and one comparison tells compiled code where all their fields are.
//!
//! A shape keeps its parent and its keys alive, but not its children.

use super::{Event, Gc, Header, Heap, Kind, Str, color};
use crate::memory::OutOfMemory;
use std::cell::Cell;
use std::ptr::NonNull;
use std::slice;

const INDEX_SIZE: usize = 64;

/// The keys follow, in the order of their slots; `header.word` is their number.
#[repr(C)]
pub struct Shape {
    pub(crate) header: Header,
    /// The events that a table of this shape may have among its keys.
    pub(crate) events: u32,
    /// One more than the slot of `__index`, or zero.
    pub(crate) index_slot: u8,
    pub(super) parent: Option<Gc<Shape>>,
    /// The child most recently asked for.
    pub(crate) recent_child: Cell<Option<Gc<Shape>>>,
    /// The next shape in the same bucket of [`Shapes`].
    next: Cell<Option<Gc<Shape>>>,
    /// A hash table with linear probing: one more than a key's slot, or zero.
    pub(crate) index: [u8; INDEX_SIZE],
}

impl Shape {
    /// The most keys a shape has. A table with more becomes a dictionary.
    pub const MAX_KEYS: usize = 32;
    pub(crate) const INDEX_MASK: u32 = INDEX_SIZE as u32 - 1;

    const fn root(events: u32) -> Self {
        Self {
            header: Header::new(Kind::Shape, color::BLACK, 0),
            events,
            index_slot: 0,
            parent: None,
            recent_child: Cell::new(None),
            next: Cell::new(None),
            index: [0; INDEX_SIZE],
        }
    }
}

impl Gc<Shape> {
    #[inline(always)]
    pub fn keys<'a>(self) -> &'a [Str] {
        // SAFETY: that many keys follow the fixed part.
        unsafe { slice::from_raw_parts(self.tail(), self.header.word.get() as usize) }
    }

    /// The slot of a short string.
    #[inline(always)]
    pub fn slot_of(self, key: Str) -> Option<usize> {
        let mut position = key.short_hash();
        loop {
            let slot = self.index[(position & Shape::INDEX_MASK) as usize];
            let slot = usize::from(slot).checked_sub(1)?;
            // SAFETY: the index holds only the slots of keys.
            if unsafe { self.keys().get_unchecked(slot) }.is(key) {
                return Some(slot);
            }
            position = position.wrapping_add(1);
        }
    }

    /// Whether this is the shape of dictionaries, which alone may have every event.
    #[inline(always)]
    pub fn is_dictionary(self) -> bool {
        self.events == u32::MAX
    }

    /// The child that adds `key`, if it is the one most recently asked for.
    #[inline(always)]
    pub fn recent_child_with(self, key: Str) -> Option<Self> {
        self.recent_child.get().filter(|child| child.last_key().is(key))
    }

    /// The key that a child adds to its parent.
    #[inline(always)]
    fn last_key(self) -> Str {
        // SAFETY: this is asked only of children, which have a key.
        unsafe { *self.keys().last().unwrap_unchecked() }
    }

    fn size(self) -> usize {
        size_of::<Shape>() + size_of_val(self.keys())
    }
}

type Bucket = Cell<Option<Gc<Shape>>>;

/// Every shape of a heap. Children are in a hash table, by parent and last key.
#[repr(C)]
pub(super) struct Shapes {
    empty: Shape,
    dictionary: Shape,
    buckets: Cell<NonNull<Bucket>>,
    /// Zero or a power of two.
    bucket_count: Cell<usize>,
    count: Cell<usize>,
    /// Whether a shape was made since the last sweep.
    pub(super) has_young: Cell<bool>,
}

impl Shapes {
    /// Beyond this many shapes, tables that would need a new one become dictionaries.
    const LIMIT: usize = 1 << 14;

    pub(super) const fn new() -> Self {
        Self {
            empty: Shape::root(0),
            dictionary: Shape::root(u32::MAX),
            buckets: Cell::new(NonNull::dangling()),
            bucket_count: Cell::new(0),
            count: Cell::new(0),
            has_young: Cell::new(false),
        }
    }

    fn buckets<'a>(&self) -> &'a [Bucket] {
        // SAFETY: the block has that many initialised buckets.
        unsafe { slice::from_raw_parts(self.buckets.get().as_ptr(), self.bucket_count.get()) }
    }

    fn bucket(&self, parent: Option<Gc<Shape>>, key: Str) -> Option<&Bucket> {
        let address = parent.map_or(0, |parent| parent.as_ptr() as usize);
        let hash = (address >> 3).wrapping_add(key.short_hash() as usize);
        self.buckets().get(hash & self.bucket_count.get().wrapping_sub(1))
    }

    fn link(&self, shape: Gc<Shape>) {
        if let Some(bucket) = self.bucket(shape.parent, shape.last_key()) {
            shape.next.set(bucket.replace(Some(shape)));
        }
    }

    fn grow(&self, heap: &Heap) -> Result<(), OutOfMemory> {
        let count = (self.bucket_count.get() * 2).max(16);
        let buckets = heap.allocate_block(count * size_of::<Bucket>())?.cast::<Bucket>();
        // SAFETY: the block has room for `count` buckets, and an empty one is all zeros.
        unsafe { buckets.write_bytes(0, count) };
        let old = self.buckets();
        self.buckets.set(buckets);
        self.bucket_count.set(count);
        for bucket in old {
            while let Some(shape) = bucket.get() {
                bucket.set(shape.next.get());
                self.link(shape);
            }
        }
        // SAFETY: the old buckets are no longer referred to.
        unsafe { Self::free_buckets(heap, old) };
        Ok(())
    }

    /// # Safety
    /// The buckets are not used again.
    unsafe fn free_buckets(heap: &Heap, buckets: &[Bucket]) {
        if !buckets.is_empty() {
            // SAFETY: they are one block of this size.
            unsafe { heap.free_block(buckets.as_ptr().cast_mut().cast(), size_of_val(buckets)) };
        }
    }

    pub(super) fn for_each(&self, visit: impl FnMut(Gc<Shape>)) {
        let chain = |bucket: &Bucket| std::iter::successors(bucket.get(), |shape| shape.next.get());
        self.buckets().iter().flat_map(chain).for_each(visit);
    }

    /// Frees the white shapes, and gives the others the color `survivor`.
    ///
    /// # Safety
    /// Marking is complete: no white shape is used again.
    pub(super) unsafe fn sweep(&self, heap: &Heap, survivor: u8) {
        let forget_dead_child = |shape: &Shape| {
            shape.recent_child.update(|child| child.filter(|child| !child.header.is_white()));
        };
        forget_dead_child(&self.empty);
        self.for_each(|shape| forget_dead_child(&shape));
        for mut link in self.buckets() {
            while let Some(shape) = link.get() {
                if shape.header.is_white() {
                    link.set(shape.next.get());
                    self.count.update(|count| count - 1);
                    // SAFETY: the shape is dead, and now unlinked.
                    unsafe { heap.free_block(shape.as_ptr().cast(), shape.size()) };
                } else {
                    shape.header.color.set(survivor);
                    link = &shape.get_ref().next;
                }
            }
        }
        self.has_young.set(false);
    }

    /// # Safety
    /// No shape is used again.
    pub(super) unsafe fn close(&self, heap: &Heap) {
        self.for_each(|shape| shape.header.color.set(color::WHITE_A));
        // SAFETY: the caller gives every shape up.
        unsafe {
            self.sweep(heap, color::BLACK);
            Self::free_buckets(heap, self.buckets());
        }
    }
}

impl Heap {
    /// The shape of a table with no fields.
    #[inline(always)]
    pub fn empty_shape(&self) -> Gc<Shape> {
        // SAFETY: the shape is part of the heap, and always black.
        unsafe { Gc::from_raw((&raw const self.shapes.empty).cast_mut()) }
    }

    /// The shape of all dictionaries. It has no keys.
    #[inline(always)]
    pub fn dictionary_shape(&self) -> Gc<Shape> {
        // SAFETY: the shape is part of the heap, and always black.
        unsafe { Gc::from_raw((&raw const self.shapes.dictionary).cast_mut()) }
    }

    /// The child of `parent` that adds `key`, if some table has needed it.
    #[inline]
    pub fn existing_child(&self, parent: Gc<Shape>, key: Str) -> Option<Gc<Shape>> {
        parent.recent_child_with(key).or_else(|| {
            let first = self.shapes.bucket(Some(parent), key)?.get();
            let child = std::iter::successors(first, |shape| shape.next.get())
                .find(|shape| shape.parent == Some(parent) && shape.last_key().is(key))?;
            parent.recent_child.set(Some(child));
            Some(child)
        })
    }

    /// The child of `parent` that adds `key`, unless there are too many keys or shapes.
    /// Both arguments must be reachable.
    pub fn child_shape(
        &self,
        parent: Gc<Shape>,
        key: Str,
    ) -> Result<Option<Gc<Shape>>, OutOfMemory> {
        let shapes = &self.shapes;
        let slot = parent.keys().len();
        let existing = self.existing_child(parent, key);
        if existing.is_some() || slot == Shape::MAX_KEYS || shapes.count.get() == Shapes::LIMIT {
            return Ok(existing);
        }
        if shapes.count.get() == shapes.bucket_count.get() {
            shapes.grow(self)?;
        }
        let block = self.allocate_block(parent.size() + size_of::<Str>())?;
        let mut index = parent.index;
        let mut position = key.short_hash() as usize % INDEX_SIZE;
        while index[position] != 0 {
            position = (position + 1) % INDEX_SIZE;
        }
        index[position] = slot as u8 + 1;
        let is_index = key.event_bit() == Event::Index.bit();
        let shape = Shape {
            header: Header::new(Kind::Shape, self.white.get(), slot as u32 + 1),
            index_slot: if is_index { slot as u8 + 1 } else { parent.index_slot },
            parent: Some(parent),
            index,
            ..Shape::root(parent.events | key.event_bit())
        };
        // SAFETY: the block has room for the fixed part, the parent's keys and one more.
        let shape = unsafe {
            let shape = Gc::create(block, shape);
            shape.tail::<Str>().copy_from_nonoverlapping(parent.keys().as_ptr(), slot);
            shape.tail::<Str>().add(slot).write(key);
            shape
        };
        shapes.link(shape);
        shapes.count.update(|count| count + 1);
        shapes.has_young.set(true);
        parent.recent_child.set(Some(shape));
        Ok(Some(shape))
    }
}
