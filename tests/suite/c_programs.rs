//! The programs in `c-tests/`.
//!
//! Those in `api/` and `hosting/` run on both libraries and must do the same there. Those in
//! `perilune/` use what the reference lacks, and check themselves.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{
    LUA_VERSION, Library, Outcome, Program, Run, files_in, perilune_host, project, scratch,
    shared_library,
};

/// The sample module, which has only ever seen the reference's headers.
static MODULE: LazyLock<PathBuf> =
    LazyLock::new(|| Program::new("c-tests/modules/sample.c").module(Library::Reference));

fn program(name: &str) -> Program {
    // Unoptimised frames are several times larger. The installed library is tried with 1 MiB.
    let stack = if cfg!(debug_assertions) { "-DSTACK_MIB=8" } else { "-DSTACK_MIB=1" };
    let jit = format!("-DHAS_JIT={}", u8::from(cfg!(jit)));
    Program::new(format!("c-tests/{name}.c")).flag("-D_GNU_SOURCE").flag(stack).flag(jit)
}

/// Runs a test program in an empty directory of its own.
fn run_in(directory: &str, command: &mut Command) -> Outcome {
    command.current_dir(scratch(directory)).env("SAMPLE_MODULE", &*MODULE);
    command.run_with_input(b"return 'read from standard input'")
}

/// Runs a program with the JIT off, as it is by default, and compiling everything.
fn on_perilune(name: &str, environment: &[(&str, &Path)]) -> impl Iterator<Item = Outcome> {
    let host = link_dynamically(name, Library::Perilune);
    let modes: &[&str] = if name == SLOW { &["on"] } else { &["off", "on", "eager"] };
    modes.iter().map(move |jit| {
        eprintln!("PERILUNE_JIT={jit}");
        let mut command = Command::new(&host);
        run_in(name, command.envs(environment.iter().copied()).env("PERILUNE_JIT", jit))
    })
}

fn compare(name: &str, environment: &[(&str, &Path)]) {
    let mut command = Command::new(program(name).host(Library::Reference));
    let reference = run_in(name, command.envs(environment.iter().copied()));
    assert_eq!(reference.status, 0, "on the reference: {}", reference.stderr);
    on_perilune(name, environment).for_each(|outcome| outcome.assert_same_as(&reference));
}

fn check(name: &str) {
    if name.starts_with("perilune/") {
        on_perilune(name, &[]).for_each(|outcome| _ = outcome.success());
    } else {
        compare(name, &[]);
    }
}

/// Declares a test for each program, and `PROGRAMS`, which lists them.
macro_rules! programs {
    ($($directory:ident: $($name:ident)*;)*) => {
        const PROGRAMS: &[&str] =
            &[$($(concat!(stringify!($directory), "/", stringify!($name)),)*)*];

        $(mod $directory {
            $(#[test]
            fn $name() {
                super::check(concat!(stringify!($directory), "/", stringify!($name)));
            })*
        })*
    };
}

programs! {
    api: arguments auxiliary buffers calls chunks collector coroutines debug operators stack tables
        values;
    hosting: allocator_swap files hooks layouts memory_limit modules observable panic
        standard_functions threads;
    perilune: dialects enums failing_allocations jit limits profiler sibling_calls;
}

/// This one takes long, so it runs once.
const SLOW: &str = "perilune/failing_allocations";

const LOCALE: &str = "hosting/locale";

#[test]
#[ignore = "needs the system's locale sources; `make test` runs it"]
fn locale() {
    let locales = scratch("locales");
    let name = Path::new("de_DE.ISO-8859-1");
    let mut localedef = Command::new("localedef");
    localedef.args(["-i", "de_DE", "-f", "ISO-8859-1"]).arg(locales.join(name)).run().success();
    compare(LOCALE, &[("LOCPATH", &locales), ("TEST_LOCALE", name)]);
}

