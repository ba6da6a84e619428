//! The examples in `docs/lus.md` print what their `-->` comments say.

use std::fs;

use crate::support::{Engine, Run, project};

#[test]
fn examples_run() {
    let manual = fs::read_to_string(project("docs/lus.md")).unwrap();
    let examples: Vec<_> = manual.split("```").skip(1).step_by(2).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (language, code) = example.split_once('\n').unwrap();
        let mut command = Engine::Default.command();
        command.env("PERILUNE_DIALECT", if language == "lus" { "lus" } else { "mixed" });
        let printed = command.args(["-e", code]).run().success().replace('\t', "  ");
        let expected = code.lines().filter_map(|line| Some(line.split_once("--> ")?.1));
        assert_eq!(Vec::from_iter(printed.lines()), Vec::from_iter(expected), "{code}");
    }
}
