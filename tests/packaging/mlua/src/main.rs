//! `../host.c`, through mlua.

use mlua::{Error, Lua, Result};
use std::ffi::{CStr, c_char};

unsafe extern "C" {
    static lua_ident: c_char;
}

fn main() -> Result<()> {
    let lua = Lua::new();
    let refuse = |_: &Lua, n: i64| Err::<(), _>(Error::runtime(format!("refused {n}")));
    lua.globals().set("refuse", lua.create_function(refuse)?)?;
    lua.load(r#"print(_VERSION, tostring(select(2, pcall(refuse, 7))):match "refused %d")"#).exec()?;
    // SAFETY: the library defines the symbol as a C string.
    let ident = unsafe { CStr::from_ptr(&raw const lua_ident) }.to_string_lossy();
    println!("{}", if ident.contains("Perilune") { "Perilune" } else { "another library" });
    Ok(())
}
