//! Reads binary chunks.
//!
//! Nothing in a chunk is trusted. Arrays grow only as their items arrive, so that a damaged count
//! ends as a truncated chunk, and every function passes the verifier before it is handed on.

use super::binary::{EXTENDED_FORMAT, PLAIN_FORMAT, SIGNATURE, flag, tag};
use super::verifier::verify;
use super::{
    Anchor, Chunk, ChunkFunction, Constant, Function, Input, Instruction, Interner, LoadError,
    Local, Text, Upvalue, Varargs,
};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::version::format::{
    CHUNK_PROBES, CHUNK_VERSION, COMPACT_CHUNKS, HAS_NAMED_VARARGS, LAST_DIGIT_MARK,
};

/// How deeply functions may nest; more than any compiler's output does.
const MAX_DEPTH: u32 = 250;

/// The most items for which room is made on the word of a count.
const MAX_TRUSTED_COUNT: usize = 1 << 12;

/// Why a chunk is refused.
pub(super) enum Flaw {
    Memory,
    /// The source has called a halt.
    Stopped,
    Format(&'static str),
}

impl From<OutOfMemory> for Flaw {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

const TRUNCATED: Flaw = Flaw::Format("truncated chunk");

/// Reads and verifies the binary chunk that `input` is at the start of.
pub fn undump(mut input: Input, name: &[u8]) -> Result<Chunk<'static>, LoadError> {
    let allocator = input.allocator();
    let mut reader = Reader {
        allocator,
        input: &mut input,
        offset: 0,
        is_extended: false,
        strings: Interner::new(allocator, b""),
        seen: Buffer::new(allocator),
        functions: Buffer::new(allocator),
    };
    let outcome = reader.chunk();
    let name = match name {
        [b'@' | b'=', rest @ ..] => rest,
        [first, ..] if *first == SIGNATURE[0] => b"binary string",
        _ => name,
    };
    match outcome {
        _ if reader.input.is_stopped() => Err(LoadError::Stopped),
        Ok(()) => {
            Ok(Chunk { strings: reader.strings.take_strings(), functions: reader.functions.take() })
        }
        Err(Flaw::Memory) => Err(LoadError::Memory),
        Err(Flaw::Stopped) => Err(LoadError::Stopped),
        Err(Flaw::Format(why)) => {
            let parts = [name, b": bad binary format (", why.as_bytes(), b")"];
            Err(LoadError::syntax(allocator, &parts))
        }
    }
}

struct Reader<'a, 'b> {
    allocator: Allocator,
    input: &'a mut Input<'b>,
    offset: usize,
    is_extended: bool,
    strings: Interner<'static>,
    /// The strings so far, to which a compact chunk refers by number.
    seen: Buffer<Text>,
    functions: Buffer<ChunkFunction>,
}

/// The simple items.
impl Reader<'_, '_> {
    #[inline(always)]
    fn skip(&mut self, count: usize) {
        self.input.skip(count);
        self.offset += count;
    }

    #[inline(always)]
    fn byte(&mut self) -> Result<u8, Flaw> {
        let byte = self.input.peek().ok_or(TRUNCATED)?;
        self.skip(1);
        Ok(byte)
    }

