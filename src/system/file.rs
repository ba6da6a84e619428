//! C streams, and files by name.

use super::Errno;
use std::ffi::{CStr, c_int};
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
    static mut stdin: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stderrp")]
    static mut stderr: *mut libc::FILE;
    fn flockfile(stream: *mut libc::FILE);
    fn funlockfile(stream: *mut libc::FILE);
    fn getc_unlocked(stream: *mut libc::FILE) -> c_int;
}

/// An open `FILE *`. Dropping the handle does not close it.
pub struct File(NonNull<libc::FILE>);

/// What an offset is measured from.
#[derive(Clone, Copy)]
pub enum Origin {
    Start = libc::SEEK_SET as isize,
    Current = libc::SEEK_CUR as isize,
    End = libc::SEEK_END as isize,
}

#[derive(Clone, Copy)]
pub enum Buffering {
    None = libc::_IONBF as isize,
    Full = libc::_IOFBF as isize,
    Line = libc::_IOLBF as isize,
}

impl File {
    /// # Safety
    /// `stream` must be null or stay open while the handle is used, and be closed only once.
    pub unsafe fn from_raw(stream: *mut libc::FILE) -> Option<Self> {
        NonNull::new(stream).map(Self)
    }

    pub fn as_raw(&self) -> *mut libc::FILE {
        self.0.as_ptr()
    }

    pub fn standard_input() -> Self {
        // SAFETY: the C library keeps its standard streams non-null.
        Self(unsafe { NonNull::new_unchecked(stdin) })
    }

    pub fn standard_output() -> Self {
        // SAFETY: the C library keeps its standard streams non-null.
        Self(unsafe { NonNull::new_unchecked(stdout) })
    }

    pub fn standard_error() -> Self {
        // SAFETY: the C library keeps its standard streams non-null.
        Self(unsafe { NonNull::new_unchecked(stderr) })
    }

    fn opened_by(open: impl FnOnce() -> *mut libc::FILE) -> Result<Self, Errno> {
        Errno::clear();
        NonNull::new(open()).map(Self).ok_or_else(Errno::last)
    }

    pub fn open(path: &CStr, mode: &CStr) -> Result<Self, Errno> {
        // SAFETY: both strings are terminated.
        Self::opened_by(|| unsafe { libc::fopen(path.as_ptr(), mode.as_ptr()) })
    }

    /// An unnamed file that disappears when it is closed.
    pub fn temporary() -> Result<Self, Errno> {
        // SAFETY: `tmpfile` has no preconditions.
        Self::opened_by(|| unsafe { libc::tmpfile() })
    }

    /// A pipe to or from a shell command. Pending output of all streams is written first.
    pub fn pipe(command: &CStr, mode: &CStr) -> Result<Self, Errno> {
        // SAFETY: a null stream asks `fflush` for all streams, and both strings are terminated.
        Self::opened_by(|| unsafe {
            libc::fflush(ptr::null_mut());
            libc::popen(command.as_ptr(), mode.as_ptr())
        })
    }

    pub fn close(self) -> Result<(), Errno> {
        // SAFETY: the stream is open, and the handle is consumed.
        Errno::check(|| unsafe { libc::fclose(self.as_raw()) } == 0)
    }

    /// Closes what [`Self::pipe`] opened, and returns the command's wait status.
    pub fn close_pipe(self) -> c_int {
        Errno::clear();
        // SAFETY: the stream is open, and the handle is consumed.
        unsafe { libc::pclose(self.as_raw()) }
    }

