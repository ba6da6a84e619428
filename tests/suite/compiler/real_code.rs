//! Real programs compile to the reference's bytes, in `lua` and in `mixed` alike.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use super::translate;
use crate::support::{Engine, Run, scratch, test_scripts};
use perilune::compiler::Dialect;

const PACKAGES: [&str; 12] = [
    "lua-argparse",
    "lua-busted",
    "lua-check",
    "lua-cliargs",
    "lua-cqueues",
    "lua-dkjson",
    "lua-http",
    "lua-luaossl",
    "lua-luassert",
    "lua-penlight",
    "lua-socket",
    "luarocks",
];

/// Replaces each numbered file by its binary chunk, or by its error.
const COMPILE_ALL: &str = "
    for number = 1, tonumber(io.read()) do
      local chunk, message = load(io.open(number, 'rb'):read 'a', '=s')
      assert(io.open(number, 'wb'):write(chunk and string.dump(chunk) or message):close())
    end";

/// Compares the files, and counts those that compile.
fn compare(name: &str, paths: &[PathBuf]) -> usize {
    let directory = scratch(name);
    let read = |path| {
        let text = fs::read(path).unwrap();
        if text.starts_with(b"#") { [b"--", &text[..]].concat() } else { text }
    };
    let sources: Vec<_> = paths.iter().map(read).collect();
    for (number, source) in (1..).zip(&sources) {
        fs::write(directory.join(format!("{number}")), source).unwrap();
    }
    let mut reference = Engine::Reference.command();
    reference.current_dir(&directory).args(["-e", COMPILE_ALL]);
    reference.run_with_input(paths.len().to_string().as_bytes()).success();

    let mut compiled = 0;
    for (number, (path, source)) in (1..).zip(paths.iter().zip(&sources)) {
        let expected = fs::read(directory.join(format!("{number}"))).unwrap();
        match translate(source, "=s", Dialect::Lua) {
            Ok(bytes) => {
                assert!(bytes == expected, "{path:?} differs from the reference");
                let agrees =
                    |source, dialect| translate(source, "=s", dialect).as_ref() == Ok(&bytes);
                assert!(agrees(source, Dialect::Mixed), "{path:?} differs in mixed");
                assert!(agrees(&expected, Dialect::Lua), "{path:?} does not read back");
                compiled += 1;
            }
            Err(message) => assert_eq!(message, String::from_utf8_lossy(&expected), "{path:?}"),
        }
    }
    compiled
}

#[test]
fn the_scripts_of_this_project() {
    let mut paths = test_scripts();
    paths.retain(|path| !fs::read_to_string(path).unwrap().contains("-- dialect: "));
    assert!(compare("own_code", &paths) > 100);
}

#[test]
#[ignore = "needs Debian's packages; `make test` runs it"]
fn the_files_of_debian_packages() {
    for package in PACKAGES {
        let listing = Command::new("dpkg-query").args(["--listfiles", package]).run().success();
        let paths = listing.lines().filter(|line| line.ends_with(".lua"));
        let paths: BTreeSet<_> = paths.filter_map(|path| fs::canonicalize(path).ok()).collect();
        let compiled = compare(package, &Vec::from_iter(paths));
        println!("{package}: {compiled} files");
        assert!(compiled > 0, "{package} has no file that compiles");
    }
}
