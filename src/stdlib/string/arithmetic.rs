//! Arithmetic on strings that spell numbers.

use crate::heap::{Event, Type};
use crate::number::ArithOp;
use crate::stdlib::Functions;
use crate::vm::{Result, State};
use crate::{builtin, parts};

pub static METAMETHODS: Functions = &[
    ("__add", builtin!(|state| apply(state, ArithOp::Add))),
    ("__sub", builtin!(|state| apply(state, ArithOp::Subtract))),
    ("__mul", builtin!(|state| apply(state, ArithOp::Multiply))),
    ("__mod", builtin!(|state| apply(state, ArithOp::Modulo))),
    ("__pow", builtin!(|state| apply(state, ArithOp::Power))),
    ("__div", builtin!(|state| apply(state, ArithOp::Divide))),
    ("__idiv", builtin!(|state| apply(state, ArithOp::FloorDivide))),
    ("__unm", builtin!(|state| apply(state, ArithOp::Negate))),
];

#[inline(never)]
fn apply(state: &State, op: ArithOp) -> Result<usize> {
    let left = state.get(1);
    let right = state.argument(2).unwrap_or(left);
    if let (Some(left), Some(right)) = (left.to_number(), right.to_number()) {
        let left = if op.is_unary() { right } else { left };
        return state.give(state.arith(op, left.into(), right.into())?);
    }
    // The left operand's metamethod is this one, so only the right one's can help.
    let (event, right) = (Event::from(op), state.get(2));
    let handler = state.heap().metamethod(right, event);
    if handler.is_nil() || right.kind() == Type::String {
        let (verb, left, right) =
            (&event.name()["__".len()..], left.kind().name(), right.kind().name());
        return Err(state.fail(parts![
            "attempt to ",
            verb,
            " a '",
            left,
            "' with a '",
            right,
            "'"
        ]));
    }
    [handler, left, right].into_iter().for_each(|value| state.push(value));
    state.call(2, Some(1)).map(|()| 1)
}
