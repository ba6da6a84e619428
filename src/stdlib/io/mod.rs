//! The `io` library. Its files are the C library's, so that they interleave with a host's.

mod handle;
mod numeral;
mod read;
mod write;

use super::auxiliary::AddressText;
use super::{Functions, Library};
use crate::heap::{Str, Value, Word};
use crate::system::Errno;
use crate::system::file::{Buffering, File, Origin};
use crate::vm::{Builtin, Result, State};
use crate::{builtin, parts};
use handle::{CLOSE_FILE, CLOSE_PIPE, Handle, STAY_OPEN};
use std::ffi::CStr;

pub(super) use read::read_line;

pub static LIBRARY: Library = Library {
    name: "io",
    open: builtin!(open_library),
    functions: &[
        FUNCTIONS,
        METHODS,
        METAMETHODS,
        &[("", CLOSE_FILE), ("", CLOSE_PIPE), ("", STAY_OPEN), ("", read::NEXT_LINE)],
    ],
};

static FUNCTIONS: Functions = &[
    ("close", builtin!(close_or_default)),
    ("flush", builtin!(|state| state.push_file_outcome(OUTPUT.open(state)?.1.flush(), None))),
    ("input", builtin!(|state| INPUT.select(state))),
    ("lines", builtin!(lines)),
    ("open", builtin!(open)),
    ("output", builtin!(|state| OUTPUT.select(state))),
    ("popen", builtin!(open_pipe)),
    ("read", builtin!(|state| read::read(state, &INPUT.open(state)?.1, 1))),
    ("tmpfile", builtin!(open_temporary)),
    ("type", builtin!(handle_type)),
    ("write", builtin!(write::to_output, first: write::quickly_to_output)),
];

static METHODS: Functions = &[
    ("close", builtin!(close)),
    ("flush", builtin!(|state| state.push_file_outcome(Handle::check_open(state)?.flush(), None))),
    (
        "lines",
        builtin!(|state| Handle::check_open(state).and_then(|_| read::push_lines(state, false))),
    ),
    ("read", builtin!(|state| read::read(state, &Handle::check_open(state)?, 2))),
    ("seek", builtin!(seek)),
    ("setvbuf", builtin!(set_buffering)),
    ("write", builtin!(write::to_file, first: write::quickly_to_file)),
];

static METAMETHODS: Functions = &[
    ("__gc", builtin!(release)),
    ("__close", builtin!(release)),
    ("__tostring", builtin!(describe)),
];

/// The file that `io.read` or `io.write` uses.
struct DefaultFile {
    /// Its key in the registry.
    key: Word,
    name: &'static str,
    mode: &'static CStr,
}

const INPUT: DefaultFile = DefaultFile { key: Word::Input, name: "input", mode: c"r" };
const OUTPUT: DefaultFile = DefaultFile { key: Word::Output, name: "output", mode: c"w" };

impl DefaultFile {
    #[inline]
    fn get(&self, state: &State) -> Value {
        state.registry().get_short(state.heap().word(self.key))
    }

    fn set(&self, state: &State, handle: Value) -> Result<()> {
        state.assign_field(state.registry().into(), self.key.text(), handle)
    }

    #[inline]
    fn open(&self, state: &State) -> Result<(Handle, File)> {
        let open =
            Handle::from_stored(self.get(state)).and_then(|handle| Some((handle, handle.file()?)));
        open.ok_or_else(|| state.fail(parts!["default ", self.name, " file is closed"]))
    }

    /// Changes it to the file that is named or given, if any, and returns it.
    fn select(&self, state: &State) -> Result<usize> {
        if let Some(path) = state.coerce_to_string(1)? {
            self.set(state, push_opened(state, path, self.mode)?.into())?;
        } else if !state.get(1).is_nil() {
            Handle::check_open(state)?;
            self.set(state, state.get(1))?;
        }
        state.give(self.get(state))
    }
}

fn open_library(state: &State) -> Result<usize> {
    let library = state.push_library(FUNCTIONS, 3)?;
    state.push_named_metatable(handle::TYPE_NAME.as_bytes())?;
    if let Some(metatable) = state.peek(0).as_table() {
        state.register(metatable, METAMETHODS)?;
        state.push_library(METHODS, 0)?;
        state.put_top(metatable, "__index")?;
    }
    for (name, file, default) in [
        ("stdin", File::standard_input(), Some(INPUT)),
        ("stdout", File::standard_output(), Some(OUTPUT)),
        ("stderr", File::standard_error(), None),
    ] {
        let handle = Handle::push(state)?;
        handle.attach(file, STAY_OPEN);
        default.map_or(Ok(()), |default| default.set(state, handle.into()))?;
        state.put_top(library, name)?;
    }
    state.give(library)
}

