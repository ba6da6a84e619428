//! Clocks and the calendar.

use std::ffi::c_int;
use std::{mem, ptr};

/// Seconds since the epoch.
pub fn now() -> i64 {
    // SAFETY: a null pointer asks only for the result.
    unsafe { libc::time(ptr::null_mut()) }
}

/// The processor time that the process has used, in seconds, to the microsecond like C's `clock`.
pub fn processor_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the output is writable.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    (time.tv_sec * 1_000_000 + time.tv_nsec / 1000) as f64 / 1e6
}

/// A number that differs between runs, from the time and the address of the stack.
pub fn seed() -> u32 {
    let time = now();
    let mixed = (time as u64 ^ (&raw const time).addr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> 32) as u32
}

/// A broken-down time. Its fields count as those of C's `struct tm` do.
pub struct Date(libc::tm);

impl Date {
    fn zeroed() -> Self {
        // SAFETY: the fields are integers and a pointer that may be null.
        Self(unsafe { mem::zeroed() })
    }

    /// From the year, month, day, hour, minute and second, any of which may be out of range.
    pub fn new(fields: [c_int; 6], daylight_saving: Option<bool>) -> Self {
        let Self(mut tm) = Self::zeroed();
        [tm.tm_year, tm.tm_mon, tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec] = fields;
        tm.tm_isdst = daylight_saving.map_or(-1, c_int::from);
        Self(tm)
    }

    pub fn from_time(time: i64, universal: bool) -> Option<Self> {
        let mut date = Self::zeroed();
        let convert = if universal { libc::gmtime_r } else { libc::localtime_r };
        // SAFETY: both pointers are valid for the call.
        let result = unsafe { convert(&time, &mut date.0) };
        (!result.is_null()).then_some(date)
    }

    /// Brings the fields into range, and returns the time they denote in the local zone.
    pub fn normalize(&mut self) -> Option<i64> {
        // SAFETY: the pointer is valid for the call.
        Some(unsafe { libc::mktime(&mut self.0) }).filter(|&time| time != -1)
    }

    /// The fields of [`Self::new`], then the days of the year and of the week.
    pub fn fields(&self) -> [c_int; 8] {
        let tm = &self.0;
        [
            tm.tm_year, tm.tm_mon, tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec, tm.tm_yday,
            tm.tm_wday,
        ]
    }

    pub fn daylight_saving(&self) -> Option<bool> {
        (self.0.tm_isdst >= 0).then_some(self.0.tm_isdst > 0)
    }

    /// Writes one conversion of `strftime` to `space`.
    pub fn format<'a>(&self, conversion: Conversion, space: &'a mut [u8]) -> &'a [u8] {
        let (start, format) = (space.as_mut_ptr().cast(), conversion.0.as_ptr().cast());
        // SAFETY: the format is terminated and standard, and the output is bounded.
        let len = unsafe { libc::strftime(start, space.len(), format, &self.0) };
        &space[..len]
    }
}

/// A conversion that C99 defines for `strftime`, terminated.
#[derive(Clone, Copy)]
pub struct Conversion([u8; 4]);

impl Conversion {
    /// Reads the conversion at the start of `text`, which follows a `%`. Returns the rest too.
    pub fn split(text: &[u8]) -> Option<(Self, &[u8])> {
        let (letters, format, letter, rest): (&[u8], _, _, _) = match text {
            [b'E', letter, rest @ ..] => (b"cCxXyY", [b'%', b'E', *letter, 0], letter, rest),
            [b'O', letter, rest @ ..] => (b"deHImMSuUVwWy", [b'%', b'O', *letter, 0], letter, rest),
            [letter, rest @ ..] => {
                (b"aAbBcCdDeFgGhHIjmMnprRStTuUVwWxXyYzZ%", [b'%', *letter, 0, 0], letter, rest)
            }
            [] => return None,
        };
        letters.contains(letter).then_some((Self(format), rest))
    }
}
