//! The `lua` program: options, environment, exit codes and signals.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

use crate::support::{LUA_VERSION, Library, Outcome, Program, Run, scratch};

/// The program, under the name `lua` and with no variable that it reads.
pub fn lua(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lua"));
    command.arg0("lua").args(arguments).env_clear().env("PATH", "/usr/bin:/bin");
    command
}

fn output(arguments: &[&str]) -> String {
    lua(arguments).run().success()
}

/// What a run that must fail with status 1 complains of.
#[track_caller]
fn complaint(command: &mut Command) -> String {
    let outcome = command.run();
    assert_eq!(outcome.status, 1, "{outcome:?}");
    outcome.stderr
}

fn with_script(name: &str, source: &str, arguments: &[&str]) -> Command {
    let directory = scratch(&format!("standalone/{name}"));
    fs::write(directory.join(name), source).unwrap();
    let mut command = lua(arguments);
    command.current_dir(directory);
    command
}

#[test]
fn shows_the_version_and_leaves_the_input_alone() {
    let banner = lua(&["-v"]).run_with_input(b"print 'unread'").success();
    assert!(banner.starts_with(&format!("Lua {LUA_VERSION}.")) && banner.ends_with("PUC-Rio\n"));
}

#[test]
fn passes_arguments_to_the_script() {
    let source = "print(table.concat(arg, '|', -3, #arg), ...)";
    let words = ["-earg[2] = 'changed'", "--", "-script", "-e", "b"];
    assert_eq!(
        with_script("-script", source, &words).run().success(),
        "lua|-earg[2] = 'changed'|--|-script|-e|changed\t-e\tchanged\n"
    );
    assert_eq!(output(&["-e", "print(arg[0], arg[1], #arg)"]), "lua\t-e\t2\n");
    assert_eq!(complaint(&mut lua(&["-e", "arg = 1", "-"])), "lua: 'arg' is not a table\n");
}

#[test]
fn runs_its_input() {
    assert_eq!(lua(&["-", "-x"]).run_with_input(b"print(...)").success(), "-x\n");
    assert_eq!(lua(&["-lmath", "--"]).run_with_input(b"print(1)").success(), "1\n");
    assert_eq!(lua(&["-"]).run_with_input(b"error()").status, 1);
    assert_eq!(lua(&[]).run_with_input(b"error()").status, 0);
    assert!(complaint(&mut lua(&["--", "-"])).starts_with("lua: cannot open -"));
}

#[test]
fn acts_on_options_in_order() {
    let preload = "package.preload['m-2'] = function(name) return name end";
    let words = ["-ewarn 'off'", "-W", "-ewarn 'on'", "-e", preload, "-lm-2", "-l", "s=string"];
    let outcome = lua(&words).args(["-e", "print(m, s == string)"]).run();
    assert_eq!(outcome.stderr, "Lua warning: on\n");
    assert_eq!(outcome.success(), "m-2\ttrue\n");
}

#[test]
fn refuses_bad_options() {
    for (words, message) in [
        (&["-h"][..], "unrecognized option '-h'"),
        (&["-vv"], "unrecognized option '-vv'"),
        (&["--long=1"], "unrecognized option '--long=1'"),
        (&["-e"], "'-e' needs argument"),
        (&["-l", "-v"], "'-l' needs argument"),
    ] {
        let usage = format!("lua: {message}\nusage: lua [options] [script [args]]\n");
        assert!(complaint(&mut lua(words)).starts_with(&usage));
    }
    for word in [
        "--dialect=perl",
        "--dialect",
        "--max-time=0",
        "--max-time=-1",
        "--max-time=nan",
        "--max-time=1e99",
        "--max-memory=",
        "--max-memory=12Q",
        "--max-memory=99999999999G",
    ] {
        let message = complaint(&mut lua(&[word, "-v"]));
        let name = word.split('=').next().unwrap();
        assert!(
            message.starts_with(&format!("lua: {name}= needs ")) && message.lines().count() == 1
        );
    }
}

