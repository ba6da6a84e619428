//! The ways to run a Lua script: on the reference, or on Perilune in each of its modes.

use std::process::Command;

use super::{perilune_host, reference_lua};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Reference,
    /// With the JIT off.
    Interpreter,
    /// Compiling what gets hot.
    Default,
    /// Compiling after a few runs, so that short programs are compiled for values they have had.
    Warm,
    /// Compiling every function before it first runs.
    Eager,
    /// With these values of `PERILUNE_STRESS` and `PERILUNE_JIT`.
    Stressed {
        modes: &'static str,
        jit: &'static str,
    },
}

impl Engine {
    pub const PERILUNE: [Engine; 3] = [Engine::Interpreter, Engine::Default, Engine::Eager];

    /// A command that takes a script and its arguments.
    pub fn command(self) -> Command {
        let mut command = match (self, option_env!("CARGO_BIN_EXE_lua")) {
            (Engine::Reference, _) => Command::new(reference_lua()),
            (_, Some(lua)) if cfg!(feature = "cli") => Command::new(lua),
            _ => Command::new(perilune_host()),
        };
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap_or_default());
        match self {
            Engine::Reference | Engine::Default => &mut command,
            Engine::Interpreter => command.env("PERILUNE_JIT", "off"),
            Engine::Warm => command.env("PERILUNE_JIT", "9"),
            Engine::Eager => command.env("PERILUNE_JIT", "eager"),
            Engine::Stressed { modes, jit } => {
                command.env("PERILUNE_STRESS", modes).env("PERILUNE_JIT", jit)
            }
        };
        command
    }
}
