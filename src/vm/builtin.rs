//! Built-in functions: those of the standard library, written in Rust.

use super::{Result, State, Status, Wanted};
use crate::heap::{CFunction, Slot, Tag, Value};

/// Computes a call's only result without a frame, or declines with a value tagged `Absent`.
///
/// It may allocate, but must not raise, call, touch the stack, or have any effect if it declines.
pub type FastPath = extern "C" fn(&State, Slot, usize) -> Value;

/// The rest of a built-in, run after the call it asked for. The status is `Ok` or an error's.
/// The results of the call, or the error value, are where the called function was.
pub type Continuation = fn(&State, Status) -> Result<usize>;

/// The built-ins whose meaning the interpreter or the JIT knows.
#[derive(Clone, Copy)]
pub enum Intrinsic {
    None,
    Assert,
    GetMetatable,
    /// With the iterator that it returns.
    Ipairs(&'static Builtin),
    /// The iterator that `ipairs` returns.
    IpairsStep,
    Next,
    /// With the iterator that it returns.
    Pairs(&'static Builtin),
    Pcall,
    RawEqual,
    RawGet,
    RawLen,
    Select,
    SetMetatable,
    Type,
    Xpcall,
    MathAbs,
    MathCeil,
    MathFloor,
    MathMax,
    MathMin,
    MathSqrt,
    StringByte,
    StringLen,
    StringSub,
    TableInsert,
}

/// The static description of a built-in. Make one with [`builtin!`](crate::builtin).
#[repr(C)]
pub struct Builtin {
    /// Finds its arguments on the stack, and gives the number of results that it leaves on top.
    pub run: fn(&State) -> Result<usize>,
    pub fast: Option<FastPath>,
    /// For a caller that wants at most one result: gives the first of any number, or nil.
    pub first: Option<FastPath>,
    /// The same function, for C.
    pub c_entry: CFunction,
    pub intrinsic: Intrinsic,
}

impl Builtin {
    /// The fast path for a caller that wants this many results.
    #[inline(always)]
    pub fn fast_path(&self, wanted: Wanted) -> Option<FastPath> {
        if matches!(wanted, Some(0 | 1)) { self.first } else { self.fast }
    }

    /// Adapts a safe function to the convention of a [`FastPath`].
    #[inline(always)]
    pub fn run_fast(
        function: impl Fn(&State, &[Value]) -> Option<Value>,
        state: &State,
        first: Slot,
        count: usize,
    ) -> Value {
        function(state, first.values(count)).unwrap_or(Value::ABSENT)
    }
}

impl From<&'static Builtin> for Value {
    #[inline(always)]
    fn from(builtin: &'static Builtin) -> Self {
        Self { bits: std::ptr::from_ref(builtin) as u64, tag: Tag::Builtin }
    }
}

impl Value {
    #[inline(always)]
    pub fn as_builtin(self) -> Option<&'static Builtin> {
        // SAFETY: a value with this tag is made only from such a reference.
        (self.tag == Tag::Builtin).then(|| unsafe { &*(self.bits as *const Builtin) })
    }

    /// The C function that this is or stands for, with or without upvalues.
    pub fn to_c_function(self) -> Option<CFunction> {
        let function = self.as_native_closure().map_or(self, |closure| closure.function);
        function.as_c_function().or(function.as_builtin().map(|builtin| builtin.c_entry))
    }
}

/// Makes a `&'static` [`Builtin`]. Each use is a distinct function to Lua and to C, so name one
/// in a `static` if it is needed twice.
///
/// `builtin!(run)`, `builtin!(run, fast: path)`, `builtin!(run, fast: path, is: Next)` or
/// `builtin!(run, is: Next)`, where the fast path is a `fn(&State, &[Value]) -> Option<Value>`.
/// `first: path`, after any `fast`, takes its place for callers that want at most one result.
#[macro_export]
macro_rules! builtin {
    ($run:expr $(, fast: $fast:expr)? $(, first: $first:expr)? $(, is: $intrinsic:ident $(($iterator:expr))?)? $(,)?) => {{
        unsafe extern "C-unwind" fn c_entry(state: *mut $crate::vm::State) -> std::ffi::c_int {
            // SAFETY: a C function is called with a valid thread, from C code.
            unsafe { (*state).run_for_c(&BUILTIN) }
        }
        const FAST: Option<$crate::vm::FastPath> = $crate::builtin!(@fast $($fast)?);
        static BUILTIN: $crate::vm::Builtin = $crate::vm::Builtin {
            run: $run,
            fast: FAST,
            first: [$($crate::builtin!(@fast $first),)? FAST][0],
            c_entry,
            intrinsic: [$($crate::vm::Intrinsic::$intrinsic $(($iterator))?,)? $crate::vm::Intrinsic::None][0],
        };
        &BUILTIN
    }};
    (@fast) => { None };
    (@fast $fast:expr) => {{
        extern "C" fn adapter(
            state: &$crate::vm::State,
            first: $crate::heap::Slot,
            count: usize,
        ) -> $crate::heap::Value {
            $crate::vm::Builtin::run_fast($fast, state, first, count)
        }
        Some(adapter as $crate::vm::FastPath)
    }};
}
