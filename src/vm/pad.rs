//! Landing pads: how an error or a yield leaves C code.
//!
//! Inside the library both are `Result`s. C code cannot return one, so every call out to C sets a
//! pad, and an API function that must raise jumps to the newest pad as its last act. The jump
//! crosses C frames and that API function only, never the interpreter or compiled code.
//!
//! Each global state has one slot, which points to its newest pad, or is null while no C code
//! called by the state is running.
//!
//! On x86-64 a pad is the callee-saved registers, stored in line. Elsewhere, and in builds for C++
//! hosts, the shim does the work with `_setjmp` or with `try`.

use std::cell::Cell;
use std::mem::MaybeUninit;

/// Where a jump lands. It lives in the frame of [`call`].
#[repr(C)]
pub struct Pad {
    /// The resumption address, then `rsp`, `rbx`, `rbp` and `r12` to `r15`.
    #[cfg(not(shim_pad))]
    registers: [usize; 8],
    /// The shim's own record.
    #[cfg(shim_pad)]
    target: *mut std::ffi::c_void,
}

/// Calls a C function with a new pad in `slot`, and gives `None` if it was left by a [`jump`].
///
/// The result is the whole return register: truncate it to the function's return type. The pad's
/// address escapes, which stops the enclosing function from ending in a sibling call.
///
/// # Safety
/// `function` is a C function that takes at most three integers or pointers, and may be called
/// with these.
#[inline(always)]
pub unsafe fn call(
    slot: &Cell<*mut Pad>,
    function: *const (),
    a: usize,
    b: usize,
    c: usize,
) -> Option<usize> {
    let mut pad = MaybeUninit::<Pad>::uninit();
    let pad = pad.as_mut_ptr();
    let outer = slot.replace(pad);
    // SAFETY: the pad outlives the call, and the caller vouches for the function.
    let result = unsafe { platform::call(pad, function, a, b, c) };
    slot.set(outer);
    result
}

/// Makes the [`call`] that set `pad` give `None`.
///
/// # Safety
/// That call is in progress on this thread, and no Rust frame above it has anything to drop.
// Out of line, because a sanitizer cleans its shadow of the stack at calls that never return.
#[inline(never)]
pub unsafe fn jump(pad: *mut Pad) -> ! {
    // SAFETY: the caller's promise.
    unsafe { platform::jump(pad) }
}

/// Whether the [`call`] that has just given `None` was left by a C++ host's own exception.
#[inline(always)]
pub fn caught_host_exception() -> bool {
    #[cfg(exceptions)]
    return shim_pad_caught_host_exception();
    #[cfg(not(exceptions))]
    return false;
}

#[cfg(exceptions)]
unsafe extern "C-unwind" {
    safe fn shim_pad_caught_host_exception() -> bool;

    /// Throws again the last exception of the host's that a pad on this OS thread caught.
    #[link_name = "shim_pad_rethrow_host_exception"]
    pub fn rethrow_host_exception() -> !;
}

#[cfg(not(shim_pad))]
mod platform {
    use super::Pad;
    use std::arch::asm;

    #[inline(always)]
    pub unsafe fn call(
        pad: *mut Pad,
        function: *const (),
        a: usize,
        b: usize,
        c: usize,
    ) -> Option<usize> {
        let result: usize;
        let jumped: u32;
        // SAFETY: both ways of reaching the label leave the stack pointer and the callee-saved
        // registers as they were. The stack pointer never moves, so the enclosing function's
        // unwinding tables stay true.
        unsafe {
            asm!(
                "lea r8, [rip + 2f]",
                "mov [rcx], r8",
                "mov [rcx + 8], rsp",
                "mov [rcx + 16], rbx",
                "mov [rcx + 24], rbp",
                "mov [rcx + 32], r12",
                "mov [rcx + 40], r13",
                "mov [rcx + 48], r14",
                "mov [rcx + 56], r15",
                "call rax",
                "xor ecx, ecx",
                "2:",
                inout("rax") function => result,
                in("rcx") pad,
                lateout("ecx") jumped,
                in("rdi") a,
                in("rsi") b,
                in("rdx") c,
                clobber_abi("C"),
            );
        }
        (jumped == 0).then_some(result)
    }

    #[inline(always)]
    pub unsafe fn jump(pad: *mut Pad) -> ! {
        // SAFETY: `call` filled the pad, and its frame is still there.
        unsafe {
            asm!(
                "mov rbx, [rdi + 16]",
                "mov rbp, [rdi + 24]",
                "mov r12, [rdi + 32]",
                "mov r13, [rdi + 40]",
                "mov r14, [rdi + 48]",
                "mov r15, [rdi + 56]",
                "mov rax, [rdi]",
                "mov ecx, 1",
                "mov rsp, [rdi + 8]",
                "jmp rax",
                in("rdi") pad,
                options(noreturn),
            );
        }
    }
}

#[cfg(shim_pad)]
mod platform {
    use super::Pad;
    use std::ffi::c_int;

    unsafe extern "C-unwind" {
        fn shim_pad_call(
            pad: *mut Pad,
            function: *const (),
            a: usize,
            b: usize,
            c: usize,
            result: *mut usize,
        ) -> c_int;
        fn shim_pad_jump(pad: *mut Pad) -> !;
    }

    #[inline(always)]
    pub unsafe fn call(
        pad: *mut Pad,
        function: *const (),
        a: usize,
        b: usize,
        c: usize,
    ) -> Option<usize> {
        let mut result = 0;
        // SAFETY: the pad and the result outlive the call; the caller vouches for the function.
        let jumped = unsafe { shim_pad_call(pad, function, a, b, c, &raw mut result) };
        (jumped == 0).then_some(result)
    }

    #[inline(always)]
    pub unsafe fn jump(pad: *mut Pad) -> ! {
        // SAFETY: the shim's frame that filled the pad is still there.
        unsafe { shim_pad_jump(pad) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Pad, call, jump};
    use std::cell::Cell;
    use std::ptr;

    type Slot = Cell<*mut Pad>;

    /// Sums the numbers up to `depth` through nested pads; the call at `failing` jumps instead.
    extern "C-unwind" fn sum(slot: &Slot, depth: usize, failing: usize) -> usize {
        let own = slot.get();
        let inner = if depth == 0 { Some(0) } else { enter(slot, depth - 1, failing) };
        assert_eq!(slot.get(), own);
        if depth == failing {
            // SAFETY: `enter` set the pad, and nothing here has a destructor.
            unsafe { jump(own) }
        }
        inner.unwrap_or(1000) + depth
    }

    fn enter(slot: &Slot, depth: usize, failing: usize) -> Option<usize> {
        let address = ptr::from_ref(slot) as usize;
        // SAFETY: `sum` takes these arguments.
        unsafe { call(slot, sum as *const (), address, depth, failing) }
    }

    #[test]
    fn a_jump_lands_on_the_newest_pad_only() {
        let slot = Cell::new(ptr::null_mut());
        assert_eq!(enter(&slot, 4, usize::MAX), Some(10));
        assert_eq!(enter(&slot, 4, 2), Some(1007));
        assert_eq!(enter(&slot, 4, 4), None);
        assert!(slot.get().is_null());
    }
}
