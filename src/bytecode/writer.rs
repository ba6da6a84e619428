//! Writes binary chunks.

use super::binary::{EXTENDED_FORMAT, PLAIN_FORMAT, SIGNATURE, flag, tag};
use super::{Constant, FunctionOf, HashIndex, Resolver, Stopped, Varargs};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::version::format::{
    CHUNK_PROBES, CHUNK_VERSION, COMPACT_CHUNKS, LAST_DIGIT_MARK, SHORT_STRING_LIMIT,
};

/// Why a chunk was not written in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DumpError {
    Memory,
    /// The sink refused a piece.
    Stopped,
}

impl From<OutOfMemory> for DumpError {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

/// Takes a binary chunk piece by piece. No piece is empty.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), Stopped>;

/// Writes `function` as a binary chunk; without names and lines if `strip` is set.
pub fn dump<R: Resolver>(
    allocator: Allocator,
    resolver: &R,
    function: &FunctionOf<R>,
    strip: bool,
    sink: Sink,
) -> Result<(), DumpError> {
    let format = if is_extended(resolver, function) { EXTENDED_FORMAT } else { PLAIN_FORMAT };
    let mut output = Output { sink, staged: [0; STAGE_SIZE], staged_length: 0, total: 0 };
    output.bytes(SIGNATURE)?;
    output.bytes(&[CHUNK_VERSION, format])?;
    CHUNK_PROBES.iter().try_for_each(|(probe, _)| output.bytes(probe))?;
    output.bytes(&[function.upvalues.len() as u8])?;
    let (written, index) = (Buffer::new(allocator), HashIndex::new(allocator));
    let mut writer = Writer { resolver, output, strip, written, index };
    writer.function(function, None)?;
    writer.output.flush()
}

fn is_extended<R: Resolver>(resolver: &R, function: &FunctionOf<R>) -> bool {
    !function.enums.is_empty()
        || function.code.iter().any(|instruction| instruction.op().is_extension())
        || function.children.iter().any(|&child| is_extended(resolver, resolver.child(child)))
}

type Outcome = Result<(), DumpError>;

const STAGE_SIZE: usize = 1024;

/// Gathers small items into larger pieces for the sink.
struct Output<'a> {
    sink: Sink<'a>,
    staged: [u8; STAGE_SIZE],
    staged_length: usize,
    total: usize,
}

impl Output<'_> {
    fn flush(&mut self) -> Outcome {
        match std::mem::take(&mut self.staged_length) {
            0 => Ok(()),
            length => (self.sink)(&self.staged[..length]).map_err(|Stopped| DumpError::Stopped),
        }
    }

    #[inline]
    fn bytes(&mut self, bytes: &[u8]) -> Outcome {
        self.total += bytes.len();
        match self.staged[self.staged_length..].get_mut(..bytes.len()) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.staged_length += bytes.len();
                Ok(())
            }
            None => self.overflow(bytes),
        }
    }

    #[cold]
    fn overflow(&mut self, bytes: &[u8]) -> Outcome {
        self.flush()?;
        let Some(room) = self.staged.get_mut(..bytes.len()) else {
            return (self.sink)(bytes).map_err(|Stopped| DumpError::Stopped);
        };
        room.copy_from_slice(bytes);
        self.staged_length = bytes.len();
        Ok(())
    }

    /// Seven bits to a byte, the highest first.
    fn unsigned(&mut self, value: u64) -> Outcome {
        for place in (1..=value.max(1).ilog2() / 7).rev() {
            self.bytes(&[(value >> (7 * place)) as u8 & 0x7F | (LAST_DIGIT_MARK ^ 0x80)])?;
        }
        self.bytes(&[value as u8 & 0x7F | LAST_DIGIT_MARK])
    }

    fn count(&mut self, count: usize) -> Outcome {
        self.unsigned(count as u64)
    }

    fn integer(&mut self, value: i64) -> Outcome {
        if COMPACT_CHUNKS {
            self.unsigned((value << 1 ^ value >> 63) as u64)
        } else {
            self.bytes(&value.to_ne_bytes())
        }
    }

    /// Pads for an array of 32-bit words.
    fn align(&mut self) -> Outcome {
        let padding = if COMPACT_CHUNKS { self.total.wrapping_neg() % 4 } else { 0 };
        self.bytes(&[0; 4][..padding])
    }
}

struct Writer<'a, 'b, R: Resolver> {
    resolver: &'a R,
    output: Output<'b>,
    strip: bool,
    /// The strings so far, to which a compact chunk refers by number.
    written: Buffer<R::Text>,
    index: HashIndex,
}

