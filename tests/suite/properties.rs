//! Seeded property tests. Each script in `tests/properties/` draws its cases from `math.random`,
//! asserts the laws that must hold, and prints every case with its outcome; Perilune must print
//! what the reference does. `PERILUNE_SEED` chooses other cases.

use crate::support::{Engine, Run, project};

fn seed() -> String {
    std::env::var("PERILUNE_SEED").unwrap_or("1".into())
}

fn agrees_with_the_reference(name: &str) {
    let seed = seed();
    let run = |engine: Engine| {
        let mut command = engine.command();
        command.current_dir(project("tests/properties")).args([&format!("{name}.lua"), &seed]).run()
    };
    let expected = run(Engine::Reference);
    assert!(expected.clone().success().lines().count() > 1000);
    for engine in Engine::PERILUNE {
        println!("{name} with seed {seed} on {engine:?}");
        run(engine).assert_same_as(&expected);
    }
}

#[test]
fn arithmetic() {
    agrees_with_the_reference("arithmetic");
}

#[test]
fn number_text() {
    agrees_with_the_reference("number_text");
}

#[test]
fn bytecode() {
    agrees_with_the_reference("bytecode");
}

#[test]
fn tables() {
    agrees_with_the_reference("tables");
}

#[test]
fn patterns() {
    agrees_with_the_reference("patterns");
}

/// Runs programs that use the extensions on `engine`, and their plain forms on the reference.
fn extensions_agree_with_plain_lua(engine: Engine, count: &str) {
    let seed = seed();
    let run = |engine: Engine, form| {
        let mut command = engine.command();
        command.current_dir(project("tests/properties")).env("PERILUNE_DIALECT", "mixed");
        command.args(["extensions.lua", form, count, &seed]).run()
    };
    let expected = run(Engine::Reference, "plain");
    assert_eq!(expected.clone().success().lines().count().to_string(), count);
    println!("{engine:?}; each line starts with a seed, whose program a count of 1 prints");
    run(engine, "extended").assert_same_as(&expected);
}

#[test]
fn extensions() {
    for engine in Engine::PERILUNE {
        extensions_agree_with_plain_lua(engine, "200");
    }
}

#[cfg(feature = "stress")]
#[test]
fn extensions_under_stress() {
    let modes = "collect,emergency,stack";
    extensions_agree_with_plain_lua(Engine::Stressed { modes, jit: "off" }, "2");
}
