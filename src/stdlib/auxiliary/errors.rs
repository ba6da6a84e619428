//! Errors that a native function raises, placed at the line of its caller.

use crate::bytecode::NameKind;
use crate::heap::{Event, Str, Type, Value};
use crate::parts;
use crate::version::library::COUNTS_EXTRA_ARGUMENTS;
use crate::vm::{Part, Result, Signal, State, Text};

impl State {
    fn append_location(&self, level: usize, text: &mut Text) -> Result<()> {
        if let Some(activation) = self.activation(level)
            && let Some(line @ 1..) = activation.current_line()
        {
            let source = super::Description::of(activation.function()).short_source();
            Part::append_all(parts![&*source, ":", line as usize, ": "], text)?;
        }
        Ok(())
    }

    /// Pushes `chunk:line: ` for the call at `level`, or an empty string if it has no line.
    pub fn push_location(&self, level: usize) -> Result<Str> {
        let mut text = Text::new(self.heap().allocator());
        self.append_location(level, &mut text)?;
        self.push_bytes(&text)
    }

    /// Raises the value on top of the stack; if that is a string, after the location of `level`.
    pub fn raise_from(&self, level: usize) -> Signal {
        let Some(message) = self.peek(0).as_string() else { return self.raise() };
        self.raise_composed(level, &|text| Ok(text.append(message.bytes())?))
    }

    /// Raises a message, after the location of the running function's caller.
    #[cold]
    #[inline(never)]
    pub fn fail(&self, message: &[Part<'_>]) -> Signal {
        self.raise_composed(1, &|text| Ok(Part::append_all(message, text)?))
    }

    #[inline(never)]
    fn raise_composed(&self, level: usize, compose: &dyn Fn(&mut Text) -> Result<()>) -> Signal {
        let push = || {
            let mut text = Text::new(self.heap().allocator());
            self.append_location(level, &mut text)?;
            compose(&mut text)?;
            self.push_bytes(&text)
        };
        if let Err(signal) = push() {
            return signal;
        }
        self.collect_if_due();
        self.raise()
    }

    /// Raises `bad argument #1 to 'f' (reason)`. C code may give any index as the number.
    #[cold]
    #[inline(never)]
    pub fn report_argument(&self, number: i64, reason: &[Part<'_>]) -> Signal {
        self.raise_composed(1, &|text| {
            self.append_culprit(number, text)?;
            [parts![" ("], reason, parts![")"]]
                .iter()
                .try_for_each(|parts| Ok(Part::append_all(parts, text)?))
        })
    }

    fn append_culprit(&self, mut number: i64, text: &mut Text) -> Result<()> {
        let Some(activation) = self.activation(0) else {
            return Ok(Part::append_all(parts!["bad argument #", number], text)?);
        };
        let name = activation.name();
        let extra = if COUNTS_EXTRA_ARGUMENTS { activation.extra_arguments().into() } else { 0 };
        let is_extra = COUNTS_EXTRA_ARGUMENTS && number <= extra;
        if !is_extra {
            number -= extra;
            if let Some(method) = name.filter(|name| name.kind == NameKind::Method) {
                number -= 1;
                if number == 0 {
                    return Ok(Part::append_all(
                        parts!["calling '", method.c_str(), "' on bad self"],
                        text,
                    )?);
                }
            }
        }
        let start = if is_extra { "bad extra argument #" } else { "bad argument #" };
        let [module, dot, name] = match name {
            Some(name) => *parts![name.c_str(), "", ""],
            None => self.global_name(activation.function())?.unwrap_or(*parts!["?", "", ""]),
        };
        Ok(Part::append_all(parts![start, number, " to '", module, dot, name, "'"], text)?)
    }

    /// Raises the error for an argument that is `found` where a value of another type was expected.
    #[cold]
    #[inline(never)]
    pub fn report_mismatch(&self, number: i64, found: Option<Value>, expected: &[u8]) -> Signal {
        let found = match found {
            None => Part::from("no value"),
            Some(value) => match self.heap().metamethod(value, Event::Name).as_string() {
                Some(name) => name.into(),
                None if value.kind() == Type::LightUserdata => "light userdata".into(),
                None => value.kind().name().into(),
            },
        };
        self.report_argument(number, parts![expected, " expected, got ", found])
    }

    /// Raises the error for an argument that is `found` where an integer was expected.
    #[cold]
    #[inline(never)]
    pub fn report_non_integer(&self, number: i64, found: Option<Value>) -> Signal {
        match found.and_then(Value::to_number) {
            Some(_) => self.report_argument(number, parts!["number has no integer representation"]),
            None => self.report_mismatch(number, found, b"number"),
        }
    }

    /// Raises the error for an argument that is `name`, which is none of the options.
    #[cold]
    #[inline(never)]
    pub fn report_option(&self, number: i64, name: &[u8]) -> Signal {
        self.report_argument(number, parts!["invalid option '", name, "'"])
    }

    /// Makes room for `count` more values, or raises `stack overflow (purpose)`.
    #[inline]
    pub fn require_room(&self, count: usize, purpose: &str) -> Result<()> {
        if self.reserve(count) {
            Ok(())
        } else {
            Err(self.fail(parts!["stack overflow (", purpose, ")"]))
        }
    }
}
