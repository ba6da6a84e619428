//! What the debug interface tells about a function.

use crate::bytecode::ShortSource;
use crate::heap::{Str, Value};
use crate::vm::{Result, State};
use std::ffi::CStr;

/// The facts about a function that do not depend on a call.
pub struct Description {
    /// `Lua`, `C` or `main`.
    pub what: &'static CStr,
    /// The chunk's name, which a zero byte follows. It lasts as long as the function.
    pub source: &'static [u8],
    pub first_line: i64,
    pub last_line: i64,
    pub upvalue_count: usize,
    pub parameter_count: u8,
    pub is_vararg: bool,
}

impl Description {
    pub fn of(function: Value) -> Self {
        let Some(closure) = function.as_lua_closure() else {
            return Self {
                what: c"C",
                source: c"=[C]".to_bytes(),
                first_line: -1,
                last_line: -1,
                upvalue_count: function
                    .as_native_closure()
                    .map_or(0, |closure| closure.upvalue_count()),
                parameter_count: 0,
                is_vararg: true,
            };
        };
        let code = &closure.proto.function;
        Self {
            what: if code.first_line == 0 { c"main" } else { c"Lua" },
            source: code.source.map_or(c"=?".to_bytes(), Str::bytes),
            first_line: code.first_line.into(),
            last_line: code.last_line.into(),
            upvalue_count: code.upvalues.len(),
            parameter_count: code.parameter_count,
            is_vararg: code.is_vararg(),
        }
    }

    pub fn short_source(&self) -> ShortSource {
        ShortSource::new(self.source)
    }
}

impl State {
    /// Pushes the set of the lines on which a function has code, or nil for a native one.
    pub fn push_active_lines(&self, function: Value) -> Result<()> {
        let Some(closure) = function.as_lua_closure() else {
            self.push(Value::NIL);
            return Ok(());
        };
        let (lines, code) = (self.push_table(0, 0)?, &closure.proto.function);
        // The instruction that sets extra arguments aside belongs to no line of the body.
        (code.line_numbers().skip(code.is_vararg().into())).try_for_each(|line| {
            self.stored(lines.set_integer(self.heap(), line.into(), Value::TRUE))
        })
    }
}
