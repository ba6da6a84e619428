//! The `luac` program.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Engine, LUA_VERSION, Outcome, Run, project, scratch};

fn luac(directory: &Path, arguments: &[&str], input: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_luac"));
    command.env_clear().current_dir(directory).args(arguments).run_with_input(input.as_bytes())
}

fn on_the_reference(directory: &Path, file: &str) -> Outcome {
    Engine::Reference.command().current_dir(directory).arg(file).run()
}

#[test]
fn writes_the_bytes_that_the_reference_would() {
    let (samples, output) = (project("tests/chunks"), scratch("luac_bytes").join("out"));
    luac(&samples, &["-o", output.to_str().unwrap(), "--", "plain.lua"], "").success();
    let expected = fs::read(samples.join(format!("plain-{LUA_VERSION}.luac"))).unwrap();
    assert!(fs::read(output).unwrap() == expected);
}

#[test]
fn joins_text_binary_and_standard_input() {
    let directory = scratch("luac_join");
    fs::write(directory.join("a.lua"), "\u{feff}#!lua\nshared = debug.getinfo(1).currentline")
        .unwrap();
    luac(&directory, &["-o", "b.out", "-"], "print('b', shared)").success();
    luac(&directory, &["a.lua", "b.out", "-"], "print 'c'").success();
    assert_eq!(on_the_reference(&directory, "luac.out").success(), "b\t2\nc\n");
    assert!(luac(&directory, &["-o", "-", "a.lua"], "").success().starts_with("\x1bLua"));
}

#[test]
fn strips_and_parses_only() {
    let directory = scratch("luac_strip");
    luac(&directory, &["-p", "-"], "x = 1").success();
    assert!(!directory.join("luac.out").exists());
    luac(&directory, &["-s", "-"], "local name; print((debug.getlocal(1, 1)))").success();
    assert_eq!(on_the_reference(&directory, "luac.out").success(), "(temporary)\n");
    // Without files, the last output is listed and kept.
    let listing = luac(&directory, &["-l"], "").success();
    assert!(listing.starts_with("\nmain <?:0,0>") && listing.contains("\t1\t[-]\tVARARGPREP"));
    on_the_reference(&directory, "luac.out").success();
}

#[test]
fn lists_the_extensions() {
    let text = "local ok, e = catch[print] enum a, b end\nreturn ok and e.b + 1.5";
    let listing =
        luac(&scratch("luac_list"), &["--dialect=lus", "-p", "-l", "-l", "-"], text).success();
    let is_address = |word: &&str| word.starts_with("0x");
    let words = |line: &str| {
        line.split_whitespace().take_while(|it| !is_address(it)).collect::<Vec<_>>().join(" ")
    };
    let expected = r#"
main <stdin:0,0> (12 instructions at
0+ params, 3 slots, 1 upvalue, 2 locals, 4 constants, 0 functions
1 [1] VARARGPREP 0
2 [1] GETTABUP 0 0 0 ; _ENV "print"
3 [1] CATCHWITH 0 1 ; to 5
4 [1] LOADK 1 1 ; enum a, b end
5 [1] CATCHEND 0 2 3 ; 1 in 2 out
6 [2] TESTSET 2 0 0
7 [2] JMP 3 ; to 11
8 [2] GETFIELD 2 1 2 ; "b"
9 [2] ADDK 2 2 3 ; 1.5
10 [2] MMBINK 2 3 6 0 ; __add 1.5
11 [2] RETURN 2 2 1 ; 1 out
12 [2] RETURN 2 1 1 ; 0 out
constants (4) for
0 S "print"
1 E enum a, b end
2 S "b"
3 F 1.5
locals (2) for
0 ok 6 13
1 e 6 13
upvalues (1) for
0 _ENV 1 0"#;
    assert_eq!(listing.lines().map(words).collect::<Vec<_>>().join("\n"), expected);
}

#[test]
fn says_what_is_wrong() {
    let directory = scratch("luac_errors");
    let cases: [(&[&str], &str); 11] = [
        (&[], "no input files given"),
        (&["-x"], "unrecognized option '-x'"),
        (&["-o"], "'-o' needs argument"),
        (&["-o", "-s", "-"], "'-o' needs argument"),
        (&["--dialect=other", "-"], "'--dialect' needs lua, mixed or lus"),
        (&["--dialect=lus", "-"], "stdin:1: <name> expected near 'from'"),
        (&["absent.lua"], "cannot open absent.lua: No such file or directory"),
        (&["-l"], "cannot open luac.out: No such file or directory"),
        (&["."], "cannot read .: Is a directory"),
        (&["-o", "absent/out", "-"], "cannot open absent/out: No such file or directory"),
        (&["-o", "/dev/full", "-"], "cannot write /dev/full: No space left on device"),
    ];
    for (arguments, message) in cases {
        let outcome = luac(&directory, arguments, "local from");
        let first_line = outcome.stderr.lines().next().unwrap_or_default();
        assert_eq!(first_line, format!("{}: {message}", env!("CARGO_BIN_EXE_luac")));
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    }
    assert!(luac(&directory, &["-v"], "").success().starts_with(&format!("Lua {LUA_VERSION}.")));
}
