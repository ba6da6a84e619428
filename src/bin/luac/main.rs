//! The `luac` program: compiles files to one binary chunk, and lists their instructions.
//!
//! It needs no Lua state, only the compiler and the formats.

mod listing;
mod options;
mod program;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::ExitCode;

use options::{HELP, Options};
use perilune::bytecode::{DumpError, Stopped, dump};
use perilune::memory::{Allocator, OutOfMemory};
use perilune::version::standalone::BANNER;
use program::{Program, Source};

/// Why the program fails, in one line. File names need not be UTF-8.
struct Failure(Vec<u8>);

impl Failure {
    /// The system refused to do `action` with the file called `name`.
    fn cannot(action: &str, name: &OsStr, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        let parts =
            [b"cannot ", action.as_bytes(), b" ", name.as_bytes(), b": ", reason.as_bytes()];
        Self(parts.concat())
    }
}

impl From<OutOfMemory> for Failure {
    fn from(_: OutOfMemory) -> Self {
        Self("not enough memory".into())
    }
}

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let name =
        words.first().filter(|name| !name.is_empty()).map_or(&b"luac"[..], |it| it.as_bytes());
    let report = match Options::parse(words.get(1..).unwrap_or_default()).map(|it| run(&it)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(Failure(message))) => [name, b": ", &message, b"\n"].concat(),
        Err(Failure(message)) => {
            let usage = [b"usage: ", name, b" [options] [filenames]\n", HELP.as_bytes()].concat();
            [name, b": ", &message, b"\n", &usage].concat()
        }
    };
    // If this fails too, the status is all that is left to say it with.
    let _ = io::stderr().write_all(&report);
    ExitCode::FAILURE
}

fn run(options: &Options) -> Result<(), Failure> {
    if options.shows_version {
        print(|out| writeln!(out, "{BANNER}"))?;
    }
    if options.inputs.is_empty() {
        return Ok(());
    }
    let allocator = Allocator::system();
    let mut sources: Vec<_> =
        options.inputs.iter().map(|path| Source::read(path)).collect::<Result<_, _>>()?;
    if sources.len() > 1 {
        sources.push(Source::calling(sources.len()));
    }
    let chunks = sources.iter().map(|source| source.load(allocator, options.dialect));
    let chunks: Vec<_> = chunks.collect::<Result<_, _>>()?;
    let (strings, functions): (Vec<_>, _) =
        chunks.into_iter().map(|it| (it.strings, it.functions)).unzip();
    let program = Program::join(&strings, functions)?;
    if options.listing > 0 {
        print(|out| listing::write(out, &program, program.main(), options.listing > 1))?;
    }
    let Some(path) = &options.output else { return Ok(()) };
    let mut bytes = Vec::new();
    let mut sink = |piece: &[u8]| bytes.write_all(piece).map_err(|_| Stopped);
    dump(allocator, &program, program.main(), options.strips, &mut sink)
        .map_err(|_: DumpError| OutOfMemory)?;
    if path == "-" {
        return print(|out| out.write_all(&bytes));
    }
    let mut file = File::create(path).map_err(|error| Failure::cannot("open", path, &error))?;
    file.write_all(&bytes).map_err(|error| Failure::cannot("write", path, &error))
}

/// Writes to standard output, whose reader is free to stop early.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::cannot("write", "stdout".as_ref(), &error))
        }
        _ => Ok(()),
    }
}
