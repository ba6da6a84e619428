//! Writes the calls in progress as one line.

use std::io::Write;

use crate::vm::{Activation, State};

/// Of a deeper stack, a line has this many of the outermost and of the innermost calls.
const OUTER_CALLS: usize = 32;
const INNER_CALLS: usize = 96;

const NAME_LIMIT: usize = 48;
const LABEL_LIMIT: usize = 128;
const REMEMBERED_LABELS: usize = 256;

/// What a function is called in a profile: `name (file:line)`, or `name [C]`.
#[derive(Clone, Copy)]
struct Label {
    /// The address of the function's code, which may be used again, and where that is from.
    identity: (usize, usize, u32),
    has_name: bool,
    length: usize,
    text: [u8; LABEL_LIMIT],
}

pub struct StackWriter {
    /// Finding a name takes a pass over the caller's code, and one name a function reads better.
    labels: [Label; REMEMBERED_LABELS],
    line: [u8; (OUTER_CALLS + INNER_CALLS + 1) * (LABEL_LIMIT + 1)],
}

impl StackWriter {
    pub fn new() -> Self {
        let blank =
            Label { identity: (0, 0, 0), has_name: false, length: 0, text: [0; LABEL_LIMIT] };
        Self { labels: [blank; REMEMBERED_LABELS], line: [0; _] }
    }

    /// The outermost `count` calls of `state` with this weight, ending in a newline.
    pub fn line(&mut self, state: &State, count: usize, weight: u64) -> &[u8] {
        let capacity = self.line.len();
        let mut rest = &mut self.line[..];
        let inner = count.saturating_sub(INNER_CALLS).max(OUTER_CALLS) + 1;
        // The line has room for all of this.
        let _ = rest.write(if state.is_main() || count == 0 { b"" } else { b"coroutine;" });
        for number in (1..=count.min(OUTER_CALLS)).chain(inner..=count) {
            let Some(call) = state.activation_numbered(number) else { continue };
            let is_after_gap = number == inner && inner > OUTER_CALLS + 1;
            let _ = rest.write(if is_after_gap {
                b";...;"
            } else if number > 1 {
                b";"
            } else {
                b""
            });
            let _ = rest.write(Label::find(&mut self.labels, call));
        }
        let _ = writeln!(rest, "{} {weight}", if count == 0 { "outside Lua" } else { "" });
        let length = capacity - rest.len();
        &self.line[..length]
    }
}

impl Label {
    fn find<'a>(labels: &'a mut [Label], call: Activation<'_>) -> &'a [u8] {
        let function = call.function();
        let identity = match function.as_lua_closure() {
            Some(closure) => {
                let code = &closure.proto.function;
                let source = code.source.map_or(0, |source| source.as_ptr() as usize);
                (closure.proto.as_ptr() as usize, source, code.first_line)
            }
            None => (function.to_c_function().map_or(0, |entry| entry as usize), 0, 0),
        };
        let label =
            &mut labels[(identity.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) % REMEMBERED_LABELS];
        if label.identity != identity || !label.has_name {
            label.identity = identity;
            label.describe(call);
        }
        &label.text[..label.length]
    }

    fn describe(&mut self, call: Activation<'_>) {
        let first_line = self.identity.2;
        let name = match call.is_lua() && first_line == 0 {
            true => Some(&b"main chunk"[..]),
            false => call.name().map(|name| name.c_str().to_bytes()),
        };
        self.has_name = name.is_some();
        let name = name.unwrap_or(b"?");
        let mut rest = &mut self.text[..];
        // The limits of names and sources leave room for all of this.
        let _ = rest.write(&name[..name.len().min(NAME_LIMIT)]);
        let _ = match call.short_source() {
            Some(source) => {
                rest.write(b" (").and(rest.write(&source)).and(write!(rest, ":{first_line})"))
            }
            None if call.is_lua() => write!(rest, " (?:{first_line})"),
            None => write!(rest, " [C]"),
        };
        self.length = LABEL_LIMIT - rest.len();
        for byte in &mut self.text[..self.length] {
            if *byte == b';' || byte.is_ascii_control() {
                *byte = b'_';
            }
        }
    }
}
