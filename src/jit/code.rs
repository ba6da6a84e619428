//! Memory for machine code. No page is ever writable and executable at once.
//!
//! The region is private to the process, so a child of `fork` gets a copy of its own.

use std::ptr::NonNull;

const PAGE: usize = 4096;

/// A reserved range of addresses, of which the first `used` bytes hold code.
pub struct Region {
    start: NonNull<u8>,
    used: usize,
}

impl Region {
    /// The cap on a state's machine code.
    pub const SIZE: usize = 8 << 20;

    /// Reserves a region, unless the system refuses memory that becomes executable.
    pub fn map() -> Option<Self> {
        // Near the library, code can call it directly. The system is free to ignore this.
        let hint = (Self::map as *const () as usize).saturating_sub(256 << 20) / PAGE * PAGE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping that is not fixed disturbs nothing.
        let start =
            unsafe { libc::mmap(hint as *mut _, Self::SIZE, libc::PROT_NONE, flags, -1, 0) };
        let start = NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)?;
        let region = Self { start, used: 0 };
        region.protect(region.end(), region.end() + 1, libc::PROT_EXEC).then_some(region)
    }

    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start.as_ptr() as usize) < Self::SIZE
    }

    pub fn used(&self) -> usize {
        self.used
    }

    /// The address of the next code.
    pub fn end(&self) -> usize {
        self.start.as_ptr() as usize + self.used
    }

    /// Makes the pages from `start` up to `end` readable, and writable or executable.
    fn protect(&self, start: usize, end: usize, access: libc::c_int) -> bool {
        let first = start / PAGE * PAGE;
        // SAFETY: the pages are this region's, and none of its code is running.
        unsafe { libc::mprotect(first as *mut _, end - first, libc::PROT_READ | access) == 0 }
    }

    /// Writes each piece at its address. They are in rising order, and within the region.
    /// After a failure no code of the region may run.
    fn write(&self, pieces: &[(usize, &[u8])]) -> bool {
        /// Pieces this close share their calls to the system.
        const NEAR: usize = 12 * PAGE;
        pieces.chunk_by(|earlier, later| later.0 - earlier.0 < NEAR).all(|group| {
            let (start, (last, bytes)) = (group[0].0, group[group.len() - 1]);
            assert!(self.contains(start) && self.contains(last + bytes.len()));
            self.protect(start, last + bytes.len(), libc::PROT_WRITE) && {
                for (address, bytes) in group {
                    // SAFETY: the range is within the region, and is now writable.
                    unsafe { (*address as *mut u8).copy_from(bytes.as_ptr(), bytes.len()) };
                }
                self.protect(start, last + bytes.len(), libc::PROT_EXEC)
            }
        })
    }

    /// Adds two sections of code, for which there is room. If a `link` is given, the jump that ends
    /// at its first address is made to lead to them, and so is the stub that starts at its second.
    pub fn append(&mut self, [hot, cold]: [&[u8]; 2], link: Option<(usize, usize)>) -> bool {
        let start = self.end();
        self.used = (self.used + hot.len() + cold.len()).next_multiple_of(16);
        let new = [(start, hot), (start + hot.len(), cold)];
        let Some((jump_end, stub)) = link else { return self.write(&new) };
        let distance = |from: usize| ((start - from) as u32).to_le_bytes();
        let [a, b, c, d] = distance(stub + 5);
        let (jump, stub) =
            ((jump_end - 4, &distance(jump_end)[..]), (stub, &[0xe9, a, b, c, d][..]));
        let (first, second) = if jump.0 < stub.0 { (jump, stub) } else { (stub, jump) };
        self.write(&[first, second, new[0], new[1]])
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the mapping is this region's, and nothing leads into it any more.
        unsafe { libc::munmap(self.start.as_ptr().cast(), Self::SIZE) };
    }
}
