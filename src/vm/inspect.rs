//! Looking at calls in progress and at functions, for the debug interface and for messages.

use super::State;
use super::driver::resume_generally;
use crate::bytecode::{Function, Name, NameKind, Namer, Resolver, ShortSource, Spelling, Varargs};
use crate::heap::frame::flags;
use crate::heap::{Frame, Gc, Proto, Slot, Str, Value};
use std::ffi::{CStr, c_void};

/// Follows the handles of functions that are in a heap.
pub struct HeapResolver;

impl Resolver for HeapResolver {
    type Text = Str;
    type Child = Gc<Proto>;

    fn text(&self, text: Str) -> &[u8] {
        text.bytes()
    }

    fn child(&self, child: Gc<Proto>) -> &Function<Str, Gc<Proto>> {
        &child.get_ref().function
    }
}

impl Name<Str> {
    /// The spelling, for as long as the function it is from lives.
    pub fn c_str<'a>(&self) -> &'a CStr {
        match self.spelling {
            Spelling::Text(text) => text.c_str(),
            Spelling::Fixed(word) => word,
        }
    }
}

impl Frame {
    /// The name of the function that this frame is calling.
    pub(super) fn callee_name(&self) -> Option<Name<Str>> {
        if self.has(flags::IN_HOOK) {
            Some(Name { kind: NameKind::Hook, spelling: Spelling::Fixed(c"?") })
        } else if self.has(flags::FINALIZING) {
            Some(Name { kind: NameKind::Metamethod, spelling: Spelling::Fixed(c"__gc") })
        } else {
            let proto = self.proto().filter(|_| !self.has(flags::RECOVERING))?;
            Namer::new(&HeapResolver, &proto.function).callee(self.pc(proto))
        }
    }
}

/// A call in progress.
#[derive(Clone, Copy)]
pub struct Activation<'a> {
    state: &'a State,
    index: usize,
}

impl State {
    /// The call `level` calls below the current one.
    pub fn activation(&self, level: usize) -> Option<Activation<'_>> {
        self.activation_numbered(self.frame_index().checked_sub(level)?)
    }

    /// The call with this [`Activation::number`].
    pub fn activation_numbered(&self, index: usize) -> Option<Activation<'_>> {
        (1..=self.frame_index()).contains(&index).then_some(Activation { state: self, index })
    }

    /// How many calls are in progress.
    pub fn call_count(&self) -> usize {
        self.frame_index()
    }

    /// The name and value of a function's upvalue, numbered from 1.
    pub fn upvalue_of<'a>(&self, function: Value, number: usize) -> Option<(&'a CStr, Value)> {
        let index = number.checked_sub(1)?;
        if let Some(closure) = function.as_native_closure() {
            return Some((c"", closure.upvalue(index)?));
        }
        let closure = function.as_lua_closure()?;
        let name = closure.proto.function.upvalues.get(index)?.name;
        Some((name.map_or(c"(no name)", Str::c_str), closure.upvalue(index)?.get()))
    }

    /// Sets a function's upvalue, numbered from 1, and gives its name.
    pub fn set_upvalue_of<'a>(
        &self,
        function: Value,
        number: usize,
        value: Value,
    ) -> Option<&'a CStr> {
        let (name, _) = self.upvalue_of(function, number)?;
        match function.as_native_closure() {
            Some(closure) => closure.set_upvalue(self.heap(), number - 1, value),
            None => function.as_lua_closure()?.upvalue(number - 1)?.set(self.heap(), value),
        }
        Some(name)
    }

    /// An address that identifies a function's upvalue, numbered from 1.
    pub fn upvalue_id(&self, function: Value, number: usize) -> Option<*mut c_void> {
        let index = number.checked_sub(1)?;
        match function.as_native_closure() {
            Some(closure) => Some(closure.upvalue_cells().get(index)?.as_ptr().cast()),
            None => Some(function.as_lua_closure()?.upvalue(index)?.as_ptr().cast()),
        }
    }

    /// Makes an upvalue of one Lua function be that of another, if both exist. They count from 1.
    pub fn join_upvalues(
        &self,
        target: Value,
        number: usize,
        source: Value,
        source_number: usize,
    ) -> Option<()> {
        let upvalue = source.as_lua_closure()?.upvalue(source_number.checked_sub(1)?)?;
        self.upvalue_id(target, number)?;
        target.as_lua_closure()?.bind(self.heap(), number - 1, upvalue);
        Some(())
    }
}

