//! The compiler, binary chunks and `luac`.

mod chunks;
mod growth;
#[cfg(feature = "cli")]
mod luac;
mod manual;
mod real_code;
mod saved_files;

use perilune::bytecode::{Chunk, Input, LoadError, SIGNATURE, Source, dump, undump};
use perilune::compiler::{Dialect, Options, compile};
use perilune::memory::Allocator;

/// Compiles text, or reads a binary chunk.
fn load<'a>(
    allocator: Allocator,
    source: &mut dyn Source,
    name: &'a str,
    dialect: Dialect,
) -> Result<Chunk<'a>, LoadError> {
    let mut input = Input::new(allocator, source)?;
    match input.peek() == Some(SIGNATURE[0]) {
        true => undump(input, name.as_bytes()),
        false => compile(input, Options { name: name.as_bytes(), dialect, depth: 0 }),
    }
}

/// The binary chunk for `source`, or the message that refuses it.
fn translate(mut source: &[u8], name: &str, dialect: Dialect) -> Result<Vec<u8>, String> {
    let allocator = Allocator::system();
    match load(allocator, &mut source, name, dialect) {
        Ok(chunk) => Ok(dumped(&chunk)),
        Err(LoadError::Syntax(message)) => Err(String::from_utf8_lossy(&message).into_owned()),
        Err(LoadError::Limit(message)) => Err(message.to_owned()),
        Err(error) => panic!("{error:?}"),
    }
}

fn dumped(chunk: &Chunk) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut sink = |piece: &[u8]| {
        bytes.extend_from_slice(piece);
        Ok(())
    };
    dump(Allocator::system(), chunk, chunk.main(), false, &mut sink).unwrap();
    bytes
}
