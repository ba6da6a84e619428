//! The instructions that call, return, make closures and handle extra arguments.

use super::Current;
use crate::bytecode::Varargs;
use crate::heap::frame::flags;
use crate::heap::{Gc, LuaClosure, Proto, Slot, Table, Value};
use crate::memory::OutOfMemory;
use crate::parts;
use crate::vm::driver::resume_generally;
use crate::vm::{Flow, HookEvent, Result, State};

impl State {
    /// A closure of `child`, made by the frame at `base`. It is stored in `target` too.
    #[inline(always)]
    pub(crate) fn make_closure(
        &self,
        base: Slot,
        child: Gc<Proto>,
        target: Slot,
    ) -> std::result::Result<Gc<LuaClosure>, OutOfMemory> {
        let closure = self.heap().new_lua_closure(child)?;
        target.set(closure.into());
        for (index, source) in child.function.upvalues.iter().enumerate() {
            let upvalue = if source.in_stack {
                // A closure that stays incomplete must not be seen.
                self.capture(base.above(source.index.into()))
                    .inspect_err(|_| target.set(Value::NIL))?
            } else {
                // SAFETY: the index was verified against the enclosing function's upvalues.
                unsafe { base.closure_below().upvalue_unchecked(source.index.into()) }
            };
            closure.bind(self.heap(), index, upvalue);
        }
        Ok(closure)
    }

    /// Sets aside the extra arguments of the current frame, which end at the top, by moving the
    /// function and its parameters above them. There must be room for the frame there.
    #[inline(always)]
    pub(crate) fn hide_varargs(&self, parameters: usize) -> Slot {
        let (frame, top) = (self.frame(), self.top.get());
        let old_base = frame.base.get();
        old_base.below(1).copy_to(top, parameters + 1);
        old_base.until(old_base.above(parameters)).for_each(|slot| slot.set(Value::NIL));
        frame.extent.set((top.since(old_base) - parameters) as u32);
        frame.base.set(top.above(1));
        if crate::version::format::HAS_NAMED_VARARGS {
            top.above(1 + parameters).set(Value::NIL);
        }
        top.above(1)
    }

    /// The current frame's hidden arguments.
    #[inline(always)]
    pub(crate) fn varargs<'a>(&self) -> &'a [Value] {
        let count = self.frame().extent.get() as usize;
        self.base().below(count + 1).values(count)
    }

    /// What the table of the current frame's hidden arguments would have for `key`.
    #[inline]
    pub(crate) fn vararg(&self, key: Value) -> Value {
        let arguments = self.varargs();
        if key.as_string().is_some_and(|name| name.bytes() == b"n") {
            return Value::integer(arguments.len() as i64);
        }
        let number = key.as_number().and_then(|number| number.to_integer());
        number.and_then(|number| arguments.get((number as usize).wrapping_sub(1))).copied().into()
    }

    /// Gives the current frame over to the Lua function at `function`, for which there is room.
    /// The arguments end at the top; `home` is where the frame's results are due.
    #[inline(always)]
    pub(crate) fn replace_call(&self, home: Slot, function: Slot, chain: u16) {
        let (frame, count) = (self.frame(), self.top.get().since(function));
        function.copy_to(home, count);
        self.top.set(home.above(count));
        frame.base.set(home.above(1));
        frame.flags.set(frame.flags.get() & (flags::ENTRY | flags::COUNTED) | flags::TAIL | chain);
        frame.extent.set(0);
        self.pad_arguments(home.above(1), frame.running_proto().function.parameter_count);
    }
}

