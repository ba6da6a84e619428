//! An assembler for the few x86-64 instructions that the JIT needs.
//!
//! It writes two sections. The cold one, for what seldom runs, ends up after the hot one.
//! If memory runs out it goes on without effect, and [`Assembler::finish`] fails.

mod operands;

pub use operands::{
    Address, Alu, Condition, Gpr, Operand, RAX, RCX, RDI, RDX, RSI, RSP, Scalar, Shift, Unary,
    Width, XMM0, XMM1, Xmm,
};

use crate::memory::{Allocator, Buffer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(u32);

/// A place in the code: an offset, with [`COLD`] set if it is in the cold section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position(u32);

const COLD: u32 = 1 << 31;

/// Where a jump or a call leads.
#[derive(Clone, Copy)]
pub enum Target {
    Label(Label),
    /// An address within 2 GB of the code.
    Near(usize),
}

impl From<Label> for Target {
    fn from(label: Label) -> Self {
        Self::Label(label)
    }
}

pub struct Assembler {
    /// The address that the hot section will have.
    origin: usize,
    sections: [Buffer<u8>; 2],
    is_cold: bool,
    labels: Buffer<Position>,
    /// The ends of the displacements that are to be filled in.
    jumps: Buffer<(Position, Target)>,
    pub failed: bool,
}

impl Assembler {
    pub fn new(allocator: Allocator) -> Self {
        Self {
            origin: 0,
            sections: [Buffer::new(allocator), Buffer::new(allocator)],
            is_cold: false,
            labels: Buffer::new(allocator),
            jumps: Buffer::new(allocator),
            failed: false,
        }
    }

    pub fn start(&mut self, origin: usize) {
        self.sections.iter_mut().for_each(Buffer::clear);
        self.labels.clear();
        self.jumps.clear();
        (self.origin, self.is_cold, self.failed) = (origin, false, false);
    }

    pub fn size(&self) -> usize {
        self.sections[0].len() + self.sections[1].len()
    }

    /// The address of a position. For a cold one it is right only once the hot section is whole.
    pub fn address(&self, position: Position) -> usize {
        let start = if position.0 & COLD != 0 { self.sections[0].len() } else { 0 };
        self.origin + start + (position.0 & !COLD) as usize
    }

    /// Fills in the jumps, and gives the two sections.
    pub fn finish(&mut self) -> Option<[&[u8]; 2]> {
        for index in 0..if self.failed { 0 } else { self.jumps.len() } {
            let (end, target) = self.jumps[index];
            let address = match target {
                Target::Label(label) => self.address(self.labels[label.0 as usize]),
                Target::Near(address) => address,
            };
            let distance = address.wrapping_sub(self.address(end)) as u32;
            let section = &mut self.sections[usize::from(end.0 & COLD != 0)];
            section[(end.0 & !COLD) as usize - 4..][..4].copy_from_slice(&distance.to_le_bytes());
        }
        (!self.failed).then(|| [&*self.sections[0], &*self.sections[1]])
    }

    /// Chooses the section to write to, and tells whether the one before was the cold one.
    pub fn set_cold(&mut self, is_cold: bool) -> bool {
        std::mem::replace(&mut self.is_cold, is_cold)
    }

    pub fn position(&self) -> Position {
        let offset = self.sections[usize::from(self.is_cold)].len() as u32;
        Position(offset | if self.is_cold { COLD } else { 0 })
    }

    /// A label that must be bound before the end.
    #[inline(never)]
    pub fn label(&mut self) -> Label {
        self.failed |= self.labels.push(Position(0)).is_err();
        Label(self.labels.len().saturating_sub(1) as u32)
    }

    pub fn bind(&mut self, label: Label) {
        let position = self.position();
        if let Some(slot) = self.labels.get_mut(label.0 as usize) {
            *slot = position;
        }
    }

    #[inline(never)]
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.failed |= self.sections[usize::from(self.is_cold)].extend_from_slice(bytes).is_err();
    }

    /// Pads the hot section to a multiple of 16 bytes, with instructions that do nothing.
    pub fn align(&mut self) {
        const NO_OPERATIONS: [&[u8]; 9] = [
            &[],
            &[0x90],
            &[0x66, 0x90],
            &[0x0f, 0x1f, 0],
            &[0x0f, 0x1f, 0x40, 0],
            &[0x0f, 0x1f, 0x44, 0, 0],
            &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
            &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
            &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
        ];
        let missing = self.address(self.position()).wrapping_neg() % 16;
        self.bytes(NO_OPERATIONS[missing.min(8)]);
        self.bytes(NO_OPERATIONS[missing.saturating_sub(8)]);
    }

    /// An instruction with a register field and an operand, after any `prefix` that is not zero.
    fn encode(&mut self, prefix: u8, width: Width, opcode: &[u8], register: u8, operand: Operand) {
        let mut code = [0; 16];
        let mut length = 0;
        let mut put = |byte: u8| {
            code[length] = byte;
            length += 1;
        };
        let (base, index) = match operand {
            Operand::Register(number) => (number, 0),
            Operand::Memory(address) => {
                (address.base.0, address.index.map_or(0, |(index, _)| index.0))
            }
        };
        match (prefix, width) {
            (0, Width::Word) => put(0x66),
            (0, _) => {}
            _ => put(prefix),
        }
        let extension =
            u8::from(width == Width::Full) << 3 | register >> 3 << 2 | index >> 3 << 1 | base >> 3;
        // Without this byte, the byte registers from 4 to 7 would be the high halves of the first four.
        let is_high_byte = register >= 4 || matches!(operand, Operand::Register(4..));
        if extension != 0 || (width == Width::Byte && is_high_byte) {
            put(0x40 | extension);
        }
        opcode.iter().copied().for_each(&mut put);
        let field = (register & 7) << 3;
        match operand {
            Operand::Register(number) => put(0xc0 | field | number & 7),
            Operand::Memory(Address { index, offset, .. }) => {
                let (mode, size) = match i8::try_from(offset) {
                    Ok(0) if base & 7 != 5 => (0, 0),
                    Ok(_) => (0x40, 1),
                    Err(_) => (0x80, 4),
                };
                if index.is_some() || base & 7 == 4 {
                    let (index, scale) = index.unwrap_or((RSP, 0));
                    put(mode | field | 4);
                    put(scale << 6 | (index.0 & 7) << 3 | base & 7);
                } else {
                    put(mode | field | base & 7);
                }
                offset.to_le_bytes().into_iter().take(size).for_each(&mut put);
            }
        }
        self.bytes(&code[..length]);
    }

    /// An instruction whose opcode for bytes is one less than that for wider operands.
    fn sized(&mut self, width: Width, opcode: u8, register: u8, operand: Operand) {
        self.encode(0, width, &[opcode - u8::from(width == Width::Byte)], register, operand);
    }

    #[inline(never)]
    fn immediate(&mut self, width: Width, value: i32) {
        let size = match width {
            Width::Byte => 1,
            Width::Word => 2,
            _ => 4,
        };
        self.bytes(&value.to_le_bytes()[..size]);
    }

    /// Reads a source into a register, extending it with zeros.
    pub fn load(&mut self, width: Width, target: Gpr, source: impl Into<Operand>) {
        match width {
            Width::Byte => self.encode(0, Width::Byte, &[0x0f, 0xb6], target.0, source.into()),
            Width::Word => self.encode(0, Width::Half, &[0x0f, 0xb7], target.0, source.into()),
            _ => self.encode(0, width, &[0x8b], target.0, source.into()),
        }
    }

    /// Reads a whole register or word, unless it is the target itself.
    pub fn copy(&mut self, target: Gpr, source: impl Into<Operand>) {
        match source.into() {
            Operand::Register(number) if number == target.0 => {}
            source => self.load(Width::Full, target, source),
        }
    }

    pub fn store(&mut self, width: Width, target: Address, source: Gpr) {
        self.sized(width, 0x89, source.0, target.into());
    }

    pub fn store_immediate(&mut self, width: Width, target: Address, value: i32) {
        self.sized(width, 0xc7, 0, target.into());
        self.immediate(width, value);
    }

    /// Loads a constant, leaving the flags as they are.
    pub fn constant(&mut self, target: Gpr, value: u64) {
        let is_wide = u32::try_from(value).is_err();
        if let (true, Ok(small)) = (is_wide, i32::try_from(value as i64)) {
            self.encode(0, Width::Full, &[0xc7], 0, target.into());
            return self.immediate(Width::Full, small);
        }
        if is_wide || target.0 >= 8 {
            self.bytes(&[0x40 | u8::from(is_wide) << 3 | target.0 >> 3]);
        }
        self.bytes(&[0xb8 | target.0 & 7]);
        self.bytes(&value.to_le_bytes()[..if is_wide { 8 } else { 4 }]);
    }

    pub fn address_of(&mut self, target: Gpr, address: Address) {
        self.encode(0, Width::Full, &[0x8d], target.0, address.into());
    }

    pub fn alu(&mut self, op: Alu, target: Gpr, source: impl Into<Operand>) {
        self.sized(Width::Full, (op as u8) << 3 | 3, target.0, source.into());
    }

    pub fn alu_immediate(&mut self, op: Alu, width: Width, target: impl Into<Operand>, value: i32) {
        if width != Width::Byte && i8::try_from(value).is_ok() {
            self.encode(0, width, &[0x83], op as u8, target.into());
            self.immediate(Width::Byte, value);
        } else {
            self.sized(width, 0x81, op as u8, target.into());
            self.immediate(width, value);
        }
    }

    pub fn compare(&mut self, width: Width, left: impl Into<Operand>, right: i32) {
        self.alu_immediate(Alu::Compare, width, left, right);
    }

    pub fn test(&mut self, register: Gpr) {
        self.sized(Width::Full, 0x85, register.0, register.into());
    }

    pub fn test_bits(&mut self, width: Width, operand: impl Into<Operand>, mask: i32) {
        self.sized(width, 0xf7, 0, operand.into());
        self.immediate(width, mask);
    }

    pub fn unary(&mut self, op: Unary, operand: Gpr) {
        self.encode(0, Width::Full, &[0xf7], op as u8, operand.into());
    }

    pub fn multiply(&mut self, target: Gpr, source: impl Into<Operand>) {
        self.encode(0, Width::Full, &[0x0f, 0xaf], target.0, source.into());
    }

    pub fn multiply_immediate(&mut self, target: Gpr, source: Gpr, factor: i32) {
        self.encode(0, Width::Full, &[0x69], target.0, source.into());
        self.immediate(Width::Full, factor);
    }

    /// Shifts by `count`, or by `cl` if there is none.
    pub fn shift(&mut self, op: Shift, target: Gpr, count: Option<u8>) {
        self.encode(
            0,
            Width::Full,
            &[if count.is_some() { 0xc1 } else { 0xd3 }],
            op as u8,
            target.into(),
        );
        self.bytes(count.as_slice());
    }

    pub fn copy_if(&mut self, condition: Condition, target: Gpr, source: Gpr) {
        self.encode(0, Width::Full, &[0x0f, 0x40 | condition.0], target.0, source.into());
    }

    pub fn push_immediate(&mut self, value: u32) {
        self.bytes(&[0x68]);
        self.bytes(&value.to_le_bytes());
    }

    pub fn push(&mut self, register: Gpr) {
        self.bytes(&[0x41, 0x50 | register.0 & 7][usize::from(register.0 < 8)..]);
    }

    pub fn pop(&mut self, register: Gpr) {
        self.bytes(&[0x41, 0x58 | register.0 & 7][usize::from(register.0 < 8)..]);
    }

    pub fn scalar(&mut self, op: Scalar, target: Xmm, source: impl Into<Operand>) {
        self.encode(0xf2, Width::Half, &[0x0f, op as u8], target.0, source.into());
    }

    pub fn store_float(&mut self, target: Address, source: Xmm) {
        self.encode(0xf2, Width::Half, &[0x0f, 0x11], source.0, target.into());
    }

    pub fn copy_float(&mut self, target: Xmm, source: Xmm) {
        if target != source {
            self.encode(0, Width::Half, &[0x0f, 0x28], target.0, source.into());
        }
    }

    pub fn xor_floats(&mut self, target: Xmm, source: Xmm) {
        self.encode(0, Width::Half, &[0x0f, 0x57], target.0, source.into());
    }

    pub fn and_floats(&mut self, target: Xmm, source: Xmm) {
        self.encode(0, Width::Half, &[0x0f, 0x54], target.0, source.into());
    }

    /// Sets the flags as an unsigned comparison would; all of them if either is NaN.
    pub fn compare_floats(&mut self, left: Xmm, right: impl Into<Operand>) {
        self.encode(0x66, Width::Half, &[0x0f, 0x2e], left.0, right.into());
    }

    /// Rounds towards positive infinity if `upwards`, else towards negative infinity.
    pub fn round(&mut self, target: Xmm, source: Xmm, upwards: bool) {
        self.copy_float(target, source);
        self.encode(0x66, Width::Half, &[0x0f, 0x3a, 0x0b], target.0, target.into());
        self.bytes(&[if upwards { 10 } else { 9 }]);
    }

    pub fn integer_to_float(&mut self, target: Xmm, source: Gpr) {
        self.xor_floats(target, target);
        self.encode(0xf2, Width::Full, &[0x0f, 0x2a], target.0, source.into());
    }

    /// Truncates. What does not fit gives the least integer.
    pub fn float_to_integer(&mut self, target: Gpr, source: Xmm) {
        self.encode(0xf2, Width::Full, &[0x0f, 0x2c], target.0, source.into());
    }

    pub fn bits_to_float(&mut self, target: Xmm, source: Gpr) {
        self.encode(0x66, Width::Full, &[0x0f, 0x6e], target.0, source.into());
    }

    pub fn float_to_bits(&mut self, target: Gpr, source: Xmm) {
        self.encode(0x66, Width::Full, &[0x0f, 0x7e], source.0, target.into());
    }

    fn relative(&mut self, opcode: &[u8], target: Target) {
        self.bytes(opcode);
        self.bytes(&[0; 4]);
        self.failed |= self.jumps.push((self.position(), target)).is_err();
    }

    pub fn jump(&mut self, target: impl Into<Target>) {
        self.relative(&[0xe9], target.into());
    }

    pub fn jump_if(&mut self, condition: Condition, target: impl Into<Target>) {
        self.relative(&[0x0f, 0x80 | condition.0], target.into());
    }

    pub fn jump_indirect(&mut self, operand: impl Into<Operand>) {
        self.encode(0, Width::Half, &[0xff], 4, operand.into());
    }

    /// Calls or jumps to any address. A far one goes through `rax`.
    pub fn transfer(&mut self, is_call: bool, address: usize) {
        if address.abs_diff(self.origin) < 1 << 30 {
            return self.relative(&[if is_call { 0xe8 } else { 0xe9 }], Target::Near(address));
        }
        self.constant(RAX, address as u64);
        self.encode(0, Width::Half, &[0xff], if is_call { 2 } else { 4 }, RAX.into());
    }
}
