//! `lauxlib.h`: the auxiliary library, most of whose work is done in [`crate::stdlib::auxiliary`].

mod arguments;
mod buffer;
mod chunks;
mod modules;
mod objects;
mod types;

pub use arguments::{
    luaL_argerror, luaL_checkany, luaL_checkinteger, luaL_checklstring, luaL_checknumber,
    luaL_checkoption, luaL_checkstack, luaL_checktype, luaL_error, luaL_optinteger,
    luaL_optlstring, luaL_optnumber, luaL_traceback, luaL_typeerror, luaL_where,
};
pub use buffer::{
    luaL_addgsub, luaL_addlstring, luaL_addstring, luaL_addvalue, luaL_buffinit, luaL_buffinitsize,
    luaL_gsub, luaL_prepbuffsize, luaL_pushresult, luaL_pushresultsize,
};
pub use chunks::{luaL_loadbufferx, luaL_loadfilex, luaL_loadstring};
#[cfg(feature = "lua55")]
pub use modules::{luaL_alloc, luaL_makeseed};
pub use modules::{
    luaL_checkversion_, luaL_getsubtable, luaL_newstate, luaL_requiref, luaL_setfuncs,
};
pub use objects::{
    luaL_callmeta, luaL_checkudata, luaL_execresult, luaL_fileresult, luaL_getmetafield, luaL_len,
    luaL_newmetatable, luaL_ref, luaL_setmetatable, luaL_testudata, luaL_tolstring, luaL_unref,
};
pub use types::{
    LUA_ERRFILE, LUA_NOREF, LUA_REFNIL, LongDouble, luaL_Buffer, luaL_BufferRoom, luaL_Reg,
    luaL_Stream,
};
