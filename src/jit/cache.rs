//! All that the JIT keeps for a state: the code, and what is needed to extend and to leave it.
//!
//! Nothing is freed piecemeal. When the cache is full, or mostly dead, all of it is dropped, and
//! what is still hot is compiled again. That is always possible when the JIT itself is running,
//! because compiled code calls only helpers that cannot run Lua: for the rest it jumps.

use super::analysis::Analysis;
use super::assembler::Assembler;
use super::code::Region;
use super::context::{Inlined, Scope};
use super::snapshot::{FactList, Snapshot};
use crate::heap::{Gc, Proto};
use crate::memory::{Allocator, Buffer, OutOfMemory};

/// Code for a point of a function that is right for all who know what its snapshot does.
#[derive(Clone, Copy)]
pub struct Version {
    pub snapshot: Snapshot,
    pub address: usize,
    /// Whether it starts a loop, and was made for what is known after a pass.
    pub is_settled: bool,
}

/// How often guards have failed on the way to this compilation of an instruction.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Attempts {
    /// Guards on tags, and on the ranges of numbers.
    pub types: u8,
    /// Guards on shapes, and on the identities of functions.
    pub shapes: u8,
}

/// Why compiled code is left. The order is that of the counters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// A guard failed. Once that is frequent, the instruction is compiled again for the new case.
    Guard(Attempts),
    /// A branch went the way that has not been compiled.
    Branch,
    /// Compiling stopped here, for want of a value to look at.
    Deferred,
    /// Something is due that only the interpreter does: a collection, a hook, a larger stack.
    Service,
}

/// A way out of compiled code.
#[derive(Clone, Copy)]
pub struct Exit {
    pub snapshot: Snapshot,
    /// The number of the outermost function.
    pub function: u32,
    /// The end of the first jump to the exit, and the stub that it leads to, as offsets in the region.
    pub jump_end: u32,
    pub stub: u32,
    pub reason: Reason,
    pub hits: u8,
}

/// A function that has been compiled or inlined.
pub struct Function {
    pub proto: Gc<Proto>,
    pub analysis: Analysis,
    /// Its versions, and those of the calls inlined in it.
    pub versions: Buffer<Version>,
    /// The numbers of the calls inlined in it.
    pub inlined: Buffer<u32>,
    pub code_size: usize,
}

pub struct Cache {
    pub region: Region,
    /// The address of the region's start, where the code that all exits jump to is.
    pub origin: usize,
    pub assembler: Assembler,
    /// A function's `compiled` field is its index here plus one. One that has died leaves a gap.
    pub functions: Buffer<Option<Function>>,
    pub exits: Buffer<Exit>,
    pub facts: FactList,
    pub inlined: Buffer<Inlined>,
    /// The size of the code of functions that have died.
    pub dead_size: usize,
}

/// A function's index in the cache, if it has one.
pub fn number_of(proto: &Proto) -> Option<usize> {
    (proto.compiled.get() as usize).checked_sub(1)
}

impl Cache {
    /// The most code that one trace can have, with room to spare.
    const TRACE_ROOM: usize = 256 << 10;

    pub fn new(allocator: Allocator, region: Region) -> Self {
        Self {
            origin: region.end(),
            region,
            assembler: Assembler::new(allocator),
            functions: Buffer::new(allocator),
            exits: Buffer::new(allocator),
            facts: FactList::new(allocator),
            inlined: Buffer::new(allocator),
            dead_size: 0,
        }
    }

    pub fn should_flush(&self) -> bool {
        self.region.used() + Self::TRACE_ROOM > Region::SIZE || self.is_mostly_dead()
    }

    pub fn is_mostly_dead(&self) -> bool {
        self.dead_size > 128 << 10 && self.dead_size * 2 > self.region.used()
    }

    /// A function's index, which it is given now if need be.
    pub fn register(&mut self, proto: Gc<Proto>) -> Result<usize, OutOfMemory> {
        if let Some(number) = number_of(&proto) {
            return Ok(number);
        }
        let allocator = self.functions.allocator();
        let analysis = Analysis::new(allocator, &proto.function)?;
        let (versions, inlined) = (Buffer::new(allocator), Buffer::new(allocator));
        self.functions.push(Some(Function { proto, analysis, versions, inlined, code_size: 0 }))?;
        proto.compiled.set(self.functions.len() as *mut ());
        Ok(self.functions.len() - 1)
    }

    /// A registered function that is alive.
    pub fn function(&self, proto: Gc<Proto>) -> &Function {
        number_of(&proto)
            .and_then(|number| self.functions[number].as_ref())
            .expect("it is registered")
    }

    pub fn function_mut(&mut self, proto: Gc<Proto>) -> &mut Function {
        number_of(&proto)
            .and_then(|number| self.functions[number].as_mut())
            .expect("it is registered")
    }

    /// The inlined call whose code a scope is, unless that is the outermost.
    pub fn call_of(&self, scope: Scope) -> Option<Inlined> {
        scope.index().map(|index| self.inlined[index])
    }

    pub fn forget(&mut self, proto: &Proto) {
        if let Some(function) = number_of(proto).and_then(|number| self.functions[number].take()) {
            self.dead_size += function.code_size;
        }
    }
}
