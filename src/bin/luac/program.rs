//! Loads the input files, and joins them into one function.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;

use crate::Failure;
use perilune::bytecode::{
    Chunk, ChunkFunction, Function, Input, LoadError, Resolver, SIGNATURE, Strings, undump,
};
use perilune::compiler::{self, Dialect, compile};
use perilune::memory::{Allocator, Buffer, OutOfMemory};

/// How deeply calls are nested when the reference's `luac` compiles, so that limits agree.
const DEPTH: u32 = 1;

/// The name and the bytes of a chunk.
pub struct Source {
    name: Vec<u8>,
    bytes: Vec<u8>,
}

impl Source {
    /// The file at `path`, or standard input for `-`.
    pub fn read(path: &OsStr) -> Result<Self, Failure> {
        let mut bytes = Vec::new();
        let (name, outcome) = if path == "-" {
            (b"=stdin".to_vec(), io::stdin().read_to_end(&mut bytes))
        } else {
            let mut file =
                File::open(path).map_err(|error| Failure::cannot("open", path, &error))?;
            ([b"@", path.as_bytes()].concat(), file.read_to_end(&mut bytes))
        };
        outcome.map_err(|error| Failure::cannot("read", OsStr::from_bytes(&name[1..]), &error))?;
        Ok(Self { name, bytes })
    }

    /// A chunk that calls `count` functions in turn, for the files to take the places of.
    pub fn calling(count: usize) -> Self {
        Self { name: b"=(luac)".to_vec(), bytes: b"(function()end)();\n".repeat(count) }
    }

    /// The bytes without a byte-order mark and a `#` line, whose line break stays before text.
    fn content(&self) -> &[u8] {
        let bytes = self.bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.bytes);
        if !bytes.starts_with(b"#") {
            return bytes;
        }
        match bytes.iter().position(|&byte| byte == b'\n') {
            Some(end) if bytes.get(end + 1) == SIGNATURE.first() => &bytes[end + 1..],
            Some(end) => &bytes[end..],
            None => b"\n",
        }
    }

    pub fn load(&self, allocator: Allocator, dialect: Dialect) -> Result<Chunk<'_>, Failure> {
        let (name, mut content) = (&self.name, self.content());
        let is_binary = content.first() == SIGNATURE.first();
        let input = Input::new(allocator, &mut content)?;
        let options = compiler::Options { name, dialect, depth: DEPTH };
        let outcome = if is_binary { undump(input, name) } else { compile(input, options) };
        outcome.map_err(|error| match error {
            LoadError::Syntax(message) => Failure(message.to_vec()),
            LoadError::Limit(message) => Failure(message.into()),
            LoadError::Memory | LoadError::Stopped => OutOfMemory.into(),
        })
    }
}

/// A function whose strings are borrowed from its chunk.
pub type Member<'a> = Function<&'a [u8], usize>;

/// The functions of all the chunks, the main one last.
pub struct Program<'a> {
    functions: Vec<Member<'a>>,
}

impl<'a> Program<'a> {
    /// Of several chunks, the last is a [`Source::calling`] the others.
    pub fn join(
        strings: &'a [Strings],
        chunks: Vec<Buffer<ChunkFunction>>,
    ) -> Result<Self, Failure> {
        let (mut functions, mut mains) = (Vec::new(), Vec::new());
        for (strings, mut chunk) in strings.iter().zip(chunks) {
            let first = functions.len();
            chunk.reverse();
            while let Some(function) = chunk.pop() {
                functions.push(function.convert(|it| strings.get(it), |it| first + it as usize)?);
            }
            mains.push(functions.len() - 1);
        }
        if let [files @ .., caller] = &mains[..] {
            for (index, &file) in files.iter().enumerate() {
                functions[*caller].children[index] = file;
                // A file's environment is now the caller's, which has no other variable to offer.
                match &mut functions[file].upvalues[..] {
                    [] => {}
                    [environment] => (environment.in_stack, environment.index) = (false, 0),
                    _ => return Err(Failure("cannot combine a function with upvalues".into())),
                }
            }
        }
        Ok(Self { functions })
    }

    pub fn main(&self) -> &Member<'a> {
        &self.functions[self.functions.len() - 1]
    }
}

impl<'a> Resolver for Program<'a> {
    type Text = &'a [u8];
    type Child = usize;

    fn text(&self, text: &'a [u8]) -> &[u8] {
        text
    }

    fn child(&self, child: usize) -> &Member<'a> {
        &self.functions[child]
    }
}
