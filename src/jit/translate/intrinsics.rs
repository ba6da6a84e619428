//! Calls of built-ins: in line where their meaning is known, else by their fast paths.
//!
//! A guard checks the identity of the function, so a replaced built-in is simply called.

use super::arithmetic::is_number;
use super::helper_calls::Argument;
use super::{Result, Stop, Translator};
use crate::heap::{Event, Tag, Value};
use crate::jit::assembler::{Alu, Condition, RAX, Scalar, Unary, Width, XMM0};
use crate::jit::context::{Fact, Place, SCRATCH};
use crate::jit::helpers;
use crate::jit::layout::{self, GLOBAL, METATABLE};
use crate::number;
use crate::version::library::PAIRS_RESULTS;
use crate::vm::{Builtin, Intrinsic};

/// How many guards on identities and ranges may fail for one call before it is not inlined, and
/// before it is left to the interpreter.
const MAX_INLINE_ATTEMPTS: u8 = 2;
const MAX_ATTEMPTS: u8 = 4;
/// Stands for the count of attempts once a fast path has declined, which trying again would not mend.
pub(super) const DECLINED: u8 = 64;

impl Builtin {
    /// Whether compiled code has no way to do without a frame.
    pub(super) fn needs_frame(&self) -> bool {
        self.first.is_none()
            && matches!(self.intrinsic, Intrinsic::None | Intrinsic::Pcall | Intrinsic::Xpcall)
    }
}

