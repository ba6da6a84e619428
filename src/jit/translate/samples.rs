//! Samples: the values that the slots would have, were the trace run from the live stack.
//!
//! They are worked out without running anything, and only guide the choice of what to specialise
//! for. Nothing collects while a trace is translated, so the objects among them stay valid.

use super::{Result, Stop, Translator};
use crate::heap::{Gc, Header, Slot, Value};
use crate::jit::context::SLOTS;

/// How many of the trace's stores are remembered.
const STORES: usize = 24;

/// A store into an object that the trace makes, and so that has not happened.
#[derive(Clone, Copy)]
struct Store {
    object: Gc<Header>,
    key: Value,
    value: Option<Value>,
}

pub(super) struct Samples {
    pub slots: [Option<Value>; SLOTS],
    /// The latest first.
    stores: [Option<Store>; STORES],
}

impl Samples {
    pub fn new() -> Self {
        Self { slots: [None; SLOTS], stores: [None; STORES] }
    }

    pub fn take_from(&mut self, origin: Slot, count: usize) {
        (0..count).for_each(|slot| self.slots[slot] = Some(origin.above(slot).get()));
    }

    pub fn note_store(&mut self, object: Gc<Header>, key: Value, value: Option<Value>) {
        self.stores.rotate_right(1);
        self.stores[0] = Some(Store { object, key, value });
    }

    /// What an object would have for a key, given what it has now.
    pub fn after_stores(&self, object: Gc<Header>, key: Value, present: Value) -> Option<Value> {
        let mut stores = self.stores.iter().flatten();
        stores
            .find(|store| store.object == object && store.key.raw_equals(key))
            .map_or(Some(present), |store| store.value)
    }
}

impl Translator<'_> {
    /// A slot's sample, if it has one that agrees with what is known.
    pub(super) fn guess(&self, slot: usize) -> Option<Value> {
        let fact = self.facts[slot];
        let agrees = |sample: &Value| fact.tag.is_none_or(|tag| tag == sample.tag());
        fact.as_constant().or(self.samples.slots[slot].filter(agrees))
    }

    /// A sample that translating cannot go on without.
    pub(super) fn sample(&self, slot: usize) -> Result<Value> {
        self.guess(slot).ok_or(Stop::Defer)
    }

    /// Notes for later loads that the value in `slot` is stored into the object in `object`.
    pub(super) fn note_store(&mut self, object: usize, key: Option<Value>, slot: usize) {
        if let (Some(object), Some(key)) = (self.guess(object).and_then(Value::as_object), key) {
            self.samples.note_store(object, key, self.guess(slot));
        }
    }
}
