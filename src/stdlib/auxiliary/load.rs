//! Loading a chunk from a file.

use crate::bytecode::SIGNATURE;
use crate::parts;
use crate::system::Errno;
use crate::system::file::File;
use crate::version::library::EXPLAINS_UNREADABLE_CHUNKS;
use crate::vm::{Result, State, Status};
use std::ffi::CStr;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Why a file gave no function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileError {
    /// It could not be opened or read: `LUA_ERRFILE`.
    Access,
    Chunk(Status),
}

/// A file's bytes, less a byte-order mark and a first line that starts with `#`.
struct Script<'a> {
    file: &'a File,
    is_started: bool,
    /// Why reading failed, if it has.
    error: Option<Errno>,
}

impl Script<'_> {
    fn read(&mut self, window: &mut [u8]) -> usize {
        Errno::clear();
        let count = match std::mem::replace(&mut self.is_started, true) {
            false => self.read_start(window),
            // On a terminal, reading on after the end would wait for more.
            true if self.file.has_ended() => 0,
            true => self.file.read_over(window),
        };
        if self.file.has_error() {
            self.error.get_or_insert(Errno::last());
        }
        count
    }

    /// The window must have room for a byte-order mark.
    fn read_start(&self, window: &mut [u8]) -> usize {
        let mut reader = self.file.reader();
        let (mut count, mut next) = (0, reader.next_byte());
        while let Some(byte) = next.filter(|byte| BYTE_ORDER_MARK.get(count) == Some(byte)) {
            window[count] = byte;
            (count, next) = (count + 1, reader.next_byte());
        }
        count %= BYTE_ORDER_MARK.len();
        if count == 0 && next == Some(b'#') {
            while reader.next_byte().is_some_and(|byte| byte != b'\n') {}
            next = reader.next_byte();
            // The line still counts in text.
            window[0] = b'\n';
            count = usize::from(next != Some(SIGNATURE[0]));
        }
        window[count] = next.unwrap_or_default();
        count + usize::from(next.is_some())
    }
}

impl State {
    /// Pushes the function for a file, or for the standard input; or else a message.
    pub fn load_file(
        &self,
        path: Option<&CStr>,
        mode: Option<&[u8]>,
    ) -> Result<std::result::Result<(), FileError>> {
        let name = match path {
            Some(path) => self.push_message(parts!["@", path])?,
            None => self.push_string("=stdin")?,
        };
        let file = match path.map_or(Ok(File::standard_input()), |path| File::open(path, c"r")) {
            Ok(file) => file,
            Err(error) => return self.refuse_file("open", error).map(Err),
        };
        let mut script = Script { file: &file, is_started: false, error: None };
        let status = self.load(&mut |window| Ok(script.read(window)), name.bytes(), mode);
        let error = script.error;
        if path.is_some() {
            // Closing a file that was only read loses nothing if it fails.
            let _ = file.close();
        }
        if let Some(error) = error {
            self.discard(1);
            let error = if EXPLAINS_UNREADABLE_CHUNKS { error } else { Errno(0) };
            return self.refuse_file("read", error).map(Err);
        }
        self.remove(self.count() - 1);
        Ok(if status == Status::Ok { Ok(()) } else { Err(FileError::Chunk(status)) })
    }

    /// Replaces the chunk name on top of the stack by a message.
    fn refuse_file(&self, action: &str, error: Errno) -> Result<FileError> {
        let name = self.peek(0).as_string().map_or(&[][..], |name| &name.bytes()[1..]);
        let mut space = [0; 256];
        let (colon, reason) =
            if error.0 == 0 { ("", &[][..]) } else { (": ", error.describe(&mut space)) };
        self.push_message(parts!["cannot ", action, " ", name, colon, reason])?;
        self.remove(self.count() - 1);
        Ok(FileError::Access)
    }
}
