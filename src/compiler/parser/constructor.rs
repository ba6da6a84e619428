//! Table constructors.

use super::Parser;
use crate::bytecode::{Instruction, Op};
use crate::compiler::emitter::Expression;
use crate::compiler::fault::{Limit, Result};
use crate::compiler::lexer::Token;
use crate::version::syntax::{MAX_REGISTERS, list_batch};

const MAX_ITEMS: usize = i32::MAX as usize / 2;

impl Parser<'_, '_> {
    /// Builds a table on top. List items gather above it, and are stored in batches.
    pub(super) fn constructor(&mut self) -> Result<Expression> {
        let line = self.tokens.line;
        let start = self.code.emit(Instruction::new(Op::NewTable))?;
        self.code.emit(Instruction::extra(0))?;
        let table = self.code.reserve(1)?;
        self.advance()?;
        let batch = list_batch(MAX_REGISTERS - self.code.top());
        let (mut stored, mut gathered, mut fields) = (0, 0, 0usize);
        // The latest item waits, because it gives all its values if nothing follows.
        let mut latest = None;
        while self.token() != Token::CloseBrace {
            if let Some(mut item) = latest.take() {
                self.code.put_on_top(&mut item)?;
                if gathered == batch {
                    self.store_items(table, stored, gathered)?;
                    (stored, gathered) = (stored + gathered, 0);
                }
            }
            let is_field = match self.token() {
                Token::Name => self.tokens.look_ahead()? == Token::Assign,
                token => token == Token::OpenBracket,
            };
            if is_field {
                self.keyed_field(table)?;
                fields += 1;
            } else {
                latest = Some(self.expression()?);
                gathered += 1;
            }
            if stored + gathered + fields > MAX_ITEMS {
                return Err(self.code.over_limit(Limit::Items));
            }
            if !self.accept(Token::Comma)? && !self.accept(Token::Semicolon)? {
                break;
            }
        }
        self.close(Token::CloseBrace, Token::OpenBrace, line)?;
        let is_open = match &mut latest {
            Some(item) => self.code.put_all_on_top(item)?,
            None => false,
        };
        if gathered > 0 {
            self.store_items(table, stored, if is_open { 0 } else { gathered })?;
        }
        let items = stored + gathered - usize::from(is_open);
        let field_bits = if fields == 0 { 0 } else { fields.next_power_of_two().ilog2() + 1 };
        let (first, second) = Instruction::table(Op::NewTable, table, field_bits as usize, items);
        *self.code.at(start) = first;
        *self.code.at(start + 1) = second;
        Ok(Expression::register(table))
    }

    fn keyed_field(&mut self, table: usize) -> Result<()> {
        let top = self.code.top();
        let mut key = match self.token() {
            Token::Name => Expression::string(self.name()?),
            _ => self.bracketed_key()?,
        };
        self.expect(Token::Assign)?;
        let place = self.code.index(&mut Expression::register(table), &mut key)?;
        let mut value = self.expression()?;
        self.code.store(place, &mut value)?;
        self.code.set_top(top);
        Ok(())
    }

    /// Stores `count` items, or all up to the top for 0, after the `stored` that are there.
    fn store_items(&mut self, table: usize, stored: usize, count: usize) -> Result<()> {
        let (first, extra) = Instruction::table(Op::SetList, table, count, stored);
        self.code.emit(first)?;
        if first.k() {
            self.code.emit(extra)?;
        }
        self.code.set_top(table + 1);
        Ok(())
    }
}
