//! Loading chunks into a state, and dumping functions from it.

use super::{HeapResolver, Result, Signal, State, Status};
use crate::bytecode::{
    Chunk, DumpError, Input, LoadError, SIGNATURE, Source, Stopped, dump, undump, until_zero,
};
use crate::compiler::{Options, compile};
use crate::heap::{Gc, LuaClosure};
use crate::parts;
use crate::version::format::HAS_FIXED_BUFFER_MODE;

/// Copies some of the next bytes of a chunk to the window and counts them; 0 means the end.
pub type Reader<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<usize>;

/// A reader as the compiler sees it, which keeps the signal that stopped it.
struct Feed<'a, 'b> {
    state: &'a State,
    reader: Reader<'b>,
    signal: Option<Signal>,
}

impl Feed<'_, '_> {
    fn keep_signal<T>(&mut self, outcome: Result<T>) -> std::result::Result<T, Stopped> {
        outcome.map_err(|signal| {
            self.signal = Some(signal);
            Stopped
        })
    }
}

impl Source for Feed<'_, '_> {
    fn read(&mut self, window: &mut [u8], nesting: u32) -> std::result::Result<usize, Stopped> {
        let state = self.state;
        let depth = state.depth.replace(state.depth.get() + nesting as u16);
        let outcome = state.poll().and_then(|()| (self.reader)(window));
        state.depth.set(depth);
        self.keep_signal(outcome)
    }

    fn pause(&mut self) -> std::result::Result<(), Stopped> {
        self.keep_signal(self.state.poll())
    }
}

impl State {
    /// Pushes the function that a chunk of text or a binary chunk stands for, or else the error.
    ///
    /// `mode` has the first letters of the kinds of chunk allowed; `None` allows both. The first
    /// upvalue is set to the globals. There must be room for one value, and `name` and `mode` must
    /// outlast any collection.
    pub fn load(&self, reader: Reader, name: &[u8], mode: Option<&[u8]>) -> Status {
        // A reader's error stops here, but passes through the message handler in force.
        let handler = self.message_handler().map(|handler| {
            self.push(handler);
            self.count()
        });
        let status = self.protect(0, handler, || {
            let base = self.count();
            let mut feed = Feed { state: self, reader, signal: None };
            let outcome = self.translate(&mut feed, until_zero(name), mode.map(until_zero));
            let chunk = outcome.map_err(|error| match feed.signal {
                Some(signal) => signal,
                None => self.refuse(error),
            })?;
            // A reader may leave values behind.
            self.set_count(base);
            self.push_chunk(chunk)
        });
        if let Some(number) = handler {
            self.remove(number);
        }
        status
    }

    /// Like [`State::load`], from pieces that each stay valid until the next is asked for.
    /// An empty piece is the end.
    pub fn load_pieces<'a>(
        &self,
        mut next_piece: impl FnMut() -> Result<&'a [u8]>,
        name: &[u8],
        mode: Option<&[u8]>,
    ) -> Status {
        let mut rest: &[u8] = &[];
        let mut reader = |window: &mut [u8]| {
            if rest.is_empty() {
                rest = next_piece()?;
            }
            Ok(rest.read(window, 0).unwrap_or_default())
        };
        self.load(&mut reader, name, mode)
    }

    /// Like [`State::load`], from a chunk that is all there.
    pub fn load_bytes(&self, mut chunk: &[u8], name: &[u8], mode: Option<&[u8]>) -> Status {
        self.load(&mut |window| Ok(chunk.read(window, 0).unwrap_or_default()), name, mode)
    }

    fn translate<'a>(
        &self,
        feed: &mut Feed,
        name: &'a [u8],
        mode: Option<&[u8]>,
    ) -> std::result::Result<Chunk<'a>, LoadError> {
        let allocator = self.heap().allocator();
        let mut input = Input::new(allocator, feed)?;
        let is_binary = input.peek() == Some(SIGNATURE[0]);
        let kind: &[u8] = if is_binary { b"binary" } else { b"text" };
        let allows = |&letter: &u8| {
            letter == kind[0] || HAS_FIXED_BUFFER_MODE && is_binary && letter == b'B'
        };
        if let Some(mode) = mode.filter(|mode| !mode.iter().any(allows)) {
            let parts = [b"attempt to load a ", kind, b" chunk (mode is '", mode, b"')"];
            return Err(LoadError::syntax(allocator, &parts));
        }
        let (dialect, depth) = (self.global().dialect.get(), self.depth() as u32);
        if is_binary {
            undump(input, name)
        } else {
            compile(input, Options { name, dialect, depth })
        }
    }

    #[cold]
    fn refuse(&self, error: LoadError) -> Signal {
        match error {
            LoadError::Memory | LoadError::Stopped => Signal::Memory,
            LoadError::Limit(message) => self.runtime_error(parts![message]),
            LoadError::Syntax(message) => match self.push_string(&*message) {
                Ok(_) => self.raise_as(Status::SyntaxError),
                Err(signal) => signal,
            },
        }
    }

    fn push_chunk(&self, chunk: Chunk) -> Result<()> {
        let attention = &self.global().attention;
        let made =
            self.heap().instantiate(chunk, super::threaded::enter_cold as *const (), || {
                attention.is_overdue()
            })?;
        let Some(closure) = made else { return Err(self.poll().err().unwrap_or(Signal::Memory)) };
        self.push(closure);
        if let Some(environment) = closure.upvalue(0) {
            environment.set(self.heap(), self.globals());
        }
        self.collect_if_due();
        Ok(())
    }

    /// Gives `writer` the binary chunk of `function`, which must stay reachable, piece by piece.
    ///
    /// No piece is empty. The writer tells whether to go on.
    pub fn dump(
        &self,
        function: Gc<LuaClosure>,
        strip: bool,
        writer: &mut dyn FnMut(&[u8]) -> Result<bool>,
    ) -> Result<()> {
        let mut stop = Ok(());
        let mut sink = |piece: &[u8]| match self.poll().and_then(|()| writer(piece)) {
            Ok(true) => Ok(()),
            outcome => {
                stop = outcome.map(drop);
                Err(Stopped)
            }
        };
        let (allocator, proto) = (self.heap().allocator(), function.proto);
        match dump(allocator, &HeapResolver, &proto.function, strip, &mut sink) {
            Err(DumpError::Memory) => Err(Signal::Memory),
            Ok(()) | Err(DumpError::Stopped) => stop,
        }
    }
}