    #[inline]
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Flaw> {
        if let Some(&bytes) = self.input.available().first_chunk() {
            self.skip(N);
            return Ok(bytes);
        }
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    #[inline(never)]
    fn expect(&mut self, expected: &[u8], complaint: &'static str) -> Result<(), Flaw> {
        if self.input.buffered().starts_with(expected) {
            self.skip(expected.len());
            return Ok(());
        }
        let mut differs = false;
        for &byte in expected {
            differs |= self.byte()? != byte;
        }
        if differs { Err(Flaw::Format(complaint)) } else { Ok(()) }
    }

    /// A number of at most `limit`, which is no less than one digit's worth.
    #[inline(always)]
    fn unsigned(&mut self, limit: u64) -> Result<u64, Flaw> {
        match *self.input.buffered() {
            [byte, ..] if byte & 0x80 == LAST_DIGIT_MARK => {
                self.skip(1);
                Ok(u64::from(byte & 0x7F))
            }
            _ => self.long_unsigned(limit),
        }
    }

    #[inline(never)]
    fn long_unsigned(&mut self, limit: u64) -> Result<u64, Flaw> {
        let mut value = 0;
        while value <= limit >> 7 {
            let byte = self.byte()?;
            value = value << 7 | u64::from(byte & 0x7F);
            if byte & 0x80 == LAST_DIGIT_MARK {
                return Ok(value);
            }
        }
        Err(Flaw::Format("integer overflow"))
    }

    #[inline(always)]
    fn count(&mut self) -> Result<u32, Flaw> {
        Ok(self.unsigned(i32::MAX as u64)? as u32)
    }

    fn integer(&mut self) -> Result<i64, Flaw> {
        if !COMPACT_CHUNKS {
            return Ok(i64::from_ne_bytes(self.bytes()?));
        }
        let folded = self.unsigned(u64::MAX)?;
        Ok((folded >> 1) as i64 ^ -((folded & 1) as i64))
    }

    /// Skips the padding before an array of 32-bit words.
    fn align(&mut self) -> Result<(), Flaw> {
        while COMPACT_CHUNKS && !self.offset.is_multiple_of(4) {
            self.byte()?;
        }
        Ok(())
    }

    fn optional_string(&mut self) -> Result<Option<Text>, Flaw> {
        let Some(mut missing) = (self.unsigned(i64::MAX as u64)? as usize).checked_sub(1) else {
            let number = if COMPACT_CHUNKS { self.unsigned(u64::MAX)? } else { 0 };
            let Some(index) = (number as usize).checked_sub(1) else { return Ok(None) };
            return Ok(Some(*self.seen.get(index).ok_or(Flaw::Format("invalid string index"))?));
        };
        while missing > 0 {
            let available = self.input.available();
            let count = available.len().min(missing);
            if count == 0 {
                return Err(TRUNCATED);
            }
            self.strings.extend_draft(&available[..count])?;
            self.skip(count);
            missing -= count;
        }
        let text = self.strings.finish_draft()?;
        if COMPACT_CHUNKS {
            let _terminator = self.byte()?;
            self.seen.push(text)?;
        }
        Ok(Some(text))
    }

    fn string(&mut self) -> Result<Text, Flaw> {
        self.optional_string()?.ok_or(Flaw::Format("bad format for constant string"))
    }

    /// A count, and that many items.
    fn array<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Flaw>,
    ) -> Result<Buffer<T>, Flaw> {
        let count = self.count()? as usize;
        let mut items = Buffer::with_capacity(self.allocator, count.min(MAX_TRUSTED_COUNT))?;
        for _ in 0..count {
            items.push(item(self)?)?;
        }
        items.shrink_to_fit();
        Ok(items)
    }

    /// Like [`Reader::array`], for aligned items of `N` bytes, which are taken in bulk.
    fn packed<T, const N: usize>(
        &mut self,
        item: impl Fn([u8; N]) -> T,
    ) -> Result<Buffer<T>, Flaw> {
        let count = self.count()? as usize;
        let mut items = Buffer::with_capacity(self.allocator, count.min(MAX_TRUSTED_COUNT))?;
        if N > 1 {
            self.align()?;
        }
        while items.len() < count {
            let (whole, _) = self.input.available().as_chunks();
            let taken = whole.len().min(count - items.len());
            whole[..taken].iter().try_for_each(|&bytes| items.push(item(bytes)))?;
            self.skip(taken * N);
            if taken == 0 {
                items.push(item(self.bytes()?))?;
            }
        }
        items.shrink_to_fit();
        Ok(items)
    }
}

/// The structure.
impl Reader<'_, '_> {
    fn chunk(&mut self) -> Result<(), Flaw> {
        self.expect(SIGNATURE, "not a binary chunk")?;
        self.expect(&[CHUNK_VERSION], "version mismatch")?;
        self.is_extended = match self.byte()? {
            PLAIN_FORMAT => false,
            EXTENDED_FORMAT => true,
            _ => return Err(Flaw::Format("format mismatch")),
        };
        CHUNK_PROBES.iter().try_for_each(|(probe, complaint)| self.expect(probe, complaint))?;
        let upvalue_count = usize::from(self.byte()?);
        let main = self.function(None)?;
        if self.functions[main as usize].upvalues.len() != upvalue_count {
            return Err(Flaw::Format("corrupted chunk"));
        }
        Ok(())
    }

