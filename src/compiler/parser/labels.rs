//! Labels, `goto` and `break`.
//!
//! A `goto` waits until its label is found, moving outwards as blocks end and noting whether it
//! leaves a variable that must be closed. A `break` is a `goto` to a label after its loop. Names
//! lead straight to labels and to waiting jumps, so many of either cost linear time.

use super::Parser;
use super::scope::{Block, BlockKind, Extent};
use crate::bytecode::{Op, Text};
use crate::compiler::emitter::Jumps;
use crate::compiler::fault::{Fault, Result, Syntax};
use crate::compiler::lexer::Token;
use crate::compiler::text_map::{Link, TextMap};
use crate::memory::{Allocator, Buffer};
use crate::version::syntax::{CHECKS_BREAK_AT_ONCE, GOTO_CLOSES_FIRST};

#[derive(Clone, Copy)]
struct Label {
    name: Text,
    line: u32,
    pc: usize,
    extent: Extent,
    /// A label of the same name in an enclosing function.
    hidden: Link,
}

#[derive(Clone, Copy)]
struct Goto {
    name: Text,
    line: u32,
    jumps: Jumps,
    /// What is in scope at the jump, in the block where it now waits.
    extent: Extent,
    must_close: bool,
    is_waiting: bool,
    /// The one before it with the same name.
    previous: Link,
}

/// Where a block's own labels and jumps start.
#[derive(Clone, Copy)]
pub struct LabelMarks {
    pub labels: usize,
    gotos: usize,
}

pub struct Labels {
    visible: Buffer<Label>,
    gotos: Buffer<Goto>,
    label_by_name: TextMap,
    /// The latest `goto` of each name that no label has been offered to.
    goto_by_name: TextMap,
    /// The name that `break` jumps to, once there has been one.
    break_name: Option<Text>,
}

impl Labels {
    pub(super) fn new(allocator: Allocator) -> Self {
        Self {
            visible: Buffer::new(allocator),
            gotos: Buffer::new(allocator),
            label_by_name: TextMap::new(allocator),
            goto_by_name: TextMap::new(allocator),
            break_name: None,
        }
    }

    pub(super) fn marks(&self) -> LabelMarks {
        LabelMarks { labels: self.visible.len(), gotos: self.gotos.len() }
    }

    /// The name and the line of a label.
    pub fn label(&self, index: u32) -> (Text, u32) {
        let label = &self.visible[index as usize];
        (label.name, label.line)
    }

    /// The name and the line of a `goto`.
    pub fn goto(&self, index: u32) -> (Text, u32) {
        let goto = &self.gotos[index as usize];
        (goto.name, goto.line)
    }

    /// The index of the label called `name`, if it is `first` or later.
    fn find(&self, name: Text, first: usize) -> Option<usize> {
        self.label_by_name.get(name).get().filter(|&index| index >= first)
    }

    /// Unlinks the latest `goto` to `name`, if it is `first` or later.
    fn take_goto(&mut self, name: Text, first: usize) -> Option<usize> {
        let index = self.goto_by_name.get(name).get().filter(|&index| index >= first)?;
        *self.goto_by_name.existing(name) = self.gotos[index].previous;
        Some(index)
    }
}

impl Parser<'_, '_> {
    /// The name of the first declaration that the `goto` with this index would skip.
    pub fn skipped_variable(&self, goto: u32) -> Option<Text> {
        self.scopes.declarations[self.labels.gotos[goto as usize].extent.declarations].name
    }

    pub(super) fn goto_statement(&mut self, statement_line: u32) -> Result<()> {
        self.advance()?;
        let line = if GOTO_CLOSES_FIRST { statement_line } else { self.tokens.line };
        let name = self.name()?;
        let first = self.scopes.block().first_function_label;
        let Some(index) = self.labels.find(name, first).filter(|_| !GOTO_CLOSES_FIRST) else {
            return self.jump_to(name, line);
        };
        let label = self.labels.visible[index];
        if self.extent().registers > label.extent.registers {
            self.code.emit_abc(Op::Close, label.extent.registers, 0, 0)?;
        }
        let jump = self.code.jump()?;
        self.code.patch(jump, label.pc)
    }

    pub(super) fn break_statement(&mut self, line: u32) -> Result<()> {
        if CHECKS_BREAK_AT_ONCE && !self.scopes.block().is_in_loop {
            return Err(Syntax::Break.into());
        }
        self.advance()?;
        let name = self.break_name()?;
        self.jump_to(name, line)
    }

    pub(super) fn break_name(&mut self) -> Result<Text> {
        let name = self.intern("break")?;
        self.labels.break_name = Some(name);
        Ok(name)
    }

