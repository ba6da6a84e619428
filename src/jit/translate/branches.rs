//! Tests. The trace follows the way that the samples go, and the other way is an exit.

use super::arithmetic::is_number;
use super::helper_calls::Argument;
use super::{Result, Stop, Translator};
use crate::bytecode::Op;
use crate::heap::{Event, Gc, Table, Tag, Value};
use crate::jit::assembler::{Alu, Condition, RAX, RCX, Width};
use crate::jit::context::Place;
use crate::jit::helpers;
use crate::jit::layout::tag_of;
use crate::vm::raw_order;

/// The answer to a test.
#[derive(Clone, Copy)]
pub(super) enum Answer {
    Known(bool),
    /// It is true if the condition holds of the flags.
    When(Condition),
    /// It is true if the flags say that two floats are equal.
    FloatsEqual,
}

impl Translator<'_> {
    /// The instruction that the test at `pc` leads to for an answer.
    fn destination(&self, pc: usize, truth: bool) -> usize {
        pc + if truth == self.proto.function.code[pc].k() { 1 } else { 2 }
    }

    /// Follows the `likely` answer to the test at `pc`, and gives the instruction that it leads to.
    pub(super) fn follow(&mut self, pc: usize, answer: Answer, likely: bool) -> usize {
        let unlikely = self.destination(pc, !likely);
        match answer {
            Answer::Known(truth) => return self.destination(pc, truth),
            Answer::When(condition) => self.branch_to(condition.when(!likely), unlikely),
            Answer::FloatsEqual if likely => {
                self.branch_to(Condition::NOT_EQUAL, unlikely);
                self.branch_to(Condition::UNORDERED, unlikely);
            }
            Answer::FloatsEqual => {
                let unordered = self.asm().label();
                self.asm().jump_if(Condition::UNORDERED, unordered);
                self.branch_to(Condition::EQUAL, unlikely);
                self.asm().bind(unordered);
            }
        }
        self.destination(pc, likely)
    }

    /// The truth of a slot, and what its sample says of it.
    pub(super) fn truth(&mut self, slot: usize) -> Result<(Answer, bool)> {
        if let Some(tag) = self.facts[slot].tag {
            return Ok((Answer::Known(tag > Tag::False), tag > Tag::False));
        }
        let likely = self.sample(slot)?.is_truthy();
        self.asm().compare(Width::Byte, tag_of(slot), Tag::False as i32);
        Ok((Answer::When(Condition::ABOVE), likely))
    }

    /// Makes an answer known, by a guard that it is the `likely` one.
    pub(super) fn settle(&mut self, answer: Answer, likely: bool) -> Result<bool> {
        match answer {
            Answer::Known(truth) => return Ok(truth),
            Answer::When(condition) if self.attempts.types < 8 => {
                self.guard_type(condition.when(likely))
            }
            _ => return Err(Stop::Interpret),
        }
        Ok(likely)
    }

    pub(super) fn not(&mut self, target: usize, operand: usize) -> Result<usize> {
        let (answer, likely) = self.truth(operand)?;
        let truth = self.settle(answer, likely)?;
        self.define_constant(target, (!truth).into());
        Ok(self.pc + 1)
    }

    pub(super) fn test(&mut self, own: usize, register: usize) -> Result<usize> {
        let (instruction, op) = (self.instruction(), self.instruction().op());
        let other = match op {
            Op::Test => {
                let (answer, likely) = self.truth(own)?;
                return Ok(self.follow(self.pc, answer, likely));
            }
            Op::TestSet => {
                self.try_to_specialize(register);
                let (answer, likely) = self.truth(register)?;
                let truth = self.settle(answer, likely)?;
                if truth == instruction.k() {
                    self.copy(own, register);
                }
                return Ok(self.destination(self.pc, truth));
            }
            Op::Equal | Op::Less | Op::LessEqual => register,
            Op::EqualConstant => self.scratch_constant(1, self.proto.constant(instruction.b())),
            _ if instruction.c() != 0 => {
                self.scratch_constant(1, f64::from(instruction.signed_b()).into())
            }
            _ => self.scratch_constant(1, i64::from(instruction.signed_b()).into()),
        };
        let has_equal = |table: Gc<Table>| !table.metamethod(self.heap, Event::Equal).is_nil();
        let metatable =
            self.guess(own).and_then(Value::as_table).and_then(|table| table.metatable());
        if op == Op::Equal
            && metatable.is_some_and(has_equal)
            && [self.specialize(own)?, self.specialize(other)?] == [Tag::Table; 2]
        {
            self.compare_payloads(own, other);
            self.branch_to(Condition::EQUAL, self.destination(self.pc, true));
            return self.inline_metamethod(own, Event::Equal, &[own, other], self.pc);
        }
        let (answer, likely) = match op {
            Op::Equal | Op::EqualConstant | Op::EqualImmediate => self.equal(own, other, true)?,
            _ => {
                let is_reversed = matches!(op, Op::GreaterImmediate | Op::GreaterEqualImmediate);
                let [left, right] = if is_reversed { [other, own] } else { [own, other] };
                let or_equal = !matches!(op, Op::Less | Op::LessImmediate | Op::GreaterImmediate);
                if self.specialize(left)? == Tag::Table {
                    let event = if or_equal { Event::LessEqual } else { Event::Less };
                    return self.call_binary_metamethod(event, [left, right], self.pc);
                }
                self.order(left, right, or_equal)?
            }
        };
        Ok(self.follow(self.pc, answer, likely))
    }

    /// Compares two payloads that are not floats, as signed integers.
    fn compare_payloads(&mut self, left: usize, right: usize) {
        let register = self.gpr(left);
        if let Some(small) = self.small_integer(right) {
            self.asm().compare(Width::Full, register, small);
        } else if let Some(constant) = self.facts[right].as_constant() {
            self.asm().constant(RAX, constant.bits);
            self.asm().alu(Alu::Compare, register, RAX);
        } else {
            let other = self.gpr(right);
            self.asm().alu(Alu::Compare, register, other);
        }
    }

    /// Guards that a number converts to a float exactly.
    fn guard_exact(&mut self, slot: usize) {
        const LIMIT: u64 = 1 << 53;
        let is_small = self.facts[slot]
            .as_constant()
            .is_some_and(|value| (value.bits as i64).unsigned_abs() <= LIMIT);
        if self.facts[slot].tag == Some(Tag::Integer) && !is_small {
            let integer = self.gpr(slot);
            let asm = self.asm();
            asm.constant(RAX, LIMIT);
            asm.address_of(RCX, RAX.indexed(integer, 0));
            asm.alu(Alu::Add, RAX, RAX);
            asm.alu(Alu::Compare, RCX, RAX);
            self.guard_shape(Condition::NOT_ABOVE);
        }
    }

    /// Compares two numbers as floats. `ABOVE` then means that the first is greater.
    fn compare_as_floats(&mut self, first: usize, second: usize) {
        self.guard_exact(first);
        self.guard_exact(second);
        let (first, second) = (self.xmm(first), self.xmm(second));
        self.asm().compare_floats(first, second);
    }

    /// Reads the result of a helper that gives 1, 0, or -1 for a metamethod.
    fn helper_answer(&mut self) -> Answer {
        self.asm().test(RAX);
        self.exit_if(
            Condition::NEGATIVE,
            super::Reason::Guard(super::Attempts { types: u8::MAX, shapes: u8::MAX }),
        );
        Answer::When(Condition::NOT_EQUAL)
    }

    fn order(&mut self, left: usize, right: usize, or_equal: bool) -> Result<(Answer, bool)> {
        let tags = (self.specialize(left)?, self.specialize(right)?);
        let samples = self.guess(left).zip(self.guess(right));
        let likely = samples
            .map_or(Some(true), |(left, right)| raw_order(left, right, or_equal))
            .ok_or(Stop::Interpret)?;
        let are_numbers = is_number(tags.0) && is_number(tags.1);
        let answer = if are_numbers
            && [left, right].iter().all(|&slot| self.facts[slot].place == Place::Constant)
        {
            Answer::Known(likely)
        } else if tags == (Tag::Integer, Tag::Integer) && self.facts[left].place == Place::Constant
        {
            self.compare_payloads(right, left);
            Answer::When(if or_equal { Condition::NOT_LESS } else { Condition::GREATER })
        } else if tags == (Tag::Integer, Tag::Integer) {
            self.compare_payloads(left, right);
            Answer::When(if or_equal { Condition::NOT_GREATER } else { Condition::LESS })
        } else if are_numbers && (tags.0 == tags.1 || self.attempts.shapes == 0) {
            self.compare_as_floats(right, left);
            Answer::When(if or_equal { Condition::NOT_BELOW } else { Condition::ABOVE })
        } else if self.attempts.types == u8::MAX {
            return Err(Stop::Interpret);
        } else {
            let [a, b, c, d] = [
                Argument::Payload(left),
                Argument::Tag(left),
                Argument::Payload(right),
                Argument::Tag(right),
            ];
            self.call_helper(
                helpers::order as *const (),
                &[a, b, c, d, Argument::Constant(or_equal.into())],
            );
            self.helper_answer()
        };
        Ok((answer, likely))
    }

    /// Whether two slots are equal: by `__eq` too if `asks`, though a call is left to the interpreter.
    pub(super) fn equal(
        &mut self,
        left: usize,
        right: usize,
        asks: bool,
    ) -> Result<(Answer, bool)> {
        if self.facts[left].place == Place::Constant && self.facts[right].place != Place::Constant {
            return self.equal(right, left, asks);
        }
        let samples = self.guess(left).zip(self.guess(right));
        let likely = samples.is_some_and(|(left, right)| left.raw_equals(right));
        if let (None, Some(tag)) =
            (self.facts[left].tag, self.facts[right].tag.filter(|tag| !tag.has_payload()))
        {
            self.sample(left)?;
            self.asm().compare(Width::Byte, tag_of(left), tag as i32);
            return Ok((Answer::When(Condition::EQUAL), likely));
        }
        let is_known = self.facts[left].is_known() && self.facts[right].is_known();
        let tags = if is_known || self.attempts.types < 3 {
            Some((self.specialize(left)?, self.specialize(right)?))
        } else {
            None
        };
        let is_text = |tag| matches!(tag, Tag::ShortString | Tag::LongString);
        let answer = match tags {
            _ if self.facts[left].place == Place::Constant => Answer::Known(likely),
            Some((one, other)) if one != other && one.kind() != other.kind() => {
                Answer::Known(false)
            }
            Some((one, other))
                if !one.has_payload() || (one != other && !is_number(one) && !is_text(one)) =>
            {
                Answer::Known(one == other)
            }
            Some((Tag::Float, _) | (_, Tag::Float)) if self.attempts.shapes == 0 => {
                self.compare_as_floats(left, right);
                Answer::FloatsEqual
            }
            Some((tag @ (Tag::Table | Tag::Userdata), _)) if asks && self.attempts.shapes == 0 => {
                let registers = [self.gpr(left), self.gpr(right)];
                for (slot, register) in [left, right].into_iter().zip(registers) {
                    if tag == Tag::Userdata || !self.facts[slot].is_bare {
                        self.guard_lacks(register, Event::Equal);
                    }
                }
                self.compare_payloads(left, right);
                Answer::When(Condition::EQUAL)
            }
            Some((one, other))
                if one == other
                    && !matches!(one, Tag::Float | Tag::LongString)
                    && !(asks && matches!(one, Tag::Table | Tag::Userdata)) =>
            {
                self.compare_payloads(left, right);
                Answer::When(Condition::EQUAL)
            }
            _ if self.attempts.types == u8::MAX || !asks => return Err(Stop::Interpret),
            _ => {
                let [a, b, c, d] = [
                    Argument::Payload(left),
                    Argument::Tag(left),
                    Argument::Payload(right),
                    Argument::Tag(right),
                ];
                self.call_helper(helpers::equal as *const (), &[Argument::Thread, a, b, c, d]);
                self.helper_answer()
            }
        };
        Ok((answer, likely))
    }
}