/// Pushes the handle of a file that must open.
fn push_opened(state: &State, path: Str, mode: &CStr) -> Result<Handle> {
    let handle = Handle::push(state)?;
    let file = File::open(path.c_str(), mode).map_err(|error| {
        state.fail(parts!["cannot open file '", path, "' (", error.describe(&mut [0; 256]), ")"])
    })?;
    handle.attach(file, CLOSE_FILE);
    Ok(handle)
}

/// Returns a handle for the stream that `open` gives, or the failure.
fn give_opened(
    state: &State,
    name: Option<Str>,
    close: &Builtin,
    open: impl FnOnce() -> std::result::Result<File, Errno>,
) -> Result<usize> {
    let handle = Handle::push(state)?;
    match open() {
        Ok(file) => handle.attach(file, close),
        Err(error) => return state.push_file_failure(error, name.map(Str::c_str)),
    }
    Ok(1)
}

fn open(state: &State) -> Result<usize> {
    let (path, mode) = (state.check_string(1)?, state.optional_string(2)?.map_or(c"r", Str::c_str));
    let is_valid = match mode.to_bytes() {
        [b'r' | b'w' | b'a', b'+', rest @ ..] | [b'r' | b'w' | b'a', rest @ ..] => {
            rest.iter().all(|&byte| byte == b'b')
        }
        _ => false,
    };
    state.check(is_valid, 2, "invalid mode")?;
    give_opened(state, Some(path), CLOSE_FILE, || File::open(path.c_str(), mode))
}

fn open_pipe(state: &State) -> Result<usize> {
    let (command, mode) =
        (state.check_string(1)?, state.optional_string(2)?.map_or(c"r", Str::c_str));
    state.check(matches!(mode.to_bytes(), b"r" | b"w"), 2, "invalid mode")?;
    give_opened(state, Some(command), CLOSE_PIPE, || File::pipe(command.c_str(), mode))
}

fn open_temporary(state: &State) -> Result<usize> {
    give_opened(state, None, CLOSE_FILE, File::temporary)
}

fn close(state: &State) -> Result<usize> {
    Handle::check_open(state)?;
    Handle::check(state)?.close(state)
}

fn close_or_default(state: &State) -> Result<usize> {
    if state.count() == 0 {
        state.push(OUTPUT.get(state));
    }
    close(state)
}

fn release(state: &State) -> Result<usize> {
    let handle = Handle::check(state)?;
    if handle.file().is_some() {
        handle.close(state)?;
    }
    Ok(0)
}

fn describe(state: &State) -> Result<usize> {
    let address = Handle::check(state)?.file().map(|file| AddressText::new(file.as_raw().cast()));
    state.push_message(parts!["file (", address.as_deref().unwrap_or(b"closed"), ")"]).map(|_| 1)
}

fn handle_type(state: &State) -> Result<usize> {
    match Handle::from_value(state, state.check_any(1)?) {
        Some(handle) => {
            state.give_string(if handle.file().is_some() { "file" } else { "closed file" })
        }
        None => state.give(Value::NIL),
    }
}

fn lines(state: &State) -> Result<usize> {
    state.set_count(state.count().max(1));
    let Some(path) = state.optional_string(1)? else {
        state.set(1, INPUT.get(state));
        Handle::check_open(state)?;
        return read::push_lines(state, false);
    };
    let handle = push_opened(state, path, c"r")?;
    state.set(1, state.pop());
    read::push_lines(state, true)?;
    // As the fourth value, a `for` loop closes the file however it ends.
    [Value::NIL, Value::NIL, handle.into()].into_iter().for_each(|value| state.push(value));
    Ok(4)
}

fn seek(state: &State) -> Result<usize> {
    const ORIGINS: [(&str, Origin); 3] =
        [("set", Origin::Start), ("cur", Origin::Current), ("end", Origin::End)];
    let file = Handle::check_open(state)?;
    match file.seek(state.check_option(2, Some("cur"), &ORIGINS)?, state.integer_or(3, 0)?) {
        Ok(position) => state.give(position),
        Err(error) => state.push_file_failure(error, None),
    }
}

fn set_buffering(state: &State) -> Result<usize> {
    const MODES: [(&str, Buffering); 3] =
        [("no", Buffering::None), ("full", Buffering::Full), ("line", Buffering::Line)];
    let file = Handle::check_open(state)?;
    let (mode, size) = (state.check_option(2, None, &MODES)?, state.integer_or(3, 1024)?);
    state.push_file_outcome(file.set_buffering(mode, size as usize), None)
}
