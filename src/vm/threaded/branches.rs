//! Handlers for tests and jumps.
//!
//! A test goes `x` bytes on if its answer is `WHEN`, and otherwise skips the jump that follows it.
//! Where that jump leads backwards, `x` leads to the jump, which polls.

use super::{Dispatch, Handler, Ip, decline, handler, loop_back};
use crate::heap::{Event, Slot, Tag, Value};
use crate::vm::{Flow, State};

/// The relations of order, with the register as the left operand.
pub(super) mod relation {
    pub const LESS: u8 = 0;
    pub const LESS_EQUAL: u8 = 1;
    pub const GREATER: u8 = 2;
    pub const GREATER_EQUAL: u8 = 3;
}

/// Stops the compiler from merging this path's jump with another's, or from turning the choice
/// between them into a conditional move. Apart, each is predicted by itself.
#[inline(always)]
pub(super) fn keep_apart() {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: it is no instruction at all.
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

#[inline(always)]
fn branch<Next: Handler>(
    state: &State,
    base: Slot,
    ip: Ip,
    jumps: bool,
    target: impl FnOnce() -> Ip,
) -> Flow {
    if jumps {
        let target = target();
        keep_apart();
        Dispatch::run(state, base, target)
    } else {
        Next::run(state, base, ip.skip(2))
    }
}

#[inline(always)]
fn holds<const RELATION: u8, T: PartialOrd>(left: T, right: T) -> bool {
    match RELATION {
        relation::LESS => left < right,
        relation::LESS_EQUAL => left <= right,
        relation::GREATER => left > right,
        _ => left >= right,
    }
}

handler! {
    /// Goes `x` bytes forwards.
    Jump(state, base, ip) {
        Next::run(state, base, ip.target())
    }
}

handler! {
    /// Goes `x` bytes, backwards.
    JumpBack(state, base, ip) {
        loop_back(state, base, ip, ip.target())
    }
}

handler! {
    /// Tests the truth of `a`.
    Test<const WHEN: bool>(state, base, ip) {
        branch::<Next>(state, base, ip, base.at(ip.a).get().is_truthy() == WHEN, || ip.target())
    }
}

handler! {
    /// Tests the truth of `b`, and copies it to `a` if it jumps.
    TestSet<const WHEN: bool>(state, base, ip) {
        let value = base.at(ip.b).get();
        branch::<Next>(state, base, ip, value.is_truthy() == WHEN, || {
            base.at(ip.a).set(value);
            ip.target()
        })
    }
}

handler! {
    /// Tests `a RELATION b`.
    Order<const RELATION: u8, const WHEN: bool>(state, base, ip) {
        let (left, right) = (base.at(ip.a).get(), base.at(ip.b).get());
        if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
            branch::<Next>(state, base, ip, holds::<RELATION, _>(left, right) == WHEN, || {
                ip.target()
            })
        } else if let (Some(left), Some(right)) = (left.as_float(), right.as_float()) {
            branch::<Next>(state, base, ip, holds::<RELATION, _>(left, right) == WHEN, || {
                ip.target()
            })
        } else {
            order_of_others::<RELATION, WHEN>(state, base, ip)
        }
    }
}

#[inline(never)]
extern "C" fn order_of_others<const RELATION: u8, const WHEN: bool>(
    state: &State,
    base: Slot,
    ip: Ip,
) -> Flow {
    match crate::vm::operators::raw_order(
        base.at(ip.a).get(),
        base.at(ip.b).get(),
        RELATION == relation::LESS_EQUAL,
    ) {
        Some(truth) => branch::<Dispatch>(state, base, ip, truth == WHEN, || ip.target()),
        None => {
            let event = if RELATION == relation::LESS { Event::Less } else { Event::LessEqual };
            super::metamethods::compare::<WHEN>(state, base, ip, event)
        }
    }
}

