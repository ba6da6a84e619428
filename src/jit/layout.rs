//! Where compiled code finds things: its fixed registers, and the offsets of fields.

use super::assembler::{Address, Gpr};
use crate::heap::table::dictionary::{Counts, Entry, Link};
use crate::heap::{
    Frame, Header, Heap, LuaClosure, Proto, Shape, State, Step, StringObject, Table, Upvalue, Value,
};
use crate::vm::Global;
use std::mem::offset_of;

/// The running thread.
pub const THREAD: Gpr = Gpr(3);
/// The address of slot 0, plus [`BIAS`].
pub const BASE: Gpr = Gpr(5);
/// The [`Global`], and so the [`Heap`].
pub const GLOBAL: Gpr = Gpr(15);

/// Puts the first 16 slots within reach of a one-byte offset.
pub const BIAS: usize = 128;

pub const VALUE: usize = size_of::<Value>();
pub const TAG: usize = offset_of!(Value, tag);

pub fn payload_of(slot: usize) -> Address {
    BASE.at(slot * VALUE).plus(-(BIAS as isize))
}

pub fn tag_of(slot: usize) -> Address {
    payload_of(slot).plus(TAG as isize)
}

pub const COLOR: usize = offset_of!(Header, color);
pub const WORD: usize = offset_of!(Header, word);

pub const METATABLE: usize = offset_of!(Table, base.metatable);
pub const SHAPE: usize = offset_of!(Table, shape);
pub const FIELDS: usize = offset_of!(Table, fields);
pub const ARRAY: usize = offset_of!(Table, array);
pub const CAPACITY: usize = offset_of!(Table, array_capacity);
pub const LENGTH_HINT: usize = offset_of!(Table, length_hint);
pub const SHAPE_EVENTS: usize = offset_of!(Shape, events);

/// From a dictionary's first entry.
pub const USED_ENTRIES: isize = offset_of!(Counts, used) as isize - size_of::<Counts>() as isize;
pub const DICTIONARY_EVENTS: isize =
    offset_of!(Counts, events) as isize - size_of::<Counts>() as isize;
pub const FIRST_BUCKET: isize = -((size_of::<Counts>() + size_of::<Link>()) as isize);
pub const ENTRY: usize = size_of::<Entry>();
pub const NEXT_ENTRY: usize = offset_of!(Entry, next);
pub const KEY_TAG: usize = offset_of!(Entry, key_tag);
pub const KEY_BITS: usize = offset_of!(Entry, key_bits);

pub const STRING_LENGTH: usize = offset_of!(StringObject, length);
/// A short string's bytes, or a long one's pointer to them.
pub const STRING_BYTES: usize = size_of::<StringObject>();

pub const PROTO: usize = offset_of!(LuaClosure, proto);
pub const UPVALUES: usize = size_of::<LuaClosure>();
pub const LOCATION: usize = offset_of!(Upvalue, location);

pub const ENTRY_CODE: usize = offset_of!(Proto, entry);
pub const STEPS: usize = offset_of!(Proto, steps);
pub const FRAME_SIZE: usize = offset_of!(Proto, function.frame_size);
pub const PARAMETER_COUNT: usize = offset_of!(Proto, function.parameter_count);
pub const STEP_RESUME: usize = offset_of!(Step, x);

pub const FRAME: usize = size_of::<Frame>();
pub const FRAME_BASE: usize = offset_of!(Frame, base);
pub const FRAME_POSITION: usize = offset_of!(Frame, position);
pub const FRAME_RESUME: usize = offset_of!(Frame, resume);
/// The flags, the status and the extent make one word.
pub const FRAME_FLAGS: usize = offset_of!(Frame, flags);
pub const FRAME_EXTENT: usize = offset_of!(Frame, extent);
pub const FRAME_CONTEXT: usize = offset_of!(Frame, context);
const _: () = assert!(FRAME_EXTENT == FRAME_FLAGS + 4);

pub const TOP: usize = offset_of!(State, top);
pub const CURRENT_FRAME: usize = offset_of!(State, frame);
pub const LAST_FRAME: usize = offset_of!(State, last_frame);
pub const STACK_LIMIT: usize = offset_of!(State, stack_limit);
pub const OPEN_UPVALUES: usize = offset_of!(State, open_upvalues);
pub const LAST_TO_CLOSE: usize = offset_of!(State, last_to_close);

pub const DEBT: usize = offset_of!(Heap, memory.debt);
pub const WHITE: usize = offset_of!(Heap, white);
pub const FREE_LISTS: usize = offset_of!(Heap, pages.free);
pub const NEXT_FREE: usize = offset_of!(crate::heap::pages::FreeCell, next);
pub const COLLECTOR_BUSY: usize = offset_of!(Heap, collector.busy);
pub const TYPE_METATABLES: usize = offset_of!(Heap, type_metatables);
pub const BYTE_STRINGS: usize = offset_of!(Heap, byte_strings);
pub const REQUESTS: usize = offset_of!(Global, attention.requests);
pub const PATIENCE: usize = offset_of!(Global, attention.patience);
