//! One instruction in its stored form.
//!
//! From the lowest bit: the opcode (7 bits), `A` (8), `k` (1), `B` (8), `C` (8). Wide operands
//! take the place of several. A signed operand is stored plus half of its range.

use super::Op;
use crate::version::format::TABLE_OPERAND_BITS;

/// The position and width of an operand.
#[derive(Clone, Copy)]
struct Field(u32, u32);

const CODE: Field = Field(0, 7);
const A: Field = Field(7, 8);
const K: Field = Field(15, 1);
const B: Field = Field(16, 8);
const C: Field = Field(24, 8);
const BX: Field = Field(15, 17);
const AX: Field = Field(7, 25);
const TABLE_B: Field = Field(16, TABLE_OPERAND_BITS);
const TABLE_C: Field = Field(16 + TABLE_OPERAND_BITS, 16 - TABLE_OPERAND_BITS);

impl Field {
    #[inline(always)]
    const fn max(self) -> usize {
        (1 << self.1) - 1
    }

    #[inline(always)]
    const fn bias(self) -> i32 {
        (self.max() / 2) as i32
    }
}

/// An instruction, encoded as the reference encodes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Instruction(pub u32);

/// Reading.
impl Instruction {
    /// The largest `A`, `B` or `C`.
    pub const MAX_OPERAND: usize = C.max();
    pub const MAX_BX: usize = BX.max();
    pub const MAX_AX: usize = AX.max();
    /// What is added to a signed `B` or `C` to store it.
    pub const OPERAND_BIAS: i32 = C.bias();
    /// What is added to `sBx` to store it.
    pub const BX_BIAS: i32 = BX.bias();
    /// What is added to `sJ` to store it.
    pub const JUMP_BIAS: i32 = AX.bias();

    #[inline(always)]
    const fn get(self, field: Field) -> usize {
        (self.0 >> field.0) as usize & field.max()
    }

    /// The operation, unless the opcode is unassigned.
    #[inline(always)]
    pub const fn checked_op(self) -> Option<Op> {
        Op::from_code(self.get(CODE) as u8)
    }

    /// Whether the operation is `op`, without decoding it.
    #[inline(always)]
    pub const fn is(self, op: Op) -> bool {
        self.get(CODE) as u8 == op.code()
    }

    /// The operation. An unassigned opcode, which no verified code has, reads as `ExtraArgument`.
    #[inline(always)]
    pub const fn op(self) -> Op {
        match self.checked_op() {
            Some(op) => op,
            None => Op::ExtraArgument,
        }
    }

    #[inline(always)]
    pub const fn a(self) -> usize {
        self.get(A)
    }

    #[inline(always)]
    pub const fn b(self) -> usize {
        self.get(B)
    }

    #[inline(always)]
    pub const fn c(self) -> usize {
        self.get(C)
    }

    #[inline(always)]
    pub const fn k(self) -> bool {
        self.get(K) != 0
    }

    #[inline(always)]
    pub const fn bx(self) -> usize {
        self.get(BX)
    }

    #[inline(always)]
    pub const fn ax(self) -> usize {
        self.get(AX)
    }

    #[inline(always)]
    pub const fn signed_b(self) -> i32 {
        self.b() as i32 - B.bias()
    }

    #[inline(always)]
    pub const fn signed_c(self) -> i32 {
        self.c() as i32 - C.bias()
    }

    #[inline(always)]
    pub const fn signed_bx(self) -> i32 {
        self.bx() as i32 - BX.bias()
    }

    /// `sJ`, the distance of a `Jump`.
    #[inline(always)]
    pub const fn jump_offset(self) -> i32 {
        self.ax() as i32 - AX.bias()
    }

    /// Where this instruction goes when it jumps from `pc`, if it holds a distance.
    ///
    /// For `Catch` and `CatchWith` this is their `CatchEnd`.
    #[inline]
    pub const fn target(self, pc: usize) -> Option<usize> {
        let offset = match self.op() {
            Op::Jump => self.jump_offset() as isize,
            Op::ForPrepare => self.bx() as isize + 1,
            Op::IteratePrepare | Op::Catch | Op::CatchWith => self.bx() as isize,
            Op::ForLoop | Op::IterateLoop => -(self.bx() as isize),
            _ => return None,
        };
        Some((pc + 1).wrapping_add_signed(offset))
    }

