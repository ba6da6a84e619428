//! Handlers for arithmetic. `OP` is the number of an [`ArithOp`].

use super::{Handler, Ip, decline, handler};
use crate::heap::{Slot, Value};
use crate::number::{self, ArithOp};
use crate::vm::{Flow, State};

/// Where the right operand is.
pub(super) mod source {
    pub const REGISTER: u8 = 0;
    /// The integer `x`.
    pub const INTEGER: u8 = 1;
    /// The float `x`.
    pub const FLOAT: u8 = 2;
}

#[inline(always)]
fn on_integers(op: ArithOp, left: i64, right: i64) -> Option<Value> {
    Some(Value::integer(match op {
        ArithOp::Add => left.wrapping_add(right),
        ArithOp::Subtract => left.wrapping_sub(right),
        ArithOp::Multiply => left.wrapping_mul(right),
        ArithOp::Modulo if right > 0 => left.rem_euclid(right),
        ArithOp::FloorDivide if right > 0 => left.div_euclid(right),
        ArithOp::Modulo if right < 0 => number::modulo(left, right),
        ArithOp::FloorDivide if right < 0 => number::floor_divide(left, right),
        ArithOp::Divide | ArithOp::Power => return on_floats(op, left as f64, right as f64),
        ArithOp::BitAnd => left & right,
        ArithOp::BitOr => left | right,
        ArithOp::BitXor => left ^ right,
        ArithOp::ShiftLeft => number::shift_left(left, right),
        ArithOp::ShiftRight => number::shift_right(left, right),
        _ => return None,
    }))
}

#[inline(always)]
fn on_floats(op: ArithOp, left: f64, right: f64) -> Option<Value> {
    Some(Value::float(match op {
        ArithOp::Add => left + right,
        ArithOp::Subtract => left - right,
        ArithOp::Multiply => left * right,
        ArithOp::Divide => left / right,
        ArithOp::Power => number::power(left, right),
        // The rest may call the C library, which would cost the integer case a stack frame.
        _ => return None,
    }))
}

#[inline(always)]
fn as_float(value: Value) -> Option<f64> {
    value.as_float().or_else(|| value.as_integer().map(|integer| integer as f64))
}

#[inline(always)]
fn operands<const SOURCE: u8>(base: Slot, ip: Ip) -> (Value, Value) {
    let right = match SOURCE {
        source::REGISTER => base.at(ip.c).get(),
        source::INTEGER => Value::integer(ip.x.get() as i64),
        _ => Value::float(f64::from_bits(ip.x.get())),
    };
    (base.at(ip.b).get(), right)
}

handler! {
    /// `a = b OP c`, or `b OP x`; skips the metamethod step.
    Arithmetic<const OP: u8, const SOURCE: u8>(state, base, ip) {
        let (op, (left, right)) = (ArithOp::ALL[usize::from(OP)], operands::<SOURCE>(base, ip));
        // Each case has its own jump, so that each is predicted by itself.
        if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
            if let Some(result) = on_integers(op, left, right) {
                base.at(ip.a).set(result);
                return Next::run(state, base, ip.skip(2));
            }
        } else if let (Some(left), Some(right)) = (as_float(left), as_float(right))
            && let Some(result) = on_floats(op, left, right)
        {
            base.at(ip.a).set(result);
            super::branches::keep_apart();
            return Next::run(state, base, ip.skip(2));
        }
        unusual::<SOURCE>(state, base, ip, op)
    }
}

#[inline(never)]
extern "C" fn unusual<const SOURCE: u8>(state: &State, base: Slot, ip: Ip, op: ArithOp) -> Flow {
    #[inline(never)]
    fn compute(op: ArithOp, left: Value, right: Value) -> Value {
        if left.as_integer().and(right.as_integer()).is_none()
            && let (Some(left), Some(right)) = (as_float(left), as_float(right))
        {
            match op {
                ArithOp::Modulo => return number::float_modulo(left, right).into(),
                ArithOp::FloorDivide => return number::float_floor_divide(left, right).into(),
                _ => {}
            }
        }
        let numbers = left.as_number().zip(right.as_number());
        let result = numbers.and_then(|(left, right)| number::arith(op, left, right).ok());
        result.into()
    }
    let (left, right) = operands::<SOURCE>(base, ip);
    if left.as_number().is_none() || right.as_number().is_none() {
        return super::Dispatch::run(state, base, ip.next());
    }
    let result = compute(op, left, right);
    if result.is_nil() {
        return decline(state, base, ip);
    }
    base.at(ip.a).set(result);
    super::Dispatch::run(state, base, ip.skip(2))
}

handler! {
    /// `a = -b`.
    Negate(state, base, ip) {
        let operand = base.at(ip.b).get();
        base.at(ip.a).set(match (operand.as_integer(), operand.as_float()) {
            (Some(integer), _) => integer.wrapping_neg().into(),
            (_, Some(float)) => (-float).into(),
            _ => return super::metamethods::unary(state, base, ip, crate::heap::Event::Negate),
        });
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// `a = ~b`.
    BitNot(state, base, ip) {
        let Some(integer) = base.at(ip.b).get().as_integer() else {
            return decline(state, base, ip);
        };
        base.at(ip.a).set((!integer).into());
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// `a = x << b`; skips the metamethod step.
    ShiftConstant(state, base, ip) {
        let Some(count) = base.at(ip.b).get().as_integer() else { return decline(state, base, ip) };
        base.at(ip.a).set(number::shift_left(ip.x.get() as i64, count).into());
        Next::run(state, base, ip.skip(2))
    }
}
