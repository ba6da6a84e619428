//! The xoshiro256** generator of Blackman and Vigna, seeded so that a seed gives Lua's sequence.

use std::cell::Cell;

/// Until it is seeded, it gives only zeros.
#[derive(Default)]
pub struct Generator(Cell<[u64; 4]>);

impl Generator {
    pub fn is_seeded(&self) -> bool {
        self.0.get() != [0; 4]
    }

    pub fn seed(&self, first: i64, second: i64) {
        self.0.set([first as u64, 0xff, second as u64, 0]);
        // The first outputs still resemble the seed.
        for _ in 0..16 {
            self.bits();
        }
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        let [a, b, c, d] = self.0.get();
        self.0.set([a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)]);
        b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
    }

    /// From 0 up to but not including 1.
    #[inline]
    pub fn fraction(&self) -> f64 {
        (self.bits() >> 11) as i64 as f64 / (1u64 << 53) as f64
    }

    /// From `low` to `high` inclusive, without bias: a draw beyond the range is repeated.
    #[inline]
    pub fn between(&self, low: i64, high: i64) -> i64 {
        let span = high.abs_diff(low);
        let mask = u64::MAX.unbounded_shr(span.leading_zeros());
        loop {
            let draw = self.bits() & mask;
            if draw <= span {
                return low.wrapping_add_unsigned(draw);
            }
        }
    }
}
