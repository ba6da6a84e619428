//! Output through the C library's streams, so that it keeps its place among a script's.

use perilune::system::file::File;

fn write(stream: File, pieces: &[&[u8]]) {
    for piece in pieces {
        stream.write(piece);
    }
    // There is nowhere left to report a failure.
    let _ = stream.flush();
}

pub fn write_output(pieces: &[&[u8]]) {
    write(File::standard_output(), pieces);
}

pub fn write_error(pieces: &[&[u8]]) {
    write(File::standard_error(), pieces);
}

/// Writes a message as a line, after the name of the program if there is one.
pub fn complain(program: Option<&[u8]>, message: &[u8]) {
    match program {
        Some(program) => write_error(&[program, b": ", message, b"\n"]),
        None => write_error(&[message, b"\n"]),
    }
}
