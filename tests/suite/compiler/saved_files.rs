//! Source files as editors save them.

use std::fs;

use crate::support::{Engine, Run, scratch};

/// Shows the bytes of its strings and the number of its last line.
const PROGRAM: &str = "\
-- caf\u{e9}
local long = [[
one
two]]
print(('caf\u{e9}'):byte(1, -1))
print(('a\\
b' .. long):byte(1, -1))
print(debug.getinfo(1, 'l').currentline) -- the end
";

const SHOW: &str = "for _, path in ipairs(paths) do print(path, pcall(dofile, path)) end";

/// Saves each file, and gives what running them all prints.
fn run_all(engine: Engine, name: &str, files: &[Vec<u8>]) -> String {
    let directory = scratch(name);
    let mut paths = String::new();
    for (number, bytes) in files.iter().enumerate() {
        fs::write(directory.join(format!("f{number}")), bytes).unwrap();
        paths += &format!("'f{number}', ");
    }
    let code = format!("local paths = {{ {paths} }} {SHOW}");
    engine.command().current_dir(directory).args(["-e", &code]).run().success()
}

#[test]
fn marks_line_ends_and_latin_1_behave_as_on_the_reference() {
    let mut files = Vec::new();
    for start in ["", "#!/usr/bin/env lua\n", "#\n", "\n#!late\n"] {
        for line_end in ["\n", "\r\n", "\r", "\n\r"] {
            for text in [PROGRAM, PROGRAM.trim_end(), "", "x = 'open\n", "caf\u{e9} = 1"] {
                let text = format!("{start}{text}").replace('\n', line_end);
                files.push(format!("\u{feff}{text}").into_bytes());
                files.push(text.chars().map(|latin| latin as u8).collect());
                files.push(text.into_bytes());
            }
        }
    }
    files.extend([&b"\xEF\xBB"[..], b"\xEFx = 1", b"#", b"return 1\x1A"].map(Vec::from));
    let expected = run_all(Engine::Reference, "saved", &files);
    assert_eq!(run_all(Engine::Default, "saved", &files), expected);
}

#[test]
fn wide_encodings_are_named() {
    let marked = format!("\u{feff}{PROGRAM}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let utf32 = |bytes: fn(u32) -> [u8; 4]| marked.chars().map(u32::from).flat_map(bytes).collect();
    let (encodings, files): (Vec<_>, Vec<Vec<u8>>) = [
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16LE", utf16(PROGRAM, u16::to_le_bytes)),
        ("UTF-16BE", utf16("print(1)", u16::to_be_bytes)),
        ("UTF-32LE", utf32(u32::to_le_bytes)),
        ("UTF-32BE", utf32(u32::to_be_bytes)),
    ]
    .into_iter()
    .unzip();
    let line =
        |(n, name)| format!("f{n}\tfalse\tf{n}:1: source is encoded as {name}; save it as UTF-8\n");
    let expected: String = encodings.into_iter().enumerate().map(line).collect();
    assert_eq!(run_all(Engine::Default, "wide", &files), expected);
}
