//! One run of the program: set a state up, then do what the command line says, in order.

use std::ffi::{CStr, c_int};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use perilune::version::standalone::{BANNER, INIT_CHUNKS};

use crate::host::{Failure, LUA_MULTRET, LUA_REGISTRYINDEX, Lua, Outcome};
use crate::options::{Action, Options};
use crate::prompt::Prompt;
use crate::{console, interrupt, profiling};

pub struct Session<'a> {
    lua: Lua,
    options: &'a Options<'a>,
    /// The name before a message. The prompt does without.
    program: Option<&'a [u8]>,
    prompt: Option<Prompt>,
    deadline: Option<Instant>,
}

impl<'a> Session<'a> {
    /// Returns whether all went well.
    pub fn run(program: &'a [u8], options: &'a Options<'a>) -> bool {
        let mut deadline = None;
        let succeeded = Lua::with_new(options.ignores_environment, |lua| {
            if let Some(path) = options.profile
                && let Err(message) = profiling::start(lua, path, program, options.words)
            {
                console::complain(Some(program), message.as_bytes());
                return false;
            }
            let mut session =
                Session { lua, options, program: Some(program), prompt: None, deadline: None };
            let mut succeeded = false;
            let escaped = lua.protect(&mut || {
                let outcome = session.perform();
                succeeded = session.report(outcome);
            });
            deadline = session.deadline;
            session.report(escaped) && succeeded
        });
        // An error in a finalizer is only a warning, so the limit can end one unnoticed.
        let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let complaint: &[u8] = match succeeded {
            None => b"cannot create state: not enough memory",
            Some(true) if is_late => b"time limit exceeded",
            Some(succeeded) => return succeeded,
        };
        console::complain(Some(program), complaint);
        false
    }

    /// Prints and pops the error, if there is one. Returns whether there was none.
    fn report(&self, outcome: Outcome) -> bool {
        if outcome.is_err() {
            let message = self.lua.text(-1).unwrap_or(c"(error message not a string)");
            console::complain(self.program, message.to_bytes());
            self.lua.pop(1);
        }
        outcome.is_ok()
    }

    fn perform(&mut self) -> Outcome {
        let (lua, options) = (self.lua, self.options);
        if options.shows_version {
            show_version();
        }
        self.prepare();
        if !options.ignores_environment {
            self.run_initial_code()?;
        }
        lua.warn(c"@off", false);
        for &action in &options.actions {
            match action {
                Action::Execute(code) => self.run_code(code, c"=(command line)")?,
                Action::Require(module) => self.require(module.to_bytes())?,
                Action::TurnWarningsOn => lua.warn(c"@on", false),
            }
        }
        if let Some(position) = options.script {
            lua.load_file((!options.script_is_input).then(|| options.words[position]))?;
            self.call(self.push_script_arguments(), LUA_MULTRET)?;
        }
        if options.interactive {
            self.converse();
        } else if options.is_idle() && io::stdin().is_terminal() {
            show_version();
            self.converse();
        } else if options.is_idle() {
            let outcome = self.run_file(None);
            // The reference succeeds here whatever happens, but a limit must be seen to strike.
            if options.max_time.is_some() || options.max_memory.is_some() {
                return outcome;
            }
            self.report(outcome);
        }
        Ok(())
    }

    /// Opens the libraries and makes the table `arg`, in which the script has the index zero.
    fn prepare(&mut self) {
        let (lua, options) = (self.lua, self.options);
        if options.ignores_environment {
            lua.push_boolean(1);
            lua.set_field(LUA_REGISTRYINDEX, c"LUA_NOENV");
        }
        if let Some(dialect) = options.chosen_dialect() {
            lua.set_dialect(dialect as c_int);
        }
        lua.open_libraries();
        let script = options.script.unwrap_or(0) as c_int;
        lua.push_table((options.words.len() as c_int - script - 1).max(0), script + 1);
        for (index, word) in (-i64::from(script)..).zip(options.words) {
            lua.push_bytes(word.to_bytes());
            lua.set_element(-2, index);
        }
        lua.set_global(c"arg");
        lua.set_memory_limit(options.max_memory.unwrap_or(0));
        self.allow(self.options.max_time);
    }

