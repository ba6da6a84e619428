//! The write barrier: what happens when a black object comes to refer to a white one.

use super::{Phase, mark};
use crate::heap::{Gc, Header, Heap, Kind, Table, Value, color};

impl Heap {
    /// Must follow every store of a value into an object.
    #[inline(always)]
    pub fn barrier(&self, container: Gc<Header>, value: Value) {
        if let Some(object) = value.as_object() {
            self.object_barrier(container, object);
        }
    }

    #[inline(always)]
    pub fn object_barrier(&self, container: Gc<Header>, object: Gc<Header>) {
        if container.is_black() && object.is_white() {
            self.restore_invariant(container, object);
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) extern "C" fn restore_invariant(&self, container: Gc<Header>, object: Gc<Header>) {
        let collector = &self.collector;
        if collector.phase.get() == Phase::Sweeping {
            // The sweep would whiten it anyway, and so it stops tripping the barrier.
            return container.color.set(self.white.get());
        }
        // A small table is scanned again, once, which spares whatever is overwritten until then.
        // Scanning a large one again would make a long pause.
        let is_small_table = container.kind == Kind::Table
            // SAFETY: the kind was checked.
            && mark::table_size(unsafe { container.cast() }) <= mark::SCAN_LIMIT;
        if is_small_table {
            container.color.set(color::GRAY);
            self.enlist(&collector.again, container);
        } else {
            self.mark_object(object);
        }
    }

    /// Whether the collector is part of the way through this table.
    pub(in crate::heap) fn is_scanning(&self, table: Gc<Table>) -> bool {
        self.collector.scanning.get().is_some_and(|(scanned, _)| scanned == table)
    }

    /// Must follow anything that changes the positions of a table's entries.
    pub(in crate::heap) fn restart_scan(&self, table: Gc<Table>) {
        if self.is_scanning(table) {
            self.collector.scanning.set(Some((table, 0)));
        }
    }
}
