//! The verifier's check that no call overlaps a captured register.
//!
//! A callee's frame starts at the register of its function, and a finalizer's just above an object
//! that has been made. Were an upvalue still open on a register there, a store to it could replace
//! the running function. This follows every path, with the registers that may be captured on it.

use super::reader::Flaw;
use super::verifier::pace;
use super::{ChunkFunction, Input, Instruction, Op};
use crate::memory::Buffer;
use crate::version::format::GENERIC_FOR_VARIABLE;

/// A set of registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Registers([u64; 4]);

impl Registers {
    fn with(mut self, register: u8) -> Self {
        self.0[usize::from(register / 64)] |= 1 << (register % 64);
        self
    }

    fn below(self, end: usize) -> Self {
        let mask = |word: usize| !u64::MAX.unbounded_shl(end.saturating_sub(word * 64) as u32);
        Self(std::array::from_fn(|word| self.0[word] & mask(word)))
    }

    fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

/// Where control may go from the instruction at `pc`, other than to the next.
fn branch(instruction: Instruction, pc: usize) -> Option<usize> {
    match instruction.op() {
        op if op.is_test() || op == Op::LoadFalseSkip => Some(pc + 2),
        _ => instruction.target(pc),
    }
}

/// The first register that a frame may take while the instruction runs.
fn first_at_risk(instruction: Instruction) -> Option<usize> {
    match instruction.op() {
        Op::Call => Some(instruction.a()),
        Op::IterateCall => Some(instruction.a() + GENERIC_FOR_VARIABLE),
        Op::NewTable | Op::Concatenate | Op::Closure => Some(instruction.a() + 1),
        _ => None,
    }
}

/// The places where paths meet. Each is visited again only when its set grows.
struct Junctions {
    /// For each instruction, its place in `captured`, or [`Junctions::NONE`].
    places: Buffer<u32>,
    /// What may be captured on arrival; `None` until a path arrives.
    captured: Buffer<Option<Registers>>,
    pending: Buffer<u32>,
}

impl Junctions {
    const NONE: u32 = u32::MAX;

    fn of(code: &Buffer<Instruction>) -> Result<Self, Flaw> {
        let allocator = code.allocator();
        let (mut places, mut captured) = (Buffer::new(allocator), Buffer::new(allocator));
        places.resize(code.len(), Self::NONE)?;
        let targets = code.iter().enumerate().filter_map(|(pc, &from)| branch(from, pc));
        for target in targets.chain([0]) {
            if places[target] == Self::NONE {
                places[target] = captured.len() as u32;
                captured.push(None)?;
            }
        }
        Ok(Self { places, captured, pending: Buffer::new(allocator) })
    }

    fn arrive(&mut self, pc: usize, captured: Registers) -> Result<(), Flaw> {
        let known = &mut self.captured[self.places[pc] as usize];
        let merged = Some(known.unwrap_or_default().union(captured));
        if std::mem::replace(known, merged) != merged {
            self.pending.push(pc as u32)?;
        }
        Ok(())
    }
}

/// Checks a function that has passed every other check, and whose children are in `functions`.
pub(super) fn check(
    function: &ChunkFunction,
    functions: &[ChunkFunction],
    input: &mut Input,
) -> Result<(), Flaw> {
    let mut visited = 0;
    let mut junctions = Junctions::of(&function.code)?;
    junctions.arrive(0, Registers::default())?;
    while let Some(start) = junctions.pending.pop() {
        let mut pc = start as usize;
        let mut captured = junctions.captured[junctions.places[pc] as usize].unwrap_or_default();
        loop {
            visited += 1;
            pace(visited, input)?;
            let instruction = function.code[pc];
            match instruction.op() {
                Op::Close => captured = captured.below(instruction.a()),
                Op::Closure => {
                    let child = &functions[function.children[instruction.bx()] as usize];
                    let registers = child.upvalues.iter().filter(|upvalue| upvalue.in_stack);
                    captured = registers.fold(captured, |set, upvalue| set.with(upvalue.index));
                }
                Op::Return | Op::ReturnNothing | Op::ReturnOne => break,
                _ => {}
            }
            if first_at_risk(instruction).is_some_and(|first| captured.below(first) != captured) {
                return Err(Flaw::Format("call over a captured register"));
            }
            if let Some(target) = branch(instruction, pc) {
                junctions.arrive(target, captured)?;
            }
            pc += 1;
            if matches!(instruction.op(), Op::Jump | Op::LoadFalseSkip | Op::IteratePrepare) {
                break;
            } else if junctions.places[pc] != Junctions::NONE {
                junctions.arrive(pc, captured)?;
                break;
            }
        }
    }
    Ok(())
}
