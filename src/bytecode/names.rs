//! What a value is called, for error messages and the debug library.
//!
//! Only local variables are recorded by name. Any other value is named after the instruction that
//! last wrote its register, provided that every path runs that instruction.

use super::{Constant, Event, FunctionOf, Instruction, Op, Operand, Resolver};
use crate::version::format::METHOD_KEY_IS_SHORT_CONSTANT;

/// What sort of thing a [`Name`] is the name of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Local,
    Upvalue,
    Constant,
    Global,
    Field,
    Method,
    Metamethod,
    Iterator,
    Hook,
}

impl NameKind {
    /// The word in messages and in `namewhat`, with a terminator for C.
    pub const fn as_c_str(self) -> &'static std::ffi::CStr {
        match self {
            Self::Local => c"local",
            Self::Upvalue => c"upvalue",
            Self::Constant => c"constant",
            Self::Global => c"global",
            Self::Field => c"field",
            Self::Method => c"method",
            Self::Metamethod => c"metamethod",
            Self::Iterator => c"for iterator",
            Self::Hook => c"hook",
        }
    }
}

/// The spelling of a [`Name`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling<Text> {
    Text(Text),
    Fixed(&'static std::ffi::CStr),
}

/// How the source refers to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name<Text> {
    pub kind: NameKind,
    pub spelling: Spelling<Text>,
}

impl<Text: Copy> Name<Text> {
    /// The spelling as messages show it: up to the first zero byte.
    pub fn bytes<'a, R: Resolver<Text = Text>>(&self, resolver: &'a R) -> &'a [u8] {
        match self.spelling {
            Spelling::Text(text) => super::until_zero(resolver.text(text)),
            Spelling::Fixed(word) => word.to_bytes(),
        }
    }
}

/// Names the values of one function.
pub struct Namer<'a, R: Resolver> {
    resolver: &'a R,
    function: &'a FunctionOf<R>,
}

/// Where the value in a register came from.
enum Origin<Text> {
    Named(Name<Text>),
    /// The instruction at this position computed it.
    Computed(usize),
    Unknown,
}

impl<'a, R: Resolver> Namer<'a, R> {
    pub fn new(resolver: &'a R, function: &'a FunctionOf<R>) -> Self {
        Self { resolver, function }
    }

    /// The name of the upvalue numbered `index`, from 0.
    pub fn upvalue(&self, index: usize) -> Name<R::Text> {
        let name = self.function.upvalues.get(index).and_then(|upvalue| upvalue.name);
        Name { kind: NameKind::Upvalue, spelling: Self::or_unknown(name) }
    }

    /// The name of the value that `register` holds when the instruction at `pc` starts.
    pub fn register(&self, register: usize, pc: usize) -> Option<Name<R::Text>> {
        let pc = match self.origin(register, pc) {
            Origin::Named(name) => return Some(name),
            Origin::Computed(pc) => pc,
            Origin::Unknown => return None,
        };
        let instruction = self.function.code[pc];
        let (table, key) = (instruction.b(), instruction.c());
        let constant_key = || Self::or_unknown(self.string(key));
        let register_key = || match self.origin(key, pc) {
            Origin::Named(Name { kind: NameKind::Constant, spelling }) => spelling,
            _ => Self::or_unknown(None),
        };
        let (kind, spelling) = match instruction.op() {
            Op::GetUpvalueField => {
                (self.field_kind(Origin::Named(self.upvalue(table))), constant_key())
            }
            Op::GetField => (self.field_kind(self.origin(table, pc)), constant_key()),
            Op::GetTable | Op::GetVararg => {
                (self.field_kind(self.origin(table, pc)), register_key())
            }
            Op::GetIndex => (NameKind::Field, Spelling::Fixed(c"integer index")),
            Op::Method if METHOD_KEY_IS_SHORT_CONSTANT || instruction.k() => {
                (NameKind::Method, constant_key())
            }
            Op::Method => (NameKind::Method, register_key()),
            _ => return None,
        };
        Some(Name { kind, spelling })
    }

