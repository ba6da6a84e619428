//! The command line.

use std::ffi::{CStr, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Duration;

use perilune::compiler::Dialect;

/// The options that the reference has too, in its words, and then ours.
pub const HELP: &str = "\
Available options are:
  -e stat   execute string 'stat'
  -i        enter interactive mode after executing 'script'
  -l mod    require library 'mod' into global 'mod'
  -l g=mod  require library 'mod' into global 'g'
  -v        show version information
  -E        ignore environment variables
  -W        turn warnings on
  --        stop handling options
  -         stop handling options and execute stdin
  --dialect=NAME      compile source as 'lua', 'mixed' or 'lus'
  --max-time=SECONDS  stop with an error after this long
  --max-memory=SIZE   refuse to use more memory than this, such as 64M
  --profile=FILE      write a flame graph (.svg) or folded stacks
";

/// An option that acts in its turn, before the script.
#[derive(Clone, Copy)]
pub enum Action<'a> {
    Execute(&'a CStr),
    Require(&'a CStr),
    TurnWarningsOn,
}

pub enum Mistake {
    /// The reference follows these with its usage text.
    Usage(String),
    Value(String),
}

#[derive(Default)]
pub struct Options<'a> {
    /// Every word, from the name of this program on.
    pub words: &'a [&'a CStr],
    /// The position of the script among the words.
    pub script: Option<usize>,
    /// Whether the script is `-`, unescaped.
    pub script_is_input: bool,
    pub actions: Vec<Action<'a>>,
    pub interactive: bool,
    pub shows_version: bool,
    pub ignores_environment: bool,
    pub dialect: Option<Dialect>,
    pub max_time: Option<Duration>,
    pub max_memory: Option<usize>,
    pub profile: Option<&'a Path>,
}

impl<'a> Options<'a> {
    pub fn parse(words: &'a [&'a CStr]) -> Result<Self, Mistake> {
        let mut options = Options { words, ..Options::default() };
        let mut rest = words.iter().copied().enumerate().skip(1);
        while let Some((position, word)) = rest.next() {
            let text = word.to_string_lossy();
            match word.to_bytes() {
                b"--" => {
                    options.script = rest.next().map(|(position, _)| position);
                    break;
                }
                b"-i" => (options.interactive, options.shows_version) = (true, true),
                b"-v" => options.shows_version = true,
                b"-E" => options.ignores_environment = true,
                b"-W" => options.actions.push(Action::TurnWarningsOn),
                [b'-', letter @ (b'e' | b'l'), attached @ ..] => {
                    let argument = match attached {
                        [] => rest.next().map(|(_, next)| next).filter(|next| !is_option(next)),
                        _ => Some(&word[2..]),
                    };
                    let argument = argument
                        .ok_or_else(|| Mistake::Usage(format!("'{text}' needs argument")))?;
                    let action = if *letter == b'e' { Action::Execute } else { Action::Require };
                    options.actions.push(action(argument));
                }
                [b'-', _, ..] => options.set(word)?,
                name => {
                    (options.script, options.script_is_input) = (Some(position), name == b"-");
                    break;
                }
            }
        }
        Ok(options)
    }

    /// Takes an option of the form `--name=value`.
    fn set(&mut self, word: &'a CStr) -> Result<(), Mistake> {
        let option = word.to_string_lossy();
        let (name, value) = option.split_once('=').unwrap_or((&option, ""));
        let expected = |what| {
            Mistake::Value(match value {
                "" => format!("{name}= needs {what}, straight after the '='"),
                _ => format!("{name}= needs {what}, not '{value}'"),
            })
        };
        match name {
            "--dialect" => {
                let dialect = Dialect::from_name(value.as_bytes());
                self.dialect = Some(dialect.ok_or_else(|| expected("lua, mixed or lus"))?);
            }
            "--max-time" => {
                let time = parse_seconds(value);
                self.max_time =
                    Some(time.ok_or_else(|| expected("a positive number of seconds below 1e19"))?);
            }
            "--max-memory" => {
                let size = parse_size(value);
                self.max_memory = Some(size.ok_or_else(|| expected("a size such as 64M"))?);
            }
            "--profile" if value.is_empty() => return Err(expected("the name of a file")),
            "--profile" => {
                self.profile = Some(OsStr::from_bytes(&word.to_bytes()[name.len() + 1..]).as_ref());
            }
            _ => return Err(Mistake::Usage(format!("unrecognized option '{option}'"))),
        }
        Ok(())
    }

    /// The dialect that was asked for, by an option or by the name of the script.
    pub fn chosen_dialect(&self) -> Option<Dialect> {
        let is_lus = |&position: &usize| self.words[position].to_bytes().ends_with(b".lus");
        self.dialect.or(self.script.filter(is_lus).map(|_| Dialect::Lus))
    }

    /// Whether nothing says what to do, so that the input is to be read.
    pub fn is_idle(&self) -> bool {
        let executes = self.actions.iter().any(|action| matches!(action, Action::Execute(_)));
        self.script.is_none() && !executes && !self.shows_version
    }
}

fn is_option(word: &CStr) -> bool {
    word.to_bytes().starts_with(b"-")
}

fn parse_seconds(text: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(text.parse().ok()?).ok().filter(|time| !time.is_zero())
}

/// Bytes, or with `K`, `M` or `G` powers of 1024 of them.
fn parse_size(text: &str) -> Option<usize> {
    let (digits, shift) = match text.as_bytes().last()?.to_ascii_uppercase() {
        b'K' => (&text[..text.len() - 1], 10),
        b'M' => (&text[..text.len() - 1], 20),
        b'G' => (&text[..text.len() - 1], 30),
        _ => (text, 0),
    };
    digits.parse::<usize>().ok()?.checked_mul(1 << shift).filter(|&size| size > 0)
}
