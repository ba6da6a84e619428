//! Compiles the C shim, chooses how to dispatch and to raise, and links `lua` so that it starts
//! quickly and exports the C API to modules.

use std::env;
use std::fs;
use std::path::PathBuf;

fn main() {
    println!("cargo:rerun-if-changed=src/capi/shim");
    println!("cargo:rerun-if-changed=packaging/exports.map");
    println!("cargo:rerun-if-changed=packaging/function-order.txt");
    declare_cfg("sibling_calls", makes_sibling_calls());
    declare_cfg("jit", has_jit());
    declare_cfg("shim_pad", needs_shim_pad());
    declare_cfg("address_sanitizer", variable("CARGO_CFG_SANITIZE").contains("address"));
    declare_cfg("exceptions", has_feature("CXX"));
    compile_shim();
    export_api_from("lua");
    link_unwinder_into("lua");
    order_functions_of("lua");
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

fn has_feature(name: &str) -> bool {
    env::var_os(format!("CARGO_FEATURE_{name}")).is_some()
}

/// Whether the JIT is asked for, and knows the target's instructions and calling convention.
fn has_jit() -> bool {
    has_feature("JIT") && variable("CARGO_CFG_TARGET_ARCH") == "x86_64"
}

fn declare_cfg(name: &str, enabled: bool) {
    println!("cargo:rustc-check-cfg=cfg({name})");
    if enabled {
        println!("cargo:rustc-cfg={name}");
    }
}

/// Whether the optimiser can be trusted to end each instruction handler in a jump.
fn makes_sibling_calls() -> bool {
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let instrumented = ["sanitize", "sancov", "instrument-coverage", "profile-generate"]
        .iter()
        .any(|flag| flags.contains(flag));
    matches!(variable("OPT_LEVEL").as_str(), "2" | "3" | "s")
        && env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && env::var_os("CARGO_CFG_SANITIZE").is_none()
        && !instrumented
        && matches!(variable("CARGO_CFG_TARGET_ARCH").as_str(), "x86_64" | "aarch64")
}

/// Whether landing pads come from the shim instead of inline assembly.
fn needs_shim_pad() -> bool {
    has_feature("CXX") || has_feature("PORTABLE") || variable("CARGO_CFG_TARGET_ARCH") != "x86_64"
}

fn compile_shim() {
    let mut build = cc::Build::new();
    // A C++ exception must be able to pass through the variadic functions.
    build.warnings(true).extra_warnings(true).warnings_into_errors(true).flag("-fexceptions");
    if has_feature("CXX") {
        build.clone().cpp(true).file("src/capi/shim/pad.cpp").compile("shim_cxx");
    } else {
        build.file("src/capi/shim/pad.c");
    }
    build.file("src/capi/shim/variadic.c").compile("shim");
}

/// Makes a binary export what the shared library does, with the same symbol versions.
fn export_api_from(binary: &str) {
    let link = |argument: &str| println!("cargo:rustc-link-arg-bin={binary}={argument}");
    if variable("CARGO_CFG_TARGET_VENDOR") == "apple" {
        link("-Wl,-export_dynamic");
        return;
    }
    let version = if has_feature("LUA54") { "5.4" } else { "5.5" };
    let script = PathBuf::from(variable("OUT_DIR")).join("exports.map");
    fs::write(&script, include_str!("packaging/exports.map").replace("@LUA@", version))
        .expect("the build directory is writable");
    link("-Wl,--export-dynamic");
    link("-Xlinker");
    link(&format!("--version-script={}", script.display()));
}

/// Spares a binary the loading of `libgcc_s` at each start, where the compiler has it as an archive.
fn link_unwinder_into(binary: &str) {
    if variable("CARGO_CFG_TARGET_ENV") != "gnu" {
        return;
    }
    let mut compiler = cc::Build::new().get_compiler().to_command();
    let answer = compiler.arg("-print-file-name=libgcc_eh.a").output();
    let answer = answer.map(|answer| answer.stdout).unwrap_or_default();
    let archive = PathBuf::from(String::from_utf8_lossy(&answer).trim());
    if archive.is_absolute() {
        for argument in
            ["-Wl,--whole-archive", &archive.to_string_lossy(), "-Wl,--no-whole-archive"]
        {
            println!("cargo:rustc-link-arg-bin={binary}={argument}");
        }
    }
}

/// Puts the functions that most programs use together in a binary, as they are in the library, so
/// that starting it maps fewer pages. Only the default linkers are known to take the script.
fn order_functions_of(binary: &str) {
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let has_other_linker = env::var_os("RUSTC_LINKER").is_some()
        || flags.contains("fuse-ld")
        || flags.contains("ld-path");
    if variable("CARGO_CFG_TARGET_OS") != "linux" || has_other_linker {
        return;
    }
    let names = include_str!("packaging/function-order.txt").lines();
    let sections: String =
        names.map(|name| format!("*(.text.{name} .text.unlikely.{name})\n")).collect();
    let script = PathBuf::from(variable("OUT_DIR")).join("order.ld");
    fs::write(
        &script,
        format!("SECTIONS {{ .text.hot : {{\n{sections}}} }} INSERT AFTER .text;\n"),
    )
    .expect("the build directory is writable");
    println!("cargo:rustc-link-arg-bin={binary}=-T{}", script.display());
}
