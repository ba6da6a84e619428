//! Functions: prototypes, closures and upvalues.

use super::{Gc, Header, Heap, Kind, Slot, Str, Value};
use crate::bytecode::{Function, Op};
use crate::memory::{Buffer, OutOfMemory};
use std::cell::{Cell, UnsafeCell};
use std::ptr::{self, NonNull};
use std::slice;

/// One instruction in its executed form. What the operands mean is up to the handler.
#[repr(C)]
pub struct Step {
    pub(crate) handler: Cell<*const ()>,
    pub(crate) a: u16,
    pub(crate) b: u16,
    pub(crate) c: u16,
    /// A cache or a counter.
    pub(crate) d: Cell<u16>,
    pub(crate) x: Cell<u64>,
}

/// A compiled function. `header.word` counts down the calls until it is worth more effort.
#[repr(C)]
pub struct Proto {
    pub(crate) header: Header,
    /// The VM's code for starting a call.
    pub(crate) entry: Cell<*const ()>,
    /// The executed form, a step for each instruction; null until the function is lowered.
    pub(crate) steps: Cell<*const Step>,
    /// The form for running under a count hook, two steps for each instruction; or null.
    metered_steps: Cell<*const Step>,
    /// The JIT's record of the function, or null.
    pub(crate) compiled: Cell<*mut ()>,
    /// What the executed forms refer to beyond the constants. It starts with the first member of
    /// each of the function's enum families, in order.
    anchors: UnsafeCell<Buffer<Gc<Header>>>,
    pub function: Function<Str, Gc<Proto>>,
}

impl Gc<Proto> {
    /// Whether the function has a `Catch` instruction.
    #[inline]
    pub fn has_catch(self) -> bool {
        self.header.byte.get() != 0
    }

    pub(super) fn anchors<'a>(self) -> &'a [Gc<Header>] {
        // SAFETY: the buffer changes only in `anchor`, which holds no slice of it meanwhile.
        unsafe { &*self.anchors.get() }
    }

    /// Keeps `object` alive for as long as this function, which must be reachable.
    pub fn anchor(self, heap: &Heap, object: Gc<Header>) -> Result<(), OutOfMemory> {
        /// How far back to look for the same object, which is often anchored repeatedly.
        const RECENT: usize = 128;
        if !self.anchors().iter().rev().take(RECENT).any(|&other| other == object) {
            // SAFETY: with the collector held off, nothing else reads the buffer.
            heap.uncounted(|| unsafe { &mut *self.anchors.get() }.push(object))?;
            heap.object_barrier(self.erase(), object);
        }
        Ok(())
    }

    /// The first member of the enum family with this number.
    pub fn enum_constant(self, index: u32) -> Value {
        let member = self.anchors()[index as usize];
        assert!(member.kind == Kind::Enum);
        // SAFETY: the kind was checked.
        unsafe { member.cast::<super::Member>() }.into()
    }

    /// Gives the function its executed form: a step for each instruction, made by `lower`.
    pub fn set_steps(self, heap: &Heap, lower: impl Fn(usize) -> Step) -> Result<(), OutOfMemory> {
        self.steps.set(heap.new_steps(self.function.code.len(), &lower)?);
        Ok(())
    }

    /// Gives the function its metered form: two steps for each instruction, made by `lower`.
    pub fn set_metered_steps(
        self,
        heap: &Heap,
        lower: impl Fn(usize) -> Step,
    ) -> Result<(), OutOfMemory> {
        self.metered_steps.set(heap.new_steps(2 * self.function.code.len(), &lower)?);
        Ok(())
    }

    /// The executed form, which is empty until the function is lowered.
    #[inline(always)]
    pub fn steps<'a>(self) -> &'a [Step] {
        let Some(steps) = NonNull::new(self.steps.get().cast_mut()) else { return &[] };
        // SAFETY: there is a step for each instruction.
        unsafe { slice::from_raw_parts(steps.as_ptr(), self.function.code.len()) }
    }

    /// The metered form, which is empty unless the function has been warm under a count hook.
    #[inline(always)]
    pub fn metered_steps<'a>(self) -> &'a [Step] {
        let Some(steps) = NonNull::new(self.metered_steps.get().cast_mut()) else { return &[] };
        // SAFETY: there are two steps for each instruction.
        unsafe { slice::from_raw_parts(steps.as_ptr(), 2 * self.function.code.len()) }
    }

