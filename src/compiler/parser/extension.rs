//! The Lus extensions: `catch`, `enum`, `from`, `?` and conditions that declare variables.
//!
//! In the mixed dialect the three words arrive as names. Each `is_at_` method decides whether one
//! is the keyword, from the tokens after it. The rule is that text which could be Lua is Lua. What
//! makes that hard is that nothing separates statements: in `x = catch` followed by `f()`, the call
//! may be a statement of its own. It cannot be if a bracket or a `then` is still to come, which is
//! what `may_end_statement` records.

use super::Parser;
use super::scope::Kind;
use crate::bytecode::{Instruction, Op, Text};
use crate::compiler::Dialect;
use crate::compiler::emitter::{Expression, Form, Jumps};
use crate::compiler::fault::{Fault, Misuse, Result, Syntax};
use crate::compiler::lexer::Token;
use crate::compiler::text_map::Link;
use crate::memory::Buffer;

/// Whether `token` starts an expression, and can never follow a name in Lua.
fn is_plainly_an_operand(token: Token) -> bool {
    use Token::{Ellipsis, False, Float, Hash, Integer, Nil, Not, True};
    matches!(token, Integer | Float | Nil | True | False | Ellipsis | Not | Hash)
}

/// Telling keywords from names.
impl Parser<'_, '_> {
    fn is_reserved(&self) -> bool {
        self.token() != Token::Name
    }

    /// Whether the word in view is the name of nothing that is declared.
    fn is_unclaimed(&self) -> bool {
        !self.scopes.is_declared(self.tokens.current.text)
    }

    /// Whether the `catch` in view, where an operand is due, is the keyword.
    pub(super) fn is_at_catch(&mut self) -> Result<bool> {
        if self.is_reserved() {
            return Ok(true);
        }
        let next = self.tokens.peek(1)?;
        Ok(match next.token {
            Token::Name | Token::Function if !self.may_end_statement => true,
            Token::Name | Token::Function
                if next.line == self.tokens.current.line && self.is_unclaimed() =>
            {
                true
            }
            // A function without a name is not a statement.
            Token::Function => self.tokens.peek(2)?.token == Token::OpenParenthesis,
            token => is_plainly_an_operand(token),
        })
    }

    /// Whether the `catch` in view, where a statement is due, is the keyword.
    pub(super) fn is_at_catch_statement(&mut self) -> Result<bool> {
        if self.is_reserved() {
            return Ok(true);
        }
        let next = self.tokens.peek(1)?;
        Ok(match next.token {
            // `catch from t` assigns to a variable, if there is one.
            Token::Name => next.word != Token::From || self.is_unclaimed(),
            Token::Function | Token::Minus | Token::Tilde => true,
            token => is_plainly_an_operand(token),
        })
    }

    /// Whether the `enum` in view, where an operand is due, is the keyword.
    pub(super) fn is_at_enum(&mut self) -> Result<bool> {
        if self.is_reserved() {
            return Ok(true);
        }
        let mut distance = 1;
        while self.tokens.peek(distance)?.token == Token::Name {
            if !self.may_end_statement {
                return Ok(true);
            }
            // The names might instead be the targets of an assignment.
            match self.tokens.peek(distance + 1)?.token {
                Token::Comma => distance += 2,
                token => return Ok(token == Token::End),
            }
        }
        Ok(distance > 1 && self.tokens.peek(distance)?.token == Token::End)
    }

    /// Whether the keyword `from` is in view, after the first expression of a statement.
    #[inline]
    pub(super) fn is_at_from(&mut self, is_after_call: bool) -> Result<bool> {
        Ok(self.tokens.current.word == Token::From
            && (self.is_reserved() || !is_after_call || self.is_from_before_operand()?))
    }

    /// Whether the `from` in view is followed by something that rules out a Lua statement.
    fn is_from_before_operand(&mut self) -> Result<bool> {
        let next = self.tokens.peek(1)?.token;
        Ok(is_plainly_an_operand(next)
            || matches!(next, Token::Name | Token::Function | Token::Minus | Token::Tilde))
    }

    /// Whether the keyword `from` is in view, after the names of a declaration.
    pub(super) fn is_at_declaration_from(&mut self) -> Result<bool> {
        use Token::{Assign, Colon, Comma, Dot, OpenBracket};
        if self.tokens.current.word != Token::From {
            return Ok(false);
        }
        if self.is_reserved() || self.is_from_before_operand()? {
            return Ok(true);
        }
        let next = self.tokens.peek(1)?.token;
        let is_variable = matches!(next, Assign | Comma | Dot | OpenBracket | Colon);
        Ok(!is_variable && self.tokens.current.line == self.code.line && self.is_unclaimed())
    }

    /// Whether the condition in view declares variables.
    #[inline]
    pub(super) fn is_at_declaring_condition(&mut self) -> Result<bool> {
        if self.dialect == Dialect::Lua || self.token() != Token::Name {
            return Ok(false);
        }
        Ok(match self.tokens.peek(1)?.word {
            Token::Assign | Token::Comma => true,
            Token::From => self.tokens.current.word != Token::Catch || !self.is_unclaimed(),
            _ => false,
        })
    }
}

