//! Bytes to tokens.

mod scanner;
mod strings;
mod token;

pub use scanner::Scanner;
pub use token::{Lexeme, Token};

use super::fault::Result;
use crate::bytecode::Text;
use crate::memory::{Allocator, Buffer};

/// The token in view, and any that the parser has looked at beyond it.
pub struct Tokens<'a, 'b> {
    pub current: Lexeme,
    /// The line that messages and instructions take as reached.
    pub line: u32,
    ahead: Buffer<Lexeme>,
    /// How many of `ahead` have been in view already.
    passed: usize,
    pub scanner: Scanner<'a, 'b>,
}

impl<'a, 'b> Tokens<'a, 'b> {
    /// No token is in view until the first [`Tokens::advance`].
    pub fn new(allocator: Allocator, scanner: Scanner<'a, 'b>) -> Self {
        let token = Token::Finish;
        let current = Lexeme { token, word: token, line: 1, text: Text::CHUNK_NAME, bits: 0 };
        Self { current, line: 1, ahead: Buffer::new(allocator), passed: 0, scanner }
    }

    #[inline(always)]
    pub fn advance(&mut self) -> Result<()> {
        if let Some(&lexeme) = self.ahead.get(self.passed) {
            self.current = lexeme;
            self.passed += 1;
        } else {
            self.scanner.scan(&mut self.current)?;
        }
        self.line = self.current.line;
        Ok(())
    }

    /// The token `distance` places after the one in view, where 1 is the next.
    ///
    /// Looking leaves no trace in the output, so that the dialects compile Lua alike.
    pub fn peek(&mut self, distance: usize) -> Result<Lexeme> {
        if self.passed == self.ahead.len() {
            self.ahead.clear();
            self.passed = 0;
        }
        while self.ahead.len() < self.passed + distance {
            let mut lexeme = self.current;
            self.scanner.scan(&mut lexeme)?;
            self.ahead.push(lexeme)?;
        }
        Ok(self.ahead[self.passed + distance - 1])
    }

    /// The next token, where Lua's own grammar needs it. Its line counts as reached.
    pub fn look_ahead(&mut self) -> Result<Token> {
        let next = self.peek(1)?;
        self.line = next.line;
        Ok(next.token)
    }
}
