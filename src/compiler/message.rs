//! Words a [`Fault`] as the reference would.

use super::fault::{Fault, Lexical, Limit};
use super::lexer::{Lexeme, Token};
use super::parser::Parser;
use crate::bytecode::{Input, LoadError, ShortSource, Text, until_zero};
use crate::memory::{Allocator, Buffer, OutOfMemory};
use crate::number::NumberText;
use crate::version::syntax::{BLAMES_PREVIOUS_TOKEN, REGISTER_COMPLAINT, SCOPE_OWNER};

/// The error for `fault`, at which `parser` has stopped in the chunk called `name`.
#[cold]
pub fn describe(allocator: Allocator, parser: &mut Parser, name: &[u8], fault: Fault) -> LoadError {
    match fault {
        Fault::Memory => return LoadError::Memory,
        Fault::Stopped => return LoadError::Stopped,
        Fault::TooDeep => return LoadError::Limit("C stack overflow"),
        Fault::TooManyConstants => {
            return LoadError::Limit("too many constants (limit is 33554431)");
        }
        Fault::TooManyFunctions => return LoadError::Limit("too many functions (limit is 131071)"),
        Fault::TooManyInstructions => {
            return LoadError::Limit("too many opcodes (limit is 2147483647)");
        }
        _ => {}
    }
    let encoding = wide_encoding(&mut parser.tokens.scanner.input);
    if parser.tokens.scanner.input.is_stopped() {
        return LoadError::Stopped;
    }
    let mut message = Message { parser, bytes: Ok(Buffer::new(allocator)) };
    message.add(&*ShortSource::new(name));
    match encoding {
        Some(encoding) => {
            message.add(":1: source is encoded as ").add(encoding).add("; save it as UTF-8");
        }
        None => message.fault(fault),
    }
    message.bytes.map_or(LoadError::Memory, LoadError::Syntax)
}

/// Recognises text of two or four bytes to a character, by its mark or by its zeros.
fn wide_encoding(input: &mut Input) -> Option<&'static str> {
    let is_suspect = input.opening().iter().any(|byte| matches!(byte, 0 | 0xFE | 0xFF));
    while is_suspect && input.opening().len() < 4 && input.peek().is_some() {
        input.skip(1);
    }
    match input.opening() {
        [0xFF, 0xFE, 0, 0] => Some("UTF-32LE"),
        [0, 0, 0xFE, 0xFF] => Some("UTF-32BE"),
        [0xFF, 0xFE, ..] | [b'\t'..=b'~', 0, b'\t'..=b'~', 0] => Some("UTF-16LE"),
        [0xFE, 0xFF, ..] | [0, b'\t'..=b'~', 0, b'\t'..=b'~'] => Some("UTF-16BE"),
        _ => None,
    }
}

struct Message<'a, 'b> {
    parser: &'a Parser<'a, 'b>,
    bytes: Result<Buffer<u8>, OutOfMemory>,
}

impl Message<'_, '_> {
    fn add(&mut self, part: impl AsRef<[u8]>) -> &mut Self {
        self.add_bytes(part.as_ref())
    }

    #[inline(never)]
    fn add_bytes(&mut self, part: &[u8]) -> &mut Self {
        if let Ok(bytes) = &mut self.bytes
            && bytes.extend_from_slice(part).is_err()
        {
            self.bytes = Err(OutOfMemory);
        }
        self
    }

    #[inline(never)]
    fn number(&mut self, number: u32) -> &mut Self {
        self.add(&*NumberText::integer(number.into()))
    }

    #[inline(never)]
    fn name(&mut self, name: Text) -> &mut Self {
        self.add(self.parser.tokens.scanner.strings.get(name))
    }

    #[inline(never)]
    fn token(&mut self, token: Token) -> &mut Self {
        match token {
            Token::Name | Token::Finish => self.add(token.text()),
            _ => self.add("'").add(token.text()).add("'"),
        }
    }

    fn line_of(&self, fault: Fault) -> u32 {
        let tokens = &self.parser.tokens;
        match fault {
            Fault::Lexical(_) | Fault::UnfinishedLongString { .. } => tokens.scanner.line,
            Fault::Syntax(_) | Fault::Expected(_) | Fault::Unclosed { .. } => tokens.line,
            Fault::Limit { .. } => tokens.line,
            _ if BLAMES_PREVIOUS_TOKEN => self.parser.code.line,
            _ => tokens.line,
        }
    }