    fn jump_to(&mut self, name: Text, line: u32) -> Result<()> {
        let jump = self.code.jump()?;
        if GOTO_CLOSES_FIRST {
            // Never reached; it keeps room for the jump, in case a `Close` must come first.
            self.code.emit_abc(Op::Close, 0, 1, 0)?;
        }
        self.await_label(name, line, jump)
    }

    /// Has `jumps` wait for the label `name`.
    pub(super) fn await_label(&mut self, name: Text, line: u32, jumps: Jumps) -> Result<()> {
        let previous = self.labels.goto_by_name.replace(name, self.labels.gotos.len())?;
        let extent = self.extent();
        let goto =
            Goto { name, line, jumps, extent, must_close: false, is_waiting: true, previous };
        Ok(self.labels.gotos.push(goto)?)
    }

    pub(super) fn label_statement(&mut self, line: u32) -> Result<()> {
        self.advance()?;
        let name = self.name()?;
        self.expect(Token::DoubleColon)?;
        while matches!(self.token(), Token::Semicolon | Token::DoubleColon) {
            self.statement()?;
        }
        let block = *self.scopes.block();
        if let Some(index) = self.labels.find(name, block.first_function_label) {
            return Err(Fault::RepeatedLabel(index as u32));
        }
        // A label that ends its block is outside the scope of the block's variables.
        let is_last = self.is_at_block_end() && self.token() != Token::Until;
        self.define_label(name, line, if is_last { block.outside } else { self.extent() }).map(drop)
    }

    /// Makes the end of the loop just left the target of its `break`s.
    ///
    /// Tells whether that has closed the loop's variables.
    pub(super) fn land_breaks(&mut self) -> Result<bool> {
        let first = self.scopes.block().marks.gotos;
        let is_used = |name: &Text| self.labels.goto_by_name.get(*name).get() >= Some(first);
        if let Some(name) = self.labels.break_name.filter(is_used) {
            return self.define_label(name, 0, self.extent());
        }
        if !GOTO_CLOSES_FIRST {
            self.code.label();
        }
        Ok(false)
    }

    /// Tells whether jumps that arrive here needed a `Close`.
    fn define_label(&mut self, name: Text, line: u32, extent: Extent) -> Result<bool> {
        let hidden = self.labels.label_by_name.replace(name, self.labels.visible.len())?;
        let label = Label { name, line, pc: self.code.label(), extent, hidden };
        self.labels.visible.push(label)?;
        if GOTO_CLOSES_FIRST {
            return Ok(false);
        }
        // The jumps come latest first, and the earliest is the one to blame.
        let (mut outcome, mut must_close) = (Ok(()), false);
        while let Some(index) = self.labels.take_goto(name, self.scopes.block().marks.gotos) {
            must_close |= self.labels.gotos[index].must_close;
            outcome = self.connect(index, &label).and(outcome);
        }
        outcome?;
        if must_close {
            self.code.emit_abc(Op::Close, self.extent().registers, 0, 0)?;
        }
        Ok(must_close)
    }

    fn connect(&mut self, index: usize, label: &Label) -> Result<()> {
        let goto = &mut self.labels.gotos[index];
        if goto.extent.declarations < label.extent.declarations {
            return Err(Fault::JumpIntoScope(index as u32));
        }
        goto.is_waiting = false;
        self.code.patch(goto.jumps, label.pc)
    }

    /// Connects or passes on the jumps that wait in `block`, which is ending, and drops its labels.
    pub(super) fn leave_labels(&mut self, block: &Block) -> Result<()> {
        let mut first_waiting = None;
        for index in block.marks.gotos..self.labels.gotos.len() {
            let Goto { name, is_waiting, .. } = self.labels.gotos[index];
            if !is_waiting {
                continue;
            }
            let found = self.labels.find(name, block.marks.labels).filter(|_| GOTO_CLOSES_FIRST);
            let goto = &mut self.labels.gotos[index];
            if let Some(label) = found.map(|found| self.labels.visible[found]) {
                let leaves_some = goto.extent.declarations > label.extent.declarations;
                if goto.must_close || leaves_some && block.needs_close {
                    goto.jumps = self.code.close_before(goto.jumps, label.extent.registers);
                }
                self.connect(index, &label)?;
            } else {
                let leaves_some = goto.extent.registers > block.outside.registers;
                goto.must_close |= leaves_some && block.needs_close;
                goto.extent = block.outside;
                first_waiting = first_waiting.or(Some(index));
            }
        }
        while self.labels.visible.len() > block.marks.labels
            && let Some(label) = self.labels.visible.pop()
        {
            *self.labels.label_by_name.existing(label.name) = label.hidden;
            while self.labels.take_goto(label.name, block.marks.gotos).is_some() {}
        }
        match first_waiting {
            None => self.labels.gotos.truncate(block.marks.gotos),
            Some(index) if block.kind == BlockKind::Function => {
                return Err(Fault::MissingLabel(index as u32));
            }
            Some(_) => {}
        }
        Ok(())
    }
}
