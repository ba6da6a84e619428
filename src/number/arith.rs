//! The arithmetic and bitwise operators, on numbers of either kind.

use super::{Number, scalar};

/// An operator, numbered as the C API's `LUA_OP*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum ArithOp {
    Add,
    Subtract,
    Multiply,
    Modulo,
    Power,
    Divide,
    FloorDivide,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Negate,
    BitNot,
}

impl ArithOp {
    /// Every operator, at the index of its number.
    pub const ALL: [Self; 14] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Modulo,
        Self::Power,
        Self::Divide,
        Self::FloorDivide,
        Self::BitAnd,
        Self::BitOr,
        Self::BitXor,
        Self::ShiftLeft,
        Self::ShiftRight,
        Self::Negate,
        Self::BitNot,
    ];

    /// Whether the operands must have integer values.
    pub const fn is_bitwise(self) -> bool {
        use ArithOp::{BitAnd, BitNot, BitOr, BitXor, ShiftLeft, ShiftRight};
        matches!(self, BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | BitNot)
    }

    pub const fn is_unary(self) -> bool {
        matches!(self, Self::Negate | Self::BitNot)
    }
}

/// Why an operation on numbers has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithError {
    DivideByZero,
    ModuloByZero,
    /// An operand of a bitwise operator is a float without an integer value.
    NotAnInteger,
}

impl ArithError {
    pub const fn message(self) -> &'static str {
        match self {
            Self::DivideByZero => "attempt to divide by zero",
            Self::ModuloByZero => "attempt to perform 'n%0'",
            Self::NotAnInteger => "number has no integer representation",
        }
    }
}

/// Applies `op`. A unary operator ignores `right`.
#[inline]
pub fn arith(op: ArithOp, left: Number, right: Number) -> Result<Number, ArithError> {
    let right = if op.is_unary() { left } else { right };
    let bitwise = |apply: fn(i64, i64) -> i64| match (left.to_integer(), right.to_integer()) {
        (Some(left), Some(right)) => Ok(Number::Integer(apply(left, right))),
        _ => Err(ArithError::NotAnInteger),
    };
    let floats =
        |apply: fn(f64, f64) -> f64| Number::Float(apply(left.to_float(), right.to_float()));
    let either = |on_integers: fn(i64, i64) -> i64, on_floats| match (left, right) {
        (Number::Integer(left), Number::Integer(right)) => {
            Ok(Number::Integer(on_integers(left, right)))
        }
        _ => Ok(floats(on_floats)),
    };
    let by_zero = matches!((left, right), (Number::Integer(_), Number::Integer(0)));
    match op {
        ArithOp::Add => either(i64::wrapping_add, |left, right| left + right),
        ArithOp::Subtract => either(i64::wrapping_sub, |left, right| left - right),
        ArithOp::Multiply => either(i64::wrapping_mul, |left, right| left * right),
        ArithOp::Modulo if by_zero => Err(ArithError::ModuloByZero),
        ArithOp::Modulo => either(scalar::modulo, scalar::float_modulo),
        ArithOp::Power => Ok(floats(scalar::power)),
        ArithOp::Divide => Ok(floats(|left, right| left / right)),
        ArithOp::FloorDivide if by_zero => Err(ArithError::DivideByZero),
        ArithOp::FloorDivide => either(scalar::floor_divide, scalar::float_floor_divide),
        ArithOp::BitAnd => bitwise(|left, right| left & right),
        ArithOp::BitOr => bitwise(|left, right| left | right),
        ArithOp::BitXor => bitwise(|left, right| left ^ right),
        ArithOp::ShiftLeft => bitwise(scalar::shift_left),
        ArithOp::ShiftRight => bitwise(scalar::shift_right),
        ArithOp::Negate => either(|value, _| value.wrapping_neg(), |value, _| -value),
        ArithOp::BitNot => bitwise(|value, _| !value),
    }
}