    /// The two narrow operands of `NewTable` and `SetList`, as they are stored.
    pub const fn table_operands(self) -> (usize, usize) {
        (self.get(TABLE_B), self.get(TABLE_C))
    }

    const fn extended(self, next: Instruction) -> usize {
        self.get(TABLE_C) + if self.k() { next.ax() << TABLE_C.1 } else { 0 }
    }

    /// For `NewTable`, given the next instruction: how many array items and other fields to expect.
    pub const fn table_sizes(self, next: Instruction) -> (usize, usize) {
        let fields = match self.get(TABLE_B) {
            0 => 0,
            log => 1usize.wrapping_shl(log as u32 - 1),
        };
        (self.extended(next), fields)
    }

    /// For `SetList`: how many values it stores, or 0 for all up to the top.
    pub const fn list_count(self) -> usize {
        self.get(TABLE_B)
    }

    /// For `SetList`, given the next instruction: how many items come before its first.
    pub const fn list_offset(self, next: Instruction) -> usize {
        self.extended(next)
    }

    /// Whether this takes values up to the top that the instruction before has set.
    #[inline]
    pub const fn uses_top(self) -> bool {
        match self.op() {
            Op::Call | Op::TailCall | Op::Return | Op::CatchEnd => self.b() == 0,
            Op::SetList => self.list_count() == 0,
            _ => false,
        }
    }

    /// Whether this leaves any number of values, and sets the top after the last.
    #[inline]
    pub const fn sets_top(self) -> bool {
        match self.op() {
            Op::Call | Op::Vararg | Op::CatchEnd => self.c() == 0,
            Op::TailCall => true,
            _ => false,
        }
    }
}

/// Building. An operand too wide for its field loses its high bits.
impl Instruction {
    #[inline(always)]
    const fn with(self, field: Field, value: usize) -> Self {
        let mask = (field.max() as u32) << field.0;
        Self(self.0 & !mask | (value as u32) << field.0 & mask)
    }

    /// An instruction whose operands are all stored as zero.
    #[inline(always)]
    pub const fn new(op: Op) -> Self {
        Self(op.code() as u32)
    }

    #[inline(always)]
    pub const fn abc(op: Op, a: usize, b: usize, c: usize) -> Self {
        Self::new(op).with(A, a).with(B, b).with(C, c)
    }

    #[inline(always)]
    pub const fn abx(op: Op, a: usize, bx: usize) -> Self {
        Self::new(op).with(A, a).with(BX, bx)
    }

    #[inline(always)]
    pub const fn jump(offset: i32) -> Self {
        Self::new(Op::Jump).with(AX, (offset + AX.bias()) as usize)
    }

    pub const fn extra(ax: usize) -> Self {
        Self::new(Op::ExtraArgument).with(AX, ax)
    }

    /// A `NewTable` or `SetList`, and the `ExtraArgument` with the high bits of `wide`.
    pub const fn table(op: Op, a: usize, narrow: usize, wide: usize) -> (Self, Self) {
        let high = wide >> TABLE_C.1;
        let first = Self::new(op).with(A, a).with(TABLE_B, narrow).with(TABLE_C, wide);
        (first.with_k(high > 0), Self::extra(high))
    }

    #[inline(always)]
    pub const fn with_op(self, op: Op) -> Self {
        self.with(CODE, op.code() as usize)
    }

    #[inline(always)]
    pub const fn with_a(self, a: usize) -> Self {
        self.with(A, a)
    }

    #[inline(always)]
    pub const fn with_b(self, b: usize) -> Self {
        self.with(B, b)
    }

    #[inline(always)]
    pub const fn with_c(self, c: usize) -> Self {
        self.with(C, c)
    }

    #[inline(always)]
    pub const fn with_k(self, k: bool) -> Self {
        self.with(K, k as usize)
    }

    #[inline(always)]
    pub const fn with_bx(self, bx: usize) -> Self {
        self.with(BX, bx)
    }
}
