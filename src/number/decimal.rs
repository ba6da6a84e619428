//! Exact rounding between floats and decimal digits, for the magnitudes where 128 bits are enough.

/// The powers of ten that a float holds exactly.
const EXACT_POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The powers of five that fit 64 bits.
const POWERS_OF_FIVE: [u64; 28] = {
    let mut powers = [1; 28];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 5;
        index += 1;
    }
    powers
};

/// `value / 2^count`, to the nearest with ties to even, for a count from 1 to 127.
#[inline]
pub fn shift_rounding(value: u128, count: u32) -> u128 {
    let (kept, rest, half) = (value >> count, value & ((1 << count) - 1), 1 << (count - 1));
    kept + u128::from(rest > half || (rest == half && kept & 1 == 1))
}

/// `|value| * 10^scale`, to the nearest with ties to even.
#[inline]
pub fn round_scaled(value: f64, scale: i32) -> Option<u64> {
    if !value.is_normal() {
        return (value == 0.0).then_some(0);
    }
    let mantissa = u128::from(value.to_bits() & ((1 << 52) - 1) | 1 << 52);
    let twos = (value.to_bits() >> 52 & 0x7ff) as i32 - 1075 + scale;
    let fives = u128::from(*POWERS_OF_FIVE.get(scale.unsigned_abs() as usize)?);
    let rounded = match (scale, twos) {
        (0.., ..-127) => 0,
        (0.., ..0) => shift_rounding(mantissa * fives, -twos as u32),
        (0.., ..12) => (mantissa * fives) << twos,
        (..0, -60..70) => {
            let (dividend, divisor) = (mantissa << twos.max(0), fives << (-twos).max(0));
            let (kept, twice_rest) = (dividend / divisor, dividend % divisor * 2);
            kept + u128::from(twice_rest > divisor || (twice_rest == divisor && kept & 1 == 1))
        }
        _ => return None,
    };
    rounded.try_into().ok()
}

/// The float nearest to `digits * 10^scale`.
#[inline]
pub fn nearest_float(digits: u64, scale: i64) -> Option<f64> {
    match EXACT_POWERS_OF_TEN.get(scale.unsigned_abs() as usize) {
        // One operation on two exact floats is rounded correctly.
        Some(power) if digits < 1 << 53 => {
            let digits = digits as i64 as f64;
            Some(if scale < 0 { digits / power } else { digits * power })
        }
        _ => nearest_by_integers(digits, scale),
    }
}

#[inline(never)]
fn nearest_by_integers(digits: u64, scale: i64) -> Option<f64> {
    let fives = u128::from(*POWERS_OF_FIVE.get(scale.unsigned_abs() as usize)?);
    let (bits, twos) = if scale >= 0 {
        (u128::from(digits) * fives, scale)
    } else {
        // The quotient has 64 bits or more, so its lowest can stand for the remainder.
        let shift = 63 + digits.leading_zeros();
        let dividend = u128::from(digits) << shift;
        let quotient = dividend / fives;
        (quotient | u128::from(quotient * fives != dividend), scale - i64::from(shift))
    };
    Some(bits as f64 * f64::from_bits(((1023 + twos) as u64) << 52))
}

/// A magnitude rounded to a number of significant digits: `digits * 10^-scale`.
#[derive(Clone, Copy)]
pub struct Rounded {
    pub digits: u64,
    pub scale: i32,
}

impl Rounded {
    /// Rounds a non-zero `value` to `precision` digits, from 1 to 17.
    #[inline]
    pub fn new(value: f64, precision: u8) -> Option<Self> {
        let limit = POWERS_OF_FIVE[usize::from(precision)] << precision;
        let binary_exponent = (value.to_bits() >> 52 & 0x7ff) as i32 - 1023;
        // The factor is log10(2): this is the decimal exponent, or one less.
        let mut scale = i32::from(precision) - 1 - ((binary_exponent * 78913) >> 18);
        loop {
            let digits = round_scaled(value, scale)?;
            if digits < limit {
                return Some(Self { digits, scale });
            }
            scale -= 1;
        }
    }
}
