//! Templates: what a table constructor knows of the tables it makes.
//!
//! The first time a lowered constructor runs, the code after it is searched for the fields that the
//! table is going to get, in the constructor or by assignment. Its tables start with all those keys,
//! each with the value nil, which no program can tell from their absence. They then take one
//! allocation, and have one shape even if some of the assignments are conditional.

use crate::bytecode::{Op, Operand};
use crate::heap::table::InlineSizes;
use crate::heap::{Gc, Heap, Proto, Shape, Step, Str, Table};
use crate::memory::OutOfMemory;
use crate::vm::{Result, State};

/// How many instructions are searched.
const REACH: usize = 400;

/// In the step's `x`, in place of a shape: the search has not been made, or found no use for one.
const UNSEARCHED: u64 = 0;
const UNSUITABLE: u64 = 1;

/// A record's shape, which has no more keys than the record has slots, and its sizes.
#[derive(Clone, Copy)]
pub(crate) struct Template {
    pub shape: Gc<Shape>,
    pub sizes: InlineSizes,
}

/// The keys that the code from `start` on stores in the table that is in `register`.
fn expected_keys(proto: Gc<Proto>, start: usize, mut register: usize) -> impl Iterator<Item = Str> {
    let code = proto.get_ref().function.code[start..].iter().take(REACH);
    let stores = code.map_while(move |instruction| {
        let a = instruction.a();
        match instruction.op() {
            Op::SetField if a == register => {
                return Some(proto.constant(instruction.b()).as_string());
            }
            // As with `setmetatable`, a call may give back its first argument.
            Op::Call if a + 1 == register => register = a,
            Op::Call | Op::Vararg | Op::Concatenate if a <= register => return None,
            op if op.operands()[0] == Operand::Target && a == register => return None,
            _ => {}
        }
        Some(None)
    });
    stores.flatten()
}

impl Template {
    /// The template of a `NewTable` step, if it has one yet.
    #[inline(always)]
    pub(crate) fn of(step: &Step) -> Option<Self> {
        let [slots, items] = step.d.get().to_le_bytes();
        // SAFETY: any other value is the address of a shape that the function keeps alive.
        let shape =
            (step.x.get() > UNSUITABLE).then(|| unsafe { Gc::from_raw(step.x.get() as *mut _) })?;
        Some(Self { shape, sizes: InlineSizes { slots, items } })
    }

    /// A new table, if a free cell is at hand.
    #[inline(always)]
    pub(super) fn fill_quickly(self, heap: &Heap) -> Option<Gc<Table>> {
        if crate::version::STRESS && heap.memory.always_rescue.get() {
            return None;
        }
        // SAFETY: a template's shape fits its sizes.
        unsafe { heap.new_record_quickly(self.shape, self.sizes) }
    }

    /// The template of the `NewTable` at `pc` of a lowered function, made now if need be.
    pub(crate) fn at(
        heap: &Heap,
        proto: Gc<Proto>,
        pc: usize,
    ) -> std::result::Result<Option<Self>, OutOfMemory> {
        let step = &proto.steps()[pc];
        if step.x.get() == UNSEARCHED {
            let template = heap.without_collecting(|| Self::search(heap, proto, pc))?;
            step.x.set(template.map_or(UNSUITABLE, |template| template.shape.as_ptr() as u64));
            step.d
                .set(template.map_or(0, |Self { sizes, .. }| {
                    u16::from_le_bytes([sizes.slots, sizes.items])
                }));
        }
        Ok(Self::of(step))
    }

    fn search(
        heap: &Heap,
        proto: Gc<Proto>,
        pc: usize,
    ) -> std::result::Result<Option<Self>, OutOfMemory> {
        let code = &proto.function.code;
        let (items, fields) = code[pc].table_sizes(code[pc + 1]);
        let mut shape = heap.empty_shape();
        for key in expected_keys(proto, pc + 2, code[pc].a()) {
            if shape.slot_of(key).is_none() {
                let Some(child) = heap.child_shape(shape, key)? else { return Ok(None) };
                shape = child;
            }
        }
        // The count of fields is rounded up to a power of two. Those beyond the keys are computed.
        let slots = shape.keys().len();
        let sizes = InlineSizes::new(slots, items).filter(|_| slots * 2 > fields || fields == 0);
        proto.anchor(heap, shape.erase())?;
        Ok(sizes.map(|sizes| Self { shape, sizes }))
    }

    /// Makes the table of the current instruction, in a lowered function.
    #[inline(never)]
    pub(crate) fn construct(state: &State) -> Result<Gc<Table>> {
        let (heap, proto) = (state.heap(), state.frame().running_proto());
        let pc = state.frame().pc(proto);
        match Self::at(heap, proto, pc) {
            Ok(Some(Self { shape, sizes })) => Ok(heap.new_record(shape, sizes)?),
            _ => state.construct_at(proto, pc),
        }
    }
}
