//! Moves a compiled chunk into the heap.
//!
//! Strings come first, then each prototype after its children. Until the closure at the top
//! exists, nothing refers to them, so each is held as a root from the moment it is made.

use super::collector::Held;
use super::{Gc, Heap, LuaClosure, Proto, Str, Value};
use crate::bytecode::{Chunk, Function, Text};
use crate::memory::{Buffer, OutOfMemory};

/// How many strings or functions are made between two questions whether to go on.
const PATIENCE: usize = 1024;

impl Heap {
    /// A closure of the main function of `chunk`, with fresh upvalues that hold nil.
    ///
    /// Calls of its prototypes start at `entry`. It gives up, with `None`, once `is_late` says so.
    pub fn instantiate(
        &self,
        chunk: Chunk,
        entry: *const (),
        is_late: impl Fn() -> bool,
    ) -> Result<Option<Gc<LuaClosure>>, OutOfMemory> {
        let Chunk { strings, mut functions } = chunk;
        let count = strings.count() + functions.len();
        let mut roots = Buffer::with_capacity(self.allocator(), count)?;
        (0..count).try_for_each(|_| roots.push(Held::new(None)))?;
        let (string_roots, proto_roots) = roots.split_at(strings.count());
        let gives_up = |index: usize| (index + 1).is_multiple_of(PATIENCE) && is_late();
        self.holding(&roots, || {
            for (index, root) in string_roots.iter().enumerate() {
                root.set(Some(self.string(strings.at(index))?.0.erase()));
                if gives_up(index) {
                    return Ok(None);
                }
            }
            drop(strings);
            let made = |root: &Held| root.get().expect("what a function refers to comes before it");
            // SAFETY: the first roots are all strings.
            let string = |text: Text| Str(unsafe { made(&string_roots[text.index()]).cast() });
            // SAFETY: the other roots are all prototypes.
            let proto = |index: u32| unsafe { made(&proto_roots[index as usize]).cast::<Proto>() };
            for (index, (function, root)) in functions.iter_mut().zip(proto_roots).enumerate() {
                let function = std::mem::replace(function, Function::new(self.allocator()));
                let new = self.new_proto(function.convert(string, proto)?, entry)?;
                root.set(Some(new.erase()));
                new.function.enums.iter().try_for_each(|names| self.add_family(new, names))?;
                if gives_up(index) {
                    return Ok(None);
                }
            }
            self.close_over_nothing(proto(functions.len() as u32 - 1)).map(Some)
        })
    }

    /// Makes the next enum family of a reachable `proto`, from names that all differ.
    fn add_family(&self, proto: Gc<Proto>, names: &[Str]) -> Result<(), OutOfMemory> {
        let family = self.new_table(names.len(), names.len()).map_err(|_| OutOfMemory)?;
        self.pinning(family.into(), || {
            for (number, &name) in (1..).zip(names) {
                let member = self.add_member(family, name, number).map_err(|_| OutOfMemory)?;
                if number == 1 {
                    proto.anchor(self, member.erase())?;
                }
            }
            Ok(())
        })
    }

    fn close_over_nothing(&self, proto: Gc<Proto>) -> Result<Gc<LuaClosure>, OutOfMemory> {
        let closure = self.new_lua_closure(proto)?;
        self.pinning(Value::from(closure), || {
            for index in 0..proto.function.upvalues.len() {
                closure.bind(self, index, self.new_upvalue()?);
            }
            Ok(closure)
        })
    }
}
