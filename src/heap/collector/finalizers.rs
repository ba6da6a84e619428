//! The lists of objects with finalizers. The VM makes the calls.

use crate::heap::{Finalizable, Gc, Heap, Value};

impl Heap {
    pub(in crate::heap) fn register_finalizer(&self, object: Gc<Finalizable>) {
        if !object.header.has(Finalizable::REGISTERED) && !self.collector.closing.get() {
            object.header.set(Finalizable::REGISTERED, true);
            object.next.set(self.collector.finalizable.replace(Some(object)));
        }
    }

    /// Makes due, newest first, the finalizers of the objects for which `is_dead` holds.
    pub(super) fn separate_finalizable(&self, is_dead: impl Fn(&Finalizable) -> bool) {
        let collector = &self.collector;
        let end = collector.first_old_finalizable.get();
        let mut link = &collector.finalizable;
        while let Some(object) = link.get().filter(|&object| Some(object) != end) {
            if is_dead(&object) {
                link.set(object.next.take());
                match collector.last_due.replace(Some(object)) {
                    Some(last) => last.next.set(Some(object)),
                    None => collector.due.set(Some(object)),
                }
            } else {
                link = &object.get_ref().next;
            }
        }
    }

    pub(super) fn mark_due(&self) {
        let due = std::iter::successors(self.collector.due.get(), |object| object.next.get());
        due.for_each(|object| self.mark_object(object.erase()));
    }

    #[inline]
    pub fn has_due_finalizers(&self) -> bool {
        self.collector.due.get().is_some()
    }

    /// The next object whose finalizer is due. It is an ordinary object again, to be rooted at once.
    pub fn take_due_finalizer(&self) -> Option<Value> {
        let object = self.collector.due.get()?;
        self.collector.due.set(object.next.get());
        if !self.has_due_finalizers() {
            self.collector.last_due.set(None);
        }
        object.header.set(Finalizable::REGISTERED, false);
        Some(object.into())
    }

    /// Makes every finalizer due, and accepts no more.
    pub fn begin_closing(&self) {
        self.collector.closing.set(true);
        self.collector.first_old_finalizable.set(None);
        self.separate_finalizable(|_| true);
    }
}
