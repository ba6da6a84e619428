//! Registers, addresses, conditions and operations, numbered as in the encoding.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gpr(pub u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Xmm(pub u8);

pub const RAX: Gpr = Gpr(0);
pub const RCX: Gpr = Gpr(1);
pub const RDX: Gpr = Gpr(2);
pub const RSP: Gpr = Gpr(4);
pub const RSI: Gpr = Gpr(6);
pub const RDI: Gpr = Gpr(7);
pub const XMM0: Xmm = Xmm(0);
pub const XMM1: Xmm = Xmm(1);

/// `base + (index << scale) + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub(super) base: Gpr,
    pub(super) index: Option<(Gpr, u8)>,
    pub(super) offset: i32,
}

impl Gpr {
    pub fn at(self, offset: usize) -> Address {
        Address { base: self, index: None, offset: offset as i32 }
    }

    pub fn indexed(self, index: Gpr, scale: u8) -> Address {
        Address { base: self, index: Some((index, scale)), offset: 0 }
    }
}

impl Address {
    pub fn plus(self, bytes: isize) -> Self {
        Self { offset: self.offset + bytes as i32, ..self }
    }
}

/// An operand that may be a register of either kind, or memory.
#[derive(Clone, Copy)]
pub enum Operand {
    Register(u8),
    Memory(Address),
}

impl From<Gpr> for Operand {
    fn from(register: Gpr) -> Self {
        Self::Register(register.0)
    }
}

impl From<Xmm> for Operand {
    fn from(register: Xmm) -> Self {
        Self::Register(register.0)
    }
}

impl From<Address> for Operand {
    fn from(address: Address) -> Self {
        Self::Memory(address)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Byte,
    Word,
    Half,
    Full,
}

/// Conditions, numbered as in the encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub(super) u8);

impl Condition {
    pub const OVERFLOW: Self = Self(0);
    pub const BELOW: Self = Self(2);
    pub const NOT_BELOW: Self = Self(3);
    pub const EQUAL: Self = Self(4);
    pub const NOT_EQUAL: Self = Self(5);
    pub const NOT_ABOVE: Self = Self(6);
    pub const ABOVE: Self = Self(7);
    pub const NEGATIVE: Self = Self(8);
    pub const UNORDERED: Self = Self(10);
    pub const LESS: Self = Self(12);
    pub const NOT_LESS: Self = Self(13);
    pub const NOT_GREATER: Self = Self(14);
    pub const GREATER: Self = Self(15);

    /// This condition if `holds`, else its opposite.
    pub fn when(self, holds: bool) -> Self {
        Self(self.0 ^ u8::from(!holds))
    }
}

/// The integer operations that share an encoding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alu {
    Add = 0,
    Or = 1,
    And = 4,
    Subtract = 5,
    Xor = 6,
    Compare = 7,
}

/// The operations on one integer operand that share an encoding.
#[derive(Clone, Copy)]
pub enum Unary {
    Not = 2,
    Negate = 3,
    /// Unsigned, of `rax`, into `rdx` and `rax`.
    Multiply = 4,
    /// Unsigned, of `rdx` and `rax`.
    Divide = 6,
}

#[derive(Clone, Copy)]
pub enum Shift {
    Left = 4,
    Right = 5,
    RightSigned = 7,
}

/// The operations on scalar doubles that share an encoding.
#[derive(Clone, Copy)]
pub enum Scalar {
    Load = 0x10,
    SquareRoot = 0x51,
    Add = 0x58,
    Multiply = 0x59,
    Subtract = 0x5c,
    Minimum = 0x5d,
    Divide = 0x5e,
    Maximum = 0x5f,
}