#[test]
fn reports_error_objects() {
    let message = |code| complaint(&mut lua(&["-e", code]));
    assert_eq!(message("x ="), "lua: (command line):1: unexpected symbol near <eof>\n");
    assert!(message("error 'no'").starts_with("lua: (command line):1: no\nstack traceback:\n"));
    assert!(message("error 'no'").ends_with("in main chunk\n\t[C]: in ?\n"));
    assert!(message("error {}").starts_with("lua: (error object is a table value)\nstack"));
    assert_eq!(
        message("error(setmetatable({}, {__tostring = load 'return \"own\"'}))"),
        "lua: own\n"
    );
    assert_eq!(lua(&["-e", "os.exit(7)"]).run().status, 7);
}

#[test]
fn closes_the_state_at_the_end() {
    let code = "kept = setmetatable({}, {__gc = function() io.write 'finalized' end})";
    assert_eq!(output(&["-e", code]), "finalized");
    assert_eq!(output(&["-e", "print(collectgarbage 'incremental')"]), "generational\n");
}

#[test]
fn reads_the_environment_unless_told_not_to() {
    let versioned = format!("LUA_INIT_{}", LUA_VERSION.replace('.', "_"));
    let show = ["-e", "print(x, package.path == 'here', os.getenv 'LUA_PATH')"];
    let variables = [("LUA_INIT", "x = #arg"), ("LUA_PATH", "here")];
    assert_eq!(lua(&show).envs(variables).run().success(), "2\ttrue\there\n");
    assert_eq!(lua(&show).arg("-E").envs(variables).run().success(), "nil\tfalse\there\n");
    let mut from_file = with_script("init.lua", "x = 'file'", &show);
    from_file.envs(variables).env(versioned, "@init.lua");
    assert_eq!(from_file.run().success(), "file\ttrue\there\n");
    assert!(complaint(lua(&[]).env("LUA_INIT", "error 'x'")).starts_with("lua: LUA_INIT:1: x\n"));
}

#[test]
fn chooses_a_dialect() {
    let probe = "print(load 'return _G?.x' ~= nil, load 'local from' ~= nil, pcall ~= nil)";
    let [plain, mixed, lus] = ["false\ttrue\ttrue\n", "true\ttrue\ttrue\n", "true\tfalse\tfalse\n"];
    let default = if LUA_VERSION == "5.4" { plain } else { mixed };
    assert_eq!(output(&["-e", probe]), default);
    for (name, expected) in [("lua", plain), ("mixed", mixed), ("lus", lus)] {
        let option = format!("--dialect={name}");
        let with_variable =
            |words: &[&str]| lua(words).env("PERILUNE_DIALECT", name).run().success();
        assert_eq!(output(&[&option, "-e", probe]), expected);
        assert_eq!(with_variable(&["-e", probe]), expected);
        assert_eq!(with_variable(&["-E", "-e", probe]), default);
        assert_eq!(with_variable(&["--dialect=mixed", "-e", probe]), mixed);
    }
    assert_eq!(with_script("probe.lus", probe, &["probe.lus"]).run().success(), lus);
    assert_eq!(
        with_script("probe.lus", probe, &["--dialect=lua", "probe.lus"]).run().success(),
        plain
    );
}

#[test]
fn loads_c_modules() {
    let module = Program::new("c-tests/modules/sample.c").module(Library::Reference);
    let mut command = lua(&["-lsample", "-e", "print(sample.counter(40):add(2))"]);
    let outcome = command.env("LUA_CPATH", module.with_file_name("?.so")).run();
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.success(), "sample is loaded\n42\nsample is unloaded\n");
}

/// Starts a script, and returns once it has printed a line.
fn start(code: &str) -> (Child, impl Iterator<Item = String> + use<>) {
    let mut child = lua(&["-e", code]).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "ready");
    (child, lines)
}

fn press_control_c(child: &Child) {
    // SAFETY: the process is our child, and has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) }, 0);
}

#[test]
fn control_c_raises_once_and_then_kills() {
    let (mut child, mut lines) = start(
        "print(pcall(function() print 'ready' for i = 1, 1e11 do end end)) for i = 1, 1e11 do end",
    );
    press_control_c(&child);
    let line = lines.next().unwrap();
    assert!(line.starts_with("false\t") && line.ends_with("interrupted!"));
    press_control_c(&child);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
}