impl Translator<'_> {
    /// The built-in in a slot. If that is unknown, a guard makes it the sample.
    pub(super) fn identify_builtin(&mut self, slot: usize) -> Result<&'static Builtin> {
        let is_worthwhile =
            |builtin: &&Builtin| !builtin.needs_frame() && self.attempts.shapes < MAX_ATTEMPTS;
        let builtin =
            self.sample(slot)?.as_builtin().filter(is_worthwhile).ok_or(Stop::Interpret)?;
        self.guard_identity(slot).map(|()| builtin)
    }

    /// Guards that a slot of known tag has its sample, which is not an object.
    pub(super) fn guard_identity(&mut self, slot: usize) -> Result<()> {
        let sample = self.sample(slot)?;
        if self.facts[slot].place != Place::Constant {
            let register = self.gpr(slot);
            self.asm().constant(RAX, sample.bits);
            self.asm().alu(Alu::Compare, register, RAX);
            self.guard_shape(Condition::EQUAL);
            self.learn(slot, |fact| *fact = Fact { stored: fact.stored, ..Fact::constant(sample) });
            self.unlock(Place::Gpr(register));
        }
        Ok(())
    }

    pub(super) fn call_builtin(
        &mut self,
        function: usize,
        count: usize,
        wanted: Option<usize>,
    ) -> Result<usize> {
        let builtin = self.identify_builtin(function)?;
        let inlined = match self.attempts.shapes < MAX_INLINE_ATTEMPTS {
            true => self.inline_builtin(builtin.intrinsic, function, count),
            false => Err(Stop::Interpret),
        };
        let results = match (inlined, builtin.fast_path(wanted)) {
            (Err(Stop::Interpret), Some(fast)) => {
                self.call_fast_path(fast as *const (), function, count)
            }
            (outcome, _) => outcome?,
        };
        self.adjust(function, results, wanted);
        Ok(self.pc + 1)
    }

    fn call_fast_path(&mut self, fast: *const (), function: usize, count: usize) -> usize {
        self.check_collector();
        self.flush_range(function + 1..function + 1 + count);
        self.asm().store_immediate(Width::Byte, GLOBAL.at(layout::COLLECTOR_BUSY), 1);
        self.call_helper(
            fast,
            &[Argument::Thread, Argument::Slot(function + 1), Argument::Constant(count as u64)],
        );
        self.asm().store_immediate(Width::Byte, GLOBAL.at(layout::COLLECTOR_BUSY), 0);
        self.attempts.shapes = DECLINED - 1;
        self.accept(function, None);
        self.forget_tables(true, true);
        1
    }

    /// Does the work of a built-in, and gives the number of its results, from the function's slot on.
    fn inline_builtin(
        &mut self,
        intrinsic: Intrinsic,
        function: usize,
        count: usize,
    ) -> Result<usize> {
        let (first, second) = (function + 1, function + 2);
        if count == 0 || matches!(intrinsic, Intrinsic::None) {
            return Err(Stop::Interpret);
        } else if matches!(intrinsic, Intrinsic::Assert) {
            let (answer, _) = self.truth(first)?;
            if !self.settle(answer, true)? {
                return Err(Stop::Interpret);
            }
            self.move_values(function, first, count);
            return Ok(count);
        }
        let tag = self.specialize(first)?;
        let is_text = matches!(tag, Tag::ShortString | Tag::LongString);
        match (intrinsic, count) {
            (Intrinsic::Type, _) => {
                self.define_constant(function, self.heap.type_name(tag.kind()).into())
            }
            (Intrinsic::Select, _) => return self.select(function, count),
            (Intrinsic::Ipairs(step), 1) => {
                return Ok(self.give_iterator(function, step, Value::integer(0), 3));
            }
            (Intrinsic::Pairs(next), 1) if tag == Tag::Table => {
                self.guard_plain(first, Event::Pairs)?;
                return Ok(self.give_iterator(function, next, Value::NIL, PAIRS_RESULTS));
            }
            (Intrinsic::SetMetatable, 2) if tag == Tag::Table => self.set_metatable(function)?,
            (Intrinsic::GetMetatable, 1) if tag == Tag::Table => self.get_metatable(function)?,
            (Intrinsic::RawEqual, 2) => {
                let (answer, likely) = self.equal(first, second, false)?;
                let truth = self.settle(answer, likely)?;
                self.define_constant(function, truth.into());
            }
            (Intrinsic::RawGet, 2) if tag == Tag::Table => {
                let sample = self.sample_table(first)?.get(self.heap, self.sample(second)?);
                let arguments = [
                    Argument::Heap,
                    Argument::Payload(first),
                    Argument::Payload(second),
                    Argument::Tag(second),
                ];
                self.call_helper(helpers::raw_get as *const (), &arguments);
                self.accept(function, Some(sample));
            }
            (Intrinsic::RawLen, 1) if tag == Tag::Table => self.raw_length(function, first),
            (Intrinsic::RawLen | Intrinsic::StringLen, 1) if is_text => {
                self.string_length(function, first)
            }
            (Intrinsic::StringByte, 1 | 2) | (Intrinsic::StringSub, 3) if is_text => {
                self.character(function, count)?
            }
            (Intrinsic::StringByte, 3) if is_text => return self.byte_run(function),
            (Intrinsic::TableInsert, 2) if tag == Tag::Table => {
                return self.append(first, second).map(|()| 0);
            }
            (Intrinsic::MathFloor | Intrinsic::MathCeil, 1) if tag == Tag::Integer => {
                self.copy(function, first)
            }
            (Intrinsic::MathFloor | Intrinsic::MathCeil, 1) if tag == Tag::Float => {
                self.round_to_integer(function, first, matches!(intrinsic, Intrinsic::MathCeil))?;
            }
            (Intrinsic::MathAbs, 1) if is_number(tag) => self.absolute(function, tag),
            (Intrinsic::MathSqrt, 1) if is_number(tag) => {
                let sample =
                    self.guess(first).and_then(Value::to_float).map(|float| float.sqrt().into());
                let (operand, result) = (self.xmm(first), self.take_xmm());
                self.asm().copy_float(result, operand);
                self.asm().scalar(Scalar::SquareRoot, result, result);
                self.define(function, Fact::new(Tag::Float, Place::Xmm(result)), sample);
            }
            (Intrinsic::MathMax | Intrinsic::MathMin, 2..=4) if is_number(tag) => {
                self.extreme(function, count, tag, matches!(intrinsic, Intrinsic::MathMax))?;
            }
            _ => return Err(Stop::Interpret),
        }
        Ok(1)
    }

    fn give_iterator(
        &mut self,
        function: usize,
        iterator: &'static Builtin,
        control: Value,
        results: usize,
    ) -> usize {
        self.ensure_room(function + results);
        self.define_constant(function, iterator.into());
        self.define_constant(function + 2, control);
        (function + 3..function + results).for_each(|slot| self.define_constant(slot, Value::NIL));
        results
    }

    fn select(&mut self, function: usize, count: usize) -> Result<usize> {
        let (selector, others) = (function + 1, count - 1);
        let constant = self.facts[selector].as_constant();
        if constant.and_then(Value::as_string).is_some_and(|text| text.bytes() == b"#") {
            self.define_constant(function, Value::integer(others as i64));
            return Ok(1);
        }
        let number = constant
            .and_then(Value::as_integer)
            .filter(|&number| number > 0)
            .ok_or(Stop::Interpret)?;
        let skipped = others.min(number as usize - 1);
        self.move_values(function, selector + 1 + skipped, others - skipped);
        Ok(others - skipped)
    }

    fn set_metatable(&mut self, function: usize) -> Result<()> {
        let (object, metatable) = (function + 1, function + 2);
        if self.specialize(metatable)? != Tag::Table {
            return Err(Stop::Interpret);
        }
        let (table, value) = (self.gpr(object), self.prepare(metatable));
        let register = self.gpr(metatable);
        if !self.facts[object].is_bare {
            self.guard_lacks(table, Event::Metatable);
        }
        if self.known_shape(metatable).is_none_or(|shape| shape.events & Event::Collect.bit() != 0)
        {
            self.guard_without(register, Event::Collect);
        }
        self.asm().store(Width::Full, table.at(METATABLE), register);
        self.barrier(object, table, value);
        self.forget_tables(false, true);
        self.copy(function, object);
        // The sample has its old metatable, which would mislead.
        self.samples.slots[function] = None;
        Ok(())
    }

    fn get_metatable(&mut self, function: usize) -> Result<()> {
        let (sample, table) =
            (self.sample_table(function + 1)?.metatable(), self.gpr(function + 1));
        self.asm().copy(RAX, table.at(METATABLE));
        self.asm().test(RAX);
        self.guard_shape(Condition::NOT_EQUAL.when(sample.is_some()));
        if sample.is_some() {
            self.guard_without(RAX, Event::Metatable);
        }
        let sample = Value::from(sample);
        self.define_from_rax(function, sample.tag(), Some(sample));
        Ok(())
    }

    /// `table.insert` at the end.
    fn append(&mut self, object: usize, value: usize) -> Result<()> {
        let sample = self.guess(object).and_then(Value::as_table);
        if sample.is_some_and(|table| table.metatable().is_some()) {
            return Err(Stop::Interpret);
        } else if !self.facts[object].is_bare {
            let table = self.gpr(object);
            self.asm().compare(Width::Full, table.at(METATABLE), 0);
            self.guard_shape(Condition::EQUAL);
            self.learn(object, |fact| fact.is_bare = true);
        }
        self.raw_length(SCRATCH[1], object);
        let key = self.gpr(SCRATCH[1]);
        self.asm().alu_immediate(Alu::Add, Width::Full, key, 1);
        self.store_item(object, SCRATCH[1], value);
        Ok(())
    }

    /// Rounds a float to an integer, which a guard checks it fits.
    pub(super) fn round_to_integer(
        &mut self,
        target: usize,
        operand: usize,
        upwards: bool,
    ) -> Result<()> {
        let round = if upwards { number::ceil_to_integer } else { number::floor_to_integer };
        let sample = self.guess(operand).and_then(Value::as_float).map(round);
        if sample == Some(None) || self.attempts.shapes > MAX_ATTEMPTS {
            return Err(Stop::Interpret);
        }
        let float = self.xmm(operand);
        self.asm().round(XMM0, float, upwards);
        self.asm().float_to_integer(RAX, XMM0);
        // Only the least integer, which stands for all that does not fit, overflows on losing one.
        self.asm().compare(Width::Full, RAX, 1);
        self.guard_shape(Condition::OVERFLOW.when(false));
        self.define_from_rax(target, Tag::Integer, sample.flatten().map(Value::integer));
        Ok(())
    }

    fn absolute(&mut self, function: usize, tag: Tag) {
        let (operand, sample) = (function + 1, self.guess(function + 1));
        if tag == Tag::Float {
            let result = self.mask_float(function, operand, u64::MAX >> 1, false);
            return self.define_in(
                function,
                tag,
                result,
                sample.and_then(Value::as_float).map(|float| float.abs().into()),
            );
        }
        let integer = self.gpr(operand);
        self.asm().copy(RAX, integer);
        self.asm().unary(Unary::Negate, RAX);
        self.asm().copy_if(Condition::NEGATIVE, RAX, integer);
        self.define_from_rax(
            function,
            tag,
            sample.and_then(Value::as_integer).map(|integer| integer.wrapping_abs().into()),
        );
    }

    /// `math.max` or `math.min` of numbers of one kind. Of equals, and with NaN, the first stays.
    fn extreme(&mut self, function: usize, count: usize, tag: Tag, is_max: bool) -> Result<()> {
        let (first, others) = (function + 1, function + 2..=function + count);
        for slot in others.clone() {
            if self.specialize(slot)? != tag {
                return Err(Stop::Interpret);
            }
        }
        let sample = others.clone().try_fold(self.guess(first), |best, slot| {
            let (best, other) = (best?, self.guess(slot)?);
            let (low, high) = if is_max { (best, other) } else { (other, best) };
            Some(Some(if crate::vm::raw_order(low, high, false)? { other } else { best }))
        });
        let result = if tag == Tag::Float {
            Place::Xmm(self.take_xmm())
        } else {
            Place::Gpr(self.take_gpr())
        };
        self.load_into(result, first, self.facts[first]);
        for slot in others {
            if let Place::Xmm(best) = result {
                // These instructions give their second operand unless the first is strictly better.
                self.load_into(Place::Xmm(XMM0), slot, self.facts[slot]);
                self.asm().scalar(
                    if is_max { Scalar::Maximum } else { Scalar::Minimum },
                    XMM0,
                    best,
                );
                self.asm().copy_float(best, XMM0);
            } else if let Place::Gpr(best) = result {
                self.load_into(Place::Gpr(RAX), slot, self.facts[slot]);
                self.asm().alu(Alu::Compare, RAX, best);
                self.asm().copy_if(
                    if is_max { Condition::GREATER } else { Condition::LESS },
                    best,
                    RAX,
                );
            }
        }
        self.define(function, Fact::new(tag, result), sample.flatten());
        Ok(())
    }
}
