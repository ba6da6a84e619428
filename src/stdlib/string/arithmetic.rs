//! Arithmetic on strings that spell numbers.

use crate::heap::{Event, Type, Value};
use crate::number::{self, ArithOp};
use crate::stdlib::Functions;
use crate::vm::{Result, State};
use crate::{builtin, parts};

macro_rules! operator {
    ($op:ident) => {
        builtin!(
            |state| apply(state, ArithOp::$op),
            fast: |_, arguments| compute(ArithOp::$op, arguments),
        )
    };
}

pub static METAMETHODS: Functions = &[
    ("__add", operator!(Add)),
    ("__sub", operator!(Subtract)),
    ("__mul", operator!(Multiply)),
    ("__mod", operator!(Modulo)),
    ("__pow", operator!(Power)),
    ("__div", operator!(Divide)),
    ("__idiv", operator!(FloorDivide)),
    ("__unm", operator!(Negate)),
];

/// The result, if both operands spell numbers and the operation does not fail on them.
#[inline(never)]
fn compute(op: ArithOp, arguments: &[Value]) -> Option<Value> {
    let &[left, right] = arguments else { return None };
    let (left, right) = (left.to_number()?, right.to_number()?);
    number::arith(op, if op.is_unary() { right } else { left }, right).ok().map(Value::from)
}

#[inline(never)]
fn apply(state: &State, op: ArithOp) -> Result<usize> {
    compute(op, state.values())
        .map_or_else(|| apply_unusually(state, op), |value| state.give(value))
}

#[cold]
#[inline(never)]
fn apply_unusually(state: &State, op: ArithOp) -> Result<usize> {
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
