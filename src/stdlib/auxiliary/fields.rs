//! Fields by name, and what the registry keeps in them: metatables, modules and references.

use super::LOADED_TABLE;
use crate::heap::{Gc, Str, Table, Userdata, Value};
use crate::parts;
use crate::version::library::FREE_REFERENCES_INDEX;
use crate::vm::{Result, State};

impl State {
    /// Pushes `object[name]`.
    #[inline(always)]
    pub fn push_field(&self, object: Value, name: impl AsRef<[u8]>) -> Result<Value> {
        self.push_field_named(object, name.as_ref())
    }

    #[inline(never)]
    fn push_field_named(&self, object: Value, name: &[u8]) -> Result<Value> {
        let key = self.push_bytes(name)?;
        let value = self.index(object, key.into())?;
        self.poke(0, value);
        Ok(value)
    }

    /// `object[name] = value`. The value need not be reachable.
    #[inline(always)]
    pub fn assign_field(
        &self,
        object: Value,
        name: impl AsRef<[u8]>,
        value: impl Into<Value>,
    ) -> Result<()> {
        self.assign_field_named(object, name.as_ref(), value.into())
    }

    #[inline(never)]
    fn assign_field_named(&self, object: Value, name: &[u8], value: Value) -> Result<()> {
        self.push(value);
        let key = self.push_bytes(name)?;
        self.assign(object, key.into(), value)?;
        self.discard(2);
        Ok(())
    }

    /// Stores under a short name, without metamethods. The value need not be reachable.
    #[inline]
    pub fn put(&self, table: Gc<Table>, name: &str, value: impl Into<Value>) -> Result<()> {
        self.push(value);
        self.put_top(table, name)
    }

    /// Like [`State::put`], for the value that it pops.
    #[inline(never)]
    pub fn put_top(&self, table: Gc<Table>, name: &str) -> Result<()> {
        let key = self.push_bytes(name.as_bytes())?;
        self.stored(table.set_field(self.heap(), key, self.peek(1)))?;
        self.discard(2);
        Ok(())
    }

    /// `#value`, which must be an integer.
    pub fn integer_length(&self, value: Value) -> Result<i64> {
        self.length(value)?
            .to_integer()
            .ok_or_else(|| self.fail(parts!["object length is not an integer"]))
    }

    /// Pushes the table in `object[name]`, making one if there is none. Tells whether there was.
    pub fn push_subtable(
        &self,
        object: Value,
        name: impl AsRef<[u8]>,
    ) -> Result<(Gc<Table>, bool)> {
        if let Some(table) = self.push_field(object, &name)?.as_table() {
            return Ok((table, true));
        }
        self.discard(1);
        let table = self.push_table(0, 0)?;
        self.assign_field(object, name, table)?;
        Ok((table, false))
    }

    /// Pushes the registry's metatable for a type of userdata. If it had to be made, gives it too.
    pub fn push_named_metatable(&self, name: &[u8]) -> Result<Option<Gc<Table>>> {
        if !self.push_field(self.registry().into(), name)?.is_nil() {
            return Ok(None);
        }
        self.discard(1);
        let metatable = self.push_table(0, 0)?;
        self.push_bytes(name)?;
        self.put_top(metatable, "__name")?;
        self.assign_field(self.registry().into(), name, metatable)?;
        Ok(Some(metatable))
    }

    /// The value as a full userdata, if its metatable is the registry's for `name`.
    #[inline(always)]
    pub fn as_named_userdata(&self, value: Value, name: Str) -> Option<Gc<Userdata>> {
        let (heap, registry) = (self.heap(), self.registry());
        let expected = if name.is_short() {
            registry.get_short(name)
        } else {
            registry.get(heap, name.into())
        };
        let expected = expected.as_table()?;
        value.as_userdata().filter(|userdata| userdata.metatable() == Some(expected))
    }

    /// Pushes the module `name`, which `open` makes unless it is loaded already.
    pub fn require_with(
        &self,
        name: impl AsRef<[u8]>,
        open: Value,
        make_global: bool,
    ) -> Result<()> {
        let name = name.as_ref();
        let loaded = self.push_subtable(self.registry().into(), LOADED_TABLE)?.0.into();
        if !self.push_field(loaded, name)?.is_truthy() {
            self.poke(0, open);
            self.push_bytes(name)?;
            self.call(1, Some(1))?;
            self.assign_field(loaded, name, self.peek(0))?;
        }
        self.remove(self.count() - 1);
        if make_global {
            self.assign_field(self.globals(), name, self.peek(0))?;
        }
        Ok(())
    }

    /// Stores a value that is not nil under an unused integer key of `table`, and gives the key.
    ///
    /// Keys that were released form a list, each holding the next, which ends with zero.
    pub fn add_reference(&self, table: Gc<Table>, value: Value) -> Result<i64> {
        let heap = self.heap();
        let first_free = table.get_integer(heap, FREE_REFERENCES_INDEX).as_integer();
        let reused = first_free.filter(|&key| key != 0);
        let next_free = reused.map_or(Value::integer(0), |key| table.get_integer(heap, key));
        self.stored(table.set_integer(heap, FREE_REFERENCES_INDEX, next_free))?;
        let key = reused.unwrap_or_else(|| table.length(heap) as i64 + 1);
        self.stored(table.set_integer(heap, key, value))?;
        Ok(key)
    }

    /// Frees a key that [`State::add_reference`] gave. Negative keys are ignored.
    pub fn release_reference(&self, table: Gc<Table>, key: i64) -> Result<()> {
        if key < 0 {
            return Ok(());
        }
        let heap = self.heap();
        self.stored(table.set_integer(heap, key, table.get_integer(heap, FREE_REFERENCES_INDEX)))?;
        self.stored(table.set_integer(heap, FREE_REFERENCES_INDEX, key.into()))
    }
}
