//! Searching a dictionary in line, for a short string that the program has computed.
//!
//! Whatever else the table turns out to be or to need is left to a helper, out of line.

use super::Translator;
use crate::heap::Tag;
use crate::jit::assembler::{Alu, Condition, Gpr, Label, RAX, RCX, RDX, Unary, Width};
use crate::jit::layout::{self, ENTRY, FIELDS, METATABLE, SHAPE, TAG, WORD};

impl Translator<'_> {
    /// Leaves in `rax` the entry of `key`, as `Dictionary::find_short` finds it. If there is none
    /// it goes to `missing`, and if the table is a record to `other`. This uses `rcx` and `rdx`.
    fn search_entry(&mut self, table: Gpr, key: Gpr, missing: Label, other: Label) {
        let asm = self.asm();
        asm.copy(RAX, table.at(SHAPE));
        asm.compare(Width::Half, RAX.at(layout::SHAPE_EVENTS), -1);
        asm.jump_if(Condition::NOT_EQUAL, other);
        asm.load(Width::Half, RAX, table.at(WORD));
        asm.load(Width::Half, RCX, key.at(WORD));
        asm.alu(Alu::And, RCX, RAX);
        asm.unary(Unary::Negate, RCX);
        asm.copy(RDX, table.at(FIELDS));
        asm.load(Width::Half, RCX, RDX.indexed(RCX, 2).plus(layout::FIRST_BUCKET));
        let next = asm.label();
        asm.bind(next);
        asm.test(RCX);
        asm.jump_if(Condition::EQUAL, missing);
        asm.address_of(RAX, RDX.indexed(RCX, 3).plus(-(ENTRY as isize)));
        asm.load(Width::Half, RCX, RAX.at(layout::NEXT_ENTRY));
        asm.alu(Alu::Compare, key, RAX.at(layout::KEY_BITS));
        asm.jump_if(Condition::NOT_EQUAL, next);
        asm.compare(Width::Byte, RAX.at(layout::KEY_TAG), Tag::ShortString as i32);
        asm.jump_if(Condition::NOT_EQUAL, next);
    }

    /// Reads the key in a slot into `rax` and `rdx`, or has `by_helper` do it.
    pub(super) fn read_entry(&mut self, table: Gpr, key: usize, by_helper: impl FnOnce(&mut Self)) {
        let key = self.gpr(key);
        let [missing, other, done] = [(); 3].map(|()| self.asm().label());
        self.search_entry(table, key, missing, other);
        let asm = self.asm();
        asm.load(Width::Byte, RDX, RAX.at(TAG));
        asm.copy(RAX, RAX.at(0));
        asm.test(RDX);
        asm.jump_if(Condition::EQUAL, missing);
        asm.bind(done);
        self.in_cold(missing, |this| {
            this.asm().constant(RDX, Tag::Nil as u64);
            this.asm().compare(Width::Full, table.at(METATABLE), 0);
            this.asm().jump_if(Condition::EQUAL, done);
            this.asm().bind(other);
            by_helper(this);
            this.asm().jump(done);
        });
    }

    /// Stores under a key that the table has already, or has `by_helper` make the store.
    pub(super) fn write_entry(
        &mut self,
        [object, key, source]: [usize; 3],
        by_helper: impl FnOnce(&mut Self),
    ) {
        let (table, key, value) = (self.gpr(object), self.gpr(key), self.prepare(source));
        let [other, done] = [(); 2].map(|()| self.asm().label());
        self.search_entry(table, key, other, other);
        self.asm().compare(Width::Byte, RAX.at(TAG), Tag::Nil as i32);
        self.rarely(Condition::EQUAL, |this| {
            this.asm().compare(Width::Full, table.at(METATABLE), 0);
            this.asm().jump_if(Condition::NOT_EQUAL, other);
        });
        self.store_value([RAX.at(TAG), RAX.at(0)], value);
        self.barrier(object, table, value);
        self.asm().bind(done);
        self.in_cold(other, |this| {
            by_helper(this);
            this.asm().jump(done);
        });
    }
}
