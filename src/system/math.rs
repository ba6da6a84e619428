//! The C library's functions on floats.

use std::ffi::{CStr, c_int};

mod c {
    use super::c_int;

    unsafe extern "C" {
        pub safe fn frexp(value: f64, exponent: &mut c_int) -> f64;
        pub safe fn ldexp(value: f64, exponent: c_int) -> f64;
    }
}

/// A fraction of magnitude from 0.5 up to 1, and the power of two that scales it to `value`.
pub fn split_exponent(value: f64) -> (f64, i32) {
    let mut exponent = 0;
    (c::frexp(value, &mut exponent), exponent)
}

/// `value * 2^exponent`.
pub fn scale_by_exponent(value: f64, exponent: i32) -> f64 {
    c::ldexp(value, exponent)
}

/// The float nearest to the numeral at the start of `text`.
pub fn read_float(text: &CStr) -> f64 {
    // SAFETY: the string is terminated, and a null pointer asks only for the result.
    unsafe { libc::strtod(text.as_ptr(), std::ptr::null_mut()) }
}
