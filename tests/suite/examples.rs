//! The hosts in `examples/`.

use std::fs;
use std::process::Command;

use crate::support::{LUA_VERSION, Library, Program, Run, scratch};

fn example(name: &str) -> Command {
    Command::new(Program::new(format!("examples/{name}.c")).host(Library::Perilune))
}

#[test]
fn demo() {
    let output = example("demo").run().success();
    assert!(output.starts_with(&format!("Hello from Lua {LUA_VERSION}\n148933 primes, in ")));
    assert!(output.contains("The host caught an error: demo:4: "));
}

#[test]
fn c_enum() {
    assert_eq!(
        example("enum").run().success(),
        "[20] started\n[40] enum: error\ntrue\t20\n\
         false\tbad argument #1 to 'log' (Level expected, got number)\n\
         false\tscript:6: enum has no member 'fatal'\n"
    );
}

#[test]
fn sandbox() {
    let scripts = [
        ("good", "print(load('return x', 'x', 'b', {x = 6})() * load 'return 7'())", "42"),
        ("reach", "print(io or os or debug or package or require or dofile or loadfile)", "nil"),
        ("binary", "print((select(2, load(string.dump(load ''), nil, 'b'))))", "binary chunk"),
        ("chunk", "\x1bLua", "binary chunk"),
        ("greedy", "local t = {} for i = 1, 1e9 do t[i] = ('x'):rep(1e6) end", "not enough memory"),
        ("endless", "while true do pcall(load 'while true do end') end", "time limit exceeded"),
        ("lingering", "error(setmetatable({}, {__gc = load 'while true do end'}))", "failed"),
    ];
    let directory = scratch("sandbox");
    let mut command = example("sandbox");
    for (name, source, _) in scripts {
        fs::write(directory.join(name), source).unwrap();
        command.arg(name);
    }
    let outcome = command.current_dir(directory).run();
    assert_eq!((outcome.status, outcome.stdout.lines().count()), (1, scripts.len()), "{outcome:?}");
    for (line, (_, _, expected)) in outcome.stdout.lines().zip(scripts) {
        assert!(line.contains(expected), "{line}");
    }
}
