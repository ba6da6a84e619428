//! The `math` library.

mod random;

use super::{Functions, Library};
use crate::builtin;
use crate::heap::{Str, Value, Word};
use crate::number::{self, Number};
use crate::system::math;
use crate::version::library::HAS_DEPRECATED_MATH;
use crate::vm::{Result, State};
use std::f64::consts::PI;

pub static LIBRARY: Library =
    Library { name: "math", open: builtin!(open), functions: &[FUNCTIONS, DEPRECATED] };

/// A built-in that applies a function of one float.
macro_rules! on_float {
    ($function:expr $(, is: $intrinsic:ident)?) => {
        builtin!(
            |state| state.give(Value::float($function(state.check_float(1)?))),
            fast: |_, arguments| Some(Value::float($function(arguments.first()?.as_number()?.to_float()))),
            $(is: $intrinsic)?
        )
    };
}

/// A built-in that leaves it to one function what to make of an integer and of a float.
macro_rules! on_number {
    ($function:expr, is: $intrinsic:ident) => {
        builtin!(
            |state| state.give($function(check_number(state, 1)?)),
            fast: |_, arguments| Some($function(arguments.first()?.as_number()?)),
            is: $intrinsic
        )
    };
}

static FUNCTIONS: Functions = &[
    ("abs", on_number!(absolute, is: MathAbs)),
    ("acos", on_float!(f64::acos)),
    ("asin", on_float!(f64::asin)),
    ("atan", builtin!(arc_tangent)),
    ("ceil", on_number!(ceil, is: MathCeil)),
    ("cos", on_float!(f64::cos)),
    ("deg", on_float!(|radians| radians * (180.0 / PI))),
    ("exp", on_float!(f64::exp)),
    ("floor", on_number!(floor, is: MathFloor)),
    ("fmod", builtin!(remainder, fast: quick_remainder)),
    ("frexp", builtin!(split_exponent)),
    ("ldexp", builtin!(scale_by_exponent)),
    ("log", builtin!(logarithm, fast: quick_logarithm)),
    ("max", builtin!(extreme::<true>, fast: quick_extreme::<true>, is: MathMax)),
    ("min", builtin!(extreme::<false>, fast: quick_extreme::<false>, is: MathMin)),
    (
        "modf",
        builtin!(split_fraction, first: |_, arguments| Some(truncate(arguments.first()?.as_number()?))),
    ),
    ("rad", on_float!(|degrees| degrees * (PI / 180.0))),
    ("random", builtin!(random::random, fast: random::quick_random)),
    ("randomseed", builtin!(random::set_seed)),
    ("sin", on_float!(f64::sin)),
    ("sqrt", on_float!(f64::sqrt, is: MathSqrt)),
    ("tan", on_float!(f64::tan)),
    ("tointeger", builtin!(to_integer, fast: quick_to_integer)),
    ("type", builtin!(number_type, fast: quick_number_type)),
    ("ult", builtin!(unsigned_less)),
];

static DEPRECATED: Functions = if HAS_DEPRECATED_MATH {
    &[
        ("atan2", FUNCTIONS[3].1),
        ("cosh", on_float!(f64::cosh)),
        ("log10", on_float!(f64::log10)),
        ("pow", builtin!(|state| state.give(state.check_float(1)?.powf(state.check_float(2)?)))),
        ("sinh", on_float!(f64::sinh)),
        ("tanh", on_float!(f64::tanh)),
    ]
} else {
    &[]
};

fn open(state: &State) -> Result<usize> {
    let constants = [
        ("huge", Value::float(f64::INFINITY)),
        ("maxinteger", Value::integer(i64::MAX)),
        ("mininteger", Value::integer(i64::MIN)),
        ("pi", Value::float(PI)),
    ];
    let library = state.push_library(FUNCTIONS, DEPRECATED.len() + constants.len())?;
    state.register(library, DEPRECATED)?;
    constants.into_iter().try_for_each(|(name, value)| state.put(library, name, value))?;
    random::prepare(state);
    Ok(1)
}

/// A string counts as a float here, whatever it spells.
fn check_number(state: &State, number: usize) -> Result<Number> {
    match state.get(number).as_integer() {
        Some(integer) => Ok(Number::Integer(integer)),
        None => state.check_float(number).map(Number::Float),
    }
}

#[inline]
fn absolute(number: Number) -> Value {
    match number {
        Number::Integer(integer) => integer.wrapping_abs().into(),
        Number::Float(float) => float.abs().into(),
    }
}

/// A float that no integer can stand for has no fraction to lose.
#[inline(always)]
fn rounded(number: Number, round: fn(f64) -> Option<i64>) -> Value {
    match number {
        Number::Integer(integer) => integer.into(),
        Number::Float(float) => round(float).map_or(float.into(), Value::integer),
    }
}

