//! The implementations that are compared: building the host for each, and running it.

use std::ffi::OsString;
use std::fs;
use std::mem::MaybeUninit;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::options::Options;
use crate::support::{self, LUA_VERSION, Library, Run, cache, project, scratch};

const HOST: &str = "benches/host.c";

/// The pure-Lua libraries that the applications use: Debian's package, and what it installs
/// under `/usr/share/lua`.
const LIBRARIES: [(&str, &str); 7] = [
    ("lua-argparse", "5.1/argparse.lua"),
    ("lua-check", "5.1/luacheck"),
    ("lua-dkjson", "5.1/dkjson.lua"),
    ("lua-inspect", "5.1/inspect.lua"),
    ("lua-markdown", "5.1/markdown.lua"),
    ("lua-messagepack", "5.3/MessagePack.lua"),
    ("lua-penlight", "5.1/pl"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Reference,
    Jit,
    Interpreter,
    LuaJit,
}

impl Engine {
    pub const ALL: [Engine; 4] =
        [Engine::Reference, Engine::Jit, Engine::Interpreter, Engine::LuaJit];

    pub fn name(self) -> &'static str {
        match self {
            Engine::Reference => "Reference",
            Engine::Jit => "Perilune",
            Engine::Interpreter => "JIT off",
            Engine::LuaJit => "LuaJIT",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Measurement {
    /// Processor time of the whole process, user and system.
    pub seconds: f64,
    /// Peak resident memory.
    pub kilobytes: f64,
}

impl Measurement {
    pub fn best(self, other: Measurement) -> Measurement {
        Measurement {
            seconds: self.seconds.min(other.seconds),
            kilobytes: self.kilobytes.min(other.kilobytes),
        }
    }
}

pub struct Output {
    pub measurement: Measurement,
    pub text: String,
}

/// The host, linked against each library.
pub struct Engines {
    reference: PathBuf,
    perilune: PathBuf,
    luajit: Option<PathBuf>,
    module_path: String,
}

impl Engines {
    pub fn build(options: &Options) -> Result<Engines, String> {
        let archive = match &options.library {
            Some(archive) if archive.is_file() => archive.clone(),
            Some(archive) => return Err(format!("{} is not a file", archive.display())),
            None => release_build()?,
        };
        let reference = link_statically("reference", &Library::Reference.archive());
        let mut directories = vec![project("benches"), copy_libraries(&reference)];
        directories.extend(options.awfy.clone());
        let templates = directories.iter().map(|path| path.display());
        Ok(Engines {
            reference,
            perilune: link_statically("perilune", &archive),
            luajit: if options.without_luajit { None } else { link_luajit() },
            module_path: templates.map(|at| format!("{at}/?.lua;{at}/?/init.lua;")).collect(),
        })
    }

    pub fn available(&self) -> impl Iterator<Item = Engine> {
        Engine::ALL.into_iter().filter(|&engine| engine != Engine::LuaJit || self.luajit.is_some())
    }

    pub fn run(&self, engine: Engine, arguments: &[OsString]) -> Result<Output, String> {
        let (host, version) = match (engine, &self.luajit) {
            (Engine::Reference, _) => (&self.reference, LUA_VERSION),
            (Engine::LuaJit, Some(luajit)) => (luajit, "5.1"),
            _ => (&self.perilune, LUA_VERSION),
        };
        let mut command = Command::new(host);
        command.args(arguments).env_clear().env("LUA_PATH", &self.module_path);
        let modules = format!("/usr/lib/{}-linux-gnu/lua/{version}", std::env::consts::ARCH);
        command.env("LUA_CPATH", modules + "/?.so");
        if engine == Engine::Interpreter {
            command.env("PERILUNE_JIT", "off");
        }
        if arguments[0] == project("benches/probes/extensions.lua") {
            command.env("PERILUNE_DIALECT", "mixed");
        }

        let before = seconds_of_children();
        let outcome = command.run();
        let seconds = seconds_of_children() - before;
        if outcome.status != 0 {
            let reason = outcome.stderr.lines().next().unwrap_or_default();
            return Err(format!("{}: status {}: {reason}", engine.name(), outcome.status));
        }
        let peak = outcome.stderr.lines().find_map(|line| line.strip_prefix("peak kilobytes: "));
        let kilobytes = peak.and_then(|peak| peak.parse().ok()).unwrap_or(f64::NAN);
        Ok(Output { measurement: Measurement { seconds, kilobytes }, text: outcome.stdout })
    }
}

/// The processor time of all child processes that have ended.
fn seconds_of_children() -> f64 {
    let mut usage = MaybeUninit::<libc::rusage>::zeroed();
    // SAFETY: the pointer is to a whole `rusage`, for which all zeroes are a valid value.
    let usage = unsafe {
        libc::getrusage(libc::RUSAGE_CHILDREN, usage.as_mut_ptr());
        usage.assume_init()
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    seconds(usage.ru_utime) + seconds(usage.ru_stime)
}

/// Builds the library as it ships.
fn release_build() -> Result<PathBuf, String> {
    let name = format!("lua{LUA_VERSION}");
    let directory = cache("release");
    let mut make = Command::new("make");
    make.current_dir(project("")).args([&name, &format!("LUA={LUA_VERSION}")]);
    make.arg(format!("CARGO_TARGET_DIR={}", directory.display()));
    match make.status() {
        Ok(status) if status.success() => Ok(directory.join(&name).join(format!("lib{name}.a"))),
        _ => Err("the library does not build".into()),
    }
}

/// Compiles the host against the reference's headers, as an existing program would have been.
fn link_statically(name: &str, archive: &Path) -> PathBuf {
    let host = cache("bench").join(name);
    let mut compiler = support::Program::new(HOST).compile(&Library::Reference.headers());
    compiler.arg("-Wl,--whole-archive").arg(archive).arg("-Wl,--no-whole-archive,--gc-sections");
    compiler.args(["-Wl,--export-dynamic-symbol=lua*", "-lm", "-ldl", "-pthread", "-o"]);
    compiler.arg(&host).run().success();
    host
}

fn link_luajit() -> Option<PathBuf> {
    let headers = Path::new("/usr/include/luajit-2.1");
    if !headers.exists() {
        println!("LuaJIT is left out: its library is not installed (libluajit-5.1-dev)");
        return None;
    }
    let host = cache("bench").join("luajit");
    let mut compiler = support::Program::new(HOST).compile(headers);
    compiler.args(["-l:libluajit-5.1.a", "-Wl,--export-dynamic", "-no-pie", "-lm", "-ldl"]);
    compiler.args(["-pthread", "-o"]).arg(&host).run().success();
    Some(host)
}

/// Copies Debian's libraries, with the one change that Lua 5.5 needs. All engines use the copy.
fn copy_libraries(reference: &Path) -> PathBuf {
    let directory = scratch("bench-libraries");
    for (package, path) in LIBRARIES {
        let source = Path::new("/usr/share/lua").join(path);
        if source.exists() {
            Command::new("cp").arg("-RL").arg(source).arg(&directory).run().success();
        } else {
            println!("{package} is not installed: the programs that use it will fail");
        }
    }
    let port = project("benches/support/port.lua");
    Command::new(reference).arg(port).args(files_under(&directory)).run().success();
    directory
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}
