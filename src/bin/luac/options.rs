//! The command line.

use std::env;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use crate::Failure;
use perilune::compiler::Dialect;

/// The options that the reference has too, in its words, and then ours.
pub const HELP: &str = "\
Available options are:
  -l       list (use -l -l for full listing)
  -o name  output to file 'name' (default is \"luac.out\")
  -p       parse only
  -s       strip debug information
  -v       show version information
  --       stop handling options
  -        stop handling options and process stdin
  --dialect=NAME  compile source as 'lua', 'mixed' or 'lus'
";

const DEFAULT_OUTPUT: &str = "luac.out";

pub struct Options {
    /// Empty if the version is all that was asked for.
    pub inputs: Vec<OsString>,
    /// Absent if nothing is to be written.
    pub output: Option<OsString>,
    /// How many times a listing was asked for.
    pub listing: usize,
    pub strips: bool,
    pub shows_version: bool,
    pub dialect: Dialect,
}

impl Options {
    pub fn parse(words: &[OsString]) -> Result<Self, Failure> {
        let preferred = env::var_os("PERILUNE_DIALECT");
        let preferred = preferred.and_then(|name| Dialect::from_name(name.as_bytes()));
        let mut options = Self {
            inputs: Vec::new(),
            output: Some(DEFAULT_OUTPUT.into()),
            listing: 0,
            strips: false,
            shows_version: false,
            dialect: preferred.unwrap_or(Dialect::DEFAULT),
        };
        let mut only_parses = false;
        let is_option = |word: &&OsString| matches!(word.as_bytes(), [b'-', _, ..]);
        let mut rest = words.iter().peekable();
        while let Some(word) = rest.next_if(is_option) {
            match word.as_bytes() {
                b"--" => break,
                b"-l" => options.listing += 1,
                b"-o" => {
                    let name = rest.next_if(|name| !name.is_empty() && !is_option(name));
                    options.output =
                        Some(name.ok_or(Failure("'-o' needs argument".into()))?.clone());
                }
                b"-p" => only_parses = true,
                b"-s" => options.strips = true,
                b"-v" => options.shows_version = true,
                word => options.dialect = dialect_option(word)?,
            }
        }
        options.inputs.extend(rest.cloned());
        if options.inputs.is_empty() && (only_parses || options.listing > 0) {
            // The last output is examined, and left as it is.
            options.inputs.push(DEFAULT_OUTPUT.into());
            only_parses = true;
        }
        options.output.take_if(|_| only_parses);
        let only_shows_version = words.iter().all(|word| word == "-v" || word == "--");
        if options.inputs.is_empty() && !(options.shows_version && only_shows_version) {
            return Err(Failure("no input files given".into()));
        }
        Ok(options)
    }
}

fn dialect_option(word: &[u8]) -> Result<Dialect, Failure> {
    let Some(name) = word.strip_prefix(b"--dialect=") else {
        return Err(Failure([b"unrecognized option '", word, b"'"].concat()));
    };
    Dialect::from_name(name).ok_or(Failure("'--dialect' needs lua, mixed or lus".into()))
}
