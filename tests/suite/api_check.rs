//! The `api-check` feature names the function and the mistake.

use std::process::Command;

use crate::support::{Library, Program, Run, scratch};

const OVERFLOW: &str = "stack overflow; reserve room with lua_checkstack";
const UNDERFLOW: &str = "not enough values on the stack";

/// A case of `c-tests/checked/misuse.c`, and what is said about it.
const MISTAKES: [(&str, &str, &str); 20] = [
    ("overflow", "lua_pushinteger", OVERFLOW),
    ("formatted overflow", "lua_pushvfstring", OVERFLOW),
    ("too many results", "lua_callk", OVERFLOW),
    ("underflow", "lua_settop", UNDERFLOW),
    ("missing argument", "lua_callk", UNDERFLOW),
    ("missing key", "lua_settable", UNDERFLOW),
    ("index zero", "lua_type", "invalid index"),
    ("index below the stack", "lua_pushvalue", "invalid index"),
    ("index above the top", "lua_copy", "invalid index"),
    ("index beyond the room", "lua_toboolean", "index beyond the reserved stack"),
    ("pseudo-index", "lua_rotate", "a pseudo-index is not allowed here"),
    ("missing upvalue", "lua_copy", "no such upvalue"),
    ("not a table", "lua_rawgeti", "table expected"),
    ("not a userdata", "lua_getiuservalue", "full userdata expected"),
    ("not a metatable", "lua_setmetatable", "table or nil expected"),
    ("not a handler", "lua_pcallk", "the handler is not a function"),
    ("two states", "lua_xmove", "threads of different states"),
    (
        "to-be-closed value",
        "lua_setglobal",
        "a to-be-closed value would be popped without being closed",
    ),
    ("buffer", "luaL_addstring", "the stack is not as the buffer left it"),
    ("more results than values", "a C function", "it returned more results than it has values"),
];

#[test]
fn each_mistake_is_named() {
    let program = Program::new("c-tests/checked/misuse.c").host(Library::Perilune);
    let run = |case| Command::new(&program).arg(case).current_dir(scratch("misuse")).run();
    run("none").success();
    for (case, function, mistake) in MISTAKES {
        let outcome = run(case);
        assert_eq!(outcome.stderr, format!("Lua API misuse in {function}: {mistake}\n"), "{case}");
        assert_eq!(outcome.status, 128 + libc::SIGABRT, "{case}");
    }
}