handler! {
    /// Tests `a RELATION` the small integer `b`.
    OrderImmediate<const RELATION: u8, const WHEN: bool>(state, base, ip) {
        let (left, right) = (base.at(ip.a).get(), ip.b as i16);
        if let Some(left) = left.as_integer() {
            branch::<Next>(
                state,
                base,
                ip,
                holds::<RELATION, _>(left, right.into()) == WHEN,
                || ip.target(),
            )
        } else if let Some(left) = left.as_float() {
            branch::<Next>(
                state,
                base,
                ip,
                holds::<RELATION, _>(left, right.into()) == WHEN,
                || ip.target(),
            )
        } else {
            decline(state, base, ip)
        }
    }
}

handler! {
    /// Tests `a == b`.
    Equal<const WHEN: bool>(state, base, ip) {
        let (left, right) = (base.at(ip.a).get(), base.at(ip.b).get());
        let is_by_content = |value: Value| matches!(value.tag(), Tag::Float | Tag::LongString);
        let are_equal = if is_by_content(left) || is_by_content(right) {
            return equal_by_content::<WHEN>(state, base, ip);
        } else if left.tag() != right.tag() {
            false
        } else if left.bits == right.bits || !left.tag().has_payload() {
            true
        } else {
            let may_ask = |value: Value| {
                let metatable = value.as_finalizable().and_then(|object| object.metatable.get());
                metatable.is_some_and(|metatable| metatable.may_have(Event::Equal))
            };
            if may_ask(left) || may_ask(right) {
                return super::metamethods::compare::<WHEN>(state, base, ip, Event::Equal);
            }
            false
        };
        branch::<Next>(state, base, ip, are_equal == WHEN, || ip.target())
    }
}

#[inline(never)]
extern "C" fn equal_by_content<const WHEN: bool>(state: &State, base: Slot, ip: Ip) -> Flow {
    let are_equal = base.at(ip.a).get().raw_equals(base.at(ip.b).get());
    branch::<Dispatch>(state, base, ip, are_equal == WHEN, || ip.target())
}

handler! {
    /// Tests whether `a` is the small integer `b`.
    EqualImmediate<const WHEN: bool>(state, base, ip) {
        let (left, right) = (base.at(ip.a).get(), ip.b as i16);
        let are_equal = match left.as_integer() {
            Some(left) => left == right.into(),
            None => left.as_float() == Some(right.into()),
        };
        branch::<Next>(state, base, ip, are_equal == WHEN, || ip.target())
    }
}

handler! {
    /// Tests whether `a` has the tag `b`, that of nil or of a boolean.
    EqualTag<const WHEN: bool>(state, base, ip) {
        branch::<Next>(state, base, ip, (base.at(ip.a).tag() as u8 == ip.b as u8) == WHEN, || {
            ip.target()
        })
    }
}

handler! {
    /// Tests whether `a` is the constant `x` with tag `d`, a number or a short string.
    /// The distance of the jump is in `b` and `c`.
    EqualConstant<const WHEN: bool>(state, base, ip) {
        let (left, right) = (base.at(ip.a).get(), ip.constant(ip.d.get()));
        let are_equal = match (left.tag(), right.tag()) {
            (Tag::Float, Tag::Float) => left.as_float() == right.as_float(),
            (one, other) if one == other => left.bits == right.bits,
            // A float can equal an integer, and an external string a short one.
            (Tag::Float | Tag::LongString, _) | (Tag::Integer, Tag::Float) => {
                return equal_across_tags::<WHEN>(state, base, ip);
            }
            _ => false,
        };
        branch::<Next>(state, base, ip, are_equal == WHEN, || far_target(ip))
    }
}

#[inline(always)]
fn far_target(ip: Ip) -> Ip {
    ip.offset((u32::from(ip.b) | u32::from(ip.c) << 16) as i32 as isize)
}

#[inline(never)]
extern "C" fn equal_across_tags<const WHEN: bool>(state: &State, base: Slot, ip: Ip) -> Flow {
    let are_equal = base.at(ip.a).get().raw_equals(ip.constant(ip.d.get()));
    branch::<Dispatch>(state, base, ip, are_equal == WHEN, || far_target(ip))
}
