//! A compiled function, whoever holds its strings and its nested functions.

use super::{Instruction, LineTable};
use crate::memory::{Allocator, Buffer, OutOfMemory};

/// A value that instructions refer to by number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant<Text> {
    Nil,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    String(Text),
    /// The first member of the family `enums[index]`. Only the two `LoadConstant`s refer to one.
    Enum(u32),
}

/// Where a new closure finds one of its upvalues.
#[derive(Clone, Copy, Debug)]
pub struct Upvalue<Text> {
    /// Absent when stripped.
    pub name: Option<Text>,
    /// Whether `index` is a register of the enclosing function, rather than one of its upvalues.
    pub in_stack: bool,
    pub index: u8,
    /// How the variable was declared, in the numbering of binary chunks. Running ignores it.
    pub kind: u8,
}

/// A local variable, alive from `start_pc` up to but not including `end_pc`.
///
/// Those alive at an instruction occupy the registers from 0 on, in the order they are listed.
#[derive(Clone, Copy, Debug)]
pub struct Local<Text> {
    pub name: Text,
    pub start_pc: u32,
    pub end_pc: u32,
}

/// What a function does with arguments beyond its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Varargs {
    /// Drops them.
    None,
    /// Keeps them on the stack, outside its registers.
    Hidden,
    /// Packs them in a table, with their count as `n`, in the register after the parameters.
    Table,
}

/// The code of a function and all that it refers to.
///
/// `Text` is a handle to a string and `Child` a handle to a nested function; a [`Resolver`]
/// follows both.
#[derive(Debug)]
pub struct Function<Text, Child> {
    pub code: Buffer<Instruction>,
    pub constants: Buffer<Constant<Text>>,
    /// The names of the members of each enum family: at least one, and all different.
    pub enums: Buffer<Buffer<Text>>,
    pub upvalues: Buffer<Upvalue<Text>>,
    pub children: Buffer<Child>,
    pub lines: LineTable,
    /// Ordered by `start_pc`.
    pub locals: Buffer<Local<Text>>,
    /// The chunk's name. Absent when stripped.
    pub source: Option<Text>,
    pub parameter_count: u8,
    pub varargs: Varargs,
    /// How many registers the function uses.
    pub frame_size: u8,
    /// Where the definition starts; 0 for a main function.
    pub first_line: u32,
    pub last_line: u32,
}

impl<Text: Copy, Child: Copy> Function<Text, Child> {
    /// A function with nothing in it. This allocates nothing.
    #[inline]
    pub fn new(allocator: Allocator) -> Self {
        Self {
            code: Buffer::new(allocator),
            constants: Buffer::new(allocator),
            enums: Buffer::new(allocator),
            upvalues: Buffer::new(allocator),
            children: Buffer::new(allocator),
            lines: LineTable::new(allocator),
            locals: Buffer::new(allocator),
            source: None,
            parameter_count: 0,
            varargs: Varargs::None,
            frame_size: 0,
            first_line: 0,
            last_line: 0,
        }
    }

    pub fn is_vararg(&self) -> bool {
        self.varargs != Varargs::None
    }

    /// The `C` of this function's `Return` and `TailCall` instructions.
    pub fn return_operand(&self) -> usize {
        if self.varargs == Varargs::Hidden { usize::from(self.parameter_count) + 1 } else { 0 }
    }

    /// The source line of the instruction at `pc`, unless the function is stripped.
    pub fn line_at(&self, pc: usize) -> Option<u32> {
        self.lines.line_at(self.first_line, pc)
    }

    /// Whether the instruction at `pc` is on another line than an `earlier` one.
    #[inline]
    pub fn changes_line(&self, earlier: usize, pc: usize) -> bool {
        match self.lines.steps.get(earlier + 1..pc + 1) {
            Some(&[step] | &[0, step]) if step != LineTable::ANCHORED => step != 0,
            _ => self.line_at(earlier) != self.line_at(pc),
        }
    }

    /// The source line of each instruction in turn; none if the function is stripped.
    pub fn line_numbers(&self) -> impl Iterator<Item = u32> {
        self.lines.iter(self.first_line)
    }

    /// The name of the local variable that `register` holds at `pc`.
    pub fn local_name(&self, register: usize, pc: usize) -> Option<Text> {
        let started = self.locals.iter().take_while(|local| local.start_pc as usize <= pc);
        started.filter(|local| pc < local.end_pc as usize).nth(register).map(|local| local.name)
    }

    /// The same function with other handles. Its code and lines are moved, not copied.
    pub fn convert<NewText, NewChild>(
        self,
        text: impl Fn(Text) -> NewText,
        child: impl Fn(Child) -> NewChild,
    ) -> Result<Function<NewText, NewChild>, OutOfMemory> {
        let constant = |constant: &Constant<Text>| match *constant {
            Constant::Nil => Constant::Nil,
            Constant::Boolean(value) => Constant::Boolean(value),
            Constant::Integer(value) => Constant::Integer(value),
            Constant::Float(value) => Constant::Float(value),
            Constant::String(string) => Constant::String(text(string)),
            Constant::Enum(family) => Constant::Enum(family),
        };
        let mut enums = Buffer::with_capacity(self.enums.allocator(), self.enums.len())?;
        for names in self.enums.iter() {
            enums.push(map(names, |&name| text(name))?)?;
        }
        Ok(Function {
            code: self.code,
            constants: map(&self.constants, constant)?,
            enums,
            upvalues: map(&self.upvalues, |&Upvalue { name, in_stack, index, kind }| Upvalue {
                name: name.map(&text),
                in_stack,
                index,
                kind,
            })?,
            children: map(&self.children, |&nested| child(nested))?,
            lines: self.lines,
            locals: map(&self.locals, |&Local { name, start_pc, end_pc }| Local {
                name: text(name),
                start_pc,
                end_pc,
            })?,
            source: self.source.map(&text),
            parameter_count: self.parameter_count,
            varargs: self.varargs,
            frame_size: self.frame_size,
            first_line: self.first_line,
            last_line: self.last_line,
        })
    }

    /// Calls `visit` with every string that this function itself refers to, some more than once.
    #[inline(always)]
    pub fn for_each_text(&self, mut visit: impl FnMut(Text)) {
        for constant in self.constants.iter() {
            if let Constant::String(text) = *constant {
                visit(text);
            }
        }
        self.enums.iter().for_each(|names| names.iter().for_each(|&name| visit(name)));
        for upvalue in self.upvalues.iter() {
            if let Some(name) = upvalue.name {
                visit(name);
            }
        }
        self.locals.iter().for_each(|local| visit(local.name));
        self.source.into_iter().for_each(visit);
    }
}

fn map<T, U>(items: &Buffer<T>, convert: impl Fn(&T) -> U) -> Result<Buffer<U>, OutOfMemory> {
    let mut converted = Buffer::with_capacity(items.allocator(), items.len())?;
    items.iter().try_for_each(|item| converted.push(convert(item)))?;
    Ok(converted)
}

/// Follows the handles in a [`Function`].
pub trait Resolver {
    type Text: Copy;
    type Child: Copy;

    fn text(&self, text: Self::Text) -> &[u8];

    fn child(&self, child: Self::Child) -> &Function<Self::Text, Self::Child>;
}

/// A function whose handles `R` can follow.
pub type FunctionOf<R> = Function<<R as Resolver>::Text, <R as Resolver>::Child>;
