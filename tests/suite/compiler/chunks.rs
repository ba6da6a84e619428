//! Binary chunks: stored samples of each format, damage, and loading under faults.

use std::fs;

use super::{dumped, load, translate};
use crate::support::{Engine, LUA_VERSION, Run, project};
use perilune::bytecode::{Chunk, Instruction, LoadError, Op, Source, Stopped};
use perilune::compiler::Dialect;
use perilune::memory::Allocator;

fn sample(name: &str) -> Vec<u8> {
    fs::read(project("tests/chunks").join(name)).unwrap()
}

fn stored(name: &str) -> Vec<u8> {
    sample(&format!("{name}-{LUA_VERSION}.luac"))
}

/// What the stored chunk returns on `engine`, or why it does not load.
fn results(engine: Engine, name: &str) -> String {
    let code = format!("print(select(2, pcall(dofile, '{name}-{LUA_VERSION}.luac')))");
    engine.command().current_dir(project("tests/chunks")).args(["-e", &code]).run().success()
}

#[test]
fn samples_are_what_their_sources_compile_to() {
    for (name, dialect) in [("plain", Dialect::Lua), ("extended", Dialect::Lus)] {
        let source = format!("{name}.lua");
        assert!(translate(&sample(&source), &format!("@{source}"), dialect) == Ok(stored(name)));
    }
}

#[test]
fn samples_run() {
    for engine in Engine::PERILUNE {
        assert_eq!(results(engine, "plain"), results(Engine::Reference, "plain"));
        assert_eq!(
            results(engine, "extended"),
            "true\tenum: green\tenum: green\tfalse\ttrue\t1\t2\n"
        );
    }
}

#[test]
fn the_reference_refuses_an_extended_chunk() {
    let expected = format!("extended-{LUA_VERSION}.luac: bad binary format (format mismatch)\n");
    assert_eq!(results(Engine::Reference, "extended"), expected);
}

#[test]
fn a_chunk_of_the_other_version_is_refused() {
    let other = sample(if LUA_VERSION == "5.4" { "plain-5.5.luac" } else { "plain-5.4.luac" });
    let message = translate(&other, "=s", Dialect::Lua).unwrap_err();
    assert_eq!(message, "s: bad binary format (version mismatch)");
}

#[test]
fn every_prefix_is_truncated() {
    for chunk in [stored("plain"), stored("extended")] {
        for length in 1..chunk.len() {
            let message = translate(&chunk[..length], "=s", Dialect::Lua).unwrap_err();
            assert_eq!(message, "s: bad binary format (truncated chunk)", "at {length}");
        }
    }
}

/// The verifier's complaint about `text`, once `change` has been applied to its first `op`.
fn complaint(text: &str, op: Op, change: fn(Instruction) -> Instruction) -> String {
    let mut chunk = load(Allocator::system(), &mut text.as_bytes(), "=s", Dialect::Lus).unwrap();
    let mut code = chunk.functions.iter_mut().flat_map(|function| function.code.iter_mut());
    let instruction = code.find(|instruction| instruction.op() == op).expect(text);
    *instruction = change(*instruction);
    let message = translate(&dumped(&chunk), "=s", Dialect::Lua).expect_err(text);
    message["s: bad binary format (".len()..message.len() - 1].to_owned()
}

