//! The kinds of token, and what each carries.

use crate::bytecode::Text;

macro_rules! tokens {
    (words { $($word:ident $spelling:literal)* } others { $($other:ident $text:literal)* }) => {
        /// A kind of token.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Token {
            $($word,)*
            $($other,)*
        }

        impl Token {
            /// The word that is spelled so, or else `Name`.
            #[inline(always)]
            pub fn of_word(word: &[u8]) -> Self {
                #[allow(non_upper_case_globals)]
                mod spelling {
                    $(pub const $word: &[u8] = $spelling.as_bytes();)*
                }
                match word {
                    $(spelling::$word => Self::$word,)*
                    _ => Self::Name,
                }
            }

            pub const fn text(self) -> &'static str {
                match self {
                    $(Self::$word => $spelling,)*
                    $(Self::$other => $text,)*
                }
            }
        }
    };
}

tokens! {
    words {
        And "and" Break "break" Do "do" Else "else" ElseIf "elseif" End "end" False "false"
        For "for" Function "function" Goto "goto" If "if" In "in" Local "local" Nil "nil" Not "not"
        Or "or" Repeat "repeat" Return "return" Then "then" True "true" Until "until" While "while"
        Global "global" Catch "catch" Enum "enum" From "from"
    }
    others {
        Plus "+" Minus "-" Star "*" Percent "%" Caret "^" Slash "/" DoubleSlash "//" Ampersand "&"
        Bar "|" Tilde "~" ShiftLeft "<<" ShiftRight ">>" Concatenate ".." Hash "#" Equal "=="
        NotEqual "~=" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">=" Assign "="
        OpenParenthesis "(" CloseParenthesis ")" OpenBracket "[" CloseBracket "]" OpenBrace "{"
        CloseBrace "}" Dot "." Colon ":" DoubleColon "::" Comma "," Semicolon ";" Ellipsis "..."
        Question "?" Name "<name>" String "<string>" Integer "<integer>" Float "<number>"
        Stray "<symbol>" Finish "<eof>"
    }
}

/// A token as it stands in the source.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    /// For a `Name` that is a keyword in some places, that keyword. Otherwise the same as `token`.
    pub word: Token,
    /// The line on which it ends.
    pub line: u32,
    /// A name, or the value of a string.
    pub text: Text,
    /// The bits of a number, a stray byte, or how a string is delimited.
    pub bits: u64,
}

impl Lexeme {
    /// What `bits` holds for a string in long brackets, less their level.
    pub const LONG_BRACKETS: u64 = 1 << 8;

    /// The quote around a string, or else the level of its long brackets.
    pub fn quote(&self) -> Result<u8, u64> {
        u8::try_from(self.bits).map_err(|_| self.bits - Self::LONG_BRACKETS)
    }
}