impl Current<'_> {
    /// Makes the top the end of a call's arguments, and gives the slot of its function.
    fn gather_call(self) -> Slot {
        let arguments = self.count_from(self.target().above(1), self.instruction.b());
        self.state.top.set(self.target().above(1 + arguments));
        self.target()
    }

    pub(super) fn call(self) -> Result<Flow> {
        self.state.begin_call(self.gather_call(), resume_generally as *const (), 0)
    }

    pub(super) fn tail_call(self) -> Result<Flow> {
        let state = self.state;
        state.close_upvalues(self.base);
        if state.has_variables_to_close(self.base) {
            // Only a damaged chunk does this. The `Return` that follows closes them.
            return self.call();
        }
        let (function, chain) = state.make_callable(self.gather_call())?;
        let Some(closure) = function.get().as_lua_closure() else {
            // A native function runs above this frame, and the next instruction returns its results.
            return state.call_native(function, resume_generally as *const (), chain);
        };
        let function = state.make_room(function, closure.proto.function.frame_size.into())?;
        state.replace_call(state.frame().home(self.proto), function, chain);
        Ok(Flow::Enter)
    }

    /// Closes the upvalues from `level` up, and starts to close the newest variable there, if any.
    /// The values from `R[A]` up to `end` are kept, and their end is the top when it comes back.
    pub(super) fn close(self, level: Slot, end: Slot) -> Option<Result<Flow>> {
        let state = self.state;
        state.close_upvalues(level);
        state.has_variables_to_close(level).then(|| {
            state.frame().context.set(end.max(self.target()).since(self.target()) as isize);
            state.top.set(end.max(state.frame().limit()));
            state.begin_closing()
        })
    }

    pub(super) fn return_values(self, count: usize) -> Result<Flow> {
        let (state, end) = (self.state, self.target().above(count));
        if self.instruction.op() == crate::bytecode::Op::Return
            && let Some(closing) = self.close(self.base, end)
        {
            return closing;
        }
        if state.is_hooked() {
            state.top.set(end);
            state.call_hook_on_return(self.target(), count)?;
        }
        let first = state.base().above(self.instruction.a());
        Ok(state.end_call(state.frame().home(self.proto), first, count))
    }

    pub(super) fn prepare_varargs(self) -> Result<Flow> {
        let (state, function) = (self.state, &self.proto.function);
        let parameters = usize::from(function.parameter_count);
        if function.varargs == Varargs::Hidden {
            state.ensure(usize::from(function.frame_size) + 1)?;
            state.top.set(state.hide_varargs(parameters).above(parameters));
        } else {
            self.pack_varargs(parameters)?;
        }
        self.next()?;
        if state.is_hooked() {
            let is_tail = state.frame().has(flags::TAIL);
            state.call_hook_on_entry(
                if is_tail { HookEvent::TailCall } else { HookEvent::Call },
                parameters,
            )?;
            // The next instruction counts as the start of a line.
            state.hooks.last_pc.set(1);
        }
        Ok(Flow::Run)
    }

    fn pack_varargs(self, parameters: usize) -> Result<()> {
        let (state, heap) = (self.state, self.state.heap());
        let count = state.count() - parameters;
        let table = state.construct(count, 1)?;
        for index in 0..count {
            table.set_item(heap, index, self.register(parameters + index).get());
        }
        self.register(parameters).set(table.into());
        state.top.set(self.register(parameters + 1));
        state.stored(table.set_field(
            heap,
            heap.byte_string(b'n')?,
            Value::integer(count as i64),
        ))?;
        state.collect_if_due();
        Ok(())
    }

    /// The table that stands for the extra arguments, and how many it says that it has.
    fn vararg_table(self) -> Result<(Gc<Table>, usize)> {
        let name = self.state.heap().byte_string(b'n')?;
        let table = self.register(self.instruction.b()).get().as_table();
        let count = table.and_then(|table| table.get_short(name).as_integer());
        let count = count.filter(|count| (0..=i64::from(i32::MAX / 2)).contains(count));
        (table.zip(count.map(|count| count as usize)))
            .ok_or_else(|| self.state.runtime_error(parts!["vararg table has no proper 'n'"]))
    }

    pub(super) fn copy_varargs(self) -> Result<Flow> {
        let state = self.state;
        let table = if self.instruction.k() { Some(self.vararg_table()?) } else { None };
        let available = table.map_or(state.varargs().len(), |(_, count)| count);
        let count = match self.instruction.c().checked_sub(1) {
            Some(wanted) => available.min(wanted),
            None => {
                state.top.set(state.frame().limit());
                state.ensure(available)?;
                available
            }
        };
        let first = state.base().above(self.instruction.a());
        for index in 0..count {
            first.above(index).set(match table {
                Some((table, _)) => table.get_integer(state.heap(), index as i64 + 1),
                None => state.varargs()[index],
            });
        }
        self.adjust(first, count, self.instruction.c());
        self.next()
    }
}
