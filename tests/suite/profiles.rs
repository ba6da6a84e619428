//! `--profile`, of `lua` and of `perilune-run`.

use std::fs;
use std::process::Command;

use crate::standalone::lua;
use crate::support::{Library, Outcome, Program, Run, perilune_run, scratch, shared_library};

/// Spends processor time, however busy the machine is, and exits without closing its state.
const WORK: &str = "local function busy() for i = 1, 2e7 do end end \
                    while os.clock() < 0.3 do busy() end io.write 'out' os.exit(5)";

const BUSY: &str = "busy ((command line):1)";

/// Runs a command that profiles [`WORK`] into `file`, and returns what that holds.
fn profile(directory: &str, file: &str, command: &mut Command) -> String {
    let directory = scratch(directory);
    let Outcome { status, stdout, stderr } =
        command.args(["-e", WORK]).current_dir(&directory).run();
    assert_eq!((status, stdout.as_str()), (5, "out"), "{stderr}");
    assert!(stderr.lines().nth(2).unwrap().ends_with(BUSY), "{stderr}");
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    fs::read_to_string(directory.join(file)).unwrap()
}

#[test]
fn lua_draws_a_flame_graph() {
    let picture = profile("profile/svg", "out.svg", &mut lua(&["--profile=out.svg"]));
    assert!(picture.contains("<svg ") && picture.contains(&format!("<title>{BUSY} (")));
}

#[test]
fn lua_writes_folded_stacks() {
    for jit in ["off", "on"] {
        let mut command = lua(&["--profile=out.txt"]);
        let stacks = profile("profile/folded", "out.txt", command.env("PERILUNE_JIT", jit));
        let stack = format!("main chunk ((command line):0);{BUSY} ");
        assert_eq!(stacks.lines().filter(|line| line.contains(&stack)).count(), 1, "{stacks}");
    }
}

#[test]
fn an_unmodified_host_is_profiled() {
    let host = Program::new("c-tests/hosts/run-script.c");
    let host = host.linked(&Library::Reference.headers(), "profiled", &[shared_library()]);
    let mut command = Command::new(perilune_run());
    assert!(profile("profile/host", "out", command.arg("--profile=out").arg(host)).contains(BUSY));
}

#[test]
fn a_short_run_gives_a_picture_too() {
    let directory = scratch("profile/short");
    lua(&["--profile=out.svg", "-v"]).current_dir(&directory).run().success();
    assert!(fs::read_to_string(directory.join("out.svg")).unwrap().contains("<svg "));
}

#[test]
fn an_unwritable_file_is_refused_before_the_run() {
    let option = "--profile=missing/out.svg";
    let mut launcher = Command::new(perilune_run());
    for command in [&mut lua(&[option, "-eprint(1)"]), launcher.args([option, "echo"])] {
        let outcome = command.current_dir(scratch("profile/unwritable")).run();
        assert_eq!((outcome.status, &*outcome.stdout, outcome.stderr.lines().count()), (1, "", 1));
        assert!(outcome.stderr.contains("cannot write missing/out.svg: No such file or directory"));
    }
}

#[test]
fn an_input_is_not_overwritten() {
    let directory = scratch("profile/input");
    fs::write(directory.join("a.lua"), "print(1)").unwrap();
    let option = "--profile=./a.lua";
    let mut launcher = Command::new(perilune_run());
    for command in [&mut lua(&[option, "a.lua"]), launcher.args([option, "cat", "a.lua"])] {
        let outcome = command.current_dir(&directory).run();
        assert_eq!((outcome.status, &*outcome.stdout, outcome.stderr.lines().count()), (1, "", 1));
        assert!(outcome.stderr.contains("would overwrite ./a.lua"), "{}", outcome.stderr);
        assert_eq!(fs::read_to_string(directory.join("a.lua")).unwrap(), "print(1)");
    }
}

#[test]
fn an_earlier_profile_gives_way_only_to_samples() {
    let directory = scratch("profile/earlier");
    let (path, earlier) = (directory.join("out"), "earlier 1\n".repeat(1000));
    fs::write(&path, &earlier).unwrap();
    let mut launcher = Command::new(perilune_run());
    launcher.args(["--profile=out", "true"]).current_dir(&directory).run().success();
    assert_eq!(fs::read_to_string(&path).unwrap(), earlier);
    lua(&["--profile=out", "-e", WORK]).current_dir(&directory).run();
    let stacks = fs::read_to_string(&path).unwrap();
    assert!(stacks.contains(BUSY) && !stacks.contains("earlier"), "{stacks}");
}

#[test]
fn the_variable_is_ignored_with_the_environment() {
    let directory = scratch("profile/ignored");
    for (option, is_profiled) in [("-E", false), ("-W", true)] {
        let mut command = lua(&[option, "-v"]);
        command.env("PERILUNE_PROFILE", "out").current_dir(&directory).run().success();
        assert_eq!(directory.join("out").exists(), is_profiled);
    }
}
