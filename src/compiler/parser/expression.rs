//! Expressions: operators, operands and chains of suffixes.

use super::Parser;
use crate::bytecode::{Constant, Op, Text};
use crate::compiler::emitter::{Binary, Expression, Form, Jumps, Unary};
use crate::compiler::fault::{Result, Syntax};
use crate::compiler::lexer::Token;
use crate::number::ArithOp;
use crate::version::format::HAS_NAMED_VARARGS;

/// How tightly a unary operator binds.
const UNARY_POWER: u8 = 12;

/// The binary operator that `token` is, and how tightly it binds on its left.
#[inline(always)]
fn binary_operator(token: Token) -> Option<(Binary, u8)> {
    let order = |or_equal, is_reversed| (Binary::Order { or_equal, is_reversed }, 3);
    let arithmetic = |op, power| (Binary::Arithmetic(op), power);
    Some(match token {
        Token::Or => (Binary::Logical(true), 1),
        Token::And => (Binary::Logical(false), 2),
        Token::Equal => (Binary::Equal(true), 3),
        Token::NotEqual => (Binary::Equal(false), 3),
        Token::Less => order(false, false),
        Token::LessEqual => order(true, false),
        Token::Greater => order(false, true),
        Token::GreaterEqual => order(true, true),
        Token::Bar => arithmetic(ArithOp::BitOr, 4),
        Token::Tilde => arithmetic(ArithOp::BitXor, 5),
        Token::Ampersand => arithmetic(ArithOp::BitAnd, 6),
        Token::ShiftLeft => arithmetic(ArithOp::ShiftLeft, 7),
        Token::ShiftRight => arithmetic(ArithOp::ShiftRight, 7),
        Token::Concatenate => (Binary::Concatenate, 9),
        Token::Plus => arithmetic(ArithOp::Add, 10),
        Token::Minus => arithmetic(ArithOp::Subtract, 10),
        Token::Star => arithmetic(ArithOp::Multiply, 11),
        Token::Slash => arithmetic(ArithOp::Divide, 11),
        Token::DoubleSlash => arithmetic(ArithOp::FloorDivide, 11),
        Token::Percent => arithmetic(ArithOp::Modulo, 11),
        Token::Caret => arithmetic(ArithOp::Power, 14),
        _ => return None,
    })
}

#[inline(always)]
fn unary_operator(token: Token) -> Option<Unary> {
    match token {
        Token::Minus => Some(Unary::Negate),
        Token::Tilde => Some(Unary::BitNot),
        Token::Hash => Some(Unary::Length),
        Token::Not => Some(Unary::Not),
        _ => None,
    }
}

/// How a chain of suffixes was written, which decides whether it can start a statement.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Name {
        name: Text,
        is_constant: bool,
    },
    Parenthesised,
    Indexed,
    Call,
    /// It has a `?`.
    Optional {
        ends_in_call: bool,
    },
}

impl Parser<'_, '_> {
    /// An expression inside a construct that must still be closed.
    #[inline(always)]
    pub(super) fn expression(&mut self) -> Result<Expression> {
        self.expression_where(false)
    }

    #[inline(always)]
    pub(super) fn expression_where(&mut self, may_end_statement: bool) -> Result<Expression> {
        let outer = std::mem::replace(&mut self.may_end_statement, may_end_statement);
        let mut value = Expression::register(0);
        self.operation(0, &mut value)?;
        self.may_end_statement = outer;
        Ok(value)
    }

    /// Reads a list, putting all but its last expression on top. Gives that one, and the count.
    #[inline(always)]
    pub(super) fn expression_list(&mut self, ends_statement: bool) -> Result<(Expression, usize)> {
        let mut count = 1;
        loop {
            let mut value = self.expression_where(ends_statement)?;
            if !self.accept(Token::Comma)? {
                return Ok((value, count));
            }
            self.code.put_on_top(&mut value)?;
            count += 1;
        }
    }

    /// Reads into `value` an operand and the operators that bind more tightly than `floor`.
    fn operation(&mut self, floor: u8, value: &mut Expression) -> Result<()> {
        self.descend()?;
        if let Some(operator) = unary_operator(self.token()) {
            let line = self.tokens.line;
            self.advance()?;
            self.operation(UNARY_POWER, value)?;
            self.code.unary(operator, value, line)?;
        } else {
            self.operand(value)?;
        }
        while let Some((operator, power)) = binary_operator(self.token())
            && power > floor
        {
            let is_right_associative = matches!(self.token(), Token::Concatenate | Token::Caret);
            let line = self.tokens.line;
            self.advance()?;
            self.code.prepare_left(operator, value)?;
            let mut right = Expression::register(0);
            self.operation(power - u8::from(is_right_associative), &mut right)?;
            self.code.binary(operator, value, &mut right, line)?;
        }
        self.ascend(1)
    }

