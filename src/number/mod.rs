//! Arithmetic, conversion and formatting of numbers.
//!
//! The compiler's constant folder, the interpreter and the libraries all compute with these
//! functions, so they cannot disagree. Text conversions give what the C library gives, digit for
//! digit: common magnitudes are converted here with exact integer arithmetic, and the rest are
//! handed to `snprintf` and `strtod`.

#![forbid(unsafe_code)]

mod arith;
mod decimal;
mod generator;
mod parse;
mod runs;
mod scalar;
mod text;
pub mod utf8;

pub use arith::{ArithError, ArithOp, arith};
pub use generator::Generator;
pub use parse::{is_space, parse};
pub use scalar::{
    ceil_to_integer, float_floor, float_floor_divide, float_less_equal_integer, float_less_integer,
    float_modulo, float_to_integer, floor_divide, floor_to_integer, integer_equals_float,
    integer_less_equal_float, integer_less_float, modulo, power, shift_left, shift_right,
};
pub use text::NumberText;

/// A Lua number. The derived equality tells `1` from `1.0`; Lua's is [`Number::equals`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    #[inline]
    pub fn to_float(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// The integer with exactly this value, if there is one.
    #[inline]
    pub fn to_integer(self) -> Option<i64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Float(float) => float_to_integer(float),
        }
    }

    #[inline]
    pub fn equals(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left == right,
            (Self::Float(left), Self::Float(right)) => left == right,
            (Self::Integer(integer), Self::Float(float))
            | (Self::Float(float), Self::Integer(integer)) => integer_equals_float(integer, float),
        }
    }

    #[inline]
    pub fn less_than(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left < right,
            (Self::Float(left), Self::Float(right)) => left < right,
            (Self::Integer(left), Self::Float(right)) => integer_less_float(left, right),
            (Self::Float(left), Self::Integer(right)) => float_less_integer(left, right),
        }
    }

    #[inline]
    pub fn less_equal(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left <= right,
            (Self::Float(left), Self::Float(right)) => left <= right,
            (Self::Integer(left), Self::Float(right)) => integer_less_equal_float(left, right),
            (Self::Float(left), Self::Integer(right)) => float_less_equal_integer(left, right),
        }
    }
}
