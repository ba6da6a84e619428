//! `local` and `global`.

use super::Parser;
use super::scope::Kind;
use crate::bytecode::{Constant, Instruction, Op, Text};
use crate::compiler::fault::{Fault, Meaning, Misuse, Result};
use crate::compiler::lexer::Token;
use crate::version::syntax::HAS_LEADING_ATTRIBUTE;

impl Parser<'_, '_> {
    /// Reads an attribute, if one is in view, and gives the kind of local that it makes.
    fn attribute(&mut self) -> Result<Option<Kind>> {
        if !self.accept(Token::Less)? {
            return Ok(None);
        }
        let name = self.name()?;
        self.expect(Token::Greater)?;
        match self.tokens.scanner.strings.get(name) {
            b"const" => Ok(Some(Kind::Constant)),
            b"close" => Ok(Some(Kind::Closing)),
            _ => Err(Fault::Name(Misuse::Attribute, name)),
        }
    }

    pub(super) fn local_statement(&mut self) -> Result<()> {
        self.advance()?;
        if self.accept(Token::Function)? {
            return self.local_function();
        }
        let common = if HAS_LEADING_ATTRIBUTE { self.attribute()? } else { None };
        let (first, base) = (self.scopes.declarations.len(), self.code.top());
        let mut closing = None;
        let last = loop {
            let name = self.name()?;
            let index = self.declare(Some(name), Kind::Variable)?;
            let kind = self.attribute()?.or(common).unwrap_or(Kind::Variable);
            self.scopes.declarations[index].kind = kind;
            if kind == Kind::Closing && closing.replace(base + index - first).is_some() {
                return Err(Fault::Meaning(Meaning::SecondClosing));
            }
            if !self.accept(Token::Comma)? {
                break index;
            }
        };
        let count = last + 1 - first;
        if self.accept(Token::Assign)? {
            let (mut value, given) = self.expression_list(true)?;
            let kind = &mut self.scopes.declarations[last].kind;
            match value.literal() {
                Some(literal) if given == count && *kind == Kind::Constant => {
                    *kind = Kind::Alias(literal);
                }
                _ => self.code.adjust(count, given, Some(&mut value))?,
            }
        } else if self.is_at_declaration_from()? {
            self.declared_fields(first, true)?;
        } else {
            self.code.adjust(count, 0, None)?;
        }
        self.activate(count)?;
        if let Some(register) = closing {
            self.mark_closing();
            self.code.emit_abc(Op::MarkToClose, register, 0, 0)?;
        }
        Ok(())
    }

    fn local_function(&mut self) -> Result<()> {
        let name = self.name()?;
        let local = self.code.draft.function.locals.len();
        self.declare(Some(name), Kind::Variable)?;
        self.activate(1)?;
        self.function_body(false, self.tokens.line)?;
        // The body sees the variable, but a debugger only once it has its value.
        self.code.draft.function.locals[local].start_pc = self.code.pc() as u32;
        Ok(())
    }

    /// Reads an attribute, if one is in view, and tells whether there was one.
    fn global_attribute(&mut self) -> Result<bool> {
        match self.attribute()? {
            Some(Kind::Closing) => Err(Fault::Meaning(Meaning::ClosingGlobal)),
            kind => Ok(kind.is_some()),
        }
    }

    pub(super) fn global_statement(&mut self, line: u32) -> Result<()> {
        self.advance()?;
        if self.accept(Token::Function)? {
            return self.global_function(line);
        }
        let all_constant = self.global_attribute()?;
        if self.accept(Token::Star)? {
            self.declare(None, Kind::Global { is_constant: all_constant })?;
            return self.activate(1);
        }
        let first = self.scopes.declarations.len();
        loop {
            let name = self.name()?;
            let is_constant = self.global_attribute()? || all_constant;
            self.declare(Some(name), Kind::Global { is_constant })?;
            if !self.accept(Token::Comma)? {
                break;
            }
        }
        if self.accept(Token::Assign)? {
            self.define_globals(first, false)?;
        } else if self.is_at_declaration_from()? {
            self.define_globals(first, true)?;
        }
        self.activate(self.scopes.declarations.len() - first)
    }

    /// Gives values to the globals declared from `first` on.
    fn define_globals(&mut self, first: usize, by_fields: bool) -> Result<()> {
        let line = self.tokens.line;
        let (count, first_target) = (self.scopes.declarations.len() - first, self.targets.len());
        for index in first..first + count {
            let Some(name) = self.scopes.declarations[index].name else { continue };
            let place = self.global(name)?;
            self.targets.push((place, Some(name)))?;
            self.descend()?;
        }
        if by_fields {
            self.declared_fields(first, true)?;
        } else {
            let (mut last, given) = self.expression_list(true)?;
            self.code.adjust(count, given, Some(&mut last))?;
        }
        self.ascend(count)?;
        while self.targets.len() > first_target
            && let Some((place, Some(name))) = self.targets.pop()
        {
            self.check_undefined(name, line)?;
            self.code.store_top(place)?;
        }
        Ok(())
    }

    fn global_function(&mut self, line: u32) -> Result<()> {
        let name = self.name()?;
        self.declare(Some(name), Kind::Global { is_constant: false })?;
        self.activate(1)?;
        let place = self.global(name)?;
        let mut function = self.function_body(false, self.tokens.line)?;
        self.check_undefined(name, line)?;
        self.code.store(place, &mut function)?;
        self.code.draft.set_last_line(line)
    }

    /// Emits the check that the global `name` has no value yet.
    fn check_undefined(&mut self, name: Text, line: u32) -> Result<()> {
        let place = self.global(name)?;
        let register = self.code.put_on_top(&mut place.into())?;
        self.code.draft.set_last_line(line)?;
        let constant = self.code.constant(Constant::String(name))? + 1;
        let constant = if constant > Instruction::MAX_BX { 0 } else { constant };
        self.code.emit_on(line, Instruction::abx(Op::CheckUndefined, register, constant))?;
        self.code.release(register);
        Ok(())
    }
}
