//! Sequences of statements, and the choice among them.

use super::Parser;
use super::scope::BlockKind;
use crate::compiler::fault::Result;
use crate::compiler::lexer::Token;
use crate::version::syntax::HAS_GLOBAL_DECLARATIONS;

impl Parser<'_, '_> {
    pub(super) fn is_at_block_end(&self) -> bool {
        matches!(
            self.token(),
            Token::Else | Token::ElseIf | Token::End | Token::Until | Token::Finish
        )
    }

    /// Reads statements up to the end of a block, or through a `return`.
    pub(super) fn statements(&mut self) -> Result<()> {
        let mut has_returned = false;
        while !has_returned && !self.is_at_block_end() {
            has_returned = self.token() == Token::Return;
            self.statement()?;
        }
        Ok(())
    }

    /// Reads statements in a scope of their own.
    pub(super) fn block(&mut self) -> Result<()> {
        self.enter(BlockKind::Plain)?;
        self.statements()?;
        self.leave()
    }

    pub(super) fn statement(&mut self) -> Result<()> {
        let line = self.tokens.line;
        self.descend()?;
        let word = self.tokens.current.word;
        match word {
            Token::Semicolon => self.advance(),
            Token::Do => {
                self.advance()?;
                self.block()?;
                self.close(Token::End, Token::Do, line)
            }
            Token::If => self.if_statement(line),
            Token::While => self.while_statement(line),
            Token::Repeat => self.repeat_statement(line),
            Token::For => self.for_statement(line),
            Token::Function => self.function_statement(line),
            Token::Local => self.local_statement(),
            Token::Global if self.is_at_global()? => self.global_statement(line),
            Token::DoubleColon => self.label_statement(line),
            Token::Goto => self.goto_statement(line),
            Token::Break => self.break_statement(line),
            Token::Return => self.return_statement(),
            Token::Catch if self.is_at_catch_statement()? => self.catch_statement(),
            _ => self.assignment_or_call(),
        }?;
        debug_assert!(self.code.top() >= self.extent().registers);
        self.code.set_top(self.extent().registers);
        self.ascend(1)
    }

    /// Whether the `global` in view starts a declaration. It is not reserved.
    fn is_at_global(&mut self) -> Result<bool> {
        Ok(HAS_GLOBAL_DECLARATIONS
            && matches!(
                self.tokens.look_ahead()?,
                Token::Name | Token::Less | Token::Star | Token::Function
            ))
    }
}
