//! Handlers that move values among registers, constants and upvalues, or make simple ones.

use super::{after_allocation, after_store, handler};
use crate::heap::{Gc, Slot, Tag, Upvalue, Value};

/// The upvalue numbered `index` of the function whose frame starts at `base`.
#[inline(always)]
pub(super) fn upvalue(base: Slot, index: u16) -> Gc<Upvalue> {
    // SAFETY: the index was verified.
    unsafe { base.closure_below().upvalue_unchecked(index.into()) }
}

handler! {
    /// `a = b`.
    Move(state, base, ip) {
        base.at(ip.a).set(base.at(ip.b).get());
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// `a` = the constant `x` with tag `c`.
    Load(state, base, ip) {
        base.at(ip.a).set(ip.constant(ip.c));
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// Like `Load`, and skips a step.
    LoadAndSkip(state, base, ip) {
        base.at(ip.a).set(ip.constant(ip.c));
        Next::run(state, base, ip.skip(2))
    }
}

handler! {
    /// The registers from `a` up to `b` become nil.
    LoadNil(state, base, ip) {
        base.at(ip.a).until(base.at(ip.b)).for_each(|slot| slot.set_tag(Tag::Nil));
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// `a` = upvalue `b`.
    GetUpvalue(state, base, ip) {
        base.at(ip.a).set(upvalue(base, ip.b).get());
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// Upvalue `b` = `a`.
    SetUpvalue(state, base, ip) {
        let (upvalue, value) = (upvalue(base, ip.b), base.at(ip.a).get());
        upvalue.location.get().set(value);
        after_store::<Next>(state, base, ip.next(), upvalue.erase(), value)
    }
}

handler! {
    /// `a = not b`.
    Not(state, base, ip) {
        base.at(ip.a).set_tag(Value::boolean(!base.at(ip.b).get().is_truthy()).tag());
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// `a` = the concatenation of `b` values from `a` on.
    Concatenate(state, base, ip) {
        #[inline(never)]
        fn join(state: &crate::vm::State, first: Slot, count: usize) -> Option<crate::heap::Str> {
            state.heap().join(first.values(count)).ok().flatten()
        }
        let first = base.at(ip.a);
        let Some(joined) = join(state, first, ip.b.into()) else {
            return super::metamethods::concatenate(state, base, ip);
        };
        first.set(joined.into());
        after_allocation::<Next>(state, base, ip, first.above(1), 1)
    }
}

handler! {
    /// `a` = a closure of the prototype at `x`.
    Closure(state, base, ip) {
        // SAFETY: lowering put the address of a child there, which the function keeps alive.
        let child = unsafe { Gc::from_raw(ip.x.get() as *mut _) };
        if state.make_closure(base, child, base.at(ip.a)).is_err() {
            ip.save(state);
            return state.outcome(Err(crate::vm::Signal::Memory));
        }
        after_allocation::<Next>(state, base, ip, base.at(ip.a).above(1), 1)
    }
}

handler! {
    /// Closes the upvalues from `a` up.
    Close(state, base, ip) {
        state.close_upvalues(base.at(ip.a));
        if state.has_variables_to_close(base.at(ip.a)) {
            return super::metamethods::close(state, base, ip);
        }
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// Makes `a` a to-be-closed variable.
    MarkToClose(state, base, ip) {
        ip.save(state);
        match state.mark_to_close(base.at(ip.a).since(base) + 1) {
            Ok(()) => Next::run(state, base, ip.next()),
            Err(signal) => state.outcome(Err(signal)),
        }
    }
}

handler! {
    /// Does nothing.
    Pass(state, base, ip) {
        Next::run(state, base, ip.next())
    }
}

handler! {
    /// `a = true`, where the operand of `catch` has left as many values as are wanted.
    Succeed(state, base, ip) {
        base.at(ip.a).set_tag(Tag::True);
        Next::run(state, base, ip.next())
    }
}
