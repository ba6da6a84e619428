//! Where the prompt's lines come from.

use std::ffi::{CStr, CString, c_char, c_void};
use std::io::{self, IsTerminal};
use std::mem;

use perilune::system::file::File;
use perilune::system::library::Library;
use perilune::version::standalone::{HAS_READLINE_VARIABLE, READLINE_LIBRARY};

use super::editor::Editor;
use crate::console;
use crate::host::Lua;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Line,
    Cancelled,
    End,
}

pub enum Reader {
    Editor(Box<Editor>),
    Readline(Readline),
    Plain,
}

impl Reader {
    pub fn choose(lua: Lua, ignores_environment: bool) -> Reader {
        let wanted = HAS_READLINE_VARIABLE && !ignores_environment;
        let named = wanted.then(|| lua.push_variable(c"LUA_READLINELIB")).flatten();
        let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
        if named.is_none()
            && is_terminal
            && let Some(editor) = Editor::new(lua, ignores_environment)
        {
            return Reader::Editor(Box::new(editor));
        }
        let name = named.unwrap_or(READLINE_LIBRARY);
        let readline = Readline::load(name);
        if readline.is_none() && HAS_READLINE_VARIABLE {
            lua.warn(c"unable to load readline library '", true);
            lua.warn(name, true);
            lua.warn(c"'", false);
        }
        readline.map_or(Reader::Plain, Reader::Readline)
    }

    /// Shows `prompt`, and appends a line without its end to `entry`.
    pub fn read(&mut self, prompt: &CStr, entry: &mut Vec<u8>) -> Reading {
        match self {
            Reader::Editor(editor) => editor.read(prompt, entry),
            Reader::Readline(readline) => readline.read(prompt, entry),
            Reader::Plain => read_plainly(prompt, entry),
        }
    }

    pub fn remember(&mut self, entry: &[u8]) {
        match self {
            Reader::Editor(editor) => editor.remember(entry),
            Reader::Readline(readline) => readline.remember(entry),
            Reader::Plain => {}
        }
    }

    /// Ends the line of the last prompt, which the editor does by itself.
    pub fn finish(&self) {
        if !matches!(self, Reader::Editor(_)) {
            console::write_output(&[b"\n"]);
        }
    }
}

/// Reads through the C library, which may hold input that a script has not used up.
fn read_plainly(prompt: &CStr, entry: &mut Vec<u8>) -> Reading {
    console::write_output(&[prompt.to_bytes()]);
    let input = File::standard_input();
    let mut reader = input.reader();
    let mut reading = Reading::End;
    while let Some(byte) = reader.next_byte() {
        reading = Reading::Line;
        if byte == b'\n' {
            break;
        }
        entry.push(byte);
    }
    reading
}

type ReadLine = unsafe extern "C" fn(prompt: *const c_char) -> *mut c_char;
type AddHistory = unsafe extern "C" fn(entry: *const c_char);

/// A library with the interface of GNU Readline. It is never unloaded.
pub struct Readline {
    read_line: ReadLine,
    add_history: Option<AddHistory>,
}

impl Readline {
    fn load(name: &CStr) -> Option<Readline> {
        let library = Library::load(name, false)?;
        let symbol = |name| library.symbol(name).map(|address| address.as_ptr());
        // SAFETY: these are the types that the interface gives to these symbols.
        unsafe {
            if let Some(application) = symbol(c"rl_readline_name") {
                application.cast::<*const c_char>().write(c"lua".as_ptr());
            }
            let add_history = symbol(c"add_history");
            Some(Readline {
                read_line: mem::transmute::<*mut c_void, ReadLine>(symbol(c"readline")?),
                add_history: add_history.map(|it| mem::transmute::<*mut c_void, AddHistory>(it)),
            })
        }
    }

    fn read(&self, prompt: &CStr, entry: &mut Vec<u8>) -> Reading {
        // SAFETY: the result is null, or a string from `malloc` that is ours to free.
        unsafe {
            let line = (self.read_line)(prompt.as_ptr());
            if line.is_null() {
                return Reading::End;
            }
            entry.extend_from_slice(CStr::from_ptr(line).to_bytes());
            libc::free(line.cast());
        }
        Reading::Line
    }

    fn remember(&self, entry: &[u8]) {
        if let (Some(add_history), Ok(entry)) = (self.add_history, CString::new(entry))
            && !entry.is_empty()
        {
            // SAFETY: the library copies the string.
            unsafe { add_history(entry.as_ptr()) }
        }
    }
}