#[inline]
fn floor(number: Number) -> Value {
    rounded(number, number::floor_to_integer)
}

#[inline]
fn ceil(number: Number) -> Value {
    rounded(number, number::ceil_to_integer)
}

#[inline]
fn truncate(number: Number) -> Value {
    if number.to_float() < 0.0 { ceil(number) } else { floor(number) }
}

fn split_fraction(state: &State) -> Result<usize> {
    let number = check_number(state, 1)?;
    let float = number.to_float();
    let whole = number::float_floor(float.abs()).copysign(float);
    state.push(truncate(number));
    state.push(if float == whole { 0.0 } else { float - whole });
    Ok(2)
}

fn arc_tangent(state: &State) -> Result<usize> {
    let rise = state.check_float(1)?;
    state.give(rise.atan2(if state.get(2).is_nil() { 1.0 } else { state.check_float(2)? }))
}

/// Rounds the quotient towards zero. There is no result for the integer zero as divisor.
#[inline]
fn truncated_remainder(dividend: Number, divisor: Number) -> Option<Value> {
    match (dividend, divisor) {
        (Number::Integer(_), Number::Integer(0)) => None,
        (Number::Integer(dividend), Number::Integer(divisor)) => {
            Some(dividend.wrapping_rem(divisor).into())
        }
        _ => Some((dividend.to_float() % divisor.to_float()).into()),
    }
}

fn quick_remainder(_: &State, arguments: &[Value]) -> Option<Value> {
    let &[dividend, divisor] = arguments else { return None };
    truncated_remainder(dividend.as_number()?, divisor.as_number()?)
}

fn remainder(state: &State) -> Result<usize> {
    let (divisor, dividend) = (check_number(state, 2)?, check_number(state, 1)?);
    state.give(truncated_remainder(dividend, divisor).ok_or_else(|| state.bad_argument(2, "zero"))?)
}

fn split_exponent(state: &State) -> Result<usize> {
    let (fraction, exponent) = math::split_exponent(state.check_float(1)?);
    state.push(fraction);
    state.push(i64::from(exponent));
    Ok(2)
}

fn scale_by_exponent(state: &State) -> Result<usize> {
    state.give(math::scale_by_exponent(state.check_float(1)?, state.check_integer(2)? as i32))
}

fn quick_logarithm(_: &State, arguments: &[Value]) -> Option<Value> {
    let &[value] = arguments else { return None };
    Some(value.as_number()?.to_float().ln().into())
}

fn logarithm(state: &State) -> Result<usize> {
    let value = state.check_float(1)?;
    if state.get(2).is_nil() {
        return state.give(value.ln());
    }
    state.give(match state.check_float(2)? {
        2.0 => value.log2(),
        10.0 => value.log10(),
        base => value.ln() / base.ln(),
    })
}

fn quick_extreme<const GREATEST: bool>(_: &State, arguments: &[Value]) -> Option<Value> {
    let (first, rest) = arguments.split_first()?;
    let best = rest.iter().try_fold(first.as_number()?, |best, other| {
        let other = other.as_number()?;
        let is_better = if GREATEST { best.less_than(other) } else { other.less_than(best) };
        Some(if is_better { other } else { best })
    });
    best.map(Value::from)
}

fn extreme<const GREATEST: bool>(state: &State) -> Result<usize> {
    state.check_any(1)?;
    let mut best = 1;
    for other in 2..=state.count() {
        let (low, high) = if GREATEST { (best, other) } else { (other, best) };
        if state.less_than(state.get(low), state.get(high))? {
            best = other;
        }
    }
    state.give(state.get(best))
}

fn quick_to_integer(_: &State, arguments: &[Value]) -> Option<Value> {
    Some(arguments.first()?.to_integer().into())
}

fn to_integer(state: &State) -> Result<usize> {
    state.give(state.check_any(1)?.to_integer())
}

#[inline]
fn kind_name(state: &State, value: Value) -> Option<Str> {
    Some(state.heap().word(match value.as_number()? {
        Number::Integer(_) => Word::Integer,
        Number::Float(_) => Word::Float,
    }))
}

fn quick_number_type(state: &State, arguments: &[Value]) -> Option<Value> {
    Some(kind_name(state, *arguments.first()?).into())
}

fn number_type(state: &State) -> Result<usize> {
    state.give(kind_name(state, state.check_any(1)?))
}

fn unsigned_less(state: &State) -> Result<usize> {
    state.give((state.check_integer(1)? as u64) < state.check_integer(2)? as u64)
}
