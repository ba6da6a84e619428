//! Reading the bytes of strings, for `string.byte` and `string.sub` in line.

use super::{Result, Stop, Translator};
use crate::heap::{Tag, Value};
use crate::jit::assembler::{Alu, Condition, Gpr, RAX, RCX, RDX, Width};
use crate::jit::cache::Reason;
use crate::jit::context::SCRATCH;
use crate::jit::layout::{self, GLOBAL};

/// The most results of one `string.byte` that is inlined.
const LONGEST_RUN: usize = 8;

impl Translator<'_> {
    /// Leaves in `rdx` the address of the bytes of the string in a slot, which `string` holds.
    fn locate_text(&mut self, slot: usize, string: Gpr) {
        let bytes = string.at(layout::STRING_BYTES);
        if self.facts[slot].tag == Some(Tag::ShortString) {
            self.asm().address_of(RDX, bytes)
        } else {
            self.asm().copy(RDX, bytes)
        }
    }

    /// `string.byte` of one position within the string, or `string.sub` of one if `count` is 3.
    pub(super) fn character(&mut self, function: usize, count: usize) -> Result<()> {
        let text = function + 1;
        let position =
            if count == 1 { self.scratch_constant(1, Value::integer(1)) } else { function + 2 };
        if self.specialize(position)? != Tag::Integer
            || (count == 3 && self.specialize(function + 3)? != Tag::Integer)
        {
            return Err(Stop::Interpret);
        }
        let [first, last] = [position, if count == 3 { function + 3 } else { position }]
            .map(|slot| self.guess(slot).map(|value| value.bits));
        let byte = self
            .guess(text)
            .and_then(Value::as_string)
            .zip(first)
            .map(|(text, first)| text.bytes().get((first as usize).wrapping_sub(1)).copied());
        if count == 3 && (first.ok_or(Stop::Defer)? != last.ok_or(Stop::Defer)?)
            || byte == Some(None) && self.attempts.shapes > 0
        {
            return Err(Stop::Interpret);
        }
        let (string, index) = (self.gpr(text), self.gpr(position));
        if count == 3 {
            let last = self.gpr(function + 3);
            self.asm().alu(Alu::Compare, index, last);
            self.guard_shape(Condition::EQUAL);
        }
        self.asm().address_of(RCX, index.at(0).plus(-1));
        self.asm().alu(Alu::Compare, RCX, string.at(layout::STRING_LENGTH));
        self.guard_shape(Condition::BELOW);
        self.locate_text(text, string);
        self.asm().load(Width::Byte, RAX, RDX.indexed(RCX, 0));
        if count < 3 {
            self.define_from_rax(
                function,
                Tag::Integer,
                byte.flatten().map(|byte| i64::from(byte).into()),
            );
            return Ok(());
        }
        self.asm().copy(RAX, GLOBAL.indexed(RAX, 3).plus(layout::BYTE_STRINGS as isize));
        self.asm().test(RAX);
        self.exit_if(Condition::EQUAL, Reason::Service);
        let sample =
            byte.flatten().and_then(|byte| self.heap.byte_strings[usize::from(byte)].get());
        self.define_from_rax(function, Tag::ShortString, sample.map(Value::from));
        Ok(())
    }

    /// `string.byte` from one position to another, both within the string and as far apart as their
    /// samples. Gives the number of results.
    pub(super) fn byte_run(&mut self, function: usize) -> Result<usize> {
        let (text, first, last) = (function + 1, function + 2, function + 3);
        if self.specialize(first)? != Tag::Integer || self.specialize(last)? != Tag::Integer {
            return Err(Stop::Interpret);
        }
        let start = (self.sample(first)?.bits as usize).wrapping_sub(1);
        let end = self.sample(last)?.bits as usize;
        let samples = (self.sample(text)?.as_string())
            .and_then(|text| text.bytes().get(start..end))
            .filter(|run| {
                (1..=LONGEST_RUN).contains(&run.len()) && function + run.len() < SCRATCH[0]
            })
            .ok_or(Stop::Interpret)?;
        self.ensure_room(function + samples.len());
        let (string, first, last) = (self.gpr(text), self.gpr(first), self.gpr(last));
        self.asm().address_of(RCX, first.at(0).plus(-1));
        self.asm().address_of(RAX, RCX.at(samples.len()));
        self.asm().alu(Alu::Compare, RAX, last);
        self.guard_shape(Condition::EQUAL);
        self.asm().alu(Alu::Compare, RCX, string.at(layout::STRING_LENGTH));
        self.guard_shape(Condition::BELOW);
        self.asm().alu(Alu::Compare, last, string.at(layout::STRING_LENGTH));
        self.guard_shape(Condition::ABOVE.when(false));
        self.locate_text(text, string);
        for (index, &byte) in samples.iter().enumerate() {
            self.allocation.locked = 0;
            self.asm().load(Width::Byte, RAX, RDX.indexed(RCX, 0).plus(index as isize));
            self.define_from_rax(function + index, Tag::Integer, Some(i64::from(byte).into()));
        }
        Ok(samples.len())
    }
}
