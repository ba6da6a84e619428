//! Handlers that do two steps, for the pairs that programs have most. Each saves a jump.
//!
//! The second step keeps its own handler and operands, for whoever jumps to it.

use super::calls::Call;
use super::moves::{GetUpvalue, Load, Move};
use super::reads::{GetField, GetTable, GetUpvalueField, Method};
use super::{Handler, code};
use crate::bytecode::{Instruction, Op};

/// The handler for two steps, if there is one. The first is not declined.
pub(super) fn fuse(first: Instruction, second: Instruction) -> Option<*const ()> {
    match second.op() {
        Op::Move => before::<Move>(first),
        Op::LoadInteger | Op::LoadConstant => before::<Load>(first),
        Op::GetUpvalue => before::<GetUpvalue>(first),
        Op::GetField => before::<GetField>(first),
        Op::GetTable => before::<GetTable>(first),
        Op::Call if !second.uses_top() => before::<Call<false>>(first),
        _ => None,
    }
}

fn before<Second: Handler>(first: Instruction) -> Option<*const ()> {
    Some(match first.op() {
        Op::Move => code::<Move<Second>>(),
        Op::LoadInteger | Op::LoadConstant => code::<Load<Second>>(),
        Op::GetUpvalue => code::<GetUpvalue<Second>>(),
        Op::GetUpvalueField => code::<GetUpvalueField<Second>>(),
        Op::GetField => code::<GetField<Second>>(),
        Op::GetTable => code::<GetTable<Second>>(),
        Op::Method => code::<Method<Second>>(),
        _ => return None,
    })
}