#[test]
fn every_program_has_a_test() {
    for directory in ["api", "hosting", "perilune"] {
        for path in files_in(&project("c-tests").join(directory), "c") {
            let name = format!("{directory}/{}", path.file_stem().unwrap().display());
            assert!(name == LOCALE || PROGRAMS.contains(&name.as_str()), "{name} is never run");
        }
    }
}

#[test]
fn module_built_on_our_headers_loads() {
    let module = Program::new("c-tests/modules/sample.c").module(Library::Perilune);
    let mut command = Command::new(perilune_host());
    command.env("LUA_CPATH", module.with_file_name("?.so"));
    let output = command.args(["-e", "print(require'sample'.counter(40):add(2))"]).run().success();
    assert_eq!(output, "sample is loaded\n42\nsample is unloaded\n");
}

/// The API's symbols that a library defines.
fn exports(library: &Path) -> BTreeSet<String> {
    let symbols = Command::new("nm").args(["--extern-only", "--defined-only"]).arg(library).run();
    let symbols = symbols.success();
    let names = symbols.lines().filter_map(|line| line.split([' ', '@']).nth(2));
    let is_api = |name: &&str| {
        ["lua_", "luaL_", "luaopen_", "perilune_"].iter().any(|p| name.starts_with(p))
    };
    names.filter(is_api).map(str::to_owned).collect()
}

/// Links a program to our shared library, which is much quicker than linking the static one.
/// Those that need no more are compiled with these `headers`.
fn link_dynamically(name: &str, headers: Library) -> PathBuf {
    let headers = if name.starts_with("perilune/") { Library::Perilune } else { headers };
    let library = shared_library().to_str().unwrap();
    let search_path = format!("-Wl,-rpath,{}", shared_library().parent().unwrap().display());
    let link = [library, &search_path, "-Wl,-z,lazy", "-lm", "-pthread"];
    program(name).linked(&headers.headers(), &format!("dynamic/{}", headers.name()), &link)
}

/// The loader binds a function when it is first called or its address is taken, and logs that.
#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn every_export_is_called() {
    let mut unused = exports(shared_library());
    let reference = exports(&Library::Reference.archive());
    assert_eq!(reference.len(), if LUA_VERSION == "5.5" { 157 } else { 155 });
    let missing: Vec<_> = reference.difference(&unused).collect();
    assert!(missing.is_empty(), "not exported: {missing:?}");

    let logs = scratch("bindings/logs");
    for name in PROGRAMS.iter().filter(|&&name| name != SLOW) {
        let mut command = Command::new(link_dynamically(name, Library::Reference));
        command.env("LD_DEBUG", "bindings").env("LD_DEBUG_OUTPUT", logs.join("log"));
        let outcome = run_in("bindings/work", &mut command);
        assert_eq!(outcome.status, 0, "{name}: {}", outcome.stderr);
    }
    for log in fs::read_dir(logs).unwrap() {
        for line in fs::read_to_string(log.unwrap().path()).unwrap().lines() {
            if line.split(" [0] to ").next().unwrap().contains("/programs/dynamic/")
                && line.contains(" symbol `")
            {
                unused.remove(line.split(['`', '\'']).nth(1).unwrap());
            }
        }
    }
    assert!(unused.is_empty(), "no C test calls {unused:?}");
}

#[test]
#[ignore = "needs valgrind; `make test` runs it"]
fn valgrind_finds_nothing() {
    // The test of the JIT's mappings would take valgrind's own for them.
    for name in PROGRAMS.iter().filter(|&&name| name != SLOW && name != "perilune/jit") {
        let mut valgrind = Command::new("valgrind");
        valgrind.args(["--quiet", "--error-exitcode=99", "--leak-check=full"]);
        // A child process may end with its state open, and one thread must not starve another.
        valgrind.args(["--errors-for-leak-kinds=definite", "--show-leak-kinds=definite"]);
        valgrind.arg("--fair-sched=yes");
        let outcome = run_in("valgrind", valgrind.arg(link_dynamically(name, Library::Reference)));
        assert_eq!(outcome.status, 0, "{name}: {}", outcome.stderr);
    }
}
