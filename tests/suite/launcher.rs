//! `perilune-run`, on programs built here with each way of linking Lua.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{LUA_VERSION, Library, Program, Run, perilune_run, reference_lua, scratch};

/// Prints whether it runs on Perilune, and ends with a status of its own.
const PROBE: &str = "print(io.open('/proc/self/maps'):read'a':find'/shared/lib/liblua' ~= nil, ...) \
                     os.exit(3)";

/// A host that needs the reference as a shared library called `soname`, which the loader finds
/// through a path in the program. Old tags put that path before `LD_LIBRARY_PATH`.
fn host_needing(soname: &str, tags: &str) -> PathBuf {
    let variant = format!("launcher/{soname}-{tags}");
    let directory = scratch(&variant);
    let library = directory.join(soname);
    let mut link = Command::new("cc");
    link.args(["-shared", &format!("-Wl,-soname,{soname},--whole-archive")]);
    link.arg(Library::Reference.archive()).args(["-Wl,--no-whole-archive", "-lm", "-o"]);
    link.arg(&library).run().success();
    let search_path = format!("-Wl,--{tags}-new-dtags,-rpath,{}", directory.display());
    let link = [library.to_str().unwrap(), &search_path];
    Program::new("c-tests/hosts/run-script.c").linked(
        &Library::Reference.headers(),
        &variant,
        &link,
    )
}

#[track_caller]
fn refusal(arguments: &[&Path]) -> String {
    let outcome = Command::new(perilune_run()).args(arguments).run();
    assert!(outcome.status == 1 && outcome.stdout.is_empty(), "{outcome:?}");
    assert!(outcome.stderr.starts_with("perilune-run: ") && outcome.stderr.lines().count() == 1);
    outcome.stderr
}

#[test]
#[cfg(target_os = "linux")]
fn replaces_a_shared_library() {
    let debian = format!("liblua{LUA_VERSION}.so.0");
    let others = format!("liblua-{LUA_VERSION}.so");
    for (soname, tags) in [(&debian, "enable"), (&debian, "disable"), (&others, "enable")] {
        let host = host_needing(soname, tags);
        let alone = Command::new(&host).arg("-").run_with_input(PROBE.as_bytes());
        assert_eq!(alone.stdout, "false\n");
        let mut launcher = Command::new(perilune_run());
        let outcome = launcher.arg(host).args(["-", "-h"]).run_with_input(PROBE.as_bytes());
        assert_eq!((outcome.status, &*outcome.stdout, &*outcome.stderr), (3, "true\t-h\n", ""));
    }
}

#[test]
fn refuses_a_lua_that_is_linked_statically() {
    assert!(refusal(&[reference_lua()]).contains("run-script has Lua linked in statically"));
    let script = scratch("launcher/script").join("script");
    fs::write(&script, format!("#!/usr/bin/env {}\n", reference_lua().display())).unwrap();
    fs::set_permissions(&script, fs::Permissions::from_mode(0o755)).unwrap();
    assert!(refusal(&[&script]).contains("run-script has Lua linked in statically"));
}

#[test]
fn refuses_a_version_that_it_does_not_have() {
    let old = host_needing("liblua5.3.so.0", "enable");
    assert!(refusal(&[&old]).contains("needs Lua 5.3, which Perilune does not implement"));
    let other = if LUA_VERSION == "5.4" { "5.5" } else { "5.4" };
    let host = host_needing(&format!("liblua{other}.so.0"), "enable");
    assert!(refusal(&[&host]).contains(&format!("is not installed (make install LUA={other})")));
}

#[test]
fn refuses_a_program_whose_loader_ignores_the_environment() {
    let program = scratch("launcher/privileged").join("empty");
    fs::write(&program, "").unwrap();
    fs::set_permissions(&program, fs::Permissions::from_mode(0o4700)).unwrap();
    assert!(refusal(&[&program]).contains("empty is setuid or setgid"));
}

#[test]
fn refuses_bad_command_lines() {
    assert!(refusal(&[]).contains("no program given"));
    assert!(refusal(&["--fast".as_ref()]).contains("unrecognized option '--fast'"));
    assert!(refusal(&["no-such-program".as_ref()]).contains("no-such-program: not found"));
    assert!(refusal(&["./Cargo.toml".as_ref()]).contains("not an executable file"));
}

/// Such a program may yet load Lua with a plug-in, or start a program that does.
#[test]
fn runs_a_program_without_lua() {
    let outcome =
        Command::new(perilune_run()).args(["--", "sh", "-c", "echo $LD_LIBRARY_PATH"]).run();
    assert!(outcome.success().split(':').next().unwrap().trim_end().ends_with("/shared/lib"));
}