    #[inline]
    fn operand(&mut self, value: &mut Expression) -> Result<()> {
        let current = &self.tokens.current;
        let literal = match current.word {
            Token::Nil => Constant::Nil,
            Token::False => Constant::Boolean(false),
            Token::True => Constant::Boolean(true),
            Token::Integer => Constant::Integer(current.bits as i64),
            Token::Float => Constant::Float(f64::from_bits(current.bits)),
            Token::String => Constant::String(current.text),
            word => {
                *value = match word {
                    Token::Ellipsis => self.varargs()?,
                    Token::OpenBrace => self.constructor()?,
                    Token::Function => {
                        self.advance()?;
                        self.function_body(false, self.tokens.line)?
                    }
                    Token::Catch if self.is_at_catch()? => self.catch()?,
                    Token::Enum if self.is_at_enum()? => self.enumeration()?,
                    _ => return self.suffixed(value).map(drop),
                };
                return Ok(());
            }
        };
        *value = Form::Literal(literal).into();
        self.advance()
    }

    fn varargs(&mut self) -> Result<Expression> {
        let function = &self.code.draft.function;
        if !function.is_vararg() {
            return Err(Syntax::Varargs.into());
        }
        let table = if HAS_NAMED_VARARGS { function.parameter_count.into() } else { 0 };
        let pc = self.code.emit_abc(Op::Vararg, 0, table, 1)?;
        self.advance()?;
        Ok(Form::Open(pc).into())
    }

    /// Reads into `value` a name or a parenthesised expression, and all its suffixes.
    pub(super) fn suffixed(&mut self, value: &mut Expression) -> Result<Shape> {
        let mut shape = self.primary(value)?;
        let mut skips = Jumps::NONE;
        loop {
            shape = match self.token() {
                Token::Dot => self.field(value).map(|()| Shape::Indexed)?,
                Token::OpenBracket => {
                    self.code.prepare_table(value)?;
                    let mut key = self.bracketed_key()?;
                    *value = self.code.index(value, &mut key)?.into();
                    Shape::Indexed
                }
                Token::Colon => {
                    self.advance()?;
                    let name = self.name()?;
                    let base = self.code.method(value, name)?;
                    *value = self.arguments(base)?;
                    Shape::Call
                }
                Token::OpenParenthesis | Token::OpenBrace | Token::String => {
                    let base = self.code.put_on_top(value)?;
                    *value = self.arguments(base)?;
                    Shape::Call
                }
                Token::Question => {
                    skips = self.optional(value, skips)?;
                    Shape::Optional { ends_in_call: false }
                }
                _ if skips.is_empty() => return Ok(shape),
                _ => {
                    self.end_optional(value, skips)?;
                    return Ok(Shape::Optional { ends_in_call: shape == Shape::Call });
                }
            };
        }
    }

    #[inline]
    fn primary(&mut self, value: &mut Expression) -> Result<Shape> {
        match self.token() {
            Token::Name => {
                let name = self.name()?;
                let is_constant;
                (*value, is_constant) = self.variable(name)?;
                Ok(Shape::Name { name, is_constant })
            }
            Token::OpenParenthesis => {
                let line = self.tokens.line;
                self.advance()?;
                *value = self.expression()?;
                self.close(Token::CloseParenthesis, Token::OpenParenthesis, line)?;
                self.code.read(value)?;
                Ok(Shape::Parenthesised)
            }
            _ => Err(Syntax::Symbol.into()),
        }
    }

    /// Indexes `value` by the name after the `.` or `:` in view.
    pub(super) fn field(&mut self, value: &mut Expression) -> Result<()> {
        self.code.prepare_table(value)?;
        self.advance()?;
        let mut key = Expression::string(self.name()?);
        *value = self.code.index(value, &mut key)?.into();
        Ok(())
    }

    #[inline(always)]
    pub(super) fn bracketed_key(&mut self) -> Result<Expression> {
        self.advance()?;
        let mut key = self.expression()?;
        self.code.settle(&mut key)?;
        self.expect(Token::CloseBracket)?;
        Ok(key)
    }

    /// Reads the arguments for the function in `base`, and calls it.
    fn arguments(&mut self, base: usize) -> Result<Expression> {
        let line = self.tokens.line;
        let mut last = match self.token() {
            Token::OpenBrace => self.constructor()?,
            Token::String => {
                let text = self.tokens.current.text;
                self.advance()?;
                Expression::string(text)
            }
            Token::OpenParenthesis => {
                self.advance()?;
                if self.accept(Token::CloseParenthesis)? {
                    return self.code.call(base, false, line);
                }
                let (mut last, _) = self.expression_list(false)?;
                let is_open = last.is_open() && self.code.put_all_on_top(&mut last)?;
                self.close(Token::CloseParenthesis, Token::OpenParenthesis, line)?;
                if is_open {
                    return self.code.call(base, true, line);
                }
                last
            }
            _ => return Err(Syntax::Arguments.into()),
        };
        self.code.put_on_top(&mut last)?;
        self.code.call(base, false, line)
    }
}