    /// Returns how many bytes were written: fewer than all only on an error.
    #[inline]
    pub fn write(&self, bytes: &[u8]) -> usize {
        // SAFETY: the stream is open, and the bytes are readable.
        unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.as_raw()) }
    }

    /// Returns the start of `space`, filled. It is shorter only at the end or on an error.
    pub fn read<'a>(&self, space: &'a mut [MaybeUninit<u8>]) -> &'a [u8] {
        // SAFETY: the stream is open, and `fread` initialises as many bytes as it counts.
        unsafe {
            let count = libc::fread(space.as_mut_ptr().cast(), 1, space.len(), self.as_raw());
            space[..count].assume_init_ref()
        }
    }

    /// Like [`Self::read`], over bytes that are already there. Returns how many were read.
    pub fn read_over(&self, space: &mut [u8]) -> usize {
        // SAFETY: the stream is open, and the output is bounded.
        unsafe { libc::fread(space.as_mut_ptr().cast(), 1, space.len(), self.as_raw()) }
    }

    pub fn flush(&self) -> Result<(), Errno> {
        // SAFETY: the stream is open.
        Errno::check(|| unsafe { libc::fflush(self.as_raw()) } == 0)
    }

    /// Returns the new position.
    pub fn seek(&self, origin: Origin, offset: i64) -> Result<i64, Errno> {
        // SAFETY: the stream is open.
        Errno::check(|| unsafe { libc::fseeko(self.as_raw(), offset, origin as c_int) } == 0)?;
        // SAFETY: the stream is open.
        Ok(unsafe { libc::ftello(self.as_raw()) })
    }

    pub fn set_buffering(&self, buffering: Buffering, size: usize) -> Result<(), Errno> {
        let mode = buffering as c_int;
        // SAFETY: the stream is open, and a null buffer asks the C library to supply one.
        Errno::check(|| unsafe { libc::setvbuf(self.as_raw(), ptr::null_mut(), mode, size) } == 0)
    }

    /// Forgets an earlier error or end of file.
    pub fn clear_error(&self) {
        // SAFETY: the stream is open.
        unsafe { libc::clearerr(self.as_raw()) }
    }

    pub fn has_error(&self) -> bool {
        // SAFETY: the stream is open.
        unsafe { libc::ferror(self.as_raw()) != 0 }
    }

    pub fn has_ended(&self) -> bool {
        // SAFETY: the stream is open.
        unsafe { libc::feof(self.as_raw()) != 0 }
    }

    /// Locks the stream, to read it in small steps.
    pub fn reader(&self) -> Reader<'_> {
        // SAFETY: the stream is open.
        unsafe { flockfile(self.as_raw()) };
        Reader(self)
    }
}

/// A stream that this thread has locked.
pub struct Reader<'a>(&'a File);

impl Reader<'_> {
    #[inline]
    pub fn next_byte(&mut self) -> Option<u8> {
        // SAFETY: the stream is open and locked.
        u8::try_from(unsafe { getc_unlocked(self.0.as_raw()) }).ok()
    }

    /// Takes back the byte just read.
    pub fn unread(&mut self, byte: u8) {
        // SAFETY: the stream is open.
        unsafe { libc::ungetc(byte.into(), self.0.as_raw()) };
    }

    /// Consumes input that the stream has already buffered, up to but not including `delimiter`.
    /// Where the buffer cannot be seen, that is nothing.
    #[inline]
    pub fn take_buffered_before(&mut self, delimiter: u8) -> &[u8] {
        /// The start of glibc's `FILE`, which its `getc_unlocked` macro has made part of its ABI.
        #[repr(C)]
        struct ReadWindow {
            flags: c_int,
            next: *const u8,
            end: *const u8,
        }
        if !cfg!(all(target_os = "linux", target_env = "gnu")) {
            return &[];
        }
        // SAFETY: the stream is locked, and the bytes from `next` to `end` are its unread input.
        // They stay in place until the next read, which this borrow of the reader excludes.
        unsafe {
            let window = self.0.as_raw().cast::<ReadWindow>();
            let (next, end) = ((*window).next, (*window).end);
            if next >= end {
                return &[];
            }
            let buffered = std::slice::from_raw_parts(next, end.offset_from_unsigned(next));
            let count = memchr::memchr(delimiter, buffered).unwrap_or(buffered.len());
            (*window).next = next.add(count);
            &buffered[..count]
        }
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        // SAFETY: the stream is open, and this thread holds its lock.
        unsafe { funlockfile(self.0.as_raw()) }
    }
}

pub fn remove(path: &CStr) -> Result<(), Errno> {
    // SAFETY: the string is terminated.
    Errno::check(|| unsafe { libc::remove(path.as_ptr()) } == 0)
}

pub fn rename(from: &CStr, to: &CStr) -> Result<(), Errno> {
    // SAFETY: both strings are terminated.
    Errno::check(|| unsafe { libc::rename(from.as_ptr(), to.as_ptr()) } == 0)
}

/// Creates an empty file with a new name, and returns the name.
pub fn create_unique() -> Option<[u8; 15]> {
    let mut template = *b"/tmp/lua_XXXXXX\0";
    // SAFETY: the template is writable and terminated, and the descriptor is ours to close.
    unsafe {
        let descriptor = libc::mkstemp(template.as_mut_ptr().cast());
        if descriptor == -1 {
            return None;
        }
        libc::close(descriptor);
    }
    template.first_chunk().copied()
}
