//! Conditionals and loops.

use super::Parser;
use super::scope::{BlockKind, Kind};
use crate::bytecode::{Constant, Instruction, Op, Text};
use crate::compiler::emitter::{Form, Jumps};
use crate::compiler::fault::{Result, Syntax};
use crate::compiler::lexer::Token;
use crate::version::format::{FOR_VARIABLE_IS_CONTROL, GENERIC_FOR_VARIABLE, NUMERIC_FOR_VARIABLE};
use crate::version::syntax::{CLOSES_INSIDE_SCOPE, HAS_CONDITIONAL_BREAK};

/// The name of the registers that a `for` keeps for itself.
const LOOP_STATE: &str = "(for state)";

const LOOP_VARIABLE: Kind = if FOR_VARIABLE_IS_CONTROL { Kind::Constant } else { Kind::Variable };

impl Parser<'_, '_> {
    /// Reads a condition, and gives the jumps taken when it fails.
    fn condition(&mut self, may_end_statement: bool) -> Result<Jumps> {
        let mut value = self.expression_where(may_end_statement)?;
        if let Form::Literal(literal @ Constant::Nil) = &mut value.form {
            *literal = Constant::Boolean(false);
        }
        self.code.branch(&mut value, false)
    }

    pub(super) fn if_statement(&mut self, line: u32) -> Result<()> {
        let mut exits = Jumps::NONE;
        // Variables declared by any condition last until `end`, in one block around the rest.
        let mut has_scope = false;
        loop {
            self.advance()?;
            let failures = if self.is_at_declaring_condition()? {
                if !std::mem::replace(&mut has_scope, true) {
                    self.enter(BlockKind::Plain)?;
                }
                let failures = self.declaring_condition()?;
                Some(self.then_block(failures)?)
            } else if HAS_CONDITIONAL_BREAK {
                self.branch_that_may_break()?
            } else {
                let failures = self.condition(false)?;
                Some(self.then_block(failures)?)
            };
            if let Some(failures) = failures {
                if matches!(self.token(), Token::Else | Token::ElseIf) {
                    let exit = self.code.jump()?;
                    exits = self.code.join(exit, exits)?;
                }
                self.code.patch_here(failures)?;
            }
            if self.token() != Token::ElseIf {
                break;
            }
        }
        if self.accept(Token::Else)? {
            self.block()?;
        }
        self.close(Token::End, Token::If, line)?;
        self.code.patch_here(exits)?;
        if has_scope { self.leave() } else { Ok(()) }
    }

    fn then_block(&mut self, failures: Jumps) -> Result<Jumps> {
        self.expect(Token::Then)?;
        self.block()?;
        Ok(failures)
    }

    /// Reads a condition and its block, where a leading `break` is the condition's own jump.
    ///
    /// Gives the jumps past the block, or nothing if the `break` is all there is.
    fn branch_that_may_break(&mut self) -> Result<Option<Jumps>> {
        let mut condition = self.expression()?;
        self.expect(Token::Then)?;
        let breaks = self.token() == Token::Break;
        let jumps = self.code.branch(&mut condition, breaks)?;
        if !breaks {
            return self.block().map(|()| Some(jumps));
        }
        let (name, line) = (self.break_name()?, self.tokens.line);
        self.advance()?;
        self.await_label(name, line, jumps)?;
        while self.accept(Token::Semicolon)? {}
        if self.is_at_block_end() && self.token() != Token::Until {
            return Ok(None);
        }
        let failures = self.code.jump()?;
        self.block()?;
        Ok(Some(failures))
    }

    pub(super) fn while_statement(&mut self, line: u32) -> Result<()> {
        self.advance()?;
        let start = self.code.label();
        self.enter(BlockKind::Loop)?;
        // The variables of a condition belong to the body, so that each pass closes its own.
        self.enter(BlockKind::Plain)?;
        let failures = match self.is_at_declaring_condition()? {
            true => self.declaring_condition()?,
            false => self.condition(false)?,
        };
        self.expect(Token::Do)?;
        self.statements()?;
        self.leave()?;
        let again = self.code.jump()?;
        self.code.patch(again, start)?;
        self.close(Token::End, Token::While, line)?;
        self.leave()?;
        self.code.patch_here(failures)
    }