#[test]
fn the_verifier_names_what_is_wrong() {
    type Case = (&'static str, Op, fn(Instruction) -> Instruction, &'static str);
    const NOTHING: Instruction = Instruction::new(Op::LoadTrue);
    let cases: &[Case] = &[
        ("local a = 1", Op::LoadInteger, |_| Instruction(127), "invalid opcode"),
        ("local a = 1", Op::LoadInteger, |it| it.with_a(2), "register out of range"),
        ("local a, b", Op::LoadNil, |it| it.with_b(2), "register out of range"),
        ("f(1)", Op::Call, |it| it.with_c(9), "register out of range"),
        ("local a = 's'", Op::LoadConstant, |it| it.with_bx(1), "constant out of range"),
        ("x = 1.5", Op::SetUpvalueField, |it| it.with_b(1), "constant of the wrong type"),
        (
            "x = enum a end x = 1",
            Op::SetUpvalueField,
            |it| it.with_c(1).with_k(true),
            "constant of the wrong type",
        ),
        ("return x", Op::GetUpvalueField, |it| it.with_b(1), "upvalue out of range"),
        ("return function() end", Op::Closure, |it| it.with_bx(1), "function out of range"),
        ("while x do end", Op::Jump, |_| Instruction::jump(50), "control leaves the code"),
        ("while x do end", Op::Jump, |_| Instruction::jump(-4), "invalid jump"),
        ("if x then y = {} end", Op::Jump, |_| Instruction::jump(1), "invalid jump"),
        ("if x then f(g()) end", Op::Jump, |_| Instruction::jump(3), "invalid jump"),
        ("if x then end", Op::Jump, |_| NOTHING, "test without a jump"),
        ("return x + y", Op::Metamethod, |_| NOTHING, "misplaced metamethod call"),
        ("return x + y", Op::Metamethod, |it| it.with_c(it.c() + 1), "misplaced metamethod call"),
        ("return {}", Op::ExtraArgument, |_| NOTHING, "misplaced extra argument"),
        ("return {}", Op::NewTable, |it| it.with_b(30), "invalid table size"),
        ("f(...)", Op::Vararg, |it| it.with_c(2), "values left open"),
        ("f(...)", Op::Vararg, |it| it.with_a(0), "values left open"),
        ("f()", Op::Call, |it| it.with_c(0), "values left open"),
        ("for i = 1, 2 do f() end", Op::ForLoop, |it| it.with_bx(1), "malformed loop"),
        ("for k in f do end", Op::IterateCall, |_| NOTHING, "malformed loop"),
        ("return", Op::VarargPrepare, |_| NOTHING, "misplaced vararg preparation"),
        (
            "return function() local a = 1 end",
            Op::LoadInteger,
            |it| it.with_op(Op::Vararg),
            "invalid use of varargs",
        ),
        ("return", Op::Return, |it| it.with_c(0), "invalid return"),
        ("local a <close> = nil", Op::Return, |it| it.with_k(false), "invalid return"),
        ("local a = 1", Op::Return, |_| NOTHING, "code does not end in a return"),
        ("catch f()", Op::Catch, |it| it.with_bx(1), "malformed catch"),
        ("catch f()", Op::Catch, |_| NOTHING, "malformed catch"),
        ("catch f()", Op::CatchEnd, |_| NOTHING, "malformed catch"),
        ("catch[h] f()", Op::Call, |it| it.with_a(0), "malformed catch"),
        ("catch x or y", Op::Jump, |_| Instruction::jump(2), "malformed catch"),
        ("if x then catch y end", Op::Jump, |_| Instruction::jump(1), "malformed catch"),
    ];
    for &(text, op, change, expected) in cases {
        assert_eq!(complaint(text, op, change), expected, "{text}");
    }
}

/// Gives its bytes one at a time, and stops when they or its patience run out.
struct Trickle<'a> {
    bytes: &'a [u8],
    patience: usize,
}

impl Source for Trickle<'_> {
    fn read(&mut self, window: &mut [u8], nesting: u32) -> Result<usize, Stopped> {
        self.patience = self.patience.checked_sub(1).ok_or(Stopped)?;
        self.bytes.read(&mut window[..1], nesting)
    }
}

fn inputs() -> [Vec<u8>; 4] {
    [sample("plain.lua"), sample("extended.lua"), stored("plain"), stored("extended")]
}

#[test]
fn a_source_may_come_byte_by_byte_and_stop_anywhere() {
    let allocator = Allocator::system();
    for bytes in inputs() {
        let attempt = |patience| {
            load(allocator, &mut Trickle { bytes: &bytes, patience }, "=s", Dialect::Lus)
        };
        for patience in 0..bytes.len() {
            assert!(matches!(attempt(patience), Err(LoadError::Stopped)), "after {patience}");
        }
        assert!(Ok(dumped(&attempt(usize::MAX).unwrap())) == translate(&bytes, "=s", Dialect::Lus));
    }
    assert_eq!(allocator.memory().held(), 0);
}

#[test]
fn memory_may_run_out_anywhere() {
    let allocator = Allocator::system();
    for bytes in inputs() {
        let attempt = |limit| -> Option<Chunk> {
            assert_eq!(allocator.memory().held(), 0, "leaked below {limit}");
            allocator.memory().set_limit(limit);
            match load(allocator, &mut &bytes[..], "=s", Dialect::Lus) {
                Err(LoadError::Memory) => None,
                outcome => Some(outcome.unwrap()),
            }
        };
        let chunk = (0..).step_by(8).find_map(attempt).unwrap();
        assert!(Ok(dumped(&chunk)) == translate(&bytes, "=s", Dialect::Lus));
    }
}