impl Activation<'_> {
    fn frame<'a>(self) -> &'a Frame {
        &self.state.frames()[self.index]
    }

    /// Identifies the call for as long as it lasts. It is what `lua_Debug` keeps in `i_ci`.
    pub fn number(self) -> usize {
        self.index
    }

    pub fn function(self) -> Value {
        self.frame().function()
    }

    pub fn is_lua(self) -> bool {
        self.frame().is_lua()
    }

    /// The chunk name of a Lua function, as messages show it, unless it was stripped.
    pub fn short_source(self) -> Option<ShortSource> {
        Some(ShortSource::new(self.frame().proto()?.function.source?.bytes()))
    }

    /// The line that a Lua function is at, unless it was stripped.
    pub fn current_line(self) -> Option<u32> {
        let proto = self.frame().proto()?;
        proto.function.line_at(self.frame().pc(proto))
    }

    pub fn is_tail_call(self) -> bool {
        self.frame().has(flags::TAIL)
    }

    /// How many of the arguments were added by `__call` metamethods.
    pub fn extra_arguments(self) -> u8 {
        (self.frame().flags.get() >> flags::CALL_CHAIN_SHIFT) as u8
    }

    /// In a call or return hook: the number of the first value passed, and how many there are.
    pub fn transfer(self) -> (u32, u32) {
        if self.frame().has(flags::IN_HOOK) { self.state.hooks.transfer.get() } else { (0, 0) }
    }

    /// What the caller calls the function.
    pub fn name(self) -> Option<Name<Str>> {
        if self.is_tail_call() { None } else { self.state.frames()[self.index - 1].callee_name() }
    }

    fn find_local<'a>(self, number: isize) -> Option<(&'a CStr, Slot)> {
        let (frame, proto) = (self.frame(), self.frame().proto());
        let base = frame.base.get();
        if number < 0 {
            proto.filter(|proto| proto.function.varargs == Varargs::Hidden)?;
            let after = (frame.extent.get() as usize).checked_sub(number.unsigned_abs())?;
            return Some((c"(vararg)", base.below(after + 2)));
        }
        let register = (number as usize).checked_sub(1)?;
        let name = proto.and_then(|proto| proto.function.local_name(register, frame.pc(proto)));
        let next = self.state.frames().get(self.index + 1);
        let end = next.map_or(self.state.top.get(), |next| next.base.get().below(1));
        let temporary = if frame.is_lua() { c"(temporary)" } else { c"(C temporary)" };
        let name = name.map(Str::c_str).or((register < end.since(base)).then_some(temporary))?;
        Some((name, base.above(register)))
    }

    /// The name and value of a local, numbered from 1; extra arguments count down from -1.
    pub fn local<'a>(self, number: isize) -> Option<(&'a CStr, Value)> {
        self.find_local(number).map(|(name, slot)| (name, slot.get()))
    }

    /// Sets a local, and gives its name.
    pub fn set_local<'a>(self, number: isize, value: Value) -> Option<&'a CStr> {
        let (name, slot) = self.find_local(number)?;
        slot.set(value);
        // Compiled code that waits for a call may have counted on the old value.
        if let Some(callee) = self.state.frames().get(self.index + 1) {
            callee.resume.set(resume_generally as *const ());
        }
        Some(name)
    }
}