    pub(super) fn repeat_statement(&mut self, line: u32) -> Result<()> {
        let start = self.code.label();
        self.enter(BlockKind::Loop)?;
        self.enter(BlockKind::Plain)?;
        self.advance()?;
        self.statements()?;
        self.close(Token::Until, Token::Repeat, line)?;
        let mut again = self.condition(true)?;
        let body = *self.scopes.block();
        if !CLOSES_INSIDE_SCOPE {
            self.leave()?;
        }
        if body.needs_close {
            let exit = self.code.jump()?;
            self.code.patch_here(again)?;
            self.code.emit_abc(Op::Close, body.outside.registers, 0, 0)?;
            again = self.code.jump()?;
            self.code.patch_here(exit)?;
        }
        self.code.patch(again, start)?;
        if CLOSES_INSIDE_SCOPE {
            self.leave()?;
        }
        self.leave()
    }

    pub(super) fn for_statement(&mut self, line: u32) -> Result<()> {
        self.enter(BlockKind::Loop)?;
        self.advance()?;
        let name = self.name()?;
        match self.token() {
            Token::Assign => self.numeric_for(name, line)?,
            Token::Comma | Token::In => self.generic_for(name)?,
            _ => return Err(Syntax::LoopKind.into()),
        }
        self.close(Token::End, Token::For, line)?;
        self.leave()
    }

    fn numeric_for(&mut self, name: Text, line: u32) -> Result<()> {
        let base = self.code.top();
        self.declare_hidden(LOOP_STATE, NUMERIC_FOR_VARIABLE)?;
        self.declare(Some(name), LOOP_VARIABLE)?;
        for separator in [Token::Assign, Token::Comma] {
            self.expect(separator)?;
            let mut bound = self.expression()?;
            self.code.put_on_top(&mut bound)?;
        }
        let mut step = match self.accept(Token::Comma)? {
            true => self.expression()?,
            false => Form::Literal(Constant::Integer(1)).into(),
        };
        self.code.put_on_top(&mut step)?;
        self.activate(NUMERIC_FOR_VARIABLE)?;
        let start = self.loop_body(Op::ForPrepare, base, 1)?;
        self.loop_back(Op::ForLoop, start, line)
    }

    fn generic_for(&mut self, first_name: Text) -> Result<()> {
        let base = self.code.top();
        self.declare_hidden(LOOP_STATE, GENERIC_FOR_VARIABLE)?;
        self.declare(Some(first_name), LOOP_VARIABLE)?;
        let mut count = 1;
        while self.accept(Token::Comma)? {
            let name = self.name()?;
            self.declare(Some(name), Kind::Variable)?;
            count += 1;
        }
        self.expect(Token::In)?;
        let line = self.tokens.line;
        // The iterator, its state, the control value and the closing value.
        const VALUES: usize = 4;
        let (mut last, given) = self.expression_list(false)?;
        self.code.adjust(VALUES, given, Some(&mut last))?;
        self.activate(GENERIC_FOR_VARIABLE)?;
        self.mark_closing();
        // The iterator is called, with two arguments, where the variables are.
        self.code.require(GENERIC_FOR_VARIABLE + 3 - VALUES)?;
        let start = self.loop_body(Op::IteratePrepare, base, count)?;
        self.code.emit_on(line, Instruction::abc(Op::IterateCall, base, 0, count))?;
        self.loop_back(Op::IterateLoop, start, line)
    }

    /// Emits `prepare`, and gives its position, after reading a body with `count` variables.
    fn loop_body(&mut self, prepare: Op, base: usize, count: usize) -> Result<usize> {
        self.expect(Token::Do)?;
        let start = self.code.emit(Instruction::abx(prepare, base, 0))?;
        self.code.set_top(self.extent().registers);
        self.enter(BlockKind::Plain)?;
        self.activate(count)?;
        self.code.reserve(count)?;
        self.block()?;
        self.leave()?;
        let end = self.code.label();
        self.code.set_distance(start, end - start - 1)?;
        Ok(start)
    }

    fn loop_back(&mut self, op: Op, start: usize, line: u32) -> Result<()> {
        let base = self.code.at(start).a();
        let end = self.code.emit_on(line, Instruction::abx(op, base, 0))?;
        self.code.set_distance(end, end - start)
    }
}