    fn fault(&mut self, fault: Fault) {
        let parser = self.parser;
        let line = self.line_of(fault);
        self.add(":").number(line).add(": ");
        match fault {
            Fault::Lexical(complaint) => self.add(complaint.text()).near_unfinished(complaint),
            Fault::UnfinishedLongString { is_comment, line } => {
                self.add("unfinished long ").add(if is_comment { "comment" } else { "string" });
                self.add(" (starting at line ").number(line).add(") near <eof>");
            }
            Fault::Syntax(complaint) => self.add(complaint.text()).near(),
            Fault::Expected(token) => self.token(token).add(" expected").near(),
            Fault::Unclosed { closer, opener, line } => {
                self.token(closer).add(" expected (to close ").token(opener);
                self.add(" at line ").number(line).add(")").near();
            }
            Fault::Limit { limit, line } => self.limit(limit, line).near(),
            Fault::Meaning(complaint) => _ = self.add(complaint.text()),
            Fault::Name(misuse, name) => {
                let (before, after) = misuse.text().split_once('%').unwrap_or_default();
                self.add(before).name(name).add(after);
            }
            Fault::RepeatedLabel(index) => {
                let (name, line) = parser.labels.label(index);
                self.add("label '").name(name).add("' already defined on line ").number(line);
            }
            Fault::MissingLabel(index) => {
                let (name, line) = parser.labels.goto(index);
                match parser.tokens.scanner.strings.get(name) {
                    b"break" => self.add("break outside loop"),
                    _ => self.add("no visible label '").name(name).add("' for <goto>"),
                };
                self.add(" at line ").number(line);
            }
            Fault::JumpIntoScope(index) => {
                let (name, line) = parser.labels.goto(index);
                self.add("<goto ").name(name).add("> at line ").number(line);
                self.add(" jumps into the scope of ").add(SCOPE_OWNER).add("'");
                match parser.skipped_variable(index) {
                    Some(variable) => self.name(variable).add("'"),
                    None => self.add("*'"),
                };
            }
            Fault::Memory
            | Fault::Stopped
            | Fault::TooDeep
            | Fault::TooManyConstants
            | Fault::TooManyFunctions
            | Fault::TooManyInstructions => {}
        }
    }

    fn limit(&mut self, limit: Limit, function_line: u32) -> &mut Self {
        if let (Limit::Registers, Some(complaint)) = (limit, REGISTER_COMPLAINT) {
            return self.add(complaint);
        }
        self.add("too many ").add(limit.text());
        match function_line {
            0 => self.add(" in main function"),
            line => self.add(" in function at line ").number(line),
        }
    }

    /// Quotes what `write` adds, up to its first zero byte.
    fn near_text(&mut self, write: impl FnOnce(&mut Self)) {
        self.add(" near '");
        write(self);
        if let Ok(bytes) = &mut self.bytes {
            bytes.truncate(until_zero(bytes).len());
        }
        self.add("'");
    }

    /// Shows the token in view.
    fn near(&mut self) {
        let scanner = &self.parser.tokens.scanner;
        let lexeme = self.parser.tokens.current;
        match lexeme.token {
            Token::Name => self.near_text(|message| _ = message.name(lexeme.text)),
            Token::Integer | Token::Float => self.near_text(|it| _ = it.add(&*scanner.spelling)),
            Token::String => self.near_text(|message| message.string(lexeme)),
            Token::Stray => match lexeme.bits as u8 {
                0 => {}
                byte @ b' '..=b'~' => self.near_text(|message| _ = message.add([byte])),
                byte => self.near_text(|it| _ = it.add("<\\").number(byte.into()).add(">")),
            },
            token => _ = self.add(" near ").token(token),
        }
    }

    fn string(&mut self, lexeme: Lexeme) {
        let delimiter = |message: &mut Self, bracket| match lexeme.quote() {
            Ok(quote) => _ = message.add([quote]),
            Err(level) => {
                (0..level).fold(message.add(bracket), |message, _| message.add("=")).add(bracket);
            }
        };
        delimiter(self, "[");
        delimiter(self.name(lexeme.text), "]");
    }

    /// Shows as much of a token as the scanner had read.
    fn near_unfinished(&mut self, complaint: Lexical) {
        let scanner = &self.parser.tokens.scanner;
        match complaint {
            Lexical::TooManyLines => {}
            Lexical::StringAtEnd => _ = self.add(" near <eof>"),
            Lexical::MalformedNumber | Lexical::LongDelimiter => {
                self.near_text(|message| _ = message.add(&*scanner.spelling));
            }
            _ => self.near_text(|message| {
                // The opening quote, the string so far, and the escape that went wrong.
                let (quote, escape) = scanner.spelling.split_at(1);
                message.add(quote).add(scanner.strings.draft()).add(escape);
            }),
        }
    }
}
