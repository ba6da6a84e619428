//! Values, objects and the collector.
//!
//! Objects never move. Small ones live in size-class pages ([`pages`]), and the variable parts of
//! tables in a pool of blocks ([`blocks`]); both take their memory from the host's allocator.
//! The collector ([`collector`]) marks and sweeps, incrementally or by generations.
//!
//! # The rooting rule
//!
//! Handles such as [`Gc`], [`Str`] and [`Value`] are plain copies that the collector cannot see,
//! and **any allocation may collect**, because a refused request is retried after an emergency
//! collection. Code that holds a handle across an allocation must keep its object reachable,
//! usually by leaving it on a Lua stack. The `emergency` stress mode collects at every
//! allocation to test this.
//!
//! All mutable state is in `Cell`s, so shared references are enough and may alias freely.

pub mod blocks;
mod chunk;
pub mod collector;
mod enums;
pub mod frame;
mod function;
mod interner;
mod object;
pub mod pages;
mod shape;
mod slot;
mod string;
pub mod table;
mod thread;
mod userdata;
mod value;
mod word;

pub use crate::bytecode::Event;
pub use enums::{EnumError, Member};
pub use frame::Frame;
pub use function::{LuaClosure, NativeClosure, Proto, Step, Upvalue};
pub use object::{Finalizable, Gc, Header, Kind, color};
pub use shape::Shape;
pub use slot::Slot;
pub use string::{MAX_SHORT_LENGTH, Str, StringObject, Tiny};
pub use table::{StoreError, Table};
pub use thread::{Protection, State, Status};
pub use userdata::Userdata;
pub use value::{CFunction, Tag, Type, Value};
pub use word::Word;

use crate::memory::{Allocator, Memory, OutOfMemory};
use blocks::Blocks;
use collector::Collector;
use interner::Interner;
use pages::Pages;
use shape::Shapes;
use std::cell::Cell;
use std::ptr;

/// Tells the owner of a function's machine code that the function is being freed.
pub type ReleaseCode = fn(&Heap, &Proto);

/// All the objects of one Lua state. It must not move once opened.
#[repr(C)]
pub struct Heap {
    /// First, so that a rescue can find the heap from it.
    pub memory: Memory,
    /// The color of new objects.
    pub(crate) white: Cell<u8>,
    pub(crate) pages: Pages,
    blocks: Blocks,
    interner: Interner,
    shapes: Shapes,
    pub collector: Collector,
    /// Every thread, linked through `State::next`.
    threads: Cell<*mut State>,
    main_thread: Cell<Option<Gc<State>>>,
    pub registry: Cell<Value>,
    /// The metatables of the types whose values have none of their own, by [`Type`].
    pub(crate) type_metatables: [Cell<Option<Gc<Table>>>; Type::COUNT],
    /// Strings that must be at hand without allocating: event names, type names, words.
    fixed_strings: [Cell<Option<Str>>; Event::COUNT + Type::COUNT + Word::TEXTS.len()],
    /// The strings of one byte, each made when first needed.
    pub(crate) byte_strings: [Cell<Option<Str>>; 256],
    /// Whether one has been added since they were last marked.
    has_young_byte_string: Cell<bool>,
    /// Short strings lately made from C strings, by their address. Each marking forgets them.
    recent_names: [Cell<Option<Str>>; 64],
    /// The length of all huge strings together, which bounds how long an operation on one can take.
    pub(crate) huge_text: Cell<usize>,
    pub(crate) release_code: Cell<Option<ReleaseCode>>,
    seed: u64,
}

impl Heap {
    /// A heap that has allocated nothing. Put it in place, then call [`Heap::open`].
    pub fn new(memory: Memory, seed: u32) -> Self {
        Self {
            memory,
            white: Cell::new(color::WHITE_A),
            pages: Pages::new(),
            blocks: Blocks::new(),
            interner: Interner::new(),
            shapes: Shapes::new(),
            collector: Collector::new(),
            threads: Cell::new(ptr::null_mut()),
            main_thread: Cell::new(None),
            registry: Cell::new(Value::NIL),
            type_metatables: [const { Cell::new(None) }; Type::COUNT],
            fixed_strings: [const { Cell::new(None) };
                Event::COUNT + Type::COUNT + Word::TEXTS.len()],
            byte_strings: [const { Cell::new(None) }; 256],
            has_young_byte_string: Cell::new(false),
            recent_names: [const { Cell::new(None) }; 64],
            huge_text: Cell::new(0),
            release_code: Cell::new(None),
            seed: (u64::from(seed) ^ 0x243f_6a88_85a3_08d3).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        }
    }

