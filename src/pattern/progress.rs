//! Pauses in the decoding of a huge pattern, so that a time limit can end it.

/// Far more than decoding a cached pattern counts, so no entry is being written during a pause.
pub(super) const BYTES_BETWEEN_PAUSES: usize = 4096;

pub(super) struct Progress<'a, E> {
    pause: &'a dyn Fn() -> Result<(), E>,
    since_pause: usize,
}

impl<'a, E> Progress<'a, E> {
    pub fn new(pause: &'a dyn Fn() -> Result<(), E>) -> Self {
        Self { pause, since_pause: 0 }
    }

    /// Counts bytes that have been looked at, and pauses if that is due.
    #[inline]
    pub fn advance(&mut self, bytes: usize) -> Result<(), E> {
        self.since_pause += bytes;
        if self.since_pause < BYTES_BETWEEN_PAUSES {
            return Ok(());
        }
        self.since_pause = 0;
        (self.pause)()
    }
}

#[cfg(test)]
mod tests {
    use crate::memory::{Allocator, OutOfMemory};
    use crate::pattern::Cache;

    #[test]
    fn a_pause_can_stop_any_long_pattern() {
        let long = |text: &str| text.repeat(10_000);
        let sets = ["a", "%a", "a-z"].map(|member| format!("[{}]", long(member)));
        let others = [long("a"), long("."), format!("[{}", long("a")), format!("%f{}", sets[0])];
        for pattern in sets.iter().chain(&others) {
            let (cache, stop) = (Cache::default(), || Err(OutOfMemory));
            assert!(cache.with(Allocator::system(), pattern.as_bytes(), stop, |_| Ok(())).is_err());
        }
    }
}