    /// Whether `address` is within the metered form.
    #[inline(always)]
    pub fn is_metered_step(self, address: usize) -> bool {
        let steps = self.metered_steps();
        address.wrapping_sub(steps.as_ptr().addr()) < size_of_val(steps)
    }

    /// # Safety
    /// The function is not used again.
    #[cold]
    pub(super) unsafe fn release(self, heap: &Heap) {
        if let Some(release) = heap.release_code.get().filter(|_| !self.compiled.get().is_null()) {
            release(heap, &self);
        }
        // SAFETY: each form is one block, and the caller gives everything up.
        unsafe {
            for steps in [self.steps(), self.metered_steps()] {
                if !steps.is_empty() {
                    let block = steps.as_ptr().cast_mut().cast();
                    heap.uncounted(|| heap.free_block(block, size_of_val(steps)));
                }
            }
            heap.uncounted(|| drop((*self.anchors.get()).take()));
            self.as_ptr().drop_in_place();
        }
    }
}

/// A variable that closures share.
///
/// While *open* it is still a register of some thread, and is on that thread's list, in order of
/// falling address. When the register's scope ends, the value moves into the upvalue.
#[repr(C)]
pub struct Upvalue {
    pub(crate) header: Header,
    pub(crate) location: Cell<Slot>,
    /// The value when closed. While open, the payload is the next upvalue on the list.
    pub(crate) own: Cell<Value>,
}

impl Gc<Upvalue> {
    #[inline(always)]
    pub fn get(self) -> Value {
        self.location.get().get()
    }

    #[inline(always)]
    pub fn set(self, heap: &Heap, value: Value) {
        self.location.get().set(value);
        heap.barrier(self.erase(), value);
    }

    #[inline(always)]
    pub(super) fn own_slot(self) -> Slot {
        // SAFETY: the cell is part of the upvalue.
        unsafe { Slot::new(self.own.as_ptr()) }
    }

    /// The link to the next open upvalue.
    #[inline(always)]
    pub(super) fn next<'a>(self) -> &'a Cell<Option<Self>> {
        // SAFETY: while the upvalue is open, its own payload is such a link.
        unsafe { &*self.own.as_ptr().cast() }
    }
}

/// Its upvalues follow, `header.word` of them. They are all present before any code can see it.
#[repr(C)]
pub struct LuaClosure {
    pub(crate) header: Header,
    pub proto: Gc<Proto>,
}

impl LuaClosure {
    #[inline(always)]
    pub const fn size(upvalues: usize) -> usize {
        size_of::<Self>() + upvalues * size_of::<Gc<Upvalue>>()
    }
}

impl Gc<LuaClosure> {
    #[inline(always)]
    pub(crate) fn upvalue_cells<'a>(self) -> &'a [Cell<Option<Gc<Upvalue>>>] {
        // SAFETY: that many follow the fixed part.
        unsafe { slice::from_raw_parts(self.tail(), self.header.word.get() as usize) }
    }

    /// The upvalue at `index`, counted from zero.
    #[inline]
    pub fn upvalue(self, index: usize) -> Option<Gc<Upvalue>> {
        self.upvalue_cells().get(index)?.get()
    }

    /// # Safety
    /// The closure is complete, and has more than `index` upvalues.
    #[inline(always)]
    pub(crate) unsafe fn upvalue_unchecked(self, index: usize) -> Gc<Upvalue> {
        // SAFETY: the caller vouches for the index.
        unsafe { self.tail::<Gc<Upvalue>>().add(index).read() }
    }

    /// Makes the closure use `upvalue` as its upvalue at `index`, counted from zero.
    #[inline]
    pub fn bind(self, heap: &Heap, index: usize, upvalue: Gc<Upvalue>) {
        self.upvalue_cells()[index].set(Some(upvalue));
        heap.object_barrier(self.erase(), upvalue.erase());
    }
}

/// A C function or a built-in, with values of its own. They follow, `header.word` of them.
#[repr(C)]
pub struct NativeClosure {
    header: Header,
    pub function: Value,
}

impl Gc<NativeClosure> {
    #[inline(always)]
    pub(crate) fn upvalue_cells<'a>(self) -> &'a [Cell<Value>] {
        // SAFETY: that many follow the fixed part.
        unsafe { slice::from_raw_parts(self.tail(), self.header.word.get() as usize) }
    }

