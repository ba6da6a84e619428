//! `lua.h`: the core of the C API.

mod access;
mod calls;
mod chunks;
mod collector;
mod constants;
mod debug;
mod enums;
mod operators;
mod push;
mod stack;
mod state;
mod tables;
mod types;

#[cfg(feature = "lua55")]
pub use access::lua_numbertocstring;
pub use access::{
    lua_iscfunction, lua_isinteger, lua_isnumber, lua_isstring, lua_isuserdata, lua_rawlen,
    lua_toboolean, lua_tocfunction, lua_tointegerx, lua_tolstring, lua_tonumberx, lua_topointer,
    lua_tothread, lua_touserdata, lua_type, lua_typename,
};
pub use calls::{
    lua_callk, lua_error, lua_isyieldable, lua_pcallk, lua_resume, lua_status, lua_yieldk,
};
pub use chunks::{lua_dump, lua_load};
pub use collector::lua_gc;
pub use constants::{
    LUA_ERRERR, LUA_ERRMEM, LUA_ERRRUN, LUA_ERRSYNTAX, LUA_GCCOLLECT, LUA_GCCOUNT, LUA_GCCOUNTB,
    LUA_GCGEN, LUA_GCINC, LUA_GCISRUNNING, LUA_GCRESTART, LUA_GCSTEP, LUA_GCSTOP, LUA_HOOKCALL,
    LUA_HOOKCOUNT, LUA_HOOKLINE, LUA_HOOKRET, LUA_HOOKTAILCALL, LUA_MASKCALL, LUA_MASKCOUNT,
    LUA_MASKLINE, LUA_MASKRET, LUA_MINSTACK, LUA_MULTRET, LUA_NUMTYPES, LUA_OK, LUA_OPADD,
    LUA_OPBAND, LUA_OPBNOT, LUA_OPBOR, LUA_OPBXOR, LUA_OPDIV, LUA_OPEQ, LUA_OPIDIV, LUA_OPLE,
    LUA_OPLT, LUA_OPMOD, LUA_OPMUL, LUA_OPPOW, LUA_OPSHL, LUA_OPSHR, LUA_OPSUB, LUA_OPUNM,
    LUA_REGISTRYINDEX, LUA_RIDX_GLOBALS, LUA_RIDX_LAST, LUA_RIDX_MAINTHREAD, LUA_TBOOLEAN,
    LUA_TENUM, LUA_TFUNCTION, LUA_TLIGHTUSERDATA, LUA_TNIL, LUA_TNONE, LUA_TNUMBER, LUA_TSTRING,
    LUA_TTABLE, LUA_TTHREAD, LUA_TUSERDATA, LUA_VERSION_NUM, LUA_VERSION_RELEASE_NUM, LUA_YIELD,
};
#[cfg(feature = "lua55")]
pub use constants::{
    LUA_GCPARAM, LUA_GCPMAJORMINOR, LUA_GCPMINORMAJOR, LUA_GCPMINORMUL, LUA_GCPN, LUA_GCPPAUSE,
    LUA_GCPSTEPMUL, LUA_GCPSTEPSIZE, LUA_N2SBUFFSZ, LUA_VERSION_MAJOR_N, LUA_VERSION_MINOR_N,
    LUA_VERSION_RELEASE_N,
};
#[cfg(feature = "lua54")]
pub use constants::{LUA_GCSETPAUSE, LUA_GCSETSTEPMUL};
pub use debug::{
    lua_gethook, lua_gethookcount, lua_gethookmask, lua_getinfo, lua_getlocal, lua_getstack,
    lua_getupvalue, lua_sethook, lua_setlocal, lua_setupvalue, lua_upvalueid, lua_upvaluejoin,
};
pub use enums::{lua_isenum, lua_pushenum, lua_toenumidx};
pub use operators::{lua_arith, lua_compare, lua_concat, lua_len, lua_rawequal};
#[cfg(feature = "lua55")]
pub use push::lua_pushexternalstring;
pub use push::{
    lua_createtable, lua_newuserdatauv, lua_pushboolean, lua_pushcclosure, lua_pushfstring,
    lua_pushinteger, lua_pushlightuserdata, lua_pushlstring, lua_pushnil, lua_pushnumber,
    lua_pushstring, lua_pushthread, lua_pushvfstring, lua_stringtonumber, va_list,
};
pub use stack::{
    lua_absindex, lua_checkstack, lua_closeslot, lua_copy, lua_gettop, lua_pushvalue, lua_rotate,
    lua_settop, lua_toclose, lua_xmove,
};
pub use state::{
    lua_atpanic, lua_close, lua_closethread, lua_getallocf, lua_ident, lua_newstate, lua_newthread,
    lua_setallocf, lua_setwarnf, lua_version, lua_warning,
};
#[cfg(feature = "lua54")]
pub use state::{lua_resetthread, lua_setcstacklimit};
pub use tables::{
    lua_getfield, lua_getglobal, lua_geti, lua_getiuservalue, lua_getmetatable, lua_gettable,
    lua_next, lua_rawget, lua_rawgeti, lua_rawgetp, lua_rawset, lua_rawseti, lua_rawsetp,
    lua_setfield, lua_setglobal, lua_seti, lua_setiuservalue, lua_setmetatable, lua_settable,
};
pub use types::{
    CallInfo, lua_Alloc, lua_CFunction, lua_Debug, lua_Hook, lua_Integer, lua_KContext,
    lua_KFunction, lua_Number, lua_Reader, lua_State, lua_Unsigned, lua_WarnFunction, lua_Writer,
};

pub(super) use collector::control_collector;
pub(super) use state::open;
