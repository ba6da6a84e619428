//! Random, type-unstable programs, which must do the same on the reference, in the interpreter
//! and compiled.
//!
//! A program is a few small functions and classes, and a loop that runs long enough to be
//! compiled. Its variables mostly keep to one kind of value, so that the loop makes progress;
//! at chosen iterations something that compiled code may have assumed stops being true. Many
//! programs share a process, `driver.lua`, which prints a digest of what each one computed.
//!
//! `PERILUNE_PROGRAMS` is how many programs to run and `PERILUNE_SEED` the first one's seed. A
//! single program is also printed (pass `--nocapture`). One that differs is shrunk and saved.

mod expressions;
mod program;
mod shrink;
mod statements;
mod upsets;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::{env, fs};

use crate::support::{Engine, Outcome, Run, cache, lock, project};

const PROGRAMS_PER_PROCESS: u64 = 1000;
const DRIVER: &str = "tests/suite/generated/driver.lua";

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

fn run(engine: Engine, programs: &[String]) -> Outcome {
    let input: String = programs.iter().map(|text| format!("{}\n{text}", text.len())).collect();
    engine.command().current_dir(project("")).arg(DRIVER).run_with_input(input.as_bytes())
}

/// Whether the reference runs the program, and the engine does something else with it.
fn differs(engine: Engine, program: &str) -> bool {
    let program = [program.to_owned()];
    let expected = run(Engine::Reference, &program);
    expected.status == 0 && run(engine, &program) != expected
}

/// Describes the first program of a batch whose digest is wrong or missing.
fn explain(engine: Engine, first_seed: u64, expected: &str, found: &Outcome) -> String {
    let digests = expected.lines().zip(found.stdout.lines());
    let seed = first_seed + digests.take_while(|(left, right)| left == right).count() as u64;
    let ending = format!("status {} {}", found.status, found.stderr);
    let program = program::generate(seed);
    if !differs(engine, &program) {
        return format!(
            "{engine:?} differs at seed {seed}, but only after {first_seed}..; {ending}"
        );
    }
    let small = shrink::shrink(&program, |candidate| differs(engine, candidate));
    let path = cache("generated").join(format!("{seed}.lua"));
    fs::write(&path, &small).unwrap();
    let replay = format!("lua {DRIVER} {}", path.display());
    format!("{engine:?} differs at seed {seed}; {ending}\nreplay with: {replay}\n{small}")
}

/// The reference's digests, which are kept for the other engines and for later runs.
fn expectation(programs: &[String]) -> String {
    let mut hasher = DefaultHasher::new();
    (programs, include_str!("driver.lua")).hash(&mut hasher);
    let directory = cache("generated");
    let _lock = lock(&directory);
    let path = directory.join(format!("{:x}.digests", hasher.finish()));
    let kept = fs::read_to_string(&path).ok().filter(|kept| kept.lines().count() == programs.len());
    kept.unwrap_or_else(|| {
        let digests = run(Engine::Reference, programs).success();
        assert_eq!(digests.lines().count(), programs.len());
        fs::write(path, &digests).unwrap();
        digests
    })
}

fn compare(engine: Engine, count: u64) {
    let first = setting("PERILUNE_SEED", 1);
    let end = first + setting("PERILUNE_PROGRAMS", count);
    for start in (first..end).step_by(PROGRAMS_PER_PROCESS as usize) {
        let seeds = start..end.min(start + PROGRAMS_PER_PROCESS);
        let programs: Vec<_> = seeds.clone().map(program::generate).collect();
        if end == first + 1 {
            println!("{}", programs[0]);
        }
        let (expected, found) = (expectation(&programs), run(engine, &programs));
        let agrees = found.status == 0 && found.stdout == expected;
        assert!(agrees, "{}", explain(engine, start, &expected, &found));
        println!("seeds {seeds:?} agree");
    }
}

#[test]
fn interpreted() {
    compare(Engine::Interpreter, 2000);
}

#[test]
fn by_default() {
    compare(Engine::Default, 2000);
}

#[test]
fn compiled_when_warm() {
    compare(Engine::Warm, 2000);
}

#[test]
fn compiled_at_once() {
    compare(Engine::Eager, 2000);
}

#[cfg(feature = "stress")]
#[test]
fn stressed() {
    compare(Engine::Stressed { modes: "collect,emergency,stack", jit: "eager" }, 20);
}

/// The comparison means something only if programs get far, and repeat themselves exactly.
#[test]
fn programs_are_repeatable_and_busy() {
    let programs: Vec<_> = (1..=500).map(program::generate).collect();
    let digests = run(Engine::Reference, &programs).success();
    assert_eq!(digests, run(Engine::Reference, &programs).success());
    let notes =
        digests.lines().map(|line| line.split_once('\t').unwrap().1.parse::<u32>().unwrap());
    assert!(notes.filter(|&count| count > 80).count() > 400);
}
