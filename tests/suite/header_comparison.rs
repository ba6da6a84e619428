//! Our headers beside the reference's: every signature, type, size, offset and macro.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::process::Command;

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{ForeignItem, Item};

use crate::support::{LUA_VERSION, Library, Program, Run, scratch};

const INCLUDES: &str = "#include \"lua.h\"\n#include \"lauxlib.h\"\n#include \"lualib.h\"\n";

/// What only our headers declare.
const ADDED: &[&str] = &["lua_pushenum", "lua_isenum", "lua_toenumidx"];

/// Macros whose values differ on purpose: the enum type, and the module paths.
const CHANGED: &[&str] = &["LUA_NUMTYPES", "LUA_NUMTAGS", "LUA_PATH_DEFAULT", "LUA_CPATH_DEFAULT"];

/// Types that only fill a place: an opaque one, and the union that aligns a buffer's bytes. The
/// layouts of the structures that hold them are compared.
const FILLERS: &[&str] = &["CallInfo", "luaL_BufferRoom"];

/// Macros that serve only the reference's own sources and the spelling of its version.
const PRIVATE: &[&str] = &["LUAI_DDEC", "LUAI_DDEF", "LUAI_FUNC", "LUAI_TOSTR", "LUAI_TOSTRAUX"];

/// What bindgen finds in a set of headers.
#[derive(Default)]
struct Interface {
    /// Functions, variables and types by name, and layouts by the name of their type.
    declarations: BTreeMap<String, String>,
    /// The macros that stand for a number or a string.
    constants: BTreeSet<String>,
}

/// Forgets the names of parameters.
struct Anonymous;

impl VisitMut for Anonymous {
    fn visit_pat_type_mut(&mut self, parameter: &mut syn::PatType) {
        *parameter.pat = syn::parse_quote!(_);
        visit_mut::visit_pat_type_mut(self, parameter);
    }

    fn visit_bare_fn_arg_mut(&mut self, parameter: &mut syn::BareFnArg) {
        parameter.name = None;
        visit_mut::visit_bare_fn_arg_mut(self, parameter);
    }
}

impl Interface {
    fn of(library: Library) -> Interface {
        let directory = scratch(&format!("bindgen/{}", library.name()));
        fs::write(directory.join("all.h"), INCLUDES).unwrap();
        let bindings = bindgen::builder()
            .header(directory.join("all.h").to_str().unwrap())
            .clang_arg(format!("-I{}", library.headers().display()))
            .clang_args((LUA_VERSION == "5.4").then_some("-DLUA_COMPAT_5_3"))
            .allowlist_item("lua.*|LUA.*")
            .generate_comments(false)
            .formatter(bindgen::Formatter::None)
            .clang_macro_fallback()
            .clang_macro_fallback_build_dir(&directory)
            .generate()
            .unwrap();
        let bindings = bindings.to_string().replace("luaL_Buffer__bindgen_ty_1", "luaL_BufferRoom");
        let mut file = syn::parse_file(&bindings).unwrap();
        Anonymous.visit_file_mut(&mut file);
        let mut interface = Interface::default();
        file.items.iter().for_each(|item| interface.add(item));
        interface
    }

    fn add(&mut self, item: &Item) {
        let text = item.to_token_stream().to_string();
        let name = match item {
            // An unnamed constant asserts the size, the alignment and the offsets of one type.
            Item::Const(item) if item.ident == "_" => text.split('"').nth(1).unwrap().to_owned(),
            Item::Const(item) => {
                self.constants.insert(item.ident.to_string());
                return;
            }
            Item::Type(item) => item.ident.to_string(),
            Item::Struct(item) => item.ident.to_string(),
            Item::Union(item) => item.ident.to_string(),
            Item::ForeignMod(block) => match &block.items[..] {
                [ForeignItem::Fn(function)] => function.sig.ident.to_string(),
                [ForeignItem::Static(variable)] => variable.ident.to_string(),
                _ => panic!("unexpected declaration: {text}"),
            },
            _ => panic!("unexpected item: {text}"),
        };
        if !FILLERS.contains(&name.trim_start_matches("Size of ")) {
            self.declarations.insert(name, text);
        }
    }
}

/// Lets the C compiler evaluate the constants, since bindgen guesses at their types.
fn evaluate(constants: &BTreeSet<String>, library: Library) -> Vec<String> {
    let mut source = format!("#include <limits.h>\n{INCLUDES}");
    source += "#define FORMAT(x) _Generic(x, char *: \"%s\", int: \"%d\", size_t: \"%zuz\", \
               long long: \"%lldLL\", unsigned long long: \"%lluULL\")\nint main(void) {\n";
    for name in constants {
        writeln!(source, "printf(\"\\n{name} \"); printf(FORMAT({name}), {name});").unwrap();
    }
    let directory = scratch(&format!("constants/{}", library.name()));
    fs::write(directory.join("constants.c"), source + "}\n").unwrap();
    let mut compiler = Program::new(directory.join("constants.c")).compile(&library.headers());
    compiler.arg("-o").arg(directory.join("constants")).run().success();
    Command::new(directory.join("constants")).run().success().lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs libclang; `make test` runs it"]
fn declarations_and_constants_agree() {
    let [reference, mut ours] = Library::BOTH.map(Interface::of);
    for name in ADDED {
        assert!(ours.declarations.remove(*name).is_some(), "{name} is missing");
    }
    assert!(reference.declarations.contains_key("Size of luaL_Buffer"));
    let names: BTreeSet<_> =
        reference.declarations.keys().chain(ours.declarations.keys()).collect();
    let mut report = String::new();
    for name in names {
        let (expected, found) = (reference.declarations.get(name), ours.declarations.get(name));
        if expected != found {
            writeln!(report, "{name}\n  expected: {expected:?}\n     found: {found:?}").unwrap();
        }
    }

    let mut constants = &reference.constants | &ours.constants;
    let defined = macros(Library::Reference);
    constants.retain(|name| defined.contains_key(name) && !CHANGED.contains(&name.as_str()));
    assert!(constants.contains("LUA_REGISTRYINDEX") && constants.contains("LUAL_BUFFERSIZE"));
    let [expected, found] = Library::BOTH.map(|library| evaluate(&constants, library));
    for (expected, found) in expected.iter().zip(&found).filter(|(a, b)| a != b) {
        writeln!(report, "expected: {expected}\n   found: {found}").unwrap();
    }
    assert!(report.is_empty(), "{report}");
}

/// The macros that the headers define, each with its number of parameters if it takes any.
fn macros(library: Library) -> BTreeMap<String, Option<usize>> {
    let mut compiler = Program::new("c-tests/hosts/run-script.c").compile(&library.headers());
    let definitions = compiler.args(["-E", "-dM"]).run().success();
    let heads = definitions.lines().filter_map(|line| line.split(' ').nth(1));
    heads
        .filter(|head| head.to_lowercase().starts_with("lua"))
        .map(|head| match head.split_once('(') {
            Some((name, ")")) => (name.to_owned(), Some(0)),
            Some((name, parameters)) => (name.to_owned(), Some(parameters.split(',').count())),
            None => (head.to_owned(), None),
        })
        .collect()
}

#[test]
fn every_macro_is_there() {
    let [reference, ours] = Library::BOTH.map(macros);
    assert_eq!(reference["lua_pcall"], Some(4));
    let public = reference.iter().filter(|(name, _)| !PRIVATE.contains(&name.as_str()));
    let missing: Vec<_> = public.filter(|(name, arity)| ours.get(*name) != Some(arity)).collect();
    assert!(missing.is_empty(), "missing, or with other parameters: {missing:?}");
}
