//! The stored form of compiled code.
//!
//! It is the reference's, instruction for instruction, so that binary chunks pass both ways and
//! hooks and error messages see what they would there. The extensions add three instructions and
//! one kind of constant. The interpreter does not run this form: it lowers it to its own.
//!
//! Nothing here knows the heap. A [`Function`] is generic over its handles to strings and to nested
//! functions, and whatever reads one is given a [`Resolver`] to follow them.

mod event;
mod function;
mod instruction;
mod lines;
mod op;

pub use event::Event;
pub use function::{Constant, Function, FunctionOf, Local, Resolver, Upvalue, Varargs};
pub use instruction::Instruction;
pub use lines::{Anchor, LineTable};
pub use op::{Layout, Op, Operand};
