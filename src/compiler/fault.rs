//! Why compiling stopped.

use super::lexer::Token;
use crate::bytecode::{Stopped, Text};
use crate::memory::OutOfMemory;

pub type Result<T> = std::result::Result<T, Fault>;

/// An error, small enough to return in a register. [`message`](super::message) words it.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Memory,
    /// The source has called a halt.
    Stopped,
    TooDeep,
    TooManyConstants,
    TooManyFunctions,
    TooManyInstructions,
    /// The scanner could not finish a token.
    Lexical(Lexical),
    UnfinishedLongString {
        is_comment: bool,
        line: u32,
    },
    /// The token in view cannot stand there.
    Syntax(Syntax),
    Expected(Token),
    Unclosed {
        closer: Token,
        opener: Token,
        line: u32,
    },
    /// The function whose definition starts at `line` has too many of something.
    Limit {
        limit: Limit,
        line: u32,
    },
    /// The grammar allows it, but its meaning does not.
    Meaning(Meaning),
    Name(Misuse, Text),
    /// The label with this index is defined again.
    RepeatedLabel(u32),
    /// The `goto` with this index has no label.
    MissingLabel(u32),
    /// The `goto` with this index skips a declaration.
    JumpIntoScope(u32),
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl From<Stopped> for Fault {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Declares an enum of errors, each with its words.
macro_rules! complaints {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident $text:literal,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            pub fn text(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    )*};
}

complaints! {
    Lexical {
        TooManyLines "chunk has too many lines",
        MalformedNumber "malformed number",
        LongDelimiter "invalid long string delimiter",
        StringAtEnd "unfinished string",
        StringAtNewline "unfinished string",
        Escape "invalid escape sequence",
        HexadecimalDigit "hexadecimal digit expected",
        OpeningBrace "missing '{'",
        ClosingBrace "missing '}'",
        LargeCodePoint "UTF-8 value too large",
        LargeDecimal "decimal escape too large",
    }

    Syntax {
        Statement "syntax error",
        Symbol "unexpected symbol",
        Arguments "function arguments expected",
        Parameter "<name> or '...' expected",
        LoopKind "'=' or 'in' expected",
        Varargs "cannot use '...' outside a vararg function",
        Break "break outside loop",
        LongJump "control structure too long",
        FromTarget "'from' requires simple variable names",
        ChainTarget "cannot assign to an expression with '?'",
        ConditionValues "'=' or 'from' expected",
    }

    Meaning {
        SecondClosing "multiple to-be-closed variables in local list",
        ClosingGlobal "global variables cannot be to-be-closed",
    }

    /// `%` stands for the name.
    Misuse {
        Constant "attempt to assign to const variable '%'",
        Undeclared "variable '%' not declared",
        GlobalEnvironment "_ENV is global when accessing variable '%'",
        Attribute "unknown attribute '%'",
        RepeatedMember "enum member '%' already defined",
    }

    Limit {
        Registers "registers (limit is 255)",
        Results "multiple results (limit is 255)",
        Returns "returns (limit is 255)",
        Upvalues "upvalues (limit is 255)",
        Locals "local variables (limit is 200)",
        Items "items in a constructor (limit is 1073741823)",
    }
}

impl From<Lexical> for Fault {
    fn from(complaint: Lexical) -> Self {
        Self::Lexical(complaint)
    }
}

impl From<Syntax> for Fault {
    fn from(complaint: Syntax) -> Self {
        Self::Syntax(complaint)
    }
}
