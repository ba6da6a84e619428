//! Blocks, declarations, and what a name refers to.
//!
//! The declarations of all open functions share one stack. Each name leads to its innermost
//! declaration, and that to the one it hides, so finding a name takes constant time.

use super::Parser;
use super::labels::LabelMarks;
use crate::bytecode::{Constant, Local, Op, Text, Upvalue, Varargs};
use crate::compiler::emitter::{Expression, Form, Place};
use crate::compiler::fault::{Fault, Limit, Misuse, Result};
use crate::compiler::text_map::{Link, TextMap};
use crate::memory::{Allocator, Buffer};
use crate::version::format::CLOSING_VARIABLE_KIND;
use crate::version::syntax::{CLOSES_INSIDE_SCOPE, LIMITS_LOCALS_BY_REGISTER};

const MAX_LOCALS: usize = 200;
const MAX_UPVALUES: usize = 255;

/// What a declaration makes of a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Variable,
    Constant,
    /// The named vararg parameter.
    Arguments,
    Closing,
    /// A constant whose value is known, and which therefore needs no register.
    Alias(Constant<Text>),
    Global {
        is_constant: bool,
    },
}

impl Kind {
    /// For a variable in a register, the number that binary chunks give to its kind.
    fn number(self) -> Option<u8> {
        match self {
            Self::Variable => Some(0),
            Self::Constant => Some(1),
            Self::Arguments => Some(2),
            Self::Closing => Some(CLOSING_VARIABLE_KIND),
            Self::Alias(_) | Self::Global { .. } => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Declaration {
    /// Absent for `global *`.
    pub name: Option<Text>,
    pub kind: Kind,
    /// The rest is set when its scope starts.
    register: u8,
    /// How many functions enclose its own.
    level: u8,
    block: u32,
    /// Its entry among the function's locals.
    local: u32,
    hidden: Link,
}

/// What a name means that nothing declares.
#[derive(Clone, Copy, PartialEq)]
enum Undeclared {
    Global {
        is_constant: bool,
    },
    /// A global, for as long as none is declared.
    GlobalByDefault,
    Error,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    Plain,
    Loop,
    Function,
}

/// A point in the life of a function's variables.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The end of the declarations in scope.
    pub declarations: usize,
    pub registers: usize,
}

#[derive(Clone, Copy)]
pub struct Block {
    pub kind: BlockKind,
    /// What was in scope when it started.
    pub outside: Extent,
    pub marks: LabelMarks,
    /// Whether it has a variable that is captured or to be closed.
    pub needs_close: bool,
    /// Whether a variable to be closed is in scope, which rules out tail calls.
    pub is_closing: bool,
    /// Whether it is a loop, or inside one of the same function.
    pub is_in_loop: bool,
    /// Where the declarations and the labels of its function start.
    first_declaration: usize,
    pub first_function_label: usize,
    /// The `active` and the `undeclared` to go back to.
    resumed: (usize, Undeclared),
}

pub struct Scopes {
    pub declarations: Buffer<Declaration>,
    /// The end of the declarations in scope. Those after it wait for their statement to end.
    active: usize,
    bindings: TextMap,
    undeclared: Undeclared,
    blocks: Buffer<Block>,
}

impl Scopes {
    pub fn new(allocator: Allocator) -> Self {
        Self {
            declarations: Buffer::new(allocator),
            active: 0,
            bindings: TextMap::new(allocator),
            undeclared: Undeclared::GlobalByDefault,
            blocks: Buffer::new(allocator),
        }
    }

    /// The innermost block.
    pub fn block(&mut self) -> &mut Block {
        let last = self.blocks.len() - 1;
        &mut self.blocks[last]
    }

    /// Whether a local, an upvalue or a global is declared by this name.
    pub fn is_declared(&self, name: Text) -> bool {
        self.bindings.get(name) != Link::NONE
    }
}

impl Parser<'_, '_> {
    /// What is in scope now.
    pub(super) fn extent(&self) -> Extent {
        Extent { declarations: self.scopes.active, registers: self.code.draft.variable_registers }
    }

    pub(super) fn enter(&mut self, kind: BlockKind) -> Result<()> {
        let resumed = (self.scopes.active, self.scopes.undeclared);
        let outer = self.scopes.blocks.last().filter(|_| kind != BlockKind::Function);
        if outer.is_none() {
            // A function's own declarations come after those that wait for the statement around it.
            self.scopes.active = self.scopes.declarations.len();
        }
        let marks = self.labels.marks();
        let block = Block {
            kind,
            outside: self.extent(),
            marks,
            needs_close: false,
            is_closing: outer.is_some_and(|outer| outer.is_closing),
            is_in_loop: kind == BlockKind::Loop || outer.is_some_and(|outer| outer.is_in_loop),
            first_declaration: outer.map_or(self.scopes.active, |outer| outer.first_declaration),
            first_function_label: outer.map_or(marks.labels, |outer| outer.first_function_label),
            resumed,
        };
        Ok(self.scopes.blocks.push(block)?)
    }

    /// Ends the innermost block.
    pub(super) fn leave(&mut self) -> Result<()> {
        let block = *self.scopes.block();
        let mut must_close = block.needs_close && block.kind != BlockKind::Function;
        if CLOSES_INSIDE_SCOPE && std::mem::take(&mut must_close) {
            self.code.emit_abc(Op::Close, block.outside.registers, 0, 0)?;
        }
        let end = self.code.pc() as u32;
        let ending = &self.scopes.declarations[block.outside.declarations..self.scopes.active];
        for declaration in ending.iter().rev() {
            if let Some(name) = declaration.name {
                *self.scopes.bindings.existing(name) = declaration.hidden;
            }
            if declaration.kind.number().is_some() {
                self.code.draft.function.locals[declaration.local as usize].end_pc = end;
            }
        }
        self.scopes.active = block.outside.declarations;
        self.code.draft.variable_registers = block.outside.registers;
        self.code.set_top(block.outside.registers);
        if block.kind == BlockKind::Loop {
            must_close &= !self.land_breaks()?;
        }
        if must_close {
            self.code.emit_abc(Op::Close, block.outside.registers, 0, 0)?;
        }
        self.leave_labels(&block)?;
        self.scopes.declarations.truncate(block.outside.declarations);
        (self.scopes.active, self.scopes.undeclared) = block.resumed;
        self.scopes.blocks.pop();
        Ok(())
    }

    /// Declares a name, whose scope starts at a later [`Parser::activate`]. Gives its index.
    pub(super) fn declare(&mut self, name: Option<Text>, kind: Kind) -> Result<usize> {
        let index = self.scopes.declarations.len();
        if !LIMITS_LOCALS_BY_REGISTER && index - self.scopes.block().first_declaration >= MAX_LOCALS
        {
            return Err(self.code.over_limit(Limit::Locals));
        }
        let hidden = Link::NONE;
        let declaration =
            Declaration { name, kind, register: 0, level: 0, block: 0, local: 0, hidden };
        self.scopes.declarations.push(declaration)?;
        Ok(index)
    }

    /// Declares `count` variables that the source cannot name.
    pub(super) fn declare_hidden(&mut self, name: &str, count: usize) -> Result<()> {
        let name = self.intern(name)?;
        (0..count).try_for_each(|_| self.declare(Some(name), Kind::Variable).map(drop))
    }

    /// Starts the scope of the next `count` declarations, giving registers to those that need one.
    pub(super) fn activate(&mut self, count: usize) -> Result<()> {
        let scopes = &mut self.scopes;
        for index in scopes.active..scopes.active + count {
            let declaration = &mut scopes.declarations[index];
            declaration.level = self.code.level as u8;
            declaration.block = scopes.blocks.len() as u32 - 1;
            let Some(name) = declaration.name else {
                let is_constant = declaration.kind == Kind::Global { is_constant: true };
                scopes.undeclared = Undeclared::Global { is_constant };
                continue;
            };
            declaration.hidden = scopes.bindings.replace(name, index)?;
            let draft = &mut self.code.draft;
            if declaration.kind.number().is_some() {
                if draft.variable_registers >= MAX_LOCALS {
                    return Err(draft.over_limit(Limit::Locals));
                }
                declaration.register = draft.variable_registers as u8;
                declaration.local = draft.function.locals.len() as u32;
                draft.variable_registers += 1;
                let start_pc = draft.function.code.len() as u32;
                draft.function.locals.push(Local { name, start_pc, end_pc: start_pc })?;
            } else if matches!(declaration.kind, Kind::Global { .. })
                && scopes.undeclared == Undeclared::GlobalByDefault
            {
                scopes.undeclared = Undeclared::Error;
            }
        }
        scopes.active += count;
        Ok(())
    }

    /// Notes that the innermost block has a variable to be closed.
    pub(super) fn mark_closing(&mut self) {
        let block = self.scopes.block();
        (block.needs_close, block.is_closing) = (true, true);
        self.code.draft.needs_close = true;
    }

    /// What `name` refers to, and whether it is read-only.
    pub(super) fn variable(&mut self, name: Text) -> Result<(Expression, bool)> {
        let is_constant = match self.scopes.bindings.get(name).get() {
            Some(index) => match self.scopes.declarations[index].kind {
                Kind::Global { is_constant } => is_constant,
                kind => return Ok((self.declared(name, index)?.into(), kind != Kind::Variable)),
            },
            None if name == self.environment => {
                return Ok((self.outermost_environment()?.into(), false));
            }
            None => match self.scopes.undeclared {
                Undeclared::Global { is_constant } => is_constant,
                Undeclared::GlobalByDefault => false,
                Undeclared::Error => return Err(Fault::Name(Misuse::Undeclared, name)),
            },
        };
        Ok((self.global(name)?.into(), is_constant))
    }

    /// The field `name` of the `_ENV` in scope.
    pub(super) fn global(&mut self, name: Text) -> Result<Place> {
        let mut table: Expression = match self.scopes.bindings.get(self.environment).get() {
            None => self.outermost_environment()?.into(),
            Some(index) if matches!(self.scopes.declarations[index].kind, Kind::Global { .. }) => {
                return Err(Fault::Name(Misuse::GlobalEnvironment, name));
            }
            Some(index) => self.declared(self.environment, index)?.into(),
        };
        self.code.prepare_table(&mut table)?;
        self.code.index(&mut table, &mut Expression::string(name))
    }

    /// The first upvalue of the main function.
    fn outermost_environment(&mut self) -> Result<Place> {
        self.capture(
            1,
            Upvalue { name: Some(self.environment), in_stack: false, index: 0, kind: 0 },
        )
    }

    /// How the innermost function reaches the local variable or constant declared at `index`.
    #[inline(always)]
    fn declared(&mut self, name: Text, index: usize) -> Result<Form> {
        let Declaration { kind, register, level, block, .. } = self.scopes.declarations[index];
        let level = usize::from(level);
        let place = match kind {
            Kind::Alias(literal) => return Ok(Form::Alias(literal)),
            Kind::Arguments if level == self.code.level => Place::Arguments(register),
            _ if level == self.code.level => Place::Local(register),
            _ => {
                self.scopes.blocks[block as usize].needs_close = true;
                let owner = self.code.draft_at(level);
                owner.needs_close = true;
                if kind == Kind::Arguments {
                    owner.function.varargs = Varargs::Table;
                }
                let kind = kind.number().unwrap_or_default();
                let upvalue = Upvalue { name: Some(name), in_stack: true, index: register, kind };
                self.capture(level + 1, upvalue)?
            }
        };
        Ok(Form::Place(place))
    }

    /// Passes a variable from the function at `first`, which finds it as `upvalue` says, inwards.
    fn capture(&mut self, first: usize, mut upvalue: Upvalue<Text>) -> Result<Place> {
        // While a function is open, a name that it does not declare keeps one meaning.
        let mut next = self.code.level + 1;
        while next > first {
            let known = &self.code.draft_at(next - 1).function.upvalues;
            if let Some(index) = known.iter().position(|known| known.name == upvalue.name) {
                (upvalue.in_stack, upvalue.index) = (false, index as u8);
                break;
            }
            next -= 1;
        }
        for level in next..=self.code.level {
            let draft = self.code.draft_at(level);
            let index = draft.function.upvalues.len();
            if index >= MAX_UPVALUES {
                return Err(draft.over_limit(Limit::Upvalues));
            }
            draft.function.upvalues.push(upvalue)?;
            (upvalue.in_stack, upvalue.index) = (false, index as u8);
        }
        Ok(Place::Upvalue(upvalue.index))
    }
}
