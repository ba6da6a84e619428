//! The source line of each instruction, in about a byte apiece.

use crate::memory::{Allocator, Buffer};

/// An instruction whose line is given outright.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Anchor {
    pub pc: u32,
    pub line: u32,
}

/// For each instruction, how far its line is from that of the one before.
///
/// Where that does not fit, and regularly besides, the step is [`LineTable::ANCHORED`] and the
/// line is in `anchors`, which is ordered by `pc`. A stripped function has neither.
#[derive(Debug)]
pub struct LineTable {
    pub steps: Buffer<i8>,
    pub anchors: Buffer<Anchor>,
}

impl LineTable {
    /// The step of an instruction that has an anchor.
    pub const ANCHORED: i8 = i8::MIN;

    /// The most steps in a row without an anchor.
    pub const MAX_RUN: usize = 128;

    pub fn new(allocator: Allocator) -> Self {
        Self { steps: Buffer::new(allocator), anchors: Buffer::new(allocator) }
    }

    /// The line at `pc`, in a function defined at `first_line`.
    pub fn line_at(&self, first_line: u32, pc: usize) -> Option<u32> {
        let before = self.anchors.partition_point(|anchor| anchor.pc as usize <= pc);
        let (start, line) = match self.anchors[..before].last() {
            Some(anchor) => (anchor.pc as usize + 1, anchor.line),
            None => (0, first_line),
        };
        let steps = self.steps.get(start..pc + 1)?;
        Some(steps.iter().fold(line, |line, &step| line.wrapping_add_signed(step.into())))
    }

    /// The line of each instruction in turn, in a function defined at `first_line`.
    pub fn iter(&self, first_line: u32) -> impl Iterator<Item = u32> {
        let mut anchors = self.anchors.iter();
        self.steps.iter().scan(first_line, move |line, &step| {
            *line = match step {
                Self::ANCHORED => anchors.next()?.line,
                _ => line.wrapping_add_signed(step.into()),
            };
            Some(*line)
        })
    }
}
