//! Which extensions the source may use.

use crate::version::syntax::EXTENSIONS_BY_DEFAULT;

/// A variety of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The reference's syntax and nothing else.
    Lua,
    /// Lua and the extensions, with `catch`, `from` and `enum` still usable as names.
    Mixed,
    /// Lua and the extensions, with those words reserved.
    Lus,
}

impl Dialect {
    /// The dialect in which a state of this version starts.
    pub const DEFAULT: Self = if EXTENSIONS_BY_DEFAULT { Self::Mixed } else { Self::Lua };

    pub fn from_name(name: &[u8]) -> Option<Self> {
        [Self::Lua, Self::Mixed, Self::Lus].into_iter().find(|it| it.name().as_bytes() == name)
    }

    pub const fn name(self) -> &'static str {
        match self {
            Self::Lua => "lua",
            Self::Mixed => "mixed",
            Self::Lus => "lus",
        }
    }

    /// The dialect of the chunk with this name, in a state whose dialect is `self`.
    pub(super) fn for_chunk(self, name: &[u8]) -> Self {
        if name.starts_with(b"@") && name.ends_with(b".lus") { Self::Lus } else { self }
    }
}
