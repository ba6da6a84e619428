//! What compiled code knows at a point: the type and whereabouts of each value.
//!
//! *Slots* number the Lua stack from the function of the outermost frame, so that frame's first
//! register is slot 1. Inlined calls have their registers further up, as real ones would.

use super::assembler::{Gpr, Xmm};
use crate::heap::{Gc, Proto, Tag, Value};
use std::num::NonZeroU16;

/// How many slots compiled code can track, the scratch ones included.
pub const SLOTS: usize = 272;

/// Slots that stand for values which are not in the stack, for the length of one instruction.
pub const SCRATCH: [usize; 3] = [SLOTS - 3, SLOTS - 2, SLOTS - 1];

/// Where a payload is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Place {
    /// In the stack only.
    #[default]
    Stack,
    Gpr(Gpr),
    Xmm(Xmm),
    /// It is the fact's `detail`.
    Constant,
}

/// How many registers there are, of both kinds.
pub const REGISTERS: usize = 32;

impl Place {
    /// The number of a register, counting the integer ones and then those for floats.
    #[inline]
    pub fn register(self) -> Option<usize> {
        match self {
            Self::Gpr(register) => Some(register.0.into()),
            Self::Xmm(register) => Some(16 + usize::from(register.0)),
            _ => None,
        }
    }
}

/// How much of a value the stack has. What it has instead is an older value, still valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stored {
    Nothing,
    Tag,
    #[default]
    All,
}

/// What is known of one slot. The default is to know nothing: the value is in the stack.
/// So it always is if its tag is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fact {
    /// A constant's payload. Otherwise zero, or a table's shape, or a closure's prototype.
    pub detail: u64,
    pub tag: Option<Tag>,
    pub place: Place,
    pub stored: Stored,
    /// A table that has no metatable.
    pub is_bare: bool,
    /// An object made since the collector last could run, so that stores into it need no barrier.
    pub is_fresh: bool,
}

impl Fact {
    pub fn new(tag: Tag, place: Place) -> Self {
        Self { tag: Some(tag), place, ..Self::default() }
    }

    pub fn constant(value: Value) -> Self {
        let detail = if value.tag().has_payload() { value.bits } else { 0 };
        Self { detail, ..Self::new(value.tag(), Place::Constant) }
    }

    pub fn as_constant(self) -> Option<Value> {
        Some(Value { bits: self.detail, tag: self.tag.filter(|_| self.place == Place::Constant)? })
    }

    pub fn is_known(self) -> bool {
        self.tag.is_some()
    }

    pub fn is_in_register(self) -> bool {
        matches!(self.place, Place::Gpr(_) | Place::Xmm(_))
    }

    /// Whether code that assumes `assumed` is right for a value of which this is known,
    /// once the value has been moved to where that code expects it.
    pub fn implies(self, assumed: Self) -> bool {
        let has_same_detail = self.detail == assumed.detail
            && (self.place == Place::Constant) == (assumed.place == Place::Constant);
        !assumed.is_known()
            || self.tag == assumed.tag
                && (has_same_detail || assumed.detail == 0 && assumed.place != Place::Constant)
                && self.is_bare >= assumed.is_bare
                && self.is_fresh >= assumed.is_fresh
    }

    /// A measure of how much work the fact saves.
    pub fn weight(self) -> usize {
        let has_detail =
            self.detail != 0 && (self.place != Place::Constant || self.tag == Some(Tag::Builtin));
        [self.is_known(), has_detail, self.is_bare, self.is_in_register()]
            .into_iter()
            .filter(|&is| is)
            .count()
    }
}

/// A call that compiled code makes without a frame, unless it turns out to need one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Inlined {
    pub caller: Scope,
    /// The caller's instruction that makes the call.
    pub pc: u32,
    pub proto: Gc<Proto>,
    /// The slot of the first register.
    pub base: u16,
    /// The flags that the frame would have.
    pub flags: u16,
}

/// The call that some code belongs to: the outermost, or one in the list of [`Inlined`] calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scope(u32);

impl Scope {
    pub const OUTERMOST: Self = Self(u32::MAX);

    /// The scope of the call at `index` in the list.
    pub fn inlined(index: u32) -> Self {
        Self(index)
    }

    /// The index of its call in the list, unless it is the outermost.
    pub fn index(self) -> Option<usize> {
        (self != Self::OUTERMOST).then_some(self.0 as usize)
    }
}

/// What is known at a point, apart from the facts about slots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Situation {
    pub scope: Scope,
    pub pc: u16,
    /// Between an instruction that leaves any number of values and the next: where they end.
    pub top: Option<NonZeroU16>,
    /// How many slots the stack is known to have room for.
    pub room: u16,
}