    fn function(&mut self, outer_source: Option<Text>) -> Result<u32, Flaw> {
        if self.input.nesting > MAX_DEPTH {
            return Err(Flaw::Format("functions nested too deeply"));
        }
        let mut function = Function::new(self.allocator);
        if !COMPACT_CHUNKS {
            function.source = self.optional_string()?.or(outer_source);
        }
        self.body(&mut function)?;
        self.input.nesting += 1;
        function.children = self.array(|reader| reader.function(function.source))?;
        self.input.nesting -= 1;
        if COMPACT_CHUNKS {
            function.source = self.optional_string()?;
        }
        self.debug_information(&mut function)?;
        verify(&function, &self.functions, self.is_extended, self.input)?;
        self.functions.push(function)?;
        Ok(self.functions.len() as u32 - 1)
    }

    /// All that comes before the nested functions.
    #[inline(never)]
    fn body(&mut self, function: &mut ChunkFunction) -> Result<(), Flaw> {
        function.first_line = self.count()?;
        function.last_line = self.count()?;
        function.parameter_count = self.byte()?;
        let ignored = if HAS_NAMED_VARARGS { flag::FIXED } else { 0 };
        function.varargs = match self.byte()? & !ignored {
            0 => Varargs::None,
            flag::HIDDEN_VARARGS => Varargs::Hidden,
            flag::VARARG_TABLE if HAS_NAMED_VARARGS => Varargs::Table,
            _ => return Err(Flaw::Format("invalid function flags")),
        };
        function.frame_size = self.byte()?;
        function.code = self.packed(|bytes| Instruction(u32::from_ne_bytes(bytes)))?;
        function.constants = self.array(|reader| reader.constant(&mut function.enums))?;
        function.upvalues = self.array(|reader| {
            let [in_stack, index, kind] = reader.bytes()?;
            Ok(Upvalue { name: None, in_stack: in_stack != 0, index, kind })
        })?;
        Ok(())
    }

    #[inline(never)]
    fn word(&mut self) -> Result<u32, Flaw> {
        self.align()?;
        Ok(u32::from_ne_bytes(self.bytes()?))
    }

    fn constant(&mut self, enums: &mut Buffer<Buffer<Text>>) -> Result<Constant<Text>, Flaw> {
        Ok(match self.byte()? {
            tag::NIL => Constant::Nil,
            tag::FALSE => Constant::Boolean(false),
            tag::TRUE => Constant::Boolean(true),
            tag::INTEGER => Constant::Integer(self.integer()?),
            tag::FLOAT => Constant::Float(f64::from_ne_bytes(self.bytes()?)),
            tag::SHORT_STRING | tag::LONG_STRING => Constant::String(self.string()?),
            tag::ENUM if self.is_extended => {
                enums.push(self.array(Self::string)?)?;
                Constant::Enum(enums.len() as u32 - 1)
            }
            _ => return Err(Flaw::Format("invalid constant")),
        })
    }

    #[inline(never)]
    fn debug_information(&mut self, function: &mut ChunkFunction) -> Result<(), Flaw> {
        function.lines.steps = self.packed(i8::from_ne_bytes)?;
        let number = if COMPACT_CHUNKS { Self::word } else { Self::count };
        function.lines.anchors =
            self.array(|reader| Ok(Anchor { pc: number(reader)?, line: number(reader)? }))?;
        function.locals = self.array(|reader| {
            Ok(Local { name: reader.string()?, start_pc: reader.count()?, end_pc: reader.count()? })
        })?;
        if self.count()? != 0 {
            for upvalue in function.upvalues.iter_mut() {
                upvalue.name = self.optional_string()?;
            }
        }
        Ok(())
    }
}
