//! Names for compiled code, in the file where Linux's `perf` looks for them.

use crate::bytecode::ShortSource;
use crate::heap::{Gc, Proto};
use crate::system::file::File;
use crate::vm::State;
use std::ffi::CStr;
use std::io::Write;

/// Names a trace of `proto`, if the state has been asked to.
pub fn announce(state: &State, proto: Gc<Proto>, address: usize, size: usize) {
    if state.global().names_code.get() {
        append_line(proto, address, size);
    }
}

/// Naming is a courtesy, so any failure is ignored.
#[cold]
fn append_line(proto: Gc<Proto>, address: usize, size: usize) -> Option<()> {
    let mut path = [0; 32];
    write!(&mut path[..], "/tmp/perf-{}.map", std::process::id()).ok()?;
    let mut line = [0; 128];
    let mut rest = &mut line[..];
    write!(rest, "{address:x} {size:x} lua:").ok()?;
    rest.write_all(&ShortSource::new(proto.function.source.map_or(b"=?", |source| source.bytes())))
        .ok()?;
    writeln!(rest, ":{}", proto.function.first_line).ok()?;
    let unused = rest.len();
    let file = File::open(CStr::from_bytes_until_nul(&path).ok()?, c"a").ok()?;
    file.write(&line[..line.len() - unused]);
    file.close().ok()
}
