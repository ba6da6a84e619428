//! Enums. Each member is an object, made once, so members compare and hash by address.
//!
//! A family is a table that no program can reach, from the names and numbers to the members.

use super::{Gc, Header, Heap, Kind, Str, Table, Value};
use crate::memory::OutOfMemory;

#[repr(C)]
pub struct Member {
    header: Header,
    pub(crate) family: Gc<Table>,
    pub name: Str,
    pub number: i64,
}

/// Why a member cannot join a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EnumError {
    RepeatedName,
    RepeatedNumber,
    OutOfMemory,
}

impl Member {
    /// The member of the same family with this name or number, or nil.
    #[inline]
    pub fn sibling(&self, heap: &Heap, key: Value) -> Value {
        self.family.get(heap, key)
    }

    pub fn is_related_to(&self, other: &Self) -> bool {
        self.family == other.family
    }
}

impl Heap {
    /// Adds a member to `family`, a table made for the purpose. The family and the name must be
    /// reachable.
    pub fn add_member(
        &self,
        family: Gc<Table>,
        name: Str,
        number: i64,
    ) -> Result<Gc<Member>, EnumError> {
        if !family.get(self, name.into()).is_nil() {
            return Err(EnumError::RepeatedName);
        } else if !family.get_integer(self, number).is_nil() {
            return Err(EnumError::RepeatedNumber);
        }
        let cell =
            self.allocate(size_of::<Member>()).map_err(|OutOfMemory| EnumError::OutOfMemory)?;
        let header = Header::new(Kind::Enum, self.white.get(), 0);
        // SAFETY: the cell has room for a member.
        let member = unsafe { Gc::create(cell, Member { header, family, name, number }) };
        for key in [Value::integer(number), name.into()] {
            let stored = self.pinning(member.into(), || family.set(self, key, member.into()));
            stored.map_err(|_| EnumError::OutOfMemory)?;
        }
        Ok(member)
    }
}