#[test]
fn ends_when_nobody_reads_its_output() {
    let (mut child, lines) = start("for i = 1, 1e6 do print 'ready' end");
    drop(lines);
    assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGPIPE));
}

/// The prompt, redirected. A readline library would add an echo of the input.
fn converse(input: &str) -> Outcome {
    let mut outcome =
        lua(&["-e", "_PROMPT, _PROMPT2 = '<1>', '<2>'", "-i"]).run_with_input(input.as_bytes());
    outcome.stdout = outcome.stdout.split_once("PUC-Rio\n").unwrap().1.to_owned();
    for line in input.lines() {
        outcome.stdout = outcome.stdout.replacen(&format!(">{line}\n"), ">", 1);
    }
    outcome
}

#[test]
fn the_prompt_evaluates_expressions_and_statements() {
    let outcome =
        converse("1 + 1, nil\nx = [[a\nb]]\n#x\nfor i = 1, 2 do\nprint(i * x:len())\nend\n");
    assert_eq!(outcome.stderr, "");
    assert_eq!(outcome.success(), "<1>2\tnil\n<1><2><1>3\n<1><2><2>3\n6\n<1>\n");
}

#[test]
fn the_prompt_survives_errors() {
    let outcome = converse("x = = 1\nerror('oops', 0)\nprint = nil\n2 + 2\nif x then\n");
    let messages: Vec<_> = outcome.stderr.lines().filter(|line| !line.starts_with('\t')).collect();
    assert_eq!(
        messages,
        [
            "stdin:1: unexpected symbol near '='",
            "oops",
            "stack traceback:",
            "error calling 'print' (attempt to call a nil value)",
            "stdin:1: 'end' expected near <eof>"
        ]
    );
    assert_eq!(outcome.status, 0);
}

#[test]
fn the_prompt_has_the_habits_of_its_version() {
    let outcome = converse("=6 * 7\n local x\n");
    assert_eq!(outcome.stdout.contains("42"), LUA_VERSION == "5.4");
    assert_eq!(outcome.stderr.contains("locals do not survive"), LUA_VERSION == "5.5");
}

#[test]
fn limits_time() {
    let stubborn = "kept = setmetatable({}, {__gc = load 'while true do end'}) \
                    while true do pcall(load 'while true do end') end os.exit(0)";
    let outcomes = [
        lua(&["--max-time=0.05", "-e", stubborn]).run(),
        lua(&["--max-time=0.05"]).run_with_input(stubborn.as_bytes()),
        lua(&["--max-time=0.05", "-e", "pcall(load 'while true do end') os.exit(0)"]).run(),
        lua(&[
            "--max-time=0.05",
            "-e",
            "coroutine.resume(coroutine.create(load '::a:: goto a')) os.exit(0)",
        ])
        .run(),
        lua(&["--max-time=0.05", "-e", "kept = setmetatable({}, {__gc = load '::a:: goto a'})"])
            .run(),
    ];
    for outcome in outcomes {
        assert!(
            outcome.status == 1 && outcome.stderr.contains("time limit exceeded"),
            "{outcome:?}"
        );
    }
    assert_eq!(output(&["--max-time=1000", "-e", "for i = 1, 1e5 do end print 'done'"]), "done\n");
    let prompt = lua(&["--max-time=0.5", "-i"]).run_with_input(b"while true do end\n6 * 7\n");
    assert!(prompt.stderr.contains("time limit exceeded") && prompt.stdout.contains("42\n"));
}

#[test]
fn the_time_limit_ends_a_wait_for_input() {
    let mut command = lua(&["--max-time=0.05", "-e", "io.read() os.exit(0)"]);
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _kept_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn limits_memory() {
    let code = "print(#('x'):rep(3e6))";
    assert_eq!(output(&["--max-memory=16M", "-e", code]), "3000000\n");
    assert_eq!(
        complaint(&mut lua(&["--max-memory=2048k", "-e", code])),
        "lua: not enough memory\n"
    );
    assert_eq!(complaint(&mut lua(&["--max-memory=1", "-e", code])), "lua: not enough memory\n");
}
