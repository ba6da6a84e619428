//! String literals, and the long brackets that they share with comments.

use super::{Lexeme, Scanner, Token};
use crate::compiler::fault::{Fault, Lexical, Result};
use crate::number::{is_space, utf8};

impl Scanner<'_, '_> {
    pub(super) fn count_equals(&mut self) -> u64 {
        let mut count = 0;
        while self.input.skip_if(b'=') {
            count += 1;
        }
        count
    }

    /// Reads what follows a `[`: nothing, or a long string.
    pub(super) fn bracket(&mut self, lexeme: &mut Lexeme) -> Result<Token> {
        let level = self.count_equals();
        if self.input.skip_if(b'[') {
            self.long_text(level, false)?;
            lexeme.text = self.strings.finish_draft()?;
            lexeme.bits = Lexeme::LONG_BRACKETS + level;
            return Ok(Token::String);
        }
        if level == 0 {
            return Ok(Token::OpenBracket);
        }
        self.spelling.clear();
        self.spelling.push(b'[')?;
        self.spelling.resize(level as usize + 1, b'=')?;
        Err(Lexical::LongDelimiter.into())
    }

    /// Reads up to the closing bracket of `level`, drafting the text unless it is a comment.
    pub(super) fn long_text(&mut self, level: u64, is_comment: bool) -> Result<()> {
        let line = self.line;
        if let Some(byte @ (b'\n' | b'\r')) = self.input.peek() {
            self.input.skip(1);
            self.finish_line(byte)?;
        }
        loop {
            let bytes = self.input.available();
            let stop = memchr::memchr3(b']', b'\n', b'\r', bytes);
            let (plain, rest) = bytes.split_at(stop.unwrap_or(bytes.len()));
            if !is_comment {
                self.strings.extend_draft(plain)?;
            }
            let (length, special) = (plain.len(), rest.first().copied());
            self.input.skip(length + usize::from(special.is_some()));
            match special {
                None if length == 0 => {
                    return Err(Fault::UnfinishedLongString { is_comment, line });
                }
                None => {}
                Some(b']') => {
                    let count = self.count_equals();
                    if count == level && self.input.skip_if(b']') {
                        return Ok(());
                    }
                    if !is_comment {
                        self.strings.extend_draft(b"]")?;
                        (0..count).try_for_each(|_| self.strings.extend_draft(b"="))?;
                    }
                }
                Some(line_break) => {
                    self.finish_line(line_break)?;
                    if !is_comment {
                        self.strings.extend_draft(b"\n")?;
                    }
                }
            }
        }
    }

    /// Reads a string whose opening `quote` has been read.
    pub(super) fn quoted_string(&mut self, quote: u8, lexeme: &mut Lexeme) -> Result<Token> {
        loop {
            let is_plain = |byte| byte != quote && !matches!(byte, b'\\' | b'\n' | b'\r');
            self.input.read_while(is_plain, |piece| self.strings.extend_draft(piece))?;
            if self.input.skip_if(quote) {
                lexeme.text = self.strings.finish_draft()?;
                lexeme.bits = quote.into();
                return Ok(Token::String);
            }
            self.spelling.clear();
            self.spelling.push(quote)?;
            match self.take()? {
                Some(b'\\') => self.escape()?,
                Some(_) => {
                    self.spelling.pop();
                    return Err(Lexical::StringAtNewline.into());
                }
                None => return Err(Lexical::StringAtEnd.into()),
            }
        }
    }

    /// Reads a byte of an escape, and keeps it for a message.
    fn take(&mut self) -> Result<Option<u8>> {
        let next = self.input.peek();
        if let Some(byte) = next {
            self.input.skip(1);
            self.spelling.push(byte)?;
        }
        Ok(next)
    }

    fn hexadecimal_digit(&mut self) -> Result<u32> {
        let digit = self.take()?.and_then(|byte| char::from(byte).to_digit(16));
        digit.ok_or(Lexical::HexadecimalDigit.into())
    }

    /// Drafts what the escape after a backslash stands for.
    fn escape(&mut self) -> Result<()> {
        let byte = match self.take()?.ok_or(Lexical::StringAtEnd)? {
            b'a' => 0x07,
            b'b' => 0x08,
            b'f' => 0x0C,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'v' => 0x0B,
            byte @ (b'\\' | b'"' | b'\'') => byte,
            byte @ (b'\n' | b'\r') => self.finish_line(byte).map(|()| b'\n')?,
            b'x' => (self.hexadecimal_digit()? << 4 | self.hexadecimal_digit()?) as u8,
            digit @ b'0'..=b'9' => self.decimal_escape(digit)?,
            b'u' => {
                let code = self.code_point()?;
                return Ok(self.strings.extend_draft(utf8::encode(code, &mut [0; 6]))?);
            }
            b'z' => return self.skip_space(),
            _ => return Err(Lexical::Escape.into()),
        };
        Ok(self.strings.extend_draft(&[byte])?)
    }

    fn skip_space(&mut self) -> Result<()> {
        while let Some(byte) = self.input.peek().filter(|&byte| is_space(byte)) {
            self.input.skip(1);
            if matches!(byte, b'\n' | b'\r') {
                self.finish_line(byte)?;
            }
        }
        Ok(())
    }

    fn decimal_escape(&mut self, first: u8) -> Result<u8> {
        let mut value = u32::from(first - b'0');
        for _ in 0..2 {
            let Some(digit @ b'0'..=b'9') = self.input.peek() else { break };
            self.take()?;
            value = value * 10 + u32::from(digit - b'0');
        }
        u8::try_from(value).or_else(|_| self.take().and(Err(Lexical::LargeDecimal.into())))
    }

    fn code_point(&mut self) -> Result<u32> {
        if self.take()? != Some(b'{') {
            return Err(Lexical::OpeningBrace.into());
        }
        let mut value = self.hexadecimal_digit()?;
        loop {
            let byte = self.take()?;
            match byte.and_then(|byte| char::from(byte).to_digit(16)) {
                Some(_) if value > utf8::MAX_CODE >> 4 => {
                    return Err(Lexical::LargeCodePoint.into());
                }
                Some(digit) => value = value << 4 | digit,
                None if byte == Some(b'}') => return Ok(value),
                None => return Err(Lexical::ClosingBrace.into()),
            }
        }
    }
}
