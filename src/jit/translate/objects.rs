//! Making objects, the barrier for stores into them, and upvalues.

use super::helper_calls::Argument;
use super::values::{Loaded, Payload};
use super::{Result, Stop, Translator};
use crate::heap::{Heap, Kind, Table, Tag, Value, color, pages};
use crate::jit::assembler::{Alu, Condition, Gpr, RAX, RCX, RDX, Shift, Width};
use crate::jit::cache::Reason;
use crate::jit::context::{Fact, Place, SCRATCH, Scope};
use crate::jit::helpers;
use crate::jit::layout::{self, COLOR, GLOBAL, TAG, THREAD, VALUE, payload_of};
use crate::version::runtime::first_length_hint;
use crate::vm::threaded::Template;

impl Translator<'_> {
    /// Follows the store of `value` into the object in a slot and its register.
    pub(super) fn barrier(&mut self, slot: usize, container: Gpr, value: Loaded) {
        if !self.facts[slot].is_fresh {
            self.barrier_for(container, value);
        }
    }

    fn barrier_for(&mut self, container: Gpr, value: Loaded) {
        let Payload::Gpr(object) = value.payload else { return };
        if value.tag.is_ok_and(|tag| !tag.is_object()) {
            return;
        }
        self.asm().compare(Width::Byte, container.at(COLOR), color::BLACK.into());
        self.rarely(Condition::EQUAL, |this| {
            let done = this.asm().label();
            if let Err(tag) = value.tag {
                this.asm().compare(Width::Byte, tag, Tag::ShortString as i32);
                this.asm().jump_if(Condition::BELOW, done);
            }
            this.asm().test_bits(Width::Byte, object.at(COLOR), color::WHITES.into());
            this.asm().jump_if(Condition::EQUAL, done);
            let arguments =
                [Argument::Heap, Argument::Register(container), Argument::Register(object)];
            this.call_helper(Heap::restore_invariant as *const (), &arguments);
            this.asm().bind(done);
        });
    }

    /// Leaves in `rax` the running closure's upvalue at `index`, and gives its sample.
    fn find_upvalue(&mut self, index: usize) -> Option<crate::heap::Gc<crate::heap::Upvalue>> {
        let closure = self.gpr(self.base - 1);
        self.asm().copy(RAX, closure.at(layout::UPVALUES + index * size_of::<usize>()));
        self.unlock(Place::Gpr(closure));
        self.guess(self.base - 1)?.as_lua_closure()?.upvalue(index)
    }

    pub(super) fn get_upvalue(&mut self, target: usize, index: usize) -> Result<()> {
        let upvalue = self.find_upvalue(index);
        let sample = upvalue.and_then(|upvalue| {
            self.samples.after_stores(upvalue.erase(), Value::TRUE, upvalue.get())
        });
        if target >= SCRATCH[0]
            && (!sample.ok_or(Stop::Defer)?.tag().is_object() || self.attempts.types > 6)
        {
            return Err(Stop::Interpret);
        }
        self.asm().copy(RAX, RAX.at(layout::LOCATION));
        self.load_value(target, [RAX.at(TAG), RAX.at(0)], sample, true, RAX);
        Ok(())
    }

    pub(super) fn set_upvalue(&mut self, index: usize, source: usize) {
        let value = self.prepare(source);
        if let Some(upvalue) = self.find_upvalue(index) {
            self.samples.note_store(upvalue.erase(), Value::TRUE, self.guess(source));
        }
        self.asm().copy(RCX, RAX.at(layout::LOCATION));
        self.store_value([RCX.at(TAG), RCX.at(0)], value);
        self.barrier_for(RAX, value);
        // The upvalue may be a register of the outermost function, which inlining has stored.
        if self.scope != Scope::OUTERMOST {
            for slot in self.captured_slots() {
                self.facts[slot] = Fact::default();
            }
        }
    }

    /// The outermost function's slots that a closure may have captured, below any inlined call.
    pub(super) fn captured_slots(&self) -> impl Iterator<Item = usize> + use<> {
        let captured = self.cache.function(self.root).analysis.captured;
        let end = self
            .cache
            .calls_of(self.scope)
            .next()
            .map_or(self.limit(), |call| usize::from(call.base) - 1);
        let has_children = !self.root.function.children.is_empty();
        (1..end).filter(move |slot| has_children && captured.contains(slot - 1))
    }

    pub(super) fn closure(&mut self, target: usize) -> Result<()> {
        let child = self.proto.function.children[self.instruction().bx()];
        self.check_collector();
        self.flush(self.base - 1);
        let arguments = [
            Argument::Thread,
            Argument::Slot(self.base),
            Argument::Constant(child.as_ptr() as u64),
            Argument::Slot(target),
        ];
        self.call_helper(helpers::closure as *const (), &arguments);
        let succeeded = self.test_result();
        self.exit_if(succeeded.when(false), Reason::Service);
        self.set(
            target,
            Fact { detail: child.as_ptr() as u64, ..Fact::new(Tag::LuaClosure, Place::Stack) },
            None,
        );
        Ok(())
    }

    /// Closes the upvalues from a slot up. A variable to be closed is left to the interpreter.
    pub(super) fn close(&mut self, level: usize) -> Result<()> {
        if self.scope != Scope::OUTERMOST {
            // An inlined function captures nothing, and leaves to the interpreter what it is to close.
            return Ok(());
        } else if self.attempts.shapes > 0 {
            return Err(Stop::Interpret);
        }
        self.captured_slots().filter(|&slot| slot >= level).for_each(|slot| self.flush(slot));
        let [needed, done] = [(); 2].map(|()| self.asm().label());
        let asm = self.asm();
        asm.compare(Width::Half, THREAD.at(layout::LAST_TO_CLOSE), 0);
        asm.jump_if(Condition::NOT_EQUAL, needed);
        asm.copy(RAX, THREAD.at(layout::OPEN_UPVALUES));
        asm.test(RAX);
        asm.jump_if(Condition::EQUAL, done);
        asm.address_of(RCX, payload_of(level));
        asm.alu(Alu::Compare, RCX, RAX.at(layout::LOCATION));
        asm.jump_if(Condition::NOT_ABOVE, needed);
        asm.bind(done);
        self.in_cold(needed, |this| {
            this.call_helper(
                helpers::close as *const (),
                &[Argument::Thread, Argument::Slot(level)],
            );
            let succeeded = this.test_result();
            this.guard_shape(succeeded);
            this.asm().jump(done);
        });
        Ok(())
    }

    pub(super) fn concatenate(&mut self, first: usize, count: usize) -> Result<()> {
        let is_text = |value: Value| value.as_string().is_some() || value.as_number().is_some();
        if self.attempts.shapes == 1
            || !(first..first + count).all(|slot| self.guess(slot).is_none_or(is_text))
        {
            return Err(Stop::Interpret);
        }
        self.check_collector();
        self.flush_range(first..first + count);
        self.call_helper(
            helpers::join as *const (),
            &[Argument::Heap, Argument::Slot(first), Argument::Constant(count as u64)],
        );
        self.attempts.shapes = 0;
        self.accept(first, None);
        Ok(())
    }

    pub(super) fn new_table(&mut self, target: usize) -> Result<usize> {
        let Template { shape, sizes } =
            Template::at(self.heap, self.proto, self.pc).ok().flatten().ok_or(Stop::Interpret)?;
        let (class, cell_size) = pages::size_class(sizes.cell_size()).ok_or(Stop::Interpret)?;
        let (free_list, items) =
            (GLOBAL.at(layout::FREE_LISTS + class * size_of::<usize>()), usize::from(sizes.items));
        let table = self.take_gpr();
        self.check_collector();
        let asm = self.asm();
        let (refill, done) = (asm.label(), asm.label());
        asm.copy(table, free_list);
        asm.test(table);
        asm.jump_if(Condition::EQUAL, refill);
        asm.copy(RAX, table.at(layout::NEXT_FREE));
        asm.store(Width::Full, free_list, RAX);
        asm.alu_immediate(Alu::Add, Width::Full, GLOBAL.at(layout::DEBT), cell_size as i32);
        // The header: the kind, the current white, and the capacity in slots.
        asm.load(Width::Byte, RAX, GLOBAL.at(layout::WHITE));
        asm.shift(Shift::Left, RAX, Some(8 * COLOR as u8));
        asm.constant(RCX, Kind::Table as u64 | u64::from(sizes.slots) << (8 * layout::WORD));
        asm.alu(Alu::Or, RAX, RCX);
        asm.store(Width::Full, table.at(0), RAX);
        asm.store_immediate(Width::Full, table.at(layout::METATABLE), 0);
        asm.constant(RAX, shape.as_ptr() as u64);
        asm.store(Width::Full, table.at(layout::SHAPE), RAX);
        asm.address_of(RAX, table.at(size_of::<Table>()));
        asm.store(Width::Full, table.at(layout::FIELDS), RAX);
        asm.address_of(RAX, table.at(sizes.array_offset()));
        asm.store(Width::Full, table.at(layout::ARRAY), RAX);
        asm.constant(RDX, items as u64 | (first_length_hint(items) as u64) << 32);
        asm.store(Width::Full, table.at(layout::CAPACITY), RDX);
        for index in 0..shape.keys().len() {
            asm.store_immediate(
                Width::Byte,
                table.at(size_of::<Table>() + index * VALUE + TAG),
                Tag::Nil as i32,
            );
        }
        for word in items..items + items.div_ceil(8) {
            asm.store_immediate(Width::Full, RAX.at(8 * word), 0);
        }
        asm.bind(done);
        self.in_cold(refill, |this| {
            let sizes = [shape.as_ptr() as u64, sizes.slots.into(), sizes.items.into()]
                .map(Argument::Constant);
            this.call_helper(
                helpers::new_record as *const (),
                &[Argument::Heap, sizes[0], sizes[1], sizes[2]],
            );
            this.asm().copy(table, RAX);
            this.asm().test(table);
            this.exit_if(Condition::EQUAL, Reason::Service);
            this.asm().jump(done);
        });
        let fact = Fact {
            detail: shape.as_ptr() as u64,
            is_bare: true,
            is_fresh: true,
            ..Fact::new(Tag::Table, Place::Gpr(table))
        };
        self.define(target, fact, None);
        Ok(self.pc + 2)
    }
}