    /// The name of the function that the instruction at `pc` calls.
    pub fn callee(&self, pc: usize) -> Option<Name<R::Text>> {
        let instruction = *self.function.code.get(pc)?;
        let event = match instruction.op() {
            Op::Call | Op::TailCall => return self.register(instruction.a(), pc),
            Op::IterateCall => {
                let kind = NameKind::Iterator;
                return Some(Name { kind, spelling: Spelling::Fixed(kind.as_c_str()) });
            }
            Op::Method | Op::GetUpvalueField | Op::GetTable | Op::GetIndex | Op::GetField => {
                Event::Index
            }
            Op::SetUpvalueField | Op::SetTable | Op::SetIndex | Op::SetField => Event::NewIndex,
            op if op.is_metamethod() => Event::arithmetic(instruction.c())?,
            op if op.is_arithmetic() => return self.callee(pc + 1),
            Op::Negate => Event::Negate,
            Op::BitNot => Event::BitNot,
            Op::Length => Event::Length,
            Op::Concatenate => Event::Concatenate,
            Op::Equal => Event::Equal,
            Op::Less | Op::LessImmediate | Op::GreaterImmediate => Event::Less,
            Op::LessEqual | Op::LessEqualImmediate | Op::GreaterEqualImmediate => Event::LessEqual,
            Op::Close | Op::Return => Event::Close,
            _ => return None,
        };
        Some(Name { kind: NameKind::Metamethod, spelling: Spelling::Fixed(event.bare_name()) })
    }

    fn or_unknown(text: Option<R::Text>) -> Spelling<R::Text> {
        text.map_or(Spelling::Fixed(c"?"), Spelling::Text)
    }

    fn string(&self, constant: usize) -> Option<R::Text> {
        match self.function.constants.get(constant)? {
            Constant::String(text) => Some(*text),
            _ => None,
        }
    }

    /// A field of a variable called `_ENV` is a global.
    fn field_kind(&self, table: Origin<R::Text>) -> NameKind {
        match table {
            Origin::Named(name)
                if name.kind != NameKind::Constant && name.bytes(self.resolver) == b"_ENV" =>
            {
                NameKind::Global
            }
            _ => NameKind::Field,
        }
    }

    /// Follows a value back through copies from lower registers.
    fn origin(&self, mut register: usize, mut pc: usize) -> Origin<R::Text> {
        let named = |kind, text| Origin::Named(Name { kind, spelling: Spelling::Text(text) });
        let code = &self.function.code;
        loop {
            if let Some(name) = self.function.local_name(register, pc) {
                return named(NameKind::Local, name);
            }
            let Some(writer) = last_writer(code, register, pc) else { return Origin::Unknown };
            let instruction = code[writer];
            let constant = match instruction.op() {
                Op::Move if instruction.b() < register => {
                    (register, pc) = (instruction.b(), writer);
                    continue;
                }
                Op::GetUpvalue => return Origin::Named(self.upvalue(instruction.b())),
                Op::LoadConstant => instruction.bx(),
                Op::LoadConstantExtra => code[writer + 1].ax(),
                _ => return Origin::Computed(writer),
            };
            let text = self.string(constant);
            return text.map_or(Origin::Unknown, |text| named(NameKind::Constant, text));
        }
    }
}

/// The last instruction before `pc` that writes `register`, unless a jump may pass over it.
fn last_writer(code: &[Instruction], register: usize, pc: usize) -> Option<usize> {
    // When a metamethod is called, the operation before it has not written its result.
    let end = pc.checked_sub(usize::from(code.get(pc)?.op().is_metamethod()))?;
    let writer = code[..end].iter().rposition(|&instruction| writes(instruction, register))?;
    let passes_over = |(at, instruction): (usize, &Instruction)| {
        instruction.op() == Op::Jump
            && instruction.target(at).is_some_and(|target| writer < target && target <= end)
    };
    (!code[..writer].iter().enumerate().any(passes_over)).then_some(writer)
}

fn writes(instruction: Instruction, register: usize) -> bool {
    let first = instruction.a();
    match instruction.op() {
        Op::LoadNil => (first..=first + instruction.b()).contains(&register),
        Op::IterateCall => register >= first + 2,
        Op::Call | Op::TailCall | Op::CatchEnd => register >= first,
        op => op.operands()[0] == Operand::Target && register == first,
    }
}
