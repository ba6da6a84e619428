//! Tracebacks, and finding a function's name among the loaded modules.

use super::{Description, LOADED_TABLE};
use crate::heap::{Gc, Str, Table, Value};
use crate::parts;
use crate::version::library::TRACEBACK_PREFERS_GLOBAL_NAMES;
use crate::vm::{Activation, Part, Result, State, Text};

/// How many of the innermost and of the outermost calls a long traceback shows.
const SHOWN: (usize, usize) = (10, 11);

/// The entries of a table whose keys are strings.
struct NamedEntries {
    table: Gc<Table>,
    position: usize,
}

impl NamedEntries {
    fn of(table: Gc<Table>) -> Self {
        Self { table, position: 0 }
    }
}

impl Iterator for NamedEntries {
    type Item = (Str, Value);

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (key, value, next) = self.table.entry_from(self.position)?;
            self.position = next;
            if let Some(name) = key.as_string() {
                return Some((name, value));
            }
        }
    }
}

impl State {
    /// The name under which a loaded module has `function`, such as `string.rep` or `print`.
    pub(super) fn global_name(&self, function: Value) -> Result<Option<[Part<'static>; 3]>> {
        let key = self.heap().string(LOADED_TABLE.as_bytes())?;
        let Some(loaded) = self.registry().get_short(key).as_table() else { return Ok(None) };
        Ok(NamedEntries::of(loaded).find_map(|(module_name, module)| {
            if module.raw_equals(function) {
                return Some(*parts![module_name, "", ""]);
            }
            let (name, _) = NamedEntries::of(module.as_table()?)
                .find(|(_, value)| value.raw_equals(function))?;
            Some(if module_name.bytes() == b"_G" {
                *parts![name, "", ""]
            } else {
                *parts![module_name, ".", name]
            })
        }))
    }

    /// Pushes a traceback of `thread` from `level` outwards, after `message` if there is one.
    pub fn push_traceback(&self, thread: &Self, message: Option<&[u8]>, level: i64) -> Result<Str> {
        let mut text = Text::new(self.heap().allocator());
        if let Some(message) = message {
            Part::append_all(parts![message, "\n"], &mut text)?;
        }
        text.append(b"stack traceback:")?;
        let levels = usize::try_from(level).unwrap_or(usize::MAX)..thread.call_count();
        let mut append_calls = |levels: std::ops::Range<usize>, after: &[Part<'_>]| -> Result<()> {
            for activation in levels.filter_map(|level| thread.activation(level)) {
                self.append_call(activation, &mut text)?;
            }
            Ok(Part::append_all(after, &mut text)?)
        };
        match levels.len().saturating_sub(SHOWN.0 + SHOWN.1 + 1) {
            0 => append_calls(levels, &[])?,
            skipped => {
                let gap = parts!["\n\t...\t(skipping ", skipped, " levels)"];
                append_calls(levels.start..levels.start + SHOWN.0, gap)?;
                append_calls(levels.end - SHOWN.1..levels.end, &[])?;
            }
        }
        self.push_bytes(&text)
    }

    fn append_call(&self, activation: Activation<'_>, text: &mut Text) -> Result<()> {
        let description = Description::of(activation.function());
        let source = description.short_source();
        let mut append = |parts: &[Part<'_>]| Part::append_all(parts, text);
        match activation.current_line() {
            Some(line @ 1..) => append(parts!["\n\t", &*source, ":", line as usize, ": in "])?,
            _ => append(parts!["\n\t", &*source, ": in "])?,
        }
        let (local_name, is_main) = (activation.name(), description.first_line == 0);
        let wants_global = TRACEBACK_PREFERS_GLOBAL_NAMES || (local_name.is_none() && !is_main);
        let global_name =
            if wants_global { self.global_name(activation.function())? } else { None };
        match (global_name, local_name) {
            (Some([module, dot, name]), _) => append(parts!["function '", module, dot, name, "'"]),
            (_, Some(name)) => append(parts![name.kind.as_c_str(), " '", name.c_str(), "'"]),
            _ if is_main => append(parts!["main chunk"]),
            _ if activation.is_lua() => {
                append(parts!["function <", &*source, ":", description.first_line, ">"])
            }
            _ => append(parts!["?"]),
        }?;
        if activation.is_tail_call() {
            append(parts!["\n\t(...tail calls...)"])?;
        }
        Ok(())
    }
}