impl<R: Resolver> Writer<'_, '_, R> {
    fn string(&mut self, text: Option<R::Text>) -> Outcome {
        let Some(text) = text else {
            self.output.count(0)?;
            return if COMPACT_CHUNKS { self.output.count(0) } else { Ok(()) };
        };
        let bytes = self.resolver.text(text);
        if COMPACT_CHUNKS {
            let hash = self.index.hash_bytes(bytes);
            let is_same = |item: usize| self.resolver.text(self.written[item]) == bytes;
            if let Some(item) = self.index.find(hash, is_same) {
                self.output.count(0)?;
                return self.output.count(item + 1);
            }
            self.written.push(text)?;
            self.index.add(hash)?;
        }
        self.output.count(bytes.len() + 1)?;
        self.output.bytes(bytes)?;
        if COMPACT_CHUNKS { self.output.bytes(&[0]) } else { Ok(()) }
    }

    fn function(&mut self, function: &FunctionOf<R>, outer_source: Option<&[u8]>) -> Outcome {
        let resolver = self.resolver;
        let source = function.source.filter(|_| !self.strip);
        let source_bytes = source.map(|text| resolver.text(text));
        if !COMPACT_CHUNKS {
            self.string(source.filter(|_| source_bytes != outer_source))?;
        }
        self.output.unsigned(function.first_line.into())?;
        self.output.unsigned(function.last_line.into())?;
        let flags = match function.varargs {
            Varargs::None => 0,
            Varargs::Hidden => flag::HIDDEN_VARARGS,
            Varargs::Table => flag::VARARG_TABLE,
        };
        self.output.bytes(&[function.parameter_count, flags, function.frame_size])?;
        self.output.count(function.code.len())?;
        self.output.align()?;
        for instruction in function.code.iter() {
            self.output.bytes(&instruction.0.to_ne_bytes())?;
        }
        self.output.count(function.constants.len())?;
        for &constant in function.constants.iter() {
            self.constant(function, constant)?;
        }
        self.output.count(function.upvalues.len())?;
        for upvalue in function.upvalues.iter() {
            self.output.bytes(&[upvalue.in_stack.into(), upvalue.index, upvalue.kind])?;
        }
        self.output.count(function.children.len())?;
        for &child in function.children.iter() {
            self.function(resolver.child(child), source_bytes)?;
        }
        if COMPACT_CHUNKS {
            self.string(source)?;
        }
        if self.strip {
            // No line steps, anchors, locals or upvalue names.
            return (0..4).try_for_each(|_| self.output.count(0));
        }
        self.debug_information(function)
    }

    fn constant(&mut self, function: &FunctionOf<R>, constant: Constant<R::Text>) -> Outcome {
        match constant {
            Constant::Nil => self.output.bytes(&[tag::NIL]),
            Constant::Boolean(false) => self.output.bytes(&[tag::FALSE]),
            Constant::Boolean(true) => self.output.bytes(&[tag::TRUE]),
            Constant::Integer(value) => {
                self.output.bytes(&[tag::INTEGER])?;
                self.output.integer(value)
            }
            Constant::Float(value) => {
                self.output.bytes(&[tag::FLOAT])?;
                self.output.bytes(&value.to_ne_bytes())
            }
            Constant::String(text) => {
                let is_short = self.resolver.text(text).len() <= SHORT_STRING_LIMIT;
                self.output.bytes(&[if is_short {
                    tag::SHORT_STRING
                } else {
                    tag::LONG_STRING
                }])?;
                self.string(Some(text))
            }
            Constant::Enum(family) => {
                let names = &function.enums[family as usize];
                self.output.bytes(&[tag::ENUM])?;
                self.output.count(names.len())?;
                names.iter().try_for_each(|&name| self.string(Some(name)))
            }
        }
    }

    fn debug_information(&mut self, function: &FunctionOf<R>) -> Outcome {
        let lines = &function.lines;
        self.output.count(lines.steps.len())?;
        lines.steps.iter().try_for_each(|step| self.output.bytes(&step.to_ne_bytes()))?;
        self.output.count(lines.anchors.len())?;
        for word in lines.anchors.iter().flat_map(|anchor| [anchor.pc, anchor.line]) {
            if COMPACT_CHUNKS {
                self.output.align()?;
                self.output.bytes(&word.to_ne_bytes())?;
            } else {
                self.output.unsigned(word.into())?;
            }
        }
        self.output.count(function.locals.len())?;
        for local in function.locals.iter() {
            self.string(Some(local.name))?;
            self.output.unsigned(local.start_pc.into())?;
            self.output.unsigned(local.end_pc.into())?;
        }
        self.output.count(function.upvalues.len())?;
        function.upvalues.iter().try_for_each(|upvalue| self.string(upvalue.name))
    }
}
