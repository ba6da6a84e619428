//! The main function, function bodies and `return`.

use super::Parser;
use super::scope::{BlockKind, Kind};
use crate::bytecode::{Op, Upvalue, Varargs};
use crate::compiler::emitter::{Expression, Form};
use crate::compiler::fault::{Fault, Result, Syntax};
use crate::compiler::lexer::Token;
use crate::version::format::HAS_NAMED_VARARGS;

impl Parser<'_, '_> {
    /// Compiles the whole source as the main function.
    pub fn chunk(&mut self) -> Result<()> {
        self.enter(BlockKind::Function)?;
        self.prepare_varargs()?;
        let environment =
            Upvalue { name: Some(self.environment), in_stack: true, index: 0, kind: 0 };
        self.code.draft.function.upvalues.push(environment)?;
        self.advance()?;
        self.statements()?;
        if self.token() != Token::Finish {
            return Err(Fault::Expected(Token::Finish));
        }
        self.leave_function()?;
        self.code.finish(&mut self.tokens.scanner.input)
    }

    /// Reads the parameters and the body of the function defined at `line`, and puts it on top.
    pub(super) fn function_body(&mut self, is_method: bool, line: u32) -> Result<Expression> {
        self.code.begin_function(line)?;
        self.enter(BlockKind::Function)?;
        self.expect(Token::OpenParenthesis)?;
        self.parameters(is_method)?;
        self.expect(Token::CloseParenthesis)?;
        self.statements()?;
        self.code.draft.function.last_line = self.tokens.line;
        self.close(Token::End, Token::Function, line)?;
        self.leave_function()?;
        self.code.end_function(&mut self.tokens.scanner.input)
    }

    fn leave_function(&mut self) -> Result<()> {
        self.code.emit_return(self.extent().registers, Some(0))?;
        self.leave()
    }

    fn parameters(&mut self, is_method: bool) -> Result<()> {
        if is_method {
            self.declare_hidden("self", 1)?;
        }
        let mut count = usize::from(is_method);
        let mut is_vararg = false;
        let mut has_more = self.token() != Token::CloseParenthesis;
        while has_more && !is_vararg {
            match self.token() {
                Token::Name => {
                    let name = self.name()?;
                    self.declare(Some(name), Kind::Variable)?;
                    count += 1;
                    has_more = self.accept(Token::Comma)?;
                }
                Token::Ellipsis => is_vararg = self.vararg_parameter().map(|()| true)?,
                _ => return Err(Syntax::Parameter.into()),
            }
        }
        self.activate(count)?;
        self.code.draft.function.parameter_count = count as u8;
        if is_vararg {
            self.prepare_varargs()?;
            self.activate(HAS_NAMED_VARARGS.into())?;
        }
        self.code.reserve(self.extent().registers).map(drop)
    }

    fn vararg_parameter(&mut self) -> Result<()> {
        self.advance()?;
        if HAS_NAMED_VARARGS && self.token() == Token::Name {
            let name = self.name()?;
            self.declare(Some(name), Kind::Arguments)?;
        } else if HAS_NAMED_VARARGS {
            self.declare_hidden("(vararg table)", 1)?;
        }
        Ok(())
    }

    fn prepare_varargs(&mut self) -> Result<()> {
        let function = &mut self.code.draft.function;
        function.varargs = Varargs::Hidden;
        let count = if HAS_NAMED_VARARGS { 0 } else { function.parameter_count.into() };
        self.code.emit_abc(Op::VarargPrepare, count, 0, 0).map(drop)
    }

    pub(super) fn return_statement(&mut self) -> Result<()> {
        self.advance()?;
        let mut first = self.code.top();
        let mut count = Some(0);
        if !self.is_at_block_end() && self.token() != Token::Semicolon {
            let (mut last, given) = self.expression_list(false)?;
            count = Some(given);
            if let Form::Open(pc) = last.form {
                self.code.want(pc, None)?;
                count = None;
                let instruction = self.code.at(pc);
                if given == 1 && instruction.op() == Op::Call && !self.scopes.block().is_closing {
                    *instruction = instruction.with_op(Op::TailCall);
                }
            } else if given == 1 {
                first = self.code.put_anywhere(&mut last)?;
            } else {
                self.code.put_on_top(&mut last)?;
            }
        }
        self.code.emit_return(first, count)?;
        self.accept(Token::Semicolon).map(drop)
    }
}
