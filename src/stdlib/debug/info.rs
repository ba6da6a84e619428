//! `debug.getinfo`.

use super::{check_ordinal, subject};
use crate::heap::{Gc, Str, Table, Value};
use crate::stdlib::auxiliary::Description;
use crate::version::library::COUNTS_EXTRA_ARGUMENTS;
use crate::vm::{Activation, Result, State};

pub fn get_info(state: &State) -> Result<usize> {
    let (thread, first) = subject(state);
    let options = state.optional_string(first + 1)?.map_or(c"flnSrtu", Str::c_str).to_bytes();
    state.check(!options.starts_with(b">"), first + 1, "invalid option '>'")?;
    let (function, activation) = match state.get(first) {
        function if function.is_function() => (function, None),
        _ => match thread.activation(check_ordinal(state, first)?) {
            Some(activation) => (activation.function(), Some(activation)),
            None => return state.give(Value::NIL),
        },
    };
    state.check(
        options.iter().all(|option| b"SlunrtLf".contains(option)),
        first + 1,
        "invalid option",
    )?;
    let report = Report { state, table: state.push_table(0, 0)?, function, activation };
    options.iter().try_for_each(|&option| report.add(option)).map(|()| 1)
}

/// The table being filled about a function, and about a call of it if there is one.
struct Report<'a> {
    state: &'a State,
    table: Gc<Table>,
    function: Value,
    activation: Option<Activation<'a>>,
}

impl Report<'_> {
    fn put(&self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.state.put(self.table, name, value)
    }

    #[inline(never)]
    fn put_text(&self, name: &str, text: &[u8]) -> Result<()> {
        self.put(name, self.state.heap().string(text)?)
    }

    fn add(&self, option: u8) -> Result<()> {
        let (description, activation) = (Description::of(self.function), self.activation);
        match option {
            b'S' => {
                // The source of a chunk that was loaded from a string may be long, and is shared.
                match self
                    .function
                    .as_lua_closure()
                    .and_then(|closure| closure.proto.function.source)
                {
                    Some(source) => self.put("source", source)?,
                    None => self.put_text("source", description.source)?,
                }
                self.put_text("short_src", &description.short_source())?;
                self.put("linedefined", description.first_line)?;
                self.put("lastlinedefined", description.last_line)?;
                self.put_text("what", description.what.to_bytes())
            }
            b'l' => self.put(
                "currentline",
                activation.and_then(Activation::current_line).map_or(-1, i64::from),
            ),
            b'u' => {
                self.put("nups", description.upvalue_count as i64)?;
                self.put("nparams", i64::from(description.parameter_count))?;
                self.put("isvararg", description.is_vararg)
            }
            b'n' => {
                let name = activation.and_then(Activation::name);
                name.map_or(Ok(()), |name| self.put_text("name", name.c_str().to_bytes()))?;
                self.put_text("namewhat", name.map_or(c"", |name| name.kind.as_c_str()).to_bytes())
            }
            b'r' => {
                let (first, count) = activation.map_or((0, 0), Activation::transfer);
                self.put("ftransfer", i64::from(first))?;
                self.put("ntransfer", i64::from(count))
            }
            b't' => {
                if COUNTS_EXTRA_ARGUMENTS {
                    self.put(
                        "extraargs",
                        i64::from(activation.map_or(0, Activation::extra_arguments)),
                    )?;
                }
                self.put("istailcall", activation.is_some_and(Activation::is_tail_call))
            }
            b'L' => {
                self.state.push_active_lines(self.function)?;
                self.state.put_top(self.table, "activelines")
            }
            _ => self.put("func", self.function),
        }
    }
}
