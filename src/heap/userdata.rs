//! Full userdata: a block of the host's own, with a metatable and user values.

use super::{Finalizable, Gc, Header, Heap, Kind, Table, Value};
use crate::memory::OutOfMemory;
use std::cell::Cell;
use std::ffi::c_void;
use std::slice;

/// The user values follow, `header.word` of them, and then the payload, aligned to 16.
#[repr(C)]
pub struct Userdata {
    pub(crate) base: Finalizable,
    size: usize,
}

impl Gc<Userdata> {
    /// The size of the payload.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.size
    }

    #[inline(always)]
    pub fn payload(self) -> *mut c_void {
        self.user_values().as_ptr_range().end.cast_mut().cast()
    }

    #[inline(always)]
    pub fn metatable(self) -> Option<Gc<Table>> {
        self.base.metatable.get()
    }

    #[inline(always)]
    pub(super) fn user_values<'a>(self) -> &'a [Cell<Value>] {
        // SAFETY: that many values follow the fixed part.
        unsafe { slice::from_raw_parts(self.tail(), self.base.header.word.get() as usize) }
    }

    /// The user value at `index`, counted from zero.
    pub fn user_value(self, index: usize) -> Option<Value> {
        self.user_values().get(index).map(Cell::get)
    }

    /// Sets the user value at `index`, counted from zero, and tells whether there is one.
    pub fn set_user_value(self, heap: &Heap, index: usize, value: Value) -> bool {
        let Some(slot) = self.user_values().get(index) else { return false };
        slot.set(value);
        heap.barrier(self.erase(), value);
        true
    }
}

impl Heap {
    /// A userdata with `size` uninitialised bytes, whose user values are nil.
    #[inline]
    pub fn new_userdata(&self, size: usize, user_values: u16) -> Result<Gc<Userdata>, OutOfMemory> {
        let count = usize::from(user_values);
        let fixed = size_of::<Userdata>() + count * size_of::<Value>();
        let total = size.saturating_add(fixed).checked_next_multiple_of(16).ok_or(OutOfMemory)?;
        let cell = self.allocate(total)?;
        let header = Header::new(Kind::Userdata, self.white.get(), user_values.into());
        // SAFETY: the cell has room for the fixed part and the user values.
        unsafe {
            let userdata = Gc::create(cell, Userdata { base: Finalizable::new(header), size });
            (0..count).for_each(|index| userdata.tail::<Value>().add(index).write(Value::NIL));
            Ok(userdata)
        }
    }
}
