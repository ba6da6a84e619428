//! The names that can follow what has been typed.
//!
//! Completion only looks. It walks tables and their `__index` tables with `lua_next`, so it
//! runs no Lua code, allocates nothing in the state and cannot raise.

use crate::host::Lua;

/// Chains of `__index` are followed this far, since one may be a loop.
const CHAIN_LIMIT: usize = 16;

/// Where the last name in `typed` starts, and all that it could be.
pub fn complete(lua: Lua, typed: &str) -> (usize, Vec<String>) {
    let before = typed.trim_end_matches(|c| is_in_name(c) || c == '.' || c == ':');
    let path = typed[before.len()..].rsplit("..").next().unwrap_or_default();
    let mut owners = path.split(['.', ':']);
    let start = owners.next_back().unwrap_or_default();

    let top = lua.top();
    let mut names = Vec::new();
    lua.push_globals();
    if owners.all(|owner| search(lua, |name| name == owner)) {
        search(lua, |name| {
            if name.starts_with(start) && is_name(name) {
                names.push(name.to_owned());
            }
            false
        });
    }
    lua.set_top(top);
    // Metamethods are offered only to someone who has begun to type one.
    names.retain(|name| !name.starts_with("__") || start.starts_with('_'));
    names.sort();
    names.dedup();
    (typed.len() - start.len(), names)
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn is_name(text: &str) -> bool {
    text.chars().all(is_in_name) && text.starts_with(|c: char| !c.is_ascii_digit())
}

/// Offers `accept` the fields of the value on top, its own and then inherited ones. The value
/// of the first that it accepts replaces the top.
fn search(lua: Lua, mut accept: impl FnMut(&str) -> bool) -> bool {
    for _ in 0..CHAIN_LIMIT {
        if search_own(lua, &mut accept) {
            return true;
        }
        if lua.push_metatable(-1) == 0 {
            break;
        }
        lua.remove(-2);
        if !search_own(lua, &mut |name| name == "__index") {
            break;
        }
    }
    false
}

fn search_own(lua: Lua, accept: &mut dyn FnMut(&str) -> bool) -> bool {
    if !lua.is_table(-1) {
        return false;
    }
    lua.push_nil();
    while lua.push_next(-2) != 0 {
        let key = lua.is_string(-2).then(|| lua.bytes(-2)).flatten();
        if key.and_then(|key| str::from_utf8(key).ok()).is_some_and(&mut *accept) {
            lua.rotate(-3, 1);
            lua.pop(2);
            return true;
        }
        lua.pop(1);
    }
    false
}
