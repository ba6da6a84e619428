//! The grammar, by recursive descent, and the scope of names and labels.

mod assignment;
mod constructor;
mod control;
mod declaration;
mod expression;
mod extension;
mod function;
mod labels;
mod scope;
mod statement;

use super::emitter::{Emitter, Place};
use super::fault::{Fault, Result};
use super::lexer::{Scanner, Token, Tokens};
use super::text_map::TextMap;
use super::{Dialect, NESTING_LIMIT};
use crate::bytecode::{Chunk, Input, PAUSE_INTERVAL, Text};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use labels::Labels;
use scope::Scopes;

pub struct Parser<'a, 'b> {
    pub code: Emitter,
    pub labels: Labels,
    scopes: Scopes,
    dialect: Dialect,
    /// How many levels of nesting are allowed.
    headroom: u32,
    /// Whether a new statement could follow the expression being read.
    may_end_statement: bool,
    /// The left sides of the assignments being read, each with its name if it is a plain one.
    targets: Buffer<(Place, Option<Text>)>,
    /// For each name, the last enum that had it as a member.
    members: TextMap,
    enum_count: usize,
    environment: Text,
    pub tokens: Tokens<'a, 'b>,
}

impl<'a, 'b> Parser<'a, 'b> {
    #[inline]
    pub fn new(
        allocator: Allocator,
        input: Input<'b>,
        name: &'a [u8],
        dialect: Dialect,
        depth: u32,
    ) -> std::result::Result<Self, OutOfMemory> {
        let mut scanner = Scanner::new(allocator, input, name, dialect);
        // Past the limit, a message handler is running, and is allowed a tenth more.
        let limit = if depth < NESTING_LIMIT { NESTING_LIMIT } else { NESTING_LIMIT / 10 * 11 };
        Ok(Self {
            code: Emitter::new(allocator),
            labels: Labels::new(allocator),
            scopes: Scopes::new(allocator),
            dialect,
            headroom: limit.saturating_sub(depth + 1),
            may_end_statement: false,
            targets: Buffer::new(allocator),
            members: TextMap::new(allocator),
            enum_count: 0,
            environment: scanner.strings.intern(b"_ENV")?,
            tokens: Tokens::new(allocator, scanner),
        })
    }

    pub fn take_chunk(&mut self) -> Chunk<'a> {
        let functions = self.code.take_functions();
        Chunk { strings: self.tokens.scanner.strings.take_strings(), functions }
    }

    fn intern(&mut self, name: &str) -> Result<Text> {
        Ok(self.tokens.scanner.strings.intern(name.as_bytes())?)
    }

    /// Goes one level deeper, until [`Parser::ascend`].
    #[inline]
    fn descend(&mut self) -> Result<()> {
        let nesting = &mut self.tokens.scanner.input.nesting;
        *nesting += 1;
        if *nesting > self.headroom { Err(Fault::TooDeep) } else { Ok(()) }
    }

    /// Each level that ends may pass over all the jumps within it, which in a long function takes time.
    #[inline]
    fn ascend(&mut self, levels: usize) -> Result<()> {
        let input = &mut self.tokens.scanner.input;
        input.nesting -= levels as u32;
        if self.code.pc() > PAUSE_INTERVAL {
            input.pause()?;
        }
        Ok(())
    }

    /// The kind of the token in view.
    #[inline]
    fn token(&self) -> Token {
        self.tokens.current.token
    }

    #[inline(never)]
    fn advance(&mut self) -> Result<()> {
        self.code.line = self.tokens.line;
        self.tokens.advance()
    }

    /// Reads `token` if it is in view.
    #[inline]
    fn accept(&mut self, token: Token) -> Result<bool> {
        let is_in_view = self.token() == token;
        if is_in_view {
            self.advance()?;
        }
        Ok(is_in_view)
    }

    #[inline]
    fn expect(&mut self, token: Token) -> Result<()> {
        if self.token() == token { self.advance() } else { Err(Fault::Expected(token)) }
    }

    /// Reads the `closer` of what `opener` began at `line`.
    #[inline]
    fn close(&mut self, closer: Token, opener: Token, line: u32) -> Result<()> {
        if self.token() != closer && self.tokens.line != line {
            return Err(Fault::Unclosed { closer, opener, line });
        }
        self.expect(closer)
    }

    #[inline]
    fn name(&mut self) -> Result<Text> {
        let name = self.tokens.current.text;
        self.expect(Token::Name)?;
        Ok(name)
    }
}
