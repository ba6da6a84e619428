//! Turning evenly spaced keys into consecutive ones.
//!
//! A dictionary gives consecutive keys consecutive buckets, so they neither collide nor miss the
//! processor's cache. Dividing by their spacing does the same for multiples, packed pairs, floats
//! and addresses. The division is a permutation of all words, so a wrong guess at the spacing
//! makes no two keys alike: it only leaves them to the seeded hash.

/// A spacing, as the two steps that divide a multiple of it exactly.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    /// The inverse of its odd part, modulo 2^64.
    inverse: u64,
    twos: u32,
}

fn common_divisor(mut left: u64, mut right: u64) -> u64 {
    while right != 0 {
        (left, right) = (right, left % right);
    }
    left
}

impl Stride {
    /// The widest spacing on which all of `keys` lie.
    pub(super) fn of(mut keys: impl Iterator<Item = u64>) -> Self {
        let first = keys.next().unwrap_or(0);
        let distances = keys.map(|key| (key.wrapping_sub(first) as i64).unsigned_abs());
        let spacing = distances.fold(0, common_divisor).max(1);
        let twos = spacing.trailing_zeros();
        let odd = spacing >> twos;
        // An odd number is its own inverse to three bits, and each of Newton's steps doubles them.
        let refine = |guess: u64, _| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess)));
        Self { inverse: (0..5).fold(odd, refine), twos }
    }

    #[inline(always)]
    pub(super) fn divide(self, key: u64) -> u64 {
        key.wrapping_mul(self.inverse).rotate_right(self.twos)
    }
}

#[cfg(test)]
mod tests {
    use super::Stride;

    #[test]
    fn evenly_spaced_keys_become_consecutive() {
        for spacing in [1, 7, 56, 1000, 1 << 32, (1 << 32) + 1, -3i64 as u64] {
            let key = |index: u64| index.wrapping_mul(spacing).wrapping_add(12345);
            let stride = Stride::of([9, 4, 6].into_iter().map(key));
            for index in 0..100 {
                let step = stride.divide(key(index + 1)).wrapping_sub(stride.divide(key(index)));
                assert_eq!((step as i32).abs(), 1, "spacing {spacing}");
            }
        }
    }

    #[test]
    fn too_few_keys_change_nothing() {
        for keys in [&[][..], &[40], &[40, 40]] {
            assert_eq!(Stride::of(keys.iter().copied()).divide(12345), 12345);
        }
    }
}
