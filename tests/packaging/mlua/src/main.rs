//! `../host.c`, through mlua.

use mlua::{Error, Lua, Result, ffi};
use std::ffi::c_int;

unsafe extern "C-unwind" {
    fn lua_isenum(state: *mut ffi::lua_State, index: c_int) -> c_int;
}

fn main() -> Result<()> {
    let lua = Lua::new();
    let refuse = |_: &Lua, n: i64| Err::<(), _>(Error::runtime(format!("refused {n}")));
    lua.globals().set("refuse", lua.create_function(refuse)?)?;
    lua.load(r#"print(_VERSION, tostring(select(2, pcall(refuse, 7))):match "refused %d")"#)
        .exec()?;
    // SAFETY: the state is open, and the call changes nothing.
    unsafe { lua.exec_raw((), |state| println!("enum: {}", lua_isenum(state, ffi::LUA_REGISTRYINDEX))) }
}
