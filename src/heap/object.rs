//! What all objects have in common: a header, and a handle that points to it.

use super::{Table, Tag, Value};
use std::cell::Cell;
use std::ops::Deref;
use std::ptr::NonNull;

/// What a cell of the heap holds. Kinds that are values have the numbers of their tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Kind {
    Free,
    Proto,
    Upvalue,
    Shape,
    ShortString = Tag::ShortString as u8,
    LongString = Tag::LongString as u8,
    Table = Tag::Table as u8,
    Userdata = Tag::Userdata as u8,
    LuaClosure = Tag::LuaClosure as u8,
    NativeClosure = Tag::NativeClosure as u8,
    Thread = Tag::Thread as u8,
    Enum = Tag::Enum as u8,
}

/// The colors of objects. The two whites swap roles when marking ends: the old one then means
/// "dead", so objects made during the sweep are not mistaken for garbage.
pub mod color {
    pub const GRAY: u8 = 0;
    pub const WHITE_A: u8 = 1;
    pub const WHITE_B: u8 = 2;
    pub const WHITES: u8 = WHITE_A | WHITE_B;
    /// In a minor collection, a long string that only stacks refer to: alive, but not to be aged.
    /// It counts as white, so a reference from an object still makes it black.
    pub const STILL_YOUNG: u8 = WHITES;
    pub const BLACK: u8 = 4;
}

/// The first eight bytes of every object.
#[repr(C, align(8))]
pub struct Header {
    pub(crate) kind: Kind,
    pub(crate) color: Cell<u8>,
    /// Bits whose meaning depends on the kind, as does that of `byte` and `word`.
    pub(crate) flags: Cell<u8>,
    pub(crate) byte: Cell<u8>,
    pub(crate) word: Cell<u32>,
}

impl Header {
    #[inline(always)]
    pub(super) const fn new(kind: Kind, color: u8, word: u32) -> Self {
        Self {
            kind,
            color: Cell::new(color),
            flags: Cell::new(0),
            byte: Cell::new(0),
            word: Cell::new(word),
        }
    }

    #[inline(always)]
    pub fn is_white(&self) -> bool {
        self.color.get() & color::WHITES != 0
    }

    #[inline(always)]
    pub fn is_black(&self) -> bool {
        self.color.get() == color::BLACK
    }

    #[inline(always)]
    pub(super) fn has(&self, flags: u8) -> bool {
        self.flags.get() & flags != 0
    }

    #[inline(always)]
    pub(super) fn set(&self, flag: u8, on: bool) {
        self.flags.set(if on { self.flags.get() | flag } else { self.flags.get() & !flag });
    }
}

/// How tables and full userdata begin.
#[repr(C)]
pub struct Finalizable {
    pub(crate) header: Header,
    pub(crate) metatable: Cell<Option<Gc<Table>>>,
    /// The next on a list of objects with finalizers; meaningful only while `REGISTERED`.
    /// Being part of the object, it lets `lua_setmetatable` work without allocating.
    pub(super) next: Cell<Option<Gc<Finalizable>>>,
}

impl Finalizable {
    pub(super) const REGISTERED: u8 = 1;

    #[inline(always)]
    pub(super) fn new(header: Header) -> Self {
        Self { header, metatable: Cell::new(None), next: Cell::new(None) }
    }
}

impl From<Gc<Finalizable>> for Value {
    fn from(object: Gc<Finalizable>) -> Self {
        let tag = if object.header.kind == Kind::Table { Tag::Table } else { Tag::Userdata };
        Self { bits: object.as_ptr() as u64, tag }
    }
}

/// A handle to an object that begins with a [`Header`].
/// It is valid while the object is reachable: see the rooting rule in [`crate::heap`].
#[repr(transparent)]
pub struct Gc<T>(NonNull<T>);

impl<T> Gc<T> {
    /// # Safety
    /// `pointer` is the address of an initialised object of type `T`.
    #[inline(always)]
    pub unsafe fn from_raw(pointer: *mut T) -> Self {
        // SAFETY: an object's address is not null.
        Self(unsafe { NonNull::new_unchecked(pointer) })
    }

    /// Initialises a cell.
    ///
    /// # Safety
    /// `cell` was just allocated, with room for a `T`.
    #[inline(always)]
    pub(super) unsafe fn create(cell: NonNull<u8>, object: T) -> Self {
        // SAFETY: the caller vouches for the cell, and cells are aligned for every object.
        unsafe { cell.cast().write(object) };
        Self(cell.cast())
    }

    #[inline(always)]
    pub fn as_ptr(self) -> *mut T {
        self.0.as_ptr()
    }

    #[inline(always)]
    pub fn erase(self) -> Gc<Header> {
        Gc(self.0.cast())
    }

    /// The object, borrowed for as long as the caller keeps it reachable.
    #[inline(always)]
    pub fn get_ref<'a>(self) -> &'a T {
        // SAFETY: by the rooting rule, the object outlives the use of its handle.
        unsafe { self.0.as_ref() }
    }

    /// The address of what follows the fixed part of the object.
    #[inline(always)]
    pub(super) fn tail<U>(self) -> *mut U {
        self.as_ptr().wrapping_add(1).cast()
    }
}

impl Gc<Header> {
    /// # Safety
    /// The object's kind must be that of `T`.
    #[inline(always)]
    pub(super) unsafe fn cast<T>(self) -> Gc<T> {
        Gc(self.0.cast())
    }
}

impl<T> Deref for Gc<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.get_ref()
    }
}

impl<T> Clone for Gc<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Gc<T> {}

impl<T> PartialEq for Gc<T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Gc<T> {}

impl<T> std::fmt::Debug for Gc<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}
