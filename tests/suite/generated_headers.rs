//! The headers in `include/` are what cbindgen makes of `src/capi/`. `make headers` writes them.

use std::fs;
use std::process::Command;

use crate::support::{LUA_VERSION, Run, project, scratch};

/// Each header, and the module whose items it declares.
const HEADERS: [(&str, Option<&str>); 6] = [
    ("luaconf.h", Some("luaconf.rs")),
    ("lua.h", Some("lua/mod.rs")),
    ("lauxlib.h", Some("lauxlib/mod.rs")),
    ("lualib.h", Some("lualib.rs")),
    ("perilune.h", Some("perilune.rs")),
    ("lua.hpp", None),
];

/// The header for every version at once, with conditions on `PERILUNE_LUA5x`.
fn generate(header: &str, module: Option<&str>) -> String {
    let own =
        cbindgen::Config::from_file(project(format!("include/config/{header}.toml"))).unwrap();
    let mut config = cbindgen::Config::from_file(project("cbindgen.toml")).unwrap();
    (config.header, config.trailer) = (own.header, own.trailer);
    let mut builder = cbindgen::Builder::new().with_config(config);
    if let Some(module) = module {
        builder = builder.with_src(project("src/capi").join(module));
    }
    let mut text =
        format!("/* Perilune's {header}, written by `make headers`. */\n\n").into_bytes();
    builder.generate().unwrap().write(&mut text);
    String::from_utf8(text).unwrap()
}

/// Resolves the conditions on the version, and leaves all others to the C compiler.
fn select_version<'a>(text: &'a str, version: &str) -> Vec<&'a str> {
    let own = format!("#if defined(PERILUNE_LUA{})", version.replace('.', ""));
    // For each open condition: whether it holds, if it is one on the version.
    let mut open: Vec<Option<bool>> = Vec::new();
    let mut selected = Vec::new();
    for line in text.lines().map(str::trim_end) {
        let condition = if line.trim_start().starts_with("#if") {
            open.push(line.contains("PERILUNE_LUA5").then(|| line.trim_start() == own));
            open[open.len() - 1]
        } else if line.trim_start().starts_with("#endif") {
            open.pop().expect("conditions are balanced")
        } else {
            None
        };
        if condition.is_none() && !open.contains(&Some(false)) {
            selected.push(line);
        }
    }
    selected
}

/// Joins cbindgen's lines into compact C89.
fn tidy(lines: &[&str]) -> String {
    let mut text = String::new();
    for line in lines {
        let is_after = |end: &str| text.ends_with(end);
        match line.trim_start() {
            "" if is_after("\n\n") => continue,
            // What is left of a field that the other version has.
            ";" if is_after(";\n") || is_after("{\n") => continue,
            piece @ ";" => text.replace_range(text.len() - 1.., piece),
            piece if piece == "*/" || is_after("/*\n") => {
                text.replace_range(text.len() - 1.., &format!(" {piece}"));
            }
            _ => text += line.split(" //").next().unwrap().trim_end(),
        }
        text.push('\n');
    }
    format!("{}\n", text.trim_end()).replace("\n\n#define", "\n#define")
}

#[test]
fn are_up_to_date() {
    for (header, module) in HEADERS {
        let text = generate(header, module);
        for version in ["5.4", "5.5"] {
            let path = project(format!("include/lua{version}/{header}"));
            let expected = tidy(&select_version(&text, version));
            if std::env::var_os("PERILUNE_WRITE_HEADERS").is_some() {
                fs::write(&path, &expected).unwrap();
            }
            let found = fs::read_to_string(&path).unwrap();
            assert!(found == expected, "{} is stale: run `make headers`", path.display());
        }
    }
}

#[test]
fn each_compiles_alone_as_c89_and_c99() {
    for standard in ["c89", "c99"] {
        HEADERS.iter().for_each(|(header, _)| compile("cc", "c", standard, header));
    }
}

#[test]
#[ignore = "needs a C++ compiler"]
fn each_compiles_alone_as_cxx() {
    for standard in ["c++11", "c++20"] {
        HEADERS.iter().for_each(|(header, _)| compile("c++", "c++", standard, header));
    }
}

fn compile(compiler: &str, language: &str, standard: &str, header: &str) {
    let source = scratch(&format!("header-{standard}")).join("main");
    fs::write(&source, format!("#include <{header}>\nint main(void) {{ return 0; }}\n")).unwrap();
    Command::new(compiler)
        .args(["-x", language, &format!("-std={standard}"), "-fsyntax-only", "-DLUA_COMPAT_5_3"])
        .args(["-pedantic", "-Wall", "-Wextra", "-Werror", "-I"])
        .args([project(format!("include/lua{LUA_VERSION}")), source])
        .run()
        .success();
}
