//! Finds the next token: space, comments, symbols, words and numerals.

use super::{Lexeme, Token};
use crate::bytecode::{Input, Interner, Text};
use crate::compiler::Dialect;
use crate::compiler::fault::{Lexical, Result};
use crate::memory::{Allocator, Buffer};
use crate::number::{self, Number};

pub struct Scanner<'a, 'b> {
    pub line: u32,
    pub strings: Interner<'a>,
    /// The source text of the last numeral, or of the part of a token that is at fault.
    pub spelling: Buffer<u8>,
    dialect: Dialect,
    /// The short words last read, by a hash of their spelling. Most words are among them.
    recent: [Word; 1 << RECENT_BITS],
    pub input: Input<'b>,
}

const RECENT_BITS: u32 = 5;

/// A word of up to eight bytes, and what it has been found to be.
#[derive(Clone, Copy)]
struct Word {
    /// Its bytes, none of which is zero.
    spelling: u64,
    token: Token,
    word: Token,
    text: Text,
}

#[inline(always)]
fn is_word_byte(byte: u8) -> bool {
    const TABLE: &[bool; 256] = &{
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// The token that each byte is by itself, if it is a common one; else `Stray`.
const LONE_SYMBOLS: [Token; 256] = {
    use Token::{
        Assign, CloseBrace, CloseBracket, CloseParenthesis, Comma, Dot, Hash, OpenBrace,
        OpenBracket, OpenParenthesis, Percent, Plus, Semicolon, Star,
    };
    let tokens = [
        Assign,
        CloseBrace,
        CloseBracket,
        CloseParenthesis,
        Comma,
        Dot,
        Hash,
        OpenBrace,
        OpenBracket,
        OpenParenthesis,
        Percent,
        Plus,
        Semicolon,
        Star,
    ];
    let (mut table, mut index) = ([Token::Stray; 256], 0);
    while index < tokens.len() {
        table[tokens[index].text().as_bytes()[0] as usize] = tokens[index];
        index += 1;
    }
    table
};

impl<'a, 'b> Scanner<'a, 'b> {
    pub fn new(allocator: Allocator, input: Input<'b>, name: &'a [u8], dialect: Dialect) -> Self {
        let strings = Interner::new(allocator, name);
        let none =
            Word { spelling: 0, token: Token::Name, word: Token::Name, text: Text::CHUNK_NAME };
        let (spelling, recent) = (Buffer::new(allocator), [none; _]);
        Self { line: 1, strings, spelling, dialect, recent, input }
    }

    /// Reads the next token into `lexeme`.
    ///
    /// Most tokens are a word, a symbol of one byte or a few digits, after at most one space.
    #[inline(always)]
    pub fn scan(&mut self, lexeme: &mut Lexeme) -> Result<()> {
        let bytes = self.input.buffered();
        let Some(&[zeroth, next, after]) = bytes.first_chunk() else {
            return self.scan_any(lexeme);
        };
        let (start, first, second) =
            if zeroth == b' ' { (1, next, after) } else { (0, zeroth, next) };
        let token = match first {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                self.input.skip(start);
                return self.word(lexeme);
            }
            b'0'..=b'9' => {
                self.input.skip(start);
                return self.digits(lexeme);
            }
            b'=' if second == b'=' => return self.scan_any(lexeme),
            b'[' if matches!(second, b'[' | b'=') => return self.scan_any(lexeme),
            b'.' if second == b'.' || second.is_ascii_digit() => return self.scan_any(lexeme),
            _ => LONE_SYMBOLS[usize::from(first)],
        };
        if token == Token::Stray {
            return self.scan_any(lexeme);
        }
        self.input.skip(start + 1);
        (lexeme.token, lexeme.word, lexeme.line) = (token, token, self.line);
        Ok(())
    }

    /// Reads a numeral, at once if it is a short decimal integer.
    #[inline(never)]
    fn digits(&mut self, lexeme: &mut Lexeme) -> Result<()> {
        let bytes = self.input.buffered();
        let length = bytes.iter().take(18).take_while(|byte| byte.is_ascii_digit()).count();
        if bytes.get(length).is_none_or(|&next| is_word_byte(next) || next == b'.') {
            return self.scan_any(lexeme);
        }
        self.spelling.clear();
        lexeme.bits = 0;
        for &digit in &bytes[..length] {
            self.spelling.push(digit)?;
            lexeme.bits = lexeme.bits * 10 + u64::from(digit - b'0');
        }
        self.input.skip(length);
        (lexeme.token, lexeme.word, lexeme.line) = (Token::Integer, Token::Integer, self.line);
        Ok(())
    }

    #[inline(never)]
    fn scan_any(&mut self, lexeme: &mut Lexeme) -> Result<()> {
        let token = loop {
            let Some(byte) = self.input.peek() else { break Token::Finish };
            if is_word_byte(byte) {
                if !byte.is_ascii_digit() {
                    return self.word(lexeme);
                }
                break self.numeral(b"", lexeme)?;
            }
            self.input.skip(1);
            break match byte {
                b' ' | b'\t' | 0x0B | 0x0C => {
                    while self.input.skip_if(byte) {}
                    continue;
                }
                b'\n' | b'\r' => {
                    self.finish_line(byte)?;
                    continue;
                }
                b'-' if self.input.skip_if(b'-') => {
                    self.comment()?;
                    continue;
                }
                b'"' | b'\'' => self.quoted_string(byte, lexeme)?,
                b'[' => self.bracket(lexeme)?,
                b'.' if self.input.peek().is_some_and(|next| next.is_ascii_digit()) => {
                    self.numeral(b".", lexeme)?
                }
                _ => {
                    lexeme.bits = byte.into();
                    self.symbol(byte)
                }
            };
        };
        (lexeme.token, lexeme.word, lexeme.line) = (token, token, self.line);
        Ok(())
    }

    /// The longest symbol that starts with `first`, which has been read.
    #[inline(always)]
    fn symbol(&mut self, first: u8) -> Token {
        let mut then = |byte| self.input.skip_if(byte);
        match first {
            b'+' => Token::Plus,
            b'-' => Token::Minus,
            b'*' => Token::Star,
            b'%' => Token::Percent,
            b'^' => Token::Caret,
            b'/' if then(b'/') => Token::DoubleSlash,
            b'/' => Token::Slash,
            b'&' => Token::Ampersand,
            b'|' => Token::Bar,
            b'~' if then(b'=') => Token::NotEqual,
            b'~' => Token::Tilde,
            b'<' if then(b'=') => Token::LessEqual,
            b'<' if then(b'<') => Token::ShiftLeft,
            b'<' => Token::Less,
            b'>' if then(b'=') => Token::GreaterEqual,
            b'>' if then(b'>') => Token::ShiftRight,
            b'>' => Token::Greater,
            b'=' if then(b'=') => Token::Equal,
            b'=' => Token::Assign,
            b'.' if !then(b'.') => Token::Dot,
            b'.' if then(b'.') => Token::Ellipsis,
            b'.' => Token::Concatenate,
            b':' if then(b':') => Token::DoubleColon,
            b':' => Token::Colon,
            b'#' => Token::Hash,
            b'(' => Token::OpenParenthesis,
            b')' => Token::CloseParenthesis,
            b']' => Token::CloseBracket,
            b'{' => Token::OpenBrace,
            b'}' => Token::CloseBrace,
            b',' => Token::Comma,
            b';' => Token::Semicolon,
            b'?' if self.dialect != Dialect::Lua => Token::Question,
            _ => Token::Stray,
        }
    }

    /// Counts a line break whose `first` byte has been read: CR, LF, or one of each.
    #[inline]
    pub(super) fn finish_line(&mut self, first: u8) -> Result<()> {
        self.input.skip_if(if first == b'\n' { b'\r' } else { b'\n' });
        self.line += 1;
        if self.line >= i32::MAX as u32 { Err(Lexical::TooManyLines.into()) } else { Ok(()) }
    }

    /// Skips a comment whose `--` has been read.
    fn comment(&mut self) -> Result<()> {
        if self.input.skip_if(b'[') {
            let level = self.count_equals();
            if self.input.skip_if(b'[') {
                return self.long_text(level, true);
            }
        }
        loop {
            let bytes = self.input.available();
            let (length, end) = (bytes.len(), memchr::memchr2(b'\n', b'\r', bytes));
            self.input.skip(end.unwrap_or(length));
            if end.is_some() || length == 0 {
                return Ok(());
            }
        }
    }

    /// Reads a word, at once if it is a short one that has been read lately.
    #[inline(never)]
    fn word(&mut self, lexeme: &mut Lexeme) -> Result<()> {
        let Some(bytes) = self.input.buffered().first_chunk::<9>() else {
            return self.any_word(lexeme);
        };
        let (mut spelling, mut length) = (0u64, 0);
        while is_word_byte(bytes[length]) {
            if length == 8 {
                return self.any_word(lexeme);
            }
            spelling = spelling << 8 | u64::from(bytes[length]);
            length += 1;
        }
        let home = (spelling.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT_BITS)) as usize;
        let known = self.recent[home];
        if known.spelling == spelling {
            (lexeme.token, lexeme.word, lexeme.text) = (known.token, known.word, known.text);
            lexeme.line = self.line;
            self.input.skip(length);
            return Ok(());
        }
        self.any_word(lexeme)?;
        let Lexeme { token, word, text, .. } = *lexeme;
        self.recent[home] = Word { spelling, token, word, text };
        Ok(())
    }

    #[inline(never)]
    fn any_word(&mut self, lexeme: &mut Lexeme) -> Result<()> {
        let bytes = self.input.available();
        let Some(length) = bytes.iter().position(|&byte| !is_word_byte(byte)) else {
            return self.divided_word(lexeme);
        };
        let bytes = &bytes[..length];
        (lexeme.token, lexeme.word) = self.dialect.classify(Token::of_word(bytes));
        lexeme.line = self.line;
        if lexeme.token == Token::Name {
            lexeme.text = self.strings.intern(bytes)?;
        }
        self.input.skip(length);
        Ok(())
    }

    /// Reads a word that runs to the end of the window.
    #[cold]
    fn divided_word(&mut self, lexeme: &mut Lexeme) -> Result<()> {
        self.input.read_while(is_word_byte, |piece| self.strings.extend_draft(piece))?;
        (lexeme.token, lexeme.word) = self.dialect.classify(Token::of_word(self.strings.draft()));
        lexeme.line = self.line;
        if lexeme.token == Token::Name {
            lexeme.text = self.strings.finish_draft()?;
        }
        self.strings.discard_draft();
        Ok(())
    }

    /// Reads all that looks like part of a numeral after `prefix`, and only then judges it.
    fn numeral(&mut self, prefix: &[u8], lexeme: &mut Lexeme) -> Result<Token> {
        self.spelling.clear();
        self.spelling.extend_from_slice(prefix)?;
        let mut exponent = b'e';
        let mut previous = 0;
        while let Some(byte) = self.input.peek() {
            let mut is_last = false;
            match byte | 0x20 {
                _ if byte.is_ascii_hexdigit() || byte == b'.' => {}
                _ if matches!(byte, b'+' | b'-') && previous | 0x20 == exponent => {}
                b'x' if matches!(*self.spelling, [b'0'] | [b'.', b'0']) => exponent = b'p',
                letter if letter == exponent => {}
                // A letter that touches the numeral spoils it.
                _ if is_word_byte(byte) => is_last = true,
                _ => break,
            }
            self.spelling.push(byte)?;
            self.input.skip(1);
            previous = byte;
            if is_last {
                break;
            }
        }
        let token;
        (token, lexeme.bits) = match number::parse(&self.spelling) {
            Some(Number::Integer(value)) => (Token::Integer, value as u64),
            Some(Number::Float(value)) => (Token::Float, value.to_bits()),
            None => return Err(Lexical::MalformedNumber.into()),
        };
        Ok(token)
    }
}

impl Dialect {
    /// The token that `word` is here, and the keyword that it may act as.
    #[inline(always)]
    fn classify(self, word: Token) -> (Token, Token) {
        match (word, self) {
            (Token::Global, _) | (Token::Catch | Token::Enum | Token::From, Self::Mixed) => {
                (Token::Name, word)
            }
            (Token::Catch | Token::Enum | Token::From, Self::Lua) => (Token::Name, Token::Name),
            _ => (word, word),
        }
    }
}
