//! Handlers for the two `for` loops, and the counting that finds hot ones.

use super::{Dispatch, Ip, calls, decline, handler, loop_back};
use crate::heap::{Event, Slot, Tag, Value};
use crate::version::format::{GENERIC_FOR_CLOSING, GENERIC_FOR_CONTROL, GENERIC_FOR_VARIABLE};
use crate::vm::general::UNKNOWN_POSITION;
use crate::vm::{Flow, Intrinsic, State};

handler! {
    /// Counts down `d` before the handler of a loop, and tells the accelerator when it is hot.
    Counted(state, base, ip) {
        #[cold]
        #[inline(never)]
        extern "C" fn report(state: &State, _base: Slot, ip: Ip) -> Flow {
            let proto = state.frame().running_proto();
            let pc = (ip.address() - proto.steps.get() as usize) / size_of::<crate::heap::Step>();
            ip.save(state);
            ip.handler.set(super::plain_handler(proto, pc));
            if let Some(accelerator) = state.global().accelerator.get() {
                (accelerator.on_hot)(state, proto, pc);
            }
            Flow::Run
        }
        let Some(left) = ip.d.get().checked_sub(1) else { return report(state, base, ip) };
        ip.d.set(left);
        Next::run(state, base, ip)
    }
}

handler! {
    /// Starts the numeric loop at `a`, or goes `x` bytes on if it makes no pass.
    ForPrepare(state, base, ip) {
        let first = base.at(ip.a);
        let integer = |offset| first.above(offset).get().as_integer();
        let (Some(start), Some(limit), Some(step @ (..=-1 | 1..))) =
            (integer(0), integer(1), integer(2))
        else {
            return decline(state, base, ip);
        };
        if first.start_integer_loop(start, limit, step) {
            Next::run(state, base, ip.next())
        } else {
            Dispatch::run(state, base, ip.target())
        }
    }
}

handler! {
    /// Steps the numeric loop at `a`, and goes `x` bytes, backwards, for another pass.
    ForLoop(state, base, ip) {
        if base.at(ip.a).step_numeric_loop() {
            loop_back(state, base, ip, ip.target())
        } else {
            Next::run(state, base, ip.next())
        }
    }
}

handler! {
    /// Starts the generic loop at `a`, and goes `x` bytes on.
    IteratePrepare(state, base, ip) {
        if base.at(ip.a).above(3).get().is_truthy() {
            return decline(state, base, ip);
        }
        base.at(ip.a).start_iteration();
        Next::run(state, base, ip.target())
    }
}

handler! {
    /// Goes `x` bytes, backwards, if the generic loop at `a` has values for another pass.
    IterateLoop(state, base, ip) {
        if base.at(ip.a).step_iteration() {
            loop_back(state, base, ip, ip.target())
        } else {
            Next::run(state, base, ip.next())
        }
    }
}

handler! {
    /// Gets `c - 1` values from the iterator of the generic loop at `a`. Over `next` and `ipairs`
    /// it makes no call, and does the work of the following step too.
    IterateCall(state, base, ip) {
        let first = base.at(ip.a);
        let intrinsic = first.get().as_builtin().map(|builtin| builtin.intrinsic);
        let (Some(intrinsic), Some(table), ..=3) =
            (intrinsic, first.above(1).get().as_table(), ip.c)
        else {
            return call_iterator(state, base, ip);
        };
        let (control, closing) =
            (first.above(GENERIC_FOR_CONTROL), first.above(GENERIC_FOR_CLOSING));
        let pair = match (intrinsic, control.get().as_integer()) {
            (Intrinsic::IpairsStep, Some(index)) => match table.array().get(index as usize) {
                Some(value) if !value.is_nil() => Some((Value::integer(index + 1), value)),
                Some(_) if table.lacks(Event::Index) => None,
                None if table.lacks(Event::Index) && !table.shape().is_dictionary() => None,
                _ => return call_iterator(state, base, ip),
            },
            (Intrinsic::Next, _)
                if closing.tag() == Tag::Nil && closing.bits() != UNKNOWN_POSITION =>
            {
                table.entry_from(closing.bits() as usize).map(|(key, value, next)| {
                    closing.set_bits(next as u64);
                    (key, value)
                })
            }
            _ => return call_iterator(state, base, ip),
        };
        let Some((key, value)) = pair else { return Next::run(state, base, ip.skip(2)) };
        control.set(key);
        first.above(GENERIC_FOR_VARIABLE).set(key);
        // Even with one variable this is within the frame, which has room for the call.
        first.above(GENERIC_FOR_VARIABLE + 1).set(value);
        loop_back(state, base, ip, ip.next().target())
    }
}

#[inline(never)]
extern "C" fn call_iterator(state: &State, base: Slot, ip: Ip) -> Flow {
    let function = base.at(ip.a).place_iterator_call();
    calls::call(state, base, ip, function, function.above(3))
}