    pub fn upvalue_count(self) -> usize {
        self.upvalue_cells().len()
    }

    /// The upvalue at `index`, counted from zero.
    #[inline(always)]
    pub fn upvalue(self, index: usize) -> Option<Value> {
        self.upvalue_cells().get(index).map(Cell::get)
    }

    /// Sets the upvalue at `index`, counted from zero, if there is one.
    #[inline(always)]
    pub fn set_upvalue(self, heap: &Heap, index: usize, value: Value) {
        if let Some(cell) = self.upvalue_cells().get(index) {
            cell.set(value);
            heap.barrier(self.erase(), value);
        }
    }
}

impl Heap {
    fn new_steps(
        &self,
        count: usize,
        lower: &dyn Fn(usize) -> Step,
    ) -> Result<*const Step, OutOfMemory> {
        let steps =
            self.uncounted(|| self.allocate_block(count * size_of::<Step>()))?.cast::<Step>();
        // SAFETY: the block has room for `count` steps.
        (0..count).for_each(|index| unsafe { steps.add(index).write(lower(index)) });
        Ok(steps.as_ptr())
    }

    /// A prototype whose calls start at `entry`. All that `function` refers to must be reachable.
    pub fn new_proto(
        &self,
        function: Function<Str, Gc<Proto>>,
        entry: *const (),
    ) -> Result<Gc<Proto>, OutOfMemory> {
        let cell = self.allocate(size_of::<Proto>())?;
        let proto = Proto {
            header: Header::new(Kind::Proto, self.white.get(), 0),
            entry: Cell::new(entry),
            steps: Cell::new(ptr::null()),
            metered_steps: Cell::new(ptr::null()),
            compiled: Cell::new(ptr::null_mut()),
            anchors: UnsafeCell::new(Buffer::new(self.allocator())),
            function,
        };
        let has_catch = proto.function.code.iter().any(|code| code.is(Op::CatchEnd));
        proto.header.byte.set(has_catch.into());
        // SAFETY: the cell has room for a prototype.
        Ok(unsafe { Gc::create(cell, proto) })
    }

    /// A closure of a reachable prototype, whose upvalues must be bound before it is used.
    #[inline(always)]
    pub fn new_lua_closure(&self, proto: Gc<Proto>) -> Result<Gc<LuaClosure>, OutOfMemory> {
        let count = proto.function.upvalues.len();
        let cell = self.allocate(LuaClosure::size(count))?;
        let header = Header::new(Kind::LuaClosure, self.white.get(), count as u32);
        // SAFETY: the cell has room for the fixed part and the upvalues. The writes are volatile
        // only so that these few words are not cleared by a call.
        unsafe {
            let closure = Gc::create(cell, LuaClosure { header, proto });
            (0..count).for_each(|index| closure.tail::<usize>().add(index).write_volatile(0));
            Ok(closure)
        }
    }

    /// A closure of a C function or a built-in, with a copy of the reachable `upvalues`.
    #[inline]
    pub fn new_native_closure(
        &self,
        function: Value,
        upvalues: &[Value],
    ) -> Result<Gc<NativeClosure>, OutOfMemory> {
        assert!(matches!(function.tag, super::Tag::CFunction | super::Tag::Builtin));
        let cell = self.allocate(size_of::<NativeClosure>() + size_of_val(upvalues))?;
        let header = Header::new(Kind::NativeClosure, self.white.get(), upvalues.len() as u32);
        // SAFETY: the cell has room for the fixed part and the upvalues.
        unsafe {
            let closure = Gc::create(cell, NativeClosure { header, function });
            closure.tail::<Value>().copy_from_nonoverlapping(upvalues.as_ptr(), upvalues.len());
            Ok(closure)
        }
    }

    /// A closed upvalue that holds nil.
    #[inline(always)]
    pub fn new_upvalue(&self) -> Result<Gc<Upvalue>, OutOfMemory> {
        let cell = self.allocate(size_of::<Upvalue>())?;
        let upvalue = Upvalue {
            header: Header::new(Kind::Upvalue, self.white.get(), 0),
            location: Cell::new(Slot::DANGLING),
            own: Cell::new(Value::NIL),
        };
        // SAFETY: the cell has room for an upvalue.
        let upvalue = unsafe { Gc::create(cell, upvalue) };
        upvalue.location.set(upvalue.own_slot());
        Ok(upvalue)
    }
}
