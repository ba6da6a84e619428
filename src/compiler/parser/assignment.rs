//! Assignments, calls as statements, and `function name`.

use super::Parser;
use super::expression::Shape;
use crate::bytecode::Text;
use crate::compiler::emitter::{Expression, Form, Place};
use crate::compiler::fault::{Fault, Misuse, Result, Syntax};
use crate::compiler::lexer::Token;
use crate::version::syntax::CHECKS_FUNCTION_NAME_FIRST;

impl Parser<'_, '_> {
    pub(super) fn assignment_or_call(&mut self) -> Result<()> {
        let mut value = Expression::register(0);
        let shape = self.suffixed(&mut value)?;
        let is_call = matches!(shape, Shape::Call | Shape::Optional { ends_in_call: true });
        if matches!(self.token(), Token::Assign | Token::Comma) || self.is_at_from(is_call)? {
            return self.assignment(value, shape);
        }
        match value.form {
            _ if !is_call => Err(Syntax::Statement.into()),
            Form::Open(pc) => self.code.want(pc, Some(0)),
            _ => Ok(()),
        }
    }

    /// Checks that `value`, written as `shape`, may be assigned. Gives its place and plain name.
    fn target(&mut self, value: &Expression, shape: Shape) -> Result<(Place, Option<Text>)> {
        let name = match shape {
            Shape::Name { name, is_constant: true } => {
                return Err(Fault::Name(Misuse::Constant, name));
            }
            Shape::Name { name, .. } => Some(name),
            _ => None,
        };
        match (value.form, shape) {
            (Form::Place(place), _) => Ok((self.code.assignable(place), name)),
            _ if self.tokens.current.word == Token::From => Err(Syntax::FromTarget.into()),
            (_, Shape::Optional { .. }) => Err(Syntax::ChainTarget.into()),
            _ => Err(Syntax::Statement.into()),
        }
    }

    /// Reads the rest of an assignment whose first target has been read.
    fn assignment(&mut self, mut value: Expression, shape: Shape) -> Result<()> {
        let first = self.targets.len();
        let mut target = self.target(&value, shape)?;
        while self.accept(Token::Comma)? {
            self.targets.push(target)?;
            let shape = self.suffixed(&mut value)?;
            if let Form::Place(variable @ (Place::Local(_) | Place::Upvalue(_))) = value.form {
                self.preserve(variable, first)?;
            }
            self.descend()?;
            target = self.target(&value, shape)?;
        }
        let count = self.targets.len() - first + 1;
        if self.tokens.current.word == Token::From {
            self.targets.push(target)?;
            self.target_fields(first)?;
        } else {
            self.expect(Token::Assign)?;
            let (mut last, given) = self.expression_list(true)?;
            if given == count {
                self.code.store(target.0, &mut last)?;
            } else {
                self.code.adjust(count, given, Some(&mut last))?;
                self.code.store_top(target.0)?;
            }
        }
        while self.targets.len() > first
            && let Some((place, _)) = self.targets.pop()
        {
            self.code.store_top(place)?;
        }
        self.ascend(count - 1)
    }

    /// Targets are assigned last first. Earlier ones that use `variable` are given a copy of it.
    fn preserve(&mut self, variable: Place, first: usize) -> Result<()> {
        let copy = self.code.top();
        let mut is_needed = false;
        for (place, _) in &mut self.targets[first..] {
            if let Some(changed) = place.through_copy(variable, copy as u8) {
                (*place, is_needed) = (changed, true);
            }
        }
        if is_needed {
            self.code.put_on_top(&mut variable.into())?;
        }
        Ok(())
    }

    pub(super) fn function_statement(&mut self, line: u32) -> Result<()> {
        self.advance()?;
        let name = self.name()?;
        let (mut value, is_constant) = self.variable(name)?;
        let mut shape = Shape::Name { name, is_constant };
        let mut is_method = false;
        while !is_method && matches!(self.token(), Token::Dot | Token::Colon) {
            is_method = self.token() == Token::Colon;
            self.field(&mut value)?;
            shape = Shape::Indexed;
        }
        if CHECKS_FUNCTION_NAME_FIRST {
            self.target(&value, shape)?;
        }
        let mut function = self.function_body(is_method, line)?;
        let (place, _) = self.target(&value, shape)?;
        self.code.store(place, &mut function)?;
        self.code.draft.set_last_line(line)
    }
}
