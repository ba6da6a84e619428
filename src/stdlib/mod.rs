//! The standard libraries, and the [`auxiliary`] layer that they share with the C API.
//!
//! A library is a static list of built-ins. A built-in checks its arguments and handles every case;
//! one that is often called for a single result also has a *fast path*, which runs without a frame
//! and declines whatever is unusual, all errors included. A fast path must give exactly what its
//! built-in would, since which of the two runs depends on the caller.
//!
//! Text is put together in a [`Builder`], on the C stack while it is short. Work whose length a
//! script controls is counted by a [`pace::Pace`], so that a time limit can end it.

pub mod auxiliary;
mod base;
mod builder;
mod coroutine;
mod debug;
mod io;
mod math;
mod os;
mod pace;
mod package;
mod string;
mod table;
mod utf8;

use crate::heap::{Gc, Table, Value};
use crate::vm::{Builtin, Result, State};
use builder::Builder;

/// Built-ins with their names.
type Functions = &'static [(&'static str, &'static Builtin)];

/// A standard library.
pub struct Library {
    /// Its name as a module and as a global.
    pub name: &'static str,
    /// Its `luaopen_` function.
    pub open: &'static Builtin,
    /// Every other built-in that it can hand out.
    functions: &'static [Functions],
}

pub use base::LIBRARY as BASE;
pub use coroutine::LIBRARY as COROUTINE;
pub use debug::LIBRARY as DEBUG;
pub use io::LIBRARY as IO;
pub use math::LIBRARY as MATH;
pub use os::LIBRARY as OS;
pub use package::LIBRARY as PACKAGE;
pub use string::LIBRARY as STRING;
pub use table::LIBRARY as TABLE;
pub use utf8::LIBRARY as UTF8;

/// All the libraries, in the order of the bits that select them.
pub static LIBRARIES: [&Library; 10] =
    [&BASE, &PACKAGE, &COROUTINE, &DEBUG, &IO, &MATH, &OS, &STRING, &TABLE, &UTF8];

/// Shows `visit` every built-in of the libraries.
#[inline(never)]
pub fn visit_builtins(visit: &mut dyn FnMut(&'static Builtin)) {
    for library in LIBRARIES {
        visit(library.open);
        for functions in library.functions {
            functions.iter().for_each(|&(_, builtin)| visit(builtin));
        }
    }
}

impl State {
    /// Opens the [`LIBRARIES`] whose bits are in `load`, and leaves the others that are in
    /// `preload` for `require` to open.
    pub fn open_libraries(&self, load: u32, preload: u32) -> Result<()> {
        let preloaded = self.push_subtable(self.registry().into(), auxiliary::PRELOAD_TABLE)?.0;
        for (bit, library) in LIBRARIES.iter().enumerate() {
            if load >> bit & 1 != 0 {
                self.require_with(library.name, library.open.into(), true)?;
                self.discard(1);
            } else if preload >> bit & 1 != 0 {
                self.assign_field(preloaded.into(), library.name, library.open)?;
            }
        }
        self.discard(1);
        Ok(())
    }

    /// Pushes a table of `functions`, with room for `extra` more fields.
    #[inline(never)]
    fn push_library(&self, functions: Functions, extra: usize) -> Result<Gc<Table>> {
        let table = self.push_table(0, functions.len() + extra)?;
        self.register(table, functions)?;
        Ok(table)
    }

    #[inline(never)]
    fn register(&self, table: Gc<Table>, functions: Functions) -> Result<()> {
        functions.iter().try_for_each(|&(name, builtin)| self.put(table, name, builtin))
    }

    /// Replaces the top `upvalues` values by a closure of `builtin` over them.
    fn push_closure(&self, builtin: &'static Builtin, upvalues: usize) -> Result<()> {
        let closure = self.heap().new_native_closure(builtin.into(), self.top_values(upvalues))?;
        self.discard(upvalues);
        self.push(closure);
        Ok(())
    }

    /// Ends a built-in with nil and the message that is on top of the stack.
    fn give_failure(&self) -> Result<usize> {
        self.push(self.peek(0));
        self.poke(1, Value::NIL);
        Ok(2)
    }

    /// Ends a built-in with one result.
    #[inline(always)]
    fn give(&self, result: impl Into<Value>) -> Result<usize> {
        self.push(result);
        Ok(1)
    }

    /// Ends a built-in with one string.
    #[inline]
    fn give_string(&self, bytes: impl AsRef<[u8]>) -> Result<usize> {
        self.push_bytes(bytes.as_ref()).map(|_| 1)
    }

    /// Ends a built-in with one string, or with nil.
    fn give_string_or_nil(&self, bytes: Option<&[u8]>) -> Result<usize> {
        bytes.map_or_else(|| self.give(Value::NIL), |bytes| self.give_string(bytes))
    }
}
