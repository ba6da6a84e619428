//! To-be-closed variables.

use super::driver::Flow;
use super::{Result, State};
use crate::heap::{Event, Slot, Value};
use crate::memory::Buffer;
use crate::parts;
use crate::version::runtime::CLOSE_ALWAYS_GETS_ERROR;

impl State {
    fn with_earlier_variables<T>(&self, work: impl FnOnce(&mut Buffer<u32>) -> T) -> T {
        // SAFETY: only this function touches the buffer of a live thread, and it does not nest.
        work(unsafe { &mut *self.earlier_to_close.get() })
    }

    /// Makes the value numbered `number` a to-be-closed variable. It must be above all others.
    #[inline(never)]
    pub fn mark_to_close(&self, number: usize) -> Result<()> {
        let slot = self.base().above(number - 1);
        if !slot.get().is_truthy() {
            return Ok(());
        } else if self.heap().metamethod(slot.get(), Event::Close).is_nil() {
            self.cover_registers();
            let name = self.activation(0).and_then(|frame| frame.local(number as isize));
            let name = name.map_or(c"?", |(name, _)| name);
            return Err(self.runtime_error(parts![
                "variable '",
                name,
                "' got a non-closable value"
            ]));
        } else if self.has_variables_to_close(slot) {
            return Err(self.runtime_error(parts!["to-be-closed variable is below another"]));
        }
        // Room is made a step ahead, so that a variable is closed even if that fails.
        let previous = self.last_to_close.replace(self.place_of(slot));
        self.with_earlier_variables(|earlier| {
            if previous != 0 {
                earlier.push(previous)?;
            }
            Ok(earlier.reserve(1)?)
        })
    }

    /// Whether any to-be-closed variable is at `level` or above.
    #[inline(always)]
    pub(crate) fn has_variables_to_close(&self, level: Slot) -> bool {
        self.slot_at(self.last_to_close.get()) >= level
    }

    /// Takes the newest variable off the list, and gives its value.
    #[inline(always)]
    pub(super) fn unlist_variable(&self) -> Value {
        let next = self.with_earlier_variables(Buffer::pop).unwrap_or(0);
        self.slot_at(self.last_to_close.replace(next)).get()
    }

    /// Unlists the newest variable, pushes the call that closes it, and gives that call's start.
    pub(super) fn prepare_close(&self, error: Option<Value>) -> Slot {
        let value = self.unlist_variable();
        let function = self.top.get();
        self.push(self.heap().metamethod(value, Event::Close));
        self.push(value);
        if error.is_some() || CLOSE_ALWAYS_GETS_ERROR {
            self.push(error.unwrap_or(Value::NIL));
        }
        function
    }

    /// Likewise for the error on top, which moves down to just above the variable.
    pub(super) fn prepare_close_after_error(&self) -> Slot {
        let error = self.peek(0);
        self.top.set(self.slot_at(self.last_to_close.get() + 1));
        self.push(error);
        self.prepare_close(Some(error))
    }

    /// Starts to close the newest variable, whose scope ends normally.
    #[inline(never)]
    pub(crate) fn begin_closing(&self) -> Result<Flow> {
        self.begin_counted_call(self.prepare_close(None))
    }

    /// Closes the to-be-closed values from the one numbered `number` up, without yielding.
    #[inline]
    pub fn close_from(&self, number: usize) -> Result<()> {
        while self.has_variables_to_close(self.base().above(number - 1)) {
            let function = self.prepare_close(None);
            self.call(self.top.get().since(function) - 1, Some(0))?;
        }
        Ok(())
    }
}
