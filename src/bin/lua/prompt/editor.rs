//! Line editing at a terminal, with history and completion.

use std::env;
use std::ffi::CStr;
use std::io::ErrorKind;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Helper};

use super::completion;
use super::reader::Reading;
use crate::console;
use crate::host::Lua;

const HISTORY_LENGTH: usize = 1000;

pub struct Editor {
    editor: rustyline::Editor<Names, FileHistory>,
    history_file: Option<PathBuf>,
}

impl Editor {
    pub fn new(lua: Lua, ignores_environment: bool) -> Option<Editor> {
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY_LENGTH).ok()?.build();
        let mut editor = rustyline::Editor::with_config(config).ok()?;
        editor.set_helper(Some(Names(lua)));
        let history_file = history_file().filter(|_| !ignores_environment);
        if let Some(path) = &history_file {
            // There is none the first time.
            let _ = editor.load_history(path);
        }
        Some(Editor { editor, history_file })
    }

    pub fn read(&mut self, prompt: &CStr, entry: &mut Vec<u8>) -> Reading {
        // What the last entry wrote must appear before the prompt does.
        console::write_output(&[]);
        match self.editor.readline(prompt.to_string_lossy().as_ref()) {
            Ok(line) => {
                entry.extend_from_slice(line.as_bytes());
                Reading::Line
            }
            Err(ReadlineError::Interrupted) => Reading::Cancelled,
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                console::complain(None, b"the input is not UTF-8");
                Reading::Cancelled
            }
            Err(_) => Reading::End,
        }
    }

    /// Saves at once, since the entry may well be `os.exit()`.
    pub fn remember(&mut self, entry: &[u8]) {
        let is_new = self.editor.add_history_entry(String::from_utf8_lossy(entry)).unwrap_or(false);
        if let Some(path) = self.history_file.as_ref().filter(|_| is_new)
            && let Err(error) = self.editor.append_history(path)
        {
            let message = format!("cannot save the history in {}: {error}", path.display());
            console::complain(None, message.as_bytes());
            self.history_file = None;
        }
    }
}

/// `PERILUNE_HISTORY`, which is empty for none, or else `~/.perilune_history`.
fn history_file() -> Option<PathBuf> {
    match env::var_os("PERILUNE_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(env::home_dir()?.join(".perilune_history")),
    }
}

/// Completes the names of globals and fields.
struct Names(Lua);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if before.trim().is_empty() {
            return Ok((cursor, vec!["  ".to_owned()]));
        }
        Ok(completion::complete(self.0, before))
    }
}

impl Hinter for Names {
    type Hint = String;
}

impl Highlighter for Names {}

impl Validator for Names {}

impl Helper for Names {}
