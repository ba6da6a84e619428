//! Seeded property tests. Each script in `tests/properties/` draws its cases from `math.random`,
//! asserts the laws that must hold, and prints every case with its outcome; Perilune must print
//! what the reference does. `PERILUNE_SEED` chooses other cases.

use crate::support::{Engine, Run, project};

fn agrees_with_the_reference(name: &str) {
    let seed = std::env::var("PERILUNE_SEED").unwrap_or("1".into());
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
fn tables() {
    agrees_with_the_reference("tables");
}

#[test]
fn patterns() {
    agrees_with_the_reference("patterns");
}
