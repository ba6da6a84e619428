//! Checks of the whole heap, for the `verify` stress mode. A failure is a bug, and panics.

use super::mark::for_each_reference;
use crate::heap::{Gc, Header, Heap, Kind, State, Table, color};

/// Calls `visit` with everything an object refers to, and with a thread's stack if `stacks`.
fn for_each_target(object: Gc<Header>, stacks: bool, mut visit: impl FnMut(Gc<Header>)) {
    for_each_reference(object, &mut visit);
    let mut visit_value = |value: crate::heap::Value| {
        if let Some(target) = value.as_object() {
            assert_eq!(target.kind as u8, value.tag() as u8, "a value's tag belies its object");
            visit(target);
        }
    };
    if object.kind == Kind::Table {
        // SAFETY: the kind was checked.
        let table = unsafe { object.cast::<Table>() };
        let mut position = 0;
        while let Some((key, value, next)) = table.entry_from(position) {
            visit_value(key);
            visit_value(value);
            position = next;
        }
    } else if object.kind == Kind::Thread && stacks {
        // SAFETY: the kind was checked.
        let thread = unsafe { object.cast::<State>() };
        let end = thread.stack_limit.get().above(State::SPARE_SLOTS);
        thread.stack.get().until(end).for_each(|slot| visit_value(slot.get()));
    }
}

fn assert_marked(object: Gc<Header>, target: Gc<Header>) {
    assert!(target.kind != Kind::Free, "a {:?} refers to a freed cell", object.kind);
    assert!(!target.is_white(), "a black {:?} refers to a white {:?}", object.kind, target.kind);
}

impl Heap {
    /// Checks that the barrier has let no black object refer to a white one.
    pub(super) fn verify_invariant(&self) {
        self.for_each_object(|object| {
            // An open upvalue's value is in a stack, which has no barrier.
            let is_exempt = object.kind == Kind::Upvalue
                || self.collector.scanning.get().is_some_and(|(table, _)| table.erase() == object);
            if object.is_black() && !is_exempt {
                for_each_target(object, false, |target| assert_marked(object, target));
            }
        });
    }

    /// Checks that marking has finished, and that nothing live refers to anything about to die.
    pub(super) fn verify_marking(&self) {
        self.for_each_object(|object| {
            assert!(object.color.get() != color::GRAY, "a {:?} is still gray", object.kind);
            if object.is_black() {
                for_each_target(object, true, |target| {
                    // An open upvalue's value is in a stack too.
                    let is_stack = matches!(object.kind, Kind::Thread | Kind::Upvalue);
                    if !(is_stack && target.color.get() == color::STILL_YOUNG) {
                        assert_marked(object, target);
                    }
                });
            }
        });
    }
}