    /// Sets the time limit anew, or lifts it.
    fn allow(&mut self, time: Option<Duration>) {
        if self.options.max_time.is_some() {
            self.deadline = time.and_then(|time| Instant::now().checked_add(time));
            self.lua.set_time_limit(time.unwrap_or_default().as_secs_f64());
            interrupt::end_waiting_after(time);
        }
    }

    fn call(&self, arguments: c_int, results: c_int) -> Outcome {
        interrupt::during(self.lua, || self.lua.call_traced(arguments, results))
    }

    fn run_code(&self, code: &CStr, name: &CStr) -> Outcome {
        self.lua.load(code.to_bytes(), name)?;
        self.call(0, 0)
    }

    fn run_file(&self, path: Option<&CStr>) -> Outcome {
        self.lua.load_file(path)?;
        self.call(0, 0)
    }

    /// Runs what `LUA_INIT` holds: code, or `@` and the path of a file.
    fn run_initial_code(&self) -> Outcome {
        let set = |name: &'static CStr| Some((name, self.lua.push_variable(&name[1..])?));
        match INIT_CHUNKS.into_iter().find_map(set) {
            Some((_, value)) if value.to_bytes().starts_with(b"@") => {
                self.run_file(Some(&value[1..]))
            }
            Some((name, code)) => self.run_code(code, name),
            None => Ok(()),
        }
    }

    /// Requires `global=module`, or `module` into a global of its name less a `-suffix`.
    fn require(&self, request: &[u8]) -> Outcome {
        let split = |mark| request.iter().position(|&byte| byte == mark);
        let (global, module) = match split(b'=') {
            Some(at) => (&request[..at], &request[at + 1..]),
            None => (&request[..split(b'-').unwrap_or(request.len())], request),
        };
        let global = self.lua.push_bytes(global);
        self.lua.push_global(c"require");
        self.lua.push_bytes(module);
        self.call(1, 1)?;
        self.lua.set_global(global);
        self.lua.pop(1);
        Ok(())
    }

    /// The script gets what `arg` holds by now, which earlier code may have changed.
    fn push_script_arguments(&self) -> c_int {
        let lua = self.lua;
        lua.push_global(c"arg");
        if !lua.is_table(-1) {
            lua.raise(b"'arg' is not a table");
        }
        let table = lua.top();
        let count = lua.length(table).clamp(0, c_int::MAX.into()) as c_int;
        lua.reserve(count.saturating_add(3), c"too many arguments to script");
        for index in 1..=count {
            lua.push_element(table, index.into());
        }
        lua.remove(table);
        count
    }

    /// Reads, evaluates and prints until the input ends. Each entry has the whole time limit.
    fn converse(&mut self) {
        let program = self.program.take();
        self.prompt = Some(Prompt::new(self.lua, self.options.ignores_environment));
        self.lua.set_top(0);
        self.allow(None);
        while let Some(loaded) = self.prompt.as_mut().and_then(Prompt::load_entry) {
            self.allow(self.options.max_time);
            let outcome = loaded.and_then(|()| self.call(0, LUA_MULTRET));
            self.report(outcome.and_then(|()| self.print_results()));
            self.allow(None);
            self.lua.set_top(0);
        }
        self.allow(self.options.max_time);
        self.program = program;
    }

    fn print_results(&self) -> Outcome {
        let lua = self.lua;
        let count = lua.top();
        if count == 0 {
            return Ok(());
        }
        lua.reserve(8, c"too many results to print");
        lua.push_global(c"print");
        lua.rotate(1, 1);
        lua.call(count, 0).map_err(|_| {
            let reason = lua.bytes(-1).unwrap_or(b"(null)");
            for piece in [&b"error calling 'print' ("[..], reason, b")"] {
                lua.push_bytes(piece);
            }
            lua.concatenate(3);
            Failure::Other
        })
    }
}

fn show_version() {
    console::write_output(&[BANNER.as_bytes(), b"\n"]);
}
