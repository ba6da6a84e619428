//! The stored form of compiled code.
//!
//! It is the reference's, instruction for instruction, so that binary chunks pass both ways and
//! hooks and error messages see what they would there. The extensions add three instructions and
//! one kind of constant. Cold code runs in this form; the rest is lowered to a faster one.
//!
//! Nothing here knows the heap. A [`Function`] is generic over its handles to strings and to nested
//! functions, and whatever reads one is given a [`Resolver`] to follow them.
//! The compiler and [`undump`] both take an [`Input`] and give a [`Chunk`], whose handles are
//! indices; loading then moves its functions into a heap.

mod binary;
mod captures;
mod chunk;
mod event;
mod function;
mod hash_index;
mod input;
mod instruction;
mod lines;
mod names;
mod op;
mod reader;
mod source_name;
mod verifier;
mod writer;

pub use binary::SIGNATURE;
pub use chunk::{Chunk, ChunkFunction, Interner, Strings, Text};
pub use event::Event;
pub use function::{Constant, Function, FunctionOf, Local, Resolver, Upvalue, Varargs};
pub use hash_index::HashIndex;
pub use input::{Input, LoadError, PAUSE_INTERVAL, Source, Stopped};
pub use instruction::Instruction;
pub use lines::{Anchor, LineTable};
pub use names::{Name, NameKind, Namer, Spelling};
pub use op::{Layout, Op, Operand};
pub use reader::undump;
pub use source_name::{ShortSource, until_zero};
pub use writer::{DumpError, Sink, dump};
