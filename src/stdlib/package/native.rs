//! Loading C libraries. They stay loaded until the state is freed.

use crate::heap::{CFunction, Value};
use crate::parts;
use crate::system::library::Library;
use crate::vm::{Result, State};
use std::ffi::{CStr, c_void};

/// The registry's key for the table from paths to the handles of loaded libraries.
pub const LOADED_LIBRARIES: &str = "_CLIBS";

/// What could not be found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Missing {
    Library,
    Function,
}

/// The outcome of a look-up, which has pushed either what it found or a message.
pub type Found = Result<std::result::Result<(), Missing>>;

fn missing(state: &State, what: Missing) -> Found {
    Library::with_error(|message| state.push_string(message.unwrap_or_default())).map(|_| Err(what))
}

fn open_library(state: &State, path: &CStr, global: bool) -> Result<Option<Library>> {
    let known = state.push_subtable(state.registry().into(), LOADED_LIBRARIES)?.0.into();
    let handle = state.push_field(known, path.to_bytes())?.as_light_userdata();
    let mut library = handle.and_then(|handle| state.global().libraries.find(handle));
    if library.is_none() {
        library = state.global().libraries.load(state.heap().allocator(), path, global)?;
        if let Some(library) = library {
            state.assign_field(known, path.to_bytes(), Value::light_userdata(library.as_raw()))?;
        }
    }
    state.discard(2);
    Ok(library)
}

/// Pushes a library's function. For the name `*` it only makes the library's symbols available to
/// others, and pushes `true`.
pub fn push_function(state: &State, path: &CStr, name: &CStr) -> Found {
    let only_links = name.to_bytes().starts_with(b"*");
    let Some(library) = open_library(state, path, only_links)? else {
        return missing(state, Missing::Library);
    };
    if only_links {
        state.push(true);
        return Ok(Ok(()));
    }
    let Some(address) = library.symbol(name) else { return missing(state, Missing::Function) };
    // SAFETY: whoever names a function to Lua vouches that it is a `lua_CFunction`.
    state.push(Value::c_function(unsafe {
        std::mem::transmute::<*mut c_void, CFunction>(address.as_ptr())
    }));
    Ok(Ok(()))
}

/// Pushes the function that opens a module. A name with a hyphen has two chances: the part before
/// it, then the part after.
pub fn push_opener(state: &State, path: &CStr, module: &[u8]) -> Found {
    let mut name = state.builder();
    super::paths::append_replacing(state, &mut name, module, b".", b"_")?;
    let mut outcome = Err(Missing::Function);
    for part in name.splitn(2, |&byte| byte == b'-') {
        outcome =
            push_function(state, path, state.push_message(parts!["luaopen_", part])?.c_str())?;
        if outcome != Err(Missing::Function) {
            break;
        }
    }
    Ok(outcome)
}
