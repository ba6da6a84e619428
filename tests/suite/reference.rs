//! The oracle itself: the right version, and a host that passes arguments and failures on.

use std::process::Command;

use crate::support::{LUA_VERSION, Run, reference_lua};

#[test]
fn is_the_version_under_test() {
    let mut lua = Command::new(reference_lua());
    let outcome = lua.args(["-e", "x = 1", "-", "a"]).run_with_input(b"print(_VERSION, x, ...)");
    assert_eq!(outcome.success(), format!("Lua {LUA_VERSION}\t1\ta\n"));
}

#[test]
fn reports_errors() {
    let outcome = Command::new(reference_lua()).args(["-e", "error 'no'"]).run();
    assert_eq!(outcome.status, 1);
    assert!(outcome.stderr.starts_with("lua: (command line):1: no\nstack traceback:"));
}