    /// Allocates what every state has, and gives the main thread.
    /// After a failure, [`Heap::free_all`] still returns everything.
    pub fn open(&self) -> Result<Gc<State>, OutOfMemory> {
        self.collector.open(&self.memory)?;
        self.interner.open(&self.memory)?;
        let main = self.new_thread()?;
        self.main_thread.set(Some(main));
        for (slot, event) in self.fixed_strings.iter().zip(Event::ALL.iter().copied()) {
            let name = self.string(event.name().as_bytes())?;
            name.set_event(event);
            slot.set(Some(name));
        }
        let texts = Type::ALL.map(Type::name).into_iter().chain(Word::TEXTS.iter().copied());
        for (slot, text) in self.fixed_strings[Event::COUNT..].iter().zip(texts) {
            slot.set(Some(self.string(text.as_bytes())?));
        }
        self.memory.set_rescue(Some(Self::rescue));
        Ok(main)
    }

    fn rescue(memory: &Memory) -> bool {
        // SAFETY: this rescue is installed only in a heap's own `memory`, its first field.
        unsafe { &*ptr::from_ref(memory).cast::<Self>() }.collect_in_emergency()
    }

    /// The source of memory for buffers that do not outlive the state.
    #[inline]
    pub fn allocator(&self) -> Allocator {
        // SAFETY: an open heap does not move, and it frees its objects' buffers before itself.
        unsafe { Allocator::new(&self.memory) }
    }

    #[inline]
    pub fn main_thread(&self) -> Gc<State> {
        self.main_thread.get().expect("the heap is open")
    }

    #[inline(always)]
    fn fixed_string(&self, index: usize) -> Str {
        // SAFETY: `open` fills every slot before the heap is used.
        unsafe { self.fixed_strings[index].get().unwrap_unchecked() }
    }

    #[inline(always)]
    pub fn event_name(&self, event: Event) -> Str {
        self.fixed_string(event as usize)
    }

    /// What `type` calls a type.
    #[inline(always)]
    pub fn type_name(&self, kind: Type) -> Str {
        self.fixed_string(Event::COUNT + kind as usize)
    }

    #[inline(always)]
    pub fn word(&self, word: Word) -> Str {
        self.fixed_string(Event::COUNT + Type::COUNT + word as usize)
    }

    /// The error value of a failed allocation.
    pub fn memory_message(&self) -> Str {
        self.word(Word::MemoryError)
    }

    /// The error value of a message handler that keeps failing.
    pub fn handler_message(&self) -> Str {
        self.word(Word::HandlerError)
    }

    /// The metatable of any value.
    #[inline]
    pub fn metatable(&self, value: Value) -> Option<Gc<Table>> {
        match value.as_finalizable() {
            Some(object) => object.metatable.get(),
            None => self.type_metatables[value.kind() as usize].get(),
        }
    }

    /// Sets the metatable of any value, marking it for finalization if that has `__gc`.
    #[inline]
    pub fn set_metatable(&self, value: Value, metatable: Option<Gc<Table>>) {
        let Some(object) = value.as_finalizable() else {
            return self.type_metatables[value.kind() as usize].set(metatable);
        };
        object.metatable.set(metatable);
        if let Some(metatable) = metatable {
            self.barrier(object.erase(), metatable.into());
            if !metatable.metamethod(self, Event::Collect).is_nil() {
                self.register_finalizer(object);
            }
        }
    }

    /// The metamethod of any value, or nil.
    #[inline]
    pub fn metamethod(&self, value: Value, event: Event) -> Value {
        self.metatable(value).map_or(Value::NIL, |metatable| metatable.metamethod(self, event))
    }

    /// Returns all memory to the host, without running finalizers.
    ///
    /// # Safety
    /// Neither the heap nor any of its objects may be used afterwards.
    pub unsafe fn free_all(&self) {
        self.memory.set_rescue(None);
        // SAFETY: the caller gives everything up. Objects go first, as they refer to the rest.
        unsafe {
            self.interner.close(&self.memory);
            self.free_objects();
            self.free_threads(|_| true);
            self.shapes.close(self);
            self.blocks.trim(&self.memory);
            self.collector.close(&self.memory);
        }
    }
}
