//! Operations on bare integers and floats whose meaning in Lua is not Rust's.

/// The first float beyond the integers.
const TWO_TO_63: f64 = (1u64 << 63) as f64;

/// From this magnitude on, every float is a whole number.
const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// `left // right`. A zero divisor, which callers must refuse, gives 0.
#[inline]
pub fn floor_divide(left: i64, right: i64) -> i64 {
    match right {
        0 => 0,
        -1 => left.wrapping_neg(),
        _ => left / right - i64::from(left % right != 0 && (left ^ right) < 0),
    }
}

/// `left % right`, with the sign of `right`. A zero divisor, which callers must refuse, gives 0.
#[inline]
pub fn modulo(left: i64, right: i64) -> i64 {
    match left.checked_rem(right) {
        Some(rest) if rest != 0 && (rest ^ right) < 0 => rest + right,
        Some(rest) => rest,
        None => 0,
    }
}

/// `value.floor()`, without the library call that processors of the baseline need for it.
#[inline]
pub fn float_floor(value: f64) -> f64 {
    if value.abs() < TWO_TO_52 {
        let nearest = (value.abs() + TWO_TO_52 - TWO_TO_52).copysign(value);
        if nearest > value { nearest - 1.0 } else { nearest }
    } else {
        value
    }
}

#[inline]
pub fn float_floor_divide(left: f64, right: f64) -> f64 {
    float_floor(left / right)
}

#[inline]
pub fn float_modulo(left: f64, right: f64) -> f64 {
    if left > 0.0 && right > 0.0 && left < TWO_TO_63 && right < TWO_TO_63 {
        let (dividend, divisor) = (left as i64, right as i64);
        if dividend as f64 == left && divisor as f64 == right {
            return modulo(dividend, divisor) as f64;
        }
    }
    let rest = left % right;
    if (rest > 0.0 && right < 0.0) || (rest < 0.0 && right > 0.0) { rest + right } else { rest }
}

#[inline]
pub fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}

/// A logical shift; a negative count shifts the other way.
#[inline]
pub fn shift_left(value: i64, count: i64) -> i64 {
    match count {
        0..64 => value << count,
        -63..0 => (value as u64 >> -count) as i64,
        _ => 0,
    }
}

/// A logical shift; a negative count shifts the other way.
#[inline]
pub fn shift_right(value: i64, count: i64) -> i64 {
    match count {
        0..64 => (value as u64 >> count) as i64,
        -63..0 => value << -count,
        _ => 0,
    }
}

#[inline]
fn truncate(value: f64) -> Option<i64> {
    (-TWO_TO_63..TWO_TO_63).contains(&value).then_some(value as i64)
}

/// The integer with exactly this value, if there is one.
#[inline]
pub fn float_to_integer(value: f64) -> Option<i64> {
    truncate(value).filter(|&integer| integer as f64 == value)
}

#[inline]
pub fn floor_to_integer(value: f64) -> Option<i64> {
    truncate(value).map(|integer| integer - i64::from(integer as f64 > value))
}

#[inline]
pub fn ceil_to_integer(value: f64) -> Option<i64> {
    truncate(value).map(|integer| integer + i64::from((integer as f64) < value))
}

#[inline]
pub fn integer_equals_float(integer: i64, float: f64) -> bool {
    float_to_integer(float) == Some(integer)
}

// A float that rounds to no integer is NaN or lies beyond them all, so its sign decides.

#[inline]
pub fn integer_less_float(left: i64, right: f64) -> bool {
    ceil_to_integer(right).map_or(right > 0.0, |right| left < right)
}

#[inline]
pub fn integer_less_equal_float(left: i64, right: f64) -> bool {
    floor_to_integer(right).map_or(right > 0.0, |right| left <= right)
}

#[inline]
pub fn float_less_integer(left: f64, right: i64) -> bool {
    floor_to_integer(left).map_or(left < 0.0, |left| left < right)
}

#[inline]
pub fn float_less_equal_integer(left: f64, right: i64) -> bool {
    ceil_to_integer(left).map_or(left < 0.0, |left| left <= right)
}

#[cfg(test)]
mod tests {
    use crate::number;

    #[test]
    fn division_rounds_down() {
        assert_eq!(number::floor_divide(-7, 2), -4);
        assert_eq!(number::floor_divide(i64::MIN, -1), i64::MIN);
        assert_eq!(number::modulo(-7, 2), 1);
        assert_eq!(number::modulo(i64::MIN, -1), 0);
        assert_eq!(number::float_modulo(5.5, -2.0), -0.5);
        assert_eq!(number::float_modulo(-1.0, f64::INFINITY), f64::INFINITY);
    }

    #[test]
    fn floor_agrees_with_the_library() {
        for value in [0.0, 0.3, 0.5, 0.7, 1.0, 1.5, 2.5, 4503599627370495.5, 1e300] {
            for value in [value, -value] {
                assert_eq!(number::float_floor(value).to_bits(), f64::floor(value).to_bits());
            }
        }
    }

    #[test]
    fn mixed_comparisons_are_exact() {
        assert!(number::integer_less_float(i64::MAX, i64::MAX as f64));
        assert!(number::float_less_integer((1i64 << 53) as f64, (1 << 53) + 1));
        assert!(!number::integer_less_equal_float(0, f64::NAN));
        assert!(!number::float_less_equal_integer(f64::NAN, 0));
    }
}
