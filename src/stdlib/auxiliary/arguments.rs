//! The arguments of a native function, numbered from 1. An optional one may be absent or nil.

use crate::heap::{Gc, Str, Table, Type, Value};
use crate::number::NumberText;
use crate::parts;
use crate::vm::{Result, Signal, State};

impl State {
    #[cold]
    #[inline(never)]
    pub fn bad_argument(&self, number: usize, reason: &str) -> Signal {
        self.report_argument(number as i64, parts![reason])
    }

    #[cold]
    #[inline(never)]
    pub fn wrong_type(&self, number: usize, expected: &str) -> Signal {
        self.report_mismatch(number as i64, self.argument(number), expected.as_bytes())
    }

    /// Raises [`State::bad_argument`] unless `condition` holds.
    #[inline(always)]
    pub fn check(&self, condition: bool, number: usize, reason: &str) -> Result<()> {
        if condition { Ok(()) } else { Err(self.bad_argument(number, reason)) }
    }

    #[inline(always)]
    pub fn check_any(&self, number: usize) -> Result<Value> {
        self.argument(number).ok_or_else(|| self.bad_argument(number, "value expected"))
    }

    #[inline(always)]
    pub fn check_table(&self, number: usize) -> Result<Gc<Table>> {
        self.get(number).as_table().ok_or_else(|| self.wrong_type(number, "table"))
    }

    #[inline(always)]
    pub fn check_function(&self, number: usize) -> Result<Value> {
        let value = self.get(number);
        if value.is_function() { Ok(value) } else { Err(self.wrong_type(number, "function")) }
    }

    /// A table, or `None` for an explicit nil.
    #[inline]
    pub fn check_table_or_nil(&self, number: usize) -> Result<Option<Gc<Table>>> {
        match self.argument(number) {
            Some(value) if matches!(value.kind(), Type::Nil | Type::Table) => Ok(value.as_table()),
            _ => Err(self.wrong_type(number, "nil or table")),
        }
    }

    #[inline(always)]
    pub fn check_integer(&self, number: usize) -> Result<i64> {
        self.get(number).as_integer().map_or_else(|| self.convert_to_integer(number), Ok)
    }

    #[inline(never)]
    fn convert_to_integer(&self, number: usize) -> Result<i64> {
        let found = self.argument(number);
        found
            .and_then(Value::to_integer)
            .ok_or_else(|| self.report_non_integer(number as i64, found))
    }

    #[inline(always)]
    pub fn integer_or(&self, number: usize, default: i64) -> Result<i64> {
        if self.get(number).is_nil() { Ok(default) } else { self.check_integer(number) }
    }

    /// An integer cut to the width of C's `int`, as the reference's libraries take counts and levels.
    pub fn int_or(&self, number: usize, default: i32) -> Result<i32> {
        self.integer_or(number, default.into()).map(|integer| integer as i32)
    }

    #[inline(never)]
    pub fn check_float(&self, number: usize) -> Result<f64> {
        self.get(number).to_float().ok_or_else(|| self.wrong_type(number, "number"))
    }

    /// The string, or the text of the number, that is numbered `number`. The text takes its place.
    #[inline]
    pub fn coerce_to_string(&self, number: usize) -> Result<Option<Str>> {
        let value = self.get(number);
        let Some(numeric) = value.as_number() else { return Ok(value.as_string()) };
        let string = self.heap().string(&NumberText::new(numeric))?;
        self.set(number, string);
        Ok(Some(string))
    }

    #[inline(always)]
    pub fn check_string(&self, number: usize) -> Result<Str> {
        self.get(number).as_string().map_or_else(|| self.convert_to_string(number), Ok)
    }

    #[inline(never)]
    fn convert_to_string(&self, number: usize) -> Result<Str> {
        self.coerce_to_string(number)?.ok_or_else(|| self.wrong_type(number, "string"))
    }

    #[inline(always)]
    pub fn check_bytes<'a>(&self, number: usize) -> Result<&'a [u8]> {
        self.check_string(number).map(Str::bytes)
    }

    #[inline]
    pub fn optional_string(&self, number: usize) -> Result<Option<Str>> {
        if self.get(number).is_nil() { Ok(None) } else { self.check_string(number).map(Some) }
    }

    /// What goes with the name that the argument gives, or with `default` if it gives none.
    pub fn check_option<T: Copy>(
        &self,
        number: usize,
        default: Option<&str>,
        options: &[(&str, T)],
    ) -> Result<T> {
        let name = self.option_name(number, default)?;
        let found = options.iter().find(|(option, _)| option.as_bytes() == name);
        found.map(|&(_, meaning)| meaning).ok_or_else(|| self.report_option(number as i64, name))
    }

    #[inline(never)]
    fn option_name<'a>(&self, number: usize, default: Option<&'a str>) -> Result<&'a [u8]> {
        Ok(match default.filter(|_| self.get(number).is_nil()) {
            Some(default) => default.as_bytes(),
            None => self.check_string(number)?.c_str().to_bytes(),
        })
    }
}
