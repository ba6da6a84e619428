//! The instructions of the two `for` loops.

use super::Current;
use crate::heap::{Slot, Value};
use crate::number::{self, Number};
use crate::parts;
use crate::version::format::{
    FOR_VARIABLE_IS_CONTROL, GENERIC_FOR_CLOSING, GENERIC_FOR_CONTROL, GENERIC_FOR_VARIABLE,
};
use crate::vm::driver::resume_generally;
use crate::vm::{Flow, Result};

/// The registers of a prepared numeric loop, counted from `R[A]`.
pub(crate) mod numeric {
    use crate::version::format::{FOR_VARIABLE_IS_CONTROL, NUMERIC_FOR_VARIABLE};

    /// How many more passes an integer loop makes, or a float loop's limit.
    pub const BOUND: usize = if FOR_VARIABLE_IS_CONTROL { 0 } else { 1 };
    pub const STEP: usize = BOUND + 1;
    pub const CONTROL: usize = if FOR_VARIABLE_IS_CONTROL { NUMERIC_FOR_VARIABLE } else { 0 };
    pub const VARIABLE: usize = NUMERIC_FOR_VARIABLE;
}

/// A generic loop without a closing value has a nil there, whose payload is free. A loop over
/// `next` keeps in it the table position of the following entry, or this.
pub(crate) const UNKNOWN_POSITION: u64 = u64::MAX;

impl Slot {
    /// Sets the control value and the variable of the numeric loop that starts here.
    #[inline(always)]
    pub(crate) fn set_loop_variable(self, value: Value) {
        self.above(numeric::CONTROL).set(value);
        self.above(numeric::VARIABLE).set(value);
    }

    /// Prepares the integer loop that starts here, and tells whether it makes any pass.
    #[inline(always)]
    pub(crate) fn start_integer_loop(self, start: i64, limit: i64, step: i64) -> bool {
        let runs = if step > 0 { start <= limit } else { start >= limit };
        if runs {
            let distance = limit.abs_diff(start);
            let more =
                if step.unsigned_abs() <= 1 { distance } else { distance / step.unsigned_abs() };
            self.above(numeric::BOUND).set(Value::integer(more as i64));
            self.above(numeric::STEP).set(step.into());
            self.set_loop_variable(start.into());
        }
        runs
    }

    /// Steps the numeric loop that starts here, and tells whether it goes on.
    /// Whatever the registers hold, this writes only whole numbers to them.
    #[inline(always)]
    pub(crate) fn step_numeric_loop(self) -> bool {
        let (bound, control) = (self.above(numeric::BOUND), self.above(numeric::CONTROL));
        let step = self.above(numeric::STEP).get();
        if let Some(step) = step.as_integer() {
            let Some(more) = bound.bits().checked_sub(1) else { return false };
            bound.set(Value::integer(more as i64));
            self.set_loop_variable((control.bits() as i64).wrapping_add(step).into());
            return true;
        }
        let (step, limit) = (f64::from_bits(step.bits), f64::from_bits(bound.bits()));
        let next = f64::from_bits(control.bits()) + step;
        let goes_on = if step > 0.0 { next <= limit } else { limit <= next };
        if goes_on {
            self.set_loop_variable(next.into());
        }
        goes_on
    }

    /// Puts in their places the four values of the generic loop that starts here.
    #[inline(always)]
    pub(crate) fn start_iteration(self) {
        let (control, mut closing) = (self.above(2).get(), self.above(3).get());
        if closing.is_nil() {
            closing.bits = if control.is_nil() { 0 } else { UNKNOWN_POSITION };
        }
        self.above(GENERIC_FOR_CONTROL).set(control);
        self.above(GENERIC_FOR_CLOSING).set(closing);
    }

    /// Pushes the call of the iterator of the generic loop that starts here; gives its start.
    #[inline(always)]
    pub(crate) fn place_iterator_call(self) -> Slot {
        let function = self.above(GENERIC_FOR_VARIABLE);
        function.above(2).set(self.above(GENERIC_FOR_CONTROL).get());
        self.copy_to(function, 2);
        let closing = self.above(GENERIC_FOR_CLOSING);
        if closing.get().is_nil() {
            closing.set_bits(UNKNOWN_POSITION);
        }
        function
    }

    /// Tells whether the generic loop that starts here has been given values for another pass.
    #[inline(always)]
    pub(crate) fn step_iteration(self) -> bool {
        let variable = self.above(GENERIC_FOR_VARIABLE).get();
        if !FOR_VARIABLE_IS_CONTROL && !variable.is_nil() {
            self.above(GENERIC_FOR_CONTROL).set(variable);
        }
        !variable.is_nil()
    }
}

/// The limit of an integer loop as an integer, unless the loop cannot make a pass.
fn integer_limit(limit: Number, step: i64) -> Option<i64> {
    let Number::Float(limit) = limit else { return limit.to_integer() };
    let rounded =
        if step > 0 { number::floor_to_integer(limit) } else { number::ceil_to_integer(limit) };
    // Whatever is not above every integer counts as below them all, NaN included.
    let beyond =
        if limit > 0.0 { (step > 0).then_some(i64::MAX) } else { (step < 0).then_some(i64::MIN) };
    rounded.or(beyond)
}

impl Current<'_> {
    fn loop_number(self, offset: usize, what: &str) -> Result<Number> {
        let value = self.target().above(offset).get();
        value.to_number().ok_or_else(|| {
            let kind = self.state.type_name(value);
            self.state.runtime_error(parts![
                "bad 'for' ",
                what,
                " (number expected, got ",
                kind,
                ")"
            ])
        })
    }

    pub(super) fn prepare_numeric_loop(self) -> Result<Flow> {
        let first = self.target();
        let zero_step = || Err(self.state.runtime_error(parts!["'for' step is zero"]));
        let runs = match (first.get().as_integer(), first.above(2).get().as_integer()) {
            (Some(_), Some(0)) => return zero_step(),
            (Some(start), Some(step)) => integer_limit(self.loop_number(1, "limit")?, step)
                .is_some_and(|limit| first.start_integer_loop(start, limit, step)),
            _ => {
                let limit = self.loop_number(1, "limit")?.to_float();
                let step = self.loop_number(2, "step")?.to_float();
                let start = self.loop_number(0, "initial value")?.to_float();
                if step == 0.0 {
                    return zero_step();
                }
                first.above(numeric::BOUND).set(limit.into());
                first.above(numeric::STEP).set(step.into());
                first.set_loop_variable(start.into());
                let is_past = if step > 0.0 { limit < start } else { start < limit };
                !is_past
            }
        };
        if runs { self.next() } else { self.jump_from(self.pc) }
    }

    pub(super) fn step_numeric_loop(self) -> Result<Flow> {
        if self.target().step_numeric_loop() { self.jump_from(self.pc) } else { self.next() }
    }

    pub(super) fn prepare_iteration(self) -> Result<Flow> {
        self.target().start_iteration();
        self.state.mark_to_close(self.instruction.a() + GENERIC_FOR_CLOSING + 1)?;
        // The first call is part of this instruction, as far as hooks can tell.
        self.jump_from(self.pc)?;
        self.execute_again()
    }

    pub(super) fn call_iterator(self) -> Result<Flow> {
        let function = self.target().place_iterator_call();
        self.state.top.set(function.above(3));
        self.state.begin_call(function, resume_generally as *const (), 0)
    }

    pub(super) fn step_iteration(self) -> Result<Flow> {
        if self.target().step_iteration() { self.jump_from(self.pc) } else { self.next() }
    }
}
