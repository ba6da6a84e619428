//! The constants of `lua.h`.

use std::ffi::c_int;

/// The count of results that means all of them.
pub const LUA_MULTRET: c_int = -1;

/// The free slots that a C function may count on.
pub const LUA_MINSTACK: c_int = 20;

/// Statuses.
pub const LUA_OK: c_int = 0;
pub const LUA_YIELD: c_int = 1;
pub const LUA_ERRRUN: c_int = 2;
pub const LUA_ERRSYNTAX: c_int = 3;
pub const LUA_ERRMEM: c_int = 4;
pub const LUA_ERRERR: c_int = 5;

/// Types.
pub const LUA_TNONE: c_int = -1;
pub const LUA_TNIL: c_int = 0;
pub const LUA_TBOOLEAN: c_int = 1;
pub const LUA_TLIGHTUSERDATA: c_int = 2;
pub const LUA_TNUMBER: c_int = 3;
pub const LUA_TSTRING: c_int = 4;
pub const LUA_TTABLE: c_int = 5;
pub const LUA_TFUNCTION: c_int = 6;
pub const LUA_TUSERDATA: c_int = 7;
pub const LUA_TTHREAD: c_int = 8;
pub const LUA_TENUM: c_int = 9;
pub const LUA_NUMTYPES: c_int = 10;

/// Operators for `lua_arith`.
pub const LUA_OPADD: c_int = 0;
pub const LUA_OPSUB: c_int = 1;
pub const LUA_OPMUL: c_int = 2;
pub const LUA_OPMOD: c_int = 3;
pub const LUA_OPPOW: c_int = 4;
pub const LUA_OPDIV: c_int = 5;
pub const LUA_OPIDIV: c_int = 6;
pub const LUA_OPBAND: c_int = 7;
pub const LUA_OPBOR: c_int = 8;
pub const LUA_OPBXOR: c_int = 9;
pub const LUA_OPSHL: c_int = 10;
pub const LUA_OPSHR: c_int = 11;
pub const LUA_OPUNM: c_int = 12;
pub const LUA_OPBNOT: c_int = 13;

/// Operators for `lua_compare`.
pub const LUA_OPEQ: c_int = 0;
pub const LUA_OPLT: c_int = 1;
pub const LUA_OPLE: c_int = 2;

/// Events for hooks.
pub const LUA_HOOKCALL: c_int = 0;
pub const LUA_HOOKRET: c_int = 1;
pub const LUA_HOOKLINE: c_int = 2;
pub const LUA_HOOKCOUNT: c_int = 3;
pub const LUA_HOOKTAILCALL: c_int = 4;

/// Masks for `lua_sethook`.
pub const LUA_MASKCALL: c_int = 1;
pub const LUA_MASKRET: c_int = 2;
pub const LUA_MASKLINE: c_int = 4;
pub const LUA_MASKCOUNT: c_int = 8;

/// Requests for `lua_gc`.
pub const LUA_GCSTOP: c_int = 0;
pub const LUA_GCRESTART: c_int = 1;
pub const LUA_GCCOLLECT: c_int = 2;
pub const LUA_GCCOUNT: c_int = 3;
pub const LUA_GCCOUNTB: c_int = 4;
pub const LUA_GCSTEP: c_int = 5;

#[cfg(feature = "lua54")]
pub const LUA_GCSETPAUSE: c_int = 6;
#[cfg(feature = "lua54")]
pub const LUA_GCSETSTEPMUL: c_int = 7;
#[cfg(feature = "lua54")]
pub const LUA_GCISRUNNING: c_int = 9;
#[cfg(feature = "lua54")]
pub const LUA_GCGEN: c_int = 10;
#[cfg(feature = "lua54")]
pub const LUA_GCINC: c_int = 11;

#[cfg(feature = "lua55")]
pub const LUA_GCISRUNNING: c_int = 6;
#[cfg(feature = "lua55")]
pub const LUA_GCGEN: c_int = 7;
#[cfg(feature = "lua55")]
pub const LUA_GCINC: c_int = 8;
#[cfg(feature = "lua55")]
pub const LUA_GCPARAM: c_int = 9;

/// Parameters for `LUA_GCPARAM`.
#[cfg(feature = "lua55")]
pub const LUA_GCPMINORMUL: c_int = 0;
#[cfg(feature = "lua55")]
pub const LUA_GCPMAJORMINOR: c_int = 1;
#[cfg(feature = "lua55")]
pub const LUA_GCPMINORMAJOR: c_int = 2;
#[cfg(feature = "lua55")]
pub const LUA_GCPPAUSE: c_int = 3;
#[cfg(feature = "lua55")]
pub const LUA_GCPSTEPMUL: c_int = 4;
#[cfg(feature = "lua55")]
pub const LUA_GCPSTEPSIZE: c_int = 5;
#[cfg(feature = "lua55")]
pub const LUA_GCPN: c_int = 6;

/// The version, as numbers.
#[cfg(feature = "lua54")]
pub const LUA_VERSION_NUM: c_int = 504;
#[cfg(feature = "lua54")]
pub const LUA_VERSION_RELEASE_NUM: c_int = 50409;

/// The registry's pseudo-index, and its fixed keys.
#[cfg(feature = "lua54")]
pub const LUA_REGISTRYINDEX: c_int = -1001000;
#[cfg(feature = "lua54")]
pub const LUA_RIDX_MAINTHREAD: c_int = 1;
#[cfg(feature = "lua54")]
pub const LUA_RIDX_GLOBALS: c_int = 2;
#[cfg(feature = "lua54")]
pub const LUA_RIDX_LAST: c_int = 2;

/// The version, as numbers.
#[cfg(feature = "lua55")]
pub const LUA_VERSION_NUM: c_int = 505;
#[cfg(feature = "lua55")]
pub const LUA_VERSION_RELEASE_NUM: c_int = 50501;
#[cfg(feature = "lua55")]
pub const LUA_VERSION_MAJOR_N: c_int = 5;
#[cfg(feature = "lua55")]
pub const LUA_VERSION_MINOR_N: c_int = 5;
#[cfg(feature = "lua55")]
pub const LUA_VERSION_RELEASE_N: c_int = 1;

/// The registry's pseudo-index, and its fixed keys.
#[cfg(feature = "lua55")]
pub const LUA_REGISTRYINDEX: c_int = -1073742823;
#[cfg(feature = "lua55")]
pub const LUA_RIDX_GLOBALS: c_int = 2;
#[cfg(feature = "lua55")]
pub const LUA_RIDX_MAINTHREAD: c_int = 3;
#[cfg(feature = "lua55")]
pub const LUA_RIDX_LAST: c_int = 3;

/// The room that `lua_numbertocstring` needs.
#[cfg(feature = "lua55")]
pub const LUA_N2SBUFFSZ: c_int = 64;
