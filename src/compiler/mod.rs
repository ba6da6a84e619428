//! Source text to bytecode, in one pass.
//!
//! The [`lexer`] turns bytes into tokens. The [`parser`] knows the grammar and the scope of names,
//! and tells the [`emitter`] what to compute; the emitter chooses instructions and registers. No
//! tree is built, so memory grows with the output alone, and a chunk may arrive piece by piece.
//!
//! For plain Lua the output is the reference's to the byte, lines included: hooks, error messages
//! and binary chunks all expose it. Where a choice below looks arbitrary, that is why.
//!
//! An error unwinds at once as a small [`Fault`](fault::Fault). Nothing moves on the way out, so
//! the message is written afterwards, from the state in which the parser stopped.

#![forbid(unsafe_code)]

mod dialect;
mod emitter;
mod fault;
mod lexer;
mod message;
mod parser;
mod text_map;

pub use dialect::Dialect;

use crate::bytecode::{Chunk, Input, LoadError};
use parser::Parser;

/// The level of nesting, calls from C included, at which the parser gives up.
pub const NESTING_LIMIT: u32 = 200;

/// What a compilation needs to know besides the text.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The chunk's name: `@path`, `=label`, or the text itself. It has no zero byte.
    pub name: &'a [u8],
    pub dialect: Dialect,
    /// How deeply calls from C are nested already. They and the parser share one stack.
    pub depth: u32,
}

/// Compiles the rest of `input`.
pub fn compile<'a>(input: Input<'_>, options: Options<'a>) -> Result<Chunk<'a>, LoadError> {
    let (allocator, name) = (input.allocator(), options.name);
    let dialect = options.dialect.for_chunk(name);
    let mut parser = Parser::new(allocator, input, name, dialect, options.depth)?;
    match parser.chunk() {
        _ if parser.tokens.scanner.input.is_stopped() => Err(LoadError::Stopped),
        Ok(()) => Ok(parser.take_chunk()),
        Err(fault) => Err(message::describe(allocator, &mut parser, name, fault)),
    }
}