/// Compiling.
impl Parser<'_, '_> {
    pub(super) fn catch(&mut self) -> Result<Expression> {
        let line = self.tokens.current.line;
        self.advance()?;
        let (op, base) = if self.accept(Token::OpenBracket)? {
            let mut handler = self.expression()?;
            let base = self.code.put_on_top(&mut handler)?;
            self.expect(Token::CloseBracket)?;
            (Op::CatchWith, base)
        } else {
            (Op::Catch, self.code.reserve(1)?)
        };
        let start = self.code.emit(Instruction::abx(op, base, 0))?;
        let mut operand = self.expression_where(self.may_end_statement)?;
        self.code.end_catch(start, &mut operand, line)
    }

    pub(super) fn catch_statement(&mut self) -> Result<()> {
        let outer = std::mem::replace(&mut self.may_end_statement, true);
        let mut outcome = self.catch()?;
        self.may_end_statement = outer;
        self.code.adjust(0, 1, Some(&mut outcome))
    }

    pub(super) fn enumeration(&mut self) -> Result<Expression> {
        let line = self.tokens.current.line;
        self.advance()?;
        self.enum_count += 1;
        let mut names = Buffer::new(self.targets.allocator());
        loop {
            let name = self.name()?;
            if self.members.replace(name, self.enum_count)? == Link::to(self.enum_count) {
                return Err(Fault::Name(Misuse::RepeatedMember, name));
            }
            names.push(name)?;
            if !self.accept(Token::Comma)? {
                break;
            }
        }
        self.close(Token::End, Token::Enum, line)?;
        names.shrink_to_fit();
        self.code.family(names)
    }

    /// Reads a `?` after `value`, and adds its jump to the `skips` of the chain.
    pub(super) fn optional(&mut self, value: &mut Expression, skips: Jumps) -> Result<Jumps> {
        self.advance()?;
        // A key may assign to the variable just tested, so then the chain goes on with a copy.
        let register = match self.token() {
            Token::OpenBracket => self.code.put_on_top(value)?,
            _ => self.code.put_anywhere(value)?,
        };
        let skip = self.code.jump_with_value(register, false)?;
        self.code.join(skips, skip)
    }

    /// Ends a chain with `?`: its first value, or that at which it was cut short, goes on top.
    pub(super) fn end_optional(&mut self, value: &mut Expression, skips: Jumps) -> Result<()> {
        self.code.read(value)?;
        value.when_false = skips;
        self.code.put_on_top(value).map(drop)
    }

    /// Declares the variables of a condition, and gives the jumps taken if any is false or nil.
    pub(super) fn declaring_condition(&mut self) -> Result<Jumps> {
        let (first, base) = (self.scopes.declarations.len(), self.code.top());
        let count = loop {
            let name = self.name()?;
            let index = self.declare(Some(name), Kind::Variable)?;
            if !self.accept(Token::Comma)? {
                break index + 1 - first;
            }
        };
        if self.tokens.current.word == Token::From {
            self.declared_fields(first, false)?;
        } else if self.accept(Token::Assign)? {
            let (mut last, given) = self.expression_list(false)?;
            self.code.adjust(count, given, Some(&mut last))?;
        } else {
            return Err(Syntax::ConditionValues.into());
        }
        self.activate(count)?;
        (base..base + count).try_fold(Jumps::NONE, |failures, register| {
            let failure = self.code.jump_on(Instruction::abc(Op::Test, register, 0, 0))?;
            self.code.join(failures, failure)
        })
    }

    /// Reads `from t`, and puts on top the fields named by the declarations from `first` on.
    pub(super) fn declared_fields(&mut self, first: usize, ends_statement: bool) -> Result<()> {
        let count = self.scopes.declarations.len() - first;
        self.fields(count, ends_statement, |parser, at| parser.scopes.declarations[first + at].name)
    }

    /// Reads `from t`, and puts on top the fields named by the targets from `first` on.
    pub(super) fn target_fields(&mut self, first: usize) -> Result<()> {
        if self.targets[first..].iter().any(|(_, name)| name.is_none()) {
            return Err(Syntax::FromTarget.into());
        }
        self.fields(self.targets.len() - first, true, |parser, at| parser.targets[first + at].1)
    }

    fn fields(
        &mut self,
        count: usize,
        ends_statement: bool,
        name_at: impl Fn(&Self, usize) -> Option<Text>,
    ) -> Result<()> {
        self.advance()?;
        let mut source = self.expression_where(ends_statement)?;
        let mut table = self.code.put_anywhere(&mut source)?;
        self.code.release(table);
        let base = self.code.reserve(count)?;
        // The table waits in the last register, safe from metamethods that assign its variable.
        if count > 1 {
            self.code.put_in(&mut Form::Register(table).into(), base + count - 1)?;
            table = base + count - 1;
        }
        for offset in 0..count {
            let name = name_at(self, offset).ok_or(Syntax::FromTarget)?;
            self.code.load_field(base + offset, table, name)?;
        }
        Ok(())
    }
}
