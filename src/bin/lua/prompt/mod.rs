//! The interactive prompt: it reads lines until they make a chunk.
//!
//! At a terminal the lines come from our editor. Otherwise they come as they do in the
//! reference, from its readline library if that loads, since that shows in the output.

mod completion;
mod editor;
mod reader;

use perilune::version::standalone::{HAS_EQUALS_SHORTHAND, WARNS_OF_LOCALS_AT_PROMPT};

use crate::console;
use crate::host::{Failure, Lua, Outcome};
use reader::{Reader, Reading};

pub struct Prompt {
    lua: Lua,
    reader: Reader,
    /// The lines of the entry so far.
    entry: Vec<u8>,
}

impl Prompt {
    pub fn new(lua: Lua, ignores_environment: bool) -> Prompt {
        Prompt { lua, reader: Reader::choose(lua, ignores_environment), entry: Vec::new() }
    }

    /// Reads an entry and pushes its function or its error. Gives nothing at the end of input.
    pub fn load_entry(&mut self) -> Option<Outcome> {
        loop {
            self.entry.clear();
            match self.read_line(true) {
                Reading::Line => {}
                Reading::Cancelled => continue,
                Reading::End => {
                    self.reader.finish();
                    return None;
                }
            }
            if let Some(outcome) = self.load_from_first_line() {
                self.reader.remember(&self.entry);
                return Some(outcome);
            }
        }
    }

    /// Gives nothing if the user cancels the entry.
    fn load_from_first_line(&mut self) -> Option<Outcome> {
        if HAS_EQUALS_SHORTHAND && self.entry.starts_with(b"=") {
            self.entry.splice(..1, *b"return ");
        }
        if self.load_expression() {
            return Some(Ok(()));
        }
        if WARNS_OF_LOCALS_AT_PROMPT && declares_local(&self.entry) {
            console::complain(
                None,
                b"warning: locals do not survive across lines in interactive mode",
            );
        }
        loop {
            let outcome = self.lua.load(&self.entry, c"=stdin");
            let stops_early = |message: &[u8]| message.ends_with(b"<eof>");
            if outcome != Err(Failure::Syntax) || !self.lua.bytes(-1).is_some_and(stops_early) {
                return Some(outcome);
            }
            self.entry.push(b'\n');
            let reading = self.read_line(false);
            if reading == Reading::End {
                return Some(outcome);
            }
            self.lua.pop(1);
            if reading == Reading::Cancelled {
                return None;
            }
        }
    }

    fn load_expression(&self) -> bool {
        let outcome = self.lua.load(&[b"return ", &self.entry[..], b";"].concat(), c"=stdin");
        outcome.inspect_err(|_| self.lua.pop(1)).is_ok()
    }

    /// Shows `_PROMPT` or `_PROMPT2`, and adds a line to the entry.
    fn read_line(&mut self, is_first: bool) -> Reading {
        let lua = self.lua;
        let (variable, default) = if is_first { (c"_PROMPT", "> ") } else { (c"_PROMPT2", ">> ") };
        if lua.push_global(variable) {
            lua.push_text_of(-1);
        } else {
            lua.push_bytes(default.as_bytes());
        }
        let reading = self.reader.read(lua.text(-1).unwrap_or_default(), &mut self.entry);
        lua.pop(2);
        reading
    }
}

fn declares_local(line: &[u8]) -> bool {
    let mut words = line.split(|byte| b" \t".contains(byte));
    words.find(|word| !word.is_empty()) == Some(b"local")
}
